"""Cases from the disk."""

import os
import tomllib
from pathlib import Path

from michell import HullFile, InputError, read_file
from michell.base import warns
from michell.files import read_text
from michell_design.cases import Keys
from michell_design.cases.building import build_case, within
from michell_design.cases.case import Case

MAX_CASE_CHARACTERS = 4_000_000


@warns
def read_case(path: str | os.PathLike[str]) -> Case:
    """Read a case file, and build its vessel, water and speeds.

    Hull files are found relative to the case file. What looks wrong in them is raised as `michell.RangeWarning`.

    Raises
    ------
    michell.InputError
        If a file cannot be read, or a key is unknown, missing or invalid.
    """
    return open_case(Path(path), read_keys(Path(path)))


def read_keys(path: Path) -> Keys:
    """Return the checked keys of a case file, which is named after the file unless it says otherwise."""
    from michell_design.cases.schema import validated

    with within(str(path)):
        text = read_text(path)
        if len(text) > MAX_CASE_CHARACTERS:
            raise InputError(f"A case file has at most {MAX_CASE_CHARACTERS:,} characters. Is this the right file?")
        try:
            keys = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            mend = " Write a path with forward slashes." if "\\" in text else ""
            raise InputError(f"This is not a case file in valid TOML: {error}.{mend}") from None
        return validated({"name": path.stem} | keys).to_dict()


def open_case(path: Path, keys: Keys) -> Case:
    """Build the case that the file at `path` describes by these keys."""

    def read(file: str, options: Keys) -> HullFile:
        return read_file(path.parent / file, **options)

    files = [path.parent / body["file"] for body in keys["bodies"] if "file" in body]
    with within(str(path)):
        return build_case(keys, read, [file.absolute() for file in (path, *files)])
