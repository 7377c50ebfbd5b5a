"""A search on a costly objective: the quick one is tilted to agree with it, within a region that it has earned.

This is first-order model management (Alexandrov et al. 1998). The tilt is the slope of what the costly objective
adds to the quick one. It comes from differences at first, and then by Broyden's update from each design that is tried.
"""

import numpy as np

from michell import InputError
from michell.base import Floats
from michell_design.jobs.optimize.problem import Problem, Trial
from michell_design.jobs.optimize.search import descend

MAX_PANEL_VARIABLES = 12

_ROUNDS, _FIRST_RADIUS, _LEAST_GAIN = 6, 0.3, 3e-4
# In the unit cube. Panels step with the shape by some tenths of a per cent, which a short difference would take up.
_STEP, _PANEL_STEP = 0.02, 0.15


def refine(problem: Problem) -> None:
    """Replace the problem's best design by the best near it at the running attitude, or by panels."""
    if problem.best is None or problem.best.violation:
        return
    quick, start = problem.best, problem.trial(problem.space.start)
    known = [each for trial in (quick, start) if (each := _corrected(problem, trial))]
    if not known:
        problem.best = None
        return
    best, added = min(known, key=lambda each: each[0].cost)
    radius, slopes = _FIRST_RADIUS, None
    try:
        for _ in range(_ROUNDS):
            slopes = _slopes(problem, best.point, added) if slopes is None else slopes
            trial = _proposed(problem, best.point, slopes, radius)
            step = trial.point - best.point
            promised = best.cost - (trial.cost + added + slopes @ step)
            if promised < _LEAST_GAIN:
                break
            if found := _corrected(problem, trial):
                slopes = slopes + (found[1] - added - slopes @ step) * step / (step @ step)
            if not found or best.cost - found[0].cost < 0.25 * promised:
                radius = float(np.abs(step).max()) / 2
            if found and found[0].cost < best.cost:
                best, added = found
    finally:  # Also at Ctrl-C.
        problem.best = best


def _corrected(problem: Problem, trial: Trial | None) -> tuple[Trial, float] | None:
    """Return a feasible trial with its true cost, and what that adds to the quick one."""
    if trial is None or trial.violation or (added := _added(problem, trial.point)) is None:
        return None
    return trial._replace(cost=trial.cost + added), added


def _added(problem: Problem, point: Floats) -> float | None:
    try:
        return problem.added_cost(point)
    except InputError as error:
        problem.fault = error
        return None


def _slopes(problem: Problem, point: Floats, added: float) -> Floats:
    slopes, size = np.zeros(len(point)), _PANEL_STEP if problem.objective.uses_panels else _STEP
    for index, step in enumerate(np.diag(np.where(point > 0.5, -size, size))):
        if (there := _added(problem, point + step)) is not None:
            slopes[index] = (there - added) / step[index]
    return slopes


def _proposed(problem: Problem, centre: Floats, slopes: Floats, radius: float) -> Trial:
    """Return the best trial of the tilted objective near a point, with its quick cost."""
    problem.best, problem.tilt = None, slopes
    try:
        if start := problem.trial(centre):
            descend(problem, start, radius)
    finally:
        problem.tilt = np.zeros(len(centre))
    trial = problem.trial(problem.best.point if problem.best else centre)
    if trial is None:
        raise InputError(str(problem.fault))
    return trial
