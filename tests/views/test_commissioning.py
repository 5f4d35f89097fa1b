import io
import uuid

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from pypdf import PdfReader

from inspections.models import Record
from inspections.services.books import assess_ring
from inspections.services.commissioning import form_fields
from inspections.services.logbook import correct_record, record_visit, void_record
from tests.fleet import add_ring, draft, log

UNITS = {"unit": "mm", "torque_unit": "Nm", "preload_unit": "kN"}
ANSWERS = ("gradual", "soft_spot", "new_bolts", "crosswise", "steps", "greased", "test_run", "rechecked")
GOOD = {
    **UNITS,
    **{"flatness_lower": "0.15", "flatness_upper": "0,18", "slope": "0.05", "deflection": "0.4"},
    **{"bolt_size": "M20", "bolt_grade": "10.9", "grip": "120", "torque": "480", "backlash": "0.35"},
    **dict.fromkeys(ANSWERS, "yes"),
}


@pytest.fixture
def ring(site):
    return add_ring(site, "R-1", model="12-25 1255/1-03250", bolt_size="M20")


def findings(ring):
    ids = [finding.id for finding in assess_ring(ring).open_findings]
    return sorted(Record.objects.filter(pk__in=ids).values_list("notes", flat=True))


def posted(ring, **more):
    return {"id": uuid.uuid4(), "date": ring.installed_on, **GOOD, **more}


def test_a_good_mounting_raises_nothing_and_logs_the_first_greasing(client, technician, ring):
    log(ring, "tilting", 60, 0, ["0.2"])
    client.force_login(technician)
    page = client.post(reverse("ring-commissioning-add", args=[ring.pk]), posted(ring), follow=True)
    assert "Every check is within tolerance." in page.text
    assert findings(ring) == []
    assert Record.objects.get(task="lubrication").date == ring.installed_on


def test_each_fault_becomes_one_finding_however_often_the_form_is_sent(client, technician, ring):
    client.force_login(technician)
    data = posted(ring, flatness_lower="0.25", steps="no")
    for _ in range(2):
        page = client.post(reverse("ring-commissioning-add", args=[ring.pk]), data, follow=True)
    assert "2 checks are out of tolerance." in page.text
    flatness, steps = findings(ring)
    assert "0.25 mm. Required: at most 0.18 mm (IMO DV 105 E, Table 1, 1250 mm, ball)" in flatness
    assert "30, 80 and 100 %" in steps


def test_a_record_from_the_tablets_queue_raises_its_findings_too(technician, ring):
    record = draft(ring, "commissioning", -3, details={"test_run": "no"})
    record_visit(technician, [record], queued=True)
    assert len(findings(ring)) == 1


def test_completing_a_record_raises_only_what_is_new(client, technician, ring):
    first = log(ring, "commissioning", 60, details={"unit": "mm", "slope": "0.2", "greased": "yes"})
    client.force_login(technician)
    url = reverse("ring-commissioning-amend", args=[ring.pk, first.pk])
    assert client.get(url).context["form"]["slope"].value() == "0.2"
    client.post(url, posted(ring, slope="0.2", test_run="no", reason="Added the test run"))
    assert len(findings(ring)) == 2
    assert Record.objects.valid().filter(task__in=["commissioning", "lubrication"]).count() == 2


def test_a_correction_leaves_its_finding_to_a_manager(technician, ring):
    first = log(ring, "commissioning", 60, details={"unit": "mm", "slope": "0.5"})
    second = draft(ring, "commissioning", 60, details={"unit": "mm", "slope": "0.05"})
    correct_record(technician, first, second, "Typing slip")
    assert len(findings(ring)) == 1


def test_faulty_details_are_refused_wherever_they_come_from(client, technician, ring):
    with pytest.raises(ValidationError, match="Give the unit of the slope"):
        log(ring, "commissioning", details={"slope": "0.1"})
    client.force_login(technician)
    page = client.post(reverse("ring-commissioning-add", args=[ring.pk]), posted(ring, grip="long"))
    assert list(page.context["form"].errors) == ["grip"]
    assert not Record.objects.exists()


def test_a_partial_record_never_reads_as_all_good(client, viewer, ring):
    log(ring, "commissioning", details={"greased": "yes"})
    client.force_login(viewer)
    assert client.get(reverse("ring-commissioning", args=[ring.pk])).context["tone"] == "unknown"


def test_faulty_details_from_an_import_read_as_not_recorded(client, technician, ring):
    record = log(ring, "commissioning", details=GOOD)
    Record.objects.filter(pk=record.pk).update(
        details={"backlash": "0.3", "torque": 5, "x": [], "steps": "no"}
    )
    client.force_login(technician)
    assert "1 check is out" in client.get(reverse("ring-commissioning", args=[ring.pk])).text
    assert client.get(reverse("ring-commissioning-report", args=[ring.pk])).status_code == 200


def test_backlash_is_a_trend_from_the_commissioning_on(client, technician, ring):
    log(ring, "commissioning", 60, details=GOOD)
    void_record(None, log(ring, "backlash", 40, readings=["9"]), "Wrong ring")
    log(ring, "backlash", 30, readings=["0.4"])
    client.force_login(technician)
    data = {
        "id": uuid.uuid4(),
        "date": ring.machine.site.today(),
        "points": ".02",
        "unit": "in",
        "meter": "10,5",
    }
    page = client.post(reverse("ring-backlash", args=[ring.pk]), data, follow=True)
    assert page.context["chart"]["data"][0]["y"] == [0.35, 0.4, 0.508]


def test_the_report_prints_blank_and_filled_in(client, viewer, ring):
    def printed():
        content = client.get(reverse("ring-commissioning-report", args=[ring.pk])).content
        return " ".join(
            " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split()
        )

    client.force_login(viewer)
    assert "at most 0.18 mm" in printed()
    log(ring, "commissioning", details=GOOD | {"torque": "300"}, notes="<b>Müller</b> & Sons")
    assert all(text in printed() for text in ("1 check is out", "300 Nm", "481 Nm", "<b>Müller</b> & Sons"))


def test_the_field_list_needs_no_query(ring, django_assert_num_queries):
    with django_assert_num_queries(0):
        required = {field["name"]: field["required"] for field in form_fields(ring)}
    assert required["backlash"] == "0.3 to 0.4 mm"


def test_a_viewer_only_reads_and_an_outsider_sees_nothing(client, viewer, outsider, ring):
    client.force_login(viewer)
    assert client.post(reverse("ring-commissioning-add", args=[ring.pk]), posted(ring)).status_code == 403
    client.force_login(outsider)
    for route in (
        "ring-commissioning",
        "ring-commissioning-report",
        "ring-commissioning-add",
        "ring-backlash",
    ):
        assert client.get(reverse(route, args=[ring.pk])).status_code == 404
