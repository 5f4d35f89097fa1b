"""The printed commissioning report, and the chart of backlash."""

from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext
from reportlab.platypus import Flowable

from catalog.mounting import Tolerance
from catalog.units import from_mm
from inspections.models import Record, Ring
from inspections.notation import day, length, number
from inspections.reports import pdf
from inspections.reports.charts import CONDITION_COLOURS, EDGE, INK, Figure, Trace, figure
from inspections.rules.commissioning import Check, Outcome
from inspections.rules.commissioning_fields import BY_NAME, SECTIONS, as_shown, usable
from inspections.services.commissioning import Backlash, backlash_history, checks_of

OUTCOMES = {
    Outcome.OK: ("ok", gettext_lazy("OK")),
    Outcome.OUT: ("critical", gettext_lazy("Out of tolerance")),
    Outcome.UNJUDGED: ("unknown", gettext_lazy("Not judged")),
    Outcome.MISSING: ("unknown", gettext_lazy("Not recorded")),
}


def verdict(checks: Sequence[Check]) -> tuple[str, str, str]:
    """A tone, a headline and the counts. Only a whole record that is all in tolerance reads as ok."""
    counts = Counter(check.outcome for check in checks)
    tally = ", ".join(f"{OUTCOMES[each][1]}: {counts[each]}" for each in Outcome if counts[each]) + "."
    if out := counts[Outcome.OUT]:
        headline = ngettext("%d check is out of tolerance.", "%d checks are out of tolerance.", out) % out
        return "critical", headline, tally
    if counts[Outcome.OK] == len(checks):
        return "ok", _("Every check is within tolerance."), tally
    return "unknown", _("Nothing is out of tolerance, but some checks are open."), tally


def by_section(checks: Sequence[Check]) -> dict[str, list[Check]]:
    grouped = {title: [check for check in checks if check.section == key] for key, title in SECTIONS.items()}
    return {title: rows for title, rows in grouped.items() if rows}


def conditions(record: Record) -> list[tuple[str, str]]:
    """What was entered to choose a tolerance, and is no check itself."""
    names = ("preloaded", "precision", "surface_width", "module")
    return [
        (BY_NAME[name].label, shown) for name in names if (shown := as_shown(usable(record.details), name))
    ]


def commissioning_report(ring: Ring, record: Record | None) -> bytes:
    """Without a record, a checklist with the ring's tolerances to fill in by hand."""
    checks = checks_of(ring, record)
    name = _("Commissioning of %s") % ring.tag
    story = pdf.title(name, f"{ring.ring_type} · {ring.machine} · {ring.machine.site}")
    facts = [(_("Serial number"), ring.serial_number or "–"), (_("Installed"), day(ring.installed_on))]
    if record:
        story.append(pdf.banner(*verdict(checks)))
        facts += [(_("Commissioned"), day(record.date)), (_("Done by"), record.done_by or "–")]
        facts += [(_("Meter"), number(record.meter)), *conditions(record)]
        if record.supersedes_id:
            facts.append((_("Amended"), f"{day(record.entered_at)}: {record.reason}"))
    story += pdf.section(_("Ring"), pdf.facts(facts))
    headings = [_("Check"), _("Found"), _("Required"), _("Result")]
    for title, rows in by_section(checks).items():
        table = pdf.table(headings, [_row(check, blank=record is None) for check in rows], [4, 3, 8, 2.6])
        story += pdf.section(title, table)
    if record:
        story += _after(ring, record)
    story += pdf.section(_("Sign-off"), pdf.write_in(_("Name"), _("Date"), _("Signature")))
    return pdf.render(name, story)


def _row(check: Check, blank: bool) -> list[object]:
    tone, word = OUTCOMES[check.outcome]
    required = "\n".join(filter(None, (check.required, " ".join(check.notes), check.source)))
    if blank:
        return [check.label, "", required, ""]
    return [check.label, check.found or "–", required, pdf.text(word, pdf.STRONG, tone=tone)]


def _after(ring: Ring, record: Record) -> list[Flowable]:
    story = pdf.section(_("Notes"), pdf.text(record.notes)) if record.notes else []
    history = backlash_history(ring)
    if any(each.record != record for each in history):
        unit = usable(record.details).get("unit") or "mm"
        rows = [[day(each.date), length(each.least_mm, unit), length(each.most_mm, unit)] for each in history]
        table = pdf.table([_("Date"), _("Least"), _("Most")], rows, [1, 1, 1], figures={1, 2})
        story += pdf.section(_("Backlash"), table)
    return story


def backlash_chart(history: Sequence[Backlash], tolerance: Tolerance | None, unit: str) -> Figure:
    lines = [(_("Least"), [each.least_mm for each in history], INK)]
    if any(each.most_mm != each.least_mm for each in history):
        lines.append((_("Most"), [each.most_mm for each in history], EDGE))
    dates = [each.date.isoformat() for each in history]
    data: list[Trace] = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": name if len(lines) > 1 else _("Backlash"),
            "x": dates,
            "y": [float(from_mm(mm, unit)) for mm in values],
            "line": {"color": colour},
            "hovertemplate": f"%{{x|%-d %b %Y}}: %{{y:.4~f}} {unit}<extra></extra>",
        }
        for name, values, colour in lines
    ]
    ends = [end for end in (tolerance.minimum, tolerance.maximum) if end is not None] if tolerance else []
    data += [
        {
            "type": "scatter",
            "mode": "lines",
            "name": _("The maker's setting"),
            "showlegend": index == 0,
            "x": [dates[0], dates[-1]],
            "y": [float(from_mm(end, unit))] * 2,
            "line": {"color": CONDITION_COLOURS["ok"], "dash": "dash", "width": 1.5},
            "hoverinfo": "skip",
        }
        for index, end in enumerate(ends)
    ]
    return figure(
        data,
        xaxis={"type": "date"},
        yaxis={"title": {"text": _("Backlash, %s") % unit}, "rangemode": "tozero"},
    )
