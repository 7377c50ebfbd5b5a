"""All that is computed for a SWATH in head seas, for tables, plots and the report to show.

The keys are those of a case's ``[speed_loss]``. Nothing here raises a warning: the study lists them.
"""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from empirical import TotalResistance
from michell import KNOT, InputError, Water
from michell.base import Floats, positive_number, quietly
from michell_design.cases import Keys, calls
from michell_design.cases.case import Case, keys_of
from michell_design.output.speed_units import KNOTS, METRES_A_SECOND, SpeedUnit
from seakeeping import Slamming, SpeedLoss, SpeedLossMethod, SwathParticulars
from seakeeping.swath.design import find_clearance, find_onset
from seakeeping.swath.loss import Passage
from seakeeping.swath.measuring import measure_particulars, measure_sides
from seakeeping.swath.natural import highest_tabulated_sea
from seakeeping.swath.particulars import NUMBERS
from seakeeping.swath.spectrum import sea_heights

MAX_LIMITS = 6  # One colour each.

_LIMITS = (20.0, 40.0, 60.0)
_SHIP_KEYS = (*NUMBERS, "centre_of_mass_z", "gyradius_ratio", "added_inertia", "lower_speed_ratio")
_REQUIRED = {"speed": ("knots", "one speed in calm water"), "clearance": ("clearance", "the wet deck's height")}
_CURVE_SHARES, _PANEL_CURVE_SHARES = np.linspace(0.1, 1, 181), np.linspace(0.4, 1, 19)
# A gap in the ratio, between the linear rule and the balance of power, that is worth a warning.
_NOTABLE = 0.02


@dataclass(frozen=True, eq=False)
class LimitStudy:
    """The answers under one limit on slams. There is no onset if the master never has to slow down."""

    passage: Passage
    loss: SpeedLoss
    onset: SpeedLoss | None
    needed: Slamming
    mean_speed: float | None


@dataclass(frozen=True, eq=False)
class SeaStudy:
    """A ship in a table of seas, under each limit on slams. `held_speed` is what the clearances are for, if set."""

    name: str
    ship: SwathParticulars
    water: Water
    limits: tuple[LimitStudy, ...]
    probabilities: tuple[float, ...] | None
    held_speed: float | None
    power_balance: bool
    warnings: tuple[str, ...]
    unit: SpeedUnit = KNOTS

    def to_dict(self) -> dict[str, Any]:
        """Return the particulars, and the results for each limit, ready for `json.dumps`."""

        def fields(record: SwathParticulars | SpeedLoss | SpeedLossMethod) -> dict[str, Any]:
            return {key: value for key, value in record.to_dict().items() if key not in ("notes", "warnings")}

        limits = [
            {
                **fields(limit.loss),
                "needed_clearance": limit.needed.clearance.tolist(),
                "onset_h3": limit.onset and limit.onset.h3,
                "mean_speed": limit.mean_speed,
            }
            for limit in self.limits
        ]
        method = fields(self.limits[0].passage.method)
        return {"name": self.name, "ship": fields(self.ship), "method": method, "limits": limits}


def ship_keywords(keys: Keys) -> Keys:
    """Return the keys that describe the ship, in SI units."""
    given = {key: keys[key] for key in _SHIP_KEYS if key in keys}
    if "effective_power_kw" in keys:
        given["effective_power"] = 1000 * positive_number("effective_power_kw", keys["effective_power_kw"])
    return given | ({"speed": positive_number("knots", keys["knots"]) * KNOT} if "knots" in keys else {})


def measure_case(case: Case) -> SwathParticulars:
    """Measure a case's vessel, with what its ``[speed_loss]`` says of it, or else its ``[attitude]``."""
    given = ship_keywords(keys_of(case).get("speed_loss", {}))
    given.setdefault("centre_of_mass_z", keys_of(case).get("attitude", {}).get("centre_of_mass_z"))
    if "speed" not in given and len(case.speeds) == 1:
        given["speed"] = case.speeds[0]
    for name, (key, words) in _REQUIRED.items():
        if name not in given:
            measure_sides(case.vessel.hulls)  # That it is no SWATH would be the first thing to say.
            raise InputError(f"Speed loss needs {words}. Give {key} under [speed_loss], or --{key}.")

    def resistance(speeds: list[float]) -> TotalResistance:
        curve = case.resistance(speeds)
        if len(curve.speed) < len(speeds):
            needed = " and ".join(f"{speed:.4g}" for speed in speeds)
            raise InputError(" ".join((f"Speed loss needs the resistance at {needed} m/s.", *curve.warnings)))
        return curve

    return measure_particulars(case.vessel, case.water, resistance, calls.resistance_keywords(keys_of(case)), **given)


