"""Checks on the design that a search found.

One check computes the parent and the optimum again by the checking flow method, free to sink and trim. The other
looks for side effects: quantities that had no constraint, and got worse.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from empirical.methods import CHECKING_METHOD
from michell import Finding, InputError
from michell.base import Floats, Record, in_threads
from michell.geometry import metacentric_heights
from michell_design.cases.building import within
from michell_design.cases.case import Case, with_keys, with_workers, workers_of
from michell_design.cases.schema.prediction import Attitude
from michell_design.jobs.optimize.correction import RESOLVED_GAIN, PanelCorrection
from michell_design.jobs.optimize.objective import Objective

# A warning is given if the check finds less than this share of the gain that the search found.
_CONFIRMED_SHARE = 0.5
# The shares by which a quantity may get worse without a warning.
_VOLUME, _STABILITY, _SIZE, _BUOYANCY, _RESISTANCE = 0.01, 0.1, 0.03, 0.01, 0.02
# A metacentric height of this many ship lengths is ample. The longitudinal one is so on any ship but a SWATH.
_AMPLE = 0.5


@dataclass(frozen=True, eq=False)
class PanelCheck(Record):
    """The objective of the parent and of the optimum, by the panel method.

    Attributes
    ----------
    free
        Whether both designs were free to sink and trim. They are held fixed if either has no running attitude.
    before, after
        The weighted means for the parent and for the optimum, N or W.
    before_by_speed, after_by_speed
        The values at each design speed, N or W.
    """

    free: bool
    before: float
    after: float
    before_by_speed: Floats
    after_by_speed: Floats


def check_gain(parent: Case, best: Case, objective: Objective) -> tuple[PanelCheck | None, list[Finding]]:
    """Return the check, or None if the checking method has no result, and warnings on what it could not do."""
    findings: list[Finding] = []
    for free in (True, False):
        try:
            before, after = _checked_curves(parent, best, objective, free)
        except InputError as error:
            code, template = (
                ("check-held-fixed", "The check by {method} holds both designs fixed, since they cannot both run free.")
                if free
                else ("check-failed", "The gain could not be checked by {method}.")
            )
            findings = [Finding(code, template, method=CHECKING_METHOD.title) + " " + error.finding]
        else:
            means = (float(objective.weights @ curve) for curve in (before, after))
            return PanelCheck(free, next(means), next(means), before, after), findings
    return None, findings


def unconfirmed_gain(before: float, after: float, check: PanelCheck | PanelCorrection | None) -> list[Finding]:
    """Return a warning if the check finds little of the gain from `before` to `after`."""
    if check is None or not (before and check.before):
        return []
    promised, left = 1 - after / before, 1 - check.after / check.before
    if promised < RESOLVED_GAIN or left >= _CONFIRMED_SHARE * promised:
        return []
    return [
        Finding(
            "gain-not-confirmed",
            "Little of the gain is left: the search promised {promised:.1%}, but {title} finds {found}. "
            "Allow less change, add design speeds, or let a few variables vary with `method={method}`.",
            promised=promised,
            left=left,
            found=f"a gain of only {left:.1%}" if left > 0 else f"a loss of {-left:.1%}",
            title=CHECKING_METHOD.title,
            method=CHECKING_METHOD.name,
        )
    ]


def _checked_curves(parent: Case, best: Case, objective: Objective, free: bool) -> Floats:
    workers = workers_of(parent)

    def values(named: tuple[str, Case]) -> Floats:
        name, case = named
        checked = with_keys(case, resistance={"method": CHECKING_METHOD.name}, attitude={"free": free})
        with within(f"For {name}, by {CHECKING_METHOD.title}"):
            return objective.curve(with_workers(checked, max(workers // 2, 1)))[0]

    return np.array(in_threads(values, (("the parent", parent), ("the best design", best)), workers))


def side_effects(parent: Case, best: Case, objective: Objective) -> Iterator[Finding]:
    """Yield a warning for each quantity that had no constraint and got worse. It names the constraint to add."""
    limits, before, after = parent.settings.optimize.constraints, parent.vessel.hydrostatics, best.vessel.hydrostatics
    # A vessel that runs free with a given mass and centre of mass floats as those say, whatever its drawn waterline.
    loading = best.settings.attitude if objective.is_direct and best.settings.attitude.free else Attitude()
    if limits.volume is None and loading.mass is None and (lost := 1 - after.volume / before.volume) > _VOLUME:
        yield Finding(
            "optimum-lost-volume",
            'The design has lost {lost:.0%} of its volume. To keep it, constrain volume = "same".',
            lost=lost,
        )
    mass_height = _mass_height(parent, best)
    heights = metacentric_heights(before, mass_height), metacentric_heights(after, mass_height)
    for name, old, new in zip(("metacentric_height", "longitudinal_metacentric_height"), *heights, strict=True):
        fell = new < old - _STABILITY * abs(old) or new <= 0 < old
        if getattr(limits, name) is None and new < _AMPLE * after.length and fell:
            yield Finding(
                "optimum-less-stable",
                "The {quantity} fell from {before:.3g} to {after:.3g} m, with the centre of mass at "
                "z = {centre_of_mass_z:g} m{consequence}. Constrain {constraint}.",
                quantity=name.replace("_", " "),
                before=old,
                after=new,
                centre_of_mass_z=mass_height,
                consequence=", so the ship would not stay upright" if new <= 0 else "",
                constraint=name,
            )
    for name in ("length", "beam", "draft"):
        old, new = getattr(before, name), getattr(after, name)
        if getattr(limits, name) is None and new > (1 + _SIZE) * old:
            yield Finding(
                "optimum-larger",
                "The {constraint} grew from {before:.4g} to {after:.4g} m. If that matters, constrain {constraint}.",
                constraint=name,
                before=old,
                after=new,
            )
    moved = after.centre_of_buoyancy[0] - before.centre_of_buoyancy[0]
    if limits.buoyancy_x is None and loading.centre_of_mass_x is None and abs(moved) > _BUOYANCY * before.length:
        yield Finding(
            "optimum-moved-buoyancy",
            "The centre of buoyancy moved {distance:.3g} m {direction}, so the ship trims unless its mass moves too. "
            "To keep it, constrain buoyancy_x.",
            distance=abs(moved),
            direction="forward" if moved > 0 else "aft",
        )
    yield from _loss_at_other_speeds(parent, best, objective)


def _mass_height(parent: Case, best: Case) -> float:
    """Return the z of the centre of mass from the first table that gives one, or else 0, m."""
    tables = parent.settings.optimize.constraints, best.settings.attitude, best.settings.speed_loss
    return next((table.centre_of_mass_z for table in tables if table.centre_of_mass_z is not None), 0.0)


def _loss_at_other_speeds(parent: Case, best: Case, objective: Objective) -> Iterator[Finding]:
    """Compare the designs at the case's own speeds. There may be many, so the quick resistance is used."""
    speeds = np.setdiff1d(parent.speeds, [0, *objective.speeds])
    if not len(speeds):
        return
    before, after = (objective.quick_resistance(case, speeds) for case in (parent, best))
    # A free vessel may have no attitude at some speeds.
    speeds, in_before, in_after = np.intersect1d(before.speed, after.speed, return_indices=True)
    if not len(speeds):
        return
    old, new = before.total[in_before], after.total[in_after]
    worst = int(np.argmax(new / old))
    if (rise := float(new[worst] / old[worst] - 1)) > _RESISTANCE:
        yield Finding(
            "optimum-worse-at-other-speeds",
            "Away from the design speeds the total resistance rose, most by {rise:.0%} at {speed:speed}. "
            "If the ship runs there too, add that speed under [optimize].",
            rise=rise,
            speed=float(speeds[worst]),
        )
