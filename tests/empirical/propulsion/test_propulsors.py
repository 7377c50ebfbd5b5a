"""Propellers and waterjets, against published values, momentum theory, and a search by brute force."""

import dataclasses
import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import empirical
import michell
from empirical import Propeller, Waterjet, best_propeller, power, speed_for_power
from empirical.propulsion import interaction
from empirical.propulsion.propulsors import keller_area_ratio
from michell import InputError

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

DENSITY = michell.Water().density
SCREW = Propeller(diameter=1.6, pitch_ratio=1.1, area_ratio=0.75, blades=5, count=2)
STRAIGHT = ([0, 0.5, 1.0], [0.5, 0.25, 0.0], [0.07, 0.04, 0.01])
SPEEDS = np.linspace(0, 14, 57)
CURVE = (SPEEDS, 1000 * SPEEDS**2)
QUICK = settings(max_examples=60, deadline=None, derandomize=True)


def codes(findings):
    return [finding.code for finding in findings]


def ideal(thrust, inflow, diameter):
    return 2 * inflow / (inflow + np.sqrt(inflow**2 + 8 * thrust / (DENSITY * math.pi * diameter**2)))


@pytest.mark.parametrize(
    ("series", "shape", "reynolds", "advance", "thrust", "torque"),
    [
        ("wageningen-b", (1.1, 0.75, 5), None, 0.7, 0.243795, 0.043997),
        ("wageningen-b", (1.0, 0.7, 4), None, 0, 0.454739, 0.067538),
        ("wageningen-b", (1.4, 1.05, 7), None, 1.3, 0.093955, 0.028976),
        ("wageningen-b", (1.2, 0.55, 4), 2e8, 0.9, 0.18763, 0.036558),
        ("gawn", (1.3, 0.8, 3), None, 0.9, 0.237361, 0.053799),
    ],
)
def test_the_curves_are_the_published_terms_summed_one_by_one(series, shape, reynolds, advance, thrust, torque):
    found = Propeller(1, *shape, series=series, reynolds=reynolds).open_water(advance)
    assert (found.thrust_coefficient, found.torque_coefficient) == pytest.approx((thrust, torque), abs=1e-6)
    assert found.efficiency == pytest.approx(advance * thrust / (math.tau * torque), rel=1e-4)


def test_the_ship_of_holtrop_and_mennen_needs_their_shaft_power():
    """Their resistance, wake, thrust deduction and revolutions. Our propeller is chosen, since theirs is not known."""
    design, factors = (25 * michell.KNOT, 1793.26e3), {"wake_fraction": 0.2584, "thrust_deduction": 0.1747}
    choice = best_propeller(design, greatest_diameter=8, revolutions=1.6594, **factors)
    assert choice.power.delivered == pytest.approx(32621e3, rel=0.03)


def test_keller_gives_the_worked_example():
    screw = Propeller(7, 1, 0.7, 4, immersion=5)
    # The example does not state its atmosphere. One of 1 bar in place of ours accounts for the 0.6 %.
    assert keller_area_ratio(screw, 1393e3, 1025, 0.2) == pytest.approx(0.678, abs=0.005)


def test_holtrop_1984_is_near_the_example_of_1982():
    """The example used the older formulas, so only η_R, which both papers share, must agree closely."""
    hull = interaction.Afterbody(205, 32, 10, 7381.45, 0.5716, 0.5833, -0.75, 1.156 * 0.00139 + 0.000352)
    wake, deduction, rotative = interaction.single_screw(hull, 8, 0.7393)
    assert (wake, deduction) == pytest.approx((0.2584, 0.1747), abs=0.025)
    assert rotative == pytest.approx(0.9922 - 0.04368 + 0.04456, abs=1e-4)


@pytest.mark.parametrize(("loss", "ratio", "efficiency"), [(0.1, 1.37, 0.66), (0.15, 1.42, 0.61), (0.2, 1.46, 0.57)])
def test_the_best_waterjet_is_mollands(loss, ratio, efficiency):
    speed, ratios = 20.0, np.linspace(1.1, 2, 901)
    jet = Waterjet(0.5, loss_coefficient=loss, nozzle_height=0.05 * speed**2 / (2 * 9.80665))
    thrust = DENSITY * math.pi / 16 * speed**2 * ratios * (ratios - 1)
    found = power((np.full(901, speed), thrust), propulsor=jet).efficiency
    assert (ratios[found.argmax()], found.max()) == pytest.approx((ratio, efficiency), abs=0.006)


