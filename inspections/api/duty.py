"""Duty checks, load cases, replacement candidates and the judged commissioning record."""

from dataclasses import asdict
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from catalog.duty import BadFigure, check, find_bearing, read_load_case
from inspections.api.base import ScopedView, caller
from inspections.api.duty_serializers import (
    CandidatesSerializer,
    CommissioningSerializer,
    DutyFiguresSerializer,
    DutyRequestSerializer,
    DutyResultSerializer,
    LoadCaseSerializer,
    RingDutySerializer,
)
from inspections.models import Ring
from inspections.models.duty import LoadCase
from inspections.services import duty
from inspections.services.access import scoped
from inspections.services.commissioning import backlash_history, checks_of, commissionings

TAGS = ["duty"]
RATINGS = ("static_axial_kn", "static_radial_kn", "moment_knm", "tooth_force_kn")


def _ring(request: Request, tag: str) -> Ring:
    rings = scoped(Ring.objects.select_related("machine__site", "ring_type"), caller(request))
    return get_object_or_404(rings, tag__iexact=tag.replace("\0", "\ufffd"))


def _outcomes(outcomes: list[duty.Outcome]) -> list[dict[str, Any]]:
    return [
        {
            "id": each.case.pk,
            "name": each.case.name,
            "verdict": each.verdict,
            "problem": each.problem,
            "result": each.result.as_json("metric") if each.result else None,
        }
        for each in outcomes
    ]


@extend_schema(request=DutyRequestSerializer, responses=DutyResultSerializer, tags=TAGS)
@api_view(["POST"])
def check_duty(request: Request) -> Response:
    """Check any model against a load case. Nothing is stored."""
    asked = DutyRequestSerializer(data=request.data)
    asked.is_valid(raise_exception=True)
    given = asked.validated_data
    try:
        result = check(find_bearing(given["model"], given.get("figures")), read_load_case(given["loads"]))
    except BadFigure as error:
        raise serializers.ValidationError({error.field or "non_field_errors": [str(error)]}) from None
    return Response(result.as_json(given.get("units")))


@extend_schema(responses=RingDutySerializer, tags=TAGS)
@api_view(["GET"])
def ring_duty(request: Request, tag: str) -> Response:
    """The ring against each of its saved load cases."""
    ring = _ring(request, tag)
    return Response({"ring": ring.tag, "load_cases": _outcomes(duty.outcomes_of(ring))})


@extend_schema(request=DutyFiguresSerializer, responses=DutyFiguresSerializer, tags=TAGS)
@api_view(["GET", "PUT"])
def duty_figures(request: Request, tag: str) -> Response:
    """The owner's curves and ratings, which hold for every ring of this ring's type."""
    ring_type = _ring(request, tag).ring_type
    if request.method == "PUT":
        sent = DutyFiguresSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        duty.save_duty_figures(caller(request), ring_type, **sent.validated_data)
    own = duty.own_figures(ring_type)
    return Response({"figures": own.figures, "source": own.source})


@extend_schema(responses=CandidatesSerializer, tags=TAGS)
@api_view(["GET"])
def candidates(request: Request, tag: str) -> Response:
    """The present ring, and the catalog rings that fit its holes and gear or come nearest."""
    present, *others = (
        {
            "model": option.model,
            "fits": option.candidate.fits if option.candidate else True,
            "differences": option.candidate.differences if option.candidate else (),
            **{name: _float(getattr(option.listed, name, None)) for name in RATINGS},
            "load_cases": _outcomes(option.outcomes),
        }
        for option in duty.replacement_options(caller(request), _ring(request, tag))
    )
    return Response({"present": present, "candidates": others})


def _float(value: Any) -> float | None:
    return None if value is None else round(float(value), 4)


@extend_schema(responses=CommissioningSerializer, tags=TAGS)
@api_view(["GET"])
def commissioning(request: Request, tag: str) -> Response:
    """The newest commissioning record, judged, and the backlash since. Post either to records/."""
    ring = _ring(request, tag)
    record = next(iter(commissionings(ring)), None)
    backlash = [
        {"date": each.date, "least_mm": _float(each.least_mm), "most_mm": _float(each.most_mm)}
        for each in backlash_history(ring)
    ]
    checks = [asdict(each) for each in checks_of(ring, record)]
    return Response(
        {"ring": ring.tag, "record": record and record.pk, "checks": checks, "backlash": backlash}
    )


class LoadCases(ScopedView):
    serializer_class = LoadCaseSerializer
    queryset = LoadCase.objects.select_related("machine__site").order_by("pk")
    filter_backends = ()

    def store(self, serializer: Any, case: LoadCase) -> None:
        given = serializer.validated_data
        ring = given["ring"]
        if case.pk and case.machine_id != ring.machine_id:
            raise serializers.ValidationError({"ring": [_("Name a ring of this load case's machine.")]})
        case.machine, case.position, case.ring_type = ring.machine, ring.position, ring.ring_type
        case.name, case.loads = given["name"], given["loads"]
        serializer.instance = duty.save_load_case(caller(self.request), case)


@extend_schema(tags=TAGS)
class LoadCaseList(LoadCases, generics.ListCreateAPIView):
    """Load cases at your sites. Saving one takes a manager."""

    def perform_create(self, serializer: Any) -> None:
        self.store(serializer, LoadCase())


@extend_schema(tags=TAGS)
class LoadCaseDetail(LoadCases, generics.RetrieveUpdateDestroyAPIView):
    """One load case. Changing or deleting it takes a manager."""

    http_method_names = ["get", "put", "delete", "head", "options"]

    def perform_update(self, serializer: Any) -> None:
        self.store(serializer, serializer.instance)

    def perform_destroy(self, instance: LoadCase) -> None:
        duty.delete_load_case(caller(self.request), instance)


urlpatterns = [
    path("duty/", check_duty, name="api-duty"),
    path("load-cases/", LoadCaseList.as_view(), name="api-load-cases"),
    path("load-cases/<int:pk>/", LoadCaseDetail.as_view(), name="api-load-case"),
    path("rings/<path:tag>/duty/", ring_duty, name="api-ring-duty"),
    path("rings/<path:tag>/duty-figures/", duty_figures, name="api-ring-duty-figures"),
    path("rings/<path:tag>/candidates/", candidates, name="api-ring-candidates"),
    path("rings/<path:tag>/commissioning/", commissioning, name="api-ring-commissioning"),
]
