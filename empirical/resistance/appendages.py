"""Rudders, shafts and other appendages, as the user describes them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from michell import InputError
from michell.base import non_negative_number, one_of, positive_number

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

    Examples
    --------
    >>> Appendage(wetted_area=4, kind="twin-rudders").form_factor
    1.8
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
    if type(appendages) is tuple and not appendages:
        return ()
    if not isinstance(appendages, Iterable):
        raise InputError(f"appendages is {appendages!r:.60}, but must be a list of empirical.Appendage.")
    listed = tuple(appendages)
    for index, appendage in enumerate(listed):
        if not isinstance(appendage, Appendage):
            raise InputError(f"appendages[{index}] is {appendage!r:.60}, but must be an empirical.Appendage.")
    return listed
