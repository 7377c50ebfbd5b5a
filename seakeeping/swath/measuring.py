"""A SWATH's particulars, from its offsets and its computed resistance."""

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from empirical.resistance.total import AIR_DENSITY, AIR_DRAG_COEFFICIENT, KEYWORDS, TotalResistance
from michell import Hull, Hydrostatics, InputError, Vessel, Water
from michell.base import (
    as_water,
    finite_number,
    known_keywords,
    non_negative_number,
    positive_number,
    quietly,
    warns,
)
from michell.geometry import hulls_of
from seakeeping.attitude.fins import Fin, held_resistance
from seakeeping.swath.geometry import measure_sides
from seakeeping.swath.particulars import NUMBERS, SwathParticulars, check_speed, natural_pitch_period

# The middles of the usual ranges: 0.25 to 0.30, 0.5 to 1, and 0.7 to 0.8.
GYRADIUS_RATIO = 0.275
ADDED_INERTIA = 0.75
LOWER_SPEED_RATIO = 0.75

_LEAST_EXPONENT = 0.1

Resistance: TypeAlias = Callable[[list[float]], TotalResistance]


@warns
def swath_particulars(
    vessel: Hull | Vessel,
    speed: float,
    water: Water | None = None,
    *,
    clearance: float,
    centre_of_mass_z: float | None = None,
    gyradius_ratio: float = GYRADIUS_RATIO,
    added_inertia: float = ADDED_INERTIA,
    lower_speed_ratio: float = LOWER_SPEED_RATIO,
    fins: Iterable[Fin] = (),
    **keywords: Any,
) -> SwathParticulars:
    """Measure a SWATH as it floats, and compute its power at a calm-water `speed` in m/s.

    Its lower hulls and struts may be bodies of their own, or merged into one for each side.

    Parameters
    ----------
    clearance
        Of the wet deck above the water, at the bow and at rest, m.
    centre_of_mass_z, gyradius_ratio, added_inertia
        To estimate the pitch period, if that is not given: m above the waterline, and 0 if left out; the radius
        of gyration over the lower hulls' length; and the water's pitch inertia over the ship's own.
    lower_speed_ratio
        The resistance exponent is taken between this share of the speed and all of it.
    fins
        Any number of `Fin`, whose drag counts in the power.
    **keywords
        Any field of `SwathParticulars`, such as `pitch_period`, to use instead of what is measured or assumed.
        All others go to `empirical.total_resistance`, whose frontal area also catches the wind.

    Examples
    --------
    >>> import michell
    >>> vessel = michell.shapes.swath(length=50, diameter=3.6, draft=5.6, spacing=18, strut_length=40, strut_beam=1.5)
    >>> ship = swath_particulars(vessel, 10, clearance=3)
    >>> round(ship.hull_radius, 2), round(ship.axis_depth, 2), round(ship.waterplane_inertia)
    (1.8, 3.8, 6400)
    """
    known = dict.fromkeys([*(swath_particulars.__kwdefaults__ or ()), *NUMBERS, *KEYWORDS])
    known_keywords(keywords, known, "an argument of swath_particulars")
    water = as_water(water)
    given = {name: keywords.pop(name) for name in NUMBERS if name in keywords and name != "air_density"}
    return measure_particulars(
        vessel,
        water,
        lambda speeds: held_resistance(vessel, speeds, water, fins, **keywords),
        keywords,
        speed=speed,
        clearance=clearance,
        centre_of_mass_z=centre_of_mass_z,
        gyradius_ratio=gyradius_ratio,
        added_inertia=added_inertia,
        lower_speed_ratio=lower_speed_ratio,
        **given,
    )


