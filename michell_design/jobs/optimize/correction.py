"""The panel correction, which keeps a search from exploiting the errors of the default flow method.

The parent and the optimum are computed by the checking method. If that finds most of the gain, the optimum stands.
Otherwise the search descends again, on the quick objective corrected towards the checking method. Each design that
both methods have computed is rated by its lesser gain, and the best is kept.
"""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from empirical.methods import CHECKING_METHOD
from michell import Finding, InputError
from michell.base import Floats, Record
from michell_design.cases.building import within
from michell_design.cases.case import Case, with_keys
from michell_design.jobs.optimize.problem import Problem, Trial
from michell_design.jobs.optimize.refinement import (
    PANEL_STEP,
    corrected,
    descend_corrected,
    inward_steps,
    measured_slopes,
)
from michell_design.jobs.optimize.space import Space

RESOLVED_GAIN = 0.002
"""Neither method can resolve a smaller gain."""

_LOSS_ALLOWED = 0.25  # A gain is confirmed if the checking method misses no more than this share of it.
# The total by panels steps with the mesh. So a design replaces the first only if it adds this share to the gain.
_WORTH_A_CHANGE = 0.1
# The methods differ smoothly over a hull, so this many cosines along and down a change of breadths describe how.
_COSINES_ALONG, _COSINES_DOWN = 6, 4
_WEIGHT_STEP, _RADIUS = 0.25, 0.5
_PASSES = 3


@dataclass(frozen=True, eq=False)
class PanelCorrection(Record):
    """What the panel method found during the search, at the attitude that the case asks for.

    Attributes
    ----------
    before, after
        The objective by panels for the parent and for the best design, N or W.
    uncorrected, uncorrected_promise
        The objective for the design that the search had found without panels: by panels, and by the case's own method.
    changed
        Whether the best design differs from that one.
    designs
        How many designs were computed by panels, each at every design speed.
    """

    before: float
    after: float
    uncorrected: float
    uncorrected_promise: float
    changed: bool
    designs: int


class _Values(NamedTuple):
    """A design's objective by the case's own method and by the checking method, N or W."""

    own: float
    checked: float


