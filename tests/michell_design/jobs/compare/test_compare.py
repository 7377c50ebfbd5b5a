"""Comparisons, held against the tank, closed forms, and each source computed alone."""

import csv
import dataclasses
import io
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import empirical
import michell
import tank
import tank_pairs
from empirical.methods import METHODS
from michell import KNOT, InputError
from michell.shapes import wigley
from michell_design import compare
from michell_design.jobs.compare.result import crossovers

SHORT, LONG = (wigley(length, 4, 2, freeboard=1, stations=61, waterlines=13) for length in (40, 50))
CASE = 'format = 1\nbodies = [{ file = "short.csv" }]\nspeeds = { knots = [12, 18] }\n'


@pytest.fixture
def files(folder):
    michell.write_hull(SHORT, folder / "short.csv")
    michell.write_hull(LONG, folder / "long.csv")
    (folder / "runs.csv").write_text("Speed (m/s),Resistance (N)\n3,45\n1,5\n2,19\n2,21\n")
    return folder


def total(vessel, speed, *water, **keywords):
    return empirical.total_resistance(vessel, speed, *water, **keywords).total


def towed(speeds, forces):
    return empirical.TowingTest(np.array(speeds, float), np.array(forces, float), np.zeros(len(speeds)), (), ())


@pytest.mark.parametrize("flags", ["", "--free", "--equal-displacement", "--method panel --fineness 0.4"])
def test_a_hull_with_itself_gives_zeros(files, record, flags):
    result = record(f"compare short.csv short.csv --knots 16 {flags}")
    assert [result["change"], *result["change_by_part"].values()] == [[[0], [pytest.approx(0, abs=1e-7)]]] * 9
    assert (result["best"], result["crossovers"], result["significant"]) == ([None], [], [[False], [False]])


@pytest.mark.parametrize("hull", ["4a", "5b"])
@pytest.mark.parametrize("froude", [0.45, 0.5])
def test_two_spacings_of_a_southampton_catamaran_give_the_tanks_sign_at_the_hump(data, hull, froude):
    models = tank.library(data, names=[f"southampton-{hull}-0.2", f"southampton-{hull}-0.5"])
    close, wide = (model.only(np.isclose(model.runs["froude"], froude)) for model in models)
    measured = wide.runs["total"] / close.runs["total"] - 1
    result = compare([close.vessel, wide.vessel], close.speeds, close.water, free=True, correlation_allowance=0)
    assert np.sign(result.change[1]).tolist() == np.sign(measured).tolist() == [-1]
    assert (result.best.tolist(), result.significant[1].tolist()) == ([1], [True])


def test_the_parts_add_up_to_the_change_of_totals_computed_alone():
    speeds = [9, 0, 5, 9]
    result = compare([SHORT, LONG], speeds)
    assert result.total.tolist() == [pytest.approx(total(hull, speeds), rel=1e-4) for hull in (SHORT, LONG)]
    assert result.change[1, 0] == pytest.approx(total(LONG, 9) / total(SHORT, 9) - 1, rel=1e-3)
    assert result.change.mask[1].tolist() == [False, True, False, False]
    assert sum(result.change_by_part.values()).compressed() == pytest.approx(result.change.compressed())


def test_the_best_changes_where_the_totals_are_equal():
    (crossover,) = compare([SHORT, LONG], [7, 12]).crossovers
    root = brentq(lambda speed: total(LONG, speed) - total(SHORT, speed), crossover.speed - 0.1, crossover.speed + 0.1)
    assert (crossover.speed, crossover.below, crossover.above) == (pytest.approx(root, rel=1e-4), 0, 1)


@given(st.floats(1.1, 8.9), st.floats(0.01, 0.1), st.integers(2, 30))
def test_a_straight_ratio_crosses_at_its_root(root, slope, count):
    speeds = np.linspace(1, 9, count)
    (found,) = crossovers(speeds, speeds**2 * np.array([np.ones(count), 1 + slope * (root - speeds)]))
    assert (found.speed, found.below, found.above) == (pytest.approx(root), 0, 1)


def test_a_curve_that_ends_crosses_nothing():
    assert crossovers(np.array([1.0, 2]), np.array([[2, 2], [3, 3], [1, np.nan]])) == ()


