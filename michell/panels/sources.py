"""Flat panels of constant sources, their images, and the velocities that they induce."""

from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.kernels import influence
from michell.kernels.lanes import WIDTH

# The water's velocity far ahead, in the vessel's axes.
ONSET = np.array([[-1.0], [0.0], [0.0]])

# A panel's own point lies this share of its size off it, on the water's side.
_OFF = 1e-6

# The walls' images on each side. The others are over two widths away, and are spread evenly.
WALL_IMAGES = 2


class Panels(NamedTuple):
    """(n, 4, 3) corners, anticlockwise as seen from the water, and the kernels' row for each panel."""

    corners: Floats
    table: Floats

    @classmethod
    def of(cls, corners: Floats) -> "Panels":
        """Describe the panels with some corners."""
        corners, table = np.ascontiguousarray(corners), np.zeros((len(corners), influence.COLUMNS))
        influence.describe(corners, table)
        return cls(corners, table)

    @property
    def areas(self) -> Floats:
        """The area of each panel, (n,)."""
        return self.table[:, influence.AREA]

    @property
    def normals(self) -> Floats:
        """The unit normals, which point into the water, (3, n)."""
        return self.table[:, influence.FRAME + 6 : influence.FRAME + 9].T

    @property
    def points(self) -> Floats:
        """The point at which each panel meets its condition, (3, n)."""
        return self.table[:, :3].T + _OFF * np.sqrt(self.areas) * self.normals


def quadrilaterals(nodes: Floats) -> Floats:
    """Return the corners of the cells of a (rows, columns, 3) grid. Their normal is columns × rows."""
    return np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2).reshape(-1, 4, 3)


def in_lanes(points: Floats) -> Floats:
    """Return (3, n) points with the last repeated to fill the lanes."""
    return np.ascontiguousarray(
        points[:, np.minimum(np.arange(-(-points.shape[1] // WIDTH) * WIDTH), points.shape[1] - 1)]
    )


def induced(table: Floats, images: Floats, points: Floats) -> Floats:
    """Return the velocities, (panels, 3, points), of unit sources and their images at points that fill the lanes."""
    velocities = np.empty((len(table), *points.shape))
    influence.induce(table, images, points, velocities)
    return velocities


def strengths_for(through: Floats, wanted: Floats) -> Floats:
    """Solve ``strengths @ through = wanted``. NumPy's solver and SciPy's ``dgesv`` would hold up other threads."""
    from scipy.linalg import lapack  # Slow to import.

    factors, pivots, failure = lapack.dgetrf(through.T)
    if failure:
        raise np.linalg.LinAlgError("Singular matrix")
    return np.asarray(lapack.dgetrs(factors, pivots, wanted)[0])


class Mirrors(NamedTuple):
    """The planes in which a source has images: that of symmetry, a canal's walls, the calm surface and the bottom.

    y = 0 is the water's axis. If the flow is `symmetric` about it, only the port half is solved.
    """

    symmetric: bool
    depth: float | None = None
    width: float | None = None

    @property
    def section(self) -> float:
        """The area of a canal's section, or zero if the water lacks walls or a bottom."""
        return (self.depth or 0.0) * (self.width or 0.0)

    def of_surface(self) -> Floats:
        """Return the images of a source over the surface, as `kernels.influence.induce` takes them."""
        return _combined(self._sideways(), self._in_bottom([(1.0, 0.0)]))

    def of_body(self, y: float) -> Floats:
        """Return the images of a source on a body's port side. The body is at `y`; the source is in its own axes."""
        return _combined(self.beside_body(y), self._in_bottom([(1.0, 0.0), (-1.0, 0.0)]))

    def beside_body(self, y: float) -> list[tuple[float, float]]:
        """Return the sign and the shift in y of each image of such a source, each pair once."""
        sides = (1.0,) if self.is_on_axis(y) else (1.0, -1.0)
        return [(side * sign, side * (shift - y)) for sign, shift in self._sideways() for side in sides]

    def is_on_axis(self, y: float) -> bool:
        """Tell whether a body's two sides have the same flow."""
        return self.symmetric and y == 0

    def _sideways(self) -> list[tuple[float, float]]:
        if self.width is None:
            return [(1.0, 0.0), (-1.0, 0.0)][: 1 + self.symmetric]
        steps = range(-WALL_IMAGES, WALL_IMAGES + 1)
        if self.symmetric:
            return [(sign, self.width * step) for step in steps for sign in (1.0, -1.0)]
        return [((-1.0) ** step, self.width * step) for step in steps]

    def _in_bottom(self, upright: list[tuple[float, float]]) -> list[tuple[float, float]]:
        return upright if self.depth is None else upright + [(-sign, -2 * sign * self.depth) for sign, _ in upright]


def _combined(sideways: list[tuple[float, float]], upright: list[tuple[float, float]]) -> Floats:
    return np.array([(*across, *up) for across in sideways for up in upright])
