import datetime as dt
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from inspections.exchange.telematics.snapshot import read_snapshot
from inspections.models import Machine, Record
from inspections.models.feeds import FeedUnit
from inspections.services.feed_readings import link_unit, take_figures, units_for
from inspections.services.fleet import save_machine
from inspections.services.logbook import void_record
from tests.exchange.telematics.vendor import entry, snapshot
from tests.fleet import add_ring, add_site, log, status_of

pytestmark = pytest.mark.usefixtures("noon")


def send(source, *entries):
    return take_figures(source, read_snapshot(snapshot(*entries)).figures)


def outcomes(source, *entries):
    return [result.outcome for result in send(source, *entries)]


def fed():
    return [float(r.meter) for r in Record.objects.valid().filter(source="telematics").order_by("date")]


def machine(site, name, serial=""):
    return save_machine(None, Machine(site=site, name=name, serial_number=serial))


def test_a_figure_becomes_a_reading_of_the_machine(ring, manager):
    [result] = send(manager, entry(hours=120.46))
    record = Record.objects.get(pk=result.record.pk)
    assert (record.task, record.source, record.ring, record.machine) == (
        "meter",
        "telematics",
        None,
        ring.machine,
    )
    assert float(status_of(ring).report["hours"]) == 120.4


def test_a_reading_takes_the_sites_date(db, admin):
    add_ring(add_site("Berlin", time_zone="Europe/Berlin"))
    [result] = send(admin, entry(when="2026-11-30T23:30:00Z"))
    assert str(result.record.date) == "2026-12-01"


def test_only_the_first_figure_of_a_day_is_logged(ring, manager, admin):
    late, early = entry(hours=105, when="2026-12-01T11:00Z"), entry(hours=100, when="2026-12-01T06:00Z")
    assert outcomes(manager, late, early) == ["logged", "already_logged"]
    assert outcomes(admin, late) == ["already_logged"]
    assert fed() == [100]


def test_a_voided_reading_does_not_come_back(ring, manager):
    void_record(manager, send(manager, entry())[0].record, "Wrong machine")
    assert (outcomes(manager, entry()), fed()) == (["already_logged"], [])


def test_one_machines_trouble_does_not_block_the_others(site, manager):
    for _ in range(4):
        log(add_ring(site), "meter", 2, 500)
    entries = entry("Crane 1", 400), entry("Crane 2", None), entry("Crane 3", 510), entry("Crane 4", 510, -2)
    results = {str(result.machine): result for result in send(manager, *entries, entry(""))}
    assert fed() == [510]
    assert "logbook's 500" in results["Crane 1"].cause == FeedUnit.objects.get(equipment_id="Crane 1").cause
    assert results["Crane 2"].outcome == "no_hours"
    assert "in the future" in results["Crane 4"].cause
    assert "no PIN" in results["None"].cause


@pytest.mark.parametrize("dash", [100, 100.4, 108, 95])
def test_a_dash_reading_fits_either_side_of_the_same_days_feed(ring, manager, technician, dash):
    send(manager, entry(hours=100.4, when="2026-12-01T06:00Z"))
    log(ring, "lubrication", 0, dash, by=technician, time=dt.time(9))
    assert fed() == [100.4]


def test_the_feed_gives_way_to_a_dash_meter_in_whole_hours(ring, manager, technician):
    log(ring, "meter", 9, 50)
    send(manager, entry(hours=50.2, when=9), entry(hours=100.4, when=1))
    log(ring, "lubrication", 0, 100, by=technician)
    assert fed() == [50.2]
    assert outcomes(manager, entry(hours=100.4, when=1), entry(hours=106)) == ["already_logged", "logged"]
    assert fed() == [50.2, 106]


def test_an_offset_mends_the_day_on_which_the_feed_gave_way(ring, manager, technician):
    send(manager, entry(hours=600))
    log(ring, "meter", 0, 300, by=technician)
    link_unit(manager, FeedUnit.objects.get(), ring.machine, Decimal(-300))
    assert fed() == [300]


def test_an_old_file_does_not_stop_a_sound_link(ring, manager):
    send(manager, entry(hours=500, when=1))
    assert outcomes(manager, entry(hours=10, when=3), entry(hours=20, when=2)) == ["refused"] * 2
    assert (FeedUnit.objects.get().hours, FeedUnit.objects.get().disputed_on) == (500, None)


@pytest.mark.parametrize("offset", [-300, 300])
def test_a_feed_off_by_a_fixed_amount_gives_way_and_waits_for_an_offset(
    ring, manager, technician, time_machine, offset
):
    send(manager, entry(hours=600))
    log(ring, "lubrication", 0, 600 + offset, by=technician)
    assert (fed(), FeedUnit.objects.get().outcome) == ([], "refused")

    time_machine.shift(100 * 24 * 3600)  # long enough for either figure to look possible
    [result] = send(manager, entry(hours=1100))
    assert result.outcome == "refused"
    assert "offset" in result.cause
    link_unit(manager, FeedUnit.objects.get(), ring.machine, Decimal(offset))
    assert fed() == [1100 + offset]


