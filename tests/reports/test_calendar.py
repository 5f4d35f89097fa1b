import datetime as dt

import pytest
from django.test import Client
from django.urls import reverse
from icalendar import Calendar

from inspections.reports import calendar
from inspections.services.calendar import issue_link
from tests.fleet import add_ring, log


def events(user, **query):
    feed = Client().get(reverse("calendar-feed", args=[issue_link(user)]), query)
    return {
        str(event["summary"]): event["dtstart"].dt
        for event in Calendar.from_ical(feed.content).walk("VEVENT")
    }


def test_the_feed_has_expected_dates_at_the_users_sites_only(viewer, site, other_site, wearing):
    wearing(site, "Ż,1", 1.2, machine="Кран")
    add_ring(other_site, "hidden")
    today = dt.date(2026, 12, 1)
    assert events(viewer) == {
        "Clearance check, Ż,1 (Кран)": dt.date(2026, 12, 6),  # critical: 50 h, at 10 h a day
        "Overdue: Bolt check, Ż,1 (Кран)": today,
        "Overdue: Greasing, Ż,1 (Кран)": today,
        "Overdue: Order a replacement, Ż,1 (Кран)": today,
    }
    assert events(viewer, site=other_site.pk) == {}


def test_a_laid_up_machine_has_no_routine_dates(viewer, ring):
    log(ring, "laid up")
    assert events(viewer) == {}


def test_a_feed_that_is_cut_short_says_so(viewer, site, ring, monkeypatch):
    add_ring(site, "R-2")
    monkeypatch.setattr(calendar, "MOST_RINGS", 1)
    summaries = list(events(viewer))
    assert len(summaries) == 4
    assert "soonest rings" in summaries[-1]


@pytest.mark.parametrize("ending", ["revoke", "renew", "deactivate"])
def test_a_link_is_shown_once_and_can_be_ended(client, viewer, ending):
    client.force_login(viewer)
    address = client.post(reverse("calendar"), follow=True).context["address"]
    assert address not in client.get(reverse("calendar")).text
    assert Client().get(address).status_code == 200
    if ending == "deactivate":
        viewer.is_active = False
        viewer.save()
    else:
        client.post(reverse("calendar"), {ending: "1"})
    assert Client().get(address).status_code == 404
