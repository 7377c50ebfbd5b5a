"""The text of one sheet of a workbook.

openpyxl reads xlsx, since calamine cannot tell a blank from an error or from a formula that was never calculated.
calamine reads xls, xlsb and ods.
"""

import io
import json
import re
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias
from xml.etree.ElementTree import iterparse

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_CELLS, MAX_OFFSETS, MAX_WORKBOOK_BYTES
from michell.files.text.numerals import parse_number, tidy

_ZIP, _COMPOUND = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
# A sheet with fewer numbers than this is a cover page.
_FEWEST_NUMBERS = 4
_SECONDS = 60
_UNREADABLE = "This is not a sound xlsx, xls or ods workbook, or it has a password. Save it again as xlsx or CSV."

#: The first row and column of a merged cell, then its last, all from 1.
_Span: TypeAlias = tuple[int, int, int, int]

_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


class _Page(NamedTuple):
    name: str
    hidden: bool
    #: The cells that hold anything, by their row and column from 1.
    cells: dict[tuple[int, int], object]
    merged: list[_Span]


def is_workbook(content: bytes) -> bool:
    """Whether a file begins as a workbook does."""
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, sheet: str | None) -> tuple[str, dict[int, list[str]], list[Finding]]:
    """Return a sheet's name, its rows and any warning. By default it is the visible sheet with the most numbers."""
    try:
        pages = _pages(content, sheet)
    except InputError:
        raise
    except Exception as error:  # A damaged archive surfaces as almost any exception of zipfile, XML or openpyxl.
        raise InputError(_UNREADABLE) from error
    if not pages:
        raise InputError(_UNREADABLE)
    if sheet is not None and sheet not in (names := [page.name for page in pages]):
        raise InputError(
            Finding(
                "no-such-sheet",
                "There is no sheet {sheet!r:.60}. Give `sheet` as one of {sheets}.",
                sheet=sheet,
                sheets=", ".join(map(repr, names)),
            )
        )
    counts = {page.name: sum(map(_is_number, page.cells.values())) for page in pages}
    shown = [page for page in pages if not page.hidden and counts[page.name] >= _FEWEST_NUMBERS] or pages
    chosen = max(shown, key=lambda page: counts[page.name]) if sheet is None else pages[names.index(sheet)]
    rivals = [page.name for page in shown if page is not chosen and 2 * counts[page.name] > counts[chosen.name]]
    findings = []
    if sheet is None and (rivals or chosen.hidden):
        instead = f", not {', '.join(map(repr, rivals))}" if rivals else ", though it is hidden"
        findings.append(
            Finding(
                "sheet-unclear",
                "Sheet {sheet!r} was read{instead}. Give `sheet` to choose.",
                sheet=chosen.name,
                instead=instead,
            )
        )
    return chosen.name, _rows(chosen), findings


def _pages(content: bytes, sheet: str | None) -> list[_Page]:
    """Return every sheet. If `sheet` names one, the others may be returned without their cells."""
    if content.startswith(_COMPOUND):
        return _by_calamine(content, sheet)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())  # zipfile unpacks no more than this.
        if size > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"Unpacked, the workbook has {size:,} bytes and the limit is {MAX_WORKBOOK_BYTES:,}. "
                "Save the one sheet as CSV."
            )
        if "xl/workbook.bin" in archive.namelist():
            return _by_calamine(content, sheet)
        if "content.xml" not in archive.namelist():
            return list(_by_openpyxl(content, archive, sheet))
        surveys = _survey_ods(archive.read("content.xml"))
    return [
        page._replace(cells=page.cells | faults, merged=merged)
        for page, (merged, faults) in zip(_by_calamine(content, sheet), surveys, strict=True)
    ]


def _by_calamine(content: bytes, sheet: str | None) -> list[_Page]:
    command = [
        sys.executable,
        "-P",
        str(Path(__file__).with_name("calamine_process.py")),
        json.dumps([sheet, MAX_CELLS]),
    ]
    done = subprocess.run(command, input=content, capture_output=True, timeout=_SECONDS, check=False)
    if b"ModuleNotFoundError" in done.stderr or b"ImportError" in done.stderr:
        raise InputError("This kind of workbook needs a recent python-calamine. Install it, or save as xlsx or CSV.")
    if done.returncode:
        far = b"memory allocation" in done.stderr or b"MemoryError" in done.stderr
        raise _too_large("The workbook is damaged, or") if far else InputError(_UNREADABLE)
    pages = []
    for name, hidden, cells, merged in json.loads(done.stdout):
        if cells is None:
            raise _too_large(f"Sheet {name!r} is")
        pages.append(_Page(name, hidden, {(row, column): value for row, column, value in cells}, merged))
    return pages


