"""Delimited text or a workbook as rows of cells, each of which knows its row and column."""

import bisect
import contextlib
import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_CELLS, MAX_OFFSETS
from michell.files.text.disk import MAX_TEXT_BYTES, decode, read_bytes
from michell.files.text.lines import COMMENT, NUMBER, commented_out
from michell.files.text.numerals import find_decimal_marks, find_respelling, parse_number, tidy
from michell.files.text.workbook import is_workbook, read_workbook

# In order of preference: a comma may be a decimal mark, and spaces may be padding.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_BLANKS = frozenset({"", "-", "--", "---", ".", "na", "n/a", "#n/a", "nan", "null", "none"})
# These mean "nothing" too, but only among numbers: x may also name the stations.
_CROSSES = frozenset({"x", "xx", "xxx", "\u00d7", "\u0445", "*", "/"})
# A line that is one point in brackets. Grasshopper numbers such lines, and heads each list with a path like {0;1}.
_BRACKETED = re.compile(
    r'(?<![^\r\n])([# \t]*+)(?:[0-9]++\. ++)?"?[{(\[]([-+\u2212.0-9eE]++(?:[,;|\t "]++[-+\u2212.0-9eE]++)++)'
    r'[})\]][,;\t "]*+(?![^\r\n])'
)
_PATH = re.compile(r"(?<![^\r\n])[ \t]*+\{[0-9;]++\}")
# Two quoted points with no separator between them are the end of one row and the start of the next.
_LOST_LINE_END = re.compile(rf'(?<=[0-9]")(?="{NUMBER} *[,;] *{NUMBER}")')
_PAIR = re.compile(rf"[{{(\[]? *({NUMBER}) *[,;] *({NUMBER}) *[}})\]]?")
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
# Between spaces, a cell is quoted text, feet with inches, or a word with any unit in brackets after it.
_WORD = re.compile(r""""[^"]*"|(?:[0-9]+'[ -])?[0-9]+(?: [0-9]+/[0-9]+)?"|\S+(?: [(\[][^\s()\[\]]+[)\]])?""")
_SAMPLE_LINES = 200
_OPENING, _PIECE = 20_000, 1 << 22  # characters


class Cell(NamedTuple):
    """One cell. Rows and columns count from 1, as in an editor or a spreadsheet."""

    row: int
    column: int
    text: str
    #: The finite number that the text spells, if it spells one.
    value: float | None

    @property
    def blank(self) -> bool:
        """Whether it is empty, or holds a dash or another sign for "nothing"."""
        return self.value is None and self.text.lower() in _BLANKS

    @property
    def pair(self) -> tuple[str, ...]:
        """The two numbers of a cell such as `0.45, 1.2`, as they are written. Any other cell has none."""
        return found.groups() if (found := _PAIR.fullmatch(self.text[:80])) else ()

    @property
    def place(self) -> str:
        """The cell's row and column, as the start of a message."""
        return f"Row {self.row}, column {self.column}"

    def number(self, quantity: str) -> float:
        """Return the value, or say that the quantity is missing here."""
        if self.value is None:
            raise InputError(f"{self.place}: {self.text[:40]!r} is not a finite number. Write the {quantity} there.")
        return self.value


@dataclass(frozen=True)
class Sheet:
    """The rows of a table that are not empty. Each keeps its written length, so that a row cut short is noticed."""

    rows: list[list[Cell]]
    #: The comment lines without their marks, split like the rows, since one of them may be the header.
    comments: list[list[Cell]]
    #: Empty for a workbook.
    separator: str
    #: How the file was understood.
    notes: tuple[Finding, ...]
    #: What may have been misread.
    warnings: tuple[Finding, ...]


def read_cells(path: Path, encoding: str | None = None, sheet: str | None = None) -> Sheet:
    """Read delimited text or a workbook, told apart by content."""
    content = load(path, encoding)
    return split_cells(content) if isinstance(content, str) else workbook_cells(content, sheet)


def load(path: Path, encoding: str | None) -> str | bytes:
    """Return the text of a text file, or the bytes of a workbook."""
    content = read_bytes(path, MAX_TEXT_BYTES)
    return content if is_workbook(content) else _without_brackets(decode(content, encoding))


def _without_brackets(text: str) -> str:
    """Return the text with each line such as `{1, 0.5, 2}` as bare numbers."""
    points = _BRACKETED.findall(text[:_OPENING])
    if not points:
        return text
    if any(";" not in point for _, point in points):
        text = _PATH.sub("", text)
    return _BRACKETED.sub(lambda found: found[1] + found[2].replace('"', ""), text)


