"""The mesh, the patch, the influence matrices and the solver, each alone, against closed forms."""

import functools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import trapezoid

from michell import Hull, Vessel, Water, shapes
from michell.panels.differences import patch_of
from michell.panels.influence import Influence, solve_refined
from michell.panels.mesh import Collocation, hull_mesh
from michell.panels.patch import Spacing, surface_blocks
from michell.panels.steady import base_flow

# A patch that no speed has chosen.
SPACING = Spacing(step=1 / 24, longest=1 / 16, ahead=0.4, astern=0.6, abeam=0.9, wave=1.0, fineness=1.0)
SPHERE = shapes.spheroid(1, 1, 2, stations=201, waterlines=101)


def half_spheroid(radius):
    """A spheroid of unit length that floats on its axis."""
    x, z = -np.cos(np.linspace(0, np.pi, 161)) / 2, -radius * np.cos(np.linspace(0, np.pi / 2, 81)).round(15)
    return Hull(x, z, np.sqrt(np.maximum(radius**2 * (1 - 4 * x[:, None] ** 2) - z**2, 0)), transom="none")


def mesh_of(*hulls, water=None, fineness=1.0):
    return hull_mesh(hulls, water or Water(), fineness, surface_step=SPACING.step, wall_reach=3.0)


def parts_of(*hulls, **keywords):
    mesh = mesh_of(*hulls, **keywords)
    patch = patch_of(surface_blocks(mesh, SPACING))
    return mesh, patch, Influence(mesh, patch)


def flow_round_sphere(points, depth):
    """What a sphere of unit diameter adds to a unit stream towards -x: a dipole."""
    rays = points + np.array([[0], [0], [depth]])
    distance = np.linalg.norm(rays, axis=0)
    return 0.5**3 / 2 * (3 * rays[0] * rays / distance**5 - np.array([[1], [0], [0]]) / distance**3)


@pytest.mark.parametrize("diameter", [1, 1 / 6])
def test_the_mesh_has_a_spheroids_area_and_volume(diameter):
    mesh = mesh_of(shapes.spheroid(20, 20 * diameter, 30).moved(y=7))
    (body,) = mesh.bodies
    assert (mesh.scale, mesh.axis, mesh.mirrors.symmetric) == (pytest.approx(20), 7, True)
    e = math.sqrt(1 - diameter**2)
    area = math.pi * diameter**2 / 2 * (1 + (math.asin(e) / e if e else 1) / diameter)
    assert 2 * body.panels.areas.sum() == pytest.approx(area, rel=0.01)
    # By Gauss's theorem, along each axis. Normals that pointed inwards would make it negative.
    volumes = 2 * (body.panels.points * body.panels.normals) @ body.panels.areas
    np.testing.assert_allclose(volumes, math.pi * diameter**2 / 6, rtol=0.01)


def test_a_catamaran_is_solved_for_one_hull_on_both_its_sides():
    mesh = mesh_of(*Vessel.catamaran(half_spheroid(0.1), 0.6).hulls)
    assert [body.y for body in mesh.bodies] == pytest.approx([0.3])
    x, y, z = Collocation.of(mesh.bodies, mesh.mirrors).points
    assert np.count_nonzero(y > 0.3) == np.count_nonzero(y < 0.3) == mesh.sources
    radii = 4 * x**2 + ((y - 0.3) ** 2 + z**2) / 0.1**2
    # The blunt tip of the stern lies within its dead water.
    np.testing.assert_allclose(radii[x > -0.45], 1, atol=0.03)
    assert ((radii > 0.97) & (x > -0.53)).all()


def test_the_patch_covers_the_surface_outside_the_waterline():
    blocks = surface_blocks(mesh_of(half_spheroid(0.05)), SPACING)
    lane = blocks[0]
    beyond = lane.x[0] - 0.5 - SPACING.ahead, -0.5 - lane.x[-1] - SPACING.astern
    assert all(0 <= each < SPACING.longest + 2 * SPACING.step for each in beyond)
    covered = sum(trapezoid(np.ptp(block.y, axis=1), -block.x) for block in blocks)
    assert np.ptp(lane.x) * SPACING.abeam - covered == pytest.approx(math.pi * 0.5 * 0.05 / 2, rel=0.03)


def test_the_patchs_differences_find_the_slopes_of_a_plane_wave():
    patch = patch_of(surface_blocks(mesh_of(half_spheroid(0.05)), SPACING))
    x, y, _ = patch.points
    wave, slope = np.sin(4 * x + y), np.cos(4 * x + y)
    # The lane's first rows take the water ahead to be still, and its last row and outer columns are one-sided.
    inner = patch.by_block(np.arange(len(x)))[0][2:-1, 1:-1]
    upstream = [(weights * wave[patch.neighbours]).sum(axis=1) for weights in (patch.along_x, patch.along_y)]
    for along, across in (upstream, patch.gradient(wave)):
        np.testing.assert_allclose(along[inner], 4 * slope[inner], atol=4 * 0.03)
        np.testing.assert_allclose(across[inner], slope[inner], atol=0.03)
    assert (patch.panels.points[2] > 0).all()


