"""The propeller of a series that needs the least power at a design speed."""

import dataclasses
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from empirical.checks import checked_size
from empirical.propulsion.interaction import Installation, installed, surroundings
from empirical.propulsion.powering import CANNOT_GIVE_THRUST, Power, Resistance, power, speeds_and_forces
from empirical.propulsion.propeller_series import SERIES, SeriesName
from empirical.propulsion.propulsors import Propeller, Working, keller_area_ratio
from michell import Finding, InputError, Water
from michell.base import Record, known_keywords, non_negative_number, one_of, positive_number, unwarned, warns

_PASSED_ON = ("reynolds", "immersion", "wake_fraction", "thrust_deduction", "rotative_efficiency", "torque_limit")
_DIAMETERS = (1e-3, 50.0)  # m. The search stays between these.
_PITCHES, _ROUNDS = 11, 5  # Each round looks at this many pitch ratios, between the neighbours of the best so far.
_CLEAR = 1e-3  # A cavitation margin that survives the rounding of the printed diameter and pitch.


@dataclass(frozen=True, eq=False)
class PropellerChoice(Record):
    """The best propeller for a design speed.

    Attributes
    ----------
    propeller
        Ready for `power`.
    power
        Its revolutions, torque, efficiency and power at the design speed.
    least_area_ratio
        Keller's least A_E/A_0. The propeller has that, or the least of its series if that is more.
    notes, warnings
        What was assumed or bounded the choice, and what was also raised as `RangeWarning`. If the propeller cavitates,
        a note gives the area ratio that would clear the warning.
    """

    propeller: Propeller
    power: Power
    least_area_ratio: float
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as numbers, text and lists, ready for `json.dumps`."""
        return super().to_dict() | {"propeller": dataclasses.asdict(self.propeller)}


@warns
def best_propeller(
    resistance: Resistance,
    *,
    greatest_diameter: float | None = None,
    revolutions: float | None = None,
    blades: int | None = None,
    count: int = 1,
    series: SeriesName = "wageningen-b",
    keller_allowance: float | None = None,
    water: Water | None = None,
    **keywords: Any,
) -> PropellerChoice:
    """Choose the diameter and the pitch that need the least power, with Keller's (1966) least blade area.

    That area is A_E/A_0 = (1.3 + 0.3 Z) T / ((p₀ − p_v) D²) + K. The choice stays within the range of the series.

    Parameters
    ----------
    resistance
        At the design speed alone: a result with `.speed` and `.total`, or a pair of a speed in m/s and a force in N.
    greatest_diameter, revolutions
        The most that there is room for, m, and the revolutions that the propeller must have, 1/s. Give one or both.
    blades
        By default 4, or 3 in the Gawn series.
    count, series
        As for `Propeller`.
    keller_allowance
        K. By default it is 0.2 for one propeller, and 0.1 for more. Fast ships with an even wake may take 0.
    water
        As for `power`.
    **keywords
        Those of `Propeller`: `reynolds`, `immersion`, `wake_fraction`, `thrust_deduction`, `rotative_efficiency` and
        `torque_limit`. The last does not bear on the choice.

    Returns
    -------
    PropellerChoice
        The propeller, and how it works at the design speed.

    Examples
    --------
    >>> choice = best_propeller((10, 100e3), greatest_diameter=1.6, count=2)
    >>> choice.propeller.diameter, round(choice.propeller.pitch_ratio, 1)
    (1.6, 1.4)
    """
    known_keywords(keywords, _PASSED_ON, "an argument of best_propeller")
    one_of("series", series, tuple(SERIES))
    if greatest_diameter is None and revolutions is None:
        raise InputError(Finding("no-propeller-bound", "Give `greatest_diameter`, `revolutions`, or both."))
    largest = _DIAMETERS[1] if greatest_diameter is None else checked_size("greatest_diameter", greatest_diameter)
    revolutions = None if revolutions is None else positive_number("revolutions", revolutions)
    blades = min(4, SERIES[series].blades[1]) if blades is None else blades
    first = Propeller(largest, 1.0, 0.7, blades, count, series=series, **keywords)
    allowance = (0.2 if first.count == 1 else 0.1) if keller_allowance is None else keller_allowance
    search = _Search(resistance, water, first, non_negative_number("keller_allowance", allowance))
    propeller, least_area = search.best(revolutions)

    needed = unwarned(power)(resistance, propulsor=propeller, water=water)
    notes = needed.notes
    if propeller.pitch_ratio in SERIES[series].pitch_ratio:
        template = "The pitch ratio, {pitch:g}, is at the end of the series. A propeller outside it may do better."
        notes += (Finding("pitch-at-end-of-series", template, pitch=propeller.pitch_ratio),)
    if search.cavitation_margin(propeller) < 0:
        notes += (_area_against_cavitation(propeller, search),)
    return PropellerChoice(propeller, needed, least_area, notes, needed.warnings)


def _area_against_cavitation(propeller: Propeller, search: "_Search") -> Finding:
    """Say which area ratio, in hundredths, first brings a cavitating propeller within Burrill's line."""
    least, most = SERIES[propeller.series].area_ratio
    for hundredths in range(math.ceil(100 * (propeller.area_ratio or least)), round(100 * most) + 1):
        if search.cavitation_margin(dataclasses.replace(propeller, area_ratio=hundredths / 100)) >= _CLEAR:
            template = "With this diameter and pitch, an area ratio of {area:.2f} would clear the cavitation warning."
            return Finding("area-against-cavitation", template, area=hundredths / 100)
    template = (
        "With this diameter and pitch, no area ratio up to the series' {most:g} would clear the cavitation warning. "
        "Allow a greater diameter, a deeper shaft, or more propellers."
    )
    return Finding("no-area-against-cavitation", template, most=most)


