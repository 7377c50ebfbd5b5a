"""Optimising a part of a hull, slides and bulbs, and the checks on an optimum."""

import dataclasses
import json

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import michell
import michell_design
from michell import InputError, shapes
from michell.geometry import outline_of, slid, with_bulb
from michell_design.cli import main
from michell_design.jobs.optimize.checks import PanelCheck, unconfirmed_gain
from michell_design.jobs.optimize.problem import Problem

WIGLEY = 'shape = "wigley"\nlength = 100\nbeam = 10\ndraft = 6.25\nstations = 61\nwaterlines = 17'
SHIP = 'shape = "round_bilge"\nlength = 60\nbeam = 8\ndraft = 2.6\nstations = 61\nwaterlines = 15'
SAME = '[optimize.constraints]\nvolume = "same"\n'


def case(folder, tables, body=WIGLEY, froude=0.3):
    (path := folder / "case.toml").write_text(f"format = 1\n[[bodies]]\n{body}\n[speeds]\nfroude = {froude}\n{tables}")
    return path


def optimum(folder, tables, **keywords):
    return michell_design.optimize(case(folder, tables, **keywords), panel_correction=False)


def test_outside_its_ranges_nothing_moves_and_the_change_has_no_knuckle(tmp_path):
    body = WIGLEY.replace("61", "401").replace("17", "81")
    found = optimum(
        tmp_path, f"[[optimize.shapes]]\nx = [10, 40]\nz = [-5, -1]\nalong = 3\ndown = 2\n{SAME}", body=body
    )
    (parent,), (best,) = found.parent.vessel.hulls, found.best.vessel.hulls
    change = best.half_breadths - parent.half_breadths
    x, z = np.meshgrid(parent.stations, parent.waterlines, indexing="ij")
    outside = (x <= 10) | (x >= 40) | (z <= -5) | (z >= -1)
    assert found.after < found.before
    assert not change[outside].any()
    # A knuckle's second difference is as large as a first difference.
    for axis in (0, 1):
        assert np.abs(np.diff(change, 2, axis=axis)).max() < 0.25 * np.abs(np.diff(change, axis=axis)).max()


def test_the_slopes_of_two_ranges_and_a_slide_are_those_of_the_cost(tmp_path):
    tables = "[[optimize.shapes]]\nx = [-60, 10]\nalong = 2\ndown = 1\n[[optimize.shapes]]\nx = [-10, 60]\nalong = 2\n"
    parent = michell_design.read_case(case(tmp_path, f'{tables}down = 1\n[[optimize.shapes]]\ntype = "slide"\n{SAME}'))
    problem = Problem(parent, parent.settings.optimize)
    point = np.array([0.6, 0.3, 0.7, 0.4, 0.2, 0.8])
    differences = [
        (problem.trial(point + step).cost - problem.trial(point - step).cost) / 2e-3 for step in 1e-3 * np.eye(6)
    ]
    assert problem.slopes(point)[0] == pytest.approx(differences, rel=0.02, abs=1e-4)


@settings(max_examples=10)
@given(st.integers(-20, 20), st.integers(-20, 20))
def test_sliding_moves_the_volume_as_the_integral_has_it(forward, outward):
    def shift(x):
        return (1 - (x / 50) ** 2) * (forward / 10 + outward * x / 500)

    def moment(power):
        slope = lambda x: 1 + (shift(x + 1e-4) - shift(x - 1e-4)) / 2e-4  # noqa: E731
        return quad(lambda x: (x + shift(x)) ** power * 125 / 3 * (1 - (x / 50) ** 2) * slope(x), -50, 50)[0]

    rest = slid(shapes.wigley(100, 10, 6.25), shift).hydrostatics
    assert rest.volume == pytest.approx(moment(0), rel=1e-3)
    assert rest.centre_of_buoyancy[0] == pytest.approx(moment(1) / moment(0), abs=1e-3)