def test_the_flux_through_a_sphere_is_that_of_the_sources_on_it():
    mesh, _, influence = parts_of(SPHERE)
    areas = mesh.bodies[0].panels.areas
    flux = influence.through_hulls @ areas
    # Gauss's theorem. Flat panels miss a little of their neighbours' flow, in proportion to their size.
    assert flux[: mesh.sources].sum() == pytest.approx(areas.sum(), rel=0.04)
    outside = np.abs(influence.through_hulls[mesh.sources :]) @ areas
    assert (np.abs(flux[mesh.sources :]) < 0.01 * outside).all()


@functools.cache
def errors_on_a_sphere(fineness):
    """The RMS error of the velocity on the sphere, and the greatest at the surface over the disturbance there."""
    mesh, patch, influence = parts_of(SPHERE, fineness=fineness)
    strengths = np.zeros(len(influence.at_hulls))
    strengths[: mesh.sources] = influence.collocation.closing_strengths(influence.through_hulls[: mesh.sources])
    misses = influence.hull_velocities(strengths) - flow_round_sphere(influence.collocation.points, 2)
    exact = flow_round_sphere(patch.points, 2) + flow_round_sphere(patch.points, -2)
    return (
        np.sqrt(np.average((misses**2).sum(axis=0), weights=mesh.bodies[0].panels.areas)),
        np.abs(influence.double_body_disturbance() - exact).max() / np.abs(exact).max(),
    )


def test_the_sources_on_a_sphere_give_its_flow_on_it_and_at_the_surface():
    (_, coarse), (on_sphere, fine) = errors_on_a_sphere(1), errors_on_a_sphere(2)
    assert on_sphere < 0.03
    assert coarse < 0.05
    assert fine < 0.7 * coarse


@pytest.mark.xfail(reason="Sections run on down the centreplane past a steep end, and leave a fin of slivers there")
def test_the_velocity_on_a_sphere_converges_with_the_panels_size():
    assert errors_on_a_sphere(2)[0] < 0.7 * errors_on_a_sphere(1)[0]


def test_distant_panels_of_the_patch_act_as_point_sources():
    mesh, patch, influence = parts_of(SPHERE, fineness=0.4)
    found = np.full((len(influence.at_hulls), *patch.points.shape), np.nan)
    for sources, velocities in influence.at_patch():
        found[sources] = velocities[..., : found.shape[2]]
    assert np.isfinite(found).all()
    rays = np.array([patch.points - patch.panels.points.T[:, :, None] * [[1], [side], [1]] for side in (1, -1)])
    distances = np.linalg.norm(rays, axis=2, keepdims=True)
    exact = patch.panels.areas[:, None, None] / (4 * np.pi) * (rays / distances**3).sum(axis=0)
    is_far = distances[0, :, 0] > 6 * np.ptp(patch.panels.corners, axis=1).max(axis=1)[:, None]
    errors = np.linalg.norm(found[mesh.sources :] - exact, axis=1) / np.linalg.norm(exact, axis=1)
    assert errors[is_far].max() < 0.02


def test_the_base_flow_beside_a_floating_spheroid_is_lambs():
    radius, froude = 0.1, 0.3
    mesh, patch, influence = parts_of(half_spheroid(radius))
    base = base_flow(mesh, patch, influence, froude)

    # Lamb (1932), in spheroidal coordinates: the potential is proportional to μ Q₁(ζ).
    focus = math.sqrt(0.25 - radius**2)
    surface = 0.5 / focus

    def potential(x, y):
        aft, forward = np.hypot(x + focus, y), np.hypot(x - focus, y)
        mu, zeta = (aft - forward) / (2 * focus), (aft + forward) / (2 * focus)
        return focus * mu * (zeta * np.arctanh(1 / zeta) - 1) / (np.arctanh(1 / surface) - surface / (surface**2 - 1))

    x, y, _ = patch.points
    exact = np.array([potential(x + 1e-6, y) - potential(x, y), potential(x, y + 1e-6) - potential(x, y)]) / 1e-6
    clear = (4 * x**2 + y**2 / radius**2 > 1.5) & (patch.in_wake == 0)
    tolerance = 0.05 * np.abs(exact[:, clear]).max()
    np.testing.assert_allclose(base.disturbance[:, clear], exact[:, clear], atol=tolerance)
    head = froude**2 / 2 * (1 - (exact[0] - 1) ** 2 - exact[1] ** 2)
    np.testing.assert_allclose(base.head[clear], head[clear], atol=froude**2 * tolerance)


@settings(max_examples=20)
@given(seed=st.integers(0, 2**32 - 1), condition=st.sampled_from([1, 1e2, 1e10]))
def test_the_solver_finds_a_known_solution_even_where_single_precision_cannot(seed, condition):
    random = np.random.default_rng(seed)
    left, right = (np.linalg.qr(random.normal(size=(40, 40)))[0] for _ in range(2))
    matrix = left * np.geomspace(1, 1 / condition, 40) @ right
    wanted = random.normal(size=(3, 40))
    solution = solve_refined(matrix.copy(), wanted)
    # The factors give the inverse in closed form.
    exact = wanted @ right.T * np.geomspace(1, condition, 40) @ left.T
    assert np.abs(solution - exact).max() < 1e-5 * np.abs(exact).max()
