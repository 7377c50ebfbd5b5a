"""The particulars of a SWATH that its speed loss in waves depends on."""

import math
from dataclasses import dataclass, fields
from typing import Any

from empirical.resistance.options import AIR_DENSITY
from michell import Finding, InputError, Water
from michell.base import PerSpeed, Record, finite_number, non_negative_number, positive_number

# Wide enough for any ship or model, and far inside the range in which the variances stay finite.
_LEAST, _MOST = 1e-9, 1e18
_MOST_SHARPNESS = 1000


@dataclass(frozen=True, kw_only=True)
class SwathParticulars(Record):
    """The particulars of a SWATH at its speed in calm water. `swath_particulars` measures them on a vessel.

    Attributes
    ----------
    volume
        The displaced volume, m³.
    speed
        The speed in calm water, m/s.
    hull_length, hull_radius
        The length and the radius of a lower hull, m.
    axis_depth
        The depth of a lower hull's axis below the waterline, m.
    strut_length
        A strut's length at the waterline, m. With several struts on a side, the root of the sum of their squares.
    waterplane_inertia
        The longitudinal second moment of the whole waterplane about its centroid, m⁴.
    clearance
        The height of the wet deck above the water, at the bow and at rest, m.
    effective_power
        The effective power in calm water, W.
    resistance_exponent
        The n of R ∝ Uⁿ, over the last quarter of the speed.
    pitch_period
        The natural period of pitch, s.
    flotation_x
        How far the waterplane's centroid lies forward of the middle of the lower hulls, m.
    peak_response
        The bow's greatest relative motion over the wave amplitude, 1 or more. If not given it comes from a
        regression, which does not suit tandem struts.
    resonance_sharpness
        The exponent that narrows the peak of that response. The default was fitted to one ship.
    air_drag_area
        The frontal area times its drag coefficient, m².
    air_density
        The density of the air, kg/m³.
    notes
        What was assumed in measuring a vessel.
    warnings
        What was out of range in measuring a vessel.

    Examples
    --------
    >>> ship = SwathParticulars(
    ...     volume=2520, speed=7.72, hull_length=56.7, hull_radius=2.5, axis_depth=5.1, strut_length=54.3,
    ...     waterplane_inertia=30000, clearance=3.5, effective_power=2e6, resistance_exponent=3.25, pitch_period=12,
    ... )
    >>> ship.resonance_sharpness
    12.0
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
    notes: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()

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
        vars(self).update(notes=_findings(self.notes), warnings=_findings(self.warnings))

    def to_dict(self) -> dict[str, Any]:
        """Return the fields, ready for `json.dumps`. They are also the keywords that build these particulars again."""
        values = super().to_dict()
        return {field.name: values[field.name] for field in fields(self)}


NUMBERS = tuple(field.name for field in fields(SwathParticulars) if field.name not in ("notes", "warnings"))


def froude_number(ship: SwathParticulars, speed: PerSpeed, water: Water) -> PerSpeed:
    """Return the Froude number on the length of the lower hulls."""
    return speed / math.sqrt(water.gravity * ship.hull_length)


def check_type(ship: SwathParticulars) -> None:
    """Refuse a `ship` that is not a `SwathParticulars`."""
    if not isinstance(ship, SwathParticulars):
        raise InputError(
            f"ship is {ship!r:.60}, but must be a seakeeping.SwathParticulars. "
            "Measure a vessel with seakeeping.swath_particulars."
        )


def check_speed(ship: SwathParticulars, speed: float, water: Water) -> None:
    """Refuse a speed beyond the rules for sinkage and trim."""
    if (froude := froude_number(ship, speed, water)) > 1:
        raise InputError(
            Finding(
                "swath-too-fast",
                "The speed is {speed:speed}, a Froude number of {froude:.3g} on the lower hulls, but the method ends "
                "at 1. Give at most {most:speed}.",
                speed=speed,
                froude=froude,
                most=speed / froude,
            )
        )


def natural_pitch_period(gyradius: float, metacentric_height: float, added_inertia: float, gravity: float) -> float:
    """Return the pitch period 2π k √((1 + a) / (g GM_L)) in s, for the gyradius k and the added inertia a.

    >>> round(natural_pitch_period(15, 9, 0.5, 9.81), 3)
    12.285
    """
    return 2 * math.pi * gyradius * math.sqrt((1 + added_inertia) / (gravity * metacentric_height))


def _findings(texts: tuple[str, ...]) -> tuple[Finding, ...]:
    """Particulars that are built by hand, or from JSON, may come with plain texts."""
    return tuple(text if isinstance(text, Finding) else Finding("other", "{text}", text=text) for text in texts)


def _within(name: str, value: float, least: float, most: float) -> float:
    if not least <= value <= most:
        raise InputError(f"{name} is {value:g}, but must be from {least:g} to {most:g}.")
    return value
