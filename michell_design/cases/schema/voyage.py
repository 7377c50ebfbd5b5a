"""``[voyage]``. The keys are arguments in `seakeeping`, which checks the ranges."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from michell.base import MAX_LEGS
from michell_design.cases.schema.section import NonNegative, Positive, Section
from seakeeping.seaway.sea import Spectrum

_OF_STOPS = ("stop_minutes", "hotel_load_kw", "charging_kw")


class Leg(Section):
    """A distance at a speed or a power, in its own water and weather. With stop_minutes it is a stop instead."""

    name: str | None = None
    distance: Positive | None = None
    nautical_miles: Positive | None = None
    speed: Positive | None = None
    knots: Positive | None = None
    power_kw: Positive | None = None
    depth: Positive | None = None
    width: Positive | None = None
    current: float | None = None
    current_knots: float | None = None

    significant_height: NonNegative | None = None
    peak_period: Positive | None = None
    spectrum: Spectrum | None = None
    spreading: Positive | None = None
    heading_deg: float | None = None
    wind_speed: NonNegative | None = None
    wind_heading_deg: float | None = None
    wash_distance: Positive | None = None
    max_wash_height: Positive | None = None

    stop_minutes: NonNegative | None = None
    hotel_load_kw: NonNegative | None = None
    charging_kw: NonNegative | None = None

    @model_validator(mode="after")
    def _is_a_leg_or_a_stop(self) -> Self:
        given, is_stop = self.model_dump(exclude_none=True, exclude={"name"}), self.stop_minutes is not None
        for key in given:
            if (key in _OF_STOPS) != is_stop:
                raise ValueError(
                    f"{key} is no key of a stop. Give the leg a table of its own."
                    if is_stop
                    else f"{key} is a key of a stop. Give the stop a table of its own, with stop_minutes."
                )
        self._at_most_one_of("current", "current_knots")
        for keys in () if is_stop else (("distance", "nautical_miles"), ("speed", "knots", "power_kw")):
            self._at_most_one_of(*keys)
            if not given.keys() & keys:
                raise ValueError(f"A leg needs one of {', '.join(keys)}. A stop needs stop_minutes.")
        if self.significant_height is None and given.keys() & {"peak_period", "spectrum", "spreading"}:
            raise ValueError("A sea needs its height. Give significant_height.")
        return self


class Battery(Section):
    """The battery. The reserve is a share of its capacity."""

    capacity_kwh: Positive
    reserve: NonNegative | None = None
    efficiency: Positive | None = None


class Fuel(Section):
    """The fuel on board in kg, and the engines' consumption. The reserve is a share of the capacity."""

    capacity: Positive
    grams_per_kwh: Positive
    reserve: NonNegative | None = None


class Voyage(Section):
    """Legs and stops in their order, the power for all but propulsion, and a battery or fuel."""

    legs: Annotated[tuple[Leg, ...], Field(strict=False, max_length=MAX_LEGS)] | None = None
    hotel_load_kw: NonNegative | None = None
    battery: Battery | None = None
    fuel: Fuel | None = None

    @model_validator(mode="after")
    def _has_one_store(self) -> Self:
        self._at_most_one_of("battery", "fuel")
        return self
