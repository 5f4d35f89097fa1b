from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _

from slewtrack.accounts.models import User


def _new_password_input() -> forms.PasswordInput:
    return forms.PasswordInput({"autocomplete": "new-password"})


class AcceptForm(forms.Form):
    name = forms.CharField(
        label=_("Your name"),
        max_length=100,
        help_text=_("As it should stand beside your entries in the logbook."),
        widget=forms.TextInput({"autocomplete": "name"}),
    )
    password1 = forms.CharField(
        label=_("Password"),
        strip=False,
        validators=[validate_password],
        help_text=_("At least 10 characters. A few unrelated words work well."),
        widget=_new_password_input(),
    )
    password2 = forms.CharField(label=_("Password again"), strip=False, widget=_new_password_input())

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "password1" in data and "password2" in data and data["password1"] != data["password2"]:
            self.add_error("password2", _("The two passwords differ. Type both again."))
        return data


class FirstAdminForm(AcceptForm):
    email = forms.EmailField(
        label=_("Email"),
        max_length=254,
        help_text=_("You sign in with it, and alerts go to it."),
        widget=forms.EmailInput({"autocomplete": "username"}),
    )
    field_order = ["name", "email"]

    def clean_email(self) -> str:
        return unused_email(self.cleaned_data["email"])


def unused_email(email: str, owner: User | None = None) -> str:
    if User.objects.filter(email__iexact=email).first() not in (None, owner):
        raise forms.ValidationError(_("Someone here already has this address. Use another."))
    return email.lower()
