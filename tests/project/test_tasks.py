import datetime as dt

from django.contrib.sessions.models import Session
from django.utils import timezone

from slewtrack.celery import app
from slewtrack.tasks import clear_expired_sessions


def test_expired_sessions_are_cleared_every_hour(db):
    for key, minutes in (("expired", -1), ("live", 60)):
        Session.objects.create(session_key=key, expire_date=timezone.now() + dt.timedelta(minutes=minutes))

    clear_expired_sessions()

    assert [session.pk for session in Session.objects.all()] == ["live"]
    schedules = {entry["task"]: entry["schedule"] for entry in app.conf.beat_schedule.values()}
    assert schedules[clear_expired_sessions.name] == 3600
