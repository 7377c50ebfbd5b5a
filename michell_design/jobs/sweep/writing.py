"""Writing and resuming a sweep's table. It grows only at its end, so a stopped sweep leaves a valid table."""

import contextlib
import csv
import errno
import os
import re
import sys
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
    """An open table, the tally of the designs in it, and the versions of michell that wrote its earlier rows."""

    def __init__(self, path: Path, file: BinaryIO, tally: Tally, versions: set[str]) -> None:
        self._path, self._file, self.tally, self.versions = path, file, tally, versions

    def append(self, rows: Rows) -> None:
        """Add the next designs, and flush them so that they survive a crash of this process."""
        with _writing(self._path):
            self._file.write(rows.lines)
            self._file.flush()
        self.tally += rows.tally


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
            size, tally, versions = _finished(file, layout, force)
            if size < file.seek(0, os.SEEK_END):
                file.truncate(size)
            if not size:
                file.write(layout.header)
                file.flush()
        yield Output(path, file, tally, versions)
    finally:
        with _writing(path), file:
            os.fsync(file.fileno())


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


def _finished(file: BinaryIO, layout: Layout, force: bool) -> tuple[int, Tally, set[str]]:
    """Return how many bytes to keep, the tally of the designs in them, and the versions that wrote them."""
    file.seek(0)
    header = file.readline(_LONGEST_LINE).replace(b"\r\n", b"\n")
    if header != layout.header:
        if layout.header.startswith(header):
            return 0, Tally(), set()
        if not is_header(header.decode("utf-8-sig", errors="replace").strip().split(",")):
            raise InputError("This file exists, and is not a sweep's table. Choose another name.")
        if not force:
            raise InputError("This table has other columns: the case has changed, or the file has." + _START_AFRESH)
    return (0, Tally(), set()) if force else _whole_designs(file, layout)


def _whole_designs(file: BinaryIO, layout: Layout) -> tuple[int, Tally, set[str]]:
    size, tally, seen, versions = file.tell(), Tally(), 0, set()
    ending = re.compile(rf",(\d+),{layout.designs},{FORMAT_VERSION},([\w.+!-]+),{layout.fingerprint}\r?\n".encode())
    for number, line in enumerate(file, 2):
        if not line.endswith(b"\n"):
            break  # The line was cut short.
        marks = ending.fullmatch(line, len(line.rsplit(b",", len(MARKS))[0]))
        if not (marks and line.startswith(b"%d," % tally.designs)):
            raise InputError(_difference(line, number, layout) + _START_AFRESH)
        seen += 1
        if marks[1] == b"%d" % seen:
            error, warnings = next(csv.reader([line.decode(errors="replace")]))[-len(MARKS) - 2 : -len(MARKS)]
            size, seen = file.tell(), 0
            tally += Tally(1, bool(error), bool(warnings))
            versions.add(marks[2].decode())
    return size, tally, versions


def _difference(line: bytes, number: int, layout: Layout) -> str:
    if number == 2 and not line.rstrip().endswith(layout.fingerprint.encode()):
        return "The case or one of its hull files has changed since this table was begun."
    return f"Line {number} is not as the sweep wrote it, so the table cannot be resumed."
