"""One speed's flow, for pictures and wave cuts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, frozen_copy, real_array
from michell.base.errors import InputError
from michell.base.records import Record
from michell.geometry.hull import Hull
from michell.panels.differences import Patch
from michell.panels.mesh import HullMesh
from michell.panels.patch import Block
from michell.panels.steady import Solution, pressure_coefficients


@dataclass(frozen=True, eq=False)
class FlowField(Record):
    """The pressure on the hulls and the waves near them at one speed, in metres and the vessel's axes.

    Attributes
    ----------
    corners, pressure_coefficient
        (n, 4, 3) for the panels on both sides of all bodies, and each one's pressure over ½ρU², less the hydrostatic.
    surface
        Grids of (rows, columns, 3) points x, y and elevation, which together cover the water near the vessel.
    profiles
        For each body, rows of x and elevation along its port waterline, from the stern. A submerged body has none.
    """

    corners: Floats
    pressure_coefficient: Floats
    surface: tuple[Floats, ...]
    profiles: tuple[Floats, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update({name: tuple(map(frozen_copy, getattr(self, name))) for name in ("surface", "profiles")})

    def elevation_at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Interpolate the elevation of the water, linearly, at some points near the vessel.

        Parameters
        ----------
        x, y
            The points in the vessel's axes, m: numbers, or arrays that broadcast together.

        Returns
        -------
        numpy.ma.MaskedArray
            The elevation above still water, m. It is masked inside the hulls and beyond the grids.

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> (field,) = michell.panel_flow(hull, 12, fineness=0.5, estimate_error=False).fields
        >>> field.elevation_at([-60, -900], 10).mask.tolist()
        [False, True]
        """
        try:
            along, across = np.broadcast_arrays(real_array("x", x), real_array("y", y))
        except ValueError as error:
            raise InputError(
                "x and y must be numbers, or arrays of one shape. For a grid, use numpy.meshgrid."
            ) from error
        found = np.full(along.shape, np.nan)
        for grid in self.surface:
            rows = grid[::-1]
            places = np.interp(along, rows[:, 0, 0], np.arange(len(rows)), np.nan, np.nan)
            for index in map(tuple, np.argwhere(np.isnan(found) & ~np.isnan(places))):
                row = min(int(places[index]), len(rows) - 2)
                line = rows[row] + (places[index] - row) * (rows[row + 1] - rows[row])
                # Rounding can leave a crack between two grids, and the vessel's centreline is just such a place.
                line[[0, -1], 1] += 1e-9 * (line[-1, 1] - line[0, 1]) * np.array([-1, 1])
                found[index] = np.interp(across[index], line[:, 1], line[:, 2], np.nan, np.nan)
        return np.ma.MaskedArray(found, np.isnan(found), fill_value=np.nan)


def field_of(hulls: tuple[Hull, ...], mesh: HullMesh, patch: Patch, solution: Solution) -> FlowField:
    """Put a solution into metres, with the half that was not solved for."""
    corners = []
    for body in mesh.bodies:
        sides = [body.panels.corners] + [_mirrored(body.panels.corners)] * (not mesh.mirrors.is_on_axis(body.y))
        corners += [side + np.array([0, body.y, 0]) for side in sides]
    pressures = [pressure_coefficients(solution.velocities)]
    grids = [_grid(*each) for each in zip(patch.blocks, patch.by_block(solution.elevations), strict=True)]
    lanes = [block.edge is None for block in patch.blocks]
    for index, block in enumerate(patch.blocks):
        if block.edge:  # A wake starts at the stern, half a row ahead of its first points.
            first, second = grids[index][:2]
            edge = first + (first - second) * (block.x[0] - first[0, 0]) / (first[0, 0] - second[0, 0])
            grids[index] = np.concatenate([edge[None], grids[index]])
    if mesh.mirrors.symmetric:
        corners, pressures = corners + [_mirrored(side) for side in corners], 2 * pressures
        grids, lanes = grids + [_mirrored(grid) for grid in grids], 2 * lanes
    origin = np.array([0, mesh.axis, 0])
    grids = [mesh.scale * grid + origin for grid in grids]
    profiles = tuple(_profile(hull, [grid for grid, lane in zip(grids, lanes, strict=True) if lane]) for hull in hulls)
    return FlowField(mesh.scale * np.concatenate(corners) + origin, np.concatenate(pressures), tuple(grids), profiles)


def _mirrored(points: Floats) -> Floats:
    return np.asarray(points[:, ::-1] * (1, -1, 1))


def _grid(block: Block, heights: Floats) -> Floats:
    """Return the points in a block's window, and two sides to which the heights are carried on, to leave no gaps."""
    (x, y), (aft, forward, starboard, port) = block.centres(), block.window
    rows, columns = (aft < x) & (x < forward), (starboard < block.y[0, 1:]) & (block.y[0, :-1] < port)
    sides = (block.y[1:] + block.y[:-1])[np.ix_(rows, np.append(columns, False) | np.append(False, columns))] / 2
    x, y, heights = x[rows], y[np.ix_(rows, columns)], heights[np.ix_(rows, columns)]
    ends = []
    for end, inner in ((0, 1), (-1, -2)) if y.shape[1] > 1 else ():
        ends.append(
            heights[:, end]
            + (heights[:, end] - heights[:, inner]) * (sides[:, end] - y[:, end]) / (y[:, end] - y[:, inner])
        )
    first, last = ends or (heights, heights)
    across = np.column_stack([sides[:, 0], y, sides[:, -1]])
    return np.dstack([np.broadcast_to(x[:, None], across.shape), across, np.column_stack([first, heights, last])])


def _profile(hull: Hull, lanes: list[Floats]) -> Floats:
    """Return rows of x and elevation along a hull's port waterline, from the lane beside it."""
    body = hull._immersed
    if body.waterlines[-1] < 0:
        return np.empty((0, 2))
    side = min(lanes, key=lambda grid: abs(grid[0, 0, 1] - hull.y))[::-1, 0]
    x = np.concatenate([[body.stern], side[(body.stern < side[:, 0]) & (side[:, 0] < body.bow), 0], [body.bow]])
    return np.column_stack([x, np.interp(x, side[:, 0], side[:, 2])])
