"""What the app fetches and sends. Every answer is JSON with a `slewtrack` key, unlike a Wi-Fi portal's."""

import json
import re
from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Case, When
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_http_methods, require_safe

from inspections.models import Record, Ring, RingStatus
from inspections.services.access import scoped
from inspections.services.attachments import MAX_BYTES, attach
from inspections.services.logbook import IdTaken
from inspections.services.visits import Visit, author_key, receive_visit
from inspections.views.field.formats import FORMAT, VisitFormat, sentences
from inspections.views.field.sheets import sheets_of
from slewtrack.accounts.models import Role, User

MAX_RINGS = 20_000
RINGS_AT_ONCE = 100
MAX_VISIT_BYTES = 1_000_000


def answer(status: int = 200, **content: Any) -> JsonResponse:
    return JsonResponse({"slewtrack": FORMAT, **content}, status=status)


def refusal(status: int, code: str, *problems: str) -> JsonResponse:
    return answer(status, code=code, problems=problems)


def endpoint(view: Callable[..., JsonResponse]) -> Callable[..., JsonResponse]:
    """Passes the view its user, and answers in JSON where a page would redirect or show an error."""

    @login_not_required
    @never_cache
    @wraps(view)
    def wrapped(request: HttpRequest, **arguments: Any) -> JsonResponse:
        if not isinstance(request.user, User):
            return refusal(401, "signed_out", _("Sign in to send."))
        try:
            return view(request, request.user, **arguments)
        except ValidationError as error:
            problems = error.message_dict if hasattr(error, "error_dict") else error.messages
            return refusal(422, "invalid", *sentences(problems))
        except PermissionDenied as error:
            return refusal(403, "forbidden", str(error))
        except IdTaken as error:
            return refusal(409, "id_taken", str(error))

    return wrapped


@require_safe
@endpoint
def session(request: HttpRequest, user: User) -> JsonResponse:
    profile = {"key": author_key(user), "name": str(user), "email": user.email, "unit": user.length_unit}
    return answer(user=profile, csrf=get_token(request))


@require_safe
@gzip_page
@endpoint
def rings(request: HttpRequest, user: User) -> JsonResponse:
    """The ids of the user's rings, their own and the most urgent first; with `ids`, those rings' sheets."""
    if "ids" not in request.GET:
        statuses = scoped(RingStatus.objects.filter(in_service=True), user, Role.TECHNICIAN)
        others_last = Case(When(ring__in=Ring.objects.filter(machine__technician=user), then=0), default=1)
        ids = statuses.order_by(others_last, "-urgency", "ring").values_list("ring", flat=True)
        return answer(ids=list(ids[:MAX_RINGS]), total=statuses.count(), at_once=RINGS_AT_ONCE)
    asked = request.GET["ids"].split(",")
    if len(asked) > RINGS_AT_ONCE or not all(re.fullmatch("[0-9]{1,18}", pk) for pk in asked):
        raise ValidationError(_("Give 1 to %d ring ids, separated by commas.") % RINGS_AT_ONCE)
    return answer(**sheets_of(scoped(Ring.objects.filter(pk__in=asked), user, Role.TECHNICIAN), user))


@require_http_methods(["PUT"])
@endpoint
def visit(request: HttpRequest, user: User, pk: UUID) -> JsonResponse:
    try:
        sent = VisitFormat(data=json.loads(_body(request, MAX_VISIT_BYTES)))
    except (ValueError, RecursionError):
        # Cut off on its way, most likely. The device sends it again.
        return refusal(400, "garbled", _("The visit did not arrive as JSON."))
    if not sent.is_valid():
        return refusal(422, "invalid", *sentences(sent.errors))
    fields = dict(sent.validated_data)
    del fields["format"]
    if fields.pop("author") != author_key(user):
        return refusal(401, "other_author", _("This visit is another user's, who must sign in to send it."))
    allowed = scoped(Ring.objects.select_related("machine__site"), user, Role.TECHNICIAN)
    ring = allowed.filter(pk=fields.pop("ring")).first()
    if ring is None:
        raise PermissionDenied(_("Work on this ring takes the technician's role at its site. Ask for it."))
    records, created = receive_visit(user, ring, Visit(id=pk, **fields))
    doubts = dict.fromkeys(doubt["message"] for record in records for doubt in record.doubts or [])
    sheets = sheets_of(allowed.filter(machine=ring.machine_id), user)
    return answer(201 if created else 200, id=pk, doubts=list(doubts), **sheets)


@require_http_methods(["PUT"])
@endpoint
def picture(request: HttpRequest, user: User, visit: UUID, pk: UUID) -> JsonResponse:
    if request.GET.get("author") != author_key(user):
        return refusal(401, "other_author", _("This visit is another user's, who must sign in to send it."))
    records = scoped(Record.objects.filter(visit=visit, entered_by=user), user, Role.TECHNICIAN)
    record = records.select_related("machine__site").order_by("entered_at", "pk").first()
    if record is None:
        return refusal(404, "no_visit", _("The server has no such visit of yours to add this picture to."))
    _stored, created = attach(user, record, request.GET.get("kind", ""), _body(request, MAX_BYTES), pk)
    return answer(201 if created else 200, id=pk)


def _body(request: HttpRequest, most: int) -> bytes:
    content = request.read(most + 1)
    if len(content) > most:
        raise ValidationError(_("This is over %d MB, the most that the server takes.") % (most // 10**6))
    return content
