"""Layout scans against `wave_resistance` of the moved bodies."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from hulls import UNIT_SPEED, random_vessel
from loop_cases import CASES, SPEEDS, bodies, changed, moved, rebuilt, tight
from michell import InputError, Water, layout_resistance

PAIR = CASES["catamaran"][0]


def assert_agrees(vessel, speeds, water, x, y):
    expected = [tight(moved(vessel, *move), speeds, water) for move in zip(x, y, strict=True)]
    assert_allclose(layout_resistance(vessel, speeds, water, x=x, y=y), expected, rtol=2e-4)


@pytest.mark.parametrize(
    "case", ["open transom", "catamaran", "trimaran", "swath", "shallow trimaran", "canal", "canal, off the axis"]
)
def test_varied_vessels(case):
    (vessel, water), random = CASES[case], np.random.default_rng(0)
    vessel = rebuilt(vessel, changed(vessel, random))
    x, y = random.uniform(-1, 1, (2, 4, len(vessel.hulls))) * [[[0], [0.1], [0.5], [1]]]
    assert_agrees(vessel, SPEEDS, water, x, 0.3 * y)


@pytest.mark.parametrize("seed", range(8))
def test_random_vessels(seed):
    random = np.random.default_rng(seed)
    vessel = random_vessel(random)
    x, y = random.uniform(-1, 1, (2, 3, len(bodies(vessel))))
    assert_agrees(vessel, random.uniform(0.15, 1) * UNIT_SPEED, None, x, y)


@pytest.mark.parametrize("water", [None, Water(width=3)])
def test_from_tandem_to_far_apart(water):
    x = np.array([[1.2, 0], [5, 0], [0, 0], [0, 0]])
    y = np.array([[-0.15, 0.15], [-0.15, 0.15], [0, 0], [1 if water else 20, 0]])
    assert_agrees(PAIR, SPEEDS, water, x, y)


def test_shapes_and_rest():
    speeds = [[0.0, 1.0, 1.5]]
    table = layout_resistance(PAIR, speeds, x=np.zeros((4, 1, 2)), y=np.zeros((5, 2)))
    assert_allclose(table, np.broadcast_to(tight(PAIR, speeds), (4, 5, 1, 3)), rtol=2e-4)
    assert table.shape == (4, 5, 1, 3)
    assert type(layout_resistance(PAIR, 1.0)) is float
    assert layout_resistance(PAIR, speeds, x=np.zeros((0, 2))).shape == (0, 1, 3)


def test_workers_and_kinds_of_array_give_the_same_bits():
    x = np.linspace(0, 1, 3000, dtype=np.float32)[:, None] * [1, 0]
    expected = layout_resistance(PAIR, 1.2, x=x)
    for kind in (x.tolist(), np.asfortranarray(x, np.float32)):
        assert_array_equal(layout_resistance(PAIR, 1.2, x=kind, workers=3), expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": [1, 2, 3]}, "last axis of 2"),
        ({"x": np.zeros((3, 2)), "y": np.zeros((4, 2))}, "broadcast"),
        ({"y": [[0, 0], [0, np.nan]]}, r"y\[1, 1\] is nan"),
        ({"x": np.inf}, "x is inf"),
        ({"x": "far"}, "real numbers"),
        ({"x": np.broadcast_to(0.0, (10**8, 2))}, "Scan in parts"),
        ({"y": [0.9, 0], "water": Water(width=2)}, "canal"),
        ({"workers": 0}, "workers"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        layout_resistance(PAIR, 1.2, **arguments)
