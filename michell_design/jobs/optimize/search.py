"""The search for the best design: scipy's optimisers on a `Problem`, and a refinement for a costly objective.

The refinement is first-order model management (Alexandrov et al. 1998). A linear correction makes the quick objective
agree with the costly one near the best design so far, and the corrected objective is minimised within a trust region.
The correction's gradient comes from finite differences at first, and then by Broyden's update from each new design.
"""

import contextlib
import functools
import math
from typing import Any

import numpy as np
from scipy.optimize import Bounds, differential_evolution, minimize

from michell import InputError
from michell.base import Floats
from michell_design.jobs.optimize.constraints import TOLERANCE
from michell_design.jobs.optimize.problem import Problem, Trial

_DESIGNS_PER_VARIABLE = 250
_PENALTY = 5.0  # Missing a limit by 1 % counts as 5 % more cost.
_NO_DESIGN = 1e6  # The merit of a point at which no design can be built.
_STARTS, _APART = 3, 0.15  # How many descents follow the global search, and how far apart they start.
_ITERATIONS = 150
# The cost is multiplied by this. SLSQP starts from a unit Hessian, and its first steps would otherwise be too short.
_GAIN = 10.0
# A quantity that is held has two equal limits. A little slack between them keeps the solver's subproblems solvable.
_SLACK = 0.1 * TOLERANCE

MAX_SLOW_VARIABLES = 12
"""How many variables and weights may vary if the flow method is a slow one."""

_ROUNDS, _FIRST_RADIUS, _LEAST_GAIN = 6, 0.3, 3e-4
# The steps of the finite differences, in the unit cube. As a hull is panelled anew, its drag jumps by some tenths of a
# per cent, which would spoil a short difference.
_STEP, _PANEL_STEP = 0.02, 0.15


def search(problem: Problem, seed: int, designs: int | None) -> None:
    """Search the case's own variables globally, then descend in those variables and all shapes together."""
    count, points = len(problem.space.paths), [problem.space.start]
    for point in _explore(problem, seed, designs or _DESIGNS_PER_VARIABLE * count) if count else points:
        if start := problem.trial(point):
            _descend(problem, start)
    if problem.best and problem.best.violation and problem.space.size:
        _approach(problem, problem.best)
        if not problem.best.violation:
            _descend(problem, problem.best)


def _explore(problem: Problem, seed: int, designs: int) -> list[Floats]:
    """Run differential evolution from the best of a Sobol sample, and return good designs that lie well apart."""
    from scipy.stats import qmc  # Slow to import, and not needed for shapes alone.

    start, count = problem.space.start, len(problem.space.paths)
    merits: dict[bytes, float] = {}

    def merit(values: Floats) -> float:
        if (key := values.tobytes()) not in merits:
            trial = problem.trial(np.concatenate([values, start[count:]]))
            merits[key] = math.log(trial.cost + 1e-12) + _PENALTY * trial.violation if trial else _NO_DESIGN
        return merits[key]

    random = np.random.default_rng(seed)
    sample = [start[:count], *qmc.Sobol(count, seed=random).random_base2(round(math.log2(designs / 2.5)))]
    population = np.array(sorted(sample, key=merit)[: max(3 * count, 12)])
    generations = (designs - len(sample)) // len(population)
    differential_evolution(
        merit, _cube(count), init=population, maxiter=generations, tol=0, atol=1e-4, polish=False, seed=random
    )

    chosen: list[Floats] = []
    for key in sorted(merits, key=merits.__getitem__):
        values = np.frombuffer(key)
        if len(chosen) < _STARTS and all(np.abs(values - other).max() > _APART for other in chosen):
            chosen.append(values)
    return [np.concatenate([values, start[count:]]) for values in chosen]


class _CachedProblem:
    """A problem with its latest values and slopes cached, since a solver asks for cost and constraints separately."""

    def __init__(self, problem: Problem, start: Trial) -> None:
        # Where there is no design, a high cost and missed limits make the line search step back.
        wall = Trial(start.point, start.cost + 10, np.minimum(start.margins, 0) - 1)
        self._trial = functools.lru_cache(1)(lambda key: problem.trial(np.frombuffer(key)) or wall)
        self._slopes = functools.lru_cache(1)(lambda key: problem.slopes(np.frombuffer(key)))

    def trial(self, point: Floats) -> Trial:
        return self._trial(point.tobytes())

    def slopes(self, point: Floats) -> Floats:
        return self._slopes(point.tobytes())


