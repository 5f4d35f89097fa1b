"""Fields that read figures and dates as people type them, in any browser language."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from catalog.units import plain
from inspections.exchange.numbers import read_number
from inspections.exchange.problems import Unreadable


class NumberField(forms.DecimalField):
    """A text box, because a browser's number box drops a comma that its language does not expect."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def prepare_value(self, value: Any) -> Any:
        return plain(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        text = "" if value is None else str(value).strip()
        if not text:
            return None
        try:
            number = read_number(text)
        except Unreadable as error:
            raise ValidationError(str(error), code="invalid") from None
        if number.unit:
            raise ValidationError(_("Enter the number alone, without a unit."), code="invalid")
        readings = sorted(set(number.values.values()), key=abs)
        return readings[0] if len(readings) == 1 else self.either(text, *readings)

    def either(self, text: str, fraction: Decimal, thousands: Decimal) -> Decimal:
        """Settle a number like 1,250, which reads two ways."""
        if self.decimal_places is not None and self.decimal_places < 3:
            return thousands
        if "." in text:
            return fraction
        both = {"fraction": plain(fraction), "thousands": plain(thousands)}
        raise ValidationError(_("This reads two ways. Write %(thousands)s or %(fraction)s.") % both)


class ClearanceField(NumberField):
    """No clearance runs to thousands, so its comma is always a decimal mark."""

    def either(self, text: str, fraction: Decimal, thousands: Decimal) -> Decimal:
        return fraction


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]


class SuggestingInput(forms.TextInput):
    """Free text, with a list to pick from."""

    def __init__(self, options: list[str], attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"autocomplete": "off", **(attrs or {})})
        self.options = options

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, {**(attrs or {}), "list": f"{name}-options"}, renderer)
        options = format_html_join("", '<option value="{}">', ((option,) for option in self.options))
        return format_html('{}<datalist id="{}-options">{}</datalist>', box, name, options)


def field_for(model_field: models.Field, **options: Any) -> forms.Field | None:
    """A model's field as these pages ask for it."""
    if isinstance(model_field, models.DecimalField):
        options["form_class"] = ClearanceField if model_field.name == "limit_value" else NumberField
    elif isinstance(model_field, models.DateField):
        options["form_class"] = DayField
    elif isinstance(model_field, models.TimeField):
        options["widget"] = forms.TimeInput({"type": "time"})
    elif isinstance(model_field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 3})
    return model_field.formfield(**options)
