"""The patch of calm surface round a vessel: lanes that follow the waterlines, and a wake astern of each stern.

Every stern has a wake, so that one treatment serves them all. Behind a pointed stern it is narrow, and its waves carry
on from those beside the hull. Behind a broad one it starts from the hull's own edge and slope: at z = 0 under a
counter, and lower as a transom gets wet and then runs dry. A weight passes between the two as the stern broadens.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.water import dry_share
from michell.panels.mesh import Body, HullMesh
from michell.panels.sources import Mirrors

_STEPS_A_WAVE, _FEWEST_STEPS = 22, 36
# In lengths. The patch does not grow for longer waves.
_LONGEST_WAVE = 8.0
# Beyond the ends, steps grow by this factor up to those that the waves need. Columns grow by the second.
_STRETCH, _WIDENING = 1.08, 1.3
# The first column's width, in steps.
_FIRST_COLUMN = 0.45
# A lane leaves a waterline that closes more steeply than this, as round a counter, and likewise one that opens.
_CLOSING, _OPENING = 0.5, 0.8
# In lengths: the half-width from which the hull sets its wake in full, and the distance over which its slope is taken.
_BROAD_WAKE, _SLOPE_LENGTH = 0.012, 0.04
# The factor of `dry_share`. It is near that fitted for the transom's drag, but no flow depends on a fit.
_VENTILATION = 0.05
# A bottom or walls carry the flow far from the vessel, so the patch gets a rim of cells that are too large for waves.
# These are how far the rim reaches, in lengths, and the growth of its rows.
_RIM, _RIM_STRETCH = 3.0, 1.4
# In lengths. There is no rim from this depth and this width, and the whole of it at half of either.
_DEEP, _WIDE = 2.0, 4.0


class Spacing(NamedTuple):
    """The size of a patch and of its cells, for a vessel of unit length."""

    step: float  # the rows' length beside the hull
    longest: float  # the most that they grow to, ahead and astern
    ahead: float  # how far the patch reaches beyond the bow
    astern: float  # beyond the stern
    abeam: float  # and beyond the outermost centreplane, in deep, open water
    wave: float  # the steady transverse wavelength, 2πF², which sets how dry a transom runs
    fineness: float  # the greater it is, the more slowly rows and columns grow
    rim: float = 0.0  # how much further the rim reaches, all round
    wake_columns: int = 0  # in half a wake, if they are not to depend on its width

    @classmethod
    def of(cls, froude: float, fineness: float, depth: float = math.inf, width: float = math.inf) -> "Spacing":
        """Choose the patch for the steady waves of one Froude number, in water of some depth and width."""
        wave = min(2 * math.pi * froude**2, _LONGEST_WAVE)
        step = 1 / math.ceil(fineness * max(_STEPS_A_WAVE / wave, _FEWEST_STEPS))
        longest = max(wave / (_STEPS_A_WAVE * fineness), step)
        rim = _RIM * min(max(2 - 2 * min(depth / _DEEP, width / _WIDE), 0.0), 1.0)
        return cls(step, longest, 0.2 + 0.25 * wave, 0.25 + 0.6 * wave, 0.5 + 0.3 * wave, wave, fineness, rim)

    @property
    def wall_reach(self) -> float:
        """The distance from the vessel beyond which a wall returns no waves to it, and hardly confines its flow."""
        return 2 + 1.5 * self.wave + 2 * self.rim


class Edge(NamedTuple):
    """How a wake starts: the z and the slope of the hull at each column, and how far those count.

    The heights are those of the water, which has left the share `dry` of the `body`'s transom.
    """

    heights: Floats
    slopes: Floats
    weight: float
    dry: float
    body: Body
    beside: list[tuple[int, int]]  # For each column, the block and the column of the lane that it otherwise carries on.


class Block(NamedTuple):
    """Cells between (rows + 1,) `x`, from ahead, and (rows + 1, columns + 1) `y`, ascending. A wake has an `edge`.

    The `window` holds the least and greatest x, and then y, of the cells that show the waves. It leaves out the rim.
    """

    x: Floats
    y: Floats
    edge: Edge | None = None
    window: tuple[float, float, float, float] = (-math.inf, math.inf, -math.inf, math.inf)

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns."""
        return self.y.shape[0] - 1, self.y.shape[1] - 1

    def centres(self) -> tuple[Floats, Floats]:
        """Return the x of each row, and the y of each cell."""
        y = self.y[1:] + self.y[:-1]
        return (self.x[1:] + self.x[:-1]) / 2, (y[:, 1:] + y[:, :-1]) / 4


