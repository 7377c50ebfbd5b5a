"""The public call for a vessel's statistics in an irregular sea, and its result."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import MAX_SEA_SPEEDS, Curve, Floats, PerSpeed, merged, positive_number, speed_array, warns
from michell.geometry import hulls_of, wet_part
from seakeeping.attitude.fins import Fin
from seakeeping.attitude.ship import CentreOfMass
from seakeeping.motions.loading import Gyradii
from seakeeping.motions.methods import DEFAULT_MOTION_METHOD
from seakeeping.motions.model import MotionModel
from seakeeping.seaway import statistics
from seakeeping.seaway.calm_water import CalmWater
from seakeeping.seaway.comfort import OCHI_VELOCITY, rarity, sickness_incidence
from seakeeping.seaway.impacts import Impacts
from seakeeping.seaway.points import Point, PointResponse, checked_points
from seakeeping.seaway.sea import Sea

TWO_HOURS = 7200.0
# The steps in the logarithm of the frequency. The finer one follows a resonance with 1 % of the critical damping.
FINE_STEP, COARSE_STEP = 0.01, 0.03
# Of the significant height over the peak's wavelength. No sea is steeper.
_STEEPEST_SEA = 0.08
# Of the significant height over the vessel's length. The highest waves of a few hours are then near half that length.
# The limit is a judgement.
_HIGHEST_SEA = 0.25


@dataclass(frozen=True, eq=False)
class SeaResponse(Curve):
    """A vessel's statistics in an irregular sea: floats for one speed, arrays of the speeds' shape for many.

    Attributes
    ----------
    speed
        m/s.
    added_resistance
        The mean that the waves add, N. The wind's is not in it.
    heave, roll_deg, pitch_deg
        RMS, at the centre of mass: m and degrees. The significant amplitude is twice the RMS.
    points
        A `PointResponse` for each point, in their order.
    notes, warnings
        What was assumed, and what was also raised as `RangeWarning`.
    """

    added_resistance: PerSpeed
    heave: PerSpeed
    roll_deg: PerSpeed
    pitch_deg: PerSpeed
    points: tuple[PointResponse, ...]
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]


@warns
def sea_response(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    sea: Sea,
    water: Water | None = None,
    *,
    points: Iterable[Point] | None = None,
    duration: float = TWO_HOURS,
    method: str = DEFAULT_MOTION_METHOD,
    centre_of_mass: CentreOfMass | None = None,
    gyradii: Gyradii | None = None,
    fins: Iterable[Fin] = (),
    roll_damping: float | None = None,
    fineness: float = 1.0,
    workers: int = 1,
    calm_water: Mapping[str, Any] | None = None,
) -> SeaResponse:
    """Compute the mean added resistance, the motions, seasickness and slamming of a vessel in an irregular sea.

    The curves of `wave_response` are integrated over the spectrum, with half the significant height as their
    `wave_amplitude`. With ``calm_water={"method": "planing"}``, the added resistance and the vertical accelerations at
    planing speeds are those of Savitsky and Brown (1976).

    Parameters
    ----------
    vessel
        A hull, or any number of bodies.
    speed
        m/s, one or an array. It may be 0.
    sea
        The spectrum and its heading.
    water
        Sea water at 15 °C if not given.
    points
        Any number of `Point`. By default there are two: people at the centre of mass, and the bow.
    duration
        Of the passage, for the dose of seasickness, s.
    method
        "strip", or "panel", which takes some seconds for each speed.
    centre_of_mass, gyradii
        (x, z), and the radii of gyration (roll, pitch, yaw), m. Any may be None, as in `wave_response`.
    fins
        Any number of `Fin`.
    roll_damping
        As a share of the critical damping. It is 0.05 for a monohull, and 0 for a multihull.
    fineness, workers
        For the motions by panels: twice the fineness halves their size; and the threads that share the work.
    calm_water
        Keywords for the running attitude, which sets the clearances: `drive`, `shaft` and those of
        `empirical.total_resistance`. With ``{"method": "panel"}`` the vessel's own wave is taken off them too.

    Returns
    -------
    SeaResponse
        The statistics of the vessel, and of each point.

    Raises
    ------
    michell.InputError
        If the vessel is unstable, or a clearance is wanted at a speed that has no running attitude.

    Examples
    --------
    >>> import michell
    >>> ferry = michell.Vessel.catamaran(michell.shapes.round_bilge(24, 2.4, 1.1), spacing=6.5)
    >>> response = sea_response(ferry, 11.3, Sea(significant_height=1, peak_period=5))
    >>> response.heave < 1, [each.point.name for each in response.points]
    (True, ['centre of mass', 'bow'])
    """
    speeds, duration = speed_array(speed), positive_number("duration", duration)
    model = MotionModel(
        vessel,
        water,
        method=method,
        centre_of_mass=centre_of_mass,
        gyradii=gyradii,
        fins=fins,
        roll_damping=roll_damping,
        fineness=fineness,
        workers=workers,
    )
    if speeds.size > (most := MAX_SEA_SPEEDS // (50 if model.method.is_slow else 1)):
        raise InputError(f"There are {speeds.size:,} speeds, but {model.method.title} takes at most {most:,} in a sea.")
    places, flat, gravity = points_for(model, points), speeds.ravel(), model.water.gravity
    calm = CalmWater(model, flat, calm_water)
    findings = [*checked_seas(model, [sea]), *model.check_speeds(flat)]
    clearances = clearances_of(calm, places, len(flat))

    components = statistics.components_of(
        [sea], model.loading.length, gravity, COARSE_STEP if model.method.is_slow else FINE_STEP
    )
    rows = []
    for one_speed in flat.tolist():
        met = model.meet(components.at(one_speed, gravity))
        rows.append(
            components.energies[0] @ statistics.squared_responses(model, met, sea.significant_height / 2, places)
        )
        findings += statistics.notable_findings(model, met, components.energies)
    impacts = Impacts(model, calm, [sea], places, flat)
    findings += [*impacts.findings, *calm.findings, *clearance_findings(places, flat, clearances)]
    table = impacts.applied(statistics.rooted(np.array(rows))[:, None], flat[:, None]).reshape(*speeds.shape, -1)
    clearances = clearances.reshape(*speeds.shape, -1)
    return gathered(model, speeds, table, places, clearances, duration, merged(findings), impacts.notes)


def points_for(model: MotionModel, points: Iterable[Point] | None) -> tuple[Point, ...]:
    """Return the user's points, or else the centre of mass and the bow."""
    if points is not None:
        return checked_points(points)
    x, y, z = model.loading.centre_of_mass
    bow = max(wet_part(hull).bow for hull in hulls_of(model.vessel))
    return Point(x=x, y=y, z=z, name="centre of mass"), Point(x=bow, y=y, kind="bow")