def power_curve(case: Case, ship: SwathParticulars) -> TotalResistance:
    """Return the resistance up to the ship's speed, for the balance of power."""
    shares = _PANEL_CURVE_SHARES if calls.uses_panels(keys_of(case)) else _CURVE_SHARES
    with quietly():
        return case.resistance(shares * ship.speed)


def study_case(case: Case) -> SeaStudy:
    """Measure a case's vessel, and compute what its ``[speed_loss]`` asks for."""
    keys, ship = keys_of(case).get("speed_loss", {}), measure_case(case)
    # A power that was given overrules the computed curve, unless that is asked for.
    computed = keys.get("power_balance") or not keys.keys() & {"effective_power_kw", "resistance_exponent"}
    return study_ship(case.name, ship, case.water, keys, power_curve(case, ship) if computed else None)


def study_ship(
    name: str, ship: SwathParticulars, water: Water, keys: Keys, curve: TotalResistance | None = None
) -> SeaStudy:
    """Compute the loss, its onset, the clearances and the mean speed under each limit."""
    method, balanced = SpeedLossMethod(**keys.get("method", {})), keys.get("power_balance", False)
    rates = sorted(set(_series(keys.get("slams_per_hour", _LIMITS)).tolist()))
    if not 0 < len(rates) <= MAX_LIMITS:
        raise InputError(f"slams_per_hour has {len(rates):,} values, but must have from 1 to {MAX_LIMITS}.")
    passages = [Passage(ship, rate, water, curve if balanced else None, method) for rate in rates]
    winds = _series(keys.get("wind_speed", 0.0))
    heights = {key: _series(keys[key]) for key in ("h3", "significant_height") if key in keys}
    if not heights and (len(winds) > 1 or "probabilities" in keys):
        raise InputError("Probabilities, or several winds, need their seas. Give h3 or significant_height.")
    h3 = sea_heights(heights.get("h3"), heights.get("significant_height")) if heights else _default_seas(ship)
    wind = winds[0] if len(winds) == 1 else winds
    held = positive_number("hold_knots", keys["hold_knots"]) * KNOT if "hold_knots" in keys else None
    shares = keys.get("probabilities")

    limits = []
    for passage in passages:
        loss = passage.loss(h3, wind)
        onset = find_onset(passage, functools.partial(wind_in, loss))
        needed = find_clearance(passage, held, h3, wind)
        limits.append(LimitStudy(passage, loss, onset, needed, None if shares is None else loss.mean_speed(shares)))
    findings = [text for limit in limits for text in (*limit.loss.warnings, *limit.needed.warnings)]
    if curve is not None and not balanced:
        loss = limits[0].loss
        on_curve = Passage(ship, rates[0], water, curve, method).natural(h3, loss.wind_speed)[0]
        if (gap := np.abs(on_curve - loss.natural).max()) > _NOTABLE:
            findings.append(
                f"The linear rule for the natural loss is up to {gap:.0%} of the speed off the balance of power on "
                "this ship's curve. Set power_balance under [speed_loss], or give --power-balance."
            )
    unit = METRES_A_SECOND if "speed" in keys else KNOTS
    return SeaStudy(name, ship, water, tuple(limits), shares, held, balanced, tuple(dict.fromkeys(findings)), unit)


def wind_in(loss: SpeedLoss, h3: Floats) -> Floats:
    """Return the wind at other wave heights, by straight lines between the seas of a table."""
    order = np.argsort(loss.h3)
    return np.asarray(np.interp(h3, loss.h3[order], loss.wind_speed[order]))


def _series(values: Any) -> Floats:
    if isinstance(values, dict):
        values = np.linspace(values["start"], values["stop"], values["count"])
    return np.ravel(values).astype(np.float64)


def _default_seas(ship: SwathParticulars) -> Floats:
    """Round heights, up to about three clearances, where most ships have had to stop."""
    top = min(3 * ship.clearance, highest_tabulated_sea(ship))
    decade = 10.0 ** math.floor(math.log10(top / 6))
    step = max(size * decade for size in (1, 2, 5) if size * decade <= top / 5.99)
    return np.asarray(step * np.arange(math.floor(top / step) + 1), np.float64)
