import dataclasses
import pickle

import numpy as np
import pytest

from michell import Hull, InputError, Vessel, shapes

GOOD = {"stations": [0, 1, 2], "waterlines": [-1, 0], "half_breadths": [[0, 0], [0.1, 0.1], [0, 0]]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stations": [0, 2, 1]}, r"stations\[2\] is 1 after 2.*Sort"),
        ({"stations": [0, 1, 1]}, r"stations\[2\].*repeat"),
        ({"stations": [0, np.nan, 2]}, r"stations\[1\] is nan"),
        ({"stations": [[0, 1, 2]]}, "stations has the shape"),
        ({"waterlines": [-np.inf, 0]}, r"waterlines\[0\] is -inf"),
        ({"waterlines": [0, 1]}, "nothing under water"),
        ({"half_breadths": np.zeros((3, 2))}, "nothing under water"),
        ({"half_breadths": np.ones((2, 3))}, "Transpose"),
        ({"half_breadths": [[0, 0], [1, -1], [0, 0]]}, r"half_breadths\[1, 1\], at x = 1 and z = 0, is -1"),
        ({"half_breadths": [[0, 0], [np.nan, 1], [0, 0]]}, r"half_breadths\[1, 0\]"),
        ({"half_breadths": [[0, 0], [1], [0, 0]]}, "equal length"),
        ({"half_breadths": np.ones((3, 2), complex)}, "real numbers"),
        ({"half_breadths": np.ma.masked_equal(GOOD["half_breadths"], 0)}, "masked"),
        ({"stations": np.arange(3e3), "waterlines": np.arange(3e3)}, "limit of 4,000,000"),
        ({"kind": "ship"}, "'hull', 'strut', 'pontoon'"),
        ({"transom": True}, "'open', 'closed'"),
        ({"slender": "no"}, "True or False"),
        ({"y": np.inf}, "y is inf"),
    ],
)
def test_a_bad_hull_is_refused_with_the_place(change, message):
    with pytest.raises(InputError, match=message):
        Hull(**GOOD | change)


@pytest.mark.parametrize("hulls", [[], [1], Hull(**GOOD), [Hull(**GOOD)] * 101])
def test_a_bad_vessel_is_refused(hulls):
    with pytest.raises(InputError):
        Vessel(hulls)


def test_a_hull_owns_frozen_arrays_and_keeps_them_through_pickling():
    offsets = np.array(GOOD["half_breadths"])
    hull = Hull(**GOOD | {"half_breadths": offsets}, name="a", y=2, kind="strut")
    offsets[1] = 9
    copy = pickle.loads(pickle.dumps(Vessel([hull]))).hulls[0]
    assert copy == hull
    assert hash(copy) == hash(hull)
    assert copy != hull.moved(x=1)
    assert copy.half_breadths.max() == 0.1
    assert not copy.half_breadths.flags.writeable
    assert not hull.stations.flags.writeable
    with pytest.raises(dataclasses.FrozenInstanceError):
        hull.y = 0


def test_a_catamaran_is_centred():
    vessel = Vessel.catamaran(shapes.wigley(100, 10, 6.25).moved(x=3, y=7), spacing=20)
    assert [hull.y for hull in vessel.hulls] == [10, -10]
    assert vessel.hydrostatics.beam == 30
    assert vessel.hydrostatics.centre_of_buoyancy[:2] == pytest.approx((3, 0))


@pytest.mark.parametrize(
    "make",
    [
        lambda: shapes.wigley(100, -10, 6),
        lambda: shapes.wigley(100, 10, 6, stations=10**6, waterlines=10**6),
        lambda: shapes.strut(100, 10, 6, freeboard=-1),
        lambda: shapes.spheroid(10, 1, -2),
        lambda: shapes.body_of_revolution([0, 1, 2], [0, -1, 0], 2),
        lambda: shapes.body_of_revolution([0, 1, 2], [0, 1], 2),
    ],
)
def test_bad_dimensions_are_refused(make):
    with pytest.raises(InputError):
        make()
