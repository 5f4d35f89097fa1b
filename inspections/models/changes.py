"""Who changed a site, machine, ring, limit, interval or role, and from what to what."""

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.sites import Site


class Change(models.Model):
    site_path = "site"

    class Action(models.TextChoices):
        ADDED = "added", _("Added")
        CHANGED = "changed", _("Changed")

    at = models.DateTimeField(default=timezone.now)
    # None for a command that was run on the server.
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    site = models.ForeignKey(Site, models.PROTECT, null=True, related_name="+")  # None: ring types and users
    subject_type = models.CharField(max_length=20)  # the model's name: "machine", "ringtype"
    subject_id = models.BigIntegerField()
    subject = models.CharField(max_length=255)
    action = models.CharField(max_length=10, choices=Action)
    # The fields that changed, by name, as they read then.
    before = models.JSONField(encoder=DjangoJSONEncoder, default=dict)
    after = models.JSONField(encoder=DjangoJSONEncoder, default=dict)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["subject_type", "subject_id"], name="change_by_subject")]

    def __str__(self) -> str:
        return f"{self.subject}: {self.get_action_display()}"
