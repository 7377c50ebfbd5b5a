"""A second opinion on an optimum: the panel method, with parent and optimum free to sink and trim."""

from dataclasses import dataclass

import numpy as np

from michell import InputError
from michell.base import Floats, Record, in_threads
from michell_design.cases.case import Case, with_keys, with_workers, workers_of
from michell_design.jobs.optimize.objective import Objective

# A gain of which less is left is doubted; but not one so small that neither method could show it.
_LITTLE, _LEAST_GAIN = 0.5, 0.002


@dataclass(frozen=True, eq=False)
class PanelCheck(Record):
    """The objective by panels.

    Attributes
    ----------
    free
        Whether both designs were free to sink and trim. They are held fixed if either has no running attitude.
    before, after
        The weighted means, N or W.
    before_by_speed, after_by_speed
        At each design speed.
    """

    free: bool
    before: float
    after: float
    before_by_speed: Floats
    after_by_speed: Floats


def check_by_panels(parent: Case, best: Case, objective: Objective) -> tuple[PanelCheck | None, list[str]]:
    """Return the check, unless panels have no result, and what it falls short of."""
    findings: list[str] = []
    for free in (True, False):
        try:
            before, after = _by_panels(parent, best, objective, free)
        except InputError as error:
            findings = [
                f"The check by panels holds both designs fixed, since they cannot both run free. {error}"
                if free
                else f"The gain could not be checked by panels. {error}"
            ]
        else:
            means = (float(objective.weights @ curve) for curve in (before, after))
            return PanelCheck(free, next(means), next(means), before, after), findings
    return None, findings


def verdict(before: float, after: float, check: PanelCheck | None) -> str | None:
    """Say so if little of a gain is left."""
    if check is None or not (before and check.before):
        return None
    promised, left = 1 - after / before, 1 - check.after / check.before
    if promised < _LEAST_GAIN or left >= _LITTLE * promised:
        return None
    found = f"a gain of only {left:.1%}" if left > 0 else f"a loss of {-left:.1%}"
    return (
        f"Little of the gain is left: the search promised {promised:.1%}, but the panel method finds {found}. "
        "Allow less change, add design speeds, or let a few variables vary by method = 'panel'."
    )


def _by_panels(parent: Case, best: Case, objective: Objective, free: bool) -> Floats:
    workers = workers_of(parent)

    def values(case: Case) -> Floats:
        by_panels = with_keys(case, resistance={"method": "panel"}, attitude={"free": free})
        return objective.curve(with_workers(by_panels, max(workers // 2, 1)))[0]

    return np.array(in_threads(values, (parent, best), workers))
