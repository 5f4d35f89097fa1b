"""Taking a replacement from planned to ordered to fitted."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from inspections.models import Replacement, Ring
from inspections.notation import day
from inspections.services.access import require
from inspections.services.books import open_book
from inspections.services.changes import log_change, save_and_log
from inspections.services.logbook import refuse
from inspections.services.rings import replace_ring
from inspections.services.status import refresh
from slewtrack.accounts.models import Role, User

State = Replacement.State


@transaction.atomic
def plan_replacement(by: User | None, plan: Replacement) -> Replacement:
    """Store the type, cost and notes of an unsaved `plan`. The type may be an unsaved one."""
    stored, ring_type = _open(by, plan.ring), plan.ring_type
    if ring_type is not None and ring_type.pk is None:
        ring_type.full_clean()
        save_and_log(by, ring_type, None)
    stored.ring_type = None if ring_type == stored.ring.ring_type else ring_type
    stored.cost, stored.notes = plan.cost, plan.notes
    return _save(by, stored)


@transaction.atomic
def order_replacement(by: User | None, order: Replacement) -> Replacement:
    """Store the supplier, number and dates of an unsaved `order`, whether or not it was planned first."""
    stored = _open(by, order.ring)
    today = stored.ring.machine.site.today()
    ordered_on = order.ordered_on or today
    if ordered_on > today:
        dates = {"date": day(ordered_on), "today": day(today)}
        refuse([("ordered_on", _("%(date)s is in the future: today is %(today)s.") % dates)])
    if order.delivery_on and order.delivery_on < ordered_on:
        refuse([("delivery_on", _("This is before the order of %s. Check both dates.") % day(ordered_on))])
    stored.state, stored.ordered_on, stored.delivery_on = State.ORDERED, ordered_on, order.delivery_on
    stored.supplier, stored.order_number = order.supplier, order.order_number
    return _save(by, stored)


@transaction.atomic
def cancel_order(by: User | None, ring: Ring) -> None:
    """The plan stays, and the order-by date counts again."""
    stored = _open(by, ring)
    if stored.state == State.ORDERED:
        stored.state, stored.ordered_on, stored.delivery_on, stored.order_number = (
            State.PLANNED,
            None,
            None,
            "",
        )
        _save(by, stored)


@transaction.atomic
def drop_plan(by: User | None, ring: Ring) -> None:
    stored = _open(by, ring)
    if stored.state == State.ORDERED:
        raise ValidationError(_("This replacement is on order. Cancel the order first."))
    if stored.pk:
        log_change(by, stored, stored.ring.machine.site, {"state": stored.state}, {"state": "dropped"})
        stored.delete()
        refresh([ring.machine_id])


@transaction.atomic
def fit_replacement(by: User | None, old: Ring, new: Ring) -> Ring:
    """Close the old ring and open the unsaved `new` one, which is of the planned type."""
    stored = _open(by, old)
    new.ring_type, stored.state = stored.new_type, State.FITTED
    save_and_log(by, stored, stored.ring.machine.site)
    return replace_ring(by, old, new)


def _open(by: User | None, ring: Ring) -> Replacement:
    """Lock the ring's machine, and give its replacement as now stored, or else a new one."""
    book = open_book(ring.machine_id, lock=True)
    require(by, Role.MANAGER, book.machine.site)
    ring = book.ring(ring.pk)
    if any(other.replaces_id == ring.pk for other in book.rings) or book.machine.retired_on:
        raise ValidationError(_("This ring has been replaced already, or its machine is retired."))
    return getattr(ring, "replacement", None) or Replacement(ring=ring)


def _save(by: User | None, replacement: Replacement) -> Replacement:
    replacement.full_clean()
    save_and_log(by, replacement, replacement.ring.machine.site)
    refresh([replacement.ring.machine_id])
    return replacement
