from typing import cast

from allauth.mfa.utils import is_mfa_enabled
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from slewtrack.accounts.forms.profile import ProfileForm, TokenForm
from slewtrack.accounts.models import User
from slewtrack.accounts.people import save_preferences
from slewtrack.accounts.tokens import issue_token, revoke_token


def profile(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = ProfileForm(user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        save_preferences(user, **form.cleaned_data)
        messages.success(request, _("Your profile is saved."))
        return redirect("profile")
    return render(request, "people/profile.html", {"form": form, "two_factor": is_mfa_enabled(user)})


@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = TokenForm(request.POST if request.method == "POST" else None)
    # Shown in the answer to the POST itself: a redirect would have to store the token somewhere.
    new_token = issue_token(user, form.cleaned_data["name"]) if form.is_valid() else ""
    context = {
        "form": TokenForm() if new_token else form,
        "new_token": new_token,
        "tokens": user.api_tokens.filter(revoked_at=None),
    }
    return render(request, "people/tokens.html", context)


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(cast(User, request.user).api_tokens, pk=pk)
    revoke_token(token)
    messages.success(request, _("The token “%(name)s” no longer works.") % {"name": token.name})
    return redirect("api_tokens")
