import datetime as dt
import shutil

import pytest
from django.core.cache import caches
from django.core.exceptions import ValidationError
from django.urls import reverse

from inspections.alerts.announce import announce
from inspections.alerts.links import leave_link
from inspections.models import Alert
from inspections.models.outbox import Message
from inspections.services.alerts import snooze
from inspections.services.fleet import save_site
from inspections.tasks.reminders import sweep_fleet
from slewtrack.backup import status as backups
from tests.alerts.mailbox import open_alert, subjects, wear
from tests.fleet import log


@pytest.fixture
def as_(client):
    def as_(user):
        client.force_login(user)
        return client

    return as_


@pytest.fixture
def worn(ring):
    wear(ring)
    return reverse("alert", args=[open_alert("at_limit").pk])


def test_a_manager_acknowledges_with_a_note_and_the_alert_stays_open(worn, ring, manager, admin, as_):
    assert "Say what has been done" in as_(manager).post(worn, {"note": " "}).text
    assert "at most 500 characters" in as_(manager).post(worn, {"note": "x" * 501}).text
    page = as_(manager).post(worn, {"note": "Crane <locked> out"}, follow=True)
    assert "Acknowledged by manager@example.com" in page.text and "Crane &lt;locked&gt; out" in page.text
    second = as_(admin).post(worn, {"note": "Mine"}).text
    assert "manager@example.com has acknowledged this alert already" in second and "Mine" in second
    alert = open_alert("at_limit")
    assert (alert.acknowledged_by, alert.note) == (manager, "Crane <locked> out")


def test_an_alert_to_stop_takes_a_manager_or_the_second_contact(
    worn, site, technician, viewer, outsider, as_
):
    answers = [as_(user).post(worn, {"note": "Seen"}).status_code for user in (technician, viewer, outsider)]
    assert answers == [403, 403, 404]
    site.escalation_contact = viewer
    save_site(None, site)
    as_(viewer).post(worn, {"note": "Seen"})
    assert open_alert("at_limit").acknowledged_by == viewer


def test_only_due_work_can_be_snoozed(worn, ring, site, manager, technician, viewer, as_):
    assert "Only due work can be snoozed" in as_(manager).post(worn, {"days": 7}).text
    log(ring, "washed")
    url = reverse("alert", args=[open_alert("lubrication_due").pk])
    assert as_(viewer).post(url, {"days": 7}).status_code == 403
    assert "Choose one of the buttons" in as_(technician).post(url, {"days": "99999999999"}).text
    as_(technician).post(url, {"days": 7})
    assert open_alert("lubrication_due").snoozed_until == dt.date(2026, 12, 14)
    assert "Greasing" in as_(viewer).get("/alerts/?show=snoozed").text
    assert "No work is due" in as_(viewer).get("/alerts/?show=due").text
    as_(technician).post(url, {"days": 0})
    assert open_alert("lubrication_due").snoozed_until is None
    for days in (0, 91):
        with pytest.raises(ValidationError, match="within the next 90 days"):
            snooze(technician, open_alert("lubrication_due"), site.today() + dt.timedelta(days))


def test_an_alert_closes_when_the_work_is_logged(ring, manager, as_):
    log(ring, "bolts", result="loose")
    url = reverse("alert", args=[open_alert("loose_bolts").pk])
    log(ring, "bolts", result="replaced")
    assert "Loose bolts" not in as_(manager).get("/alerts/").text
    assert "Dealt with" in as_(manager).get("/alerts/?show=closed").text
    assert "has closed" in as_(manager).post(url, {"note": "Late"}).text


def test_lists_and_counts_hold_the_users_sites_alone(
    site, other_site, kept_ring, manager, outsider, as_, tick
):
    for at, tags in ((site, ["A-1", "A-2"]), (other_site, ["B-1", "B-2", "B-3"])):
        for tag in tags:
            log(last := kept_ring(at, tag), "bolts", result="loose")
    tick()
    page = as_(manager).get("/alerts/")
    assert page.context["tabs"][0][-1] == len(page.context["lines"]) == 2
    assert as_(manager).get(f"/alerts/?ring={last.pk}").status_code == 404
    assert "B-1" not in as_(manager).get(f"/alerts/?site={other_site.pk}&page=x&show=y&ring=z").text
    mail = as_(manager).get("/outbox/")
    assert len(mail.context["page"]) == 2 and "B-1" not in mail.text
    theirs = Message.objects.filter(recipient=outsider).first()
    assert as_(manager).get(reverse("message", args=[theirs.pk])).status_code == 404


def test_every_alert_of_the_sample_fleet_has_words(samples, admin, as_):
    lines = [line for tab in ("", "due") for line in as_(admin).get(f"/alerts/?show={tab}").context["lines"]]
    assert len(lines) == Alert.objects.filter(closed_at=None).count() > 5
    assert all(line.text.endswith((".", "”")) for line in lines)


