"""The speed that a SWATH keeps in head seas.

The natural loss is the speed that added resistance costs at full power. The forced loss is the further slowing down
that the master chooses, to limit slamming.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell import Finding, InputError, Water
from michell.base import Curve, Floats, PerSpeed, as_water, positive_number, real_array, warns
from seakeeping.swath.method import SpeedLossMethod, as_method, largest_share
from seakeeping.swath.natural import LinearRule, PowerBalance, ResistanceCurve, added_findings, added_resistance
from seakeeping.swath.particulars import SwathParticulars, check_speed, check_type
from seakeeping.swath.slamming import Bow, slamming_findings
from seakeeping.swath.spectrum import H3_PER_SIGNIFICANT, sea_heights, wind_speeds

SLAMS_PER_HOUR = 40.0

# Probabilities from a rounded table may miss their sum by this much.
_ROUNDING = 0.011


@dataclass(frozen=True, eq=False)
class SpeedLoss(Curve):
    """The speed that a SWATH keeps in head seas. Each field is a float for one sea, and an array for many.

    Attributes
    ----------
    speed
        The speed that is kept, m/s.
    h3
        The wave height that 3% of the waves exceed, m.
    significant_height
        The significant wave height, m.
    wind_speed
        The true head wind, m/s.
    ratio
        The share of the calm-water speed that is kept. It is the product of `natural` and `forced`.
    natural
        The share of the calm-water speed that full power gives against the added resistance.
    forced
        The share of that speed to which the master slows down, to limit slamming.
    status
        "free" at full power, "forced" if the master slows down, or "unattainable" if no speed is slow enough.
        The ratio is then 0.
    slam_rate
        The number of slams an hour at the speed that is kept.
    slams_per_hour
        The limit on that number.
    added_by_waves, added_by_wind
        The resistance that the waves and the wind add, N.
    warnings
        The findings that were also raised as `RangeWarning`.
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
    warnings: tuple[Finding, ...]

    def mean_speed(self, probabilities: ArrayLike) -> float:
        """Compute the mean speed over time, from the share of the time that is spent in each sea.

        Parameters
        ----------
        probabilities
            The share of the time in each sea. The shares must add up to 1.

        Returns
        -------
        float
            The mean speed, m/s. An unattainable sea counts as no speed.
        """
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
    """A ship with its limit on slams and its rule for the natural loss, checked once. It raises no warnings."""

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

    def natural(self, h3: Floats, wind: Floats) -> tuple[Floats, tuple[Finding, ...]]:
        """Return the share of the calm-water speed that full power gives in each sea, and the findings."""
        added = np.add(*added_resistance(self.ship, h3, wind, self.water, self.method)).ravel()
        ratio = self.rule.ratio(added)
        findings = (*added_findings(self.ship, h3, wind, self.water), *self.rule.findings(added, ratio))
        return ratio.reshape(h3.shape), findings

    def gap_to_balance(self, loss: SpeedLoss, curve: ResistanceCurve) -> float:
        """Return the most by which a natural loss differs from the balance of power on a curve, as a speed ratio."""
        balanced = Passage(self.ship, self.limit, self.water, curve, self.method).natural(loss.h3, loss.wind_speed)[0]
        return float(np.abs(balanced - loss.natural).max())

    def loss(self, h3: Floats, wind_speed: ArrayLike) -> SpeedLoss:
        """Return the natural and the forced loss in each sea. The wave heights are already checked."""
        ship, water, method, wind = self.ship, self.water, self.method, wind_speeds(wind_speed, h3)
        natural, findings = self.natural(h3, wind)
        forced, status = _forced_ratio(ship, ship.speed * natural.ravel(), h3.ravel(), self.limit, water, method)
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
    `sustained_speed` finds the speed from a hull's computed motions, and can differ widely where slams set it.

    Parameters
    ----------
    ship
        The SWATH's particulars, given by hand or measured by `swath_particulars`.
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
    SpeedLoss
        The speed that is kept in m/s, and its ratio to the calm-water speed.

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


def _forced_ratio(
    ship: SwathParticulars, speed: Floats, h3: Floats, slams_per_hour: float, water: Water, method: SpeedLossMethod
) -> tuple[Floats, NDArray[np.str_]]:
    """Return the largest share of each sea's speed that keeps slams to the limit, and its status. Arrays are flat."""

    def admits(shares: Floats) -> NDArray[np.bool_]:
        bow = Bow(ship, shares * speed[:, None], h3[:, None], water, method)
        return bow.slam_rate(ship.clearance) <= slams_per_hour

    shares, found = largest_share(admits, len(h3), method.search_step)
    return shares, np.where(found, np.where(shares == 1, "free", "forced"), "unattainable")
