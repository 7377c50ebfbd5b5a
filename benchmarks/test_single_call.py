"""One public call at one speed, with a new speed each time."""

import numpy as np
import pytest

import empirical
import michell
import seakeeping
from baselines import ANGLES, UNIT_SPEED, WATER, benchmark_hull, error_note, numpy_resistance

SPEEDS = (np.linspace(0.25, 0.5, 50) * UNIT_SPEED).tolist()
HULL = benchmark_hull()


def calls(vessel):
    return lambda: [michell.wave_resistance(vessel, speed, WATER).resistance for speed in SPEEDS]


def test_matrix_product(measure):
    weights, result = np.random.default_rng(0).random((21, ANGLES)), np.empty((81, ANGLES))
    measure("matrix product", lambda: [np.matmul(HULL.half_breadths, weights, out=result) for _ in SPEEDS], 50)


def test_numpy(measure, compare):
    def run():
        return [numpy_resistance(HULL, speed) for speed in SPEEDS]

    measure("NumPy", run, 50, error_note(run(), HULL, SPEEDS))
    compare("NumPy, in matrix products", "NumPy", "matrix product", "about 30")


def test_even_grid(measure, compare):
    measure("one call", calls(HULL), 50, error_note(calls(HULL)(), HULL, SPEEDS))
    compare("One call, times faster than NumPy", "NumPy", "one call", "at least 8")
    compare("One call, in matrix products", "one call", "matrix product", "at most 1")


def test_uneven_grid(measure, compare):
    hull = benchmark_hull(even=False)
    measure("one call, uneven grid", calls(hull), 50, error_note(calls(hull)(), hull, SPEEDS))
    compare("An uneven grid, over an even one", "one call, uneven grid", "one call", "at most 3")


@pytest.mark.parametrize("spacing", [0.12, 0.25, 0.5])
def test_catamaran(measure, compare, spacing):
    vessel, name = michell.Vessel.catamaran(HULL, spacing * 100), f"catamaran, spacing {spacing} L"
    measure(name, calls(vessel), 50, error_note(calls(vessel)(), vessel, SPEEDS))
    compare(f"A {name}, over one hull", name, "one call", "at most 2")


def new_hull():
    return michell.Hull(HULL.stations, HULL.waterlines, HULL.half_breadths)


def test_building_a_hull(measure, compare):
    measure("new Hull", lambda: [new_hull() for _ in SPEEDS], 50)
    compare("Building a Hull, over one call", "new Hull", "one call", "below 1")


def test_first_call_on_a_hull(measure, compare):
    name = "new Hull and its first call"
    measure(name, lambda: [michell.wave_resistance(new_hull(), speed, WATER) for speed in SPEEDS], 50)
    compare("A new Hull and its first call, in matrix products", name, "matrix product", "")


@pytest.mark.parametrize(("name", "most"), [("total", 2.2), ("new Hull and its total", 6)])
def test_total(measure, compare, name, most):
    hull = (lambda: HULL) if name == "total" else new_hull
    measure(name, lambda: [empirical.total_resistance(hull(), speed, WATER).total for speed in SPEEDS], 50)
    compare(f"A {name}, in matrix products", name, "matrix product", f"at most {most}")


@pytest.mark.filterwarnings("ignore::michell.RangeWarning")
def test_free_speed(measure, compare):
    speeds = np.linspace(0.2, 0.8, 20) * UNIT_SPEED
    measure("free speed", lambda: seakeeping.running_attitude(HULL, speeds, WATER), 20, rounds=8)
    compare("A free speed in a curve of 20, in matrix products", "free speed", "matrix product", "at most 200")
