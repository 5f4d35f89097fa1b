"""Writing the change log."""

from collections.abc import Mapping
from decimal import Decimal

from django.db.models import Model

from catalog.units import plain
from inspections.models import Change, Site
from slewtrack.accounts.models import User

Values = Mapping[str, object]


def values_of(subject: Model) -> Values:
    """Each field as a person would read it: a related row by its name, a number without padding."""
    values = {field.name: getattr(subject, field.name) for field in subject._meta.concrete_fields}
    del values[subject._meta.pk.name]
    return {
        name: plain(value)
        if isinstance(value, Decimal)
        else str(value)
        if isinstance(value, Model)
        else value
        for name, value in values.items()
    }


def describe_change(
    by: User | None, subject: Model, site: Site | None, before: Values | None, after: Values
) -> Change:
    """`before` is None for something new."""
    names = [
        name
        for name, value in after.items()
        if (value != before[name] if before else value not in (None, ""))
    ]
    return Change(
        by=by,
        site=site,
        subject_type=subject._meta.model_name or "",
        subject_id=subject.pk,
        subject=str(subject)[:255],
        action=Change.Action.CHANGED if before else Change.Action.ADDED,
        before={name: before[name] for name in names} if before else {},
        after={name: after[name] for name in names},
    )


def log_change(
    by: User | None, subject: Model, site: Site | None, before: Values | None, after: Values
) -> None:
    change = describe_change(by, subject, site, before, after)
    if change.after:
        change.save()


def save_and_log(by: User | None, subject: Model, site: Site | None) -> None:
    stored = type(subject)._default_manager.filter(pk=subject.pk).first() if subject.pk else None
    before = values_of(stored) if stored else None
    subject.save()
    log_change(by, subject, site, before, values_of(subject))
