"""Whether reminders are working: a page for administrators, and an endpoint for outside monitors."""

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db import Error
from django.db.models import Count
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from inspections.alerts.delivery import post_test
from inspections.alerts.health import all_checks
from inspections.alerts.links import link
from inspections.models.outbox import Message, State
from inspections.views.lookups import signed_in

NAMES = {
    "sweep": _("Sweep"),
    "mail": _("Mail"),
    "recipients": _("Recipients"),
    "broker": _("Broker"),
    "disk": _("Disk"),
    "backup": _("Backup"),
    "feeds": _("Meter feed"),
}
STATES = {
    "ok": _("OK"),
    "stalled": _("Stalled"),
    "off": _("Not set"),
    "failing": _("Failing"),
    "refused": _("Refused"),
    "missing": _("Missing"),
    "low": _("Low"),
    "none": _("None yet"),
    "old": _("Old"),
    "behind": _("Behind"),
}


@require_http_methods(["GET", "HEAD", "POST"])
def system(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not user.is_admin:
        raise PermissionDenied(_("Only an administrator can see the state of the installation."))
    if request.method == "POST":
        return redirect("message", post_test(user).pk)
    counts = dict(Message.objects.values_list("state").annotate(Count("pk")).order_by())
    sent = Message.objects.filter(state=State.SENT).order_by("-next_attempt_at")
    context = {
        "checks": [(NAMES[check.name], STATES[check.state], check) for check in all_checks()],
        "counts": counts,
        "last_sent": sent.values_list("finished_at", flat=True).first(),
        "monitor_url": link("monitor"),
    }
    return render(request, "system/status.html", context)


@login_not_required
@never_cache
@require_safe
def monitor(request: HttpRequest) -> JsonResponse:
    """Open to anyone, so it gives one word for each check: no names, counts, times or errors."""
    try:
        checks = all_checks()
    except Error:
        return JsonResponse({"ok": False, "checks": {"database": "failing"}}, status=503)
    ok = not any(check.failing for check in checks)
    states = {"database": "ok"} | {check.name: check.state for check in checks}
    return JsonResponse({"ok": ok, "checks": states}, status=200 if ok else 503)


urlpatterns = [path("system/", system, name="system"), path("monitor", monitor, name="monitor")]
