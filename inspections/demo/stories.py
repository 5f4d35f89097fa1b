"""What happens to some of the demo's rings besides routine work."""

import datetime as dt
from decimal import Decimal

from inspections.demo.history import History
from inspections.models import Replacement
from inspections.models.duty import LoadCase
from inspections.rules.entries import Task
from inspections.services.duty import save_load_case
from inspections.services.logbook import correct_record, record_work
from inspections.services.replacements import order_replacement, plan_replacement
from slewtrack.accounts.models import User

# Each is logged on the last day of the ring's history.
EVENTS: dict[str, list[tuple[str, dict[str, object]]]] = {
    "loose bolts": [(Task.BOLTS, {"result": "loose", "notes": "Three bolts turned on the boom side."})],
    "crack": [
        (Task.FINDING, {"result": "crack", "stop": True, "notes": "At a bolt hole of the outer ring."})
    ],
    "seal": [(Task.FINDING, {"result": "seal", "notes": "Lip torn over about 10 cm."})],
    "washed": [(Task.WASHED, {})],
    "laid up": [(Task.LAID_UP, {"notes": "For the winter."}), (Task.LUBRICATION, {})],
}
COMMISSIONING = {
    "unit": "mm",
    "flatness_lower": "0.10",
    "flatness_upper": "0.12",
    "soft_spot": "yes",
    "crosswise": "yes",
    "test_run": "yes",
}
LOADS = {"axial": "160 kN", "radial": "6 kN", "moment": "120 kNm", "application": "crane"}


def tell(story: str, history: History, manager: User, technician: User) -> None:
    ring = history.ring
    for task, fields in EVENTS.get(story, []):
        record_work(technician, history.record(task, history.days, **fields))
    if story == "corrected":
        last = ring.records.filter(task=Task.TILTING).latest("date")
        same = {"unit": last.unit, "gauge": last.gauge}
        points = last.points or {}
        slipped = points | {"1": str(Decimal(points["1"]) * 10)}
        wrong = record_work(technician, history.record(Task.TILTING, history.days, points=slipped, **same))[0]
        right = history.record(Task.TILTING, history.days, points=points, **same)
        correct_record(manager, wrong, right, "The decimal point slipped at point 1.")
    elif story == "planned":
        plan_replacement(manager, Replacement(ring=ring, notes="Fit during the spring overhaul."))
    elif story == "ordered":
        ordered = ring.machine.site.today() - dt.timedelta(weeks=20)
        order = Replacement(
            ring=ring, supplier="Invented Supplies", order_number="DEMO-1", ordered_on=ordered
        )
        order.delivery_on = ordered + dt.timedelta(weeks=ring.ring_type.lead_time_weeks)
        order_replacement(manager, order)
    elif story == "replaced":
        record_work(technician, history.record(Task.COMMISSIONING, 0, details=COMMISSIONING))
        for day, backlash in ((0, "0.35"), (history.days // 2, "0.37"), (history.days, "0.38")):
            record_work(technician, history.record(Task.BACKLASH, day, unit="mm", points={"1": backlash}))
        case = LoadCase(machine=ring.machine, name="Full outreach", ring_type=ring.ring_type, loads=LOADS)
        save_load_case(manager, case)
