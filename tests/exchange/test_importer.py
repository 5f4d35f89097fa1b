from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.alerts.announce import announce
from inspections.alerts.delivery import deliver_in_turn
from inspections.exchange.headings import FIELDS
from inspections.models import Alert, Import, Machine, Record, Ring, RingStatus, RingType, Site
from inspections.services.logbook import void_record
from inspections.services.status import rebuild_status
from tests.exchange import forms
from tests.exchange.importing import assert_samples_status
from tests.fleet import IMO_130, add_site

SAMPLES = forms.FORMS["clean"]()
LOG = SAMPLES["log.csv"].decode()
REGISTER = "site,machine,ring,model,installed,removed\n"


def refused(run, files, *options):
    with pytest.raises(CommandError, match="Nothing was stored") as caught:
        run(files, *options)
    return caught.value.__notes__[0]


@pytest.mark.parametrize("form", forms.FORMS)
def test_the_samples_give_their_status_in_every_form(run, form):
    run(forms.FORMS[form]())
    assert_samples_status()
    assert Record.objects.count() == 69
    assert "0 rings, 0 records" in run(SAMPLES)


def test_the_stored_status_equals_a_rebuild_and_alerts_carry_the_import(run):
    run(SAMPLES)
    stored = list(RingStatus.objects.order_by("pk").values())
    rebuild_status()
    assert list(RingStatus.objects.order_by("pk").values()) == stored
    assert set(Alert.objects.values_list("imported_in", flat=True)) == {Import.objects.get().pk}


def test_a_dry_run_shows_conditions_and_stores_nothing(run):
    printed = run(SAMPLES, "--dry-run")
    assert "R-104  at_limit, 100 % of the limit, MUST STOP" in printed
    assert "each limit is read as an increase" in printed
    assert not any(model.objects.exists() for model in (Site, Ring, RingType, Record, Import))


def test_every_error_is_placed_and_nothing_is_stored(run):
    bad = [
        "2026-11-30,R-999,,lubrication,,,,,,,",
        "2026-12-02,R-101,,lubrication,,,,,,,",
        "2026-11-25,R-101,,tilting,mm,0.4,-0.5,,,,",
        "2026-11-30,R-102,700,meter,,,,,,,",
        "2026-11-30,R-103,,bolts,,,,,,wobbly,",
    ]
    printed = refused(run, SAMPLES | {"log.csv": LOG + "\n".join(bad)})
    for row, column in enumerate(["B (ring)", "A (date)", "G (point 2)", "C (meter)", "J (result)"], 71):
        assert f"log.csv, row {row}, column {column}: " in printed
    assert "700 on 30 Nov 2026 is below 720 on 27 Nov 2026" in " ".join(printed.split())
    assert not any(model.objects.exists() for model in (Site, Ring, Record, Import))


def test_a_bad_register_row_is_reported_once_and_not_again_for_its_log(run):
    printed = refused(run, SAMPLES | {"rings.csv": SAMPLES["rings.csv"].replace(b"A10-35N1L", b"nonsense")})
    assert "rings.csv, row 7, column E (model)" in printed
    assert "log.csv" not in printed


def test_munich_in_windows_1252_matches_its_site(run):
    site = add_site("München")
    run({"r.csv": f"site;machine;model\nMÜNCHEN;Kran;{IMO_130}\n".encode("cp1252")})
    assert Site.objects.get() == Machine.objects.get().site == site


def test_an_ambiguous_date_names_the_option_that_settles_it(run):
    run(SAMPLES)
    log = {"more.csv": "date,ring,task\n03/04/2026,R-101,greased\n"}
    assert "--date-order dmy|mdy" in refused(run, log)
    run(log, "--date-order", "dmy")
    assert Record.objects.filter(date="2026-04-03", task="lubrication").exists()


def test_the_same_sheet_with_a_column_and_a_row_added_stores_only_the_row(run):
    run(SAMPLES)
    rows = [[*forms.LOG[0], "Technician"], *([*row, "AB"] for row in forms.LOG[1:])]
    run({"log.csv": forms.as_csv([*rows, ["2026-12-01", "R-101", "1604", "greased", *[""] * 7, "CD"]])})
    assert Record.objects.count() == 70
    assert Record.objects.get(date="2026-12-01").performed_by == "CD"


