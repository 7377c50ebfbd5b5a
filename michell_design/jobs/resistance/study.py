"""The resistance, power and series estimates of a case, for tables, plots and the report to show."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from empirical import Power, SeriesEstimates, SpeedForPower, TotalResistance, series_estimates
from empirical.methods import FlowMethod
from empirical.resistance.allowance import default_allowance_notes
from empirical.resistance.options import PARTS
from empirical.series.round_bilge import cross_check
from michell import Finding
from michell.base import Floats, cached_property, merged, unwarned, with_codes
from michell_design.cases import calls
from michell_design.cases.case import Case, calibration_of, keys_of, resistance_of, speed_for_power_of, towed_of
from seakeeping.attitude.held_fixed import held_fixed_notes

PART_NAMES = {part: part.replace("_", " ").capitalize() for part in PARTS}

_ALLOWANCE_KEYS = ("correlation_allowance", "roughness_height")
# How many speeds a curve is drawn through: for a vessel that is held fixed or free, and by a quick or a slow method.
_DRAWN_SPEEDS, _DRAWN_FREE_SPEEDS = 301, 61
_DRAWN_SLOW_SPEEDS, _DRAWN_FREE_SLOW_SPEEDS = 25, 15
_SEE_ATTITUDE = " For the sinkage and the clearance, run michell attitude."


@dataclass(frozen=True, eq=False)
class Prediction:
    """A case's results at an array of speeds.

    Attributes
    ----------
    power
        None unless the case has a ``[propulsion]`` table.
    speed_for_power
        None unless that table states an installed power.
    warnings
        The warnings of the case and of all its results.
    """

    case: Case
    resistance: TotalResistance
    power: Power | None
    speed_for_power: SpeedForPower | None = None
    warnings: tuple[Finding, ...] = ()

    @property
    def method(self) -> FlowMethod:
        """The flow method that gave the wave resistance."""
        return calls.method(keys_of(self.case))

    @property
    def parts(self) -> dict[str, Floats]:
        """The parts of the resistance that are not zero throughout, by field name."""
        return {part: forces for part in PARTS if (forces := getattr(self.resistance, part)).any()}

    @property
    def interference(self) -> Floats | None:
        """The wave resistance over what it would be with the hulls far apart. None if all share one centreplane."""
        centreplanes = np.array([hull.y for hull in self.case.vessel.hulls])
        together = centreplanes[:, None] == centreplanes
        if together.all():
            return None
        waves = self.resistance.waves
        apart = (waves.components * together).sum(axis=(-2, -1))
        return np.asarray(np.divide(waves.resistance, apart, out=np.full_like(apart, np.nan), where=apart > 0))

    @property
    def bare_hull(self) -> Floats:
        """The total resistance without appendages and air, N."""
        curve = self.resistance
        return np.asarray(curve.total - curve.appendage - curve.air)

    @cached_property
    def series(self) -> SeriesEstimates:
        """The systematic series' estimates for the bare hull, with the case's correlation allowance."""
        keys = keys_of(self.case).get("resistance", {})
        allowance = {name: keys[name] for name in _ALLOWANCE_KEYS if name in keys}
        # Any warning on the allowance is among those of our own total already.
        return unwarned(series_estimates)(self.case.vessel, self.resistance.speed, self.case.water, **allowance)

    @property
    def outside_band(self) -> dict[str, NDArray[np.bool_]]:
        """For each series, the speeds at which it differs from the bare hull's total by more than the uncertainty."""
        return {
            name: np.abs(estimate.total.filled(np.nan) - self.bare_hull) > self.resistance.uncertainty
            for name, estimate in self.series.items()
        }

    @property
    def notes(self) -> tuple[Finding, ...]:
        """The notes on defaults that the user had better change."""
        return notes_on_defaults(self.case, self.resistance)

    @cached_property
    def smooth(self) -> "Prediction":
        """The same curves at speeds close enough to draw their humps, from the lowest speed above 0 to the highest."""
        crossings = self.speed_for_power.crossings if self.speed_for_power else ()
        own, free = self.resistance.speed, calls.is_free(keys_of(self.case))
        speeds = np.concatenate([own, crossings])
        highest = speeds.max()
        lowest = speeds.min(where=speeds > 0, initial=highest)
        if lowest == highest:
            lowest = 0.75 * highest
        if not self.method.is_slow:
            # The steps grow with the speed, since the humps lie closest at low speed.
            return curves_of(self.case, np.geomspace(lowest, highest, _DRAWN_FREE_SPEEDS if free else _DRAWN_SPEEDS))
        # A slow method keeps the case's own speeds, and divides the steps between them only if those are few.
        count = _DRAWN_FREE_SLOW_SPEEDS if free else _DRAWN_SLOW_SPEEDS
        nodes = np.unique([lowest, *own[own > 0], highest])
        divisions = max((count - 1) // (len(nodes) - 1), 1)
        drawn = np.interp(np.arange((len(nodes) - 1) * divisions + 1) / divisions, np.arange(len(nodes)), nodes)
        return self if np.array_equal(drawn, own) else curves_of(self.case, drawn)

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
            **with_codes(notes=self.case.notes + self.notes, warnings=self.warnings),
        }


