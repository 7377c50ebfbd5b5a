"""Find a side's creases, which are its chines and the knuckle round a cambered transom, and straighten them on a chart.

A spline can be sharp only along a line of constant u or v, where a knot is repeated. So the chart is bent until each
crease is such a line.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.geometry.skin import Skin

# A section has a corner where it turns by this angle within one step, and this many times as much as beside that step.
_LEAST_TURN, _ABRUPT = math.radians(18), 3.0
# As shares of the chart's u: the shortest chine, and the longest stretch over which its corners may fail to show.
_SHORTEST, _LONGEST_GAP = 0.2, 0.06
# As shares of the chart's v: how far a chine may move between stations, and how near it may be to an edge or another.
_WANDERING, _CLEARANCE = 0.04, 0.02


class Crease(NamedTuple):
    """A line over the chart: its places along itself, ascending, and across. Beyond its ends the side is smooth."""

    along: Floats
    across: Floats

    @property
    def knot(self) -> float:
        """The u or v that the crease has once it is straight."""
        return float(self.across.mean())

    def at(self, along: Floats) -> Floats:
        """Return the places across, where the line is carried on straight beyond its ends."""
        return np.asarray(np.interp(along, self.along, self.across))


def straightened(places: Floats, creases: tuple[list[Crease], list[Crease]]) -> Floats:
    """Move places (u, v), so that the first list of creases lie at constant u and the second at constant v."""
    moved = places.copy()
    for axis, lines in enumerate(creases):
        old = np.array([np.zeros(len(places)), *(line.at(places[:, 1 - axis]) for line in lines), np.ones(len(places))])
        shares = np.clip((places[:, axis] - old[:-1]) / np.diff(old, axis=0), 0, 1)
        moved[:, axis] = np.minimum(np.diff([0, *(line.knot for line in lines), 1]) @ shares, 1)
    return moved


def chines(skin: Skin, place_of: Callable[[Floats], Floats]) -> list[Crease]:
    """Return the chines from the keel up. `place_of` gives the places of the skin's points, or NaN off the chart."""
    tracks: list[list[Floats]] = []
    for station in range(len(skin.nodes)):
        open_tracks = dict(enumerate(tracks))
        for section in map(_distinct, skin.section(station)):
            places = place_of(section)
            for step in _corners(section[:, 1:]):
                place = _at_corner(section[:, 1:], step, places)
                if not _CLEARANCE < place[1] < 1 - _CLEARANCE:
                    continue
                gaps = {key: np.abs(place - track[-1]) for key, track in open_tracks.items()}
                if near := [(v, key) for key, (u, v) in gaps.items() if u < _LONGEST_GAP and v < _WANDERING]:
                    open_tracks.pop(min(near)[1]).append(place)
                else:
                    tracks.append([place])
    kept: list[Crease] = []
    everywhere = np.linspace(0, 1, 200)
    for track in sorted(tracks, key=len, reverse=True):
        chine = _crease(np.array(track))
        apart = (chine.at(everywhere) - other.at(everywhere) for other in kept)
        if np.ptp(chine.along) > _SHORTEST and all(max(gap.min(), -gap.max()) > _CLEARANCE for gap in apart):
            kept.append(chine)
    return sorted(kept, key=lambda chine: chine.knot)


def knuckle(skin: Skin, place_of: Callable[[Floats], Floats], keel: Floats) -> list[Crease]:
    """Return the edge of the transom, if it is on the chart. `keel` has the points of the chart's lower edge."""
    z, faces = skin.outline.waterlines, skin.outline.faces
    rows, found = np.flatnonzero(~np.isnan(faces)), []
    for row in rows.tolist():
        for line in map(_distinct, skin.waterline(row)):
            if (ahead := int(np.searchsorted(line[:, 0], faces[row]))) < len(line):
                places = place_of(line)
                found.append(_at_corner(line[:, :2], ahead - 1, places) if 1 < ahead < len(line) - 1 else places[ahead])
                break
    # The knuckle starts on the centreplane, where the keel turns up.
    foot = keel[(keel[:, 0] <= faces[rows[0]]) & (keel[:, 2] >= z[max(rows[0] - 1, 0)])]
    if len(foot):
        found.append(place_of(foot)[(foot[:, 0] / 2 + foot[:, 2]).argmin()])
    inside = [place[::-1] for place in found if 0 < place[0] < 1]
    return [_crease(np.array(inside))] if len(inside) > 1 else []


def _distinct(line: Floats) -> Floats:
    """Drop the steps that are too short to have a direction, as where the hull's edge lies on a node."""
    steps = np.linalg.norm(np.diff(line, axis=0), axis=1)
    return np.asarray(line[np.append(True, steps > 1e-4 * steps.sum())])


def _crease(places: Floats) -> Crease:
    return Crease(*places[places[:, 0].argsort()].T)


def _corners(line: Floats) -> list[int]:
    """Return the steps of a plane line that hold a corner. The grid cuts off a corner that lies between its nodes."""
    if len(line) < 4:
        return []
    steps = np.diff(line, axis=0)
    turns = np.diff(np.arctan2(steps[:, 1], steps[:, 0]))
    within, beside = np.abs(turns[:-1] + turns[1:]), np.pad(np.abs(turns), 1)
    is_corner = (within > _LEAST_TURN) & (within > _ABRUPT * (beside[:-3] + beside[3:]))
    # A corner on a node shows in both of that node's steps.
    is_corner[1:] &= ~is_corner[:-1]
    return [int(step) + 1 for step in np.flatnonzero(is_corner)]


def _at_corner(line: Floats, step: int, places: Floats) -> Floats:
    """Return the place, within one step of a plane line, of the corner at which the steps on either side would meet."""
    before, own, after = np.diff(line[step - 1 : step + 3] @ np.array([1, 1j]))
    first, second = abs(np.angle(own * before.conjugate())), abs(np.angle(after * own.conjugate()))
    # By the law of sines, the corner's two legs are as the sines of the opposite turns.
    share = math.sin(second) / max(math.sin(first) + math.sin(second), 1e-12)
    return np.asarray((1 - share) * places[step] + share * places[step + 1])