def workbook_cells(content: bytes, sheet: str | None) -> Sheet:
    """Read one sheet of a workbook."""
    name, texts, findings = read_workbook(content, sheet)
    rows, comments = {}, {}
    for number, row in texts.items():
        if row and (mark := COMMENT.match(row[0])):
            comments[number] = [tidy(text) for text in (row[0][mark.end() :], *row[1:])]
        else:
            rows[number] = [tidy(text) for text in row]
    return _sheet(rows, comments, "", Finding("sheet-read", "Read from sheet {sheet!r}", sheet=name), findings)


def split_cells(text: str) -> Sheet:
    """Split text into cells, finding its separator and decimal mark."""
    if len(text) > MAX_OFFSETS:
        _check_size(text)
    lines, comment_lines = {}, {}
    separator = None
    text = _LOST_LINE_END.sub("\n", text) if '""' in text else text
    for number, line in enumerate(re.split(r"\r*\n|\r", text), start=1):
        if declared := _DECLARATION.fullmatch(line):
            separator = declared[1] if declared[1] in _SEPARATORS else None
        elif mark := COMMENT.match(line):
            comment_lines[number] = mark[1] + line[mark.end() :]
        elif line.strip() and not _is_rule(line):
            lines[number] = line.partition(" # ")[0]
    separator = separator or _find_separator(list(lines.values()))

    rows: dict[int, list[str]] = {}
    comments: dict[int, list[str]] = {}
    cells_left = MAX_CELLS
    for source, target in ((lines, rows), (comment_lines, comments)):
        for number, line in source.items():
            if separator == " " and len(line.split(maxsplit=cells_left)) > cells_left:
                raise _too_large()
            target[number] = _split(line, separator)
            if (cells_left := cells_left - len(target[number])) < 0:
                raise _too_large()
    if separator == " ":
        rows |= _aligned(lines, rows)
    note = Finding("cell-separator", "Cells are separated by {separator}", separator=_SEPARATORS[separator])
    return _sheet(rows, comments, separator, note, [])


