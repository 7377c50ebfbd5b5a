"""The natural loss: the speed that the added resistance of wind and waves costs at constant power."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from michell import Finding, InputError, Water
from michell.base import Floats, PerSpeed, Record, real_array, speed_array, warns
from seakeeping.swath.method import TABLE_FROUDE, TABLE_HEIGHTS, SpeedLossMethod, largest_share
from seakeeping.swath.particulars import SwathParticulars, check_type, froude_number
from seakeeping.swath.spectrum import H3_PER_SIGNIFICANT, sea_heights

# Up to this added share of the resistance, the linear rule is within 0.01 of the balance on a power law.
_LINEAR = 0.5
_POWER_MISMATCH = 0.02
# The shares of the ship's speed at which its resistance is computed, by a quick flow method and by a slow one.
_CURVE_SHARES, _SLOW_CURVE_SHARES = np.linspace(0.1, 1, 181), np.linspace(0.4, 1, 19)


class ResistanceCurve(Protocol):
    """Calm-water resistance in N at speeds in m/s, such as `empirical.total_resistance` returns."""

    @property
    def speed(self) -> PerSpeed: ...

    @property
    def total(self) -> PerSpeed: ...


def curve_speeds(ship: SwathParticulars, *, is_slow: bool) -> Floats:
    """Return the speeds at which the balance of power needs the resistance, m/s. A slow flow method gets fewer."""
    return (_SLOW_CURVE_SHARES if is_slow else _CURVE_SHARES) * ship.speed


def highest_tabulated_sea(ship: SwathParticulars) -> float:
    """Return the h3 at which the table of added resistance ends, m."""
    return TABLE_HEIGHTS[-1] * ship.hull_length * H3_PER_SIGNIFICANT / 10


def added_resistance_factor(froude: float, height: Floats, method: SpeedLossMethod) -> Floats:
    """Interpolate the table at a `height` of 10 H_s / L. Below the table, the factor goes as the height squared."""
    row = [np.interp(froude, TABLE_FROUDE, column) for column in zip(*method.added_resistance_table, strict=True)]
    first, *_, before, last = TABLE_HEIGHTS
    beyond = np.maximum(height - last, 0) * max(row[-1] - row[-2], 0) / (last - before)
    return np.asarray(np.interp(height, TABLE_HEIGHTS, row) * np.minimum(height / first, 1) ** 2 + beyond)


def added_resistance(
    ship: SwathParticulars, h3: Floats, wind: Floats, water: Water, method: SpeedLossMethod
) -> tuple[Floats, Floats]:
    """Return what the waves and the wind add at the calm-water speed, N. Drag in still air is not added again."""
    height = 10 * h3 / (H3_PER_SIGNIFICANT * ship.hull_length)
    factor = added_resistance_factor(froude_number(ship, ship.speed, water), height, method)
    waves = method.added_resistance_scale * factor * water.density * water.gravity * ship.volume
    return waves, 0.5 * ship.air_density * ship.air_drag_area * wind * (2 * ship.speed + wind)


def added_findings(ship: SwathParticulars, h3: Floats, wind: Floats, water: Water) -> Iterator[Finding]:
    """Say where the added resistance is out of its range."""
    froude, (least, *_, most) = froude_number(ship, ship.speed, water), TABLE_FROUDE
    if h3.any() and not least <= froude <= most:
        yield Finding(
            "froude-outside-added-resistance-table",
            "On the lower hulls the Froude number is {froude:.3g}, outside the {least:g} to {most:g} of the table of "
            "added resistance, which is held at its nearest row.",
            froude=froude,
            least=least,
            most=most,
        )
    if h3.max() > (highest := highest_tabulated_sea(ship)):
        template = "The table of added resistance ends at h3 = {highest:.3g} m, and is extended in a straight line."
        yield Finding("sea-above-added-resistance-table", template, highest=highest)
    if wind.any() and not ship.air_drag_area:
        text = "The wind has nothing to act on, and costs no speed. Give `frontal_area` or `air_drag_area`."
        yield Finding("wind-without-area", text)


class LinearRule:
    """The power balance, linearised about the calm-water speed."""

    def __init__(self, ship: SwathParticulars) -> None:
        self.resistance, self.exponent = ship.effective_power / ship.speed, ship.resistance_exponent

    def ratio(self, added: Floats) -> Floats:
        """Return the share of the speed that is kept against each added resistance."""
        return np.maximum(1 - added / self.resistance / (self.exponent + 1), 0)

    def findings(self, added: Floats, ratio: Floats) -> Iterator[Finding]:
        """Say where the speed that is kept is outside this rule's range."""
        if added.max() > _LINEAR * self.resistance:
            held = ", and the speed is held at zero" if not ratio.min() else ""
            yield Finding(
                "linear-rule-exceeded",
                "Wind and waves add up to {added:most .0%} to the resistance. The linear rule for the natural loss "
                "holds to {limit:.0%}" + held + ". Balance the power on a resistance curve instead.",
                added=float(added.max() / self.resistance),
                limit=_LINEAR,
            )


