"""What the inspection report and the measuring sheet both say of a ring and its records."""

import datetime as dt
from typing import Any

from django.utils.translation import gettext as _

from inspections.models import Record, Ring
from inspections.notation import MISSING, day, hours, length, number
from inspections.rules.assessment import Assessment
from inspections.rules.facts import Limit, LimitKind
from inspections.services.facts import torque_of

Pairs = list[tuple[object, object]]


def limit_phrase(limit: Limit | None, reader: Any) -> str:
    if limit is None:
        return _("None published or entered")
    if limit.kind == LimitKind.MULTIPLE:
        return _("%s × the first base") % number(limit.value, 3)
    template = _("%s of total play") if limit.kind == LimitKind.TOTAL else _("%s over the base")
    return template % length(limit.value, reader)


def torque_phrase(ring: Ring) -> str:
    """Empty if no torque is known."""
    torque = torque_of(ring)
    if torque.own is not None:
        figure = _("%s, from the machine's manual") % f"{number(torque.own)} {torque.own_unit}"
    elif torque.reference and torque.reference.printed:
        words = {"torque": torque.reference.printed, "source": torque.reference.source}
        figure = (
            _("%(torque)s (%(source)s), a reference for lightly oiled threads and no external load") % words
        )
    else:
        return ""
    return f"{torque.bolt}: {figure}" if torque.bolt else figure


def load_of(record: Record) -> str:
    return "" if record.test_load is None else f"{number(record.test_load, 3)} {record.test_load_unit}"


def reading_of(record: Record | None, point: str) -> str:
    """As it was typed."""
    value = (record.points or {}).get(point) if record else None
    return f"{value} {record.unit}" if record and value is not None else MISSING


def hours_phrase(assessment: Assessment) -> str:
    """The ring's hours, which fall short of its age if the meter was first read after it was installed."""
    counted, since = assessment.hours, _counted_since(assessment)
    if counted.last is None or since is None:
        return hours(counted.metered)
    words = {"hours": hours(counted.metered), "date": day(since)}
    return _("%(hours)s since the first meter reading, on %(date)s") % words


def hours_title(assessment: Assessment) -> str:
    """For a chart's axis."""
    since = _counted_since(assessment)
    return _("Hours since %s") % day(since) if since else _("Ring hours")


def _counted_since(assessment: Assessment) -> dt.date | None:
    """None where the hours are the ring's whole age."""
    counted, ring = assessment.hours, assessment.ring
    if ring.installed_on and counted.known_on(ring.installed_on):
        return None
    return counted.machine.readings[0].date if counted.last else ring.start
