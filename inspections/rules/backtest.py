"""Score the forecast, and a spreadsheet's trend line, on histories whose end is known."""

import csv
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import inf, isfinite, nan
from statistics import StatisticsError, fmean, linear_regression, median

from inspections.rules.forecast import SETTINGS, Projection, Settings, project

COLUMNS = ("case", "hours", "wear_mm", "limit_reached_hours")
LIMIT_MM = 1.5
NOISE_MM = 0.02
MAX_ROWS = 100_000
LARGEST_FIGURE = 1e9


class CasesError(ValueError):
    """The cases file cannot be used; the message says where and why."""


@dataclass(frozen=True)
class Case:
    """One unit's history so far, as (hours, share of the limit), and when it really reached the limit."""

    group: str
    series: tuple[tuple[float, float], ...]
    noise: float
    truth: float


@dataclass(frozen=True)
class Score:
    """Errors are |forecast - truth| / truth, capped at 1. All else but `cases` is a share."""

    cases: int
    error: float
    trend_error: float
    late: float
    trend_late: float
    safe: float  # the earliest bound is not after the truth
    kept: float  # the median share of the true remaining life that the earliest bound keeps
    covered: float  # the truth lies between the bounds
    accelerating: float

    @property
    def ratio(self) -> float | None:
        return self.error / self.trend_error if self.trend_error > 1e-9 else None

    def missed_targets(self) -> list[str]:
        met = {
            "mean error at most 0.55 of the trend line's": self.error <= 0.55 * self.trend_error + 1e-9,
            "earliest not after the truth in 90 %": self.safe >= 0.9,
            "earliest keeps a median 60 % of the remaining life": self.kept >= 0.6,
            "truth between the bounds in 80 %": self.covered >= 0.8,
        }
        return [target for target, holds in met.items() if not holds]


Outcome = tuple[Case, Projection]


def read_cases(lines: Iterable[str], limit_mm: float = LIMIT_MM) -> list[Case]:
    """Read a cases file. A case's set is its name up to the first hyphen."""
    reader = csv.reader(lines)
    histories: dict[str, list[tuple[float, ...]]] = {}
    try:
        headings = [heading.strip().lower() for heading in next(reader, [])]
        if any(headings.count(column) != 1 for column in COLUMNS):
            raise CasesError(f"Row 1 must name each of {', '.join(COLUMNS)} once, with commas between.")
        for row in reader:
            if reader.line_num > MAX_ROWS:
                raise CasesError(f"The file has over {MAX_ROWS:,} rows. Split it.")
            if not any(cell.strip() for cell in row):
                continue
            if len(row) != len(headings):
                raise CasesError(f"Row {reader.line_num} has {len(row)} cells. It needs {len(headings)}.")
            cells = dict(zip(headings, row, strict=True))
            figures = tuple(_figure(cells[column], column, reader.line_num) for column in COLUMNS[1:])
            histories.setdefault(cells["case"].strip(), []).append(figures)
    except csv.Error as error:
        raise CasesError(f"Row {reader.line_num} is not CSV ({error}). Save the file as CSV.") from error
    if not histories:
        raise CasesError("The file has no cases. Add one row for each measurement.")
    return [_case(name, rows, limit_mm) for name, rows in histories.items()]


def _figure(text: str, column: str, row: int) -> float:
    try:
        value = float(text)
    except ValueError:
        value = nan
    if not isfinite(value) or abs(value) > LARGEST_FIGURE:
        raise CasesError(f"Row {row}, {column}: {text[:40]!r} is not a usable number. Write it like 1.25.")
    return value


def _case(name: str, rows: list[tuple[float, ...]], limit_mm: float) -> Case:
    series = tuple((hours, wear / limit_mm) for hours, wear, _ in sorted(rows))
    truths = {truth for _, _, truth in rows}
    if len(series) < 3:
        raise CasesError(
            f"Case {name!r} needs three measurements and has {len(series)}. Add to it or remove it."
        )
    if len(truths) > 1 or min(truths) <= max(series[-1][0], 0):
        raise CasesError(f"Case {name!r} needs one limit_reached_hours, after its last measurement.")
    return Case(name.partition("-")[0], series, NOISE_MM / limit_mm, truths.pop())


def trend_line(series: Sequence[tuple[float, float]]) -> float | None:
    """Where a least-squares line through all measurements meets the limit."""
    try:
        slope, intercept = linear_regression(*zip(*series, strict=True))
    except StatisticsError:
        return None
    return (1 - intercept) / slope if slope > 0 else None


def run(cases: Iterable[Case], settings: Settings = SETTINGS) -> list[Outcome]:
    return [(case, project(case.series, case.noise, settings)) for case in cases]


def score(outcomes: Sequence[Outcome]) -> Score:
    """No forecast counts as the worst error, late and unsafe. A range with no end covers nothing."""

    def mean(figure: Callable[[Case, Projection], float]) -> float:
        return fmean(figure(case, projection) for case, projection in outcomes)

    return Score(
        cases=len(outcomes),
        error=mean(lambda case, ours: _error(ours.reached, case)),
        trend_error=mean(lambda case, _: _error(trend_line(case.series), case)),
        late=mean(lambda case, ours: _or_never(ours.reached) > case.truth),
        trend_late=mean(lambda case, _: _or_never(trend_line(case.series)) > case.truth),
        safe=mean(lambda case, ours: _or_never(ours.earliest) <= case.truth),
        kept=median(_kept(case, projection) for case, projection in outcomes),
        covered=mean(lambda case, ours: _or_never(ours.earliest) <= case.truth <= (ours.latest or 0)),
        accelerating=mean(lambda _, ours: ours.accelerating),
    )


def _or_never(age: float | None) -> float:
    return inf if age is None else age


def _error(age: float | None, case: Case) -> float:
    return min(1, abs(_or_never(age) - case.truth) / case.truth)


def _kept(case: Case, projection: Projection) -> float:
    last = case.series[-1][0]
    return 0 if projection.earliest is None else (projection.earliest - last) / (case.truth - last)


def by_group(outcomes: Sequence[Outcome]) -> dict[str, Score]:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome[0].group, []).append(outcome)
    return {group: score(members) for group, members in groups.items()}


def leave_one_set_out(cases: Sequence[Case]) -> list[Outcome]:
    """Forecast each set with the settings that do best on the other sets. Needs two sets or more."""
    candidates = [
        run(cases, replace(SETTINGS, memory=memory, sooner=sooner, later=later))
        for memory, sooner, later in product((1, 2, 3, 4, 6), (0.6, 0.7, 0.8, 0.9), (1.2, 1.4, 1.6))
    ]
    held_out: list[Outcome] = []
    for group in dict.fromkeys(case.group for case in cases):
        ranks = [_rank([item for item in outcomes if item[0].group != group]) for outcomes in candidates]
        held_out += [item for item in candidates[ranks.index(min(ranks))] if item[0].group == group]
    return held_out


def _rank(outcomes: Sequence[Outcome]) -> tuple[int, float, float, float]:
    """Fewest missed targets first, then the least error, then the safest bounds."""
    result = score(outcomes)
    return len(result.missed_targets()), result.error, -result.safe, -result.covered
