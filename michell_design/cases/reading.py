"""Reading case files from the disk."""

import operator
import os
import tomllib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from michell import HullFile, InputError, read_file
from michell.base import unwarned, warns
from michell.files import read_text
from michell_design.cases import FORMAT_VERSION, Keys, is_case_file
from michell_design.cases.building import build_case, within
from michell_design.cases.case import Case, TowedModel, keys_of, with_towed
from michell_design.cases.towed import towed_model
from michell_design.cases.wording import in_keys

MAX_CASE_CHARACTERS = 4_000_000

Locate: TypeAlias = Callable[[Path, str], Path]
"""Finds a file that is named in a case, from the folder of that case."""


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
    case = _uncalibrated(path, keys, operator.truediv)
    with within(str(path)):
        # Flags may have changed the keys, but the hull that was towed is the one that the file itself describes.
        return calibrated(case, path.parent, lambda: case if keys == read_keys(path) else as_written(path))


def as_written(path: Path, locate: Locate = operator.truediv) -> Case:
    """Build a case file's case, without any calibration."""
    return _uncalibrated(path, read_keys(path), locate)


def calibrated(case: Case, folder: Path, own: Callable[[], Case], locate: Locate = operator.truediv) -> Case:
    """Return a case with the test that its ``[calibration]`` names, if any, and with that test's findings and files."""
    if not (towed := read_towed_model(keys_of(case), folder, own, locate)):
        return case
    name, files = f"{towed.path.name}: ", (towed.path.absolute(), *towed.case.inputs)
    return replace(
        with_towed(case, towed),
        notes=case.notes + tuple(name + note for note in towed.test.notes),
        warnings=tuple(dict.fromkeys([*case.warnings, *towed.case.warnings, *(name + f for f in towed.test.warnings)])),
        # The source stays first, and the bodies' files last.
        inputs=(*case.inputs[:1], *(file for file in files if file not in case.inputs), *case.inputs[1:]),
    )


def read_towed_model(
    keys: Keys, folder: Path, own: Callable[[], Case], locate: Locate = operator.truediv
) -> TowedModel | None:
    """Read the files of ``[calibration]``, if there is one. `own` gives the tested hull if the table names none."""
    if not (table := keys.get("calibration")):
        return None
    with within("calibration"):
        hull = locate(folder, table["tested_hull"]) if "tested_hull" in table else None
        if "tested_draft" in table and (not hull or is_case_file(hull)):
            raise InputError("tested_draft floats a tested_hull that is a hull file. Give such a file, or no draft.")
        if not hull:
            parent = own()
        elif is_case_file(hull):
            parent = as_written(hull, locate)
        else:
            parent = _bare_hull(hull, table.get("tested_draft"))
        return towed_model(keys, parent, locate(folder, table["towing_test"]))


def _bare_hull(path: Path, draft: float | None) -> Case:
    keys = {"format": FORMAT_VERSION, "name": path.name, "bodies": [{"file": path.name}]}
    try:
        return build_case(keys, lambda *_: unwarned(read_file)(path, draft=draft), [path.absolute()])
    except InputError as error:
        advice = " For the tested hull, give tested_draft. For any other option, make tested_hull a case file."
        raise InputError(f"{error}{advice if path.is_file() else ''}") from None


def _uncalibrated(path: Path, keys: Keys, locate: Locate) -> Case:
    def read(file: str, options: Keys) -> HullFile:
        # A command's flags act on the whole case, so a body's file is mended by that body's keys.
        try:
            found = unwarned(read_file)(locate(path.parent, file), **options)
        except InputError as error:
            raise InputError(in_keys(error.finding)) from error.__cause__
        notes, warnings = (tuple(map(in_keys, findings)) for findings in (found.notes, found.warnings))
        return replace(found, notes=notes, warnings=warnings)

    names = [keys.get("speed_loss", {}).get("scatter"), *(body.get("file") for body in keys["bodies"])]
    files = [locate(path.parent, name) for name in names if name]
    with within(str(path)):
        return build_case(keys, read, [file.absolute() for file in (path, *files)])