def measure_particulars(
    vessel: Hull | Vessel,
    water: Water,
    resistance: Resistance,
    resistance_keywords: dict[str, Any],
    *,
    speed: float,
    centre_of_mass_z: float | None = None,
    gyradius_ratio: float = GYRADIUS_RATIO,
    added_inertia: float = ADDED_INERTIA,
    lower_speed_ratio: float = LOWER_SPEED_RATIO,
    **given: Any,
) -> SwathParticulars:
    """Measure a SWATH whose resistance is any function of its speeds, such as that at its running attitude."""
    port, starboard = measure_sides(hulls_of(vessel))
    whole, speed = vessel.hydrostatics, positive_number("speed", speed)
    length, radius, depth, middle, strut_length, struts = ((a + b) / 2 for a, b in zip(port, starboard, strict=True))
    powering, findings = _powering(resistance, speed, lower_speed_ratio)
    air = resistance_keywords.get
    values = {
        "volume": whole.volume,
        "speed": speed,
        "hull_length": length,
        "hull_radius": radius,
        "axis_depth": depth,
        "strut_length": strut_length,
        "waterplane_inertia": whole.longitudinal_inertia,
        "flotation_x": (whole.centre_of_flotation or (middle,))[0] - middle,
        "air_drag_area": air("frontal_area", 0.0) * air("air_drag_coefficient", AIR_DRAG_COEFFICIENT),
        "air_density": air("air_density", AIR_DENSITY),
        **powering,
    } | {name: value for name, value in given.items() if value is not None or name == "clearance"}

    notes = []
    if "pitch_period" not in values:
        gyradius = positive_number("gyradius_ratio", gyradius_ratio) * length
        added_inertia = non_negative_number("added_inertia", added_inertia)
        stiffness = _metacentric_height(whole, centre_of_mass_z)
        values["pitch_period"] = natural_pitch_period(gyradius, stiffness, added_inertia, water.gravity)
        assumed = " The centre of mass is taken to be at the waterline." if centre_of_mass_z is None else ""
        notes.append(
            f"The pitch period is estimated as {values['pitch_period']:.3g} s, from a metacentric height of "
            f"{stiffness:.3g} m.{assumed}"
        )
    if struts > 1 and "peak_response" not in values:
        findings += (
            "The regression for the bow's peak response does not suit tandem struts. "
            "Give peak_response, which is often 1.2 to 1.5.",
        )
    ship = SwathParticulars(**values, notes=tuple(notes), warnings=findings)
    check_speed(ship, speed, water)
    return ship


def _powering(resistance: Resistance, speed: float, ratio: float) -> tuple[dict[str, float], tuple[str, ...]]:
    ratio = positive_number("lower_speed_ratio", ratio)
    if ratio >= 1:
        raise InputError(f"lower_speed_ratio is {ratio:g}, but must be less than 1. A usual value is 0.75.")
    with quietly():
        curve = resistance([ratio * speed, speed])
    (lower, upper), findings = curve.total.tolist(), curve.warnings
    if min(lower, upper) <= 0:
        raise InputError("The calm-water resistance is zero, so there is no power to keep. Check its overrides.")
    exponent = math.log(lower / upper) / math.log(ratio)
    if exponent < _LEAST_EXPONENT:
        findings += (
            f"Past a hump, the resistance exponent is {exponent:.3g}, and is held at {_LEAST_EXPONENT:g}. "
            "Balance the power on a resistance curve instead.",
        )
    return {"effective_power": upper * speed, "resistance_exponent": max(exponent, _LEAST_EXPONENT)}, findings


def _metacentric_height(whole: Hydrostatics, centre_of_mass_z: float | None) -> float:
    height = 0.0 if centre_of_mass_z is None else finite_number("centre_of_mass_z", centre_of_mass_z)
    metacentre = whole.centre_of_buoyancy[2] + whole.longitudinal_inertia / whole.volume
    if metacentre <= height:
        raise InputError(
            f"The vessel is unstable in pitch, and has no period: its metacentre is at z = {metacentre:.3g} m and its "
            f"centre of mass at {height:g} m. Lengthen the struts, lower centre_of_mass_z, or give pitch_period."
        )
    return metacentre - height
