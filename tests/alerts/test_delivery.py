import asyncio
import datetime as dt

import pytest
from aiosmtpd.smtp import SMTP
from django.db import OperationalError
from django.utils import timezone

from inspections.alerts import delivery
from inspections.alerts.announce import announce
from inspections.alerts.health import check_mail
from inspections.models.outbox import Job, Message, Purpose
from inspections.services import jobs, outbox
from inspections.services.alerts import acknowledge
from slewtrack.accounts.models import User
from tests.alerts.mailbox import open_alert, recipients, wear


@pytest.fixture
def queued(ring, manager, smtp_server):
    User.objects.update(wants_digest=False)
    wear(ring)
    announce()
    return Message.objects.get()


def test_a_passing_refusal_backs_off_and_keeps_its_message_id(queued, smtp_server, tick, later):
    smtp_server.reply = "451 Try later"
    tick()
    attempts = []
    for seconds in (20, 15, 45, 20):  # the waits are 30 s, then 60 s
        later(seconds=seconds)
        attempts.append(smtp_server.attempts)
    assert attempts == [1, 2, 2, 3]
    assert "451 Try later" in Message.objects.get().reason
    smtp_server.reply = "250 OK"
    later(minutes=3)
    assert [mail["Message-ID"] for mail in smtp_server.messages] == [queued.message_id]


def test_the_wait_stops_growing_and_mail_is_never_given_up(queued, smtp_server, tick, later):
    Message.objects.update(attempts=5000)
    smtp_server.reply = "451 Try later"
    tick()
    smtp_server.reply = "250 OK"
    later(minutes=31)
    assert len(smtp_server.messages) == 1


def test_one_refused_address_is_shown_and_holds_up_nobody_else(
    ring, manager, admin, smtp_server, tick, later
):
    async def handle_RCPT(server, session, envelope, address, options):
        if address == "admin@example.com":
            return "550 No such\0 user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    smtp_server.handle_RCPT = handle_RCPT
    wear(ring)
    tick()
    later(hours=1)
    assert recipients(smtp_server) == ["manager"]
    refused = Message.objects.get(state="refused")
    assert (refused.attempts, refused.reason) == (1, "The mail server answered: 550 No such user")
    assert check_mail().state == "refused"

    User.objects.filter(pk=admin.pk).update(email="mended@example.com")
    outbox.send_again(admin, Message.objects.all())
    tick()
    assert recipients(smtp_server) == ["manager", "mended"]
    assert check_mail().ok


def test_a_refused_sender_is_a_fault_of_the_set_up_so_the_mail_waits(queued, smtp_server, tick, later):
    async def handle_MAIL(*_):
        return "550 Sender not allowed"

    smtp_server.handle_MAIL = handle_MAIL
    tick()
    assert (check_mail().state, Message.objects.get().state) == ("failing", "waiting")
    assert "550 Sender not allowed" in check_mail().detail
    del smtp_server.handle_MAIL
    later(minutes=1)
    assert len(smtp_server.messages) == 1 and check_mail().ok


def test_mail_waits_for_a_sender_that_can_be_written(queued, smtp_server, tick, later, settings):
    settings.DEFAULT_FROM_EMAIL = "Rings: North <rings@example.com>"
    tick()
    assert "SLEWTRACK_MAIL_FROM" in check_mail().detail
    settings.DEFAULT_FROM_EMAIL = "Rings North <rings@example.com>"
    later(minutes=1)
    assert len(smtp_server.messages) == 1


def test_a_server_that_trickles_its_answer_is_cut_off(queued, smtp_server, tick, settings):
    async def handle_DATA(server, session, envelope):
        for _ in range(200):
            await server.push("250-nearly there")
            await asyncio.sleep(0.05)
        return "250 OK"

    smtp_server.handle_DATA, settings.EMAIL_TIMEOUT = handle_DATA, 1
    tick()
    assert Message.objects.values_list("state", "unanswered").get() == ("waiting", 1)


