"""A second opinion on an optimum: the panel method, with parent and optimum free to sink and trim."""

from dataclasses import dataclass

import numpy as np

from michell import InputError
from michell.base import Floats, Record, in_threads
from michell.geometry import metacentric_heights
from michell_design.cases.case import Case, with_keys, with_workers, workers_of
from michell_design.jobs.optimize.objective import Objective
from michell_design.output.speed_units import speed_unit

# A gain of which less is left is doubted; but not one so small that neither method could show it.
_LITTLE, _LEAST_GAIN = 0.5, 0.002
# The shares by which a quantity may get worse in silence.
_VOLUME, _STABILITY, _SIZE, _BUOYANCY, _RESISTANCE = 0.01, 0.1, 0.03, 0.01, 0.02
# A metacentric height of this many lengths is ample, as that for trim is on any ship but a SWATH.
_AMPLE = 0.5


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


def side_effects(parent: Case, best: Case, objective: Objective) -> list[str]:
    """Return a finding for each, which names the constraint that would hold it."""
    limits, before, after = parent.settings.optimize.constraints, parent.vessel.hydrostatics, best.vessel.hydrostatics
    findings = []
    if limits.volume is None and (lost := 1 - after.volume / before.volume) > _VOLUME:
        findings.append(f'The design has lost {lost:.0%} of its volume. To keep it, constrain volume = "same".')
    mass_height = _mass_height(parent)
    heights = metacentric_heights(before, mass_height), metacentric_heights(after, mass_height)
    for name, old, new in zip(("metacentric_height", "longitudinal_metacentric_height"), *heights, strict=True):
        if (
            getattr(limits, name) is None
            and new < _AMPLE * after.length
            and (new < old - _STABILITY * abs(old) or new <= 0 < old)
        ):
            findings.append(
                f"The {name.replace('_', ' ')} fell from {old:.3g} to {new:.3g} m, with the centre of mass at "
                f"z = {mass_height:g} m{', so the ship would not stay upright' * (new <= 0)}. Constrain {name}."
            )
    for name in ("length", "beam", "draft"):
        old, new = getattr(before, name), getattr(after, name)
        if getattr(limits, name) is None and new > (1 + _SIZE) * old:
            findings.append(f"The {name} grew from {old:.4g} to {new:.4g} m. If that matters, constrain {name}.")
    moved = after.centre_of_buoyancy[0] - before.centre_of_buoyancy[0]
    if limits.buoyancy_x is None and abs(moved) > _BUOYANCY * before.length:
        findings.append(
            f"The centre of buoyancy moved {abs(moved):.3g} m {'forward' if moved > 0 else 'aft'}, so the ship trims "
            "unless its mass moves too. To keep it, constrain buoyancy_x."
        )
    return findings + _at_other_speeds(parent, best, objective)


def _mass_height(case: Case) -> float:
    tables = case.settings.optimize.constraints, case.settings.attitude, case.settings.speed_loss
    return next((table.centre_of_mass_z for table in tables if table.centre_of_mass_z is not None), 0.0)


def _at_other_speeds(parent: Case, best: Case, objective: Objective) -> list[str]:
    """Compare at the case's own speeds by the quick objective, since there may be many."""
    speeds = np.setdiff1d(parent.speeds, [0, *objective.speeds])
    if not len(speeds):
        return []
    old, new = (objective.quick_resistance(case, speeds).total for case in (parent, best))
    worst = int(np.argmax(new / old))
    if (rise := new[worst] / old[worst] - 1) <= _RESISTANCE:
        return []
    return [
        f"Away from the design speeds the total resistance rose, most by {rise:.0%} at "
        f"{speed_unit(parent).text(speeds[worst])}. If the ship runs there too, add that speed under [optimize]."
    ]
