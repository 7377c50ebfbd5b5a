"""What a body's outline fixes, so that its measures can be taken for any offsets."""

from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.geometry.hull import Hull
from michell.geometry.junctions import joint_heights
from michell.kernels.joints import JointFields
from michell.kernels.lanes import WIDTH
from michell.kernels.measures import RuleFields
from michell.kernels.surface import cell_cover


class VaryingBody:
    """The rules of `Hull.hydrostatics`, with the profile and transom of the hull that they were made for."""

    def __init__(self, hull: Hull) -> None:
        body, outline = hull._immersed, hull._outline
        self.wet, self.shape, self.faces = WetGrid.of(hull), hull.half_breadths.shape, outline.face_stations()
        along, self.ahead, self.astern = outline.volume_weights()
        # Where the wet part lies in the grid.
        self.stations = slice(body.first_station, body.first_station + len(body.stations))
        self.waterlines = slice(body.first_waterline, body.first_waterline + len(body.waterlines))

        x, z, rows = np.array(hull.stations), self.wet.z, self.shape[1]
        steps, heights = np.diff(z), 2 * self.wet.heights()
        # Exact for breadths that are straight between waterlines.
        moments = np.append(steps * (2 * z[:-1] + z[1:]), 0) / 3 + np.append(0, steps * (z[:-1] + 2 * z[1:])) / 3
        volumes = np.array([np.outer(along, heights), np.outer(along * x, heights), np.outer(along, moments)])

        cover = cell_cover(x, z, outline.profile, outline.faces[: len(z)])
        runs = np.diff(np.maximum(x[:, None], cover[-1]), axis=0)
        cells, flats, is_wet = np.zeros((3, *self.shape)), np.zeros(self.shape), np.zeros(self.shape)
        cells[:, :-1, : len(steps)] = np.broadcast_arrays(steps / 2, runs / 2, cover[:-1] * np.diff(x)[:, None])
        flats[:, 0] += np.convolve(runs[:, 0], [1, 1])
        flats[:, len(steps)] += np.convolve(runs[:, -1], [1, 1]) * (z[-1] < 0)
        flats[[0, -1] if hull.transom == "none" else -1, : len(z)] += heights
        is_wet[:, : len(z)] = 1

        sections = np.zeros((0, rows))
        if hull.kind != "hull":
            down = heights if hull.kind == "pontoon" else 2.0 * (z == 0)
            is_astern = np.arange(len(x))[:, None] < self.faces
            sections = self.wet.spread(down, rows) * np.where(is_astern, self.astern, self.ahead)
        self.rules: RuleFields = (
            _flat(self._gathered(volumes)),
            _flat(cells),
            _flat(flats),
            _flat(is_wet),
            np.ascontiguousarray(sections),
            self.wet.spread(np.array([heights, -moments]), rows) * ~np.isnan(outline.faces),
            self.faces.astype(np.int64),
            len(steps),
            float(self.wet.share),
        )

    def displacing(self, grids: Floats) -> Floats:
        """Return what `Immersed.half_breadths` would be, for (hulls, offsets) `grids`."""
        grids = grids.reshape(-1, *self.shape)
        if self.faces.any() or (self.ahead != 1).any():
            held = np.maximum(np.arange(self.shape[0])[:, None], self.faces), np.arange(self.shape[1])
            grids = self.ahead * grids[:, *held] + self.astern * grids
        return np.ascontiguousarray(self.wet.cut(grids[:, self.stations])[..., self.waterlines])

    def by_offsets(self, gradients: Floats) -> Floats:
        """The transpose of `displacing`, with any leading axes."""
        wet = np.zeros((*gradients.shape[:-2], self.shape[0], len(self.wet.z)))
        wet[..., self.stations, self.waterlines] = gradients
        return self._gathered(wet).reshape(*gradients.shape[:-2], -1)

    def _gathered(self, wet: Floats) -> Floats:
        """Turn gradients by what displaces water on the wet waterlines into those by the offsets."""
        spread = self.wet.spread(wet, self.shape[1])
        gradients = self.ahead * spread
        for row in np.flatnonzero(self.faces):
            face = self.faces[row]
            gradients[..., face, row] += gradients[..., :face, row].sum(axis=-1)
            gradients[..., :face, row] = self.astern[:face, row] * spread[..., :face, row]
        return gradients


def varying_joint(upper: Hull, lower: Hull) -> JointFields | None:
    """Return where to sample a strut and the pontoon under it, or None if they do not touch."""
    if (heights := joint_heights(upper, lower)) is None:
        return None
    (soles, reach, levels), strut, pontoon = heights, upper._immersed, lower._immersed
    return (
        strut.station_weights * np.array([np.ones_like(reach), 2 * reach / (levels.shape[1] - 1)]),
        _places(strut.stations, pontoon.stations),
        _places(soles, strut.waterlines),
        np.array([_places(levels, strut.waterlines), _places(levels, pontoon.waterlines)]),
        abs(upper.y - lower.y),
    )


def _places(values: Floats, axis: Floats) -> Floats:
    return np.asarray(np.interp(values, axis, np.arange(len(axis)), -1, -1))


def _flat(grids: Floats) -> Floats:
    """Flatten grids, and pad them with zeros to rows of lanes."""
    flat = grids.reshape(*grids.shape[:-2], -1)
    return np.pad(flat, [(0, 0)] * (flat.ndim - 1) + [(0, -flat.shape[-1] % WIDTH)])


class WetGrid(NamedTuple):
    """A hull's waterlines up to z = 0, dry ones included."""

    z: Floats
    share: float  # of the way from the last waterline below z[-1] to the next in the hull's grid

    @classmethod
    def of(cls, hull: Hull) -> "WetGrid":
        """Cut a hull's grid as `Immersed` does."""
        z = hull.waterlines
        top = min(int(np.searchsorted(z, 0.0)), len(z) - 1)
        share = min(1.0, -z[top - 1] / (z[top] - z[top - 1]))
        return cls(np.minimum(z[: top + 1], 0.0), share)

    def cut(self, grids: Floats) -> Floats:
        """Take offsets from the hull's waterlines, on the last axis, to these."""
        wet = np.array(grids[..., : len(self.z)], np.float64, order="C")
        wet[..., -1] = (1 - self.share) * wet[..., -2] + self.share * wet[..., -1]
        return wet

    def spread(self, wet: Floats, rows: int) -> Floats:
        """The transpose of `cut`."""
        grids = np.zeros((*wet.shape[:-1], rows))
        top = len(self.z) - 1
        grids[..., :top] = wet[..., :top]
        grids[..., top - 1] += (1 - self.share) * wet[..., top]
        grids[..., top] = self.share * wet[..., top]
        return grids

    def heights(self) -> Floats:
        """The trapezoid rule's weights."""
        return np.convolve(np.diff(self.z), [0.5, 0.5])
