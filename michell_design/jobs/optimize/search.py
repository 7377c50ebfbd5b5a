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
