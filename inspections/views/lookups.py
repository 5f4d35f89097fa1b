"""Finding what an address names: 404 outside the user's sites, and 403 below the role."""

import re
from typing import cast
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from inspections.models import Machine, Record, Ring, Site
from inspections.services.access import highest_role, require, roles_from, scoped
from slewtrack.accounts.models import Role, User


def signed_in(request: HttpRequest) -> User:
    """The middleware lets nobody else reach a view."""
    return cast(User, request.user)


def manages_any_site(user: User) -> bool:
    return highest_role(user) in roles_from(Role.MANAGER)


def manager_or_403(request: HttpRequest) -> User:
    user = signed_in(request)
    if not manages_any_site(user):
        raise PermissionDenied(_("This takes the role of Manager."))
    return user


def id_or_404(text: str) -> int:
    """An id from a query string. No database holds a longer one."""
    if not re.fullmatch("[0-9]{1,18}", text):
        raise Http404
    return int(text)


def site_or_404(request: HttpRequest, pk: int, role: str = Role.VIEWER) -> Site:
    site = get_object_or_404(scoped(Site.objects.all(), signed_in(request)), pk=pk)
    _require(request, role, site)
    return site


def machine_or_404(request: HttpRequest, pk: int, role: str = Role.VIEWER) -> Machine:
    machine = get_object_or_404(scoped(Machine.objects.select_related("site"), signed_in(request)), pk=pk)
    _require(request, role, machine.site)
    return machine


def ring_or_404(request: HttpRequest, pk: int, role: str = Role.VIEWER) -> Ring:
    rings = Ring.objects.select_related("machine__site", "ring_type")
    ring = get_object_or_404(scoped(rings, signed_in(request)), pk=pk)
    _require(request, role, ring.machine.site)
    return ring


def record_or_404(request: HttpRequest, pk: UUID, role: str = Role.VIEWER) -> Record:
    records = Record.objects.select_related("machine__site", "ring", "entered_by", "superseded_by")
    record = get_object_or_404(scoped(records, signed_in(request)), pk=pk)
    _require(request, role, record.machine.site)
    return record


def _require(request: HttpRequest, role: str, site: Site) -> None:
    if role != Role.VIEWER:
        require(signed_in(request), role, site)
