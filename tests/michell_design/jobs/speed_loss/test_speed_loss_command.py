"""``michell speed-loss``, a case's ``[speed_loss]``, and their plot and report section."""

import csv
import dataclasses
import re

import numpy as np
import pytest

import empirical
import michell
import seakeeping
from michell_design import read_case
from michell_design.cases.schema.speed_loss import Method
from michell_design.jobs.speed_loss.plot import plot_speed_loss
from michell_design.jobs.speed_loss.study import study_case, study_ship
from swath_example import PARTICULARS, WATER, WORKED_SCALE, example_ship

KEYS = dict(PARTICULARS)
KEYS["effective_power_kw"] = KEYS.pop("effective_power") / 1000
FLAGS = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in KEYS.items())
AS_WORKED = f"{FLAGS} --added-resistance-scale {WORKED_SCALE}"


@pytest.fixture
def cases(command):
    for name in ("swath", "tandem-swath", "catamaran"):
        command("example", name)


def test_particulars_alone_give_the_worked_values(record):
    limits = record(f"speed-loss {AS_WORKED} --density 1025 --h3 0,7 --probabilities 0.5,0.5")["limits"]
    ratios = np.array([0.14626, 0.58666, 0.86680])  # With a gravity of 9.81, hence the tolerance.
    assert [limit["ratio"][1] for limit in limits] == pytest.approx(ratios, abs=1e-3)
    assert [limit["onset_h3"] for limit in limits] == pytest.approx([5.69, 6.28, 6.78], abs=0.02)
    assert [limit["mean_speed"] for limit in limits] == pytest.approx(7.7167 * (1 + ratios) / 2, abs=0.01)


def test_a_table_and_csv_show_an_unattainable_sea(command):
    line = f"speed-loss {AS_WORKED} --h3 4,9 --slams-per-hour 40"
    rows = map(str.split, command(line).stdout.splitlines())
    full_power, kept = next(row[2:] for row in rows if row[:2] == ["9.00", "6.82"])
    assert (float(full_power), kept) == (pytest.approx(14.21 * michell.KNOT, abs=0.003), "-")
    rows = list(csv.DictReader(command(line, "--format", "csv").stdout.splitlines()))
    assert [(row["slams_per_hour"], row["status"]) for row in rows] == [("40.0", "free"), ("40.0", "unattainable")]


def test_flags_override_a_case_and_reach_the_library(cases, record):
    found = record(
        "speed-loss tandem-swath.toml --speed 10 --h3 6 --slams-per-hour 30 --no-power-balance --exact-frequency "
        "--frontal-area 100 --wind-speed 12 --pitch-period 14 --hold-knots 12 --fresh"
    )
    water, vessel = michell.Water.fresh(), read_case("tandem-swath.toml").vessel
    ship = seakeeping.swath_particulars(
        vessel, 10, water, clearance=3, pitch_period=14, frontal_area=100, peak_response=1.4, air_drag_area=110
    )
    sea = {"h3": 6, "slams_per_hour": 30, "water": water, "method": seakeeping.SpeedLossMethod(exact_frequency=True)}
    loss = seakeeping.swath_speed_loss(ship, wind_speed=12, **sea)
    (limit,) = found["limits"]
    assert (*limit["natural"], *limit["ratio"]) == pytest.approx((loss.natural, loss.ratio))
    needed = seakeeping.needed_clearance(ship, 12 * michell.KNOT, **sea)
    assert limit["needed_clearance"] == pytest.approx([needed.clearance])


def test_a_balanced_case_needs_the_same_power_in_every_sea(cases, record):
    found = record("speed-loss tandem-swath.toml")
    limit, ship = found["limits"][0], found["ship"]
    speeds = ship["speed"] * np.array(limit["natural"])
    calm = empirical.total_resistance(read_case("tandem-swath.toml").vessel, speeds).total
    power = (calm + limit["added_by_waves"] + limit["added_by_wind"]) * speeds
    assert power == pytest.approx(ship["effective_power"], rel=1e-3)


