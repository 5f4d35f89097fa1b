"""One logbook for every task. A record is never edited or deleted: a later one supersedes it."""

import os
import time
import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.models.figures import LENGTH_UNITS
from inspections.models.fleet import Machine, Ring
from inspections.rules.entries import LOAD_UNITS, MACHINE_TASKS, Task

TASK_LABELS = {
    Task.TILTING: _("Tilting clearance"),
    Task.DEPRESSION: _("Depression"),
    Task.BOLTS: _("Bolt check"),
    Task.LUBRICATION: _("Greasing"),
    Task.SEALS: _("Seal check"),
    Task.FINDING: _("Finding"),
    Task.BACKLASH: _("Backlash"),
    Task.COMMISSIONING: _("Commissioning"),
    Task.METER: _("Meter reading"),
    Task.METER_REPLACED: _("Meter replaced"),
    Task.WASHED: _("Washed"),
    Task.LAID_UP: _("Laid up"),
    Task.BACK_IN_SERVICE: _("Back in service"),
    Task.BASE_ACCEPTED: _("Base accepted"),
    Task.AS_NEW: _("As-new clearance"),
    Task.FINDING_CLOSED: _("Finding closed"),
    Task.REVIEWED: _("Reviewed"),
    Task.VOID: _("Void"),
}
RESULT_LABELS = {
    "baseline": _("New base"),
    "ok": _("OK"),
    "retightened": _("Retightened, none loose"),
    "loose": _("Loose"),
    "replaced": _("Replaced"),
    "raceway": _("Raceway only"),
    "gear": _("Gear only"),
    "seal": _("Damaged seal"),
    "noise": _("Noise"),
    "binding": _("Binding"),
    "metal": _("Metal in the grease"),
    "crack": _("Crack"),
    "teeth": _("Damaged teeth"),
    "pressure wash": _("Pressure wash"),
    "other": _("Other"),
    "accepted": _("Accepted"),
    "meter rejected": _("Accepted without its meter reading"),
}


def new_record_id() -> uuid.UUID:
    """A version 7 UUID. It starts with the time, so a large import adds to the end of the index."""
    bits = time.time_ns() // 1_000_000 << 80 | int.from_bytes(os.urandom(10))
    return uuid.UUID(int=bits & ~(0xF << 76 | 0x3 << 62) | 0x7 << 76 | 0x2 << 62)


class Source(models.TextChoices):
    PAGE = "page", _("Page")
    TABLET = "tablet", _("Field app")
    API = "api", _("API")
    IMPORT = "import", _("Import")
    TELEMATICS = "telematics", _("Telematics")


class RecordQuerySet(models.QuerySet["Record"]):
    def valid(self) -> "RecordQuerySet":
        """The records that count: not corrected, not voided, and not voids themselves."""
        # Told that the link is not null, PostgreSQL reads the few corrections and not the whole logbook.
        later = self.model.objects.filter(supersedes=models.OuterRef("pk"), supersedes__isnull=False)
        return self.filter(~models.Exists(later)).exclude(task=Task.VOID)


class Record(models.Model):
    site_path = "machine__site"

    id = models.UUIDField(primary_key=True, default=new_record_id)
    machine = models.ForeignKey(Machine, models.PROTECT, related_name="records", db_index=False)
    ring = models.ForeignKey(
        Ring, models.PROTECT, null=True, blank=True, related_name="records", db_index=False
    )
    task = models.CharField(_("task"), max_length=20, choices={str(k): v for k, v in TASK_LABELS.items()})
    date = models.DateField(_("date"))
    time = models.TimeField(_("time"), null=True, blank=True)
    meter = models.DecimalField(_("meter"), max_digits=8, decimal_places=1, null=True, blank=True)
    result = models.CharField(_("result"), max_length=20, choices=RESULT_LABELS, blank=True)

    unit = models.CharField(_("unit"), max_length=4, choices=LENGTH_UNITS, blank=True)
    # Each point's reading in `unit`, as a decimal in a string so that it stays as typed: {"1": "0.40"}.
    points = models.JSONField(_("points"), null=True, blank=True)
    test_load = models.DecimalField(_("test load"), max_digits=12, decimal_places=3, null=True, blank=True)
    test_load_unit = models.CharField(
        _("unit of the test load"), max_length=5, choices=[(unit, unit) for unit in LOAD_UNITS], blank=True
    )
    gauge_radius_mm = models.DecimalField(
        _("gauge's distance from the axis, mm"), max_digits=9, decimal_places=3, null=True, blank=True
    )
    gauge = models.CharField(_("gauge"), max_length=100, blank=True)
    setup = models.CharField(_("set-up"), max_length=500, blank=True)
    grease = models.CharField(_("grease"), max_length=100, blank=True)
    stop = models.BooleanField(_("the machine must stop"), default=False)
    # Figures that play no part in wear or due dates, such as those of a commissioning.
    details = models.JSONField(null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)

    performed_by = models.CharField(_("done by"), max_length=100, blank=True)
    entered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    entered_at = models.DateTimeField(default=timezone.now)
    source = models.CharField(max_length=10, choices=Source, default=Source.PAGE)
    imported_in = models.ForeignKey("Import", models.PROTECT, null=True, blank=True, related_name="records")
    visit = models.UUIDField(null=True, blank=True)  # shared by the records of one service visit

    # What a manager's decision is about: a finding, a base or a record under review.
    refers_to = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="decisions", db_index=False
    )
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="superseded_by"
    )
    reason = models.CharField(_("reason"), max_length=500, blank=True)

    # Work from a tablet's queue is kept whatever it conflicts with. `doubts` then lists the conflicts as
    # {"code", "message"}, a held meter reading waits for review, and `typed_date` keeps a moved date.
    doubts = models.JSONField(null=True, blank=True)
    meter_held = models.BooleanField(default=False)
    typed_date = models.DateField(null=True, blank=True)

    objects = RecordQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["machine", "date"], name="record_by_machine"),
            models.Index(fields=["ring", "date"], name="record_by_ring"),
            # Not by task first: SQLite would choose that index for one machine's records of a task.
            models.Index(fields=["date", "task"], name="record_by_date"),
            models.Index(
                fields=["refers_to"], name="record_decisions", condition=models.Q(refers_to__isnull=False)
            ),
            models.Index(fields=["visit"], name="record_by_visit", condition=models.Q(visit__isnull=False)),
        ]
        constraints = [
            models.CheckConstraint(name="record_meter_is_not_negative", condition=models.Q(meter__gte=0)),
            models.CheckConstraint(
                name="record_of_a_ring_names_it",
                condition=models.Q(ring__isnull=False)
                | models.Q(task__in=sorted(map(str, MACHINE_TASKS | {Task.VOID}))),
            ),
            models.CheckConstraint(
                name="record_supersedes_with_a_reason",
                condition=models.Q(supersedes__isnull=True) | ~models.Q(reason=""),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_task_display()}, {self.date}"

    # Django's own versions of these two translate every label to find one.
    def get_task_display(self) -> str:  # type: ignore[no-redef]
        return str(TASK_LABELS.get(self.task, self.task))  # type: ignore[call-overload]

    def get_result_display(self) -> str:  # type: ignore[no-redef]
        return str(RESULT_LABELS.get(self.result, self.result))

    @property
    def done_by(self) -> str:
        """Whoever entered the work did it, unless the record names another or came from a file or a feed."""
        first_hand = self.source not in (Source.IMPORT, Source.TELEMATICS)
        return self.performed_by or (str(self.entered_by) if first_hand and self.entered_by else "")
