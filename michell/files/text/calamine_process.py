"""A program that turns a workbook on its standard input into JSON on its standard output.

calamine fills the whole rectangle round a sheet's cells. With one far cell, or a damaged size, it aborts the process
that it runs in, and so it gets one of its own. Nothing of michell is imported, which keeps the start quick.

calamine reports a cell with an error such as #REF! as a blank, which would mean "no hull". So the errors are put back.
"""

import contextlib
import io
import json
import sys
import zipfile

_MOST_BYTES = 1 << 30
# The types of xlsb records: an error as a constant and as a formula's result, and a text.
_XLSB_ERRORS, _XLSB_TEXT = (3, 11), 6
_XLSB_PLACE = 8  # The bytes with which a cell's record begins: its column and its style.


def _convert(wanted: str | None, most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # A tighter limit is in force, or the system takes none.
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    content = sys.stdin.buffer.read()
    is_xls = not content.startswith(b"PK")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content if is_xls else _with_errors_as_text(content)))
    errors = _xls_errors(content) if is_xls else {}
    pages = []
    for about in book.sheets_metadata:
        cells: list[tuple[int, int, object]] | None = []
        merged = []
        if about.typ == SheetTypeEnum.WorkSheet and wanted in (None, about.name):
            sheet = book.get_sheet_by_name(about.name)
            merged = [[index + 1 for index in (*first, *last)] for first, last in sheet.merged_cell_ranges or []]
            top, left = sheet.start or (0, 0)
            cells = None
            if sheet.height * sheet.width <= most_cells:
                rows = enumerate(sheet.to_python(), top + 1)
                cells = [(i, j, value) for i, row in rows for j, value in enumerate(row, left + 1) if value != ""]
                cells += errors.get(about.name, [])
        pages.append((about.name, about.visible != SheetVisibleEnum.Visible, cells, merged))
    sys.stdout.write(json.dumps(pages, default=str))


def _xls_errors(content: bytes) -> dict[str, list[tuple[int, int, object]]]:
    """Return the row, the column and the text of each error in an xls workbook, by the name of its sheet."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
    )
    return {
        sheet.name: [
            (row + 1, column + 1, xlrd.error_text_from_code[sheet.cell_value(row, column)])
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        ]
        for sheet in book.sheets()
    }


def _with_errors_as_text(content: bytes) -> bytes:
    """Return an xlsb workbook with a text in place of each error. Any other archive is returned as it is."""
    rewritten = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(rewritten, "w") as target:
        if "xl/workbook.bin" not in source.namelist():
            return content
        for name in source.namelist():
            is_sheet = name.startswith("xl/worksheets/sheet") and name.endswith(".bin")
            target.writestr(name, _rewritten_sheet(source.read(name)) if is_sheet else source.read(name))
    return rewritten.getvalue()


def _rewritten_sheet(records: bytes) -> bytes:
    """Each record is its type, its size and its data. Only the errors change."""
    from xlrd import error_text_from_code

    stream, result = io.BytesIO(records), bytearray()
    while (start := stream.tell()) < len(records):
        kind = _varying_integer(stream)
        data = stream.read(_varying_integer(stream))
        if kind in _XLSB_ERRORS:
            text = error_text_from_code.get(data[_XLSB_PLACE], "#VALUE!")
            data = data[:_XLSB_PLACE] + len(text).to_bytes(4, "little") + text.encode("utf-16-le")
            result += bytes([_XLSB_TEXT, len(data)]) + data
        else:
            result += records[start : stream.tell()]
    return bytes(result)


def _varying_integer(stream: io.BytesIO) -> int:
    """Read seven bits from each byte, lowest first, while the eighth says that more follow."""
    byte = stream.read(1)[0]
    return byte if byte < 0x80 else byte - 0x80 + (_varying_integer(stream) << 7)


if __name__ == "__main__":
    _convert(*json.loads(sys.argv[1]))