def test_equal_displacement_sinks_a_wall_sided_hull_by_volume_over_waterplane(files, record):
    # Wigley's volume is 4/9 LBT, and its waterplane 2/3 LB.
    sunk = SHORT.refloated(sinkage=(4 / 9 * 10 * 4 * 2) / (2 / 3 * 40 * 4))
    by_command = record("compare long.csv short.csv --speed 8 --equal-displacement")
    for result in by_command, compare([LONG, SHORT], 8, equal_displacement=True).to_dict():
        assert result["displacements"][1] == pytest.approx(result["displacements"][0])
        assert result["total"][1] == pytest.approx([total(sunk, 8)], rel=2e-3)


def test_equal_displacement_is_of_the_mass_that_is_balanced_in_each_ones_water(files, record):
    (files / "a.toml").write_text(CASE + "attitude = { free = true, mass = 160e3 }")
    (files / "b.toml").write_text(CASE + 'attitude = { free = true, mass = 130e3 }\nwater = { kind = "fresh" }')
    result = record("compare a.toml b.toml --knots 12 --equal-displacement")
    assert result["displacements"] == pytest.approx([160e3, 160e3])
    assert result["notes"][0] == "A and B differ in more than their hulls: in the water."


def test_froude_numbers_are_the_first_hulls(files, record):
    result = record("compare short.csv long.csv --froude 0.5")
    assert np.ravel(result["froude"]) == pytest.approx([0.5, 0.5 * (40 / 50) ** 0.5])
    assert any("Froude numbers are A's" in note for note in result["notes"])


def test_a_flag_is_for_all_sources_or_for_each_in_turn(files, record):
    result = record("compare short.csv short.csv --speed 8 --draft 1.5 --spacing - --spacing 30ft")
    light = SHORT.refloated(draft=1.5)
    pair = michell.Vessel.catamaran(light, 9.144)
    assert np.ravel(result["total"]) == pytest.approx([total(light, 8), total(pair, 8)], rel=2e-3)
    assert result["margin"][1][0] > 2 * METHODS["thin-ship"].band.pair_error  # Unlike vessels share less error.


def test_a_hull_file_takes_the_settings_of_a_case(files, record):
    tables = 'water = { kind = "fresh", depth = 30 }\nresistance = { frontal_area = 20 }\n'
    (files / "a.toml").write_text(CASE + tables + "propulsion = { propulsive_efficiency = 0.6 }")
    alone = record("resistance a.toml")
    for result in record("compare short.csv a.toml"), compare([SHORT, "a.toml"]).to_dict():
        assert result["speed"] == pytest.approx([12 * KNOT, 18 * KNOT])
        assert result["installed_power"] == [pytest.approx(alone["power"]["installed"], rel=1e-6)] * 2


def test_tests_are_averaged_and_interpolated_but_not_extrapolated(files, record):
    (files / "more.csv").write_text("Speed (m/s),Resistance (N)\n1,5.5\n2.5,34.375\n")  # 5.5 U^2, against 5 U^2
    result = record("compare runs.csv more.csv --speed 1.5,2,3")
    assert result["change"][1] == [pytest.approx(0.1), pytest.approx(0.1), None]
    assert result["margin"][1] == [tank_pairs.CLEAR, tank_pairs.CLEAR, None]
    assert result["notes"] == ["B has no result at 1 of the 3 speeds. Its test points cover 1 to 2.5 m/s."]
    assert result["note_codes"] == ["speeds-outside-test"]


def test_a_scaled_test_is_what_extrapolate_gives(files, record):
    ship = record("extrapolate runs.csv short.csv --scale 16 --model-temperature 20 --correlation-allowance 0.0002")
    result = record("compare short.csv runs.csv --scale 16 --model-temperature 20 --correlation-allowance 0.0002")
    assert result["total"][1] == pytest.approx([ship["total"][1], np.mean(ship["total"][2:]), ship["total"][0]])
    band = empirical.total_resistance(SHORT, [4, 8, 12], correlation_allowance=2e-4)
    assert result["margin"][1] == pytest.approx(band.uncertainty / band.total, rel=1e-3)


