"""A SWATH's particulars, from its offsets and its computed resistance."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from empirical.resistance.options import AIR_DENSITY, AIR_DRAG_COEFFICIENT
from empirical.resistance.total import KEYWORDS, TotalResistance
from michell import Finding, Hull, Hydrostatics, InputError, Vessel, Water
from michell.base import (
    Floats,
    as_water,
    finite_number,
    known_keywords,
    non_negative_number,
    positive_number,
    warns,
)
from michell.geometry import Immersed, cuts, hulls_of, wet_part
from seakeeping.attitude.fins import Fin, held_resistance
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
    """Measure a SWATH's particulars on its offsets, and compute its power in calm water.

    Its lower hulls and struts may be bodies of their own, or merged into one body for each side.

    Parameters
    ----------
    vessel
        The SWATH, as it floats.
    speed
        The speed in calm water, m/s.
    water
        The water. It is deep, open sea water at 15 °C if not given.
    clearance
        The height of the wet deck above the water, at the bow and at rest, m.
    centre_of_mass_z
        The height of the centre of mass above the waterline, m. It is 0 if not given. This and the next two
        arguments serve to estimate the pitch period, unless `pitch_period` is given.
    gyradius_ratio
        The radius of gyration in pitch, over the length of the lower hulls.
    added_inertia
        The water's added inertia in pitch, over the ship's own inertia.
    lower_speed_ratio
        The resistance exponent is taken between this share of the speed and the full speed.
    fins
        Any number of `Fin`. Their drag counts in the power.
    **keywords
        Any field of `SwathParticulars`, such as `pitch_period`, to use instead of the measured or assumed value.
        All others go to `empirical.total_resistance`. Its `frontal_area` is also the area that the wind acts on.

    Returns
    -------
    SwathParticulars
        The particulars that `swath_speed_loss` takes.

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
        template = "The pitch period is estimated as {period:.3g} s, from a metacentric height of {height:.3g} m."
        notes.append(
            Finding("pitch-period-estimated", template + assumed, period=values["pitch_period"], height=stiffness)
        )
    if struts > 1 and "peak_response" not in values:
        text = (
            "The regression for the bow's peak response does not suit tandem struts. "
            "Give `peak_response`, which is often 1.2 to 1.5."
        )
        findings += (Finding("tandem-struts", text),)
    ship = SwathParticulars(**values, notes=tuple(notes), warnings=findings)
    check_speed(ship, speed, water)
    return ship


def _powering(resistance: Resistance, speed: float, ratio: float) -> tuple[dict[str, float], tuple[Finding, ...]]:
    """Return the effective power, and the n of R ∝ Uⁿ between `ratio` times the speed and the full speed."""
    ratio = positive_number("lower_speed_ratio", ratio)
    if ratio >= 1:
        raise InputError(f"lower_speed_ratio is {ratio:g}, but must be less than 1. A usual value is 0.75.")
    curve = resistance([ratio * speed, speed])
    (lower, upper), findings = curve.total.tolist(), curve.warnings
    if min(lower, upper) <= 0:
        raise InputError("The calm-water resistance is zero, so there is no power to keep. Check its overrides.")
    exponent = math.log(lower / upper) / math.log(ratio)
    if exponent < _LEAST_EXPONENT:
        template = (
            "Past a hump, the resistance exponent is {exponent:.3g}, and is held at {least:g}. "
            "Balance the power on a resistance curve instead."
        )
        findings += (Finding("resistance-exponent-held", template, exponent=exponent, least=_LEAST_EXPONENT),)
    return {"effective_power": upper * speed, "resistance_exponent": max(exponent, _LEAST_EXPONENT)}, findings


def _metacentric_height(whole: Hydrostatics, centre_of_mass_z: float | None) -> float:
    height = 0.0 if centre_of_mass_z is None else finite_number("centre_of_mass_z", centre_of_mass_z)
    metacentre = whole.centre_of_buoyancy[2] + whole.longitudinal_inertia / whole.volume
    if metacentre <= height:
        template = (
            "The vessel is unstable in pitch, and has no period: its metacentre is at z = {metacentre:.3g} m and its "
            "centre of mass at {height:g} m. Lengthen the struts, lower `centre_of_mass_z`, or give `pitch_period`."
        )
        raise InputError(Finding("no-pitch-period", template, metacentre=metacentre, height=height))
    return metacentre - height


# A body has a lower hull if its waterplane is less than this share of its plan under water.
_NARROWING = 0.8
# The least share of a side's volume in bodies with a lower hull. Less is a bulb or a foil on an ordinary hull.
_LEAST_VOLUME = 1 / 3
# The least radius of a lower hull, over that of the largest. A smaller body is a fin or a pod.
_LEAST_RADIUS = 0.5
# The profile is cut this share of its depth below the waterline, to miss any corner or top that lies exactly on it.
_JUST_UNDER = 1e-9


