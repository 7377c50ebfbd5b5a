"""The few numbers that stand for a SWATH in a seaway."""

import math
from dataclasses import dataclass, fields

from empirical.resistance.total import AIR_DENSITY
from michell import InputError, Water
from michell.base import PerSpeed, Record, finite_number, non_negative_number, positive_number

# Wide enough for any ship or model, and far inside the range in which the variances stay finite.
_LEAST, _MOST = 1e-9, 1e18
_MOST_SHARPNESS = 1000


@dataclass(frozen=True, kw_only=True)
class SwathParticulars(Record):
    """A SWATH at its speed in calm water. `swath_particulars` measures these on a vessel.

    Attributes
    ----------
    volume, speed
        Displaced, m³; and in calm water, m/s.
    hull_length, hull_radius, axis_depth
        Of a lower hull, m. The depth is that of its axis below the waterline.
    strut_length
        At the waterline, m. With several struts on a side, the root of the sum of their squares.
    waterplane_inertia
        The longitudinal second moment of the whole waterplane about its centroid, m⁴.
    clearance
        Of the wet deck above the water, at the bow and at rest, m.
    effective_power, resistance_exponent
        In calm water, W; and the power of the speed that resistance grows as, over the last quarter of that speed.
    pitch_period
        The natural period, s.
    flotation_x
        The waterplane's centroid, forward of the middle of the lower hulls, m.
    peak_response
        The bow's greatest relative motion over the wave amplitude, 1 or more. If not given it comes from a
        regression, which does not suit tandem struts.
    resonance_sharpness
        The exponent that narrows that peak. 12 was fitted to one ship.
    air_drag_area, air_density
        The frontal area times its drag coefficient, m²; and kg/m³.
    notes, warnings
        What was assumed in measuring a vessel, and what was out of range.
    """

    volume: float
    speed: float
    hull_length: float
    hull_radius: float
    axis_depth: float
    strut_length: float
    waterplane_inertia: float
    clearance: float
    effective_power: float
    resistance_exponent: float
    pitch_period: float
    flotation_x: float = 0.0
    peak_response: float | None = None
    resonance_sharpness: float = 12.0
    air_drag_area: float = 0.0
    air_density: float = AIR_DENSITY
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in NUMBERS:
            value = getattr(self, name)
            if name == "flotation_x":
                value = _within(name, finite_number(name, value), -_MOST, _MOST)
            elif name == "air_drag_area":
                value = _within(name, non_negative_number(name, value), 0, _MOST)
            elif name == "peak_response":
                value = None if value is None else _within(name, finite_number(name, value), 1, _MOST_SHARPNESS)
            else:
                most = _MOST_SHARPNESS if name == "resonance_sharpness" else _MOST
                value = _within(name, positive_number(name, value), _LEAST, most)
            vars(self)[name] = value
        vars(self).update(notes=tuple(self.notes), warnings=tuple(self.warnings))


NUMBERS = tuple(field.name for field in fields(SwathParticulars) if field.name not in ("notes", "warnings"))


def froude_number(ship: SwathParticulars, speed: PerSpeed, water: Water) -> PerSpeed:
    """Return the Froude number on the length of the lower hulls."""
    return speed / math.sqrt(water.gravity * ship.hull_length)


def check_type(ship: SwathParticulars) -> None:
    """Refuse anything else that a public call was given as its ship."""
    if not isinstance(ship, SwathParticulars):
        raise InputError(
            f"ship is {ship!r:.60}, but must be a seakeeping.SwathParticulars. "
            "Measure a vessel with seakeeping.swath_particulars."
        )


def check_speed(ship: SwathParticulars, speed: float, water: Water) -> None:
    """Refuse a speed beyond the rules for sinkage and trim."""
    if (froude := froude_number(ship, speed, water)) > 1:
        raise InputError(
            f"speed is {speed:g} m/s, a Froude number of {froude:.3g} on the lower hulls, but the method ends at 1. "
            f"Give at most {speed / froude:.4g} m/s."
        )


def natural_pitch_period(gyradius: float, metacentric_height: float, added_inertia: float, gravity: float) -> float:
    """Return the period of a pendulum whose inertia the water adds to by the share `added_inertia`, s.

    >>> round(natural_pitch_period(15, 9, 0.5, 9.81), 3)
    12.285
    """
    return 2 * math.pi * gyradius * math.sqrt((1 + added_inertia) / (gravity * metacentric_height))


def _within(name: str, value: float, least: float, most: float) -> float:
    if not least <= value <= most:
        raise InputError(f"{name} is {value:g}, but must be from {least:g} to {most:g}.")
    return value
