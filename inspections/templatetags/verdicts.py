"""The sentences of `inspections.wording`, for templates."""

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext

from inspections import wording
from inspections.models.alerts import MUST_STOP
from inspections.notation import DUE_STATES, day
from inspections.reports.forecast import forecast_sentences
from inspections.reports.ring_facts import limit_phrase
from inspections.templatetags.display import due_badge

register = template.Library()

register.filter("verdict", wording.verdict)
register.filter("wear_sentence", wording.wear_sentence)
register.filter("stop_sentences", wording.stop_sentences)
register.filter("doubt_sentences", wording.doubt_sentences)
register.filter("remark_sentences", wording.remark_sentences)
register.filter("forecast_sentences", forecast_sentences)
register.filter("limit_phrase", limit_phrase)
register.filter("due_sentence", wording.due_sentence)
register.filter("interval_phrase", wording.interval_phrase)
register.filter("note_sentence", wording.note_sentence)
register.filter("task_label", lambda task: wording.DUE_TASK_LABELS[task])
register.filter("job_label", lambda due: wording.task_label(due["task"], due))
register.filter("mark_label", lambda mark: wording.MARK_LABELS[mark])


@register.filter
def at_least(report: wording.Report) -> bool:
    return "wear_at_least" in report["flags"]


@register.filter
def stop_in_brief(report: wording.Report) -> str:
    raised = [report["condition"], *report["flags"]]
    return " · ".join(str(kind.label) for kind in MUST_STOP if kind in raised)


@register.filter
def due_when(due: wording.Report) -> str:
    if due["last_done"] is None and due["reason"] == "installation":
        return gettext("no record yet")
    return gettext("about %s") % day(due["expected"]) if due["estimated"] else day(due["expected"])


@register.filter
def due_in_brief(due: wording.Report) -> str:
    """A task's state and date, for a cell of a list."""
    state = due["state"]
    if state == "ok":
        return due_when(due)
    if wording.is_due_now(due):
        return format_html('<span class="toned soon">{}</span>', gettext("Due now"))
    return format_html('<span class="toned {}">{}</span> · {}', state, DUE_STATES[state], due_when(due))


@register.simple_tag
def job_badge(due: wording.Report) -> str:
    if wording.is_due_now(due):
        return format_html('<span class="badge soon">{}</span>', gettext("Due now"))
    return due_badge(due["state"])
