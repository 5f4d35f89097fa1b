"""What the API's serializers and views share."""

from collections.abc import Mapping
from typing import Any, cast

from django import forms
from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request

from inspections.models import Ring
from inspections.services.access import scoped
from slewtrack.accounts.models import User

LARGEST_ID = 2**63 - 1


def caller(request: Request) -> User:
    return cast(User, request.user)


def with_values(subject: Any, values: Mapping[str, Any]) -> Any:
    for name, value in values.items():
        setattr(subject, name, value)
    return subject


class Strict(serializers.Serializer):
    """Refuses a field that it does not know, since a misspelt one would be dropped without a word."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := data.keys() - self.fields.keys()):
            message = _("There is no such field. Use: %s.") % ", ".join(
                f.field_name or "" for f in self._writable_fields
            )
            raise serializers.ValidationError({ascii(name)[1:-1]: [message] for name in unknown})
        return super().to_internal_value(data)


class ScopedId(serializers.PrimaryKeyRelatedField):
    """A row of another site reads as one that does not exist."""

    def get_queryset(self) -> QuerySet:
        return scoped(cast(QuerySet, super().get_queryset()), self.context["request"].user)

    def to_internal_value(self, data: Any) -> Model:
        is_uuid = isinstance(self.pk_field, serializers.UUIDField)
        key = (
            serializers.UUIDField()
            if is_uuid
            else serializers.IntegerField(min_value=0, max_value=LARGEST_ID)
        ).run_validation(data)
        return super().to_internal_value(key)


class RingTag(serializers.CharField):
    def to_internal_value(self, data: Any) -> Any:
        tag = serializers.CharField().run_validation(data)
        rings = scoped(
            Ring.objects.select_related("machine__site", "ring_type"), self.context["request"].user
        )
        ring = rings.filter(tag=tag).first() or rings.filter(tag__iexact=tag).first()
        if ring is None:
            raise serializers.ValidationError(_("No ring at your sites has the tag '%s'.") % tag[:50])
        return ring

    def run_validators(self, value: Any) -> None:
        """The text was validated before it became a ring."""


class IdFilter(filters.NumberFilter):
    """Takes any id without looking it up, so that another site's gives an empty list like any other."""

    field_class = forms.IntegerField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, min_value=0, max_value=LARGEST_ID, **kwargs)


class TagFilter(filters.CharFilter):
    """Finds the ring first: a join would compare the tag once for every row of a large table."""

    def filter(self, qs: QuerySet, value: str) -> QuerySet:
        if not value:
            return qs
        return qs.filter(ring__in=list(Ring.objects.filter(tag__iexact=value).values_list("pk", flat=True)))


class ScopedView(GenericAPIView):
    def get_queryset(self) -> QuerySet:
        rows = super().get_queryset()
        return (
            rows.none() if getattr(self, "swagger_fake_view", False) else scoped(rows, caller(self.request))
        )
