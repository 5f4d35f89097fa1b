"""One ring's way from planned to ordered to fitted."""

import datetime as dt
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from inspections.forms.replacements import FitForm, OrderForm, PlanForm
from inspections.models import Replacement, Ring, RingType
from inspections.reports import replacements as outlook
from inspections.reports.forecast import forecast_sentences
from inspections.services import replacements as service
from inspections.services.access import may, require
from inspections.services.fleet import find_ring_type
from inspections.views.lookups import ring_or_404, signed_in
from inspections.wording import stop_sentences, wear_sentence
from slewtrack.accounts.models import Role


def replacement(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    ring = ring_or_404(request, pk)
    site, plan, report = ring.machine.site, getattr(ring, "replacement", None), ring.status.report
    new_type, step = plan.new_type if plan else ring.ring_type, request.POST.get("step", "")
    steps = _forms(request, ring, plan, new_type)
    if request.method == "POST":
        require(user, Role.MANAGER, site)
        form = steps.get(step)
        try:
            if form is None or form.is_valid():
                return _act(request, ring, step, form.cleaned_data if form else {})
        except ValidationError as error:
            if form is not None and hasattr(error, "error_dict"):
                form.add_error(None, error)
            else:
                messages.error(request, " ".join(error.messages))

    lead_time = dt.timedelta(weeks=new_type.lead_time_weeks)
    replace_by, successor = ring.status.replace_by, getattr(ring, "successor", None)
    unplanned = plan is None or "model" in request.GET
    context = outlook.facts_of(ring.status) | {
        "title": _("Replacement of %s") % ring,
        "place": f"{ring.machine}, {site} · {ring.ring_type}",
        "today": site.today(),
        "may_measure": may(user, Role.TECHNICIAN, site),
        "wear": wear_sentence(report, user),
        "stops": stop_sentences(report, ring.ring_type.manufacturer),
        "outlook": forecast_sentences(report),
        "new_type": new_type,
        "new_type_order_by": replace_by and replace_by - lead_time,
        "cost": outlook.money(plan.cost if plan and plan.cost is not None else new_type.cost),
        "successor": successor,
        "may_act": may(user, Role.MANAGER, site) and not successor and not ring.machine.retired_on,
        "forms": steps,
        "step": step if step in steps else "plan" if unplanned else "fit" if ring.status.ordered else "order",
    }
    return render(request, "planning/replacement.html", context)


def _forms(request: HttpRequest, ring: Ring, plan: Replacement | None, new_type: RingType) -> dict[str, Any]:
    today = ring.machine.site.today()
    initial = {
        "manufacturer": request.GET.get("manufacturer", new_type.manufacturer),
        "model": request.GET.get("model", new_type.model),
        "installed_on": today,
        "ordered_on": today,
    }
    stored = forms.model_to_dict(plan) if plan else {}
    initial |= {name: value for name, value in stored.items() if value is not None}
    kinds: dict[str, type[forms.BaseForm]] = {"plan": PlanForm, "order": OrderForm, "fit": FitForm}
    steps = {
        step: kind(request.POST if request.POST.get("step") == step else None, initial=initial)
        for step, kind in kinds.items()
    }
    if not ring.machine.has_meter:
        del steps["fit"].fields["meter_at_installation"]
    return steps


def _act(request: HttpRequest, ring: Ring, step: str, values: dict[str, Any]) -> HttpResponse:
    user = signed_in(request)
    # An unsaved replacement given `ring` itself would pose as its stored one if the page is shown again.
    details = Replacement(ring=Ring(pk=ring.pk, machine_id=ring.machine_id))
    if step == "fit":
        new = service.fit_replacement(user, ring, Ring(**values))
        messages.info(request, _("%(new)s has replaced %(old)s.") % {"new": new, "old": ring})
    elif step == "plan":
        details.ring_type = find_ring_type(values["manufacturer"], values["model"])
        details.cost, details.notes = values["cost"], values["notes"]
        service.plan_replacement(user, details)
        messages.info(request, _("The plan is saved."))
    elif step == "order":
        for name, value in values.items():
            setattr(details, name, value)
        service.order_replacement(user, details)
        messages.info(request, _("The order is recorded."))
    elif step == "cancel":
        service.cancel_order(user, ring)
        messages.info(request, _("The order is cancelled. The plan stays."))
    elif step == "drop":
        service.drop_plan(user, ring)
        messages.info(request, _("The plan is dropped."))
    else:
        raise BadRequest("No such step.")
    return redirect("replacement", ring.pk)


urlpatterns = [path("replacements/<int:pk>/", replacement, name="replacement")]