def predict(case: Case) -> Prediction:
    """Compute all that a case asks for at its own speeds. The warnings are in the result, and are not raised."""
    curves = curves_of(case, None)
    found = None if calls.installed_power(keys_of(case)) is None else speed_for_power_of(case)
    findings = case.warnings + curves.warnings + (_search_warnings(found, curves) if found else ())
    return replace(curves, speed_for_power=found, warnings=merged(findings))


def curves_of(case: Case, speeds: ArrayLike | None) -> Prediction:
    """Compute only the resistance and the power, with their own warnings, at `speeds` in m/s or else at the case's."""
    resistance = resistance_of(case, speeds)
    power = calls.power_for(keys_of(case), resistance, partial=True) if keys_of(case).get("propulsion") else None
    return Prediction(case, resistance, power, warnings=(power or resistance).warnings)


def notes_on_defaults(case: Case, resistance: TotalResistance) -> tuple[Finding, ...]:
    """Return a note where holding the vessel fixed, or the default correlation allowance, is likely to matter."""
    keys, vessel, water = keys_of(case), case.vessel, case.water
    is_held = not (calls.is_free(keys) or calls.method(keys).planes)
    notes = resistance.notes + (held_fixed_notes(vessel, resistance, water) if is_held else ())
    if (towed := towed_of(case)) and towed.is_free is None:  # The factors then hold what the model's attitude added.
        notes = tuple(note for note in notes if note.code != "held-fixed")
    if not calls.states_allowance(keys):
        longest = max(hull.hydrostatics.length for hull in vessel.hulls)
        notes += default_allowance_notes(resistance.speed, resistance.roughness, resistance.total, longest, water)
    return tuple(note + _SEE_ATTITUDE if note.code == "squat-left-out" else note for note in notes)


def resistance_record(case: Case, resistance: TotalResistance) -> dict[str, Any]:
    """Return a resistance for JSON with its method and any calibration, without each flow's pressures and waves."""
    flow = resistance.flow and replace(resistance.flow, fields=()).to_dict()
    brief = flow and {key: value for key, value in flow.items() if key not in ("fields", "warnings", "warning_codes")}
    record = replace(resistance, flow=None).to_dict() | {"flow": brief, "method": calls.method(keys_of(case)).name}
    return record | {"calibration": found.to_dict()} if (found := calibration_of(case)) else record


def _search_warnings(found: SpeedForPower, curves: Prediction) -> tuple[Finding, ...]:
    """Return the warnings of the search for the installed power's speed that the curve's own do not cover."""
    # A slow method often has no result at the lowest speeds asked for, so its curve starts higher.
    speeds = curves.resistance.speed if curves.method.is_slow else curves.case.speeds
    if found.speed is None or found.speed < min(filter(None, speeds), default=math.inf):
        return found.warnings
    return tuple(finding for finding in found.warnings if finding.code == "power-speed-in-critical-range")
