"""How the bodies of a vessel lie to each other, in measures that vary continuously with the design."""

import itertools
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from michell import Hull
from michell.base import Floats
from michell.geometry import may_stand_on, wet_part
from michell_design.jobs.optimize.shapes import plan_outline

Pairs: TypeAlias = Sequence[tuple[int, int]]

_SLICES = 24
_TOUCHING = 0.05  # of the pontoon's beam


def sort_pairs(hulls: Sequence[Hull]) -> tuple[Pairs, Pairs]:
    """Return the pairs that are a strut and the pontoon that it stands on, and all the other pairs."""
    joined = [
        (upper, lower)
        for (upper, strut), (lower, pontoon) in itertools.permutations(enumerate(hulls), 2)
        if may_stand_on(strut, pontoon) and _gap(strut, pontoon) < _TOUCHING * wet_part(pontoon).beam
    ]
    pairs = itertools.combinations(range(len(hulls)), 2)
    return joined, [pair for pair in pairs if pair not in joined and pair[::-1] not in joined]


def gaps(hulls: Sequence[Hull], pairs: Pairs) -> Floats:
    """Return the room between the bodies of each pair, m. It is negative where they overlap."""
    return np.array([_gap(hulls[one], hulls[other]) for one, other in pairs])


def overhangs(hulls: Sequence[Hull], joined: Pairs) -> Floats:
    """Return how far each strut reaches astern and ahead of its pontoon, m."""
    ends = np.array([(body.stern, body.bow) for body in map(wet_part, hulls)])
    return np.concatenate([(ends[strut] - ends[pontoon]) * [-1, 1] for strut, pontoon in joined])


def misfits(hulls: Sequence[Hull], joined: Pairs) -> Floats:
    """Return how far each strut's foot is above, below, to port and to starboard of its pontoon's crown, m."""
    rises = [wet_part(hulls[strut]).waterlines[0] - wet_part(hulls[under]).waterlines[-1] for strut, under in joined]
    shifts = np.array(rises + [hulls[strut].y - hulls[under].y for strut, under in joined])
    return np.concatenate([shifts, -shifts])


def breadths(hulls: Sequence[Hull]) -> Floats:
    """Return the breadth over all bodies in slices of their lengths. The greatest is the vessel's beam."""
    centreplanes = np.array([[hull.y] for hull in hulls])
    outlines = [wet_part(hull).half_breadths.max(axis=1) for hull in hulls]
    halves = np.array([np.maximum.reduceat(each, np.arange(_SLICES) * len(each) // _SLICES) for each in outlines])
    port, starboard = (centreplanes + halves).max(axis=0), (centreplanes - halves).min(axis=0)
    spans = port - starboard
    return np.asarray(spans + (port.max() - starboard.min() - spans.max()))


def _gap(one: Hull, other: Hull) -> float:
    """The most that two bodies are apart sideways, lengthwise or in height, with their freeboard."""
    (x, half), (other_x, other_half) = plan_outline(one), plan_outline(other)
    aft, forward = max(x[0], other_x[0]), min(x[-1], other_x[-1])
    abreast = np.clip(np.concatenate([x, other_x]), min(aft, forward), max(aft, forward))
    sideways = abs(one.y - other.y) - (np.interp(abreast, x, half) + np.interp(abreast, other_x, other_half)).max()
    wet = wet_part(one).waterlines, wet_part(other).waterlines
    return float(max(sideways, aft - forward, max(z[0] for z in wet) - min(z[-1] for z in wet)))
