"""Wash against speed and distance, and the speeds that keep it under a limit."""

import dataclasses
import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, positive_number, real_array, speed_array
from michell.base.errors import InputError, issue_warnings, unwarned, warns
from michell.base.findings import Finding
from michell.base.limits import MAX_WASH_DISTANCES, MAX_WASH_SPEEDS, MAX_WASH_WORK
from michell.base.records import Curve, PerSpeed
from michell.base.water import Water, as_water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel
from michell.pattern.passage import Measures, Passage
from michell.pattern.wake import Wake
from michell.pattern.wash import critical_range, reliability
from michell.waves.resistance import wave_resistance

if TYPE_CHECKING:
    import pandas

_MEASURES = ("height", "period", "energy", "leading_height", "leading_period", "drawdown", "crest", "trough")


@dataclasses.dataclass(frozen=True, eq=False)
class WashCurve(Curve):
    """The wash at each speed and distance, as (speeds, distances). A scalar speed or distance drops its axis.

    Attributes
    ----------
    speed, froude
        m/s, and the Froude number on the wetted length of the longest body.
    distance
        From the track, m.
    height
        Of the highest wave: the greatest rise or fall between a crest and a trough that follow each other, m.
    period
        Twice the time between that crest and that trough at a fixed point, s.
    energy
        Of the highest wave, J for each metre of its crest.
    leading_height, leading_period
        Of the first crest to arrive and the trough after it, m and s. Both are zero if it is under 1 % of `height`.
    drawdown
        The greatest fall of the mean level while the vessel is abeam, m.
    crest, trough
        The highest and lowest elevation on either side, m.
    reliable
        False where linear theory fails. A warning says why.
    critical_range
        The speeds between which the flow is near critical or chokes a canal, m/s. None in deep water.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    froude: PerSpeed
    distance: PerSpeed
    height: PerSpeed
    period: PerSpeed
    energy: PerSpeed
    leading_height: PerSpeed
    leading_period: PerSpeed
    drawdown: PerSpeed
    crest: PerSpeed
    trough: PerSpeed
    reliable: PerSpeed
    critical_range: tuple[float, float] | None
    warnings: tuple[Finding, ...]

    def speeds_under(self, height: float, distance: float | None = None) -> tuple[tuple[float, float], ...]:
        """Find the ranges of speed in which the wash stays under a limit.

        A range begins and ends at computed speeds, and never spans the critical range. Speeds that are not `reliable`
        are left out, and a warning names them.

        Parameters
        ----------
        height
            The limit on the highest wave, m.
        distance
            One of the curve's distances, m. If it is not given, the limit must hold at all of them.

        Returns
        -------
        tuple of (float, float)
            The lowest and the highest speed of each range, m/s.

        Examples
        --------
        >>> import michell
        >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
        >>> michell.wash_curve(hull, [6, 7, 8], 300).speeds_under(0.5)
        ((6.0, 7.0),)
        """
        ranges, findings = speeds_under(self, height, distance)
        issue_warnings(findings)
        return ranges

    def to_pandas(self) -> "pandas.DataFrame":
        """Make a table of the wash.

        Returns
        -------
        pandas.DataFrame
            A row for each speed and distance, and a column for each measure.
        """
        import pandas

        columns = {name: np.repeat(getattr(self, name), np.size(self.distance)) for name in ("speed", "froude")}
        columns["distance"] = np.tile(self.distance, np.size(self.speed))
        return pandas.DataFrame(columns | {name: np.ravel(getattr(self, name)) for name in (*_MEASURES, "reliable")})


@warns
def wash_curve(vessel: Hull | Vessel, speed: ArrayLike, distance: ArrayLike, water: Water | None = None) -> WashCurve:
    """Compute the wash of `wave_wash`, by thin-ship theory, at many speeds and distances.

    Parameters
    ----------
    vessel
        A hull, or a vessel of any number of bodies.
    speed
        Through the water, m/s: one number, or an array.
    distance
        From the track, y = 0, m: one number, or a row.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.

    Returns
    -------
    WashCurve
        The waves' heights in m and periods in s, as (speeds, distances).

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> curve = michell.wash_curve(hull, [5, 6, 7, 8, 9], [100, 300])
    >>> curve.height.shape, curve.speeds_under(0.5, distance=300)
    ((5, 2), ((5.0, 7.0),))
    """
    water, speeds, distances = as_water(water), speed_array(speed), _distance_array(distance)
    if speeds.size > MAX_WASH_SPEEDS:
        raise InputError(f"There are {speeds.size:,} speeds, but the wash takes at most {MAX_WASH_SPEEDS:,} a call.")
    waves = unwarned(wave_resistance)(vessel, speeds, water, rtol=1e-3)
    flat, gauges = speeds.ravel(), distances.ravel()
    passages, work = {}, 0
    for row in np.flatnonzero(flat):
        passages[row] = Passage(Wake(vessel, flat[row], water), gauges)
        if (
            work := work + passages[row].count * len(gauges) * len(set(passages[row].wake.centreplanes))
        ) > MAX_WASH_WORK:
            raise InputError(
                f"The cuts need over {MAX_WASH_WORK:,} points for all hulls together. Give fewer speeds or distances, "
                "or leave out the lowest speeds or the greatest distance."
            )
    table = np.zeros((len(flat), len(gauges), len(Measures._fields)))
    for row, passage in passages.items():
        table[row] = [passage.measure(*each) for each in zip(passage.records(), gauges.tolist(), strict=True)]
    found = {name: table[..., Measures._fields.index(name)] for name in _MEASURES}
    reliable, unreliable = reliability(vessel, water, flat, gauges, found["height"], found["period"])
    findings, shape = waves.warnings + unreliable, speeds.shape + distances.shape
    return WashCurve(
        speed=speeds,
        froude=waves.froude,
        distance=distances,
        **{name: values.reshape(shape) for name, values in found.items()},
        reliable=reliable.reshape(shape),
        critical_range=critical_range(vessel, water),
        warnings=findings,
    )


def _distance_array(distance: ArrayLike) -> Floats:
    given = real_array("distance", distance)
    if given.ndim > 1 or not 0 < given.size <= MAX_WASH_DISTANCES:
        raise InputError(
            f"distance has the shape {given.shape}, but must be one number or a row of 1 to {MAX_WASH_DISTANCES}."
        )
    return np.reshape([positive_number("distance", each) for each in given.ravel().tolist()], given.shape)


def speeds_under(
    curve: WashCurve, height: float, distance: float | None
) -> tuple[tuple[tuple[float, float], ...], tuple[Finding, ...]]:
    """Return the ranges of `WashCurve.speeds_under` and its findings, without raising them."""
    height, speeds = positive_number("height", height), np.ravel(curve.speed)
    columns = _columns(curve, distance)
    under = (np.reshape(curve.height, (len(speeds), -1))[:, columns] <= height).all(axis=1)
    reliable = np.reshape(curve.reliable, (len(speeds), -1))[:, columns].all(axis=1)
    findings: tuple[Finding, ...] = ()
    if (left_out := speeds[under & ~reliable]).size:
        template = "At {speeds:each speed} a wash under {height:g} m is not reliable, and does not count."
        findings = (Finding("unreliable-wash-left-out", template, speeds=left_out, height=height),)
    critical = curve.critical_range[0] if curve.critical_range else math.inf
    ranges: list[tuple[float, float]] = []
    joined = False
    for speed, kept in sorted(zip(speeds.tolist(), np.ravel(under & reliable), strict=True)):
        if kept and joined and not ranges[-1][1] < critical < speed:
            ranges[-1] = ranges[-1][0], speed
        elif kept:
            ranges.append((speed, speed))
        joined = bool(kept)
    return tuple(ranges), findings


def _columns(curve: WashCurve, distance: float | None) -> list[int]:
    distances = np.ravel(curve.distance)
    if distance is None:
        return list(range(len(distances)))
    distance = positive_number("distance", distance)
    if not (columns := [index for index, each in enumerate(distances) if math.isclose(each, distance)]):
        known = ", ".join(f"{each:g}" for each in distances)
        raise InputError(
            Finding(
                "distance-not-computed",
                "`distance` is {distance:g} m, but the wash was computed at {known} m. Give one of those.",
                distance=distance,
                known=known,
            )
        )
    return columns
