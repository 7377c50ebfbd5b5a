"""The public call for a voyage, and its result."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from empirical import TotalResistance, power
from empirical.resistance.options import checked_options
from empirical.resistance.total import KEYWORDS, solved_part
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import (
    MAX_LEGS,
    Record,
    as_water,
    known_keywords,
    merged,
    non_negative_number,
    true_or_false,
    unwarned,
    warns,
)
from seakeeping.attitude.balance import Balance
from seakeeping.attitude.fins import held_resistance
from seakeeping.attitude.resistance import free_resistance
from seakeeping.motions.model import MotionModel
from seakeeping.seaway.limits import Limits, unused_findings
from seakeeping.seaway.points import Point
from seakeeping.seaway.response import SeaResponse, points_for, sea_response
from seakeeping.seaway.sea import Sea
from seakeeping.voyage.route import Leg, Stop, label
from seakeeping.voyage.sailing import SailedLeg, Ship, sail
from seakeeping.voyage.stores import Battery, Fuel, StoreUse, drawn_from

_SUMMED = ("time", "time_uncertainty", "energy", "energy_uncertainty")
_POWER_KEYWORDS = ("propulsive_efficiency", "propulsor", "transmission_efficiency", "sea_margin")
_MOTION_KEYWORDS = tuple(MotionModel.__init__.__kwdefaults__ or ())


@dataclass(frozen=True, eq=False, kw_only=True)
class Voyage(Record):
    """What a voyage takes. If a leg cannot be sailed, the time, the energy, the battery and the fuel are None.

    Attributes
    ----------
    legs
        A result for each leg and stop, in their order. Each has `speed`, `ground_speed`, `resistance`, `power`, `time`,
        `energy` and `wash_height` in SI units, or else an `obstacle` that says why it cannot be sailed.
    distance
        Over the ground, m.
    time, time_uncertainty
        With the stops, s. The uncertainty is either way.
    energy, energy_uncertainty
        What the engines and the hotel load give, J. It is the sum over `legs`.
    battery, fuel
        What is `used`, what is `left` after each leg, the `lowest` level, and whether the voyage `keeps_reserve`:
        J for a battery, and kg for fuel. Each is None unless it was given.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    legs: tuple[SailedLeg, ...]
    distance: float
    time: float | None = None
    time_uncertainty: float | None = None
    energy: float | None = None
    energy_uncertainty: float | None = None
    battery: StoreUse | None = None
    fuel: StoreUse | None = None
    warnings: tuple[Finding, ...]


@warns
def voyage_energy(
    vessel: Hull | Vessel,
    legs: Iterable[Leg | Stop],
    water: Water | None = None,
    *,
    propulsion: Mapping[str, Any],
    installed_power: float | None = None,
    hotel_load: float = 0.0,
    store: Battery | Fuel | None = None,
    limits: Limits | None = None,
    points: Iterable[Point] | None = None,
    calm_water: Mapping[str, Any] | None = None,
    **keywords: Any,
) -> Voyage:
    """Compute the time and the energy of a voyage, and the battery or the fuel that it leaves.

    On each leg the resistance is R + R_waves + R_wind, and `empirical.power` turns that into the power P at the
    engines. The leg takes the time t = distance / (speed + current), and the energy (P + hotel load) t.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies.
    legs
        Each `Leg` and `Stop`, in their order.
    water
        Sea water at 15 °C if not given. A leg may have its own depth and width.
    propulsion
        Keywords of `empirical.power`, such as ``{"propulsive_efficiency": 0.6}`` or ``{"propulsor": screw}``.
    installed_power
        The most that the engines give, W. A leg that needs more cannot be sailed.
    hotel_load
        The power for all but propulsion, W.
    store
        A `Battery` or `Fuel`.
    limits, points
        The `Limits` of comfort, and each `Point` at which they hold, as in `sustained_speed`.
    calm_water
        Keywords of `empirical.total_resistance`; `drive` and `shaft` for the running attitude; and ``free=True`` for
        the resistance at that attitude.
    **keywords
        Those of `wave_response`: `method`, `centre_of_mass`, `gyradii`, `fins`, `roll_damping`, `fineness`, `workers`.

    Returns
    -------
    Voyage
        The totals with their bands, and a result for each leg. A leg that cannot be sailed says why.

    Examples
    --------
    >>> import michell
    >>> ferry = michell.Vessel.catamaran(michell.shapes.round_bilge(24, 2.4, 1.1), spacing=6.5)
    >>> legs = [Leg(distance=9000, speed=8, current=-0.5), Stop(duration=600)]
    >>> found = voyage_energy(ferry, legs, propulsion={"propulsive_efficiency": 0.6}, hotel_load=10e3)
    >>> found.time, found.legs[1].energy
    (1800.0, 6000000.0)
    """
    known_keywords(keywords, _MOTION_KEYWORDS, "a keyword of voyage_energy")
    for name, given in (("propulsion", propulsion), ("calm_water", calm_water or {})):
        if not isinstance(given, Mapping):
            raise InputError(f"{name} is {given!r:.60}, but must map keywords to values.")
    known_keywords(propulsion, _POWER_KEYWORDS, "a key of propulsion")
    if not isinstance(limits, Limits | None):
        raise InputError(f"limits is {limits!r:.60}, but must be a seakeeping.Limits.")
    water, limits, calm = as_water(water), limits or Limits(), dict(calm_water or {})
    known_keywords(calm, ("free", "drive", "shaft", *KEYWORDS), "a key of calm_water")
    model = MotionModel(vessel, water, **keywords)
    places, keywords = points_for(model, points), keywords | {"fins": model.fins}
    is_free = true_or_false("free", calm.pop("free", False))
    of_attitude = {name: calm.pop(name) for name in ("drive", "shaft") if name in calm}
    options = checked_options(vessel, **calm)
    calm["appendages"] = options.appendages

    def resistance(speed: float, water: Water) -> TotalResistance:
        if not is_free:
            return solved_part(held_resistance(vessel, speed, water, model.fins, **calm))
        centre = model.given_centre_of_mass
        return free_resistance(
            Balance(vessel, speed, water, centre_of_mass=centre, fins=model.fins, **of_attitude, **calm)
        )

    def response(speed: float, sea: Sea, water: Water) -> SeaResponse:
        return unwarned(sea_response)(
            vessel, speed, sea, water, points=places, calm_water=calm | of_attitude, **keywords
        )

    most = None if installed_power is None else non_negative_number("installed_power", installed_power)
    ship = Ship(vessel, options, is_free, resistance, response, propulsion, most, limits)
    return voyage_of(ship, legs, water, hotel_load, store, unused_findings(limits, places))


