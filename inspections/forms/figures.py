"""An owner's limit, intervals, bolts and grease, for one ring or for a ring type."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from inspections.forms.base import EditForm, Section, ServiceForm
from inspections.forms.fields import field_for
from inspections.models import Ring, RingType
from inspections.models.figures import INTERVAL_FIELDS, LIMIT_FIELDS, SERVICE_FIELDS
from inspections.services.fleet import save_ring_type
from inspections.services.rings import change_ring
from slewtrack.accounts.models import User

KINDS = [
    ("", _("No limit of my own")),
    ("increase", _("An increase over the base, as in “1.5 mm more than when new”")),
    ("total", _("A total of play, as in “at most 0.057 in” (tilting only)")),
    ("multiple", _("A multiple of the first base, as in “3 times the initial play” (tilting only)")),
]
LIMIT = Section(
    _("Wear limit"),
    ["limit_kind", "limit_value limit_unit", "limit_source"],
    _("Read the manual’s wording closely: a total entered as an increase overstates the ring’s life."),
)
INTERVALS = Section(
    _("Intervals"),
    [*(f"{task}_hours {task}_months" for task in ("clearance", "bolts", "lubrication")), "interval_source"],
    _("Hours or months, whichever comes first. An empty field keeps the published figure."),
)
SERVICE = Section(_("Bolts and grease"), ["bolt_size bolt_grade", "bolt_torque bolt_torque_unit", "grease"])
FIGURES = [*LIMIT_FIELDS, *INTERVAL_FIELDS, *SERVICE_FIELDS]


class FiguresForm(ServiceForm, forms.ModelForm):
    limit_kind = forms.ChoiceField(
        label=_("Kind of limit"), choices=KINDS, widget=forms.RadioSelect, required=False
    )

    def __init__(self, data: Any, user: User, **options: Any) -> None:
        super().__init__(data, user, **options)
        if "bolt_torque" in self.fields:
            self.fields["bolt_torque"].label = _("Torque")
            self.fields["bolt_torque"].help_text = _("From the machine’s manual.")
        self.fields["limit_unit"].help_text = _("A multiple needs none.")
        self.fields["limit_source"].help_text = _("The manual’s title, and its page or table.")


class RingFiguresForm(FiguresForm, EditForm):
    layout = [LIMIT, INTERVALS, SERVICE]

    class Meta:
        model = Ring
        fields = FIGURES
        formfield_callback = field_for

    def store(self) -> Ring:
        return change_ring(self.user, self.instance, self.edit)


class RingTypeForm(FiguresForm, EditForm):
    unique_field = "model"
    layout = [
        Section("", ["manufacturer model", "element_mm raceway_mm", "lead_time_weeks cost"]),
        LIMIT,
        INTERVALS._replace(folded=True),
        SERVICE._replace(folded=True),
    ]

    class Meta:
        model = RingType
        fields = ["manufacturer", "model", "element_mm", "raceway_mm", "lead_time_weeks", "cost", *FIGURES]
        formfield_callback = field_for

    def store(self) -> RingType:
        return save_ring_type(self.user, self.instance, self.edit)