class _Track(NamedTuple):
    """The bodies on one centreplane: how far from it the lanes keep at each x, and the aftmost in the surface."""

    y: float
    clearance: Floats
    last: Body | None
    least: float = 0.0


def surface_blocks(mesh: HullMesh, spacing: Spacing) -> list[Block]:
    """Cover the surface round the bodies that are solved for: the lanes from starboard to port, and then the wakes."""
    bodies, mirrors = mesh.bodies, mesh.mirrors
    inner, first = _rows(bodies, spacing), _FIRST_COLUMN * spacing.step
    x = _with_rim(inner, spacing)
    tracks = [
        _track(y, [body for body in bodies if body.y == y], x, first) for y in sorted({body.y for body in bodies})
    ]
    reach = spacing.abeam + spacing.rim
    sides = (
        (tracks[0].y - reach, tracks[-1].y + reach)
        if mirrors.width is None
        else (-mirrors.width / 2, mirrors.width / 2)
    )

    bounds = [np.full_like(x, 0.0 if mirrors.symmetric else sides[0])]
    for track in tracks:
        bounds += [track.y - track.clearance, track.y + track.clearance]
    bounds.append(np.full_like(x, sides[1]))
    lanes = []
    for index, (starboard, port) in enumerate(zip(bounds[::2], bounds[1::2], strict=True)):
        if index == 0 and mirrors.is_on_axis(tracks[0].y):
            continue
        if (port - starboard).min() <= 0:
            raise InputError(
                Finding(
                    "no-water-between-bodies",
                    "The panel method needs clear water between centreplanes along their whole length, wakes "
                    "included. Move the bodies apart or onto one centreplane, or use another `method`.",
                )
            )
        shares = _columns(float((port - starboard).max()), first, spacing, index > 0, index < len(tracks))
        lanes.append(Block(x, starboard[:, None] + (port - starboard)[:, None] * shares))

    # The lane to port of each track is among the last.
    wakes = [
        _wake(track, track.last, x, lanes, lane, mirrors, spacing)
        for lane, track in enumerate(tracks, start=len(lanes) - len(tracks))
        if track.last
    ]
    shown = spacing._replace(rim=0.0).wall_reach if mirrors.width else spacing.abeam + spacing.rim / _RIM
    window = inner[-1], inner[0], tracks[0].y - shown, tracks[-1].y + shown
    return [block._replace(window=window) for block in lanes + wakes]


def _rows(bodies: Sequence[Body], spacing: Spacing) -> Floats:
    """Return the x of the rows' edges, from ahead. The ends of the longest body lie on two of them."""
    ends = np.array([body.nodes[[0, -1], 0, 0] for body in bodies])
    stern, bow = ends[np.diff(ends).argmax()]
    step = spacing.step * (bow - stern)
    ahead, astern = (math.ceil(gap / step - 1e-6) + 2 for gap in (ends.max() - bow, stern - ends.min()))
    even = bow + step * np.arange(ahead, -round(1 / spacing.step) - astern - 1, -1)

    def beyond(distance: float, stretch: float) -> Floats:
        steps = np.minimum(
            step * stretch ** np.minimum(np.arange(1, distance / step + 2), 500), max(spacing.longest, step)
        )
        reach: Floats = np.cumsum(steps)
        return reach[: np.searchsorted(reach, distance) + 1]

    stretch = _STRETCH ** (1 / spacing.fineness)
    return np.concatenate(
        [
            even[0] + beyond(spacing.ahead, stretch)[::-1],
            even,
            even[-1] - beyond(spacing.astern, stretch),
        ]
    )


def _with_rim(x: Floats, spacing: Spacing) -> Floats:
    """Add the rim's rows to both ends of the rows' edges."""
    stretch, ends = _RIM_STRETCH ** (1 / spacing.fineness), []
    for end, step in ((x[0], x[0] - x[1]), (x[-1], x[-1] - x[-2])):
        count = round(math.log1p(spacing.rim * (1 - 1 / stretch) / abs(step)) / math.log(stretch))
        ends.append(end + step * np.cumsum(stretch ** np.arange(1, count + 1)))
    return np.concatenate([ends[0][::-1], x, ends[1]])