def test_a_feed_that_has_agreed_with_the_dash_catches_a_slip(ring, manager, technician):
    log(ring, "meter", 30, 150)
    send(manager, entry(hours=151, when=30), entry(hours=547, when=1))
    with pytest.raises(ValidationError, match="is below 547"):
        log(ring, "meter", 0, 457, by=technician)
    assert fed() == [151, 547]


def test_a_reading_that_contradicts_a_person_too_voids_nothing(ring, manager, technician):
    log(ring, "meter", 30, 150)
    send(manager, entry(hours=400, when=1))
    with pytest.raises(ValidationError, match="is below"):
        log(ring, "meter", 0, 100, by=technician)
    assert fed() == [400]


def test_a_replaced_meter_logged_late_is_accepted_and_the_link_takes_an_offset(ring, manager, technician):
    log(ring, "meter", 5, 800)
    send(manager, *(entry(hours=800 + 10 * n, when=5 - n) for n in (0, 1, 3, 4)))
    log(ring, "meter replaced", 3, 0, by=technician)
    assert (fed(), outcomes(manager, entry(hours=850))) == ([800, 810], ["refused"])
    link_unit(manager, FeedUnit.objects.get(), ring.machine, Decimal(-810))
    assert (fed(), float(status_of(ring).report["hours"])) == ([800, 810, 40], 850)


@pytest.mark.parametrize("glitch", [0, 65535])
def test_a_feed_recovers_from_one_wild_figure(ring, manager, glitch):
    entries = entry(hours=500, when=2), entry(hours=glitch, when=1), entry(hours=516)
    assert outcomes(manager, *entries) == ["logged", "refused", "logged"]


@pytest.mark.parametrize(
    ("name", "header", "expected"),
    [
        ("", {"PIN": "ab-123"}, "Numbered"),
        ("other", {"SerialNumber": "AB 123"}, "Numbered"),
        (" plain ", {"SerialNumber": "X9"}, "Plain"),
        ("Twin", {"SerialNumber": "T1"}, "Twin"),
        ("Twin", {}, None),
        ("Plain", {"SerialNumber": "AB123"}, None),
        ("Numbered", {"SerialNumber": "X9"}, None),
        ("other", {"SerialNumber": "N/A"}, None),
    ],
)
def test_a_machine_is_matched_only_beyond_doubt(site, other_site, admin, name, header, expected):
    for where, *names in [
        (site, "Numbered", "AB123"),
        (site, "Plain"),
        (site, "Twin", "T1"),
        (other_site, "Twin"),
    ]:
        machine(where, *names)
    machine(site, "Unnumbered", "n/a")
    [result] = send(admin, entry(name, **header))
    assert (result.machine and result.machine.name) == expected
    assert result.outcome == ("logged" if expected else "unmatched")


def test_two_entries_for_one_machine_link_neither(ring, manager):
    assert outcomes(manager, entry(PIN="A"), entry(PIN="B")) == ["unmatched"] * 2
    first, second = FeedUnit.objects.all()
    assert link_unit(manager, first, ring.machine).outcome == "logged"
    assert sorted(outcomes(manager, entry(PIN="A"), entry(PIN="B"))) == ["already_logged", "unmatched"]
    with pytest.raises(ValidationError, match="linked to this machine already"):
        link_unit(manager, second, ring.machine)


def test_a_link_survives_renaming_and_holds_for_another_source(ring, manager, new_feed):
    send(manager, entry("Unit 9", 100, 2, PIN="P9"))
    link_unit(manager, FeedUnit.objects.get(), ring.machine, Decimal(5))
    send(manager, entry("Renamed", 110, 1, PIN="P9"))
    send(new_feed(), entry("", 120, PIN="p9"))
    assert fed() == [105, 115, 125]


def test_an_ignored_entry_is_not_matched_again(ring, manager):
    send(manager, entry(when=1))
    link_unit(manager, FeedUnit.objects.get(), None)
    assert outcomes(manager, entry()) == ["ignored"]


def test_sites_are_kept_apart(ring, manager, outsider, technician, other_site, new_feed):
    [result] = send(outsider, entry())
    assert (result.outcome, result.machine) == ("unmatched", None)
    assert outcomes(new_feed(site=other_site), entry()) == ["unmatched"]
    send(new_feed(name="For all sites"), entry("Stranger"))
    assert (units_for(outsider).count(), units_for(manager).count()) == (2, 0)
    for user in (outsider, manager):
        with pytest.raises(PermissionDenied):
            link_unit(user, units_for(outsider).first(), ring.machine)
    with pytest.raises(PermissionDenied):
        send(technician, entry())
    assert fed() == []
