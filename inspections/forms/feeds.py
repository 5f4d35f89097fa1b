"""Setting up a feed, uploading a snapshot, and linking a feed's machine."""

from decimal import Decimal
from typing import Any, cast

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from inspections.exchange.telematics.snapshot import MAX_BYTES, MAX_MEGABYTES, BadSnapshot, read_snapshot
from inspections.forms.base import Section, ServiceForm
from inspections.forms.fields import NumberField
from inspections.models import Machine
from inspections.models.feeds import Feed, FeedUnit
from inspections.services.feed_matching import Figure
from inspections.services.feed_readings import Result, link_unit, machines_for
from inspections.services.feeds import SETTINGS, save_feed
from slewtrack.accounts.models import User


class FeedForm(ServiceForm, forms.ModelForm):
    secret = forms.CharField(
        label=_("Client secret or password"),
        required=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("Stored encrypted, and never shown again."),
    )
    layout = [
        Section("", ["name site", "url"]),
        Section(_("Signing in"), ["sign_in", "client_id secret", "token_url", "scope"]),
        Section(_("Schedule"), ["every_hours", "enabled"]),
    ]

    class Meta:
        model = Feed
        fields = SETTINGS
        labels = {"sign_in": _("Method")}
        widgets = {"url": forms.URLInput, "token_url": forms.URLInput}
        help_texts = {
            "site": _("Whose machines the feed may be linked to."),
            "url": _("From the vendor's ISO 15143-3 (AEMP 2.0) documentation, with or without /Fleet/1."),
            "token_url": _("OAuth2 only."),
            "scope": _("OAuth2 only, and only if the vendor names one."),
            "every_hours": _("Only a machine's first figure of each day is logged."),
        }

    def __init__(self, data: Any, user: User, **options: Any) -> None:
        super().__init__(data, user, **options)
        cast(forms.ModelChoiceField, self.fields["site"]).empty_label = _("All sites")
        if self.instance.pk:
            self.fields["secret"].help_text = _("Leave empty to keep it, unless you change an address.")

    def store(self) -> Feed:
        return save_feed(self.user, self.instance, self.cleaned_data["secret"])


class SnapshotForm(forms.Form):
    file = forms.FileField(
        label=_("Fleet snapshot"), help_text=_("ISO 15143-3 in XML or JSON, up to %d MB.") % MAX_MEGABYTES
    )

    def clean_file(self) -> list[Figure]:
        try:
            return read_snapshot(self.cleaned_data["file"].read(MAX_BYTES + 1)).figures
        except BadSnapshot as error:
            raise ValidationError(str(error)) from None


class MachineField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Machine) -> str:
        return " · ".join(filter(None, [obj.name, obj.site.name, obj.serial_number]))


class LinkForm(ServiceForm, forms.Form):
    machine = MachineField(
        None,
        label=_("Machine"),
        required=False,
        empty_label=_("None: ignore this entry"),
        help_text=_("Readings that are logged already stay where they are. Void any that are wrong."),
    )
    offset = NumberField(
        label=_("Offset, hours"),
        required=False,
        max_digits=8,
        decimal_places=1,
        widget=forms.TextInput({"autocomplete": "off"}),  # a number keypad may have no minus
        help_text=_("The dash meter less the feed, read at the same time. Negative if the dash shows less."),
    )

    def __init__(self, data: Any, user: User, unit: FeedUnit) -> None:
        super().__init__(data, user, initial={"machine": unit.machine_id, "offset": unit.offset_hours})
        self.unit = unit
        cast(MachineField, self.fields["machine"]).queryset = machines_for(user, unit.feed)

    def store(self) -> Result:
        offset = self.cleaned_data["offset"] or Decimal(0)
        return link_unit(self.user, self.unit, self.cleaned_data["machine"], offset)
