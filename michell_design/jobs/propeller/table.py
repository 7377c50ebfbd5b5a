"""Propulsors and their working points, as columns and sentences."""

import json
from typing import Any

import numpy as np

from empirical import Power, Propeller, PropellerChoice, Waterjet
from empirical.propulsion.propeller_series import SERIES
from empirical.propulsion.propulsors import immersion_of
from michell.base import Floats
from michell_design.cases import calls
from michell_design.output.columns import Column, alike
from michell_design.output.speed_units import SpeedUnit, speed_column

_CSV_FIELDS = ("efficiency", "thrust", "revolutions", "torque", "cavitation_margin")

_MARGIN = "The cavitation margin is the unused share of the thrust that Burrill's line of 5 % back cavitation allows."


def plain(values: Any) -> Floats:
    """Return a field of a power as an array, with NaN where the propeller cannot give the thrust."""
    return np.atleast_1d(np.ma.filled(values, np.nan))


def working_columns(power: Power | None, unit: SpeedUnit) -> list[Column]:
    """Return how each propulsor works at each speed, or nothing if only an efficiency was given."""
    if power is None or power.thrust is None:
        return []
    columns = [speed_column(unit, plain(power.speed)), *alike({"Thrust": plain(power.thrust)}, "N")]
    if power.revolutions is not None:
        columns.append(Column("Revolutions", "rpm", (60 * plain(power.revolutions)).tolist(), ".1f"))
        columns += alike({"Torque": plain(power.torque)}, "Nm")
    columns.append(Column("Efficiency", "alone", plain(power.open_water_efficiency).tolist(), ".3f"))
    columns.append(Column("Efficiency", "in all", plain(power.efficiency).tolist(), ".3f"))
    if power.cavitation_margin is not None:
        columns.append(Column("Cavitation", "margin, %", (100 * plain(power.cavitation_margin)).tolist(), ".0f"))
    return columns


def working_csv(power: dict[str, Any] | None, speeds: int) -> dict[str, list[float | None]]:
    """Return the propulsor's columns from the JSON of a power. They are empty if there is no propulsor."""
    return {f"power.{name}": (power or {}).get(name) or [None] * speeds for name in _CSV_FIELDS}


def describe_propulsor(propulsor: Propeller | Waterjet) -> str:
    """Say what drives the vessel."""
    plural = "s" * (propulsor.count > 1)
    if isinstance(propulsor, Waterjet):
        return (
            f"{propulsor.count} waterjet{plural}: nozzle {propulsor.nozzle_diameter:.4g} m, "
            f"{propulsor.nozzle_height:.3g} m above the water, loss coefficient {propulsor.loss_coefficient:.3g}. "
            "Momentum theory gives the power."
        )
    shape = {"pitch ratio": propulsor.pitch_ratio, "area ratio": propulsor.area_ratio, "blades": propulsor.blades}
    known = "".join(f", {name} {value:.3g}" for name, value in shape.items() if value)
    source = "An open-water table" if propulsor.table else SERIES[propulsor.series].title
    return (
        f"{propulsor.count} propeller{plural}: diameter {propulsor.diameter:.4g} m{known}, "
        f"shaft {immersion_of(propulsor):.3g} m deep. {source} gives the curves."
    )


def describe_working(power: Power | None) -> list[str]:
    """Explain `working_columns`, and give the factors of the hull."""
    if power is None or power.thrust is None:
        return []
    top = plain(power.speed).argmax()
    where = "At the highest speed the" if np.size(power.speed) > 1 else "The"
    wake, deduction, rotative = (
        plain(values)[top] for values in (power.wake_fraction, power.thrust_deduction, power.rotative_efficiency)
    )
    return [
        "The working point is that of each propulsor, in calm water. The efficiency in all is effective over delivered "
        f"power. {where} wake fraction is {wake:.3f}, the thrust deduction {deduction:.3f} "
        f"and the rotative efficiency {rotative:.3f}.",
        *power.notes,
        *[_MARGIN] * (power.cavitation_margin is not None),
    ]


def case_text(choice: PropellerChoice) -> str:
    """Return the chosen propeller as the table of a case file."""
    lines = ["[propulsion.propeller]"]
    for name, value in calls.with_propeller({}, choice.propeller)["propeller"].items():
        rounded = float(f"{value:.4g}") if name in ("diameter", "pitch_ratio", "area_ratio") else value
        lines.append(f"{name} = {json.dumps(rounded)}")
    return "\n".join(lines)
