"""Hull files. `reading` and `writing` are the ways in and out, and each layer imports only those below it.

    writing
    reading, writers              the public readers; the writers of STL, STEP and IGES
    formats                       which reader opens which file
    programs                      the files of other programs
    sections, surfaces, tables    a parser for each kind of file, which gives `Offsets` in the file's own axes
    offsets, text                 fairing, floating and turning those offsets; bytes, lines and cells

`__all__` is what `michell` and the project's other packages may use. Only what `michell` takes from it is public.
"""

import importlib
from typing import TYPE_CHECKING

from michell.files.formats import companion_files
from michell.files.offsets.contents import Placement
from michell.files.offsets.options import METRES, Axis
from michell.files.reading import HullFile, placement_of, read_file, read_hull, read_vessel
from michell.files.writing import SURFACES, check_writer, write_hull, write_surface

if TYPE_CHECKING:
    from michell.files.text.cells import Cell, Sheet, read_cells
    from michell.files.text.disk import check_writable, read_bytes, read_text, write_bytes, write_text
else:
    # Imported on first use, to keep `import michell` quick.
    _TEXT_MODULES = {
        "Cell": "cells",
        "Sheet": "cells",
        "read_cells": "cells",
        "check_writable": "disk",
        "read_bytes": "disk",
        "read_text": "disk",
        "write_bytes": "disk",
        "write_text": "disk",
    }

    def __getattr__(name: str) -> object:
        if name not in _TEXT_MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.text.{_TEXT_MODULES[name]}"), name)


__all__ = [
    "METRES",
    "SURFACES",
    "Axis",
    "Cell",
    "HullFile",
    "Placement",
    "Sheet",
    "check_writable",
    "check_writer",
    "companion_files",
    "placement_of",
    "read_bytes",
    "read_cells",
    "read_file",
    "read_hull",
    "read_text",
    "read_vessel",
    "write_bytes",
    "write_hull",
    "write_surface",
    "write_text",
]
