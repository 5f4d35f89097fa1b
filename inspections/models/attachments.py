"""Photos and signatures."""

import uuid

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.logbook import Record


class Attachment(models.Model):
    """Stored with one record of a visit, and shown with all of them and with their corrections."""

    site_path = "record__machine__site"

    class Kind(models.TextChoices):
        PHOTO = "photo", _("Photo")
        SIGNATURE = "signature", _("Signature")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    record = models.ForeignKey(Record, models.PROTECT, related_name="attachments")
    kind = models.CharField(max_length=10, choices=Kind)
    file = models.FileField(upload_to="%Y/%m")
    content_type = models.CharField(max_length=20)
    sha256 = models.CharField(max_length=64)
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()
    uploaded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.get_kind_display()
