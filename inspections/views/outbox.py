"""Reading the outbox, sending again, and leaving the digest."""

import datetime as dt

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from inspections.alerts.delivery import next_connection
from inspections.alerts.digest_days import next_digest
from inspections.alerts.links import leaver
from inspections.models.outbox import Job, Message, State
from inspections.services.jobs import job
from inspections.services.outbox import leave_digest, messages_for, send_again
from inspections.views.lookups import signed_in
from inspections.views.paging import open_page

TABS = {None: _("All"), State.WAITING: State.WAITING.label, State.REFUSED: State.REFUSED.label}
WATCHED_FOR = dt.timedelta(minutes=1)
page_and_form = require_http_methods(["GET", "HEAD", "POST"])


@page_and_form
def outbox(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    mail = messages_for(user)
    if request.method == "POST":
        _send_again(request, mail)
        return redirect("outbox")
    tab = request.GET.get("show") if request.GET.get("show") in TABS else None
    listed = mail.filter(state=tab) if tab else mail
    context = {
        "lead": _("The reminders written for everyone.")
        if user.is_admin
        else _("The reminders written for you."),
        "tab": tab,
        "tabs": [(name, label, name and mail.filter(state=name).count()) for name, label in TABS.items()],
        "page": open_page(request, listed.defer("text", "html").order_by("-pk")),
        "unsent": mail.filter(state__in=[State.WAITING, State.REFUSED]).exists(),
        "next_digest": next_digest(user),
    }
    return render(request, "outbox/list.html", context)


@page_and_form
def message(request: HttpRequest, pk: int) -> HttpResponse:
    mail = get_object_or_404(messages_for(signed_in(request)), pk=pk)
    if request.method == "POST":
        _send_again(request, Message.objects.filter(pk=pk))
        return redirect("message", pk)
    delivery = job(Job.Name.DELIVERY)
    context = {
        "mail": mail,
        "next_attempt": max(mail.next_attempt_at, next_connection(delivery) or mail.next_attempt_at),
    }
    response = render(request, "outbox/message.html", context)
    if (
        mail.state == State.WAITING
        and not mail.reason
        and timezone.now() - mail.next_attempt_at < WATCHED_FOR
    ):
        response["Refresh"] = "3"
    return response


def _send_again(request: HttpRequest, mail: QuerySet[Message]) -> None:
    try:
        count = send_again(signed_in(request), mail)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        done = ngettext("%d message will be tried again now.", "%d messages will be tried again now.", count)
        messages.info(request, done % count)


@login_not_required
@csrf_exempt  # the signature is the proof, and a mail program's one-click POST carries no cookie
@never_cache
@page_and_form
def leave(request: HttpRequest, token: str) -> HttpResponse:
    """Only POST acts, since mail scanners open every link."""
    person = leaver(token)
    if person and request.method == "POST":
        leave_digest(person)
        person.wants_digest = False
    return render(request, "outbox/leave.html", {"person": person}, status=200 if person else 404)


urlpatterns = [
    path("outbox/", outbox, name="outbox"),
    path("outbox/<int:pk>/", message, name="message"),
    path("digest/leave/<str:token>/", leave, name="leave-digest"),
]