def _check_size(text: str) -> None:
    """Refuse a text that is over a limit of size. Separators are only counted, which is quicker than splitting."""
    sample = text[:_PIECE].splitlines()
    separator = _find_separator(sample[:: len(sample) // 20 + 1])
    lines = text.count("\n") or text.count("\r")
    if separator == " ":
        cells, width = 0, max(len(line.split()) for line in sample[:_SAMPLE_LINES])
        for start in range(0, len(text), _PIECE):
            ink = np.frombuffer(text[start : start + _PIECE + 1].encode(errors="replace"), np.uint8) > ord(" ")
            if (cells := cells + int(np.count_nonzero(ink[1:] > ink[:-1]))) > MAX_CELLS:
                break
    else:
        cells, width = text.count(separator) + lines, max(line.count(separator) for line in sample[:_SAMPLE_LINES])
    if max(cells, lines) > MAX_CELLS:
        raise _too_large()
    if cells - lines - width > MAX_OFFSETS:  # Without the labels.
        raise InputError(f"The table is over the limit of {MAX_OFFSETS:,} offsets. Use a coarser grid.")


def _too_large() -> InputError:
    return InputError(f"The table is over the limit of {MAX_CELLS:,} cells. Use a coarser one.")


def _is_rule(line: str) -> bool:
    """Tell whether a line is only drawn across the table, as "-----" is."""
    return not line.strip("-=_+|:* ") and any(4 * stroke in line for stroke in "-=_*")


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return _joined([tidy(word.strip('"') if word[0] == '"' else word) for word in _WORD.findall(line)])
    cells = line.split(separator)
    if '"' in line:
        # One line at a time, so that a stray quote cannot swallow the rows below it.
        with contextlib.suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [tidy(cell).removeprefix("'") for cell in cells]


def _joined(words: list[str]) -> list[str]:
    """Put together headings like `No 1  No 2`, whose one word recurs before each number."""
    counts = Counter(word for word in words if word.isalpha() and not _is_nothing(word))
    cells: list[str] = []
    for word in words:
        if cells and counts[cells[-1]] > 1 and parse_number(word) is not None:
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells


def _numeric(cells: list[str]) -> list[str]:
    """Return the cells that are numbers, per cents or pairs, or none unless they make up half of the row."""
    numbers = [cell for cell in cells if parse_number(cell.rstrip(" %")) is not None or _PAIR.fullmatch(cell[:80])]
    return numbers if 2 * len(numbers) >= sum(not _is_nothing(cell) for cell in cells) else []


def _is_nothing(text: str) -> bool:
    return text.lower() in _BLANKS or text.lower() in _CROSSES


def _find_separator(lines: list[str]) -> str:
    """Return the separator that best splits the lines into numbers.

    Each is scored by the digits that end up in rows of numbers. The first to reach 75 % of the best score is taken.
    """
    sample = [line[:2000] for line in lines[:: len(lines) // _SAMPLE_LINES + 1]]
    scores = {}
    for separator in _SEPARATORS:
        rows = [_split(line, separator) for line in sample]
        numbers = "".join(cell for row in rows if len(row) > 1 for cell in _numeric(row))
        scores[separator] = sum(map(str.isdigit, numbers))
    return next(separator for separator, score in scores.items() if score >= 0.75 * max(scores.values()))


def _aligned(lines: dict[int, str], rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """Return the rows with their blank cells put in, if the numbers stand in fixed columns. Otherwise return none."""
    body = [number for number, row in rows.items() if _numeric(row)]
    widths = {len(rows[number]) for number in body}
    if len(widths) < 2:
        return {}
    words = {number: list(_WORD.finditer(lines[number].expandtabs())) for number in body}
    starts: list[int] = []
    reach = -1
    for start, end in sorted({word.span() for row in words.values() for word in row}):
        if start > reach:
            starts.append(start)
        reach = max(reach, end)
    if len(starts) * len(body) > MAX_CELLS:
        raise _too_large()
    aligned = {}
    for number, row in words.items():
        found = {bisect.bisect(starts, word.start()) - 1: tidy(word[0]) for word in row}
        if len(found) < len(row):  # Two numbers in one column: the columns are not fixed after all.
            return {}
        aligned[number] = [found.get(column, "") for column in range(len(starts))]
    return aligned if len(starts) <= max(widths) + 1 else {}


def _without_crosses(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """Replace each "x" or "*" that marks a missing number with a dash."""
    mended, below_header = {}, False
    for number, row in rows.items():
        crosses = sum(text.lower() in _CROSSES for text in row[1:])
        if crosses > 1 or (crosses and below_header and _numeric(row)):
            mended[number] = ["-" if text.lower() in _CROSSES else text for text in row]
        below_header = below_header or sum(map(bool, row)) > 2
    return rows | mended


def _sheet(
    rows: dict[int, list[str]], comments: dict[int, list[str]], separator: str, note: Finding, findings: list[Finding]
) -> Sheet:
    rows = _without_crosses(rows)
    if respelled := find_respelling({text for row in (*rows.values(), *comments.values()) for text in row}):
        rows = {number: list(map(respelled, row)) for number, row in rows.items()}
    marks, ambiguous = find_decimal_marks(rows.values(), usual="," if separator == ";" else ".")
    if ambiguous:
        findings.append(
            Finding(
                "decimal-mark-unclear",
                "{text!r} was read as {number:g}. If its mark is a decimal one, "
                "write all numbers with the same mark, and one of them with a fourth decimal.",
                text=ambiguous,
                number=parse_number(ambiguous, marks),
            )
        )

    def cells(texts: dict[int, list[str]]) -> list[list[Cell]]:
        return [
            [Cell(number, column, text, parse_number(text, marks)) for column, text in enumerate(row, start=1)]
            for number, row in texts.items()
            if any(row)
        ]

    note += ", with decimal commas." if "," in marks else "."
    body, remarks = cells(rows), cells(comments)
    return Sheet(body, remarks, separator, (note, *commented_out(_commented_rows(body, remarks))), tuple(findings))


def _commented_rows(rows: list[list[Cell]], comments: list[list[Cell]]) -> list[int]:
    """Return the comments that are rows of numbers. One above all other numbers may be the header, or a title."""

    def holds_data(row: list[Cell]) -> bool:
        return len(_numeric([cell.text for cell in row])) > 1

    first = next(filter(holds_data, rows), None)
    if first is None:
        return []
    return [
        row[0].row
        for row in comments
        if holds_data(row) and (row[0].row > first[0].row or (row[0].value is not None and len(row) == len(first)))
    ]
