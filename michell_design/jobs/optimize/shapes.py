"""Smooth changes to any hull: each half-breadth is multiplied by 1 plus a Bernstein surface.

Such a surface lies between its least and greatest weight, and has no more bends than they do. So bounds on the
weights keep offsets positive and within a share of their own size, and where there was no hull there is none.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from michell import Hull, InputError, Vessel
from michell.base import Floats
from michell.geometry import reshaped, wet_part
from michell_design.cases.schema.optimize import Shape
from michell_design.jobs.optimize.regions import Span

MAX_WEIGHTS = 300
_MOST_CHANGE = 0.9

# Two sides of a catamaran that were cut from one mesh agree only about this well.
_TWIN_TOLERANCE = 0.01
# What a mean square curvature of 1, over the body's length and depth, costs as a share of the parent's waves.
_STIFFNESS = 1e-3


@dataclass(frozen=True)
class Patch:
    """One surface, the bodies that share it, and where its weights lie among all."""

    bodies: tuple[int, ...]
    shape: Shape
    weights: slice


class Reshaping:
    """All the surfaces of a vessel. Weights run from -1 to 1, as shares of their shape's `change`."""

    def __init__(self, hulls: Sequence[Hull], chosen: Sequence[tuple[Shape, Sequence[int]]]) -> None:
        self.patches: list[Patch] = []
        self.count = 0
        for shape, bodies in chosen:
            for alike in twins(hulls, bodies):
                start, self.count = self.count, self.count + shape.along * shape.down
                self.patches.append(Patch(alike, shape, slice(start, self.count)))
        if self.count > MAX_WEIGHTS:
            raise InputError(
                f"optimize.shapes has {self.count:,} weights, but the limit is {MAX_WEIGHTS}. "
                "Lower along or down, or change fewer bodies."
            )
        self._check_overlaps(hulls)
        self.bending = np.zeros((self.count, self.count))
        """The cost of a wavy change is weights · bending · weights."""
        for patch in self.patches:
            self.bending[patch.weights, patch.weights] = _bending(patch.shape)

    def apply(self, vessel: Vessel, weights: Floats) -> Vessel:
        """Return the vessel with its offsets changed."""
        factors: dict[int, Floats] = {}
        for patch, index, along, down in self._polynomials(vessel.hulls):
            surface = along @ weights[patch.weights].reshape(patch.shape.along, -1) @ down.T
            factors[index] = factors.get(index, 1.0) + surface
        return Vessel([reshaped(hull, factors[at]) if at in factors else hull for at, hull in enumerate(vessel.hulls)])

    def slopes(self, vessel: Vessel, gradients: Sequence[Floats]) -> Floats:
        """Turn derivatives by each body's changed offsets into those by the weights. `vessel` is the unchanged one."""
        slopes = np.zeros(self.count)
        for patch, index, along, down in self._polynomials(vessel.hulls):
            slopes[patch.weights] += (along.T @ (gradients[index] * vessel.hulls[index].half_breadths) @ down).ravel()
        return slopes

    def _polynomials(self, hulls: Sequence[Hull]) -> Iterator[tuple[Patch, int, Floats, Floats]]:
        for patch in self.patches:
            for index in patch.bodies:
                yield (
                    patch,
                    index,
                    patch.shape.change * _along(hulls[index], patch.shape),
                    _down(hulls[index], patch.shape),
                )

    def _check_overlaps(self, hulls: Sequence[Hull]) -> None:
        """Refuse ranges that no offset lies in, and those that together could take all of one."""
        most: dict[int, Floats] = {}
        for patch, index, along, down in self._polynomials(hulls):
            own = np.outer(along.sum(axis=1), down.sum(axis=1)) * (hulls[index].half_breadths > 0)
            if not own.any():
                raise InputError(
                    f"optimize.shapes: no offset of {named([index])} lies within x = {patch.shape.x or 'all'} and "
                    f"z = {patch.shape.z or 'all'}. Give wider ranges, or another body."
                )
            most[index] = most.get(index, 0.0) + own
            if most[index].max() > _MOST_CHANGE + 1e-9:
                raise InputError(
                    f"optimize.shapes changes a body twice, by over {_MOST_CHANGE:g} in all. Give each table its own "
                    "body, kind or range, or less change."
                )


