"""The logbook."""

from typing import Any

from django.db.models import Q, QuerySet
from django.urls import path
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiExample, OpenApiResponse, extend_schema
from rest_framework import generics, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.api.base import IdFilter, RingTag, ScopedId, ScopedView, Strict, TagFilter, caller
from inspections.models import Machine, Record
from inspections.models.logbook import Source
from inspections.rules.entries import Task
from inspections.services.logbook import record_work

EXAMPLE = {
    "id": "0b6f5c1e-6f0e-4c52-9d55-3a1f4e2b7c10",
    "ring": "R-101",
    "date": "2026-12-01",
    "meter": "1604.5",
    "task": "tilting",
    "unit": "mm",
    "points": {"1": "0.41", "2": "0.49", "3": "0.38", "4": "0.44"},
}


def _another_record(help_text: str) -> ScopedId:
    rows, key = Record.objects.all(), serializers.UUIDField()
    return ScopedId(queryset=rows, pk_field=key, required=False, allow_null=True, help_text=help_text)


class RecordSerializer(Strict, serializers.ModelSerializer):
    id = serializers.UUIDField(required=False, help_text="Choose one, and the request is safe to repeat.")
    ring = RingTag(required=False, allow_null=True, help_text="Its tag.")
    machine = ScopedId(
        queryset=Machine.objects.all(),
        required=False,
        help_text="In place of a ring, for a machine's own tasks.",
    )
    points = serializers.DictField(child=serializers.CharField(), required=False, allow_null=True)
    details = serializers.DictField(required=False, allow_null=True)
    refers_to = _another_record("The record that a manager's decision is about.")
    supersedes = _another_record("The record that this one corrects or, with the task `void`, strikes out.")
    superseded_by = serializers.UUIDField(source="superseded_by.pk", read_only=True, allow_null=True)
    entered_by = serializers.CharField(source="entered_by.email", read_only=True, allow_null=True)

    class Meta:
        model = Record
        read_only_fields = ["entered_at", "source", "visit", "doubts", "meter_held", "typed_date"]
        fields = [
            *("id", "ring", "machine", "date", "time", "meter", "task", "result", "unit", "points"),
            *(
                "test_load",
                "test_load_unit",
                "gauge_radius_mm",
                "gauge",
                "setup",
                "grease",
                "stop",
                "details",
            ),
            *("notes", "performed_by", "refers_to", "supersedes", "superseded_by", "reason", "entered_by"),
            *read_only_fields,
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        ring, machine, original = attrs.get("ring"), attrs.get("machine"), attrs.get("supersedes")
        if ring and machine and ring.machine_id != machine.pk:
            raise serializers.ValidationError({"machine": _("That ring is on another machine.")})
        if original and not (ring or machine):
            return attrs | {"ring": original.ring, "machine": original.machine}
        if not (ring or machine):
            raise serializers.ValidationError({"ring": _("Name the ring by its tag.")})
        return attrs


class RecordFilter(filters.FilterSet):
    ring = TagFilter(label="Its tag.")
    machine = IdFilter()
    site = IdFilter("machine__site")
    task = filters.MultipleChoiceFilter(choices=[(task.value, task.value) for task in Task], distinct=False)
    since = filters.DateFilter("date", "gte", label="The first date of work.")
    until = filters.DateFilter("date", "lte", label="The last date of work.")
    entered_since = filters.IsoDateTimeFilter("entered_at", "gte")
    valid = filters.BooleanFilter(
        method="counting", label="True leaves out voids and what they or corrections struck."
    )

    def counting(self, rows: QuerySet, name: str, valid: bool) -> QuerySet:
        struck = Q(superseded_by__isnull=False) | Q(task=Task.VOID)
        return rows.filter(~struck if valid else struck)


class Records(ScopedView):
    queryset = Record.objects.select_related("ring", "entered_by", "superseded_by").order_by("-date", "-pk")
    serializer_class = RecordSerializer


class RecordList(Records, generics.ListAPIView):
    """The logbook of your sites, newest first."""

    filterset_class = RecordFilter

    @extend_schema(
        responses={
            201: RecordSerializer,
            200: OpenApiResponse(
                RecordSerializer, "This id and content were stored before. Nothing is added."
            ),
            409: OpenApiResponse(description="This id is stored with other content."),
        },
        examples=[OpenApiExample("A tilting measurement", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Log work or a decision. To correct or void a record, give `supersedes` and a `reason`."""
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        record, created = record_work(caller(request), Record(source=Source.API, **serializer.validated_data))
        return Response(
            self.get_serializer(record).data, status.HTTP_201_CREATED if created else status.HTTP_200_OK
        )


class RecordDetail(Records, generics.RetrieveAPIView):
    """One record. It is never edited or deleted."""


urlpatterns = [
    path("records/", RecordList.as_view(), name="api-records"),
    path("records/<uuid:pk>/", RecordDetail.as_view(), name="api-record"),
]
