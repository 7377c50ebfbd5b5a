"""A hull file or a case file that is open in the view, and the cases that its controls make of it."""

import functools
import json
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from michell import HullFile, read_file
from michell.base import unwarned
from michell.files import companion_files
from michell_design.cases import FORMAT_VERSION, Keys, is_case_file
from michell_design.cases.building import build_case
from michell_design.cases.case import Case, TowedModel, keys_of, towed_of, with_towed
from michell_design.cases.reading import as_written, calibrated, read_keys
from michell_design.cases.schema import validated

_USUAL_SPEEDS = {"froude": {"start": 0.2, "stop": 0.7, "count": 21}}


class Source:
    """Reads each hull file once.

    `reading` has the options for a hull file. A `dropped` case finds its hull files
    by their names alone, among those dropped with it, so that it cannot have any other file read.
    """

    def __init__(self, path: Path, reading: Keys | None = None, *, dropped: bool = False) -> None:
        self.path, self.reading, self.dropped = path, reading or {}, dropped
        self._files: list[Path] = []
        self._contents = functools.lru_cache(8)(self._read_anew)
        self._keys: Keys = {}
        self._towed: TowedModel | None = None

    @property
    def is_case(self) -> bool:
        """Whether it is a case file, which says for itself how its hull files are read."""
        return is_case_file(self.path)

    def load(self) -> Case:
        """Read the files anew, and return the case as they give it, with the default flow method."""
        self._contents.cache_clear()
        self._towed = None
        body = {"file": self.path.name, **self.reading}
        keys: Keys = (
            read_keys(self.path)
            if self.is_case
            else {"format": FORMAT_VERSION, "name": self.path.name, "bodies": [body]}
        )
        self._files = [self.located(body["file"]) for body in keys["bodies"] if "file" in body]
        unused = dict.fromkeys(("optimize", "sweep", "resistance.method"))
        self._keys = validated(keys).replaced(unused).to_dict()
        if not self.case({}).speeds:
            self._keys["speeds"] = _USUAL_SPEEDS
        case = calibrated(self.case({}), self.path.parent, lambda: as_written(self.path, self._found), self._found)
        self._towed, self._files = towed_of(case), list(case.inputs[1:])
        return case

    def case(self, changes: Mapping[str, Any]) -> Case:
        """Return the case with other values at some paths."""
        keys = validated(self._keys).replaced(changes).to_dict()
        case = build_case(keys, lambda file, options: self._contents(file, json.dumps(options)), self.inputs)
        return with_towed(case, self._towed)

    @property
    def inputs(self) -> list[Path]:
        """The files that it is read from."""
        return list(dict.fromkeys([self.path, *self._files]))

    def located(self, file: str) -> Path:
        """Return where a body's file is."""
        return self._found(self.path.parent, file)

    def _found(self, folder: Path, file: str) -> Path:
        return folder / (PureWindowsPath(file).name if self.dropped else file)

    def stamp(self) -> tuple[tuple[int, int] | None, ...]:
        """Return something that changes when one of its files does."""
        return tuple(_stamp(each) for file in self.inputs for each in (file, *companion_files(file)))

    def portable_keys(self, case: Case) -> Keys:
        """Return a case's keys for a file in another folder. A dropped hull file is to be put beside that."""
        keys = keys_of(case)

        def named(path: Path) -> str:
            return path.name if self.dropped else path.resolve().as_posix()

        if towed := self._towed:  # The controls may have changed the hull from the one that was towed.
            files = {"towing_test": named(towed.path), "tested_hull": named(towed.case.inputs[0])}
            keys = keys | {"calibration": keys["calibration"] | files}
        bodies = [
            body | {"file": named(self.located(body["file"]))} if "file" in body else body for body in keys["bodies"]
        ]
        return keys | {"bodies": bodies}

    def _read_anew(self, file: str, options: str) -> HullFile:
        return unwarned(read_file)(self.located(file), **json.loads(options))


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:  # Many programs save by removing the file and renaming another.
        return None
    return status.st_mtime_ns, status.st_size
