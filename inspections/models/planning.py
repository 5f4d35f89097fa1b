"""Replacements, from planned to fitted, and the links to calendar feeds."""

from django.conf import settings
from django.core.validators import MaxLengthValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.fleet import EARLIEST_DATE, MAX_NOTES, Ring, RingType


class Replacement(models.Model):
    """The new ring, once fitted, is `ring.successor`."""

    site_path = "ring__machine__site"

    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        ORDERED = "ordered", _("Ordered")
        FITTED = "fitted", _("Fitted")

    ring = models.OneToOneField(Ring, models.PROTECT, related_name="replacement")
    state = models.CharField(max_length=7, choices=State, default=State.PLANNED)
    # Empty for the same type as the old ring.
    ring_type = models.ForeignKey(
        RingType, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("new ring's type")
    )
    # Empty for the cost of its type.
    cost = models.DecimalField(
        _("cost"), max_digits=12, decimal_places=2, null=True, blank=True, validators=[MinValueValidator(0)]
    )
    supplier = models.CharField(_("supplier"), max_length=100, blank=True)
    order_number = models.CharField(_("order number"), max_length=100, blank=True)
    ordered_on = models.DateField(
        _("ordered on"), null=True, blank=True, validators=[MinValueValidator(EARLIEST_DATE)]
    )
    delivery_on = models.DateField(_("delivery expected"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True, validators=[MaxLengthValidator(MAX_NOTES)])

    def __str__(self) -> str:
        return str(_("Replacement of %s") % self.ring)

    @property
    def new_type(self) -> RingType:
        return self.ring_type or self.ring.ring_type


class CalendarLink(models.Model):
    """Only a hash is stored, so the link itself is shown once."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="calendar_link")
    sha256 = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    def __str__(self) -> str:
        return str(_("Calendar link of %s") % self.user)
