import json
import shlex

import pytest
from django.core.management import CommandError, call_command


def run(capsys, line):
    call_command("check_duty", *shlex.split(line))
    return capsys.readouterr().out


def test_json_carries_the_equivalent_loads(capsys):
    line = "'10-20 0941/0-02062' --axial 160kN --radial 6kN --moment 120kNm --factor 1.25 --json"
    answer = json.loads(run(capsys, line))
    assert (answer["equivalent_axial_kn"], round(answer["equivalent_moment_knm"], 2)) == (200, 162.21)
    assert "raceway_service_factor" not in answer
    assert answer["steps"][3]["figures"] == "M_kD = 120 × 1.25 × 1 + 1.73 × 7.5 × 941 / 1000"


def test_weights_stand_in_for_axial_load_and_moment(capsys):
    weights = "--weight 32000lb@10ft --weight 2000lb@8ft --weight 3000lb@4ft --weight 24000lb@-3ft"
    answer = json.loads(run(capsys, f"a10-35n1l {weights} --json"))
    assert round(answer["raceway_service_factor"], 2) == 1.58


def test_text_shows_each_step_in_the_chosen_units(capsys):
    line = "A10-35N1L --axial 61000lb --moment 276000ft-lb --factor 1.45"
    assert "474,527 lb" in run(capsys, line)
    assert "2110.8 kN" in run(capsys, f"{line} --units metric")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("A10-35N1L --axial 160 --moment 120kNm", "--axial: '160' has no unit"),
        ("XY-1 --axial 160kN --factor 1.25", "--design: .* another maker"),
        ("XY-1 --axial 160kN --factor 1.25 --design four-point", "--diameter"),
        ("A10-35N1L --axial 1kN --weight 1kN@1m", "either the weights"),
    ],
)
def test_bad_input_names_its_flag(capsys, line, message):
    with pytest.raises(CommandError, match=message):
        run(capsys, line)
