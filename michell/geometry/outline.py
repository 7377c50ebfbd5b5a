"""Where a hull ends: its profile and its transom, which are finer than its grid.

An outline is decided once, and is then kept through every move, scaling and refloating of the hull. A generator gives
the whole outline, and a reader of surfaces gives the profile. For bare offsets, all of it is inferred here.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, Integers, frozen_copy
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.kernels import filon, grid, immersion, tracing, transom
from michell.kernels.grid import Joints
from michell.kernels.surface import cell_cover, reach_within

Ruling: TypeAlias = float | Literal["none"] | None
"""What the user said of the transom: its x, "none" if there is no transom, or None if it is to be found."""

# As shares of the length: how far a typed x may miss a station, and how far a raked face may lie ahead of it.
_TYPED, _RAKED = 1e-3, 0.03


class Outline(NamedTuple):
    """A checked, read-only grid of offsets, and the edges of the hull that it stands for.

    Attributes
    ----------
    profile
        (n, 2): the points (x, z) of stem, sheer, stern and keel, anticlockwise as seen from starboard. Each loop
        ends on its first point, and then has a row of NaN.
    faces
        For each waterline, wet or dry, the x of the transom's face, or NaN. The hull ends there.
    joints
        The stations that no parabola along the hull passes: those that bound its stern, its keel and its bow, and
        the foot of its transom. They are fixed here so that the quadrature is the same at every draft and trim.
    ruling
        What the user had said of the transom when `faces` was decided.
    """

    stations: Floats
    waterlines: Floats
    half_breadths: Floats
    profile: Floats
    faces: Floats
    joints: Joints
    ruling: Ruling = None

    def on_grid(self, x: Floats, z: Floats, offsets: Floats) -> "Outline | None":
        """Return this outline on other read-only arrays, or None if they are not the grid that it was made for."""
        if not all(map(np.array_equal, self[:3], (x, z, offsets))):
            return None
        # Pickling can leave an array read-only, and kernels compile anew for that.
        return Outline(x, z, offsets, np.array(self.profile), np.array(self.faces), self.joints, self.ruling)

    def placed(self, scales: tuple[float, float, float] = (1.0, 1.0, 1.0), x: float = 0.0, z: float = 0.0) -> "Outline":
        """Return the same body stretched along x, y and z by positive `scales`, and then moved."""
        along, across, up = scales
        return Outline(
            frozen_copy(along * self.stations + x),
            frozen_copy(up * self.waterlines + z),
            self.half_breadths if across == 1 else frozen_copy(across * self.half_breadths),
            self.profile * (along, up) + (x, z),
            along * self.faces + x,
            self.joints,
            along * self.ruling + x if isinstance(self.ruling, float) else self.ruling,
        )

    def face_stations(self) -> Integers:
        """Return for each waterline the first station at or ahead of the face, or 0 if it has none."""
        return np.searchsorted(self.stations, np.fmax(self.faces, -np.inf))

    @property
    def is_cut(self) -> bool:
        """Whether the user has ended the hull at its transom, so that what lies astern displaces nothing."""
        return isinstance(self.ruling, float)

    def volume_weights(self) -> tuple[Floats, Floats, Floats]:
        """Return the stations' weights, and the shares that displace water: of `continued`, and of the offsets."""
        weights = filon.station_weights(np.array(self.stations), *filon.filon_panels(self.stations, self.joints))
        astern = np.arange(len(weights))[:, None] < self.face_stations()
        return (
            weights,
            immersion.shares_ahead(self.stations, weights, self.faces),
            np.where(astern & (not self.is_cut), 1.0, 0.0),
        )

    def continued(self) -> Floats:
        """Return the offsets with each waterline keeping, astern of the face, the breadth that it has there."""
        if np.isnan(self.faces).all():
            return self.half_breadths
        ahead = np.maximum(np.arange(len(self.stations))[:, None], self.face_stations())
        return np.take_along_axis(self.half_breadths, ahead, axis=0)

    def wet_extent(self) -> tuple[float, float]:
        """Return the x of the aftmost and the foremost point under water, with whatever lies astern of a transom."""
        return reach_within(self.profile, 0, -math.inf, 0.0)

    def is_inferable(self) -> bool:
        """Tell whether the grid alone gives this outline again, so that it need not be stored."""
        bare = outline_of_grid(*self[:3], self.ruling)
        x, z = np.array(self.stations), np.array(self.waterlines)
        if bare.joints != self.joints or not np.array_equal(bare.faces, self.faces, equal_nan=True):
            return False
        covers = [cell_cover(x, z, outline.profile, outline.faces) for outline in (self, bare)]
        return bool(np.allclose(covers[0], covers[1], rtol=1e-12, atol=0))

    def keel_and_sheer(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the z of the lowest and the highest point at each of some ascending x, or NaN beyond the ends."""
        line, heights = cuts(self.profile, 0, x)
        keel, sheer = np.full((2, len(x)), np.nan)
        np.fmin.at(keel, line, heights)
        np.fmax.at(sheer, line, heights)
        return keel, sheer


def cuts(profile: Floats, axis: int, places: Floats, sense: int = 0) -> tuple[Integers, Floats]:
    """Cut a profile by the lines on which one axis has some ascending values. A point on a line counts as a cut.

    Return each cut's line, and its value on the other axis. A `sense` keeps the parts that run that way on the axis.
    """
    start, end = profile[:-1, axis], profile[1:, axis]
    segments = np.flatnonzero((sense * (end - start) if sense else np.abs(end - start)) > 0)
    first = np.searchsorted(places, np.minimum(start, end)[segments])
    counts = np.searchsorted(places, np.maximum(start, end)[segments], side="right") - first
    line = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    segment = np.repeat(segments, counts)
    share = (places[line] - start[segment]) / (end - start)[segment]
    other = profile[:, 1 - axis]
    return line, (1 - share) * other[segment] + share * other[segment + 1]


def closed_loop(x: ArrayLike, z: ArrayLike) -> Floats:
    """Return the profile that runs anticlockwise through some points."""
    points = np.full((np.size(x) + 2, 2), np.nan)
    points[:-2, 0], points[:-2, 1] = x, z
    points[-2] = points[0]
    return points


def traced_profile(x: Floats, z: Floats, offsets: Floats, measure: Callable[[Integers], Floats]) -> Floats:
    """Return the profile of a grid, for a reader that can `measure` what `tracing.estimated_shares` guesses."""
    found = tracing.crossings(frozen_copy(offsets))
    return tracing.profile_points(frozen_copy(x), frozen_copy(z), found, measure(found))


def outline_of_grid(
    x: Floats,
    z: Floats,
    offsets: Floats,
    ruling: Ruling = None,
    profile: Floats | None = None,
    faces: Floats | None = None,
) -> Outline:
    """Decide the outline of a checked, read-only grid, and infer whichever of its profile and faces is not known."""
    joints, stern, size, box, by_waterline, is_plain = grid.survey(x, z, offsets)
    if is_plain and profile is None and faces is None and ruling is None:
        return Outline(x, z, offsets, box, by_waterline, joints)
    if faces is None and (is_plain or ruling == "none"):
        faces = np.full(len(z), np.nan)
    elif faces is None:
        faces = transom.find_faces(x, z, offsets, stern, by_waterline, size)
        if profile is not None:
            _move_onto_profile(x, z, faces, profile)
    if profile is None and len(box):
        profile = box
    elif profile is None:
        found = tracing.crossings(offsets)
        profile = tracing.profile_points(x, z, found, tracing.estimated_shares(x, z, offsets, found, faces))
    if isinstance(ruling, float):
        faces = _ruled(x, offsets, profile, faces, ruling)
    foot = 0 if np.isnan(faces).all() else grid.foot_station(x, offsets, faces)
    return Outline(x, z, offsets, profile, faces, (*joints[:4], foot), ruling)


def _move_onto_profile(x: Floats, z: Floats, faces: Floats, profile: Floats) -> None:
    """Put each waterline's face where the profile shows it to end, if that is within the interval astern."""
    row, ends = cuts(profile, 1, z)
    astern = x[np.maximum(np.searchsorted(x, faces[row]) - 1, 0)]
    within = (astern < ends) & (ends < faces[row])
    np.minimum.at(faces, row[within], ends[within])


def _ruled(x: Floats, offsets: Floats, profile: Floats, found: Floats, wanted: float) -> Floats:
    """Return faces at the x that the user wants. A raked face that was `found` just ahead of it stays as it is."""
    stern, bow = reach_within(profile, 0, -math.inf, math.inf)
    slack = _TYPED * (bow - stern)
    if not stern - slack <= wanted < bow:
        raise InputError(
            Finding(
                "transom-x-outside-hull",
                "`transom_x` is {x:g} m, but must be within the hull, which runs from x = {stern:.6g} to {bow:.6g} m. "
                "Give an x nearer its stern.",
                x=wanted,
                stern=stern,
                bow=bow,
            )
        )
    nearest = float(x[np.abs(x - wanted).argmin()])
    face = nearest if abs(nearest - wanted) <= slack and nearest >= stern else max(wanted, stern)
    station = int(np.searchsorted(x, face))
    if station >= len(x) - 1 or not offsets[station].any():
        raise InputError(
            Finding(
                "transom-x-without-section",
                "`transom_x` is {x:g} m, but there is no section of the hull, which runs from x = {stern:.6g} to "
                "{bow:.6g} m. Give an x that has one.",
                x=wanted,
                stern=stern,
                bow=bow,
            )
        )
    raked = (found > face) & (found <= face + _RAKED * (bow - stern))
    return np.where(raked, found, np.where(offsets[station] > 0, face, np.nan))


def rows_at(places: Floats, table: Floats, wanted: Floats) -> Floats:
    """Return a table's rows at other places: linear between its own, and the end rows beyond them."""
    before = np.clip(np.searchsorted(places, wanted) - 1, 0, len(places) - 2)
    share = np.clip((wanted - places[before]) / (places[before + 1] - places[before]), 0, 1)[:, None]
    return np.asarray((1 - share) * table[before] + share * table[before + 1])


def carried_up(offsets: Floats) -> Floats:
    """Return offsets in which each section keeps its top breadth above its sheer."""
    rows = np.arange(offsets.shape[1])
    tops = (rows * (offsets > 0)).max(axis=1, keepdims=True)
    return np.take_along_axis(offsets, np.minimum(rows, tops), axis=1)
