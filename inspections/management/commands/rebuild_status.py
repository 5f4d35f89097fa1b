from typing import Any

from django.core.management.base import BaseCommand

from inspections.models import RingStatus
from inspections.services.status import rebuild_status


class Command(BaseCommand):
    help = "Work every ring's stored status and alerts out anew from the logbook. Safe while the server runs."

    def handle(self, *args: Any, **options: Any) -> None:
        rebuild_status()
        self.stdout.write(f"Rebuilt the status of {RingStatus.objects.count()} rings.")
