import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from inspections.management.commands.backtest import Command
from inspections.rules.backtest import Case, by_group, leave_one_set_out, run, score, trend_line
from inspections.rules.forecast import Projection
from inspections.rules.simulation import simulate

HEADINGS = "case,hours,wear_mm,limit_reached_hours\n"
CASES = HEADINGS + "a-1,0,0,8000\na-1,2000,0.3,8000\na-1,4000,0.6,8000\n"


def backtest(tmp_path, content, *flags):
    path, out = tmp_path / "cases.csv", StringIO()
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    call_command(Command(), str(path), *flags, stdout=out)
    return out.getvalue()


def test_the_trend_line_is_least_squares_through_every_measurement():
    assert trend_line([(0, 0), (1, 0.1), (2, 0.5)]) == pytest.approx(4.2)
    assert trend_line([(0, 0.2), (1, 0.1), (2, 0)]) is None
    assert trend_line([(1, 0), (1, 0.1), (1, 0.2)]) is None


def test_scores_match_hand_arithmetic_and_no_answer_counts_against_us():
    case = Case("a", ((0, 0), (20, 0.2), (40, 0.4)), 0.01, truth=80)
    result = score([(case, Projection(88, 70, 90, True)), (case, Projection(None, None, None, False))])
    assert (result.error, result.trend_error) == pytest.approx((0.55, 0.25))
    assert (result.late, result.safe, result.kept, result.covered) == (1, 0.5, 0.375, 0.5)
    assert len(result.missed_targets()) == 4


def test_simulated_rings_meet_the_targets_and_acceleration_is_told_from_noise():
    outcomes = run(simulate(seed=7))
    assert score(outcomes).missed_targets() == []
    shapes = by_group(outcomes)
    assert shapes["accelerating"].accelerating > 0.9
    assert shapes["steady"].accelerating < 0.05


def test_a_left_out_set_has_no_say_in_its_own_settings():
    cases = simulate(rings_per_shape=2)
    changed = [Case(c.group, c.series, c.noise, c.truth * 3) if c.group == "steady" else c for c in cases]

    def steady(cases):
        return [projection for case, projection in leave_one_set_out(cases) if case.group == "steady"]

    assert steady(cases) == steady(changed) != []


def test_the_command_prints_our_figures_beside_the_trend_line(tmp_path):
    two_sets = CASES + CASES.removeprefix(HEADINGS).replace("a-1", "b-1").replace("8000", "10000")
    figures = json.loads(backtest(tmp_path, two_sets, "--json"))
    assert figures["cases"]["sets"]["a"]["trend_error"] == pytest.approx(0.25)
    assert figures["cases"]["sets"]["b"]["error"] == pytest.approx(0, abs=1e-9)
    assert figures["left_out"]["overall"]["cases"] == 2
    assert "Missed: mean error" in backtest(tmp_path, CASES)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "Row 1 must name"),
        (HEADINGS, "no cases"),
        (CASES + "a-1,5000,nan,8000", "Row 5, wear_mm"),
        (CASES + "a-1,5000,0,7,8000", "Row 5 has 5 cells"),
        (CASES + "a-1,9000,0.7,8000", "after its last measurement"),
        (CASES + "b-1,0,0,8000", "needs three measurements"),
        (CASES.encode("utf-16"), "not UTF-8"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(CommandError, match=message):
        backtest(tmp_path, content)
