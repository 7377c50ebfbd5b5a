"""Generated hulls, against what they were asked to be and against closed forms."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from michell import InputError, Vessel, shapes

SWATH = {"length": 32, "diameter": 2, "draft": 3, "spacing": 12, "strut_length": 32, "strut_beam": 1}


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    prismatic=st.floats(0.6, 0.75),
    midship=st.floats(0.5, 0.95),
    centre=st.floats(-0.06, 0.0),
    transom=st.one_of(st.just(0.0), st.floats(0.15, 0.45)),
)
def test_a_round_bilge_hull_meets_its_specification(prismatic, midship, centre, transom):
    hull = shapes.round_bilge(
        60,
        8,
        2.5,
        block_coefficient=prismatic * midship,
        prismatic_coefficient=prismatic,
        buoyancy_centre=centre,
        transom_ratio=transom,
    ).hydrostatics
    assert (hull.length, hull.beam, hull.draft) == pytest.approx((60, 8, 2.5), rel=5e-4)
    assert (hull.block_coefficient, hull.prismatic_coefficient) == pytest.approx(
        (prismatic * midship, prismatic), rel=5e-4
    )
    assert hull.centre_of_buoyancy[0] / 60 == pytest.approx(centre, abs=1e-5)
    assert hull.transom_area == pytest.approx(transom * midship * 8 * 2.5, rel=1e-6)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0.65, 0.75), st.floats(0.5, 0.95), st.floats(-0.09, -0.02), st.floats(0.45, 0.9))
def test_a_large_transom_is_built_to_specification_too(prismatic, midship, centre, transom):
    form = {"prismatic_coefficient": prismatic, "buoyancy_centre": centre, "transom_ratio": transom}
    hull = shapes.round_bilge(60, 8, 2.5, block_coefficient=prismatic * midship, **form).hydrostatics
    assert (hull.length, hull.beam, hull.volume) == pytest.approx((60, 8, prismatic * midship * 1200), rel=1e-3)
    assert hull.prismatic_coefficient == pytest.approx(prismatic, rel=1e-3)
    assert hull.centre_of_buoyancy[0] / 60 == pytest.approx(centre, abs=1e-4)
    assert hull.transom_area == pytest.approx(transom * midship * 8 * 2.5, rel=1e-6)


def test_the_hull_does_not_jump_where_it_gains_a_waist():
    offsets = [
        shapes.round_bilge(60, 8, 2.5, transom_ratio=transom, stations=21, waterlines=7).half_breadths
        for transom in np.linspace(0.5, 0.8, 121)
    ]
    steps = np.linalg.norm(np.diff(offsets, axis=0), axis=(1, 2))
    assert steps.max() < 3 * np.median(steps)


@pytest.mark.parametrize(("prismatic", "centre", "transom"), [(0.6, 0, 0.9), (0.8, -0.1, 0.3), (0.5, 0, 0.75)])
def test_a_refusal_gives_ranges_that_can_be_built(prismatic, centre, transom):
    form = {"prismatic_coefficient": prismatic, "buoyancy_centre": centre, "transom_ratio": transom}
    with pytest.raises(InputError) as refusal:
        shapes.round_bilge(60, 8, 2.5, **form)
    ranges = re.findall(r"a (\w+) from (\S+) to (-?[\d.]*\d)", str(refusal.value))
    assert ranges
    for name, least, most in ranges:
        for value in np.linspace(float(least), float(most), 7):
            hull = shapes.round_bilge(60, 8, 2.5, **form | {name: value})
            assert hull.hydrostatics.block_coefficient == pytest.approx(0.45, rel=2e-3)


def test_a_pontoon_has_the_volume_of_its_three_parts():
    volume = shapes.pontoon(30, 2, 3, nose=0.1, tail=0.3).hydrostatics.volume
    assert volume == pytest.approx(math.pi * 30 * (0.1 * 2 / 3 + 0.6 + 0.3 * 8 / 15), rel=1e-5)


def test_a_spheroid_has_the_wetted_area_of_its_closed_form():
    eccentricity = math.sqrt(1 - 0.08**2)
    exact = 2 * math.pi * 0.04**2 * (1 + math.asin(eccentricity) / (0.08 * eccentricity))
    assert shapes.spheroid(1, 0.08, 0.08).hydrostatics.wetted_area == pytest.approx(exact, rel=0.003)


@pytest.mark.parametrize("trim_deg", [0, 1])
def test_a_struts_foot_and_the_pontoon_under_it_are_not_wetted(trim_deg):
    ship = shapes.swath(**SWATH).refloated(trim_deg=trim_deg)
    pontoon = shapes.pontoon(32, 2, 2).hydrostatics.wetted_area
    assert ship.hydrostatics.wetted_area == pytest.approx(
        2 * (pontoon + 2 * 32 - 32 * 2 / 3), rel=0.01 if trim_deg else 1e-3
    )


def test_a_strut_is_dry_inside_its_pontoon_and_wet_when_clear_of_it():
    pontoon = shapes.pontoon(32, 2, 2)
    standing, sunk_in, clear = (Vessel([pontoon, shapes.strut(10, 0.2, draft)]) for draft in (1, 1.5, 0.5))
    assert sunk_in.hydrostatics.wetted_area == pytest.approx(standing.hydrostatics.wetted_area, rel=0.005)
    assert clear.hydrostatics.wetted_area == sum(hull.hydrostatics.wetted_area for hull in clear.hulls)


def test_tandem_struts_stand_where_they_are_put():
    ship = shapes.swath(**SWATH | {"strut_length": [8, 10], "strut_x": [8, -6]})
    assert [(hull.kind, hull.y) for hull in ship.hulls] == [
        (kind, y) for y in (6, -6) for kind in ("pontoon", "strut", "strut")
    ]
    assert ship.hydrostatics.draft == pytest.approx(3)
    assert ship.hydrostatics.centre_of_flotation == pytest.approx(((8 * 8 - 10 * 6) / 18, 0))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: shapes.swath(**SWATH | {"draft": 2}), "more than the pontoons' diameter"),
        (lambda: shapes.swath(**SWATH | {"strut_beam": 3}), "strut_beam is 3"),
        (lambda: shapes.swath(**SWATH | {"strut_x": [5, -5]}), "overlap by 22 m"),
        (lambda: shapes.swath(**SWATH | {"strut_x": [5, -5], "strut_length": [1, 2, 3]}), "one for each strut"),
        (lambda: shapes.pontoon(30, 2, 3, nose=0.6, tail=0.5), "add up to 1.1"),
        (lambda: shapes.round_bilge(60, 8, 2, block_coefficient=0.7), "block_coefficient is 0.7"),
        (lambda: shapes.round_bilge(60, 8, 2, buoyancy_centre=0.15), "No fair hull"),
    ],
)
def test_an_impossible_shape_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
