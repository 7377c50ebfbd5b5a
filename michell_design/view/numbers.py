"""Numbers as people type them, and as the page writes them."""

import math
import re

from michell import InputError

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def typed_number(label: str, typed: str) -> float:
    """Return the number in a field's text, which may have a decimal point or a decimal comma."""
    text = typed.strip().replace("\N{MINUS SIGN}", "-")
    if not text:
        raise InputError(f'"{label}" is empty. Type a number.')
    if _MAYBE_THOUSANDS.fullmatch(text):
        readings = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise InputError(f'"{label}" is {text}, which could mean {readings}. Type one of those.')
    if not _NUMBER.fullmatch(text) or not math.isfinite(number := float(text.replace(",", "."))):
        raise InputError(f'"{label}" is {text!r:.40}, which is not a number. Type one such as 7.5, with no unit.')
    return number


def typed_numbers(label: str, typed: str) -> list[float]:
    """Return the numbers of a list, which has blanks or semicolons between them. A comma may end each."""
    return [typed_number(label, word.removesuffix(",")) for word in re.findall(r"[^\s;]+", typed)]


def written(number: float, figures: int = 12) -> str:
    """Write a number for a field, with no needless zeros."""
    return f"{float(f'{number:.{figures}g}'):z.12g}"


def rounded(number: float, figures: int = 4) -> str:
    """Write a result to some significant figures. Thousands get no comma, which many would read as a decimal one."""
    decimals = figures - 1 - math.floor(math.log10(abs(number))) if number else 0
    return f"{number:z.{min(max(decimals, 0), 6)}f}"
