"""The three steps of a replacement."""

from django import forms
from django.utils.translation import gettext_lazy as _

from inspections.forms.base import RefusableForm
from inspections.forms.fields import DayField, field_for
from inspections.models import Replacement, Ring


class PlanForm(RefusableForm, forms.Form):
    manufacturer = forms.CharField(label=_("Manufacturer"), max_length=100)
    model = forms.CharField(label=_("Model"), max_length=100)
    cost = field_for(Replacement._meta.get_field("cost"), help_text=_("Leave empty to use the type's cost."))
    notes = field_for(Replacement._meta.get_field("notes"))


class OrderForm(RefusableForm, forms.ModelForm):
    class Meta:
        model = Replacement
        fields = ["ordered_on", "delivery_on", "supplier", "order_number"]
        formfield_callback = field_for


class FitForm(RefusableForm, forms.Form):
    installed_on = DayField(label=_("Fitted on"))
    meter_at_installation = field_for(Ring._meta.get_field("meter_at_installation"), label=_("Meter"))
    tag = field_for(Ring._meta.get_field("tag"), label=_("New ring's tag"))
    serial_number = field_for(Ring._meta.get_field("serial_number"))