def plan_outline(hull: Hull) -> tuple[Floats, Floats]:
    """Return the stations from stern to stem, freeboard included, and the greatest half-breadth at each."""
    breadths = hull.half_breadths.max(axis=1)
    present = np.flatnonzero(breadths)
    span = slice(max(present[0] - 1, 0), present[-1] + 2)
    return hull.stations[span], breadths[span]


def _along(hull: Hull, shape: Shape) -> Floats:
    """Each polynomial at each station, from the range's aft end to its forward one."""
    span = Span.of("x", shape.x, *plan_outline(hull)[0][[0, -1]])
    return span.fading(hull.stations)[:, None] * _bernstein(span.shares(hull.stations), shape.along)


def _down(hull: Hull, shape: Shape) -> Floats:
    """Each polynomial at each waterline, from the range's bottom to its wet top."""
    wet = wet_part(hull).waterlines
    span = Span.of("z", shape.z, wet[0], hull.waterlines[-1])
    if span.low >= wet[-1]:
        raise InputError(
            f"optimize.shapes: z = {list(shape.z or ())} misses what is under water, from z = {wet[0]:.5g} to "
            f"{wet[-1]:.5g} m. Heights count up from the waterline."
        )
    up = span._replace(high=min(span.high, wet[-1])).shares(hull.waterlines)
    # The freeboard takes the waterline's change. The sine arrives there level, and so leaves no knuckle.
    up = np.sin(np.pi / 2 * up) if wet[-1] == 0 else up
    return span.fading(hull.waterlines)[:, None] * _bernstein(up, shape.down)


def _bernstein(shares: Floats, count: int) -> Floats:
    orders, column = np.arange(count), shares[:, None]
    binomials = np.array([math.comb(count - 1, order) for order in range(count)])
    return np.asarray(binomials * column**orders * (1 - column) ** orders[::-1])


def _bending(shape: Shape) -> Floats:
    """The mean square of a surface's second derivatives, which second differences of its weights bound."""

    def squares(count: int) -> Floats:
        differences = (count - 1) * (count - 2) * np.diff(np.eye(count), 2, axis=0)
        return np.asarray(differences.T @ differences / max(count - 2, 1))

    along = np.kron(squares(shape.along), np.eye(shape.down) / shape.down)
    down = np.kron(np.eye(shape.along) / shape.along, squares(shape.down))
    return np.asarray(_STIFFNESS * shape.fairing * shape.change**2 * (along + down))


def named(bodies: Sequence[int]) -> str:
    """Name some bodies as a table of results does."""
    return f"body {' and '.join(str(index + 1) for index in bodies)}"


def twins(hulls: Sequence[Hull], bodies: Sequence[int]) -> list[tuple[int, ...]]:
    """Gather like bodies on different centreplanes, so that they change alike."""

    def alike(one: Hull, other: Hull) -> bool:
        sizes = [
            [getattr(wet_part(hull), name) for name in ("length", "beam", "draft", "volume")] for hull in (one, other)
        ]
        return one.kind == other.kind and one.y != other.y and np.allclose(sizes[0], sizes[1], _TWIN_TOLERANCE, 0)

    groups: list[list[int]] = []
    for index in bodies:
        matches = [group for group in groups if all(alike(hulls[index], hulls[other]) for other in group)]
        if matches:
            min(matches, key=lambda group: abs(_middle(hulls[group[0]]) - _middle(hulls[index]))).append(index)
        else:
            groups.append([index])
    return [tuple(group) for group in groups]


def _middle(hull: Hull) -> float:
    return wet_part(hull).middle
