"""The page's arithmetic and the server's, on the same cases."""

import json
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from inspections.models import Ring
from inspections.rules.condition import percent
from inspections.services.books import assess_ring
from inspections.views.field.sheets import sheets_of
from tests.fleet import add_ring, date_of, decimal, log

ON_THE_PAGE = """async ([sheet, entry]) => {
    const { measureWear, percent } = await import('/static/field/wear.js');
    const { share, mm, steps } = measureWear(JSON.parse(sheet), [entry]);
    const written = (value) => value && `${value.top}/${value.bottom}`;
    const points = steps.flatMap((step) => [...step.points.values()].map((point) => written(point.mm)));
    return { share: written(share), mm: written(mm), percent: share && percent(share), points };
}"""
ROUNDING = Fraction(1, 10**20)  # the server's decimals have 28 digits; the page's fractions are exact


@pytest.fixture
def both(page, live_server, site, technician):
    """Works out the last of a ring's measurements on the page, then stores it and asks the server."""
    page.goto(f"{live_server.url}/healthz")

    def both(measurements, limit=None, as_new=None, installed=60):
        own = {}
        if limit:
            own = {"limit_kind": limit[0], "limit_value": Decimal(limit[1]), "limit_source": "A manual"}
            own["limit_unit"] = "" if limit[0] == "multiple" else "mm"
        with transaction.atomic():
            ring = add_ring(site, installed=installed, meter=0 if installed else None, **own)
            if as_new:
                log(ring, "as-new clearance", 60, None, [as_new], reason="From the drawing")

            def store(task, when, meter, gauge_radius_mm=None, **fields):
                log(ring, task, when, meter, gauge_radius_mm=decimal(gauge_radius_mm), **fields)

            *earlier, typed = measurements
            for measurement in earlier:
                store(**measurement)
            [sheet] = sheets_of(Ring.objects.filter(pk=ring.pk), technician)["rings"]
            entry = typed | {"date": str(date_of(site, typed["when"]))}
            shown = page.evaluate(ON_THE_PAGE, [json.dumps(sheet, cls=DjangoJSONEncoder), entry])
            store(**typed)
            wear = assess_ring(ring).wear
            transaction.set_rollback(True)
        return shown, wear

    return both


def measured(when, meter, *readings, task="tilting", unit="mm", **more):
    points = {str(point): reading for point, reading in enumerate(readings, 1)}
    return {"task": task, "when": when, "meter": meter, "unit": unit, "points": points, **more}


BASE = measured(60, 0, "0.12", "0.40")
SUNK = [measured(60, 0, "10", task="depression"), measured(9, 400, "10.6", task="depression")]
MOVED = measured(5, 450, "0.1", result="baseline")
# Each share is worked out by hand. The ring's own limit is 1.30 mm, and its raceway 941 mm.
BY_HAND = [
    (
        [*SUNK, measured(0, 500, "0.8")],
        {"limit": ("total", "1.6")},
        "3/4",
    ),
    ([BASE, measured(0, 500, "1.42", "0.40")], {}, "1"),
    ([BASE, measured(0, 500, "0.05", unit="in")], {}, "115/130"),
    ([BASE, measured(0, 500, "0.12", "1.20")], {"limit": ("total", "2")}, "1/2"),
    ([measured(0, 500, "1.50")], {"limit": ("total", "2")}, "3/4"),
    ([BASE, measured(0, 500, "0.30", "0.50")], {"limit": ("multiple", "3")}, "3/4"),
    ([BASE, measured(9, 400, "0.77"), MOVED, measured(0, 500, "0.75")], {}, "1"),
    ([measured(60, 0, "0.2", gauge_radius_mm="941"), measured(0, 500, "1.5")], {}, "1/2"),
    ([measured(60, 0, "52", task="depression"), measured(0, 500, "51.35", task="depression")], {}, "1/2"),
    ([measured(60, 0, "0.2"), measured(9, 400, "0.85", "0.3"), measured(0, 500, "0.85", "0.95")], {}, "1"),
    ([measured(0, 500, "0.75")], {"as_new": "0.10"}, "1/2"),
    ([BASE, measured(9, 400, "1.42"), measured(0, 500, "0.13")], {}, "1"),
]  # fmt: skip


