import datetime as dt
import json
from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from django.core.management.base import BaseCommand
from rich.console import Console
from rich.table import Table
from rich.text import Text

from inspections.models import Machine
from inspections.models.fleet import EARLIEST_DATE
from inspections.notation import length, percent
from inspections.rules.due import DUE_TASKS
from inspections.services.report import Report
from inspections.services.status import reports_as_of

LATEST_DATE = dt.date(2200, 1, 1)


def calendar_day(text: str) -> dt.date:
    try:
        day = dt.date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a date. Write it like 2026-12-01.") from None
    if not EARLIEST_DATE <= day < LATEST_DATE:
        raise ArgumentTypeError(f"{text} is not between {EARLIEST_DATE.year} and {LATEST_DATE.year}.")
    return day


class Command(BaseCommand):
    help = "Show every ring in service, worked out from the logbook. Changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--as-of", type=calendar_day, metavar="DATE", help="use the records up to this day"
        )
        parser.add_argument("--json", action="store_true", help="print JSON alone")

    def handle(self, *args: Any, **options: Any) -> None:
        reports = reports_as_of(Machine.objects.all(), options["as_of"])
        if options["json"]:
            # Kept as text until sorted: that is a fraction of the memory of a large fleet's dictionaries.
            lines = sorted((report["ring"], json.dumps(report)) for report in reports)
            self.stdout.write("[" + ",\n ".join(line for _tag, line in lines) + "]")
            return
        table = Table("Ring", "Condition", "Wear", "Of limit", *map(str.capitalize, DUE_TASKS), box=None)
        for row in sorted(map(_cells, reports)):
            table.add_row(*map(Text, row))
        console = Console(file=self.stdout._out, width=None if self.stdout.isatty() else 200)
        console.print(table if table.row_count else "No rings are in service.")


def _cells(report: Report) -> list[str]:
    condition = report["condition"] + (", MUST STOP" if report["must_stop"] else "")
    due = [f"{report['due'][task]['state']} {report['due'][task]['expected']}" for task in DUE_TASKS]
    return [report["ring"], condition, length(report["wear_mm"]), percent(report["wear_percent"]), *due]
