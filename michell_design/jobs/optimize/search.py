"""The search for the best design: scipy's optimisers on a `Problem`.

The margins in a sea are slow to compute. So SLSQP sees a linear model of them, which each new design corrects.
"""

import bisect
import contextlib
import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, differential_evolution, linprog, minimize

from michell import InputError
from michell.base import Floats
from michell_design.jobs.optimize.constraints import TOLERANCE
from michell_design.jobs.optimize.problem import Problem, Trial
from michell_design.jobs.optimize.seaway import RESERVE
from seakeeping.seaway.demands import Detail

_DESIGNS_PER_VARIABLE = 250
_PENALTY = 5.0  # Missing a limit by 1 % counts as 5 % more cost.
_NO_DESIGN = 1e6  # The merit of a point at which no design can be built.
_STARTS, _APART = 3, 0.15  # How many descents follow the global search, and how far apart they start.
_ITERATIONS = 150
# The cost is multiplied by this. SLSQP starts from a unit Hessian, and its first steps would otherwise be too short.
_GAIN = 10.0
# A quantity that is held has two equal limits. A little slack between them keeps the solver's subproblems solvable.
_SLACK = 0.1 * TOLERANCE

LEAST_GAIN = 3e-4
"""A step that promises to lower the cost by less is not worth a slow calculation."""

STEP = 0.02
"""The step of a finite difference of a slow calculation, in the unit cube."""

# The slopes of the margins in a sea are measured again this far from where they last were, if one is under `_NEAR`.
# They are too when a step misses a limit that had seemed far off.
_STALE, _NEAR = 0.15, 0.1
_ERRORS_ALLOWED = {Detail.AT_REST: 0.02, Detail.LINEAR: 0.2}
_SEA_ROUNDS, _MODEL_ITERATIONS, _LEAST_RADIUS = 12, 40, 1e-3


def search(problem: Problem, seed: int, designs: int | None) -> None:
    """Search the case's own variables globally, then descend in those variables and all shapes together."""
    count, points = len(problem.space.paths), [problem.space.start]
    sea_slopes = None
    for point in _explore(problem, seed, designs or _DESIGNS_PER_VARIABLE * count) if count else points:
        if sea_slopes is not None and _leads_to_the_best(problem, point, sea_slopes):
            continue
        if start := problem.trial(point):
            earlier = problem.best
            slopes = improve(problem, start)
            sea_slopes = slopes if sea_slopes is None or problem.best is not earlier else sea_slopes
    if problem.best and problem.best.violation and problem.space.size and not problem.seaway:
        _approach(problem, problem.best)
        if not problem.best.violation:
            improve(problem, problem.best)
    elif problem.best and problem.best.violation and count and (start := _nearest_to_the_limits(problem, seed)):
        improve(problem, start)


def _nearest_to_the_limits(problem: Problem, seed: int) -> Trial | None:
    """Return the design of a sample that misses its limits in the sea least, whatever it costs.

    The global search weighs cost against limits, so it can pass over the few designs that meet a limit.
    """
    from scipy.stats import qmc

    count, trials = len(problem.space.paths), []
    for values in qmc.Sobol(count, seed=np.random.default_rng(seed)).random_base2(4):
        quick = problem.quick_trial(np.concatenate([values, problem.space.start[count:]]))
        if trial := quick and quick.joined(problem.sea_margins(quick.point, Detail.AT_REST)):
            trials.append(trial)
    return problem.trial(min(trials, key=lambda trial: trial.violation).point) if trials else None


def _merit(trial: Trial | None) -> float:
    return math.log(trial.cost + 1e-12) + _PENALTY * trial.violation if trial else _NO_DESIGN


