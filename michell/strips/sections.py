"""A vessel as strips, and the two-dimensional flow round each, at any frequency."""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.base.records import cached_on_argument
from michell.geometry.hull import Hull
from michell.geometry.immersed import Immersed
from michell.geometry.vessel import Vessel, hulls_of
from michell.kernels import oscillating_section as kernel
from michell.kernels.lanes import WIDTH

STRIPS, SEGMENTS = 20, 12

# The least wave number that is solved for, times the greatest draft or half-beam. The greatest is about 14.
_LEAST_NUMBER = 0.012
# Of that same size: bodies this near each other sideways share their sections, and no section is thinner than this.
_SAME_PLANE, _THINNEST = 0.01, 1e-4


class Strips:
    """Bodies on one centreplane that overlap in length, such as a strut and its pontoon, cut into equal strips.

    The first section is the one at the stern. It has no length, and sheds its momentum if it is a transom.

    Attributes
    ----------
    x, step
        Each section's place, and the length of a strip, m.
    y, z, normal_y, normal_z
        (sections, segments): each segment's middle on the port side, m, and its outward normal times its length, m.
    """

    def __init__(self, bodies: Sequence[Immersed]) -> None:
        stern, bow = min(body.stern for body in bodies), max(body.bow for body in bodies)
        self.step = (bow - stern) / STRIPS
        self.x: Floats = stern + self.step * np.append(0.0, np.arange(STRIPS) + 0.5)
        size = max(max(body.depth, body.beam / 2) for body in bodies)
        nodes = _resampled(*_half_breadths(bodies, self.x), _THINNEST * size)
        self.y, self.z = ((nodes[:, 1:] + nodes[:, :-1]) / 2).transpose(2, 0, 1)
        self.normal_y, self.normal_z = np.diff(nodes[..., 1]), -np.diff(nodes[..., 0])
        self._least_number = _LEAST_NUMBER / size
        self._potentials = size * solved(nodes / size, _LEAST_NUMBER)
        self._potentials[:, :, kernel.ROLL] *= size

    def potentials(self, frequencies: Floats, gravity: float) -> Complexes:
        """Return the potentials of unit velocities in sway, heave and roll, as (frequencies, sections, 3, segments).

        They are a spline in the logarithm of the frequency, which levels off at both ends. Past the highest frequency
        that was solved, the section soon makes no more waves.
        """
        steps = np.log(np.maximum(frequencies**2 / (gravity * self._least_number), 1.0)) / np.log(kernel.RATIO)
        weights = _spline()(np.minimum(steps, WIDTH - 1))
        parts = (weights @ self._potentials.reshape(WIDTH, -1)).reshape(-1, *self._potentials.shape[1:])
        # The sign of the waves' part goes through zero with the frequency, over the range that was not solved.
        radiating = np.tanh(frequencies * 3 / np.sqrt(gravity * self._least_number))
        radiating /= 1 + kernel.RATIO ** np.minimum(4 * (steps - WIDTH), 200)
        parts[..., 1] *= radiating[:, None, None, None]
        return parts.view(complex)[..., 0]


def solved(nodes: Floats, least_number: float) -> Floats:
    """Return the potentials on sections of about unit size, as (wave numbers, sections, 3, segments, 2)."""
    numbers = least_number * kernel.RATIO ** np.arange(WIDTH)
    potentials = kernel.section_potentials(_table(), np.stack([numbers, np.log(numbers)]), np.ascontiguousarray(nodes))
    return np.ascontiguousarray(np.moveaxis(potentials, -1, 0))


@cached_on_argument
def strips_of(vessel: Hull | Vessel) -> list[tuple[Strips, list[float]]]:
    """Return each different hull of a vessel as strips, with the y of all its copies."""
    groups: list[list[Hull]] = []
    for hull in sorted(hulls_of(vessel), key=lambda hull: hull._immersed.stern):
        group = next((group for group in groups if any(_share_sections(hull, other) for other in group)), None)
        if group is None:
            groups.append(group := [])
        group.append(hull)
    # A hull that was moved sideways shares its wet part with the original.
    found: dict[frozenset[int], tuple[Strips, list[float]]] = {}
    for group in groups:
        if (key := frozenset(id(hull._immersed) for hull in group)) not in found:
            found[key] = Strips([hull._immersed for hull in group]), []
        found[key][1].append(group[0].y)
    return list(found.values())


