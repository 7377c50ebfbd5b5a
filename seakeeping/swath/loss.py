"""The speed that a SWATH keeps: the natural loss, then the forced one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from michell import InputError, Water
from michell.base import Curve, Floats, PerSpeed, as_water, positive_number, real_array, warns
from seakeeping.swath.forced import forced_ratio
from seakeeping.swath.method import SpeedLossMethod, as_method
from seakeeping.swath.natural import LinearRule, PowerBalance, ResistanceCurve, added_findings, added_resistance
from seakeeping.swath.particulars import SwathParticulars, check_speed, check_type
from seakeeping.swath.slamming import Bow, slamming_findings
from seakeeping.swath.spectrum import H3_PER_SIGNIFICANT, sea_heights, wind_speeds

SLAMS_PER_HOUR = 40.0

# Probabilities from a rounded table may miss their sum by this much.
_ROUNDING = 0.011


@dataclass(frozen=True, eq=False)
class SpeedLoss(Curve):
    """The speed in a seaway: floats for one sea, arrays of the seas' shape for many.

    Attributes
    ----------
    speed
        That is kept, m/s.
    h3, significant_height, wind_speed
        The sea, m, and the head wind, m/s.
    ratio, natural, forced
        The share of the calm-water speed that is kept, and its two factors: for added resistance, and for slamming.
    status
        "free", "forced" if the master slows down, or "unattainable", with a ratio of 0, if no speed is slow enough.
    slam_rate, slams_per_hour
        Slams an hour at the speed that is kept, and their limit.
    added_by_waves, added_by_wind
        Resistance, N.
    warnings
        What was also raised as `RangeWarning`.
    """

    h3: PerSpeed
    significant_height: PerSpeed
    wind_speed: PerSpeed
    ratio: PerSpeed
    natural: PerSpeed
    forced: PerSpeed
    status: PerSpeed
    slam_rate: PerSpeed
    slams_per_hour: float
    added_by_waves: PerSpeed
    added_by_wind: PerSpeed
    warnings: tuple[str, ...]

    def mean_speed(self, probabilities: ArrayLike) -> float:
        """Return the mean over time in m/s, given the share of the time that is spent in each sea."""
        shares, shape = real_array("probabilities", probabilities), np.shape(self.speed)
        if shares.shape != shape:
            raise InputError(f"probabilities has the shape {shares.shape}, but must have one for each sea: {shape}.")
        if not ((shares >= 0) & (shares <= 1)).all():
            raise InputError("Each of the probabilities must be from 0 to 1. Divide percentages by 100.")
        if abs(shares.sum() - 1) > _ROUNDING:
            raise InputError(
                f"The probabilities add up to {shares.sum():g}, but must add up to 1. Count calms as a height of 0."
            )
        return float((shares * self.speed).sum() / shares.sum())


class Passage:
    """A ship under its master's limit, checked and ready for any sea. Nothing here raises a warning."""

    def __init__(
        self,
        ship: SwathParticulars,
        slams_per_hour: float,
        water: Water | None,
        resistance: ResistanceCurve | None,
        method: SpeedLossMethod | None,
    ) -> None:
        self.ship, self.water, self.method = ship, as_water(water), as_method(method)
        check_type(ship)
        check_speed(ship, ship.speed, self.water)
        self.limit = positive_number("slams_per_hour", slams_per_hour)
        self.rule = LinearRule(ship) if resistance is None else PowerBalance(ship, resistance, self.method.search_step)

    def bow(self, speed: Floats, h3: Floats) -> Bow:
        """Return the bow's motion at these speeds in these seas."""
        return Bow(self.ship, speed, h3, self.water, self.method)

    def natural(self, h3: Floats, wind: Floats) -> tuple[Floats, tuple[str, ...]]:
        """Return the share of the speed that the power keeps, and what is out of range."""
        added = np.add(*added_resistance(self.ship, h3, wind, self.water, self.method)).ravel()
        ratio = self.rule.ratio(added)
        findings = (*added_findings(self.ship, h3, wind, self.water), *self.rule.findings(added, ratio))
        return ratio.reshape(h3.shape), findings

    def loss(self, h3: Floats, wind_speed: ArrayLike) -> SpeedLoss:
        """Do the work of `swath_speed_loss`."""
        ship, water, method, wind = self.ship, self.water, self.method, wind_speeds(wind_speed, h3)
        natural, findings = self.natural(h3, wind)
        forced, status = forced_ratio(ship, ship.speed * natural.ravel(), h3.ravel(), self.limit, water, method)
        ratio = natural * forced.reshape(h3.shape)
        speed = ratio * ship.speed
        by_waves, by_wind = added_resistance(ship, h3, wind, water, method)
        return SpeedLoss(
            speed=speed,
            h3=h3,
            significant_height=h3 / H3_PER_SIGNIFICANT,
            wind_speed=wind,
            ratio=ratio,
            natural=natural,
            forced=forced.reshape(h3.shape),
            status=status.reshape(h3.shape),
            slam_rate=self.bow(speed, h3).slam_rate(ship.clearance),
            slams_per_hour=self.limit,
            added_by_waves=by_waves,
            added_by_wind=by_wind,
            warnings=(*ship.warnings, *findings, *slamming_findings(ship, speed, h3, water, method)),
        )


@warns
def swath_speed_loss(
    ship: SwathParticulars,
    h3: ArrayLike | None = None,
    slams_per_hour: float = SLAMS_PER_HOUR,
    water: Water | None = None,
    *,
    significant_height: ArrayLike | None = None,
    wind_speed: ArrayLike = 0.0,
    resistance: ResistanceCurve | None = None,
    method: SpeedLossMethod | None = None,
) -> SpeedLoss:
    """Estimate the speed that a SWATH keeps in head seas (Solomentsev & Gofman 2013, corrected).

    This is a concept-design method. It agrees with the paper's example, but is not validated against trials.

    Parameters
    ----------
    ship
        Given by hand, or measured by `swath_particulars`.
    h3, significant_height
        The sea by one of the two, m: a number or an array. 3% of the waves exceed h3, which is 1.32 of the other.
    slams_per_hour
        The master slows down to keep slams on the wet deck to this.
    water
        For its density and gravity. The sea is taken as deep.
    wind_speed
        The true head wind, m/s: one number, or one for each sea.
    resistance
        A calm-water curve that leads up to the ship's speed. If given, the natural loss comes from the balance of
        power on it, not from the linear rule, which fails near a hump.
    method
        Options, and other values for the constants that are judgements.

    Examples
    --------
    >>> ship = SwathParticulars(
    ...     volume=2520, speed=7.72, hull_length=56.7, hull_radius=2.5, axis_depth=5.1, strut_length=54.3,
    ...     waterplane_inertia=30000, clearance=3.5, effective_power=2e6, resistance_exponent=3.25, pitch_period=12,
    ... )
    >>> loss = swath_speed_loss(ship, h3=[4, 6.5], slams_per_hour=40)
    >>> loss.ratio.round(1).tolist(), loss.status.tolist()
    ([1.0, 0.9], ['free', 'forced'])
    """
    passage = Passage(ship, slams_per_hour, water, resistance, method)
    return passage.loss(sea_heights(h3, significant_height), wind_speed)
