"""The one place where a case's ``[voyage]`` becomes legs, stops and a store, and is sailed."""

import dataclasses
import functools
from dataclasses import dataclass
from typing import Any

from empirical.resistance.options import checked_options
from michell import KNOT, Finding, InputError, Water
from michell.base import merged, with_codes
from michell_design.cases import Keys, calls
from michell_design.cases.building import within
from michell_design.cases.case import Case, keys_of, resistance_keywords_of, resistance_of
from michell_design.cases.seaway import Seaway
from michell_design.jobs.resistance.study import notes_on_defaults
from seakeeping import Battery, Fuel, Leg, Limits, Sea, SeaResponse, Stop, Voyage
from seakeeping.voyage.energy import voyage_of
from seakeeping.voyage.route import water_on
from seakeeping.voyage.sailing import Ship
from seakeeping.voyage.stores import KILOWATT_HOUR

NAUTICAL_MILE = 3600 * KNOT  # m

# Each key that is not in SI units, with the argument that it gives and its size.
_IN_SI = {
    "nautical_miles": ("distance", NAUTICAL_MILE),
    "knots": ("speed", KNOT),
    "current_knots": ("current", KNOT),
    "power_kw": ("power", 1000),
    "stop_minutes": ("duration", 60),
    "hotel_load_kw": ("hotel_load", 1000),
    "charging_kw": ("charging_power", 1000),
    "capacity_kwh": ("capacity", KILOWATT_HOUR),
}
_OF_SEAS = ("significant_height", "peak_period", "spectrum", "spreading", "heading_deg")
_MARGIN_IN_WEATHER = Finding(
    "sea-margin-and-weather",
    "The `sea_margin` is added on every leg, even where the waves or the wind are computed. Keep it only for fouling.",
)


@dataclass(frozen=True, eq=False)
class VoyageStudy:
    """A case's voyage, and what was assumed for it."""

    case: Case
    voyage: Voyage
    notes: tuple[Finding, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the voyage's fields with the case's name and findings, ready for `json.dumps`."""
        case, voyage = self.case, self.voyage
        legs = [leg.to_dict() | {"obstacle_code": leg.obstacle and leg.obstacle.code} for leg in voyage.legs]
        findings = with_codes(notes=case.notes + self.notes, warnings=merged(case.warnings + voyage.warnings))
        return {"name": case.name, **voyage.to_dict(), "legs": legs, **findings}


def study_voyage(case: Case, *, limited: bool = True) -> VoyageStudy:
    """Sail a case's voyage by its own methods.

    Unless `limited`, only the energy is wanted: it gets no band, and no limit of power, wash or comfort stops a leg.
    """
    keys, route = keys_of(case), route_of(case)
    if not limited:
        unwatched: Keys = {"wash_distance": None, "max_wash_height": None}
        route = [dataclasses.replace(part, **unwatched) if isinstance(part, Leg) else part for part in route]
    legs, table = [part for part in route if isinstance(part, Leg)], _in_si(keys["voyage"])
    limits = Seaway(case).limits if limited and any(leg.sea for leg in legs) else Limits()

    def response(speed: float, sea: Sea, water: Water) -> SeaResponse:
        seaway = Seaway(dataclasses.replace(case, water=water))
        return (seaway if limited else seaway.without_limits()).response(sea, speed)

    ship = Ship(
        vessel=case.vessel,
        options=checked_options(case.vessel, **resistance_keywords_of(case)),
        is_free=calls.is_free(keys),
        resistance=functools.cache(lambda speed, water: resistance_of(dataclasses.replace(case, water=water), speed)),
        response=response,
        propulsion=calls.propulsion_keywords(keys),
        installed_power=calls.installed_power(keys) if limited else None,
        limits=limits,
        has_band=limited,
    )
    has_weather = any(leg.sea or leg.wind_speed for leg in legs)
    notes = [_MARGIN_IN_WEATHER] if has_weather and ship.propulsion["sea_margin"] else []
    voyage = voyage_of(ship, route, case.water, table.get("hotel_load", 0.0), _store(table))
    # What a default changes matters most on the leg that takes most energy.
    part, sailed = max(
        zip(route, voyage.legs, strict=True), key=lambda pair: (pair[1].power or 0) * (pair[1].time or 0)
    )
    if limited and isinstance(part, Leg) and sailed.speed:
        water = water_on(part, case.water)
        notes += notes_on_defaults(dataclasses.replace(case, water=water), ship.resistance(sailed.speed, water))
    return VoyageStudy(case, voyage, merged([*notes, *(note for leg in voyage.legs for note in leg.notes)]))


def has_voyage(case: Case) -> bool:
    """Tell whether a case has any legs."""
    return bool(keys_of(case).get("voyage", {}).get("legs"))


def route_of(case: Case) -> list[Leg | Stop]:
    """Return a case's legs and stops."""
    if not has_voyage(case):
        raise InputError("The case has no [[voyage.legs]]. For a case to start from: michell example electric-ferry")
    route = []
    for index, keys in enumerate(keys_of(case)["voyage"]["legs"]):
        with within(f"voyage.legs.{index}"):
            route.append(_leg_or_stop(_in_si(keys)))
    return route


def _leg_or_stop(keys: Keys) -> Leg | Stop:
    if "duration" in keys:
        return Stop(**keys)
    of_sea = {name: keys.pop(name) for name in _OF_SEAS if name in keys}
    keys.setdefault("wind_heading_deg", of_sea.get("heading_deg"))
    return Leg(**keys, sea=Sea(**of_sea) if of_sea.get("significant_height") else None)


def _store(table: Keys) -> Battery | Fuel | None:
    for name, kind in (("battery", Battery), ("fuel", Fuel)):
        if name in table:
            with within(f"voyage.{name}"):
                return kind(**_in_si(table[name]))
    return None


def _in_si(keys: Keys) -> Keys:
    converted = {name: size * keys[key] for key, (name, size) in _IN_SI.items() if key in keys}
    return {key: value for key, value in keys.items() if key not in _IN_SI} | converted
