"""The syntax of an option that takes one number or several."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import click

from michell_design.output.quantities import LENGTH

_Parse: TypeAlias = Callable[[Sequence[str]], tuple[float, ...]]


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
