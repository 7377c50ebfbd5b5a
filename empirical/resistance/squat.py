"""What linear theory leaves out of squat: the hull itself narrows the way for the water that passes it."""

import math

from michell import Hull, Vessel, Water
from michell.geometry import hulls_of, wet_part

# The formula has a pole at 1, and no ship makes way at half of that.
_MOST_BLOCKAGE = 0.6


def squeezing(vessel: Hull | Vessel, water: Water) -> float:
    """Return the factor on what a bottom and walls add to the thin-ship loads. It is 1 for a thin hull.

    Past a section that blocks the share m of a channel, the water gains u/U = m/(1 - m), and the pressure falls by
    u/U + (u/U)²/2, where linear theory has m. Open water acts as a channel about as wide as the ship is long.
    """
    if water.depth is None:
        return 1.0
    bodies = [wet_part(hull) for hull in hulls_of(vessel)]
    section, length = sum(float(body.sectional_areas.max()) for body in bodies), max(body.run for body in bodies)
    blockage = min(section / water.depth * math.hypot(1 / length, 1 / (water.width or math.inf)), _MOST_BLOCKAGE)
    return (1 - blockage / 2) / (1 - blockage) ** 2
