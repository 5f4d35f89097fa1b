"""Sites, and who has which role at them."""

import datetime as dt
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.validators import MinValueValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from slewtrack.accounts.models import Role, default_time_zone, validate_time_zone

SITE_ROLES = [(role.value, role.label) for role in Role if role != Role.ADMIN]


class Site(models.Model):
    site_path = "pk"

    name = models.CharField(_("name"), max_length=100)
    time_zone = models.CharField(
        _("time zone"), max_length=64, default=default_time_zone, validators=[validate_time_zone]
    )
    cap_imo_limits = models.BooleanField(
        _("cap IMO limits at 0.45 mm"),
        default=False,
        help_text=_("IMO DV 105 E names 0.45 mm in section 2.2, beside the larger figures of its Table 7."),
    )
    escalation_contact = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("second contact"),
        help_text=_("Told when nobody acknowledges that a ring must stop."),
    )
    escalate_after_hours = models.PositiveSmallIntegerField(
        _("hours before the second contact is told"), default=24, validators=[MinValueValidator(1)]
    )

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="one_site_per_name",
                violation_error_message=_("Another site has this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def today(self) -> dt.date:
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))


class Membership(models.Model):
    site_path = "site"

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    site = models.ForeignKey(Site, models.CASCADE, related_name="memberships")
    role = models.CharField(_("role"), max_length=10, choices=SITE_ROLES)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "site"], name="one_role_per_user_and_site"),
            models.CheckConstraint(
                condition=models.Q(role__in=list(dict(SITE_ROLES))), name="site_role_is_known"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display()}, {self.site}"
