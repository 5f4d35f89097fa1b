"""A manager's correction of a visit that arrived with doubts."""

from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from inspections.forms.fields import DayField, NumberField
from inspections.models import Record, Ring
from inspections.services.reviews import shown_meter


class CorrectionForm(forms.Form):
    ring = forms.ModelChoiceField(Ring.objects.none(), label=_("Ring"), empty_label=None)
    date = DayField(label=_("Date"))
    meter = NumberField(label=_("Meter"), required=False, min_value=0, max_digits=8, decimal_places=1)
    reason = forms.CharField(label=_("Reason"), max_length=500)

    def __init__(self, records: list[Record], data: Any = None) -> None:
        first = records[0]
        initial = {"ring": first.ring_id, "date": first.date, "meter": shown_meter(records)}
        super().__init__(data, initial=initial, auto_id=f"%s-{first.visit}")
        cast(forms.ModelChoiceField, self.fields["ring"]).queryset = first.machine.rings.all()