def test_a_slide_reaches_a_centre_of_buoyancy_and_a_prismatic_coefficient(tmp_path):
    limits = "[optimize.constraints]\nbuoyancy_x = -1\nprismatic_coefficient = 0.655\n"
    rest = optimum(tmp_path, f'[[optimize.shapes]]\ntype = "slide"\n{limits}').best.vessel.hydrostatics
    assert (rest.centre_of_buoyancy[0], rest.prismatic_coefficient) == pytest.approx((-1, 0.655), abs=2e-4)
    assert (rest.length, rest.beam) == pytest.approx((100, 10))


@pytest.mark.parametrize("source", ["wigley", "round_bilge", "mesh"])
def test_a_bulb_has_its_size_and_leaves_the_afterbody(tmp_path, source):
    hull = shapes.wigley(60, 6, 2.6) if source == "wigley" else shapes.round_bilge(60, 8, 2.6, transom_ratio=0.4)
    if source == "mesh":
        michell.write_hull(hull, tmp_path / "hull.stl")
        hull = michell.read_hull(tmp_path / "hull.stl")
    bow, bulbous = hull._immersed.bow, with_bulb(hull, 2.5, 2.0, 1.4)
    before, after = hull.hydrostatics, bulbous.hydrostatics
    ahead = after.stations >= bow
    # Half an ellipsoid.
    assert np.diff(after.stations[ahead]) @ np.convolve(after.sectional_areas[ahead], [0.5, 0.5], "valid") == (
        pytest.approx(2 / 3 * np.pi * 2.5 * 1.0 * 0.7, rel=0.03)
    )
    assert outline_of(bulbous).wet_extent()[1] == pytest.approx(bow + 2.5, abs=0.02)
    keel, _ = outline_of(bulbous).keel_and_sheer(np.array([bow + 1.5]))
    assert keel == pytest.approx(-1.6 - 0.8, abs=0.02)
    assert (after.draft, after.transom_area) == pytest.approx((before.draft, before.transom_area), rel=1e-3)
    aft = np.flatnonzero(hull.stations < bow - 20)
    assert after.sectional_areas[aft[:-10]] == pytest.approx(before.sectional_areas[aft[:-10]], abs=1e-6)


