"""Where a reader puts the water."""

import math
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import michell
from michell import Hull, InputError, write_hull

read_hull = partial(michell.read_hull, fair=False, bow="+x", units="m")


@pytest.fixture
def barge(tmp_path):
    """Write a table for a box 60 m by 2 m, with no hull below `keel` except under the bow if `dome`."""

    def write(heights, keel=-math.inf, dome=False):
        lines = ["x," + ",".join(map(str, heights))]
        for x in range(0, 70, 10):
            lines.append(f"{x}," + ",".join(str(int(z >= keel or (dome and x == 60))) for z in heights))
        path = tmp_path / "barge.csv"
        path.write_text("\n".join(lines))
        return path

    return write


@pytest.mark.parametrize("measure", [{"draft": 1.5}, {"waterline": 11.5}, {"volume": 180}])
def test_the_three_measures_agree_and_freeboard_is_kept(barge, measure):
    hull = read_hull(barge([10, 11, 12, 13]), **measure)
    assert_allclose(hull.waterlines, [-1.5, -0.5, 0.5, 1.5])


def test_draft_does_not_count_a_sonar_dome(barge):
    hull = read_hull(barge([7, 8, 9, 10, 11, 12, 13], keel=11, dome=True), draft=2)
    assert_allclose(hull.waterlines, np.arange(-5, 2))


@pytest.mark.parametrize("keel", [0.01, 0.26])
def test_a_baseline_within_one_step_of_the_keel_is_the_keel(barge, keel):
    hull = read_hull(barge([-2, -0.24, 0.01, 0.26, 3], keel=keel, dome=True), draft=2)
    assert hull.waterlines[-1] == 1


def test_a_waterline_at_zero_is_never_taken_for_the_baseline(barge, tmp_path):
    assert_allclose(read_hull(barge([-2, 0]), draft=0.5).waterlines, [-0.5, 1.5])

    write_hull(Hull([0, 60], [-2, 0, 2], np.ones((2, 3))), tmp_path / "strut.csv")
    assert_allclose(read_hull(tmp_path / "strut.csv", draft=1).waterlines, [-1, 1, 3])


@pytest.mark.parametrize("measure", [{"draft": 0.2}, {"volume": 24}])
def test_rounding_does_not_sink_a_hull_floated_at_its_deck(barge, measure):
    assert read_hull(barge([0.1, 0.15, 0.3]), **measure).waterlines[-1] == 0


def test_a_pontoon_may_lie_under_water(barge):
    assert_allclose(read_hull(barge([0, 1, 2]), draft=5, kind="pontoon").waterlines, [-5, -4, -3])


@pytest.mark.parametrize("heights", [[0, 1, 2], [-2, -1, 0, 1], [-3, -2, -1]])
def test_a_file_that_gives_no_waterline_is_asked_about(barge, heights):
    with pytest.raises(InputError, match="Give draft, mass, volume, or waterline"):
        read_hull(barge(heights))


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ({"draft": 1, "volume": 9}, "draft and volume .* only one"),
        ({"draft": 0}, "draft is 0"),
        ({"volume": -1}, "volume is -1"),
        ({"waterline": math.nan}, "waterline is nan"),
        ({"draft": "deep"}, "draft is 'deep'"),
        ({"draft": 2.5}, "above the offsets, which end at z = 12 m, a draft of 2 m"),
        ({"waterline": 10}, "leaves the hull dry"),
        ({"volume": 241}, r"more than the 240 m\^3"),
    ],
)
def test_an_impossible_request_is_refused(barge, measures, message):
    with pytest.raises(InputError, match=message):
        read_hull(barge([10, 11, 12]), **measures)


def test_dtmb_5415_floats_at_its_design_draft(data):
    path = data / "hulls" / "dtmb5415_offsets.csv"
    by_draft = read_hull(path, draft=6.15)
    assert by_draft.waterlines[0] == pytest.approx(-3.05 - 6.15)
    assert by_draft.hydrostatics.volume == pytest.approx(8386, rel=0.005)

    by_volume = read_hull(path, volume=by_draft.hydrostatics.volume)
    assert_allclose(by_volume.waterlines, by_draft.waterlines, atol=1e-9)
