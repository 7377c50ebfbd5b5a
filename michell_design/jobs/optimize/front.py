"""The public call `pareto_front`, and its result."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from empirical.methods import CHECKING_METHOD
from michell import Finding, InputError
from michell.base import Floats, issue_warnings, whole_number, with_codes
from michell_design.cases.case import Case, with_keys
from michell_design.cases.writing import write_design
from michell_design.jobs.optimize.objective import Objective
from michell_design.jobs.optimize.optimum import case_to_optimize, optimum_of
from michell_design.jobs.optimize.tradeoff import Found, Tradeoff, unbeaten
from michell_design.output.speed_units import speed_unit

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class ParetoFront:
    """Feasible designs, of which none is beaten in every objective by another. They are in order of the first one.

    Attributes
    ----------
    parent
        The case as it was given.
    designs
        The same case with each new vessel.
    objectives, units
        Each objective in words, and its unit: N, W, J, m/s^2 or %.
    before
        Each objective for the parent, by the case's own method.
    values
        The same for the designs, of shape (designs, objectives).
    panels_before, panels
        Likewise by the panel method, or None if there was no check. An objective in a sea has NaN.
    variables
        Each variable's value in each design, by its name. A change of breadths is its largest weight.
    interrupted
        Whether Ctrl-C ended the search or the check.
    warnings
        The findings that were also raised as `michell.RangeWarning`.
    """

    parent: Case
    designs: tuple[Case, ...]
    objectives: tuple[str, ...]
    units: tuple[str, ...]
    before: Floats
    values: Floats
    variables: dict[str, Floats]
    interrupted: bool
    warnings: tuple[Finding, ...]
    panels_before: Floats | None = None
    panels: Floats | None = None

    def write(self, design: int, path: str | os.PathLike[str]) -> list[Path]:
        """Write one design to a file.

        Parameters
        ----------
        design
            Its place in `designs`, from 0.
        path
            The file, as in `Optimum.write`.

        Returns
        -------
        list of pathlib.Path
            The files that were written.
        """
        chosen = self.designs[whole_number("design", design, 0, len(self.designs) - 1)]
        return write_design(chosen, Path(path), source_axes=True)

    def to_dict(self) -> dict[str, Any]:
        """Return the parent's name, every field but the cases, and `warning_codes`, for `json.dumps`. NaN is None."""
        return {
            "name": self.parent.name,
            **{name: list(getattr(self, name)) for name in ("objectives", "units")},
            **{name: _listed(getattr(self, name)) for name in ("before", "values", "panels_before", "panels")},
            "variables": [{"name": name, "values": values.tolist()} for name, values in self.variables.items()],
            "interrupted": self.interrupted,
            **with_codes(warnings=self.warnings),
        }

    def to_pandas(self) -> pd.DataFrame:
        """Return a row for each design: ``design``, ``objective_1`` and so on, any ``panels_1``, and the variables."""
        import pandas as pd

        return pd.DataFrame(columns_of(self))


def columns_of(front: ParetoFront) -> dict[str, list[Any]]:
    """Return the columns of a front's CSV, in SI units."""
    columns: dict[str, list[Any]] = {"design": list(range(len(front.designs)))}
    for prefix, table in (("objective", front.values), ("panels", front.panels)):
        for number, column in enumerate(() if table is None else table.T, 1):
            columns[f"{prefix}_{number}"] = _listed(column)
    return columns | {name: values.tolist() for name, values in front.variables.items()}


def _listed(values: Floats | None) -> Any:
    return None if values is None else np.where(np.isnan(values), np.array(None), values).tolist()


def pareto_front(case: Case | str | os.PathLike[str], *, check: bool = False) -> ParetoFront:
    """Find the designs that trade the ``objectives`` of a case's ``[optimize]`` table against each other.

    The search of `optimize` minimises each objective alone, and then one of them within limits on the others.
    It has no panel correction. The same case gives the same front. Ctrl-C returns the designs so far.

    Parameters
    ----------
    case
        A `Case`, or the path of a case file.
    check
        Whether to compute the parent and each design by the panel method, free to sink and trim. That takes some
        seconds for each design and speed. A front by the planing method gets no check.

    Returns
    -------
    ParetoFront
        The designs, with their objectives and variables.

    Raises
    ------
    michell.InputError
        If the case is invalid, or no design meets its constraints.

    Examples
    --------
    >>> import pathlib, tempfile, michell_design
    >>> text = '''
    ... format = 1
    ... bodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2 }]
    ... [optimize]
    ... objectives = [{ speeds = { knots = 10 } }, { speeds = { knots = 18 } }]
    ... points = 3
    ... shapes = [{ along = 5, down = 1 }]
    ... constraints = { volume = "same" }
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "case.toml")
    ...     _ = path.write_text(text)
    ...     front = michell_design.pareto_front(path)
    >>> front.values.shape
    (3, 2)
    """
    case = case_to_optimize(case)
    if not case.settings.optimize.objectives:
        raise InputError("A front needs two or more [[optimize.objectives]]. See: michell example optimize-front")
    found, interrupted = list[Found](), False
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")  # SLSQP, by a rounding error
        tradeoff = Tradeoff(case)
        try:
            for design in tradeoff.designs():
                found.append(design)  # One by one, so that Ctrl-C keeps them.
        except KeyboardInterrupt:
            if not found:
                raise
            interrupted = True
    front = _front(case, tradeoff, found, interrupted=interrupted)
    if check and not (interrupted or tradeoff.leader.objective.is_direct):
        front = _with_check(front, {place: problem.objective for place, problem in tradeoff.problems.items()})
    issue_warnings(front.warnings)
    return front


