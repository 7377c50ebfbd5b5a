"""The public call, and its result."""

import os
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from michell import InputError, RangeWarning
from michell.base import cached_property, issue_warnings
from michell_design.cases.building import within
from michell_design.cases.case import Case, keys_of
from michell_design.cases.reading import open_case, read_keys
from michell_design.cases.writing import write_design
from michell_design.jobs.optimize.checks import PanelCheck, check_by_panels, side_effects, verdict
from michell_design.jobs.optimize.constraints import TOLERANCE, Outcome, Seaway
from michell_design.jobs.optimize.objective import Objective
from michell_design.jobs.optimize.problem import Problem
from michell_design.jobs.optimize.search import MAX_PANEL_VARIABLES, refine, search
from michell_design.jobs.optimize.shapes import named

_ON_BOUND = 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class Optimum:
    """The best feasible design that a search found.

    Attributes
    ----------
    parent, best
        The case as it was given, and the same with the new vessel.
    objective, speeds, weights
        What was minimised, at which speeds in m/s, and their shares in the mean.
    before, after
        That mean in N or W, computed afresh for each of the two.
    before_by_speed, after_by_speed
        The values that it is the mean of.
    check
        If it was asked for, the same four by the panel method, and whether both designs ran `free` in it.
    variables, constraints
        For each, its `name`, `unit`, `before`, `after`, `min`, `max`, and whether it is `binding`.
        A change of shape is a variable: its largest weight, as a share of the offsets.
    designs
        How many were computed.
    interrupted
        Whether Ctrl-C cut the search short.
    warnings
        What was also raised as `michell.RangeWarning`.
    """

    parent: Case
    best: Case
    objective: str
    speeds: tuple[float, ...]
    weights: tuple[float, ...]
    before: float
    after: float
    variables: tuple[Outcome, ...]
    constraints: tuple[Outcome, ...]
    designs: int
    interrupted: bool
    warnings: tuple[str, ...]
    before_by_speed: tuple[float, ...] = ()
    after_by_speed: tuple[float, ...] = ()
    check: PanelCheck | None = None

    @cached_property
    def _objective(self) -> Objective:
        return Objective(self.parent.settings.optimize, self.parent)

    def write(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write the design, and return the files' paths.

        A .csv or .toml file holds it exactly, and several bodies then become a case file with a table for each.
        A .stl, .step or .iges file has the origin, axes and units of the parent's hull file, if there is one.
        """
        return write_design(self.best, Path(path), source_axes=True)

    def to_dict(self) -> dict[str, Any]:
        """Return all but the two cases, ready for `json.dumps`."""
        return {
            "name": self.parent.name,
            **{name: getattr(self, name) for name in ("objective", "before", "after", "designs", "interrupted")},
            **{name: list(getattr(self, name)) for name in ("speeds", "weights", "warnings")},
            **{name: list(getattr(self, name)) for name in ("before_by_speed", "after_by_speed")},
            "check": self.check and self.check.to_dict(),
            **{name: [each.to_dict() for each in getattr(self, name)] for name in ("variables", "constraints")},
        }


def objective_of(optimum: Optimum) -> Objective:
    """Return what an optimum minimised, for tables and plots."""
    return optimum._objective  # noqa: SLF001 - the one way in


def optimize(case: Case | str | os.PathLike[str], *, check: bool = False) -> Optimum:
    """Find the design that the ``[optimize]`` table of a case, or of a case file, asks for.

    The same case gives the same design. Ctrl-C ends the search, and returns the best feasible design so far.
    With `check`, parent and optimum are computed by the panel method too, which takes some seconds for each speed.

    Raises
    ------
    michell.InputError
        If the case is invalid, or no design meets its constraints. The message names the one most violated.
    """
    if isinstance(case, str | os.PathLike):
        case = open_case(Path(case), read_keys(Path(case)))
        issue_warnings(case.warnings)
    if not isinstance(case, Case):
        raise InputError(f"case is {case!r:.60}, but must be a Case or the path of a case file.")
    if "optimize" not in keys_of(case):
        raise InputError("The case has no [optimize] table. For one to start from: michell example optimize-wigley")

    keys, interrupted = case.settings.optimize, False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RangeWarning)  # Only the findings on the final design matter.
        warnings.filterwarnings("ignore", "Values in x were outside bounds")  # SLSQP, by a rounding error
        problem = Problem(case, keys)
        if problem.objective.uses_panels and problem.space.size > MAX_PANEL_VARIABLES:
            raise InputError(
                f"By the panel method at most {MAX_PANEL_VARIABLES} variables and weights may vary, but here "
                f"{problem.space.size} do. Lower along and down, or remove method from [resistance]."
            )
        if problem.objective.is_costly:
            with within("The parent has no result to improve on"):
                problem.objective.curve(case)
        try:
            search(problem, keys.seed, keys.designs)
            if problem.objective.is_costly:
                refine(problem)
        except KeyboardInterrupt:
            interrupted = True
    optimum = _outcome(problem, interrupted=interrupted)
    if check and not interrupted:
        optimum = _with_check(optimum)
    issue_warnings(optimum.warnings)
    return optimum


def _with_check(optimum: Optimum) -> Optimum:
    try:
        check, findings = check_by_panels(optimum.parent, optimum.best, objective_of(optimum))
    except KeyboardInterrupt:  # The design is worth more than its check.
        return replace(optimum, interrupted=True, warnings=("The check by panels was interrupted.", *optimum.warnings))
    first = filter(None, [verdict(optimum.before, optimum.after, check)])
    return replace(optimum, check=check, warnings=(*first, *findings, *optimum.warnings))


def _outcome(problem: Problem, *, interrupted: bool) -> Optimum:
    space, objective, trial = problem.space, problem.objective, problem.best
    cut_short = "The search was interrupted. " if interrupted else ""
    if trial is None:
        raise InputError(f"{cut_short}No design could be computed. {problem.fault or ''}".strip())
    parent, best = space.parent, space.case(trial.point)
    if trial.violation:
        margins = {constraint: constraint.margins(best).min() for constraint in problem.constraints}
        worst, *others = sorted((each for each in margins if margins[each] < -TOLERANCE), key=margins.__getitem__)
        also = f" It also misses: {', '.join(each.name for each in others)}." if others else ""
        raise InputError(
            f"{cut_short}No design was found that meets the constraints. The one most violated in the nearest: "
            f"{worst.shortfall(best)}.{also} Relax a limit, or let more vary."
        )

    before, (after, findings) = objective.curve(parent)[0], objective.curve(best)
    findings += tuple(side_effects(parent, best, objective))
    if sea := parent.settings.optimize.constraints.sea:
        findings += Seaway(sea).findings(best)
    if interrupted:
        findings += ("The search was interrupted. This is the best feasible design so far, and not an optimum.",)

    on_bound = (abs(trial.point - 0.5) > 0.5 - _ON_BOUND).tolist()
    variables = [
        Outcome(each.name, each.unit, each.before, value, float(each.least), float(each.most), binding)
        for each, value, binding in zip(space.variables, space.values(trial.point).tolist(), on_bound, strict=False)
    ]
    for patch in space.reshaping.patches:
        used, most = float(abs(space.weights(trial.point)[patch.weights]).max()), patch.shape.change
        ranges = [f"{axis} {ends[0]:g} to {ends[1]:g}" for axis in "xz" if (ends := getattr(patch.shape, axis))]
        name = ", ".join([f"change of {named(patch.bodies)}", *ranges])
        variables.append(Outcome(name, "", 0.0, used * most, None, most, used > 1 - 2 * _ON_BOUND))
    return Optimum(
        parent=parent,
        best=best,
        objective=objective.name,
        speeds=objective.speeds,
        weights=tuple(objective.weights.tolist()),
        before=float(objective.weights @ before),
        after=float(objective.weights @ after),
        variables=tuple(variables),
        constraints=tuple(constraint.outcome(parent, best) for constraint in problem.constraints),
        before_by_speed=tuple(before.tolist()),
        after_by_speed=tuple(after.tolist()),
        designs=problem.designs,
        interrupted=interrupted,
        warnings=tuple(dict.fromkeys(findings)),
    )
