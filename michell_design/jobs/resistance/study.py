"""All that is computed for a case, for tables, plots and the report to show."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from empirical import Power, SeriesEstimates, SpeedForPower, TotalResistance, series_estimates
from empirical.resistance.total import PARTS
from empirical.series.round_bilge import cross_check
from michell.base import Floats, cached_property, issue_warnings, quietly
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.resistance.default_allowance import allowance_note
from michell_design.jobs.resistance.held_fixed import attitude_note, squat_note
from michell_design.output.speed_units import speed_unit

PART_NAMES = {part: part.replace("_", " ").capitalize() for part in PARTS}

_ALLOWANCE_KEYS = ("correlation_allowance", "roughness_height")
_DRAWN_SPEEDS, _DRAWN_FREE_SPEEDS = 301, 61
_DRAWN_PANEL_SPEEDS, _DRAWN_FREE_PANEL_SPEEDS = 25, 15


@dataclass(frozen=True, eq=False)
class Prediction:
    """A case's results at an array of speeds.

    Attributes
    ----------
    power, speed_for_power
        None unless the case has a ``[propulsion]`` table, and an installed power in it.
    warnings
        Those of the case and of all its results.
    """

    case: Case
    resistance: TotalResistance
    power: Power | None
    speed_for_power: SpeedForPower | None = None
    warnings: tuple[str, ...] = ()

    @property
    def parts(self) -> dict[str, Floats]:
        """The parts of the resistance that are not zero throughout, by field name."""
        return {part: forces for part in PARTS if (forces := getattr(self.resistance, part)).any()}

    @property
    def interference(self) -> Floats | None:
        """Wave resistance over what it would be with the centreplanes far apart. None if there is only one."""
        centreplanes = np.array([hull.y for hull in self.case.vessel.hulls])
        together = centreplanes[:, None] == centreplanes
        if together.all():
            return None
        waves = self.resistance.waves
        apart = (waves.components * together).sum(axis=(-2, -1))
        return np.asarray(np.divide(waves.resistance, apart, out=np.full_like(apart, np.nan), where=apart > 0))

    @property
    def bare_hull(self) -> Floats:
        """The total without appendages and air, N."""
        curve = self.resistance
        return np.asarray(curve.total - curve.appendage - curve.air)

    @cached_property
    def series(self) -> SeriesEstimates:
        """The systematic series' estimates for the bare hull, with the case's allowance."""
        keys = keys_of(self.case).get("resistance", {})
        allowance = {name: keys[name] for name in _ALLOWANCE_KEYS if name in keys}
        with quietly():  # What is doubtful in the allowance has been said of our own total.
            return series_estimates(self.case.vessel, self.resistance.speed, self.case.water, **allowance)

    @property
    def outside_band(self) -> dict[str, NDArray[np.bool_]]:
        """For each series, the speeds at which it holds and is further from the bare hull than the uncertainty."""
        return {
            name: np.abs(estimate.total.filled(np.nan) - self.bare_hull) > self.resistance.uncertainty
            for name, estimate in self.series.items()
        }

    @property
    def advice(self) -> tuple[str, ...]:
        """What to do for a truer result, where that matters."""
        return advice_for(self.case, self.resistance)

    @cached_property
    def smooth(self) -> "Prediction":
        """The curves at speeds close enough to draw their humps, over all that is shown of the vessel in motion."""
        crossings = self.speed_for_power.crossings if self.speed_for_power else ()
        speeds = np.concatenate([self.resistance.speed, crossings])
        most = speeds.max()
        least = speeds.min(where=speeds > 0, initial=most)
        if calls.uses_panels(keys_of(self.case)):
            return self._filled_in(least if least < most else 0.75 * most, most)
        # Humps crowd together at low speed.
        count = _DRAWN_FREE_SPEEDS if calls.is_free(keys_of(self.case)) else _DRAWN_SPEEDS
        drawn = np.geomspace(least if least < most else 0.75 * most, most, count)
        return Prediction(self.case, *_curves(self.case, drawn))

    def _filled_in(self, least: float, most: float) -> "Prediction":
        """Panels are slow, so the case's own speeds are kept, and the steps between are cut only if they are few."""
        own = self.resistance.speed
        count = _DRAWN_FREE_PANEL_SPEEDS if calls.is_free(keys_of(self.case)) else _DRAWN_PANEL_SPEEDS
        nodes = np.unique([least, *own[own > 0], most])
        cuts = max((count - 1) // (len(nodes) - 1), 1)
        drawn = np.interp(np.arange((len(nodes) - 1) * cuts + 1) / cuts, np.arange(len(nodes)), nodes)
        return self if np.array_equal(drawn, own) else Prediction(self.case, *_curves(self.case, drawn))

    def to_dict(self) -> dict[str, Any]:
        """Return the fields of the resistance, and the other results under their names, ready for `json.dumps`."""
        check = cross_check(self.case.vessel, self.resistance.speed, self.case.water)
        return {
            "name": self.case.name,
            **resistance_record(self.case, self.resistance),
            "power": self.power and self.power.to_dict(),
            "speed_for_power": self.speed_for_power and self.speed_for_power.to_dict(),
            "round_bilge": check and {"total": np.ma.masked_where(~check[1], check[0].total).tolist()},
            "series": {
                name: self.series[name].to_dict() | {"outside_band": outside.tolist()}
                for name, outside in self.outside_band.items()
            },
            "series_limits": self.series.reasons,
            "notes": [*self.case.notes, *self.advice],
            "warnings": list(self.warnings),
        }


def resistance_record(case: Case, resistance: TotalResistance) -> dict[str, Any]:
    """Return the method and the fields of a resistance, without the pressures and waves of each flow."""
    flow = resistance.flow and replace(resistance.flow, fields=()).to_dict()
    brief = flow and {key: value for key, value in flow.items() if key not in ("fields", "warnings")}
    return replace(resistance, flow=None).to_dict() | {"flow": brief, "method": calls.method(keys_of(case)).name}


def predict(case: Case) -> Prediction:
    """Compute all that a case asks for at its own speeds, and raise the findings as `michell.RangeWarning`."""
    resistance, power = _curves(case, None)
    findings = (power or resistance).warnings
    with quietly():
        found = None if calls.installed_power(keys_of(case)) is None else case.speed_for_power()
    # Among the case's speeds, what was found at a crossing has been said already.
    if found and (found.speed is None or found.speed < _lowest_speed(case, resistance)):
        findings += found.warnings
    elif found and found.speed_bounds:
        findings += found.warnings[-1:]
    issue_warnings(findings)
    return Prediction(case, resistance, power, found, tuple(dict.fromkeys(case.warnings + findings)))


def _lowest_speed(case: Case, resistance: TotalResistance) -> float:
    """Panels have often no result at the lowest speeds asked for."""
    speeds = resistance.speed if calls.uses_panels(keys_of(case)) else case.speeds
    return float(min(filter(None, speeds), default=math.inf))


def _curves(case: Case, speeds: ArrayLike | None) -> tuple[TotalResistance, Power | None]:
    with quietly():
        resistance = case.resistance(speeds)
    power = calls.power_for(keys_of(case), resistance) if keys_of(case).get("propulsion") else None
    return resistance, power


def advice_for(case: Case, resistance: TotalResistance, *, flags: bool = True) -> tuple[str, ...]:
    """Return a note on each default that matters here, for a reader with or without the command's `flags`."""
    keys, unit = keys_of(case), speed_unit(case)
    to_free = "add --free" if flags else "let it sink and trim"
    to_set = "add --correlation-allowance" if flags else "set a case file's resistance.correlation_allowance to"
    notes: list[str | None] = []
    if not calls.is_free(keys):
        notes.append(attitude_note(case.vessel, resistance, unit, to_free))
        notes.append(squat_note(case.vessel, resistance, case.water, to_free))
    if not calls.states_allowance(keys):
        longest = max(hull.hydrostatics.length for hull in case.vessel.hulls)
        notes.append(allowance_note(resistance, longest, case.water, unit, to_set))
    return tuple(filter(None, notes))
