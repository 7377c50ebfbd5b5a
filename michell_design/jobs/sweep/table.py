"""The layout of a sweep's table, which every later release must read.

It is plain CSV in UTF-8, with one line of names and one line for each row. There are no comments, which would trip
other programs, so each row ends with what identifies the table. A name with a dot in it is a swept path, and no other
column will ever have one. Columns may be added within a format, but never renamed, removed or given a new meaning.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from michell_design.output.text import shortened

FORMAT_VERSION = 1

FORCES = ("total", "wave", "friction", "viscous_pressure", "roughness", "transom", "spray", "appendage", "air")
BY_SPEED = ("speed", "knots", "froude", *FORCES, "coefficient", "effective_power", "delivered_power", "installed_power")
QUANTITIES = dict.fromkeys(FORCES, "N") | {"coefficient": ""} | dict.fromkeys(BY_SPEED[-3:], "W")
"""The columns by which designs can be ranked, with their units."""
PARTICULARS = ("length", "beam", "draft", "volume", "wetted_area", "waterplane_area")
MARKS = ("rows", "designs", "format", "michell", "fingerprint")
BETWEEN_WARNINGS = " | "

_CELL_LENGTH = 30_000  # A spreadsheet's cell holds 32,767 characters.
# In many countries a spreadsheet starts a new cell at each semicolon, whatever the quotes.
_FORMULA = re.compile(r"""(^|;)(?=[ "]*[-+=@'])""")
_GUARD = re.compile(r"(^|;)'")


@dataclass(frozen=True)
class Layout:
    """What one sweep's table says of itself."""

    paths: tuple[str, ...]
    designs: int
    version: str
    fingerprint: str

    @property
    def header(self) -> bytes:
        """The first line."""
        names = ("design", *map(cell, self.paths), *BY_SPEED, *PARTICULARS, "error", "warnings", *MARKS)
        return (",".join(names) + "\n").encode()

    @property
    def ending(self) -> str:
        """What follows the cell of ``rows`` in every line."""
        return f",{self.designs},{FORMAT_VERSION},{self.version},{self.fingerprint}\n"


def cell(value: Any) -> str:
    """Write a number in full, and text on one line, with an apostrophe before whatever could start a formula."""
    if type(value) in (int, float):
        return repr(value)
    text = _FORMULA.sub(r"\1'", shortened(value if isinstance(value, str) else json.dumps(value), _CELL_LENGTH))
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def unguarded(text: str) -> str:
    """Remove the apostrophes that `cell` put in."""
    return _GUARD.sub(r"\1", text)


def warnings_in(cells: Iterable[str]) -> list[str]:
    """Return each warning that stands in some cells of the ``warnings`` column, once."""
    return list(dict.fromkeys(text for each in dict.fromkeys(cells) for text in each.split(BETWEEN_WARNINGS) if text))


def is_header(names: list[str]) -> bool:
    """Tell whether these are the columns of a sweep's table, in any format."""
    return {"design", "format", "fingerprint"} <= set(names)