@QUICK
@given(
    st.sampled_from(["wageningen-b", "gawn"]),
    st.floats(0.2, 3),
    st.floats(0.1, 2),
    st.integers(2, 12),
    st.floats(2e6, 2e9),
    st.booleans(),
)
def test_no_propeller_beats_an_actuator_disc(series, pitch, area, blades, reynolds, in_range):
    if in_range:
        pitch, area, blades = 0.6 + (pitch - 0.2) * 0.8 / 2.8, 0.5 + area / 4, 3 if series == "gawn" else min(blades, 7)
    try:
        screw = Propeller(2, pitch, area, blades, series=series, reynolds=None if series == "gawn" else reynolds)
    except InputError as error:
        refusal = error.finding.code
    else:
        curves = screw.open_water(np.linspace(1e-3, 4, 997))
        loading = 8 / math.pi * np.maximum(curves.thrust_coefficient, 0) / curves.advance_ratio**2
        assert (curves.efficiency >= 0).all()
        assert (curves.efficiency <= 2 / (1 + np.sqrt(1 + loading))).all()
        speeds, forces = np.meshgrid(np.geomspace(0.01, 40, 12), np.geomspace(1e-3, 1e4, 12))
        assert (power((speeds, forces), propulsor=screw).efficiency <= ideal(forces, speeds, 2)).all()
        return
    assert (refusal, in_range) == ("impossible-propeller", False)


@QUICK
@given(st.floats(0.01, 40), st.floats(1e-3, 1e7), st.floats(0.05, 3), st.floats(0, 1), st.floats(0, 3))
def test_no_waterjet_beats_the_disc_that_makes_the_same_jet(speed, thrust, nozzle, loss, height):
    jet_speed = max(np.roots([1, -speed, -thrust / (DENSITY * math.pi / 4 * nozzle**2)]))
    best = ideal(thrust, speed, nozzle * math.sqrt(2 * jet_speed / (jet_speed + speed)))
    lossy, lossless = (
        Waterjet(nozzle, loss_coefficient=loss, nozzle_height=height),
        Waterjet(nozzle, loss_coefficient=0),
    )
    assert power((speed, thrust), propulsor=lossy).efficiency <= best * (1 + 1e-9)
    assert power((speed, thrust), propulsor=lossless).efficiency == pytest.approx(best)


def test_a_nearly_ideal_table_stays_below_the_disc_between_its_rows():
    advance, thrust = np.array([0, 0.6, 1.2]), np.array([0.5, 0.4, 0.01])
    torque = 1.0001 * thrust * (advance + np.sqrt(advance**2 + 8 * thrust / math.pi)) / (4 * math.pi)
    found = Propeller(1, table=(advance, thrust, torque)).open_water(np.linspace(0.01, 1.2, 200))
    assert (found.efficiency <= (1 + 1e-12) * ideal(found.thrust_coefficient * DENSITY, found.advance_ratio, 1)).all()


def test_the_working_point_of_straight_curves_is_the_root_of_a_quadratic():
    factors = {"wake_fraction": 0.2, "thrust_deduction": 0.1, "rotative_efficiency": 1.02}
    found = power((10, 90e3), propulsor=Propeller(2, count=2, table=STRAIGHT, **factors), sea_margin=0.1)
    turns = max(np.roots([0.5 * 2**4, -0.5 * 8 * 2**3, -50e3 / DENSITY]))
    torque = (0.07 - 0.06 * 8 / (2 * turns)) * DENSITY * turns**2 * 2**5 / 1.02
    assert (found.thrust, found.revolutions, found.torque) == pytest.approx((50e3, turns, torque), rel=1e-10)
    assert found.installed == pytest.approx(2 * math.tau * turns * torque * 1.1 / 0.97)
    assert found.efficiency == pytest.approx(found.open_water_efficiency * 0.9 / 0.8 * 1.02)
    assert (found.cavitation_margin, found.notes) == (None, ())


def test_the_margin_is_burrills():
    found = power((12, 200e3), propulsor=dataclasses.replace(SCREW, immersion=2))
    dynamic = DENSITY / 2 * (12**2 + (0.7 * math.pi * found.revolutions * 1.6) ** 2)
    sigma = (101325 - 1700 + DENSITY * 9.80665 * 2) / dynamic
    tau = 100e3 / (dynamic * math.pi * 0.8**2 * 0.75 * (1.067 - 0.229 * 1.1))
    assert found.cavitation_margin == pytest.approx(1 - tau / (0.3 * sigma**0.57))
    assert (codes(found.warnings), codes(found.notes)) == (["propeller-cavitates"], ["open-water-assumed"])


