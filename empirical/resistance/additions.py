"""The smaller drags: appendages and spray."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from empirical.resistance.friction import plate_friction
from michell import InputError, Water
from michell.base import PerSpeed, at_least, at_most, non_negative_number, one_of, positive_number

# Chord Froude numbers. Hoerner's coefficient is for the upper one and above; the onset is a judgement.
_SPRAY_BEGINS, _SPRAY_DEVELOPED = 1.0, 3.0
_HIGHEST_CLIMB = 1.3  # A Froude number, and a judgement.

AppendageKind: TypeAlias = Literal[
    "rudder-behind-skeg",
    "rudder-behind-stern",
    "twin-rudders",
    "shaft-brackets",
    "skeg",
    "strut-bossings",
    "hull-bossings",
    "shafts",
    "stabiliser-fins",
    "dome",
    "bilge-keels",
]

# k of Holtrop & Mennen (1982), who list 1 + k. Where they give a range, rudders have their example's value, and the
# others its middle.
HOLTROP_FORM_FACTORS: dict[AppendageKind, float] = {
    "rudder-behind-skeg": 0.5,
    "rudder-behind-stern": 0.5,
    "twin-rudders": 1.8,
    "shaft-brackets": 2.0,
    "skeg": 0.75,
    "strut-bossings": 2.0,
    "hull-bossings": 1.0,
    "shafts": 2.0,
    "stabiliser-fins": 1.8,
    "dome": 1.7,
    "bilge-keels": 0.4,
}


class _NotGiven(float):
    """A default that can be told from the same number given."""


_NOT_GIVEN = _NotGiven(0.5)


@dataclass(frozen=True, kw_only=True)
class Appendage:
    """A rudder, fin, shaft or bracket, whose drag is ½ρU² S (1 + k) C_F. Give its `kind` or its `length`.

    Attributes
    ----------
    wetted_area
        S, both sides, m².
    kind
        One of Holtrop & Mennen's (1982), which sets k. C_F is then the ship's, as they have it: "rudder-behind-skeg",
        "rudder-behind-stern", "twin-rudders", "shaft-brackets", "skeg", "strut-bossings", "hull-bossings", "shafts",
        "stabiliser-fins", "dome" or "bilge-keels".
    length
        Along the flow, m. Without a kind, C_F is at the Reynolds number of this length.
    form_factor
        k, if not the kind's. Without a kind it is 0.5, which suits a rudder or fin; a shaft has about 1.
    name
        For messages and reports.
    """

    wetted_area: float
    kind: AppendageKind | None = None
    length: float | None = None
    form_factor: float = _NOT_GIVEN
    name: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"name is {self.name!r:.60}, but must be text.")
        if self.kind is not None:
            one_of("An appendage's kind", self.kind, tuple(HOLTROP_FORM_FACTORS))
        elif self.length is None:
            raise InputError('An appendage needs a kind, such as "twin-rudders", or its length along the flow in m.')
        factor = HOLTROP_FORM_FACTORS[self.kind] if self.kind and self.form_factor is _NOT_GIVEN else self.form_factor
        vars(self).update(
            wetted_area=non_negative_number("wetted_area", self.wetted_area),
            length=None if self.length is None else positive_number("length", self.length),
            form_factor=float(non_negative_number("form_factor", factor)),
        )


def checked_appendages(appendages: Iterable[Appendage]) -> tuple[Appendage, ...]:
    """Return the appendages that a public call was given."""
    if type(appendages) is not tuple and not isinstance(appendages, Iterable):
        raise InputError(f"appendages is {appendages!r:.60}, but must be a list of empirical.Appendage.")
    listed = tuple(appendages)
    for index, appendage in enumerate(listed):
        if not isinstance(appendage, Appendage):
            raise InputError(f"appendages[{index}] is {appendage!r:.60}, but must be an empirical.Appendage.")
    return listed


def appendage_drag(appendage: Appendage, speed: PerSpeed, ship_length: float, water: Water, line: str) -> PerSpeed:
    """Return one appendage's drag, N."""
    length = appendage.length if appendage.length and not appendage.kind else ship_length
    friction = plate_friction(speed * (length / water.viscosity), line)
    return 0.5 * water.density * appendage.wetted_area * (1 + appendage.form_factor) * speed**2 * friction


def climbing_share(froude: PerSpeed, coefficient: float) -> PerSpeed:
    """Return the friction of the water that climbs a hull, over the hull's own. It levels off past the tests' Fn 1."""
    return coefficient * froude**2 / (1 + (froude / _HIGHEST_CLIMB) ** 8) ** 0.25


def spray_drag(chord: float, thickness: float, speed: PerSpeed, water: Water, coefficient: float) -> PerSpeed:
    """Return C ½ρU² t² in N for a strut that cuts the surface (Hoerner 1965, chapter 10), eased in with speed."""
    froude = speed / math.sqrt(water.gravity * chord)
    onset = at_most(at_least(froude - _SPRAY_BEGINS, 0.0) / (_SPRAY_DEVELOPED - _SPRAY_BEGINS), 1.0)
    developed = onset**3 * (10 + onset * (6 * onset - 15))  # No kink in slope or curvature at either end.
    return 0.5 * water.density * coefficient * thickness**2 * speed**2 * developed
