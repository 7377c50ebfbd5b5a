"""How the bodies of a vessel lie relative to each other: gaps, overhangs, and a multihull's spacing and stagger.

The measures vary continuously with the design, so that an optimiser can use them as constraints.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.geometry.hull import Hull, wet_part
from michell.geometry.junctions import may_stand_on
from michell.geometry.vessel import middle_y

Pairs: TypeAlias = Sequence[tuple[int, int]]
"""Pairs of bodies, by their positions in a vessel's hulls."""

_SLICES = 24
# A strut nearer to a pontoon than this share of the pontoon's beam stands on it.
_TOUCHING = 0.05


class Arrangement(NamedTuple):
    """The layout of a multihull.

    Attributes
    ----------
    sides
        For each body: 1 if it lies to port, -1 if to starboard, and 0 if on the vessel's centreplane.
    staggered
        For each body: 1 if a change of stagger moves it, and else 0. The outriggers move, or a catamaran's port hull.
    spacing
        The distance between the outer hulls' centreplanes, m.
    stagger
        How far the mid-length of the staggered bodies lies ahead of the other bodies' mid-length, m.
    """

    sides: Floats
    staggered: Floats
    spacing: float
    stagger: float


def arrangement_of(hulls: Sequence[Hull]) -> Arrangement:
    """Find which bodies of a multihull lie on each side, and measure its spacing and stagger."""
    sides = np.sign(np.round([hull.y - middle_y(hulls) for hull in hulls], 6))
    if not sides.any():
        raise InputError("The vessel has one centreplane, and so no layout. Give it a spacing, to make a catamaran.")
    staggered = sides > 0 if sides.all() else sides != 0
    port, starboard, moved, held = (
        list(itertools.compress(hulls, chosen)) for chosen in (sides > 0, sides < 0, staggered, ~staggered)
    )
    return Arrangement(sides, 1.0 * staggered, middle_y(port) - middle_y(starboard), _middle_x(moved) - _middle_x(held))


def joined_and_separate(hulls: Sequence[Hull]) -> tuple[Pairs, Pairs]:
    """Return the pairs that are a strut and the pontoon that it stands on, and then all the other pairs."""
    joined = [
        (upper, lower)
        for (upper, strut), (lower, pontoon) in itertools.permutations(enumerate(hulls), 2)
        if may_stand_on(strut, pontoon) and _gap(strut, pontoon) < _TOUCHING * wet_part(pontoon).beam
    ]
    pairs = itertools.combinations(range(len(hulls)), 2)
    return joined, [pair for pair in pairs if pair not in joined and pair[::-1] not in joined]


def gaps_between(hulls: Sequence[Hull], pairs: Pairs) -> Floats:
    """Return the clearance between the two bodies of each pair, m. It is negative where they overlap."""
    return np.array([_gap(hulls[one], hulls[other]) for one, other in pairs])


def strut_overhangs(hulls: Sequence[Hull], joined: Pairs) -> Floats:
    """Return how far each strut reaches astern and ahead of its pontoon, m."""
    ends = np.array([(body.stern, body.bow) for body in map(wet_part, hulls)])
    return np.concatenate([(ends[strut] - ends[pontoon]) * [-1, 1] for strut, pontoon in joined])


def strut_misfits(hulls: Sequence[Hull], joined: Pairs) -> Floats:
    """Return how far each strut's foot is above, to port of, below and to starboard of its pontoon's top, m."""
    rises = [wet_part(hulls[strut]).waterlines[0] - wet_part(hulls[under]).waterlines[-1] for strut, under in joined]
    shifts = np.array(rises + [hulls[strut].y - hulls[under].y for strut, under in joined])
    return np.concatenate([shifts, -shifts])


def overall_breadths(hulls: Sequence[Hull]) -> Floats:
    """Return the breadth over all bodies in slices of their lengths, m. The greatest is the vessel's beam."""
    centreplanes = np.array([[hull.y] for hull in hulls])
    outlines = [wet_part(hull).half_breadths.max(axis=1) for hull in hulls]
    halves = np.array([np.maximum.reduceat(each, np.arange(_SLICES) * len(each) // _SLICES) for each in outlines])
    port, starboard = (centreplanes + halves).max(axis=0), (centreplanes - halves).min(axis=0)
    spans = port - starboard
    return np.asarray(spans + (port.max() - starboard.min() - spans.max()))


def plan_outline(hull: Hull) -> tuple[Floats, Floats]:
    """Return the stations from stern to stem, freeboard included, and the greatest half-breadth at each, m."""
    breadths = hull.half_breadths.max(axis=1)
    present = np.flatnonzero(breadths)
    span = slice(max(present[0] - 1, 0), present[-1] + 2)
    return hull.stations[span], breadths[span]


def _gap(one: Hull, other: Hull) -> float:
    """Return the largest of three separations: sideways and lengthwise with the freeboard, and in depth without it."""
    (x, half), (other_x, other_half) = plan_outline(one), plan_outline(other)
    aft, forward = max(x[0], other_x[0]), min(x[-1], other_x[-1])
    abreast = np.clip(np.concatenate([x, other_x]), min(aft, forward), max(aft, forward))
    sideways = abs(one.y - other.y) - (np.interp(abreast, x, half) + np.interp(abreast, other_x, other_half)).max()
    wet = wet_part(one).waterlines, wet_part(other).waterlines
    return float(max(sideways, aft - forward, max(z[0] for z in wet) - min(z[-1] for z in wet)))


def _middle_x(hulls: Sequence[Hull]) -> float:
    bodies = [wet_part(hull) for hull in hulls]
    return float(min(body.stern for body in bodies) + max(body.bow for body in bodies)) / 2
