"""A program that turns a workbook on its standard input into JSON on its standard output.

calamine fills the whole rectangle round a sheet's cells. With one far cell, or a damaged size, it aborts the process
that it runs in, and so it gets one of its own. Nothing of michell is imported, which keeps the start quick.
"""

import contextlib
import io
import json
import sys
from typing import Any

_MOST_BYTES = 1 << 30


def _convert(wanted: str | None, most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, CellError, MergedCellsNotSupported, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # A tighter limit is in force, or the system takes none.
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    pages = []
    for about in book.sheets_metadata:
        cells: list[tuple[int, int, object]] | None = []
        merged = []
        if about.typ == SheetTypeEnum.WorkSheet and wanted in (None, about.name):
            try:
                sheet = book.get_sheet_by_name(about.name, load_merged_cells=True)
                merged = [[index + 1 for index in (*first, *last)] for first, last in sheet.merged_cell_ranges]
            except MergedCellsNotSupported:  # An ods file, whose merged cells the caller finds.
                sheet = book.get_sheet_by_name(about.name, load_merged_cells=False)
            top, left = sheet.start or (0, 0)
            cells = None
            if sheet.height * sheet.width <= most_cells:
                # An error such as #REF! would otherwise come as a blank, which means "no hull".
                rows: Any = sheet.to_python(preserve_errors=True)
                cells = [
                    (i, j, value.value if isinstance(value, CellError) else value)
                    for i, row in enumerate(rows, top + 1)
                    for j, value in enumerate(row, left + 1)
                    if value != ""
                ]
        pages.append((about.name, about.visible != SheetVisibleEnum.Visible, cells, merged))
    sys.stdout.write(json.dumps(pages, default=str))


if __name__ == "__main__":
    _convert(*json.loads(sys.argv[1]))
