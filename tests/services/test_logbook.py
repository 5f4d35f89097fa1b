import datetime as dt
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from inspections.models import Alert, Record, Ring
from inspections.services.logbook import (
    IdTaken,
    correct_record,
    record_visit,
    record_work,
    replace_meter,
    void_record,
)
from inspections.services.rings import replace_ring
from inspections.services.status import sweep
from tests.fleet import add_ring, add_site, draft, log, status_of

WORN, SOUND = ["1.50"] * 4, ["0.25"] * 4


def open_alerts(ring):
    return set(Alert.objects.filter(ring=ring, closed_at=None).values_list("kind", flat=True))


def refusal(ring, *arguments, **fields):
    count = Record.objects.count()
    with pytest.raises(ValidationError) as caught:
        log(ring, *arguments, **fields)
    assert Record.objects.count() == count
    return {
        field: " ".join(messages).replace("\xa0", " ")
        for field, messages in caught.value.message_dict.items()
    }


def queue(by, record):
    return record_visit(by, [record], queued=True)[0][0]


def test_a_measurement_gives_its_verdict_and_alert_at_once(ring, technician):
    record = log(ring, "tilting", 0, 300, WORN, by=technician)
    assert (status_of(ring).condition, status_of(ring).must_stop) == ("at_limit", True)
    assert Alert.objects.get(kind="at_limit", mail_pending=True).record == record
    assert record.done_by == "technician@example.com"


@pytest.mark.parametrize(("typed", "stored"), [("1,25", "1.25"), (".057", "0.057"), (" 0.40 ", "0.40")])
def test_readings_are_stored_as_typed(ring, typed, stored):
    assert Record.objects.get(pk=log(ring, "tilting", readings=[typed]).pk).points == {"1": stored}


@pytest.mark.parametrize(
    ("arguments", "fields", "field", "words"),
    [
        (("tilting", -1, None, SOUND), {}, "date", "in the future"),
        (("tilting", 61, None, SOUND), {}, "date", "before R-1 was installed"),
        (("tilting", 0, None, ["-0.1"]), {}, "points", "cannot be negative"),
        (("tilting", 0, None, ["NaN"]), {}, "points", "not a number"),
        (("tilting", 0, None, ["1,250.5"]), {}, "points", "not a number"),
        (("tilting", 0, None, ["1e400"]), {}, "points", "not a number"),
        (("tilting", 0, None, SOUND), {"unit": ""}, "unit", "mm, in or thou"),
        (("tilting", 0, None, SOUND), {"test_load": Decimal(5)}, "test_load_unit", "kg"),
        (("tilting",), {}, "points", "at least one point"),
        (("tilting",), {"unit": "mm", "points": {"A": "1", "a": "2"}}, "points", "its own name"),
        (("bolts",), {}, "result", "retightened"),
        (("bolts",), {"result": "ok", "stop": True}, "stop", "Only a finding"),
        (("meter",), {}, "meter", "Enter the meter"),
        (("meter", 0, "10.45"), {}, "meter", "0.1"),
        (("meter", 0, 1465), {}, "meter", "1,464 h"),
        (("washed",), {"notes": "x" * 10_001}, "notes", "10000 characters"),
        (("washed",), {"notes": "a\0b"}, "notes", "cannot be stored"),
        (("polished",), {}, "task", "no task"),
        (("finding closed",), {"reason": "Mended"}, "refers_to", "open finding"),
    ],
)
def test_bad_input_is_refused_at_its_field(ring, arguments, fields, field, words):
    assert words in refusal(ring, *arguments, **fields)[field]


def test_a_meter_that_runs_backwards_is_refused_with_both_readings(site):
    ring = add_ring(site, installed="2026-01-01")
    log(ring, "meter", "2026-05-03", 1250)
    assert refusal(ring, "meter", "2026-05-09", 1190)["meter"].startswith(
        "1,190 on 9 May 2026 is below 1,250 on 3 May 2026."
    )


def test_work_just_after_midnight_keeps_the_sites_date(db, time_machine):
    time_machine.move_to(dt.datetime(2026, 6, 30, 22, 30, tzinfo=dt.UTC))
    ring = add_ring(add_site("Berlin", time_zone="Europe/Berlin"))
    assert log(ring, "lubrication", "2026-07-01").date == dt.date(2026, 7, 1)
    assert (
        "future"
        in refusal(add_ring(add_site("London", time_zone="UTC")), "lubrication", "2026-07-01")["date"]
    )


def test_the_same_id_stores_one_record_and_other_content_is_refused(ring, technician):
    first = log(ring, "tilting", 0, 300, SOUND, by=technician)
    assert record_work(technician, draft(ring, "tilting", 0, "300.0", ["0.250"] * 4, id=first.pk)) == (
        first,
        False,
    )
    with pytest.raises(IdTaken):
        log(ring, "tilting", 0, 300, WORN, id=first.pk)
    assert ring.records.count() == 2


