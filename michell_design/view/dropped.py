"""Files that were dropped on the page: the names that they are kept under, and which of them to open."""

from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from michell import InputError
from michell.files import companion_files
from michell_design.cases import is_case_file


def kept_name(name: str) -> str:
    """Return a dropped file's own name, without any folder or control character."""
    return PureWindowsPath("".join(each for each in name if each >= " ")).name.removeprefix("..") or "hull"


def main_file(paths: Sequence[Path]) -> Path:
    """Return the case file, or else the one file that is neither another's side file nor an OBJ file's materials."""
    sides = {side for path in paths for side in companion_files(path)}
    hulls = [path for path in paths if path not in sides and path.suffix.lower() != ".mtl"]
    main, *others = list(filter(is_case_file, paths)) or hulls or paths
    if others:
        raise InputError("Drop one hull file. For several, drop them with one case file that names them.")
    return main
