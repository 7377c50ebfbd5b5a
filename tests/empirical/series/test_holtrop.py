"""Holtrop's method, held against the worked examples of both papers."""

from dataclasses import replace

import numpy as np
import pytest

from empirical import friction_coefficient
from empirical.series import holtrop
from empirical.series.form import Form
from empirical.series.method import froude_number, hull_friction, unit_force, weight
from michell import KNOT, Water

WATER = Water(density=1025, viscosity=1.1883e-6)
UNUSED = {"flotation_centre": 0, "wetted_area": 0, "entrance_deg": 0}


def others(form, speeds, appendage_factor):
    """R_APP and R_A for 50 m² of appendages. The allowance covers those too."""
    appendages = replace(form, wetted_area=50)
    roughness = holtrop.correlation_allowance(form) * (
        unit_force(form, speeds, WATER) + unit_force(appendages, speeds, WATER)
    )
    return appendage_factor * hull_friction(appendages, speeds, WATER), roughness


def test_the_example_of_1982():
    form = Form(
        length=205,
        beam=32,
        draft=10,
        volume=37500,
        midship=0.98,
        waterplane=0.75,
        buoyancy_centre=-0.0075,
        transom_area=16,
        bulb_area=20,
        bulb_height=4,
        stern_shape=10,
        **UNUSED,
    )
    form = replace(form, wetted_area=holtrop.wetted_area(form), entrance_deg=holtrop.entrance_deg(form))
    speed = np.array(25 * KNOT)
    number, (appendages, roughness) = froude_number(form, speed, WATER), others(form, speed, 1.5)
    total = sum(holtrop.forces(form, speed, WATER, 1982)) + appendages + roughness
    terms = holtrop.wave_terms(form)
    pairs = {
        "Fn": (number, 0.2868),
        "C_P": (form.prismatic, 0.5833),
        "L_R": (holtrop.run_length(form), 81.385),
        "c12": (holtrop.c12(form), 0.5102),
        "c13": (holtrop.c13(form), 1.030),
        "1 + k1": (holtrop.form_factor(form, 1982), 1.156),
        "S": (form.wetted_area, 7381.45),
        "C_F": (friction_coefficient(speed * 205 / WATER.viscosity), 0.001390),
        "R_F": (hull_friction(form, speed, WATER), 869.63e3),
        "R_APP": (appendages, 8.83e3),
        "i_E": (form.entrance_deg, 12.08),
        "m2": (holtrop.hump_height(form, number, 1982), -0.17087),
        "R_W": (holtrop.wave_share(form, number, 1982) * weight(form, WATER), 557.11e3),
        "P_B": (holtrop.bulb_emergence(form), 0.6261),
        "Fn_i": (holtrop.bulb_froude(form, speed, WATER), 1.5084),
        "R_B": (holtrop.bulb_drag(form, speed, WATER), 49),
        "Fn_T": (holtrop.transom_froude(form, speed, WATER), 5.433),
        "R_TR": (holtrop.transom_drag(form, speed, WATER), 0),
        "C_A": (holtrop.correlation_allowance(form), 0.000352),
        "R_A": (roughness, 221.98e3),
        "R": (total, 1793.26e3),
        "P_E": (total * speed, 23063e3),
    }
    printed = {
        "c7": 0.1561,
        "c1": 1.398,
        "c3": 0.02119,
        "c2": 0.7595,
        "c5": 0.9592,
        "m1": -2.1274,
        "c15": -1.69385,
        "lambda": 0.6513,
    }
    pairs |= {name: (terms[name], value) for name, value in printed.items()}
    for name, (ours, theirs) in pairs.items():
        assert ours == pytest.approx(theirs, rel=0.005), name


def test_the_example_of_1984():
    form = Form(
        length=50,
        beam=12,
        draft=3.2,
        volume=900,
        midship=0.78,
        waterplane=0.8,
        buoyancy_centre=-0.045,
        transom_area=10,
        **UNUSED | {"entrance_deg": 25},
    )
    form = replace(form, wetted_area=holtrop.wetted_area(form))
    speeds, terms = np.arange(25, 36, 2) * KNOT, holtrop.wave_terms(form)
    numbers, (appendages, roughness) = froude_number(form, speeds, WATER), others(form, speeds, 3)
    ours = [form.wetted_area, holtrop.form_factor(form, 1984), *map(terms.get, ("c17", "m3", "c5", "lambda"))]
    assert ours == pytest.approx([584.9, 1.297, 1.4133, -2.0298, 0.7329, 0.7440], rel=0.005)

    humps = holtrop.hump_height(form, numbers, 1984) * np.cos(terms["lambda"] / numbers**2)
    assert humps == pytest.approx([0.3279, 0.1820, 0.0409, -0.0834, -0.1876, -0.2730], rel=0.005)
    assert terms["m3"] * numbers**-0.9 == pytest.approx([-3.31, -3.0883, -2.8962, -2.7274, -2.578, -2.4453], rel=0.005)
    waves = holtrop.wave_share(form, numbers, 1984) * weight(form, WATER)
    assert waves / 1000 == pytest.approx([475, 512, 539, 564, 590, 618], rel=0.005)
    # These two are printed in whole kN. The transom's 16 is 15.44 here, where 0.1 % of speed moves it by 1 %.
    assert appendages / 1000 == pytest.approx([21, 24, 28, 31, 35, 39], abs=0.5)
    assert holtrop.transom_drag(form, speeds, WATER) / 1000 == pytest.approx([25, 16, 2, 0, 0, 0], abs=0.6)
    total = sum(holtrop.forces(form, speeds, WATER)) + appendages + roughness
    assert total / 1000 == pytest.approx([662, 715, 756, 807, 864, 925], rel=0.005)
