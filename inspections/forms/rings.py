"""Registering, changing, replacing and removing a ring."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from inspections.forms.base import EditForm, Section, ServiceForm
from inspections.forms.fields import DayField, field_for
from inspections.forms.figures import LIMIT, FiguresForm
from inspections.models import Machine, Ring, RingType, Site
from inspections.models.figures import LIMIT_FIELDS
from inspections.services.access import scoped
from inspections.services.fleet import find_ring_type, save_machine, save_site
from inspections.services.rings import change_ring, register_ring, remove_ring, replace_ring
from slewtrack.accounts.models import Role, User

NAMEPLATE = Section(_("Nameplate"), ["model manufacturer"])
DETAILS = [
    "tag",
    "position",
    "serial_number",
    "environment",
    "installed_on",
    "meter_at_installation",
    "notes",
]


class NameplateForm(ServiceForm, forms.ModelForm):
    unique_field = "tag"
    model = forms.CharField(
        label=_("Model number"),
        max_length=100,
        help_text=_("Such as 12-25 1255/1-03250 or A10-35N1L."),
        widget=forms.TextInput({"autocomplete": "off", "data-suggest": reverse_lazy("catalog-suggest")}),
    )
    manufacturer = forms.CharField(
        label=_("Manufacturer"),
        max_length=100,
        required=False,
        help_text=_("Only if it is not IMO or Rotek."),
    )

    def clean(self) -> None:
        super().clean()
        if {"model", "manufacturer"} <= self.cleaned_data.keys():
            self.ring_type = find_ring_type(self.cleaned_data["manufacturer"], self.cleaned_data["model"])

    def start_from(self, ring_type: RingType) -> None:
        self.initial.update({"model": ring_type.model, "manufacturer": ring_type.manufacturer})


class RegisterForm(NameplateForm, FiguresForm):
    """Adds the ring's site and machine too, where they are new, so that a newcomer needs one page."""

    layout = [
        NAMEPLATE,
        Section(_("Where it is"), ["site new_site", "machine_name environment", "no_meter"]),
        Section(_("Installation"), ["installed_on meter_at_installation", "tag position"]),
        LIMIT._replace(title=_("A limit from the machine’s manual"), folded=True),
        Section(
            _("Bolts, serial number and notes"),
            ["bolt_size bolt_grade", "serial_number", "notes"],
            folded=True,
        ),
    ]
    site = forms.ModelChoiceField(Site.objects.none(), label=_("Site"), required=False)
    new_site = forms.CharField(label=_("Or a new site"), max_length=100, required=False)
    machine_name = forms.CharField(
        label=_("Machine"),
        max_length=100,
        help_text=_("A new name adds the machine."),
    )
    no_meter = forms.BooleanField(label=_("The new machine has no hour meter"), required=False)

    class Meta:
        model = Ring
        fields = [*DETAILS, *LIMIT_FIELDS, "bolt_size", "bolt_grade"]
        formfield_callback = field_for

    def __init__(self, data: Any, user: User, **options: Any) -> None:
        super().__init__(data, user, **options)
        sites = scoped(Site.objects.all(), user, Role.MANAGER)
        self.fields["site"].queryset = sites  # type: ignore[attr-defined]
        if len(first_two := sites[:2]) == 1:
            self.initial.setdefault("site", first_two[0].pk)
        elif not first_two:
            del self.fields["site"]
            self.fields["new_site"].label = _("Site")
            self.fields["new_site"].help_text = _("A yard, port, quarry or wind farm.")

    def clean(self) -> None:
        if not self.cleaned_data.get("site") and self.cleaned_data.get("new_site") == "":
            self.add_error("new_site", _("Choose the site, or name a new one."))
        super().clean()

    @transaction.atomic
    def store(self) -> Ring:
        ring, site, name = self.instance, self._site(), self.cleaned_data["machine_name"]
        machine = Machine(site=site, name=name, has_meter=not self.cleaned_data["no_meter"])
        ring.machine = site.machines.filter(name__iexact=name).first() or save_machine(self.user, machine)
        if other := ring.machine.rings.filter(removed_on=None, position__iexact=ring.position).first():
            taken = _("%(machine)s has %(ring)s already. Name this ring’s position, or replace that one.")
            raise ValidationError({"position": taken % {"machine": ring.machine, "ring": other}})
        ring.ring_type = self.ring_type
        return register_ring(self.user, ring)

    def _site(self) -> Site:
        if not (name := self.cleaned_data["new_site"]):
            return self.cleaned_data["site"]
        known = scoped(Site.objects.filter(name__iexact=name), self.user, Role.MANAGER).first()
        try:
            return known or save_site(self.user, Site(name=name, time_zone=self.user.time_zone))
        except ValidationError as error:
            raise ValidationError({"new_site": error.messages}) from None


class RingForm(NameplateForm, EditForm):
    also_sets = ["ring_type"]
    layout = [
        NAMEPLATE._replace(
            help=_("Change this only to mend a mistake. To fit another ring, replace this one.")
        ),
        Section(
            _("Details"),
            ["tag position", "serial_number environment", "installed_on meter_at_installation", "notes"],
        ),
    ]

    class Meta:
        model = Ring
        fields = DETAILS
        formfield_callback = field_for

    def store(self) -> Ring:
        self.instance.ring_type = self.ring_type
        return change_ring(self.user, self.instance, self.edit)


class ReplaceForm(NameplateForm):
    layout = [
        NAMEPLATE._replace(title=_("The new ring’s nameplate")),
        Section(_("Fitting"), ["installed_on meter_at_installation", "tag serial_number", "notes"]),
    ]
    installed_on = DayField(label=_("Fitted on"))

    class Meta:
        model = Ring
        fields = ["installed_on", "meter_at_installation", "tag", "serial_number", "notes"]
        formfield_callback = field_for

    def __init__(self, data: Any, user: User, old: Ring) -> None:
        super().__init__(data, user, initial={"installed_on": old.machine.site.today()})
        self.old = old
        self.start_from(old.ring_type)
        if not old.machine.has_meter:
            del self.fields["meter_at_installation"]

    def store(self) -> Ring:
        self.instance.ring_type = self.ring_type
        return replace_ring(self.user, self.old, self.instance)


class RemoveForm(ServiceForm, forms.Form):
    removed_on = DayField(label=_("Taken out of service on"))

    def __init__(self, data: Any, user: User, ring: Ring) -> None:
        super().__init__(data, user, initial={"removed_on": ring.machine.site.today()})
        self.ring = ring

    def store(self) -> Ring:
        return remove_ring(self.user, self.ring, self.cleaned_data["removed_on"])
