"""The ship of Solomentsev and Gofman's example, with the values that the paper leaves out filled in."""

import michell
import seakeeping

WATER = michell.Water(density=1025, gravity=9.81)
WORKED_SCALE = 0.01
"""The `added_resistance_scale` at which the worked values were made."""
PARTICULARS = {
    "volume": 2520,
    "speed": 15 * michell.KNOT,
    "hull_length": 56.7,
    "hull_radius": 2.5,
    "axis_depth": 5.1,
    "strut_length": 54.3,
    "waterplane_inertia": 30000,
    "clearance": 3.5,
    "effective_power": 2e6,
    "resistance_exponent": 3.25,
    "pitch_period": 12,
}


def example_ship(**changes):
    return seakeeping.SwathParticulars(**PARTICULARS | changes)
