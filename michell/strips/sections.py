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
# What is narrower than this share of its section's breadth, or of its hull's, fades out. It is more a line than a body.
_SLIVER = 0.02
# The first and last node lie this share of the girth from its ends, where a sliver would make them jump.
_END = 1e-3
_SHARES = np.concatenate([[_END], np.arange(1, SEGMENTS) / SEGMENTS, [1.0]])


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
        half_breadths, heights = _half_breadths(bodies, self.x)
        nodes = _resampled(half_breadths, heights, _THINNEST * size)
        self.y, self.z = ((nodes[:, 1:] + nodes[:, :-1]) / 2).transpose(2, 0, 1)
        self.normal_y, self.normal_z = np.diff(nodes[..., 1]), -np.diff(nodes[..., 0])
        self._least_number = _LEAST_NUMBER / size

        # A blade of any thinness has a plate's added mass in sway, so without this a sharp end would be a step.
        widest = half_breadths.max(axis=1) ** 2
        presence = np.maximum(widest / (widest + _SLIVER**2 * widest.max()), 1e-30)
        both_sides = 2 * size * presence[:, None] * np.where(np.arange(3) == kernel.ROLL, size, 1.0)
        self._potentials = solved(nodes / size, _LEAST_NUMBER) * both_sides[..., None, None]
        normals = np.stack([self.normal_y, self.normal_z, self.y * self.normal_z - self.z * self.normal_y], axis=1)
        # Heave is even in y, and sway and roll are odd, so neither pushes on the other.
        is_odd = np.arange(3) != kernel.HEAVE
        self._inertias = -(normals[:, None] @ self._potentials).swapaxes(2, 3) * (is_odd[:, None] == is_odd)[..., None]
        self._amplitudes = self._solved_amplitudes(presence)

    def flow(self, frequencies: Floats, gravity: float) -> tuple[Complexes, Complexes]:
        """Return each section's potentials and inertia, for a unit density, at some frequencies of encounter.

        The potentials, of unit velocities in sway, heave and roll, are doubled for the two sides, and are
        (frequencies, sections, 3, segments). The inertia is a + b/iω, where a is the added mass and b the damping,
        and is (frequencies, sections, 3, 3). Both are splines in the logarithm of the frequency, level at both ends.
        """
        potentials, inertias = self._interpolated(frequencies, gravity, self._potentials, self._inertias)
        return potentials, inertias

    def wave_amplitudes(self, frequencies: Floats, gravity: float) -> Complexes:
        """Return the Kochin function h of each section's unit velocity in sway and heave, (frequencies, sections, 2).

        It is the strength of the wave that the section sends out, m. The damping is b = ρω |h|².
        """
        (amplitudes,) = self._interpolated(frequencies, gravity, self._amplitudes)
        return amplitudes * np.sqrt(_fading(self._steps(frequencies, gravity)))[:, None, None]

    def _solved_amplitudes(self, presence: Floats) -> Floats:
        """Return h = ∮ (φ ∂ψ/∂n - ψ ∂φ/∂n) ds, where ψ = exp(Kz) times sin Ky in sway, and cos Ky in heave."""
        numbers = self._least_number * kernel.RATIO ** np.arange(WIDTH)[:, None, None]
        # Both ψ are parts of exp(K (z + iy)), whose integral along a segment is its change over K.
        middles, chords = self.z + 1j * self.y, self.normal_y - 1j * self.normal_z
        change = np.diff(np.exp(numbers * np.hstack([middles - chords / 2, (middles + chords / 2)[:, -1:]])))
        mean = 2 * presence[:, None] * change / (numbers * chords)
        sway, heave = (self._potentials[:, :, mode].view(complex)[..., 0] for mode in (kernel.SWAY, kernel.HEAVE))
        parts = sway * change.real - self.normal_y * mean.imag, -heave * change.imag - self.normal_z * mean.real
        return np.stack([part.sum(axis=-1) for part in parts], axis=-1)[..., None].view(float)

    def _steps(self, frequencies: Floats, gravity: float) -> Floats:
        """Return each frequency's place among those that were solved."""
        numbers = np.maximum(frequencies**2 / (gravity * self._least_number), 1.0)
        return np.asarray(np.log(numbers) / np.log(kernel.RATIO))

    def _interpolated(self, frequencies: Floats, gravity: float, *tables: Floats) -> list[Complexes]:
        steps = self._steps(frequencies, gravity)
        weights = _spline()(np.minimum(steps, WIDTH - 1))
        # The imaginary part is that of the waves which the section makes. It changes sign with the frequency, smoothly
        # across the low ones that were not solved.
        radiating = np.tanh(frequencies * 3 / np.sqrt(gravity * self._least_number)) * _fading(steps)
        values = []
        for table in tables:
            parts = (weights @ table.reshape(WIDTH, -1)).reshape(len(weights), -1, 2)
            parts[..., 1] *= radiating[:, None]
            values.append(parts.view(complex).reshape(-1, *table.shape[1:-1]))
        return values


def _fading(steps: Floats) -> Floats:
    """Return the share of the damping that is kept. It dies away past the highest frequency that was solved."""
    return np.asarray(1 / (1 + kernel.RATIO ** np.minimum(4 * (steps - WIDTH), 200)))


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
    breadths = (half_breadths[:, 1:] + half_breadths[:, :-1]) / 2
    slivers = _SLIVER * breadths.max(axis=1, keepdims=True) + 1e-300
    lengths = np.hypot(np.diff(half_breadths), np.diff(z)) * breadths / (breadths + slivers)
    girths = np.cumsum(np.column_stack([np.zeros(len(lengths)), lengths + 1e-12 * thinnest]), axis=1)
    shares = np.repeat(_SHARES[None], len(girths), axis=0)
    shares[:, -1] -= _END * np.maximum(1 - half_breadths[:, -1] / slivers[:, 0], 0)
    # Each section's girth is scaled to run between two even numbers, so that one interpolation serves them all.
    starts = 2.0 * np.arange(len(girths))[:, None]
    known, heights = (starts + girths / girths[:, -1:]).ravel(), np.tile(z, len(girths))
    nodes = np.stack([np.interp(starts + shares, known, each) for each in (half_breadths.ravel(), heights)], axis=-1)
    nodes[:, 0, 0], nodes[:, -1, 0] = 0.0, np.minimum(nodes[:, -1, 0], half_breadths[:, -1])
    # Where there is no section, a small blade keeps the equations solvable.
    nodes[slivers[:, 0] < _SLIVER * thinnest, :, 1] = z[0] + thinnest * np.arange(SEGMENTS + 1)
    nodes[:, 1:-1, 0] = np.maximum(nodes[:, 1:-1, 0], thinnest)
    return nodes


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
