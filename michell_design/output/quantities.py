"""Numbers as people write them on the command line: one or several, and lengths and masses with or without a unit.

Examples are ``12,15,18``, ``10:30:21``, ``150mm``, ``2ft6in`` and ``12t``. A bare number is in m or kg.
"""

import contextlib
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import click

_FOOT, _INCH, _POUND = 0.3048, 0.0254, 0.45359237
_TERM = re.compile(
    r"""(?: (?:(?P<whole>\d+)\ +)? (?P<above>\d+)/(?P<below>[1-9]\d*) | (?P<decimal>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) )
    \ * (?P<unit>[a-z]+|['"]) (?:[ -]+(?=\d))?""",
    re.VERBOSE,
)
_TYPOGRAPHIC = str.maketrans("\u2032\u2019\u2033\u201d\u2212\u00a0", "''\"\"- ")
_LONGEST = 60
_Parse: TypeAlias = Callable[[Sequence[str]], tuple[float, ...]]


@dataclass(eq=False)
class Quantity(click.ParamType):  # type: ignore[type-arg, unused-ignore]  # Only later releases of click are generic.
    """The type of an option that takes a number with or without a unit, and gives it in SI units."""

    name: str
    #: The size of each unit, by its spellings in lower case.
    units: Mapping[str, float]
    mend: str

    def convert(self, value: str | float, param: click.Parameter | None, ctx: click.Context | None) -> float:
        """Parse an option's text for click."""
        try:
            return self.parse(str(value))
        except ValueError as error:
            self.fail(f"{error}. {self.mend}", param, ctx)

    def parse(self, text: str) -> float:
        """Return the value in SI units, or raise a `ValueError` that says what is wrong with the text."""
        with contextlib.suppress(ValueError):
            return float(text)
        tidy = text.translate(_TYPOGRAPHIC).replace("''", '"').strip().lower()
        unsigned = tidy[1:] if tidy.startswith(("+", "-")) else tidy
        terms = list(_TERM.finditer(unsigned[:_LONGEST]))
        if not terms or "".join(term[0] for term in terms) != unsigned:
            comma = ", since a comma could mark decimals or thousands" if "," in text else ""
            raise ValueError(f"{text!r:.60} is not a {self.name}{comma}")
        for term in terms:
            if term["unit"] not in self.units:
                raise ValueError(f"{term['unit']!r} is not one of the units of {self.name}")
        sizes = [self.units[term["unit"]] for term in terms]
        if len(sizes) > 1 and sizes != [_FOOT, _INCH]:
            raise ValueError(f"{text!r} has several units, and only feet and inches go together")
        total = sum(_amount(term) * size for term, size in zip(terms, sizes, strict=True))
        # Rounded, so that 1500mm is the very number that 1.5 is.
        return float(f"{-total if tidy.startswith('-') else total:.15g}")


def _amount(term: re.Match[str]) -> float:
    return float(term["decimal"] or int(term["whole"] or 0) + int(term["above"]) / int(term["below"]))


def _spelled(sizes: Mapping[str, float]) -> dict[str, float]:
    return {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}


LENGTH = Quantity(
    "length",
    _spelled(
        {
            "m metre metres meter meters": 1.0,
            "mm": 0.001,
            "cm": 0.01,
            "km": 1000.0,
            "ft foot feet '": _FOOT,
            'in inch inches "': _INCH,
        }
    ),
    "Write metres (1.5), or add mm, cm, m, km, in or ft (150mm, 2ft6in).",
)
MASS = Quantity(
    "mass",
    _spelled({"kg": 1.0, "g": 0.001, "t tonne tonnes": 1000.0, "lb lbs": _POUND, "lt": 2240 * _POUND}),
    "Write kilograms (850), or add g, kg, t for tonnes, lb, or LT for long tons (12t, 500lb).",
)


def series(text: str) -> tuple[float, ...]:
    """Parse non-negative numbers, written as ``12``, ``12,15,18`` or ``start:stop:count``."""
    return _series(text, _numbers)


def lengths(text: str) -> tuple[float, ...]:
    """Parse a `series` of lengths, which may have units."""
    return _series(text, _lengths)


def positions(text: str) -> tuple[float, ...]:
    """Parse `lengths` of either sign."""
    return _series(text, _lengths, signed=True)


def length_or_lengths(text: str) -> float | tuple[float, ...]:
    """Parse one length as any such option does, or several as `lengths`."""
    return lengths(text) if "," in text or ":" in text else LENGTH.convert(text, None, None)


def limit(text: str) -> tuple[str, float]:
    """Parse a column's name and a number, written as ``beam=30``."""
    name, _, value = text.rpartition("=")
    if not name or (number := _bare(value)) is None:
        raise click.BadParameter(f"{text!r:.60} is no limit. Write a column and a number in SI units, as in beam=30.")
    return name.strip(), number


def number_or_name(text: str) -> float | str:
    """Parse a number, and leave any other text for the library to check."""
    try:
        return float(text)
    except ValueError:
        return text


def grid(text: str) -> int | tuple[float, ...]:
    """Parse a count, or a list of positions."""
    try:
        return _lengths(text.split(",")) if "," in text else int(text)
    except ValueError as error:
        cause = f"{error}. " if "," in text else ""
        raise click.BadParameter(f"{cause}Write a count (81), or positions with commas between (0,0.5,1,2).") from error


def _series(text: str, parse: _Parse, signed: bool = False) -> tuple[float, ...]:
    try:
        return _span(text, parse, signed) if ":" in text else _checked(text.split(","), parse, signed)
    except ValueError as error:
        raise click.BadParameter(
            f"{error}. Write one value (12), a list (12,15,18) or start:stop:count (10:30:21)."
        ) from error


def _span(text: str, parse: _Parse, signed: bool) -> tuple[float, ...]:
    import numpy as np

    from michell.base import MAX_SPEEDS

    parts = text.split(":")
    if len(parts) != 3:
        raise ValueError(f"{text!r} has {len(parts)} parts, not 3")
    (start, stop), (count,) = _checked(parts[:2], parse, signed), _checked(parts[2:], _numbers)
    if not (count.is_integer() and 2 <= count <= MAX_SPEEDS):
        raise ValueError(f"the count must be a whole number from 2 to {MAX_SPEEDS:,}, not {parts[2]!r}")
    return tuple(np.linspace(start, stop, int(count)).tolist())


def _checked(texts: Sequence[str], parse: _Parse, signed: bool = False) -> tuple[float, ...]:
    numbers = parse(texts)
    for text, number in zip(texts, numbers, strict=True):
        if not math.isfinite(number):
            raise ValueError(f"{text!r} is not a finite number")
        if number < 0 and not signed:
            raise ValueError(f"{text!r} is negative")
    return numbers


def _numbers(texts: Sequence[str]) -> tuple[float, ...]:
    return tuple(math.nan if (number := _bare(text)) is None else number for text in texts)


def _lengths(texts: Sequence[str]) -> tuple[float, ...]:
    values, bare = tuple(map(LENGTH.parse, texts)), [_bare(text) for text in texts]
    if None in bare and any(bare):  # Whoever writes 2,4,6ft does not mean 2 m.
        raise ValueError("only some of the lengths have a unit, but all or none must")
    return values


def _bare(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
