"""The inspection report: one ring's verdict, and the evidence for it."""

import datetime as dt
from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _
from reportlab.platypus import Flowable, KeepTogether, Spacer

from inspections import wording
from inspections.models import Ring
from inspections.models.status import CONDITIONS, STATES
from inspections.notation import MISSING, day, length, moment, number, percent
from inspections.reports import pdf
from inspections.reports.forecast import forecast_sentences
from inspections.reports.history import History
from inspections.reports.pdf_chart import wear_chart
from inspections.reports.pictures import pictures
from inspections.reports.ring_charts import in_point_order
from inspections.reports.ring_facts import Pairs, hours_phrase, hours_title, limit_phrase, load_of, reading_of
from inspections.rules.assessment import Assessment
from inspections.rules.facts import Mark
from inspections.rules.wear import Step
from inspections.services.books import assess_ring
from inspections.services.report import Report, report_of
from slewtrack.accounts.models import User


def inspection_report(ring: Ring, reader: User, as_of: dt.date | None = None) -> bytes:
    """From the records up to `as_of`, or else all of them."""
    assessment = assess_ring(ring, as_of)
    report, unit = report_of(assessment), reader.length_unit
    history = History(ring, assessment, unit)
    latest = {step.entry.task: step for step in assessment.wear.steps}
    subtitle = _("%(machine)s, %(site)s · as of %(date)s") % {
        "machine": ring.machine,
        "site": ring.machine.site,
        "date": day(assessment.today),
    }
    name = _("Inspection report: slewing ring %s") % ring
    story = [
        *pdf.title(name, subtitle),
        _verdict(ring, assessment, report, unit, as_of),
        *pdf.section(_("Ring and machine"), pdf.facts(_identity(ring, assessment, report))),
        *pdf.section(_("Wear and limit"), pdf.facts(_wear(assessment, report, unit), columns=1)),
        *(part for step in latest.values() for part in _measurement(step, history)),
        *_next_work(ring, assessment, report),
        *_outlook(ring, assessment, report, unit),
        *history.sections(),
        *pictures([history.record(step) for step in latest.values()]),
        KeepTogether(
            [
                *pdf.section(_("Examiner"))[1:],
                pdf.write_in(_("Name and organisation"), _("Date"), _("Signature"), height=48),
                pdf.text(_("Compiled from the logbook. It does not replace an examination."), pdf.NOTE),
            ]
        ),
    ]
    now = timezone.localtime()
    printed = {"ring": ring, "when": f"{moment(now)} {now:%Z}", "who": reader}
    return pdf.render(name, story, _("%(ring)s · printed %(when)s by %(who)s") % printed)


def _verdict(
    ring: Ring, assessment: Assessment, report: Report, unit: str, as_of: dt.date | None
) -> Flowable:
    headline = _("Condition: %s") % CONDITIONS[report["condition"]]
    lines = [
        *wording.stop_sentences(report, ring.ring_type.manufacturer),
        (wording.verdict if ring.in_service else wording.wear_sentence)(report, unit),
        *wording.doubt_sentences(report),
        *(wording.remark_sentences(report) if ring.in_service else ()),
    ]
    overdue = [
        str(wording.DUE_TASK_LABELS[task]) for task, due in assessment.due.items() if due.state == "overdue"
    ]
    outstanding = [_("Overdue: %s.") % ", ".join(overdue)] if overdue and ring.in_service else []
    if assessment.open_findings:
        outstanding.append(_("Open findings: %d.") % len(assessment.open_findings))
    lines += outstanding
    if ring.removed_on:
        lines.append(_("This ring was taken out of service on %s.") % day(ring.removed_on))
    elif as_of:
        now = _("Must stop") if ring.status.must_stop else CONDITIONS[ring.status.condition]
        lines.append(
            _("Records after %(date)s are left out. Today: %(now)s.") % {"date": day(as_of), "now": now}
        )
    if report["must_stop"]:
        return pdf.banner("at_limit", f"{_('Must stop')} · {headline}", *lines)
    # Green is kept for a ring with nothing outstanding today.
    qualified = report["condition"] == "ok" and (outstanding or assessment.measure_sooner or as_of)
    return pdf.banner("unknown" if qualified else report["condition"], headline, *lines)


def _identity(ring: Ring, assessment: Assessment, report: Report) -> Pairs:
    machine, installed = ring.machine, day(ring.installed_on) if ring.installed_on else _("Not known")
    if ring.meter_at_installation is not None:
        installed += _(", at meter %s") % number(ring.meter_at_installation)
    meter = MISSING
    if report["meter"] is not None:
        read_on = day(dt.date.fromisoformat(report["meter_read_on"]))
        meter = _("%(meter)s on %(date)s") % {"meter": number(report["meter"]), "date": read_on}
    return [
        (_("Ring"), ", ".join(filter(None, (ring.tag, ring.position)))),
        (_("Type"), ring.ring_type),
        (_("Serial number"), ring.serial_number or MISSING),
        (_("Installed"), installed),
        (_("Ring hours"), hours_phrase(assessment)),
        (_("Machine"), f"{machine}, {machine.site}"),
        (_("Make and model"), machine.model or MISSING),
        (_("Serial number"), machine.serial_number or MISSING),
        (_("Environment"), ring.get_environment_display()),
        (_("Last meter"), meter),
    ]


