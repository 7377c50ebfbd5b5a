"""From ``[calibration]`` to the model that was towed, with its test points."""

import dataclasses
from pathlib import Path

import numpy as np

from empirical import read_towing_test
from empirical.checks import checked_size
from empirical.resistance.options import AIR_DENSITY
from empirical.towing.extrapolation import Scaling, ship_bodies
from michell import InputError
from michell.base import unwarned
from michell_design.cases import Keys
from michell_design.cases.case import Case, TowedModel, keys_of
from michell_design.cases.conditions import build_water

_OF_THE_TANK = ("temperature", "density", "viscosity")


def towed_model(keys: Keys, parent: Case, path: Path) -> TowedModel:
    """Read the test at `path`, which is of a model of `parent`. `keys` are those of the case that it calibrates.

    The model is computed at the size of the parent, in water that gives it the model's Reynolds numbers. So the
    parent's appendages, fins, mass and shaft need no scaling.
    """
    table, sea = keys["calibration"], parent.water
    scale = checked_size("scale", table["scale"])
    stated = {name: table[f"model_{name}"] for name in _OF_THE_TANK if f"model_{name}" in table}
    tank = build_water({"kind": "fresh", "gravity": sea.gravity, **stated}, None)
    lengths, areas = bodies = ship_bodies(parent.vessel, None, None)
    reading = {name: table[f"test_{name}"] for name in ("encoding", "sheet") if f"test_{name}" in table}
    test = unwarned(read_towing_test)(
        path, length=lengths.max() / scale, wetted_area=areas.sum() / scale**2, water=tank, **reading
    )
    scaling, moving = Scaling(test.speed, test.resistance, test.air, scale, bodies, sea, tank), test.speed > 0
    if not moving.any():
        raise InputError(f"{path} has no test point at a speed above 0. Give a test with one.")
    walls: Keys = {
        name: scale * table[key] if (key := f"model_{name}") in table else None for name in ("depth", "width")
    }

    own = keys_of(parent).get("resistance", {})
    given = keys.get("resistance", {}).get("form_factor")
    resistance = ({"form_factor": given} if isinstance(given, int | float) else {}) | own
    # A model is smooth, and its air is no thinner for the tank's fresh water. Air drag that was measured comes off.
    resistance |= {"correlation_allowance": 0.0, "roughness_height": None}
    resistance["air_density"] = own.get("air_density", AIR_DENSITY) * sea.density / tank.density
    absent = dict.fromkeys(("roughness", "air") if test.air.any() else ("roughness",), 0.0)
    resistance["overrides"] = own.get("overrides", {}) | absent
    model = dataclasses.replace(
        parent,
        water=dataclasses.replace(sea, viscosity=scaling.model_viscosity, **walls),
        speeds=tuple(scaling.speeds[moving].tolist()),
        _keys=keys_of(parent) | {"resistance": resistance},
    )
    force_ratio = sea.density / tank.density * scale**3
    measured = np.asarray((test.resistance - test.air)[moving] * force_ratio)
    return TowedModel(model, measured, test, path, scale, force_ratio, table.get("model_free"))
