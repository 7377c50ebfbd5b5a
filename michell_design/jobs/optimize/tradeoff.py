"""The search for a Pareto front, by the ε-constraint method (Haimes et al. 1971).

Each objective is first minimised alone. Then the widest gap between the designs so far is filled, again and again:
the leading objective is minimised with the others limited to their values at the middle of that gap. Unlike a weighted
sum, this also finds the parts of a front that are not convex.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from michell import InputError
from michell.base import Floats
from michell_design.cases.building import within
from michell_design.cases.case import Case, keys_of, with_keys
from michell_design.cases.schema.optimize import Goal, Optimize, SeaLimited
from michell_design.cases.schema.speed_loss import SeaLimits
from michell_design.cases.seaway import Seaway, one_sea, stated_heights
from michell_design.jobs.optimize.constraints import Constraint, build_constraints
from michell_design.jobs.optimize.optimum import check_searchable, optimum_of
from michell_design.jobs.optimize.problem import Problem, Trial
from michell_design.jobs.optimize.refinement import refine
from michell_design.jobs.optimize.search import improve, search
from michell_design.jobs.optimize.seaway import InSeaway
from michell_design.jobs.optimize.voyage import wash_constraints

ALIKE = 1e-3
"""Values of an objective that differ by less than this share are the same, as far as a search can tell."""

# The objectives in a sea, each with a limit that no design comes near.
_NO_LIMIT = {"sickness_incidence": 99.9, "vertical_acceleration": 100.0}
_LEAST_LIMIT = 1e-3
# To minimise an objective in a sea, its limit is lowered to each of these shares of the best value so far.
_LOWERINGS = (0.3, 0.6, 0.8, 0.9)


class Found(NamedTuple):
    """A design that meets the case's constraints, with each objective as the search sees it."""

    point: Floats
    costs: Floats


class _Limited(Problem):
    """A problem with limits on the costs of other problems, over the same designs."""

    limits: Sequence[tuple[Problem, float]] = ()

    def quick_trial(self, point: Floats) -> Trial | None:
        trial = super().quick_trial(point)
        for other, most in self.limits:
            there = trial and other.quick_trial(point)
            trial = trial and there and trial.joined(np.array([most - there.cost]))
        return trial

    def slopes(self, point: Floats) -> Floats:
        return np.vstack([super().slopes(point), *(-other.slopes(point)[0] for other, _ in self.limits)])


class Tradeoff:
    """The objectives of a case, and the search for the designs that trade one for another.

    Attributes
    ----------
    problems
        The problem of each objective of resistance, power or energy, by its place in the case. The first one leads.
    in_the_sea
        The quantity of each other objective, by its place.
    """

    def __init__(self, parent: Case) -> None:
        self._parent, self._keys = parent, parent.settings.optimize
        self._goals = goals = self._keys.objectives
        self._sea = _sea_of(parent) if any(goal.objective in _NO_LIMIT for goal in goals) else None
        self._seaway = self._seaway_under({})
        self.in_the_sea: dict[int, Constraint] = {}
        self.problems: dict[int, _Limited] = {}
        self._costs: dict[int, Problem] = {}
        for place, goal in enumerate(goals):
            if self._seaway and goal.objective in _NO_LIMIT:
                name = f"{goal.objective.replace('_', ' ')} in the sea"
                self.in_the_sea[place] = next(each for each in self._seaway.constraints if each.name == name)
                continue
            with within(f"optimize.objectives.{place}"):
                keys = _alone(self._keys, goal)
                self.problems[place] = _Limited(parent, keys)
                self._costs[place] = Problem(parent, keys, twin=self.problems[place])
                check_searchable(self.problems[place])

        objectives = [problem.objective for problem in self.problems.values()]
        constraints = build_constraints(self._keys.constraints, parent, max(max(each.speeds) for each in objectives))
        constraints += [limit for each in objectives for limit in wash_constraints(self._keys, each, parent)]
        self._lead, self.leader = next(iter(self.problems.items()))
        for problem, cost in zip(self.problems.values(), self._costs.values(), strict=True):
            problem.constraints, problem.seaway, cost.constraints = constraints, self._seaway, []
            problem.space = cost.space = self.leader.space  # It keeps the latest design, which all then measure.

    def designs(self) -> Iterator[Found]:
        """Yield the best design for each objective, and then designs between them. Some may be beaten by others."""
        found: list[Found] = []
        for place in (*self.problems, *self.in_the_sea):
            if place in self.in_the_sea:
                design: Found | None = self._best_in_the_sea(place, found)
            elif not (design := self._solved(place, {}, found)) and not found:
                optimum_of(self.leader, interrupted=False)  # It raises, and names the constraint that is missed most.
                raise InputError("No design has a result for every objective. Narrow the variables' ranges.")
            if design:
                found.append(design)
                yield design
        tried: list[Floats] = []
        while len(tried) < 2 * self._keys.points:
            front = [found[index] for index in unbeaten(np.array([each.costs for each in found]))]
            if len(front) >= self._keys.points or not (ends := _widest_gap(front, tried)):
                return
            tried.append((ends[0].costs + ends[1].costs) / 2)
            limits = {place: most for place, most in enumerate(tried[-1].tolist()) if place != self._lead}
            if design := self._solved(self._lead, limits, ends):
                found.append(design)
                yield design

    def trial(self, point: Floats) -> Trial | None:
        """Compute a design under the case's own constraints alone."""
        self.leader.limits, self.leader.seaway = (), self._seaway
        return self.leader.trial(point)

    def _solved(
        self, place: int, limits: dict[int, float], starts: Sequence[Found], *, globally: bool = True
    ) -> Found | None:
        """Minimise one objective within limits on others. Return the nearest design if those are out of reach."""
        problem = self.problems[place]
        problem.best = None
        problem.limits = [(self._costs[other], most) for other, most in limits.items() if other in self._costs]
        problem.seaway = self._seaway_under({self._goals[other].objective: most for other, most in limits.items()})
        trials = sorted(filter(None, (problem.trial(each.point) for each in starts)), key=lambda each: each.violation)
        if not trials or (globally and problem.space.paths):
            search(problem, self._keys.seed, self._keys.designs)
        for trial in trials[:1] if problem.seaway else trials:
            improve(problem, trial)
        if problem.objective.is_costly:
            refine(problem)
        return self._measured(problem.best.point) if problem.best else None

    def _measured(self, point: Floats) -> Found | None:
        if not (trial := self.trial(point)) or trial.violation:
            return None
        costs, case = np.empty(len(self._goals)), self.leader.space.case(point)
        for place, problem in self._costs.items():
            if not (quick := problem.quick_trial(point)):
                return None
            costs[place] = quick.cost
        for place, quantity in self.in_the_sea.items():
            costs[place] = quantity.value(case)
        return Found(point, costs)

    def _best_in_the_sea(self, place: int, found: Sequence[Found]) -> Found:
        """Lower the limit on an objective in the sea while that helps, and minimise the leader at the lowest."""
        best = min(found, key=lambda each: each.costs[place])
        for share in _LOWERINGS:
            while best.costs[place] > _LEAST_LIMIT:
                most = share * best.costs[place]
                design = self._solved(self._lead, {place: most}, [best], globally=share == _LOWERINGS[0])
                if design and design.costs[place] < best.costs[place]:
                    best = design
                if best.costs[place] > most:
                    break
        return self._solved(self._lead, {place: 1.01 * best.costs[place]}, [best], globally=False) or best

    def _seaway_under(self, limits: dict[str, float]) -> InSeaway | None:
        """Return the constraints in the sea, with the lesser of the case's own limits and any that are given."""
        constraints, sea = self._keys.constraints, self._sea or self._keys.constraints.seaway
        if sea and sea.limits:
            lowered = {
                name: min(max(most, _LEAST_LIMIT), getattr(sea.limits, name))
                for name, most in limits.items()
                if name in _NO_LIMIT
            }
            sea = sea.model_copy(update={"limits": sea.limits.model_copy(update=lowered)})
        return InSeaway(constraints, sea, self._parent) if sea else None


