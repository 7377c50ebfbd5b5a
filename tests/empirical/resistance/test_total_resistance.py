"""Total resistance, against closed forms, limits and a towing tank."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import argrelmax

import michell
from empirical import Appendage, total_resistance
from empirical.methods import DEFAULT_METHOD
from empirical.resistance.bodies import measure
from empirical.resistance.components import heights
from empirical.resistance.options import PARTS, checked_options
from empirical.resistance.total import terms_of
from michell import Hull, InputError, RangeWarning, Vessel, Water, shapes

WATER = Water(density=1025, viscosity=1.1884e-6)
VENTILATION = DEFAULT_METHOD.constants.ventilation
WIGLEY = shapes.wigley(100, 10, 6.25)
SWATH = shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=32, strut_beam=1)
TANDEM = shapes.swath(length=32, diameter=2, draft=3, spacing=12, strut_length=8, strut_beam=1, strut_x=[7, -7])
EXTRAS = {"appendages": [Appendage(wetted_area=12, length=2)], "frontal_area": 50}


def ittc57(speed, length):
    return 0.075 / (np.log10(speed * length / WATER.viscosity) - 2) ** 2


def wedge(section, **keywords):
    """A hull 40 m long and 1 m deep that tapers from a transom with the given half-breadths."""
    x = np.linspace(0, 40, 81)
    return Hull(x, np.linspace(-1, 0, len(section)), np.outer(1 - (x / 40) ** 2, section), **keywords)


def test_each_part_of_a_wigley_hull_by_hand():
    result = total_resistance(WIGLEY, 10, WATER, form_factor=0.1, **EXTRAS)
    pressure, area = 0.5 * 1025 * 100, 1487.9
    assert result.wave == michell.wave_resistance(WIGLEY, 10, WATER, real_fluid=True).resistance
    assert result.friction == pytest.approx(pressure * area * ittc57(10, 100), rel=2e-4)
    assert result.viscous_pressure == pytest.approx(0.1 * result.friction)
    assert result.roughness == pytest.approx(pressure * area * 5e-4, rel=2e-4)
    assert result.appendage == pytest.approx(pressure * 12 * 1.5 * ittc57(10, 2))
    assert result.air == pytest.approx(0.5 * 1.225 * 100 * 50 * 0.8)
    assert result.transom == 0
    assert result.spray == pytest.approx(
        DEFAULT_METHOD.constants.running_wetted_area * result.froude**2 * result.friction, rel=1e-4
    )
    assert result.coefficient == pytest.approx(result.total / (pressure * area), rel=2e-4)
    assert result.effective_power == 10 * result.total
    assert type(result.total) is type(result.spray) is float


def test_each_body_has_its_own_length_and_form_factor():
    result = total_resistance(TANDEM, 10, WATER)
    expected = 0.5 * 1025 * 100 * np.array(result.wetted_areas) * ittc57(10, np.array([32, 8, 8] * 2))
    assert result.body_friction == pytest.approx(expected)
    assert result.form_factors[:2] == pytest.approx([1.5 / 64 + 7 / 4096, 2 / 8 + 60 / 4096], rel=1e-3)
    given = total_resistance(TANDEM, 10, WATER, form_factor=[0, 1, 0, 0, 0, 0])
    assert given.viscous_pressure == pytest.approx(expected[1])


def drag_heights(hull, speed):
    return heights(hull, terms_of(hull, speed, WATER, checked_options(hull)))


def test_form_factors_are_near_those_that_tanks_measure(data):
    combatant = michell.read_hull(data / "hulls" / "dtmb5415_offsets.csv", draft=6.15)
    assert total_resistance(WIGLEY, 10).form_factors == pytest.approx([0.10], abs=0.04)
    assert total_resistance(combatant, 10).form_factors == pytest.approx([0.15], abs=0.04)


@settings(max_examples=25)
@given(st.sampled_from([WIGLEY, TANDEM, wedge([2, 2])]), st.floats(0, 40), st.sampled_from(["ittc57", "katsui"]))
def test_the_parts_are_never_negative_and_sum_to_the_total(vessel, speed, line):
    result = total_resistance(vessel, [0, speed], WATER, friction_line=line, **EXTRAS)
    parts = np.array([getattr(result, name) for name in PARTS])
    assert (parts >= 0).all()
    assert not parts[:, 0].any()
    assert result.coefficient[0] == 0
    assert parts.sum(axis=0) == pytest.approx(result.total)


@pytest.mark.parametrize("vessel", [TANDEM, wedge([2, 2])])
def test_the_correlations_have_no_kink_in_speed(vessel):
    def greatest_curvature(count):
        result = total_resistance(vessel, np.linspace(1, 30, count + 1), WATER, rtol=0.1)
        return np.array([np.abs(np.diff(getattr(result, name), 2)).max() for name in PARTS[1:]]) * count**2

    # At a kink, it would double with the number of steps.
    assert greatest_curvature(600) == pytest.approx(greatest_curvature(300), rel=0.1)


def test_the_length_does_not_jump_as_a_raked_stem_wets_another_station():
    x, z = np.linspace(0, 40, 21), np.linspace(-2, 1, 7)
    hull = Hull(x, z, np.maximum(2 * (1 - ((x[:, None] - 20) / 17) ** 2) + z, 0))

    def length(sinkage):
        return measure(hull.refloated(sinkage=sinkage)).longest

    low, high = -0.6, 0.9
    assert length(high) - length(low) >= 4
    for _ in range(30):  # Close in on the steepest change.
        middle = (low + high) / 2
        low, high = (low, middle) if 2 * length(middle) > length(low) + length(high) else (middle, high)
    assert length(high) - length(low) < 1e-4


@pytest.mark.parametrize(("section", "moment", "depth"), [([2, 2], 2, 2 / 3), ([0, 1, 2], 2 / 3, 1 / 2)])
def test_a_dry_transom_loses_all_its_hydrostatic_force(section, moment, depth):
    hull = wedge(section)
    result = total_resistance(hull, 30, WATER)
    assert result.transom == pytest.approx(1025 * WATER.gravity * moment, rel=1e-6)
    assert drag_heights(hull, result.speed)["transom"] == pytest.approx(-depth, rel=1e-4)
    assert total_resistance(wedge(section, transom="closed"), 30, WATER).transom == 0


def test_a_partly_dry_transom_against_its_pressures():
    hull, depths = wedge([2, 2]), (np.arange(10_000) + 0.5) / 10_000
    result = total_resistance(hull, np.sqrt(WATER.gravity), WATER)
    lost = 1025 * WATER.gravity * 4 * np.minimum(depths, VENTILATION)
    assert result.transom == pytest.approx(lost.mean(), rel=1e-4)
    assert drag_heights(hull, result.speed)["transom"] == pytest.approx(-np.average(depths, weights=lost), rel=1e-4)


def test_friction_on_a_pontoon_acts_on_its_axis():
    body = shapes.pontoon(32, 2, 3)
    assert drag_heights(body, np.array([0.0, 5.0]))["friction"] == pytest.approx([-3, -3])


def test_spray_reaches_hoerners_value():
    result = total_resistance(shapes.strut(2, 0.2, 1), [4, 15], WATER)
    assert result.spray == pytest.approx([0, 0.24 * 0.5 * 1025 * 15**2 * 0.2**2])


@pytest.mark.parametrize("name", PARTS)
@pytest.mark.parametrize("forces", [700, [5, 700], lambda speed: 7 * speed**2])
def test_any_part_can_be_overridden(name, forces):
    plain = total_resistance(WIGLEY, [0, 10], **EXTRAS)
    result = total_resistance(WIGLEY, [0, 10], overrides={name: forces}, **EXTRAS)
    assert getattr(result, name).tolist() == [0, 700]
    assert result.total == pytest.approx(plain.total - getattr(plain, name) + [0, 700])


def test_results_export_and_pickle():
    result = total_resistance(Vessel.catamaran(WIGLEY, 30), [8, 10])
    assert json.loads(json.dumps(pickle.loads(pickle.dumps(result)).to_dict()))["total"] == result.total.tolist()
    assert set(result.to_pandas()) == {
        "speed",
        "froude",
        "total",
        "uncertainty",
        *PARTS,
        "effective_power",
        "coefficient",
    }


@pytest.mark.parametrize(
    ("hull", "speed", "message"),
    [(WIGLEY.scaled(0.005), [0.7, 0.8], "Reynolds number"), (shapes.strut(2, 1, 1), 5, "thickness over chord is 0.5")],
)
def test_out_of_range_is_computed_with_one_warning(hull, speed, message):
    with pytest.warns(RangeWarning) as raised:
        result = total_resistance(hull, speed)
    assert tuple(str(warning.message) for warning in raised) == result.warnings
    assert sum(message in finding for finding in result.warnings) == 1


@pytest.mark.parametrize(
    "keywords",
    [
        {"friction_line": "blasius"},
        {"form_factor": -0.1},
        {"form_factor": [0.1, 0.2]},
        {"correlation_allowance": -1e-4},
        {"correlation_allowance": 0.5},
        {"appendages": [3]},
        {"frontal_area": -1},
        {"air_density": 0},
        {"overrides": {"total": 1}},
        {"overrides": {"wave": np.nan}},
        {"overrides": {"wave": [1, 2]}},
    ],
)
def test_bad_input_is_named(keywords):
    with pytest.raises(InputError, match=next(iter(keywords))):
        total_resistance(WIGLEY, 10, **keywords)


def test_an_appendage_cannot_have_a_negative_dimension():
    with pytest.raises(InputError, match="length is -1"):
        Appendage(wetted_area=1, length=-1)


def test_swath_against_the_towing_tank(data):
    """Bui, Bondarenko & Boiko (2012), table 2. The struts' thickness, the spacing and the ends are assumed."""
    table = np.genfromtxt(data / "tank" / "bui_2012_swath.csv", delimiter=",", names=True)
    speeds, measured = table["ship_speed_m_s"], 1e3 * table["total_kN"]
    friction = 2e3 * (table["hull_friction_kN"] + table["strut_friction_kN"])
    own = {"friction": friction, "roughness": 2e3 * table["roughness_kN"], "viscous_pressure": 0, "spray": 0}
    result = total_resistance(SWATH, speeds, WATER, overrides=own)
    assert np.sqrt(np.mean((result.total / measured - 1)[result.froude >= 0.26] ** 2)) <= 0.10

    dense = total_resistance(SWATH, np.linspace(4.6, 14, 200), WATER)
    assert dense.froude[argrelmax(dense.wave)] == pytest.approx([0.31, 0.54], abs=0.05)


def test_a_transom_hull_at_planing_speed_is_warned_of():
    hull = michell.shapes.round_bilge(20, 3, 0.9)
    assert not total_resistance(hull, 14.0).warnings
    with pytest.warns(michell.RangeWarning, match="may plane"):
        total_resistance(hull, [10, 20])


@pytest.mark.parametrize("speed", [0.0, 3.0, 14.0])
def test_one_speed_gives_plain_floats_that_are_those_of_a_curve(speed):
    boat = shapes.round_bilge(30, 4, 1.4)
    vessel = Vessel([boat, boat.moved(y=9), shapes.strut(2, 0.2, 1).moved(y=4)])
    one, curve = (total_resistance(vessel, given, Water(depth=30), **EXTRAS) for given in (speed, [[speed, 5.0]]))
    for name in ("total", "uncertainty", "coefficient", *PARTS):
        assert type(getattr(one, name)) is float
        assert getattr(one, name) == pytest.approx(getattr(curve, name)[0, 0], rel=1e-12)
    assert one.body_friction == pytest.approx(curve.body_friction[0, 0], rel=1e-12)
    assert curve.reynolds.shape == (1, 2, 3)
    assert not one.reynolds.flags.writeable
