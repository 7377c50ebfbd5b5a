"""The objective ``voyage``, which is the energy of the case's voyage, and the constraint ``wash``."""

import dataclasses

import numpy as np

from empirical import TotalEvaluator
from michell import KNOT, Finding, InputError, Water, wave_wash
from michell.base import Floats, cached_on_argument, unwarned
from michell_design.cases import Keys, calls
from michell_design.cases.case import Case, keys_of
from michell_design.cases.schema.optimize import Optimize
from michell_design.jobs.optimize.constraints import Constraint
from michell_design.jobs.optimize.objective import Objective
from michell_design.jobs.voyage.study import route_of, study_voyage
from seakeeping import Leg, Voyage
from seakeeping.voyage.route import water_on

# This exceeds the tolerance of a constraint, so that a design on a leg's limit can sail that leg.
_RESERVE = 1e-4


def objective_for(keys: Optimize, parent: Case) -> Objective:
    """Return the objective that ``[optimize]`` names."""
    return (VoyageObjective if keys.objective == "voyage" else Objective)(keys, parent)


class VoyageObjective(Objective):
    """The energy of a voyage, as a sum over its legs. A stop counts with the leg before it, or else with the first.

    The quick objective is each leg's resistance in its own water at the parent's speed, times the parent's energy for
    a newton there. What the sea and the wind add to the resistance, and the hotel load, stay the parent's.
    """

    def __init__(self, keys: Optimize, parent: Case) -> None:
        if keys.speeds or keys.weights:
            raise InputError('With objective = "voyage" the legs set the speeds. Remove speeds and weights.')
        self.legs = [part for part in route_of(parent) if isinstance(part, Leg)]
        if not self.legs:
            raise InputError("The voyage has only stops, so no design changes its energy. Add a leg.")
        voyage = _unlimited(parent)
        speed, power, time, resistance = np.array(
            [(leg.speed, leg.power, leg.time, leg.resistance) for leg in voyage.legs if leg.kind == "leg"], float
        ).T
        super().__init__(keys, parent, tuple(speed.tolist()))
        self.label, self.unit, self.weights = "Energy of the voyage", "J", np.ones(len(speed))
        self.per_newton = np.divide(power * time, resistance, out=np.zeros(len(speed)), where=resistance > 0)
        is_linear = not (calls.propulsor(keys_of(parent)) or any(leg.sea or leg.power for leg in self.legs))
        self.is_costly = self.is_costly or not (self.is_direct or is_linear)

        waters = [water_on(leg, parent.water) for leg in self.legs]
        self._in_water = {water: np.flatnonzero([each == water for each in waters]) for water in waters}
        self._evaluators: dict[Water, TotalEvaluator] = {}
        self._constant = 0.0
        if not self.is_direct:
            self._constant = float(_by_leg(voyage).sum()) - sum(self.parts(parent))

    def curve(self, case: Case) -> tuple[Floats, tuple[Finding, ...]]:
        """Return each leg's energy, whatever its limits. `findings` has the warnings."""
        return _by_leg(_unlimited(case)), ()

    def findings(self, best: Case) -> tuple[Finding, ...]:
        """Return the warnings of ``michell voyage``, which name any leg that the design cannot sail."""
        return study_voyage(best).voyage.warnings

    def parts(self, case: Case) -> tuple[float, float]:
        if self.is_direct:
            return super().parts(case)
        parts = [
            self.weighed(dataclasses.replace(case, water=water), np.take(self.speeds, legs), self.per_newton[legs])
            for water, legs in self._in_water.items()
        ]
        waves, others = np.sum(parts, axis=0).tolist()
        return waves, others + self._constant

    def evaluator(self, case: Case) -> TotalEvaluator:
        """Make an evaluator for each water, which `gradients` then uses. Return one, for the hydrostatics."""
        self._evaluators = {
            water: self.evaluator_at(dataclasses.replace(case, water=water), np.take(self.speeds, legs))
            for water, legs in self._in_water.items()
        }
        return next(iter(self._evaluators.values()))

    def gradients(self, evaluate: TotalEvaluator, grids: list[Floats]) -> list[Floats]:
        by_water = []
        for water, legs in self._in_water.items():
            by_speed = self._evaluators[water].value_and_gradient(grids)[1]
            by_water.append([np.tensordot(self.per_newton[legs], each, 1) for each in by_speed])
        return [np.sum(of_body, axis=0) for of_body in zip(*by_water, strict=True)]


def wash_constraints(keys: Optimize, objective: Objective, parent: Case) -> list[Constraint]:
    """Return the constraint ``wash``, and those of the legs of a voyage that is the objective."""
    limits: list[tuple[tuple[float, ...], Water, float, float]] = []
    if wash := keys.constraints.wash:
        changes: Keys = wash.model_dump(include={"depth"}, exclude_none=True)
        speeds = objective.speeds if wash.knots is None else (wash.knots * KNOT,)
        limits.append((speeds, dataclasses.replace(parent.water, **changes), wash.distance, wash.max_height))
    if isinstance(objective, VoyageObjective):
        limits += [
            ((speed,), water_on(leg, parent.water), leg.wash_distance, (1 - _RESERVE) * leg.max_wash_height)
            for leg, speed in zip(objective.legs, objective.speeds, strict=True)
            if leg.wash_distance and leg.max_wash_height
        ]
    return [_wash_under(*limit) for limit in dict.fromkeys(limits)]


def _wash_under(speeds: tuple[float, ...], water: Water, distance: float, most: float) -> Constraint:
    def heights(case: Case) -> list[float]:
        washes = [unwarned(wave_wash)(case.vessel, speed, distance, water) for speed in dict.fromkeys(speeds)]
        for wash in washes:
            if not wash.reliable and wash.height <= most:
                raise InputError("The limit on wash cannot be checked. " + wash.warnings[-1])
        return [wash.height for wash in washes]

    return Constraint(f"wash at {distance:g} m", "m", heights, most, most=most)


@cached_on_argument
def _unlimited(case: Case) -> Voyage:
    voyage = study_voyage(case, limited=False).voyage
    if voyage.energy is None:
        raise InputError(voyage.warnings[0])
    return voyage


def _by_leg(voyage: Voyage) -> Floats:
    owners = np.maximum(np.cumsum([leg.kind == "leg" for leg in voyage.legs]) - 1, 0)
    return np.asarray(np.bincount(owners, np.array([leg.energy for leg in voyage.legs], float)), float)
