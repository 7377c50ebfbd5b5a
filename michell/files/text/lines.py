"""Free-form text as numbered lines, for formats whose meaning lies in the order of their lines."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_FIELDS, MAX_LENGTH, MAX_LINE_CHARACTERS, MAX_LINES
from michell.files.text.numerals import parse_number, tidy

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
#: The mark that makes a line a comment. A spreadsheet's errors, such as #REF!, are no comments.
COMMENT = re.compile(r'\s*("?)(?:#+(?![A-Z/0]+[!?]|N/A)|//|%(?!\w)|!)')

_FIELD = re.compile(r"""[^\s,;|"']+""")
_INNER_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_OTHER_SEPARATOR = re.compile(r"""[0-9](?:"?\s*[;|]\s*"?|"?\s+"?|",")[-+]?[0-9]""")
_SAMPLE = 2000
_PLAIN = re.compile(r"(?:[-+.0-9 \t,;]++|[eE](?!-[0-9]{3}|-[2-9][0-9]))+")
_LINE_ENDS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"  # All that `str.splitlines` knows.
_IN_FIELD = bytes(code > ord(" ") and chr(code) not in ",;|\"'?" for code in range(256))
# Anything smaller is the rounding of a zero, and would overflow as a divisor.
_NOISE = 1e-30
_CHUNK = 1 << 20


class Line(NamedTuple):
    """A line that is not blank."""

    #: Counted from 1, as an editor does.
    number: int
    text: str
    fields: tuple[str, ...]
    #: The numbers with which the line begins.
    values: tuple[float, ...]

    @property
    def is_numeric(self) -> bool:
        """Whether it holds numbers and nothing else."""
        return len(self.values) == len(self.fields)

    @property
    def commented_values(self) -> tuple[float, ...]:
        """The numbers of a comment that holds nothing else. Any other line has none."""
        mark = None if self.values else COMMENT.match(self.text)
        fields, values = _any_fields(self.text[mark.end() :]) if mark else ((), ())
        return values if len(values) == len(fields) else ()

    def fault(self, expected: str) -> InputError:
        """Return the error which says that this line should be what is `expected`."""
        return InputError(f"Line {self.number} is {self.text!r:.60}, but should be {expected}. Correct that line.")

    def numbers(self, count: int, meaning: str) -> tuple[float, ...]:
        """Return the first `count` numbers. `meaning` describes them for the error message."""
        if len(self.values) < count:
            raise self.fault(meaning)
        return self.values[:count]

    def whole(self, meaning: str, least: int, most: int, position: int = 0) -> int:
        """The whole number at a position in the line."""
        value = self.numbers(position + 1, meaning)[position]
        if not (value.is_integer() and least <= value <= most):
            raise self.fault(f"{meaning}, a whole number from {least:,} to {most:,}")
        return int(value)


def commented_out(rows: list[int]) -> tuple[Finding, ...]:
    """Return the note that these rows of numbers are comments, or none if there are no such rows."""
    if not rows:
        return ()
    listed = ", ".join(map(str, rows[:8])) + (f" and {len(rows) - 8} more" if len(rows) > 8 else "")
    text = "The numbers in {rows} are commented out, and were not read as data."
    return (Finding("rows-commented-out", text, rows=f"row{'s' * (len(rows) > 1)} {listed}"),)


def to_number(field: str) -> float | None:
    """The value of a field, or None unless it is a number of a plausible size. Fortran's 1D3 is one."""
    value = parse_number(field)
    if value is None or abs(value) > MAX_LENGTH:
        return None
    return value if abs(value) >= _NOISE else 0.0


def count_lines(text: str) -> int:
    """Count the commonest kind of line end."""
    return max((text.count(end) for end in _LINE_ENDS if end in text), default=0)