def _share_sections(hull: Hull, astern: Hull) -> bool:
    size = max(hull._immersed.depth, astern._immersed.depth)
    return abs(hull.y - astern.y) < _SAME_PLANE * size and hull._immersed.stern < astern._immersed.bow


def _half_breadths(bodies: Sequence[Immersed], x: Floats) -> tuple[Floats, Floats]:
    """Return the half-breadths of the bodies' union at each x, and their heights.

    Each body's lowest and highest waterline is there twice, just inside and just outside it, for a flat bottom or top.
    """
    depth = max(body.depth for body in bodies)
    outside = [height for body in bodies for height in body.waterlines[[0, -1]] + 1e-9 * depth * np.array([-1, 1])]
    z = np.unique(np.minimum(np.concatenate([outside, *(body.waterlines for body in bodies)]), 0.0))
    union = np.zeros((len(x), len(z)))
    for body in bodies:
        np.maximum(union, _hats(x, body.stations) @ body.half_breadths @ _hats(z, body.waterlines).T, out=union)
    return union, z


def _hats(places: Floats, grid: Floats) -> Floats:
    """Return the weights that interpolate linearly from a grid, as (places, grid). Outside the grid they are zero."""
    steps = np.interp(places, grid, np.arange(len(grid)), left=-1, right=-1)
    return np.asarray(np.maximum(1 - np.abs(steps[:, None] - np.arange(len(grid))), 0.0))


def _resampled(half_breadths: Floats, z: Floats, thinnest: float) -> Floats:
    """Return nodes at equal steps round each section's wet girth, as (sections, nodes, 2).

    What lies on the centreplane, as under a rising keel or above a bulb, fades out of the girth with its breadth.
    """
    breadths = half_breadths[:, 1:] + half_breadths[:, :-1]
    widest = breadths.max(axis=1, keepdims=True)
    lengths = np.hypot(np.diff(half_breadths), np.diff(z)) * breadths / (breadths + 0.02 * widest + 1e-300)
    # Where there is no section, a thin blade far below the waterline keeps the equations solvable, and has no force.
    blade = np.column_stack([np.zeros(SEGMENTS + 1), z[0] + thinnest * np.linspace(0, 10, SEGMENTS + 1)])
    nodes = np.repeat(blade[None], len(half_breadths), axis=0)
    for section in np.flatnonzero(widest[:, 0] > thinnest).tolist():
        wet = np.flatnonzero(lengths[section])
        part = slice(wet[0], wet[-1] + 2)
        girth = np.cumsum(np.append(0.0, lengths[section, wet[0] : wet[-1] + 1]))
        places = girth[-1] * _SHARES
        nodes[section, :, 0] = np.interp(places, girth, half_breadths[section, part])
        nodes[section, :, 1] = np.interp(places, girth, z[part])
    nodes[:, 1:-1, 0] = np.maximum(nodes[:, 1:-1, 0], thinnest)
    return nodes


_SHARES = np.linspace(0, 1, SEGMENTS + 1)


@functools.cache
def _spline() -> Callable[[Floats], Floats]:
    from scipy.interpolate import CubicSpline  # Slow to import.

    return CubicSpline(np.arange(WIDTH), np.eye(WIDTH), bc_type="clamped")


@functools.cache
def _table() -> Floats:
    """Return the wave terms of the pulsating source, laid out as the kernel describes."""
    from scipy.special import exp1

    angles = np.linspace(np.pi / 2, np.pi - 1e-12, kernel.ANGLES + 1)[:, None, None]
    steps = np.arange(kernel.STEPS) + np.arange(kernel.PHASES + 1)[:, None] / kernel.PHASES
    z = kernel.LEAST_MODULUS * kernel.RATIO**steps * np.exp(1j * angles)
    wave = np.exp(z)
    principal = wave * (exp1(z) + 1j * np.pi)
    return np.stack([principal.real + np.log(np.abs(z)), principal.imag, wave.real, wave.imag], axis=2).ravel()
