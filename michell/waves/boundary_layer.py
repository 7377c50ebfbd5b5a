"""What a real fluid takes from the waves of an inviscid flow, as thin-ship theory estimates it."""

from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel
from michell.waves.integral import resistance_table
from michell.waves.resistance import prepare
from michell.waves.sources import Correction, with_correction

_RTOL = 1e-4


class BoundaryLayer(NamedTuple):
    """The `height` and the `spread` of the real-fluid correction, for a flow that already knows the hull's breadth."""

    height: float
    spread: float


def share_of_waves_left(vessel: Hull | Vessel, speeds: Floats, gravity: float, layer: BoundaryLayer) -> Floats:
    """Return Michell's wave resistance with the boundary layer over that without, at a flat array of checked speeds.

    The share is that of deep, open water, so that it passes smoothly through the critical speed. It is held to 1
    in a hollow, since the hollows of another method lie at other speeds.
    """
    water, sources = Water(gravity=gravity), prepare(vessel, True).sources
    blurred = with_correction(sources, Correction(height=layer.height, spread=layer.spread))
    plain = resistance_table(prepare(vessel).sources, speeds, water, _RTOL)[:, 0]
    left = resistance_table(blurred, speeds, water, _RTOL)[:, 0]
    return np.minimum(np.divide(left, plain, out=np.ones_like(plain), where=plain > 0), 1.0)
