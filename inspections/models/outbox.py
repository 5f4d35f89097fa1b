"""Mail on its way out, and what the background work remembers between runs."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.alerts import Alert


class Purpose(models.TextChoices):
    ALERT = "alert", _("Alert")
    REPEAT = "repeat", _("Daily repeat")
    ESCALATION = "escalation", _("Escalation")
    WITHDRAWAL = "withdrawal", _("Withdrawal")
    DIGEST = "digest", _("Digest")
    TEST = "test", _("Test")


class State(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    SENT = "sent", _("Sent")
    REFUSED = "refused", _("Refused")
    HELD = "held", _("Not delivered")  # written while no mail server was set
    DROPPED = "dropped", _("No longer needed")


class Message(models.Model):
    recipient = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    address = models.EmailField()  # the recipient's at the latest attempt
    purpose = models.CharField(max_length=10, choices=Purpose)
    alerts = models.ManyToManyField(Alert, related_name="messages")
    message_id = models.CharField(max_length=320)  # the header, the same at every attempt
    subject = models.CharField(max_length=250)
    text = models.TextField()
    html = models.TextField()  # what goes inside <body>
    created_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=7, choices=State)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    leased_until = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    # Attempts that the mail server has not answered. After any of them the mail may have arrived.
    unanswered = models.PositiveIntegerField(default=0)
    finished_at = models.DateTimeField(null=True)
    reason = models.CharField(max_length=500, blank=True)  # why it has not been sent

    class Meta:
        indexes = [models.Index(fields=["state", "next_attempt_at"], name="message_by_state")]

    def __str__(self) -> str:
        return self.subject


class DigestDay(models.Model):
    """How far a person's digests have got, in their own dates."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="digest_day"
    )
    checked_on = models.DateField(null=True)  # also counts days with nothing to say
    written_on = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.user}: {self.checked_on}"


class Job(models.Model):
    """Background work that one worker does at a time."""

    class Name(models.TextChoices):
        SWEEP = "sweep"
        WRITING = "writing"
        DELIVERY = "delivery"

    name = models.CharField(max_length=20, primary_key=True, choices=Name)
    holder = models.UUIDField(null=True)
    held_until = models.DateTimeField(null=True)
    succeeded_at = models.DateTimeField(null=True)
    failed_at = models.DateTimeField(null=True)
    failures = models.PositiveIntegerField(default=0)  # in a row
    error = models.CharField(max_length=500, blank=True)

    def __str__(self) -> str:
        return self.name
