"""The descent on a costly objective, by first-order model management (Alexandrov et al. 1998).

A linear correction makes the quick objective agree with the costly one near the best design so far, and the corrected
objective is minimised within a trust region. The correction's gradient comes from finite differences at first, and
then by Broyden's update from each new design.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from michell import InputError
from michell.base import Floats
from michell_design.jobs.optimize.problem import Problem, Trial
from michell_design.jobs.optimize.search import LEAST_GAIN, STEP, improve

MAX_SLOW_VARIABLES = 12
"""How many variables and weights may vary if the flow method is a slow one."""

PANEL_STEP = 0.15
"""As a hull is panelled anew, its drag jumps by some tenths of a per cent, which would spoil a shorter difference."""

_ROUNDS, _FIRST_RADIUS = 6, 0.3
# The best design of a running evaluator stands if its cost is this accurate. Differences would then gain little.
_RUNNING_ERROR = 0.02

AddedCost: TypeAlias = Callable[[Floats], float | None]
"""The costly objective less the quick one at a point, as a cost, or None if it has no result there."""


def refine(problem: Problem) -> None:
    """Replace the problem's best design by the nearby design that is best by the case's own, costly objective."""
    if problem.best is None or problem.best.violation:
        return
    quick, start = problem.best, problem.trial(problem.space.start)
    known = [each for trial in (quick, start) if (each := corrected(problem.added_cost, trial))]
    if not known:
        problem.best = None
        return
    best, added = min(known, key=lambda each: each[0].cost)
    size = PANEL_STEP if problem.objective.method.has_panels else STEP
    problem.best = best
    if problem.running and best.point is quick.point and abs(added) < _RUNNING_ERROR:
        return
    slopes = measured_slopes(problem.added_cost, best.point, added, inward_steps(best.point, size))
    descend_corrected(problem, problem.added_cost, best, added, slopes)


def corrected(added_cost: AddedCost, trial: Trial | None) -> tuple[Trial, float] | None:
    """Return a feasible trial with its cost by the costly objective, and that cost less the quick one."""
    if trial is None or trial.violation or (added := added_cost(trial.point)) is None:
        return None
    return trial._replace(cost=trial.cost + added), added


def inward_steps(point: Floats, size: float) -> Floats:
    """Return a step along each axis, as rows, towards the middle of the unit cube."""
    return np.diag(np.where(point > 0.5, -size, size))


def measured_slopes(added_cost: AddedCost, point: Floats, added: float, steps: Floats) -> Floats:
    """Return the least gradient that explains the change over each of some steps. One with no result is left out."""
    changes = np.array([np.nan if (there := added_cost(point + step)) is None else there - added for step in steps])
    solved = np.isfinite(changes)
    return np.asarray(np.linalg.pinv(steps[solved]) @ changes[solved])


def descend_corrected(
    problem: Problem, added_cost: AddedCost, best: Trial, added: float, slopes: Floats, radius: float = _FIRST_RADIUS
) -> None:
    """Descend from a `corrected` trial, and leave the trial of least corrected cost as the problem's best."""
    try:
        for _ in range(_ROUNDS):
            trial = _proposed(problem, best.point, slopes, radius)
            step = trial.point - best.point
            expected = best.cost - (trial.cost + added + slopes @ step)
            if expected < LEAST_GAIN:
                break
            if found := corrected(added_cost, trial):
                slopes = slopes + (found[1] - added - slopes @ step) * step / (step @ step)
            if not found or best.cost - found[0].cost < 0.25 * expected:
                radius = float(np.abs(step).max()) / 2
            if found and found[0].cost < best.cost:
                best, added = found
    finally:  # Also at Ctrl-C.
        problem.best = best


def _proposed(problem: Problem, centre: Floats, slopes: Floats, radius: float) -> Trial:
    """Return the best trial of the corrected objective near a point, with its quick cost."""
    problem.best, problem.correction = None, slopes
    try:
        if start := problem.trial(centre):
            improve(problem, start, radius)
    finally:
        problem.correction = np.zeros(len(centre))
    trial = problem.trial(problem.best.point if problem.best else centre)
    if trial is None:
        raise InputError(problem.fault)
    return trial
