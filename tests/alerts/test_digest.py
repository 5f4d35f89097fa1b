import datetime as dt
from io import StringIO
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import pytest
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from inspections.alerts import digest
from inspections.alerts.digest_days import next_digest
from inspections.models.outbox import Job, Message
from inspections.services import status
from inspections.services.access import set_roles
from inspections.services.alerts import snooze
from inspections.services.fleet import save_machine
from slewtrack.accounts.models import User
from tests.alerts.mailbox import body, open_alert, recipients, subjects, wear
from tests.conftest import person
from tests.fleet import log, status_of


@pytest.fixture
def dry(ring):
    """Greasing is due at once after a wash, so it is overdue from the next day."""
    log(ring, "washed", 0, 1)
    return ring


def remind():
    output = StringIO()
    call_command("remind", stdout=output, stderr=output)
    return output.getvalue()


def test_due_work_waits_for_the_hour_and_is_mailed_once(
    dry, manager, technician, viewer, outsider, smtp_server, later
):
    later(hours=1, minutes=59)
    assert smtp_server.messages == []
    later(minutes=1)
    later(hours=8)
    assert recipients(smtp_server) == ["manager", "technician"]
    assert subjects(smtp_server, manager) == ["Digest for 7 Dec 2026: 1 due soon"]
    later(hours=16)
    assert subjects(smtp_server, manager)[1:] == ["Digest for 8 Dec 2026: 1 overdue"]
    assert "Greasing overdue: Was due by 7 Dec 2026. Due after a wash" in body(smtp_server.messages[-1])


def test_an_empty_digest_is_not_sent_and_later_work_waits_for_the_next(ring, manager, smtp_server, later):
    later(days=1, hours=3)
    log(ring, "washed", 0, 1)
    later(hours=3)
    assert not Message.objects.exists()
    later(hours=21)
    assert len(smtp_server.messages) == 1


def test_on_a_new_installation_the_first_due_work_is_mailed_that_day(ring, manager, smtp_server, later):
    later(hours=6)
    log(ring, "washed", 0, 1)
    later(seconds=10)
    assert recipients(smtp_server) == ["manager"]


@pytest.mark.parametrize("start", ["2027-03-26", "2027-10-29"])
@pytest.mark.parametrize("hour", [7, 2])
def test_one_digest_a_day_at_the_hour_across_both_clock_changes(dry, manager, clock, start, hour):
    berlin = ZoneInfo("Europe/Berlin")
    first = dt.datetime.fromisoformat(start).replace(tzinfo=berlin)
    User.objects.update(time_zone="Europe/Berlin", digest_hour=hour, created_at=first)
    for half_hours in range(2 * 24 * 4 - 4):
        clock.move_to(first.astimezone(dt.UTC) + dt.timedelta(minutes=30 * half_hours), tick=False)
        digest.write_digests()
    written = [f"{timezone.localtime(m.created_at, berlin):%d %H:%M}" for m in Message.objects.order_by("pk")]
    expected = [f"{first + dt.timedelta(days):%d} {hour:02}:00" for days in range(4)]
    # There is no 02:00 on 28 March.
    assert written == [moment.replace("28 02:00", "28 03:00") for moment in expected]


def test_only_the_chosen_days_have_a_digest(dry, manager, smtp_server, later):
    User.objects.update(digest_days="35")
    manager.refresh_from_db()
    assert next_digest(manager) == dt.datetime(2026, 12, 9, 7, tzinfo=dt.UTC)
    later(hours=2)
    for _ in range(7):
        later(days=1)
    assert [subject.split()[2] for subject in subjects(smtp_server, manager)] == ["9", "11"]


@pytest.mark.parametrize(("days", "hours"), [("1234567", 4), ("1234567", 0), ("1", 4)])
def test_after_downtime_one_digest_catches_up(ring, manager, smtp_server, later, days, hours):
    User.objects.update(digest_days=days)
    later(hours=3)
    later(days=200, hours=hours - 3)  # a Friday. Nothing was due before, so the sweep must come first.
    later(hours=6)
    assert subjects(smtp_server, manager) == ["Digest for 25 Jun 2027: 3 overdue"]


def test_a_digest_that_could_not_go_gives_way_to_the_next(dry, manager, smtp_server, later):
    smtp_server.stop()
    later(hours=3)
    later(days=1)
    later(days=1)
    smtp_server.start()
    later(hours=1)
    assert subjects(smtp_server, manager) == ["Digest for 9 Dec 2026: 1 overdue"]


def test_remind_sends_todays_digest_early_and_only_once(dry, manager, smtp_server, later):
    assert "Messages sent: 1" in remind()
    assert "Messages sent: 0" in remind()
    later(hours=3)
    assert len(smtp_server.messages) == 1


def test_remind_sends_a_digest_although_it_was_empty_at_its_hour(ring, manager, smtp_server, later):
    later(days=1, hours=3)
    log(ring, "washed", 0, 1)
    remind()
    assert len(smtp_server.messages) == 1


