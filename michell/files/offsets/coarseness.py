"""Warn of a file whose stations or waterlines lie too far apart to define the hull."""

import math

import numpy as np

from michell.base.checks import Floats
from michell.files.offsets.contents import Findings, Offsets
from michell.files.offsets.options import ReadOptions

# The greatest error of wave resistance from Fn 0.3 to 0.5, by the number of steps along the wet hull and up it. Each
# is about the median of 30 analytic hulls and 8 towed ones, cut to a table and read back.
_ERROR_ALONG: dict[float, float] = {2: 0.5, 3: 0.38, 4: 0.15, 6: 0.14, 8: 0.1, 10: 0.05, 20: 0.01}
_ERROR_UP = {1: 0.58, 1.5: 0.3, 2: 0.18, 2.5: 0.1, 3: 0.06, 5: 0.01}
_UNCERTAIN = 0.12
_STRAIGHT = 0.01  # Of the greatest half-breadth: the rounding of a small boat's offsets.
_UNCERTAIN_WAVES = (
    " on the wet hull. Unless the hull is straight between them, its wave resistance is uncertain: typically by "
    "{percent} % at Froude numbers of 0.3 to 0.5, and by several times that for some hulls or at lower speeds. "
    "Add {lines}, or use a mesh."
)


def check_coarseness(offsets: Offsets, options: ReadOptions, findings: Findings) -> None:
    """Warn of a table with so few stations or waterlines under water that its wave resistance is uncertain."""
    if options.get("fair") is False:  # The user says that the hull is straight between them.
        return
    wet, up = _wet_offsets(offsets, options)
    if not wet.any():
        return
    along = _steps_along(wet)
    errors = _error_along(along, offsets.stations, wet), _error(up, _ERROR_UP, wet.T)
    if (error := math.hypot(*errors)) > _UNCERTAIN:
        findings.warn(
            "coarse-table",
            "The table has only {stations} stations and {waterlines} waterlines" + _UNCERTAIN_WAVES,
            stations=along + 1,
            waterlines=int(up + 1e-9) + 1,
            percent=5 * round(20 * error),
            lines="stations" if errors[0] > errors[1] else "waterlines",
        )


def check_stations(offsets: Offsets, stations: Floats, options: ReadOptions, findings: Findings) -> None:
    """Warn of too few `stations` in a file that draws each section in full. `offsets` may have more stations."""
    if options.get("fair") is False:  # The user says that the hull is straight between them.
        return
    own = np.unique(np.rint(np.interp(stations, offsets.stations, np.arange(len(offsets.stations)))).astype(int))
    wet = _wet_offsets(offsets, options)[0][own]
    if not wet.any():
        return
    along = _steps_along(wet)
    if (error := _error_along(along, offsets.stations[own], wet)) > _UNCERTAIN:
        findings.warn(
            "coarse-table",
            "The file has only {stations} stations" + _UNCERTAIN_WAVES,
            stations=along + 1,
            percent=5 * round(20 * error),
            lines="stations",
        )


def _wet_offsets(offsets: Offsets, options: ReadOptions) -> tuple[Floats, float]:
    """Return the half-breadths from the keel to the water, and the number of steps between waterlines that is."""
    z, bottom = offsets.heights, _lowest(offsets)
    top = float(np.interp(rough_level(offsets, options), z, np.arange(len(z))))
    return offsets.half_breadths[:, bottom : math.ceil(top) + 1 if top > bottom else bottom], top - bottom


def _steps_along(wet: Floats) -> int:
    occupied = np.flatnonzero(wet.any(axis=1))
    return int(min(occupied[-1] + 1, len(wet) - 1) - max(occupied[0] - 1, 0))


def _error(steps: float, errors: dict[float, float], lines: Floats) -> float:
    """Return the typical error of so many steps between `lines`. A prism or a wall side needs no more of them."""
    return float(np.interp(steps, list(errors), list(errors.values()))) if np.ptp(lines, axis=0).any() else 0.0


def _error_along(steps: int, stations: Floats, wet: Floats) -> float:
    """Return the typical error of so many steps between stations. A hull that is straight along them has none."""
    return 0.0 if _is_ruled(stations, wet) else _error(steps, _ERROR_ALONG, wet)


def _is_ruled(stations: Floats, wet: Floats) -> bool:
    """Tell whether the inner stations lie on straight lines between the end ones, which shows the hull is straight."""
    shares = (stations - stations[0]) / (np.ptp(stations) or 1.0)
    straight = wet[0] + np.outer(shares, wet[-1] - wet[0])
    return len(stations) > 2 and bool(np.abs(wet - straight).max() <= _STRAIGHT * wet.max())


def check_straight_curves(straight: Offsets, fair: Offsets, options: ReadOptions, findings: Findings) -> None:
    """Warn if straight lines between the stations and fair curves through them differ in volume by over 2 %."""
    level = rough_level(straight, options)
    less, more = (np.interp(level, offsets.heights, _volumes(offsets)) for offsets in (straight, fair))
    if less and abs(change := more / less - 1) > 0.02:
        findings.warn(
            "straight-chines",
            "The keel, chines and sheer were drawn straight from station to station. As fair curves they would "
            "change the volume by {percent:+.0f} %. Give `fair` to choose.",
            percent=100 * change,
        )


def _volumes(offsets: Offsets) -> Floats:
    """Return the displaced volume up to each waterline."""
    areas = np.diff(offsets.stations) @ (offsets.half_breadths[1:] + offsets.half_breadths[:-1])
    return np.concatenate([[0], np.cumsum(np.diff(offsets.heights) * (areas[1:] + areas[:-1]) / 2)])


def _lowest(offsets: Offsets) -> int:
    """Return the index of the waterline at which the hull begins."""
    return max(int(np.argmax(offsets.half_breadths.any(axis=0))) - 1, 0)


def rough_level(offsets: Offsets, options: ReadOptions) -> float:
    """Estimate the height of the water from the options, before the hull is floated."""
    z = offsets.heights
    if draft := options.get("draft"):
        return float(z[_lowest(offsets)] + draft)
    if volume := options.get("volume"):
        return float(np.interp(volume, _volumes(offsets), z))
    return next(level for level in (options.get("waterline"), offsets.waterline, z[-1]) if level is not None)
