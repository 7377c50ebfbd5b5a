"""The public call `optimize`, and its result."""

import os
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from empirical.methods import DEFAULT_METHOD
from michell import Finding, InputError
from michell.base import cached_property, issue_warnings, merged, unwarned, with_codes
from michell_design.cases.building import within
from michell_design.cases.case import Case, keys_of
from michell_design.cases.reading import read_case
from michell_design.cases.writing import write_design
from michell_design.jobs.optimize.checks import PanelCheck, check_gain, side_effects, unconfirmed_gain
from michell_design.jobs.optimize.constraints import TOLERANCE, Outcome, Seaway
from michell_design.jobs.optimize.correction import Corrector, PanelCorrection
from michell_design.jobs.optimize.objective import Objective
from michell_design.jobs.optimize.problem import Problem
from michell_design.jobs.optimize.refinement import MAX_SLOW_VARIABLES, refine
from michell_design.jobs.optimize.search import search
from michell_design.jobs.optimize.shapes import name_bodies
from michell_design.jobs.optimize.voyage import VoyageObjective, objective_for

_ON_BOUND = 1e-4  # A variable this near to a face of the unit cube binds.


@dataclass(frozen=True, eq=False, kw_only=True)
class Optimum:
    """The best feasible design that a search found.

    Attributes
    ----------
    parent, best
        The case as it was given, and the same with the new vessel.
    objective
        What was minimised: "wave", "total", "power" or "voyage".
    speeds
        The design speeds, m/s.
    weights
        Each design speed's share in the mean. They sum to 1. For a voyage each leg has a speed, and the weight 1.
    before, after
        The weighted mean of the objective for the parent and for the best design: N, W for power, or J for a
        voyage. They are by the case's own method, which may overrate the saving: see `gain`.
    before_by_speed, after_by_speed
        The objective at each design speed, N, W or J.
    check
        The check by the panel method, or None if there was none. It has its own `before`, `after`, `before_by_speed`
        and `after_by_speed`, and `free`, which tells whether both designs were free to sink and trim.
    panel_correction
        What the panel method found during the search, or None if it had no part. It has the objective by panels
        `before` and `after`, and tells whether it `changed` the design, and how many `designs` it computed. For the
        design found without it, `uncorrected` is the objective by panels, and `uncorrected_promise` that by the
        case's own method.
    variables, constraints
        An `Outcome` for each. A change of breadths counts as one variable: its largest weight, as a share of
        the offsets.
    designs
        How many designs were computed.
    interrupted
        Whether Ctrl-C ended the search or the check.
    warnings
        The findings that were also raised as `michell.RangeWarning`.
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
    warnings: tuple[Finding, ...]
    before_by_speed: tuple[float, ...] = ()
    after_by_speed: tuple[float, ...] = ()
    check: PanelCheck | None = None
    panel_correction: PanelCorrection | None = None

    @property
    def gain(self) -> float:
        """The share of the objective to expect to save: the least of those by the case's own method and by panels."""
        found = self, self.panel_correction, self.check
        return min((1 - each.after / each.before for each in found if each and each.before), default=0.0)

    @cached_property
    def _objective(self) -> Objective:
        return objective_for(self.parent.settings.optimize, self.parent)

    def write(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write the best design to a file.

        Parameters
        ----------
        path
            The file, whose ending sets the format. A .csv or .toml file holds the design exactly, and several bodies
            then become a case file with a table of offsets for each. A .stl, .step or .iges file has the origin,
            axes and units of the parent's hull file, if there is one.

        Returns
        -------
        list of pathlib.Path
            The files that were written.
        """
        return write_design(self.best, Path(path), source_axes=True)

    def to_dict(self) -> dict[str, Any]:
        """Return the parent's name, every field but the two cases, `gain` and `warning_codes`, for `json.dumps`."""
        return {
            "name": self.parent.name,
            **{
                name: getattr(self, name) for name in ("objective", "before", "after", "gain", "designs", "interrupted")
            },
            **{name: list(getattr(self, name)) for name in ("speeds", "weights")},
            **with_codes(warnings=self.warnings),
            **{name: list(getattr(self, name)) for name in ("before_by_speed", "after_by_speed")},
            "check": self.check and self.check.to_dict(),
            "panel_correction": self.panel_correction and self.panel_correction.to_dict(),
            **{name: [each.to_dict() for each in getattr(self, name)] for name in ("variables", "constraints")},
        }


def objective_of(optimum: Optimum) -> Objective:
    """Return the objective that an optimum minimised, for tables and plots."""
    return optimum._objective  # noqa: SLF001 - the one way in


def optimize(
    case: Case | str | os.PathLike[str], *, check: bool = False, panel_correction: bool | None = None
) -> Optimum:
    """Find the design of least resistance or power that the ``[optimize]`` table of a case allows.

    Differential evolution searches the case's variables, and SLSQP then descends in the variables and shapes together.
    If the panel method finds too little of the gain, further descents correct for the difference.
    The same case gives the same design. Ctrl-C ends the search, and returns the best feasible design so far.

    Parameters
    ----------
    case
        A `Case`, or the path of a case file.
    check
        Whether to compute the parent and the optimum by the panel method, free to sink and trim. That takes some
        seconds for each speed. A design by the planing method gets no check, since the panels cannot follow it.
    panel_correction
        Whether the panel method corrects the search. The default is the key of that name under ``[optimize]``,
        which is true unless the case says otherwise.

    Returns
    -------
    Optimum
        The best design, with the objective, the variables and the constraints before and after.

    Raises
    ------
    michell.InputError
        If the case is invalid, or no design meets its constraints. The message names the one most violated.

    Examples
    --------
    >>> import pathlib, tempfile, michell_design
    >>> text = '''
    ... format = 1
    ... bodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2 }]
    ... speeds = { knots = 11.5 }
    ... optimize = { shapes = [{ along = 3, down = 1 }], constraints = { volume = "same" } }
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "case.toml")
    ...     _ = path.write_text(text)
    ...     optimum = michell_design.optimize(path)
    >>> optimum.gain > 0.01, optimum.constraints[0].name
    (True, 'volume')
    """
    case = case_to_optimize(case)
    if case.settings.optimize.objectives:
        raise InputError("The case has several objectives, and so no one best design. Call pareto_front for it.")

    keys, interrupted = case.settings.optimize, False
    corrects = keys.panel_correction if panel_correction is None else panel_correction
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")  # SLSQP, by a rounding error
        problem = Problem(case, keys)
        check_searchable(problem)
        corrector = Corrector(problem)
        try:
            search(problem, keys.seed, keys.designs)
            if problem.objective.is_costly:
                refine(problem)
            if corrects and problem.objective.method is DEFAULT_METHOD:
                corrector.run()
        except KeyboardInterrupt:
            interrupted = True
    optimum = optimum_of(problem, interrupted=interrupted)
    optimum = replace(optimum, panel_correction=corrector.result, warnings=(*corrector.findings, *optimum.warnings))
    if check and not (interrupted or problem.objective.is_direct):
        optimum = _with_check(optimum)
    first = unconfirmed_gain(optimum.before, optimum.after, optimum.check or optimum.panel_correction)
    optimum = replace(optimum, warnings=(*first, *optimum.warnings))
    issue_warnings(optimum.warnings)
    return optimum


def case_to_optimize(case: Case | str | os.PathLike[str]) -> Case:
    """Read a case if need be, and refuse one with nothing to optimise."""
    if isinstance(case, str | os.PathLike):
        case = unwarned(read_case)(case)
        issue_warnings(case.warnings)
    if not isinstance(case, Case):
        raise InputError(f"case is {case!r:.60}, but must be a Case or the path of a case file.")
    if "optimize" not in keys_of(case):
        raise InputError("The case has no [optimize] table. For one to start from: michell example optimize-wigley")
    return case


def check_searchable(problem: Problem) -> None:
    """Refuse a problem that is too large for its method, or whose parent has no result by it."""
    if problem.objective.method.is_slow and problem.space.size > MAX_SLOW_VARIABLES:
        raise InputError(
            f"By {problem.objective.method.title} at most {MAX_SLOW_VARIABLES} variables and weights may vary, but "
            f"here {problem.space.size} do. Lower along and down, or remove method from [resistance]."
        )
    if problem.objective.is_costly:
        with within("The parent has no result to improve on"):
            problem.objective.curve(problem.space.parent)


def _with_check(optimum: Optimum) -> Optimum:
    try:
        check, findings = check_gain(optimum.parent, optimum.best, objective_of(optimum))
    except KeyboardInterrupt:  # The design is worth more than its check.
        stopped = Finding("check-interrupted", "The check of the gain was interrupted.")
        return replace(optimum, interrupted=True, warnings=(stopped, *optimum.warnings))
    return replace(optimum, check=check, warnings=(*findings, *optimum.warnings))


def optimum_of(problem: Problem, *, interrupted: bool) -> Optimum:
    """Build the result from a problem's best design, or raise `InputError` if no design was feasible."""
    space, objective, trial = problem.space, problem.objective, problem.best
    cut_short = "The search was interrupted. " if interrupted else ""
    if trial is None:
        message = f"{cut_short}No design could be computed."
        raise InputError(f"{message} " + problem.fault if problem.fault else message)
    parent, best = space.parent, space.case(trial.point)
    constraints = problem.constraints + (problem.seaway.constraints if problem.seaway else [])
    if trial.violation:
        margins = {constraint: constraint.margins(best).min() for constraint in constraints}
        worst, *others = sorted((each for each in margins if margins[each] < -TOLERANCE), key=margins.__getitem__)
        also = f" It also misses: {', '.join(each.name for each in others)}." if others else ""
        raise InputError(
            f"{cut_short}No design was found that meets the constraints. The nearest design misses this one most: "
            f"{worst.shortfall(best)}.{also} Relax a limit, or let more vary."
        )

    before, (after, findings) = objective.curve(parent)[0], objective.curve(best)
    if isinstance(objective, VoyageObjective):
        findings += objective.findings(best)
    findings += tuple(side_effects(parent, best, objective))
    if sea := parent.settings.optimize.constraints.sea:
        findings += Seaway(sea).findings(best)
    if problem.seaway:
        findings += problem.seaway.findings(best)
    if interrupted:
        findings += (
            Finding(
                "search-interrupted",
                "The search was interrupted. This is the best feasible design so far, and not an optimum.",
            ),
        )

    on_bound = (abs(trial.point - 0.5) > 0.5 - _ON_BOUND).tolist()
    variables = [
        Outcome(each.name, each.unit, each.before, value, float(each.least), float(each.most), binding)
        for each, value, binding in zip(space.variables, space.values(trial.point).tolist(), on_bound, strict=False)
    ]
    for patch in space.reshaping.patches:
        used, most = float(abs(space.weights(trial.point)[patch.weights]).max()), patch.shape.change
        ranges = [f"{axis} {ends[0]:g} to {ends[1]:g}" for axis in "xz" if (ends := getattr(patch.shape, axis))]
        name = ", ".join([f"change of {name_bodies(patch.bodies)}", *ranges])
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
        constraints=tuple(constraint.outcome(parent, best) for constraint in constraints),
        before_by_speed=tuple(before.tolist()),
        after_by_speed=tuple(after.tolist()),
        designs=problem.designs,
        interrupted=interrupted,
        warnings=merged(findings),
    )
