"""The waves and the drawdown that pass a point at some distance from the track, at one speed."""

from dataclasses import dataclass

import numpy as np

from michell.base.checks import positive_number
from michell.base.errors import warns
from michell.base.records import Record
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel
from michell.pattern.doubts import judge
from michell.pattern.elevation import WavePattern
from michell.pattern.passage import Passage
from michell.pattern.wake import Wake


@dataclass(frozen=True, eq=False)
class Wash(Record):
    """The highest wave, the leading wave and the drawdown, each on the worse side of the track.

    Attributes
    ----------
    height
        The greatest rise or fall between a crest and a trough that follow each other, m.
    period
        Twice the time between those two at a fixed point, s.
    x, y
        Where that crest lies, m.
    crest, trough
        The highest and lowest elevation on either side, m.
    cuts
        The elevations that were searched, starboard first. They have the local flow, and so hold abeam and ahead too.
    warnings
        What was also raised as `RangeWarning`.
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
    warnings: tuple[str, ...]
    energy: float = 0.0
    leading_height: float = 0.0
    leading_period: float = 0.0
    drawdown: float = 0.0
    reliable: bool = True


@warns
def wave_wash(vessel: Hull | Vessel, speed: float, distance: float, water: Water | None = None) -> Wash:
    """Find the highest wave, the leading wave and the drawdown at `distance` m from y = 0, at one speed in m/s.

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
    reliable, doubts = judge(vessel, wake.water, np.array([wake.speed]), passage.distances, heights, periods)
    findings = wake.findings + doubts
    astern = np.tile(x < wake.stern, (2, 1))
    cuts = WavePattern(x, np.array([-distance, distance]), records[[0, -1]], astern, wake.findings)
    return Wash(**found._asdict(), cuts=cuts, warnings=findings, reliable=reliable.item())
