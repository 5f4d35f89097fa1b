import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from inspections.models import Alert, Import
from inspections.models.outbox import Message
from inspections.services.access import set_roles
from inspections.services.alerts import acknowledge
from inspections.services.fleet import save_site
from inspections.services.logbook import correct_record, void_record
from inspections.services.status import refresh
from inspections.tasks.reminders import send_mail
from slewtrack.accounts.models import User
from tests.alerts.mailbox import body, open_alert, recipients, subjects, wear
from tests.conftest import person
from tests.fleet import draft, log

STOP = "Stop Crane 1. Wear at the limit on R-1"


@pytest.mark.parametrize(
    ("cause", "subject", "sentence"),
    [
        (lambda ring: wear(ring, "watch"), "Wear to watch on R-1, Crane 1", "1.00 mm, 77 % of the 1.30 mm"),
        (lambda ring: wear(ring, "critical"), "Wear critical on R-1, Crane 1", "1.20 mm, 92 % of the 1.30"),
        (wear, STOP, "IMO says to replace it."),
        (lambda ring: log(ring, "bolts", result="loose"), "Stop Crane 1. Loose bolts on R-1", "Replace all"),
        (
            lambda ring: log(ring, "finding", result="crack", stop=True, notes="At bolt 7"),
            "Stop Crane 1. Stop finding on R-1",
            "Crack, found on 7 Dec 2026. “At bolt 7”",
        ),
    ],
)
def test_managers_and_administrators_alone_are_mailed_at_once(
    ring, manager, admin, technician, viewer, outsider, smtp_server, tick, settings, cause, subject, sentence
):
    settings.SITE_URL = "https://rings.example.com"
    cause(ring)
    tick()
    tick()
    assert recipients(smtp_server) == ["admin", "manager"]
    mail = smtp_server.messages[0]
    assert mail["Subject"] == subject
    for kind in ("plain", "html"):
        assert sentence in body(mail, kind)
        assert f"https://rings.example.com/rings/{ring.pk}/" in body(mail, kind)


def test_each_reader_gets_their_own_unit_and_time_zone(ring, manager, smtp_server, tick):
    User.objects.update(length_unit="in", time_zone="Asia/Tokyo", wants_digest=False)
    wear(ring)
    tick()
    assert "Wear is 0.0512 in" in body(smtp_server.messages[0])  # 1.30 / 25.4
    assert "Raised on 7 Dec 2026, 14:00" in body(smtp_server.messages[0])


def test_what_users_typed_stays_text(site, kept_ring, manager, smtp_server, tick):
    ring = kept_ring(site, "<b>R&1</b>", machine="Kran Süd\nBcc: x@example.com")
    log(ring, "finding", result="other", stop=True, notes="<script>{{ 1 }}</script>")
    tick()
    (mail,) = smtp_server.messages
    assert mail["Subject"].strip() == "Stop Kran Süd Bcc: x@example.com. Stop finding on <b>R&1</b>"
    assert mail["Bcc"] is None
    assert "<script>{{ 1 }}</script>" in body(mail)
    assert "&lt;script&gt;" in body(mail, "html")
    assert "<script>" not in body(mail, "html") and "<b>R&" not in body(mail, "html")


def test_an_alert_with_nobody_to_tell_waits_for_a_manager(ring, site, technician, smtp_server, tick):
    wear(ring)
    tick()
    assert open_alert("at_limit").mail_pending
    newcomer = person("newcomer", site, "manager")
    tick()
    assert subjects(smtp_server, newcomer) == [STOP]


def test_an_idle_mail_tick_only_reads(ring, technician, smtp_server):
    wear(ring)  # pending, with nobody to tell
    with CaptureQueriesContext(connection) as queries:
        send_mail()
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_of_two_steps_before_the_tick_only_the_graver_is_mailed(ring, manager, smtp_server, tick):
    wear(ring, "watch")
    wear(ring)
    tick()
    assert subjects(smtp_server, manager) == [STOP]


