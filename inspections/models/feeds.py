"""Telematics feeds, and the machines that they report."""

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.fleet import Machine
from inspections.models.sites import Site

MAX_NAME = 100


class Feed(models.Model):
    """An ISO 15143-3 endpoint that is pulled on a schedule."""

    site_path = "site"

    class SignIn(models.TextChoices):
        OAUTH2 = "oauth2", _("OAuth2 client credentials")
        BASIC = "basic", _("Basic: user name and password")

    name = models.CharField(_("name"), max_length=MAX_NAME, unique=True)
    site = models.ForeignKey(
        Site, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("site")
    )
    url = models.CharField(_("address"), max_length=500)
    sign_in = models.CharField(_("sign-in"), max_length=10, choices=SignIn, default=SignIn.OAUTH2)
    token_url = models.CharField(_("token address"), max_length=500, blank=True)
    scope = models.CharField(_("scope"), max_length=500, blank=True)
    client_id = models.CharField(_("client ID or user name"), max_length=200)
    encrypted_secret = models.TextField(editable=False)
    every_hours = models.PositiveSmallIntegerField(
        _("hours between pulls"), default=1, validators=[MinValueValidator(1), MaxValueValidator(24)]
    )
    enabled = models.BooleanField(_("pull this feed"), default=True)

    next_pull_at = models.DateTimeField(default=timezone.now, editable=False)
    # The vendor's rate limit: no request before this, whoever asks.
    quiet_until = models.DateTimeField(default=timezone.now, editable=False)
    leased_until = models.DateTimeField(null=True, editable=False)
    last_success_at = models.DateTimeField(null=True, editable=False)
    last_error_at = models.DateTimeField(null=True, editable=False)
    last_error = models.TextField(blank=True, editable=False)  # empty again after a success

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def pulling(self) -> bool:
        return self.leased_until is not None and self.leased_until > timezone.now()


class Outcome(models.TextChoices):
    """What became of a reported figure."""

    LOGGED = "logged", _("Logged")
    ALREADY_LOGGED = "already_logged", _("Already logged")
    NO_HOURS = "no_hours", _("No hours")
    REFUSED = "refused", _("Refused")
    UNMATCHED = "unmatched", _("Not linked")
    IGNORED = "ignored", _("Ignored")


class FeedUnit(models.Model):
    """A machine as one feed, or one person's uploads, report it, and its link to the fleet."""

    site_path = "machine__site"

    feed = models.ForeignKey(Feed, models.CASCADE, null=True, related_name="units")
    sender = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    key = models.CharField(max_length=64)  # a digest of what identifies it
    make = models.CharField(max_length=MAX_NAME, blank=True)
    model = models.CharField(max_length=MAX_NAME, blank=True)
    equipment_id = models.CharField(max_length=MAX_NAME, blank=True)
    serial_number = models.CharField(max_length=MAX_NAME, blank=True)
    pin = models.CharField(max_length=MAX_NAME, blank=True)

    machine = models.ForeignKey(Machine, models.SET_NULL, null=True, related_name="feed_units")
    ignored = models.BooleanField(default=False)
    offset_hours = models.DecimalField(max_digits=8, decimal_places=1, default=0)  # dash meter less feed

    # The newest figure, as reported.
    hours = models.DecimalField(max_digits=8, decimal_places=1, null=True)
    read_at = models.DateTimeField(null=True)
    outcome = models.CharField(max_length=20, choices=Outcome, default=Outcome.UNMATCHED)
    cause = models.TextField(blank=True)
    # A figure that was far from the logbook. Those that follow on from it are no better, though enough
    # days would in the end make them look possible.
    disputed_hours = models.DecimalField(max_digits=9, decimal_places=1, null=True)
    disputed_on = models.DateField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["feed", "key"], name="one_unit_per_feed_and_key"),
            models.UniqueConstraint(fields=["sender", "key"], name="one_unit_per_sender_and_key"),
            models.CheckConstraint(
                name="unit_has_one_source",
                condition=models.Q(feed__isnull=True, sender__isnull=False)
                | models.Q(feed__isnull=False, sender__isnull=True),
            ),
        ]

    def __str__(self) -> str:
        return self.equipment_id or self.serial_number or self.pin
