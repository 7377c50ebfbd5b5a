"""The changes that ``[[optimize.shapes]]`` allows to any hull: of its half-breadths, by sliding sections, and a bulb.

A change of breadths turns each half-breadth y into y (1 + c Σ w_ij B_i(x) B_j(z)). Here c is the shape's `change`,
the B are Bernstein polynomials, and each weight w lies between -1 and 1. The sum lies between its least and greatest
weight, and has no more bends than the weights do. So the offsets stay positive, none changes by more than the share c,
and an offset of zero stays zero.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from michell import Hull, InputError, Vessel
from michell.base import Floats
from michell.geometry import plan_outline, reshaped, slid, wet_part, with_bulb
from michell_design.cases.schema.optimize import BULB_SIZES, Shape

MAX_WEIGHTS = 300
_MOST_CHANGE = 0.9  # of an offset, by all shapes together

# Two sides of a catamaran that were cut from one mesh agree only about this well.
_TWIN_TOLERANCE = 0.01
# The cost of a change whose mean square curvature is 1, with the body's length and depth as units.
# It is a share of the parent's wave resistance.
_STIFFNESS = 1e-3
# The share of a range over which a change fades in, from an end that lies within the hull.
_FADE = 0.35
# The steepest slope of (1 - s²)².
_STEEPEST = 8 / 3**1.5
_SLIDES = ("forward", "to the ends")


class Span(NamedTuple):
    """A range of x or z within a hull, m. `goes_on` tells whether the hull continues past the low and the high end."""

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


@dataclass(frozen=True)
class Patch:
    """One Bernstein surface: the bodies that it changes, and the place of its weights among all the weights."""

    bodies: tuple[int, ...]
    shape: Shape
    weights: slice


class Reshaping:
    """All the changes of breadths on a vessel. Weights run from -1 to 1, as shares of their shape's `change`."""

    def __init__(self, hulls: Sequence[Hull], chosen: Sequence[tuple[Shape, Sequence[int]]]) -> None:
        self.patches: list[Patch] = []
        self.count = 0
        for shape, bodies in chosen:
            for alike in _twins(hulls, bodies):
                start, self.count = self.count, self.count + shape.along * shape.down
                self.patches.append(Patch(alike, shape, slice(start, self.count)))
        if self.count > MAX_WEIGHTS:
            raise InputError(
                f"optimize.shapes has {self.count:,} weights, but the limit is {MAX_WEIGHTS}. "
                "Lower along or down, or change fewer bodies."
            )
        self.most_change = self._most_change(hulls)
        """The greatest share by which any offset can change."""
        self.bending = np.zeros((self.count, self.count))
        """The penalty on the curvature of a change is weights · bending · weights."""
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
        """Turn derivatives by the changed offsets into derivatives by the weights. `vessel` is unchanged."""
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

    def _most_change(self, hulls: Sequence[Hull]) -> float:
        """Sum the ranges' changes. Refuse a range with no offset, and ranges that could reduce an offset to zero."""
        most: dict[int, Floats] = {}
        for patch, index, along, down in self._polynomials(hulls):
            own = np.outer(along.sum(axis=1), down.sum(axis=1)) * (hulls[index].half_breadths > 0)
            if not own.any():
                raise InputError(
                    f"optimize.shapes: no offset of {name_bodies([index])} lies within x = {patch.shape.x or 'all'} "
                    f"and z = {patch.shape.z or 'all'}. Give wider ranges, or another body."
                )
            most[index] = most.get(index, 0.0) + own
            if most[index].max() > _MOST_CHANGE + 1e-9:
                raise InputError(
                    f"optimize.shapes changes a body twice, by over {_MOST_CHANGE:g} in all. Give each table its own "
                    "body, kind or range, or less change."
                )
        return max((float(each.max()) for each in most.values()), default=0.0)


def _along(hull: Hull, shape: Shape) -> Floats:
    """Return each polynomial at each station. The polynomials run from the range's aft end to its forward end."""
    span = Span.of("x", shape.x, *plan_outline(hull)[0][[0, -1]])
    return span.fading(hull.stations)[:, None] * _bernstein(span.shares(hull.stations), shape.along)


def _down(hull: Hull, shape: Shape) -> Floats:
    """Return each polynomial at each waterline. The polynomials run from the range's bottom to its top under water."""
    wet = wet_part(hull).waterlines
    span = Span.of("z", shape.z, wet[0], hull.waterlines[-1])
    if span.low >= wet[-1]:
        raise InputError(
            f"optimize.shapes: z = {list(shape.z or ())} misses what is under water, from z = {wet[0]:.5g} to "
            f"{wet[-1]:.5g} m. Heights count up from the waterline."
        )
    up = span._replace(high=min(span.high, wet[-1])).shares(hull.waterlines)
    # The freeboard changes as the waterline does. The sine has no slope at the waterline, so no knuckle forms there.
    up = np.sin(np.pi / 2 * up) if wet[-1] == 0 else up
    return span.fading(hull.waterlines)[:, None] * _bernstein(up, shape.down)