def test_both_agree_with_hand_arithmetic(both):
    for measurements, ring, share in BY_HAND:
        shown, wear = both(measurements, **ring)
        assert Fraction(shown["share"]) == Fraction(share), measurements
        assert abs(Fraction(wear.share) - Fraction(share)) < ROUNDING, measurements


@st.composite
def histories(draw):
    history = []
    for when in draw(st.lists(st.sampled_from([60, 58, 30, 1, 0]), min_size=1, max_size=7)):
        unit, step = draw(st.sampled_from([("mm", "0.01"), ("in", "0.0004"), ("thou", "0.5")]))
        reading = st.integers(0, 200).map(lambda count, step=step: str(count * Decimal(step)))
        history.append(
            {
                "task": draw(st.sampled_from(["tilting", "tilting", "depression"])),
                "when": when,
                "meter": draw(st.sampled_from([None, *((60 - when) * 10 + hours for hours in (0, 3))])),
                "unit": unit,
                "points": draw(st.dictionaries(st.sampled_from(["1", "2", "2 boom"]), reading, min_size=1)),
                "result": draw(st.sampled_from(["", "", "", "baseline"])),
                "gauge_radius_mm": draw(st.sampled_from([None, None, "400", "733.3"])),
            }
        )
    return history


@settings(max_examples=120, suppress_health_check=list(HealthCheck))
@given(
    history=histories(),
    limit=st.sampled_from([None, ("increase", "1.5"), ("total", "1.45"), ("multiple", "3")]),
    as_new=st.sampled_from([None, None, "0", "0.15"]),
    installed=st.sampled_from([60, 60, None]),
)
def test_the_page_never_shows_less_than_the_server(both, history, limit, as_new, installed):
    shown, wear = both(history, limit, as_new, installed)
    assert abs(Fraction(shown["mm"]) - Fraction(wear.mm)) < ROUNDING
    points = sorted(Fraction(mm) for step in wear.steps for mm in step.wear_by_point_mm.values())
    for ours, theirs in zip(sorted(map(Fraction, shown["points"])), points, strict=True):
        assert abs(ours - theirs) < ROUNDING
    if wear.share is None:
        assert shown["share"] is None
        return
    assert Fraction(shown["share"]) > Fraction(wear.share) - ROUNDING
    assert shown["percent"] >= percent(percent(wear.share, 1) / 100)
    if not limit or limit[0] != "total":  # only there can the page be unsure, of whether a base is late
        assert abs(Fraction(shown["share"]) - Fraction(wear.share)) < ROUNDING
        assert shown["percent"] == percent(percent(wear.share, 1) / 100)


TYPED = {
    "reading": {"1,25": "1.25", ".057": "0.057", "1,250": "1.250", " 2. ": "2", "−0,3": "-0.3", "٠٫٥": "0.5"}
    | dict.fromkeys(["", ".", "1,2,5", "1 25", "1e3", "0.4mm", "0.1234567"]),
    "meter": {"10,4": "10.4", "1,250": "1250", "1.250,5": "1250.5", "1 250.5": "1250.5", "00740": "740"}
    | dict.fromkeys(["10.45", "-1", "1,250,5", "0.125", "12345678"]),
    "amount": {"1,5": "1.5", "1500": "1500", "0.125": "0.125"} | dict.fromkeys(["1,500", "1.500", "0", "-2"]),
}


def test_typing_is_read_one_way_or_not_at_all(page, live_server):
    page.goto(f"{live_server.url}/healthz")
    read = "async ([kind, text]) => (await import('/static/field/typing.js'))[kind](text)"
    for kind, cases in TYPED.items():
        assert {text: page.evaluate(read, [kind, text]) for text in cases} == cases
