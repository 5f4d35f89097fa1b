"""Imports of spreadsheets, and the mappings that their users have taught."""

from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.fleet import Ring


class Import(models.Model):
    class State(models.TextChoices):
        CHECKING = "checking", _("Being checked")
        REFUSED = "refused", _("Needs attention")
        READY = "ready", _("Ready to import")
        STORING = "storing", _("Being imported")
        STORED = "stored", _("Imported")
        UNDOING = "undoing", _("Being undone")
        UNDONE = "undone", _("Undone")

    PENDING = (State.CHECKING, State.STORING, State.UNDOING)  # waiting for a worker
    DRAFT = (State.REFUSED, State.READY)  # waiting for the user

    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=State, default=State.STORED)
    files = models.JSONField(default=list)  # {"name", "size", "choices"} for each
    report = models.JSONField(default=dict)  # the last preview, or what was stored
    rings = models.ManyToManyField(Ring, related_name="+")  # those that it registered
    undone_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    claimed_at = models.DateTimeField(null=True)  # when a worker took the pending step
    attempts = models.PositiveSmallIntegerField(default=0)

    class Meta:
        indexes = [models.Index(fields=["state"], name="import_by_state")]

    def __str__(self) -> str:
        return ", ".join(file["name"] for file in self.files) or f"Import {self.pk}"

    @property
    def folder(self) -> Path:
        """Holds the uploaded files, named by their index, until the import is stored or discarded."""
        return Path(settings.DATA_DIR, "imports", str(self.pk))


class ImportMapping(models.Model):
    """A user's own headings and task names, in the plain form that the importer compares."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    columns = models.JSONField(default=dict)
    tasks = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"Import mapping of {self.user}"
