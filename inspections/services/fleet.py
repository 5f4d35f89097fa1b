"""Sites, machines and ring types: adding and changing them, moving and retiring a machine."""

import datetime as dt

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Model, Value
from django.db.models.functions import Lower
from django.utils.translation import gettext as _

from catalog.designations import IMO, UnknownModel, decode, known_maker
from inspections.models import Machine, Membership, Ring, RingType, Site
from inspections.services.access import (
    forget_roles,
    has_role_everywhere,
    highest_role,
    may,
    may_change_type,
    require,
)
from inspections.services.alerts import announce_anew
from inspections.services.books import open_book
from inspections.services.changes import log_change, save_and_log, values_of
from inspections.services.checks import conflict_message
from inspections.services.edits import Edit, catch_up
from inspections.services.logbook import refuse
from inspections.services.rings import take_out
from inspections.services.status import refresh, write_status
from slewtrack.accounts.models import Role, User


@transaction.atomic
def save_site(by: User | None, site: Site, edit: Edit | None = None) -> Site:
    """Any manager may add a site, and then manages it."""
    stored = Site.objects.select_for_update(no_key=True).filter(pk=site.pk).first()
    if stored:
        require(by, Role.MANAGER, stored)
    elif by is not None and highest_role(by) not in (Role.MANAGER, Role.ADMIN):
        raise PermissionDenied(_("Only a manager can add a site."))
    catch_up(site, stored, edit)
    site.full_clean()
    _refuse_namesake(site, _("Another site has this name."), name__iexact=site.name)
    site.save()
    log_change(by, site, site, values_of(stored) if stored else None, values_of(site))
    if stored is None and by is not None and not has_role_everywhere(by, Role.MANAGER):
        forget_roles(by)
        Membership.objects.create(user=by, site=site, role=Role.MANAGER)
    if site.escalation_contact and not may(site.escalation_contact, Role.VIEWER, site):
        refuse([("escalation_contact", _("This person has no role at the site, so cannot see its alerts."))])
    if stored and (stored.cap_imo_limits, stored.time_zone) != (site.cap_imo_limits, site.time_zone):
        refresh(site.machines.values_list("pk", flat=True), correcting=True)
    return site


@transaction.atomic
def save_machine(by: User | None, machine: Machine, edit: Edit | None = None) -> Machine:
    """Add or change a machine. Giving it another site moves it there, with its rings and their history."""
    book = open_book(machine.pk, lock=True) if machine.pk else None
    stored = book.machine if book else None
    if stored:
        require(by, Role.MANAGER, stored.site)
    catch_up(machine, stored, edit)
    machine.full_clean()
    require(by, Role.MANAGER, machine.site)
    taken = _("Another machine at this site has this name.")
    _refuse_namesake(machine, taken, site=machine.site, name__iexact=machine.name)
    machine.retired_on = stored.retired_on if stored else None  # `retire_machine` alone changes that
    if machine.technician and not may(machine.technician, Role.TECHNICIAN, machine.site):
        if stored is None or stored.technician_id != machine.technician_id:
            refuse([("technician", _("This person is no technician at %s.") % machine.site)])
        machine.technician = None  # they stay behind, so the new site's technicians get its reminders
    save_and_log(by, machine, machine.site)
    if stored is None:
        return machine
    if stored.site_id != machine.site_id:  # the site that it left keeps a trace of where it went
        log_change(by, machine, stored.site, {"site": stored.site.name}, {"site": machine.site.name})
        announce_anew(machine)
    book = open_book(machine.pk)
    if machine.has_meter and not stored.has_meter:
        refuse(("has_meter", conflict_message(conflict)) for conflict in book.conflicts())
    write_status([book])
    return machine


