"""Towing tests in head waves. benchmarks/motions_validation.py scores both methods on all of them."""

import functools

import numpy as np
import pytest

import motions_tank
import motions_validation
import seakeeping
from motions_tank import QUANTITIES, Flow

journee = functools.cache(motions_tank.journee)


@functools.cache
def ship_errors(data, ship):
    return dict(zip(QUANTITIES, Flow(getattr(motions_tank, ship)(data), "strip").errors(), strict=True))


def test_strips_keep_their_score_on_journees_hulls(data):
    assert len(journee(data)) == 9
    np.testing.assert_array_less(motions_tank.score(journee(data), "strip"), [0.09, 0.21, 0.28])


def test_panels_keep_their_score_on_journees_hull_iii(data):
    tests = [test for test in journee(data) if test.name in ("Wigley III, Fn 0.2", "Wigley III, Fn 0.3")]
    np.testing.assert_array_less(motions_tank.score(tests, "panel"), [0.10, 0.10, 0.20])


@pytest.mark.parametrize(
    ("ship", "quantity", "most"),
    [
        pytest.param(
            "kcs", "heave", 0.12, marks=pytest.mark.xfail(reason="13 %: too low at 0.85 L, too high at 1.37 L")
        ),
        *[("kcs", "heave", 0.135), ("kcs", "pitch", 0.12), ("kcs", "added_resistance", 0.25)],
        *[("kvlcc2", "heave", 0.12), ("kvlcc2", "pitch", 0.12), ("kvlcc2", "added_resistance", 0.25)],
    ],
)
def test_strips_keep_their_error_on_a_container_ship_and_a_tanker(data, ship, quantity, most):
    assert ship_errors(data, ship)[quantity] < most


def test_a_tankers_bow_reflects_short_waves_as_in_the_tank(data):
    test = motions_tank.kvlcc2(data)
    ratios, measured = (values[:2] for values in test.measured["added_resistance"])
    assert ratios.max() == 0.5
    assert Flow(test, "strip", ratios).computed()["added_resistance"] == pytest.approx(measured, rel=0.15)


@pytest.mark.parametrize("froude", [0.2, 0.3, 0.4])
def test_strips_give_the_wave_loads_on_a_hull_held_still(data, froude):
    assert max(motions_tank.wave_load_errors(data, "strip", froude).values()) < 0.15


@pytest.mark.parametrize("froude", [0.2, 0.3, 0.4])
def test_strips_give_the_coefficients_of_a_driven_hull(data, froude):
    """Strips overstate the cross terms at low frequency, so those are held only to their sign and rough size."""
    errors = motions_tank.coefficient_errors(data, "strip", froude)
    assert max(errors["A33"], errors["B33"]) < 0.12
    assert errors["A55"] < 0.3
    assert max(errors[name] for name in ("A35", "B35", "A53", "B53")) < 0.75


@pytest.mark.parametrize(
    "froude", [0.2, 0.3, pytest.param(0.4, marks=pytest.mark.xfail(reason="77 %: the term U²B33/ω² is too large"))]
)
def test_strips_give_the_damping_of_pitch_within_half_its_peak(data, froude):
    assert motions_tank.coefficient_errors(data, "strip", froude)["B55"] < 0.5


def test_the_score_is_that_of_the_public_call(data):
    test = journee(data)[4]
    response = seakeeping.wave_response(
        test.hull,
        test.waves(test.ratios).speed,
        test.ratios * test.length,
        motions_tank.WATER,
        centre_of_mass=(None, test.centre_of_mass_z),
        wave_amplitude=test.wave_amplitude,
    )
    assert Flow(test, "strip").computed()["heave"] == pytest.approx(abs(response.heave))


def test_a_hull_left_out_is_scored_with_the_drag_that_suits_the_others():
    tests = [motions_tank.Test(f"{hull}, Fn 0.2", *[None] * 6) for hull in "AAB"]
    errors = np.abs(motions_validation.DRAGS[:, None, None, None] - np.array([0.2, 0.2, 0.7])[:, None]) * np.ones(3)
    unseen, drags = motions_validation.left_out(tests, errors)
    assert drags == pytest.approx({"A": 0.7, "B": 0.2})
    assert unseen == pytest.approx(np.full((1, 3, 3), 0.5))
