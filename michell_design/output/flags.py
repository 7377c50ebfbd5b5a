"""The flags that commands share, as data, and how a keyword is spelled as one."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeAlias

import click

from michell_design.output.quantities import LENGTH, MASS, grid, length_or_lengths, number_or_name, series

Flags: TypeAlias = dict[str, dict[str, Any]]
"""For each keyword, the arguments of its `click.option`."""


class LateChoice(click.Choice[str]):
    """The names in a table of methods. They are looked up when needed, since such a table imports Numba."""

    def __init__(self, names: Callable[[], Iterable[str]]) -> None:
        self.case_sensitive, self._names = True, names

    @property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(self._names())


class HomePath(click.Path):
    """Windows' shells leave it to the program to find the home folder. A name such as ~old.csv stays as it is."""

    def convert(self, value: str | os.PathLike[str], param: click.Parameter | None, ctx: click.Context | None) -> Any:
        at_home = Path(value).parts[:1] == ("~",)
        return super().convert(os.path.expanduser(value) if at_home else value, param, ctx)  # noqa: PTH111 - no raise


def _flow_methods() -> Iterable[str]:
    from empirical.methods import METHODS

    return METHODS


_AXES = {"type": click.Choice(["+x", "-x", "+y", "-y", "+z", "-z"]), "metavar": "AXIS"}

BODY: Flags = {
    "draft": {"type": LENGTH, "help": "Float this deep, from the keel amidships, m."},
    "waterline": {"type": LENGTH, "help": "Float at this z of the file, m."},
    "volume": {"type": float, "help": "Float to displace this much, m^3."},
    "mass": {"type": MASS, "help": "Float the whole vessel at this mass, kg."},
    "spacing": {"type": LENGTH, "help": "Make a catamaran, with this distance between centreplanes, m."},
    "transom": {
        "type": click.Choice(["open", "closed", "none"]),
        "help": "Leave a transom dry, close the flow behind it, or say that there is none.",
    },
    "transom_x": {"type": LENGTH, "help": "Put the transom's face at this x, m.  [default: by the shape]"},
    "units": {"metavar": "UNIT", "help": "The file's unit of length: m, cm, mm, ft or in."},
    "length": {"type": LENGTH, "help": "Length that a table without a scale stands for, m."},
    "beam": {"type": LENGTH, "help": "Beam that a non-dimensional table stands for, m."},
    "design_draft": {"type": LENGTH, "help": "Draft that a non-dimensional table stands for, m."},
    "station_spacing": {"type": LENGTH, "help": "Distance between a table's numbered stations, m."},
    "waterline_spacing": {"type": LENGTH, "help": "Distance between a table's numbered waterlines, m."},
    "stations": {"type": grid, "help": "How many stations to cut, or a list of where they are."},
    "waterlines": {"type": grid, "help": "How many waterlines to cut, or a list of where they are."},
    "bow": _AXES | {"help": "Where the bow points in the file, such as +x or -x."},
    "up": _AXES | {"help": "Which way is up in the file, such as +z or +y."},
    "half": {"is_flag": True, "help": "A surface with one flat side is half a hull, or a whole demihull."},
    "fair": {"is_flag": True, "help": "Fair a coarse table, or keep its offsets as they are."},
    "encoding": {"help": "A text file's encoding, such as cp1251."},
    "sheet": {"help": "The sheet of a workbook that holds the offsets."},
    "layers": {"multiple": True, "metavar": "NAME", "help": "A Rhino layer that holds the hull. May be repeated."},
    "y": {"type": LENGTH, "help": "Put the centreplane this far to port, m."},
    "kind": {"type": click.Choice(["hull", "strut", "pontoon"]), "help": "What the body is."},
    "slender": {"is_flag": True, "help": "Use slender-body theory, as suits a pontoon."},
    "name": {"help": "A name for tables and plots."},
}

SPACINGS: Flags = {
    "spacing": {
        "type": length_or_lengths,
        "metavar": "LENGTHS",
        "help": "Make a catamaran, with this distance between centreplanes, m. Or compare several: 8,10,12.",
    }
}

SPEEDS: Flags = {
    "knots": {"type": series, "help": "Speeds in knots: 12, or 12,15,18, or start:stop:count."},
    "speed": {"type": series, "help": "Speeds in m/s, written likewise."},
    "froude": {"type": series, "help": "Froude numbers on the wetted length, written likewise."},
}

WATER: Flags = {
    "fresh": {"is_flag": True, "help": "Fresh water or sea water.  [default: SOURCE's, or sea]"},
    "temperature": {"type": float, "help": "Water temperature, degrees Celsius.  [default: SOURCE's, or 15]"},
    "density": {"type": float, "help": "Water density, kg/m^3.  [default: SOURCE's, or by temperature]"},
    "depth": {"type": LENGTH, "help": "Water depth, m.  [default: SOURCE's, or deep]"},
    "width": {"type": LENGTH, "help": "Between a canal's walls, m.  [default: SOURCE's, or open water]"},
}

METHOD: Flags = {
    "method": {
        "type": LateChoice(_flow_methods),
        "metavar": "NAME",
        "help": "The flow method, such as panel or planing.  [default: SOURCE's, or thin-ship]",
    },
    "fineness": {"type": float, "help": "Of the panels, from 0.4 to 4.  [default: SOURCE's, or 1]"},
}

