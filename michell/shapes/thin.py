"""Bodies with parabolic waterlines."""

import numpy as np

from michell.base.checks import positive_number
from michell.geometry.hull import Hull
from michell.shapes.grids import between, grid_size, with_freeboard


def wigley(
    length: float,
    beam: float,
    draft: float,
    *,
    stations: int = 161,
    waterlines: int = 81,
    freeboard: float | None = None,
    name: str = "",
) -> Hull:
    """Make Wigley's hull, Y = (B/2) (1 - (2x/L)²) (1 - (z/T)²), wall-sided above the water.

    Parameters
    ----------
    length, beam, draft
        The length and the breadth at the waterline, and the depth of the keel, m.
    stations, waterlines
        The size of the grid. `waterlines` counts those from the keel to z = 0.
    freeboard
        The height of the vertical sides above the water, m; 0.6 of the draft if not given.
    name
        For messages and reports.

    Returns
    -------
    Hull
        The hull, centred on x = 0.

    Examples
    --------
    >>> import michell
    >>> round(michell.shapes.wigley(length=100, beam=10, draft=6.25).hydrostatics.volume)
    2778
    """
    length, beam, draft = map(positive_number, ("length", "beam", "draft"), (length, beam, draft))
    stations, waterlines = grid_size(stations, waterlines)
    along = np.linspace(-1, 1, stations)
    z = with_freeboard(np.linspace(-draft, 0, waterlines), freeboard)
    half_breadths = np.outer(1 - along**2, 1 - (np.minimum(z, 0) / draft) ** 2)
    half_breadths *= beam / 2
    return between(Hull(length / 2 * along, z, half_breadths, name=name), z[0], z[-1])


def strut(
    length: float,
    beam: float,
    draft: float,
    *,
    stations: int = 161,
    freeboard: float | None = None,
    name: str = "",
) -> Hull:
    """Make a wall-sided strut, Y = (B/2) (1 - (2x/L)²), with a flat foot.

    Parameters
    ----------
    length, beam, draft
        The chord, the greatest thickness, and the depth of the foot, m.
    stations
        The number of stations. Two waterlines describe the part under water exactly.
    freeboard
        The height of the vertical sides above the water, m; 0.6 of the draft if not given.
    name
        For messages and reports.

    Returns
    -------
    Hull
        A body of the kind "strut", centred on x = 0.

    Examples
    --------
    >>> import michell
    >>> round(michell.shapes.strut(length=30, beam=1.5, draft=2).hydrostatics.volume)
    60
    """
    length, beam, draft = map(positive_number, ("length", "beam", "draft"), (length, beam, draft))
    along = np.linspace(-1, 1, grid_size(stations, 3)[0])
    z = with_freeboard(np.array([-draft, 0.0]), freeboard)
    half_breadths = beam / 2 * np.outer(1 - along**2, np.ones_like(z))
    return between(Hull(length / 2 * along, z, half_breadths, kind="strut", name=name), z[0], z[-1])
