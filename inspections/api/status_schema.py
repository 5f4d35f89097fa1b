"""Describes, for the OpenAPI schema, the status objects that `services.report` builds."""

from rest_framework import serializers

from inspections.rules.condition import Condition
from inspections.rules.due import Reason, State
from inspections.rules.facts import LimitKind
from inspections.rules.outlook import Missing


def _number(help_text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


def _day(help_text: str = "") -> serializers.DateField:
    return serializers.DateField(allow_null=True, help_text=help_text)


class DueSerializer(serializers.Serializer):
    state = serializers.ChoiceField([state.value for state in State])
    hours = _number("The ring's own hours at which it is due.")
    date = serializers.DateField()
    meter = _number("What the machine's meter shows then.")
    expected = serializers.DateField(help_text="The due date, or the day when usage reaches the due hours.")
    estimated = serializers.BooleanField(help_text="Overdue by projected hours alone: read the meter.")
    reason = serializers.ChoiceField([reason.value for reason in Reason])
    last_done = _day()


class DueTasksSerializer(serializers.Serializer):
    clearance = DueSerializer()
    bolts = DueSerializer()
    lubrication = DueSerializer()


class ForecastSerializer(serializers.Serializer):
    measurable = serializers.BooleanField(help_text="False where there is no measurable wear.")
    hours = _number("The ring's own hours at which the limit is reached.")
    earliest_hours = _number()
    latest_hours = _number()
    date = _day()
    earliest_date = _day()
    latest_date = _day()


class RingStatusSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    ring = serializers.CharField(help_text="Its tag.")
    site = serializers.CharField()
    machine = serializers.CharField()
    manufacturer = serializers.CharField()
    model = serializers.CharField()
    condition = serializers.ChoiceField([condition.value for condition in Condition])
    must_stop = serializers.BooleanField(help_text="At its limit, with loose bolts, or with a stop finding.")
    wear_mm = _number()
    wear_percent = _number("Of the limit. Never rounded up to 75, 90 or 100.")
    limit_mm = _number("An increase or a total as stated; for a multiple, the wear that it allows.")
    limit_kind = serializers.ChoiceField([kind.value for kind in LimitKind], allow_null=True)
    limit_source = serializers.CharField(allow_null=True)
    last_measured = _day()
    hours = _number("The ring's own, as last metered.")
    meter = _number()
    meter_read_on = _day()
    hours_a_day = _number()
    flags = serializers.ListField(child=serializers.CharField())
    due = DueTasksSerializer()
    forecast = ForecastSerializer(allow_null=True)
    forecast_needs = serializers.ChoiceField([need.value for need in Missing], allow_null=True)
    replace_by = _day("The earliest day on which the limit is reached.")
    order_by = _day("That day less the ring type's lead time.")
