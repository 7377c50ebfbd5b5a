"""The equations of the oscillating flow, at one speed and any frequency. Lengths are over the vessel's, and g is 1.

The flow is linear about the uniform stream. With the potential φ, the surface's elevation ζ and the beach's damping μ:

    ∂φ/∂n is given                                             on the hulls
    ζ = -(iω - U ∂/∂x) φ,    (iω + μω - U ∂/∂x) ζ = ∂φ/∂z      on z = 0.

The water leaves a transom at its edge, so a wake's ζ starts from the hull's own height and slope there. But the wake's
condition holds on z = 0, above the edge, and that alone would let water turn round the edge. So, as in the steady flow,
the wake's start is moved until the pressure at the edge stays that of the air (Kutta's condition). It is moved
only by the share of the transom that runs dry, since water stands behind the rest.
Each matrix has a row for each source, as in `influence`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell.base.checks import Complexes, Floats
from michell.kernels.influence import add_flow
from michell.panels.sources import in_lanes
from michell.panels.wave_layout import WaveLayout

# A wake's start moves the pressure head at its edge by about half as much. Where it moves it by less than this, as
# behind a stern that is nearly pointed, Kutta's condition fades out.
_WEAKEST_EDGE = 0.05


class WaveEquations:
    """The flows that are even in y if `parity` is 1, or odd if it is -1. It is 0 if the vessel is not symmetric.

    The hulls' sources are eliminated once, so each frequency has only the patch's as its unknowns. A flow is then
    given by its flux ∂φ/∂n through the hulls, and by the strengths of the patch's sources.

    The equations are written in terms that do not depend on the frequency, which make one row for each flow. At the
    patch's points they are ∂φ/∂z + U² ∂²φ/∂x², φ and U ∂φ/∂x. At the transoms' edges they are means of the last two.
    """

    def __init__(self, layout: WaveLayout, parity: int, froude: float) -> None:
        from scipy import sparse  # Slow to import.

        patch, size = layout.patch, layout.solved
        count, width = patch.neighbours.shape
        self._size, self._count, self._froude, self._beach = size, count, froude, layout.beach
        self._convection = sparse.csr_array(
            (froude * patch.along_x.ravel(), patch.neighbours.ravel(), width * np.arange(count + 1)), (count, count)
        )
        starts, self._edge_means, self._dry = layout.transoms(parity)

        flow = _influence(layout, parity)
        flow[:, 1] *= froude
        inverse, through = np.linalg.inv(flow[:size, 2, :size]), flow[size:, 2, :size].copy()
        self._on_hulls = flow[:, :2, :size].copy().reshape(len(flow), -1)
        potential, along, upward = flow[:, :, size : size + count].transpose(1, 0, 2)
        at_edges = (flow[:, :2, :size] @ self._edge_means.T).reshape(len(flow), -1)
        self._terms = np.hstack([upward + along @ self._convection.T, potential, along, at_edges])
        del flow, potential, along, upward
        # From here on, the first rows are of a unit flux through one of the hulls' panels. The others send none.
        for matrix in (self._on_hulls, self._terms):
            matrix[:size] = inverse @ matrix[:size]
            matrix[size:] -= through @ matrix[:size]

        upward, potential, along = self._at_patch(self._terms[size:])
        self._single = np.array([upward, potential @ self._convection.T + along, potential, along], np.float32)
        self._starts = self.driving_terms(np.zeros((len(starts), size)), np.zeros((len(starts), size)), starts)

    def driving_terms(self, flux: ArrayLike, rise: ArrayLike, edge_slopes: ArrayLike) -> Complexes:
        """Return the terms of some flows before the patch has any sources. Each array has a row for each flow.

        `flux` is ∂φ/∂n on each panel, and `rise` is how far the panel rises, less the incident wave's pressure head.
        `edge_slopes` is the part of ∂ζ/∂x at each of the patch's points that comes from a transom's rise.
        """
        terms = _product(np.asarray(flux), self._terms[: self._size])
        terms[:, : self._count] += self._froude * np.asarray(edge_slopes)
        terms[:, 3 * self._count + len(self._edge_means) :] -= np.asarray(rise) @ self._edge_means.T
        return terms

    def strengths(self, frequency: float, driving_terms: Complexes) -> Complexes:
        """Return the strengths of the patch's sources in some flows, (flows, sources).

        The matrix is factorised in single precision, and one step of refinement gives about ten digits.
        """
        from scipy.linalg import lapack

        upward, carried, potential, along = self._single
        omega, damping = np.float32(frequency), (frequency * self._beach).astype(np.float32)
        matrix = np.empty(upward.shape, np.complex64)
        matrix.real = upward - omega**2 * potential - damping * along
        matrix.imag = omega * (damping * potential - carried)
        factors, pivots, _ = lapack.cgetrf(matrix.T, overwrite_a=True)

        def change(terms: Complexes) -> Complexes:
            right = -self._residuals(frequency, terms).T.astype(np.complex64)
            return np.asarray(lapack.cgetrs(factors, pivots, right)[0].T, complex)

        # The last flows are those of the wakes' starts.
        terms, count = np.vstack([driving_terms, self._starts]), len(driving_terms)
        of_patch, edges = self._terms[self._size :], slice(3 * self._count, None)
        strengths = change(terms)
        strengths += change(terms + _product(strengths, of_patch))

        potential, along = np.split(terms[:, edges] + _product(strengths, of_patch[:, edges]), 2, axis=1)
        excess, effect = np.split(along - 1j * frequency * potential, [count])
        moves = np.linalg.solve(effect.conj().T @ effect + _WEAKEST_EDGE**2 * np.eye(len(effect)), effect.conj().T)
        return np.asarray(strengths[:count] - excess * self._dry @ moves @ strengths[count:])

    def on_hulls(self, flux: Complexes, strengths: Complexes) -> Complexes:
        """Return φ and U ∂φ/∂x on the panels that are solved for, as (flows, 2, panels)."""
        return _product(np.hstack([flux, strengths]), self._on_hulls).reshape(-1, 2, self._size)

    def _at_patch(self, terms: NDArray[Any]) -> list[NDArray[Any]]:
        return np.split(terms[:, : 3 * self._count], 3, axis=1)

    def _residuals(self, frequency: float, terms: Complexes) -> Complexes:
        """Return ∂φ/∂z - (iω + μω - U ∂/∂x) ζ at the patch's points."""
        upward, potential, along = self._at_patch(terms)
        elevation = along - 1j * frequency * potential
        carried = potential @ self._convection.T
        return np.asarray(upward - frequency * (1j * carried + (1j + self._beach) * elevation))


def _influence(layout: WaveLayout, parity: int) -> Floats:
    """Return the potential, ∂φ/∂x and ∂φ/∂n of each source, (sources, 3, padded points), the hulls' first."""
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


def _product(rows: Complexes, matrix: Floats) -> Complexes:
    """Multiply complex rows by a real matrix, without a complex copy of the matrix."""
    product = np.empty((len(rows), matrix.shape[1]), complex)
    product.real, product.imag = np.split(np.concatenate([rows.real, rows.imag]) @ matrix, 2)
    return product
