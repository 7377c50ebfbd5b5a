"""The one place where the tables of a case, such as ``[resistance]`` and ``[[fins]]``, become arguments.

Each function takes all the keys of a case. Nothing here raises a warning.
"""

import dataclasses

from numpy.typing import ArrayLike

from empirical import Appendage, Power, Propeller, TotalResistance, Waterjet
from empirical.methods import DEFAULT_METHOD, FlowMethod, flow_method
from empirical.propulsion import powering
from michell import KNOT, Finding, InputError
from michell.base import non_negative_number, unwarned
from michell_design.cases import Keys
from michell_design.cases.wording import KeyWording
from seakeeping import Fin, Shaft
from seakeeping.motions.methods import DEFAULT_MOTION_METHOD, MOTION_METHODS, MotionMethod

DRIVES = ("propulsive_efficiency", "propeller", "waterjet")
"""The keys of ``[propulsion]`` of which a case has one."""

_NO_EFFICIENCY = Finding(
    "no-propulsive-efficiency",
    "Power at the engines needs the propulsive efficiency, which is often 0.6 to 0.7. Give `propulsive_efficiency`."
    " A propeller or a waterjet may take its place.",
)
_NO_SHAFT = Finding("no-shaft", "The line of thrust needs the centre of the propeller. Give `shaft_x` and `shaft_z`.")


def resistance_keywords(keys: Keys) -> Keys:
    """Return the keywords of `empirical.total_resistance` that a case sets."""
    keywords = dict(keys.get("resistance", {}))
    return keywords | {"appendages": [Appendage(**given) for given in keywords.get("appendages", ())]}


def states_allowance(keys: Keys) -> bool:
    """Tell whether the case chooses its correlation allowance, or replaces the force that it gives."""
    table = keys.get("resistance", {})
    return "correlation_allowance" in table or "roughness" in table.get("overrides", {})


def method(keys: Keys) -> FlowMethod:
    """Return the flow method."""
    return flow_method(keys.get("resistance", {}).get("method", DEFAULT_METHOD.name))


def fineness(keys: Keys) -> float:
    """Return the fineness of the panels."""
    return float(keys.get("resistance", {}).get("fineness", 1.0))


def propulsor(keys: Keys) -> Propeller | Waterjet | None:
    """Return the case's propellers or waterjets, if it has any."""
    table = keys.get("propulsion", {})
    if "waterjet" in table:
        return Waterjet(**table["waterjet"])
    if "propeller" not in table:
        return None
    given = dict(table["propeller"])
    if columns := given.pop("table", None):
        given["table"] = columns["advance_ratio"], columns["thrust_coefficient"], columns["torque_coefficient"]
    return Propeller(**given)


def with_propeller(propulsion: Keys, propeller: Propeller) -> Keys:
    """Return a ``[propulsion]`` table that is driven by a propeller of a series, in place of its own drive."""
    keys = {name: value for name, value in dataclasses.asdict(propeller).items() if value is not None}
    return {name: value for name, value in propulsion.items() if name not in DRIVES} | {"propeller": keys}


def propulsion_keywords(keys: Keys) -> Keys:
    """Return all keywords of `empirical.power`."""
    table = keys.get("propulsion", {})
    if driven := propulsor(keys):
        drive: Keys = {"propulsor": driven}
    elif "propulsive_efficiency" in table:
        drive = {"propulsive_efficiency": _efficiency(table["propulsive_efficiency"])}
    else:
        raise InputError(KeyWording().reword(_NO_EFFICIENCY))
    return drive | {
        "transmission_efficiency": _efficiency(table.get("transmission_efficiency", powering.TRANSMISSION_EFFICIENCY)),
        "sea_margin": table.get("sea_margin", 0.0),
    }


def installed_power(keys: Keys) -> float | None:
    """Return the power of the engines in W, if the case states it."""
    kilowatts = keys.get("propulsion", {}).get("installed_power_kw")
    return None if kilowatts is None else 1000 * non_negative_number("installed_power_kw", kilowatts)


def is_free(keys: Keys) -> bool:
    """Tell whether the case's resistance is to be that at the running attitude. A planing hull's is by default."""
    free = keys.get("attitude", {}).get("free")
    return method(keys).planes if free is None else bool(free)


def shaft(keys: Keys) -> Shaft | None:
    """Return the line of thrust, if the case states one."""
    table = keys.get("attitude", {})
    given = {name: table[f"shaft_{name}"] for name in ("x", "z", "angle_deg") if f"shaft_{name}" in table}
    needs_one = given or table.get("drive", "towed_at_centre_of_mass") != "towed_at_centre_of_mass"
    if needs_one and not {"x", "z"} <= given.keys():
        raise InputError(KeyWording().reword(_NO_SHAFT))
    return Shaft(**given) if given else None


def fins(keys: Keys) -> list[Fin]:
    """Return the case's fins."""
    return [Fin(**given) for given in keys.get("fins", ())]


def motion_keywords(keys: Keys) -> Keys:
    """Return the keywords of `seakeeping.wave_response` under ``[motions]`` that hold in any waves."""
    table = keys.get("motions", {})
    return {
        "method": table.get("method", DEFAULT_MOTION_METHOD),
        "fineness": table.get("fineness", 1.0),
        "gyradii": tuple(table.get(f"{mode}_gyradius") for mode in ("roll", "pitch", "yaw")),
        "roll_damping": table.get("roll_damping"),
    }


def motion_method(keys: Keys) -> MotionMethod:
    """Return the method for motions in waves."""
    return MOTION_METHODS[motion_keywords(keys)["method"]]


def power_for(
    keys: Keys, resistance: TotalResistance, added_resistance: ArrayLike | None = None, *, partial: bool = False
) -> Power:
    """Return the power for a resistance that is already computed, with the warnings of both.

    `added_resistance` is that of wind and waves, N. A speed at which the propeller cannot give the thrust is an error.
    With `partial` it is masked instead, if some other speed has a result.
    """
    power = unwarned(powering.power)(resistance, added_resistance=added_resistance, **propulsion_keywords(keys))
    if not partial:
        powering.whole(power)
    return dataclasses.replace(power, warnings=resistance.warnings + power.warnings)


def _efficiency(given: float | Keys) -> float | dict[float, float]:
    if not isinstance(given, dict):
        return given
    speeds = [knots * KNOT for knots in given["knots"]] if "knots" in given else given.get("speed", ())
    return dict(zip(speeds, given["values"], strict=True))
