"""Which field of which model each register column holds, for imports and exports alike."""

from typing import Any

from inspections.models import Ring
from inspections.models.figures import LIMIT_FIELDS

SITE_COLUMNS = {"time zone": "time_zone", "cap imo limits": "cap_imo_limits"}
MACHINE_COLUMNS = {
    "machine model": "model",
    "machine serial": "serial_number",
    "has meter": "has_meter",
    "planned hours a week": "planned_hours_a_week",
    "retired": "retired_on",
    "machine notes": "notes",
}
TYPE_COLUMNS = {
    "element diameter": "element_mm",
    "raceway diameter": "raceway_mm",
    "lead time": "lead_time_weeks",
    "cost": "cost",
}
_SAME_NAME = (
    "limit unit, limit kind, limit source, position, clearance hours, clearance months, bolts hours, "
    "bolts months, lubrication hours, lubrication months, interval source, bolt size, bolt grade, "
    "bolt torque, bolt torque unit, grease, notes"
)
RING_COLUMNS = {
    "installed": "installed_on",
    "meter at installation": "meter_at_installation",
    "environment": "environment",
    "limit": "limit_value",
    **{name: name.replace(" ", "_") for name in _SAME_NAME.split(", ")},
    "serial": "serial_number",
    "removed": "removed_on",
    "registered": "registered_on",
}


def figure_of(ring: Ring, field: str) -> Any:
    """A ring's own value or else its type's, so that one row says all that holds for the ring."""
    if field in LIMIT_FIELDS:
        return getattr(ring if ring.limit_value is not None else ring.ring_type, field)
    own = getattr(ring, field)
    return getattr(ring.ring_type, field, own) if own in (None, "") else own
