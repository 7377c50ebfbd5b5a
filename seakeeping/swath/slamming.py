"""How often the sea strikes the wet deck, and how hard (Rice's formula)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from michell import Finding, InputError, Water
from michell.base import (
    Curve,
    Floats,
    PerSpeed,
    as_water,
    non_negative_number,
    positive_number,
    speed_array,
    warns,
)
from seakeeping.swath.method import SpeedLossMethod, as_method
from seakeeping.swath.motion import motion_findings, relative_motion, rise_findings, steady_rise
from seakeeping.swath.particulars import SwathParticulars, check_speed, check_type, froude_number
from seakeeping.swath.spectrum import sea_heights

# A lower h3, in m, is a calm. The spectrum's frequencies grow without bound as the wave height goes to zero.
_CALM = 1e-12


@dataclass(frozen=True, eq=False)
class Slamming(Curve):
    """The slamming of a SWATH's wet deck in head seas: floats for one speed and sea, arrays for many.

    Attributes
    ----------
    speed
        The ship's speed, m/s.
    h3
        The wave height that 3% of the waves exceed, m.
    rate
        The number of slams an hour. If a pressure was given, only the slams that exceed it count.
    clearance
        The height of the wet deck above the water at rest, m.
    steady_rise
        The clearance that is lost in calm water at this speed, to the bow wave, sinkage and trim, m.
    motion
        The standard deviation of the bow's motion relative to the water, m.
    velocity
        The standard deviation of the bow's vertical velocity relative to the water, m/s.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    h3: PerSpeed
    rate: PerSpeed
    clearance: PerSpeed
    steady_rise: PerSpeed
    motion: PerSpeed
    velocity: PerSpeed
    warnings: tuple[Finding, ...]


class Bow:
    """The bow's steady and random motion, at speeds and wave heights that broadcast together."""

    def __init__(
        self, ship: SwathParticulars, speed: Floats, h3: Floats, water: Water, method: SpeedLossMethod
    ) -> None:
        self.speed, self.h3, self.rough = speed, h3, h3 > _CALM
        motion = relative_motion(ship, speed, np.maximum(h3, _CALM), water, method)
        self.variance, self.frequency = motion.variance, motion.frequency
        self.rise = steady_rise(ship, froude_number(ship, speed, water), method)
        self.cycles_per_hour = 3600 / (2 * math.pi) * self.frequency * self.rough

    def slam_rate(self, clearance: float | Floats) -> Floats:
        """Return the slams an hour on a wet deck that is this high at rest."""
        running = np.maximum(clearance - self.rise, 0)
        return np.asarray(self.cycles_per_hour * np.exp(-(running**2) / (2 * self.variance)))

    def clearance_for(self, slams_per_hour: float) -> Floats:
        """Return the height at rest that gives this rate, and at least keeps the wet deck out of calm water."""
        rarity = np.log(np.maximum(self.cycles_per_hour, slams_per_hour)) - math.log(slams_per_hour)
        return np.maximum(self.rise + np.sqrt(2 * self.variance * rarity), 0)

    def record(self, clearance: float | Floats, rate: Floats, findings: tuple[Finding, ...]) -> Slamming:
        """Return the public result, with every field in the rate's shape."""
        motion = np.sqrt(self.variance) * self.rough
        fields = self.speed, self.h3, rate, clearance, self.rise, motion, motion * self.frequency
        speed, h3, rate, height, rise, motion, velocity = np.broadcast_arrays(*fields)
        return Slamming(speed, h3, rate, height, rise, motion, velocity, findings)


@warns
def swath_slamming(
    ship: SwathParticulars,
    speed: ArrayLike,
    *,
    h3: ArrayLike | None = None,
    significant_height: ArrayLike | None = None,
    pressure: float | None = None,
    pressure_coefficient: float | None = None,
    water: Water | None = None,
    method: SpeedLossMethod | None = None,
) -> Slamming:
    """Compute how often head seas strike a SWATH's wet deck, by Rice's formula (Solomentsev & Gofman 2013).

    Parameters
    ----------
    ship
        The SWATH's particulars, given by hand or measured by `swath_particulars`.
    speed
        The ship's speed, m/s. If both the speed and the sea are arrays, they must have the same shape.
    h3, significant_height
        The height of the sea by one of the two measures, m: a number or an array. 3% of the waves exceed h3,
        which is 1.32 times the significant height.
    pressure
        Count only the slams whose pressure exceeds this, Pa.
    pressure_coefficient
        The k of a slam's pressure k ½ρv², where v is the relative velocity. It is needed with `pressure`,
        since the method has no value for it.
    water
        The water, for its density and gravity. The sea is taken as deep.
    method
        The method's options, and other values for its constants.

    Returns
    -------
    Slamming
        The number of slams an hour, and the bow's motion relative to the water.

    Examples
    --------
    >>> ship = SwathParticulars(
    ...     volume=2520, speed=7.72, hull_length=56.7, hull_radius=2.5, axis_depth=5.1, strut_length=54.3,
    ...     waterplane_inertia=30000, clearance=3.5, effective_power=2e6, resistance_exponent=3.25, pitch_period=12,
    ... )
    >>> swath_slamming(ship, 7, h3=6.5).rate > 40
    True
    """
    water, method, heights = as_water(water), as_method(method), sea_heights(h3, significant_height)
    check_type(ship)
    bow = Bow(ship, checked_speeds(ship, speed, heights, water), heights, water, method)
    rate = bow.slam_rate(ship.clearance)
    if (pressure is None) != (pressure_coefficient is None):
        raise InputError("Give pressure and pressure_coefficient together. The method has no value for the latter.")
    if pressure is not None:
        coefficient = positive_number("pressure_coefficient", pressure_coefficient)
        threshold = non_negative_number("pressure", pressure) / coefficient / water.density
        with np.errstate(over="ignore"):  # A pressure beyond all reach is never exceeded.
            rate = rate * np.exp(-threshold / (bow.frequency**2 * bow.variance))
    findings = (*ship.warnings, *slamming_findings(ship, bow.speed, heights, water, method))
    return bow.record(ship.clearance, rate, findings)


def checked_speeds(ship: SwathParticulars, speed: ArrayLike, heights: Floats, water: Water) -> Floats:
    """Return the speeds that a public call was given for these seas."""
    speeds = speed_array(speed)
    check_speed(ship, float(speeds.max()), water)
    if speeds.ndim and heights.ndim and speeds.shape != heights.shape:
        raise InputError(
            f"speed has the shape {speeds.shape}, but must be one number, or one for each sea: {heights.shape}."
        )
    return speeds


def slamming_findings(
    ship: SwathParticulars, speed: Floats, h3: Floats, water: Water, method: SpeedLossMethod
) -> Iterator[Finding]:
    """Say what is out of range at these speeds, in the seas that are not calm."""
    speeds, heights = np.broadcast_arrays(speed, h3)
    if not heights.any():
        return
    froude = froude_number(ship, speeds[heights > 0], water)
    yield from motion_findings(ship, froude, method)
    yield from rise_findings(ship, froude, method)
    if water.depth is not None or water.width is not None:
        text = "The waves and the ship's motion in them are those of deep, open water, whatever its depth and width."
        yield Finding("deep-water-seaway", text)
