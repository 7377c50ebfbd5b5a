"""Motions by panels, for 30 wavelengths on a catamaran that is new to each call, in dense solves of 2,000 unknowns."""

import tracemalloc

import numpy as np
import pytest

import seakeeping
from test_motions import WAVELENGTHS, new_catamaran
from test_panels import test_dense_solve  # noqa: F401 - the yardstick, so that this file can run by itself

pytestmark = pytest.mark.filterwarnings("ignore::michell.RangeWarning")

SEVEN = np.linspace(0, 180, 7)


def respond(headings):
    return seakeeping.wave_response(new_catamaran(), 10.0, WAVELENGTHS, heading_deg=headings, method="panel")


def test_one_heading(measure, compare):
    tracemalloc.start()
    respond(180)
    note = f"{tracemalloc.get_traced_memory()[1] / 1e9:.2f} GB at most"
    tracemalloc.stop()
    measure("panels, one heading", lambda: respond(180), note=note, rounds=3)
    compare("30 waves by panels, in dense solves", "panels, one heading", "dense solve", "at most 15")


def test_seven_headings(measure, compare):
    measure("panels, seven headings", lambda: respond(SEVEN), rounds=3)
    compare("Seven headings by panels, over one", "panels, seven headings", "panels, one heading", "at most 3")