def _cube(size: int) -> Bounds:
    return Bounds(np.zeros(size), np.ones(size))


def _descend(problem: Problem, start: Trial, radius: float = 1.0) -> None:
    """Minimise the cost by SLSQP from a trial, moving by at most `radius` on each axis."""
    if not len(start.point):
        return
    cached = _CachedProblem(problem, start)

    def cost(point: Floats) -> float:
        return _GAIN * cached.trial(point).cost

    def gradient(point: Floats) -> Floats:
        return np.asarray(_GAIN * cached.slopes(point)[0])

    limits: Any = {
        "type": "ineq",
        "fun": lambda point: cached.trial(point).margins + _SLACK,
        "jac": lambda point: cached.slopes(point)[1:],
    }
    with contextlib.suppress(InputError):  # The solver has reached a point with no design.
        minimize(
            cost,
            start.point,
            jac=gradient,
            method="SLSQP",
            bounds=Bounds(np.maximum(start.point - radius, 0), np.minimum(start.point + radius, 1)),
            constraints=limits if len(start.margins) else [],
            tol=TOLERANCE / 2,
            options={"maxiter": _ITERATIONS},
        )


def _approach(problem: Problem, start: Trial) -> None:
    """Minimise the violation of the constraints, whatever the cost."""
    cached = _CachedProblem(problem, start)

    def misses(point: Floats) -> tuple[float, Floats]:
        shortfalls = np.minimum(cached.trial(point).margins, 0) / start.violation
        return float(shortfalls @ shortfalls), 2 * shortfalls @ cached.slopes(point)[1:] / start.violation

    with contextlib.suppress(InputError):
        bounds = _cube(len(start.point))
        minimize(misses, start.point, jac=True, bounds=bounds, options={"maxiter": _ITERATIONS, "ftol": 1e-12})


def refine(problem: Problem) -> None:
    """Replace the problem's best design by the nearby design that is best by the costly objective."""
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
            expected = best.cost - (trial.cost + added + slopes @ step)
            if expected < _LEAST_GAIN:
                break
            if found := _corrected(problem, trial):
                slopes = slopes + (found[1] - added - slopes @ step) * step / (step @ step)
            if not found or best.cost - found[0].cost < 0.25 * expected:
                radius = float(np.abs(step).max()) / 2
            if found and found[0].cost < best.cost:
                best, added = found
    finally:  # Also at Ctrl-C.
        problem.best = best


def _corrected(problem: Problem, trial: Trial | None) -> tuple[Trial, float] | None:
    """Return a feasible trial with its cost by the costly objective, and that cost less the quick one."""
    if trial is None or trial.violation or (added := _added(problem, trial.point)) is None:
        return None
    return trial._replace(cost=trial.cost + added), added


def _added(problem: Problem, point: Floats) -> float | None:
    try:
        return problem.added_cost(point)
    except InputError as error:
        problem.fault = error.finding
        return None


def _slopes(problem: Problem, point: Floats, added: float) -> Floats:
    slopes, size = np.zeros(len(point)), _PANEL_STEP if problem.objective.method.has_panels else _STEP
    for index, step in enumerate(np.diag(np.where(point > 0.5, -size, size))):
        if (there := _added(problem, point + step)) is not None:
            slopes[index] = (there - added) / step[index]
    return slopes


def _proposed(problem: Problem, centre: Floats, slopes: Floats, radius: float) -> Trial:
    """Return the best trial of the corrected objective near a point, with its quick cost."""
    problem.best, problem.correction = None, slopes
    try:
        if start := problem.trial(centre):
            _descend(problem, start, radius)
    finally:
        problem.correction = np.zeros(len(centre))
    trial = problem.trial(problem.best.point if problem.best else centre)
    if trial is None:
        raise InputError(problem.fault)
    return trial