def test_a_visit_is_stored_whole_or_not_at_all(ring):
    with pytest.raises(ValidationError):
        record_visit(None, [draft(ring, "lubrication"), draft(ring, "bolts", -1, result="ok")])
    assert ring.records.count() == 1


def test_only_the_sites_technicians_write_and_only_its_managers_decide(
    ring, viewer, outsider, technician, manager
):
    for user in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            log(ring, "lubrication", by=user)
    crack = log(ring, "finding", result="crack", stop=True, by=technician)
    with pytest.raises(PermissionDenied):
        log(ring, "finding closed", refers_to=crack, reason="Paint only", by=technician)
    log(ring, "finding closed", refers_to=crack, reason="Paint only", by=manager)
    assert not status_of(ring).must_stop


def test_a_correction_keeps_the_original_and_withdraws_its_alert(ring, technician, manager):
    wrong = log(ring, "tilting", 0, 300, WORN, by=technician)
    Alert.objects.update(mail_pending=False)
    right = correct_record(manager, wrong, draft(ring, "tilting", 0, 300, SOUND), "Misread")
    assert status_of(ring).condition == "ok"
    assert (Record.objects.get(pk=wrong.pk).points["1"], right.done_by) == ("1.50", "technician@example.com")
    assert Alert.objects.values_list("kind", "outcome").get(mail_pending=True) == ("at_limit", "corrected")
    with pytest.raises(ValidationError, match="already"):
        void_record(manager, wrong, "Again")


@pytest.mark.parametrize(
    ("task", "fields"),
    [
        ("tilting", {"readings": WORN}),
        ("bolts", {"result": "loose"}),
        ("finding", {"result": "crack", "stop": True}),
    ],
)
def test_striking_out_a_danger_takes_a_manager(ring, technician, manager, task, fields):
    danger = log(ring, task, by=technician, **fields)
    with pytest.raises(PermissionDenied, match="takes a manager"):
        void_record(technician, danger, "Wrong ring")
    assert status_of(ring).must_stop
    void_record(manager, danger, "Wrong ring")
    assert not status_of(ring).must_stop


def test_a_technician_may_correct_towards_the_worse(ring, technician):
    first = log(ring, "tilting", 0, 300, SOUND, by=technician)
    correct_record(technician, first, draft(ring, "tilting", 0, 300, WORN), "Misread")
    assert status_of(ring).condition == "at_limit"


def test_a_back_dated_measurement_cannot_become_a_base_that_hides_wear(site, technician):
    ring = add_ring(site)
    log(ring, "tilting", 58, 10, ["0.2"])
    log(ring, "tilting", 1, 300, ["1.5"])
    with pytest.raises(PermissionDenied):
        log(ring, "tilting", 59, None, ["1.4"], by=technician)
    kept = queue(technician, draft(ring, "tilting", 59, None, ["1.4"]))
    assert (kept.date, status_of(ring).condition) == (site.today(), "at_limit")


def test_states_and_alerts_recover_when_a_mistyped_meter_is_corrected(site):
    ring = add_ring(site, installed=365, meter=1200)
    log(ring, "bolts", 170, 1380, result="ok")
    wrong = log(ring, "meter", 0, 5147)
    assert status_of(ring).bolts_state == "overdue"
    correct_record(None, wrong, draft(ring, "meter", 0, 1547), "5,147 was typed for 1,547")
    assert (status_of(ring).report["hours"], status_of(ring).bolts_state) == (347, "soon")
    assert Alert.objects.get(kind="bolts_due", closed_at=None).key.startswith("soon")


def test_a_replaced_meter_takes_the_old_ones_final_reading(ring):
    replacement = replace_meter(None, draft(ring, "meter replaced", 5, 0), Decimal(280))
    log(ring, "meter", 0, 50)
    assert status_of(ring).report["hours"] == 330
    with pytest.raises(ValidationError, match="below"):
        void_record(None, replacement, "Never happened")


def test_the_meter_belongs_to_the_machine(ring):
    second = add_ring(ring.machine.site, machine=ring.machine, installed=30, meter=100)
    log(ring, "meter", 0, 250)
    assert (status_of(ring).report["hours"], status_of(second).report["hours"]) == (250, 150)


