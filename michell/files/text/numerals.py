"""Numbers as people write them: decimal commas, grouped thousands, typographic signs, fractions, feet and inches."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection

_SPELLINGS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # Full-width forms.
    | {"\u00bc": " 1/4", "\u00bd": " 1/2", "\u00be": " 3/4", "\u2044": "/"}
    | {"\u215b": " 1/8", "\u215c": " 3/8", "\u215d": " 5/8", "\u215e": " 7/8"}
    | {"\u2019": "'", "\u2032": "'", "\u201d": '"', "\u2033": '"'}
)
# Nearly every cell is of this kind, and so is spared the other patterns.
_SIMPLE = re.compile(r"-?[0-9]+\.?[0-9]*")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+]?[0-9]+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_FRACTION = re.compile(r"(?:([0-9]{1,4})(?: +|-))?([0-9]{1,2})/(2|4|8|16|32|64)")
_AMOUNT = r"(?:(?:[0-9]{1,4}(?: {1,2}|-))?[0-9]{1,2}/[0-9]{1,2}|[0-9]{1,4}(?:\.[0-9]{1,20})?)"
_INCH_MARK = r"""(?:"|''| ?in\b\.?)"""
_INCHES = re.compile(rf"({_AMOUNT}){_INCH_MARK}")
_FEET = re.compile(rf"({_AMOUNT})(?:'(?!')| ?ft\b\.?)(?: ?-? ?({_AMOUNT}){_INCH_MARK}?)?")
# A loftsman's feet, inches and eighths. A sign after them adds or takes off a sixteenth.
_LOFTED = re.compile(r"(?<![0-9])([0-9]{1,3})-(0?[0-9]|1[01])-(0?[0-9]|1[0-5])(?![0-9])([-+]?)")
#: A length in feet, with or without inches, within a label.
IN_FEET = re.compile(rf"(?<![0-9.,])(?:{_LOFTED.pattern}|{_FEET.pattern})(?![0-9])")
_LONGEST = 60


def tidy(text: str) -> str:
    """Return text with plain spaces and minus signs, no padding, and each accent joined to its letter."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text).translate(_SPELLINGS)).strip()


def parse_number(text: str, decimal_marks: str = ".") -> float | None:
    """Return the finite number that tidy text spells, or None. Feet with inches give feet.

    `decimal_marks` settles only what could be read both ways, such as 1,250.

    >>> parse_number("1,250"), parse_number("1,250", ","), parse_number("1.250,5"), parse_number("9 1/2")
    (1250.0, 1.25, 1250.5, 9.5)
    >>> parse_number("2-6-0"), parse_number("2 ft 6 in"), parse_number("30 in")
    (2.5, 2.5, 30.0)
    """
    if len(text) > _LONGEST:
        return None
    if _SIMPLE.fullmatch(text) and "." in decimal_marks:
        return float(text)
    plain = _PLAIN.fullmatch(text)
    if (grouped := _GROUPED.fullmatch(text)) and not (plain and grouped[1] in decimal_marks):
        text = text.replace(grouped[1], "")
    elif not plain:
        size = _imperial(text.removeprefix("-"))
        return -size if size and text.startswith("-") else size
    value = float(text.replace(",", ".").lower().replace("d", "e"))  # Fortran writes 1D-3.
    return value if math.isfinite(value) else None


def _imperial(text: str) -> float | None:
    """Parse a fraction, feet-inches-eighths, feet with inches, or inches alone. Return None for other text."""
    if fraction := _FRACTION.fullmatch(text):
        share = int(fraction[2]) / int(fraction[3])
        return int(fraction[1] or 0) + share if share < 1 else None
    if lofted := _LOFTED.fullmatch(text):
        eighths = int(lofted[3]) + {"+": 0.5, "-": -0.5, "": 0}[lofted[4]]
        return int(lofted[1]) + (int(lofted[2]) + eighths / 8) / 12 if int(lofted[3]) < 8 else None
    if marked := _FEET.fullmatch(text):
        feet, inches = parse_number(marked[1]), parse_number(marked[2] or "0")
        return None if feet is None or inches is None else feet + inches / 12
    return parse_number(marked[1]) if (marked := _INCHES.fullmatch(text)) else None


def find_respelling(texts: Collection[str]) -> Callable[[str], str] | None:
    """Return a function that rewrites each cell of a table in feet, or None if the table is not in feet.

    A rewritten cell can be parsed without the other cells. Inches alone become feet and inches. The last of three
    numbers, as in 2-6-11, becomes sixteenths if the table counts in those.
    """
    marked = [text for text in texts if len(text) <= _LONGEST and not _PLAIN.fullmatch(text)]
    in_feet = [text for text in marked if IN_FEET.search(text) and len(re.findall(r"[^\W\d]", text)) <= 9]
    if not in_feet:
        return None
    parts = [int(lofted[3]) for text in in_feet if (lofted := _LOFTED.fullmatch(text))]
    words = " ".join(text[:300] for text in texts if not text[:1].isdigit()).lower()
    # One part over 7 among many is a slip, and stays no number.
    sixteenths = "eighth" not in words and (
        re.search("sixteenth|16th", words) or sum(part > 7 for part in parts) > max(1, len(parts) / 10)
    )

    def respelled(text: str) -> str:
        if sixteenths:
            text = _LOFTED.sub(lambda n: f"{n[1]}' {n[2]} {2 * int(n[3]) + int(n[4] + '1' if n[4] else 0)}/32\"", text)
        return text if len(text) > 20 or IN_FEET.search(text) else _INCHES.sub("0' \\1\"", text)

    return respelled


def find_decimal_marks(rows: Collection[list[str]], usual: str) -> tuple[str, str | None]:
    """Return the decimal marks that a file uses, and any one number that could be read in two ways, such as 1,250."""
    proven: set[str] = set()
    either_way: dict[str, str] = {}
    for text in (text for row in rows for text in row):
        mark = "," if text.rfind(",") > text.rfind(".") else "."
        if mark in proven or mark not in text or parse_number(text) is None:
            continue
        if (grouped := _GROUPED.fullmatch(text)) and grouped[1] == mark:
            either_way.setdefault(mark, text)
        else:
            proven.add(mark)
    marks = "".join(sorted(proven)) or (usual if "," in either_way else ".")
    if not proven and marks in either_way and _among_hundreds(rows):
        marks = "," if marks == "." else "."
    return marks, next((text for mark, text in either_way.items() if mark not in marks), None)


def _among_hundreds(rows: Collection[list[str]]) -> bool:
    """Tell whether a row or a column holds numbers like 1.052 beside numbers like 768, so that 1.052 means 1052."""
    columns = defaultdict(list)
    for row in rows:
        for column, text in enumerate(row):
            columns[column].append(text)
    lines = ([text for text in line if any(map(str.isdigit, text))][1:] for line in (*rows, *columns.values()))
    return any(
        any(map(_GROUPED.fullmatch, line)) and any(len(text) == 3 and text.isdigit() for text in line) for line in lines
    )
