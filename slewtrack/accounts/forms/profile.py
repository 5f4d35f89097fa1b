from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _

from slewtrack.accounts.models import LengthUnit, User


@cache
def _zones() -> frozenset[str]:
    return frozenset(name for name in available_timezones() if "/" in name and not name.startswith("Etc/"))


class ProfileForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100, required=False)
    length_unit = forms.ChoiceField(label=_("Show lengths in"), choices=LengthUnit.choices)
    time_zone = forms.ChoiceField()  # its choices depend on the user
    wants_digest = forms.BooleanField(label=_("Send me the digest"), required=False)
    digest_hour = forms.TypedChoiceField(
        label=_("Hour, in your time zone"),
        coerce=int,
        choices=[(hour, f"{hour:02}:00") for hour in range(24)],
    )
    digest_days = forms.MultipleChoiceField(
        label=_("Days"),
        required=False,
        choices=[(str(index + 1), day) for index, day in WEEKDAYS.items()],
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, user: User, data: Any = None) -> None:
        initial = {name: getattr(user, name) for name in self.base_fields}
        super().__init__(data, initial={**initial, "digest_days": list(user.digest_days)})
        zones = sorted({*_zones(), "UTC", user.time_zone})
        self.fields["time_zone"] = forms.ChoiceField(
            label=_("Time zone"), choices=[(zone, zone.replace("_", " ")) for zone in zones]
        )

    def clean_digest_days(self) -> str:
        days = "".join(sorted(set(self.cleaned_data["digest_days"])))
        if self.cleaned_data["wants_digest"] and not days:
            raise forms.ValidationError(_("Choose at least one day, or turn the digest off."))
        return days


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=100,
        help_text=_("What will use it, so that you know which one to revoke."),
    )
