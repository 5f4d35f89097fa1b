"""Each ring's present assessment, stored so that lists need not work it out. It can always be rebuilt."""

import datetime as dt

from django.db import models

from inspections.models.fleet import Ring, RingType
from inspections.models.sites import Site
from inspections.notation import CONDITIONS as CONDITIONS
from inspections.notation import DUE_STATES
from inspections.rules.due import DUE_TASKS

STATES = DUE_STATES
UNDATED = models.ExpressionWrapper(models.Q(order_by__isnull=True), models.BooleanField())
_COUNTED = ("condition", "must_stop", "due_state", "laid_up")
_BUDGETED = ("planned", "new_type", "planned_cost")
_LISTED = (
    *("ring", "ring_type", "urgency", "wear_percent", "next_expected", "ordered", "order_by", *_BUDGETED),
    *(f"{task}_{column}" for task in DUE_TASKS for column in ("state", "expected")),
)


def _of_rings_in_service(name: str, *fields: str) -> models.Index:
    """Partial, as SQLite cannot seek on a bare boolean. It reads the table unless the index holds it too."""
    return models.Index(
        fields=[*fields, "site", "in_service"], condition=models.Q(in_service=True), name=name
    )


class RingStatus(models.Model):
    """`report` holds it all. The columns repeat the parts that lists filter, count and sort by."""

    site_path = "site"

    ring = models.OneToOneField(Ring, models.CASCADE, primary_key=True, related_name="status")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", db_index=False)
    ring_type = models.ForeignKey(RingType, models.PROTECT, related_name="+", db_index=False)
    in_service = models.BooleanField()
    laid_up = models.BooleanField()
    condition = models.CharField(max_length=8, choices=CONDITIONS)
    must_stop = models.BooleanField()
    urgency = models.PositiveIntegerField()  # the higher, the more urgent
    wear_percent = models.FloatField(null=True)

    due_state = models.CharField(max_length=7, choices=STATES)  # the worst of the three tasks
    next_expected = models.DateField()  # the earliest of them
    clearance_state = models.CharField(max_length=7, choices=STATES)
    clearance_expected = models.DateField()
    bolts_state = models.CharField(max_length=7, choices=STATES)
    bolts_expected = models.DateField()
    lubrication_state = models.CharField(max_length=7, choices=STATES)
    lubrication_expected = models.DateField()

    replace_by = models.DateField(null=True)
    order_by = models.DateField(null=True)
    planned = models.BooleanField()  # it has a replacement that is not fitted yet, ordered or not
    ordered = models.BooleanField()
    new_type = models.ForeignKey(RingType, models.PROTECT, related_name="+", db_index=False)
    planned_cost = models.DecimalField(max_digits=12, decimal_places=2, null=True)  # else that of `new_type`

    wear_rate = models.FloatField(null=True)  # mm per 1,000 h, from the base to the last measurement
    wear_curve = models.JSONField(default=list)  # [ring hours, wear in mm] pairs
    jobs_done = models.PositiveIntegerField(default=0)
    jobs_on_time = models.PositiveIntegerField(default=0)

    changes_on = models.DateField(null=True)  # the next day on which time alone changes this row
    report = models.JSONField()

    class Meta:
        verbose_name_plural = "ring statuses"
        # Lists are counted, filtered and sorted from these alone, without reading the wide rows.
        indexes = [
            _of_rings_in_service("status_by_condition", *_COUNTED, *_LISTED),
            _of_rings_in_service("status_by_urgency", "-urgency", "ring", *_COUNTED),
            _of_rings_in_service("status_by_next_work", "next_expected", "ring", *_COUNTED),
            _of_rings_in_service(
                "status_by_order_date", "ordered", "order_by", "ring", "urgency", *_BUDGETED
            ),
            # The replacement list's order. SQLite's indexes have nulls first.
            models.Index(
                *("ordered", UNDATED, "order_by", "ring"),
                condition=models.Q(in_service=True),
                name="status_by_replacement",
            ),
            models.Index(
                fields=["site", "in_service", *_COUNTED, *_LISTED, "jobs_done", "jobs_on_time"],
                name="status_by_site",
            ),
            models.Index(
                fields=["ring_type", "wear_rate", "ring", "site", "in_service"], name="status_by_type"
            ),
            models.Index(fields=["site"], condition=models.Q(in_service=False), name="status_of_removed"),
            models.Index(fields=["changes_on"], name="status_for_the_sweep"),
        ]

    def __str__(self) -> str:
        return f"{self.ring}: {self.condition}"

    @property
    def flags(self) -> list[str]:
        return self.report["flags"]

    def expected(self, task: str) -> dt.date:
        return getattr(self, f"{task}_expected")
