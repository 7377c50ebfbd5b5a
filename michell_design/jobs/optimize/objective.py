"""The objective of an optimisation: a weighted mean of resistance or power over the design speeds.

The search follows the quick objective, which is by the default flow method with the vessel held fixed. If the case
asks for another method or for the running attitude, its own objective is a costly one, and only refines the result.
But another quick method, such as that for planing, is followed directly, unless breadths change and need exact slopes.
Where only the breadths of a free vessel change, `running` takes the quick objective's place.
"""

import functools
import operator

import numpy as np
from numpy.typing import ArrayLike

from empirical import TotalEvaluator, TotalResistance
from empirical.methods import DEFAULT_METHOD
from empirical.resistance.correction import held_for
from empirical.resistance.evaluator import unwarned_total_evaluator
from michell import Finding, InputError, wave_resistance
from michell.base import Floats, unwarned
from michell_design.cases import Keys, calls
from michell_design.cases.case import Case, keys_of, resistance_keywords_of, resistance_of, towed_of, with_keys
from michell_design.cases.conditions import build_speeds
from michell_design.cases.schema.optimize import Optimize
from seakeeping.attitude.fins import held_resistance

MAX_DESIGN_SPEEDS = 100

# The mesh of wave angles adapts to each design. The resulting jumps must be small beside the change in one step.
_SEARCH_RTOL = 1e-6
_NOT_FOR_EVALUATORS = ("method", "fineness", "angles", "rtol")


def search_keywords(parent: Case) -> Keys:
    """Return the keywords of `empirical.total_resistance` for all designs that a search makes of a parent."""
    keywords = resistance_keywords_of(parent)
    if calibration := keywords["calibration"]:  # Or the search could gain by leaving the tested shape.
        keywords["calibration"] = held_for(calibration, parent.vessel)
    return keywords


def evaluator_keywords(keywords: Keys) -> Keys:
    """Turn `search_keywords` into those of an evaluator."""
    # Shapes may change the offsets by far more than the default mesh allows for.
    return {name: value for name, value in keywords.items() if name not in _NOT_FOR_EVALUATORS} | {"rough": True}


