"""How much is missed by holding a vessel fixed."""

import math

import numpy as np

from empirical import TotalResistance
from michell import Vessel, Water
from michell_design.output.speed_units import SpeedUnit

# The median rise on being set free, over beam / length, against the Froude number, for 60 generated hulls by
# thin-ship theory. Eight in ten lie between half and 1.5 times that.
_FROUDE = (0.0, 0.2, 0.27, 0.34, 0.4, 0.45, 0.5, 0.57, 0.67, 0.8, 1.0)
_RISE = (0.0, 0.1, 0.25, 0.5, 1.2, 1.8, 1.9, 1.75, 1.5, 1.3, 1.0)
_WIDEST = 0.25
_WORTH_SAYING = 0.05
# Squat matters in water shallower than this share of the length, once it takes these shares of draft or clearance.
_SHALLOW, _OF_DRAFT, _OF_CLEARANCE = 0.5, 0.03, 0.1


def attitude_note(vessel: Vessel, fixed: TotalResistance, unit: SpeedUnit, to_free: str) -> str | None:
    """Say at which speed sinkage and trim are likely to add most, and how much, if that matters."""
    hulls = [hull.hydrostatics for hull in vessel.hulls if hull.kind == "hull"]
    if not hulls or not np.size(fixed.speed):
        return None
    main = max(hulls, key=lambda hull: hull.volume)
    rises = np.interp(np.ravel(fixed.froude), _FROUDE, _RISE) * min(main.beam / main.length, _WIDEST)
    worst = rises.argmax()
    if rises[worst] < _WORTH_SAYING:
        return None
    return (
        f"The vessel is held fixed. Sinkage and trim are likely to add {50 * rises[worst]:.0f} to "
        f"{150 * rises[worst]:.0f}% to the resistance at {unit.text(np.ravel(fixed.speed)[worst])}, which the "
        f"uncertainty does not cover. To count them, {to_free}."
    )


def squat_note(vessel: Vessel, fixed: TotalResistance, water: Water, to_free: str) -> str | None:
    """Say how to get the squat, if a rough estimate of it is large enough to matter."""
    length, draft = vessel.hydrostatics.length, vessel.hydrostatics.draft
    if water.depth is None or water.depth > _SHALLOW * length or not np.size(fixed.speed):
        return None
    # The mean sinkage of Raven (2016), held short of its pole. Walls raise it.
    squared = min(float(np.max(fixed.speed)) ** 2 / (water.gravity * water.depth), 0.8)
    squat = 1.46 * vessel.hydrostatics.volume / length**2 * squared / math.sqrt(1 - squared)
    squat *= math.hypot(1, length / (water.width or math.inf))
    if squat < min(_OF_DRAFT * draft, _OF_CLEARANCE * (water.depth - draft)):
        return None
    return (
        f"With {water.depth - draft:.3g} m under its keel at rest, the vessel will squat, and this result leaves that "
        f"out. To count it, {to_free}. For the sinkage and the clearance, run michell attitude."
    )
