"""A ring's status in words, for pages, mails and reports alike. Each takes a status `report`."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.notation import day, hours, length, number, percent
from inspections.rules.entries import Note
from inspections.rules.facts import Mark
from inspections.rules.intervals import Interval

Report = Mapping[str, Any]

DUE_TASK_LABELS = {"clearance": _("Clearance check"), "bolts": _("Bolt check"), "lubrication": _("Greasing")}
MARK_LABELS = {
    Mark.IMO: "IMO",
    Mark.ROTEK: "Rotek",
    Mark.OURS: _("SlewTrack's default"),
    Mark.OWNER: _("Owner's figure"),
}
BY_INTERVAL = ("routine", "new_bolts")
REASONS = {
    "installation": _("Due at installation."),
    "new_bolts": _("First retightening of new bolts."),
    "loose_bolts": _("Replace all bolts, nuts and washers (IMO's rule)."),
    "washed": _("Due after a wash (IMO's rule)."),
    "laid_up": _("Due before a lay-up."),
    "back_in_service": _("Due after a lay-up."),
}
# The flags that cast doubt on a verdict.
DOUBTS = {
    "no_baseline": _("There is no base measurement yet, so wear cannot be worked out."),
    "no_limit": _("SlewTrack has no limit for this ring. Enter the one from the machine's manual."),
    "limit_needs_tilting": _("This limit is for tilting clearance, which has not been measured."),
    "zero_base": _(
        "The limit is a multiple of the base, which is 0. Correct the base, or enter another limit."
    ),
    "late_base": _(
        "The base was taken over 100 h after installation, or at an unknown age, so earlier wear is not "
        "counted. A manager can enter the as-new clearance, or accept the base."
    ),
    "below_base": _(
        "A reading is well below its base, so the base may be wrong. A manager can correct or accept it."
    ),
    "base_jumped": _(
        "A new base reads much higher than the measurement before it. If the points were not moved, that is "
        "wear: correct it to an ordinary measurement. Otherwise a manager can accept it."
    ),
    "verdict_aged": _("The last full measurement is too old to rely on. Measure again."),
}
REMARKS = {
    "past_imo_cap": _(
        "Wear has passed 0.45 mm, which IMO DV 105 E names in section 2.2. Its Table 7 gives the limit, "
        "unless the site chooses to cap limits at 0.45 mm."
    ),
    "accelerating": _("Wear is speeding up."),
    "measure_sooner": _("The limit could be reached before the next scheduled check. Measure sooner."),
    "laid_up": _("The machine is laid up, so routine reminders are paused."),
    "stale_meter": _("The meter has not been read for 30 days or more."),
}
NOTES = {
    "point_without_base": _(
        "The base lacks point %(subject)s, which has no wear yet: this reading is its base."
    ),
    "points_missed": _("Point %(subject)s of the base was not read, so this does not restart the interval."),
    "lighter_load": _("The test load was lighter than the base's, so this does not restart the interval."),
    "load_not_comparable": _(
        "One test load is a force and the other a moment, so this does not restart the interval."
    ),
    "gauge_moved": _(
        "The gauge's distance differs from the base's. The worse of the two conversions counts."
    ),
    "wear_fell": _(
        "This shows over 10 %% of the limit less wear than an earlier measurement. The higher counts."
    ),
    "depression_on_imo": _(
        "IMO's Table 7 is written for tilting; this depression counts against it all the same."
    ),
    "bolts_checked_at_fitting": _(
        "At the same hours as the fitting, so this is not yet the first retightening. "
        "If the ring had run by then, add the meter reading."
    ),
    "retightened_again": _("The bolts took up torque again after their first retightening."),
    "grease_not_listed": _("%(subject)s is neither on the maker's list nor the choice for this ring."),
}


def wear_sentence(report: Report, reader: Any = "mm") -> str:
    """`reader` is a user, or the name of a unit."""
    if report["wear_mm"] is None:
        return gettext("Wear is not known.")
    if report["wear_mm"] == 0 and not report["wear_percent"] and "wear_at_least" in report["flags"]:
        return gettext("No wear has been measured since the late base.") + _limit_sentence(report, reader)
    wear = length(report["wear_mm"], reader)
    words = {
        "wear": gettext("at least %s") % wear if "wear_at_least" in report["flags"] else wear,
        "share": percent(report["wear_percent"]),
        "limit": length(report["limit_mm"], reader),
        "source": report["limit_source"],
    }
    if report["wear_percent"] is None:
        return gettext("Wear is %(wear)s.") % words
    if report["limit_kind"] == "total":
        return (
            gettext("Wear is %(wear)s, %(share)s of the way to %(limit)s of total play (%(source)s).") % words
        )
    return gettext("Wear is %(wear)s, %(share)s of the %(limit)s limit (%(source)s).") % words


def _limit_sentence(report: Report, reader: Any) -> str:
    words = {"limit": length(report["limit_mm"], reader), "source": report["limit_source"]}
    return "" if report["limit_mm"] is None else " " + gettext("The limit is %(limit)s (%(source)s).") % words


def stop_sentences(report: Report, manufacturer: str) -> list[str]:
    """Why the ring must stop, and what to do. Empty if it need not."""
    sentences = []
    if report["condition"] == "at_limit":
        remedy: dict[str, str] = {
            Mark.IMO: gettext("IMO says to replace it."),
            Mark.ROTEK: gettext("Rotek says to consult Rotek."),
        }
        advice = remedy.get(manufacturer, gettext("Replace it, or consult its manufacturer."))
        sentences.append(f"{gettext('The ring has reached its wear limit.')} {advice}")
    if "loose_bolts" in report["flags"]:
        sentences.append(gettext("Bolts were found loose. Replace all bolts, nuts and washers."))
    if "stop_finding" in report["flags"]:
        sentences.append(gettext("A finding marked stop is open."))
    return sentences


def doubt_sentences(report: Report) -> list[str]:
    return [str(DOUBTS[flag]) for flag in report["flags"] if flag in DOUBTS]


def remark_sentences(report: Report) -> list[str]:
    return [str(REMARKS[flag]) for flag in report["flags"] if flag in REMARKS]


def task_label(task: str, due: Report) -> str:
    return gettext("Replace bolts") if due["reason"] == "loose_bolts" else str(DUE_TASK_LABELS[task])


def is_due_now(due: Report) -> bool:
    """Work that an event makes due at once has the state `soon` on the day itself."""
    return due["state"] == "soon" and due["reason"] not in BY_INTERVAL


def deadline_phrase(due: Report) -> str:
    """ "by meter 740, expected 1 Dec 2026", or "by 22 Apr 2027" where the date comes first."""
    date, expected = (day(dt.date.fromisoformat(due[key])) for key in ("date", "expected"))
    words = {"meter": number(due["meter"]), "date": date, "expected": expected}
    if due["meter"] is None or due["reason"] not in BY_INTERVAL:
        return gettext("by %(expected)s") % words
    if due["expected"] == due["date"]:
        return gettext("by %(date)s or meter %(meter)s") % words
    if due["state"] == "overdue":
        return gettext("by meter %(meter)s, about %(expected)s") % words
    return gettext("by meter %(meter)s, expected %(expected)s") % words


def due_sentence(due: Report) -> str:
    """One task of `report["due"]`, without its name."""
    template = gettext("Was due %s.") if due["state"] == "overdue" else gettext("Due %s.")
    when = gettext("Due now.") if is_due_now(due) else template % deadline_phrase(due)
    sentences = [when, str(REASONS.get(due["reason"], ""))]
    if due["last_done"] is None:
        never = [gettext("No record yet.")]
        sentences = never + (sentences[1:] if due["reason"] == "installation" else sentences)
    if due["estimated"]:
        sentences.append(gettext("Estimated from usage: please read the meter."))
    return " ".join(filter(None, sentences))


def verdict(report: Report, reader: Any = "mm") -> str:
    """Wear against the limit, and the next clearance check."""
    due = report["due"]["clearance"]
    if report["wear_mm"] is None:
        return gettext("Wear is not known. Take the base measurement.")
    if report["condition"] == "at_limit":  # what comes next is not a measurement
        return wear_sentence(report, reader)
    overdue = due["state"] == "overdue"
    template = gettext("The next measurement was due %s.") if overdue else gettext("Measure again %s.")
    return f"{wear_sentence(report, reader)} {template % deadline_phrase(due)}"


def interval_phrase(interval: Interval) -> str:
    months = gettext("1 month") if interval.months == 1 else gettext("%d months") % interval.months
    if interval.hours is None:
        return months
    return gettext("%(hours)s or %(months)s") % {"hours": hours(interval.hours), "months": months}


def note_sentence(note: Note) -> str:
    return str(NOTES[note.code]) % {"subject": note.subject}
