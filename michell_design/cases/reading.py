"""Reading case files from the disk."""

import os
import tomllib
from dataclasses import replace
from pathlib import Path

from michell import HullFile, InputError, read_file
from michell.base import unwarned, warns
from michell.files import read_text
from michell_design.cases import Keys
from michell_design.cases.building import build_case, within
from michell_design.cases.case import Case
from michell_design.cases.wording import in_keys

MAX_CASE_CHARACTERS = 4_000_000


@warns
def read_case(path: str | os.PathLike[str]) -> Case:
    r"""Read a case file, and build its vessel, water and speeds.

    Hull files are found relative to the case file. What looks wrong in them is raised as `michell.RangeWarning`.

    Parameters
    ----------
    path
        A case file in TOML.

    Returns
    -------
    Case
        The vessel, water and speeds, with methods that compute what the file asks for.

    Raises
    ------
    michell.InputError
        If a file cannot be read, or a key is unknown, missing or invalid.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> text = 'format = 1\nbodies = [{ shape = "wigley", length = 100, beam = 10, draft = 6.25 }]'
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "wigley.toml").write_text(text)
    ...     case = read_case(pathlib.Path(folder, "wigley.toml"))
    >>> case.name, round(case.vessel.hydrostatics.length)
    ('wigley', 100)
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
        # A command's flags act on the whole case, so a body's file is mended by that body's keys.
        try:
            found = unwarned(read_file)(path.parent / file, **options)
        except InputError as error:
            raise InputError(in_keys(error.finding)) from error.__cause__
        notes, warnings = (tuple(map(in_keys, findings)) for findings in (found.notes, found.warnings))
        return replace(found, notes=notes, warnings=warnings)

    files = [path.parent / body["file"] for body in keys["bodies"] if "file" in body]
    if scatter := keys.get("speed_loss", {}).get("scatter"):
        files.append(path.parent / scatter)
    with within(str(path)):
        return build_case(keys, read, [file.absolute() for file in (path, *files)])