def voyage_of(
    ship: Ship,
    legs: Iterable[Leg | Stop],
    water: Water,
    hotel_load: float,
    store: Battery | Fuel | None,
    findings: Iterable[Finding] = (),
) -> Voyage:
    """Do the work of `voyage_energy` for a ship that is already described, and leave the warnings in the result."""
    route, hotel_load = _checked_route(legs, store), non_negative_number("hotel_load", hotel_load)
    unwarned(power)((0.0, 0.0), **ship.propulsion)  # A fault in these keywords is no obstacle of a leg's.
    results, obstacles, of_methods = [], [], list(findings)
    for number, part in enumerate(route, 1):
        result, found = (
            (_rested(part, hotel_load), []) if isinstance(part, Stop) else sail(ship, part, water, hotel_load)
        )
        results.append(result)
        name = label(number, part.name)
        of_methods += [Finding(each.code, "On leg {leg}: ", leg=name) + each for each in found]
        if result.obstacle:
            opening = Finding(result.obstacle.code, "Leg {leg} cannot be sailed. ", leg=name)
            obstacles.append(opening + result.obstacle)
    distance = sum(result.distance for result in results)
    if obstacles:
        return Voyage(legs=tuple(results), distance=distance, warnings=merged([*obstacles, *of_methods]))

    columns = {name: np.array([getattr(result, name) for result in results]) for name in _SUMMED}
    totals: dict[str, Any] = {name: float(values.sum()) for name, values in columns.items()}
    shortfalls: list[Finding] = []
    if store:
        use, shortfalls = drawn_from(store, route, columns["energy"], columns["energy_uncertainty"])
        totals["battery" if isinstance(store, Battery) else "fuel"] = use
    return Voyage(legs=tuple(results), distance=distance, warnings=merged([*shortfalls, *of_methods]), **totals)


def _rested(stop: Stop, hotel_load: float) -> SailedLeg:
    energy = stop.duration * (hotel_load if stop.hotel_load is None else stop.hotel_load)
    motion = ("distance", "speed", "ground_speed", "resistance", "added_resistance", "wind_resistance", "power")
    zeros: dict[str, Any] = dict.fromkeys((*motion, "power_uncertainty", "time_uncertainty", "energy_uncertainty"), 0.0)
    return SailedLeg(name=stop.name, kind="stop", time=stop.duration, energy=energy, **zeros)


def _checked_route(legs: Iterable[Leg | Stop], store: Battery | Fuel | None) -> tuple[Leg | Stop, ...]:
    if not isinstance(store, Battery | Fuel | None):
        raise InputError(f"store is {store!r:.60}, but must be a seakeeping.Battery or a seakeeping.Fuel.")
    route = tuple(itertools.islice(legs, MAX_LEGS + 1)) if isinstance(legs, Iterable) else (legs,)
    if not 0 < len(route) <= MAX_LEGS:
        raise InputError(f"A voyage must have from 1 to {MAX_LEGS:,} legs and stops.")
    for index, part in enumerate(route):
        if not isinstance(part, Leg | Stop):
            raise InputError(f"legs[{index}] is {part!r:.60}, but must be a seakeeping.Leg or a seakeeping.Stop.")
        if isinstance(part, Stop) and part.charging_power and not isinstance(store, Battery):
            raise InputError(f"Stop {label(index + 1, part.name)} has charging, but there is no battery. Give one.")
    return route
