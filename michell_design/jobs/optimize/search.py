"""scipy's optimisers on a `Problem`, which keeps the best design that any of them tries."""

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
_NO_DESIGN = 1e6
_STARTS, _APART = 3, 0.15
_ITERATIONS = 150
# SLSQP starts from a unit Hessian. On a larger cost its first steps are of a useful size.
_GAIN = 10.0
# Holding a quantity is two limits. A little room between them keeps the solver's subproblems solvable.
_ROOM = 0.1 * TOLERANCE

MAX_PANEL_VARIABLES = 12

_ROUNDS, _FIRST_RADIUS, _LEAST_GAIN = 6, 0.3, 3e-4
# In the unit cube. Panels step with the shape by some tenths of a per cent, which a short difference would take up.
_STEP, _PANEL_STEP = 0.02, 0.15


def search(problem: Problem, seed: int, designs: int | None) -> None:
    """Search the case's own numbers globally, then descend in those and all shapes together."""
    count, points = len(problem.space.paths), [problem.space.start]
    for point in _explore(problem, seed, designs or _DESIGNS_PER_VARIABLE * count) if count else points:
        if start := problem.trial(point):
            descend(problem, start)
    if problem.best and problem.best.violation and problem.space.size:
        _approach(problem, problem.best)
        if not problem.best.violation:
            descend(problem, problem.best)


def _explore(problem: Problem, seed: int, designs: int) -> list[Floats]:
    """Evolve the best of a Sobol sample, and return good designs that lie well apart."""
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


class _Local:
    """Values and slopes for a solver, which asks for the cost's and the constraints' separately."""

    def __init__(self, problem: Problem, start: Trial) -> None:
        # Where there is no design, a wall makes the line search step back.
        wall = Trial(start.point, start.cost + 10, np.minimum(start.margins, 0) - 1)
        self._trial = functools.lru_cache(1)(lambda key: problem.trial(np.frombuffer(key)) or wall)
        self._slopes = functools.lru_cache(1)(lambda key: problem.slopes(np.frombuffer(key)))

    def trial(self, point: Floats) -> Trial:
        return self._trial(point.tobytes())

    def slopes(self, point: Floats) -> Floats:
        return self._slopes(point.tobytes())


def _cube(size: int) -> Bounds:
    return Bounds(np.zeros(size), np.ones(size))


def descend(problem: Problem, start: Trial, radius: float = 1.0) -> None:
    """Go downhill from a trial, by at most `radius` on each axis."""
    if not len(start.point):
        return
    local = _Local(problem, start)

    def cost(point: Floats) -> float:
        return _GAIN * local.trial(point).cost

    def gradient(point: Floats) -> Floats:
        return np.asarray(_GAIN * local.slopes(point)[0])

    limits: Any = {
        "type": "ineq",
        "fun": lambda point: local.trial(point).margins + _ROOM,
        "jac": lambda point: local.slopes(point)[1:],
    }
    with contextlib.suppress(InputError):  # The solver has left the designs that exist.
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
    """Come as near to meeting the constraints as may be, whatever the cost."""
    local = _Local(problem, start)

    def misses(point: Floats) -> tuple[float, Floats]:
        shortfalls = np.minimum(local.trial(point).margins, 0) / start.violation
        return float(shortfalls @ shortfalls), 2 * shortfalls @ local.slopes(point)[1:] / start.violation

    with contextlib.suppress(InputError):
        bounds = _cube(len(start.point))
        minimize(misses, start.point, jac=True, bounds=bounds, options={"maxiter": _ITERATIONS, "ftol": 1e-12})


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