def test_without_a_mail_server_mail_can_be_read_and_says_it_was_not_delivered(worn, manager, as_, tick):
    tick()
    for url in ("/", "/outbox/", reverse("message", args=[Message.objects.get().pk])):
        page = as_(manager).get(url).text
        assert "Mail is not being delivered." in page
    assert "IMO says to replace it." in page
    assert "No mail server is set" in as_(manager).post("/outbox/", follow=True).text


def test_with_one_overdue_task_the_outbox_says_when_mail_will_come(ring, manager, smtp_server, as_, tick):
    log(ring, "washed")
    tick()
    assert "your next digest, on 7 Dec 2026, 07:00" in as_(manager).get("/outbox/").text.replace("\xa0", " ")


def monitored(client):
    caches["local"].clear()
    response = client.get("/monitor")
    unwell = {name: state for name, state in response.json()["checks"].items() if state not in ("ok", "none")}
    assert response.status_code == (503 if unwell else 200)
    return unwell


def test_a_stalled_sweep_shows_on_the_dashboard_and_the_monitor(ring, manager, smtp_server, as_, tick, clock):
    tick()
    assert monitored(as_(manager)) == {} and "notice" not in as_(manager).get("/").text
    clock.shift(dt.timedelta(minutes=11))
    assert monitored(as_(manager)) == {"sweep": "stalled"}
    assert "The sweep has stalled." in as_(manager).get("/").text


@pytest.mark.parametrize("written", [False, True])
def test_mail_that_no_worker_takes_up_shows_as_stalled(worn, manager, smtp_server, as_, clock, written):
    if written:
        announce()
    clock.shift(dt.timedelta(minutes=11))
    sweep_fleet()
    assert monitored(as_(manager)) == {"mail": "stalled"}
    assert "Mail has stalled." in as_(manager).get("/").text


def test_a_failing_mail_server_shows_at_once_with_its_error_for_administrators(
    worn, manager, admin, smtp_server, as_, tick
):
    smtp_server.stop()
    tick()
    assert "Connection refused" in as_(admin).get("/").text
    page = as_(manager).get("/").text
    assert "The mail server is failing." in page and "Connection refused" not in page


def test_a_site_without_a_manager_is_named_to_its_own_people_only(
    worn, technician, outsider, smtp_server, as_
):
    assert "Nobody is told of alerts at North Quay" in as_(technician).get("/").text
    assert "North Quay" not in as_(outsider).get("/").text
    assert monitored(as_(outsider)) == {"recipients": "missing"}


def test_a_second_contact_who_left_is_pointed_out(ring, site, manager, viewer, smtp_server, as_):
    site.escalation_contact = viewer
    save_site(None, site)
    assert monitored(as_(manager)) == {}
    viewer.memberships.all().delete()
    assert "The second contact of North Quay no longer has a role" in as_(manager).get("/").text


def test_the_monitor_needs_no_sign_in_and_gives_single_words(worn, manager, client, tick, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    tick()
    states = dict.fromkeys(["database", "sweep", "recipients", "broker", "disk"], "ok")
    assert client.get("/monitor").json() == {
        "ok": False,
        "checks": states | {"mail": "off", "backup": "none"},
    }


def test_the_system_page_shows_the_broker_the_disk_and_the_backup(
    admin, smtp_server, redis_server, as_, settings, tmp_path, monkeypatch
):
    settings.REDIS_URL, settings.DATA_DIR = redis_server.url, tmp_path
    assert monitored(as_(admin)) == {}
    redis_server.stop()
    backups.note_failure("No space left on device")
    full = shutil.disk_usage(tmp_path)._replace(free=1024)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: full)
    assert monitored(as_(admin)) == {"broker": "failing", "disk": "low", "backup": "failing"}
    page = as_(admin).get("/system/").text
    assert "Redis does not answer" in page and "No space left on device" in page


def test_an_administrator_sends_a_test_mail(admin, manager, smtp_server, as_, tick):
    assert as_(manager).post("/system/").status_code == 403
    as_(admin).post("/system/")
    url = as_(admin).post("/system/").url  # a second press adds none
    assert "Refresh" in as_(admin).get(url)
    tick()
    assert subjects(smtp_server, admin) == ["Test mail from SlewTrack"]
    assert "The mail server took it" in as_(admin).get(url).text


@pytest.mark.django_db(transaction=True)
def test_from_the_rings_page_to_an_acknowledgement_in_a_browser(
    worn, ring, admin, tick, sign_in, live_server, assert_accessible, settings
):
    settings.SITE_URL = live_server.url
    tick()
    page = sign_in(admin, reverse("ring", args=[ring.pk]))
    page.get_by_role("link", name="Acknowledge : Wear at the limit").click()
    assert_accessible(page)
    page.get_by_label("Note").fill("Crane locked out")
    page.get_by_role("button", name="Acknowledge").click()
    page.get_by_text("Crane locked out”").wait_for()
    assert open_alert("at_limit").acknowledged_by == admin
    for path in ("/alerts/", "/outbox/", f"/outbox/{Message.objects.get().pk}/", "/system/"):
        page.goto(live_server.url + path)
        assert_accessible(page)
    page.goto(leave_link(admin))
    page.get_by_role("button", name="Leave the digest").click()
    page.get_by_text("You have left the digest").wait_for()
