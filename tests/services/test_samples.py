import json
from io import StringIO

from django.core.management import call_command

from inspections.models import RingStatus
from tests.fleet import SAMPLES

SAMPLE_FLAGS = {"loose_bolts", "no_limit", "no_baseline"}


def status(*arguments):
    out = StringIO()
    call_command("status", *arguments, stdout=out)
    return out.getvalue()


def like_the_sample(report):
    return {key: report[key] for key in ("ring", "hours", "condition", "wear_mm", "limit_mm")} | {
        "flags": [flag for flag in report["flags"] if flag in SAMPLE_FLAGS],
        "due": {
            task: {key: due[key] for key in ("state", "hours", "date")} for task, due in report["due"].items()
        },
    }


def test_the_sample_fleet_has_its_expected_status(samples):
    reports = json.loads(status("--as-of", "2026-12-01", "--json"))
    assert [like_the_sample(report) for report in reports] == json.loads(
        (SAMPLES / "expected.json").read_text()
    )


def test_stored_status_equals_the_one_worked_out_anew(samples):
    for report in json.loads(status("--json")):
        assert RingStatus.objects.get(ring=report["id"]).report.items() <= report.items()


def test_an_earlier_day_leaves_out_later_rings_and_records(samples):
    reports = {report["ring"]: report for report in json.loads(status("--as-of", "2026-09-13", "--json"))}
    assert "R-302" not in reports
    assert (reports["R-104"]["condition"], reports["R-104"]["wear_mm"]) == ("ok", 0.93)


def test_the_table_names_a_ring_that_must_stop(samples):
    line = next(line for line in status().splitlines() if "R-104" in line)
    assert "at_limit, MUST STOP" in line


def test_lost_status_is_rebuilt_from_the_logbook(samples):
    stored = list(RingStatus.objects.order_by("pk").values())
    RingStatus.objects.all().delete()
    call_command("rebuild_status", stdout=StringIO())
    assert list(RingStatus.objects.order_by("pk").values()) == stored