def test_a_measured_model_against_a_ships_allowance_is_warned_of():
    with pytest.warns(michell.RangeWarning, match="A has a ship's correlation allowance"):
        compare([wigley(2, 0.2, 0.125), towed([1, 2], [2, 9])])


def test_the_margins_are_the_figures_of_the_validation():
    page = (Path(__file__).parents[4] / "docs" / "validation.md").read_text(encoding="utf-8")
    for row, figure in {"**All pairs**": "pair_error", "The band, with the c": "mean"}.items():
        (line,) = (line for line in page.splitlines() if line.startswith(f"| {row}"))
        for cell, method in zip(line.split("|")[2:4], ("thin-ship", "panel"), strict=True):
            assert f"{100 * getattr(METHODS[method].band, figure):.1f} %" in cell


def test_the_result_is_frozen_and_exports_alike_in_every_form(files, command):
    result = pickle.loads(pickle.dumps(compare([SHORT, LONG], [0, 8])))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.total = None
    with pytest.raises(ValueError, match="read-only"):
        result.total[0, 0] = 1
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["change"][1][0] is None
    rows = list(csv.DictReader(io.StringIO(command("compare short.csv long.csv --speed 0,8 --format csv").stdout)))
    pytest.importorskip("pandas")
    table = result.to_pandas().drop(columns="name")
    assert list(table) == list(rows[0])
    numbers = [[float(cell or "nan") for cell in row.values()] for row in rows]
    np.testing.assert_allclose(table.astype(float), numbers, rtol=1e-5, atol=1e-9)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("short.csv long.csv --knots 10,22", ["knots", "kN", "A at first, then B from"]),
        ("short.csv long.csv runs.csv --scale 16 --froude 0.3", ["Source", "number", "scaled to the ship"]),
        ("runs.csv runs.csv", ["m/s", "same"]),
    ],
)
def test_the_table_and_the_plot(files, command, line, words):
    printed = command(f"compare {line} --plot both.svg").stdout
    assert [word for word in words if word not in printed] == []
    assert "Too close to tell" in (files / "both.svg").read_text(encoding="utf-8")


def test_a_plot_never_overwrites_an_input(files, command):
    before = (files / "runs.csv").read_bytes()
    (files / "link.png").hardlink_to(files / "runs.csv")
    assert "is an input" in command("compare short.csv runs.csv --scale 16 --plot link.png", status=1).stderr
    assert (files / "link.png").read_bytes() == before


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("short.csv --knots 12", 1, "from 2 to 12 sources"),
        ("short.csv long.csv", 2, "Give the speeds"),
        ("short.csv long.csv --knots 0", 1, "above 0"),
        ("short.csv long.csv long.csv --knots 9 --draft 1 --draft 2", 2, "2 times for 3 sources"),
        ("short.csv long.csv --knots 9 --draft 1,5", 2, "not a length"),
        ("short.csv long.csv --knots 9 --scale 20", 2, "for a towing test"),
        ("short.csv long.csv --knots 9 --depth - --depth 1", 1, "B (long.csv)"),
        ("short.csv runs.csv --knots 20", 1, "or the test's scale"),
        ("short.csv runs.csv --equal-displacement", 1, "needs two hulls"),
        ("runs.csv runs.csv --scale 20", 2, "give its ship"),
        ("runs.csv runs.csv --froude 0.3", 2, "--knots and --speed"),
    ],
)
def test_bad_commands(files, command, line, status, words):
    assert words in command(f"compare {line}", status=status).stderr


@pytest.mark.parametrize(
    ("sources", "keywords", "words"),
    [
        (SHORT, {}, "in a list"),
        ([SHORT, 3], {}, "Source B is"),
        ([SHORT, "hull.stl"], {}, "read_vessel"),
        ([SHORT, LONG], {}, "has speeds"),
        ([SHORT, LONG], {"speed": 8, "metod": "panel"}, "Did you mean 'method'"),
        ([wigley(100, 10, 6), SHORT], {"speed": 8, "equal_displacement": True}, "cannot float at the displacement"),
    ],
)
def test_bad_calls(sources, keywords, words):
    with pytest.raises(InputError, match=words):
        compare(sources, **keywords)
