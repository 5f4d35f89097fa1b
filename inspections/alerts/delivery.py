"""Emptying the outbox, one leased message at a time."""

import datetime as dt
import logging
import time
from collections import Counter

from django.conf import settings
from django.core.mail.backends.base import BaseEmailBackend
from django.db import Error, connection
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.alerts import smtp
from inspections.alerts.letters import Letter, Link, post
from inspections.alerts.links import link
from inspections.models.outbox import Job, Message, Purpose, State
from inspections.services import jobs, outbox
from inspections.services.access import scoped
from slewtrack.accounts.models import User

logger = logging.getLogger(__name__)
BATCH = dt.timedelta(seconds=10)  # then the worker is free again, and newer mail gets its chance
FIRST_RECONNECT = dt.timedelta(seconds=5)
LONGEST_RECONNECT = dt.timedelta(minutes=5)
COMMIT_TRIES = 30


def deliver_in_turn() -> None:
    """For beat's ticks. A mail server that hangs holds one worker, and is then left alone for a while."""
    if not settings.MAIL_CONFIGURED or not outbox.ready(timezone.now()).exists():
        return
    if next_connection(jobs.job(Job.Name.DELIVERY)):
        return
    with jobs.turn(Job.Name.DELIVERY) as ours:
        if ours:
            deliver(stop_at=timezone.now() + BATCH)


def next_connection(job: Job) -> dt.datetime | None:
    """When a failing mail server is tried again, if that is still to come."""
    if not job.failures or job.failed_at is None:
        return None
    then = job.failed_at + outbox.back_off(job.failures, FIRST_RECONNECT, LONGEST_RECONNECT)
    return then if then > timezone.now() else None


def deliver(stop_at: dt.datetime | None = None) -> Counter[str]:
    """Try each ready message once, and count them by the state that they are left in."""
    started, results = timezone.now(), Counter[str]()
    if not settings.MAIL_CONFIGURED or not outbox.ready(started).exists():
        return results
    try:
        with smtp.connected() as server:
            while message := outbox.claim(started):
                results[_attempt(server, message)] += 1
                if results.total() == 1:
                    jobs.note_success(Job.Name.DELIVERY)
                if stop_at and timezone.now() > stop_at:
                    break
    except smtp.ServerFault as fault:
        logger.warning("%s The mail stays in the outbox.", fault)
        jobs.note_failure(Job.Name.DELIVERY, str(fault))
    return results


def _attempt(server: BaseEmailBackend, message: Message) -> State:
    if reason := _why_unwanted(message):
        outbox.mark_unwanted(message, reason)
        return State.DROPPED
    try:
        smtp.send(server, message)
    except smtp.Refused as refusal:
        logger.warning("Mail to %s was refused. %s", message.address, refusal)
        outbox.mark_refused(message, str(refusal))
        return State.REFUSED
    except smtp.Deferred as deferral:
        outbox.postpone(message, str(deferral), answered=True)
        return State.WAITING
    except smtp.ServerFault as fault:
        outbox.postpone(message, str(fault), answered=fault.answered)
        raise
    _commit_sent(message)
    return State.SENT


def _commit_sent(message: Message) -> None:
    """Giving up here means sending it twice, so a locked or restarting database is waited for."""
    for _try in range(COMMIT_TRIES - 1):
        try:
            return outbox.mark_sent(message)
        except Error:
            connection.close()
            time.sleep(1)
    return outbox.mark_sent(message)


def _why_unwanted(message: Message) -> str:
    """A message may have waited for days."""
    reader, alerts = message.recipient, message.alerts.all()
    if not reader.is_active:
        return _("The recipient's account was closed.")
    if message.purpose == Purpose.DIGEST:
        return "" if reader.wants_digest else _("The recipient left the digest.")
    if scoped(alerts, reader).count() < alerts.count():
        return _("The recipient no longer has a role at the site.")
    nagging = message.purpose in (Purpose.REPEAT, Purpose.ESCALATION)
    if nagging and not alerts.filter(closed_at=None, acknowledged_at=None).exists():
        return _("The alert was acknowledged or closed before this was sent.")
    return ""


def post_test(reader: User) -> Message:
    """It takes the same way as a reminder, so its arrival proves beat, the broker and a worker too."""
    with jobs.writing_mail():
        waiting = Message.objects.filter(recipient=reader, purpose=Purpose.TEST, state=State.WAITING)
        outbox.retry_now(waiting)
        letter = Letter(
            subject=_("Test mail from SlewTrack"),
            heading=_("Mail from SlewTrack arrives"),
            paragraphs=[_("Reminders take the same way. Check that the button below opens SlewTrack.")],
            button=Link(_("Open the system page"), link("system")),
            why=_("You asked for this on the system page."),
        )
        return waiting.first() or post(reader, Purpose.TEST, letter)
