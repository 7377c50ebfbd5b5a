"""The speed that a new catamaran holds in 20 seas, in dense solves of 2,000 unknowns."""

import numpy as np
import pytest

import michell
import seakeeping

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

DRAWN = michell.shapes.round_bilge(24, 2.4, 1.1, stations=81, waterlines=21)
SEAS = [seakeeping.Sea(height, period) for height in (0.5, 1, 1.5, 2, 2.5) for period in (5, 6, 7, 9)]
POINTS = {"comfort": None, "comfort and slams": [seakeeping.Point(x=0), seakeeping.Point(x=7, z=1.2, kind="slam")]}


def test_dense_solve(measure):
    matrix = np.random.default_rng(0).normal(size=(2000, 2000))
    measure("dense solve", lambda: np.linalg.solve(matrix, matrix[0]), rounds=10)


@pytest.mark.parametrize("name", POINTS)
def test_twenty_seas(measure, compare, name):
    def run():
        ferry = michell.Vessel.catamaran(michell.Hull(DRAWN.stations, DRAWN.waterlines, DRAWN.half_breadths), 6.5)
        limits = seakeeping.Limits.nordforsk("fast-craft")
        return seakeeping.sustained_speed(ferry, 11.3, SEAS, limits=limits, points=POINTS[name])

    measure(f"20 seas, {name}", run, rounds=5)
    compare(f"The speed in 20 seas, {name}, in dense solves", f"20 seas, {name}", "dense solve", "at most 3")
