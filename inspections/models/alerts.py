"""Alerts. Each opens and closes in the same transaction as the status that it follows from."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.fleet import Ring
from inspections.models.logbook import Record


class Kind(models.TextChoices):
    AT_LIMIT = "at_limit", _("Wear at the limit")
    LOOSE_BOLTS = "loose_bolts", _("Loose bolts")
    STOP_FINDING = "stop_finding", _("Stop finding")
    CRITICAL = "critical", _("Wear critical")
    WATCH = "watch", _("Wear to watch")
    MEASURE_SOONER = "measure_sooner", _("Measure sooner")
    ORDER_OVERDUE = "order_overdue", _("Replacement not ordered")
    DOUBTFUL_BASE = "doubtful_base", _("Base in doubt")
    FINDING = "finding", _("Open finding")
    REVIEW = "review", _("Entry to review")
    CLEARANCE_DUE = "clearance_due", _("Clearance check due")
    BOLTS_DUE = "bolts_due", _("Bolt check due")
    LUBRICATION_DUE = "lubrication_due", _("Greasing due")


class Outcome(models.TextChoices):
    DONE = "done", _("Dealt with")
    CORRECTED = "corrected", _("Withdrawn after a correction")
    SUPERSEDED = "superseded", _("Followed by another alert")
    PAUSED = "paused", _("Machine laid up")
    REMOVED = "removed", _("Ring taken out of service")


MUST_STOP = (Kind.AT_LIMIT, Kind.LOOSE_BOLTS, Kind.STOP_FINDING)
MAILED_AT_ONCE = (*MUST_STOP, Kind.CRITICAL, Kind.WATCH)
ROUTINE = (Kind.CLEARANCE_DUE, Kind.BOLTS_DUE, Kind.LUBRICATION_DUE)
TO_DECIDE = tuple(kind for kind in Kind if kind not in (*MAILED_AT_ONCE, *ROUTINE))


class Alert(models.Model):
    site_path = "ring__status__site"

    ring = models.ForeignKey(Ring, models.PROTECT, related_name="alerts")
    kind = models.CharField(max_length=20, choices=Kind)
    key = models.CharField(max_length=40, blank=True)  # tells one occasion of this kind from the next
    record = models.ForeignKey(Record, models.PROTECT, null=True, related_name="alerts", db_index=False)
    imported_in = models.ForeignKey(
        "Import", models.PROTECT, null=True, related_name="alerts", db_index=False
    )
    opened_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True)
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)

    # Set when an alert that is mailed at once opens, or is withdrawn; cleared once its mail is in the outbox.
    mail_pending = models.BooleanField(default=False)
    mailed_at = models.DateTimeField(null=True)  # when it, or its latest repeat, went into the outbox
    escalated_at = models.DateTimeField(null=True)

    acknowledged_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    acknowledged_at = models.DateTimeField(null=True)
    note = models.CharField(_("note"), max_length=500, blank=True)
    snoozed_until = models.DateField(null=True)  # the first day on which it is in digests again
    snoozed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["ring", "kind", "key"],
                condition=models.Q(closed_at__isnull=True),
                name="one_open_alert",
            )
        ]
        indexes = [
            models.Index(
                fields=["kind", "ring", "snoozed_until", "closed_at"],
                condition=models.Q(closed_at__isnull=True),
                name="alert_open_by_kind",
            ),
            models.Index(fields=["id"], condition=models.Q(mail_pending=True), name="alert_mail_pending"),
            models.Index(
                fields=["closed_at", "id"], condition=models.Q(closed_at__isnull=False), name="alert_closed"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.ring}: {self.get_kind_display()}"

    @property
    def must_stop(self) -> bool:
        return self.kind in MUST_STOP

    @property
    def is_routine(self) -> bool:
        return self.kind in ROUTINE
