"""Rankings and pictures of sweeps, and of a multihull's layouts."""

import csv
import dataclasses
import io
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import michell
from michell_design import SweepTable, plot_sweep, read_case, read_sweep, sweep_layouts
from michell_design.jobs.sweep.ranking import rank

RELEASED = Path(__file__).parents[3] / "released"
TRIMARAN = """format = 1
speeds = {{ froude = [0.3, 0.45] }}
propulsion = {{ propulsive_efficiency = 0.6 }}
bodies = [
    {{ shape = "wigley", length = 100, beam = 8, draft = 4, x = 5 }},
    {{ shape = "wigley", length = 35, beam = 2, draft = 1.8, x = {x}, spacing = {spacing} }},
]
"""


def trimaran(spacing=24, stagger=-30, more=""):
    Path("tri.toml").write_text(TRIMARAN.format(x=stagger + 5, spacing=spacing) + more)
    return read_case("tri.toml")


def table_of(total, knots=20.0, **variables):
    total = np.array(total, dtype=float)
    knots = np.where(np.isnan(total), np.nan, knots)
    columns = {name.replace("_", "."): np.array(values) for name, values in variables.items()}
    paths, blank = tuple(columns), np.full(len(total), "", dtype=object)
    columns |= {"design": np.arange(len(total)), "total": total, "error": blank, "warnings": blank}
    return SweepTable(columns | {"knots": knots, "speed": knots * michell.KNOT, "froude": knots / 61.3}, paths, True)


def marks(axes, label):
    return [tuple(point) for line in axes.lines if line.get_label() == label for point in line.get_xydata()]


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.floats(1, 1e6) | st.just(np.nan), min_size=1, max_size=12), st.integers(0, 12))
def test_the_best_are_the_least_of_those_with_a_result_within_the_limits(totals, most):
    totals = [*totals, 5.0]
    (level,) = rank(table_of(totals, a_b=range(len(totals))), limits={"a.b": (None, most)}).levels
    fit = sorted((total, index) for index, total in enumerate(totals) if index <= most and not np.isnan(total))
    assert level.best.tolist() == [index for _, index in fit[:3]]


def test_a_map_marks_the_least_of_a_bowl_and_heeds_limits_and_failures():
    a, b = (grid.ravel() for grid in np.meshgrid(np.arange(5.0), np.arange(10.0, 14)))
    total = np.where((a == 0) & (b == 10), np.nan, 1 + (a - 3) ** 2 + (b - 12) ** 2)
    table = table_of(total, hull_a=a, hull_b=b)
    axes = plot_sweep(table).axes[0]
    assert (marks(axes, "Best"), marks(axes, "Failed")) == ([(3, 12)], [(0, 10)])
    assert axes.collections[1].get_array()[3, 4] == 3
    assert marks(plot_sweep(table, limits={"hull.a": (None, 1)}).axes[0], "Best") == [(1, 12)]


def test_of_many_variables_the_one_that_matters_comes_first():
    values = np.random.default_rng(0).random((6, 200))
    table = table_of(1 + values[5] + 0.1 * values[0], **{f"hull_{index}": each for index, each in enumerate(values)})
    assert plot_sweep(table).axes[0].get_xlabel() == "hull.5"


def test_designs_at_different_speeds_are_not_ranked():
    table = table_of([1, 2, 3], knots=np.array([10.0, 11, 12]), speeds_knots=[10.0, 11, 12], hull_a=[3.0, 1, 2])
    assert marks(plot_sweep(table).axes[0], "Best") == []


def test_the_released_table_is_ranked_and_drawn(command):
    result = command("sweep --at 18 --max beam=16 --plot best.svg", RELEASED / "sweep.csv")
    rows = [line.split()[:3] for line in result.stdout.splitlines() if line.startswith(("12.00", "18.00"))]
    assert rows == [["18.00", "1", "0"], ["18.00", "2", "2"]]  # Design 3 has less, but is 21 m wide.
    assert "1 failed" in result.stdout
    assert Path("best.svg").stat().st_size


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--quantity drag", "must be"),
        ("--max bean=3", "It has design"),
        ("--at 15", "Choose from 12, 18 knots"),
        ("--plot table.csv", "is an input"),
        ("--plot best.doc", ".png"),
    ],
)
def test_a_bad_request_says_the_mend_and_leaves_the_table(command, flags, message):
    shutil.copy(RELEASED / "sweep.csv", "table.csv")
    assert message in command(f"sweep table.csv {flags}", status=1).stderr
    assert Path("table.csv").read_bytes() == (RELEASED / "sweep.csv").read_bytes()


