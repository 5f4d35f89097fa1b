"""Runs inside an installation's own process, to set it up and to check it afterwards."""

import json

from django.db import transaction
from django.test import Client

from inspections.models import Alert, RingStatus
from inspections.models.outbox import Purpose
from inspections.services import outbox
from inspections.services.status import rebuild_status
from slewtrack.accounts.models import User
from tests.fleet import add_ring, add_site, log


def seed(rings=1, one_machine=False, messages=0):
    """Rings R-1 and on, with a limit of 1.30 mm and a base of 0.20 mm. Prints each person's session."""
    sessions = {}
    with transaction.atomic():
        site, machine = add_site("North Quay"), None
        for name, role in {"manager": "manager", "first": "technician", "second": "technician"}.items():
            user = User.objects.create_user(f"{name}@example.com", role=role, wants_digest=False)
            client = Client()
            client.force_login(user)
            sessions[name] = client.cookies["sessionid"].value
        for number in range(1, rings + 1):
            ring = add_ring(site, f"R-{number}", machine=machine)
            machine = ring.machine if one_machine else None
            log(ring, "tilting", 60, 0, ["0.20"] * 4)
        for number in range(messages):
            outbox.post(user, Purpose.TEST, f"Message {number}", "text", "html")
    print(json.dumps(sessions))


def audit():
    """Fails unless the stored status and the open alerts are those that a rebuild from the logbook gives."""

    def stored():
        alerts = Alert.objects.filter(closed_at=None).order_by("pk").values_list("pk", "ring", "kind", "key")
        return list(RingStatus.objects.order_by("pk").values()), list(alerts)

    before = stored()
    rebuild_status()
    assert stored() == before, "The stored status differs from a rebuild."
