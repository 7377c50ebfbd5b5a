"""What nobody constrained, and got worse."""

import numpy as np

from michell import Hydrostatics
from michell_design.cases.case import Case
from michell_design.jobs.optimize.objective import Objective
from michell_design.output.speed_units import speed_unit

# The shares by which a quantity may get worse in silence.
_VOLUME, _STABILITY, _SIZE, _BUOYANCY, _RESISTANCE = 0.01, 0.1, 0.03, 0.01, 0.02
# A metacentric height of this many lengths is ample, as that for trim is on any ship but a SWATH.
_AMPLE = 0.5
_HEIGHTS = {"metacentric_height": "transverse_inertia", "longitudinal_metacentric_height": "longitudinal_inertia"}


def side_effects(parent: Case, best: Case, objective: Objective) -> list[str]:
    """Return a finding for each, which names the constraint that would hold it."""
    limits, before, after = parent.settings.optimize.constraints, parent.vessel.hydrostatics, best.vessel.hydrostatics
    findings = []
    if limits.volume is None and (lost := 1 - after.volume / before.volume) > _VOLUME:
        findings.append(f'The design has lost {lost:.0%} of its volume. To keep it, constrain volume = "same".')
    mass_height = _mass_height(parent)
    for name, inertia in _HEIGHTS.items():
        old, new = (metacentric_height(rest, inertia, mass_height) for rest in (before, after))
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


def metacentric_height(rest: Hydrostatics, inertia: str, mass_height: float) -> float:
    """Return GM for the waterplane's second moment of that name, m."""
    return float(rest.centre_of_buoyancy[2] + getattr(rest, inertia) / rest.volume - mass_height)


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
