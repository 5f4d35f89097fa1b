"""Saved load cases, and how a ring or its possible replacements stand up to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from catalog.duty import BadFigure, Bearing, Result, Verdict, check, find_bearing, read_load_case
from catalog.duty.inputs import LOAD_ENTRIES, RING_ENTRIES, Entry, read_entries
from catalog.rings import Candidate, CatalogRing, all_rings, find_ring, replacement_candidates
from inspections.models import Machine, Ring, RingType
from inspections.models.duty import DutyFigures, LoadCase
from inspections.services.access import may_change_type, require, ring_types_for
from inspections.services.changes import log_change
from inspections.services.facts import designation_of
from slewtrack.accounts.models import Role, User

MAX_LOAD_CASES = 50
NEAREST = 6


@dataclass(frozen=True)
class Outcome:
    case: LoadCase
    result: Result | None
    problem: str = ""
    """Why there is no result."""

    @property
    def verdict(self) -> Verdict:
        return self.result.verdict if self.result else Verdict.OPEN


@dataclass(frozen=True)
class Option:
    """The present ring, or one that might replace it."""

    model: str
    listed: CatalogRing | None
    outcomes: list[Outcome]
    candidate: Candidate | None = None


def load_cases_of(ring: Ring) -> list[LoadCase]:
    return list(LoadCase.objects.filter(machine=ring.machine_id, position__iexact=ring.position))


def own_figures(ring_type: RingType) -> DutyFigures:
    return DutyFigures.objects.filter(ring_type=ring_type).first() or DutyFigures(ring_type=ring_type)


def bearing_of(ring_type: RingType, ring: Ring | None = None) -> Bearing:
    """The catalog's figures under the owner's. Raises BadFigure for another maker's ring without a design."""
    typed = dict(own_figures(ring_type).figures)
    for name in ("bolt_size", "bolt_grade"):
        typed[name] = getattr(ring, name, "") or getattr(ring_type, name)
    if ring_type.raceway_mm and not designation_of(ring_type):
        typed.setdefault("diameter", f"{ring_type.raceway_mm} mm")
    return find_bearing(ring_type.model, typed, ring_type.manufacturer)


def outcomes_of(ring: Ring) -> list[Outcome]:
    cases = load_cases_of(ring)
    try:
        bearing = bearing_of(ring.ring_type, ring)
    except BadFigure as error:
        return [Outcome(case, None, str(error)) for case in cases]
    return _outcomes(bearing, cases, ring.ring_type_id)


def loads_for(case: LoadCase, ring_type_id: int | None) -> dict[str, str]:
    same_type = ring_type_id is not None and case.ring_type_id == ring_type_id
    return {name: text for name, text in case.loads.items() if same_type or name != "bolts_required"}


def _outcomes(bearing: Bearing, cases: Sequence[LoadCase], ring_type_id: int | None) -> list[Outcome]:
    outcomes = []
    for case in cases:
        try:
            outcomes.append(Outcome(case, check(bearing, read_load_case(loads_for(case, ring_type_id)))))
        except BadFigure as error:
            outcomes.append(Outcome(case, None, str(error)))
    return outcomes


def replacement_options(user: User | None, ring: Ring) -> list[Option]:
    """The present ring first. A candidate that the fleet already uses brings the owner's curves along."""
    designation = designation_of(ring.ring_type)
    listed = find_ring(designation.model) if designation else None
    present = Option(ring.ring_type.model, listed, outcomes_of(ring))
    cases = [outcome.case for outcome in present.outcomes]
    candidates = replacement_candidates(listed, NEAREST) if listed else _nearest(ring.ring_type)
    used = ring_types_for(user).filter(model__in=[candidate.ring.model for candidate in candidates])
    types = {ring_type.model: ring_type for ring_type in used if designation_of(ring_type)}
    options = [present]
    for candidate in candidates:
        model, ring_type = candidate.ring.model, types.get(candidate.ring.model)
        bearing = bearing_of(ring_type) if ring_type else find_bearing(model)
        outcomes = _outcomes(bearing, cases, ring_type.pk if ring_type else None)
        options.append(Option(model, candidate.ring, outcomes, candidate))
    return options