RESISTANCE: Flags = {
    **METHOD,
    "chine_beam": {"type": LENGTH, "help": "Of each planing hull, m.  [default: SOURCE's, or measured]"},
    "deadrise_deg": {"type": float, "help": "Of each planing hull.  [default: SOURCE's, or measured]"},
    "real_fluid": {"is_flag": True, "help": "Correct the theory by towing tests.  [default: SOURCE's, or on]"},
    "friction_line": {
        "type": click.Choice(["ittc57", "prandtl-schlichting", "katsui"]),
        "help": "The friction line.  [default: SOURCE's, or ittc57]",
    },
    "form_factor": {"type": float, "help": "k, not 1 + k, of every body.  [default: SOURCE's, or by shape]"},
    "correlation_allowance": {
        "type": number_or_name,
        "metavar": "CA",
        "help": "C_A: 0 for a model, a number, or ittc78 for a ship.  [default: SOURCE's, or 0.0005]",
    },
    "roughness_height": {"type": LENGTH, "help": "For ittc78, m.  [default: SOURCE's, or 0.15mm]"},
    "spray_coefficient": {"type": float, "help": "Of struts, on thickness squared.  [default: SOURCE's, or 0.24]"},
    "frontal_area": {"type": float, "help": "Area above water, for air drag, m^2.  [default: SOURCE's, or 0]"},
    "air_drag_coefficient": {"type": float, "help": "On that area.  [default: SOURCE's, or 0.8]"},
    "rtol": {"type": float, "help": "Relative tolerance of the wave integral.  [default: SOURCE's, or 0.0001]"},
    "angles": {"type": int, "help": "Use this many even wave angles instead of refining to --rtol."},
}

PROPULSOR: Flags = {
    "propeller_diameter": {"type": LENGTH, "help": "Drive by propellers of this size in place of an efficiency, m."},
    "pitch_ratio": {"type": float, "help": "Their pitch over their diameter."},
    "area_ratio": {"type": float, "help": "Their expanded blade area over the disc's."},
    "blades": {"type": int, "help": "The number of each propeller's blades."},
    "propeller_series": {
        "type": click.Choice(["wageningen-b", "gawn"]),
        "help": "The propeller's curves.  [default: SOURCE's, or wageningen-b]",
    },
    "torque_limit": {"type": float, "help": "The most that the engine gives each propeller, in newton metres."},
    "nozzle_diameter": {"type": LENGTH, "help": "Drive by waterjets with nozzles of this size, m."},
    "propulsors": {"type": int, "help": "How many the vessel has.  [default: SOURCE's, or 1]"},
    "wake_fraction": {"type": float, "help": "w.  [default: SOURCE's, or Holtrop's for a propeller behind a hull]"},
    "thrust_deduction": {"type": float, "help": "t.  [default: likewise]"},
}
PROPELLER_KEYS = {"propeller_diameter": "diameter", "propeller_series": "series", "propulsors": "count"}
"""The keys of a propulsor's table that differ from their flags."""

PROPULSION: Flags = {
    "propulsive_efficiency": {"type": float, "help": "Effective over delivered power, such as 0.65."},
    "transmission_efficiency": {"type": float, "help": "Of gears and shafts.  [default: SOURCE's, or 0.97]"},
    "sea_margin": {"type": float, "help": "Share added for weather, such as 0.15.  [default: SOURCE's, or 0]"},
    "installed_power_kw": {"type": float, "help": "Find the speed that engines of this power reach, kW."},
    **PROPULSOR,
}

LOADING: Flags = {
    "mass": {
        "type": MASS,
        "help": "kg. Floats a hull that has no draft.  [default: SOURCE's, or what it displaces]",
    },
    "centre_of_mass_x": {"type": LENGTH, "help": "m.  [default: SOURCE's, or above the centre of buoyancy]"},
    "centre_of_mass_z": {"type": LENGTH, "help": "Above the waterline, m.  [default: SOURCE's, or 0]"},
}

FREE: Flags = {
    "free": {"is_flag": True, "help": "Let the hull sink and trim.  [default: SOURCE's, or only if planing]"}
}

TANK: Flags = {
    "model_temperature": {"type": float, "help": "Of the tank's fresh water, degrees Celsius.  [default: 15]"},
    "model_density": {"type": float, "help": "Of the tank's water, kg/m^3.  [default: by temperature]"},
    "model_viscosity": {"type": float, "help": "Of the tank's water, m^2/s.  [default: by temperature]"},
}

_FILE = {"type": HomePath(readable=False), "metavar": "FILE"}
CALIBRATION: Flags = {
    "towing_test": _FILE | {"help": "Calibrate to this table of a model's speed and resistance."},
    "scale": {"type": float, "help": "Of that test: the ship's length over the model's, 25 for 1:25."},
    "tested_hull": _FILE | {"help": "The hull or case that was towed, at full size.  [default: SOURCE]"},
    "tested_draft": {"type": LENGTH, "help": "Float that hull file this deep, m."},
    **TANK,
}

PREDICTION = {"attitude": FREE, "resistance": RESISTANCE, "calibration": CALIBRATION, "propulsion": PROPULSION}
"""The tables of a case file that bear on resistance and power, each with the flags that override its keys."""


def flag(keyword: str) -> str:
    """Return a keyword as it is written on the command line."""
    return "--layer" if keyword == "layers" else "--" + keyword.replace("_", "-")


def negation(keyword: str) -> str:
    """Return the flag that turns a switch off."""
    return "--sea" if keyword == "fresh" else flag(f"no_{keyword}")
