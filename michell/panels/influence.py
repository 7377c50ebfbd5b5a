"""The influence matrices of a mesh and a patch, the double-body flow, and the solver for the sources' strengths.

Nothing here depends on the speed. Sources are numbered with the hulls' first, and then the patch's.
In a canal with a bottom, the last is an even current, as `canal` explains.
Each matrix has a row for each source. That is the transpose of the usual form, and so in the order that LAPACK takes.
"""

from collections.abc import Iterator

import numpy as np

from michell.base.checks import Floats
from michell.panels.canal import Sources
from michell.panels.differences import Patch
from michell.panels.mesh import Collocation, HullMesh
from michell.panels.sources import ONSET, in_lanes

# So many of the patch's sources are taken at a time, which keeps their velocities in the processor's cache.
_CHUNK = 16
_MOST_REFINEMENTS, _RESIDUAL = 4, 1e-7


class Influence:
    """The velocities that the unit sources of a mesh and a patch induce, with all their images.

    A hull's source has an image in z = 0, so alone it leaves that plane rigid. A patch's source has none.

    Attributes
    ----------
    collocation
        The points on the hulls at which their condition is met.
    hull_sources
        The number of sources on the hulls.
    at_hulls
        (sources, 3, points): the velocity at each collocation point. The points are padded to fill the vector lanes.
    through_hulls
        (sources, hull_sources): the normal velocity on each of the hulls' panels.
    """

    def __init__(self, mesh: HullMesh, patch: Patch) -> None:
        self.collocation = Collocation.of(mesh.bodies, mesh.mirrors)
        self._patch, self._patch_points, self._mirrors = patch, in_lanes(patch.points), mesh.mirrors
        width = mesh.mirrors.width
        self._groups = [Sources(body.panels, mesh.mirrors.of_body(body.y), width) for body in mesh.bodies]
        self._hulls_at_patch = np.concatenate([group.velocities(self._patch_points) for group in self._groups])
        self.hull_sources = len(self._hulls_at_patch)
        self._groups.append(Sources(patch.panels, mesh.mirrors.of_surface(), width))
        hull_points = in_lanes(self.collocation.points)
        self.at_hulls = np.concatenate(
            [*(group.velocities(hull_points) for group in self._groups), self._current(hull_points)]
        )
        self.through_hulls = self.collocation.through(self.at_hulls)

    def at_patch(self) -> Iterator[tuple[slice, Floats]]:
        """Yield some of the sources in turn, and their velocities at the patch's padded points, (sources, 3, points).

        The whole matrix would take three times the memory of the equations, so the caller keeps only what it needs.
        """
        yield slice(0, self.hull_sources), self._hulls_at_patch
        for first in range(0, self._patch.points.shape[1], _CHUNK):
            velocities = self._groups[-1].velocities(self._patch_points, slice(first, first + _CHUNK))
            start = self.hull_sources + first
            yield slice(start, start + len(velocities)), velocities
        if self._mirrors.section:
            yield slice(-1, None), self._current(self._patch_points)

    def _current(self, points: Floats) -> Floats:
        """Return the velocities of a canal's unit current, (1, 3, points). Other water has none: (0, 3, points)."""
        return np.tile(ONSET, (int(bool(self._mirrors.section)), 1, points.shape[1]))

    def flux(self, x: float) -> Floats:
        """Return the flow of each source forward through a canal's section at `x`, up to z = 0."""
        depth = self._mirrors.depth or 0.0
        return np.concatenate([*(group.flux(x, depth) for group in self._groups), [-self._mirrors.section]])

    def hull_velocities(self, strengths: Floats) -> Floats:
        """Return the velocities, (..., 3, collocation points), that sources of (..., sources) strengths induce."""
        return np.tensordot(strengths, self.at_hulls, 1)[..., : len(self.collocation.share)]

    def double_body_disturbance(self) -> Floats:
        """Return what the hulls add to the onset flow under a rigid surface, at the patch's points, as (3, points)."""
        strengths = self.collocation.closing_strengths(self.through_hulls[: self.hull_sources])
        return np.tensordot(strengths, self._hulls_at_patch, 1)[:, : self._patch.points.shape[1]]


def solve_refined(matrix: Floats, right: Floats) -> Floats:
    """Solve ``solution @ matrix = right``, for each row of `right`. The matrix may be overwritten.

    It is factorised in single precision, which takes half the time, and the solution is refined in double precision.
    If the refinement does not converge, the matrix is factorised again in double precision.
    """
    from scipy.linalg import lapack  # Slow to import.

    factors, pivots, _ = lapack.sgetrf(matrix.astype(np.float32).T, overwrite_a=True)
    solution, residual = np.zeros_like(right), right
    with np.errstate(all="ignore"):
        for _ in range(_MOST_REFINEMENTS):
            solution += lapack.sgetrs(factors, pivots, residual.T.astype(np.float32))[0].T
            residual = right - solution @ matrix
            if np.abs(residual).max() <= _RESIDUAL * np.abs(right).max():
                return solution
    return np.asarray(lapack.dgesv(matrix.T, right.T, overwrite_a=True)[2].T)
