"""Every write to a user. `by` is None for a command on the server."""

from collections.abc import Mapping

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from inspections.models import Site
from inspections.services.access import has_role_everywhere, set_roles
from inspections.services.changes import log_change
from slewtrack.accounts.invitations import has_admin, new_link
from slewtrack.accounts.models import Invitation, Role, User


@transaction.atomic
def save_person(
    by: User | None,
    user: User | None,
    *,
    email: str,
    name: str,
    is_active: bool,
    everywhere: str,
    at_sites: Mapping[Site, str],
) -> User:
    """Adds a person, or changes one. People are deactivated, never deleted: the logbook names them."""
    _require_admin(by)
    # Locked, so that two administrators cannot demote each other at the same moment.
    admins = list(User.objects.filter(role=Role.ADMIN, is_active=True).select_for_update(no_key=True))
    after = {"email": email.lower(), "name": name, "is_active": is_active}
    if user is None:
        user = User.objects.create_user(email, name=name, is_active=is_active)
        log_change(by, user, None, None, after)
    else:
        before = User.objects.values(*after).get(pk=user.pk)
        if before["email"] != after["email"] or not is_active:
            Invitation.objects.filter(user=user).delete()
            EmailAddress.objects.filter(user=user).delete()  # allauth would still take the old address
        User.objects.filter(pk=user.pk).update(**after)
        user = User.objects.get(pk=user.pk)
        log_change(by, user, None, before, after)
    set_roles(by, user, everywhere, {} if everywhere == Role.ADMIN else at_sites)
    if admins and not has_admin():
        raise ValidationError(_("This is the only administrator. Make someone else an administrator first."))
    return user


@transaction.atomic
def password_link(by: User | None, user: User) -> str:
    """Whoever holds the link can take the account over, so making one for an account in use is logged."""
    _require_admin(by)
    if user.has_usable_password():
        log_change(by, user, None, {"password link": ""}, {"password link": "made"})
    return new_link(user)


@transaction.atomic
def turn_off_two_factor(by: User | None, user: User) -> None:
    _require_admin(by)
    deleted, _by_model = Authenticator.objects.filter(user=user).delete()
    if deleted:
        log_change(by, user, None, {"two-factor": True}, {"two-factor": False})


@transaction.atomic
def accept_invitation(invitation: Invitation, name: str, password: str, email: str = "") -> User | None:
    """None if another request used the link first."""
    deleted, _by_model = Invitation.objects.filter(pk=invitation.pk).delete()
    if not deleted:
        return None
    user = invitation.user or save_person(
        None, None, email=email, name=name, is_active=True, everywhere=Role.ADMIN, at_sites={}
    )
    user.name = name
    user.set_password(password)
    user.save(update_fields=["name", "password"])
    return user


def save_preferences(user: User, **preferences: object) -> None:
    # Only these columns, so that a role changed meanwhile is not written back.
    User.objects.filter(pk=user.pk).update(**preferences)


def _require_admin(by: User | None) -> None:
    if not has_role_everywhere(by, Role.ADMIN):
        raise PermissionDenied(_("Only an administrator can manage people."))
