"""Turning a snapshot's figures into meter readings, and linking its machines to the fleet's."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID
from zoneinfo import ZoneInfo

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from inspections.models import Machine, Record, Site
from inspections.models.feeds import Feed, FeedUnit, Outcome
from inspections.models.logbook import Source
from inspections.rules.entries import Task
from inspections.rules.meter import Conflict, most_hours_between
from inspections.services.access import has_role_everywhere, require, scoped
from inspections.services.books import Book, open_book
from inspections.services.changes import log_change
from inspections.services.dash_first import dispute_message, is_wide
from inspections.services.feed_matching import Figure, Header, match_units
from inspections.services.logbook import record_work, refuse
from slewtrack.accounts.models import Role, User

NEVER = dt.datetime.min.replace(tzinfo=dt.UTC)
TRIAL = UUID(int=0)  # the id under which a figure is tried in the book
NEWS = [*Header._fields, "hours", "read_at", "outcome", "cause"]


class Result(NamedTuple):
    figure: Figure
    outcome: str
    cause: str = ""
    machine: Machine | None = None
    record: Record | None = None


def units_for(user: User | None) -> QuerySet[FeedUnit]:
    """Linked units at the sites that the user manages; unlinked ones of those sites' feeds, or their own."""
    if has_role_everywhere(user, Role.MANAGER):
        return FeedUnit.objects.all()
    sites = scoped(Site.objects.all(), user, Role.MANAGER)
    unlinked = Q(machine=None) & (Q(feed__site__in=sites) | Q(sender=user))
    return FeedUnit.objects.filter(Q(machine__site__in=sites) | unlinked)


def machines_for(user: User | None, feed: Feed | None) -> QuerySet[Machine]:
    """Those that may be given readings."""
    machines = scoped(Machine.objects.filter(retired_on=None), user, Role.MANAGER).select_related("site")
    return machines.filter(site=feed.site_id) if feed and feed.site_id else machines


def require_manager(user: User | None) -> None:
    if not (
        has_role_everywhere(user, Role.MANAGER) or scoped(Site.objects.all(), user, Role.MANAGER).exists()
    ):
        raise PermissionDenied(_("Meter feeds take the role of Manager."))


def take_figures(source: Feed | User, figures: Iterable[Figure]) -> list[Result]:
    """Log a pulled or uploaded snapshot, oldest figure first. Each machine stands or falls by itself."""
    feed, by = (source, None) if isinstance(source, Feed) else (None, source)
    require_manager(by)
    ordered = sorted(dict.fromkeys(figures), key=lambda figure: figure.read_at or NEVER)
    machines = machines_for(by, feed).in_bulk()
    units = _register(feed, by, ordered, machines.values())
    results = []
    for figure in ordered:
        if key := figure.header.key:
            results.append(_take(by, units[key], figure, machines))
        else:
            results.append(Result(figure, Outcome.UNMATCHED, _("It has no PIN, serial number or name.")))
    return results


@transaction.atomic
def link_unit(by: User, unit: FeedUnit, machine: Machine | None, offset: Decimal = Decimal(0)) -> Result:
    """Link a unit and log its newest figure; with no machine, ignore it from now on."""
    require_manager(by)
    if not units_for(by).filter(pk=unit.pk).exists():
        raise PermissionDenied(_("This entry belongs to a site that you do not manage."))
    if machine:
        require(by, Role.MANAGER, machine.site)
        if not machines_for(by, unit.feed).filter(pk=machine.pk).exists():
            refuse([("machine", _("This machine is retired, or is not at the feed's site."))])
        rivals = machine.feed_units.filter(feed=unit.feed, sender=unit.sender).exclude(pk=unit.pk)
        if rival := rivals.first():
            refuse([("machine", _("%s is linked to this machine already. Ignore that entry first.") % rival)])
    offset = offset if machine else Decimal(0)
    for each in {unit.machine, machine}:
        if each:
            before = _link_of(unit, unit.offset_hours) if each == unit.machine else _link_of(None)
            log_change(
                by, each, each.site, before, _link_of(unit, offset) if each == machine else _link_of(None)
            )
    same = Q(pk=unit.pk) | Q(key=unit.key, machine=machine) if machine else Q(pk=unit.pk)
    if machine:
        open_book(machine.pk, lock=True)  # the machine before its units, as every writer locks them
    FeedUnit.objects.filter(same).update(
        machine=machine, ignored=machine is None, offset_hours=offset, disputed_hours=None, disputed_on=None
    )
    unit.refresh_from_db()
    header = Header(*(getattr(unit, name) for name in Header._fields))
    return _take(by, unit, Figure(header, unit.hours, unit.read_at), {machine.pk: machine} if machine else {})


def _link_of(unit: FeedUnit | None, offset: Decimal = Decimal(0)) -> dict[str, object]:
    return {"feed_link": str(unit or ""), "feed_offset_hours": f"{offset:.1f}"}