def _bernstein(shares: Floats, count: int) -> Floats:
    orders, column = np.arange(count), shares[:, None]
    binomials = np.array([math.comb(count - 1, order) for order in range(count)])
    return np.asarray(binomials * column**orders * (1 - column) ** orders[::-1])


def _bending(shape: Shape) -> Floats:
    """Return the matrix of one surface's curvature penalty, from the second differences of its weights."""

    def squares(count: int) -> Floats:
        differences = (count - 1) * (count - 2) * np.diff(np.eye(count), 2, axis=0)
        return np.asarray(differences.T @ differences / max(count - 2, 1))

    along = np.kron(squares(shape.along), np.eye(shape.down) / shape.down)
    down = np.kron(np.eye(shape.along) / shape.along, squares(shape.down))
    return np.asarray(_STIFFNESS * shape.fairing * shape.change**2 * (along + down))


def name_bodies(bodies: Sequence[int]) -> str:
    """Name some bodies by their numbers, as in "body 2 and 3", for a table."""
    return f"body {' and '.join(str(index + 1) for index in bodies)}"


def _twins(hulls: Sequence[Hull], bodies: Sequence[int]) -> list[tuple[int, ...]]:
    """Group bodies of the same kind and size on different centreplanes, so that they change alike."""

    def alike(one: Hull, other: Hull) -> bool:
        sizes = [
            [getattr(wet_part(hull), name) for name in ("length", "beam", "draft", "volume")] for hull in (one, other)
        ]
        return one.kind == other.kind and one.y != other.y and np.allclose(sizes[0], sizes[1], _TWIN_TOLERANCE, 0)

    groups: list[list[int]] = []
    for index in bodies:
        matches = [group for group in groups if all(alike(hulls[index], hulls[other]) for other in group)]
        if matches:
            middle = wet_part(hulls[index]).middle
            min(matches, key=lambda group: abs(wet_part(hulls[group[0]]).middle - middle)).append(index)
        else:
            groups.append([index])
    return [tuple(group) for group in groups]


class Variable(NamedTuple):
    """A number that the search varies between `least` and `most`. `before` is its value in the parent."""

    name: str
    unit: str
    before: float
    least: float
    most: float


class Forms:
    """All the slides and bulbs of a vessel, in the order given."""

    def __init__(self, hulls: Sequence[Hull], chosen: Sequence[tuple[Shape, Sequence[int]]]) -> None:
        self.changes = [(shape, alike) for shape, bodies in chosen for alike in _twins(hulls, bodies)]
        self.variables = [
            variable for shape, bodies in self.changes for variable in _variables(shape, name_bodies(bodies))
        ]
        if any(shape.type == "bulb" and hulls[bodies[0]].kind != "hull" for shape, bodies in self.changes):
            raise InputError('optimize.shapes: a bulb needs a body of the kind "hull". Give body or kind.')
        # Refuse a range that misses the hull now. The search would take its error for a design that cannot be built.
        self.apply(Vessel(hulls), np.array([variable.most for variable in self.variables]))

    def apply(self, vessel: Vessel, values: Floats) -> Vessel:
        """Return the vessel with these values of the variables."""
        hulls, numbers = list(vessel.hulls), iter(values.tolist())
        for shape, bodies in self.changes:
            if shape.type == "bulb":
                given = (getattr(shape, name) for name in BULB_SIZES)
                sizes = [next(numbers) if isinstance(size, tuple) else size for size in given]
            else:
                sizes = [next(numbers), next(numbers)]
            for index in bodies:
                hull = hulls[index]
                hulls[index] = with_bulb(hull, *sizes) if shape.type == "bulb" else _with_slide(hull, shape.x, *sizes)
        return Vessel(hulls)


def _variables(shape: Shape, bodies: str) -> list[Variable]:
    if shape.type == "slide":
        # Each variable is the greatest share by which the slide stretches the distance between two sections.
        return [Variable(f"slide {way}, {bodies}", "", 0.0, -shape.change, shape.change) for way in _SLIDES]
    ranges = {name: size for name in BULB_SIZES if isinstance(size := getattr(shape, name), tuple)}
    return [Variable(f"bulb's {name}, {bodies}", "m", 0.0, *ends) for name, ends in ranges.items()]


def _with_slide(hull: Hull, given: tuple[float, ...] | None, forward: float, outward: float) -> Hull:
    """Slide the sections along the hull, after Lackenby (1950), but with a shift that leaves no knuckle.

    With s from -1 to 1 over a range of length l, a section moves by (l/2) (1 - s²)² (forward / m + outward · s),
    where m is the steepest slope of (1 - s²)².
    """
    span = Span.of("x", given, wet_part(hull).stern, wet_part(hull).bow)

    def shift(x: Floats) -> Floats:
        place = 2 * span.shares(x) - 1
        return np.asarray((span.high - span.low) / 2 * (1 - place**2) ** 2 * (forward / _STEEPEST + outward * place))

    return slid(hull, shift) if forward or outward else hull
