"""The evaluator of total resistance against `total_resistance`, hydrostatics and central differences."""

import dataclasses
import functools
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import michell
from empirical import Appendage, TotalEvaluator, total_resistance
from loop_cases import CASES, SPEEDS, assert_is_gradient, bodies, changed, listed, packed, with_outlines
from michell import InputError, Vessel


def _sunk_strut():
    """A strut that reaches into its pontoon, off the centreplane, and overhangs its nose."""
    pontoon, strut = CASES["swath"][0].hulls[:2]
    return Vessel([pontoon, strut.scaled(draft=0.07).moved(x=0.13, y=0.012)])


_SHAPED = {"length": 1, "diameter": 0.08, "draft": 0.12, "spacing": 0.4, "strut_length": 0.7, "strut_beam": 0.03}
VESSELS = CASES | {
    "sunk strut": (_sunk_strut(), None),
    "generated swath": (michell.shapes.swath(**_SHAPED, stations=41, waterlines=15), None),
    "catamaran with transoms": (Vessel.catamaran(CASES["raked open transom"][0], 0.3), None),
    "transom given": (dataclasses.replace(CASES["plain"][0], transom_x=-0.31), None),
    "no transom": (dataclasses.replace(CASES["open transom"][0], transom="none"), None),
}
every_case = pytest.mark.parametrize("case", VESSELS)
METHODS = ["value", "volume", "wetted_area", "centre_of_buoyancy"]


@functools.cache
def evaluator(case):
    vessel, water = VESSELS[case]
    return TotalEvaluator(vessel, SPEEDS, water)


def everything(evaluate, offsets):
    pairs = [getattr(evaluate, f"{method}_and_gradient")(offsets) for method in METHODS]
    return [evaluate(offsets), *(each for value, gradients in pairs for each in (value, *listed(gradients)))]


@every_case
def test_values_of_changed_hulls(case):
    (vessel, water), evaluate, random = VESSELS[case], evaluator(case), np.random.default_rng(0)
    for grids in [[hull.half_breadths for hull in bodies(vessel)], changed(vessel, random), changed(vessel, random)]:
        other, offsets = with_outlines(vessel, grids), packed(vessel, grids)
        expected = total_resistance(other, SPEEDS, water, rtol=1e-7)
        assert_allclose(evaluate(offsets), expected.total, rtol=1e-4)
        assert_allclose(evaluate(offsets) - evaluate.waves(offsets), expected.total - expected.wave, rtol=1e-10)
        rest = other.hydrostatics
        assert evaluate.volume_and_gradient(offsets)[0] == pytest.approx(rest.volume, rel=1e-12)
        assert evaluate.wetted_area_and_gradient(offsets)[0] == pytest.approx(rest.wetted_area, rel=1e-12)
        assert_allclose(evaluate.centre_of_buoyancy_and_gradient(offsets)[0], rest.centre_of_buoyancy, 1e-12, 1e-12)


@every_case
@pytest.mark.parametrize("quantity", ["value", "centre_of_buoyancy"])
def test_gradients(case, quantity):
    vessel, random = VESSELS[case][0], np.random.default_rng(1)
    function = getattr(evaluator(case), f"{quantity}_and_gradient")
    # A dry cell's area has a corner, and so has the greatest offset of a dry station, which bounds a strut's foot.
    dry = case not in ("dry stations and rows", "sunk strut")
    assert_is_gradient(function, vessel, changed(vessel, random), random, floor=1e-15, dry=dry)


@pytest.mark.parametrize("case", ["raked open transom", "catamaran", "trimaran", "generated swath", "sunk strut"])
def test_the_gradient_against_differences_of_total_resistance(case):
    vessel, random = VESSELS[case][0], np.random.default_rng(2)
    grids = changed(vessel, random)
    steps = [
        1e-4 * (grid - hull.half_breadths) for hull, grid in zip(bodies(vessel), changed(vessel, random), strict=True)
    ]
    moved = ([grid + sign * step for grid, step in zip(grids, steps, strict=True)] for sign in (1, -1))
    ahead, behind = (total_resistance(with_outlines(vessel, each), SPEEDS, rtol=1e-8).total for each in moved)
    value, gradients = evaluator(case).value_and_gradient(packed(vessel, grids))
    change = sum(np.tensordot(gradient, step) for gradient, step in zip(listed(gradients), steps, strict=True))
    assert_allclose(change / value, (ahead - behind) / 2 / value, rtol=0, atol=1e-4 * 1e-4)


def test_twins_have_the_mean_slope_of_the_corner_in_their_viscous_interference():
    vessel, random = VESSELS["catamaran"][0], np.random.default_rng(3)
    assert_is_gradient(evaluator("catamaran").value_and_gradient, vessel, changed(vessel, random)[:1] * 2, random)


