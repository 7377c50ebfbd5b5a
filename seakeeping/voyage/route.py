"""What a voyage is made of: legs and stops."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from michell import InputError, Water
from michell.base import Record, finite_number, non_negative_number, positive_number
from seakeeping.seaway.sea import Sea

_LARGEST = 1e15  # Far above any real value in SI units, and small enough that products stay finite.


@dataclass(frozen=True, kw_only=True)
class Leg(Record):
    """A part of a voyage that is sailed at one speed or one power, in steady conditions.

    Attributes
    ----------
    distance
        Over the ground, m.
    speed, power
        Give one of them: the speed through the water in m/s, or the power at the engines in W.
    depth, width
        Of the water, and between a canal's walls, m. By default they are those of the voyage's water.
    current
        Along the course, m/s. It is positive with the vessel, and negative against it.
    sea
        The waves, or None for calm water.
    wind_speed, wind_heading_deg
        The true wind over the water in m/s, and its heading, where 180 is a head wind. By default they are the sea's.
    wash_distance, max_wash_height
        The distance from the track at which the wash is computed, and the highest wave that is allowed there, m.
    name
        For tables and messages.

    Examples
    --------
    >>> Leg(distance=5000, speed=7, current=-0.5, sea=Sea(0.5, wind_speed=6)).wind_speed
    6.0
    """

    distance: float
    speed: float | None = None
    power: float | None = None
    depth: float | None = None
    width: float | None = None
    current: float = 0.0
    sea: Sea | None = None
    wind_speed: float = None  # type: ignore[assignment]
    wind_heading_deg: float = None  # type: ignore[assignment]
    wash_distance: float | None = None
    max_wash_height: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        if (self.speed is None) == (self.power is None):
            raise InputError("A leg needs either a speed or a power. Give exactly one of them.")
        if not isinstance(self.sea, Sea | None):
            raise InputError(f"A leg's sea is {self.sea!r:.60}, but must be a seakeeping.Sea.")
        if self.max_wash_height is not None and self.wash_distance is None:
            raise InputError("max_wash_height holds at some distance from the track. Give wash_distance too.")
        weather = self.sea or Sea(0, 1)
        for name, default in (("wind_speed", weather.wind_speed), ("wind_heading_deg", weather.heading_deg)):
            if getattr(self, name) is None:
                vars(self)[name] = default
        check_numbers(self, positive_number, "distance", "speed", "power", "depth", "width")
        check_numbers(self, positive_number, "wash_distance", "max_wash_height")
        check_numbers(self, finite_number, "current", "wind_heading_deg")
        check_numbers(self, non_negative_number, "wind_speed")
        _check_name(self.name)


@dataclass(frozen=True, kw_only=True)
class Stop(Record):
    """A part of a voyage that is spent at rest.

    Attributes
    ----------
    duration
        s.
    hotel_load
        The power for all but propulsion, W. By default it is the voyage's.
    charging_power
        The power that the shore puts into the battery until that is full, W.
    name
        For tables and messages.

    Examples
    --------
    >>> Stop(duration=600, charging_power=500e3).duration
    600.0
    """

    duration: float
    hotel_load: float | None = None
    charging_power: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        check_numbers(self, non_negative_number, "duration", "hotel_load", "charging_power")
        _check_name(self.name)


def water_on(leg: Leg, water: Water) -> Water:
    """Return the voyage's water with a leg's own depth and width."""
    return dataclasses.replace(water, depth=leg.depth or water.depth, width=leg.width or water.width)


def label(number: int, name: str) -> str:
    """Return what a message calls a leg or a stop. They are counted together, from 1."""
    return f"{number} ({name:.60})" if name else str(number)


def check_numbers(record: Any, check: Callable[[str, Any], float], *names: str) -> None:
    """Check some fields of a frozen record, and store them as floats. A field may be None if that is its default."""
    optional = {field.name for field in dataclasses.fields(record) if field.default is None}
    for name in names:
        if getattr(record, name) is not None or name not in optional:
            vars(record)[name] = value = check(name, getattr(record, name))
            if abs(value) > _LARGEST:
                raise InputError(f"{name} is {value:g}, but must be within {_LARGEST:g}. Check its unit.")


def _check_name(name: object) -> None:
    if not isinstance(name, str):
        raise InputError(f"The name is {name!r:.60}, but must be text.")
