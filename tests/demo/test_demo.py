import datetime as dt

from django.contrib.auth import authenticate

from inspections.demo import build_demo
from inspections.models import Machine, Record, RingStatus
from inspections.rules.condition import Condition
from inspections.services.books import open_books
from inspections.services.checks import content_problems, place_problems


def test_the_demo_is_a_valid_fleet_in_every_condition_and_is_built_once(db):
    sign_ins = build_demo()
    rings = RingStatus.objects.filter(in_service=True)
    assert rings.count() == 40
    assert set(rings.values_list("condition", flat=True)) == set(Condition)
    assert set(rings.values_list("due_state", flat=True)) == {"ok", "soon", "overdue"}

    today = Machine.objects.first().site.today()
    assert Record.objects.earliest("date").date < today - dt.timedelta(5 * 365)
    assert Record.objects.latest("date").date == today
    for record in Record.objects.select_related("ring", "machine"):
        assert [*content_problems(record), *place_problems(record, today)] == []
    assert not any(
        book.conflicts() for book in open_books(Machine.objects.values_list("pk", flat=True)).values()
    )

    records = Record.objects.count()
    assert build_demo() == sign_ins
    assert Record.objects.count() == records
    role, email, password = sign_ins[0]
    assert authenticate(username=email, password=password).role == role == "admin"
