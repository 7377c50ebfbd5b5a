"""A hull file or a case file that is open in the view, and the cases that its controls make of it."""

import copy
import json
import ntpath
import os
import threading
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any, TypeAlias

from michell import HullFile, InputError
from michell.files import companion_files
from michell_design.cases import FORMAT_VERSION, Keys, calls, is_case_file
from michell_design.cases.building import build_case
from michell_design.cases.case import Case, TowedModel, towed_of, with_towed
from michell_design.cases.reading import calibrated, read_keys
from michell_design.cases.schema import validated
from michell_design.view.reader import read_aside, read_hull_file

Stamps: TypeAlias = dict[Path, tuple[int, int] | None]
"""For each file, something that changes when the file does."""

_USUAL_SPEEDS = {"froude": {"start": 0.2, "stop": 0.7, "count": 21}}


class Source:
    """One reading of a file. It is loaded once, and a file that has changed gets a new one.

    Attributes
    ----------
    reading
        The options for a hull file.
    dropped
        Whether the file was dropped on the page. A dropped case finds its files by their names alone, among those
        dropped with it, so that it cannot have any other file read.
    parent
        The case as the files give it, once they are loaded.
    slow_method
        The title of the file's own flow method, if that is too slow to follow a slider and so was replaced.
    stamps
        Of each file that was sought, as it was just before that.
    """

    parent: Case

    def __init__(self, path: Path, reading: Keys | None = None, *, dropped: bool = False) -> None:
        self.path, self.reading, self.dropped = path, reading or {}, dropped
        self.slow_method = ""
        self.stamps: Stamps = {}
        self._abandoned = threading.Event()
        self._contents: dict[tuple[str, str], HullFile] = {}
        self._keys: Keys = {}
        self._inputs = [path]
        self._towed: TowedModel | None = None

    @property
    def is_case(self) -> bool:
        """Whether it is a case file, which says for itself how its hull files are read."""
        return is_case_file(self.path)

    def anew(self, reading: Keys | None = None) -> "Source":
        """Return a source that will read the same file again, with other options if they are given."""
        return Source(self.path, self.reading if reading is None else reading, dropped=self.dropped)

    def load(self) -> Case:
        """Read the files, and return the `parent`."""
        self._note(self.path)
        if self.is_case:
            keys = read_keys(self.path)
        else:
            body = {"file": self.path.name, **self.reading}
            keys = {"format": FORMAT_VERSION, "name": self.path.name, "bodies": [body]}
        tested = self._tested_files(keys)
        if self.dropped:
            self._check_dropped([*(holder[key] for holder, key in _file_keys(keys)), *tested])
            keys = with_files_named(keys, lambda file: PureWindowsPath(file).name)
        unused = ["optimize", "sweep"]
        if (method := calls.method(keys)).is_slow:
            self.slow_method = method.title
            unused.append("resistance.method")
        self._keys = validated(keys).replaced(dict.fromkeys(unused)).to_dict()
        self._inputs += [self.locate(self.path.parent, holder[key]) for holder, key in _file_keys(self._keys)]

        case = self.case({})
        if not self._keys.get("speeds"):
            self._keys["speeds"] = {"speed": list(case.speeds)} if case.speeds else _USUAL_SPEEDS
            case = self.case({})
        files = [self.locate(self.path.parent, file) for file in tested]
        self.parent = read_aside(partial(_calibrated, case, self.path.parent, self.dropped), files, self._abandoned)
        self._towed = towed_of(self.parent)
        return self.parent

    def abandon(self) -> None:
        """Stop a `load` that is under way in another thread, if it is a long one."""
        self._abandoned.set()

    def case(self, changes: Mapping[str, Any]) -> Case:
        """Return the case with other values at some paths. A value of None removes its key."""
        keys = validated(self._keys).replaced(changes).to_dict()
        return with_towed(build_case(keys, self._read, list(dict.fromkeys(self._inputs))), self._towed)

    def locate(self, folder: Path, file: str) -> Path:
        """Return where a file is that a case in `folder` names."""
        self._note(path := _located(folder, file, dropped=self.dropped))
        return path

    def stamps_now(self) -> Stamps:
        """Return what `stamps` would be if the files were read now."""
        return {path: _stamp(path) for path in self.stamps}

    def _tested_files(self, keys: Keys) -> list[str]:
        """Return the names of the tested hull of a calibration and, if that is a case, of its bodies' files."""
        if (tested := keys.get("calibration", {}).get("tested_hull")) is None:
            return []
        path = self.locate(self.path.parent, tested)
        bodies = read_keys(path)["bodies"] if is_case_file(path) and path.is_file() else []
        folder = (ntpath if self.dropped else os.path).dirname(tested)
        return [tested, *(str(Path(folder, body["file"])) for body in bodies if "file" in body)]

    def _check_dropped(self, files: list[str]) -> None:
        """Refuse a case whose files were not all dropped, or cannot be told apart without their folders."""
        seen = {self.path.name: self.path.name}
        for file in map(ntpath.normpath, files):
            path = self.locate(self.path.parent, file)
            if seen.setdefault(path.name, file) != file:
                raise InputError(
                    f"{self.path.name} needs two files named {path.name}, and a drop keeps no folders. "
                    "Rename one, or give the case to the command michell view."
                )
            if not path.is_file():
                raise InputError(f"{self.path.name} needs {path.name}. Select both files, and drop them together.")

    def _note(self, path: Path) -> None:
        if path not in self.stamps:
            self.stamps = self.stamps | {path: _stamp(path)}  # A new one, since another thread may be reading it.
            self.stamps = self.stamps | {side: _stamp(side) for side in companion_files(path)}

    def _read(self, file: str, options: Keys) -> HullFile:
        if (key := (file, json.dumps(options))) not in self._contents:
            self._contents[key] = read_hull_file(self.locate(self.path.parent, file), options, self._abandoned)
        return self._contents[key]


def with_files_named(keys: Keys, name_of: Callable[[str], str]) -> Keys:
    """Return a copy of a case's keys, with a new name for each file that they name."""
    keys = copy.deepcopy(keys)
    for holder, key in _file_keys(keys):
        holder[key] = name_of(holder[key])
    return keys


def _file_keys(keys: Keys) -> list[tuple[Keys, str]]:
    """Return each table that names a file, with the key that does."""
    places = [(keys.get("speed_loss", {}), "scatter")]
    places += [(keys.get("calibration", {}), key) for key in ("towing_test", "tested_hull")]
    places += [(body, "file") for body in keys["bodies"]]
    return [(holder, key) for holder, key in places if key in holder]


def _located(folder: Path, file: str, *, dropped: bool) -> Path:
    return folder / (PureWindowsPath(file).name if dropped else file)


def _calibrated(case: Case, folder: Path, dropped: bool) -> Case:
    return calibrated(case, folder, lambda: case, partial(_located, dropped=dropped))


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:  # Many programs save by removing the file and renaming another.
        return None
    return status.st_mtime_ns, status.st_size
