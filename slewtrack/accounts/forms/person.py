from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from inspections.models import Site
from inspections.models.sites import SITE_ROLES
from slewtrack.accounts.forms.invitation import unused_email
from slewtrack.accounts.models import Role, User


class PersonForm(forms.Form):
    email = forms.EmailField(
        label=_("Email"), max_length=254, widget=forms.EmailInput({"autocomplete": "off"})
    )
    name = forms.CharField(label=_("Name"), max_length=100, required=False)
    role = forms.ChoiceField(
        label=_("Role at every site"),
        required=False,
        choices=[("", _("None: only the sites chosen below")), *Role.choices],
        help_text=_("It also holds at sites that are added later."),
    )
    is_active = forms.BooleanField(
        label=_("Active"),
        required=False,
        help_text=_("Untick it when they leave: sign-in, tokens and mail stop, and their entries stay."),
    )

    def __init__(self, person: User | None, data: Any = None) -> None:
        super().__init__(data, initial={name: getattr(person, name) for name in self.base_fields if person})
        self.person = person
        if person is None:
            del self.fields["is_active"]
        held = dict(person.memberships.values_list("site", "role")) if person else {}
        self.sites = {f"site_{site.pk}": site for site in Site.objects.all()}
        for name, site in self.sites.items():
            choices = [("", _("No role")), *SITE_ROLES]
            self.fields[name] = forms.ChoiceField(
                label=site.name, choices=choices, required=False, initial=held.get(site.pk, "")
            )

    def site_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.sites]

    def at_sites(self) -> dict[Site, str]:
        return {site: role for name, site in self.sites.items() if (role := self.cleaned_data.get(name))}

    def clean_email(self) -> str:
        return unused_email(self.cleaned_data["email"], self.person)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("is_active", True) and data.get("role") == "" and not self.at_sites():
            self.add_error("role", _("Without a role they would see nothing. Choose one here or at a site."))
        return data
