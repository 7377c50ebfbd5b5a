"""The speed for a power near the critical speed, on a curve whose crossings are known."""

from types import SimpleNamespace

import numpy as np
import pytest

import michell
from empirical import speed_for_power, total_resistance

IDEAL = {"propulsive_efficiency": 1, "transmission_efficiency": 1}


def peaked(speed):
    """The power is the cube of the speed, but for a peak of 3,000 W at 10 m/s."""
    total = speed**2 * (1 + 2 * np.maximum(1 - np.abs(speed - 10), 0))
    return SimpleNamespace(speed=speed, total=total, critical_range=(9, 11))


@pytest.mark.parametrize(
    ("power", "between", "bounds"),
    [
        (8**3, (0, 25), None),
        (10**3, (0, 25), (9, 11)),  # It cannot run beyond the range.
        (13**3, (0, 25), (9, 13)),  # It stops at the theory's peak.
        (15**3, (0, 25), (9, 15)),  # It only just passes that peak.
        (20**3, (0, 25), None),
        (13**3, (0, 10.5), (9, None)),
        (13**3, (9.2, 25), (None, 13)),
        (15**3, (12, 25), None),
    ],
)
def test_the_speeds_on_either_side(power, between, bounds):
    found = speed_for_power(peaked, power, between=between, **IDEAL)
    assert found.speed_bounds == (bounds and pytest.approx(bounds))
    assert ("theory fails" in " ".join(found.warnings)) == bool(bounds)
    assert found.speed == found.crossings[0]


def test_a_choked_canal_widens_the_range():
    hull, critical = michell.shapes.wigley(100, 10, 6.25), (9.80665 * 12.5) ** 0.5
    water = michell.Water(depth=12.5, width=2 / 3 * 62.5 / 12.5 / 0.05)
    curve = total_resistance(hull, np.linspace(0, 20, 101), water)
    assert np.divide(curve.critical_range, critical) == pytest.approx([0.73, 1.28], abs=0.005)
    with pytest.warns(michell.RangeWarning, match="theory fails"):
        found = speed_for_power(curve, total_resistance(hull, 0.8 * critical, water).effective_power, **IDEAL)
    assert found.speed_bounds[0] == curve.critical_range[0] < found.speed < found.speed_bounds[1]
    assert total_resistance(hull, 9).critical_range is None
