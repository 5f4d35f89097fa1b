import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from rich.console import Console
from rich.table import Table
from rich.text import Text

from catalog.duty import BadFigure, Result, Verdict, check, find_bearing, read_load_case
from catalog.duty.inputs import LOAD_ENTRIES, RING_ENTRIES, Entry, resolve_weights
from catalog.duty.quantities import System, show

_COLOURS = {Verdict.FAIL: "bold red", Verdict.ASK: "yellow", Verdict.OPEN: "cyan", Verdict.PASS: "green"}


class Command(BaseCommand):
    help = "Check a ring or slew drive against a load case, step by step. Every load needs its unit."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("model", nargs="+", help="The nameplate's number, such as A10-35N1L.")
        parser.add_argument("--json", action="store_true", help="Print JSON alone.")
        parser.add_argument("--units", choices=("metric", "us"), help="Default: the manual's own.")
        parser.add_argument(
            "--weight",
            action="append",
            metavar="LOAD@RADIUS",
            help="Repeat in place of --axial and --moment: 32000lb@10ft, or 24000lb@-3ft behind the axis.",
        )
        for title, entries in (
            ("load case", LOAD_ENTRIES),
            ("ring, in place of the catalog's", RING_ENTRIES),
        ):
            group = parser.add_argument_group(title)
            for name, entry in entries.items():
                group.add_argument(_flag(name), dest=name, **_options(entry))

    def handle(self, *args: Any, **options: Any) -> None:
        loads = {name: options[name] for name in LOAD_ENTRIES}
        try:
            if options["weight"]:
                if loads["axial"] or loads["moment"]:
                    raise BadFigure("Give either the weights, or the axial load and the moment.", "weight")
                axial, moment = resolve_weights(options["weight"])
                loads.update(axial=f"{axial:.9f} kN", moment=f"{moment:.9f} kNm")
            case = read_load_case(loads)
            ring = find_bearing(" ".join(options["model"]), {name: options[name] for name in RING_ENTRIES})
            result = check(ring, case)
        except BadFigure as error:
            raise CommandError(f"{_flag(error.field)}: {error}" if error.field else str(error)) from None
        if options["json"]:
            self.stdout.write(json.dumps(result.as_json(options["units"]), indent=2))
        else:
            self._print(result, options["units"] or result.system)

    def _print(self, result: Result, system: System) -> None:
        console = Console(highlight=False, markup=False, force_terminal=self.stdout.isatty() or None)
        table = Table("Step", "Value", "Verdict", show_lines=True, title=Text(result.model))
        for step in result.steps:
            lines = [(step.name, "bold"), (step.formula, ""), (step.figures, ""), (step.note, "italic")]
            table.add_row(
                Text("\n").join(Text(*line) for line in [*lines, (step.source, "dim")] if line[0]),
                Text(f"{step.shown(system)}\n{step.shown_limit(system)}".strip(), no_wrap=True),
                Text(step.verdict.words, _COLOURS[step.verdict]) if step.verdict else "",
            )
        with console.capture() as captured:
            console.print(table)
        self.stdout.write(captured.get())
        if result.load_point:
            axial, moment = result.load_point
            self.stdout.write(f"Load point: {show(axial, 'force', system)}, {show(moment, 'moment', system)}")
        self.stdout.write(result.summary)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _options(entry: Entry) -> dict[str, Any]:
    choices = f"One of: {', '.join(key for key, _ in entry.choices)}." if entry.choices else ""
    text = f"{entry.label}. {entry.help} {choices}".strip()
    if entry.kind == "flag":
        return {"action": "store_true", "help": text}
    return {"metavar": entry.kind.upper(), "help": text}
