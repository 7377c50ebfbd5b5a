"""The speed that a report is about, and where it came from."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from michell import InputError
from michell_design.cases import Keys
from michell_design.cases.case import Case, keys_of
from michell_design.cases.conditions import build_speeds
from michell_design.cases.seaway import calm_speed
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.voyage.study import route_of
from seakeeping import Leg


class DesignSpeed(NamedTuple):
    """A speed in m/s, and its origin in words that can follow "It is"."""

    speed: float
    origin: str


def design_speed(prediction: Prediction, stated: Keys | None = None) -> DesignSpeed:
    """Return the design speed. `stated` has the keys of ``[design_speed]``, and replaces the case's own table."""
    return next(DesignSpeed(speed, origin) for speed, origin in _candidates(prediction, stated) if speed)


def _candidates(prediction: Prediction, stated: Keys | None) -> Iterator[tuple[float | None, str]]:
    """Yield what the case says of its service, the most direct statement first."""
    case, found = prediction.case, prediction.speed_for_power
    if stated := stated or keys_of(case).get("design_speed"):
        yield build_speeds(stated, case.vessel, case.water)[0], "the speed that was specified"
    if len(moving := set(filter(None, case.speeds))) == 1:
        yield moving.pop(), "the only speed that was asked for"
    # The section of a faulty table says what is wrong with it.
    with contextlib.suppress(InputError):
        yield calm_speed(case), "the calm-water speed of the study in waves"
    with contextlib.suppress(InputError):
        yield _cruising_speed(case), "the speed at which most of the voyage is sailed"
    with contextlib.suppress(InputError):
        yield _optimised_speed(case), "the speed that counts most in the optimisation"
    if found and not found.speed_bounds:
        yield found.speed, "the speed that the installed power reaches"
    yield float(prediction.resistance.speed.max()), "the highest speed computed, since no design speed was specified"


def _cruising_speed(case: Case) -> float | None:
    """Return the speed that covers the greatest distance, or None if legs at a set power cover more."""
    distances: dict[float | None, float] = defaultdict(float)
    for part in route_of(case):
        if isinstance(part, Leg):
            distances[part.speed] += part.distance
    return max(distances, key=lambda speed: (distances[speed], speed or 0), default=None)


def _optimised_speed(case: Case) -> float | None:
    """Return the speed of greatest weight in the first objective that names speeds. Of equals, it is the highest."""
    table = keys_of(case).get("optimize", {})
    for goal in (table, *table.get("objectives", ())):
        if goal.get("speeds") or goal.get("weights"):
            speeds = build_speeds(goal["speeds"], case.vessel, case.water) if goal.get("speeds") else case.speeds
            return max(zip(goal.get("weights") or [1] * len(speeds), speeds, strict=False), default=(0, None))[1]
    return None
