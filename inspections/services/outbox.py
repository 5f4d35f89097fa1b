"""The outbox: messages go in with the transaction that calls for them, and come out under a lease."""

import datetime as dt
import uuid
from collections.abc import Iterable
from email.utils import parseaddr

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.encoding import punycode
from django.utils.translation import gettext as _

from inspections.models import Alert
from inspections.models.outbox import DigestDay, Job, Message, Purpose, State
from inspections.services.books import in_batches
from inspections.services.jobs import one_line
from slewtrack.accounts.models import User

Mention = Message.alerts.through
FIRST_RETRY = dt.timedelta(seconds=30)
LONGEST_RETRY = dt.timedelta(minutes=30)
DIGESTS_KEPT = dt.timedelta(days=30)
OTHERS_KEPT = dt.timedelta(days=365)


def messages_for(user: User) -> QuerySet[Message]:
    """A message covers all of its recipient's sites, so only they and administrators may read it."""
    return Message.objects.all() if user.is_admin else Message.objects.filter(recipient=user)


def post(to: User, purpose: str, subject: str, text: str, html: str, about: Iterable[int] = ()) -> Message:
    domain = punycode(parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2])
    message = Message.objects.create(
        recipient=to,
        address=to.email,
        purpose=purpose,
        message_id=f"<{uuid.uuid4().hex}@{domain}>",
        subject=one_line(subject, 250),
        text=text,
        html=html,
        state=State.WAITING if settings.MAIL_CONFIGURED else State.HELD,
    )
    Mention.objects.bulk_create((Mention(message=message, alert_id=pk) for pk in about), batch_size=5000)
    return message


def ready(by: dt.datetime) -> QuerySet[Message]:
    unleased = Q(leased_until=None) | Q(leased_until__lte=timezone.now())
    return Message.objects.filter(unleased, state=State.WAITING, next_attempt_at__lte=by)


def lease_length() -> dt.timedelta:
    """Sending is cut off after EMAIL_TIMEOUT, so a living worker is done well within this."""
    return dt.timedelta(seconds=2 * settings.EMAIL_TIMEOUT)


@transaction.atomic
def claim(by: dt.datetime) -> Message | None:
    """Lease the next message that was ready by then. Digests wait for all other mail."""
    queue = ready(by).select_for_update(skip_locked=True, no_key=True).order_by("next_attempt_at", "pk")
    message = queue.exclude(purpose=Purpose.DIGEST).first() or queue.first()
    if message is not None:
        message.address = message.recipient.email
        message.leased_until = timezone.now() + lease_length()
        message.attempts += 1
        message.unanswered += 1
        message.save(update_fields=["address", "leased_until", "attempts", "unanswered"])
    return message


def mark_sent(message: Message) -> None:
    Message.objects.filter(pk=message.pk).update(
        state=State.SENT, finished_at=timezone.now(), reason="", leased_until=None, unanswered=0
    )


def mark_refused(message: Message, reason: str) -> None:
    _release(message, reason, state=State.REFUSED, finished_at=timezone.now())


def postpone(message: Message, reason: str, *, answered: bool) -> None:
    wait = back_off(message.attempts, FIRST_RETRY, LONGEST_RETRY)
    _release(message, reason, answered=answered, next_attempt_at=timezone.now() + wait)


@transaction.atomic
def mark_unwanted(message: Message, reason: str) -> None:
    """Drop a claimed message. An open alert that now reaches nobody is announced anew."""
    _release(message, reason, state=State.DROPPED, finished_at=timezone.now())
    if message.purpose == Purpose.ALERT:
        untold = message.alerts.filter(closed_at=None).exclude(
            messages__state__in=[State.WAITING, State.SENT, State.HELD]
        )
        Alert.objects.filter(pk__in=untold.values("pk")).update(mail_pending=True)


def _release(message: Message, reason: str, *, answered: bool = True, **fields: object) -> None:
    """Does nothing if the lease ran out and another worker has claimed the message since."""
    Message.objects.filter(pk=message.pk, state=State.WAITING, attempts=message.attempts).update(
        leased_until=None, reason=one_line(reason, 500), unanswered=F("unanswered") - int(answered), **fields
    )


def back_off(failures: int, first: dt.timedelta, longest: dt.timedelta) -> dt.timedelta:
    return min(first * 2 ** min(failures - 1, 20), longest)


def drop(messages: QuerySet[Message], reason: str) -> None:
    messages.exclude(state__in=[State.SENT, State.DROPPED]).update(
        state=State.DROPPED, finished_at=timezone.now(), reason=reason
    )


def release_held(messages: QuerySet[Message]) -> None:
    messages.filter(state=State.HELD).update(state=State.WAITING, next_attempt_at=timezone.now())


@transaction.atomic
def retry_now(messages: QuerySet[Message], *, refused_too: bool = False) -> int:
    """End the back-off of these messages and of the mail server. A lease is left to run."""
    now = timezone.now()
    # Mail that is ready keeps its time, or a sender at work would take it for newer than its batch.
    late = Q(state=State.WAITING, next_attempt_at__gt=now)
    Job.objects.filter(name=Job.Name.DELIVERY).update(failed_at=None)
    messages.filter(late | Q(state=State.REFUSED) if refused_too else late).update(
        state=State.WAITING, next_attempt_at=now, finished_at=None
    )
    return messages.filter(state=State.WAITING).count()


def send_again(by: User, messages: QuerySet[Message]) -> int:
    if not settings.MAIL_CONFIGURED:
        raise ValidationError(_("No mail server is set. Set EMAIL_URL, then restart SlewTrack."))
    return retry_now(messages & messages_for(by), refused_too=True)


def note_digest(user: User, checked_on: dt.date, *, written: bool) -> None:
    days = {"checked_on": checked_on} | ({"written_on": checked_on} if written else {})
    DigestDay.objects.update_or_create(user=user, defaults=days)


def leave_digest(user: User) -> None:
    User.objects.filter(pk=user.pk).update(wants_digest=False)


def prune() -> None:
    """Forget old mail, but not who was told of an alert that may yet be withdrawn."""
    now = timezone.now()
    old = Q(created_at__lt=now - OTHERS_KEPT) | Q(created_at__lt=now - DIGESTS_KEPT, purpose=Purpose.DIGEST)
    live = Mention.objects.filter(
        Q(alert__closed_at=None) | Q(alert__mail_pending=True), message=OuterRef("pk")
    )
    forgotten = Message.objects.filter(old, ~Exists(live)).exclude(state=State.WAITING)
    for batch in in_batches(forgotten.values_list("pk", flat=True)):
        Message.objects.filter(pk__in=batch).only("pk").delete()
