import datetime as dt
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from inspections.models import Alert, Change, Replacement, Ring, RingType
from inspections.services.replacements import order_replacement, plan_replacement
from tests.fleet import add_ring, log, status_of
from tests.views.reading import words


@pytest.fixture
def worn(site, wearing):
    """At 1.20 mm it has 25 days left, and a ring takes 12 weeks."""
    return wearing(site, "R-1", 1.2)


@pytest.fixture
def step(client, manager, worn):
    client.force_login(manager)
    return lambda name, **fields: client.post(
        reverse("replacement", args=[worn.pk]), {"step": name, **fields}
    )


def order_alerts(ring):
    return Alert.objects.filter(ring=ring, kind="order_overdue", closed_at=None).count()


def listed(client, **filters):
    return [row["ring"].tag for row in client.get(reverse("replacements"), filters).context["rows"]]


def test_order_by_is_the_earliest_date_less_the_lead_time(worn):
    status = status_of(worn)
    assert str(status.replace_by) == status.report["forecast"]["earliest_date"]
    assert status.replace_by - status.order_by == dt.timedelta(weeks=12)


def test_only_an_order_closes_the_alert_and_cancelling_it_opens_it_again(step, worn):
    step("plan", manufacturer="IMO", model=worn.ring_type.model)
    assert order_alerts(worn) == 1
    step("order", supplier="Bearings Ltd", order_number="PO-7")
    assert order_alerts(worn) == 0
    assert Replacement.objects.get().ordered_on == dt.date(2026, 12, 1)
    step("cancel")
    assert order_alerts(worn) == 1
    step("drop")
    assert not Replacement.objects.exists()
    states = Change.objects.filter(subject_type="replacement").order_by("pk")
    assert [change.after["state"] for change in states] == ["planned", "ordered", "planned", "dropped"]


def test_fitting_opens_a_ring_of_the_planned_type_and_asks_for_its_base(client, step, worn):
    step("plan", manufacturer="IMO", model="12-25 1255/1-03250", cost="9000")
    step("order")
    page = client.get(step("fit", installed_on="2026-12-01", meter_at_installation="3005", tag="R-2").url)
    new = Ring.objects.get(replaces=worn)
    assert (new.tag, new.ring_type.model, new.meter_at_installation) == ("R-2", "12-25 1255/1-03250", 3005)
    assert (Replacement.objects.get().state, Replacement.objects.get().cost) == ("fitted", 9000)
    assert "Take the base" in page.text
    assert listed(client) == []
    assert "replaced already" in step("order").text


@pytest.mark.parametrize(
    ("name", "fields", "message"),
    [
        ("order", {"ordered_on": "2026-12-02"}, "is in the future"),
        ("order", {"delivery_on": "2026-11-30"}, "before the order"),
        (
            "plan",
            {"manufacturer": "IMO", "model": "12-25 1255/1-03250", "cost": "-1"},
            "greater than or equal",
        ),
        ("fit", {"installed_on": "2026-11-01"}, "after this"),
        ("fit", {"installed_on": "2026-12-01", "meter_at_installation": "10"}, "3,000"),
        ("fit", {"installed_on": "2026-12-01", "tag": "r-1"}, "Another ring has this tag"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_stored(step, name, fields, message):
    assert message in step(name, **fields).text
    assert not Replacement.objects.exists()
    assert Ring.objects.get().in_service


def test_a_delivery_after_the_earliest_date_is_pointed_out(client, step):
    step("order", delivery_on="2027-03-01")
    assert "Arrives late" in client.get(reverse("replacements")).text


def test_only_the_sites_manager_acts_and_only_its_people_look(client, step, worn, technician, outsider):
    client.force_login(technician)
    assert "Record the order" not in client.get(reverse("replacement", args=[worn.pk])).text
    assert step("order").status_code == 403
    client.force_login(outsider)
    assert step("order").status_code == 404
    page = client.get(reverse("replacements"))
    assert (page.context["rows"], page.context["budget"].total.rings) == ([], 0)
    assert "R-1" not in client.get(reverse("replacements"), {"export": "csv"}).getvalue().decode()


def test_quarters_count_and_cost_the_rings_and_filters_narrow_them(
    client, admin, site, other_site, worn, wearing
):
    RingType.objects.update(cost=1000)
    later = wearing(other_site, "R-2", 0.6, model="12-25 1255/1-03250")
    ordered, cracked = wearing(site, "R-3", 1.2), add_ring(site, "R-4")
    wearing(site, "R-5", 0)
    order_replacement(None, Replacement(ring=ordered))
    plan_replacement(None, Replacement(ring=cracked, cost=Decimal(250)))
    client.force_login(admin)

    budget = client.get(reverse("replacements")).context["budget"]
    now = budget.quarters["Q4 2026"]
    assert (now.to_order, now.ordered, now.cost, budget.late) == (1, 1, 2000, 1)
    assert (budget.total.rings, budget.total.cost, budget.total.unpriced) == (4, 2250, 1)
    assert listed(client) == ["R-1", "R-2", "R-4", "R-3"]
    assert listed(client, site=other_site.pk) == listed(client, type=later.ring_type_id) == ["R-2"]
    assert listed(client, show="late") == ["R-1"]
    assert listed(client, site="nowhere") == []
    assert "R-4,North Quay" in client.get(reverse("replacements"), {"export": "csv"}).getvalue().decode()


def test_a_ring_at_its_limit_is_listed_without_a_forecast(client, viewer, ring):
    log(ring, "tilting", 0, 500, ["1.50"] * 4)
    client.force_login(viewer)
    timeline = client.get(reverse("replacements")).context["timeline"]
    assert [trace["name"] for trace in timeline["data"]] == ["Limit reached", "Order overdue"]


@pytest.mark.parametrize("route", ["replacements", "compare", "fleet-summary"])
def test_more_rings_take_no_more_queries(client, manager, site, worn, wearing, route):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert client.get(reverse(route)).status_code == 200
        return len(captured)

    client.force_login(manager)
    few = queries()
    for number in range(2, 6):
        plan_replacement(None, Replacement(ring=wearing(site, f"R-{number}", 1.1)))
    assert queries() == few


def test_a_manager_takes_a_replacement_through_in_the_browser(sign_in, assert_accessible, manager, worn):
    page = sign_in(manager, reverse("replacements"))
    page.locator(".chart .ytick", has_text="R-1").wait_for()
    assert_accessible(page)
    page.get_by_role("link", name="Not planned").click()
    assert_accessible(page)
    for button in ("Save the plan", "Record the order", "Record the fitting"):
        page.get_by_role("button", name=button).click()
    page.get_by_role("link", name="Take the base").wait_for()
    assert Replacement.objects.get().state == "fitted"


def test_a_type_without_rings_lists_nothing_and_is_no_error(client, manager, worn):
    unused = RingType.objects.create(manufacturer="Other", model="X")
    client.force_login(manager)
    assert listed(client, type=worn.ring_type_id) == ["R-1"]
    page = client.get(reverse("replacements"), {"type": unused.pk})
    assert "No ring is due here" in page.text and "valid choice" not in page.text


def test_each_row_names_its_machine_site_and_type(client, manager, worn):
    client.force_login(manager)
    for filters in ({}, {"type": worn.ring_type_id}):
        page = words(client.get(reverse("replacements"), filters))
        assert f"R-1 {worn.machine} · North Quay {worn.ring_type}" in page
