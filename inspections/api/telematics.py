"""Sending a fleet snapshot."""

from collections.abc import Mapping
from typing import IO, Any, cast

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from inspections.api.base import caller
from inspections.exchange.telematics.snapshot import MAX_BYTES, BadSnapshot, read_snapshot
from inspections.models.feeds import Outcome
from inspections.services.feed_readings import require_manager, take_figures

EXAMPLE = {
    "Equipment": [
        {
            "EquipmentHeader": {"EquipmentID": "Crane 4", "SerialNumber": "004711"},
            "CumulativeOperatingHours": {"datetime": "2026-12-01T06:30:00Z", "Hour": 1604.5},
        }
    ]
}


class BodyAsFile(BaseParser):
    """The reader tells XML from JSON itself, so the declared type does not matter."""

    media_type = "*/*"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, IO[Any]]:
        return {"file": stream}


class SnapshotEntrySerializer(serializers.Serializer):
    equipment_id = serializers.CharField(source="figure.header.equipment_id", allow_blank=True)
    serial_number = serializers.CharField(source="figure.header.serial_number", allow_blank=True)
    pin = serializers.CharField(source="figure.header.pin", allow_blank=True)
    hours = serializers.DecimalField(8, 1, source="figure.hours", allow_null=True, coerce_to_string=True)
    outcome = serializers.ChoiceField(Outcome.choices)
    cause = serializers.CharField(allow_blank=True)
    machine = serializers.CharField(source="machine.name", allow_null=True)
    site = serializers.CharField(source="machine.site.name", allow_null=True)
    record = serializers.UUIDField(source="record.pk", allow_null=True)


class SnapshotResultSerializer(serializers.Serializer):
    results = SnapshotEntrySerializer(many=True)


class Snapshots(APIView):
    parser_classes = [MultiPartParser, BodyAsFile]

    @extend_schema(
        operation_id="telematics_snapshots_create",
        summary="Log hours from an ISO 15143-3 fleet snapshot",
        request={"application/json": OpenApiTypes.OBJECT, "application/xml": OpenApiTypes.STR},
        responses=SnapshotResultSerializer,
        examples=[OpenApiExample("One machine", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """Takes a manager. The body is one page, in XML or JSON; its links are not followed.

        Each machine has its own outcome, and gets at most one reading a day, so sending again is safe.
        """
        user = caller(request)
        require_manager(user)
        file = cast(dict[str, Any], request.data).get("file")
        if file is None or isinstance(file, str):
            raise serializers.ValidationError({"snapshot": [_("Send the snapshot as the request's body.")]})
        try:
            snapshot = read_snapshot(file.read(MAX_BYTES + 1))
        except BadSnapshot as error:
            raise serializers.ValidationError({"snapshot": [str(error)]}) from None
        return Response(SnapshotResultSerializer({"results": take_figures(user, snapshot.figures)}).data)


urlpatterns = [path("telematics/snapshots/", Snapshots.as_view(), name="api-telematics-snapshots")]
