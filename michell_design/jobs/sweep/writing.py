"""Writing and resuming a sweep's table. It grows only at its end, so a stopped sweep leaves a valid table."""

import contextlib
import csv
import errno
import os
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from michell import Finding, InputError
from michell_design.cases.building import within
from michell_design.jobs.sweep.rows import Rows, Tally
from michell_design.jobs.sweep.table import FORMAT_VERSION, MARKS, Layout, is_header

_LONGEST_LINE = 1 << 24
_START_AFRESH = Finding("cannot-resume", " Choose another name, or start afresh with `force=True`.")


class Output:
    """An open table, the tally of the designs in it, and how many of them each version of michell computed."""

    def __init__(self, path: Path, file: BinaryIO, layout: Layout) -> None:
        self._path, self._file, self._layout = path, file, layout
        self.tally, self.versions = Tally(), Counter[str]()

    def stored(self) -> Iterator[tuple[str, Rows]]:
        """Yield the version and the rows of each whole design in the file."""
        with _writing(self._path):
            self._file.seek(0)
            self._file.readline()
            yield from _whole_designs(self._file, self._layout)

    def resume(self) -> int:
        """Count the whole designs in a file that was read up to its first row, and return where they end."""
        size = self._file.tell()
        for version, rows in _whole_designs(self._file, self._layout):
            size += len(rows.lines)
            self._count(version, rows)
        return size

    def append(self, rows: Rows) -> None:
        """Add the next designs, and flush them so that they survive a crash of this process."""
        with _writing(self._path):
            self._file.write(rows.lines)
            self._file.flush()
        self._count(self._layout.version, rows)

    def _count(self, version: str, rows: Rows) -> None:
        self.tally += rows.tally
        self.versions[version] += rows.tally.designs


@contextlib.contextmanager
def opened(path: Path, layout: Layout, force: bool) -> Iterator[Output]:
    """Start a table, or open one to go on after its last whole design. No other process can do so meanwhile."""
    with _writing(path):
        if path.exists() and not path.is_file():
            raise InputError("This is not a file. Choose another name.")
        file = path.open("a+b")
    try:
        with _writing(path):
            _lock(file)
            output = Output(path, file, layout)
            size = output.resume() if _can_resume(file, layout, force) else 0
            if size < file.seek(0, os.SEEK_END):
                file.truncate(size)
            if not size:
                file.write(layout.header)
                file.flush()
        yield output
    finally:
        with _writing(path), file:
            os.fsync(file.fileno())


def draft_of(path: Path, layout: Layout) -> Path:
    """Return where a table is computed again. Only the same sweep and version can resume a draft of this name."""
    path = path.resolve()  # Replace the file that a link points to, not the link.
    return path.with_name(f"{path.stem}-{layout.version}-{layout.fingerprint}.part")


def replace_by_draft(path: Path, draft: Path) -> None:
    """Put a finished draft in the table's place. Both must be closed, for Windows."""
    with _writing(path):
        shutil.copymode(path, draft)
        draft.replace(path.resolve())


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    with within(str(path)):
        try:
            yield
        except OSError as error:
            raise InputError(
                f"Cannot write the file ({error.strerror}). It needs a writable folder with free space, "
                "and must not be open in a spreadsheet."
            ) from error


def _lock(file: BinaryIO) -> None:
    """Take a lock that ends with the file or the process, and that forked workers do not inherit."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(2**31 - 2)  # Windows bars readers from a locked byte, so take one far off.
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):  # Otherwise the disk has no locks, as on some clusters.
            raise InputError("Another sweep is writing this file. Wait for it, or choose another name.") from None


def _can_resume(file: BinaryIO, layout: Layout, force: bool) -> bool:
    """Read the first line, and tell whether to keep the rows. Refuse a file that may not be replaced either."""
    file.seek(0)
    header = file.readline(_LONGEST_LINE).replace(b"\r\n", b"\n")
    if header != layout.header:
        if layout.header.startswith(header):
            return False
        if not is_header(header.decode("utf-8-sig", errors="replace").strip().split(",")):
            raise InputError("This file exists, and is not a sweep's table. Choose another name.")
        if not force:
            raise InputError("This table has other columns: the case has changed, or the file has." + _START_AFRESH)
    return not force


def _whole_designs(file: BinaryIO, layout: Layout) -> Iterator[tuple[str, Rows]]:
    design, lines = 0, []
    ending = re.compile(rf",(\d+),{layout.designs},{FORMAT_VERSION},([\w.+!-]+),{layout.fingerprint}\r?\n".encode())
    for number, line in enumerate(file, 2):
        if not line.endswith(b"\n"):
            break  # The line was cut short.
        marks = ending.fullmatch(line, len(line.rsplit(b",", len(MARKS))[0]))
        if not (marks and line.startswith(b"%d," % design)):
            raise InputError(_difference(line, number, layout) + _START_AFRESH)
        lines.append(line)
        if marks[1] == b"%d" % len(lines):
            error, warnings = next(csv.reader([line.decode(errors="replace")]))[-len(MARKS) - 2 : -len(MARKS)]
            yield marks[2].decode(), Rows(b"".join(lines), Tally(1, bool(error), bool(warnings)), 0.0)
            design, lines = design + 1, []


def _difference(line: bytes, number: int, layout: Layout) -> str:
    if number == 2 and not line.rstrip().endswith(layout.fingerprint.encode()):
        return "The case or one of its hull files has changed since this table was begun."
    return f"Line {number} is not as the sweep wrote it, so the table cannot be resumed."