class Objective:
    """Resistance or power under a case's ``[resistance]``, at speeds that stay the parent's whatever the length."""

    def __init__(self, keys: Optimize, parent: Case, speeds: tuple[float, ...] = ()) -> None:
        stated = keys.speeds and keys.speeds.model_dump(exclude_none=True)
        self.speeds = build_speeds(stated, parent.vessel, parent.water) if stated else speeds or parent.speeds
        if not 0 < len(self.speeds) <= MAX_DESIGN_SPEEDS or min(self.speeds) <= 0:
            raise InputError(
                f"An optimisation needs 1 to {MAX_DESIGN_SPEEDS} speeds, all above zero. "
                "Give them under [optimize], as in speeds = { knots = 20 }."
            )
        weights = np.ones(len(self.speeds)) if keys.weights is None else np.array(keys.weights)
        if len(weights) != len(self.speeds) or not weights.any():
            raise InputError(f"optimize.weights must have one value for each of {len(self.speeds)} speeds, not all 0.")
        settings = parent.settings.resistance
        if settings.overrides and settings.overrides.wave is not None:
            raise InputError("An optimisation computes the waves. Remove wave from resistance.overrides.")
        self.method = calls.method(keys_of(parent))
        is_default, has_weights = self.method is DEFAULT_METHOD, any(shape.type == "breadths" for shape in keys.shapes)
        #: Whether the quick objective is the case's own.
        self.is_direct = not (is_default or self.method.is_slow or has_weights)
        #: Whether `curve` differs from the quick objective, which `parts` gives.
        self.is_costly = not self.is_direct and (not is_default or calls.is_free(keys_of(parent)))

        self.name, self.real_fluid = keys.objective, settings.real_fluid is not False
        # Any calibration is fitted anew for the quick objective.
        held = with_keys(parent, resistance={"method": DEFAULT_METHOD.name}, attitude={"free": False})
        self._keywords = search_keywords(held)
        self.weights: Floats = weights / weights.max() / (weights / weights.max()).sum()
        self.label, self.unit = f"{self.name.capitalize()} resistance", "N"
        self._at_engines = self.name == "power" and bool(keys_of(parent).get("propulsion"))
        if self.name == "power":
            self.label, self.unit = "Installed power" if self._at_engines else "Effective power", "W"
        # In the search, a newton of resistance takes the same power in every design. With a propulsor that is only
        # nearly so, since its efficiency depends on the load and the wake.
        if self._at_engines and not self.is_direct and calls.propulsor(keys_of(parent)):
            self.is_costly = True
        self.per_newton = self.weights
        if self.is_direct:
            return
        if self.name == "power":
            quick = self.quick_resistance(parent, self.speeds)
            self.per_newton = self.weights * self.of(parent, quick)[0] / quick.total
        elif self.name == "wave" and towed_of(parent):  # The search follows the theory's waves, which have no factor.
            quick = self.quick_resistance(parent, self.speeds)
            self.per_newton = self.weights * quick.wave / quick.waves.resistance

    def curve(self, case: Case) -> tuple[Floats, tuple[Finding, ...]]:
        """Return the objective's quantity at each design speed as ``michell resistance`` does, and the findings."""
        result = resistance_of(case, self.speeds)
        if len(result.speed) < len(self.speeds):
            reasons = (" " + warning for warning in result.warnings)
            raise InputError(
                functools.reduce(operator.add, reasons, Finding("no-result", "Not every design speed has a result."))
            )
        return self.of(case, result)

    def mean(self, case: Case) -> float:
        """Return the weighted mean of `curve`."""
        return float(self.weights @ self.curve(case)[0])

    def of(self, case: Case, result: TotalResistance) -> tuple[Floats, tuple[Finding, ...]]:
        """Return the objective's quantity in a case's result, and the findings."""
        if self._at_engines:
            power = calls.power_for(keys_of(case), result)
            return power.installed, power.warnings
        if self.name == "wave":
            return result.wave, result.warnings if self.is_costly or self.is_direct else result.waves.warnings
        return result.total if self.name == "total" else result.effective_power, result.warnings

    def quick_resistance(self, case: Case, speeds: ArrayLike) -> TotalResistance:
        """Return the resistance by the default method with the vessel held fixed, or else the case's own if direct."""
        if self.is_direct:
            return resistance_of(case, speeds)
        return held_resistance(case.vessel, speeds, case.water, calls.fins(keys_of(case)), **self._keywords)

    def parts(self, case: Case) -> tuple[float, float]:
        """Return the quick objective in two parts: that of the wave resistance, and that of all other resistance."""
        if self.is_direct:
            return 0.0, self.mean(case)
        if self.name == "wave":
            waves = unwarned(wave_resistance)(
                case.vessel, self.speeds, case.water, real_fluid=self.real_fluid, rtol=_SEARCH_RTOL
            )
            return float(self.per_newton @ waves.resistance), 0.0
        return self.weighed(case, self.speeds, self.per_newton)

    def weighed(self, case: Case, speeds: ArrayLike, per_newton: Floats) -> tuple[float, float]:
        """Return weighted sums over some speeds of the quick wave resistance, and of all other resistance."""
        keywords: Keys = self._keywords | {"rtol": _SEARCH_RTOL}
        result = held_resistance(case.vessel, speeds, case.water, calls.fins(keys_of(case)), **keywords)
        return float(per_newton @ result.wave), float(per_newton @ (result.total - result.wave))

    def evaluator(self, case: Case) -> TotalEvaluator:
        """Return an evaluator for changes of a case's offsets."""
        return self.evaluator_at(case, self.speeds)

    def evaluator_at(self, case: Case, speeds: ArrayLike) -> TotalEvaluator:
        """Return the same at any speeds."""
        return unwarned_total_evaluator(case.vessel, speeds, case.water, **evaluator_keywords(self._keywords))

    def gradients(self, evaluate: TotalEvaluator, grids: list[Floats]) -> list[Floats]:
        """Return the objective's derivative by each body's offsets."""
        by_speed = (evaluate.waves if self.name == "wave" else evaluate).value_and_gradient(grids)[1]
        return [np.tensordot(self.per_newton, each, 1) for each in by_speed]
