from typing import Any

from allauth.account.forms import LoginForm


class SignInForm(LoginForm):
    """Without allauth's placeholders and reset link, which repeat what the page has."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.help_text = ""
            field.widget.attrs.pop("placeholder", None)
