"""A measurement: a reading at each marked point, with the base and the last reading beside it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any
from urllib.parse import quote

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.forms.base import Section
from inspections.forms.fields import ClearanceField
from inspections.forms.records import MORE, WHEN, WHY, RecordForm, record_field
from inspections.models import Record
from inspections.models.figures import LENGTH_UNITS
from inspections.notation import length, number
from inspections.reports.ring_charts import in_point_order
from inspections.rules.entries import BASELINE, MEASUREMENTS, Task
from inspections.services.books import last_measurement

USUAL_POINTS = ["1", "2", "3", "4"]
SINGLE_POINTS = [str(point) for point in range(1, 17)]
PAIRED_POINTS = [f"{point} {side}" for point in SINGLE_POINTS[:8] for side in ("boom", "counterweight")]


def field_name(point: str) -> str:
    """By name rather than by place, so a base that changes while the form is open cannot shift readings."""
    return f"point_{quote(point, safe='')}"


class MeasurementForm(RecordForm):
    guide = "logbook/guides/measuring.html"

    unit = forms.ChoiceField(label=_("Unit of the readings"), choices=LENGTH_UNITS)
    test_load = record_field("test_load")
    test_load_unit = record_field("test_load_unit", label=_("Its unit"))
    gauge = record_field("gauge", help_text=_("Its make or number."))
    gauge_radius_mm = record_field("gauge_radius_mm", help_text=_("If it is not at the raceway."))
    setup = record_field(
        "setup", help_text=_("Boom length, radius, outriggers: what the next person must repeat.")
    )
    new_base = forms.BooleanField(
        label=_("The points were moved: this is a new base"),
        required=False,
        help_text=_("Wear so far is carried forward. Measure at the old points first, if you can."),
    )

    def prepare(self) -> None:
        super().prepare()
        assert self.ring is not None
        self.last = last_measurement(self.ring, self.task)
        self.initial["new_base"] = self.original is not None and self.original.result == BASELINE
        if self.last is None:  # the first measurement is the base anyway
            del self.fields["new_base"]
        elif (base := self.last.base.entry).test_load:
            load = f"{number(base.test_load, 3)} {base.test_load_unit}"
            self.fields["test_load"].help_text = gettext("The base was taken with %s.") % load
            self.initial["test_load_unit"] = base.test_load_unit
        if self.task not in MEASUREMENTS:
            for name in ("test_load", "test_load_unit", "gauge_radius_mm"):
                del self.fields[name]
        self._add_points()

    def _add_points(self) -> None:
        typed: dict[str, str] = (self.original and self.original.points) or {}
        usual = in_point_order({*typed, *(self.last.base.readings_mm if self.last else ())}) or USUAL_POINTS
        single = [point for point in SINGLE_POINTS if point not in usual]
        paired = [point for point in PAIRED_POINTS if point not in usual and self.task in MEASUREMENTS]
        self.points = [*usual, *single, *paired]
        for point in self.points:
            self.fields[field_name(point)] = ClearanceField(
                label=gettext("Point %s") % point,
                required=False,
                initial=typed.get(point),
                min_value=None if self.task == Task.DEPRESSION else 0,
                error_messages={"min_value": _("A clearance cannot be negative.")},
            )

        def row(points: list[str]) -> list[str]:
            return [" ".join(map(field_name, points))]

        self.first_point = field_name(usual[0])
        self.layout = [
            WHEN,
            Section(_("Readings"), ["unit", *row(usual)]),
            Section(_("More points"), row(single), folded=True),
            Section(
                _("Two readings at each point"),
                row(paired),
                _("Under the boom and under the counterweight. Each counts as a point."),
                folded=True,
            ),
            Section(
                _("Test load and gauge"),
                ["test_load test_load_unit", "gauge gauge_radius_mm", "setup", "new_base"],
                folded=self.last is not None and self.last.base.entry.test_load is None,
            ),
            MORE,
            WHY,
        ]

    @cached_property
    def base(self) -> Record | None:
        return Record.objects.get(pk=self.last.base.entry.id) if self.last else None

    def sections(self) -> Iterator[dict[str, Any]]:
        """The base's unit takes a query, so it waits until the form is shown."""
        self.initial["unit"] = (self.original or self.base or Record(unit=self.user.length_unit)).unit
        for point in self.points:
            self[field_name(point)].help_text = self._earlier(point)
        return super().sections()

    def _earlier(self, point: str) -> str:
        if self.last is None or point not in self.last.base.readings_mm:
            return ""
        unit = self.initial["unit"]
        text = gettext("Base %s") % length(self.last.base.readings_mm[point], unit)
        if not (self.original or self.last.is_base) and point in self.last.entry.points_mm:
            text += "\n" + gettext("Last %s") % length(self.last.entry.points_mm[point], unit)
        return text

    def add_error(self, field: str | None, error: Any) -> None:
        if "points" in getattr(error, "error_dict", ()):
            error.error_dict[self.first_point] = error.error_dict.pop("points")
        super().add_error(field, error)

    def record(self) -> Record:
        record = super().record()
        readings = {point: self.cleaned_data[field_name(point)] for point in self.points}
        record.points = {point: f"{value:f}" for point, value in readings.items() if value is not None}
        record.result = BASELINE if self.cleaned_data.get("new_base") else ""
        return record
