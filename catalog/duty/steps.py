"""A duty check's working: each step with its formula, its figures and its source."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from catalog.duty.curves import Curve
from catalog.duty.quantities import Kind, System, convert, digits, show, unit_of, within


class Verdict(StrEnum):
    """Worst first."""

    FAIL = "fail"
    ASK = "ask the manufacturer"
    OPEN = "open"
    PASS = "pass"

    @property
    def words(self) -> str:
        return {"fail": "Not suitable", "open": "Not settled", "pass": "Passes"}.get(
            self.value, self.value.capitalize()
        )


@dataclass(frozen=True)
class Step:
    key: str
    name: str
    source: str
    value: float | None = None
    kind: Kind = "number"
    formula: str = ""
    figures: str = ""
    """The formula with its figures put in, in the manual's own units."""
    limit: float | None = None
    at_least: bool = False
    verdict: Verdict | None = None
    note: str = ""

    def shown(self, system: System) -> str:
        return "" if self.value is None else show(self.value, self.kind, system)

    def shown_limit(self, system: System) -> str:
        if self.limit is None:
            return ""
        return f"{'at least' if self.at_least else 'at most'} {show(self.limit, self.kind, system)}"


@dataclass(frozen=True)
class Result:
    model: str
    method: str
    system: System
    """The units that the manual's formulas work in."""
    steps: tuple[Step, ...]
    load_point: tuple[float, float] | None = None
    """(axial kN, moment kNm), to be read against the limiting load diagram."""

    @property
    def verdict(self) -> Verdict:
        found = {step.verdict for step in self.steps}
        return next((verdict for verdict in Verdict if verdict in found), Verdict.OPEN)

    @property
    def deciding(self) -> tuple[Step, ...]:
        return tuple(step for step in self.steps if step.verdict == self.verdict)

    @property
    def summary(self) -> str:
        if self.verdict == Verdict.PASS:
            return "Every static check passes. Have the manufacturer confirm the choice before you order."
        return f"{self.verdict.words}: {', '.join(step.name.lower() for step in self.deciding)}."

    def step(self, key: str) -> Step | None:
        return next((step for step in self.steps if step.key == key), None)

    def figures(self) -> dict[str, float]:
        """Each value under its key and unit. A US manual's figures come in both systems."""
        return {
            _with_unit(step.key, unit_of(step.kind, system)): _rounded(step.value, step.kind, system)
            for step in self.steps
            if step.value is not None
            for system in sorted({"metric", self.system})
        }

    def as_json(self, system: System | None = None) -> dict[str, Any]:
        system = system or self.system
        steps = [
            {
                "key": step.key,
                "name": step.name,
                "formula": step.formula,
                "figures": step.figures,
                "value": None if step.value is None else _rounded(step.value, step.kind, system),
                "limit": None if step.limit is None else _rounded(step.limit, step.kind, system),
                "unit": unit_of(step.kind, system),
                "verdict": step.verdict,
                "note": step.note,
                "source": step.source,
            }
            for step in self.steps
        ]
        heading = {"model": self.model, "method": self.method, "verdict": self.verdict}
        return {**heading, "summary": self.summary, **self.figures(), "steps": steps}


def _rounded(value: float, kind: Kind, system: System) -> float:
    return round(convert(value, kind, system), 4)


def _with_unit(key: str, unit: str) -> str:
    return f"{key}_{unit.lower().replace('-', '').replace('%', 'percent')}" if unit else key


@dataclass
class Working:
    """Collects the steps of one check. `section` is the part of the manual now being followed."""

    model: str
    manual: str
    system: System = "metric"
    section: str = ""
    steps: list[Step] = field(default_factory=list)
    load_point: tuple[float, float] | None = None

    @property
    def source(self) -> str:
        return f"{self.manual}, {self.section}" if self.section else self.manual

    def figure(self, key: str, name: str, kind: Kind, value: float, formula: str, **figures: float) -> float:
        """Record a value. In the formula, each {symbol} stands for one of the figures."""
        symbols = formula.format_map({symbol: symbol for symbol in figures})
        numbers = formula.format_map({symbol: digits(number) for symbol, number in figures.items()})
        self.steps.append(Step(key, name, self.source, value, kind, symbols, numbers if figures else ""))
        return value

    def remark(self, key: str, name: str, verdict: Verdict | None, note: str) -> None:
        self.steps.append(Step(key, name, self.source, verdict=verdict, note=note))

    def judge(self, verdict: Verdict | None, note: str = "") -> None:
        """Give the last step a verdict, or add to its note."""
        last = self.steps[-1]
        self.steps[-1] = replace(last, verdict=verdict or last.verdict, note=f"{last.note} {note}".strip())

    def note(self, note: str) -> None:
        self.judge(None, note)

    def limit(
        self, limit: float | None, *, at_least: bool = False, beyond: Verdict = Verdict.FAIL, note: str = ""
    ) -> bool:
        """Hold the last value against a limit. The note is for a value beyond it, or a missing limit."""
        value = self.steps[-1].value
        if limit is None or value is None:
            self.judge(Verdict.OPEN, note)
            return False
        self.steps[-1] = replace(self.steps[-1], limit=limit, at_least=at_least)
        kept = within(limit, value) if at_least else within(value, limit)
        self.judge(Verdict.PASS if kept else beyond, "" if kept else note)
        return kept

    def rating(self, rating: float | None, name: str) -> bool:
        """Hold the last value against one of the ring's ratings, which may be unknown."""
        return self.limit(rating, note="" if rating else f"Enter the ring's {name} to settle this.")

    def against_curve(self, part: str, curve: Curve | None, diagram: str) -> None:
        """Read the load point against the owner's raceway or bolt curve, or say where to read it."""
        assert self.load_point
        axial, moment = self.load_point
        key, name = f"{part}_curve", f"{part.capitalize()} curve"
        allowed = curve.moment_at(axial) if curve else None
        if curve and curve.ends_before(axial):
            self.remark(key, name, Verdict.FAIL, "The axial load is beyond the end of the entered curve.")
        elif allowed is not None:
            self.steps.append(Step(key, name, "Curve points entered by the owner", moment, "moment"))
            self.limit(allowed, note="The load point lies above the curve.")
        else:
            action = "The entered points do not reach this axial load. Read" if curve else "Read"
            note = f"{action} the load point against the {part} curve in {diagram}, or enter its points."
            self.remark(key, name, Verdict.OPEN, note)

    def result(self) -> Result:
        return Result(self.model, self.manual, self.system, tuple(self.steps), self.load_point)
