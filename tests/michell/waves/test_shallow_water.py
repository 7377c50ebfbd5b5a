"""Finite depth, against reference values, dense quadrature and limits."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import confined
import empirical
import michell
from hulls import UNIT_SPEED, WATER, random_vessel, reference_vessel
from michell import InputError, RangeWarning, wave_resistance
from reference_values import RESISTANCE

WIGLEY, TRANSOM = reference_vessel("wigley"), reference_vessel("transom")
SHALLOW = replace(WATER, depth=0.2)
CRITICAL = (0.2 * WATER.gravity) ** 0.5
CLOSED_FORMS = {
    "transom": [(confined.wigley_amplitude(stern=-0.3), 0)],
    "spheroid_axial": [(confined.slender_spheroid_amplitude, 0)],
    "proa": [(confined.wigley_amplitude(), 0), (confined.wigley_amplitude(0.4, 0.03, 0.025, x=0.1), 0.3)],
}


@pytest.mark.parametrize("case", ["wigley", "catamaran_0.5"])
def test_reference_values(case):
    froude, exact = np.array(list(RESISTANCE[f"{case}_shallow"].items())).T
    waves = wave_resistance(reference_vessel(case), froude * UNIT_SPEED, SHALLOW)
    assert waves.resistance == pytest.approx(exact, rel=3e-4)


@pytest.mark.parametrize("depth_froude", [0.6, 0.97, 1.03, 1.8])
@pytest.mark.parametrize("case", CLOSED_FORMS)
def test_dense_quadrature(case, depth_froude):
    exact = confined.open_water_resistance(CLOSED_FORMS[case], depth_froude * CRITICAL, 0.2)
    waves = wave_resistance(reference_vessel(case), depth_froude * CRITICAL, SHALLOW)
    assert waves.resistance == pytest.approx(exact, rel=3e-4)
    assert waves.components.sum() == pytest.approx(waves.resistance)


@pytest.mark.parametrize("depth", [30, 1e4, 1e150, 1e300])
def test_great_depth_is_deep_water(depth):
    vessel, speeds = reference_vessel("proa"), np.array([0.15, 0.4, 1]) * UNIT_SPEED
    deep, waves = (wave_resistance(vessel, speeds, water) for water in (WATER, replace(WATER, depth=depth)))
    assert waves.components == pytest.approx(deep.components, rel=1e-9)
    assert waves.transverse == pytest.approx(deep.transverse, rel=1e-9)
    assert waves.warnings == deep.warnings


@pytest.mark.parametrize("depth_froude", [1.5, 3])
def test_the_supercritical_shallow_limit(depth_froude):
    """R tends to ρU² ∫ S'² dx / (2h √(Fh² - 1)), where ∫ S'² dx = 16 S² / 3L for a parabola."""
    errors = []
    for depth in (1e-2, 1e-3, 1e-4):
        speed, area = depth_froude * (WATER.gravity * depth) ** 0.5, 2 / 3 * 0.1 * depth / 2
        limit = WATER.density * speed**2 * 16 / 3 * area**2 / (2 * depth * (depth_froude**2 - 1) ** 0.5)
        waves = wave_resistance(michell.shapes.wigley(1, 0.1, depth / 2), speed, replace(WATER, depth=depth))
        errors.append(abs(waves.resistance / limit - 1))
    assert errors[0] > errors[1]
    assert errors[2] < 2e-3


@pytest.mark.parametrize("depth_froude", [0.4, 0.7, 0.9, 0.99])
def test_transverse_waves_end_where_the_wake_is_widest(depth_froude):
    speed = depth_froude * CRITICAL
    k0 = WATER.gravity / speed**2
    ky = np.linspace(0, 1.2 * k0, 6001)[1:]
    wake = np.diff(confined.free_waves(ky, k0, 0.2)[0])
    top = wake.argmax()
    before, at, after = wake[top - 1 : top + 2]
    cusp = ky[top] + ky[0] * (0.5 + 0.5 * (before - after) / (before - 2 * at + after))

    ky, widths = confined.gauss(np.linspace(0, cusp, 20))
    kx, k, weight = confined.free_waves(ky, k0, 0.2)
    energy = abs(confined.wigley_amplitude()(kx, k, 0.2)) ** 2 * weight @ widths
    exact = 4 * WATER.density * WATER.gravity / np.pi * energy
    assert wave_resistance(WIGLEY, speed, SHALLOW).transverse == pytest.approx(exact, rel=3e-4)


@pytest.mark.parametrize("width", [None, 1.5])
def test_no_transverse_waves_above_the_critical_speed(width):
    waves = wave_resistance(WIGLEY, CRITICAL * np.array([1 + 1e-9, 1.2, 5]), replace(SHALLOW, width=width))
    assert not waves.transverse.any()
    assert (waves.divergent == waves.resistance).all()


@pytest.mark.parametrize("width", [None, 2, 1e300])
@pytest.mark.parametrize("hull", [WIGLEY, TRANSOM, replace(TRANSOM, transom="closed")], ids=["sharp", "open", "closed"])
def test_the_critical_speed_is_finite_and_warned_of(hull, width):
    water = michell.Water(gravity=1, depth=0.25, width=width)  # 0.5 is critical to the last bit.
    waves = wave_resistance(hull, 0.5 * (1 + np.array([-1e-7, -1e-15, 0, 1e-15, 1e-7])), water)
    assert np.isfinite([waves.resistance, waves.transverse, waves.error]).all()
    assert (waves.resistance > 0).all()
    (finding,) = waves.warnings
    assert "depth Froude number is 1.00" in finding
    assert ("without bound" in finding) == (hull is TRANSOM)
    if width != 2 and hull is not TRANSOM:
        assert waves.resistance == pytest.approx(waves.resistance[2], rel=2e-4)


@pytest.mark.parametrize("width", [None, 1.5])
def test_extreme_speeds(width):
    froude = np.array([0, 1e-200, 1e-11, 1e-3, 0.03, 10, 800])
    waves = wave_resistance(TRANSOM, froude * UNIT_SPEED, replace(SHALLOW, width=width))
    assert np.isfinite([waves.resistance, waves.coefficient, waves.transverse, waves.error]).all()
    assert waves.resistance[0] == 0
    assert (waves.resistance[2:] > 0).all()
    # Short waves feel neither bottom nor walls.
    deep = wave_resistance(TRANSOM, 0.03 * UNIT_SPEED, WATER)
    assert waves.resistance[4] == pytest.approx(deep.resistance, rel=2e-4)


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.floats(0.11, 1), st.floats(0.4, 3))
def test_the_error_estimate_holds(seed, depth, depth_froude):
    vessel, water = random_vessel(np.random.default_rng(seed)), replace(WATER, depth=depth)
    speed = depth_froude * (WATER.gravity * depth) ** 0.5
    waves, tight = (wave_resistance(vessel, speed, water, rtol=rtol) for rtol in (1e-3, 1e-6))
    assert abs(waves.resistance - tight.resistance) <= waves.error + tight.error


@pytest.mark.parametrize("function", [wave_resistance, empirical.total_resistance])
def test_one_warning_a_call_near_the_critical_speed(function):
    with pytest.warns(RangeWarning) as caught:
        result = function(WIGLEY, CRITICAL * np.linspace(0.7, 1.3, 13), SHALLOW)
    assert [str(warning.message) for warning in caught] == list(result.warnings)
    assert sum("depth Froude number is 0.90 to 1.10" in finding for finding in result.warnings) == 1


@pytest.mark.parametrize(("depth_froude", "findings"), [(0.89, 0), (0.9, 1), (1.1, 1), (1.11, 0)])
def test_the_range_that_is_warned_of(depth_froude, findings):
    assert len(wave_resistance(WIGLEY, depth_froude * CRITICAL, SHALLOW).warnings) == findings


def test_depth_changes_the_waves_and_by_ravens_share_the_rest():
    deep, shallow = (
        empirical.total_resistance(WIGLEY, 0.4 * UNIT_SPEED, water, real_fluid=False) for water in (WATER, SHALLOW)
    )
    assert shallow.wave == pytest.approx(RESISTANCE["wigley_shallow"][0.4], rel=3e-4)
    assert shallow.total - shallow.wave == pytest.approx((deep.total - deep.wave) * (1 + 0.57 * (0.0625 / 0.2) ** 1.79))


@pytest.mark.parametrize("function", [wave_resistance, empirical.total_resistance])
@pytest.mark.parametrize("speed", [0, 1.0, [1, 2]])
@pytest.mark.parametrize("depth", [0.0625, 0.01])
def test_a_keel_on_the_bottom_is_refused(depth, speed, function):
    with pytest.raises(InputError, match=r"reaches 0\.0625 m down"):
        function(WIGLEY, speed, replace(WATER, depth=depth))


@pytest.mark.parametrize("bound", ["depth", "width"])
def test_the_even_mesh_is_refused(bound):
    with pytest.raises(InputError, match="angles is for deep, open water"):
        wave_resistance(WIGLEY, 1.0, replace(WATER, **{bound: 2}), angles=100)
