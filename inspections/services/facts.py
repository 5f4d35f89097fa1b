"""What holds for a ring, from its own figures, its type's and the catalog, in that order."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from catalog.bolts import BoltFigures, reference_torque
from catalog.designations import IMO, Designation, decode, known_maker
from catalog.limits import IMO_SENTENCE_MM, PublishedLimit, published_limit
from catalog.units import to_mm
from inspections.models import Ring, RingType
from inspections.rules.due import DUE_TASKS
from inspections.rules.facts import Limit, LimitKind, Mark, OwnInterval, RingFacts


@dataclass(frozen=True)
class Torque:
    """The machine manual's figure if the owner entered one, and the ring maker's as a reference."""

    bolt: str  # "M20 10.9", or "" if the size is not known
    own: Decimal | None
    own_unit: str
    reference: BoltFigures | None


def designation_of(ring_type: RingType) -> Designation | None:
    return _published(ring_type.manufacturer, ring_type.model, ring_type.element_mm)[0]


@lru_cache(maxsize=4096)
def _published(
    manufacturer: str, model: str, element_mm: Decimal | None
) -> tuple[Designation | None, PublishedLimit | None]:
    if known_maker(manufacturer) is None:
        return None, None
    designation = decode(model, manufacturer)
    return designation, published_limit(designation, element_mm)


def limit_of(ring_type: RingType, ring: Ring | None = None) -> Limit | None:
    published = _published(ring_type.manufacturer, ring_type.model, ring_type.element_mm)[1]
    for own in (ring, ring_type):
        if own is not None and own.limit_value is not None:
            kind = LimitKind(own.limit_kind)
            value = own.limit_value if kind == LimitKind.MULTIPLE else to_mm(own.limit_value, own.limit_unit)
            return Limit(kind, value, own.limit_source, Mark.OWNER, published)
    if published is None:
        return None
    if (
        ring
        and ring_type.manufacturer == IMO
        and ring.machine.site.cap_imo_limits
        and published.mm > IMO_SENTENCE_MM
    ):
        return Limit(
            LimitKind.INCREASE, IMO_SENTENCE_MM, f"{published.manual}, section 2.2", Mark.IMO, published
        )
    return Limit(LimitKind.INCREASE, published.mm, published.source, Mark(ring_type.manufacturer), published)


def installation_id(ring: Ring) -> str:
    return f"installation of {ring.tag}"


def ring_facts(ring: Ring) -> RingFacts:
    ring_type = ring.ring_type
    designation = designation_of(ring_type)
    return RingFacts(
        manufacturer=ring_type.manufacturer,
        registered_on=ring.registered_on,
        installed_on=ring.installed_on,
        installation_id=installation_id(ring),
        removed_on=ring.removed_on,
        roller=designation is not None and designation.element == "roller",
        raceway_mm=(designation and designation.raceway_mm) or ring_type.raceway_mm,
        environment=ring.environment,
        limit=limit_of(ring_type, ring),
        own_intervals={task: own for task in DUE_TASKS if (own := _own_interval(ring, task))},
        own_grease=ring.grease or ring_type.grease,
        lead_weeks=ring_type.lead_time_weeks,
    )


def _own_interval(ring: Ring, task: str) -> OwnInterval | None:
    hours, months, sources = None, None, []
    for own in (ring, ring.ring_type):
        own_hours, own_months = getattr(own, f"{task}_hours"), getattr(own, f"{task}_months")
        if (own_hours and not hours) or (own_months and not months):
            hours, months = hours or own_hours, months or own_months
            sources.append(own.interval_source)
    return OwnInterval(hours, months, "; ".join(sources)) if sources else None


def torque_of(ring: Ring) -> Torque:
    ring_type = ring.ring_type
    size, grade = ring.bolt_size or ring_type.bolt_size, ring.bolt_grade or ring_type.bolt_grade
    own = ring if ring.bolt_torque is not None else ring_type
    reference = reference_torque(ring_type.manufacturer, size, grade) if size and grade else None
    return Torque(f"{size} {grade}".strip() if size else "", own.bolt_torque, own.bolt_torque_unit, reference)
