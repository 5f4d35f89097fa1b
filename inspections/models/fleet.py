"""Machines, the rings fitted to them, and the rings' types."""

import datetime as dt
from decimal import Decimal

from django.conf import settings
from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from inspections.models.figures import OwnFigures
from inspections.models.sites import Site
from inspections.rules.facts import DEFAULT_LEAD_WEEKS, Environment

MAX_NOTES = 10_000
EARLIEST_DATE = dt.date(1950, 1, 1)
ENVIRONMENTS = [
    (Environment.CLEAN.value, _("Clean and dry, indoors")),
    (Environment.OUTDOOR.value, _("Outdoor")),
    (Environment.AGGRESSIVE.value, _("Aggressive: sea, desert, arctic or very dirty")),
    (Environment.EXTREME.value, _("Extreme: greased continuously")),
]


class Machine(models.Model):
    site_path = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="machines", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=100)
    model = models.CharField(_("make and model"), max_length=100, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    has_meter = models.BooleanField(_("has an hour meter"), default=True)
    planned_hours_a_week = models.DecimalField(
        _("planned hours a week"),
        max_digits=4,
        decimal_places=1,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.1")), MaxValueValidator(168)],
        help_text=_(
            "Stands in for usage until the meter has been read a week apart, or if there is no meter."
        ),
    )
    technician = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="machines",
        verbose_name=_("assigned technician"),
    )
    retired_on = models.DateField(_("retired on"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True, validators=[MaxLengthValidator(MAX_NOTES)])

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                "site",
                Lower("name"),
                name="one_machine_per_site_and_name",
                violation_error_message=_("Another machine at this site has this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name


class RingType(OwnFigures):
    """Shared by all sites. An IMO or Rotek model is stored in the maker's own spelling."""

    manufacturer = models.CharField(_("manufacturer"), max_length=100)
    model = models.CharField(_("model"), max_length=100)
    element_mm = models.DecimalField(
        _("rolling element diameter, mm"),
        max_digits=7,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(200)],
        help_text=_("Confirms or changes the diameter that is inferred from a Rotek number."),
    )
    raceway_mm = models.DecimalField(
        _("raceway diameter, mm"),
        max_digits=7,
        decimal_places=1,
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text=_("For makers whose numbers cannot be decoded."),
    )
    lead_time_weeks = models.PositiveSmallIntegerField(
        _("lead time, weeks"), default=DEFAULT_LEAD_WEEKS, validators=[MaxValueValidator(260)]
    )
    cost = models.DecimalField(
        _("cost of a new ring"),
        max_digits=12,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )

    class Meta(OwnFigures.Meta):
        ordering = ["manufacturer", "model"]
        constraints = [
            *OwnFigures.Meta.constraints,
            models.UniqueConstraint(
                Lower("manufacturer"),
                Lower("model"),
                name="one_ring_type_per_model",
                violation_error_message=_("This ring type exists already."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.manufacturer} {self.model}"


class Ring(OwnFigures):
    site_path = "machine__site"

    machine = models.ForeignKey(Machine, models.PROTECT, related_name="rings", verbose_name=_("machine"))
    ring_type = models.ForeignKey(RingType, models.PROTECT, related_name="rings", verbose_name=_("ring type"))
    tag = models.CharField(_("tag"), max_length=50, blank=True, help_text=_("Made up for you if left empty."))
    position = models.CharField(
        _("position"),
        max_length=50,
        blank=True,
        help_text=_("If the machine has several rings, such as yaw."),
    )
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    environment = models.CharField(
        _("environment"), max_length=10, choices=ENVIRONMENTS, default=Environment.OUTDOOR.value
    )
    installed_on = models.DateField(
        _("installed on"),
        null=True,
        blank=True,
        validators=[MinValueValidator(EARLIEST_DATE)],
        help_text=_("Leave empty if it is not known."),
    )
    meter_at_installation = models.DecimalField(
        _("meter at installation"),
        max_digits=8,
        decimal_places=1,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    registered_on = models.DateField(editable=False)
    removed_on = models.DateField(_("removed on"), null=True, blank=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="successor")
    notes = models.TextField(_("notes"), blank=True, validators=[MaxLengthValidator(MAX_NOTES)])

    class Meta(OwnFigures.Meta):
        ordering = ["tag"]
        constraints = [
            *OwnFigures.Meta.constraints,
            models.UniqueConstraint(
                Lower("tag"), name="one_ring_per_tag", violation_error_message=_("Another ring has this tag.")
            ),
            models.CheckConstraint(
                name="ring_removed_after_installation",
                condition=models.Q(removed_on__gte=models.F("installed_on")),
                violation_error_message=_("A ring cannot be removed before it is installed."),
            ),
        ]
        indexes = [models.Index(fields=["tag"], name="ring_by_tag")]

    def __str__(self) -> str:
        return self.tag

    @property
    def in_service(self) -> bool:
        return self.removed_on is None

    def in_service_on(self, day: dt.date) -> bool:
        """On the day of a replacement, it is the new ring that is in service."""
        return (self.installed_on or dt.date.min) <= day < (self.removed_on or dt.date.max)
