"""A SWATH in head seas by the method of Solomentsev & Gofman (2013), which this job calls the paper's.

The keys are those of a case's ``[speed_loss]``. Nothing here raises a warning: the study lists them.
"""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from empirical import TotalResistance
from michell import KNOT, Finding, InputError, Water
from michell.base import merged, positive_number
from michell_design.cases import Keys, calls
from michell_design.cases.case import Case, keys_of, resistance_of
from michell_design.cases.conditions import series_values
from michell_design.cases.seaway import round_heights
from michell_design.jobs.speed_loss.calm_water import attitude_findings
from michell_design.output.speed_units import KNOTS, METRES_A_SECOND, SpeedUnit
from seakeeping import Slamming, SpeedLoss, SpeedLossMethod, SwathParticulars
from seakeeping.swath.design import find_clearance, find_onset, wind_in
from seakeeping.swath.loss import Passage
from seakeeping.swath.measuring import measure_particulars, measure_sides
from seakeeping.swath.natural import curve_speeds, highest_tabulated_sea
from seakeeping.swath.particulars import NUMBERS
from seakeeping.swath.spectrum import sea_heights

MAX_LIMITS = 6  # The plot has one colour for each limit on slams.

_FINDING_KEYS = ("notes", "note_codes", "warnings", "warning_codes")
_LIMITS = (20.0, 40.0, 60.0)
_SHIP_KEYS = (*NUMBERS, "centre_of_mass_z", "gyradius_ratio", "added_inertia", "lower_speed_ratio")
_REQUIRED = {"speed": ("knots", "one speed in calm water"), "clearance": ("clearance", "the wet deck's height")}
# A gap in the ratio, between the linear rule and the balance of power, that is worth a warning.
_NOTABLE = 0.02


@dataclass(frozen=True, eq=False)
class LimitStudy:
    """The results under one limit on slams. `onset` is None if the master never has to slow down."""

    passage: Passage
    loss: SpeedLoss
    onset: SpeedLoss | None
    needed: Slamming
    mean_speed: float | None


@dataclass(frozen=True, eq=False)
class SeaStudy:
    """A ship in a table of seas, under each limit on slams. The clearances are for `held_speed`, if it is set."""

    name: str
    ship: SwathParticulars
    water: Water
    limits: tuple[LimitStudy, ...]
    probabilities: tuple[float, ...] | None
    held_speed: float | None
    power_balance: bool
    warnings: tuple[Finding, ...]
    unit: SpeedUnit = KNOTS

    def to_dict(self) -> dict[str, Any]:
        """Return the particulars, and the results for each limit, ready for `json.dumps`."""

        def fields(record: SwathParticulars | SpeedLoss | SpeedLossMethod) -> dict[str, Any]:
            return {key: value for key, value in record.to_dict().items() if key not in _FINDING_KEYS}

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
    """Measure a case's vessel, with any particulars from its ``[speed_loss]`` and ``[attitude]`` tables."""
    given = ship_keywords(keys_of(case).get("speed_loss", {}))
    given.setdefault("centre_of_mass_z", keys_of(case).get("attitude", {}).get("centre_of_mass_z"))
    if "speed" not in given and len(case.speeds) == 1:
        given["speed"] = case.speeds[0]
    for name, (key, words) in _REQUIRED.items():
        if name not in given:
            measure_sides(case.vessel.hulls)  # If the vessel is no SWATH, say that first.
            raise InputError(
                Finding("speed-loss-key-missing", "Speed loss needs {what}. Give `" + key + "`.", what=words)
            )

    def resistance(speeds: list[float]) -> TotalResistance:
        curve = resistance_of(case, speeds)
        if len(curve.speed) < len(speeds):
            message = Finding(
                "speed-loss-unsolved", "Speed loss needs the resistance at {speeds:each speed}.", speeds=speeds
            )
            for finding in curve.warnings:
                message += " " + finding
            raise InputError(message)
        return curve

    return measure_particulars(case.vessel, case.water, resistance, calls.resistance_keywords(keys_of(case)), **given)


def power_curve(case: Case, ship: SwathParticulars) -> TotalResistance:
    """Return the resistance up to the ship's speed, for the balance of power."""
    return resistance_of(case, curve_speeds(ship, is_slow=calls.method(keys_of(case)).is_slow))


def study_case(case: Case) -> SeaStudy:
    """Measure a case's vessel, and compute what its ``[speed_loss]`` asks for."""
    keys, ship = keys_of(case).get("speed_loss", {}), measure_case(case)
    # With a given power or exponent, the curve is computed only if the balance of power is asked for.
    computed = keys.get("power_balance") or not keys.keys() & {"effective_power_kw", "resistance_exponent"}
    study = study_ship(case.name, ship, case.water, keys, power_curve(case, ship) if computed else None)
    promised = np.concatenate([[study.held_speed or 0.0], *(limit.loss.speed for limit in study.limits)])
    return replace(study, warnings=(*attitude_findings(case, ship, promised), *study.warnings))


def study_ship(
    name: str, ship: SwathParticulars, water: Water, keys: Keys, curve: TotalResistance | None = None
) -> SeaStudy:
    """Compute the loss, its onset, the clearances and the mean speed under each limit."""
    method, balanced = SpeedLossMethod(**keys.get("method", {})), keys.get("power_balance", False)
    rates = sorted(set(series_values(keys.get("slams_per_hour", _LIMITS)).tolist()))
    if not 0 < len(rates) <= MAX_LIMITS:
        raise InputError(f"slams_per_hour has {len(rates):,} values, but must have from 1 to {MAX_LIMITS}.")
    passages = [Passage(ship, rate, water, curve if balanced else None, method) for rate in rates]
    winds = series_values(keys.get("wind_speed", 0.0))
    heights = {key: series_values(keys[key]) for key in ("h3", "significant_height") if key in keys}
    if not heights and (len(winds) > 1 or "probabilities" in keys):
        text = "Probabilities, or several winds, need their seas. Give `h3` or `significant_height`."
        raise InputError(Finding("sea-not-defined", text))
    if heights:
        h3 = sea_heights(heights.get("h3"), heights.get("significant_height"))
    else:  # By three times the clearance, most ships have had to stop.
        h3 = round_heights(min(3 * ship.clearance, highest_tabulated_sea(ship)))
    wind = winds[0] if len(winds) == 1 else winds
    held = positive_number("hold_knots", keys["hold_knots"]) * KNOT if "hold_knots" in keys else None
    shares = keys.get("probabilities")

    limits = []
    for passage in passages:
        loss = passage.loss(h3, wind)
        onset = find_onset(passage, functools.partial(wind_in, loss))
        needed = find_clearance(passage, held, h3, wind)
        limits.append(LimitStudy(passage, loss, onset, needed, None if shares is None else loss.mean_speed(shares)))
    findings = [finding for limit in limits for finding in (*limit.loss.warnings, *limit.needed.warnings)]
    if curve is not None and not balanced and (gap := passages[0].gap_to_balance(limits[0].loss, curve)) > _NOTABLE:
        template = (
            "The linear rule for the natural loss is up to {gap:.0%} of the speed off the balance of power on "
            "this ship's curve. Give `power_balance=True`."
        )
        findings.append(Finding("linear-rule-off-curve", template, gap=gap))
    unit = METRES_A_SECOND if "speed" in keys else KNOTS
    return SeaStudy(name, ship, water, tuple(limits), shares, held, balanced, merged(findings), unit)
