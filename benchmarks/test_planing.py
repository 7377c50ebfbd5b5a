"""Savitsky's worked example, against OpenPlaning."""

import numpy as np
import pytest

import empirical
from planing_tank import WATER, prism, towed

pytestmark = pytest.mark.filterwarnings("ignore")

HULL, SPEEDS = prism(21.3, 4.267, 10, 27.2), np.linspace(16, 26, 20)
CENTRE, WEIGHT = 8.84, 27.2 * WATER.density * WATER.gravity


def test_openplaning(measure):
    boat = pytest.importorskip("openplaning").PlaningBoat

    def curve():
        for speed in SPEEDS:
            boat(speed, WEIGHT, 4.267, CENTRE, 0.61, 5, 10, 0, 0.61, CENTRE).get_steady_trim()

    measure("OpenPlaning, a speed", curve, 20, rounds=5)


CALLS = {
    "total_resistance": lambda: empirical.total_resistance(HULL, SPEEDS, WATER, method="planing"),
    "running_attitude": lambda: towed(HULL, SPEEDS, CENTRE, 0.61),
}


@pytest.mark.parametrize("name", CALLS)
def test_planing(measure, compare, name):
    measure(f"a planing speed, {name}", CALLS[name], 20, rounds=10)
    compare(
        f"A planing speed by {name}, over OpenPlaning's",
        f"a planing speed, {name}",
        "OpenPlaning, a speed",
        "under 0.1",
    )