@pytest.mark.parametrize("answer", ["220 ", "250 HELP"], ids=["greeting", "sign-in"])
def test_a_server_that_trickles_before_any_mail_is_cut_off(
    queued, smtp_server, tick, settings, monkeypatch, answer
):
    push = SMTP.push

    async def trickle(server, line):
        for _ in range(200 if line.startswith(answer) else 0):
            await push(server, f"{answer[:3]}-nearly there")
            await asyncio.sleep(0.05)
        await push(server, line)

    monkeypatch.setattr(SMTP, "push", trickle)
    settings.EMAIL_HOST_USER = settings.EMAIL_HOST_PASSWORD = "rings"
    settings.EMAIL_TIMEOUT = 1
    tick()
    assert "no answer within 1 seconds" in check_mail().detail
    assert Message.objects.values_list("state", "attempts").get() == ("waiting", 0)


def test_a_server_that_is_down_is_not_asked_at_every_tick(queued, smtp_server, tick, later):
    smtp_server.stop()
    for _ in range(4):
        later(minutes=1)
    tick()
    assert jobs.job("delivery").failures == 4
    assert "Connection refused" in check_mail().detail


def test_a_lease_keeps_other_workers_off_until_it_expires(queued, smtp_server, later):
    abandoned = outbox.claim(timezone.now())
    outbox.retry_now(Message.objects.all())
    later(seconds=50)
    assert smtp_server.attempts == 0
    later(seconds=11)
    outbox.postpone(abandoned, "a late word from the first worker", answered=True)
    assert len(smtp_server.messages) == 1
    assert Message.objects.values_list("state", "reason").get() == ("sent", "")


def test_a_dead_workers_turn_at_the_mail_server_runs_out(queued, smtp_server, later):
    Job.objects.create(name="delivery", held_until=timezone.now() + jobs.TURN)
    later(seconds=1)
    assert smtp_server.attempts == 0
    later(seconds=20)
    assert smtp_server.attempts == 1


def test_one_worker_at_a_time_talks_to_the_mail_server(queued, smtp_server, tick):
    with jobs.turn("delivery") as ours:
        tick()
        assert ours and smtp_server.attempts == 0
    tick()
    assert smtp_server.attempts == 1


@pytest.mark.django_db(transaction=True)
def test_a_locked_database_after_acceptance_does_not_send_twice(queued, smtp_server, later, monkeypatch):
    def locked_once(message):
        monkeypatch.undo()
        raise OperationalError("database is locked")

    monkeypatch.setattr(outbox, "mark_sent", locked_once)
    later(seconds=1)
    later(minutes=5)
    assert len(smtp_server.messages) == 1


def test_a_retry_does_not_take_ready_mail_from_a_sender_at_work(queued):
    started = timezone.now()
    outbox.retry_now(Message.objects.all())
    assert outbox.claim(started) == queued


def test_alerts_go_before_digests(ring, manager, smtp_server):
    outbox.post(manager, Purpose.DIGEST, "Digest", "text", "html")
    wear(ring)
    announce()
    delivery.deliver()
    assert [mail["Subject"].split()[0] for mail in smtp_server.messages] == ["Stop", "Digest"]


def test_a_repeat_that_waited_is_dropped_once_acknowledged(queued, manager, smtp_server, tick, later):
    tick()
    smtp_server.stop()
    later(hours=25)
    acknowledge(manager, open_alert("at_limit"), "Locked out")
    smtp_server.start()
    later(hours=1)
    assert len(smtp_server.messages) == 1
    assert Message.objects.get(purpose="repeat").state == "dropped"


def test_old_mail_is_forgotten_unless_it_waits_or_its_alert_is_open(queued, manager, tick, clock):
    for purpose in (Purpose.DIGEST, Purpose.TEST):
        outbox.post(manager, purpose, purpose, "text", "html")
    tick()
    outbox.post(manager, Purpose.WITHDRAWAL, "waits", "text", "html")
    kept = []
    for days in (29, 2, 365):
        clock.shift(dt.timedelta(days))
        outbox.prune()
        kept.append(set(Message.objects.values_list("purpose", flat=True)) - {"alert", "withdrawal"})
    assert kept == [{"digest", "test"}, {"test"}, set()]
    assert Message.objects.count() == 2
