"""The force of an undisturbed wave's pressure on a vessel: the Froude–Krylov force.

It is taken on the same offsets as the hydrostatics, so the two agree in a long wave, and the vessel follows it.
With the pressure p = ρg exp(kz - ik (x cos β + y sin β)), Gauss's theorem gives the force as ∫ p dA upward over the
waterplane, less ∫ ∇p dV over the displaced volume.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.base.records import cached_on_argument
from michell.base.regular_waves import RegularWaves
from michell.geometry.hull import Hull
from michell.geometry.immersed import Immersed

# A coarser grid is cut into at least so many steps, to follow the wave.
_LEAST_STATIONS, _LEAST_WATERLINES = 30, 12
# Across a hull the wave is a power series in q = k b sin β, where b is the half-beam. These terms hold up to this q.
# Shorter waves hardly move the hull, and their force is faded out.
_TERMS, _WIDEST = 14, 8.0
_POWERS = np.arange(_TERMS)
_COSINE = (-1.0) ** _POWERS / [float(math.factorial(2 * power + 1)) for power in _POWERS]
_SINE = _COSINE / (2 * _POWERS + 3)


class _Moments(NamedTuple):
    """A body as layers at heights `z`, with the waterplane last. `powers` is (y/b)^(2n + 1), as (x, n, layers)."""

    x: Floats
    along: Floats
    z: Floats
    thicknesses: Floats
    half_beam: float
    powers: Floats


def froude_krylov(hulls: Sequence[Hull], waves: RegularWaves, density: float, origin: Sequence[float]) -> Complexes:
    """Return the force and moment about an `origin`, as (waves, 6), in the modes of `regular_waves`."""
    k, forces = waves.wave_number, np.zeros((len(waves.wave_number), 6), complex)
    # ∇p is p times this vector.
    gradient = k[:, None] * np.stack([-1j * waves.cosine, -1j * waves.sine, np.ones(len(k))], axis=1)
    known: dict[int, tuple[Complexes, Complexes]] = {}
    for hull in hulls:
        body, y = hull._immersed, hull.y - origin[1]
        if id(body) not in known:  # Twins share their wet part.
            known[id(body)] = _integrals(_moments(body), waves, origin)
        for integrals, push in zip(known[id(body)], (-gradient, np.array([0.0, 0.0, 1.0])), strict=True):
            whole, (by_x, by_y, by_z) = integrals[0], integrals[1:]
            arms, phase = np.stack([by_x, by_y + y * whole, by_z], axis=1), np.exp(-1j * k * waves.sine * y)[:, None]
            forces[:, :3] += phase * whole[:, None] * push
            forces[:, 3:] += phase * (
                arms[:, [1, 2, 0]] * push[..., [2, 0, 1]] - arms[:, [2, 0, 1]] * push[..., [1, 2, 0]]
            )
    return np.asarray(density * waves.gravity * forces, complex)


def _integrals(body: _Moments, waves: RegularWaves, origin: Sequence[float]) -> tuple[Complexes, Complexes]:
    """Return the integrals of p/ρg times 1, x, y and z, as (4, waves): over the volume, and over the waterplane."""
    k, x, b = waves.wave_number[:, None], body.x - origin[0], body.half_beam
    q = k * waves.sine[:, None] * b
    # Only the terms that rounding would not lose are summed.
    terms = int(np.count_nonzero(np.abs(_COSINE) * np.minimum(np.abs(q).max(), _WIDEST) ** (2 * _POWERS) > 1e-14))
    series = np.clip(q, -2 * _WIDEST, 2 * _WIDEST) ** (2 * _POWERS[:terms]) * np.exp(-((q / _WIDEST) ** 8))
    phase = k * waves.cosine[:, None] * x
    along = np.concatenate([np.cos(phase), -np.sin(phase)]) * body.along
    sums = np.concatenate([along, along * x]) @ body.powers[:, : terms + 1].reshape(len(x), -1)
    # The axes are: times 1 or x, real or imaginary, the wave, the power, and the layer.
    sums = sums.reshape(2, 2, len(k), terms + 1, len(body.z))
    even = 2 * b * ((series * _COSINE[:terms])[:, None] @ sums[..., :-1, :])[..., 0, :]
    odd = 2 * b * b * ((q * series * _SINE[:terms])[:, None] @ sums[0, :, :, 1:])[..., 0, :]
    (whole, by_x), by_y = even[:, 0] + 1j * even[:, 1], odd[1] - 1j * odd[0]
    layers = np.stack([whole, by_x, by_y, whole * (body.z - origin[2])])
    return (layers[..., :-1] * (np.exp(k * body.z[:-1]) * body.thicknesses)).sum(axis=-1), layers[..., -1]


@cached_on_argument
def _moments(body: Immersed) -> _Moments:
    x, along, z, offsets = body.stations, body.station_weights, body.waterlines, body.half_breadths
    if len(x) < _LEAST_STATIONS:
        edges, offsets = _divided(x, offsets, 2 * _LEAST_STATIONS)
        x, along, offsets = (edges[1:] + edges[:-1]) / 2, np.diff(edges), (offsets[1:] + offsets[:-1]) / 2
    z, by_height = _divided(z, offsets.T, _LEAST_WATERLINES)
    layers = np.column_stack([(by_height[1:] + by_height[:-1]).T / 2, by_height[-1] * (z[-1] == 0)]) / (body.beam / 2)
    powers = np.empty((len(x), _TERMS + 1, layers.shape[1]))
    powers[:, 0], squares = layers, layers * layers
    for term in range(_TERMS):
        np.multiply(powers[:, term], squares, out=powers[:, term + 1])
    return _Moments(x, along, np.append((z[1:] + z[:-1]) / 2, 0.0), np.diff(z), body.beam / 2, powers)


def _divided(places: Floats, rows: Floats, least: int) -> tuple[Floats, Floats]:
    """Cut each step between rows into equal parts, so that there are at least `least` steps."""
    parts = math.ceil(least / (len(places) - 1))
    if parts == 1:
        return places, rows
    shares = np.arange(parts) / parts
    between = rows[:-1, None] + shares[:, None] * np.diff(rows, axis=0)[:, None]
    cuts = np.append(places[:-1, None] + shares * np.diff(places)[:, None], places[-1])
    return cuts, np.vstack([between.reshape(-1, rows.shape[1]), rows[-1:]])
