"""Alerts: listing, acknowledging and snoozing them."""

from django.urls import path
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.api.base import IdFilter, ScopedView, Strict, TagFilter, caller
from inspections.models import Alert
from inspections.models.alerts import Kind
from inspections.services.alerts import acknowledge, snooze


class AlertSerializer(serializers.ModelSerializer):
    ring = serializers.CharField(help_text="Its tag.")
    acknowledged_by = serializers.CharField(source="acknowledged_by.email", allow_null=True)
    must_stop = serializers.BooleanField()

    class Meta:
        model = Alert
        fields = [
            *("id", "ring", "kind", "must_stop", "record", "opened_at", "closed_at", "outcome"),
            *("acknowledged_by", "acknowledged_at", "note", "snoozed_until"),
        ]


class AcknowledgementSerializer(Strict):
    note = serializers.CharField(max_length=500, allow_blank=True, default="")


class SnoozeSerializer(Strict):
    until = serializers.DateField(allow_null=True, help_text="Null ends the snooze.")


class AlertFilter(filters.FilterSet):
    ring = TagFilter(label="Its tag.")
    site = IdFilter("ring__status__site")
    kind = filters.MultipleChoiceFilter(choices=Kind.choices, distinct=False)
    open = filters.BooleanFilter("closed_at", "isnull")
    acknowledged = filters.BooleanFilter("acknowledged_at", "isnull", exclude=True)


class Alerts(ScopedView):
    queryset = Alert.objects.select_related("ring", "acknowledged_by").order_by("-pk")
    serializer_class = AlertSerializer


class AlertList(Alerts, generics.ListAPIView):
    """The alerts of your sites, newest first, open and closed."""

    filterset_class = AlertFilter


class AlertDetail(Alerts, generics.RetrieveAPIView):
    """One alert."""


class AlertAcknowledgement(Alerts):
    @extend_schema(request=AcknowledgementSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """End an alert's repeats and escalation. It stays open until the work is logged."""
        alert, answer = self.get_object(), AcknowledgementSerializer(data=request.data)
        answer.is_valid(raise_exception=True)
        return Response(AlertSerializer(acknowledge(caller(request), alert, **answer.validated_data)).data)


class AlertSnooze(Alerts):
    @extend_schema(request=SnoozeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Keep routine work out of the digests before a day."""
        alert, answer = self.get_object(), SnoozeSerializer(data=request.data)
        answer.is_valid(raise_exception=True)
        return Response(AlertSerializer(snooze(caller(request), alert, **answer.validated_data)).data)


urlpatterns = [
    path("alerts/", AlertList.as_view(), name="api-alerts"),
    path("alerts/<int:pk>/", AlertDetail.as_view(), name="api-alert"),
    path("alerts/<int:pk>/acknowledge/", AlertAcknowledgement.as_view(), name="api-alert-acknowledge"),
    path("alerts/<int:pk>/snooze/", AlertSnooze.as_view(), name="api-alert-snooze"),
]
