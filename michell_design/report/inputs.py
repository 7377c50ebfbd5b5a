"""The report's last section: all that is needed to compute it again."""

import hashlib
from pathlib import Path, PurePath
from typing import Any

import tomli_w

from michell_design.cases import Keys
from michell_design.cases.case import Case, keys_of
from michell_design.output.sections import Block, Listing, Paragraph, Section, Table
from michell_design.output.speed_units import speed_unit
from michell_design.report.wording import in_print

_NOT_USED = ("optimize", "sweep", "design_speed")
_FILE_KEYS = ("file", "towing_test", "tested_hull", "scatter")


def section(case: Case, speed: float, version: str) -> Section:
    """Return the files' checksums, and the case with all that flags changed in it. `speed` is the design speed."""
    unit = speed_unit(case)
    keys = {name: table for name, table in keys_of(case).items() if name not in _NOT_USED}
    keys |= {"name": case.name, "design_speed": {unit.key: float(f"{speed / unit.size:.12g}")}}
    text = (
        f"These are the inputs as michell {version} used them. Any value that is not listed has its default. "
        "To repeat the calculation, save the listing as a case file, in one folder with any files that it names."
    )
    blocks: list[Block] = [Paragraph(text)]
    if files := [[path.name, _checksum(path)] for path in dict.fromkeys(case.inputs)]:
        blocks.append(Table(["File that was read", "SHA-256 checksum"], files, labels=2))
    if case.notes:
        blocks.append(Table(["Assumed in reading the hull"], [[in_print(note)] for note in case.notes], labels=1))
    return Section([*blocks, Listing(tomli_w.dumps(_portable(keys)).split("\n"))])


def _portable(keys: Keys) -> Keys:
    """Drop what is not set, and the folders of files, which are the author's own business."""

    def plain(name: str, value: Any) -> Any:
        if isinstance(value, dict):
            return _portable(value)
        if isinstance(value, list | tuple):
            return [plain(name, item) for item in value]
        return PurePath(value).name if name in _FILE_KEYS else value

    return {name: plain(name, value) for name, value in keys.items() if value is not None and value != {}}


def _checksum(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "Not available: the file can no longer be read."
