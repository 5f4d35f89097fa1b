"""Entering and correcting a record. Measurements and decisions have their own modules."""

from collections.abc import Iterator
from copy import copy
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.lubricants import listed_greases
from inspections.forms.base import Section, ServiceForm
from inspections.forms.fields import NumberField, SuggestingInput, field_for
from inspections.models import Machine, Record, Ring
from inspections.models.logbook import RESULT_LABELS, new_record_id
from inspections.notation import day, number
from inspections.rules.entries import RESULTS, Task
from inspections.services.books import open_book
from inspections.services.logbook import IdTaken, correct_record, record_work, replace_meter, void_record
from slewtrack.accounts.models import User

WHEN = Section("", ["date meter"])
MORE = Section(_("Notes and who did it"), ["notes", "performed_by time"], folded=True)
WHY = Section("", ["reason"])


def record_field(name: str, **options: Any) -> Any:
    return field_for(Record._meta.get_field(name), **options)  # type: ignore[arg-type]


class RecordForm(ServiceForm, forms.Form):
    """Any task that has only a date and a meter reading. With `original`, it corrects that record."""

    layout = [WHEN, MORE, WHY]
    guide = ""  # a template, shown above the form

    # Chosen before the form is sent, so that sending it twice stores one record.
    id = forms.UUIDField(widget=forms.HiddenInput, initial=new_record_id)
    date = record_field("date")
    meter = record_field("meter", label=_("Hour meter"))
    notes = record_field("notes")
    performed_by = record_field("performed_by", help_text=_("Leave empty if it was you."))
    time = record_field("time", help_text=_("Only needed to order records within a day."))
    reason = record_field("reason", label=_("Reason for the correction"), required=True)

    def __init__(
        self,
        data: Any,
        user: User,
        task: str,
        machine: Machine,
        ring: Ring | None,
        original: Record | None = None,
    ) -> None:
        super().__init__(data, user, initial={"date": machine.site.today()})
        self.task, self.machine, self.ring, self.original = task, machine, ring, original
        self.prepare()
        if original:
            copied = self.fields.keys() & {field.name for field in Record._meta.fields} - {"id", "reason"}
            self.initial.update({name: getattr(original, name) for name in copied})
            self.initial["performed_by"] = original.done_by

    def prepare(self) -> None:
        """Fit the fields to the ring and its machine."""
        meter = self.fields["meter"]
        if self.original is None:
            del self.fields["reason"]
        meter.required = self.task in (Task.METER, Task.METER_REPLACED)
        if not self.machine.has_meter and not meter.required:
            del self.fields["meter"]

    def sections(self) -> Iterator[dict[str, Any]]:
        """The hint takes the whole logbook, so it waits until the form is shown."""
        name = "final_reading" if self.task == Task.METER_REPLACED else "meter"
        # In a correction, the last reading may be the mistake itself.
        if name in self.fields and self.original is None:
            self[name].help_text = f"{self._last_read()} {self.fields[name].help_text}".strip()
        return super().sections()

    def _last_read(self) -> str:
        if readings := open_book(self.machine.pk).hours.readings:
            last = {"meter": number(readings[-1].meter), "date": day(readings[-1].date)}
            return gettext("Last read: %(meter)s on %(date)s.") % last
        return ""

    def record(self) -> Record:
        kept = ("gauge", "setup", "details") if self.original else ()
        values = {name: getattr(self.original, name) for name in kept}
        names = self.cleaned_data.keys() & {field.name for field in Record._meta.fields}
        values |= {name: self.cleaned_data[name] for name in names}
        return Record(machine=self.machine, ring=self.ring, task=self.task, **values)

    def store(self) -> Record:
        try:
            if self.original:
                return correct_record(self.user, self.original, self.record(), self.cleaned_data["reason"])
            return self.store_new(self.record())
        except IdTaken:
            self.data = copy(self.data)
            self.data["id"] = str(new_record_id())  # type: ignore[index]
            raise ValidationError(
                _(
                    "This form was saved before, with other values. To change that record, correct it in "
                    "the logbook. To add this as a second record, save again."
                )
            ) from None

    def store_new(self, record: Record) -> Record:
        return record_work(self.user, record)[0]


class ResultForm(RecordForm):
    """A task with one of a few results. None is chosen beforehand."""

    layout = [Section("", ["date meter", "result"]), MORE, WHY]
    result = forms.ChoiceField(label=_("Result"), widget=forms.RadioSelect)
    labels: dict[str, Any] = {}

    def prepare(self) -> None:
        super().prepare()
        labels = RESULT_LABELS | self.labels
        self.fields["result"].choices = [(name, labels[name]) for name in RESULTS[self.task]]  # type: ignore[attr-defined]


class BoltsForm(ResultForm):
    guide = "logbook/guides/bolts.html"
    labels = {
        "ok": _("OK: all held their torque"),
        "retightened": _("Retightened: some took up torque, none was loose"),
        "loose": _("Loose: one or more. The machine must stop"),
        "replaced": _("Replaced: all bolts, nuts and washers are new"),
    }


class FindingForm(ResultForm):
    layout = [Section("", ["date meter", "result", "notes", "stop", "performed_by time"]), WHY]
    result = forms.ChoiceField(label=_("What was found"), widget=forms.RadioSelect)
    stop = record_field("stop", help_text=_("The site’s managers are told at once."))


class GreasingForm(ResultForm):
    guide = "logbook/guides/greases.html"
    layout = [Section("", ["date meter", "result", "grease"]), MORE, WHY]
    labels = {"": _("Raceway and gear")}
    result = forms.ChoiceField(
        label=_("What was greased"),
        widget=forms.RadioSelect,
        required=False,
        help_text=_("Only greasing the raceway restarts the interval."),
    )
    grease = record_field("grease")

    def prepare(self) -> None:
        super().prepare()
        assert self.ring is not None
        self.own_grease = self.ring.grease or self.ring.ring_type.grease
        self.listed = listed_greases(self.ring.ring_type.manufacturer, None)
        names = dict.fromkeys([self.own_grease, *(grease.name for grease in self.listed)])
        self.fields["grease"].widget = SuggestingInput([name for name in names if name], {"maxlength": 100})
        self.initial.update({"result": "", "grease": self.own_grease})


class MeterReplacedForm(RecordForm):
    layout = [Section("", ["date", "final_reading meter"]), MORE, WHY]
    final_reading = NumberField(
        label=_("Old meter’s final reading"), required=False, min_value=0, max_digits=8, decimal_places=1
    )
    meter = record_field("meter", label=_("New meter’s starting value"))

    def prepare(self) -> None:
        super().prepare()
        self.fields["final_reading"].help_text = gettext("Leave empty if it cannot be read.")
        if self.original:
            del self.fields["final_reading"]

    def store_new(self, record: Record) -> Record:
        return replace_meter(self.user, record, self.cleaned_data["final_reading"])


class VoidForm(ServiceForm, forms.Form):
    reason = record_field("reason", label=_("Why is this record wrong?"), required=True)

    def __init__(self, data: Any, user: User, original: Record) -> None:
        super().__init__(data, user)
        self.original = original

    def store(self) -> Record:
        return void_record(self.user, self.original, self.cleaned_data["reason"])
