"""What all readers of surfaces share: the `Surface` that they return, their errors, and the label in our own files.

The label is one line of text in each surface that michell writes. It tells a reader the unit, the axes and, if the
water is at z = 0, the waterline.
"""

import dataclasses
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_SURFACE_BYTES, MAX_TRIANGLES
from michell.files.offsets.contents import Placement
from michell.files.offsets.options import Axis
from michell.files.text.disk import read_bytes

_AS_IT_FLOATS = "michell hull: metres, x forward, z up, waterline at z = 0"
_AFLOAT = ", water z = 0"
_PATTERN = rb"michell hull: unit (\d[\d.]{0,20}(?:e[-+]\d\d)?) m, bow ([-+][xyz]), up ([-+][xyz])(, water z = 0)?"
_OPENING = 1024


@dataclasses.dataclass(frozen=True, eq=False)
class Surface:
    """The triangles of a mesh or a CAD file, in the file's own coordinates, and what the file says about them."""

    triangles: Floats
    #: The file's unit in metres, if it states one.
    unit: float | None = None
    #: The axis that the format has pointing up. Many files ignore their format, so a clear shape overrules it.
    up: Axis | None = None
    #: The axis that points forward.
    bow: Axis | None = None
    #: Whether the format puts the water at z = 0, which also means that z points up.
    afloat: bool = False
    notes: Sequence[Finding] = ()
    #: Whether the file itself says which way is `up`, so that no shape overrules it.
    is_up_certain: bool = False


def check_triangle_count(count: int) -> None:
    """Refuse a surface that is too fine."""
    if count > MAX_TRIANGLES:
        raise InputError(
            f"The surface has {count:,} triangles, over the limit of {MAX_TRIANGLES:,}. Export it coarser."
        )


def content_of(path: Path) -> bytes:
    """Return the bytes of a file that is neither empty nor too large."""
    content = read_bytes(path, MAX_SURFACE_BYTES)
    if not content or content.isspace():
        raise InputError("The file is empty. Export the hull again.")
    return content


def damaged(kind: str) -> InputError:
    """The error for a file that breaks the rules of its format."""
    return InputError(f"The file is damaged, cut short or not {kind} at all. Check its format, or export it again.")


@contextmanager
def parsing(kind: str, package: str | None = None) -> Iterator[None]:
    """Turn what a parser runs into, and the lack of the optional `package`, into an `InputError`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError, OSError):
        raise
    except ImportError as error:
        if package is None:
            raise
        raise InputError(f"Reading {kind} needs a package ({error}). Install it with: pip install {package}") from error
    except Exception as error:  # The libraries' exceptions share no narrower base.
        raise damaged(kind) from error


def label_of(placement: Placement) -> str:
    """Return the label for a surface with this placement. It has at most 72 characters."""
    matrix = placement.matrix
    if np.array_equal(matrix, np.eye(3, 4)):
        return _AS_IT_FLOATS
    bow, up = (f"{'+' if max(way, key=abs) > 0 else '-'}{'xyz'[np.abs(way).argmax()]}" for way in matrix[:, :3:2].T)
    is_afloat = up == "+z" and not matrix[2, [0, 1, 3]].any()
    return f"michell hull: unit {1 / np.abs(matrix[:, 1]).max():.9g} m, bow {bow}, up {up}{_AFLOAT * is_afloat}"


def labelled(content: bytes) -> dict[str, Any]:
    """Return the fields of a `Surface` that a label at the start of a file settles, if there is one."""
    if _AS_IT_FLOATS.encode() in content[:_OPENING]:
        return {"unit": 1.0, "bow": "+x", "afloat": True}
    if not (found := re.search(_PATTERN, content[:_OPENING])) or found[1].count(b".") > 1:
        return {}
    unit, bow, up = (text.decode() for text in found.groups()[:3])
    return {"unit": float(unit), "bow": bow, "up": up, "is_up_certain": True, "afloat": bool(found[4])}
