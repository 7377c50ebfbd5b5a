"""Find which axes of a surface are its length and its height, and in which unit it is drawn."""

import itertools

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import LONGEST_SHIP, METRES, Axis, ReadOptions
from michell.files.surfaces.rays import (
    asymmetry,
    bounds,
    cast,
    gaps_between_hulls,
    is_one_skin,
    midpoints,
    reach,
    share_on_planes,
)

_NAMES = "xyz"
# A multihull can be a little wider than long, so x is the length unless another axis is this much longer.
_LONGER = 1.3
_SYMMETRIC = 0.03
_RAYS = 48
# A whole hull is less lopsided than this, even if it is heeled or asymmetric.
_HALVED = 0.25
# Shares of the length: the very end of a hull, and enough of it to reach past a raked stem.
_TIP, _ENTRANCE = 0.03, 0.1
# Each as a share of the whole hull's, a bow's breadth is less than this times its height.
_FINE = 0.7


def rotation(triangles: Floats, options: ReadOptions, usual_up: Axis | None, findings: Findings) -> Floats:
    """Return the matrix that turns the length onto x and the height onto z. A length along x keeps its direction.

    `usual_up` is the format's own up axis, if it has one.
    """
    bow, up = options.get("bow"), options.get("up")
    if bow and up and bow[1] == up[1]:
        raise InputError(
            Finding(
                "conflicting-options",
                "`bow` is {bow!r} and `up` is {up!r}, but they must lie along different axes.",
                bow=bow,
                up=up,
            )
        )
    length_axis = _NAMES.index(bow[1]) if bow else _length_axis(triangles, up)
    forward = f"+{_NAMES[length_axis]}" if not bow or length_axis == 0 else bow
    upward = up or f"+{_NAMES[_vertical_axis(triangles, length_axis, usual_up, findings)]}"
    if (forward, upward) == ("+x", "+z"):
        findings.note("axes-kept", "The length lies along x, and z points up.")
    else:
        findings.note(
            "axes-turned",
            "The length lies along the file's {axis}: its {forward} became x, and its {up} became z.",
            axis=forward[1],
            forward=forward,
            up=upward,
        )
    x, z = (np.eye(3)[_NAMES.index(name[1])] * (1 if name[0] == "+" else -1) for name in (forward, upward))
    matrix = np.array([x, np.cross(z, x), z])
    if not up and _looks_upside_down(transformed(triangles, matrix)):
        findings.warn(
            "may-be-upside-down",
            "The hull is broadest at the bottom and narrows upwards, so it may be upside down. "
            "Give `up={down}` if it is, or `up={up}` if not.",
            down=f"-{upward[1]}",
            up=upward,
        )
    return matrix


def transformed(triangles: Floats, matrix: Floats) -> Floats:
    """Apply a matrix to each corner. Most files need none, and large ones are then spared a copy."""
    return triangles if np.array_equal(matrix, np.eye(3)) else triangles @ matrix.T


def _length_axis(triangles: Floats, up: Axis | None) -> int:
    """Return the axis of the length: x, unless another axis is longer and the ship looks smaller along it.

    Size alone does not decide it, since a mast may be taller than the hull is long.
    """
    low, high = bounds(triangles)
    sizes = high - low
    axes = [axis for axis in range(3) if not up or _NAMES[axis] != up[1]]
    rivals = [axes[0], *(axis for axis in axes[1:] if sizes[axis] > (_LONGER if axes[0] == 0 else 1) * sizes[axes[0]])]

    def silhouette(axis: int) -> float:
        first, second = (other for other in range(3) if other != axis)
        grid = (midpoints(low[other], high[other], _RAYS) for other in (first, second))
        hits, _ = cast(triangles[..., [first, axis, second]], *grid)
        return float(np.isfinite(hits).mean() / sizes[axis])

    return min(rivals, key=silhouette) if len(rivals) > 1 else rivals[0]


def _vertical_axis(triangles: Floats, length_axis: int, usual_up: Axis | None, findings: Findings) -> int:
    """Return the vertical axis: the usual one, unless the shape clearly has its centreplane across that axis."""
    other, usual = (axis for axis in range(3) if axis != length_axis)
    if usual_up == f"+{_NAMES[other]}":
        other, usual = usual, other
    view = triangles[..., [length_axis, other, usual]]
    low, high = bounds(view)
    x, y, z = (midpoints(start, end, _RAYS) for start, end in zip(low, high, strict=True))
    across = cast(view, x, z)
    lopsided = asymmetry(*across)
    if lopsided < _SYMMETRIC or _stand_side_by_side(view):
        return usual
    if _stand_side_by_side(view[..., [0, 2, 1]]):
        return other

    upright = cast(view, x, y, along=2)
    width, height = _end_sizes(view, _TIP).min(axis=0)
    if (top_heavy := asymmetry(*upright)) < _SYMMETRIC:
        # Half a wall-sided hull is symmetric from top to bottom too, but keeps its whole height to both ends.
        is_suspect = is_on_side = height < 0.9
        if is_on_side and height <= 0.7 * width:
            return other
    elif _is_cut_at_zero(view, 1) and not _is_cut_at_zero(view, 2) and lopsided > _HALVED:
        is_suspect, is_on_side = height < 0.4 * width, False  # Half a hull, the usual way up.
    else:
        is_suspect = height < 0.4 * width
        is_open = lopsided > _HALVED and is_one_skin(*across) and is_one_skin(*upright)
        is_on_side = (is_suspect and 2 * top_heavy < lopsided) or _is_half_on_its_side(view, is_open, is_suspect)
    chosen, rival = (other, usual) if is_on_side else (usual, other)
    if is_suspect or is_on_side:
        findings.warn(
            "up-unclear",
            "The shape does not show clearly which way is up. The hull was read with {axis} up. If that lays it on "
            "its side, give `up={rival}`. If not, give `up={up}`.",
            axis=_NAMES[chosen],
            rival=f"+{_NAMES[rival]}",
            up=f"+{_NAMES[chosen]}",
        )
    return chosen