def test_the_linear_rule_is_doubted_near_a_hump(cases, command):
    line = "speed-loss swath.toml --knots 16 --h3 5 --air-drag-area 110 --wind-speed 20"
    assert "--power-balance" in command(line, "--no-power-balance").stderr
    assert "--power-balance" not in command(line).stderr


def test_a_case_can_set_every_constant():
    assert set(Method.model_fields) == {field.name for field in dataclasses.fields(seakeeping.SpeedLossMethod)}


def test_the_plot_has_a_curve_for_each_limit_and_both_quick_estimates(cases, command, folder):
    (axes,) = plot_speed_loss(study_ship("Example", example_ship(), WATER, {})).axes
    lines = {line.get_label(): line.get_data() for line in axes.lines}
    assert np.interp(7, *lines["At most 40 slams an hour"]) == pytest.approx(15 * 0.58666, rel=1e-3)
    assert np.interp(6, *lines["SWATH, quick estimate"]) == pytest.approx(15 * 0.99033, rel=1e-3)
    assert np.interp(5.67, *lines["Ordinary ship, quick estimate"]) == pytest.approx(15 / np.e, rel=1e-3)
    command("speed-loss tandem-swath.toml --plot loss.svg")
    assert "<svg" in (folder / "loss.svg").read_text(encoding="utf-8")


def test_the_report_has_the_section(cases, command, folder):
    command("report swath.toml --knots 18")
    page = (folder / "swath.html").read_text(encoding="utf-8")
    assert "not validated against trials" in page
    assert f">{study_case(read_case('swath.toml')).limits[1].onset.h3:.2f}<" in page


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("", 2, "--volume, --knots, --hull-length"),
        (f"{FLAGS} --draft 3", 2, "--draft needs a SOURCE"),
        (f"{FLAGS} --power-balance", 2, "--power-balance needs a SOURCE"),
        (f"{FLAGS} --knots 3", 2, "either --knots or --speed"),
        (f"{FLAGS} --clearance -1", 1, "clearance is -1"),
        (f"{FLAGS} --probabilities 1", 1, "need their seas"),
        ("catamaran.toml --knots 20 --pitch-period 9", 1, "--pitch-period belongs to the paper"),
        ("swath.toml --knots 60", 1, "ends at 1"),
        ("swath.toml --hold-knots 0", 1, "hold_knots is 0"),
        ("swath.toml --slams-per-hour 1:9:9", 1, "from 1 to 6"),
        ("swath.toml --probabilities 0.5,0.5", 1, "one for each sea"),
        ("tandem-swath.toml --h3 3", 2, "give --wind-speed"),
    ],
)
def test_bad_input_ends_in_one_message(cases, command, line, status, words):
    assert words in command(f"speed-loss {line}", status=status).stderr


def test_the_user_of_either_method_is_told_of_the_other(folder, command, record):
    def note(found):
        return found["notes"][found["note_codes"].index("methods-can-differ")]

    command("example swath")
    both = record("speed-loss swath.toml --significant-height 1,4.5,5.5")
    by_motions, by_paper = (one["speed"][1] / michell.KNOT for one in (both["computed"], both["limits"][0]))
    assert f"4.5 m the vessel holds {by_motions:.1f} knots by its motions, but {by_paper:.1f} knots by" in note(both)
    sensitive = both["warnings"][both["warning_codes"].index("speed-sensitive")]
    assert re.search(r"as low as \d+\.\d knots or as high as \d+\.\d knots", sensitive)
    assert "knots" not in note(record("speed-loss swath.toml --significant-height 1"))

    case = folder / "swath.toml"
    case.write_text(re.sub(r"(?m)^(clearance|power_balance) =.*", "", case.read_text()))
    assert "paper's method for a SWATH is a second" in note(record("speed-loss swath.toml --significant-height 1"))
    assert "computed motions, which can differ widely" in command(f"speed-loss {FLAGS}").stderr
