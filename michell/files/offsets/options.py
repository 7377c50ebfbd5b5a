"""The reading options, by which a caller tells a reader what the file does not say."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, TypedDict, cast, get_args

import numpy as np

from michell.base.checks import (
    finite_number,
    known_keywords,
    one_of,
    positive_number,
    real_array,
    true_or_false,
    whole_number,
)
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_LENGTH, MAX_OFFSETS
from michell.base.water import Water
from michell.geometry.hull import KINDS, TRANSOMS, Kind, Transom

Bow: TypeAlias = Literal["+x", "-x"]
Axis: TypeAlias = Literal["+x", "-x", "+y", "-y", "+z", "-z"]

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
#: In metres.
LONGEST_SHIP = 500.0
#: No ship is longer in feet, so a greater length without a unit is most likely in millimetres.
LONGEST_IN_FEET = 1500.0
ASSUMED_MILLIMETRES = Finding(
    "millimetres-assumed", "The file names no unit, and its size suggests millimetres. Give `units` to be sure."
)


class ReadOptions(TypedDict, total=False):
    """The keywords of `read_hull`, which describes them. Parsers get them checked, with those that are None removed."""

    draft: float | None
    waterline: float | None
    volume: float | None
    mass: float | None
    density: float | None
    units: str | None
    length: float | None
    beam: float | None
    design_draft: float | None
    station_spacing: float | None
    waterline_spacing: float | None
    stations: int | Sequence[float] | None
    waterlines: int | Sequence[float] | None
    bow: Axis | None
    up: Axis | None
    half: bool | None
    fair: bool | None
    encoding: str | None
    sheet: str | None
    layers: str | Sequence[str] | None
    y: float | None
    kind: Kind | None
    transom: Transom | None
    transom_x: float | None
    slender: bool | None
    name: str | None


#: The options that go to each `Hull` as they are.
HULL_KEYWORDS = ("kind", "transom", "slender", "name")

_SIZES = ("draft", "length", "beam", "design_draft", "station_spacing", "waterline_spacing")
_CHOICES = {"units": tuple(METRES), "bow": get_args(Axis), "up": get_args(Axis), "kind": KINDS, "transom": TRANSOMS}


def marked(name: str) -> Finding:
    """Return an option's name, marked so that a command can show it as a flag.

    It can be a value in another finding, or begin the message about a bad value, to which it gives its code.
    """
    return Finding("invalid-option", f"`{name}`")


def joined(items: Sequence[str], last: str = " and ") -> str:
    """Write "a, b and c". Unlike `str.join`, this keeps the marks of items that are findings."""
    text = items[0]
    for number, item in enumerate(items[1:], 2):
        text = text + (last if number == len(items) else ", ") + item
    return text


def checked_options(options: ReadOptions) -> ReadOptions:
    """Return the options that are not None, as plain numbers and text. A mass becomes a volume."""
    known_keywords(options, ReadOptions.__annotations__, "an option for reading a hull")
    given = {name: _checked(marked(name), value) for name, value in options.items() if value is not None}
    measures = [marked(name) for name in ("draft", "waterline", "volume", "mass") if name in given]
    if len(measures) > 1:
        raise InputError(
            Finding(
                "conflicting-options",
                "{options} each fix how the hull floats. Give only one of them.",
                options=joined(measures),
            )
        )
    if "transom_x" in given and given.get("transom") == "none":
        raise InputError(
            Finding(
                "conflicting-options",
                "`transom_x` is {x:g} m, but `transom` is 'none'. Give only one of them.",
                x=given["transom_x"],
            )
        )
    density = given.pop("density", None)
    if "mass" in given:
        given["volume"] = given.pop("mass") / (density or Water().density)
    elif density is not None:
        raise InputError(
            Finding(
                "density-without-mass",
                "`density` only serves to float a hull by its mass. Give `mass` too, or leave `density` out.",
            )
        )
    return cast(ReadOptions, given)


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        if name in ("bow", "up") and isinstance(value, str) and value in ("x", "y", "z"):
            value = "+" + value
        one_of(name, value, _CHOICES[name])
    elif name in (*_SIZES, "volume", "mass", "density"):
        value = positive_number(name, value)
        if name in _SIZES and not 1 / MAX_LENGTH <= value <= MAX_LENGTH:
            raise InputError(name + f" is {value:g} m, but must be from {1 / MAX_LENGTH:g} to {MAX_LENGTH:g} m.")
    elif name in ("waterline", "y", "transom_x"):
        value = finite_number(name, value)
    elif name in ("stations", "waterlines"):
        value = _count_or_positions(name, value)
    elif name in ("half", "fair", "slender"):
        value = true_or_false(name, value)
    elif name == "layers":
        names = (value,) if isinstance(value, str) else value
        if not isinstance(names, list | tuple) or not names or not all(isinstance(layer, str) for layer in names):
            raise InputError(name + f" is {value!r:.60}, but must be a name or a list of names.")
        value = tuple(names)
    elif not isinstance(value, str):
        raise InputError(name + f" is {value!r:.60}, but must be text.")
    return value


def _count_or_positions(name: str, value: Any) -> int | tuple[float, ...]:
    positions = real_array(name, value).astype(float)
    if positions.ndim == 0:
        return whole_number(name, value, 2, MAX_OFFSETS // 2)
    steps = np.diff(positions.ravel()) if np.isfinite(positions).all() else np.zeros(1)
    if positions.ndim > 1 or len(positions) < 2 or not ((steps > 0).all() or (steps < 0).all()):
        raise InputError(name + " must be a count, or two or more finite positions in order, with none repeated.")
    return tuple(positions.tolist())
