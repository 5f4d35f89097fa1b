"""The search box and filters above each list."""

import re
from html import escape
from typing import Any

from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Replace
from django.forms.utils import flatatt
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _

from inspections.forms.fields import DayField
from inspections.models import Machine, Ring, RingStatus, RingType, Site
from inspections.models.logbook import TASK_LABELS
from inspections.models.status import CONDITIONS
from inspections.services.access import ring_types_for, scoped
from inspections.wording import DUE_TASK_LABELS
from slewtrack.accounts.models import User

DEFAULT_YEARS = 2


class QuickSelect(forms.Select):
    """Django renders two templates for each option, which with 200 sites was half of a list's time."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = "" if value is None else str(value)
        options = (
            f'<option value="{escape(key)}"{" selected" * (key == chosen)}>{escape(label)}</option>'
            for key, label in (map(str, choice) for choice in self.choices)
        )
        return format_html(
            '<select name="{}"{}>{}</select>',
            name,
            flatatt(self.build_attrs(self.attrs, attrs)),
            mark_safe("".join(options)),
        )


def choice(label: Any, choices: dict[Any, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(choices.items()), required=False, widget=QuickSelect)


def search(hint: Any) -> forms.CharField:
    widget = forms.TextInput({"type": "search", "placeholder": hint})
    return forms.CharField(label=_("Search"), required=False, max_length=100, widget=widget)


def hidden_id() -> forms.IntegerField:
    return forms.IntegerField(required=False, widget=forms.HiddenInput, min_value=1, max_value=2**63 - 1)


def types_like(text: str) -> QuerySet[RingType]:
    """A model number is found in any spacing."""
    closed = RingType.objects.alias(closed=Replace(Replace("model", Value(" ")), Value("-")))
    number = re.sub(r"[\s-]", "", text) or text
    return closed.filter(Q(closed__icontains=number) | Q(manufacturer__icontains=text))


class Filters(forms.Form):
    """`chosen` holds the filters in use. Someone with one site is not asked to choose it."""

    site = forms.TypedChoiceField(label=_("Site"), coerce=int, required=False, widget=QuickSelect)

    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(request.GET)
        self.user = user
        self.order_fields(["q", "site"])
        self.prepare()
        self.is_valid()
        self.chosen = {
            name: value for name, value in self.cleaned_data.items() if value and name in request.GET
        }

    def prepare(self) -> None:
        """Fit the choices to the user."""
        if "site" in self.fields:
            sites = list(scoped(Site.objects.all(), self.user).values_list("pk", "name"))
            if len(sites) < 2:
                self.fields["site"].widget = forms.HiddenInput()
            self.fields["site"].choices = [("", _("All sites")), *sites]  # type: ignore[attr-defined]

    def labels(self, name: str) -> dict[Any, str]:
        return dict(self.fields[name].choices)  # type: ignore[attr-defined]

    def narrow(self, rows: QuerySet[Any], **lookups: str) -> QuerySet[Any]:
        """The user's rows at the chosen site, matching each chosen filter by the lookup given for it."""
        if self.errors:
            return rows.none()
        lookups["site"] = rows.model.site_path
        matching = {lookup: self.chosen[name] for name, lookup in lookups.items() if name in self.chosen}
        return scoped(rows, self.user).filter(**matching)

    def rings_like(self, text: str) -> QuerySet[Ring]:
        """Narrowed here too, so that one site's search does not read the whole fleet."""
        return self.narrow(Ring.objects.all()).filter(
            Q(tag__icontains=text)
            | Q(serial_number__icontains=text)
            | Q(machine__in=self.machines_like(text))
            | Q(ring_type__in=types_like(text))
        )

    def machines_like(self, text: str) -> QuerySet[Machine]:
        return self.narrow(Machine.objects.filter(name__icontains=text))


class RingFilters(Filters):
    q = search(_("Tag, machine, model or serial"))
    condition = choice(_("Condition"), {"": _("Any"), **CONDITIONS})
    show = choice(
        _("Show"),
        {
            "": _("In service"),
            "stop": _("Must stop"),
            "overdue": _("Work overdue"),
            "soon": _("Work due soon"),
            "order": _("To order"),
            "laid_up": _("Laid up"),
            "removed": _("Out of service"),
        },
    )
    sort = choice(_("Sort by"), {"": _("Most urgent"), "wear": _("Most worn"), "tag": _("Tag")})
    type = hidden_id()


class WorkFilters(Filters):
    q = search(_("Tag, machine or model"))
    task = choice(_("Task"), {"": _("All tasks"), **DUE_TASK_LABELS})
    show = choice(
        _("Show"),
        {"": _("All that is due"), "overdue": _("Overdue only"), "all": _("Everything ahead")},
    )
    whose = choice(_("Machines"), {"": _("All machines"), "mine": _("Assigned to me")})


class ReplacementFilters(Filters):
    type = forms.TypedChoiceField(label=_("Ring type"), coerce=int, required=False, widget=QuickSelect)
    years = choice(
        _("Order within"),
        {"1": _("1 year"), "2": _("2 years"), "3": _("3 years"), "5": _("5 years"), "10": _("10 years")},
    )
    show = choice(
        _("Show"),
        {
            "": _("All"),
            "late": _("Order overdue"),
            "soon": _("Order within 90 days"),
            "planned": _("Planned"),
            "ordered": _("Ordered"),
        },
    )

    def prepare(self) -> None:
        super().prepare()
        self.data = {"years": DEFAULT_YEARS, **dict(self.data.items())}
        fitted = scoped(RingStatus.objects.filter(ring_type=OuterRef("pk")), self.user)
        # The types in use are quicker to find, but an address may name one that has no ring.
        types = (
            ring_types_for(self.user) if self.data.get("type") else RingType.objects.filter(Exists(fitted))
        )
        names = [
            (pk, f"{maker} {model}") for pk, maker, model in types.values_list("pk", "manufacturer", "model")
        ]
        self.fields["type"].choices = [("", _("All types")), *names]  # type: ignore[attr-defined]


class LogbookFilters(Filters):
    q = search(_("Tag, machine or model"))
    task = choice(_("Task"), {"": _("All tasks"), **{task.value: name for task, name in TASK_LABELS.items()}})
    since = DayField(label=_("From"), required=False)
    until = DayField(label=_("To"), required=False)
    machine = hidden_id()
    ring = hidden_id()


class MachineFilters(Filters):
    q = search(_("Name, model or serial"))
    show = choice(_("Show"), {"": _("In service"), "retired": _("Retired")})


class TypeFilters(Filters):
    site = None  # type: ignore[assignment]
    q = search(_("Manufacturer or model"))


class ChangeFilters(Filters):
    q = search(_("What was changed"))
    kind = choice(
        _("Kind"),
        {
            "": _("All kinds"),
            "ring": _("Ring"),
            "ringtype": _("Ring type"),
            "machine": _("Machine"),
            "site": _("Site"),
            "user": _("Person"),
        },
    )
    subject = hidden_id()
