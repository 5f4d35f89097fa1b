"""Who may see and do what, at which sites."""

from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from inspections.models import Change, Membership, Ring, RingType, Site
from inspections.services.changes import log_change
from slewtrack.accounts.models import Role, User

Rows = TypeVar("Rows", bound=QuerySet)
ROLES = Role.values
MOST_SITES_BY_ID = 200  # past this, a subquery is shorter to send


def roles_from(least: str) -> list[str]:
    return ROLES[ROLES.index(least) :]


def scoped(rows: Rows, user: User | None, least: str = Role.VIEWER) -> Rows:
    """The rows at sites where the user has at least this role. Each model names its `site_path`."""
    if has_role_everywhere(user, least):
        return rows
    sites: Any = _remembered_sites(user, least)
    if sites is None or len(sites) > MOST_SITES_BY_ID:
        held = Membership.objects.filter(user=user, user__is_active=True, role__in=roles_from(least))
        sites = held.values("site")
    return rows.filter(**{f"{rows.model.site_path}__in": sites})


def remember_roles(user: User) -> None:
    """Read this object's roles once only. Whatever changes them calls `forget_roles`."""
    pk = user.pk
    user.site_roles = cache(lambda: dict(Membership.objects.filter(user=pk).values_list("site", "role")))


def forget_roles(user: User) -> None:
    """For good, since the change may yet be rolled back."""
    user.site_roles = None


def _remembered_sites(user: User | None, least: str) -> list[int] | None:
    if user is None or user.site_roles is None:
        return None
    roles = roles_from(least) if user.is_active else []
    return [site for site, role in user.site_roles().items() if role in roles]


def has_role_everywhere(user: User | None, least: str) -> bool:
    return user is None or (user.is_active and user.role in roles_from(least))


def may(user: User | None, least: str, site: Site) -> bool:
    if has_role_everywhere(user, least):
        return True
    if (sites := _remembered_sites(user, least)) is not None:
        return site.pk in sites
    return scoped(Site.objects.filter(pk=site.pk), user, least).exists()


def require(user: User | None, least: str, site: Site) -> None:
    if not may(user, least, site):
        raise PermissionDenied(
            _("This takes the role of %(role)s at the site.") % {"role": Role(least).label}
        )


def highest_role(user: User) -> str:
    """At any site; "" for someone with no role at all."""
    if user.is_admin:
        return user.role
    at_sites = (
        user.site_roles().values() if user.site_roles else user.memberships.values_list("role", flat=True)
    )
    held = {user.role, *at_sites}
    return next((role for role in reversed(ROLES) if role in held), "")


def people_at(site: Site, least: str = Role.VIEWER) -> QuerySet[User]:
    roles = roles_from(least)
    member = Exists(Membership.objects.filter(user=OuterRef("pk"), site=site, role__in=roles))
    return User.objects.filter(Q(role__in=roles) | member, is_active=True)


def ring_types_for(user: User | None) -> QuerySet[RingType]:
    """Types are shared by all sites, but one that only other sites use is not shown."""
    if has_role_everywhere(user, Role.VIEWER):
        return RingType.objects.all()
    rings = Ring.objects.filter(ring_type=OuterRef("pk"))
    unused = ~Exists(rings) & Exists(scoped(Site.objects.all(), user))
    return RingType.objects.filter(Exists(scoped(rings, user)) | unused)


def may_change_type(user: User | None, ring_type: RingType) -> bool:
    """A type's limit is the limit of all its rings, so it takes a manager of every site that has one."""
    if has_role_everywhere(user, Role.MANAGER):
        return True
    managed = scoped(Site.objects.all(), user, Role.MANAGER)
    elsewhere = Ring.objects.filter(ring_type=ring_type.pk).exclude(machine__site__in=managed)
    return managed.exists() and not elsewhere.exists()


def changes_for(user: User) -> QuerySet[Change]:
    """A manager reads the changes at their sites and to their ring types; an administrator reads all."""
    if user.is_admin:
        return Change.objects.all()
    managed = scoped(Site.objects.all(), user, Role.MANAGER)
    types = Q(Exists(managed), subject_type="ringtype", subject_id__in=ring_types_for(user).values("pk"))
    return Change.objects.filter(Q(site__in=managed) | types)


@transaction.atomic
def set_roles(by: User | None, user: User, everywhere: str, at_sites: Mapping[Site, str]) -> None:
    """Replace all of a user's roles. `everywhere` holds at every site, present and future, or is ""."""
    if not has_role_everywhere(by, Role.ADMIN):
        raise PermissionDenied(_("Only an administrator can change roles."))
    stored = User.objects.select_for_update().get(pk=user.pk)
    before = _roles(stored.role, {m.site: m.role for m in stored.memberships.select_related("site")})
    user.role = everywhere
    user.save(update_fields=["role"])
    forget_roles(user)
    user.memberships.all().delete()
    Membership.objects.bulk_create(
        Membership(user=user, site=site, role=role) for site, role in at_sites.items()
    )
    log_change(by, user, None, before, _roles(everywhere, at_sites))


def _roles(everywhere: str, at_sites: Mapping[Site, str]) -> dict[str, object]:
    return {
        "role": everywhere,
        "sites": ", ".join(sorted(f"{site}: {role}" for site, role in at_sites.items())),
    }
