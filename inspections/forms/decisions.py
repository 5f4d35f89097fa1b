"""A manager's decisions. Each is a record of today, with a reason."""

from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.rings import find_ring
from inspections.forms.base import Section
from inspections.forms.fields import ClearanceField
from inspections.forms.records import RecordForm, record_field
from inspections.models import Record
from inspections.models.figures import LENGTH_UNITS


class DecisionForm(RecordForm):
    layout = [Section("", ["clearance unit", "reason"])]
    date = meter = notes = performed_by = time = None
    reason = record_field("reason", required=True, help_text=_("It stays in the logbook, with your name."))
    refers_to: Record | None = None

    def prepare(self) -> None:
        """A decision has no meter reading to fit."""

    def record(self) -> Record:
        record = super().record()
        record.date, record.refers_to = self.machine.site.today(), self.refers_to
        return record


class AcceptBaseForm(DecisionForm):
    guide = "logbook/guides/accept_base.html"


class AsNewForm(DecisionForm):
    guide = "logbook/guides/as_new.html"
    clearance = ClearanceField(label=_("As-new tilting clearance"), min_value=0)
    unit = forms.ChoiceField(label=_("Unit"), choices=LENGTH_UNITS)
    reason = record_field("reason", required=True, label=_("Where the figure comes from"))

    def prepare(self) -> None:
        assert self.ring is not None
        listed = find_ring(str(self.ring.ring_type))
        self.published = listed.clearance if listed else None
        self.initial["unit"] = self.user.length_unit
        if self.published:
            # The low end of the maker's range counts the most wear, which is the safe side.
            source = _("%(ring)s in its maker’s catalog: %(range)s")
            self.initial.update({"clearance": self.published.safe_mm, "unit": "mm"})
            self.initial["reason"] = source % {"ring": self.ring.ring_type, "range": self.published.printed}

    def record(self) -> Record:
        record = super().record()
        record.points = {"1": f"{self.cleaned_data['clearance']:f}"}
        return record
