"""One symmetric body, given by half-breadths on a grid of stations and waterlines."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, finite_number, frozen_copy, one_of, positive_number, real_array, true_or_false
from michell.base.errors import InputError, issue_warnings
from michell.base.findings import Finding
from michell.base.limits import MAX_LENGTH, MAX_OFFSETS
from michell.base.records import cached_property
from michell.geometry.hydrostatics import Hydrostatics, hull_hydrostatics
from michell.geometry.immersed import Immersed
from michell.geometry.outline import Outline, Ruling, outline_of_grid
from michell.geometry.refloating import Body, is_wet, pivot_of, refloated_outlines
from michell.kernels.grid import is_sound

Kind: TypeAlias = Literal["hull", "strut", "pontoon"]
Transom: TypeAlias = Literal["open", "closed", "none"]
KINDS: tuple[str, ...] = get_args(Kind)
TRANSOMS: tuple[str, ...] = get_args(Transom)


@dataclasses.dataclass(frozen=True, init=False, eq=False, repr=False)
class Hull:
    """A hull, strut or pontoon, floating with its waterline at z = 0.

    Parameters
    ----------
    stations
        (nx,) x of each station in m, ascending towards the bow, evenly spaced or not.
    waterlines
        (nz,) z of each waterline in m, ascending. Those above zero are freeboard: kept, but dry.
    half_breadths
        (nx, nz) in m, and zero where there is no hull.
    y
        The centreplane's distance to port, m.
    kind
        What the body is, which decides its form factor and whether it may stand on another.
    transom
        "open" leaves a transom dry, as it is at speed. "closed" closes the flow behind it. "none" says that the
        stern is no transom, however blunt: the flow closes, and all of it is wetted surface.
    transom_x
        The x of the transom's face in m, if it is not to be found from the shape. The hull ends there.
    slender
        Whether to put each section's area at the depth of the centre of buoyancy (slender-body theory).
    name
        For messages and reports.

    Examples
    --------
    >>> import michell
    >>> barge = michell.Hull([0, 30], [-1, 0, 1], [[2, 2, 2], [2, 2, 2]])
    >>> round(barge.hydrostatics.volume)
    120
    """

    stations: Floats
    waterlines: Floats
    half_breadths: Floats
    y: float
    kind: Kind
    transom: Transom
    slender: bool
    name: str
    transom_x: float | None
    # What a generator, a reader or an earlier attitude knew. As a field it survives `dataclasses.replace`,
    # and the constructor drops it if the grid has changed.
    _known: Outline | None

    def __init__(
        self,
        stations: ArrayLike,
        waterlines: ArrayLike,
        half_breadths: ArrayLike,
        *,
        y: float = 0.0,
        kind: Kind = "hull",
        transom: Transom = "open",
        slender: bool = False,
        name: str = "",
        transom_x: float | None = None,
        _known: Outline | None = None,
    ) -> None:
        x, z, offsets = _checked_grid(stations, waterlines, half_breadths)
        y = _checked_y(y)
        one_of("kind", kind, KINDS)
        one_of("transom", transom, TRANSOMS)
        if not isinstance(name, str):
            raise InputError(f"name is {name!r:.60}, but must be text.")
        vars(self).update(
            stations=x,
            waterlines=z,
            half_breadths=offsets,
            y=y,
            kind=kind,
            transom=transom,
            slender=true_or_false("slender", slender),
            name=name,
            transom_x=None if transom_x is None else finite_number("transom_x", transom_x),
            _known=_known and _known.on_grid(x, z, offsets),
        )
        if transom_x is not None:
            if transom == "none":
                raise InputError(
                    Finding(
                        "transom-x-without-transom",
                        "`transom_x` is {x:g} m, but `transom` is 'none'. Give only one of them.",
                        x=self.transom_x,
                    )
                )
            if not is_wet(self._outline):
                raise InputError(
                    Finding(
                        "transom-x-too-far-forward",
                        "`transom_x` is {x:g} m, but nothing ahead of it is under water. Move it aft.",
                        x=self.transom_x,
                    )
                )

    @cached_property
    def hydrostatics(self) -> Hydrostatics:
        """Dimensions, volume and areas at rest, computed on first use."""
        return hull_hydrostatics(self._immersed, self.y)

    def moved(self, *, x: float = 0.0, y: float = 0.0) -> "Hull":
        """Move this body horizontally.

        Parameters
        ----------
        x
            How far forward, m.
        y
            How far to port, m.

        Returns
        -------
        Hull
            A new body. This one is unchanged.

        Examples
        --------
        >>> import michell
        >>> michell.shapes.wigley(100, 10, 6.25).moved(x=-9, y=7).y
        7.0
        """
        x, y = finite_number("x", x), finite_number("y", y)
        if x != 0:
            return self._placed((1.0, 1.0, 1.0), x, self.y + y)
        # The two hulls share their grid, and are measured once.
        moved, shared = object.__new__(Hull), (*_FIELDS, "_outline", "_immersed")
        vars(moved).update({name: getattr(self, name) for name in shared}, y=_checked_y(self.y + y))
        return moved

    def scaled(
        self,
        factor: float = 1.0,
        *,
        length: float | None = None,
        beam: float | None = None,
        draft: float | None = None,
    ) -> "Hull":
        """Scale this body about the origin, and then stretch it to any dimensions that are given.

        Parameters
        ----------
        factor
            The ratio of new lengths to old, in all directions.
        length, beam, draft
            The wetted length, the greatest breadth under water and the draft that it is to have, m.

        Returns
        -------
        Hull
            A new body. This one is unchanged.

        Examples
        --------
        >>> import michell
        >>> model = michell.shapes.wigley(100, 10, 6.25).scaled(1 / 50, beam=0.15).hydrostatics
        >>> model.length, model.beam, model.draft
        (2.0, 0.15, 0.125)
        """
        factor = positive_number("factor", factor)
        along, across, down = (
            factor if wanted is None else positive_number(name, wanted) / getattr(self._immersed, name)
            for name, wanted in (("length", length), ("beam", beam), ("draft", draft))
        )
        return self._placed((along, across, down), 0.0, factor * self.y)

    def refloated(
        self,
        *,
        draft: float | None = None,
        sinkage: float | None = None,
        volume: float | None = None,
        trim_deg: float = 0.0,
    ) -> "Hull":
        """Float this body at another draft, and trim it about the middle of its wetted length.

        Give at most one of `draft`, `sinkage` and `volume`. Trim moves each station up or down and leaves it upright.
        Above the highest waterline, the sides are taken as vertical, with a `RangeWarning`.

        Parameters
        ----------
        draft
            The new draft before trimming, m.
        sinkage
            How far to lower it, m. A negative sinkage raises it.
        volume
            The volume that it is to displace at the new trim, m³.
        trim_deg
            Bow up, degrees, within 15 of level.

        Returns
        -------
        Hull
            A new body, with its waterline at z = 0.

        Examples
        --------
        >>> import michell
        >>> michell.shapes.wigley(100, 10, 6.25).refloated(sinkage=0.25).hydrostatics.draft
        6.5
        """
        (hull,), findings = refloat((self,), draft, sinkage, volume, trim_deg)
        issue_warnings(findings)
        return hull

    @cached_property
    def _immersed(self) -> Immersed:
        return Immersed(self._outline)

    @cached_property
    def _outline(self) -> Outline:
        known = self._known
        ruling: Ruling = "none" if self.transom == "none" else self.transom_x
        if known is not None and known.ruling == ruling:
            return known
        return outline_of_grid(self.stations, self.waterlines, self.half_breadths, ruling, known and known.profile)

    def _placed(self, scales: tuple[float, float, float], x: float, y: float) -> "Hull":
        return with_outline(self, self._outline.placed(scales, x), y=y)

    @property
    def _wetted_areas(self) -> list[float]:
        return [self._immersed.wetted_area]

    def _keywords(self) -> dict[str, Any]:
        keywords = {name: getattr(self, name) for name in ("y", "kind", "transom", "slender", "name")}
        return keywords if self.transom_x is None else keywords | {"transom_x": self.transom_x}

    def __reduce__(self) -> tuple[Callable[..., "Hull"], tuple[Floats, Floats, Floats]]:
        # Through the constructor, which restores the read-only flags and leaves cached work behind.
        return partial(Hull, **self._keywords(), _known=self._known), (
            self.stations,
            self.waterlines,
            self.half_breadths,
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Hull):
            return NotImplemented
        return (
            self._keywords() == other._keywords()
            and np.array_equal(self.stations, other.stations)
            and np.array_equal(self.waterlines, other.waterlines)
            and np.array_equal(self.half_breadths, other.half_breadths)
        )

    def __hash__(self) -> int:
        return hash((*self._keywords().values(), self.half_breadths.shape, float(self.half_breadths.sum())))

    def __repr__(self) -> str:
        keywords = ", ".join(f"{name}={value!r}" for name, value in self._keywords().items())
        return f"Hull({len(self.stations)} stations x {len(self.waterlines)} waterlines, {keywords})"


_FIELDS = tuple(field.name for field in dataclasses.fields(Hull))


def wet_part(hull: Hull) -> Immersed:
    """Return the part of a hull that is under water."""
    return hull._immersed


def outline_of(hull: Hull) -> Outline:
    """Return a hull's outline, which is inferred on first use if no generator or reader gave it."""
    return hull._outline


