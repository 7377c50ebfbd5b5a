"""The forces that potential flow leaves out: viscous lift, cross-flow drag, fins and roll damping.

Each acts on a patch of projected area A, across which the water moves at a relative velocity v:

    F = ½ρA (α U v + C_D v |v|)                                          (Thwaites 1960)

The hulls' strips are such patches, once seen from below and once from the side, and so are fins, with their lift slope
for α. The drag is made linear by equal work over a cycle, which puts (8/3π) |v̂| for |v|, where v̂ is the amplitude.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell import Hull, Water
from michell.base import HEAVE, PITCH, ROLL, SWAY, YAW, Complexes, Floats, RegularWaves
from michell.geometry import wet_part
from seakeeping.attitude.fins import Foil, lift_slope
from seakeeping.attitude.ship import AS_GIVEN


class Constants(NamedTuple):
    """α and C_D of the hulls, which all vessels share. ``benchmarks/motions_validation.py`` fits them."""

    viscous_lift: float
    cross_flow_drag: float


FITTED = Constants(viscous_lift=0.07, cross_flow_drag=0.25)

_STRIPS = 20
_PLATE_DRAG = 1.2  # C_D of a fin, as of a short flat plate across the flow (Hoerner 1965)


class Patches(NamedTuple):
    """Patches on which the water pulls, each either upward or to port. Every array has an entry for each.

    Attributes
    ----------
    x, y, z
        Where it is, m. x and y are from the centre of mass, and z is from the still surface.
    is_vertical
        Whether the force is upward.
    lift, drag
        ½ρA α and ½ρA C_D 8/3π, kg/m.
    added_mass
        A fin's, kg. The potential flow has that of the hulls.
    shapes
        (patches, 6): how far a unit of each mode moves the patch along its force.
    """

    x: Floats
    y: Floats
    z: Floats
    is_vertical: Floats
    lift: Floats
    drag: Floats
    added_mass: Floats
    shapes: Floats

    def water_displacements(self, waves: RegularWaves) -> Complexes:
        """Return how far each wave moves the water along each patch's force, (waves, patches), m/m."""
        k, cosine, sine = waves.wave_number[:, None], waves.cosine[:, None], waves.sine[:, None]
        upward = np.exp(k * (self.z - 1j * (self.x * cosine + self.y * sine)))
        return np.asarray(upward * np.where(self.is_vertical, 1.0, -1j * sine))


def patches_of(hulls: Sequence[Hull], foils: Sequence[Foil], water: Water, origin: Sequence[float]) -> Patches:
    """Return the patches of some hulls and fins, which move about an `origin`."""
    rows = [row for hull in hulls for row in _hull_patches(hull)]
    rows += [_fin_patches(foil, hulls) for foil in foils]
    x, y, z, is_vertical, lift, drag, added_mass = np.hstack([np.broadcast_arrays(*row) for row in rows])
    x, y = x - origin[0], y - origin[1]
    shapes = np.zeros((len(x), 6))
    is_sideways = 1 - is_vertical
    shapes[:, HEAVE], shapes[:, SWAY] = is_vertical, is_sideways
    shapes[:, ROLL] = is_vertical * y - is_sideways * (z - origin[2])
    shapes[:, PITCH], shapes[:, YAW] = -is_vertical * x, is_sideways * x
    lift, drag = 0.5 * water.density * lift, 0.5 * water.density * drag * 8 / (3 * math.pi)
    return Patches(x, y, z, is_vertical, lift, drag, water.density * added_mass, shapes)


def _hull_patches(hull: Hull) -> list[tuple[Floats | float, ...]]:
    """Return a hull's strips from the side and from below, as x, y, z, is_vertical, A α, A C_D and added volume.

    The water's velocity is taken at the centre of each section. A strut stands on its pontoon, and has no bottom.
    """
    body = wet_part(hull)
    x, step = body.stern + body.length * (np.arange(_STRIPS) + 0.5) / _STRIPS, body.length / _STRIPS
    slices = (body.half_breadths[:, 1:] + body.half_breadths[:, :-1]) * np.diff(body.waterlines)
    levels = (body.waterlines[1:] + body.waterlines[:-1]) / 2
    by_station = slices.sum(axis=1), slices @ levels, slices @ levels**2, 2 * body.half_breadths.max(axis=1)
    area, moment, second_moment, breadth = (np.interp(x, body.stations, values) for values in by_station)
    area = np.maximum(area, 1e-12 * body.volume / body.length)
    z = moment / area
    # This is the height of a rectangle with the section's moments. Unlike the draft, it is smooth in the offsets.
    height = np.sqrt(12 * np.maximum(second_moment / area - z**2, 0.0))
    views = [(0.0, step * height)] + [(1.0, step * breadth)] * (hull.kind != "strut")
    return [
        (x, hull.y, z, is_vertical, FITTED.viscous_lift * seen, FITTED.cross_flow_drag * seen, 0.0)
        for is_vertical, seen in views
    ]


def _fin_patches(foil: Foil, hulls: Sequence[Hull]) -> tuple[Floats | float, ...]:
    """A fin has no y. Several alike are shared between the outermost centreplanes, or the two sides of a lone hull."""
    fin, ys = foil.fin, [hull.y for hull in hulls]
    middle, reach = (max(ys) + min(ys)) / 2, (max(ys) - min(ys)) / 2 or max(wet_part(hull).beam for hull in hulls) / 2
    pairs, odd = divmod(fin.count, 2)
    area = fin.area * foil.wet_share(AS_GIVEN) * np.array([pairs, pairs, odd], float)
    # A flat plate's added mass is that of the cylinder on its chord, less the flow round its tip.
    added_volume = math.pi / 4 * foil.chord * area * fin.aspect_ratio / math.hypot(1, fin.aspect_ratio)
    y = middle + reach * np.array([1.0, -1.0, 0.0])
    return fin.x, y, min(fin.z, 0.0), 1.0, lift_slope(fin.aspect_ratio) * area, _PLATE_DRAG * area, added_volume
