from typing import Any

from django.core.management.base import BaseCommand

from inspections.alerts.announce import announce
from inspections.alerts.delivery import deliver
from inspections.alerts.health import check_mail, check_recipients
from inspections.alerts.sweep import sweep
from inspections.models.outbox import Message, State
from inspections.services.outbox import retry_now


class Command(BaseCommand):
    help = "Sweep and deliver now, with today's digest if it has not gone. Retries waiting mail at once."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            machines = sweep(early_digests=True)
        finally:  # a sweep that fails does not hold back the mail
            announce()
            retry_now(Message.objects.all())
            results = deliver()
        unsent = Message.objects.filter(state__in=[State.WAITING, State.HELD])
        self.stdout.write(
            f"Machines brought up to date: {machines}. Messages sent: {results[State.SENT]}, "
            f"refused: {results[State.REFUSED]}, still in the outbox: {unsent.count()}."
        )
        problems = [
            f"{check.text} {check.detail}" for check in (check_mail(), check_recipients(None)) if not check.ok
        ]
        reasons = unsent.exclude(reason="").order_by("reason").values_list("reason", flat=True).distinct()
        for problem in problems or reasons[:5]:
            self.stderr.write(problem.strip())
