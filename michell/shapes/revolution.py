"""Bodies of revolution about a horizontal axis."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, finite_number, positive_number, real_array
from michell.base.errors import InputError
from michell.geometry.hull import Hull, outline_of, outlined
from michell.geometry.outline import closed_loop
from michell.shapes.grids import grid_size


def body_of_revolution(
    stations: ArrayLike,
    radii: ArrayLike,
    depth: float,
    *,
    waterlines: int = 41,
    slender: bool = False,
    name: str = "",
) -> Hull:
    """Make a body with circular sections. Each section's offsets hold its circle's area exactly.

    Parameters
    ----------
    stations
        The x of each section, m, ascending towards the bow.
    radii
        The radius at each station, m.
    depth
        Of the axis below the water, m.
    waterlines
        The number of waterlines over the greatest diameter.
    slender
        Whether the waves come from slender-body theory, which puts each section's area on the axis.
    name
        For messages and reports.

    Returns
    -------
    Hull
        A body of the kind "pontoon".

    Examples
    --------
    >>> import michell
    >>> michell.shapes.body_of_revolution([0, 5, 15, 20], [0, 1, 1, 0], depth=3).hydrostatics.draft
    4.0
    """
    x, radius = real_array("stations", stations), real_array("radii", radii).astype(float)
    if x.ndim != 1 or radius.shape != x.shape:
        raise InputError(f"radii has the shape {radius.shape} and stations {x.shape}. Give one radius a station.")
    for index in np.flatnonzero(~(np.isfinite(radius) & (radius >= 0))):
        raise InputError(f"radii[{index}] is {radius[index]:g}, but must be finite and zero or more.")
    if not radius.any():
        raise InputError("All radii are zero, so there is no body. Give at least one above zero.")
    depth = finite_number("depth", depth)
    waterlines = grid_size(max(len(x), 3), waterlines)[1]
    if waterlines < 3:
        raise InputError("waterlines is 2, but a circle needs 3 or more.")
    greatest = radius.max()
    z, offsets = _circles((radius / greatest).round(14).tobytes(), waterlines)
    hull = Hull(x, greatest * z - depth, greatest * offsets, kind="pontoon", slender=slender, name=name)
    # A base may also be drawn as a step up from a radius of zero. The radii show that better than the offsets do.
    base = outline_of(Hull(x, [-greatest, 0], np.column_stack([radius, radius]))).faces[0]
    present = np.flatnonzero(radius)
    span = slice(present[0] if base == x[present[0]] else max(present[0] - 1, 0), present[-1] + 2)
    along, heights = np.concatenate([x[span], x[span][::-1]]), np.concatenate([-radius[span], radius[span][::-1]])
    return outlined(hull, closed_loop(along, heights - depth), np.full(waterlines, base))


def spheroid(
    length: float,
    diameter: float,
    depth: float,
    *,
    stations: int = 161,
    waterlines: int = 41,
    slender: bool = False,
    name: str = "",
) -> Hull:
    """Make a prolate spheroid with a horizontal axis.

    Parameters
    ----------
    length, diameter
        The overall length and the greatest diameter, m.
    depth
        Of the axis below the water, m.
    stations, waterlines
        The size of the grid. The waterlines span the whole diameter.
    slender
        Whether the waves come from slender-body theory, which puts each section's area on the axis.
    name
        For messages and reports.

    Returns
    -------
    Hull
        A body of the kind "pontoon", centred on x = 0.

    Examples
    --------
    >>> import michell
    >>> round(michell.shapes.spheroid(length=30, diameter=4, depth=5).hydrostatics.volume)
    251
    """
    length, diameter = positive_number("length", length), positive_number("diameter", diameter)
    along = np.linspace(-1, 1, grid_size(stations, waterlines)[0])
    radii = diameter / 2 * np.sqrt(1 - along**2)
    return body_of_revolution(length / 2 * along, radii, depth, waterlines=waterlines, slender=slender, name=name)


def pontoon(
    length: float,
    diameter: float,
    depth: float,
    *,
    nose: float = 0.15,
    tail: float = 0.2,
    stations: int = 161,
    waterlines: int = 41,
    slender: bool = False,
    name: str = "",
) -> Hull:
    """Make a circular cylinder with an elliptical nose and a parabolic tail.

    Parameters
    ----------
    length, diameter
        The overall length and the greatest diameter, m.
    depth
        Of the axis below the water, m.
    nose, tail
        The length of the elliptical nose and of the parabolic tail, each as a share of the whole length.
    stations, waterlines
        The size of the grid. The waterlines span the whole diameter.
    slender
        Whether the waves come from slender-body theory, which puts each section's area on the axis.
    name
        For messages and reports.

    Returns
    -------
    Hull
        A body of the kind "pontoon", centred on x = 0.

    Examples
    --------
    >>> import michell
    >>> round(michell.shapes.pontoon(length=32, diameter=2, depth=2).hydrostatics.volume)
    86
    """
    length, diameter, nose, tail = map(
        positive_number, ("length", "diameter", "nose", "tail"), (length, diameter, nose, tail)
    )
    if nose + tail > 1:
        raise InputError(f"nose and tail add up to {nose + tail:g}, but are shares of the length, so at most 1.")
    along = np.linspace(0, 1, grid_size(stations, waterlines)[0])
    forward, aft = np.maximum(1 - (1 - along) / nose, 0), np.maximum(1 - along / tail, 0)
    radii = diameter / 2 * np.sqrt(1 - forward**2) * (1 - aft**2)
    return body_of_revolution(length * (along - 0.5), radii, depth, waterlines=waterlines, slender=slender, name=name)


@functools.lru_cache(maxsize=2)  # A loop over dimensions keeps its form.
def _circles(radii: bytes, waterlines: int) -> tuple[Floats, Floats]:
    """Return waterlines, and half-breadths whose trapezoidal area is that of each circle, for radii of up to 1.

    Points on a circle would lose area at its top and bottom, so each offset is the mean over the
    strip that its waterline stands for. The two outermost strips join their neighbours, which keeps
    the body closed.
    """
    radius, z = np.frombuffer(radii), np.linspace(-1, 1, waterlines)
    edges = np.concatenate([z[:1], (z[1:-2] + z[2:-1]) / 2, z[-1:]])
    sine = np.clip(edges / np.maximum(radius, 1e-300)[:, None], -1, 1)
    area_below = radius[:, None] ** 2 / 2 * (np.arcsin(sine) + sine * np.sqrt(1 - sine**2))
    return z, np.pad(np.maximum(np.diff(area_below), 0) / (z[1] - z[0]), ((0, 0), (1, 1)))