def _track(y: float, bodies: list[Body], x: Floats, first: float) -> _Track:
    """Return how the lanes pass the bodies on the centreplane at `y`. `first` is the first column's width."""
    piercing = [body for body in bodies if body.pierces]
    if not piercing:
        return _Track(y, np.zeros_like(x), None)
    places, breadths = (np.concatenate(values) for values in zip(*(body.waterline for body in piercing), strict=True))
    last = min(piercing, key=lambda body: body.nodes[0, 0, 0])
    at = np.maximum(x, last.nodes[0, 0, 0])
    astern = places - at[:, None]
    fair = (breadths - np.maximum(_CLOSING * astern, -_OPENING * astern)).max(axis=1)
    own = np.max([np.interp(at, *body.waterline, 0, 0) for body in piercing], axis=0)
    # The narrowest wake has a width, for which the lanes part over the last tenth of the length.
    least = 0.25 * first * np.clip(1 - (at - last.nodes[0, 0, 0]) / 0.1, 0, 1)
    return _Track(y, np.maximum(np.maximum(fair, own), least), last, 0.25 * first)


def _columns(width: float, first: float, spacing: Spacing, from_starboard: bool, from_port: bool) -> Floats:
    """Return shares of a lane's width, closest at the sides that have a body."""
    sides, growth = from_starboard + from_port, math.log(_WIDENING) / spacing.fineness
    extent = math.log1p(width / sides / first * math.expm1(growth))
    shares = np.expm1(np.linspace(0, extent, max(round(extent / growth), 4 - sides) + 1)) / math.expm1(extent)
    if sides == 2:
        return np.concatenate([shares / 2, 1 - shares[-2::-1] / 2])
    return shares if from_starboard else 1 - shares[::-1]


def _wake(
    track: _Track, body: Body, x: Floats, lanes: list[Block], to_port: int, mirrors: Mirrors, spacing: Spacing
) -> Block:
    """Return the block astern of a track's last `body`. `to_port` is the number of the lane on its port side."""
    stern, half_width = body.nodes[0, 0, 0], float(track.clearance[-1])
    # The lanes' own rows, of which the first few are moved to start at this stern. Long cells must lie abreast.
    rows = x[np.abs(x - stern).argmin() :]
    rows = rows + (stern - rows[0]) * np.maximum(1 - np.arange(len(rows)) / 4, 0)
    count = int(np.clip(round(half_width / (_FIRST_COLUMN * (rows[0] - rows[1])) / 1.5), 1, 8))
    count = spacing.wake_columns or count
    across = np.linspace(0, 1, count + 1) if mirrors.is_on_axis(track.y) else np.linspace(-1, 1, 2 * count + 1)
    middles = (across[1:] + across[:-1]) / 2

    places = body.nodes[:, 0, 0]
    section, share = divmod(float(np.interp(stern + _SLOPE_LENGTH * np.ptp(places), places, np.arange(len(places)))), 1)
    ahead = (1 - share) * body.nodes[int(section)] + share * body.nodes[int(section) + 1]
    heights, before = (_mean_heights(nodes, np.abs(across) * half_width) for nodes in (body.nodes[0], ahead))
    slopes = np.clip((before - heights) / (ahead[0, 0] - stern), -0.3, 0.3)
    share = min((half_width - track.least) / _BROAD_WAKE, 1.0)
    weight = share * share * (3 - 2 * share)
    dry = float(dry_share(math.sqrt(spacing.wave / (2 * np.pi) / max(-heights.mean(), 1e-9)), _VENTILATION))
    beside = [(to_port, 0) if middle > 0 else (to_port - 1, lanes[to_port - 1].shape[1] - 1) for middle in middles]
    return Block(
        rows,
        np.tile(track.y + half_width * across, (len(rows), 1)),
        Edge(dry * heights, slopes, weight, dry, body, beside),
    )


def _mean_heights(section: Floats, edges: Floats) -> Floats:
    """Return the mean z of a section's underside between some half-breadths, so that a skeg counts by its area."""
    samples = edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(8) + 0.5) / 8
    return np.asarray(np.interp(samples, np.maximum.accumulate(section[:, 1]), section[:, 2]).mean(axis=1))