def test_loose_bolts_replaced_before_the_tick_are_still_reported(ring, manager, smtp_server, tick):
    log(ring, "bolts", result="loose")
    log(ring, "bolts", result="replaced")
    tick()
    assert subjects(smtp_server, manager) == ["Already closed: Loose bolts on R-1, Crane 1"]


def test_bolts_loose_again_after_a_replacement_entered_late_are_a_new_alert(ring, manager, smtp_server, tick):
    log(ring, "bolts", 8, result="loose")
    tick()
    acknowledge(manager, open_alert("loose_bolts"), "New bolts ordered")
    log(ring, "bolts", 1, result="loose")
    log(ring, "bolts", 5, result="replaced")
    tick()
    assert subjects(smtp_server, manager) == ["Stop Crane 1. Loose bolts on R-1"] * 2
    assert open_alert("loose_bolts").acknowledged_at is None


def test_a_correction_tells_those_who_were_alerted_and_no_others(ring, site, manager, smtp_server, tick):
    record = wear(ring)
    tick()
    newcomer = person("newcomer", site, "manager")
    correct_record(manager, record, draft(ring, "tilting", 0, None, ["0.50"] * 4), "typing error")
    tick()
    assert subjects(smtp_server, manager) == [STOP, "Withdrawn: Wear at the limit on R-1, Crane 1"]
    assert "As it stands now: Wear is 0.30 mm" in body(smtp_server.messages[-1])
    assert subjects(smtp_server, newcomer) == []


def test_a_withdrawal_says_so_if_the_machine_must_still_stop(ring, manager, smtp_server, tick):
    record = wear(ring)
    log(ring, "bolts", result="loose")
    tick()
    void_record(manager, record, "wrong ring")
    tick()
    assert "The machine must still stop. Bolts were found loose." in body(smtp_server.messages[-1])


@pytest.mark.parametrize("queued", [False, True])
def test_an_alert_corrected_before_its_mail_went_is_never_mailed(ring, manager, smtp_server, later, queued):
    record = wear(ring)
    smtp_server.reply = "451 Try later"
    if queued:
        later(seconds=1)
    void_record(manager, record, "wrong ring")
    smtp_server.reply = "250 OK"
    later(minutes=10)
    assert smtp_server.messages == []
    assert list(Message.objects.values_list("state", flat=True)) == ["dropped"] * queued


def test_mail_that_may_have_arrived_is_withdrawn_too(ring, manager, smtp_server, tick, later, settings):
    record = wear(ring)
    settings.EMAIL_TIMEOUT, smtp_server.hanging = 0.5, True
    tick()
    void_record(manager, record, "wrong ring")
    settings.EMAIL_TIMEOUT, smtp_server.hanging = 30, False
    later(minutes=10)
    assert subjects(smtp_server, manager)[-1].startswith("Withdrawn")


def test_an_import_gives_each_person_one_summary_of_their_own_sites(
    site, other_site, kept_ring, manager, outsider, admin, smtp_server, tick
):
    rings = [kept_ring(site, f"A-{n}") for n in range(2)] + [
        kept_ring(other_site, f"B-{n}") for n in range(3)
    ]
    for ring in rings:
        wear(ring)
    with transaction.atomic():
        Alert.objects.all().delete()
        refresh([ring.machine_id for ring in rings], imported_in=Import.objects.create())
    tick()
    assert subjects(smtp_server, manager) == ["2 rings must stop"]
    assert subjects(smtp_server, outsider) == ["3 rings must stop"]
    assert subjects(smtp_server, admin) == ["5 rings must stop"]
    ours = next(body(mail) for mail in smtp_server.messages if mail["To"] == manager.email)
    assert "A-0" in ours and "A-1" in ours and "B-" not in ours and "Quarry" not in ours


def test_a_burst_of_alerts_is_one_mail_with_the_gravest_first(site, kept_ring, manager, smtp_server, tick):
    for number in range(11):
        wear(kept_ring(site, f"R-{number:02}"), "at_limit" if number == 7 else "watch")
    tick()
    assert subjects(smtp_server, manager) == ["1 ring must stop, 11 alerts"]
    assert body(smtp_server.messages[0]).index("R-07") < body(smtp_server.messages[0]).index("R-00")


