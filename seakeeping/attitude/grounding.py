"""The speed at which squat takes up the last of the water under the keel."""

import math
from collections.abc import Callable

from michell.base import Floats
from seakeeping.attitude.forces import Forces
from seakeeping.attitude.solver import ROUGH, OutOfReachError, Start, balanced

# Depth Froude numbers: the first trial, and the last at which linear theory means anything.
_FIRST, LAST = 0.2, 0.9
# Each trial aims to leave this share of the last one's clearance, since a trial that touches tells little.
_KEPT = 0.25
# Of the clearance at rest: what a straight line may bridge, and what it may if no faster trial has an attitude.
_NEAR, _NEAR_ENOUGH = 0.08, 0.25
_MOST_TRIALS, _MOST_FAILURES, _MOST_STATES = 10, 3, 8


def grounding_speed(forces_at: Callable[[float], Forces], rest: Start, at_rest: float, critical: float) -> float | None:
    """Return the speed of no clearance, or None if there is none below nine tenths of the `critical` speed.

    The clearance is `at_rest` at first. The search is in the load Fh²/(1 - Fh²), with which squat grows about evenly
    in a canal, and more slowly in open water.
    """

    def speed_at(load: float) -> float:
        return critical * math.sqrt(load / (1 + load))

    trial, last = (froude**2 / (1 - froude**2) for froude in (_FIRST, LAST))
    start, low, left, high, touching, failures = rest, 0.0, at_rest, math.inf, math.inf, 0
    for _ in range(_MOST_TRIALS):
        try:
            start, found = _settled(forces_at(speed_at(trial)), start)
        except OutOfReachError:
            high, failures = trial, failures + 1
        else:
            touching = trial + found * (trial - low) / (left - found) if found < left else math.inf
            low, left = trial, found
        if left < _NEAR * at_rest or low == last or failures == _MOST_FAILURES:
            break
        trial = min(low + (1 - _KEPT) * (touching - low), (low + high) / 2, last)
    if left > _NEAR_ENOUGH * at_rest or min(touching, high) > last:
        return None
    return speed_at(min(touching, high))


def _settled(forces: Forces, start: Start) -> tuple[Start, float]:
    """Return a rough balance and its clearance. One that takes long is given up, as the next trial is slower."""
    tried: set[bytes] = set()

    def imbalance(attitude: Floats) -> Floats:
        tried.add(attitude.tobytes())
        if len(tried) > _MOST_STATES:
            raise OutOfReachError
        return forces.imbalance(attitude)

    found = balanced(imbalance, *start, forces.ship.longest_step, ROUGH)
    return found, forces.state(found.attitude).clearance