class TestQueuedWork:
    def test_an_impossible_meter_waits_for_review_while_the_work_counts(self, ring, technician, manager):
        record = queue(technician, draft(ring, "tilting", 0, 9000, WORN))
        assert (record.meter_held, status_of(ring).report["hours"]) == (True, 0)
        assert {"at_limit", "review"} <= open_alerts(ring)
        with pytest.raises(ValidationError):
            log(ring, "reviewed", result="accepted", refers_to=record, by=manager)
        log(ring, "reviewed", result="meter rejected", refers_to=record, by=manager)
        assert "review" not in open_alerts(ring)

    def test_an_accepted_meter_counts(self, ring, technician, manager):
        doubts = [{"code": "meter", "message": "More than usual"}]
        record = queue(technician, draft(ring, "lubrication", 0, 900, meter_held=True, doubts=doubts))
        log(ring, "reviewed", result="accepted", refers_to=record, by=manager)
        assert status_of(ring).report["hours"] == 900

    @pytest.mark.parametrize("when", [-30, "1970-01-01"])
    def test_an_impossible_date_counts_as_the_day_of_arrival(self, ring, technician, when):
        record = queue(technician, draft(ring, "tilting", when, None, WORN))
        assert (record.date, status_of(ring).condition) == (ring.machine.site.today(), "at_limit")
        assert queue(technician, draft(ring, "tilting", when, None, WORN, id=record.pk)) == record

    def test_a_dangerous_reading_for_a_replaced_ring_still_raises_its_alert(self, ring, technician):
        replace_ring(None, ring, Ring(installed_on=ring.machine.site.today() - dt.timedelta(2)))
        queue(technician, draft(ring, "lubrication", 3))
        assert open_alerts(ring) == {"review"}
        queue(technician, draft(ring, "tilting", 1, None, WORN))
        assert open_alerts(ring) == {"review", "at_limit"}


def test_the_sweep_refreshes_only_what_time_has_changed(site, time_machine):
    time_machine.move_to(dt.datetime(2026, 1, 1, 12, tzinfo=dt.UTC))
    ring = add_ring(site, installed=0, meter=None)
    log(ring, "tilting", 0, None, SOUND)
    log(ring, "lubrication")
    for day, machines, state in (
        ("04-16", 0, "ok"),
        ("04-17", 1, "soon"),
        ("04-17", 0, "soon"),
        ("05-02", 1, "overdue"),
    ):
        time_machine.move_to(f"2026-{day}T12:00Z")
        assert (sweep(), status_of(ring).lubrication_state) == (machines, state)
    assert open_alerts(ring) == {"lubrication_due"}
    log(ring, "laid up")
    assert open_alerts(ring) == set()


def test_a_viewer_may_log_a_finding_and_nothing_else(ring, viewer, outsider):
    with pytest.raises(PermissionDenied):
        log(ring, "finding", result="crack", stop=True, by=outsider)
    with pytest.raises(PermissionDenied):
        log(ring, "finding", 0, 300, result="crack", by=viewer)
    log(ring, "finding", result="crack", stop=True, by=viewer)
    assert status_of(ring).must_stop


def test_correcting_a_mistyped_meter_mends_the_days_other_records(site, technician):
    ring = add_ring(site, installed=365, meter=1200)
    greasing = log(ring, "lubrication", 0, 5147)
    log(ring, "bolts", 0, 5147, result="ok")
    correct_record(technician, greasing, draft(ring, "lubrication", 0, 1547), "A slip")
    assert sorted(ring.records.valid().values_list("task", "meter")) == [
        ("bolts", 1547),
        ("lubrication", 1547),
    ]
    assert (ring.records.count(), status_of(ring).report["hours"]) == (4, 347)


def test_a_closed_finding_reopens_only_if_a_correction_changes_what_was_found(ring, technician, manager):
    found = log(ring, "finding", result="noise", stop=True)
    log(ring, "finding closed", refers_to=found, reason="A loose guard", by=manager)
    found = correct_record(
        technician, found, draft(ring, "finding", result="noise", stop=True, notes="Left"), "Typo"
    )
    assert not status_of(ring).must_stop
    assert found.decisions.get().done_by == "manager@example.com"
    correct_record(technician, found, draft(ring, "finding", result="crack", stop=True), "It is a crack")
    assert status_of(ring).must_stop


def test_a_back_dated_base_does_not_lift_a_doubt_for_a_technician(ring, technician):
    log(ring, "tilting", 1, 300, ["0.01"] * 4)
    with pytest.raises(PermissionDenied):
        log(ring, "tilting", 30, None, ["0.01"] * 4, result="baseline", by=technician)


def test_a_back_dated_meter_reading_does_not_clear_a_critical_ring_for_a_technician(site, technician):
    total = {
        "limit_kind": "total",
        "limit_value": Decimal("1.45"),
        "limit_unit": "mm",
        "limit_source": "Manual",
    }
    ring = add_ring(site, **total)
    log(ring, "tilting", 30, None, ["1.0"])
    log(ring, "tilting", 0, None, ["1.32"])
    with pytest.raises(PermissionDenied):
        log(ring, "meter", 30, 90, by=technician)


def test_a_queued_entry_moved_to_today_clears_no_danger(ring, technician):
    log(ring, "tilting", 0, None, WORN, time=dt.time(10))
    log(ring, "bolts", 1, result="loose")
    queue(technician, draft(ring, "tilting", 1, None, WORN, result="baseline", time=dt.time(9)))
    queue(technician, draft(ring, "bolts", "1970-01-01", result="replaced"))
    assert {"at_limit", "loose_bolts", "review"} <= open_alerts(ring)