def test_remind_says_when_there_is_no_mail_server_and_delivers_once_there_is(
    dry, manager, smtp_server, settings
):
    settings.MAIL_CONFIGURED = False
    assert "No mail server is set" in remind()
    settings.MAIL_CONFIGURED = True
    remind()
    assert len(smtp_server.messages) == 1


def test_an_assigned_technician_gets_the_machines_work_in_place_of_the_others(
    dry, site, manager, technician, smtp_server, later
):
    assigned = dry.machine.technician = person("assigned", site, "technician")
    save_machine(None, dry.machine)
    later(hours=2)
    assert recipients(smtp_server) == ["assigned", "manager"]
    smtp_server.messages.clear()
    set_roles(None, assigned, "", {site: "viewer"})
    later(days=1)
    assert recipients(smtp_server) == ["manager", "technician"]


def test_matters_to_decide_go_to_managers_only(ring, manager, technician, smtp_server, later):
    log(ring, "finding", result="noise")
    later(hours=2)
    assert recipients(smtp_server) == ["manager"]
    assert "Open finding: Noise, found on 7 Dec 2026." in body(smtp_server.messages[0])


def test_a_base_that_jumped_is_put_to_managers_although_the_ring_reads_ok(ring, manager, smtp_server, later):
    log(ring, "tilting", 0, 1, ["1.50"] * 4, result="baseline")
    later(hours=2)
    assert status_of(ring).condition == "ok"
    assert "Base in doubt: " in body(smtp_server.messages[0])


def test_a_digest_counts_and_names_its_readers_sites_alone(
    site, other_site, kept_ring, manager, outsider, smtp_server, later
):
    for at, tags in ((site, ["A-1", "A-2"]), (other_site, ["B-1", "B-2", "B-3"])):
        for tag in tags:
            ring = kept_ring(at, tag)
            log(ring, "washed", 0, 1)
            log(ring, "finding", result="noise")
            log(ring, "finding", result="crack", stop=True)
    later(hours=2)
    assert subjects(smtp_server, manager)[-1] == "Digest for 7 Dec 2026: 2 due soon, 2 to decide"
    ours = "".join(body(m) + body(m, "html") for m in smtp_server.messages if m["To"] == manager.email)
    assert "2 rings must stop: A-1" in ours
    assert "B-" not in ours and "Quarry" not in ours


def test_a_long_digest_is_cut_with_the_most_urgent_first(
    site, kept_ring, manager, smtp_server, later, monkeypatch
):
    monkeypatch.setattr(digest, "MOST_LISTED", 3)
    rings = [kept_ring(site, f"R-{number}") for number in range(5)]
    for ring in rings:
        log(ring, "washed", 0, 1)
    wear(rings[4], "watch")
    later(hours=2)
    text = body(smtp_server.messages[-1])
    assert text.count("Greasing due now") == 3
    assert text.index("R-4") < text.index("R-0")
    assert "and 2 more: http://127.0.0.1:8000/work/" in text


def test_snoozed_work_stays_out_until_its_day(dry, site, technician, smtp_server, later):
    later(days=1, hours=2)
    snooze(technician, open_alert("lubrication_due"), site.today() + dt.timedelta(3))
    for _ in range(3):
        later(days=1)
    assert [subject.split()[2] for subject in subjects(smtp_server, technician)] == ["8", "11"]


def test_a_snooze_does_not_hide_work_that_turns_overdue(dry, site, technician, smtp_server, later):
    snooze(technician, open_alert("lubrication_due"), site.today() + dt.timedelta(30))
    later(hours=2)
    later(days=1)
    assert subjects(smtp_server, technician) == ["Digest for 8 Dec 2026: 1 overdue"]


def test_the_leave_link_acts_on_post_alone_and_leaves_alerts_on(dry, manager, smtp_server, later):
    later(hours=2)
    (mail,) = smtp_server.messages
    url = mail["List-Unsubscribe"].strip("<> ")
    assert url in body(mail) and mail["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    stranger, path = Client(enforce_csrf_checks=True), urlsplit(url).path
    assert "Leave the digest?" in stranger.get(path).text
    assert stranger.post(path.replace(f"/{manager.pk}.", f"/{manager.pk + 1}.")).status_code == 404
    assert stranger.post(path[:-3] + "/").status_code == 404
    assert User.objects.get().wants_digest
    assert "You have left" in stranger.post(path, {"List-Unsubscribe": "One-Click"}).text
    wear(dry)
    later(days=1)
    assert subjects(smtp_server, manager)[1:] == ["Stop Crane 1. Wear at the limit on R-1"]
    assert smtp_server.messages[1]["List-Unsubscribe"] is None


def test_a_sweep_that_keeps_failing_is_noted_and_does_not_silence_the_digest(
    dry, manager, later, monkeypatch
):
    monkeypatch.setattr(status, "sweep", lambda: 1 / 0)
    written = []
    for _ in range(4):
        with pytest.raises(ZeroDivisionError):
            later(hours=2)
        written.append(Message.objects.count())
    assert written == [0, 0, 0, 1]
    assert "ZeroDivisionError" in Job.objects.get(name="sweep").error
