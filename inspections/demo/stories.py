"""What happens to some of the demo's rings besides routine work."""

from decimal import Decimal

from inspections.demo.history import History
from inspections.models import Replacement
from inspections.rules.entries import Task
from inspections.services.logbook import correct_record, record_work
from inspections.services.status import refresh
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
    if story in Replacement.State.values:
        Replacement.objects.create(ring=ring, state=story)
        refresh([ring.machine_id])