def _explore(problem: Problem, seed: int, designs: int) -> list[Floats]:
    """Run differential evolution from the best of a Sobol sample, and return good designs that lie well apart."""
    from scipy.stats import qmc  # Slow to import, and not needed for shapes alone.

    start, count = problem.space.start, len(problem.space.paths)
    size = max(3 * count, 12)
    merits: dict[bytes, float] = {}
    leaders: list[tuple[float, Trial]] = []

    @functools.lru_cache(designs)
    def calm(key: bytes) -> Trial | None:
        point = np.concatenate([np.frombuffer(key), start[count:]])
        return problem.quick_trial(point) if problem.seaway else problem.trial(point)

    def merit(values: Floats) -> float:
        if (key := values.tobytes()) not in merits:
            merits[key] = _merit(in_the_sea(calm(key)) if problem.seaway else calm(key))
        return merits[key]

    def in_the_sea(trial: Trial | None) -> Trial | None:
        """The sea can only add to the merit, so a design that trails the leaders without it is not tried in it."""
        if trial is None or (len(leaders) == size and _merit(trial) > leaders[-1][0]):
            return trial
        if trial := trial.joined(problem.sea_margins(trial.point, Detail.AT_REST)):
            bisect.insort(leaders, (_merit(trial), trial), key=lambda leader: leader[0])
            del leaders[size:]
        return trial

    random = np.random.default_rng(seed)
    sample = [start[:count], *qmc.Sobol(count, seed=random).random_base2(round(math.log2(designs / 2.5)))]
    try:
        sample.sort(key=lambda values: _merit(calm(values.tobytes())))  # So the leaders are soon found.
        population = np.array(sorted(sample, key=merit)[:size])
        generations = (designs - len(sample)) // len(population)
        differential_evolution(
            merit, _cube(count), init=population, maxiter=generations, tol=0, atol=1e-4, polish=False, seed=random
        )
    except KeyboardInterrupt:  # A rough trial cannot be the best design so far.
        if leaders:
            problem.trial(min((trial for _, trial in leaders), key=lambda trial: (trial.violation, trial.cost)).point)
        raise

    chosen: list[Floats] = []
    for key in sorted(merits, key=merits.__getitem__):
        values = np.frombuffer(key)
        if len(chosen) < _STARTS and all(np.abs(values - other).max() > _APART for other in chosen):
            chosen.append(values)
    return [np.concatenate([values, start[count:]]) for values in chosen]


class _LinearSea:
    """A problem whose margins in the sea are linear about a trial, and less a reserve. It has its own best trial.

    SLSQP wanders if it cannot meet its limits, so those in the sea are eased by what is out of reach within the bounds.
    """

    def __init__(self, problem: Problem, centre: Trial, slopes: Floats, bounds: Bounds) -> None:
        self._problem, self._slopes = problem, slopes
        self.best: Trial | None = None
        margins, own = centre.margins.copy(), slice(-len(slopes), None)
        margins[own] -= RESERVE
        misses = np.maximum(-margins[own], 0.0)
        self.easing = np.zeros(len(slopes))
        if misses.any():
            # The unknowns are the step, and what each margin still misses. The other limits go before those in the sea.
            prices = np.concatenate([0 * centre.point, np.full(len(margins) - len(slopes), 100), np.ones(len(slopes))])
            steps = zip(bounds.lb - centre.point, bounds.ub - centre.point, strict=True)
            rows = np.hstack([self.slopes(centre.point)[1:], np.eye(len(margins))])
            found = linprog(prices, -rows, margins, bounds=[*steps, *[(0, None)] * len(margins)])
            left = misses if found.x is None else found.x[own]
            self.easing = np.where(left > TOLERANCE, left + 0.2 * np.maximum(misses - left, 0.0), 0.0)
        self._at_origin = margins[own] + self.easing - slopes @ centre.point

    def trial(self, point: Floats) -> Trial | None:
        quick = self._problem.quick_trial(point)
        trial = quick and quick.joined(self._at_origin + self._slopes @ quick.point)
        if trial and trial.beats(self.best):
            self.best = trial
        return trial

    def slopes(self, point: Floats) -> Floats:
        return np.vstack([self._problem.slopes(point), self._slopes])


class _CachedProblem:
    """A problem with its latest values and slopes cached, since a solver asks for cost and constraints separately."""

    def __init__(self, problem: Problem | _LinearSea, start: Trial) -> None:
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


def _around(point: Floats, radius: float, box: Bounds | None = None) -> Bounds:
    """Return the part of a box, or of the unit cube, that lies within `radius` of a point on each axis."""
    box = box or _cube(len(point))
    return Bounds(np.maximum(point - radius, box.lb), np.minimum(point + radius, box.ub))