@transaction.atomic
def retire_machine(by: User | None, machine: Machine, on: dt.date) -> Machine:
    """Take its rings out of service. Their history stays."""
    book = open_book(machine.pk, lock=True)
    machine = book.machine
    require(by, Role.MANAGER, machine.site)
    if machine.retired_on:
        raise ValidationError(_("This machine is retired already."))
    if on > machine.site.today():
        refuse([("retired_on", _("This date is in the future."))])
    for ring in book.rings:
        if ring.in_service:
            take_out(by, book, ring, on, "retired_on")
    machine.retired_on = on
    save_and_log(by, machine, machine.site)
    write_status([book])
    return machine


@transaction.atomic
def reinstate_machine(by: User | None, machine: Machine) -> Machine:
    """Undo a retirement, with the rings that it took out of service."""
    book = open_book(machine.pk, lock=True)
    machine = book.machine
    require(by, Role.MANAGER, machine.site)
    replaced = {ring.replaces_id for ring in book.rings}
    for ring in book.rings:
        if machine.retired_on and ring.removed_on == machine.retired_on and ring.pk not in replaced:
            ring.removed_on = None
            save_and_log(by, ring, machine.site)
    machine.retired_on = None
    save_and_log(by, machine, machine.site)
    write_status([book])
    return machine


def standard_name(manufacturer: str, model: str) -> tuple[str, str]:
    """A nameplate in its maker's own spelling. With no manufacturer, the number must say whose it is."""
    manufacturer, model = " ".join(manufacturer.split()), " ".join(model.split())
    if manufacturer and not known_maker(manufacturer):
        return manufacturer, model
    try:
        designation = decode(model, manufacturer or None)
    except UnknownModel as error:
        hint = "" if manufacturer else " " + _("For another maker's ring, name the manufacturer.")
        raise ValidationError({"model": f"{error}{hint}"}) from None
    return designation.manufacturer, designation.model


def find_ring_type(manufacturer: str, model: str) -> RingType:
    """The stored type of this nameplate, or else a new one, unsaved. `register_ring` takes either."""
    manufacturer, model = standard_name(manufacturer, model)
    named = RingType.objects.alias(maker=Lower("manufacturer"), number=Lower("model"))
    stored = named.filter(maker=Lower(Value(manufacturer)), number=Lower(Value(model))).first()
    # SQLite's LOWER folds ASCII only. Where it has let two spellings in, each still finds its own type.
    stored = stored or named.filter(manufacturer__iexact=manufacturer, model__iexact=model).first()
    return stored or RingType(manufacturer=manufacturer, model=model)


@transaction.atomic
def save_ring_type(by: User | None, ring_type: RingType, edit: Edit | None = None) -> RingType:
    # Machines before their type, as when a ring is saved, so that the two cannot deadlock.
    fitted = Ring.objects.filter(ring_type=ring_type.pk or 0).values("machine")
    list(
        Machine.objects.filter(pk__in=fitted).order_by("pk").select_for_update(no_key=True).values_list("pk")
    )
    stored = RingType.objects.select_for_update().filter(pk=ring_type.pk).first()
    if not may_change_type(by, stored or RingType(pk=0)):
        raise PermissionDenied(
            _("This takes a manager of every site with this type. Set the figures on your ring.")
        )
    catch_up(ring_type, stored, edit)
    ring_type.manufacturer, ring_type.model = standard_name(ring_type.manufacturer, ring_type.model)
    if ring_type.manufacturer == IMO and ring_type.element_mm is not None:
        refuse([("element_mm", _("An IMO number states this diameter. To use another limit, enter that."))])
    ring_type.full_clean()
    nameplate = {"manufacturer__iexact": ring_type.manufacturer, "model__iexact": ring_type.model}
    _refuse_namesake(ring_type, _("This ring type exists already."), **nameplate)
    save_and_log(by, ring_type, None)
    if stored:
        refresh(ring_type.rings.values_list("machine", flat=True), correcting=True)
    return ring_type


def _refuse_namesake(subject: Model, message: str, **name: object) -> None:
    """SQLite's constraints take "Öst" and "öst" for two names. A row with such a twin may keep its name."""
    holders = type(subject)._default_manager.filter(**name).values_list("pk", flat=True)
    if holders and subject.pk not in holders:
        refuse([(NON_FIELD_ERRORS, message)])
