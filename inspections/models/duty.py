"""Load cases, and what the owner has read off a maker's diagrams and tables."""

from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from inspections.models.fleet import Machine, RingType


class LoadCase(models.Model):
    """It belongs to the machine, so that it outlives the ring and tests its replacement."""

    site_path = "machine__site"

    machine = models.ForeignKey(Machine, models.PROTECT, related_name="load_cases")
    name = models.CharField(_("name"), max_length=100)
    position = models.CharField(_("position"), max_length=50, blank=True)
    # By the names of catalog.duty.LoadCase, as typed: {"axial": "160 kN"}.
    loads = models.JSONField(_("loads"))
    # The type that `bolts_required` was read for. The count means nothing for another type's bolts.
    ring_type = models.ForeignKey(RingType, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                "machine",
                Lower("position"),
                Lower("name"),
                name="one_load_case_per_position_and_name",
                violation_error_message=_("Another load case of this ring has this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name


class DutyFigures(models.Model):
    ring_type = models.OneToOneField(RingType, models.CASCADE, related_name="duty_figures")
    # By the names of catalog.duty.Bearing, as typed: {"raceway_curve": "0 kN 300 kNm; 1300 kN 0 kNm"}.
    figures = models.JSONField(_("figures"), default=dict, blank=True)
    source = models.CharField(_("source"), max_length=200, blank=True)

    def __str__(self) -> str:
        return str(self.ring_type)
