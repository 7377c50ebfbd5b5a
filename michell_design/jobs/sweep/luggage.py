"""Hull files that travel with the work, so that workers need no shared disk."""

import functools
import hashlib
import json
import re
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from michell import HullFile, InputError, read_file
from michell.base import MAX_SWEEP_FILE_BYTES
from michell.files import read_bytes
from michell_design.cases import Keys
from michell_design.cases.building import within

_MICHLET_TABLE = re.compile(r"useroff\d+\.csv", re.IGNORECASE)


@dataclass(frozen=True)
class PackedFile:
    """The bytes of a hull file and of any that it refers to, under names that every system allows."""

    label: str
    name: str
    contents: dict[str, bytes] = field(repr=False)
    digest: str

    def read(self, options: Keys) -> HullFile:
        """Return what `michell.read_file` would. A process remembers its latest readings."""
        reading = _remembered(self.digest, json.dumps(options, sort_keys=True))
        if not reading:
            reading.append(self._unpacked(options))
        return reading[0]

    def _unpacked(self, options: Keys) -> HullFile:
        with tempfile.TemporaryDirectory(prefix="michell-") as folder:
            for name, content in self.contents.items():
                Path(folder, name).write_bytes(content)
            path = Path(folder, self.name)
            try:
                return read_file(path, **options)
            except InputError as error:
                raise InputError(str(error).replace(str(path), self.label)) from None


@functools.lru_cache(maxsize=64)
def _remembered(digest: str, options: str) -> list[HullFile]:
    """Return the place of one reading. Caching the reader itself would keep the file's bytes alive."""
    return []


def side_files(path: Path) -> list[Path]:
    """Return the tables of offsets that a Michlet input may take from its folder."""
    if _suffix(path) != ".mlt" or not path.is_file():
        return []
    return sorted(file for file in path.parent.iterdir() if _MICHLET_TABLE.fullmatch(file.name))


def pack(folder: Path, label: str) -> PackedFile:
    """Take a file from the disk, as a case in `folder` names it."""
    path = folder / label
    name = f"hull{_suffix(path)}"
    contents = {}
    for packed_name, file in {name: path, **{side.name.lower(): side for side in side_files(path)}}.items():
        with within(str(file)):
            contents[packed_name] = read_bytes(file, MAX_SWEEP_FILE_BYTES)
    digests = {packed_name: _digest(content) for packed_name, content in contents.items()}
    return PackedFile(label, name, contents, hashlib.sha256(json.dumps(digests, sort_keys=True).encode()).hexdigest())


def _digest(content: bytes) -> str:
    """Text has one digest whatever its line ends, which version control changes from one system to another."""
    return hashlib.sha256(content if b"\0" in content else content.replace(b"\r\n", b"\n")).hexdigest()


def _suffix(path: Path) -> str:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    return suffix if suffix[1:].isalnum() else ""