def _by_openpyxl(content: bytes, archive: zipfile.ZipFile, sheet: str | None) -> Iterator[_Page]:
    import openpyxl
    from openpyxl.utils import range_boundaries

    sources = {name: archive.read(name) for name in archive.namelist() if "sheet" in name.lower()}
    if any(source.count(b"</c>") > MAX_OFFSETS for source in sources.values()):
        raise InputError(f"A sheet is over the limit of {MAX_OFFSETS:,} offsets. Use a coarser grid.")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # It reports the styles that it drops.
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=cached) for cached in (True, False)
        )
        for page in values.worksheets:
            cells: dict[tuple[int, int], object] = {}
            merged = []
            if sheet in (None, page.title):
                # Read a row at a time, openpyxl leaves out the merged cells.
                with page._get_source() as file:
                    source = file.read()
                bounds = (range_boundaries(found.decode()) for found in _MERGED.findall(source))
                merged = [(top, left, bottom, right) for left, top, right, bottom in bounds]
                # A formula that was never calculated has no value, and must not pass for a blank.
                if re.search(rb"[<:]f[ >]", source):
                    cells = _cells(formulas[page.title])
                cells |= _cells(page)
            yield _Page(page.title, page.sheet_state != "visible", cells, merged)


def _cells(page: Any) -> dict[tuple[int, int], object]:
    page.reset_dimensions()  # The stated size is often wrong.
    cells, count = {}, 0
    for row in page.iter_rows():
        if (count := count + (len(row) or 1)) > MAX_CELLS:
            raise _too_large(f"Sheet {page.title!r} is")
        for cell in row:
            # The type "str" with no value is a formula that gave empty text.
            if cell.value is not None or cell.data_type == "str":
                cells[cell.row, cell.column] = "" if cell.value is None else cell.value
    return cells


def _too_large(subject: str) -> InputError:
    return InputError(f"{subject} over the limit of {MAX_CELLS:,} cells. Delete any far from the table, or coarsen it.")


def _rows(page: _Page) -> dict[int, list[str]]:
    """Return the rows that are not empty. A merged number is copied into each row and column in use that it spans."""
    texts = {place: text for place, value in page.cells.items() if (text := _text(value))}
    rows: dict[int, list[str]] = {row: [] for row in sorted({row for row, _ in texts})}
    columns = {column for _, column in texts}
    spans = [span for span in page.merged if _is_number(page.cells.get((span[0], span[1])))]
    if sum((bottom - top + 1) * (right - left + 1) for top, left, bottom, right in spans) > MAX_CELLS:
        raise _too_large(f"Sheet {page.name!r} is")
    for top, left, bottom, right in spans:
        across = columns.intersection(range(left, right + 1))
        texts |= {(row, col): texts[top, left] for row in range(top, bottom + 1) if row in rows for col in across}
    for (row, column), text in sorted(texts.items()):
        rows[row] += [""] * (column - 1 - len(rows[row])) + [text]
    return rows


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) or (isinstance(value, str) and parse_number(tidy(value)) is not None)


def _text(value: object) -> str:
    text = str(value)
    if not isinstance(value, float) or "e" in text:
        return text
    # A fourth decimal keeps 1.125 from looking like a thousand and more.
    return text + "0" if text[-4:-3] == "." else text.removesuffix(".0")


def _survey_ods(content: bytes) -> list[tuple[list[_Span], dict[tuple[int, int], object]]]:
    """Return the merged cells of each sheet of an ods workbook, and its formulas that failed or have no value.

    calamine reports neither. This also checks the size of each sheet before its repeated cells are expanded.
    """
    sheets = []
    merged: list[_Span] = []
    faults: dict[tuple[int, int], object] = {}
    row, width, filled = 1, 0, 0
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag == f"{_ODS_TABLE}table":
            sheets.append((merged, faults))
            merged, faults, row, width = [], {}, 1, 0
        elif element.tag == f"{_ODS_TABLE}table-row":
            column, repeats = 1, int(element.get(f"{_ODS_TABLE}number-rows-repeated", 1))
            for cell in element:
                count, down, across = (
                    int(cell.get(f"{_ODS_TABLE}number-{name}", 1))
                    for name in ("columns-repeated", "rows-spanned", "columns-spanned")
                )
                if down * across > 1:
                    merged.append((row, column, row + down - 1, column + across - 1))
                if formula := cell.get(f"{_ODS_TABLE}formula"):
                    if (shown := "".join(cell.itertext())).startswith(("#", "Err:")):
                        faults[row, column] = shown
                    elif not len(cell) and not cell.get(_ODS_TYPE):
                        faults[row, column] = formula
                if formula or cell.get(_ODS_TYPE):
                    width, filled = max(width, column + count - 1), filled + count * repeats
                    if (row + repeats - 1) * width > MAX_CELLS or filled > MAX_OFFSETS:
                        raise InputError(
                            f"At row {row + repeats - 1}, a sheet is over the limit of {MAX_CELLS:,} cells or "
                            f"{MAX_OFFSETS:,} offsets. Delete any far from the table, or coarsen it."
                        )
                column += count
            row += repeats
            element.clear()
    return sheets