def test_setting_a_mail_server_sends_what_is_still_open_and_no_backlog(
    site, kept_ring, manager, smtp_server, later, settings
):
    settings.MAIL_CONFIGURED = False
    worn, watched, mended = (kept_ring(site, tag) for tag in ("WORN", "WATCHED", "MENDED"))
    wear(worn)
    wear(watched, "watch")
    log(mended, "bolts", result="loose")
    for _ in range(5):
        later(days=1, minutes=1)
    log(mended, "bolts", result="replaced")
    assert Message.objects.filter(state="held").count() >= 7 and smtp_server.messages == []
    settings.MAIL_CONFIGURED = True
    later(minutes=1)
    later(minutes=1)
    (mail,) = (mail for mail in smtp_server.messages if "Digest" not in mail["Subject"])
    assert "WORN" in body(mail) and "WATCHED" in body(mail) and "MENDED" not in body(mail)
    assert len(smtp_server.messages) <= 2
    assert not Message.objects.filter(state="held").exists()


@pytest.fixture
def quiet(manager):
    User.objects.update(wants_digest=False)


def test_an_alert_to_stop_repeats_daily_until_acknowledged(ring, manager, quiet, smtp_server, tick, later):
    wear(ring)
    tick()
    later(hours=23)
    assert subjects(smtp_server, manager) == [STOP]
    later(hours=1, minutes=1)
    later(days=5)  # after downtime too, it is one
    assert subjects(smtp_server, manager) == [STOP, f"Reminder: {STOP}", f"Reminder: {STOP}"]
    acknowledge(manager, open_alert("at_limit"), "Locked out")
    later(days=2)
    assert len(smtp_server.messages) == 3


def test_a_critical_ring_is_not_repeated(ring, manager, quiet, smtp_server, tick, later):
    wear(ring, "critical")
    tick()
    later(days=3)
    assert len(smtp_server.messages) == 1


def test_repeats_do_not_pile_up_while_the_mail_server_is_down(ring, manager, quiet, smtp_server, later):
    wear(ring)
    smtp_server.stop()
    for _ in range(4):
        later(hours=25)
    smtp_server.start()
    later(hours=1)
    assert subjects(smtp_server, manager) == [STOP]


@pytest.fixture
def contact(site):
    site.escalation_contact, site.escalate_after_hours = person("contact", site, "viewer"), 4
    return save_site(None, site).escalation_contact


def test_the_second_contact_is_told_once_after_the_set_time_and_then_daily(
    ring, manager, quiet, contact, smtp_server, tick, later
):
    wear(ring)
    tick()
    later(hours=3, minutes=59)
    assert subjects(smtp_server, contact) == []
    later(minutes=2)
    later(hours=1)
    assert subjects(smtp_server, contact) == [f"Not acknowledged: {STOP}"]
    later(hours=20)
    assert subjects(smtp_server, contact)[1:] == [f"Reminder: {STOP}"]


def test_an_acknowledged_alert_does_not_escalate(ring, manager, contact, smtp_server, later):
    wear(ring)
    acknowledge(manager, open_alert("at_limit"), "Locked out")
    later(hours=5)
    assert subjects(smtp_server, contact) == []


def test_a_second_contact_who_lost_the_site_is_told_nothing(ring, manager, contact, smtp_server, later):
    set_roles(None, contact, "", {})
    wear(ring)
    later(hours=5)
    assert subjects(smtp_server, contact) == []
    assert open_alert("at_limit").escalated_at is None


def test_mail_for_a_manager_who_left_goes_to_their_successor(ring, site, manager, smtp_server, tick, later):
    wear(ring, "critical")
    smtp_server.stop()
    tick()
    set_roles(None, manager, "", {})
    person("successor", site, "manager")
    smtp_server.start()
    later(minutes=1)
    tick()
    assert recipients(smtp_server) == ["successor"]
