from argparse import ArgumentParser, ArgumentTypeError
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from rich.console import Console
from rich.progress import Progress

from inspections.exchange import words
from inspections.exchange.headings import IGNORE, key, plain, recognise
from inspections.exchange.importer import Importer, Outcome
from inspections.exchange.jobs import mark_stored
from inspections.exchange.problems import ANSWERS, Choices, Problem
from inspections.exchange.reading import Source
from inspections.models import Import

HELP = {
    "date_order": "whether the day or the month comes first, where a file does not show it",
    "decimal_mark": "how to read 1,250 and 1.250, where a file does not show it",
    "unit": "of lengths that name none",
    "method": "of measurements that name none",
    "encoding": "of text files that are not Unicode",
    "changed": "for rows that differ from the logbook: keep the record, correct it, or add the row beside it",
    "site": "of rows that name none",
    "ring": "or machine, for sheets that name neither",
}
RINGS_SHOWN = 50


def column_mapping(text: str) -> tuple[str, str]:
    heading, _equals, name = text.rpartition("=")
    field = IGNORE if name == IGNORE else recognise(name).field
    if not heading or not field:
        raise ArgumentTypeError(f"'{text}' maps no heading to a column. Write it like 'Counter=meter'.")
    return plain(heading), field


def task_mapping(text: str) -> tuple[str, str]:
    own, _equals, name = text.rpartition("=")
    if not own or key(name) not in words.TASKS:
        raise ArgumentTypeError(f"'{text}' maps no name to a task. Write it like 'PM 250=lubrication'.")
    return plain(own), words.TASKS[key(name)]


class Command(BaseCommand):
    help = "Import registers and logs from CSV, TSV, xlsx, xls or ods. On any error, nothing is stored."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--dry-run", action="store_true", help="show the preview, and store nothing")
        for name, text in HELP.items():
            parser.add_argument(f"--{name.replace('_', '-')}", choices=ANSWERS.get(name), help=text)
        repeated: dict[str, Any] = {"action": "append", "default": []}
        parser.add_argument(
            "--column",
            type=column_mapping,
            metavar="HEADING=COLUMN",
            help="map a heading, or =ignore it",
            **repeated,
        )
        parser.add_argument(
            "--task", type=task_mapping, metavar="NAME=TASK", help="map a task name", **repeated
        )

    def handle(self, *args: Any, **options: Any) -> None:
        answers: dict[str, Any] = {name: options[name] or "" for name in HELP}
        choices = Choices(**answers, columns=dict(options["column"]), tasks=dict(options["task"]))
        paths = [Path(path) for path in options["files"]]
        for path in paths:
            if not path.is_file():
                raise CommandError(f"{path} is not a file. Check the name. Nothing was stored.")
        sources = [Source(path, path.name, choices) for path in paths]
        batch = Import(
            files=[{"name": path.name, "size": path.stat().st_size, "choices": {}} for path in paths]
        )
        console = Console(stderr=True)
        with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
            task = bar.add_task("Reading", total=None)

            def progress(done: int, total: int | None) -> None:
                bar.update(task, completed=done, total=total, description="Checking" if total else "Reading")

            importer = Importer(batch, sources, progress)
            outcome = importer.run(store=not options["dry_run"], finish=partial(mark_stored, batch))
        for note in outcome.problems.notes:
            self.stdout.write(f"Note: {_with_option(note)}")
        for error in outcome.problems.errors:
            self.stderr.write(_with_option(error))
        if count := outcome.problems.error_count:
            raise CommandError(f"{count:,} error{'s' * (count > 1)}. Nothing was stored.")
        self._summarise(outcome, options["dry_run"])

    def _summarise(self, outcome: Outcome, dry_run: bool) -> None:
        shown = outcome.rings if dry_run else outcome.rings[:RINGS_SHOWN]
        width = max((len(ring.ring) for ring in shown), default=0)
        for ring in shown:
            wear = (
                ""
                if ring.wear_percent is None
                else f", {'at least ' * ring.at_least}{ring.wear_percent:g} % of the limit"
            )
            self.stdout.write(f"{ring.ring:{width}}  {ring.condition}{wear}{', MUST STOP' * ring.must_stop}")
        if len(shown) < len(outcome.rings):
            others = Counter(ring.condition for ring in outcome.rings[len(shown) :])
            self.stdout.write("and " + ", ".join(f"{count:,} {name}" for name, count in others.items()))
        counts = outcome.counts
        added = [(counts[f"{name}s"], name) for name in ("site", "machine", "ring", "record")]
        listed = ", ".join(f"{count:,} {name}{'s' * (count != 1)}" for count, name in added)
        self.stdout.write(f"{'Would add' if dry_run else 'Added'} {listed}.")
        for name, label in (("corrected", "Corrections"), ("known", "Already there")):
            if counts[name]:
                self.stdout.write(f"{label}: {counts[name]:,}.")
        if dry_run:
            self.stdout.write("This was a dry run: nothing was stored.")


def _with_option(problem: Problem) -> str:
    if not problem.question:
        return str(problem)
    answers = "|".join(ANSWERS.get(problem.question, ["NAME"]))
    return f"{problem} (--{problem.question.replace('_', '-')} {answers})"
