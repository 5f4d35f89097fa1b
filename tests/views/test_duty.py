import html
import re

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from catalog.duty import Verdict
from inspections.models import Change
from inspections.models.duty import LoadCase
from inspections.services import duty
from tests.fleet import add_ring

DIGGING = {"axial": "160 kN", "radial": "6 kN", "moment": "120 kNm", "application": "construction"}
CURVES = {"raceway_curve": "0 kN 300 kNm\n1000 kN 0 kNm", "bolt_curve": "0 kN 200 kNm\n1000 kN 400 kNm"}
LIFT = {"axial": "61000 lb", "moment": "276000 ft-lb", "factor": "1.45", "bolts_required": "27"}


def save(ring, loads, name="Digging", by=None):
    case = LoadCase(
        machine=ring.machine, position=ring.position, name=name, loads=loads, ring_type=ring.ring_type
    )
    return duty.save_load_case(by, case)


def test_any_model_is_checked_without_storing_anything(client, viewer):
    client.force_login(viewer)
    page = client.get(reverse("duty"), {"model": "10-20 0941/0-02062", **DIGGING})
    assert "162.21 kNm" in page.text
    assert page.context["chart"]["data"][0]["x"] == [200]
    assert "44,962 lb" in client.get(reverse("duty"), {"model": "10-20 0941", "units": "us", **DIGGING}).text


def test_a_load_without_a_unit_is_marked_and_kept(client, viewer):
    client.force_login(viewer)
    page = client.get(reverse("duty"), {"model": "A10-35N1L", "axial": "160"})
    assert "has no unit" in page.context["form"].errors["axial"][0]
    assert 'value="160"' in page.text


def test_a_manager_saves_edits_and_deletes_a_load_case(client, manager, ring):
    client.force_login(manager)
    page = client.post(reverse("load-case-add", args=[ring.pk]), {"name": "Digging", **DIGGING}, follow=True)
    assert "162.21 kNm" in page.text
    case = LoadCase.objects.get()
    edit = reverse("load-case-edit", args=[ring.pk, case.pk])
    assert (
        "Ask the manufacturer"
        in client.post(edit, {"name": "Hung", "suspended": "on", **DIGGING}, follow=True).text
    )
    assert client.get(edit).context["form"]["suspended"].value()
    client.post(reverse("load-case-delete", args=[ring.pk, case.pk]))
    assert not LoadCase.objects.exists()
    assert "axial 160 kN" in Change.objects.first().before["load_case"]


def test_a_repeated_name_or_an_empty_case_is_refused_on_the_form(client, manager, ring):
    save(ring, DIGGING)
    client.force_login(manager)
    add = reverse("load-case-add", args=[ring.pk])
    assert "Another load case" in client.post(add, {"name": "digging", **DIGGING}).text
    assert "no load to check" in client.post(add, {"name": "Idle"}).context["form"].errors["axial"][0]


def test_the_owners_curves_settle_the_verdict_and_are_plotted(client, manager, site):
    ring = add_ring(site, bolt_size="M12")
    save(ring, DIGGING, name="<b>Digging</b>")
    client.force_login(manager)
    url = reverse("ring-duty-figures", args=[ring.pk])
    assert "source" in client.post(url, CURVES).context["form"].errors
    page = client.post(url, {"source": "Catalog page 71", **CURVES}, follow=True)
    assert page.context["chosen"].verdict == Verdict.PASS
    names = [trace["name"] for trace in page.context["chart"]["data"]]
    assert names == ["Raceway curve", "Bolt curve", "&lt;b&gt;Digging&lt;/b&gt;"]
    assert "<b>Digging" not in page.text


def test_another_makers_ring_asks_for_its_design_first(manager, site):
    ring = add_ring(site, maker="Acme", model="A10-35N1L")
    save(ring, {"axial": "100 kN", "moment": "101 kNm", "factor": "2"})
    assert "give its design" in duty.outcomes_of(ring)[0].problem
    duty.save_duty_figures(manager, ring.ring_type, {"design": "four-point", "diameter": "1 m"}, "Drawing")
    assert duty.outcomes_of(ring)[0].result.load_point == (200, 202)


def test_a_load_case_holds_only_for_its_position(site):
    yaw = add_ring(site, position="yaw")
    pitch = add_ring(site, machine=yaw.machine, position="pitch")
    save(yaw, DIGGING)
    assert (len(duty.outcomes_of(yaw)), duty.outcomes_of(pitch)) == (1, [])


def test_candidates_stand_beside_the_present_ring_with_their_own_results(client, viewer, site):
    ring = add_ring(site, maker="Rotek", model="A10-35N1L")
    save(ring, LIFT)
    present, *others = duty.replacement_options(viewer, ring)
    assert present.outcomes[0].result.step("bolt_clamping_factor").value == 30 / 27
    assert len(others) >= 6
    # The chart was read for the present ring's bolts.
    assert not any(other.outcomes[0].result.step("bolt_clamping_factor") for other in others)
    client.force_login(viewer)
    text = client.get(reverse("ring-candidates", args=[ring.pk]), {"units": "us"}).text
    assert all(expected in text for expected in ("749,000 lb", "Service factor 1.58", others[0].model))


def test_a_ring_without_a_data_row_is_matched_by_its_raceway(viewer, site):
    options = duty.replacement_options(viewer, add_ring(site, model="12-25 1256/1-99999"))
    assert options[1].listed.designation.raceway_mm == 1255
    assert not any(option.candidate.fits for option in options[1:])


def test_a_manager_plans_with_a_candidate(client, manager, ring):
    client.force_login(manager)
    page = client.get(reverse("ring-candidates", args=[ring.pk]))
    link = html.unescape(re.search(r'href="([^"]+)">Plan with this ring', page.text)[1])
    assert f'value="{page.context["options"][1]["option"].model}"' in client.get(link).text


def test_a_slew_drive_has_no_candidates(client, viewer, site):
    drive = add_ring(site, model="WD-L 0478/3-04904")
    client.force_login(viewer)
    assert "No candidates" in client.get(reverse("ring-candidates", args=[drive.pk])).text


def test_only_a_manager_of_the_site_writes(client, technician, outsider, ring):
    case = save(ring, DIGGING)
    with pytest.raises(PermissionDenied):
        save(ring, DIGGING, "Other", technician)
    with pytest.raises(PermissionDenied):
        duty.save_duty_figures(outsider, ring.ring_type, CURVES, "Catalog")
    client.force_login(technician)
    assert client.post(reverse("load-case-delete", args=[ring.pk, case.pk])).status_code == 403
    client.force_login(outsider)
    for route in ("ring-duty", "ring-candidates", "load-case-add", "ring-duty-figures"):
        assert client.get(reverse(route, args=[ring.pk])).status_code == 404


def test_a_machine_holds_a_limited_number_of_cases(ring, monkeypatch):
    monkeypatch.setattr(duty, "MAX_LOAD_CASES", 1)
    save(ring, DIGGING)
    with pytest.raises(ValidationError, match="at most 1 load cases"):
        save(ring, DIGGING, "Second")
