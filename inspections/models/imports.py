"""Imports of spreadsheets."""

from django.conf import settings
from django.db import models
from django.utils import timezone


class Import(models.Model):
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Import {self.pk}"
