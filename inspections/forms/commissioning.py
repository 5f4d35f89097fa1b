"""The commissioning record, and the backlash logged since."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from catalog.units import MM_PER_UNIT
from inspections.forms.base import RefusableForm
from inspections.forms.fields import DayField, NumberField
from inspections.models import Record, Ring
from inspections.models.fleet import MAX_NOTES
from inspections.models.logbook import new_record_id
from inspections.rules.commissioning_fields import MAX_TEXT, NO, YES, problems
from inspections.services.commissioning import form_fields

KEYPAD = {"inputmode": "decimal", "autocomplete": "off"}


class WorkForm(RefusableForm, forms.Form):
    """The id travels with the form, so that sending it twice stores one record."""

    id = forms.UUIDField(widget=forms.HiddenInput, initial=new_record_id)
    date = DayField(label=_("Date"))
    meter = NumberField(label=_("Meter"), required=False, decimal_places=1)
    performed_by = forms.CharField(
        label=_("Done by"), required=False, max_length=100, help_text=_("If not you.")
    )
    notes = forms.CharField(
        label=_("Notes"), required=False, max_length=MAX_NOTES, widget=forms.Textarea({"rows": 3})
    )

    def __init__(self, ring: Ring, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.ring = ring
        self.initial = {"date": ring.machine.site.today(), **self.initial}
        if not ring.machine.has_meter:
            del self.fields["meter"]

    def record(self, **content: Any) -> Record:
        shared = {name: self.cleaned_data.get(name) for name in WorkForm.base_fields}
        return Record(ring=self.ring, machine=self.ring.machine, **shared, **content)


class BacklashForm(WorkForm):
    points = forms.CharField(
        label=_("Backlash"),
        max_length=MAX_TEXT,
        widget=forms.TextInput(KEYPAD),
        help_text=_("At the teeth marked green."),
    )
    unit = forms.ChoiceField(label=_("Unit"), choices=[(unit, unit) for unit in MM_PER_UNIT])


class CommissioningForm(WorkForm):
    def __init__(self, ring: Ring, *args: Any, amending: bool, **kwargs: Any) -> None:
        super().__init__(ring, *args, **kwargs)
        self.asked = form_fields(ring)
        self.fields.update({spec["name"]: _field(spec) for spec in self.asked})
        if amending:
            self.fields["reason"] = forms.CharField(
                label=_("Reason for the change"), max_length=500, help_text=_("Such as: added the test run.")
            )

    def sections(self) -> dict[str, list[forms.BoundField]]:
        sections: dict[str, list[forms.BoundField]] = {}
        for spec in self.asked:
            sections.setdefault(spec["section"], []).append(self[spec["name"]])
        return sections

    def details(self) -> dict[str, str]:
        return {spec["name"]: text for spec in self.asked if (text := self.cleaned_data.get(spec["name"]))}

    def clean(self) -> None:
        for name, message in list(problems(self.details())):
            self.add_error(name or None, message)


def _field(spec: dict[str, Any]) -> forms.Field:
    required = spec["required"] and f"{capfirst(spec['required']).rstrip('.')}."
    common = {"label": spec["label"], "help_text": f"{spec['help']} {required}".strip(), "required": False}
    if spec["kind"] == "answer":
        return forms.ChoiceField(choices=[("", "–"), (YES, _("Yes")), (NO, _("No"))], **common)
    if spec["kind"] == "unit":
        return forms.ChoiceField(choices=[(unit, unit) for unit in spec["choices"]], **common)
    widget = forms.TextInput(KEYPAD if spec["kind"] == "number" else {})
    return forms.CharField(max_length=MAX_TEXT, widget=widget, **common)
