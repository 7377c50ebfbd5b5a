"""An optimisation as a solver sees it: a cost and margins at each point of the unit cube, with their derivatives."""

import contextlib
import functools
import math
from typing import NamedTuple

import numpy as np

from empirical import TotalEvaluator
from michell import Finding, InputError
from michell.base import Floats
from michell_design.cases.case import Case
from michell_design.cases.schema.optimize import Optimize
from michell_design.jobs.optimize.constraints import TOLERANCE, build_constraints
from michell_design.jobs.optimize.running import Running, running_for
from michell_design.jobs.optimize.seaway import InSeaway
from michell_design.jobs.optimize.space import Space
from michell_design.jobs.optimize.voyage import objective_for, wash_constraints
from seakeeping.seaway.demands import Detail

_VARIABLE_STEP, _WEIGHT_STEP = 1e-4, 2e-6


class Trial(NamedTuple):
    """A design that was tried. Its cost is near 1 for the parent. Its margins are negative where it misses a limit."""

    point: Floats
    cost: float
    margins: Floats

    @property
    def violation(self) -> float:
        """The root of the sum of squares of the negative margins, which is 0 for a feasible design."""
        return float(np.linalg.norm(self.margins[self.margins < -TOLERANCE]))

    def beats(self, other: "Trial | None") -> bool:
        """Tell whether this design is nearer to feasible than another, or as near and cheaper."""
        return other is None or (self.violation, self.cost) < (other.violation, other.cost)

    def joined(self, margins: Floats | None) -> "Trial | None":
        """Return the trial with further margins, or None if those could not be computed."""
        return None if margins is None else self._replace(margins=np.concatenate([self.margins, margins]))


