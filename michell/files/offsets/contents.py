"""What every reader returns: the offsets of each body, the findings, and where the bodies lie in the file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats
from michell.base.findings import Finding
from michell.base.water import Water
from michell.files.offsets.options import Bow
from michell.geometry.hull import Hull, outlined
from michell.geometry.outline import Outline


@dataclass(frozen=True, eq=False)
class Offsets:
    """A grid of half-breadths in metres, with both axes ascending and heights from the file's own datum."""

    stations: Floats
    heights: Floats
    half_breadths: Floats
    #: The height of the water, where the file states it.
    waterline: float | None = None
    #: Keyword arguments for `Hull`.
    keywords: dict[str, Any] = field(default_factory=dict)
    #: The end of `stations` at which the format puts the bow, or None to judge by the shape.
    bow: Bow | None = None
    #: The height of the keel amidships, where it is known better than the grid shows it.
    keel: float | None = None
    #: The outline, where the file holds it. It is valid only while the grid is unchanged.
    outline: Outline | None = None
    #: The profile alone, where a surface shows it.
    profile: Floats | None = None
    #: For a surface: samples it anew, on the grid that suits water at a given height.
    resample: "Callable[[float], Offsets] | None" = None
    #: For a surface: its pontoon and struts with water at a given height, or none if it is no side of a SWATH.
    divide: "Callable[[float], list[Offsets]] | None" = None
    #: For a surface: tells whether it is shaped to run wholly under water.
    is_submersible: Callable[[], bool] | None = None
    #: For a surface: whether it has no face at its first station, and at its last.
    open_ends: tuple[bool, bool] = (False, False)

    def afloat(self, waterline: float) -> Hull:
        """Return the hull, with the water at the height `waterline` on the file's scale."""
        hull = Hull(
            self.stations,
            self.heights - waterline,
            self.half_breadths,
            **self.keywords,
            _known=self.outline and self.outline.placed(z=-waterline),
        )
        return hull if self.profile is None else outlined(hull, self.profile - (0.0, waterline))


@dataclass
class Findings:
    """The notes and warnings that are collected while one file is read."""

    #: How the file was understood: its layout, units, axes, and whether it holds half the hull.
    notes: list[Finding] = field(default_factory=list)
    #: What may have been misread, and each setting of the file that is not used.
    warnings: list[Finding] = field(default_factory=list)

    def note(self, code: str, template: str, /, **values: Any) -> None:
        """Add a note, from the arguments of a `Finding`."""
        self.notes.append(Finding(code, template, **values))

    def warn(self, code: str, template: str, /, **values: Any) -> None:
        """Add a warning, from the arguments of a `Finding`."""
        self.warnings.append(Finding(code, template, **values))


@dataclass(frozen=True, eq=False)
class Placement:
    """The transformation from a hull's coordinates afloat back to its file's. The default changes nothing."""

    #: (3, 4): takes (x, y, z, 1) to the file's own numbers. It keeps handedness.
    matrix: Floats = field(default_factory=lambda: np.eye(3, 4))
    #: The unit in which the file is drawn, in metres. A file that was scaled on reading keeps its own unit.
    unit: float = 1.0

    def undoing(self, linear: ArrayLike | None = None, shift: ArrayLike = (0.0, 0.0, 0.0)) -> "Placement":
        """Return the placement of the same points after they have been turned or scaled by `linear`, and then moved."""
        back = self.matrix[:, :3] if linear is None else self.matrix[:, :3] @ np.linalg.inv(np.asarray(linear, float))
        return Placement(np.column_stack([back, self.matrix[:, 3] - back @ np.asarray(shift)]), self.unit)

    def of(self, points: Floats) -> Floats:
        """Transform points, of shape (..., 3), to the file's coordinates."""
        return points @ self.matrix[:, :3].T + self.matrix[:, 3]


@dataclass(frozen=True, eq=False)
class Contents:
    """All that a file holds. Its bodies share one set of axes."""

    bodies: tuple[Offsets, ...]
    findings: Findings
    water: Water | None = None
    #: In m/s.
    speeds: tuple[float, ...] = ()
    #: Where the bodies lie in the file, if a surface was turned or scaled.
    placement: Placement = field(default_factory=Placement)
    #: Whether the file fixes its own size and grid, in metres, so that no option can.
    is_sized: bool = False