@pytest.mark.parametrize(
    ("old", "new"), [("0.38,0.46", "0.38,0.96"), ("2026-08-31,R-101,1290,t", "2026-08-30,R-101,1290,t")]
)
@pytest.mark.parametrize(
    ("answer", "stored", "valid"), [("keep", 69, 69), ("correct", 70, 69), ("add", 70, 70)]
)
def test_a_changed_row_is_reported_until_the_user_decides(run, old, new, answer, stored, valid):
    run(SAMPLES)
    changed = {"log.csv": LOG.replace(old, new)}
    assert "row 7: This row differs from the logbook, which has: 2026-08-31, tilting" in refused(run, changed)
    for _again in range(2):
        run(changed, "--changed", answer)
        assert (Record.objects.count(), Record.objects.valid().count()) == (stored, valid)


def test_a_correction_keeps_what_the_sheet_has_no_column_for(run):
    run(SAMPLES)
    run({"l.csv": "date,ring,task,P1 (mm)\n2025-09-01,R-101,tilting,0.23\n"}, "--changed", "correct")
    correction = Record.objects.get(supersedes__isnull=False)
    assert (correction.points, correction.meter, correction.notes) == (
        {"1": "0.23"},
        0,
        "Taken at commissioning",
    )


ODD_CELLS = st.sampled_from(
    [
        "",
        "0",
        "-1",
        "1e99",
        "99999999999999",
        "1,250",
        "0.5 in",
        "5 t",
        "40 Nm",
        "yes",
        "x" * 300,
        "{}",
        '{"doubts": 1}',
    ]
    + [
        "2026-11-30",
        "1900-01-01",
        "2199-12-31T23:59-23:59",
        "14:30",
        "R-1",
        "multiple",
        "total",
        "void",
        "reviewed",
    ]
    + [
        "as-new clearance",
        "finding closed",
        "meter replaced",
        "Rotek",
        "A10-35N1L",
        "00-00 0000/0-00000",
        "0" * 32,
    ]
) | st.text(max_size=5)


def test_any_cell_in_any_column_is_imported_or_refused(run):
    ring = {"site": "A", "machine": "M", "ring": "R-1", "model": IMO_130, "installed": "2020-01-01"}
    visit = {"date": "2026-01-01", "ring": "R-1", "task": "tilting", "unit": "mm", "point 1": "0.2"}
    greasing = {"date": "2026-01-01", "machine": "M", "task": "lubrication"}

    def odd(kind):
        return st.dictionaries(st.sampled_from([*FIELDS[kind], "point 2"]), ODD_CELLS, max_size=2)

    @settings(max_examples=60)
    @given(odd("register") | st.just({}), st.sampled_from([visit, greasing]), odd("log"))
    def attempt(odd_ring, row, odd_row):
        rows = {"r.csv": ring | odd_ring, "l.csv": row | odd_row}
        with transaction.atomic():
            try:
                run({name: forms.as_csv([cells, cells.values()]) for name, cells in rows.items()})
                assert RingStatus.objects.count() == 1
            except CommandError:
                assert not Site.objects.exists()
            transaction.set_rollback(True)

    attempt()


def test_a_changed_register_row_is_reported_until_the_user_decides(run):
    run(SAMPLES)
    changed = {"rings.csv": SAMPLES["rings.csv"].replace(b"0.06 in", b"0.05 in")}
    assert "row 10, column I (limit): R-301 is registered with “0.06”" in refused(run, changed)
    run(changed, "--changed", "correct")
    assert Ring.objects.get(tag="R-301").limit_value == Decimal("0.05")


def test_a_voided_record_does_not_come_back(run):
    run(SAMPLES)
    void_record(None, Record.objects.get(result="loose"), "Wrong ring")
    assert "corrected or voided since" in run(SAMPLES)
    assert not Record.objects.valid().filter(result="loose").exists()


