"""A blank measuring sheet for one ring, with its base and last readings printed in."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable, KeepTogether, Spacer

from inspections import wording
from inspections.models import Record, Ring
from inspections.models.logbook import RESULT_LABELS
from inspections.notation import day, number
from inspections.reports import pdf
from inspections.reports.ring_charts import in_point_order
from inspections.reports.ring_facts import (
    Pairs,
    limit_phrase,
    load_of,
    reading_of,
    torque_phrase,
)
from inspections.rules.entries import RESULTS, Task
from inspections.rules.wear import Step
from inspections.services.books import assess_ring
from inspections.services.report import report_of

BLANK_POINTS = 8
ROW = 24


def measuring_sheet(ring: Ring, unit: str) -> bytes:
    assessment = assess_ring(ring)
    report, name = report_of(assessment), _("Measuring sheet: %s") % ring
    story = pdf.title(name, f"{ring.machine}, {ring.machine.site} · {ring.ring_type}")
    if stops := wording.stop_sentences(report, ring.ring_type.manufacturer):
        story += [pdf.banner("at_limit", _("Must stop"), *stops), Spacer(0, 8)]
    facts: Pairs = [
        (_("Limit"), limit_phrase(assessment.ring.limit, unit)),
        (_("So far"), wording.verdict(report, unit)),
    ]
    if torque := torque_phrase(ring):
        facts.append((_("Bolt torque"), torque))
    story += [
        pdf.facts(facts, columns=1),
        Spacer(0, 8),
        pdf.write_in(_("Date"), _("Hour meter"), _("Gauge"), _("Test load, with unit")),
    ]
    for base in assessment.wear.bases.values():
        story += _readings([step for step in assessment.wear.steps if step.base is base])
    if not assessment.wear.bases:
        story += _first_base()
    bolts = [str(RESULT_LABELS[result]) for result in RESULTS[Task.BOLTS]]
    ticks = pdf.table([*bolts, _("Greased, with")], [[""] * 5], [1, 1.6, 1, 1, 2], row_height=ROW)
    story += [
        *pdf.section(_("Bolts (tick one) and grease"), ticks),
        KeepTogether(
            [
                Spacer(0, 12),
                pdf.write_in(_("Seals, findings and notes. Say if the machine must stop."), height=70),
                pdf.write_in(_("Measured by"), _("Signature")),
            ]
        ),
    ]
    return pdf.render(
        name, story, _("%(name)s · printed %(date)s") % {"name": name, "date": day(assessment.today)}
    )


def _readings(steps: list[Step]) -> Iterator[Flowable]:
    records = Record.objects.in_bulk([step.entry.id for step in steps])
    series = [records[step.entry.id] for step in steps]
    base, last = series[0], series[-1]
    headings = [_("Point"), _("Base, %s") % day(base.date), _("Last, %s") % day(last.date)]
    rows = [
        [
            point,
            reading_of(next(r for r in series if point in (r.points or ())), point),
            reading_of(last, point),
            "",
        ]
        for point in in_point_order(steps[0].base.readings_mm)
    ]
    table = pdf.table(
        [*headings, _("Reading, %s") % last.unit], rows, [1, 1, 1, 1.5], figures={1, 2}, row_height=ROW
    )
    yield from pdf.section(base.get_task_display(), table)
    radius = _("gauge %s mm from the axis") % number(base.gauge_radius_mm) if base.gauge_radius_mm else ""
    if set_up := "; ".join(filter(None, (load_of(base), radius, base.setup))):
        yield pdf.text(_("Repeat the base's load and set-up: %s") % set_up, pdf.NOTE)


def _first_base() -> list[Flowable]:
    headings = [_("Point"), _("Reading, or under the boom"), _("Under the counterweight, if read")]
    rows = [[point, "", ""] for point in range(1, BLANK_POINTS + 1)]
    return pdf.section(
        _("Base measurement"),
        pdf.write_in(
            _("Method: tilting or depression"), _("Unit: mm, in or thou"), _("Gauge's distance from the axis")
        ),
        pdf.write_in(_("Set-up, so that it can be repeated")),
        Spacer(0, 6),
        pdf.table(headings, rows, [1, 2, 2], row_height=ROW),
        pdf.text(
            _("Mark the points on the ring for good: every later reading is compared with these."), pdf.NOTE
        ),
    )