def _wear(assessment: Assessment, report: Report, unit: str) -> Pairs:
    limit, wear = assessment.ring.limit, assessment.wear
    pairs: Pairs = [(_("Limit"), limit_phrase(limit, unit))]
    if limit:
        whose = f" ({wording.MARK_LABELS[limit.mark]})" if limit.mark == Mark.OWNER else ""
        pairs.append((_("Source"), limit.source + whose))
        if limit.published and limit.published.source != limit.source:
            pairs.append(
                (_("Published limit"), f"{length(limit.published.mm, unit)} ({limit.published.source})")
            )
    if wear.worst:
        words = {
            "wear": (_("At least %s") if wear.at_least else "%s") % length(wear.mm, unit),
            "point": wear.worst.deciding_point,
            "date": day(wear.worst.entry.date),
        }
        worst = _("%(wear)s: the highest of all measurements. Point %(point)s decides, as read on %(date)s.")
        pairs += [(_("Wear"), worst % words), (_("Limit used"), percent(report["wear_percent"]))]
    if wear.as_new_mm is not None:
        pairs.append((_("Counted from"), _("An as-new clearance of %s") % length(wear.as_new_mm, unit)))
    return pairs


def _measurement(step: Step, history: History) -> Iterator[Flowable]:
    """A method's latest measurement, beside its base and the one before it."""
    present, base, unit = history.record(step), history.records[step.base.entry.id], history.unit
    series = [other for other in history.assessment.wear.steps if other.base is step.base]
    previous = history.record(series[-2]) if len(series) > 1 else None
    unrecorded = _("Not recorded")
    set_up: Pairs = [
        (_("Measured by"), present.done_by or unrecorded),
        (_("Entered"), f"{moment(present.entered_at)}, {present.entered_by or present.get_source_display()}"),
        (_("Meter"), f"{number(present.meter)} ({hours_title(history.assessment)}: {number(step.hours)})"),
        (_("Gauge"), present.gauge or unrecorded),
        (_("Test load"), load_of(present) or unrecorded),
        (_("Load at the base"), load_of(base) or unrecorded),
    ]
    headings = [
        _("Point"),
        f"{_('Base')}\n{day(base.date)}",
        f"{_('Previous')}\n{day(previous.date if previous else None)}",
        f"{_('Present')}\n{day(present.date)}",
        _("Wear"),
    ]
    rows = []
    for point in in_point_order(step.base.readings_mm):
        # A point that the base lacked takes its first reading as its base.
        first = next(other for other in series if point in other.entry.points_mm)
        worst = point == step.deciding_point and step.wear_mm > 0
        label = pdf.text(_("%s (worst)") % point, pdf.STRONG) if worst else point
        readings = [reading_of(record, point) for record in (history.record(first), previous, present)]
        rows.append([label, *readings, length(step.wear_by_point_mm.get(point), unit)])
    heading = _("%(method)s, measured %(date)s") % {
        "method": present.get_task_display(),
        "date": day(present.date),
    }
    table = pdf.table(headings, rows, [1.3, 1, 1, 1, 1], figures={1, 2, 3, 4})
    yield from pdf.section(heading, pdf.facts(set_up), Spacer(0, 4), table, room=150)

    remarks = [*history.notes[present.pk]]
    if setup := present.setup or base.setup:
        remarks.append((_("Set-up: %s") if present.setup else _("Set-up at the base: %s")) % setup)
    if carried := max(step.base.carried_mm.values()):
        remarks.append(_("Wear includes up to %s from before this base.") % length(carried, unit))
    if step.gauge_wear_mm is not None:
        words = {
            "gauged": length(step.gauge_wear_mm, unit),
            "radius": length(present.gauge_radius_mm or base.gauge_radius_mm, unit),
        }
        scaled = _(
            "The gauge, %(radius)s from the axis, showed %(gauged)s of wear. It is scaled to the raceway."
        )
        remarks.append(scaled % words)
    if present.notes:
        remarks.append(_("Notes: %s") % present.notes)
    yield from (pdf.text(remark, pdf.NOTE) for remark in remarks)


def _next_work(ring: Ring, assessment: Assessment, report: Report) -> list[Flowable]:
    if not ring.in_service:
        return []
    rows = []
    for task, due in assessment.due.items():
        interval = due.interval
        whose = "" if interval.mark in (Mark.IMO, Mark.ROTEK) else f"{wording.MARK_LABELS[interval.mark]}; "
        basis = f"{wording.interval_phrase(interval)} ({whose}{interval.source})"
        if interval.published:
            basis += ". " + _("Published: %s") % wording.interval_phrase(interval.published)
        state = (
            pdf.text(STATES[due.state], pdf.STRONG, "critical")
            if due.state == "overdue"
            else STATES[due.state]
        )
        rows.append([wording.DUE_TASK_LABELS[task], state, wording.due_sentence(report["due"][task]), basis])
    table = pdf.table([_("Task"), _("State"), _("When"), _("Interval")], rows, [1.7, 1.1, 3.4, 3.8])
    return pdf.section(_("Next checks"), table, room=120)


def _outlook(ring: Ring, assessment: Assessment, report: Report, unit: str) -> list[Flowable]:
    chart = wear_chart(assessment, unit)
    words = (
        [pdf.text(" ".join(forecast_sentences(report, assessment.today)), pdf.NOTE)]
        if ring.in_service
        else []
    )
    if chart is None:
        return words
    return pdf.section(_("Wear over the ring's life"), chart, *words, room=chart.height + 60)
