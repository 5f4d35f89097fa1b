"""Keeping one manager's save from undoing another's."""

import hashlib
from collections.abc import Collection
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from inspections.services.changes import values_of


class Edit(NamedTuple):
    """The fields that a caller sets and, if it showed them to someone first, their `fingerprint` then."""

    fields: Collection[str]
    seen: str = ""


def fingerprint(subject: Model, fields: Collection[str]) -> str:
    values = values_of(subject)
    return hashlib.sha256(repr([values[name] for name in sorted(fields)]).encode()).hexdigest()


def catch_up(subject: Model, stored: Model | None, edit: Edit | None) -> None:
    """Give `subject` what is now `stored`, read under a lock, in each field that the edit does not set.

    An outdated edit is refused and not merged: one person's figure with another's unit is nobody's limit.
    """
    if stored is None or edit is None:
        return
    # A form that is sent twice finds its own values stored.
    if edit.seen and fingerprint(stored, edit.fields) not in (edit.seen, fingerprint(subject, edit.fields)):
        message = _(
            "%s was changed while this page was open, and saving would undo that. Nothing was saved. "
            "Note what you typed, choose Cancel, and open the page again."
        )
        raise ValidationError(message % stored)
    for field in subject._meta.concrete_fields:
        if field.name not in edit.fields:
            setattr(subject, field.attname, getattr(stored, field.attname))
