"""The panels over a bottom and between walls, against thin-ship theory and the conservation of water."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hulls import UNIT_SPEED, WATER
from michell import Vessel, hydrodynamic_loads, panel_flow, shapes
from michell.panels.canal import Sources
from michell.panels.sources import Mirrors, Panels, in_lanes

THIN = shapes.wigley(1, 0.002, 0.0625)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def panel_lift(vessel, speed, water):
    return panel_flow(vessel, speed, water, estimate_error=False).lift


@pytest.mark.parametrize(
    ("vessel", "depth", "width", "depth_froude"),
    [
        (shapes.wigley(1, 1 / 30, 0.0625), 0.8, 1.4, 0.84),
        (shapes.wigley(1, 1 / 30, 0.0625), 0.8, 2 / 3, 0.84),
        (THIN, 0.3, 0.6, 0.5),
        (THIN, 0.15, 1.0, 0.85),
        (THIN, 0.12, 6.0, 0.85),
        (THIN, 0.2, 1.0, 1.3),
        (THIN, 0.2, None, 0.85),
        (THIN, 0.12, None, 0.7),
        (THIN.moved(y=0.2), 0.3, 1.0, 0.8),
        (Vessel.catamaran(THIN, 0.25), 0.3, 1.2, 0.85),
        (shapes.round_bilge(1, 0.004, 0.04, transom_ratio=0.5), 0.3, 1.0, 0.8),
    ],
)
def test_walls_and_a_bottom_add_the_lift_that_thin_ship_theory_adds(vessel, depth, width, depth_froude):
    speed = depth_froude * math.sqrt(WATER.gravity * depth)
    waters = WATER, dataclasses.replace(WATER, depth=depth, width=width)
    open_water, confined = (hydrodynamic_loads(vessel, speed, water).lift for water in waters)
    added = panel_lift(vessel, speed, waters[1]) - panel_lift(vessel, speed, WATER)
    assert added == pytest.approx(confined - open_water, abs=0.08 * abs(open_water))


def source_in_canal(place, width, symmetric):
    """A small panel over a canal of unit depth, with a unit outflow."""
    corners = np.array([[[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]]) * 0.01 + (0, place * width, 0.2)
    return Sources(Panels.of(corners), Mirrors(symmetric, 1.0, width).of_surface(), width)


@settings(max_examples=20)
@given(place=st.floats(0.05, 0.45), width=st.floats(0.3, 1.5), x=st.floats(0.5, 8), symmetric=st.booleans())
def test_a_sources_flux_along_a_canal_is_that_of_its_velocities(place, width, x, symmetric):
    source = source_in_canal(place, width, symmetric)
    y, z = np.meshgrid(width * NODES / 2, (NODES - 1) / 2)
    forward = source.velocities(in_lanes(np.array([np.full(y.size, x), y.ravel(), z.ravel()])))[0, 0, : y.size]
    assert source.flux(x, 1.0)[0] == pytest.approx(forward @ np.outer(WEIGHTS, WEIGHTS).ravel() * width / 4, rel=0.01)


@pytest.mark.parametrize("symmetric", [False, True])
def test_far_along_a_canal_a_source_is_a_plane_one_and_nothing_crosses_the_walls(symmetric):
    points = np.array([np.linspace(2, 30, 16), np.full(16, 0.25), np.full(16, -1.0)])
    forward, across, _ = source_in_canal(0.3, 0.5, symmetric).velocities(points)[0]
    outflow = 2 * (1 + symmetric) * 0.02**2 / 0.5  # with its image in the bottom, for a unit of width
    np.testing.assert_allclose(forward, outflow / (2 * np.pi) * points[0] / (points[0] ** 2 + 1.2**2), rtol=0.01)
    assert (np.abs(across) < 0.02 * forward).all()


def test_the_field_leaves_out_the_cells_that_are_too_large_for_waves():
    waters = WATER, dataclasses.replace(WATER, depth=0.3)
    deep, shallow = (panel_flow(THIN, 0.4 * UNIT_SPEED, water, fineness=0.6).fields[0] for water in waters)
    np.testing.assert_allclose(shallow.surface[0][:, 0, 0], deep.surface[0][:, 0, 0])
    assert shallow.elevation_at(0, [1.5, 3]).mask.tolist() == [False, True]
