"""Every write to a user."""

from django.db import transaction

from slewtrack.accounts.models import Invitation, Role, User


@transaction.atomic
def accept_invitation(invitation: Invitation, name: str, password: str, email: str = "") -> User | None:
    """None if another request used the link first."""
    deleted, _by_model = Invitation.objects.filter(pk=invitation.pk).delete()
    if not deleted:
        return None
    user = invitation.user or User.objects.create_user(email, role=Role.ADMIN)
    user.name = name
    user.set_password(password)
    user.save(update_fields=["name", "password"])
    return user


def save_preferences(user: User, **preferences: object) -> None:
    # Only these columns, so that a role changed meanwhile is not written back.
    User.objects.filter(pk=user.pk).update(**preferences)
