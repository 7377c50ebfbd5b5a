"""A fast round-bilge hull with a transom, built on its curve of sectional areas."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, positive_number
from michell.base.errors import InputError
from michell.geometry.hull import Hull
from michell.shapes.grids import between, grid_size, keeping_areas, strip_edges, with_freeboard, within_range

# How much fuller the waterline is than the area curve. At L/B = 7 it gives an entrance of about 11°.
_FULLER_WATERLINE = 0.35
# The bounds of a taper's fullness, and the greatest share of the run's area that a waist may take.
_HOLLOWEST, _FULLEST, _DEEPEST_WAIST = -10.0, 20.0, 0.6
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


class _AreaCurve(NamedTuple):
    """Two tapers that meet at the greatest section, with places as shares of the length from the stern."""

    greatest: float
    run: float
    entrance: float
    waist: float = 0.0

    @classmethod
    def of(cls, fullness: float, bias: float) -> "_AreaCurve":
        """A positive bias moves volume forward. The greatest section stays in the middle third."""
        return cls(0.47 + 0.13 * math.tanh(bias), fullness - bias, fullness + bias)

    @classmethod
    def waisted(cls, entrance: float, waist: float) -> "_AreaCurve":
        """Carry on from the hollowest run, for a transom so large that the sections ahead of it must be smaller."""
        return cls(cls.of(0.0, (entrance - _HOLLOWEST) / 2).greatest, _HOLLOWEST, entrance, waist)

    def is_fair(self) -> bool:
        """Tell whether the tapers and the waist are within their bounds."""
        ends_are_fair = all(_HOLLOWEST <= end <= _FULLEST for end in (self.run, self.entrance))
        return ends_are_fair and 0 <= self.waist <= _DEEPEST_WAIST

    def at(self, along: Floats, transom: float, fuller: float = 0.0) -> Floats:
        """The curve, which is 1 at its highest and `transom` at the stern."""
        astern = np.maximum(1 - along / self.greatest, 0)
        aft = _taper(astern, self.run + fuller)
        forward = _taper(np.maximum(1 - (1 - along) / (1 - self.greatest), 0), self.entrance + fuller)
        waisted: Floats = 1 - self.waist * (4 * astern * (1 - astern)) ** 2
        return (transom + (1 - transom) * aft) * forward * waisted


def round_bilge(
    length: float,
    beam: float,
    draft: float,
    *,
    block_coefficient: float = 0.45,
    prismatic_coefficient: float = 0.65,
    buoyancy_centre: float = -0.04,
    transom_ratio: float = 0.3,
    stations: int = 161,
    waterlines: int = 41,
    freeboard: float | None = None,
    name: str = "",
) -> Hull:
    """Make a fast hull with V sections forward, a round bilge, and buttocks that rise to a transom.

    The hull is built on a curve of sectional areas that is fitted to the coefficients given. A transom ratio near or
    above the prismatic coefficient may need a waist: the keel then rises in the run, and falls again to the transom.

    Parameters
    ----------
    length, beam, draft
        The length and the breadth at the waterline, and the depth of the keel, m.
    block_coefficient
        The volume over length × beam × draft: from 0.4 to 0.98 of the prismatic coefficient.
    prismatic_coefficient
        The volume over the length times the greatest section's area, from 0.5 to 0.85.
    buoyancy_centre
        How far the centre of buoyancy lies forward of mid-length, as a share of the length, from -0.2 to 0.2.
    transom_ratio
        The transom's immersed area over the greatest section's, from 0 to 0.95.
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

    Raises
    ------
    InputError
        If no such curve has the three coefficients together. The message gives the ranges that can be built.

    Examples
    --------
    >>> import michell
    >>> round(michell.shapes.round_bilge(60, 8, 2.5, block_coefficient=0.42).hydrostatics.volume)
    504
    """
    length, beam, draft = map(positive_number, ("length", "beam", "draft"), (length, beam, draft))
    prismatic = within_range("prismatic_coefficient", prismatic_coefficient, 0.5, 0.85)
    # Fuller sections are boxes, which bulge past the beam where a rising keel crosses a waterline of the grid.
    midship = within_range("block_coefficient", block_coefficient, 0.4 * prismatic, 0.98 * prismatic) / prismatic
    transom = within_range("transom_ratio", transom_ratio, 0.0, 0.95)
    centre = within_range("buoyancy_centre", buoyancy_centre, -0.2, 0.2)
    if (curve := _fitted(prismatic, centre, transom)) is None:
        raise _out_of_reach(prismatic, centre, transom)
    along, wet, offsets, keel = _unit_hull(curve, midship, transom, *grid_size(stations, waterlines))
    z = with_freeboard(draft * wet, freeboard)
    hull = Hull(length * (along - 0.5), z, beam / 2 * offsets[:, : len(z)], name=name)
    return between(hull, draft * keel, z[-1], transom=transom > 0)


@functools.lru_cache(maxsize=2)  # A loop over dimensions keeps its form.
def _unit_hull(curve: _AreaCurve, midship: float, transom: float, stations: int, waterlines: int) -> tuple[Floats, ...]:
    """Return the stations, the wet waterlines, the offsets with one more for the freeboard, and the keel."""
    along = np.linspace(0, 1, stations)
    # A waist lifts the keel, and leaves the waterline alone.
    areas, breadths = curve.at(along, transom), curve._replace(waist=0.0).at(along, transom**0.2, _FULLER_WATERLINE)
    ratios = np.divide(areas, breadths, out=np.ones_like(areas), where=breadths > 0)
    # Towards the bow, sections sharpen to a V. What area is still to be lost, the keel loses by rising.
    sharpest = min(midship, 0.5)
    coefficients = np.where(along > curve.greatest, sharpest + (midship - sharpest) * ratios, midship)[:, None]
    keels = midship * ratios[:, None] / coefficients

    # A section is Y = b (1 - ζ^n), from ζ = 0 at the water to 1 at its keel, and has the coefficient n / (n + 1).
    wet = np.linspace(-1, 0, waterlines)
    down, powers = np.minimum(-strip_edges(wet) / keels, 1), 1 / (1 - coefficients)
    areas_below = breadths[:, None] * keels * ((1 - down) - (1 - down**powers) / powers)
    offsets = keeping_areas(wet, areas_below, breadths)
    keel = -keels[:, 0] / keels[breadths > 0].max()
    for end, inwards in ((0, 1), (-1, -1)):
        if not breadths[end]:  # The section is a line, whose foot is where the keel leads.
            keel[end] = np.clip(2 * keel[end + inwards] - keel[end + 2 * inwards], -1, 0) if stations > 3 else keel[1]
    return along, wet, np.column_stack([offsets, offsets[:, -1]]), keel


def _taper(distance: Floats, fullness: float) -> Floats:
    """Fall from 1, level, to 0 at a distance of 1. No fullness gives a parabola, and less hollows the end."""
    if fullness > 0:
        return 1 - distance ** (2 + fullness)
    return (1 - distance**2) * np.exp(fullness * distance**2)


@functools.lru_cache(maxsize=2)
def _fitted(prismatic: float, centre: float, transom: float) -> _AreaCurve | None:
    """Return the area curve that has a prismatic coefficient, a centre of buoyancy and a transom ratio, if any has."""
    from scipy.optimize import root  # Slow to import.

    def misses(unknowns: Floats, family: Callable[[float, float], _AreaCurve]) -> Floats:
        curve = family(*unknowns)
        spans = np.array([[curve.greatest], [1 - curve.greatest]])
        along = (np.array([[0], [curve.greatest]]) + spans * (_NODES + 1) / 2).ravel()
        areas = curve.at(along, transom) * (spans * _WEIGHTS / 2).ravel()
        return np.array([areas.sum() - prismatic, areas @ along - prismatic * (0.5 + centre)])

    for family in (_AreaCurve.of, _AreaCurve.waisted):
        solution = root(misses, np.zeros(2), args=(family,), tol=1e-12)
        if np.abs(solution.fun).max() <= 1e-9 and (curve := family(*solution.x)).is_fair():
            return curve
    return None


def _out_of_reach(prismatic: float, centre: float, transom: float) -> InputError:
    """Return the error that tells how far the centre of buoyancy, or else the transom, must change."""
    centres = [step for step in range(-20, 21) if _fitted(prismatic, step / 100, transom)]
    transoms = [step for step in range(20) if _fitted(prismatic, centre, step / 20)]
    mends = []
    for name, steps, scale, given in (
        ("buoyancy_centre", centres, 100, centre),
        ("transom_ratio", transoms, 20, transom),
    ):
        if steps:
            unbroken = np.split(np.array(steps) / scale, np.flatnonzero(np.diff(steps) > 1) + 1)
            nearest = unbroken[int(np.argmin([np.abs(values - given).min() for values in unbroken]))]
            mends.append(f"a {name} from {nearest[0]:g} to {nearest[-1]:g}")
    return InputError(
        f"No fair hull has a prismatic_coefficient of {prismatic:g}, a buoyancy_centre of {centre:g} and a "
        f"transom_ratio of {transom:g}. Keep the other two, and give {', or '.join(mends)}."
    )