class Problem:
    """The designs of a case, with their costs and constraints. It remembers the best design that was tried.

    Attributes
    ----------
    best
        The cheapest feasible trial so far, or else the nearest to feasible.
    correction
        The gradient of a linear term that is added to the cost, to bring the quick objective nearer a costly one.
    fault
        Why the first design that could not be built or computed failed.
    running
        The objective with the attitude free, if that is quick to compute. It is then the quick objective.
    seaway
        The constraints in a sea, if any. They are slow, so `quick_trial` and `slopes` leave them out.
    """

    def __init__(self, parent: Case, keys: Optimize, twin: "Problem | None" = None) -> None:
        """A `twin` has the same objective and designs, and shares what is slow to build."""
        self.space, self.objective = Space(parent, keys), objective_for(keys, parent)
        self.constraints = build_constraints(keys.constraints, parent, max(self.objective.speeds))
        self.constraints += wash_constraints(keys, self.objective, parent)
        self.seaway = keys.constraints.seaway and InSeaway(keys.constraints, keys.constraints.seaway, parent)
        self.best: Trial | None = None
        self.fault: Finding | None = None
        self.designs, self.correction = 0, np.zeros(self.space.size)
        self.running: Running | None = twin.running if twin else running_for(self.objective, self.space, keys)
        waves, others = self.objective.parts(parent)
        self._scale = (self.running.value(parent) if self.running else waves + others) or 1.0
        # An unfair hull gains only in wave resistance, so the penalty on curvature is scaled by that resistance.
        self._bending = waves / self._scale * self.space.reshaping.bending
        self._evaluator: tuple[Case, TotalEvaluator] | None = None

    def trial(self, point: Floats) -> Trial | None:
        """Compute a design, or return None if there is none at this point."""
        trial = self.quick_trial(point)
        if trial and self.seaway:
            trial = trial.joined(self.sea_margins(trial.point))
        if trial and trial.beats(self.best):
            self.best = trial
        return trial

    def sea_margins(self, point: Floats, detail: Detail = Detail.FULL) -> Floats | None:
        """Return a design's margins in the sea, or None if they cannot be computed."""
        try:
            return self.seaway.margins(self.space.case(point), detail) if self.seaway else np.empty(0)
        except InputError as error:
            self.fault = self.fault or error.finding
            return None

    def quick_trial(self, point: Floats) -> Trial | None:
        """Compute a design without its margins in the sea. It is not kept as the best."""
        point = np.clip(point, 0, 1)
        if (row := self._row(point)) is None:
            return None
        return Trial(point, float(row[0] + self.unfairness(point) + self.correction @ point), row[1:])

    def unfairness(self, point: Floats) -> float:
        """Return the penalty on the curvature of a design's changes of breadths, as a cost."""
        weights = self.space.weights(point)
        return float(weights @ self._bending @ weights)

    def slopes(self, point: Floats) -> Floats:
        """Return the derivatives of the cost, in the first row, and of the margins.

        The derivatives of the cost, the volume and the centre of buoyancy by the weights are exact.
        All others are finite differences.
        """
        point, variables = np.clip(point, 0, 1), len(self.space.variables)
        # The weights come first, while `Space` still keeps the unshaped design. The factor is a weight's range, 2.
        by_weights = [2 * self._by_weights(point)] if variables < len(point) else []
        slopes = np.hstack([self._by_variables(point), *by_weights] if variables else by_weights)
        slopes[0] += self.correction
        return slopes

    def added_cost(self, point: Floats) -> float | None:
        """Return a design's costly objective less its quick one, as a cost, or None if it has no result."""
        self.designs += 1
        try:
            case = self.space.case(point)
            return self.objective.mean(case) / self._scale - self.quick_cost(case)
        except InputError as error:
            self.fault = error.finding
            return None

    def quick_cost(self, case: Case) -> float:
        """Return a design's quick objective over the parent's."""
        return (self.running.value(case) if self.running else sum(self.objective.parts(case))) / self._scale

    def _row(self, point: Floats) -> Floats | None:
        """Return the cost without its penalty and correction, then the margins; or None if there is no design."""
        self.designs += 1
        try:
            case = self.space.case(point)
            margins = [constraint.margins(case) for constraint in self.constraints]
            return np.concatenate([[self.quick_cost(case)], *margins])
        except InputError as error:
            self.fault = self.fault or error.finding
            return None

    def _by_variables(self, point: Floats) -> Floats:
        """Return a column for each variable: a central difference, or a one-sided one if a step fails."""
        if (here := self._row(point)) is None:
            raise InputError(self.fault)
        columns = []
        for index in range(len(self.space.variables)):
            slopes = []
            for step in (_VARIABLE_STEP, -_VARIABLE_STEP):
                moved = point.copy()
                moved[index] += step
                if math.isclose(moved[index], 0.5, abs_tol=0.5) and (there := self._row(moved)) is not None:
                    slopes.append((there - here) / step)
            columns.append(np.mean(slopes, axis=0) if slopes else np.zeros_like(here))
        return np.column_stack(columns)

    def _by_weights(self, point: Floats) -> Floats:
        unshaped, case, weights = self.space.unshaped(point), self.space.case(point), self.space.weights(point)
        if self._evaluator is None or self._evaluator[0] is not unshaped:
            self._evaluator = unshaped, self.running.evaluate if self.running else self.objective.evaluator(unshaped)
        evaluate, grids = self._evaluator[1], [hull.half_breadths for hull in case.vessel.hulls]
        gradients = self.running.gradients(grids) if self.running else self.objective.gradients(evaluate, grids)
        chained = functools.partial(self.space.reshaping.slopes, unshaped.vessel)
        rows = [chained(gradients) / self._scale + 2 * self._bending @ weights]
        differences = iter(self._margin_differences(point, case))
        for each in self.constraints:
            exact = each.gradient
            rows.append(each.margin_slopes(chained(exact(evaluate, grids))) if exact else next(differences))
        return np.vstack(rows)

    def _margin_differences(self, point: Floats, case: Case) -> list[Floats]:
        """Return forward differences by the weights for each constraint without a gradient. A failed step gives 0."""
        others = [constraint for constraint in self.constraints if constraint.gradient is None]
        margins, variables = [constraint.margins(case) for constraint in others], len(self.space.variables)
        slopes = [np.zeros((len(here), len(point) - variables)) for here in margins]
        for index in range(variables, len(point)) if others else ():
            moved = point.copy()
            moved[index] += _WEIGHT_STEP / 2
            self.designs += 1
            with contextlib.suppress(InputError):
                there = self.space.case(moved)
                for constraint, here, target in zip(others, margins, slopes, strict=True):
                    target[:, index - variables] = (constraint.margins(there) - here) / _WEIGHT_STEP
        return slopes