class Corrector:
    """The panel correction of a problem's best design.

    Attributes
    ----------
    result
        What was found, or None if the parent and the best design have not both been computed.
    findings
        Warnings on what could not be computed, and on a search that found nothing better than its start.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._designs = problem, 0
        self._parent = _Values(1.0, 1.0)
        self._known: dict[bytes, _Values] = {}
        self._faults: list[Finding] = []
        self.result: PanelCorrection | None = None
        self.findings: list[Finding] = []

    def run(self) -> None:
        """Replace the problem's best design if another is better by both methods. Ctrl-C leaves the best so far."""
        problem, first = self._problem, self._problem.best
        if first is None or first.violation:
            return
        try:
            with within("For the parent"):
                self._parent = self._values(problem.space.parent)
            if min(self._parent) <= 0:
                raise InputError("The parent has no waves to lessen.")
            with within("For the best design"):
                self._values_at(first.point)
        except InputError as error:
            template = "The search could not be corrected by {method}, so its gain may be overrated."
            failed = Finding("correction-failed", template, method=CHECKING_METHOD.title)
            self.findings.append(failed + " " + error.finding)
            return
        try:
            if problem.space.size and not self._is_confirmed(first.point):
                self._descend(first.point)
        finally:
            self._conclude(first)

    def _descend(self, first: Floats) -> None:
        """Descend from the best of a line of designs, and again with new slopes if the variables have moved far."""
        problem, space, count = self._problem, self._problem.space, len(self._problem.space.variables)
        points = [first, (first + space.start) / 2, space.start]
        for _ in range(_PASSES):
            trials = [corrected(self._added_cost, problem.trial(point)) for point in points]
            best, added = min(filter(None, trials), key=lambda each: each[0].cost)
            # Halfway to the parent's shape, the slopes hold for all shapes between, and each weight has room to move.
            centre = np.concatenate([best.point[:count], (first + space.start)[count:] / 2])
            if (at_centre := self._added_cost(centre)) is None:
                return
            slopes = measured_slopes(self._added_cost, centre, at_centre, _steps(space, centre))
            descend_corrected(problem, self._added_cost, best, added, slopes, _RADIUS)
            points = [(problem.best or best).point]
            if np.abs(points[0] - best.point)[:count].max(initial=0) < PANEL_STEP:
                break

    def _better_than(self, first: Trial) -> Trial | None:
        """Return the feasible design of best rating, if that is clearly better than the first one's."""
        rating = self._rating(first.point)
        needed = rating + max(RESOLVED_GAIN, _WORTH_A_CHANGE * rating)
        points = [point for point in map(np.frombuffer, self._known) if self._rating(point) > needed]
        trials = map(self._problem.trial, sorted(points, key=self._rating, reverse=True))
        return next((trial for trial in trials if trial and not trial.violation), None)

    def _conclude(self, first: Trial) -> None:
        problem, best = self._problem, first
        try:
            best = self._better_than(first) or first
        finally:  # Also at a second Ctrl-C.
            problem.best = best
        old, new = self._values_at(first.point), self._values_at(best.point)
        changed = best is not first
        self.result = PanelCorrection(self._parent.checked, new.checked, old.checked, old.own, changed, self._designs)
        if changed and np.array_equal(best.point, problem.space.start):
            template = (
                "No change was found that gains by {method} too, so the design is the one that the search began with."
            )
            self.findings.append(Finding("no-confirmed-gain", template, method=CHECKING_METHOD.title))
        if self._faults:
            template = "The correction by {method} passed over {count} of its designs. The first had this fault:"
            passed = Finding("correction-incomplete", template, method=CHECKING_METHOD.title, count=len(self._faults))
            self.findings.append(passed + " " + self._faults[0])

    def _gains(self, point: Floats) -> list[float]:
        """Return the shares that a design saves, by the case's own method and by the checking method."""
        return [1 - after / before for before, after in zip(self._parent, self._values_at(point), strict=True)]

    def _is_confirmed(self, point: Floats) -> bool:
        promised, left = self._gains(point)
        return promised - left <= max(_LOSS_ALLOWED * abs(promised), RESOLVED_GAIN)

    def _rating(self, point: Floats) -> float:
        return min(self._gains(point)) - self._problem.unfairness(point)

    def _added_cost(self, point: Floats) -> float | None:
        try:
            case = self._problem.space.case(point)
            quick = self._problem.quick_cost(case)
        except InputError:  # The search itself passes over a design that cannot be built.
            return None
        try:
            return self._values_at(point).checked / self._parent.checked - quick
        except InputError as error:
            self._faults.append(error.finding)
            return None

    def _values_at(self, point: Floats) -> _Values:
        if (key := point.tobytes()) not in self._known:
            self._known[key] = self._values(self._problem.space.case(point))
        return self._known[key]

    def _values(self, case: Case) -> _Values:
        self._designs += 1
        mean = self._problem.objective.mean
        return _Values(mean(case), mean(with_keys(case, resistance={"method": CHECKING_METHOD.name})))


def _steps(space: Space, centre: Floats) -> Floats:
    """Return the steps over which the slopes are measured, as rows: one for each variable, and cosines of weights."""
    count = len(space.variables)
    steps = list(inward_steps(centre, PANEL_STEP)[:count])
    for patch in space.reshaping.patches:
        cosines = _cosines(patch.shape.along)[:_COSINES_ALONG], _cosines(patch.shape.down)[:_COSINES_DOWN]
        for along, down in itertools.product(*cosines):
            steps.append(np.zeros(space.size))
            steps[-1][count:][patch.weights] = _WEIGHT_STEP * np.outer(along, down).ravel()
    return np.array(steps)


def _cosines(count: int) -> Floats:
    """Return the cosines of 0, 1, 2 and more half-waves over some weights, as rows."""
    return np.cos(np.pi * np.outer(np.arange(count), np.arange(count) + 0.5) / count)