def with_outline(hull: Hull, outline: Outline, **changes: Any) -> Hull:
    """Return a hull with the keywords of another, and the grid and edges of an outline."""
    place = outline.ruling if isinstance(outline.ruling, float) else None
    changes["transom_x"] = place
    return Hull(*outline[:3], **hull._keywords() | changes, _known=outline)


def outlined(hull: Hull, profile: Floats, faces: Floats | None = None) -> Hull:
    """Return a hull with a known profile. Its transom's `faces` are found within that, if they are not known too."""
    known = outline_of_grid(hull.stations, hull.waterlines, hull.half_breadths, None, profile, faces)
    other = object.__new__(Hull)
    vars(other).update({name: getattr(hull, name) for name in _FIELDS}, _known=known)
    return other


def reshaped(hull: Hull, factors: Floats) -> Hull:
    """Return a hull with each half-breadth multiplied by a positive factor, which leaves its outline as it is."""
    return with_outline(hull, hull._outline._replace(half_breadths=hull.half_breadths * factors))


def body_of(hull: Hull) -> Body:
    """Return what refloating needs to know of a hull."""
    return Body(hull._immersed, is_open=hull.waterlines.item(-1) >= 0 and hull.kind != "pontoon")


def refloat(
    hulls: tuple[Hull, ...], draft: float | None, sinkage: float | None, volume: float | None, trim_deg: float
) -> tuple[list[Hull], tuple[Finding, ...]]:
    """Float bodies anew by a draft, a sinkage or a volume, and leave out dry ones. Also return the findings."""
    outlines, findings = refloated_outlines([body_of(hull) for hull in hulls], draft, sinkage, volume, trim_deg)
    return [with_outline(hull, new) for hull, new in zip(hulls, outlines, strict=True) if new is not None], findings