def _end_sizes(triangles: Floats, share: float) -> Floats:
    """Return the width and the height of a `share` of the length at each end, as shares of the whole surface's."""
    low, high = bounds(triangles)
    tip = share * (high[0] - low[0])
    ends = ((low[0], low[0] + tip), (high[0] - tip, high[0]))
    sizes = [[np.ptp(reach(triangles, axis, where=0, between=end)) for axis in (1, 2)] for end in ends]
    return np.asarray(sizes / (high - low)[1:])


def _is_half_on_its_side(triangles: Floats, is_open: bool, has_flat_tip: bool) -> bool:
    """Whether a lopsided surface is half a hull with a level centreplane. One that `is_open` is surely a half."""
    if is_open:
        # A half hull's keel and stem lie on one of its bounding planes, from end to end.
        on_side, on_level = (share_on_planes(triangles, axis).max() for axis in (1, 2))
        return bool((on_level == 1 and on_side < 0.75) or (has_flat_tip and on_side <= max(on_level, 0.75)))
    # So does a whole hull's flat deck or straight keel. But a centreplane lies at zero, and the bow narrows to it.
    width, height = _end_sizes(triangles, _ENTRANCE).T
    return _is_cut_at_zero(triangles, 2) and bool((height < _FINE * width).any())


def _is_cut_at_zero(triangles: Floats, axis: int) -> bool:
    """Whether a surface lies on one side of zero on `axis`, and touches that plane from end to end."""
    planes = np.array(bounds(triangles))[:, axis]
    return bool(((share_on_planes(triangles, axis) == 1) & (np.abs(planes) < 0.02 * np.ptp(planes))).any())


def _stand_side_by_side(triangles: Floats) -> bool:
    """Whether, with z up, water at some height holds several hulls that are each symmetric, as a proa's are."""
    low, high = bounds(triangles)
    x, y = midpoints(low[0], high[0], _RAYS), midpoints(low[1], high[1], 4 * _RAYS)
    floor = cast(triangles, x, y, along=2)[0]
    for level in low[2] + (high[2] - low[2]) * 0.7 ** np.arange(1, 12):
        if between := gaps_between_hulls(floor, y, level):
            z = midpoints(low[2], level, _RAYS)
            windows = itertools.pairwise([-np.inf, *between, np.inf])
            if all(asymmetry(*cast(triangles, x, z, window=window)) < _SYMMETRIC for window in windows):
                return True
    return False


def _looks_upside_down(triangles: Floats) -> bool:
    """Tell whether most sections are broadest at the very bottom and narrow gradually upwards, unlike a SWATH's."""
    low, high = bounds(triangles)
    tip = 0.01 * (high[0] - low[0])
    ends = [reach(triangles, 1, where=0, between=end) for end in ((low[0], low[0] + tip), (high[0] - tip, high[0]))]
    centreplane = np.mean(min(ends, key=np.ptp))
    hits = cast(triangles, midpoints(low[0], high[0], 24), midpoints(low[2], high[2], 100))
    upside_down = []
    for section in np.abs(np.array(hits) - centreplane).max(axis=0):
        if len(section := section[section > 0]) > 2:
            bottom, middle, top = np.interp([0.08, 0.5, 0.95], np.linspace(0, 1, len(section)), section / section.max())
            upside_down.append(bottom > 0.9 and middle > 0.4 and top < min(0.75, 0.85 * middle))
    return 2 * sum(upside_down) > len(upside_down)


def scale_and_unit(size: float, options: ReadOptions, unit: float | None, findings: Findings) -> tuple[float, float]:
    """Return two sizes in metres for a 1 in the file: the scale at which it is read, and the unit it was drawn in.

    They differ if the options set another length or unit. `size` is the length in the file's numbers, and `unit` is the
    unit that the file states, in metres, if it states one.
    """
    units = options.get("units")
    drawn = unit or (METRES[units] if units else METRES["mm"] if size > LONGEST_SHIP else 1.0)
    if length := options.get("length"):
        scale, reason = length / size, f"Scaled by {length / size:.6g} to the length given"
    elif units:
        scale, reason = METRES[units], f"Units are {units}, as given"
    else:
        name = next((name for name, metres in METRES.items() if np.isclose(metres, drawn)), f"{drawn:g} m")
        scale, reason = drawn, f"Units are {name}, {'as the file states' if unit else 'judged from the size'}"
    findings.note("surface-scale", "{reason}: {length:.5g} m overall.", reason=reason, length=size * scale)
    return scale, drawn