def improve(problem: Problem, start: Trial, radius: float = 1.0) -> Floats | None:
    """Minimise the cost from a trial, moving by at most `radius` on each axis. Return any last slopes in the sea."""
    if problem.seaway and len(start.point):
        with contextlib.suppress(InputError):  # There are no slopes, since there is no design.
            return _descend_in_the_sea(problem, start, _around(start.point, radius), slice(-problem.seaway.count, None))
    else:
        _descend(problem, start, _around(start.point, radius))
    return None


def _leads_to_the_best(problem: Problem, point: Floats, sea_slopes: Floats) -> bool:
    """Tell whether a descent from a point ends by the best design, on that design's linear model of the sea."""
    if problem.best is None:
        return False
    with contextlib.suppress(InputError):
        model = _LinearSea(problem, problem.best, sea_slopes, _cube(len(point)))
        if start := model.trial(point):
            _descend(model, start, _cube(len(point)), _MODEL_ITERATIONS)
        return bool(model.best and np.abs(model.best.point - problem.best.point).max() < _APART)
    return False


def _descend_in_the_sea(problem: Problem, here: Trial, box: Bounds, own: slice) -> Floats:
    """Descend in a trust region on linear models of the margins in the sea, at `own`, and return their slopes."""
    watched = here.margins[own] < _NEAR
    slopes, radius, measured_at = _sea_slopes(problem, here, own, watched), 1.0, here.point
    for _ in range(_SEA_ROUNDS):
        bounds = _around(here.point, radius, box)
        model = _LinearSea(problem, here, slopes, bounds)
        if start := model.trial(here.point):
            _descend(model, start, bounds, _MODEL_ITERATIONS)
        proposed = model.best or here
        step = proposed.point - here.point
        if np.abs(step).max() < TOLERANCE or radius < _LEAST_RADIUS or _is_idle(problem, here, proposed, model.easing):
            break
        found, surprises = problem.trial(proposed.point), False
        if found:
            slopes = slopes + np.outer(found.margins[own] - here.margins[own] - slopes @ step, step) / (step @ step)
            surprises = bool((found.margins[own][~watched] < 0).any())
            watched |= found.margins[own] < _NEAR
        if found and (found.violation < here.violation or _merit(found) < _merit(here)):
            here = found
        elif not surprises:
            radius = float(np.abs(step).max()) / 2
        is_stale = np.abs(here.point - measured_at).max() > _STALE and here.margins[own].min() < _NEAR
        if is_stale or surprises:
            slopes, measured_at = _sea_slopes(problem, here, own, watched), here.point
    return slopes


def _is_idle(problem: Problem, here: Trial, proposed: Trial, easing: Floats) -> bool:
    """Tell whether a proposed design promises nothing: over the present one, or over a nearby best one."""
    best = problem.best or here
    rival = best if np.abs(proposed.point - best.point).max() < _APART else here
    if rival.violation:
        return bool(np.hypot(proposed.violation, np.linalg.norm(easing)) - RESERVE > 0.95 * rival.violation)
    return bool(proposed.violation) or rival.cost - proposed.cost < LEAST_GAIN


def _sea_slopes(problem: Problem, trial: Trial, own: slice, watched: NDArray[np.bool_]) -> Floats:
    """Return one-sided differences of the margins in the sea. A step that fails either way gives 0.

    They are found with the least detail that is about right for the `watched` margins, which may bind.
    """
    point, true = trial.point, trial.margins[own]
    detail, here = Detail.FULL, true
    for cheaper, error in _ERRORS_ALLOWED.items():
        found = problem.sea_margins(point, cheaper)
        if found is not None and (np.abs(found - true)[watched] < error).all():
            detail, here = cheaper, found
            break
    slopes = np.zeros((len(here), len(point)))
    for index, step in enumerate(np.diag(np.where(point > 0.5, -STEP, STEP))):
        for way in (step, -step):
            is_inside = 0 <= point[index] + way[index] <= 1
            if is_inside and (there := problem.sea_margins(point + way, detail)) is not None:
                slopes[:, index] = (there - here) / way[index]
                break
    return slopes


def _descend(problem: Problem | _LinearSea, start: Trial, bounds: Bounds, iterations: int = _ITERATIONS) -> None:
    """Minimise the cost by SLSQP from a trial."""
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
            bounds=bounds,
            constraints=limits if len(start.margins) else [],
            tol=TOLERANCE / 2,
            options={"maxiter": iterations},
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
