"""Rings: their status, and their entry in the register."""

from typing import Any

from django.db.models import Q, QuerySet
from django.http import Http404
from django.urls import path
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.api.base import IdFilter, ScopedId, ScopedView, Strict, caller, with_values
from inspections.api.fleet import OWN_FIGURES, DaySerializer
from inspections.api.status_schema import RingStatusSerializer
from inspections.models import Machine, Ring
from inspections.models.status import CONDITIONS, STATES
from inspections.services import rings
from inspections.services.edits import Edit
from inspections.services.fleet import find_ring_type
from inspections.services.status import current_reports


class RegisterSerializer(Strict, serializers.ModelSerializer):
    ring = serializers.CharField(
        source="tag", max_length=50, required=False, help_text="Made up if left out."
    )
    machine = ScopedId(queryset=Machine.objects.all())
    manufacturer = serializers.CharField(source="ring_type.manufacturer", max_length=100, required=False)
    model = serializers.CharField(source="ring_type.model", max_length=100)
    replaces = serializers.CharField(read_only=True, allow_null=True)

    class Meta:
        model = Ring
        fields = [
            *("ring", "machine", "manufacturer", "model", "position", "serial_number", "environment"),
            *("installed_on", "meter_at_installation", "removed_on", "replaces", "notes", *OWN_FIGURES),
        ]
        read_only_fields = ["removed_on"]

    def built_on(self, ring: Ring) -> Ring:
        self.is_valid(raise_exception=True)
        values = dict(self.validated_data)
        if nameplate := values.pop("ring_type", None):
            if "model" not in nameplate:
                raise serializers.ValidationError({"model": ["Give the model with the manufacturer."]})
            values["ring_type"] = find_ring_type(nameplate.get("manufacturer", ""), nameplate["model"])
        return with_values(ring, values)


class ChangeSerializer(RegisterSerializer):
    machine = ScopedId(read_only=True)


class SuccessorSerializer(ChangeSerializer):
    model = serializers.CharField(
        source="ring_type.model", max_length=100, required=False, help_text="The old ring's if left out."
    )
    installed_on = serializers.DateField()

    class Meta(RegisterSerializer.Meta):
        read_only_fields = ["removed_on", "position", "environment"]


class RingFilter(filters.FilterSet):
    ring = filters.CharFilter("tag", "iexact", label="Its tag.")
    site = IdFilter("status__site")
    machine = IdFilter()
    ring_type = IdFilter()
    condition = filters.MultipleChoiceFilter(
        "status__condition", choices=list(CONDITIONS.items()), distinct=False
    )
    due = filters.MultipleChoiceFilter("status__due_state", choices=list(STATES.items()), distinct=False)
    must_stop = filters.BooleanFilter("status__must_stop")
    in_service = filters.BooleanFilter("status__in_service", label="True unless given.")
    search = filters.CharFilter(method="find", label="Part of a tag, machine or model.")

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        if self.form.cleaned_data["in_service"] is None:
            self.form.cleaned_data["in_service"] = True
        return super().filter_queryset(queryset)

    def find(self, rows: QuerySet, name: str, text: str) -> QuerySet:
        names = ("tag", "machine__name", "ring_type__model")
        return rows.filter(Q.create([(f"{name}__icontains", text) for name in names], Q.OR))


class Rings(ScopedView):
    queryset = Ring.objects.select_related("machine__site", "ring_type", "status")
    serializer_class = RingStatusSerializer

    def get_object(self) -> Ring:
        tag, rows = self.kwargs["tag"], self.get_queryset()
        ring = None if "\0" in tag else rows.filter(tag=tag).first() or rows.filter(tag__iexact=tag).first()
        if ring is None:
            raise Http404("No ring at your sites has this tag.")
        return ring

    def read(self, serializer: type[RegisterSerializer], ring: Ring, **options: Any) -> Ring:
        return serializer(data=self.request.data, context=self.get_serializer_context(), **options).built_on(
            ring
        )

    def status_of(self, ring: Ring, code: int = status.HTTP_200_OK) -> Response:
        return Response(current_reports([self.get_queryset().get(pk=ring.pk)])[0], code)


class RingList(Rings):
    filterset_class = RingFilter

    @extend_schema(operation_id="rings_list", responses=RingStatusSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The status of your rings, by tag: the same objects as `status --json`."""
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        return self.get_paginated_response(current_reports(page or []))

    @extend_schema(request=RegisterSerializer, responses={201: RingStatusSerializer})
    def post(self, request: Request) -> Response:
        """Register a ring by its nameplate."""
        ring = rings.register_ring(caller(request), self.read(RegisterSerializer, Ring()))
        return self.status_of(ring, status.HTTP_201_CREATED)


class RingDetail(Rings):
    def get(self, request: Request, tag: str) -> Response:
        """One ring's status, in or out of service."""
        return Response(current_reports([self.get_object()])[0])


class RingRegister(Rings):
    serializer_class = ChangeSerializer  # type: ignore[assignment]

    def get(self, request: Request, tag: str) -> Response:
        """A ring's entry in the register, with its own limit and intervals."""
        return Response(ChangeSerializer(self.get_object()).data)

    def patch(self, request: Request, tag: str) -> Response:
        """Change a ring's details, limit or intervals."""
        given = ChangeSerializer(data=request.data, context=self.get_serializer_context(), partial=True)
        ring = given.built_on(self.get_object())
        ring = rings.change_ring(caller(request), ring, Edit(given.validated_data))
        return Response(ChangeSerializer(ring).data)


class RingReplacement(Rings):
    @extend_schema(request=SuccessorSerializer, responses={201: RingStatusSerializer})
    def post(self, request: Request, tag: str) -> Response:
        """Close this ring and start a new one in its position."""
        new = rings.replace_ring(caller(request), self.get_object(), self.read(SuccessorSerializer, Ring()))
        return self.status_of(new, status.HTTP_201_CREATED)


class RingRemoval(Rings):
    @extend_schema(request=DaySerializer)
    def post(self, request: Request, tag: str) -> Response:
        """Take a ring out of service without fitting another."""
        ring, day = self.get_object(), DaySerializer(data=request.data)
        day.is_valid(raise_exception=True)
        return self.status_of(rings.remove_ring(caller(request), ring, day.validated_data["date"]))


# A tag may hold a slash, so the route that takes any tag must come after all others under rings/.
urlpatterns = [
    path("rings/", RingList.as_view(), name="api-rings"),
    path("rings/<path:tag>/register/", RingRegister.as_view(), name="api-ring-register"),
    path("rings/<path:tag>/replace/", RingReplacement.as_view(), name="api-ring-replace"),
    path("rings/<path:tag>/remove/", RingRemoval.as_view(), name="api-ring-remove"),
    path("rings/<path:tag>/", RingDetail.as_view(), name="api-ring"),
]