@pytest.mark.parametrize("case", ["catamaran with transoms", "generated swath"])
@pytest.mark.parametrize(
    "keywords",
    [
        {"real_fluid": False, "friction_line": "katsui", "correlation_allowance": 0, "spray_coefficient": 0.5},
        {"form_factor": 0.2, "appendages": [Appendage(wetted_area=0.01, length=0.05)], "frontal_area": 0.02},
        {"overrides": {"friction": lambda speed: speed**2, "transom": 0, "air": 0.1}},
        {"overrides": {"wave": 1, "viscous_pressure": 0.1, "roughness": 0, "spray": 0.2}},
    ],
)
def test_keywords(case, keywords):
    vessel, random = VESSELS[case][0], np.random.default_rng(4)
    evaluate, grids = TotalEvaluator(vessel, [0, 3.0], **keywords), changed(vessel, random)
    assert_allclose(evaluate(grids), total_resistance(with_outlines(vessel, grids), [0, 3.0], **keywords).total, 1e-4)
    assert_is_gradient(evaluate.value_and_gradient, vessel, grids, random)


def test_a_frigate(data):
    hull, random = michell.read_hull(data / "hulls/dtmb5415_offsets.csv", draft=6.15), np.random.default_rng(0)
    speeds, grids = np.array([12, 20, 30]) * michell.KNOT, changed(hull, random)
    evaluate = TotalEvaluator(hull, speeds)
    assert evaluate.warnings == total_resistance(hull, speeds).warnings
    assert_allclose(evaluate(grids[0]), total_resistance(with_outlines(hull, grids), speeds, rtol=1e-7).total, 1e-4)
    assert_is_gradient(evaluate.value_and_gradient, hull, grids, random, size=5e-8)


def test_a_transom_that_moves_the_length_is_pointed_out():
    hull = dataclasses.replace(CASES["plain"][0], transom_x=-0.49)
    with pytest.warns(michell.RangeWarning) as caught:
        evaluate = TotalEvaluator(hull, 1.2)
    assert "holds that length" in str(caught[-1].message) == evaluate.warnings[-1]
    assert caught[-1].filename == __file__


@pytest.mark.parametrize("batch", [(), (2, 3), (0,)])
@pytest.mark.parametrize("speed", [1.2, 0.0, [[1.0, 0.0], [1.5, 2.0]]])
def test_shapes_and_rest(speed, batch):
    hull = CASES["open transom"][0]
    grid, both = hull.half_breadths.shape, batch + np.shape(speed)
    results = everything(TotalEvaluator(hull, speed), np.broadcast_to(hull.half_breadths, batch + grid))
    expected = [both, both, both + grid, *[batch, batch + grid] * 2, (*batch, 3), (*batch, 3, *grid)]
    assert [np.shape(result) for result in results] == expected
    assert all(type(result) is float for result in results if not np.ndim(result))
    assert_allclose(results[0], np.broadcast_to(total_resistance(hull, speed).total, both), rtol=1e-4)
    assert_array_equal(results[0], results[1])


@pytest.mark.parametrize("case", ["raked open transom", "trimaran", "sunk strut"])
def test_workers_pickles_and_lone_hulls_give_the_same_bits(case):
    vessel, random = VESSELS[case][0], np.random.default_rng(5)
    grids = [np.array(each) for each in zip(*(changed(vessel, random) for _ in range(37)), strict=True)]
    expected = everything(evaluator(case), packed(vessel, grids))
    shared = pickle.loads(pickle.dumps(TotalEvaluator(vessel, SPEEDS, workers=3)))
    alone = everything(evaluator(case), packed(vessel, [each[20] for each in grids]))
    for result, one, wanted in zip(everything(shared, packed(vessel, grids)), alone, expected, strict=True):
        assert_array_equal(result, wanted)
        assert_array_equal(one, wanted[20])


@pytest.mark.parametrize("case", ["catamaran with transoms", "generated swath"])
@pytest.mark.parametrize("factor", [0, -1])
def test_offsets_past_their_bounds_give_finite_results(case, factor):
    value, gradients = evaluator(case).value_and_gradient(
        [factor * hull.half_breadths for hull in VESSELS[case][0].hulls]
    )
    assert all(np.isfinite(each).all() for each in (value, *gradients))


@pytest.mark.parametrize("method", METHODS)
def test_bad_offsets(method):
    call, grid = getattr(evaluator("freeboard"), f"{method}_and_gradient"), CASES["freeboard"][0].half_breadths
    offsets = np.array([grid, grid])
    offsets[1, 40, 32] = np.nan
    with pytest.raises(InputError, match=r"Hull 1 of the batch: half_breadths\[1, 40, 32\] is nan"):
        call(offsets)
    with pytest.raises(InputError, match="must end in"):
        call(grid.T)


def test_no_volume_has_no_centre():
    with pytest.raises(InputError, match="displace no water"):
        evaluator("plain").centre_of_buoyancy_and_gradient(0 * CASES["plain"][0].half_breadths)


@pytest.mark.parametrize(
    "arguments",
    [{"vessel": 1}, {"speed": -1}, {"friction_line": "x"}, {"form_factor": [1, 2]}, {"overrides": 0}, {"workers": 0}],
    ids=lambda arguments: next(iter(arguments)),
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        TotalEvaluator(**{"vessel": CASES["plain"][0], "speed": 1.2} | arguments)