def test_a_repeated_row_counts_once_but_a_second_finding_is_kept(run):
    run(SAMPLES)
    rows = ["date,ring,task,result,notes", *(f"2026-12-01,R-101,finding,other,{text}" for text in "aab")]
    assert "row 3: This row repeats" in run({"more.csv": "\n".join(rows)})
    assert sorted(Record.objects.filter(task="finding").values_list("notes", flat=True)) == ["a", "b"]


def test_rows_that_name_the_machine_go_to_the_ring_fitted_that_day(run):
    register = f"{REGISTER}A,Crane,old,{IMO_130},2020-01-01,2023-05-01\nA,Crane,new,{IMO_130},2023-05-01,\n"
    log = "date,machine,P1 (mm)\n2020-01-01,Crane,0.2\n2023-04-30,crane,1.6\n2023-05-01,Crane,0.1\n"
    assert "goes to the new one" in run({"log.csv": log, "rings.csv": register})
    assert list(Record.objects.order_by("date").values_list("ring__tag", flat=True)) == ["old", "old", "new"]
    assert Ring.objects.get(tag="new").replaces.tag == "old"
    assert "had no ring on" in refused(run, {"log.csv": "date,machine,task\n2019-01-01,Crane,greased\n"})


def test_a_machine_with_two_rings_needs_the_position(run):
    run({"r.csv": f"site,machine,position,model\nA,T1,yaw,{IMO_130}\nA,T1,pitch,{IMO_130}\n"})
    assert "Name the ring" in refused(run, {"l.csv": "date,machine,task\n2026-01-01,T1,greased\n"})
    run({"l.csv": "date,machine,position,task\n2026-01-01,T1,Pitch,greased\n"})
    assert Record.objects.get().ring.position == "pitch"


def test_rings_without_tags_are_not_doubled(run):
    for _again in range(2):
        run({"r.csv": f"machine,model\nCrane,{IMO_130}\n"}, "--site", "A")
    assert Ring.objects.get().tag == "R-0001"


def test_a_measurement_without_a_method_takes_the_rings_own(run):
    run(SAMPLES)
    assert "read as depression" in run({"R-201.csv": "date,P1 (in)\n2026-12-01,2.48\n"})


def test_a_time_with_an_offset_gets_the_sites_date(run):
    run({"r.csv": f"site,time zone,machine,model\nA,Europe/Berlin,Crane,{IMO_130}\n"})
    run({"l.csv": "timestamp,machine,hours\n2026-03-01T23:30:00Z,Crane,10.4\n"})
    assert Record.objects.values_list("date", "meter").get() == (date(2026, 3, 2), Decimal("10.4"))


def test_own_headings_and_tasks_can_be_mapped(run):
    run(SAMPLES)
    run(
        {"l.csv": "When,ring,task\n2026-12-01,R-101,PM 250\n"},
        "--column",
        "When=date",
        "--task",
        "pm 250=greased",
    )
    assert Record.objects.get(date="2026-12-01").task == "lubrication"


def test_a_decision_must_have_something_to_decide(run):
    run(SAMPLES)
    assert "that is in doubt" in refused(
        run, {"l.csv": "date,ring,task,reason\n2026-12-01,R-101,base accepted,Why not\n"}
    )


def test_old_history_sends_one_summary(run, admin, smtp_server):
    run(SAMPLES)
    announce()
    deliver_in_turn()
    (message,) = smtp_server.messages
    assert all(
        tag in message.get_body(["plain"]).get_content() for tag in ("R-102", "R-103", "R-104", "R-105")
    )


def test_a_row_of_several_records_is_blamed_once(run):
    register = f"{REGISTER}A,Crane,R1,{IMO_130},2020-01-01,\n"
    log = "date,machine,P1 (mm),greased,bolts\n2019-01-01,Crane,0.2,yes,ok\n"
    assert refused(run, {"rings.csv": register, "log.csv": log}).count("had no ring on") == 1


def test_a_refused_register_row_is_not_echoed_by_its_log(run):
    register = f"site,machine,model,limit\nA,Crane,{IMO_130},1 mm\n"
    errors = refused(run, {"rings.csv": register, "log.csv": "date,machine,task\n2020-01-01,Crane,greased\n"})
    assert "limit source" in errors
    assert "had no ring on" not in errors
