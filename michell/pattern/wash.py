"""The waves and the drawdown that pass a point at some distance from the track, and where linear theory fails."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from michell.base.checks import Floats, positive_number
from michell.base.errors import warns
from michell.base.findings import Finding
from michell.base.records import Record
from michell.base.water import NEAR_CRITICAL, Water, choked_range
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel, hulls_of
from michell.pattern.elevation import WavePattern
from michell.pattern.passage import Passage, wavelength
from michell.pattern.wake import Wake

MAX_STEEPNESS = 0.14  # height over length at which a wave breaks, times tanh kh (Miche 1944)
MAX_HEIGHT_TO_DEPTH = 0.5
MAX_DRAWDOWN_RATIO = 1.5  # of a canal's true mean drawdown to the linear one


@dataclass(frozen=True, eq=False)
class Wash(Record):
    """The highest wave, the leading wave and the drawdown, each on the worse side of the track.

    Attributes
    ----------
    height
        The greatest rise or fall between a crest and a trough that follow each other, m.
    period
        Twice the time between that crest and that trough at a fixed point, s.
    x, y
        Where that crest lies, m.
    crest, trough
        The highest and lowest elevation on either side, m.
    cuts
        The elevations that were searched, starboard first. They have the local flow, and so hold abeam and ahead too.
    warnings
        The findings that were also raised as `RangeWarning`.
    energy
        Of the highest wave, J for each metre of its crest.
    leading_height, leading_period
        Of the first crest to arrive and the trough after it, m and s. Both are zero if it is under 1 % of `height`.
    drawdown
        The greatest fall of the mean level while the vessel is abeam, m.
    reliable
        False where linear theory fails. A warning says why.
    """

    height: float
    period: float
    x: float
    y: float
    crest: float
    trough: float
    cuts: WavePattern
    warnings: tuple[Finding, ...]
    energy: float = 0.0
    leading_height: float = 0.0
    leading_period: float = 0.0
    drawdown: float = 0.0
    reliable: bool = True


@warns
def wave_wash(vessel: Hull | Vessel, speed: float, distance: float, water: Water | None = None) -> Wash:
    """Find the highest wave, the leading wave and the drawdown at a distance from the track.

    The elevation is that of thin-ship theory, with both the free waves and the local flow.

    Parameters
    ----------
    vessel
        A hull, or a vessel of any number of bodies.
    speed
        One speed through the water, m/s.
    distance
        From the track, y = 0, m. Both sides are searched.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.

    Returns
    -------
    Wash
        The waves' heights in m and periods in s, and the cuts in which they were found.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> near, far = (michell.wave_wash(hull, 9.4, distance).height for distance in (100, 300))
    >>> near > far
    True
    """
    wake, distance = Wake(vessel, speed, water), positive_number("distance", distance)
    passage = Passage(wake, np.array([distance]))
    x, (records,) = passage.stations(), passage.records()
    found = passage.measure(records, distance)
    heights, periods = np.array([[found.height]]), np.array([[found.period]])
    reliable, unreliable = reliability(vessel, wake.water, np.array([wake.speed]), passage.distances, heights, periods)
    findings = wake.findings + unreliable
    astern = np.tile(x < wake.stern, (2, 1))
    cuts = WavePattern(x, np.array([-distance, distance]), records[[0, -1]], astern, wake.findings)
    return Wash(**found._asdict(), cuts=cuts, warnings=findings, reliable=reliable.item())


def critical_range(vessel: Hull | Vessel, water: Water) -> tuple[float, float] | None:
    """Return the speeds between which the flow is near critical, or chokes a canal, m/s."""
    if water.depth is None:
        return None
    low, high = choked_range(_blockage(vessel, water))
    critical = math.sqrt(water.gravity * water.depth)
    return critical * min(low, NEAR_CRITICAL[0]), critical * max(high, NEAR_CRITICAL[1])


def reliability(
    vessel: Hull | Vessel, water: Water, speeds: Floats, distances: Floats, heights: Floats, periods: Floats
) -> tuple[NDArray[np.bool_], tuple[Finding, ...]]:
    """Return whether the wash is reliable at each speed and distance, and a finding for each reason that it is not."""
    low, high = critical_range(vessel, water) or (math.inf, math.inf)
    critical = (speeds >= low * (1 - 1e-12)) & (speeds <= high * (1 + 1e-12))
    narrow = (speeds > 0) & (speeds < low) & _is_understated(speeds, _blockage(vessel, water), water)
    breaking = heights > np.vectorize(_greatest_height)(periods, water)
    reach = max(abs(hull.y) + hull._immersed.beam / 2 for hull in hulls_of(vessel))
    reasons: list[tuple[NDArray[np.bool_], str, str, dict[str, object]]] = [
        (
            critical[:, None],
            "wash-near-critical-speed",
            "from {critical_range:span speed} the flow is near critical{or_choked}, and solitary waves may run ahead.",
            {"critical_range": (low, high), "or_choked": " or chokes the canal" if water.width else ""},
        ),
        (
            narrow[:, None],
            "wash-in-narrow-canal",
            "the canal is so narrow that the true drawdown is over {ratio:g} times linear theory's.",
            {"ratio": MAX_DRAWDOWN_RATIO},
        ),
        (
            breaking,
            "wash-breaks",
            "the highest wave is too high for its length or for the depth, and would break.",
            {},
        ),
        (
            np.outer(speeds > 0, distances < reach),
            "wash-within-beam",
            "within {reach:.3g} m of the track, the gauge is in the vessel's way.",
            {"reach": reach},
        ),
    ]
    reliable, findings = np.ones(heights.shape, bool), []
    for where, code, reason, values in reasons:
        reliable &= ~where
        if where.any():
            template = "The wash is not reliable at {speeds:each speed}: " + reason
            findings.append(Finding(code, template, speeds=speeds[where.any(axis=1)], **values))
    return reliable, tuple(findings)


def _greatest_height(period: float, water: Water) -> float:
    """Return the height at which a wave of some period breaks, m."""
    length, depth = wavelength(period, water), water.depth or math.inf
    if not length:
        return 0.0
    return min(MAX_STEEPNESS * length * math.tanh(math.tau * depth / length), MAX_HEIGHT_TO_DEPTH * depth)


def _blockage(vessel: Hull | Vessel, water: Water) -> float:
    if water.depth is None or water.width is None:
        return 0.0
    return float(vessel.hydrostatics.sectional_areas.max()) / (water.depth * water.width)


def _is_understated(speeds: Floats, blockage: float, water: Water) -> NDArray[np.bool_]:
    """Tell at which speeds a canal's true drawdown is over `MAX_DRAWDOWN_RATIO` times the linear one.

    The true drawdown d satisfies d/h = F²/2 ((1 - blockage - d/h)^-2 - 1) (Schijf 1949).
    """
    square = np.minimum(speeds**2 / (water.gravity * (water.depth or math.inf)), NEAR_CRITICAL[0] ** 2)
    allowed = MAX_DRAWDOWN_RATIO * blockage * square / (1 - square)
    return np.asarray((square / 2 + allowed) * np.maximum(1 - blockage - allowed, 0) ** 2 < square / 2)