def mid_length(hulls: tuple[Hull, ...]) -> float:
    """Return the x about which a vessel trims."""
    return pivot_of([hull._immersed for hull in hulls])


def keywords_of(hull: Hull) -> dict[str, Any]:
    """Return the keywords that, with its grid, build a hull again."""
    return hull._keywords()


def _checked_y(y: float) -> float:
    y = finite_number("y", y)
    if abs(y) > MAX_LENGTH:
        raise InputError(f"y is {y:g} m, but must be within {MAX_LENGTH:g} m of zero.")
    return y


def _checked_grid(
    stations: ArrayLike, waterlines: ArrayLike, half_breadths: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    x, z = real_array("stations", stations), real_array("waterlines", waterlines)
    for name, axis in (("stations", x), ("waterlines", z)):
        if axis.ndim != 1 or len(axis) < 2:
            raise InputError(f"{name} has the shape {axis.shape}, but must be a list of two or more values.")
    shape = (len(x), len(z))
    if len(x) * len(z) > MAX_OFFSETS:
        raise InputError(
            f"{len(x):,} stations by {len(z):,} waterlines are over the limit of {MAX_OFFSETS:,} offsets. "
            "Use a coarser grid: 200 by 50 is ample for most hulls."
        )
    offsets = real_array("half_breadths", half_breadths)
    if offsets.shape != shape:
        mend = " Transpose it." if offsets.shape == shape[::-1] else ""
        raise InputError(
            f"half_breadths has the shape {offsets.shape}, but must have a row for each station and a "
            f"column for each waterline: {shape}.{mend}"
        )
    x, z, offsets = frozen_copy(x), frozen_copy(z), frozen_copy(offsets)
    if not is_sound(x, z, offsets, MAX_LENGTH):
        raise InputError(_fault(x, z, offsets))
    return x, z, offsets


def _fault(x: Floats, z: Floats, offsets: Floats) -> str:
    """Say what is wrong with a grid that is not valid."""
    for name, axis in (("stations", x), ("waterlines", z)):
        for index in np.flatnonzero(~(np.abs(axis) <= MAX_LENGTH)):
            return f"{name}[{index}] is {axis[index]:g}, but must be finite and within {MAX_LENGTH:g} m of zero."
        for index in np.flatnonzero(np.diff(axis) <= 0) + 1:
            mend = "Remove the repeat." if axis[index] == axis[index - 1] else "Sort them with their offsets."
            return f"{name}[{index}] is {axis[index]:g} after {axis[index - 1]:g}, but {name} must ascend. {mend}"
    for station, row in np.argwhere(~((offsets >= 0) & (offsets <= MAX_LENGTH))):
        return (
            f"half_breadths[{station}, {row}], at x = {x[station]:g} and z = {z[row]:g}, is "
            f"{offsets[station, row]:g}, but must be finite, from 0 to {MAX_LENGTH:g} m. Use 0 where there is no hull."
        )
    return (
        f"The hull has nothing under water: no half-breadth below z = 0 is above zero (its waterlines run from "
        f"{z[0]:g} to {z[-1]:g} m). z points up from the still waterline, so subtract the draft from keel heights."
    )