def _front(parent: Case, tradeoff: Tradeoff, found: list[Found], *, interrupted: bool) -> ParetoFront:
    """Compute the designs by the case's own method, and keep those that are still unbeaten."""
    leader, goals = tradeoff.leader, parent.settings.optimize.objectives

    def values_of(case: Case) -> list[float]:
        values = {place: problem.objective.mean(case) for place, problem in tradeoff.problems.items()}
        values |= {place: quantity.value(case) for place, quantity in tradeoff.in_the_sea.items()}
        return [values[place] for place in range(len(goals))]

    points, rows, findings = [], [], list[Finding]()
    for design in found:
        try:
            rows.append(values_of(leader.space.case(design.point)))
            points.append(design.point)
        except InputError as error:
            findings = [Finding("front-incomplete", "A design of the front was left out. ") + error.finding]
    if not rows:
        raise InputError(findings[0])
    kept = sorted(unbeaten(np.array(rows)), key=rows.__getitem__)
    optima, by_design = [], []
    for index in kept:
        leader.best = tradeoff.trial(points[index])
        optima.append(optimum := optimum_of(leader, interrupted=False))
        others = (each.objective.curve(optimum.best)[1] for each in tradeoff.problems.values() if each is not leader)
        by_design.append(sum(others, optimum.warnings))

    if interrupted:
        findings.append(Finding("search-interrupted", "The search was interrupted. These are the designs so far."))
    elif len(kept) < parent.settings.optimize.points:
        template = (
            "Only {count} of the {points} designs asked for were found. Elsewhere the objectives do not conflict, "
            "or the front has a gap."
        )
        findings.append(Finding("front-short", template, count=len(kept), points=parent.settings.optimize.points))
    headings = [_heading(parent, tradeoff, place) for place in range(len(goals))]
    return ParetoFront(
        parent=parent,
        designs=tuple(optimum.best for optimum in optima),
        objectives=tuple(words for words, _ in headings),
        units=tuple(unit for _, unit in headings),
        before=np.array(values_of(parent)),
        values=np.array(rows)[kept],
        variables={
            same[0].name: np.array([each.after for each in same])
            for same in zip(*(optimum.variables for optimum in optima), strict=True)
        },
        interrupted=interrupted,
        warnings=(*findings, *_once_each(by_design)),
    )


def _heading(parent: Case, tradeoff: Tradeoff, place: int) -> tuple[str, str]:
    """Return an objective in words, and its unit."""
    if quantity := tradeoff.in_the_sea.get(place):
        return quantity.name.capitalize(), quantity.unit
    objective, stated = tradeoff.problems[place].objective, parent.settings.optimize.objectives[place].speeds
    top = speed_unit(parent, stated.model_dump(exclude_none=True) if stated else None).text(max(objective.speeds))
    where = f" at {top}" if len(objective.speeds) == 1 else f", mean of {len(objective.speeds)} speeds to {top}"
    return objective.label + ("" if objective.name == "voyage" else where), objective.unit


def _once_each(by_design: Sequence[Sequence[Finding]]) -> list[Finding]:
    """Return one warning of each kind, with the designs that have it. Its figures are those of the first of them."""
    kinds: dict[str, dict[int, Finding]] = {}
    for number, findings in enumerate(by_design):
        for finding in findings:
            kinds.setdefault(finding.code, {}).setdefault(number, finding)
    kinds.pop("optimum-worse-at-other-speeds", None)  # A front is there to show such losses.
    return [
        f"Design {first}{' (also ' + ', '.join(map(str, others)) + ')' if others else ''}: " + kind[first]
        for kind in kinds.values()
        for first, *others in [kind]
    ]


def _with_check(front: ParetoFront, objectives: dict[int, Objective]) -> ParetoFront:
    """Compute all designs by the checking method: all free to sink and trim, or else all held fixed."""
    table, title = np.full((1 + len(front.designs), len(front.objectives)), np.nan), CHECKING_METHOD.title
    findings: list[Finding] = []
    for free in (True, False):
        try:
            for row, case in zip(table, (front.parent, *front.designs), strict=True):
                checked = with_keys(case, resistance={"method": CHECKING_METHOD.name}, attitude={"free": free})
                row[list(objectives)] = [objective.mean(checked) for objective in objectives.values()]
            break
        except KeyboardInterrupt:  # The designs are worth more than their check.
            stopped = Finding("check-interrupted", "The check of the front was interrupted.")
            return replace(front, interrupted=True, warnings=(stopped, *front.warnings))
        except InputError as error:
            if not free:
                failed = Finding("check-failed", "The front could not be checked by {method}. ", method=title)
                return replace(front, warnings=(failed + error.finding, *front.warnings))
            template = "The check by {method} holds all designs fixed, since they cannot all run free. "
            findings.append(Finding("check-held-fixed", template, method=title) + error.finding)
    findings += unconfirmed(np.vstack([front.before, front.values]), table)
    return replace(front, panels_before=table[0], panels=table[1:], warnings=(*findings, *front.warnings))


def unconfirmed(own: Floats, checked: Floats) -> list[Finding]:
    """Name the designs that rank lower by the checking method. Each table has the parent, and then the designs."""
    checked = np.where(np.isnan(checked), own, checked)
    promised, found = ((table[1:] < table[0]).all(axis=1) for table in (own, checked))
    beaten, lost = np.setdiff1d(np.arange(len(own) - 1), unbeaten(checked[1:])), np.flatnonzero(promised & ~found)
    kinds = (
        ("front-not-confirmed", "By {method}, another design is as good in every objective as these", beaten),
        ("gain-not-confirmed", "By {method}, these designs no longer beat the parent in every objective", lost),
    )
    return [
        Finding(code, words + ": {designs}.", method=CHECKING_METHOD.title, designs=", ".join(map(str, designs)))
        for code, words, designs in kinds
        if len(designs)
    ]
