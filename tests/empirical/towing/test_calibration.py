"""A calibration is held against tests that are made up from a known truth, and against the sum itself."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
import seakeeping
from empirical import calibrate, total_resistance
from empirical.resistance.correction import held_for
from empirical.resistance.likeness import outlines_of, shape_of
from empirical.resistance.options import PARTS
from michell.base import unwarned

pytestmark = pytest.mark.filterwarnings("error::michell.RangeWarning")

TANK = michell.Water.fresh(18)
MODEL = michell.shapes.round_bilge(length=3, beam=0.36, draft=0.13)
SHIP = MODEL.scaled(length=60, beam=7.2, draft=2.6)
FROUDE = np.linspace(0.25, 0.7, 12)


def speeds(hull, froude=FROUDE):
    return np.multiply(froude, np.sqrt(TANK.gravity * hull.hydrostatics.length))


def towed(froude=FROUDE, **keywords):
    return total_resistance(MODEL, speeds(MODEL, froude), TANK, correlation_allowance=0, **keywords)


def truth(result, viscous=1.08, wave=0.8):
    changes = (viscous - 1) * (result.friction + result.viscous_pressure + result.spray)
    return result.total + changes + (wave - 1) * (result.wave + result.transom)


@pytest.fixture(scope="module")
def found():
    return calibrate(towed(), truth(towed(), wave=0.8 + 0.1 * np.sin(12 * FROUDE)))


def test_calibrated_on_its_own_prediction_nothing_changes():
    same, speed = calibrate(towed(), towed().total), speeds(SHIP, [0, 0.1, 0.3, 0.8])
    plain, calibrated = (unwarned(total_resistance)(SHIP, speed, calibration=each) for each in (None, same))
    for part in ("total", *PARTS):
        np.testing.assert_allclose(getattr(calibrated, part), getattr(plain, part), rtol=1e-12)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(0.92, 1.1), st.floats(0.7, 1.4))
def test_the_ship_gets_the_error_of_each_part_by_its_own_law(viscous, wave):
    calibration = calibrate(towed(), truth(towed(), viscous, wave))
    ship = total_resistance(SHIP, speeds(SHIP), calibration=calibration)
    np.testing.assert_allclose(ship.total, truth(total_resistance(SHIP, speeds(SHIP)), viscous, wave), rtol=0.015)
    np.testing.assert_allclose(ship.total, sum(getattr(ship, part) for part in PARTS), rtol=1e-14)


@pytest.mark.parametrize("froude", [0.4, [0.4, 0.4], [0.4, 0.401, 0.402], [0.3, 0.6]])
def test_a_few_scattered_points_change_no_speed_by_more_than_they_ask(froude):
    ratios = np.resize([1.05, 1.02, 1.04], np.shape(froude))
    calibration = calibrate(towed(froude), towed(froude).total * ratios)
    change = towed(calibration=calibration).total / towed().total
    assert 0.999 < change.min() <= 1.02 < change.max() < 1.06


def test_it_fades_smoothly_beyond_the_tested_speeds_and_the_band_returns(found):
    assert found.factors(0.0) == found.factors(0.16) == found.factors(1.06) == (1, 1)
    for factors in found.factors(np.geomspace(0.1, 1.2, 4000)):
        assert np.abs(np.diff(factors, 2)).max() < 2e-5  # A kink of slope 0.1 would make 6e-5.
    plain, calibrated = towed([0.4, 1.1]), towed([0.4, 1.1], calibration=found)
    assert 0.03 <= calibrated.uncertainty[0] / calibrated.total[0] < 0.035 < plain.uncertainty[0] / plain.total[0]
    assert calibrated.uncertainty[1] == pytest.approx(plain.uncertainty[1])


def test_the_band_widens_away_from_the_parent_and_a_far_shape_is_warned_of(found):
    hulls = [SHIP.scaled(length=60, beam=beam, draft=2.6) for beam in (7.2, 7.0, 6.4)]
    results = [total_resistance(hull, 11.0, calibration=found) for hull in hulls]
    assert (np.diff([each.uncertainty / each.total for each in results]) > 0).all()
    for other in (michell.shapes.wigley(60, 5, 3), michell.Vessel.catamaran(SHIP, 20)):
        assert "calibration-far-shape" in codes(unwarned(total_resistance)(other, 11.0, calibration=found))


def share_carried(calibration, hull):
    plain, calibrated = (unwarned(total_resistance)(hull, 11.0, calibration=each) for each in (None, calibration))
    return np.log(calibrated.wave / plain.wave) / np.log(calibration.factors(plain.froude)[1])


def test_a_large_error_carries_to_a_far_sister_and_a_small_one_does_not():
    small, large = (unwarned(calibrate)(towed(), truth(towed(), 1, wave)) for wave in (1.05, 0.3))
    hulls = [SHIP.scaled(length=60, beam=beam, draft=2.6) for beam in (7.2, 7.19, 6.5, 4)]
    of_small, of_large = ([share_carried(each, hull) for hull in hulls] for each in (small, large))
    assert of_small[:2] == [pytest.approx(1), pytest.approx(1, abs=1e-3)]
    assert (np.diff(of_small) < 0).all()
    assert of_small[-1] < 0.2 < 0.9 < of_large[-1] < 1


def test_a_held_calibration_gives_every_shape_the_factors_of_one(found):
    sister, other = (SHIP.scaled(length=60, beam=beam, draft=2.6) for beam in (6, 4))
    held = held_for(found, sister)
    assert share_carried(held, other) == pytest.approx(1)
    totals = [unwarned(total_resistance)(sister, 11.0, calibration=each).total for each in (found, held)]
    assert totals[0] == pytest.approx(totals[1], rel=1e-12)


def test_the_distance_does_not_jump_as_a_side_hull_moves():
    side = SHIP.scaled(length=20, beam=2, draft=1)
    vessels = [michell.Vessel([SHIP, side.moved(x=x, y=8), side.moved(x=x, y=-8)]) for x in np.linspace(0, 7, 71)]
    shapes = [shape_of(outlines_of(vessel)) for vessel in vessels]
    steps = list(map(type(shapes[0]).distance, shapes, shapes[1:]))
    assert 0 < max(steps) < 2 * np.median(steps)


def codes(result):
    return [finding.code for finding in result.warnings]


def test_a_test_in_deep_water_leaves_the_band_wide_at_the_critical_speed(found):
    result = unwarned(total_resistance)(SHIP, 9.9, michell.Water(depth=10), calibration=found)
    assert result.uncertainty > result.wave


@pytest.mark.parametrize("keywords", [{"real_fluid": False}, {"method": "panel", "fineness": 0.4}])
def test_another_method_is_warned_of(found, keywords):
    assert "calibration-other-method" in codes(unwarned(total_resistance)(SHIP, 12.0, calibration=found, **keywords))


def test_the_panel_method_meets_its_test():
    panels = {"method": "panel", "fineness": 0.4, "correlation_allowance": 0}
    predicted = unwarned(total_resistance)(MODEL, 2.7, TANK, **panels)
    calibration = calibrate(predicted, 1.1 * predicted.total)
    again = unwarned(total_resistance)(MODEL, 2.7, TANK, calibration=calibration, **panels)
    assert again.total == pytest.approx(1.1 * predicted.total, rel=0.003)
    assert codes(again) == codes(predicted)


def test_an_override_stands_as_given_and_the_other_parts_make_up_the_test():
    overrides = {"transom": 3.0}
    measured = 1.06 * towed(overrides=overrides).total
    again = towed(overrides=overrides, calibration=calibrate(towed(overrides=overrides), measured))
    assert (again.transom == 3).all()
    np.testing.assert_allclose(again.total, measured, rtol=0.01)


def test_a_free_model_meets_its_test():
    def run(**keywords):
        return seakeeping.running_attitude(MODEL, speeds(MODEL)[::2], TANK, correlation_allowance=0, **keywords)

    free = pickle.loads(pickle.dumps(run()))
    np.testing.assert_allclose(run(calibration=calibrate(free, free.resistance)).resistance, free.resistance, rtol=1e-9)
    measured = 1.03 * free.resistance + 0.2 * free.wave_resistance
    np.testing.assert_allclose(run(calibration=calibrate(free, measured)).resistance, measured, rtol=0.01)


@pytest.mark.parametrize("beam", [7.2, 6.2])
def test_the_evaluator_has_the_same_total_and_its_gradient(found, beam):
    hull, speed = SHIP.scaled(length=60, beam=beam, draft=2.6), speeds(SHIP, [0.22, 0.4, 0.6])
    evaluate = pickle.loads(pickle.dumps(empirical.TotalEvaluator(hull, speed, calibration=found)))
    grid = hull.half_breadths
    values, gradient = evaluate.value_and_gradient(grid)
    np.testing.assert_allclose(values, total_resistance(hull, speed, calibration=found).total, rtol=2e-4)
    step = 1e-5 * grid * np.linspace(0.5, 1.5, len(grid))[:, None]
    ahead, behind = evaluate([grid + step, grid - step])
    np.testing.assert_allclose((gradient * step).sum(axis=(1, 2)), (ahead - behind) / 2, rtol=1e-5)


def test_it_pickles_and_goes_to_json(found):
    assert pickle.loads(pickle.dumps(found)).factors(0.33) == found.factors(0.33)
    assert json.loads(json.dumps(found.to_dict()))["wave_factors"] == found.wave_factors.tolist()
    assert "_basis" not in towed().to_dict()


def test_points_at_rest_and_masked_points_are_left_out():
    predicted = unwarned(total_resistance)(MODEL, [0, 2, 2.5, 3], TANK, correlation_allowance=0)
    calibration = calibrate(predicted, np.ma.masked_invalid(predicted.total * [1, 1, np.nan, 1]))
    assert (calibration.points, calibration.error_before) == (2, 0)


def test_a_doubtful_test_is_warned_of():
    assert codes(unwarned(calibrate)(towed(), 1.8 * towed().total)) == ["calibration-large"]
    typo = towed().total * np.where(np.arange(12) == 9, 1.5, 1)
    assert codes(unwarned(calibrate)(towed(), typo)) == ["calibration-poor-fit"]
    rough = total_resistance(MODEL, 2.0, TANK)
    assert codes(unwarned(calibrate)(rough, rough.total)) == ["calibration-with-allowance"]


def test_bad_input_is_refused(found):
    total = towed().total
    for predicted, measured, words in [
        (total, total, "must be a result of total_resistance"),
        (towed(calibration=found), total, "calibrated already"),
        (towed(), total[1:], "a force for each speed"),
        (towed(), -total, "above zero"),
        (towed(), total * np.nan, "finite"),
        (towed(), total / 9.81, "Check its units"),
        (towed(0.0), 0.0, "No test point"),
    ]:
        with pytest.raises(michell.InputError, match=words):
            calibrate(predicted, measured)
    with pytest.raises(michell.InputError, match=r"a result of empirical\.calibrate"):
        towed(calibration=found.to_dict())
