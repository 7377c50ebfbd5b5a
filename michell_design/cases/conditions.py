"""The water and the speeds that a case's keys describe."""

import dataclasses
import math

import numpy as np
from numpy.typing import ArrayLike

from michell import KNOT, Finding, Vessel, Water
from michell.base import Floats, speed_array
from michell.geometry import main_particulars
from michell_design.cases import Keys

_BRACKISH = 1012.0  # kg/m³, midway between fresh water and the sea
_USUAL_DENSITIES = (900.0, 1300.0)  # kg/m³, from hot fresh water to brine


def build_water(keys: Keys, stated: Water | None) -> Water:
    """Return the water that a hull file stated, or else the default, as changed by the keys of ``[water]``."""
    water, changes = stated or Water(), dict(keys)
    if "kind" in keys or "temperature" in keys:
        kind = changes.pop("kind", "fresh" if water.density < _BRACKISH else "sea")
        standard = (Water.fresh if kind == "fresh" else Water.sea)(changes.pop("temperature", 15))
        changes = {"density": standard.density, "viscosity": standard.viscosity} | changes
    return dataclasses.replace(water, **changes)


def density_findings(water: Water) -> tuple[Finding, ...]:
    """Point out a density that looks like t/m³ or lb/ft³, which would scale every force."""
    least, most = _USUAL_DENSITIES
    if least <= water.density <= most:
        return ()
    template = (
        "The density is {density:g} kg/m^3, but water has from {least:g} to {most:g}. "
        "Check its unit: 1.025 t/m^3 is 1025 kg/m^3."
    )
    return (Finding("unusual-density", template, density=water.density, least=least, most=most),)


def build_speeds(keys: Keys, vessel: Vessel, water: Water) -> tuple[float, ...]:
    """Return the speeds of ``[speeds]`` in m/s."""
    ((measure, values),) = keys.items()
    unit = speed_scale(measure, vessel, water)
    speeds = [value * unit for value in series_values(values).tolist()]
    return tuple(speed_array(speeds).tolist())


def series_values(given: ArrayLike | Keys) -> Floats:
    """Return the values of a key that is a number, a list, or a table of start, stop and count."""
    if isinstance(given, dict):
        return np.linspace(given["start"], given["stop"], given["count"])
    return np.ravel(given).astype(float)


def speed_scale(measure: str, vessel: Vessel, water: Water) -> float:
    """Return the m/s that 1 stands for under a key of ``[speeds]``."""
    if measure == "froude":
        return math.sqrt(water.gravity * main_particulars(vessel)["length"])
    return KNOT if measure == "knots" else 1.0
