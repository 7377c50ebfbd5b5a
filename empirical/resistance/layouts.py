"""The resistance of a multihull in a new layout, from its resistance in another."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from empirical.resistance.total import TotalResistance
from michell.base import Floats


def rearranged(curve: TotalResistance, wave: Floats, form_factors: Sequence[float]) -> TotalResistance:
    """Carry a curve over to another layout of the same hulls, held fixed in deep, open water.

    Moving the hulls then changes only the wave resistance, N, and each body's form factor k. The viscous pressure
    drag is Σ k R_F over the bodies. The result is for a table of forces and powers: its details, such as `waves`
    and `uncertainty`, stay those of the first layout.
    """
    viscous_pressure = curve.body_friction @ np.asarray(form_factors)
    total = curve.total + (wave - curve.wave) + (viscous_pressure - curve.viscous_pressure)
    return dataclasses.replace(
        curve,
        wave=wave,
        viscous_pressure=viscous_pressure,
        total=total,
        effective_power=total * curve.speed,
        coefficient=curve.coefficient * total / np.maximum(curve.total, 1e-200),
    )
