"""Sites and machines."""

from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils.translation import gettext_lazy as _

from inspections.forms.base import EditForm, Section, ServiceForm
from inspections.forms.fields import DayField, SuggestingInput, field_for
from inspections.models import Machine, Site
from inspections.services.access import people_at, scoped
from inspections.services.fleet import retire_machine, save_machine, save_site
from slewtrack.accounts.models import Role, User


class SiteForm(EditForm):
    unique_field = "name"
    layout = [
        Section("", ["name time_zone", "cap_imo_limits"]),
        Section(_("When a stop alert goes unanswered"), ["escalation_contact escalate_after_hours"]),
    ]

    class Meta:
        model = Site
        fields = ["name", "time_zone", "cap_imo_limits", "escalation_contact", "escalate_after_hours"]
        help_texts = {"time_zone": _("Records and due dates follow the site’s own calendar day.")}

    def __init__(self, data: Any, user: User, **options: Any) -> None:
        super().__init__(data, user, **options)
        self.fields["time_zone"].widget = SuggestingInput(sorted(available_timezones()))
        self.fields["time_zone"].show_hidden_initial = False
        if self.instance.pk:
            self.fields["escalation_contact"].queryset = people_at(self.instance)  # type: ignore[attr-defined]
        else:
            del self.fields["escalation_contact"], self.fields["escalate_after_hours"]

    def store(self) -> Site:
        return save_site(self.user, self.instance, self.edit)


class MachineForm(EditForm):
    unique_field = "name"
    layout = [
        Section(
            "", ["name site", "model serial_number", "has_meter", "planned_hours_a_week technician", "notes"]
        )
    ]

    class Meta:
        model = Machine
        fields = [
            "name",
            "site",
            "model",
            "serial_number",
            "has_meter",
            "planned_hours_a_week",
            "technician",
            "notes",
        ]
        formfield_callback = field_for

    def __init__(self, data: Any, user: User, **options: Any) -> None:
        super().__init__(data, user, **options)
        self.fields["site"].queryset = scoped(Site.objects.all(), user, Role.MANAGER)  # type: ignore[attr-defined]
        if self.instance.pk:
            self.fields["site"].help_text = _("Choose another to move it, with its rings and their history.")
            self.fields["technician"].queryset = people_at(self.instance.site, Role.TECHNICIAN)  # type: ignore[attr-defined]
        else:
            del self.fields["technician"]

    def store(self) -> Machine:
        return save_machine(self.user, self.instance, self.edit)


class RetireForm(ServiceForm, forms.Form):
    retired_on = DayField(label=_("Retired on"))

    def __init__(self, data: Any, user: User, machine: Machine) -> None:
        super().__init__(data, user, initial={"retired_on": machine.site.today()})
        self.machine = machine

    def store(self) -> Machine:
        return retire_machine(self.user, self.machine, self.cleaned_data["retired_on"])
