import json
from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from rich import box
from rich.console import Console
from rich.table import Table

from inspections.rules import backtest
from inspections.rules.simulation import simulate

MAX_BYTES = 5_000_000
TITLES = {
    "cases": "The cases in the file",
    "left_out": "Each set, with settings chosen on the other sets",
    "simulated": "Simulated rings with 0.02 mm of gauge noise",
}
LEGEND = """\
Error    mean of |forecast - truth| / truth, capped at 1: ours, then the trend line's
Late     forecasts after the truth: ours, then the trend line's
Safe     cases whose earliest bound is not after the truth
Kept     median share of the true remaining life that the earliest bound keeps
Inside   cases whose truth lies between the bounds"""


class Command(BaseCommand):
    help = "Score the wear forecast and a straight trend line on histories whose end is known."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help=f"CSV with the columns {', '.join(backtest.COLUMNS)}")
        parser.add_argument("--limit-mm", type=float, default=backtest.LIMIT_MM, help="default: %(default)s")
        parser.add_argument("--json", action="store_true", help="print the figures as JSON")

    def handle(self, *args: Any, file: Path, limit_mm: float, **options: Any) -> None:
        if not 0.01 <= limit_mm <= 1000:
            raise CommandError("--limit-mm must be between 0.01 and 1000.")
        cases = _read(file, limit_mm)
        runs = {"cases": backtest.run(cases)}
        if len({case.group for case in cases}) > 1:
            runs["left_out"] = backtest.leave_one_set_out(cases)
        runs["simulated"] = backtest.run(simulate())
        results = {name: (backtest.score(run), backtest.by_group(run)) for name, run in runs.items()}
        if options["json"]:
            self.stdout.write(json.dumps({name: _figures(*result) for name, result in results.items()}))
            return
        console = Console(markup=False, highlight=False, emoji=False)
        with console.capture() as capture:
            for name, (overall, groups) in results.items():
                missed = overall.missed_targets()
                console.print(_table(TITLES[name], overall, groups))
                console.print(f"Missed: {'; '.join(missed)}.\n" if missed else "All four targets are met.\n")
        self.stdout.write(capture.get() + LEGEND)


def _read(file: Path, limit_mm: float) -> list[backtest.Case]:
    try:
        with file.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise CommandError(f"{file} is over {MAX_BYTES // 1_000_000} MB. Split it.")
        return backtest.read_cases(content.decode("utf-8-sig").splitlines(), limit_mm)
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}. Check the path.") from error
    except UnicodeDecodeError as error:
        raise CommandError(f"{file} is not UTF-8 text. Save it as CSV in UTF-8.") from error
    except backtest.CasesError as error:
        raise CommandError(f"{file}: {error}") from error


def _figures(overall: backtest.Score, groups: dict[str, backtest.Score]) -> dict[str, Any]:
    return {
        "overall": asdict(overall),
        "sets": {name: asdict(score) for name, score in groups.items()},
        "missed_targets": overall.missed_targets(),
    }


def _table(title: str, overall: backtest.Score, groups: dict[str, backtest.Score]) -> Table:
    table = Table("Set", title=title, title_justify="left", box=box.SIMPLE_HEAD, padding=0, show_edge=False)
    for heading in ("Cases", "Error", "Trend", "Ratio", "Late", "Trend", "Safe", "Kept", "Inside"):
        table.add_column(heading, justify="right", min_width=6)
    for name, score in [*groups.items(), ("overall", overall)]:
        shares = (score.late, score.trend_late, score.safe, score.kept, score.covered)
        table.add_row(
            name,
            str(score.cases),
            f"{score.error:.3f}",
            f"{score.trend_error:.3f}",
            "-" if score.ratio is None else f"{score.ratio:.2f}",
            *(f"{100 * share:.0f} %" for share in shares),
        )
    return table
