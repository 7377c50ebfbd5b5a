"""How far one vessel is from another in shape, whatever their sizes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from empirical.resistance.bodies import Bodies, measure
from michell import Hull, Vessel
from michell.base import Floats, Record, cached_on_argument
from michell.geometry import hulls_of, wet_part

# The area curve is compared by its means over ten equal parts of the length, which do not jump as a transom moves.
_EDGES = np.linspace(0, 1, 11)
# What a ratio counts for, beside the same relative change of slenderness. These are judgements.
_BEAM_OVER_DRAFT, _TRANSOM, _SPACING = 0.3, 0.3, 0.3


class _Grid(NamedTuple):
    y: float
    ends: tuple[float, float]
    stations: Floats
    waterlines: Floats
    half_breadths: Floats


class Outlines(NamedTuple):
    """What a `Shape` is measured from. A result keeps this, which takes no work and keeps no hull alive."""

    bodies: Bodies
    grids: Sequence[_Grid]


@cached_on_argument
def outlines_of(vessel: Hull | Vessel) -> Outlines:
    """Return a vessel's measures and wet offsets."""
    grids = []
    for hull in hulls_of(vessel):
        wet = wet_part(hull)
        grids.append(_Grid(hull.y, (wet.stern, wet.bow), wet.stations, wet.waterlines, wet.half_breadths))
    return Outlines(measure(vessel), grids)


@dataclass(frozen=True, eq=False)
class Shape(Record):
    """The ratios that describe a vessel at rest. L is the length of its longest body.

    Attributes
    ----------
    kinds
        The kind of each body, in alphabetical order.
    slenderness
        L over the cube root of the whole volume.
    beam_over_draft, block_coefficient
        The means over the bodies, weighted by volume.
    transom_ratio, area_curve
        The area of all open transoms, and the mean section of each tenth of the length, over the mean section's area.
    spacing
        The distance between the outermost centreplanes, over L.
    """

    kinds: tuple[str, ...]
    slenderness: float
    beam_over_draft: float
    block_coefficient: float
    transom_ratio: float
    area_curve: Floats
    spacing: float

    def distance(self, other: "Shape") -> float:
        """Return the root of the squared differences: 0.1 for a vessel that is 10 % more slender, and else alike."""
        spacings = self.spacing + other.spacing
        return math.hypot(
            self.kinds != other.kinds,
            math.log(self.slenderness / other.slenderness),
            math.log(self.block_coefficient / other.block_coefficient),
            _BEAM_OVER_DRAFT * math.log(self.beam_over_draft / other.beam_over_draft),
            _TRANSOM * (self.transom_ratio - other.transom_ratio),
            _SPACING * 2 * (self.spacing - other.spacing) / (spacings or 1.0),
            math.sqrt(np.mean((self.area_curve - other.area_curve) ** 2)),
        )


def shape_of(outlines: Outlines) -> Shape:
    """Measure a vessel's ratios."""
    bodies, grids = outlines
    stern, bow = min(grid.ends[0] for grid in grids), max(grid.ends[1] for grid in grids)
    mean_area, areas = bodies.volume / (bow - stern), np.zeros(len(_EDGES) - 1)
    edges = stern + _EDGES * (bow - stern)
    for grid in grids:
        sections = (grid.half_breadths[:, 1:] + grid.half_breadths[:, :-1]) @ np.diff(grid.waterlines)
        volumes = np.append(0, np.cumsum((sections[1:] + sections[:-1]) / 2 * np.diff(grid.stations)))
        areas += np.diff(np.interp(edges, grid.stations, volumes)) / np.diff(edges)
    ratios = [(body.beam / body.draft, body.volume / (body.length * body.beam * body.draft)) for body in bodies.each]
    beam_over_draft, block = np.average(ratios, axis=0, weights=[body.volume for body in bodies.each]).tolist()
    return Shape(
        kinds=tuple(sorted(body.kind for body in bodies.each)),
        slenderness=bodies.longest / bodies.volume ** (1 / 3),
        beam_over_draft=beam_over_draft,
        block_coefficient=block,
        transom_ratio=sum(body.transom.area for body in bodies.each if body.transom) / mean_area,
        area_curve=areas / mean_area,
        spacing=(max(grid.y for grid in grids) - min(grid.y for grid in grids)) / bodies.longest,
    )
