from allauth.account.utils import perform_login
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from slewtrack.accounts.forms.invitation import AcceptForm, FirstAdminForm
from slewtrack.accounts.invitations import open_invitation
from slewtrack.accounts.people import accept_invitation


@login_not_required
@never_cache
@sensitive_post_parameters()
def accept(request: HttpRequest, key: str) -> HttpResponse:
    """Opening the link uses nothing up, as mail scanners open links too."""
    invitation = open_invitation(key)
    if invitation is None:
        return render(request, "people/link_spent.html", status=404)
    invited = invitation.user
    data = request.POST if request.method == "POST" else None
    form = AcceptForm(data, initial={"name": invited.name}) if invited else FirstAdminForm(data)
    if not form.is_valid():
        return render(request, "people/accept.html", {"form": form, "invited": invited})
    typed = form.cleaned_data
    user = accept_invitation(invitation, typed["name"], typed["password1"], typed.get("email", ""))
    if user is None:
        return render(request, "people/link_spent.html", status=404)
    logout(request)
    return perform_login(request, user)  # still asks for the second factor, if there is one
