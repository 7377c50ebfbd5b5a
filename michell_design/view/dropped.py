"""Files that were dropped on the page: the names that they are kept under, and which of them to open."""

import shutil
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from michell import InputError
from michell.base import MAX_SURFACE_BYTES
from michell.files import companion_files
from michell_design.cases import is_case_file

_MOST_PACKED = 200
_PIECE = 1 << 20  # bytes


def kept_paths(folder: Path, names: Sequence[str]) -> list[Path]:
    """Return where files are kept: in `folder`, under their own names without any folder or control character."""
    plain = ["".join(each for each in name if each >= " ") for name in names]
    paths = [folder / (PureWindowsPath(name).name.removeprefix("..") or "hull") for name in plain]
    if twice := next((path for path in paths if paths.count(path) > 1), None):
        raise InputError(
            f"Two of the files are named {twice.name}, and a drop keeps no folders. "
            "Rename one, or unpack any archive and give the case to the command michell view."
        )
    return paths


def unpacked(paths: Sequence[Path]) -> Sequence[Path]:
    """Return the files in a zip archive that was dropped alone, or else the dropped files themselves."""
    if len(paths) != 1 or (packed := paths[0]).suffix.lower() != ".zip":
        return paths
    mend = "Unpack it, and drop the case with its files."
    (folder := packed.with_name(f"{packed.stem}.files")).mkdir()
    try:
        with zipfile.ZipFile(packed) as archive:
            # macOS packs a hidden file of its own beside each of the user's.
            members = [
                each
                for each in archive.infolist()
                if not each.is_dir() and not PureWindowsPath(each.filename).name.startswith(("._", ".DS_Store"))
            ]
            if not members:
                raise InputError(f"{packed.name} is empty. Drop a hull file or a case.")
            if len(members) > _MOST_PACKED or sum(each.file_size for each in members) > MAX_SURFACE_BYTES:
                raise InputError(f"{packed.name} holds too much. {mend}")
            # Only these methods are unpacked piece by piece, and so cannot fill the memory.
            if any(each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in members):
                raise InputError(f"{packed.name} is packed in an unusual way. {mend}")
            files = kept_paths(folder, [each.filename for each in members])
            for member, file in zip(members, files, strict=True):
                with archive.open(member) as content, file.open("wb") as kept:
                    shutil.copyfileobj(content, kept, _PIECE)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(f"{packed.name} is damaged, or has a password. {mend}") from None
    return files


def main_file(paths: Sequence[Path]) -> Path:
    """Return the case file, or else the one file that is neither another's side file nor an OBJ file's materials."""
    sides = {side for path in paths for side in companion_files(path)}
    hulls = [path for path in paths if path not in sides and path.suffix.lower() != ".mtl"]
    main, *others = list(filter(is_case_file, paths)) or hulls or paths
    if others:
        raise InputError("Drop one hull file. For several, drop them with one case file that names them.")
    return main