def test_a_bulb_that_may_vary_cuts_the_waves_and_a_given_one_is_just_added(tmp_path):
    bulb = '[optimize]\nobjective = "wave"\n[[optimize.shapes]]\ntype = "bulb"\nheight = 4\n'
    found = optimum(tmp_path, bulb + "length = [1, 6]\nbreadth = [0.5, 3]\n")
    assert found.after < 0.8 * found.before
    assert [each.name for each in found.variables] == ["bulb's length, body 1", "bulb's breadth, body 1"]
    assert optimum(tmp_path, bulb + "length = 3\nbreadth = 2\n").best.vessel.hydrostatics.length == pytest.approx(
        103, abs=0.05
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("x = [60, 90]", "misses the hull, which runs from x = -50 to 50 m"),
        ('type = "slide"\nx = [60, 90]', "runs from x = -50 to 50 m"),
        ("z = [-9, -7]", "runs from z = -6.25"),
        ("z = [0.5, 2]", "misses what is under water, from z = -6.25 to 0"),
        ("x = [10.1, 10.2]", "no offset"),
        ("x = [9, 3]", "least to greatest"),
        ("length = 3", 'no key of type = "breadths"'),
        ('type = "bulb"\nlength = 3', "needs length, height and breadth"),
        ('type = "bulb"\nlength = 3\nbreadth = 0\nheight = 2', "no size"),
        ('type = "bulb"\nlength = 3\nbreadth = 1\nheight = [2, 40]', "smaller height"),
        ("change = 0.5\n[[optimize.shapes]]\nchange = 0.5", "changes a body twice"),
        ('[resistance]\nmethod = "panel"', "at most 12"),
    ],
)
def test_bad_shapes(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        optimum(tmp_path, f"[[optimize.shapes]]\n{keys}\n")


def test_what_nobody_constrained_and_got_worse_is_named(tmp_path):
    variables = (
        '[optimize]\nobjective = "wave"\nspeeds = { froude = 0.3 }\n[optimize.variables]\n"bodies.0.beam" = [6, 10]\n'
    )
    tables = f'{variables}"bodies.0.draft" = [6, 11]\n{SAME}centre_of_mass_z = -1.5\n'
    found = optimum(tmp_path, tables, froude=[0.1, 0.3])
    text, codes = " ".join(found.warnings), found.to_dict()["warning_codes"]
    assert {"optimum-less-stable", "optimum-larger", "optimum-worse-at-other-speeds"} <= set(codes)
    slower = found.warnings[codes.index("optimum-worse-at-other-speeds")]
    assert slower.values["speed"] == pytest.approx(0.1 * np.sqrt(9.80665 * 100))
    for finding in ("metacentric height fell", "would not stay upright", "draft grew", "Away from the design speeds"):
        assert finding in text
    assert "height fell" not in " ".join(optimum(tmp_path, tables + "metacentric_height = { min = 0.1 }").warnings)


@pytest.mark.parametrize(
    "costly", ["[attitude]\nfree = true", '[resistance]\nmethod = "panel"\nfineness = 0.5'], ids=["free", "panel"]
)
def test_a_costly_objective_finds_the_least_of_its_own_values(tmp_path, costly):
    tables = '[[optimize.shapes]]\ntype = "slide"\nchange = 0.45\n' + SAME
    found, quick = (optimum(tmp_path, text + tables, body=SHIP, froude=0.4) for text in (costly + "\n", ""))
    assert found.after == pytest.approx(found.best.resistance().total[0])
    assert found.after < dataclasses.replace(found.parent, vessel=quick.best.vessel).resistance().total[0]
    problem = Problem(found.parent, found.parent.settings.optimize)
    scanned = [problem.space.case(np.array([share, 0.5])) for share in np.linspace(0, 1, 6)]
    ratios = [each.vessel.hydrostatics.volume / found.parent.vessel.hydrostatics.volume for each in scanned]
    feasible = [each for each, ratio in zip(scanned, ratios, strict=True) if ratio >= 1 - 1e-4]
    assert found.after < 1.005 * min(each.resistance().total[0] for each in feasible)


def test_the_command_gives_each_speed_by_both_methods(tmp_path):
    path = case(
        tmp_path, f"[resistance]\nfineness = 0.5\n[[optimize.shapes]]\nalong = 4\ndown = 1\n{SAME}", froude=[0.3, 0.4]
    )
    record = json.loads(CliRunner().invoke(main, ["optimize", str(path), "--no-panel-correction", "--json"]).stdout)
    assert record["check"]["free"]
    for found in (record, record["check"]):
        assert found["after"] == pytest.approx(np.mean(found["after_by_speed"]))
    running = michell_design.read_case(
        case(tmp_path, '[resistance]\nfineness = 0.5\nmethod = "panel"\n[attitude]\nfree = true', froude=0.4)
    )
    assert record["check"]["before_by_speed"][1] == pytest.approx(running.resistance().total[0])


@pytest.mark.parametrize(("after", "words"), [(94, None), (98, "a gain of only 2.0%"), (101, "a loss of 1.0%")])
def test_a_gain_that_panels_do_not_find_has_a_warning(after, words):
    found = unconfirmed_gain(100, 90, PanelCheck(True, 100, after, np.ones(1), np.ones(1)))
    assert [(each.code, words in each) for each in found] == ([("gain-not-confirmed", True)] if words else [])


def test_only_the_frigates_bow_changes(data, tmp_path):
    body = f"file = '{data / 'hulls' / 'dtmb5415.stl'}'\ndraft = 6.15"
    found = optimum(tmp_path, f"[[optimize.shapes]]\nx = [95, 160]\n{SAME}", body=body, froude=[0.28, 0.41])
    (parent,), (best,) = found.parent.vessel.hulls, found.best.vessel.hulls
    assert found.after < found.before
    assert best.hydrostatics.volume == pytest.approx(parent.hydrostatics.volume, rel=1e-5)
    assert np.array_equal(best.half_breadths[best.stations < 95], parent.half_breadths[parent.stations < 95])