def test_a_running_sweep_is_drawn_at_the_froude_numbers_that_its_lengths_share(command):
    trimaran(more='[sweep.values]\n"bodies.0.length" = [90, 100, 110]\n')
    command("sweep tri.toml --workers 1 --plot lengths.svg")
    ranking = rank(read_sweep("tri-results.csv"))
    assert (ranking.unit.key, [level.speed for level in ranking.levels]) == ("froude", [0.3, 0.45])
    assert Path("lengths.svg").exists()


@pytest.mark.parametrize("more", ["", "[resistance]\nreal_fluid = false", "[resistance]\noverrides = { air = 500 }"])
def test_each_layout_of_a_map_is_the_case_built_with_it(folder, more):
    table = sweep_layouts(trimaran(more=more), spacing=[6, 14, 30], stagger=[0, -45])
    assert table["error"][0] == "The hulls overlap."
    for spacing, stagger in [(14, 0), (14, -45), (30, -45)]:
        case, rows = trimaran(spacing, stagger, more), (table["spacing"] == spacing) & (table["stagger"] == stagger)
        for name in ("total", "wave", "viscous_pressure", "coefficient"):
            assert table[name][rows] == pytest.approx(getattr(case.resistance(), name), rel=2e-4)
        assert table["installed_power"][rows] == pytest.approx(case.power().installed, rel=2e-4)
        assert table["beam"][rows] == pytest.approx(spacing + 2)


def test_a_list_of_spacings_gives_what_each_gives_alone(command, record):
    line = f"resistance '{RELEASED / 'hull.csv'}' --mass 200t --knots 12,18"
    rows = list(csv.DictReader(io.StringIO(command(line, "--spacing", "8,12", "--format", "csv").stdout)))
    alone = [total for spacing in (8, 12) for total in record(line, "--spacing", spacing)["total"]]
    assert [float(row["total"]) for row in rows] == pytest.approx(alone, rel=1e-9)
    assert "8 m" in command(line, "--spacing", "8,12", "--plot", "pair.svg").stdout
    assert Path("pair.svg").exists()


def test_layouts_keep_the_codes_of_their_warnings(folder, record):
    Path("cat.toml").write_text('format = 1\nbodies = [{ shape = "wigley", length = 40, beam = 12, draft = 2 }]')
    line = "resistance cat.toml --knots 12,18 --spacing"
    layouts, alone = record(line, "8,30,40"), record(line, "30")
    assert layouts["note_codes"][-1] == "designs-failed"
    assert alone["warning_codes"]
    assert set(alone["warning_codes"]) <= set(layouts["warning_codes"])


def test_a_trimaran_from_one_file_is_not_doubled(command, record):
    trimaran()
    command("convert tri.toml tri.stl")
    found = record("resistance tri.stl --waterline 0 --bow +x --froude 0.4 --spacing 20,30")
    assert found["beam"] == pytest.approx([22, 32], rel=1e-3)
    assert found["stagger"] == pytest.approx([-30, -30], abs=0.1)


def test_layouts_that_cannot_be_are_refused(folder):
    case = trimaran()
    single = dataclasses.replace(case, vessel=michell.Vessel(case.vessel.hulls[:1]))
    for arguments, message in [
        ((single, [10, 20]), "one centreplane"),
        ((case, [1, 2]), "overlap"),
        ((case, [np.nan]), "distances"),
        ((case, range(1, 200), range(200)), "10,000"),
    ]:
        with pytest.raises(michell.InputError, match=message):
            sweep_layouts(*arguments)
