"""What one speed in one sea asks of a vessel, in measures that are smooth in its design.

The speed held can jump as a design changes. But a vessel holds a speed if it is stable, its power suffices there, and
all its limits hold there. That needs the motions at one speed only.
"""

import contextlib
import enum
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from empirical import Propeller, Waterjet
from michell import InputError, Vessel, Water
from michell.base import Floats
from michell.geometry import metacentric_heights
from seakeeping.attitude.ship import CentreOfMass
from seakeeping.motions.model import MotionModel
from seakeeping.seaway import statistics
from seakeeping.seaway.calm_water import CalmPower, CalmWater
from seakeeping.seaway.impacts import Impacts
from seakeeping.seaway.points import Point
from seakeeping.seaway.response import SeaResponse, gathered, meets_the_water
from seakeeping.seaway.sea import Sea
from seakeeping.seaway.sustained import statistics_of

LEAST_STABILITY = 1e-3
"""The least metacentric height that counts as stable, as a share of the length."""

_ROUGH_STEP = 0.1  # in the logarithm of the frequency
_AMPLE_STABILITY = 0.1  # of the length


class Detail(enum.Enum):
    """How much is computed. All but `FULL` have a third of the frequencies, and the resistance held fixed."""

    AT_REST = "the attitude and the stability at rest"
    LINEAR = "the stability when level, and one step towards the running attitude"
    FULL = "as `sustained_speed`"


class Demands(NamedTuple):
    """A vessel at one speed in one sea.

    Attributes
    ----------
    power
        The power needed over that of the calm-water speed, or the share of a propeller's limit if that is more.
    response
        The statistics. For an unstable vessel they are those with its centre of mass just low enough.
    roll_stability, pitch_stability
        Metacentric heights, m. In pitch there are two: at rest, and the lesser at the speed and the calm-water speed.
        If a running attitude is needed and there is none, the second is negative, and goes with the moment that trims.
    """

    power: float
    response: SeaResponse
    roll_stability: float
    pitch_stability: tuple[float, float]


def demands(
    vessel: Vessel,
    speed: float,
    calm_speed: float,
    sea: Sea,
    water: Water,
    *,
    detail: Detail,
    points: Sequence[Point],
    duration: float,
    centre_of_mass: CentreOfMass,
    calm_water: Mapping[str, Any],
    propulsor: Propeller | Waterjet | None = None,
    **keywords: Any,
) -> Demands:
    """Measure a vessel, stable or not. The speeds are in m/s, and the keywords are those of `sustained_speed`."""
    (x, z), length, speeds = centre_of_mass, vessel.hydrostatics.length, np.array([speed, calm_speed])
    roll, pitch = metacentric_heights(vessel.hydrostatics, z or 0.0)
    lowered = max(LEAST_STABILITY * length - min(roll, pitch), 0.0)
    model = MotionModel(vessel, water, centre_of_mass=(x, (z or 0.0) - lowered), **keywords)
    calm = CalmWater(model, speeds, calm_water)

    under_way = _UnderWay(pitch + lowered, np.array([point.z for point in points]))
    if detail is Detail.FULL:
        under_way = _running(model, speeds, points, calm_water, is_free=calm.is_free)
        table = statistics_of(model, [sea], points, speeds[:1], [])[0, 0]
    else:
        if detail is Detail.LINEAR:
            under_way = _UnderWay(*CalmWater(model, speeds[:1], calm_water).linear_attitude(points))
        components = statistics.components_of([sea], model.loading.length, water.gravity, _ROUGH_STEP)
        met = model.meet(components.at(speed, water.gravity))
        squares = statistics.squared_responses(model, met, sea.significant_height / 2, points)
        table = statistics.rooted(components.energies[0] @ squares)
    table = Impacts(model, calm.at(speeds[:1]), [sea], points, speeds[:1]).applied(table[None], speeds[:1])[0]

    own, at_hand = calm.held_resistance() if under_way.resistance is None else under_way.resistance
    needed = own + table[statistics.ADDED_RESISTANCE] + calm.wind_resistance([sea], speeds[:1]).item()
    response = gathered(model, np.array(speed), table, points, under_way.clearances, duration)
    available = CalmPower(calm.installation(propulsor) if propulsor else None, calm_speed, at_hand)
    power = float(available.loads(np.array(speed), np.asarray(needed)).max())
    return Demands(power, response, roll, (pitch, under_way.stability - lowered))


class _UnderWay(NamedTuple):
    """The stability in pitch and the points' clearances, m, and for a free vessel the resistance at both speeds, N."""

    stability: float
    clearances: Floats
    resistance: Floats | None = None


def _running(
    model: MotionModel, speeds: Floats, points: Sequence[Point], keywords: Mapping[str, Any], *, is_free: bool
) -> _UnderWay:
    """Solve the running attitude only if a clearance or the resistance needs it."""
    height, at_rest = float(model.pitch_stabilities(speeds).min()), np.array([point.z for point in points])
    if not (is_free or any(map(meets_the_water, points))):
        return _UnderWay(height, at_rest)
    # Only a small waterplane is likely to lose its attitude between the two speeds.
    calm = CalmWater(model, np.unique(speeds if is_free or model.has_small_waterplane else speeds[:1]), keywords)
    if height > 0:
        with contextlib.suppress(InputError):
            resistance = calm.resistance_curve()[1][[0, -1]] if is_free else None
            return _UnderWay(height, calm.clearances(points)[0], resistance)
    # Less moment and more stability both lead to an attitude.
    lever = calm.trimming_lever() / (1 + max(height, 0.0) / (_AMPLE_STABILITY * model.loading.length))
    return _UnderWay(min(height, 0.0) - lever, at_rest)