def _nearest(ring_type: RingType) -> list[Candidate]:
    """By raceway diameter, for a ring whose bolt circles no catalog gives."""
    designation = designation_of(ring_type)
    raceway = designation.raceway_mm if designation else ring_type.raceway_mm
    if raceway is None or (designation and designation.is_slew_drive):
        return []
    gear = designation and designation.gear
    rings = [ring for ring in all_rings() if not gear or ring.gear == gear]
    rings.sort(key=lambda ring: abs((ring.designation.raceway_mm or 0) - raceway))
    unknown = (_("Chosen by raceway diameter: the present ring's holes and gear are not in the catalog"),)
    return [Candidate(ring, False, unknown) for ring in rings[:NEAREST]]


@transaction.atomic
def save_load_case(by: User | None, case: LoadCase) -> LoadCase:
    machine = Machine.objects.select_for_update().get(pk=case.machine_id)
    require(by, Role.MANAGER, machine.site)
    try:
        read_load_case(case.loads)
    except BadFigure as error:
        raise _refusal(error, "loads") from None
    case.loads = _filled(case.loads)
    case.full_clean()
    stored = LoadCase.objects.filter(pk=case.pk).first()
    if stored is None and LoadCase.objects.filter(machine=machine).count() >= MAX_LOAD_CASES:
        raise ValidationError(_("A machine holds at most %d load cases. Delete one first.") % MAX_LOAD_CASES)
    case.save()
    log_change(by, machine, machine.site, {"load_case": _described(stored)}, {"load_case": _described(case)})
    return case


@transaction.atomic
def delete_load_case(by: User | None, case: LoadCase) -> None:
    machine = case.machine
    require(by, Role.MANAGER, machine.site)
    log_change(by, machine, machine.site, {"load_case": _described(case)}, {"load_case": ""})
    case.delete()


@transaction.atomic
def save_duty_figures(
    by: User | None, ring_type: RingType, figures: Mapping[str, object], source: str
) -> DutyFigures:
    if not may_change_type(by, ring_type):
        raise PermissionDenied(_("This takes a manager of every site that uses the ring type."))
    try:
        read_entries(figures, figure_entries(ring_type))
    except BadFigure as error:
        raise _refusal(error, "figures") from None
    own = own_figures(RingType.objects.select_for_update().get(pk=ring_type.pk))
    before = {**own.figures, "duty_source": own.source}
    own.figures, own.source = _filled(figures), source.strip()
    if own.figures and not own.source:
        raise ValidationError({"source": _("Say where these figures come from, such as the catalog's page.")})
    own.full_clean()
    own.save()
    after = {**own.figures, "duty_source": own.source}
    blank = dict.fromkeys(before | after, "")
    log_change(by, ring_type, None, blank | before, blank | after)
    return own


_SHARED = ("raceway_curve", "bolt_curve", "module", "teeth", "tooth_force_max")
_FIGURES = {
    "imo-ring": (*_SHARED, "radial_rating", "clearance", "bolts", "bolt_preload", "tooth_force_normal"),
    "imo-drive": ("raceway_curve", "bolt_curve", "bolts", "bolt_preload", "rated_torque", "rated_speed"),
    "rotek": (
        *_SHARED,
        "thrust_rating",
        "moment_rating",
        "radial_rating",
        "contact_angle",
        "free_torque",
        "bolts",
    ),
    "static": (*_SHARED, "design", "diameter", "profile_shift", "tooth_force_normal", "rated_speed"),
}


def method_of(ring_type: RingType) -> str:
    return find_bearing(ring_type.model).method if designation_of(ring_type) else "static"


def figure_entries(ring_type: RingType) -> dict[str, Entry]:
    """The figures that this type's method uses. Bolt size and grade are set on the ring or its type."""
    method = method_of(ring_type)
    # Of Rotek's rings, only Series 2100 is judged by curves.
    curves = method != "rotek" or find_bearing(ring_type.model).series == "2100"
    return {
        name: entry
        for name, entry in RING_ENTRIES.items()
        if name in _FIGURES[method] and (curves or entry.kind != "curve")
    }


def _filled(typed: Mapping[str, object]) -> dict[str, str]:
    texts = {
        name: "yes" if text is True else str(text).strip()
        for name, text in typed.items()
        if text is not None and text is not False
    }
    return {name: text for name, text in texts.items() if text}


def _refusal(error: BadFigure, field: str) -> ValidationError:
    """`code` names the figure at fault, for a form to mark it."""
    entry = (LOAD_ENTRIES | RING_ENTRIES).get(error.field)
    message = f"{entry.label}: {error}" if entry else str(error)
    return ValidationError({field: ValidationError(message, code=error.field)})


def _described(case: LoadCase | None) -> str:
    if case is None:
        return ""
    return f"{case.name}: " + ", ".join(f"{name} {text}" for name, text in sorted(case.loads.items()))