def check_text_size(text: str) -> None:
    """Refuse a text that is too long to split, in far less time than that would take."""
    if len(text) > MAX_LINE_CHARACTERS:
        excess = f"{MAX_LINE_CHARACTERS:,} characters"
    elif len(text) > MAX_LINES and count_lines(text) > MAX_LINES:
        excess = f"{MAX_LINES:,} lines"
    elif len(text) > 2 * MAX_FIELDS and _has_too_many_fields(text):
        excess = f"{MAX_FIELDS:,} numbers and words"
    else:
        return
    raise InputError(f"The file is over the limit of {excess}. Export a coarser model.")


def _has_too_many_fields(text: str) -> bool:
    count = 0
    for start in range(0, len(text), _CHUNK):
        inside = np.frombuffer(text[start : start + _CHUNK + 1].encode("ascii", "replace").translate(_IN_FIELD), bool)
        count += int(np.count_nonzero(inside[1:] > inside[:-1]))
        if count > MAX_FIELDS:
            return True
    return False


def split_lines(text: str) -> list[Line]:
    """Return all of `each_line` at once."""
    return list(each_line(text))


def each_line(text: str) -> Iterator[Line]:
    """Split at commas, semicolons and blanks. A comma is decimal if something else separates the numbers."""
    check_text_size(text)
    rows = text.splitlines()
    sample = [row for row in map(tidy, rows[:_SAMPLE]) if _INNER_COMMA.search(row) and not row.lstrip().startswith("#")]
    decimal_commas = 2 * sum(bool(_OTHER_SEPARATOR.search(row)) or ";" in row for row in sample) > len(sample) or (
        bool(sample) and "." not in "".join(sample) and any(_OTHER_SEPARATOR.search(row) for row in sample)
    )
    for number, row in enumerate(map(tidy, rows), 1):
        content = (_INNER_COMMA.sub(".", row) if decimal_commas else row).strip('"')
        if content:
            fields, values = _plain_numbers(content) or _any_fields(content)
            if fields:
                yield Line(number, content, fields, values)


def _plain_numbers(content: str) -> tuple[tuple[str, ...], tuple[float, ...]] | None:
    """As `_any_fields`, and several times as fast, for the lines that make up most of any file."""
    if not _PLAIN.fullmatch(content):
        return None
    fields = tuple(content.replace(",", " ").replace(";", " ").split())
    try:
        values = tuple(map(float, fields))
    except ValueError:
        return None
    return (fields, values) if math.hypot(*values) <= MAX_LENGTH else None


def _any_fields(content: str) -> tuple[tuple[str, ...], tuple[float, ...]]:
    fields = tuple(_FIELD.findall(content[:1] + content[1:].partition("#")[0]))
    values = []
    for field in fields:
        if (value := to_number(field)) is None:
            break
        values.append(value)
    return fields, tuple(values)


class Cursor:
    """Reads lines in order. If they run out, the error says what was expected next."""

    def __init__(self, lines: Iterable[Line], position: int = 0) -> None:
        self.lines: list[Line] = []
        self.position = position
        self._unread = iter(lines)  # Split only when needed, so that a count past a limit is refused at once.

    def peek(self) -> Line | None:
        """Return the next line without moving on, or None at the end."""
        self.lines += islice(self._unread, max(self.position + 1 - len(self.lines), 0))
        return self.lines[self.position] if self.position < len(self.lines) else None

    def take(self, meaning: str) -> Line:
        """Return the next line and move on. `meaning` describes what it should hold, for the error message."""
        line = self.peek()
        if line is None:
            raise InputError(f"The file ends before {meaning}, so it is cut short. Copy or export it again.")
        self.position += 1
        return line

    def numbers(self, count: int, meaning: str) -> tuple[float, ...]:
        """The first `count` numbers of the next line."""
        return self.take(meaning).numbers(count, meaning)

    def whole(self, meaning: str, least: int, most: int) -> int:
        """The next line as a whole number."""
        return self.take(meaning).whole(meaning, least, most)
