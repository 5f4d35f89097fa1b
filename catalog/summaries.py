"""A model number and its limit as plain data, for the `lookup` command and for forms that suggest types."""

from typing import Any

from catalog.designations import Designation, UnknownModel, decode, tidy
from catalog.limits import published_limit, why_no_limit
from catalog.rings import find_ring, search_rings


def summary(designation: Designation) -> dict[str, Any]:
    """Without a limit, `source` says why there is none."""
    limit = published_limit(designation)
    return {
        "model": designation.model,
        "manufacturer": designation.manufacturer,
        "limit_mm": float(limit.mm) if limit else None,
        "source": limit.source if limit else why_no_limit(designation),
        "printed": limit.printed if limit else None,
        "derived": bool(limit and limit.derived),
        "family": designation.family,
        "element_mm": float(designation.element_mm) if designation.element_mm else None,
        "element_inferred": designation.element_inferred,
        "raceway_mm": float(designation.raceway_mm) if designation.raceway_mm else None,
        "listed": find_ring(designation.model) is not None,
    }


def typed_number(text: str) -> Designation | None:
    """The text as a whole number. A half-typed one ("12-25 125") decodes too, but as another ring's."""
    try:
        typed = decode(text)
    except UnknownModel:
        return None
    found = search_rings(text, limit=1)
    half_typed = found and not found[0].model.startswith(typed.model) and typed.model != tidy(text)
    return None if half_typed else typed


def suggestions(text: str, limit: int = 12) -> list[Designation]:
    """Catalog rings that match, after the number itself if it decodes and no row has it."""
    found = [ring.designation for ring in search_rings(text, limit=limit)] if text.strip() else []
    typed = typed_number(text)
    return [typed, *found][:limit] if typed and typed not in found else found
