"""Motions by strips, for 30 wavelengths on a catamaran that is new to each call."""

import numpy as np
import pytest

import michell
import seakeeping
from baselines import ANGLES, benchmark_hull

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

DRAWN = michell.shapes.round_bilge(40, 3.5, 1.8, stations=81, waterlines=21)
WAVELENGTHS = np.linspace(20, 160, 30)


def new_catamaran():
    return michell.Vessel.catamaran(michell.Hull(DRAWN.stations, DRAWN.waterlines, DRAWN.half_breadths), 12)


def test_matrix_product(measure):
    offsets, weights = benchmark_hull().half_breadths, np.random.default_rng(0).random((21, ANGLES))
    product = np.empty((81, ANGLES))
    measure("matrix product", lambda: [np.matmul(offsets, weights, out=product) for _ in range(50)], 50)


def test_one_heading(measure, compare):
    measure("strips, one heading", lambda: seakeeping.wave_response(new_catamaran(), 10.0, WAVELENGTHS))
    compare("30 waves by strips, in matrix products", "strips, one heading", "matrix product", "at most 400")


def test_seven_headings(measure, compare):
    name, headings = "strips, seven headings", np.linspace(0, 180, 7)
    measure(name, lambda: seakeeping.wave_response(new_catamaran(), 10.0, WAVELENGTHS, heading_deg=headings))
    compare("Seven headings by strips, over one", name, "strips, one heading", "at most 3")
