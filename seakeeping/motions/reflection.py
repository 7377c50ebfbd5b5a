"""The added resistance from short waves, which the hull reflects."""

import numpy as np

from michell import Hull, Vessel, Water
from michell.base import Floats, RegularWaves


def reflection_resistance(vessel: Hull | Vessel, waves: RegularWaves, water: Water) -> Floats:
    """Return the mean resistance in each wave, N/m²."""
    return np.zeros(len(waves.wave_number))  # TO BE WRITTEN
