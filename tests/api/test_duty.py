import uuid

import pytest
from rest_framework.test import APIClient

LOADS = {"axial": "160 kN", "radial": "6 kN", "moment": "120 kNm", "factor": 1.25}


def api(user):
    client = APIClient()
    client.default_format = "json"
    client.force_authenticate(user)
    return client


def test_checks_any_model(viewer):
    answer = api(viewer).post("/api/v1/duty/", {"model": "10-20 0941/0-02062", "loads": LOADS}).json()
    assert (round(answer["equivalent_moment_knm"], 2), answer["verdict"]) == (162.21, "open")


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        ({"axial": 160}, "has no unit"),
        ({"axial": "1 kN", "momnet": "1 kNm"}, "not a field"),
        ([], "dictionary"),
    ],
)
def test_refuses_a_doubtful_load(manager, ring, loads, message):
    for url, more in (("duty", {"model": "A10-35N1L"}), ("load-cases", {"ring": "R-1", "name": "A"})):
        answer = api(manager).post(f"/api/v1/{url}/", {"loads": loads, **more})
        assert (answer.status_code, message in answer.text) == (400, True)


def test_a_saved_case_is_judged_for_the_ring_and_its_candidates(manager, ring):
    client, case = api(manager), {"ring": "r-1", "name": "Digging", "loads": LOADS | {"suspended": False}}
    url = f"/api/v1/load-cases/{client.post('/api/v1/load-cases/', case).json()['id']}/"
    figures = {"figures": {"raceway_curve": "0kN 100kNm; 900kN 0kNm"}, "source": "Page 71"}
    assert client.put("/api/v1/rings/R-1/duty-figures/", figures).json() == figures
    assert client.get("/api/v1/rings/R-1/duty/").json()["load_cases"][0]["verdict"] == "fail"
    options = client.get("/api/v1/rings/R-1/candidates/").json()
    assert options["present"]["static_axial_kn"] == 1356
    assert options["candidates"][0]["load_cases"][0]["result"]["equivalent_axial_kn"] == 200
    assert client.put(url, case | {"name": "Lifting"}).json()["name"] == "Lifting"
    assert [client.delete(url).status_code, client.get(url).status_code] == [204, 404]


def test_roles_and_sites_hold(manager, technician, outsider, ring):
    case = {"ring": "R-1", "name": "Digging", "loads": LOADS}
    url = f"/api/v1/load-cases/{api(manager).post('/api/v1/load-cases/', case).json()['id']}/"
    assert api(technician).put(url, case).status_code == 403
    assert api(outsider).post("/api/v1/load-cases/", case).status_code == 400
    assert "Digging" not in api(outsider).get("/api/v1/load-cases/").text
    for path in (url, *(f"/api/v1/rings/R-1/{part}/" for part in ("duty", "candidates", "commissioning"))):
        assert (api(technician).get(path).status_code, api(outsider).get(path).status_code) == (200, 404)


def test_gives_the_commissioning_judged(technician, ring):
    record = {"id": str(uuid.uuid4()), "ring": "R-1", "date": ring.installed_on, "task": "commissioning"}
    record["details"] = {"unit": "mm", "flatness_lower": "0.14"}
    assert [api(technician).post("/api/v1/records/", record).status_code for _ in range(2)] == [201, 200]
    assert ring.records.filter(task="finding").count() == 1
    check = api(technician).get("/api/v1/rings/R-1/commissioning/").json()["checks"][0]
    assert (check["required"], check["outcome"]) == ("at most 0.13 mm", "out of tolerance")