class PowerBalance:
    """The highest speed at which a curve's resistance and the added one need the power of the calm-water speed."""

    def __init__(self, ship: SwathParticulars, curve: ResistanceCurve, step: float) -> None:
        from scipy.interpolate import PchipInterpolator  # Slow to import, and seldom needed.

        speeds, forces = _checked_curve(curve, ship.speed)
        # Interpolating R / U² leaves only the humps to follow, and ends the curve at zero.
        self.coefficient = PchipInterpolator(speeds, forces / speeds**2)
        self.ship, self.step, self.lowest = ship, step, float(speeds[0])
        self.power = float(self._power(np.array(ship.speed)))

    def ratio(self, added: Floats) -> Floats:
        """Return the share of the speed that is kept against each added resistance, of a flat array."""

        def admits(shares: Floats) -> NDArray[np.bool_]:
            speeds = shares * self.ship.speed
            return self._power(speeds) + added[:, None] * speeds <= self.power

        return np.where(added > 0, largest_share(admits, len(added), self.step)[0], 1.0)

    def findings(self, added: Floats, ratio: Floats) -> Iterator[Finding]:
        """Say where the speed that is kept is outside this rule's range."""
        if ratio.min() * self.ship.speed < self.lowest:
            template = "Below {lowest:speed}, where the resistance curve starts, its coefficient is held."
            yield Finding("below-resistance-curve", template, lowest=self.lowest)
        if abs(self.power / self.ship.effective_power - 1) > _POWER_MISMATCH:
            yield Finding(
                "power-unlike-curve",
                "The resistance curve needs {needed:.4g} W at the ship's speed, but the effective power is given as "
                "{given:.4g} W. The balance uses the curve's.",
                needed=self.power,
                given=self.ship.effective_power,
            )

    def _power(self, speeds: Floats) -> Floats:
        return np.asarray(self.coefficient(np.maximum(speeds, self.lowest)) * speeds**3)


def _checked_curve(curve: ResistanceCurve, speed: float) -> tuple[Floats, Floats]:
    if not (hasattr(curve, "speed") and hasattr(curve, "total")):
        raise InputError(f"resistance is {curve!r:.60}, but must be a result of empirical.total_resistance.")
    speeds, forces = speed_array(curve.speed).ravel(), real_array("resistance.total", curve.total).ravel()
    if forces.shape != speeds.shape or not (np.isfinite(forces) & (forces > 0))[speeds > 0].all():
        raise InputError("resistance.total must hold one finite force above zero for each speed.")
    ascending, order = np.unique(speeds, return_index=True)
    moving = ascending > 0
    if moving.sum() < 2 or not ascending[moving][0] < speed <= ascending[-1] * (1 + 1e-9):
        raise InputError(
            Finding(
                "resistance-curve-too-short",
                "The resistance curve runs from {curve:span speed}, but must lead up to the ship's speed, "
                "{speed:speed}. Compute it at 50 speeds or so, from a third of that.",
                curve=(ascending[0], ascending[-1]),
                speed=speed,
            )
        )
    return ascending[moving], forces[order][moving].astype(np.float64)


@dataclass(frozen=True, eq=False)
class QuickSpeedLoss(Record):
    """Quick estimates of the share of the calm-water speed that is kept: floats for one sea, arrays for many.

    Attributes
    ----------
    h3
        The wave height that 3% of the waves exceed, m.
    swath
        The share that the SWATH keeps, exp(-0.05 (h3 / ∇^⅓)²).
    conventional
        The share that an ordinary ship as long as the lower hulls keeps, exp(-(10 h3 / L)²).
    valid
        Whether the sea is within the range of the SWATH's estimate.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    h3: PerSpeed
    swath: PerSpeed
    conventional: PerSpeed
    valid: PerSpeed
    warnings: tuple[Finding, ...]


@warns
def quick_speed_loss(
    ship: SwathParticulars,
    *,
    h3: ArrayLike | None = None,
    significant_height: ArrayLike | None = None,
    fast: bool = False,
) -> QuickSpeedLoss:
    """Estimate the speed that a SWATH keeps from its volume alone, and an ordinary ship from its length.

    These are the quick formulas of Solomentsev & Gofman (2013), for a ship that is driven regardless of slamming.

    Parameters
    ----------
    ship
        The SWATH's particulars, given by hand or measured by `swath_particulars`.
    h3, significant_height
        The height of the sea by one of the two measures, m: a number or an array. 3% of the waves exceed h3,
        which is 1.32 times the significant height.
    fast
        Whether the SWATH is a fast one. The estimate holds for a mean wavelength, 16 h3, of up to 4 strut lengths
        for a fast SWATH, and 1.9 for any other.

    Returns
    -------
    QuickSpeedLoss
        The shares of the calm-water speed that the two ships keep.

    Examples
    --------
    >>> ship = SwathParticulars(
    ...     volume=2520, speed=7.72, hull_length=56.7, hull_radius=2.5, axis_depth=5.1, strut_length=54.3,
    ...     waterplane_inertia=30000, clearance=3.5, effective_power=2e6, resistance_exponent=3.25, pitch_period=12,
    ... )
    >>> round(quick_speed_loss(ship, h3=6).swath, 2)
    0.99
    """
    check_type(ship)
    heights, highest = sea_heights(h3, significant_height), (4 if fast else 1.9) * ship.strut_length / 16
    template = "The quick estimate for a {kind} SWATH holds up to h3 = {highest:.3g} m."
    finding = Finding("sea-above-quick-estimate", template, kind="fast" if fast else "medium-speed", highest=highest)
    return QuickSpeedLoss(
        h3=heights,
        swath=np.exp(-0.05 * heights**2 / ship.volume ** (2 / 3)),
        conventional=np.exp(-((10 * heights / ship.hull_length) ** 2)),
        valid=heights <= highest,
        warnings=(finding,) if heights.max() > highest else (),
    )
