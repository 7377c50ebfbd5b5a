"""Hulls as the sheets of sources that the kernels integrate, with or without the real-fluid correction.

The real-fluid correction is linear in the offsets, and has two causes. Here ξ is 0 at the bow and 1 at the stern.

- The boundary layer blurs the shape. Each source is spread along the hull as a Gaussian whose width σ grows as ξ, as a
  turbulent layer's thickness nearly does. That multiplies its wave by exp(-(kx σ)²/2).
- A hull has breadth, which is taken to vary as 4ξ(1 - ξ). Its sources lie on its sides and not on the centreplane,
  which blurs them too, and it shelters their waves. It also slows the water at its ends, so that to short waves it
  seems longer. The panel method shows these effects, and the waves of a fine bow or stern escape them.

Struts and pontoons keep plain theory: the constants are fitted to hulls, and the one SWATH tested is better without.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell.base.checks import Complexes, Floats
from michell.geometry.hull import Hull
from michell.geometry.immersed import Immersed
from michell.kernels.amplitude import SPREAD, STRETCH, Sources, amplitude_table
from michell.kernels.filon import panel_slopes
from michell.kernels.lanes import WIDTH

_PLAIN, _ONE_SHEET = np.empty((1, 0)), np.zeros(1, np.int64)


class Correction(NamedTuple):
    """The constants of the real-fluid correction, which all hulls share.

    ``benchmarks/validation.py`` fits them to towing tests and to the panel method.

    Attributes
    ----------
    height
        Of the waves of the ends, over plain theory's.
    stretch
        The length gained for short waves, over the length.
    spread
        The boundary layer's σ over the distance from the bow.
    side_spread
        The breadth's σ amidships, over the length. The squares of the two add.
    shelter
        The share of the height that the waves from amidships lose.
    """

    height: float = 1.0
    stretch: float = 0.0
    spread: float = 0.0
    side_spread: float = 0.0
    shelter: float = 0.0


FITTED = Correction(height=1.06, stretch=0.04, spread=0.069, side_spread=0.093, shelter=0.226)
_UNCORRECTED = Correction()


def source_body(hull: Hull) -> Immersed:
    """Return the wet part whose `continued` offsets have the sources as their slopes."""
    return hull._immersed if hull.transom == "open" else hull._immersed.uncut


def _sheet(hull: Hull) -> tuple[Floats, Floats, Floats]:
    """Return the waterlines, half-widths and slopes."""
    body = source_body(hull)
    z, offsets = body.waterlines, body.continued
    if hull.slender:
        half_areas = 0.5 * (offsets[:, 1:] + offsets[:, :-1]) @ np.diff(z)
        z, offsets = np.array([min(hull._immersed.buoyancy_height, 0.0)]), half_areas.reshape(-1, 1)
    return (z, *panel_slopes(body.stations, offsets, *body.panels, hull.transom != "open"))


def same_shape(first: Hull, second: Hull) -> bool:
    """Tell whether two bodies differ in position alone, as far as the waves can tell."""
    if (first.kind, first.transom, first.slender) != (second.kind, second.transom, second.slender):
        return False
    one, other = source_body(first), source_body(second)
    return one is other or (
        np.array_equal(one.waterlines, other.waterlines)
        and np.array_equal(one.continued, other.continued)
        and np.array_equal(one.panels[0], other.panels[0])
        and np.ptp(np.append(one.stations - other.stations, one.entrance - other.entrance)) <= 1e-12 * one.length
    )


def with_correction(sources: Sources, correction: Correction) -> Sources:
    """Return corrected sources with other constants, of no greater stretch."""
    fluid = sources.fluid.copy()
    if fluid.size:
        fluid[fluid[:, SPREAD] > 0, : len(correction)] = correction
    return sources._replace(fluid=fluid)


def vessel_sources(hulls: tuple[Hull, ...], real_fluid: bool = False) -> tuple[Sources, float]:
    """Return the sources of some bodies, and the x from which their positions count."""
    if len(hulls) == 1:  # An optimiser's usual case, without the cost of matching and stacking.
        (z, half_widths, slopes), x = _sheet(hulls[0]), source_body(hulls[0]).stations
        half = 0.5 * (x.item(-1) - x.item(0))
        sizes, positions = np.array(((len(half_widths), len(z)),), np.int64), np.array(((half, hulls[0].y),))
        extent, fluid = _with_fluid(2 * half, hulls if real_fluid else ())
        sources = Sources(z[None], half_widths[None], slopes[None], sizes, _ONE_SHEET, positions, extent, fluid)
        return sources, x.item(-1) - half
    shapes: list[Hull] = []
    sheet_of_body = []
    for hull in hulls:
        index = 0
        while index < len(shapes) and not same_shape(hull, shapes[index]):
            index += 1
        if index == len(shapes):
            shapes.append(hull)
        sheet_of_body.append(index)
    sheets = [_sheet(shape) for shape in shapes]
    waterlines, half_widths, slopes = map(_stack, zip(*sheets, strict=True))
    sizes = np.array([(len(widths), len(heights)) for heights, widths, _ in sheets], np.int64)

    grids = [source_body(hull).stations for hull in hulls]
    bows, stern = [x.item(-1) for x in grids], min([x.item(0) for x in grids])
    origin, extent = 0.5 * (stern + max(bows)), max(bows) - stern
    positions = np.array([(bow - origin, hull.y) for bow, hull in zip(bows, hulls, strict=True)])
    sheet = np.array(sheet_of_body, np.int64)
    extent, fluid = _with_fluid(extent, shapes if real_fluid else ())
    return Sources(waterlines, half_widths, slopes, sizes, sheet, positions, extent, fluid), origin


def _with_fluid(extent: float, shapes: Sequence[Hull]) -> tuple[float, Floats]:
    """Return the extent as short waves feel it, and the correction's table for the bodies of each sheet."""
    rows, stretch = [], 0.0
    for hull in shapes:
        rows.append(fluid_row(hull, source_body(hull).stations.item(-1)))
        stretch = max(stretch, rows[-1][STRETCH])
    return (extent * (1 + stretch), np.array(rows)) if stretch else (extent, _PLAIN)


def _stack(arrays: tuple[Floats, ...]) -> Floats:
    """Stack arrays along a new first axis, padded with zeros to one shape."""
    if len(arrays) == 1:
        return arrays[0][None]
    stack = np.zeros((len(arrays), *map(max, *[array.shape for array in arrays])))
    for target, array in zip(stack, arrays, strict=True):
        target[tuple(map(slice, array.shape))] = array
    return stack


def amplitudes(sources: Sources, kx: Floats, k: Floats, depth: float | None = None) -> Complexes:
    """Return each body's amplitude, (bodies, waves), for waves in order of ascending k."""
    count, bodies = len(k), len(sources.sheet)
    kx, k = (np.pad(values, (0, -count % WIDTH), mode="edge").reshape(-1, WIDTH) for values in (kx, k))
    table = amplitude_table((*sources,), kx, k, depth).reshape(-1, bodies, 2, WIDTH)
    return (table[:, :, 0] + 1j * table[:, :, 1]).swapaxes(0, 1).reshape(bodies, k.size)[:, :count]


def fluid_row(hull: Hull, end: float) -> tuple[float, ...]:
    """Return what `michell.kernels.amplitude` needs to know of a body whose sources end at x = `end`."""
    body = hull._immersed
    return (*(FITTED if hull.kind == "hull" else _UNCORRECTED), body.run, end - body.entrance)
