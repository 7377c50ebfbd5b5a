"""The changes that designers make by hand, as variables: sliding the sections, and adding a bulb."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell import Hull, InputError, Vessel
from michell.base import Floats
from michell.geometry import slid, wet_part, with_bulb
from michell_design.cases.schema.optimize import BULB_SIZES, Shape
from michell_design.jobs.optimize.regions import Span
from michell_design.jobs.optimize.shapes import named, twins

# The steepest slope of (1 - s²)².
_STEEPEST = 8 / 3**1.5
_SLIDES = ("forward", "to the ends")


class Variable(NamedTuple):
    """A number of a change of form. `before` is its value in the parent."""

    name: str
    unit: str
    before: float
    least: float
    most: float


class Forms:
    """All the slides and bulbs of a vessel, in the order given."""

    def __init__(self, hulls: Sequence[Hull], chosen: Sequence[tuple[Shape, Sequence[int]]]) -> None:
        self.changes = [(shape, alike) for shape, bodies in chosen for alike in twins(hulls, bodies)]
        self.variables = [variable for shape, bodies in self.changes for variable in _variables(shape, named(bodies))]
        if any(shape.type == "bulb" and hulls[bodies[0]].kind != "hull" for shape, bodies in self.changes):
            raise InputError('optimize.shapes: a bulb needs a body of the kind "hull". Give body or kind.')
        # A range that misses the hull must not pass for a design that cannot be built.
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
        # Each is the greatest share by which it stretches a step between two sections.
        return [Variable(f"slide {way}, {bodies}", "", 0.0, -shape.change, shape.change) for way in _SLIDES]
    ranges = {name: size for name in BULB_SIZES if isinstance(size := getattr(shape, name), tuple)}
    return [Variable(f"bulb's {name}, {bodies}", "m", 0.0, *ends) for name, ends in ranges.items()]


def _with_slide(hull: Hull, given: tuple[float, ...] | None, forward: float, outward: float) -> Hull:
    """After Lackenby (1950), but with curves that leave no knuckle amidships or at the ends of the range."""
    span = Span.of("x", given, wet_part(hull).stern, wet_part(hull).bow)

    def shift(x: Floats) -> Floats:
        place = 2 * span.shares(x) - 1
        return np.asarray((span.high - span.low) / 2 * (1 - place**2) ** 2 * (forward / _STEEPEST + outward * place))

    return slid(hull, shift) if forward or outward else hull
