"""Particulars measured on a vessel, held against the dimensions that it was built from."""

import json
import math

import numpy as np
import pytest

import empirical
import michell
import solids
from michell import Vessel, shapes
from seakeeping import SwathParticulars, swath_particulars, swath_speed_loss

MAIN = {"length": 50, "diameter": 3.6, "draft": 5.6, "spacing": 18}
SINGLE = shapes.swath(**MAIN, strut_length=40, strut_beam=1.5, strut_x=2)
PONTOON, STRUT = shapes.pontoon(50, 3.6, 3.8), shapes.strut(40, 1.5, 2)
STRUTS = {"single": [(40, 2)], "tandem": [(13, -11), (14, 12)], "overhanging": [(50, -5)]}


def dimensions(ship):
    return ship.hull_length, ship.hull_radius, ship.axis_depth, ship.strut_length


def test_a_generated_swath_gives_back_its_dimensions():
    ship = swath_particulars(SINGLE, 10, clearance=3)
    assert (*dimensions(ship), ship.flotation_x) == pytest.approx((50, 1.8, 3.8, 40, 2), rel=1e-6)
    assert ship.waterplane_inertia == pytest.approx(2 * 1.5 * 40**3 / 30, rel=1e-3)


def test_separate_bodies_need_no_kinds_and_may_lie_anywhere_with_fins():
    fin = shapes.spheroid(2, 0.3, 4).moved(x=-27, y=-1)
    side = [michell.Hull(body.stations, body.waterlines, body.half_breadths) for body in (STRUT, PONTOON)]
    vessel = Vessel(body.moved(x=70, y=30) for body in Vessel.catamaran(Vessel([*side, fin]), 18).hulls)
    ship = swath_particulars(vessel, 10, clearance=3)
    assert (*dimensions(ship), ship.flotation_x) == pytest.approx((50, 1.8, 3.8, 40, 0), abs=1e-6)


@pytest.mark.parametrize("kind", ["hull", None])
@pytest.mark.parametrize("layout", STRUTS)
def test_a_mesh_gives_them_too_whether_whole_or_divided(layout, kind, tmp_path):
    along, around = np.linspace(-1, 1, 41), np.linspace(0, 2 * np.pi, 48, endpoint=False)
    radii = 1.8 * np.sqrt(1 - along**8)
    rings = [(25 * x, r * np.cos(a), r * np.sin(a) - 3.8) for x, r in zip(along, radii, strict=True) for a in around]
    parts = [solids.hull_of(rings)]
    for chord, middle in STRUTS[layout]:
        outline = [(middle + chord / 2 * x, side * 0.75 * (1 - x**2)) for x in along for side in (1, -1)]
        parts.append(solids.hull_of([(x, y, z) for x, y in outline for z in (-2.4, 3)]))
    path = solids.saved(tmp_path / "swath.stl", *(part + np.array([0, y, 0]) for part in parts for y in (9, -9)))
    vessel = michell.read_vessel(path, waterline=0, bow="+x", up="+z", units="m", kind=kind)
    assert len(vessel.hulls) == (2 if kind else 2 + 2 * len(STRUTS[layout]))
    ship = swath_particulars(vessel, 10, clearance=3)
    struts = math.hypot(*(chord for chord, _ in STRUTS[layout]))
    assert dimensions(ship) == pytest.approx((50, 1.8, 3.8, struts), rel=0.015)
    assert any("tandem" in text for text in ship.warnings) == (layout == "tandem")


def test_power_and_wind_come_from_the_total_resistance_under_its_keywords():
    keywords = {"correlation_allowance": 0, "frontal_area": 100, "air_density": 1.2}
    water = michell.Water.fresh(20)
    ship = swath_particulars(SINGLE, 10, water, clearance=3, **keywords)
    lower, upper = empirical.total_resistance(SINGLE, [7.5, 10], water, **keywords).total
    assert (ship.effective_power, lower * (4 / 3) ** ship.resistance_exponent) == pytest.approx((10 * upper, upper))
    assert (ship.air_drag_area, ship.air_density) == (80, 1.2)


def test_the_pitch_period_is_estimated_unless_given():
    whole = SINGLE.hydrostatics
    height = 6400 / whole.volume + whole.centre_of_buoyancy[2] - 1
    ship = swath_particulars(SINGLE, 10, clearance=3, centre_of_mass_z=1, gyradius_ratio=0.3, added_inertia=1)
    assert ship.pitch_period == pytest.approx(2 * math.pi * 15 * math.sqrt(2 / (9.80665 * height)), rel=1e-3)
    assert "at the waterline" in swath_particulars(SINGLE, 10, clearance=3).notes[0]
    given = swath_particulars(SINGLE, 10, clearance=3, pitch_period=11, hull_radius=2)
    assert (given.pitch_period, given.hull_radius, given.notes) == (11, 2, ())
    with pytest.raises(michell.InputError, match="unstable in pitch"):
        swath_particulars(SINGLE, 10, clearance=3, centre_of_mass_z=4)


def test_the_speed_kept_varies_smoothly_with_the_geometry():
    def kept(step):
        vessel = shapes.swath(**MAIN | {"diameter": 3.6 + step}, strut_length=40 + 10 * step, strut_beam=1.5)
        return swath_speed_loss(swath_particulars(vessel, 9, clearance=3), h3=5.8)

    losses = [kept(step) for step in np.linspace(0, 0.02, 21)]
    assert {loss.status for loss in losses} == {"forced"}
    changes = np.diff([loss.ratio for loss in losses])
    assert changes == pytest.approx(changes.mean(), rel=0.1)


@pytest.mark.parametrize(
    ("vessel", "words"),
    [
        (shapes.wigley(50, 5, 3), "no second hull"),
        (Vessel([PONTOON, STRUT]), "no second hull"),
        (Vessel.catamaran(shapes.wigley(50, 4, 3), 15), "no submerged lower hull"),
        (Vessel.catamaran(STRUT, 15), "no submerged lower hull"),
        (Vessel.catamaran(Vessel([shapes.wigley(50, 4, 3), shapes.spheroid(5, 1, 2).moved(x=27)]), 15), "lower hull"),
        (Vessel.catamaran(PONTOON, 15), "port side has no strut"),
        (Vessel([PONTOON.moved(y=9), STRUT.moved(y=9), PONTOON.moved(y=-9)]), "starboard side has no strut"),
        (Vessel([*SINGLE.hulls, STRUT]), "third hull"),
    ],
)
def test_a_vessel_that_is_no_swath_is_told_what_it_lacks(vessel, words):
    with pytest.raises(michell.InputError, match=words):
        swath_particulars(vessel, 10, clearance=3)


def test_particulars_are_built_again_from_their_json():
    vessel = michell.shapes.swath(length=50, diameter=3.6, draft=5.6, spacing=18, strut_length=40, strut_beam=1.5)
    ship = swath_particulars(vessel, 10, clearance=3)
    assert [note.code for note in ship.notes] == ["pitch-period-estimated"]
    assert SwathParticulars(**json.loads(json.dumps(ship.to_dict()))) == ship
