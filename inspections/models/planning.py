"""Replacements, from planned to fitted."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from inspections.models.fleet import Ring


class Replacement(models.Model):
    site_path = "ring__machine__site"

    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        ORDERED = "ordered", _("Ordered")
        FITTED = "fitted", _("Fitted")

    ring = models.OneToOneField(Ring, models.PROTECT, related_name="replacement")
    state = models.CharField(max_length=7, choices=State, default=State.PLANNED)

    def __str__(self) -> str:
        return f"{self.ring}: {self.get_state_display()}"
