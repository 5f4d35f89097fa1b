"""Sites, machines and ring types."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from inspections.api.base import IdFilter, ScopedId, ScopedView, Strict, caller, with_values
from inspections.models import Machine, RingType, Site
from inspections.models.figures import INTERVAL_FIELDS, LIMIT_FIELDS, SERVICE_FIELDS
from inspections.services import fleet
from inspections.services.access import ring_types_for
from inspections.services.edits import Edit
from inspections.services.facts import limit_of
from slewtrack.accounts.models import User

OWN_FIGURES = [*LIMIT_FIELDS, *INTERVAL_FIELDS, *SERVICE_FIELDS]


class Person(serializers.SlugRelatedField):
    def __init__(self) -> None:
        super().__init__(slug_field="email", queryset=User.objects.all(), required=False, allow_null=True)

    def to_internal_value(self, data: Any) -> User:
        return super().to_internal_value(serializers.EmailField().run_validation(data).lower())


class SiteSerializer(Strict, serializers.ModelSerializer):
    escalation_contact = Person()

    class Meta:
        model = Site
        fields = ["id", "name", "time_zone", "cap_imo_limits", "escalation_contact", "escalate_after_hours"]


class MachineSerializer(Strict, serializers.ModelSerializer):
    site = ScopedId(queryset=Site.objects.all())
    technician = Person()

    class Meta:
        model = Machine
        fields = [
            *("id", "site", "name", "model", "serial_number", "has_meter", "planned_hours_a_week"),
            *("technician", "retired_on", "notes"),
        ]
        read_only_fields = ["retired_on"]


class PublishedLimitSerializer(serializers.Serializer):
    mm = serializers.FloatField()
    table = serializers.CharField()
    row = serializers.CharField()
    column = serializers.CharField()
    derived = serializers.BooleanField()
    manual = serializers.CharField()


class RingTypeSerializer(Strict, serializers.ModelSerializer):
    manufacturer = serializers.CharField(
        max_length=100, required=False, help_text="May be left out for an IMO or Rotek number."
    )
    published_limit = serializers.SerializerMethodField()

    class Meta:
        model = RingType
        fields = [
            *("id", "manufacturer", "model", "published_limit", "element_mm", "raceway_mm"),
            *("lead_time_weeks", "cost", *OWN_FIGURES),
        ]

    @extend_schema_field(PublishedLimitSerializer(allow_null=True))
    def get_published_limit(self, ring_type: RingType) -> Any:
        limit = limit_of(ring_type)
        return PublishedLimitSerializer(limit.published).data if limit and limit.published else None


class DaySerializer(Strict):
    date = serializers.DateField()


class Saved(generics.GenericAPIView):
    """Adds and changes through a service, in place of the serializer's own save."""

    http_method_names = ["get", "post", "patch", "head", "options"]
    save: Any

    def perform_create(self, serializer: Any) -> None:
        subject = with_values(serializer.instance or serializer.Meta.model(), serializer.validated_data)
        serializer.instance = self.save(caller(self.request), subject, Edit(serializer.validated_data))

    perform_update = perform_create


class MachineFilter(filters.FilterSet):
    site = IdFilter()
    name = filters.CharFilter(lookup_expr="iexact")
    serial_number = filters.CharFilter(lookup_expr="iexact")
    retired = filters.BooleanFilter("retired_on", "isnull", exclude=True)


class Sites(Saved, ScopedView):
    queryset = Site.objects.select_related("escalation_contact")
    serializer_class = SiteSerializer
    filterset_fields = ["name"]
    save = staticmethod(fleet.save_site)


class Machines(Saved, ScopedView):
    queryset = Machine.objects.select_related("technician").order_by("pk")
    serializer_class = MachineSerializer
    filterset_class = MachineFilter
    save = staticmethod(fleet.save_machine)


class RingTypes(Saved):
    queryset = RingType.objects.none()
    serializer_class = RingTypeSerializer
    filterset_fields = ["manufacturer", "model"]
    save = staticmethod(fleet.save_ring_type)

    def get_queryset(self) -> QuerySet[RingType]:
        return (
            RingType.objects.none()
            if self.request.user.is_anonymous
            else ring_types_for(caller(self.request))
        )


class SiteList(Sites, generics.ListCreateAPIView):
    """Your sites. A manager who adds one manages it."""


class SiteDetail(Sites, generics.RetrieveUpdateAPIView):
    """One site."""


class MachineList(Machines, generics.ListCreateAPIView):
    """The machines at your sites."""


class MachineDetail(Machines, generics.RetrieveUpdateAPIView):
    """One machine. Giving it another site moves it there, with its rings and their history."""


class MachineRetirement(Machines):
    @extend_schema(request=DaySerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Retire a machine, which takes its rings out of service."""
        machine, day = self.get_object(), DaySerializer(data=request.data)
        day.is_valid(raise_exception=True)
        retired = fleet.retire_machine(caller(request), machine, day.validated_data["date"])
        return Response(self.get_serializer(retired).data)


class RingTypeList(RingTypes, generics.ListCreateAPIView):
    """Ring types, with the owner's own limits and intervals."""


class RingTypeDetail(RingTypes, generics.RetrieveUpdateAPIView):
    """One ring type. Changing it takes a manager of every site that has one."""


urlpatterns = [
    path("sites/", SiteList.as_view(), name="api-sites"),
    path("sites/<int:pk>/", SiteDetail.as_view(), name="api-site"),
    path("machines/", MachineList.as_view(), name="api-machines"),
    path("machines/<int:pk>/", MachineDetail.as_view(), name="api-machine"),
    path("machines/<int:pk>/retire/", MachineRetirement.as_view(), name="api-machine-retire"),
    path("ring-types/", RingTypeList.as_view(), name="api-ring-types"),
    path("ring-types/<int:pk>/", RingTypeDetail.as_view(), name="api-ring-type"),
]
