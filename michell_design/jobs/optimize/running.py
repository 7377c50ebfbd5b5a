"""The total resistance of a vessel that is free to sink and trim, in a search where only its breadths change."""

import warnings

import numpy as np

from empirical.methods import DEFAULT_METHOD
from michell import InputError, RangeWarning
from michell.base import Floats
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of
from michell_design.cases.schema.optimize import Optimize
from michell_design.jobs.optimize.objective import Objective, evaluator_keywords, search_keywords
from michell_design.jobs.optimize.space import Space
from seakeeping.attitude.evaluator import unwarned_running_evaluator

# With more change of an offset, the evaluator's errors lead to a worse design than differences do.
_MOST_CHANGE = 0.35
# Costs count running attitudes. At each speed an evaluator has a fixed cost, and saves one for each weight and search.
_BUILDING_COST, _MOST_EXTRA_COST = 45, 25


class Running:
    """An objective by a `seakeeping.RunningEvaluator`, which is built once, on the parent.

    The evaluator warns of designs far from its own. A search passes many, and its result is checked anyway.
    """

    def __init__(self, objective: Objective, parent: Case) -> None:
        keys, attitude = keys_of(parent), parent.settings.attitude
        self.evaluate = unwarned_running_evaluator(
            parent.vessel,
            objective.speeds,
            parent.water,
            centre_of_mass_z=attitude.centre_of_mass_z or 0.0,
            drive=attitude.drive,
            shaft=calls.shaft(keys),
            fins=calls.fins(keys),
            **evaluator_keywords(search_keywords(parent)),
        )
        self._per_newton = objective.weights
        if objective.name == "power":
            self._per_newton = objective.weights * objective.curve(parent)[0] / self._totals(parent)

    def value(self, case: Case) -> float:
        """Return a design's objective, N or W."""
        return float(self._per_newton @ self._totals(case))

    def gradients(self, grids: list[Floats]) -> list[Floats]:
        """Return the objective's derivative by each body's offsets."""
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            return [np.tensordot(self._per_newton, each, 1) for each in self.evaluate.value_and_gradient(grids)[1]]

    def _totals(self, case: Case) -> Floats:
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            return np.asarray(self.evaluate([hull.half_breadths for hull in case.vessel.hulls]))


def running_for(objective: Objective, space: Space, keys: Optimize) -> Running | None:
    """Return the objective with the attitude free, or None if the case is held or an evaluator does not suit it."""
    parent, attitude = space.parent, space.parent.settings.attitude
    if not (calls.is_free(keys_of(parent)) and objective.method is DEFAULT_METHOD):
        return None
    # An evaluator gives totals, on one grid, of hulls that float at their drawn waterline.
    is_pinned = attitude.mass is not None or attitude.centre_of_mass_x is not None
    if objective.name not in ("total", "power") or space.variables or space.forms.changes or is_pinned:
        return None
    searches = keys.points / len(keys.objectives) if keys.objectives else 1
    extra_cost = len(objective.speeds) * (_BUILDING_COST - searches * space.size)
    if space.reshaping.most_change > _MOST_CHANGE or extra_cost > _MOST_EXTRA_COST:
        return None
    try:
        return Running(objective, parent)
    except InputError:  # The parent, or a hull close to it, has no stable attitude.
        return None
