"""The administrator's pages for people and their roles."""

from typing import cast

from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from slewtrack.accounts.forms.person import PersonForm
from slewtrack.accounts.invitations import LIFETIME, mail_link
from slewtrack.accounts.models import User
from slewtrack.accounts.people import password_link, save_person, turn_off_two_factor
from slewtrack.environment import is_loopback

PAGE_SIZE = 50


def people(request: HttpRequest) -> HttpResponse:
    _admin(request)
    search = request.GET.get("q", "").strip()[:100]
    users = (
        User.objects.filter(Q(name__icontains=search) | Q(email__icontains=search))
        .annotate(two_factor=Exists(Authenticator.objects.filter(user=OuterRef("pk"), type="totp")))
        .prefetch_related("memberships__site")
        .order_by("-is_active", "email")
    )
    page = Paginator(users, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "people/list.html", {"page": page, "search": search})


@never_cache
def person(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    by = _admin(request)
    stored = None if pk is None else get_object_or_404(User, pk=pk)
    form = PersonForm(stored, request.POST if request.method == "POST" else None)
    if form.is_valid():
        typed = form.cleaned_data
        try:
            saved = save_person(
                by,
                stored,
                email=typed["email"],
                name=typed["name"],
                is_active=typed.get("is_active", True),
                everywhere=typed["role"],
                at_sites=form.at_sites(),
            )
        except ValidationError as error:
            form.add_error(None, error)
        else:
            if stored is None:
                return _hand_over_link(request, by, saved)
            messages.success(request, _("Saved %(person)s.") % {"person": saved})
            return redirect("/" if saved == by and not saved.is_admin else "people")
    context = {"form": form, "person": stored, "two_factor": stored and is_mfa_enabled(stored)}
    return render(request, "people/person.html", context)


@never_cache
@require_POST
def link(request: HttpRequest, pk: int) -> HttpResponse:
    by = _admin(request)
    return _hand_over_link(request, by, get_object_or_404(User, pk=pk, is_active=True))


@require_POST
def two_factor_off(request: HttpRequest, pk: int) -> HttpResponse:
    by = _admin(request)
    user = get_object_or_404(User, pk=pk)
    turn_off_two_factor(by, user)
    messages.success(request, _("%(person)s now signs in with the password alone.") % {"person": user})
    return redirect("person", pk)


def _hand_over_link(request: HttpRequest, by: User, user: User) -> HttpResponse:
    """The link is shown as well as mailed, so that an invitation needs no mail server."""
    context = {"person": user, "link": (url := password_link(by, user)), "days": LIFETIME.days}
    if settings.MAIL_CONFIGURED:
        try:
            mail_link(user, url, by)
        except OSError as error:
            context["mail_error"] = str(error)
    return render(request, "people/link.html", context | {"loopback": is_loopback(url)})


def _admin(request: HttpRequest) -> User:
    user = cast(User, request.user)
    if not user.is_admin:
        raise PermissionDenied(_("Only an administrator can manage people."))
    return user
