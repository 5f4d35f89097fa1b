"""The figures that an owner may set for a ring type, or for one ring. A ring's own come first."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from catalog.units import MM_PER_UNIT
from inspections.rules.due import DUE_TASKS
from inspections.rules.facts import LimitKind

LENGTH_UNITS = [(unit, unit) for unit in MM_PER_UNIT]
LIMIT_KINDS = [
    (LimitKind.INCREASE.value, _("An increase over the base")),
    (LimitKind.TOTAL.value, _("A total of play (tilting only)")),
    (LimitKind.MULTIPLE.value, _("A multiple of the first base (tilting only)")),
]
HOURS = [MinValueValidator(1), MaxValueValidator(100_000)]
MONTHS = [MinValueValidator(1), MaxValueValidator(120)]


class OwnFigures(models.Model):
    limit_kind = models.CharField(_("kind of limit"), max_length=8, choices=LIMIT_KINDS, blank=True)
    limit_value = models.DecimalField(_("limit"), max_digits=10, decimal_places=5, null=True, blank=True)
    limit_unit = models.CharField(_("unit"), max_length=4, choices=LENGTH_UNITS, blank=True)
    limit_source = models.CharField(_("source of the limit"), max_length=200, blank=True)

    clearance_hours = models.PositiveIntegerField(
        _("clearance check, hours"), null=True, blank=True, validators=HOURS
    )
    clearance_months = models.PositiveIntegerField(
        _("clearance check, months"), null=True, blank=True, validators=MONTHS
    )
    bolts_hours = models.PositiveIntegerField(_("bolt check, hours"), null=True, blank=True, validators=HOURS)
    bolts_months = models.PositiveIntegerField(
        _("bolt check, months"), null=True, blank=True, validators=MONTHS
    )
    lubrication_hours = models.PositiveIntegerField(
        _("greasing, hours"), null=True, blank=True, validators=HOURS
    )
    lubrication_months = models.PositiveIntegerField(
        _("greasing, months"), null=True, blank=True, validators=MONTHS
    )
    interval_source = models.CharField(_("source of the intervals"), max_length=200, blank=True)

    bolt_size = models.CharField(
        _("bolt size"), max_length=20, blank=True, help_text=_("Such as M20 or 3/4-10.")
    )
    bolt_grade = models.CharField(_("bolt grade"), max_length=20, blank=True, help_text=_("Such as 10.9."))
    bolt_torque = models.DecimalField(
        _("torque from the machine's manual"),
        max_digits=7,
        decimal_places=1,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.1"))],
    )
    bolt_torque_unit = models.CharField(
        _("unit of torque"), max_length=5, choices=[("Nm", "Nm"), ("ft-lb", "ft-lb")], blank=True
    )
    grease = models.CharField(_("your choice of grease"), max_length=100, blank=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                name="%(class)s_limit_is_whole",
                condition=models.Q(limit_kind="", limit_value__isnull=True)
                | models.Q(limit_kind="multiple", limit_value__isnull=False, limit_value__gt=1)
                | models.Q(
                    limit_kind__in=["increase", "total"],
                    limit_value__isnull=False,
                    limit_value__gt=0,
                    limit_unit__in=list(MM_PER_UNIT),
                ),
                violation_error_message=_("A limit needs its kind, its figure and its unit."),
            )
        ]

    def clean(self) -> None:
        errors = self._limit_errors() if self.limit_kind or self.limit_value is not None else {}
        parts = [f"{task}_{part}" for task in DUE_TASKS for part in ("hours", "months")]
        if any(getattr(self, part) for part in parts) and not self.interval_source:
            errors["interval_source"] = _(
                "Say where these intervals come from, such as the machine's manual."
            )
        if self.bolt_torque is not None and not self.bolt_torque_unit:
            errors["bolt_torque_unit"] = _("Choose the unit of this torque.")
        if errors:
            raise ValidationError(errors)

    def _limit_errors(self) -> dict[str, Promise]:
        errors: dict[str, Promise] = {}
        multiple = self.limit_kind == LimitKind.MULTIPLE
        if not self.limit_kind:
            errors["limit_kind"] = _(
                "Choose the kind. A total entered as an increase overstates the ring's life."
            )
        if self.limit_value is None:
            errors["limit_value"] = _("Enter the limit, or clear its kind.")
        elif multiple and self.limit_value <= 1:
            errors["limit_value"] = _("A multiple of the base must be above 1.")
        elif self.limit_value <= 0:
            errors["limit_value"] = _("A limit must be above 0.")
        if not multiple and not self.limit_unit:
            errors["limit_unit"] = _("Choose the unit of this limit.")
        if not self.limit_source:
            errors["limit_source"] = _("Say where this limit comes from, such as the machine's manual.")
        return errors


LIMIT_FIELDS = ["limit_kind", "limit_value", "limit_unit", "limit_source"]
INTERVAL_FIELDS = [
    *(f"{task}_{part}" for task in DUE_TASKS for part in ("hours", "months")),
    "interval_source",
]
SERVICE_FIELDS = ["bolt_size", "bolt_grade", "bolt_torque", "bolt_torque_unit", "grease"]
