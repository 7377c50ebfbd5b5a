"""Two design questions: in which sea slamming starts to cost speed, and how high the wet deck must be."""

import dataclasses
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell import Finding, Water
from michell.base import Floats, issue_warnings, warns
from seakeeping.swath.loss import SLAMS_PER_HOUR, Passage, SpeedLoss
from seakeeping.swath.method import TOLERANCE, SpeedLossMethod, largest_share
from seakeeping.swath.natural import ResistanceCurve, highest_tabulated_sea
from seakeeping.swath.particulars import SwathParticulars
from seakeeping.swath.slamming import Slamming, checked_speeds, slamming_findings
from seakeeping.swath.spectrum import sea_heights, wind_speeds


def forced_loss_onset(
    ship: SwathParticulars,
    *,
    slams_per_hour: float = SLAMS_PER_HOUR,
    water: Water | None = None,
    wind_speed: float = 0.0,
    resistance: ResistanceCurve | None = None,
    method: SpeedLossMethod | None = None,
) -> SpeedLoss | None:
    """Find the lowest head sea in which a SWATH's master must slow down to limit slamming.

    The method is that of `swath_speed_loss`.

    Parameters
    ----------
    ship
        The SWATH's particulars, given by hand or measured by `swath_particulars`.
    slams_per_hour
        The most slams on the wet deck that the master accepts in an hour.
    water
        The water, for its density and gravity. The sea is taken as deep.
    wind_speed
        The true head wind, m/s.
    resistance
        A calm-water curve, such as a result of `empirical.total_resistance`, that leads up to the ship's speed.
        If it is given, the natural loss comes from the balance of power on it. Otherwise it comes from a linear
        rule, which fails near a hump.
    method
        The method's options, and other values for its constants.

    Returns
    -------
    SpeedLoss or None
        The loss in that sea, with its `h3` and `significant_height` in m. None if there is no such sea in the method's
        range, which ends at a significant height of a fifth of the lower hulls' length.

    Examples
    --------
    >>> ship = SwathParticulars(
    ...     volume=2520, speed=7.72, hull_length=56.7, hull_radius=2.5, axis_depth=5.1, strut_length=54.3,
    ...     waterplane_inertia=30000, clearance=3.5, effective_power=2e6, resistance_exponent=3.25, pitch_period=12,
    ... )
    >>> round(forced_loss_onset(ship).h3)
    6
    """
    wind = wind_speeds(wind_speed, np.zeros(()))
    result = find_onset(Passage(ship, slams_per_hour, water, resistance, method), lambda _: wind)
    issue_warnings(result.warnings if result else ship.warnings)
    return result


def wind_in(loss: SpeedLoss, h3: Floats) -> Floats:
    """Return the wind speed at other wave heights, by straight lines between the seas of a result."""
    order = np.argsort(loss.h3)
    return np.asarray(np.interp(h3, loss.h3[order], loss.wind_speed[order]))


def find_onset(passage: Passage, wind_at: Callable[[Floats], Floats]) -> SpeedLoss | None:
    """Find the lowest sea that forces the ship to slow down. `wind_at` gives the wind speed at each h3."""
    ship, highest = passage.ship, highest_tabulated_sea(passage.ship)

    def slams_too_often(shares: Floats) -> NDArray[np.bool_]:
        h3 = highest * (1 - shares)
        speeds = ship.speed * passage.natural(h3, wind_at(h3))[0]
        return passage.bow(speeds, h3).slam_rate(ship.clearance) > passage.limit

    (share,), (found,) = largest_share(slams_too_often, 1, passage.method.search_step)
    # Just short of the onset, since the speed may jump there.
    onset = np.array(highest * max(1 - share - TOLERANCE, 0))
    return passage.loss(onset, wind_at(onset)) if found else None


@warns
def needed_clearance(
    ship: SwathParticulars,
    speed: ArrayLike | None = None,
    *,
    h3: ArrayLike | None = None,
    significant_height: ArrayLike | None = None,
    slams_per_hour: float = SLAMS_PER_HOUR,
    water: Water | None = None,
    wind_speed: ArrayLike = 0.0,
    resistance: ResistanceCurve | None = None,
    method: SpeedLossMethod | None = None,
) -> Slamming:
    """Find the wet-deck clearance with which a SWATH can hold a speed in a head sea, within the limit on slams.

    The method is that of `swath_speed_loss`. The answer is in closed form. It makes a better constraint for an
    optimiser than the speed ratio, which can jump.

    Parameters
    ----------
    ship
        The SWATH's particulars, given by hand or measured by `swath_particulars`.
    speed
        The speed to hold, m/s. If it is left out, it is the speed that the full power gives in that sea.
    h3, significant_height
        The height of the sea by one of the two measures, m: a number or an array. 3% of the waves exceed h3,
        which is 1.32 times the significant height.
    slams_per_hour
        The most slams on the wet deck that the master accepts in an hour.
    water
        The water, for its density and gravity. The sea is taken as deep.
    wind_speed
        The true head wind, m/s: one number, or one for each sea.
    resistance
        A calm-water curve, such as a result of `empirical.total_resistance`, that leads up to the ship's speed.
        If it is given, the natural loss comes from the balance of power on it. Otherwise it comes from a linear
        rule, which fails near a hump.
    method
        The method's options, and other values for its constants.

    Returns
    -------
    Slamming
        The bow's motion, with the needed `clearance` at rest in m.

    Examples
    --------
    >>> ship = SwathParticulars(
    ...     volume=2520, speed=7.72, hull_length=56.7, hull_radius=2.5, axis_depth=5.1, strut_length=54.3,
    ...     waterplane_inertia=30000, clearance=3.5, effective_power=2e6, resistance_exponent=3.25, pitch_period=12,
    ... )
    >>> needed_clearance(ship, h3=6.5).clearance > ship.clearance
    True
    """
    passage = Passage(ship, slams_per_hour, water, resistance, method)
    return find_clearance(passage, speed, sea_heights(h3, significant_height), wind_speed)


def find_clearance(passage: Passage, speed: ArrayLike | None, h3: Floats, wind_speed: ArrayLike) -> Slamming:
    """Find the clearance that keeps slams to the passage's limit. The wave heights are already checked."""
    ship, water = passage.ship, passage.water
    natural, findings = passage.natural(h3, wind_speeds(wind_speed, h3))
    reached = natural * ship.speed
    speeds = reached if speed is None else checked_speeds(ship, speed, h3, water)
    if (shortfall := (speeds - reached).max()) > TOLERANCE * ship.speed:
        template = "Whatever the clearance, the power falls short of that speed by up to {shortfall:most speed}."
        findings += (Finding("power-short-of-held-speed", template, shortfall=float(shortfall)),)
    bow = passage.bow(speeds, h3)
    clearance = bow.clearance_for(passage.limit)
    # The ship's own clearance has no bearing on the answer, so it must draw no warning.
    raised = dataclasses.replace(ship, clearance=max(ship.clearance, clearance.max()))
    findings += tuple(slamming_findings(raised, speeds, h3, water, passage.method))
    return bow.record(clearance, bow.slam_rate(clearance), ship.warnings + findings)
