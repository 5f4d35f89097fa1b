import datetime as dt
from decimal import Decimal

import pytest
from django.core.management import call_command

from inspections.models import Machine, Record, Ring, RingType, Site
from inspections.services.checks import content_of
from inspections.services.fleet import retire_machine, save_machine, save_ring_type, save_site
from inspections.services.logbook import correct_record, record_visit, void_record
from inspections.services.rings import replace_ring
from tests.exchange.importing import import_files, status
from tests.fleet import add_ring, draft, log


def fetch(client, name):
    return b"".join(client.get("/export/", {"file": name}).streaming_content)


def complicate(rings):
    """Everything that bears on a status, beyond what the samples have."""
    site = rings["R-101"].machine.site
    site.cap_imo_limits, site.time_zone = True, "Europe/Berlin"
    save_site(None, site)
    rotek = RingType.objects.get(model="A10-35N1L")
    rotek.element_mm, rotek.lead_time_weeks, rotek.bolts_hours, rotek.interval_source = 40, 30, 90, "Manual"
    rotek.bolt_torque, rotek.bolt_torque_unit = 400, "ft-lb"
    save_ring_type(None, rotek)
    slip = log(
        rings["R-101"], "tilting", 0, 1604, ["4.1", "0.49"], notes="=1+1\n'@x", gauge_radius_mm=Decimal(600)
    )
    correct_record(None, slip, draft(rings["R-101"], "tilting", 0, 1604, ["0.41", "0.49"]), "-slip")
    wrong_ring = log(rings["R-102"], "bolts", 0, result="loose")
    correct_record(None, wrong_ring, draft(rings["R-105"], "bolts", 0, result="loose"), "Other crane")
    void_record(None, Record.objects.get(ring=rings["R-103"], result="loose"), "Wrong ring")
    finding = log(rings["R-202"], "finding", 2, result="noise", stop=True)
    log(rings["R-202"], "finding closed", 1, refers_to=finding, reason="It was the gearbox")
    log(rings["R-203"], "finding", 2, result="crack", stop=True, details={"length": "3 mm"})
    log(rings["R-201"], "depression", 0, unit="in", points={"north (a)": "-0.5", "1 boom": "2.480"})
    record_visit(None, [draft(rings["R-301"], "lubrication", -3, 5)], queued=True)
    replace_ring(None, rings["R-104"], Ring(tag="R-104b", installed_on=dt.date(2026, 10, 1)))
    retire_machine(None, rings["R-302"].machine, dt.date(2026, 11, 30))
    save_machine(None, Machine(site=site, name="Bare"))
    machine = save_machine(None, Machine(site=site, name="+Mill", has_meter=False, planned_hours_a_week=80))
    limit = {"limit_kind": "multiple", "limit_value": 3, "limit_source": "Manual"}
    late = add_ring(site, "=M", machine=machine, installed=None, meter=None, **limit)
    log(late, "tilting", 9, None, ["0.5"], time=dt.time(0, 0), test_load=Decimal("1.25"), test_load_unit="t")
    log(late, "base accepted", 8, reason="Seen new")


def contents():
    return {record.pk: content_of(record)[2:] for record in Record.objects.all()}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("name", ["all.zip", "all.xlsx"])
def test_a_full_export_gives_an_empty_installation_the_same_status(client, samples, admin, tmp_path, name):
    complicate(samples)
    client.force_login(admin)
    files, before = {name: fetch(client, name)}, (status(), contents(), Machine.objects.count())
    assert "0 machines, 0 rings, 0 records" in import_files(tmp_path, files)
    call_command("flush", interactive=False)
    assert not Site.objects.exists()
    import_files(tmp_path, files)
    assert (status(), contents(), Machine.objects.count()) == before


def test_an_export_holds_only_the_users_sites(client, samples, viewer):
    client.force_login(viewer)
    for name in ("log.csv", "rings.csv"):
        text = fetch(client, name).decode()
        assert "R-101" in text and "R-201" not in text and "Quarry" not in text


def test_tenths_of_an_hour_and_readings_stay_as_typed(client, ring, manager):
    log(ring, "tilting", 1, "10.4", ["0.30"])
    client.force_login(manager)
    assert ",10.4,tilting,,mm,0.30," in fetch(client, "log.csv").decode()
