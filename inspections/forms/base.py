"""A form whose last check is a service's."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from inspections.services.edits import Edit, fingerprint
from slewtrack.accounts.models import User


class Section(NamedTuple):
    """Fields under one title. Each of `rows` names the fields that stand side by side."""

    title: Any
    rows: Sequence[str]
    help: Any = ""
    folded: bool = False


class RefusableForm(forms.BaseForm):
    """Mixed into a Form or a ModelForm, to show what a service refuses beside the field that it names."""

    # The field that a clash with another row's name is shown beside.
    unique_field = ""

    def add_error(self, field: str | None, error: Any) -> None:
        """A service may name a field that this form does not show."""
        if not hasattr(error, "error_dict"):
            return super().add_error(field, error)
        for name, errors in error.error_dict.items():
            name = self.unique_field if name == NON_FIELD_ERRORS else name
            super().add_error(name if name in self.fields else None, ValidationError(errors))
        return None


class ServiceForm(RefusableForm):
    """Mixed into a Form or a ModelForm, whose `store` calls the service."""

    layout: Sequence[Section] = ()

    def __init__(self, data: Any, user: User, **options: Any) -> None:
        super().__init__(data, **options)
        self.user = user
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField):
                field.empty_label = ""
            elif isinstance(field, forms.TypedChoiceField):  # a blank reads better than Django's dashes
                field.choices = [(value, label if value else "") for value, label in field.choices]  # type: ignore[misc,union-attr]

    def store(self) -> Any:
        raise NotImplementedError

    def sections(self) -> Iterator[dict[str, Any]]:
        """A folded section opens when it holds a value or an error."""
        for section in self.layout or [Section("", list(self.fields))]:
            rows = [[self[name] for name in row.split() if name in self.fields] for row in section.rows]
            if fields := [field for row in rows for field in row]:
                used = any(field.errors or self._filled(field) for field in fields)
                yield {**section._asdict(), "rows": [row for row in rows if row], "open": used}

    @staticmethod
    def _filled(field: forms.BoundField) -> bool:
        return field.widget_type != "select" and field.value() not in (None, "", False)


class EditForm(ServiceForm, forms.ModelForm):
    """Carries a fingerprint of the row as it was shown, so that a page left open cannot undo a later save."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    also_sets: Sequence[str] = ()  # the model's fields that `store` fills in

    def __init__(self, data: Any, user: User, **options: Any) -> None:
        super().__init__(data, user, **options)
        self.sets = [*(self._meta.fields or ()), *self.also_sets]
        if self.instance.pk:
            self.initial["seen"] = fingerprint(self.instance, self.sets)

    @property
    def edit(self) -> Edit:
        return Edit(self.sets, self.cleaned_data["seen"])


class ConfirmForm(ServiceForm, forms.Form):
    """An action that asks for nothing but a yes."""

    def __init__(self, data: Any, user: User, action: Callable[[], Any]) -> None:
        super().__init__(data, user)
        self.action = action

    def store(self) -> Any:
        return self.action()
