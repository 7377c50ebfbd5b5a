"""All that the components of resistance need to know of a vessel, whatever its speed and water.

A measure that the offsets change is a float for one vessel, and an array for a batch. So formulas of these
measures take their roots with ``**``, and their limits with `at_most`.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from empirical.resistance import form_factors
from empirical.transom import Face, open_face
from michell import Hull, Vessel
from michell.base import at_most, cached_on_argument
from michell.geometry import hulls_of, wet_part, wetted_areas_of

Varying: TypeAlias = Any
"""A float, or an array with a value for each hull of a batch."""

_LEAST_SPACING = 0.05  # Of the length


class Body(NamedTuple):
    """One body's measures. They vary continuously with its offsets and its attitude, as solvers need.

    Attributes
    ----------
    kind
        "hull", "strut" or "pontoon".
    length, draft, height
        The length that its boundary layer runs along, the depth of its keel, and its wet height amidships, m.
    wetted_area, volume, beam
        m², m³ and m.
    fullest
        A pontoon's greatest section, m², or a strut's thickness at the surface, m.
    transom
        Its face, if that is open and immersed.
    """

    kind: str
    length: float
    draft: float
    height: float
    wetted_area: Varying
    volume: Varying
    beam: Varying
    fullest: Varying
    transom: Face | None

    def form_factor(self) -> form_factors.Estimate:
        """Estimate the form factor of the body alone, by the formula for its kind."""
        if self.kind == "strut":
            return form_factors.strut(self.length, self.beam)
        if self.kind == "pontoon":
            return form_factors.body_of_revolution(self.length, self.fullest)
        return form_factors.hull(self.length, self.beam, self.height, self.volume)


class Neighbour(NamedTuple):
    """A hull beside another: the two bodies' numbers, the share of length abreast, and the spacing, m."""

    own: int
    other: int
    overlap: float
    spacing: float


class Bodies:
    """A vessel's bodies, with what follows from their measures.

    Attributes
    ----------
    each, neighbours
        As given.
    estimates
        Each body's form factor, as if it were alone.
    abreast, closeness, speed_ups
        For each body, sums over its neighbours. A twin counts as 1/(1 + (s/L)⁴) in the first, and as B/s in the second,
        at a spacing s. The last is the share by which they speed up the flow along the body.
    shortest, longest
        The least and the greatest length, m.
    wetted_areas, wetted_area
        Of each body, and of all, m².
    """

    def __init__(self, each: Sequence[Body], neighbours: Sequence[Neighbour]) -> None:
        self.each, self.neighbours = each, neighbours
        self.estimates: list[form_factors.Estimate] = []
        self.shortest, self.longest = math.inf, 0.0
        for body in each:
            self.estimates.append(body.form_factor())
            self.shortest, self.longest = min(self.shortest, body.length), max(self.longest, body.length)
        self.wetted_areas = tuple([body.wetted_area for body in each])
        self.wetted_area: Varying = sum(self.wetted_areas[1:], self.wetted_areas[0])
        self.abreast: list[Varying] = [0.0] * len(each)
        self.closeness, self.speed_ups = self.abreast.copy(), self.abreast.copy()
        for index, other_index, overlap, spacing in neighbours:
            own, other = each[index], each[other_index]
            # Beside a body, a neighbour's volume counts up to the body's own.
            share = overlap * at_most(other.volume / own.volume, 1.0)
            fading = 1 / (1 + (spacing / max(own.length, other.length)) ** 4)
            self.abreast[index] = self.abreast[index] + share * fading
            self.closeness[index] = self.closeness[index] + share * fading * at_most(own.beam / spacing, 1.0)
            speed_up = form_factors.speed_up(other.volume, other.length, spacing)
            self.speed_ups[index] = self.speed_ups[index] + overlap * speed_up

    @property
    def volume(self) -> Varying:
        """Of all bodies, m³."""
        return sum(body.volume for body in self.each)


@cached_on_argument
def measure(vessel: Hull | Vessel) -> Bodies:
    """Measure a hull or vessel on its first use. It is frozen, so the result is kept with it."""
    hulls = hulls_of(vessel)
    return Bodies(list(map(_body, hulls, wetted_areas_of(vessel))), _neighbours(hulls) if len(hulls) > 1 else ())


def _body(hull: Hull, wetted_area: float) -> Body:
    wet, fullest = wet_part(hull), 0.0
    top = wet.waterlines.item(-1)
    if hull.kind == "pontoon":
        fullest = float(wet.sectional_areas.max())
    elif hull.kind == "strut" and top == 0:
        fullest = 2 * float(wet.half_breadths[:, -1].max())
    transom = open_face(hull) if wet.transom_area > 0 else None
    # The height is that amidships, so that a sonar dome does not count.
    return Body(hull.kind, wet.run, wet.draft, wet.draft + top, wetted_area, wet.volume, wet.beam, fullest, transom)


def _neighbours(hulls: tuple[Hull, ...]) -> list[Neighbour]:
    ships = [(index, hull.y, wet_part(hull)) for index, hull in enumerate(hulls) if hull.kind == "hull"]
    neighbours = []
    for (index, y, own), (other_index, other_y, other) in itertools.permutations(ships, 2):
        if (abreast := min(own.bow, other.bow) - max(own.stern, other.stern)) > 0:
            overlap = min(abreast / min(own.length, other.length), 1.0)
            # Fine ends can overlap on nearly one centreplane, where the formulas of a neighbour have their pole.
            spacing = max(abs(y - other_y), _LEAST_SPACING * max(own.length, other.length))
            neighbours.append(Neighbour(index, other_index, overlap, spacing))
    return neighbours
