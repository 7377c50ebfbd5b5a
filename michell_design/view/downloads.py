"""The files that the page hands out. All are of one design, whose case is the frame's `saved_case`."""

import io
import tempfile
import threading
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import tomli_w

from michell import write_hull
from michell.files import companion_files
from michell_design.cases import Keys, is_case_file
from michell_design.cases.case import keys_of, towed_of
from michell_design.cases.reading import read_keys
from michell_design.jobs.resistance.study import predict
from michell_design.jobs.resistance.table import curve_columns
from michell_design.output.text import csv_text
from michell_design.report.page import report_page
from michell_design.view.frame import Frame
from michell_design.view.source import Source, with_files_named

_DRAWING = threading.Lock()  # Matplotlib's style is global.


class Download(NamedTuple):
    """A file for the browser to save."""

    name: str
    content: bytes


def case_file(frame: Frame) -> Download:
    """Return the case file. If it names other files, return an archive of them all, each under its own name."""
    source, case = frame.design.source, frame.saved_case()
    keys = keys_of(case)
    if towed_of(case):  # The controls may have changed the hull from the one that was towed.
        keys = keys | {"calibration": {"tested_hull": source.path.name} | keys["calibration"]}
    attached = _AttachedFiles(source)
    text = attached.case_text(keys, source.path.parent)
    if not attached.contents:
        return Download(_name(frame, ".toml"), text)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in {_name(frame, ".toml"): text, **attached.contents}.items():
            archive.writestr(name, content)
    return Download(_name(frame, ".zip"), packed.getvalue())


def table(frame: Frame) -> Download:
    """Return what ``michell resistance --format csv`` gives for the case."""
    text = csv_text(curve_columns(predict(frame.saved_case()).to_dict()))
    return Download(_name(frame, ".csv"), f"{text}\n".encode())


def surface(frame: Frame) -> Download:
    """Return the vessel as it floats at rest."""
    with tempfile.TemporaryDirectory() as folder:
        write_hull(frame.design.at_rest, path := Path(folder, "hull.stl"))
        return Download(_name(frame, ".stl"), path.read_bytes())


def report(frame: Frame) -> Download:
    """Return what ``michell report`` gives for the case."""
    with _DRAWING:
        return Download(_name(frame, ".html"), report_page(predict(frame.saved_case())).html.encode())


DOWNLOADS: dict[str, Callable[[Frame], Download]] = {"Case": case_file, "CSV": table, "STL": surface, "Report": report}
"""By the label of its button, what makes each file."""


def _name(frame: Frame, suffix: str) -> str:
    """A download has a name of its own, so that it is not saved over the source."""
    return f"{Path(frame.design.source.path.name.removesuffix('.gz')).stem}-view{suffix}"


class _AttachedFiles:
    """The files that go with a case, by their names in its archive. A second file of one name gets a folder."""

    def __init__(self, source: Source) -> None:
        self.contents: dict[str, bytes] = {}
        self._source = source
        self._names: dict[Path, str] = {}

    def case_text(self, keys: Keys, folder: Path, prefix: str = "") -> bytes:
        """Attach the files that a case in `folder` names, and return its text with their new names after `prefix`."""
        named = with_files_named(keys, lambda file: prefix + self._attach(self._source.locate(folder, file)))
        return tomli_w.dumps(named).encode(errors="replace")

    def _attach(self, path: Path) -> str:
        if (known := path.resolve()) in self._names:
            return self._names[known]
        sides = [side for side in companion_files(path) if side.is_file() and side.is_relative_to(path.parent)]
        files = {file.relative_to(path.parent).as_posix(): file for file in (path, *sides)}
        folder = f"{len(self._names) + 1}/" if files.keys() & self.contents.keys() else ""
        self._names[known] = folder + path.name
        self.contents |= {folder + name: file.read_bytes() for name, file in files.items()}
        if is_case_file(path):  # Of a tested hull's case, only the vessel and its water count.
            keys = {name: value for name, value in read_keys(path).items() if name not in ("calibration", "speed_loss")}
            self.contents[folder + path.name] = self.case_text(keys, path.parent, "../" if folder else "")
        return self._names[known]
