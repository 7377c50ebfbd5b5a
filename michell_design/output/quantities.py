"""Lengths and masses as people write them: ``150mm``, ``2ft6in``, ``12t``. A bare number is in m or kg."""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import dataclass

import click

_FOOT, _INCH, _POUND = 0.3048, 0.0254, 0.45359237
_TERM = re.compile(
    r"""(?: (?:(?P<whole>\d+)\ +)? (?P<above>\d+)/(?P<below>[1-9]\d*) | (?P<decimal>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) )
    \ * (?P<unit>[a-z]+|['"]) (?:[ -]+(?=\d))?""",
    re.VERBOSE,
)
_TYPOGRAPHIC = str.maketrans("\u2032\u2019\u2033\u201d\u2212\u00a0", "''\"\"- ")
_LONGEST = 60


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
