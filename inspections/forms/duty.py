"""Forms for a duty check, built from the fields that `catalog.duty` declares."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from catalog.duty import BadFigure
from catalog.duty.factors import applications_of
from catalog.duty.inputs import LOAD_ENTRIES, RING_ENTRIES, Entry

GROUPS = {
    "drive": _("Speed and drive"),
    "imo": _("IMO edition and extra safety"),
    "rotek": _("Rotek bolts and gear"),
    "curves": _("Limiting load curves"),
    "raceway": _("Raceway, and rings of other makers"),
    "bolts": _("Bolts"),
    "gear": _("Gear and drive ratings"),
}
_UNITS = {
    "force": _("With its unit: kN, t, lb"),
    "moment": _("With its unit: kNm, ft-lb"),
    "torque": _("With its unit: Nm, ft-lb, in-lb"),
    "length": _("With its unit: mm, in"),
    "time": _("With its unit: s"),
    "speed": _("rpm"),
}
_ROTEK_ONLY = {name for name, entry in LOAD_ENTRIES.items() if entry.group == "rotek"}
# The load case's fields that each method has no use for.
UNUSED = {
    "imo-ring": {*_ROTEK_ONLY, "slewing_time"},
    "imo-drive": {*_ROTEK_ONLY, "edition"},
    "rotek": {"slewing_time", "edition", "horizontal", "safety"},
    "static": {*_ROTEK_ONLY, "slewing_time", "edition", "horizontal"},
}


def form_field(entry: Entry) -> forms.Field:
    def validate(text: str) -> None:
        try:
            entry.read(text)
        except BadFigure as error:
            raise ValidationError(str(error)) from None

    common: dict[str, Any] = {"label": entry.label, "help_text": entry.help, "required": False}
    if entry.kind == "flag":
        return forms.BooleanField(**common)
    if entry.kind == "choice":
        return forms.ChoiceField(choices=[("", "–"), *entry.choices], **common)
    if entry.kind == "curve":
        common["help_text"] = _("One point to a line, from the diagram: axial load, then moment, with units.")
        widget = forms.Textarea({"rows": 5, "placeholder": _("Such as 500 kN 320 kNm")})
        return forms.CharField(widget=widget, max_length=4000, validators=[validate], **common)
    attrs = {"placeholder": _UNITS[entry.kind]} if entry.kind in _UNITS else {}
    return forms.CharField(
        widget=forms.TextInput(attrs | {"autocomplete": "off"}),
        max_length=40,
        validators=[validate],
        **common,
    )


class EntryForm(forms.Form):
    def __init__(self, entries: Mapping[str, Entry], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.entries = entries
        self.fields.update({name: form_field(entry) for name, entry in entries.items()})

    def typed(self, entries: Mapping[str, Entry]) -> dict[str, object]:
        return {name: self.cleaned_data[name] for name in entries if self.cleaned_data.get(name)}

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name, entry in self.entries.items() if not entry.group]

    def groups(self) -> list[dict[str, Any]]:
        """A group stands open once something in it is filled in or at fault."""
        groups = []
        for key, title in GROUPS.items():
            if fields := [self[name] for name, entry in self.entries.items() if entry.group == key]:
                in_use = any(field.value() or field.errors for field in fields)
                groups.append({"title": title, "fields": fields, "open": in_use})
        return groups

    def blame(self, field: str, message: str) -> None:
        self.add_error(field if field in self.fields else None, message)

    def add_refusal(self, error: ValidationError) -> None:
        for name, errors in getattr(error, "error_dict", {"": [error]}).items():
            for each in errors:
                self.blame(each.code if each.code in self.fields else name, " ".join(each.messages))


def load_entries(method: str, saved: Mapping[str, str]) -> dict[str, Entry]:
    """What a ring's own method asks for, and whatever the load case holds already."""
    entries = {
        name: entry for name, entry in LOAD_ENTRIES.items() if name in saved or name not in UNUSED[method]
    }
    offered = {*applications_of(method), saved.get("application")}
    choices = tuple(choice for choice in entries["application"].choices if choice[0] in offered)
    entries["application"] = replace(entries["application"], choices=choices)
    if not choices:
        del entries["application"]
    return entries


class DutyForm(EntryForm):
    model = forms.CharField(
        label=_("Model number"),
        max_length=100,
        help_text=_("An IMO or Rotek ring or an IMO slew drive. For another maker, give its design below."),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(LOAD_ENTRIES | RING_ENTRIES, *args)


class LoadCaseForm(EntryForm):
    name = forms.CharField(label=_("Name"), max_length=100, help_text=_("Such as full outreach, or storm."))


class FiguresForm(EntryForm):
    source = forms.CharField(
        label=_("Source"), max_length=200, required=False, help_text=_("The catalog and page that you read.")
    )