class _Search:
    """Tries propellers that are like `largest` but for their pitch, their area and a lesser diameter."""

    def __init__(self, resistance: Resistance, water: Water | None, largest: Propeller, allowance: float) -> None:
        self._speed, self._force = speeds_and_forces(resistance)
        if self._speed.size != 1 or not (self._speed.all() and self._force.all()):
            raise InputError("A propeller is chosen for one design speed. Give one, with a resistance above zero.")
        self._largest, self._allowance, self._series = largest, allowance, SERIES[largest.series]
        self._surroundings = surroundings(resistance, water)

    def best(self, revolutions: float | None) -> tuple[Propeller, float]:
        """Return the best propeller, and Keller's area ratio for it."""
        smallest, pitches = self._smallest_diameter(), np.linspace(*self._series.pitch_ratio, _PITCHES)
        # Given revolutions can be met only between two pitches, which may lie closer together than those tried.
        if revolutions:
            pitches = np.linspace(*self._pitches_for(revolutions, smallest), _PITCHES)
        for _ in range(_ROUNDS):
            diameters = [self._diameter(pitch, smallest, revolutions) for pitch in pitches.tolist()]
            best = int(np.argmin([self._working(*each).power for each in zip(diameters, pitches, strict=True)]))
            chosen = diameters[best], float(pitches[best])
            pitches = np.linspace(pitches[max(best - 1, 0)], pitches[min(best + 1, _PITCHES - 1)], _PITCHES)
        return self._propeller(*chosen), self._keller(chosen[0])

    def cavitation_margin(self, propeller: Propeller) -> float:
        """Return a propeller's margin against Burrill's line at the design speed."""
        margin = self._behind(propeller).working(self._speed, self._force).cavitation_margin
        return np.asarray(margin, np.float64).item()

    def _smallest_diameter(self) -> float:
        """Return the diameter at which Keller's area is the greatest of the series."""
        from scipy.optimize import brentq  # Slow to import.

        largest, most = self._largest.diameter, self._series.area_ratio[1]
        if (needed := self._keller(largest)) > most:
            template = (
                "A propeller of {diameter:.3g} m cannot give the thrust: against cavitation it needs an area ratio of "
                "{needed:.3g}, and the series ends at {most:g}. Allow a greater diameter, or more propellers."
            )
            raise InputError(Finding(CANNOT_GIVE_THRUST, template, diameter=largest, needed=needed, most=most))
        least = min(_DIAMETERS[0], largest)
        return least if self._keller(least) <= most else brentq(lambda size: self._keller(size) - most, least, largest)

    def _pitches_for(self, revolutions: float, smallest: float) -> tuple[float, float]:
        """Return the least and the greatest pitch ratio at which some allowed diameter has these revolutions."""
        (low, high), largest = self._series.pitch_ratio, self._largest.diameter
        slowest, fastest = self._revolutions(largest, high), self._revolutions(smallest, low)
        if not slowest <= revolutions <= fastest:
            template = (
                "No propeller of the series gives the thrust at {rpm:.4g} rpm. Those that fit, and have enough blade "
                "area, turn at {slowest:.4g} to {fastest:.4g} rpm."
            )
            numbers = {"rpm": 60 * revolutions, "slowest": 60 * slowest, "fastest": 60 * fastest}
            raise InputError(Finding(CANNOT_GIVE_THRUST, template, **numbers))
        least, most = (
            _falling_to(revolutions, functools.partial(self._revolutions, size), low, high)
            for size in (largest, smallest)
        )
        return least, most

    def _diameter(self, pitch: float, smallest: float, revolutions: float | None) -> float:
        """Return the diameter that has the revolutions at a pitch ratio, or else the one that needs least power."""
        from scipy.optimize import minimize_scalar  # Slow to import.

        largest = self._largest.diameter
        if revolutions:
            return _falling_to(revolutions, lambda size: self._revolutions(size, pitch), smallest, largest)

        def needed(size: float) -> float:
            return self._working(size, pitch).power.item()

        if needed(largest) <= needed(0.999 * largest):  # As is usual, unless the load is very light.
            return largest
        return float(minimize_scalar(needed, bounds=(smallest, largest), options={"xatol": 1e-3 * smallest}).x)

    def _keller(self, diameter: float) -> float:
        """Return Keller's area ratio. The thrust depends on the diameter, but not on the pitch or the area."""
        propeller = dataclasses.replace(self._largest, diameter=diameter)
        behind = self._behind(propeller)
        return keller_area_ratio(propeller, behind.thrust(self._force).item(), behind.density, self._allowance)

    def _propeller(self, diameter: float, pitch: float) -> Propeller:
        area = float(np.clip(self._keller(diameter), *self._series.area_ratio))
        return dataclasses.replace(self._largest, diameter=diameter, pitch_ratio=pitch, area_ratio=area)

    def _behind(self, propeller: Propeller) -> Installation:
        return installed(propeller, *self._surroundings)

    def _working(self, diameter: float, pitch: float) -> Working:
        return self._behind(self._propeller(diameter, pitch)).working(self._speed, self._force)

    def _revolutions(self, diameter: float, pitch: float) -> float:
        return np.asarray(self._working(diameter, pitch).revolutions, np.float64).item()


def _falling_to(target: float, function: Callable[[float], float], low: float, high: float) -> float:
    """Return where a falling, positive function has a value between two ends, or else the end that comes nearest."""
    from scipy.optimize import brentq  # Slow to import.

    if function(low) <= target:
        return low
    if function(high) >= target:
        return high
    return float(brentq(lambda at: math.log(function(at) / target), low, high, rtol=1e-10))
