"""Everything that follows from a ring's records on a given day."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from catalog.limits import IMO_SENTENCE_MM
from inspections.rules.condition import Condition, condition_at
from inspections.rules.doubts import Doubt, find_doubts, verdict_ages_on
from inspections.rules.due import Due, Reason, due_on
from inspections.rules.entries import Entry, Note, Task, of_task
from inspections.rules.facts import LimitKind, Mark, RingFacts
from inspections.rules.hours import MachineHours, RingHours
from inspections.rules.intervals import clearance_interval
from inspections.rules.outlook import Forecast, Missing, forecast_life
from inspections.rules.schedule import grease_notes, next_bolts, next_clearance, next_lubrication
from inspections.rules.share import allowed_wear
from inspections.rules.wear import Wear, measure_wear


@dataclass(frozen=True)
class Assessment:
    ring: RingFacts
    today: dt.date
    hours: RingHours
    wear: Wear
    doubts: Mapping[Doubt, Entry | None]
    verdict_ages_on: dt.date | None
    due: Mapping[str, Due]  # clearance, bolts, lubrication
    open_findings: Sequence[Entry]
    notes: Sequence[Note]
    forecast: Forecast | None
    forecast_needs: Missing | None

    @property
    def condition(self) -> Condition:
        """A doubt turns ok into unknown; it never softens a worse condition."""
        measured = condition_at(self.wear.share)
        in_doubt = self.doubts.keys() - {Doubt.BASE_JUMPED}
        return Condition.UNKNOWN if measured == Condition.OK and in_doubt else measured

    @property
    def loose_bolts(self) -> bool:
        return self.due["bolts"].reason == Reason.LOOSE_BOLTS

    @property
    def stop_findings(self) -> list[Entry]:
        return [finding for finding in self.open_findings if finding.stop]

    @property
    def must_stop(self) -> bool:
        return self.condition == Condition.AT_LIMIT or self.loose_bolts or bool(self.stop_findings)

    @property
    def limit_mm(self) -> Decimal | None:
        """An increase or a total as stated; for a multiple, the wear that it allows the worst point."""
        limit, worst = self.ring.limit, self.wear.worst
        if limit is None or limit.kind != LimitKind.MULTIPLE:
            return limit.value if limit else None
        if worst is None or not worst.share:
            return allowed_wear(limit, self.wear.first_play)
        point = worst.deciding_point if worst.entry.task == Task.TILTING else None
        return allowed_wear(limit, self.wear.first_play, point)

    @property
    def replace_by(self) -> dt.date | None:
        """The day the limit was measured, else the earliest day on which the forecast reaches it."""
        reached = next((step.entry.date for step in self.wear.steps if (step.share or 0) >= 1), None)
        return reached or (self.forecast.earliest_date if self.forecast else None)

    @property
    def order_by(self) -> dt.date | None:
        day = self.replace_by
        return day - dt.timedelta(weeks=self.ring.lead_weeks) if day else None

    @property
    def measure_sooner(self) -> bool:
        """Whether the limit could be reached before the next scheduled check."""
        forecast, check = self.forecast, self.due["clearance"]
        if forecast is None or self.condition == Condition.AT_LIMIT:
            return False
        if forecast.earliest_date is not None and forecast.earliest_date < check.expected:
            return True
        hours_come_first = check.expected < check.date or forecast.earliest_date is None
        earliest = forecast.earliest_hours
        return (
            hours_come_first and earliest is not None and check.hours is not None and earliest < check.hours
        )

    @property
    def flags(self) -> list[str]:
        machine, limit, order_by = self.hours.machine, self.ring.limit, self.order_by
        raised = {
            "loose_bolts": self.loose_bolts,
            "stop_finding": self.stop_findings,
            "open_finding": self.open_findings,
            "wear_at_least": self.wear.at_least,
            "past_imo_cap": limit and limit.mark == Mark.IMO and (self.wear.mm or 0) > IMO_SENTENCE_MM,
            "accelerating": self.forecast and self.forecast.accelerating,
            "measure_sooner": self.measure_sooner,
            "past_order_by": order_by and self.today > order_by,
            "laid_up": machine.laid_up,
            "stale_meter": machine.stale_on and self.today >= machine.stale_on,
            "no_meter": not machine.readings,
        }
        return [*map(str, self.doubts), *(flag for flag, is_raised in raised.items() if is_raised)]

    @property
    def changes_on(self) -> dt.date | None:
        """The next day on which time alone changes a state or a flag."""
        order_by = self.order_by
        days = [due.changes_on for due in self.due.values()]
        days += [self.verdict_ages_on, self.hours.machine.stale_on, order_by and order_by + dt.timedelta(1)]
        return min((day for day in days if day and day > self.today), default=None)


def assess(ring: RingFacts, entries: Sequence[Entry], machine: MachineHours, today: dt.date) -> Assessment:
    """`entries` are the ring's own valid records up to today, in any order."""
    hours = RingHours(machine, ring)
    wear = measure_wear(ring, entries, hours)
    doubts = find_doubts(ring.limit, wear, entries)
    ages_on = verdict_ages_on(wear, clearance_interval(ring))
    if ages_on and today >= ages_on:
        doubts[Doubt.VERDICT_AGED] = None

    bolts, bolt_notes = next_bolts(ring, entries, hours)
    deadlines = {
        "clearance": next_clearance(ring, wear, hours),
        "bolts": bolts,
        "lubrication": next_lubrication(ring, entries, hours),
    }
    closed = {entry.refers_to for entry in of_task(entries, Task.FINDING_CLOSED)}
    findings = [entry for entry in of_task(entries, Task.FINDING) if entry.id not in closed]
    outlook = forecast_life(ring.limit, wear, hours)
    return Assessment(
        ring=ring,
        today=today,
        hours=hours,
        wear=wear,
        doubts=doubts,
        verdict_ages_on=ages_on,
        due={task: due_on(deadline, hours, today) for task, deadline in deadlines.items()},
        open_findings=sorted(findings, key=lambda entry: (entry.date, str(entry.id))),
        notes=[*wear.notes, *bolt_notes, *grease_notes(ring, entries)],
        forecast=outlook if isinstance(outlook, Forecast) else None,
        forecast_needs=outlook if isinstance(outlook, Missing) else None,
    )
