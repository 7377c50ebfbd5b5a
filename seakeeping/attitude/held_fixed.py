"""Notes on what a resistance leaves out when the vessel is held fixed: sinkage and trim, and squat.

The estimates here are rough. They only decide whether a note is needed, and enter no result.
"""

import math

import numpy as np

from empirical import TotalResistance
from michell import Finding, Vessel, Water

# The median relative rise in resistance when a hull is free to sink and trim, divided by beam / length, against the
# Froude number. It is from 60 generated hulls, by thin-ship theory. Eight in ten lie between 0.5 and 1.5 times it.
_FROUDE = (0.0, 0.2, 0.27, 0.34, 0.4, 0.45, 0.5, 0.57, 0.67, 0.8, 1.0)
_RISE = (0.0, 0.1, 0.25, 0.5, 1.2, 1.8, 1.9, 1.75, 1.5, 1.3, 1.0)
_GREATEST_BEAM_RATIO = 0.25
_LEAST_RISE_NOTED = 0.05
# Squat is noted in water shallower than this share of the length, once it takes either share of draft or clearance.
_SHALLOW, _SHARE_OF_DRAFT, _SHARE_OF_CLEARANCE = 0.5, 0.03, 0.1


def held_fixed_notes(vessel: Vessel, fixed: TotalResistance, water: Water) -> tuple[Finding, ...]:
    """Return a note on sinkage and trim, and one on squat, where they are likely to change the resistance `fixed`."""
    if not np.size(fixed.speed):
        return ()
    notes = _attitude_note(vessel, fixed), _squat_note(vessel, float(np.max(fixed.speed)), water)
    return tuple(note for note in notes if note)


def _attitude_note(vessel: Vessel, fixed: TotalResistance) -> Finding | None:
    """Say at which speed sinkage and trim are likely to add most to the resistance, and how much."""
    hulls = [hull.hydrostatics for hull in vessel.hulls if hull.kind == "hull"]
    if not hulls:
        return None
    main = max(hulls, key=lambda hull: hull.volume)
    rises = np.interp(np.ravel(fixed.froude), _FROUDE, _RISE) * min(main.beam / main.length, _GREATEST_BEAM_RATIO)
    worst = rises.argmax()
    rise = float(rises[worst])
    if rise < _LEAST_RISE_NOTED:
        return None
    return Finding(
        "held-fixed",
        "The vessel is held fixed. Sinkage and trim are likely to add {least_per_cent:.0f} to {most_per_cent:.0f}% to "
        "the resistance at {speed:speed}, which the uncertainty does not cover. To count them, add `free=True`.",
        least_per_cent=50 * rise,
        most_per_cent=150 * rise,
        speed=float(np.ravel(fixed.speed)[worst]),
    )


def _squat_note(vessel: Vessel, speed: float, water: Water) -> Finding | None:
    """Say that the vessel will squat, if its mean sinkage at `speed` matters.

    After Raven (2016), that sinkage is 1.46 (∇ / L²) Fh² / √(1 − Fh²), where Fh is the depth Froude number. We limit
    Fh² to 0.8, short of the pole, and multiply by √(1 + (L / W)²) in a canal of width W.
    """
    length, draft = vessel.hydrostatics.length, vessel.hydrostatics.draft
    if water.depth is None or water.depth > _SHALLOW * length:
        return None
    froude_squared = min(speed**2 / (water.gravity * water.depth), 0.8)
    squat = 1.46 * vessel.hydrostatics.volume / length**2 * froude_squared / math.sqrt(1 - froude_squared)
    squat *= math.hypot(1, length / (water.width or math.inf))
    clearance = water.depth - draft
    if squat < min(_SHARE_OF_DRAFT * draft, _SHARE_OF_CLEARANCE * clearance):
        return None
    return Finding(
        "squat-left-out",
        "With {clearance:.3g} m under its keel at rest, the vessel will squat, and this result leaves that out. "
        "To count it, add `free=True`.",
        clearance=clearance,
    )
