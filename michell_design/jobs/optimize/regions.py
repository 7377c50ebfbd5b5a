"""The part of a body that a shape may change."""

from typing import NamedTuple

import numpy as np

from michell import InputError
from michell.base import Floats

# The share of a range over which a change fades in, from an end that lies within the hull.
_FADE = 0.35


class Span(NamedTuple):
    """A range on one axis, cut to the hull, and whether the hull goes on below it and above it."""

    low: float
    high: float
    goes_on: tuple[bool, bool]

    @classmethod
    def of(cls, name: str, given: tuple[float, ...] | None, low: float, high: float) -> "Span":
        """Cut a `given` range to a hull that runs from `low` to `high`."""
        start, end = given or (low, high)
        if start >= high or end <= low:
            raise InputError(
                f"optimize.shapes: {name} = [{start:g}, {end:g}] misses the hull, which runs from {name} = {low:.5g} "
                f"to {high:.5g} m. Give a range within that."
            )
        slack = 1e-3 * (high - low)
        return cls(max(start, low), min(end, high), (start > low + slack, end < high - slack))

    def shares(self, places: Floats) -> Floats:
        """Return how far along the range some places lie, from 0 to 1."""
        return np.clip((places - self.low) / (self.high - self.low), 0, 1)

    def fading(self, places: Floats) -> Floats:
        """Return factors that are 0 outside the range, and rise from its ends with no step in slope or curvature."""
        shares, factors = self.shares(places), np.ones(len(places))
        for distance, goes_on in zip((shares, 1 - shares), self.goes_on, strict=True):
            if goes_on:
                rise = np.minimum(distance / _FADE, 1)
                factors *= rise**3 * (10 - 15 * rise + 6 * rise**2)
        return factors