def test_at_rest_and_at_the_bollard():
    found, bollard = power(([0, 0], [0, 50e3]), propulsor=SCREW), SCREW.open_water(0)
    assert found.revolutions == pytest.approx([0, math.sqrt(25e3 / (bollard.thrust_coefficient * DENSITY * 1.6**4))])
    assert (found.delivered[0], found.efficiency.tolist()) == (0, [0, 0])
    json.dumps(found.to_dict(), allow_nan=False)


@pytest.mark.parametrize("pair", [False, True])
def test_a_plain_result_gives_holtrop_its_hull_and_its_water(pair):
    hull, water = michell.shapes.wigley(60, 8, 3), michell.Water.fresh(20)
    resistance = empirical.total_resistance(michell.Vessel.catamaran(hull, 20) if pair else hull, [0, 8], water)
    found = power(resistance, propulsor=SCREW)
    area = sum(resistance.wetted_areas)
    viscous = (resistance.friction + resistance.viscous_pressure + resistance.roughness)[1] / (
        32 * water.density * area
    )
    size = 1.6 / math.sqrt(24)
    twin = (0.3095 + 10 * viscous) * 4 / 9 - 0.23 * size, 0.325 * 4 / 9 - 0.1885 * size, 0.9737 + 0.074 - 0.06325 * 1.1
    expected = ((0.3 + 10 * viscous) * 4 / 9 - 0.1, 0.1, 0.98) if pair else twin
    used = found.wake_fraction[1], found.thrust_deduction[1], found.rotative_efficiency[1]
    assert used == pytest.approx(expected, abs=5e-4)
    assert found.delivered == pytest.approx(power(resistance, propulsor=SCREW, water=water).delivered, rel=1e-12)
    assert "outside-range" not in codes(found.warnings)


def test_holtrop_warns_out_of_range_unless_the_factors_are_given():
    resistance = empirical.total_resistance(michell.shapes.wigley(60, 3, 3), 6)
    assert codes(power(resistance, propulsor=SCREW).warnings) == ["outside-range"] * 2
    assert not power(resistance, propulsor=dataclasses.replace(SCREW, wake_fraction=0, thrust_deduction=0)).warnings


def test_added_resistance_adds_and_never_drives_the_propeller():
    found = power(([8, 8], [5e4, 5e4]), propulsor=SCREW, added_resistance=[1e4, -9e4])
    assert found.delivered == pytest.approx(power(([8, 8], [6e4, 0]), propulsor=SCREW).delivered)


def test_a_propeller_that_cannot_give_the_thrust_gives_no_number():
    small = Propeller(0.8, 1, 0.7, 4)
    with pytest.raises(InputError, match="cannot give the thrust at 10 m/s: it needs 100 kN"):
        power((10, 1e5), propulsor=small)
    with pytest.raises(InputError, match="within its open-water table"):
        power((1, 1e4), propulsor=Propeller(1, table=([0.5, 1], [0.25, 0], [0.04, 0.01])))
    some = power(([3, 10], [9e3, 1e5]), propulsor=small).to_dict()
    assert [some[name][1] for name in ("delivered", "installed", "revolutions", "efficiency")] == [None] * 4
    assert some["installed"][0] > 0
    assert "cannot-give-thrust" in some["warning_codes"]
    found = speed_for_power(CURVE, 5e6, propulsor=small)
    assert (found.speed, found.limit, codes(found.warnings)[-1]) == (None, "thrust", "cannot-give-thrust")
    slow = speed_for_power(CURVE, 2e4, propulsor=small)
    assert (slow.limit, slow.warnings) == ("power", ())


@pytest.mark.parametrize("propulsor", [SCREW, Waterjet(0.6, 2)])
def test_the_speed_for_a_power_inverts_the_power(propulsor):
    needed = power((9.1, 1000 * 9.1**2), propulsor=propulsor, sea_margin=0.15).installed
    assert speed_for_power(CURVE, needed, propulsor=propulsor, sea_margin=0.15).speed == pytest.approx(9.1)


def test_half_the_torque_gives_the_speed_of_the_propeller_law():
    full = power((10, 1e5), propulsor=SCREW)
    found = speed_for_power(CURVE, full.installed, propulsor=dataclasses.replace(SCREW, torque_limit=full.torque / 2))
    assert (found.speed, found.limit) == (pytest.approx(10 / math.sqrt(2), rel=1e-5), "torque")


