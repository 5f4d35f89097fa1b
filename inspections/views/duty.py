"""The duty check: for any model, for a ring's saved load cases, and for its possible replacements."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from catalog.designations import IMO
from catalog.duty import BadFigure, Result, Verdict, check, find_bearing, read_load_case
from catalog.duty.inputs import LOAD_ENTRIES, RING_ENTRIES
from catalog.duty.quantities import Kind, System, show
from inspections.forms.duty import DutyForm, FiguresForm, LoadCaseForm, load_entries
from inspections.models import Ring
from inspections.models.duty import LoadCase
from inspections.reports.duty import load_chart
from inspections.services import duty
from inspections.services.access import may, may_change_type
from inspections.views.lookups import ring_or_404, signed_in
from slewtrack.accounts.models import Role

TONES = {Verdict.FAIL: "stop", Verdict.ASK: "watch", Verdict.OPEN: "unknown", Verdict.PASS: "ok"}


def _system(request: HttpRequest) -> System:
    usual = "us" if signed_in(request).length_unit == "in" else "metric"
    return "us" if request.GET.get("units", usual) == "us" else "metric"


def _badge(verdict: Verdict | None) -> dict[str, str] | None:
    return {"tone": TONES[verdict], "words": verdict.words} if verdict else None


def _headline(result: Result, system: System) -> str:
    """The one figure by which results are compared."""
    if (factor := result.step("raceway_service_factor")) and factor.value:
        return _("Service factor %s") % factor.shown(system)
    if result.load_point:
        axial, moment = (
            show(result.load_point[0], "force", system),
            show(result.load_point[1], "moment", system),
        )
        return _("Load point %(axial)s, %(moment)s") % {"axial": axial, "moment": moment}
    return ""


def _working(result: Result, system: System) -> dict[str, Any]:
    rows = [
        {
            "step": step,
            "value": step.shown(system),
            "limit": step.shown_limit(system),
            "badge": _badge(step.verdict),
        }
        for step in result.steps
    ]
    return {
        "result": result,
        "rows": rows,
        "badge": _badge(result.verdict),
        "headline": _headline(result, system),
    }


def _outcome(outcome: duty.Outcome, system: System) -> dict[str, Any]:
    headline = _headline(outcome.result, system) if outcome.result else ""
    return {"outcome": outcome, "case": outcome.case, "badge": _badge(outcome.verdict), "headline": headline}


def any_model(request: HttpRequest) -> HttpResponse:
    """It stores nothing, so a check is a GET and its address can be passed on."""
    loaded = any(name in request.GET for name in LOAD_ENTRIES)
    form = DutyForm(request.GET if loaded else None)
    form.initial = {"model": request.GET.get("model", "")[:100]}
    system = _system(request)
    context: dict[str, Any] = {"form": form, "system": system}
    if form.is_valid():
        try:
            bearing = find_bearing(form.cleaned_data["model"], form.typed(RING_ENTRIES))
            result = check(bearing, read_load_case(form.typed(LOAD_ENTRIES)))
        except BadFigure as error:
            form.blame("model" if error.field == "design" else error.field, str(error))
        else:
            context["working"] = _working(result, system)
            context["chart"] = load_chart(bearing, {_("Load point"): result}, system)
    return render(request, "duty/check.html", context)


def ring_duty(request: HttpRequest, pk: int) -> HttpResponse:
    ring, system = ring_or_404(request, pk), _system(request)
    outcomes = duty.outcomes_of(ring)
    worst = min(outcomes, key=lambda outcome: list(Verdict).index(outcome.verdict), default=None)
    chosen = next((each for each in outcomes if str(each.case.pk) == request.GET.get("case")), worst)
    results = {each.case.name: each.result for each in outcomes if each.result}
    own = duty.own_figures(ring.ring_type)
    context = {
        "ring": ring,
        "system": system,
        "cases": [_outcome(outcome, system) for outcome in outcomes],
        "chosen": chosen,
        "working": _working(chosen.result, system) if chosen and chosen.result else None,
        "chart": load_chart(duty.bearing_of(ring.ring_type, ring), results, system) if results else None,
        "figures": [
            (entry.label, own.figures[name]) for name, entry in RING_ENTRIES.items() if name in own.figures
        ],
        "source": own.source,
        "manages": may(signed_in(request), Role.MANAGER, ring.machine.site),
        "manages_type": may_change_type(signed_in(request), ring.ring_type),
    }
    return render(request, "duty/ring.html", context)


def _case(ring: Ring, case_pk: int) -> LoadCase:
    return get_object_or_404(LoadCase, pk=case_pk, machine=ring.machine, position__iexact=ring.position)


def load_case(request: HttpRequest, pk: int, case_pk: int | None = None) -> HttpResponse:
    ring = ring_or_404(request, pk, Role.MANAGER)
    case = (
        LoadCase(machine=ring.machine, position=ring.position, loads={})
        if case_pk is None
        else _case(ring, case_pk)
    )
    loads, method = duty.loads_for(case, ring.ring_type_id), duty.method_of(ring.ring_type)
    form = LoadCaseForm(
        load_entries(method, loads), request.POST or None, initial={"name": case.name, **loads}
    )
    if form.is_valid():
        case.name, case.loads, case.ring_type = (
            form.cleaned_data["name"],
            form.typed(form.entries),
            ring.ring_type,
        )
        try:
            duty.save_load_case(signed_in(request), case)
        except ValidationError as error:
            form.add_refusal(error)
        else:
            messages.success(request, _("The load case is saved."))
            return redirect(reverse("ring-duty", args=[pk], query={"case": case.pk}))
    return render(request, "duty/load_case.html", {"ring": ring, "form": form, "case_pk": case_pk})


@require_POST
def delete_load_case(request: HttpRequest, pk: int, case_pk: int) -> HttpResponse:
    duty.delete_load_case(signed_in(request), _case(ring_or_404(request, pk), case_pk))
    messages.success(request, _("The load case is deleted. Its figures stay in the change log."))
    return redirect("ring-duty", pk)


def figures(request: HttpRequest, pk: int) -> HttpResponse:
    ring = ring_or_404(request, pk)
    if not may_change_type(signed_in(request), ring.ring_type):
        raise PermissionDenied(_("This takes a manager of every site that uses the ring type."))
    own, entries = duty.own_figures(ring.ring_type), duty.figure_entries(ring.ring_type)
    form = FiguresForm(entries, request.POST or None, initial={"source": own.source, **own.figures})
    if form.is_valid():
        try:
            duty.save_duty_figures(
                signed_in(request), ring.ring_type, form.typed(entries), form.cleaned_data["source"]
            )
        except ValidationError as error:
            form.add_refusal(error)
        else:
            messages.success(request, _("The figures are saved for every ring of this type."))
            return redirect("ring-duty", pk)
    return render(request, "duty/figures.html", {"ring": ring, "form": form})


def _option(option: duty.Option, system: System) -> dict[str, Any]:
    listed = option.listed
    ratings: list[tuple[str, Any, Kind]] = []
    if listed:
        imo = listed.manufacturer == IMO
        ratings = [
            (_("Static axial rating"), listed.static_axial_kn, "force"),
            (_("Static radial rating"), listed.static_radial_kn, "force"),
            (_("Moment rating"), listed.moment_knm, "moment"),
            (_("Peak tooth force"), listed.tooth_force_max_kn if imo else listed.tooth_force_kn, "force"),
        ]
    facts = [(label, show(float(value), kind, system)) for label, value, kind in ratings if value]
    for label, race in ((_("Outer holes"), listed.outer), (_("Inner holes"), listed.inner)) if listed else ():
        if race.holes and race.diameter_mm:
            circle = show(float(race.diameter_mm), "length", system)
            facts.append((label, _("%(holes)d on %(circle)s") % {"holes": race.holes, "circle": circle}))
    if listed and listed.teeth and listed.module_mm:
        pitch = (
            f"DP {listed.diametral_pitch}" if listed.diametral_pitch else _("module %s") % listed.module_mm
        )
        facts.append((_("Gear"), _("%(teeth)d teeth, %(pitch)s") % {"teeth": listed.teeth, "pitch": pitch}))
    cases = [_outcome(outcome, system) for outcome in option.outcomes]
    for each in cases:
        query = {"model": option.model, "units": system, **duty.loads_for(each["case"], None)}
        each["url"] = f"{reverse('duty')}?{urlencode(query)}"
    differences = len(option.candidate.differences) if option.candidate else 0
    return {"option": option, "facts": facts, "cases": cases, "differences": differences}


def candidates(request: HttpRequest, pk: int) -> HttpResponse:
    ring, system = ring_or_404(request, pk), _system(request)
    options = [_option(option, system) for option in duty.replacement_options(signed_in(request), ring)]
    plans = ring.in_service and may(signed_in(request), Role.MANAGER, ring.machine.site)
    context = {"ring": ring, "system": system, "options": options, "plans": plans}
    return render(request, "duty/candidates.html", context)


urlpatterns = [
    path("duty/", any_model, name="duty"),
    path("rings/<int:pk>/duty/", ring_duty, name="ring-duty"),
    path("rings/<int:pk>/duty/figures/", figures, name="ring-duty-figures"),
    path("rings/<int:pk>/duty/new/", load_case, name="load-case-add"),
    path("rings/<int:pk>/duty/<int:case_pk>/", load_case, name="load-case-edit"),
    path("rings/<int:pk>/duty/<int:case_pk>/delete/", delete_load_case, name="load-case-delete"),
    path("rings/<int:pk>/candidates/", candidates, name="ring-candidates"),
]