def checked_seas(model: MotionModel, seas: Sequence[Sea]) -> list[Finding]:
    """Refuse what is no sea, or a vessel that would capsize in one, and return the findings of the vessel and seas."""
    for sea in seas:
        if not isinstance(sea, Sea):
            raise InputError(f"The sea is {sea!r:.60}, but must be a seakeeping.Sea.")
    is_rolled = any(sea.spreading is not None or sea.heading_deg % 180 for sea in seas)
    findings = [*model.warnings, *model.check_roll(is_excited=is_rolled)]
    gravity = model.water.gravity
    if steep := [
        sea for sea in seas if math.tau * sea.significant_height > _STEEPEST_SEA * gravity * sea.peak_period**2
    ]:
        template = (
            "A sea of {heights:span .3g} m with a peak period of {periods:span .3g} s is steeper than any real one, "
            "whose waves would break. Check the period."
        )
        heights, periods = zip(*((sea.significant_height, sea.peak_period) for sea in steep), strict=True)
        findings.append(Finding("sea-too-steep", template, heights=heights, periods=periods))
    length = model.loading.length
    if high := [sea.significant_height for sea in seas if sea.significant_height > _HIGHEST_SEA * length]:
        template = (
            "A sea of {heights:span .3g} m is over a quarter as high as the vessel is long, {length:.3g} m. Linear "
            "motions leave out breaking crests, green water and capsizing, so the result does not show that the "
            "vessel can run in it."
        )
        findings.append(Finding("sea-too-high", template, heights=high, length=length))
    return findings