@pytest.mark.parametrize("bounds", [{"greatest_diameter": 1.8}, {"revolutions": 5}, {"greatest_diameter": 9}])
def test_no_propeller_on_a_grid_beats_the_best(bounds):
    design = (7, 6e4)
    choice = best_propeller(design, **bounds)

    def tried(diameter, pitch):
        area = max(keller_area_ratio(Propeller(diameter, 1, 1, 4), 6e4, DENSITY, 0.2), 0.3)
        return power(design, propulsor=Propeller(diameter, pitch, area, 4))

    pitches = np.linspace(0.5, 1.4, 19)
    if "revolutions" in bounds:
        assert choice.power.revolutions == pytest.approx(5)
        others = [tried(brentq(lambda size, p=p: tried(size, p).revolutions - 5, 1.2, 5), p) for p in pitches]
    else:
        assert choice.propeller.diameter <= bounds["greatest_diameter"]
        others = [tried(size, p) for size in np.linspace(1.3, bounds["greatest_diameter"], 8) for p in pitches]
    assert 0.99 < choice.power.delivered / min(other.delivered for other in others) <= 1 + 1e-6
    assert choice.propeller.area_ratio == pytest.approx(max(choice.least_area_ratio, 0.3))
    json.dumps(choice.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Propeller(-1, 1, 0.7, 4), "diameter"),
        (lambda: Propeller(1, 1, 70, 4), "area_ratio is 70"),
        (lambda: Propeller(1), "needs pitch_ratio"),
        (lambda: Propeller(1, 2, 0.6, 3, series="gawn"), "impossible curves.*pitch ratio is 2"),
        (lambda: Propeller(1, table=([0, 1], [0.5, 0], [0.7, 0.1])), "not 10 K_Q"),
        (lambda: Propeller(1, table=([0, 1], [0.5, 0.2], [0.07, 0.01])), "actuator disc"),
        (lambda: Propeller(1, table=([0, 1], [0.5, math.nan], [0.07, 0.01])), "finite"),
        (lambda: Propeller(1, table=([0, 1], [0.5], [0.07, 0.01])), "three lists"),
        (lambda: Propeller(1, table=STRAIGHT).open_water(1.1), "from 0 to 1"),
        (lambda: Waterjet(0.4, count=0), "count"),
        (lambda: power((5, 1e4)), "exactly one"),
        (lambda: power((5, 1e4), propulsor=SCREW, propulsive_efficiency=0.6), "exactly one"),
        (lambda: power((5, 1e4), propulsor=0.6), "must be an empirical.Propeller"),
        (lambda: best_propeller((5, 1e4)), "greatest_diameter, revolutions"),
        (lambda: best_propeller(CURVE, greatest_diameter=1), "one design speed"),
        (lambda: best_propeller((5, 1e6), greatest_diameter=1), "cannot give the thrust"),
        (lambda: best_propeller((5, 1e4), greatest_diameter=1, revolutions=1), "at 60 rpm"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("screw", [SCREW, Propeller(2, table=STRAIGHT)])
def test_a_propeller_pickles(screw):
    copy = pickle.loads(pickle.dumps(screw))
    assert (copy, hash(copy), copy.open_water(0.4).efficiency) == (screw, hash(screw), screw.open_water(0.4).efficiency)


def test_a_choice_that_cavitates_names_the_least_area_that_would_not():
    def warned(load, propeller, area):
        wider = dataclasses.replace(propeller, area_ratio=area)
        return [warning.code for warning in power(load, propulsor=wider).warnings]

    load = (8.2, 28e3)
    choice = best_propeller(load, greatest_diameter=0.9, count=2)
    (area,) = (note.values["area"] for note in choice.notes if note.code == "area-against-cavitation")
    assert "propeller-cavitates" not in warned(load, choice.propeller, area)
    assert "propeller-cavitates" in warned(load, choice.propeller, area - 0.01)

    load = (12, 30e3)
    choice = best_propeller(load, greatest_diameter=0.9, blades=2, keller_allowance=0)
    assert "no-area-against-cavitation" in [note.code for note in choice.notes]
    assert "propeller-cavitates" in warned(load, choice.propeller, 1.05)

    light = best_propeller((5, 5e3), greatest_diameter=1.5)
    assert not [note for note in light.notes if "cavitation" in note.code]