class Side(NamedTuple):
    """The measures of one lower hull with its struts, m. `middle` is the x of the lower hull's middle."""

    hull_length: float
    hull_radius: float
    axis_depth: float
    middle: float
    strut_length: float
    struts: int


class _LowerHull(NamedTuple):
    radius: float
    depth: float
    stern: float
    bow: float


def measure_sides(hulls: tuple[Hull, ...]) -> tuple[Side, Side]:
    """Measure the port and starboard sides, or say why the vessel is no SWATH."""
    port, starboard = max(hull.y for hull in hulls), min(hull.y for hull in hulls)
    middle, spacing = (port + starboard) / 2, port - starboard
    if spacing < max(wet_part(hull).beam for hull in hulls) / 2:
        raise _no_swath("it has no second hull", "Pair its lower hull and struts by Vessel.catamaran, or spacing.")
    if any(abs(hull.y - middle) < spacing / 8 and _waterline(wet_part(hull)).any() for hull in hulls):
        raise _no_swath("it has a third hull between its sides", "The method is for twin hulls only.")
    return (
        _side([wet_part(hull) for hull in hulls if hull.y - middle >= spacing / 8], "port"),
        _side([wet_part(hull) for hull in hulls if middle - hull.y >= spacing / 8], "starboard"),
    )


def _side(bodies: list[Immersed], name: str) -> Side:
    struts = [length for body in bodies for length in _strut_lengths(body)]
    if not struts:
        raise _no_swath(f"its {name} side has no strut through the surface", "Add one, or check the draft.")
    bulging = [body for body in bodies if _narrows(body)]
    if sum(body.volume for body in bulging) < _LEAST_VOLUME * sum(body.volume for body in bodies):
        raise _no_swath(
            f"its {name} side has no submerged lower hull that is wider than its waterline",
            "Add a pontoon under the strut, or check the draft.",
        )
    parts = [_lower_hull(body) for body in bulging]
    largest = max(parts)
    parts = [part for part in parts if part.radius >= _LEAST_RADIUS * largest.radius]
    stern, bow = min(part.stern for part in parts), max(part.bow for part in parts)
    return Side(bow - stern, largest.radius, largest.depth, (stern + bow) / 2, math.hypot(*struts), len(struts))


def _waterline(body: Immersed) -> Floats:
    return body.half_breadths[:, -1] * float(body.waterlines[-1] == 0)


def _narrows(body: Immersed) -> bool:
    weights, waterline = body.station_weights, _waterline(body)
    return not waterline.any() or bool(weights @ waterline < _NARROWING * (weights @ body.half_breadths.max(axis=1)))


def _strut_lengths(body: Immersed) -> list[float]:
    """Return the length of each separate piece of a body's waterline."""
    if not _waterline(body).any():
        return []
    ends = np.sort(_cuts_at(body, -_JUST_UNDER * body.depth)).clip(body.stern, body.bow)
    return [length for length in (ends[1::2] - ends[:-1:2]).tolist() if length]


def _lower_hull(body: Immersed) -> _LowerHull:
    """Measure a body's lower hull. Its radius is that of a circle with the area of its greatest section."""
    z, waterline = body.waterlines, _waterline(body)
    if not waterline.any():
        radius = math.sqrt(body.sectional_areas.max() / math.pi)
        return _LowerHull(radius, -body.buoyancy_height, body.stern, body.bow)
    # What bulges beyond the strut lies evenly about the axis, and the half below the axis has no strut in it.
    heights, steps = (z[1:] + z[:-1]) / 2, np.diff(z)
    cells = (body.half_breadths[:, 1:] + body.half_breadths[:, :-1]) * steps
    bulge = np.maximum(cells - 2 * waterline[:, None] * steps, 0)
    areas, moments = bulge.sum(axis=1), bulge @ heights

    def area_below(level: float | Floats) -> Floats:
        return np.asarray((cells * np.clip((level - z[:-1]) / steps, 0, 1)).sum(axis=1))

    axes = np.divide(moments, areas, out=np.full_like(areas, z[0]), where=areas > 0)
    radius = math.sqrt(2 * area_below(axes[:, None]).max() / math.pi)
    axis = float(body.station_weights @ moments / (body.station_weights @ areas))
    # Not above the lower hull, where a strut may overhang it.
    x, heights = body.outline.profile.T
    level = axis + radius / 2
    places = np.concatenate([x[heights <= level], _cuts_at(body, level)]).clip(body.stern, body.bow)
    return _LowerHull(radius, -axis, float(places.min()), float(places.max()))


def _cuts_at(body: Immersed, level: float) -> Floats:
    """Return each x at which a body's profile crosses a height."""
    return cuts(body.outline.profile, 1, np.array([level]))[1]


def _no_swath(fault: str, mend: str) -> InputError:
    return InputError(f"The vessel is no SWATH: {fault}. {mend}")