@transaction.atomic
def _register(
    feed: Feed | None, sender: User | None, figures: list[Figure], machines: Iterable[Machine]
) -> dict[str, FeedUnit]:
    headers = {figure.header.key: figure.header for figure in figures}
    headers.pop("", None)
    FeedUnit.objects.bulk_create(
        (FeedUnit(feed=feed, sender=sender, key=key, **header._asdict()) for key, header in headers.items()),
        ignore_conflicts=True,
    )
    units = {u.key: u for u in FeedUnit.objects.filter(feed=feed, sender=sender) if u.key in headers}
    for key, unit in units.items():
        vars(unit).update(headers[key]._asdict())
    unlinked = [unit for unit in units.values() if unit.machine_id is None]
    match_units(unlinked, machines)
    for unit in unlinked:
        if unit.machine_id:  # unless a manager has decided meanwhile
            undecided = FeedUnit.objects.filter(pk=unit.pk, machine=None, ignored=False)
            undecided.update(machine=unit.machine_id, offset_hours=unit.offset_hours)
    return units


@transaction.atomic
def _take(by: User | None, unit: FeedUnit, figure: Figure, machines: dict[int, Machine]) -> Result:
    if unit.ignored:
        result = Result(figure, Outcome.IGNORED)
    elif unit.machine_id is None:
        result = Result(figure, Outcome.UNMATCHED, unit.cause)
    elif (machine := machines.get(unit.machine_id)) is None:
        result = Result(figure, Outcome.REFUSED, _("Its machine is retired, or has moved to another site."))
    elif figure.hours is None or figure.read_at is None:
        result = Result(figure, Outcome.REFUSED if figure.flaw else Outcome.NO_HOURS, figure.flaw, machine)
    else:
        day = figure.read_at.astimezone(ZoneInfo(machine.site.time_zone)).date()
        outcome, cause, record = _log(by, unit, machine, figure.hours, day)
        result = Result(figure, outcome, cause, machine, record)

    # An old file says nothing about today, but a time that was in the future must not hide what follows.
    if not (figure.read_at and unit.read_at and figure.read_at < unit.read_at <= dt.datetime.now(dt.UTC)):
        if figure.hours is not None:
            unit.hours, unit.read_at = figure.hours, figure.read_at
        unit.outcome, unit.cause = result.outcome, result.cause
        FeedUnit.objects.filter(pk=unit.pk).update(**{name: getattr(unit, name) for name in NEWS})
    return result


def _log(
    by: User | None, unit: FeedUnit, machine: Machine, hours: Decimal, day: dt.date
) -> tuple[str, str, Record | None]:
    fed = Record.objects.filter(machine=machine, source=Source.TELEMATICS, task=Task.METER)
    # One that a person voided counts too, or the next pull would bring it back.
    that_day = fed.filter(date=day).exclude(superseded_by__source=Source.TELEMATICS)
    if unit.disputed_on is None and that_day.exists():
        return Outcome.ALREADY_LOGGED, "", None
    book = open_book(machine.pk, lock=True)
    link = FeedUnit.objects.filter(pk=unit.pk, machine=machine)
    now = link.first()
    if now is None:
        return Outcome.REFUSED, _("Its link was changed while this figure came in."), None
    if now.disputed_on and now.disputed_hours is not None:
        gain = hours - now.disputed_hours if day >= now.disputed_on else now.disputed_hours - hours
        follows_on = -1 < gain <= most_hours_between(*sorted((now.disputed_on, day)))
        if follows_on and (
            conflict := _conflict(book, now.disputed_hours + now.offset_hours, now.disputed_on)
        ):
            return Outcome.REFUSED, dispute_message(conflict, TRIAL), None
    if that_day.exists():
        return Outcome.ALREADY_LOGGED, "", None
    meter = hours + now.offset_hours
    if day <= machine.site.today() and (conflict := _conflict(book, meter, day)):
        if abs(conflict.later.meter - conflict.earlier.meter) < 1:  # a dial in whole hours
            return Outcome.ALREADY_LOGGED, "", None
        if is_wide(conflict) and not fed.valid().filter(date__gt=day).exists():
            link.update(disputed_hours=hours, disputed_on=day)
            unit.disputed_on = day
        return Outcome.REFUSED, dispute_message(conflict, TRIAL), None
    # No time of day: a day's readings then go by value, and one from the dash fits on either side of this.
    record = Record(machine=machine, task=Task.METER, date=day, meter=meter, source=Source.TELEMATICS)
    record.notes = str(unit.feed or "")
    if now.offset_hours:
        offset = _("Reported as %(hours)s h; offset %(offset)s h.") % {
            "hours": hours,
            "offset": now.offset_hours,
        }
        record.notes = ". ".join(filter(None, [record.notes, offset]))
    try:
        record_work(by, record)
    except ValidationError as error:
        return Outcome.REFUSED, " ".join(error.messages), None
    link.filter(disputed_on__lte=day).update(disputed_hours=None, disputed_on=None)
    return Outcome.LOGGED, "", record


def _conflict(book: Book, meter: Decimal, day: dt.date) -> Conflict | None:
    trial = Record(id=TRIAL, task=Task.METER, date=day, meter=meter)
    book.add(trial)
    found = next((c for c in book.conflicts() if trial.pk in (c.earlier.entry_id, c.later.entry_id)), None)
    book.strike(trial.pk)
    return found