def clearances_of(calm: CalmWater, points: Sequence[Point], count: int, *, bridging: bool = False) -> Floats:
    """Return the points' heights above the water, as (speeds, points). The attitude is solved only if one needs it."""
    if any(map(meets_the_water, points)):
        return calm.clearances(points, bridging=bridging)
    return np.tile([point.z for point in points], (count, 1))


def clearance_findings(points: Sequence[Point], speeds: Floats, clearances: Floats) -> list[Finding]:
    """Say where the running attitude alone takes a point through the surface."""
    findings = []
    for point, heights in zip(points, clearances.T, strict=True):
        if meets_the_water(point) and (crossed := _margin(point, heights) <= 0).any():
            code, side = ("point-under-water", "under") if point.z >= 0 else ("point-out-of-water", "out of the")
            template = (
                "At {speeds:each speed} the point {name!r} is {side} water even in a flat calm, by up to "
                "{distance:most .2f} m, because of the vessel's sinkage and trim."
            )
            distance = np.abs(heights[crossed])
            findings.append(
                Finding(code, template, speeds=speeds[crossed], name=point.name, side=side, distance=distance)
            )
    return findings


def gathered(
    model: MotionModel,
    speeds: Floats,
    table: Floats,
    points: Sequence[Point],
    clearances: Floats,
    duration: float,
    findings: tuple[Finding, ...] = (),
    notes: tuple[Finding, ...] = (),
) -> SeaResponse:
    """Make a result of a table of statistics, (*speeds, columns), and the (*speeds, points) clearances."""
    gravity, at_points = model.water.gravity, []
    threshold = OCHI_VELOCITY * math.sqrt(gravity * model.vessel.hydrostatics.length)
    for index, point in enumerate(points):
        first = statistics.OF_VESSEL + index * statistics.OF_POINT
        columns = np.moveaxis(table[..., first : first + statistics.OF_POINT], -1, 0)
        velocity, acceleration, felt, weighted, lateral, relative, relative_velocity = columns
        incidence = sickness_incidence(acceleration, acceleration / np.maximum(velocity, 1e-100), gravity)
        with_water: tuple[Floats, ...] = ()
        if meets_the_water(point):
            cycles = 3600 / math.tau * relative_velocity / np.maximum(relative, 1e-100)
            wetting = np.exp(-rarity(np.maximum(_margin(point, clearances[..., index]), 0.0), relative))
            slam = wetting * np.exp(-rarity(threshold, relative_velocity))
            with_water = clearances[..., index], wetting, cycles * wetting, slam, cycles * slam
        dose = weighted * math.sqrt(duration)
        at_points.append(PointResponse(point, felt, lateral, dose, incidence, relative, relative_velocity, *with_water))
    added_resistance, heave, roll, pitch = np.moveaxis(table[..., : statistics.OF_VESSEL], -1, 0)
    angles = np.degrees(roll), np.degrees(pitch)
    return SeaResponse(speeds, added_resistance, heave, *angles, tuple(at_points), model.notes + notes, findings)


def meets_the_water(point: Point) -> bool:
    """Tell whether a point needs its clearance."""
    return point.kind in ("slam", "deck")


def _margin(point: Point, heights: Floats) -> Floats:
    """Return how far the water must move to reach a point that is dry at rest, or to leave one that is wet."""
    return heights if point.z >= 0 else -heights
