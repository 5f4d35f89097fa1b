import datetime as dt
import json
from io import StringIO

import pytest
from django.core.management import call_command

from inspections.api.status_schema import DueSerializer, ForecastSerializer, RingStatusSerializer
from tests.fleet import log


def get(client, path, **query):
    return client.get(f"/api/v1/{path}/", query).json()


def post(client, path, code=201, **body):
    response = client.post(f"/api/v1/{path}/", body)
    assert response.status_code == code, response.json()
    return response.json()


@pytest.mark.parametrize("today", ["2026-12-01", "2027-06-01"])
def test_rings_are_the_status_commands_objects_even_before_the_sweep(
    samples, api, admin, time_machine, today
):
    time_machine.move_to(f"{today}T12:00Z")
    out = StringIO()
    call_command("status", "--json", stdout=out)
    assert get(api(admin), "rings")["results"] == json.loads(out.getvalue())


def test_the_schema_describes_every_part_of_a_status(samples, api, admin):
    ring = get(api(admin), "rings/r-102")
    assert ring.keys() == RingStatusSerializer().fields.keys()
    assert ring["due"]["bolts"].keys() == DueSerializer().fields.keys()
    assert ring["forecast"].keys() == ForecastSerializer().fields.keys()


def test_lists_are_filtered_paged_and_scoped(
    samples, api, manager, other_site, django_assert_max_num_queries
):
    client = api(manager)

    def tags(**query):
        return [ring["ring"] for ring in get(client, "rings", **query)["results"]]

    assert tags(condition=["critical", "at_limit"]) == tags(must_stop=True) == ["R-103", "R-104"]
    assert tags(search="crane 2") == tags(page_size=1, page=2) == ["R-102"]
    assert tags(site=other_site.pk) == []
    assert {client.get("/api/v1/rings/", {"site": n}).status_code for n in (10**30, -(10**30))} == {400}
    counts = {path: get(client, path)["count"] for path in ("sites", "machines", "ring-types", "rings")}
    assert counts == {"sites": 1, "machines": 5, "ring-types": 5, "rings": 5}
    assert {alert["ring"][:3] for alert in get(client, "alerts")["results"]} == {"R-1"}
    for path in ("machines", "rings", "records", "alerts"):
        with django_assert_max_num_queries(3):
            get(client, path)


def test_a_fleet_is_built_changed_and_retired(api, admin):
    client = api(admin)
    site = post(client, "sites", name="Depot")
    machine = post(client, "machines", site=site["id"], name="Lift 1")
    nameplate = {"machine": machine["id"], "installed_on": "2026-01-01", "ring": "SR/1"}
    assert "model" in post(client, "rings", 400, model="nonsense", **nameplate)
    assert post(client, "rings", model="a10 35n1l", **nameplate)["limit_mm"] == 1.4732
    assert "ring" in post(client, "rings", 400, model="a10 35n1l", **nameplate)

    ring_type = get(client, "ring-types")["results"][0]
    assert (ring_type["model"], ring_type["published_limit"]["table"]) == ("A10-35N1L", "Table 8")
    limit = {"limit_value": "0.05", "limit_unit": "in", "limit_source": "Manual"}
    assert "limit_kind" in client.patch(f"/api/v1/ring-types/{ring_type['id']}/", limit).json()
    assert client.patch("/api/v1/rings/SR/1/register/", limit | {"limit_kind": "total"}).status_code == 200
    assert get(client, "rings/SR/1")["limit_mm"] == 1.27

    assert post(client, "rings/SR/1/replace", ring="SR/2", installed_on="2026-06-01")["model"] == "A10-35N1L"
    assert get(client, "rings/SR/2/register")["replaces"] == "SR/1"
    post(client, f"machines/{machine['id']}/retire", 200, date="2026-07-01")
    assert [get(client, "rings", **query)["count"] for query in ({}, {"in_service": False})] == [0, 2]


def test_changing_the_fleet_takes_the_sites_manager(ring, site, api, technician, outsider, manager):
    post(api(technician), "machines", 403, site=site.pk, name="Lift 1")
    post(api(outsider), "machines", 400, site=site.pk, name="Lift 1")
    for user, code in ((technician, 403), (outsider, 404), (manager, 200)):
        post(api(user), "rings/R-1/remove", code, date=str(site.today()))


def test_an_alert_is_acknowledged_and_only_routine_work_snoozed(ring, api, manager):
    log(ring, "tilting", 0, 300, ["1.5"] * 4)
    client, tomorrow = api(manager), str(ring.machine.site.today() + dt.timedelta(1))
    [worn], [due] = (
        get(client, "alerts", kind=kind, open=True)["results"] for kind in ("at_limit", "bolts_due")
    )
    assert (
        post(client, f"alerts/{worn['id']}/acknowledge", 200, note="Stopped")["acknowledged_by"]
        == manager.email
    )
    post(client, f"alerts/{worn['id']}/snooze", 400, until=tomorrow)
    assert post(client, f"alerts/{due['id']}/snooze", 200, until=tomorrow)["snoozed_until"] == tomorrow