def unbeaten(values: Floats) -> list[int]:
    """Return the rows that no other row matches in every column. Of rows that are alike, the first is kept."""
    margins, kept = ALIKE * np.abs(values), list[int]()
    for index, row in enumerate(values):
        if not any((values[other] <= row + margins[index]).all() for other in kept):
            kept = [other for other in kept if not (row <= values[other]).all()] + [index]
    return kept


def _widest_gap(front: Sequence[Found], tried: Sequence[Floats]) -> tuple[Found, Found] | None:
    """Return the two designs whose middle is farthest from all designs, and from all middles that were tried."""
    costs = np.array([each.costs for each in front])
    known, spans = np.array([*costs, *tried]), np.maximum(np.ptp(costs, axis=0), 1e-12)

    def clearance(pair: tuple[Found, Found]) -> float:
        return float(np.linalg.norm((known - (pair[0].costs + pair[1].costs) / 2) / spans, axis=1).min())

    # Two designs are neighbours if no other lies in the ball that has them at its poles.
    def are_neighbours(pair: tuple[Found, Found]) -> bool:
        return bool((((costs - pair[0].costs) * (costs - pair[1].costs) / spans**2).sum(axis=1) >= 0).all())

    widest = max(filter(are_neighbours, itertools.combinations(front, 2)), key=clearance, default=None)
    return widest if widest and clearance(widest) > ALIKE else None


def _alone(keys: Optimize, goal: Goal) -> Optimize:
    """Return the keys of a search for one objective, without the sea, which `Tradeoff` sets for each search."""
    return keys.model_copy(update=dict(goal) | {"constraints": keys.constraints.model_copy(update={"seaway": None})})


def _sea_of(parent: Case) -> SeaLimited:
    """Return the sea of the objectives, with a limit on each: the case's own, or else one that never binds."""
    keys = parent.settings.optimize
    if not (sea := keys.constraints.seaway):
        heights = stated_heights(keys_of(parent).get("speed_loss", {}))
        if heights is None or len(heights) != 1 or not heights[0] > 0:
            raise InputError(
                "An objective in a sea needs one sea. Give one significant_height above zero, under [speed_loss] or "
                "[optimize.constraints.seaway]."
            )
        sea = SeaLimited(significant_height=heights.item())
    table = one_sea(keys_of(parent), sea.model_dump(exclude_none=True, exclude={"min_knots"}))
    own = Seaway(with_keys(parent, speed_loss=table)).limits
    names = _NO_LIMIT.keys() & {goal.objective for goal in keys.objectives}
    limits = {name: getattr(own, name) or _NO_LIMIT[name] for name in names}
    return sea.model_copy(update={"limits": (sea.limits or SeaLimits()).model_copy(update=limits)})
