"""The fleet on one page: what must stop, what is overdue and what to order."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice

from django.db.models import Count, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from reportlab.platypus import Flowable

from inspections.models import RingStatus, Site
from inspections.models.status import CONDITIONS, STATES
from inspections.notation import day, number, percent
from inspections.reports import pdf
from inspections.reports import replacements as outlook
from inspections.services.access import scoped
from slewtrack.accounts.models import User

# With one line to a row, these fill the page and no more.
MOST_SITES, MOST_RINGS, MOST_QUARTERS = 6, 12, 5


def fleet_summary(reader: User, site: Site | None = None) -> bytes:
    today = timezone.localdate()
    statuses = scoped(RingStatus.objects.filter(in_service=True), reader)
    statuses = statuses.filter(site=site) if site else statuses
    counts = _counts(statuses)
    total = sum(counts.values(), Counter[str]())
    budget = outlook.budget(outlook.due_for_replacement(statuses, today + outlook.YEAR), today)
    place = pdf.shortened(site, pdf.WIDTH / 2) if site else _("All your sites")
    stop = ngettext("%s ring must stop", "%s rings must stop", total["stop"]) % number(total["stop"])
    figures = {
        "rings": total["rings"],
        "overdue": total["overdue"],
        "unknown": total["unknown"],
        "late": budget.late,
    }
    lead = _(
        "Rings in service: %(rings)s. With work overdue: %(overdue)s. Of unknown condition: %(unknown)s. "
        "Past the order-by date with no order: %(late)s."
    )
    story = [
        *pdf.title(_("Slewing ring fleet summary"), f"{place} · {day(today)}"),
        pdf.banner(
            "at_limit" if total["stop"] else "unknown",
            stop if total["stop"] else _("No ring is known to need stopping"),
            lead % {name: number(value) for name, value in figures.items()},
        ),
        *_sites(counts, total),
        *_urgent(statuses, total["rings"]),
        *_orders(budget),
    ]
    return pdf.render(_("Fleet summary"), story, _("Fleet summary · printed by %s") % reader)


def _counts(statuses: QuerySet[RingStatus]) -> dict[int, Counter[str]]:
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    groups = statuses.values_list("site", "condition", "must_stop", "due_state", "laid_up").annotate(
        rings=Count("*")
    )
    for site, condition, stop, state, laid_up, rings in groups:
        overdue = state == "overdue" and not laid_up
        counts[site].update(
            {"rings": rings, condition: rings, "stop": rings * stop, "overdue": rings * overdue}
        )
    return counts


def _sites(counts: dict[int, Counter[str]], total: Counter[str]) -> list[Flowable]:
    columns = {"rings": _("Rings"), **CONDITIONS, "stop": _("Must stop"), "overdue": _("Overdue")}
    ranked = sorted(counts, key=lambda pk: (-counts[pk]["stop"], -counts[pk]["overdue"], pk))
    names = Site.objects.in_bulk(ranked[:MOST_SITES])
    lines = [(str(names[pk]), counts[pk]) for pk in ranked[:MOST_SITES]]
    if rest := ranked[MOST_SITES:]:
        lines.append((_("Other sites (%d)") % len(rest), sum((counts[pk] for pk in rest), Counter[str]())))
    if len(lines) != 1:
        lines.append((_("Total"), total))
    rows = [[name, *(number(tally[column]) for column in columns)] for name, tally in lines]
    return pdf.section(
        _("Condition"), _table([_("Site"), *columns.values()], rows, [2.2, *[1] * 8], range(1, 9))
    )


def _urgent(statuses: QuerySet[RingStatus], rings: int) -> list[Flowable]:
    rows = []
    stops = {
        "at_limit": _("Stop: at limit"),
        "loose_bolts": _("Stop: bolts"),
        "stop_finding": _("Stop: finding"),
    }
    for status in outlook.first_of(statuses.order_by("-urgency", "ring_id"), MOST_RINGS):
        tone = "at_limit" if status.must_stop else status.condition
        reasons = [name for flag, name in stops.items() if flag in (*status.flags, status.condition)]
        verdict = pdf.text(reasons[0] if reasons else CONDITIONS[status.condition], pdf.STRONG, tone)
        at_least = "≥ " if "wear_at_least" in status.flags and status.wear_percent is not None else ""
        work = _("Laid up") if status.laid_up else STATES[status.due_state]
        rows.append(
            [
                *(status.ring.tag, f"{status.ring.machine}, {status.site}", verdict),
                *(
                    at_least + percent(status.wear_percent),
                    work,
                    _("Ordered") if status.ordered else day(status.order_by),
                ),
            ]
        )
    headings = [_("Ring"), _("Machine"), _("Condition"), _("Of limit"), _("Work"), _("Order by")]
    heading = _("Most urgent: %(shown)d of %(all)s") % {"shown": len(rows), "all": number(rings)}
    return (
        pdf.section(heading, _table(headings, rows, [1.4, 3.5, 1.5, 1.1, 1.2, 1.4], [3, 5])) if rows else []
    )


def _orders(budget: outlook.Budget) -> list[Flowable]:
    heading = _("Replacements planned, or to order within a year")
    if not budget.total.rings:
        return pdf.section(heading, pdf.text(_("None is forecast or planned."), pdf.LABEL), room=0)
    lines = list(islice(budget.quarters.items(), MOST_QUARTERS))
    more = len(budget.quarters) > MOST_QUARTERS
    lines.append((_("Total, with later ones") if more else _("Total"), budget.total))
    rows = [[name, *map(number, (t.to_order, t.ordered, t.unpriced)), t.cost_text] for name, t in lines]
    headings = [_("Quarter of the order"), _("To order"), _("Ordered"), _("Unpriced"), _("Cost")]
    return pdf.section(heading, _table(headings, rows, [2, 1, 1, 1, 1.6], range(1, 5)), room=0)


def _table(
    headings: Sequence[object], rows: list[list], widths: list[float], figures: Sequence[int]
) -> Flowable:
    room = [pdf.WIDTH * width / sum(widths) - 12 for width in widths]
    cut = [
        [
            cell if isinstance(cell, Flowable) or column in figures else pdf.shortened(cell, room[column])
            for column, cell in enumerate(row)
        ]
        for row in rows
    ]
    return pdf.table(headings, cut, widths, figures=figures)
