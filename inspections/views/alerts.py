"""The list of alerts, and the page on which one is acknowledged or snoozed."""

import datetime as dt

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from inspections.alerts.describe import RELATED, describe, gravest_first, in_full, is_snoozed
from inspections.alerts.digest import awake
from inspections.forms.filters import Filters
from inspections.models import Alert, Ring, RingStatus
from inspections.models.alerts import MAILED_AT_ONCE, ROUTINE, TO_DECIDE
from inspections.services.access import has_role_everywhere, may, scoped
from inspections.services.alerts import acknowledge, may_answer, snooze
from inspections.views.lookups import signed_in
from inspections.views.paging import open_page
from slewtrack.accounts.models import Role, User

TABS = {"": _("Condition"), "due": _("Due work"), "snoozed": _("Snoozed"), "closed": _("Closed")}
SNOOZES = [(1, _("1 day")), (3, _("3 days")), (7, _("1 week")), (14, _("2 weeks")), (30, _("30 days"))]
MAILS_SHOWN = 30


class Acknowledgement(forms.Form):
    note = forms.CharField(
        label=_("Note"),
        max_length=500,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("What has been done, or will be."),
    )


class Snooze(forms.Form):
    days = forms.TypedChoiceField(coerce=int, choices=[(0, ""), *SNOOZES])


def alerts(request: HttpRequest) -> HttpResponse:
    user, today = signed_in(request), timezone.localdate()
    filters = Filters(request, user)
    # From the rings to their alerts: joined the other way, one site's list reads every open alert.
    shown, rings = Alert.objects.all(), scoped(RingStatus.objects.all(), user).values("ring")
    if site := filters.chosen.get("site"):
        shown = shown.filter(ring__in=rings.filter(site=site))
    elif not has_role_everywhere(user, Role.VIEWER):
        shown = shown.filter(ring__in=rings)
    asked = request.GET.get("ring", "")
    ring = None
    if asked.isdecimal() and len(asked) < 19:
        ring = get_object_or_404(scoped(Ring.objects.all(), user), pk=asked)
        shown = shown.filter(ring=ring)

    still_open = {
        "": Q(kind__in=[*MAILED_AT_ONCE, *TO_DECIDE]),
        "due": Q(awake(today), kind__in=ROUTINE),
        "snoozed": Q(snoozed_until__gt=today),
    }
    tab = request.GET.get("show", "") if request.GET.get("show") in TABS else ""
    if tab == "closed":
        listed = shown.filter(closed_at__isnull=False).order_by("-closed_at", "-pk")
    else:
        listed = shown.filter(still_open[tab], closed_at=None)
        listed = listed.order_by("-ring__status__urgency", "ring", "kind") if tab else gravest_first(listed)
    page = open_page(request, listed.values_list("pk", flat=True))
    counts = shown.filter(closed_at=None).aggregate(
        **{f"in_{name}": Count("pk", filter=which) for name, which in still_open.items()}
    )
    context = {
        "filters": filters,
        "ring": ring,
        "tab": tab,
        "tabs": [
            (name or None, name == tab, label, counts.get(f"in_{name}")) for name, label in TABS.items()
        ],
        "page": page,
        "lines": [describe(alert, user) for alert in in_full(page)],
    }
    return render(request, "alerts/list.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def alert(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    alert = get_object_or_404(scoped(Alert.objects.select_related(*RELATED), user), pk=pk)
    form = Acknowledgement(request.POST if request.method == "POST" and "days" not in request.POST else None)
    if request.method == "POST":
        try:
            if _answer(request, user, alert, form):
                return redirect("alert", pk)
        except ValidationError as error:
            if form.is_bound:
                form.add_error(None, error)
            else:
                messages.error(request, " ".join(error.messages))
    form.fields["note"].required = alert.must_stop
    site = alert.ring.machine.site
    mails = alert.messages.select_related("recipient").defer("text", "html").order_by("-pk")
    context = {
        "alert": alert,
        "line": describe(alert, user),
        "form": form,
        "may_answer": not alert.closed_at and may_answer(user, alert),
        "snoozed": is_snoozed(alert),
        "snoozes": SNOOZES,
        "site": site,
        "mails": mails[:MAILS_SHOWN] if may(user, Role.MANAGER, site) else [],
    }
    return render(request, "alerts/alert.html", context)


def _answer(request: HttpRequest, user: User, alert: Alert, form: Acknowledgement) -> bool:
    if form.is_bound:
        if not form.is_valid():
            return False
        acknowledge(user, alert, form.cleaned_data["note"])
        messages.info(request, _("Acknowledged."))
        return True
    choice = Snooze(request.POST)
    if not choice.is_valid():
        raise ValidationError(_("Choose one of the buttons to snooze this alert."))
    days = choice.cleaned_data["days"]
    snooze(user, alert, alert.ring.machine.site.today() + dt.timedelta(days) if days else None)
    messages.info(request, _("Snoozed.") if days else _("It is back in the digest."))
    return True


urlpatterns = [path("alerts/", alerts, name="alerts"), path("alerts/<int:pk>/", alert, name="alert")]
