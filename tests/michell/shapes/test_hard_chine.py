"""The hard-chine generator, against the closed forms of its sections and an adaptive quadrature of them."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from michell import InputError, shapes


@pytest.mark.parametrize("draft", [0.5, 1.0])  # The chine is dry, and then wet.
def test_the_run_is_a_prism_with_a_sharp_chine(draft):
    hull = shapes.hard_chine(16, 4, draft, deadrise_deg=20, flare_deg=10)
    rise, heights = 2 * math.tan(math.radians(20)), np.linspace(0, draft + 1.6, 500)
    section = np.where(heights < rise, 2 * heights / rise, 2 + (heights - rise) * math.tan(math.radians(10)))
    for offsets in hull.half_breadths[hull.stations <= 0.8]:
        assert np.interp(heights - draft, hull.waterlines, offsets) == pytest.approx(section, abs=1e-12)


@pytest.mark.parametrize(("draft", "area"), [(0.5, 0.25), (3.0, 4.0 + 4.0)])
def test_the_transom_is_a_triangle_under_a_rectangle(draft, area):
    assert shapes.hard_chine(16, 4, draft, deadrise_deg=45).hydrostatics.transom_area == pytest.approx(area)


def test_the_warp_is_reached_where_the_entrance_begins():
    hull = shapes.hard_chine(16, 4, 0.8, deadrise_deg=12, warp_deg=10, entrance=0.5)
    angles = np.degrees(np.arctan2(hull.waterlines[1] + 0.8, hull.half_breadths[[0, 80], 1]))
    assert angles == pytest.approx([12, 22])


def test_the_waterline_ends_where_the_keel_leaves_the_water():
    stem = 2 * math.tan(math.radians(18)) + 0.8
    assert shapes.hard_chine(16, 4, 0.8).hydrostatics.length == pytest.approx(8.8 + 7.2 * (0.8 / stem) ** 0.25, 1e-4)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(2, 6), st.floats(0.5, 1.5), st.floats(1, 45), st.floats(0.1, 0.7))
def test_the_volume_is_that_of_the_sections(beam, draft, deadrise, entrance):
    rise = beam / 2 * math.tan(math.radians(deadrise))

    def area(s):
        keel, chine = (rise + 0.8) * s**4, rise + 0.8 * s**2
        wet_v = max(min(draft, chine) - keel, 0)
        return beam * (1 - s**2) * (wet_v**2 / (chine - keel) / 2 + max(draft - chine, 0))

    volume = 16 * ((1 - entrance) * area(0) + entrance * quad(area, 0, 1, epsabs=1e-6)[0])
    hull = shapes.hard_chine(16, beam, draft, deadrise_deg=deadrise, entrance=entrance)
    assert hull.hydrostatics.volume == pytest.approx(volume, rel=2e-3)


def test_the_volume_is_smooth_as_the_chine_passes_through_the_water():
    drafts = 2 * math.tan(math.radians(18)) + np.linspace(-0.02, 0.02, 9)
    volumes = [shapes.hard_chine(16, 4, draft).hydrostatics.volume for draft in drafts]
    areas = [shapes.hard_chine(16, 4, draft).hydrostatics.waterplane_area for draft in drafts]
    assert np.gradient(volumes, drafts)[1:-1] == pytest.approx(areas[1:-1], rel=3e-3)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"deadrise_deg": 60}, "deadrise_deg is 60, but for this hull must be from 1 to 45"),
        ({"warp_deg": -1}, "warp_deg is -1"),
        ({"flare_deg": math.nan}, "flare_deg"),
        ({"entrance": 1}, "entrance is 1"),
        ({"freeboard": 0.3}, "Give more than 0.65 m"),
        ({"waterlines": 2}, "3 or more"),
    ],
)
def test_a_form_that_cannot_be_built_is_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        shapes.hard_chine(16, 4, 0.8, **keywords)
