"""The names of the columns of a towing test: which quantity each one holds, and in which unit."""

import re
from typing import Literal, NamedTuple, TypeAlias

from michell import KNOT
from michell.base import STANDARD_GRAVITY
from michell.files import METRES

Quantity: TypeAlias = Literal["speed", "froude", "resistance", "coefficient", "air"]

# Spellings in lower case, and each unit's size. The quantity tells knots from kilonewtons.
_PER_SECOND = r" ?[/ .*·]? ?(?:s|sec|second)(?:\^?-1)?|ps| per s\w*"
_SPEED_UNITS = {
    rf"(?:m|met(?:re|er)s?)(?:{_PER_SECOND})|м/с": 1.0,  # noqa: RUF001
    rf"cm(?:{_PER_SECOND})": METRES["cm"],
    rf"mm(?:{_PER_SECOND})": METRES["mm"],
    rf"(?:f|ft|feet)(?:{_PER_SECOND})": METRES["ft"],
    r"km ?[/ p]?h": 1 / 3.6,
    r"mph": 0.44704,
    r"kn|kts?|knots?|knoten|уз": KNOT,
}
_FORCE_UNITS = {
    r"n|newtons?|н": 1.0,
    r"kn|kilonewtons?|кн": 1000.0,
    r"dan": 10.0,
    r"mn": 0.001,  # No model's resistance is in meganewtons.
    r"kgf?|kp|кгс?": STANDARD_GRAVITY,
    r"gf?|grams?": STANDARD_GRAVITY / 1000,
    r"lb[fs]?|pounds?": 0.45359237 * STANDARD_GRAVITY,
}
_ANY_UNIT = re.compile(rf"(?<![^\W\d])(?:{'|'.join([*_SPEED_UNITS, *_FORCE_UNITS])})(?!\w)")
# A coefficient is often listed as 1000 C_T.
_MULTIPLE = re.compile(r"(?<![\d.])(?:10 ?(?:\^|\*\*)? ?-?(?P<power>[34])|1?e-?(?P<exponent>[34])|1(?P<zeros>0000?))\b")

# The first pattern that matches decides.
_NAMES: dict[Quantity, str] = {
    "froude": r"froude|fn ?[lm]?|fr ?[lm]?|fnl?wl|фруда",
    "air": r"air|wind|aero\w*|r ?aa ?m?|воздуха",
    "coefficient": r"c ?t ?m?|(?:total|resistance|drag) coeff?\w*",
    "speed": r"speed|vel|velocity|\w*geschwindigkeit|vitesse|velocidade?|velocità|скорость|[uv] ?m?",
    "resistance": (
        r"resistance|drag|force|total|\w*widerstand|résistance|resist[eê]n[cz]i?a|сопротивление"
        r"|r ?(?:t|tot)? ?m?|f ?x|[fd]"
    ),
}
# These are of the ship, or parts of the resistance, or other things altogether.
_OTHERS = (
    r"ship|full|[uv] ?s|[rc] ?t? ?s|r ?(?:f|r|w|v|vp|a|e)[hsm]?|friction\w*|resid\w*|waves?|viscous|rough\w*|lift|side"
    r"|vertical|power|reynolds|error|uncertainty|std|sd|dev|deviation|trim|sinkage|vol\w*|depth|f[nr] ?[vhd]|delta"
    r"|temp\w*|density|pressure|humidity|time"
)
_SUPERSCRIPTS = str.maketrans("⁻¹³⁴", "-134")


class Heading(NamedTuple):
    """The meaning of a column's name."""

    quantity: Quantity
    #: The factor that turns the values into SI units, or None if it states no unit.
    factor: float | None
    #: How many of the words "model" and "total" it has, which settle a choice between columns.
    rank: int


def heading(text: str) -> Heading | None:
    """Interpret a column's name, or return None if extrapolation has no use for that column.

    >>> heading("R_TM, kN")
    Heading(quantity='resistance', factor=1000.0, rank=2)
    """
    if re.search(r"\bR_?n\b|∇", text):
        return None
    plain = _plain(re.sub(r"\bF_n\b", "Fn", text))
    names = _ANY_UNIT.sub(" ", plain)
    words = " ".join(re.findall(r"[^\W\d]+", _MULTIPLE.sub(" ", names)))

    def has(pattern: str) -> bool:
        return re.search(rf"\b(?:{pattern})\b", words) is not None

    quantity = next((quantity for quantity, pattern in _NAMES.items() if has(pattern)), None)
    # A name such as R/Δ is a ratio, while one such as R/N gives a unit.
    if quantity is None or has(_OTHERS) or (quantity != "froude" and re.search(r"/ *[^\W\d]", names)):
        return None
    rank = has(r"model\w*|m|[uv]m|[rc]?tm|rm") + has(r"total|tot|[rc]?tm?")
    if quantity == "froude":
        # Fr in newtons is a force.
        return None if _ANY_UNIT.search(plain) else Heading(quantity, 1.0, rank)
    if quantity == "coefficient":
        found = _MULTIPLE.search(plain)
        power = int(found["power"] or found["exponent"] or len(found["zeros"])) if found else 0
        return Heading(quantity, 10.0**-power, rank)
    units = _SPEED_UNITS if quantity == "speed" else _FORCE_UNITS
    stated = _ANY_UNIT.findall(plain)
    sizes = {size for pattern, size in units.items() for unit in stated if re.fullmatch(pattern, unit)}
    if (stated and len(sizes) != 1) or has(r"coeff?\w*") or _MULTIPLE.search(plain):
        return None
    return Heading(quantity, sizes.pop() if sizes else None, rank)


def is_unit(text: str) -> bool:
    """Tell whether a cell holds no word but a unit."""
    return not re.search(r"[^\W\d]", _ANY_UNIT.sub("", _plain(text)))


def _plain(text: str) -> str:
    """Return the text in lower case, with spaces between words that were joined by capitals or underscores."""
    apart = re.sub(r"(?<=[a-z]{3})(?=[A-Z])|(?<=[\dTt])x(?= ?\d)|_", " ", text[:200])
    return apart.translate(_SUPERSCRIPTS).lower()
