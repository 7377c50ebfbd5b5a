"""TO BE WRITTEN"""

from collections.abc import Sequence

import numpy as np

from michell.base.checks import Floats
from michell.base.regular_waves import RegularWaves, WaveForces
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel


def panel_shares(vessel: Hull | Vessel, waves: RegularWaves, fineness: float) -> Floats:
    """Return how far the panels hold in each wave, smoothly from 0 to 1."""
    return np.zeros(len(waves.wave_number))


def panel_forces(
    vessel: Hull | Vessel, waves: RegularWaves, water: Water, origin: Sequence[float], fineness: float, workers: int
) -> WaveForces:
    """Return the forces on a vessel in some waves, about an `origin` (x, y, z)."""
    raise NotImplementedError
