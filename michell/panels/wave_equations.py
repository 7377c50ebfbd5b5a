"""The equations of the oscillating flow, at one speed and any frequency. Lengths are over the vessel's, and g is 1.

The flow is linear about the uniform stream. With the potential φ, the surface's elevation ζ and the beach's damping μ:

    ∂φ/∂n is given                                             on the hulls
    ζ = -(iω - U ∂/∂x) φ,    (iω + μω - U ∂/∂x) ζ = ∂φ/∂z      on z = 0.

The water leaves a transom at its edge, so a wake's ζ starts from the hull's own height and slope there.
Each matrix has a row for each source, as in `influence`.
"""

from typing import NamedTuple

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.kernels.influence import add_flow
from michell.panels.sources import in_lanes
from michell.panels.wave_layout import WaveLayout

_DAMPED = 0


class Forcing(NamedTuple):
    """What drives some flows: the `flux` ∂φ/∂n, (flows, panels), and the hulls' part of ∂ζ/∂x, (flows, points)."""

    flux: Complexes
    edge_slopes: Complexes


class WaveEquations:
    """The flows that are even in y if `parity` is 1, or odd if it is -1. It is 0 if the vessel is not symmetric.

    The hulls' sources are eliminated once, so each frequency has only the patch's as its unknowns.
    """

    def __init__(self, layout: WaveLayout, parity: int, froude: float) -> None:
        from scipy import sparse  # Slow to import.

        patch, size = layout.patch, layout.solved
        count, width = patch.neighbours.shape
        flow = _influence(layout, parity)
        # From here on, the first rows are for a unit flux through one of the hulls' panels. The others send none through.
        through, inverse = flow[size:, 2, :size].copy(), np.linalg.inv(flow[:size, 2, :size])
        on_hulls, on_patch = flow[:, :2, :size].reshape(len(flow), -1), flow[:, :, size : size + count]
        self._on_hulls, on_patch = on_hulls.copy(), on_patch.reshape(len(flow), -1)
        del flow, on_hulls
        for part in (self._on_hulls, on_patch):
            part[:size] = inverse @ part[:size]
            part[size:] -= through @ part[:size]

        along_x = patch.damped_along_x(froude) if _DAMPED else patch.along_x
        convection = sparse.csr_array((froude * along_x.ravel(), patch.neighbours.ravel(), width * np.arange(count + 1)))
        potential, along, upward = on_patch.reshape(-1, 3, count).transpose(1, 0, 2)
        along *= froude
        upward += along @ convection.T
        # The equations are upward - iω carried + ω (i + μ) (iω potential - along).
        self._terms = np.stack([upward, potential @ convection.T, potential, along])
        self._single = self._terms[:, size:].astype(np.float32)
        self._size, self._froude, self._beach = size, froude, layout.beach

    def solve(self, frequency: float, forcing: Forcing) -> Complexes:
        """Return φ and ∂φ/∂x on the panels that are solved for, as (flows, 2, panels)."""
        from scipy.linalg import lapack

        size, damped = self._size, frequency * (1j + self._beach)
        factors = np.stack(np.broadcast_arrays(1.0, -1j * frequency, 1j * frequency * damped, -damped))
        matrix = np.empty(self._single.shape[1:], np.complex64)
        matrix.real = np.einsum("tsp,tp->sp", self._single, factors.real.astype(np.float32))
        matrix.imag = np.einsum("tsp,tp->sp", self._single, factors.imag.astype(np.float32))
        lower_upper, pivots, _ = lapack.cgetrf(matrix.T, overwrite_a=True)

        def terms(strengths: Complexes, rows: slice) -> Complexes:
            return np.asarray((_product(strengths, self._terms[:, rows]) * factors[:, None]).sum(axis=0))

        def strengths_for(right: Complexes) -> Complexes:
            return np.asarray(lapack.cgetrs(lower_upper, pivots, right.T.astype(np.complex64))[0].T, complex)

        right = -self._froude * forcing.edge_slopes - terms(forcing.flux, slice(size))
        strengths = strengths_for(right)
        strengths += strengths_for(right - terms(strengths, slice(size, None)))
        return _product(np.hstack([forcing.flux, strengths]), self._on_hulls).reshape(-1, 2, size)


def _influence(layout: WaveLayout, parity: int) -> Floats:
    """Return the potential, ∂φ/∂x and ∂φ/∂n of each source, (sources, 3, padded points), with the hulls' first in both."""
    hulls, patch, size = layout.panels, layout.patch, layout.solved
    upward = np.broadcast_to([[0.0], [0.0], [1.0]], patch.points.shape)
    points = in_lanes(np.hstack([hulls.points[:, :size], patch.points]))
    normals = in_lanes(np.hstack([hulls.normals[:, :size], upward]))
    table = np.concatenate([hulls.table[:size], patch.panels.table])
    flow, mirror = np.zeros((len(table), *points.shape)), np.array([[1.0], [-1.0], [1.0]])
    add_flow(table, 1.0, points, normals, flow)
    if parity:
        add_flow(table, float(parity), points * mirror, normals * mirror, flow)
    return flow


def _product(rows: Complexes, matrices: Floats) -> Complexes:
    """Multiply complex rows by real matrices, without a complex copy of those."""
    both = np.concatenate([rows.real, rows.imag]) @ matrices
    return both[..., : len(rows), :] + 1j * both[..., len(rows) :, :]
