"""What the duty routes take, and the shape of their answers for the schema."""

from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from catalog.duty import Verdict
from catalog.duty.inputs import LOAD_ENTRIES, RING_ENTRIES, Entry
from catalog.duty.quantities import EXAMPLES
from inspections.api.base import RingTag, Strict
from inspections.rules.commissioning import Outcome

VERDICTS = f"One of: {', '.join(Verdict)}."


def _typed(entries: Mapping[str, Entry], **options: Any) -> serializers.Field:
    """An object of figures as a person would type them. `catalog.duty` reads and checks them."""
    examples: Mapping[Any, str] = EXAMPLES
    properties = {
        name: {"type": "boolean" if entry.kind == "flag" else "string", "title": entry.label}
        | ({"enum": [key for key, _label in entry.choices]} if entry.choices else {})
        | {"description": f"{entry.help} {examples.get(entry.kind, '')}".strip()}
        for name, entry in entries.items()
    }

    @extend_schema_field({"type": "object", "properties": properties, "additionalProperties": False})
    class Typed(serializers.DictField):
        pass

    return Typed(**options)


class DutyRequestSerializer(Strict):
    model = serializers.CharField(max_length=100)
    loads = _typed(LOAD_ENTRIES)
    figures = _typed(RING_ENTRIES, required=False)
    units = serializers.ChoiceField(["metric", "us"], required=False)


class LoadCaseSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    ring = RingTag(write_only=True, help_text="The tag of a ring, which names the machine and position.")
    site = serializers.CharField(source="machine.site.name", read_only=True)
    machine = serializers.CharField(source="machine.name", read_only=True)
    position = serializers.CharField(read_only=True)
    name = serializers.CharField(max_length=100)
    loads = _typed(LOAD_ENTRIES)


class DutyFiguresSerializer(Strict):
    figures = _typed(RING_ENTRIES)
    source = serializers.CharField(max_length=200, allow_blank=True)  # type: ignore[assignment]


class DutyStepSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    formula = serializers.CharField()
    figures = serializers.CharField()
    value = serializers.FloatField(allow_null=True)
    limit = serializers.FloatField(allow_null=True)
    unit = serializers.CharField()
    verdict = serializers.CharField(allow_null=True, help_text=VERDICTS)
    note = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]


class DutyResultSerializer(serializers.Serializer):
    """Every step's value also stands here, under its key and unit."""

    model = serializers.CharField()
    method = serializers.CharField()
    verdict = serializers.CharField(help_text=VERDICTS)
    summary = serializers.CharField()
    equivalent_axial_kn = serializers.FloatField(required=False)
    equivalent_moment_knm = serializers.FloatField(required=False)
    raceway_service_factor = serializers.FloatField(required=False)
    steps = DutyStepSerializer(many=True)


class DutyOutcomeSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    verdict = serializers.CharField(help_text=VERDICTS)
    problem = serializers.CharField(help_text="Why there is no result.")
    result = DutyResultSerializer(allow_null=True)


class RingDutySerializer(serializers.Serializer):
    ring = serializers.CharField()
    load_cases = DutyOutcomeSerializer(many=True)


class CandidateSerializer(serializers.Serializer):
    model = serializers.CharField()
    fits = serializers.BooleanField()
    differences = serializers.ListField(child=serializers.CharField())
    static_axial_kn = serializers.FloatField(allow_null=True)
    static_radial_kn = serializers.FloatField(allow_null=True)
    moment_knm = serializers.FloatField(allow_null=True)
    tooth_force_kn = serializers.FloatField(allow_null=True)
    load_cases = DutyOutcomeSerializer(many=True)


class CandidatesSerializer(serializers.Serializer):
    present = CandidateSerializer()
    candidates = CandidateSerializer(many=True)


class CommissioningCheckSerializer(serializers.Serializer):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    section = serializers.CharField()
    found = serializers.CharField()
    outcome = serializers.CharField(help_text=f"One of: {', '.join(Outcome)}.")
    required = serializers.CharField()  # type: ignore[assignment]
    source = serializers.CharField()  # type: ignore[assignment]
    notes = serializers.ListField(child=serializers.CharField())


class BacklashSerializer(serializers.Serializer):
    date = serializers.DateField()
    least_mm = serializers.FloatField()
    most_mm = serializers.FloatField()


class CommissioningSerializer(serializers.Serializer):
    ring = serializers.CharField()
    record = serializers.UUIDField(allow_null=True)
    checks = CommissioningCheckSerializer(many=True)
    backlash = BacklashSerializer(many=True)
