"""Measures of a vessel whose offsets vary, and the gradients of whatever follows from them."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from michell.base.batches import Batch, Gradients, allocate, in_chunks
from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.records import PerSpeed
from michell.geometry.hull import Hull
from michell.geometry.junctions import joint_heights, standing_pairs
from michell.geometry.vessel import Vessel, hulls_of
from michell.kernels import measures
from michell.kernels.lanes import WIDTH
from michell.kernels.measures import FOOT, SIDES, JointFields, RuleFields, hidden_areas
from michell.kernels.program import Program
from michell.kernels.surface import cell_cover

_CHUNK_NUMBERS = 1 << 19
_NO_GRADIENT = np.empty((0, 0))

Rule: TypeAlias = Callable[[Floats, Floats | None], Floats]
"""Takes (hulls, bodies, measures) to (hulls, n) results, and fills in any (hulls, n, bodies, measures) slopes."""


class Measure:
    """The columns of a table of measures.

    `FULLEST` is a pontoon's greatest section, or a strut's greatest breadth at the surface. `TRANSOM_MOMENT` is the
    face's area times its centroid's depth.
    """

    VOLUME, AREA, BEAM, FULLEST = measures.VOLUME, measures.AREA, measures.BEAM, measures.FULLEST
    TRANSOM_AREA, TRANSOM_MOMENT = measures.TRANSOM_AREA, measures.TRANSOM_MOMENT
    COUNT = measures.MEASURES


class WetGrid(NamedTuple):
    """The linear map from a hull's whole grid of offsets to its waterlines `z`, which end at the water."""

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


class VaryingBody:
    """The weights that give a body's hydrostatics for any offsets, while its profile and transom stay fixed."""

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


class Measures:
    """Measures batches of offsets for a vessel. Its bodies keep their outlines, and struts stay on their pontoons."""

    def __init__(self, vessel: Hull | Vessel, workers: int) -> None:
        hulls, self._workers = hulls_of(vessel), workers
        self._bodies, self._y = [VaryingBody(hull) for hull in hulls], np.array([hull.y for hull in hulls])
        joints = ((*pair, varying_joint(hulls[pair[0]], hulls[pair[1]])) for pair in standing_pairs(hulls))
        self._joints = [(upper, lower, joint) for upper, lower, joint in joints if joint is not None]
        self._offsets = sum(hull.half_breadths.size for hull in hulls)

    def volume(self, batch: Batch) -> tuple[PerSpeed, Gradients]:
        """Return the displaced volumes, and their gradients."""
        return self._with_gradients(batch, (), lambda table, slopes: _summed(table, slopes, measures.VOLUME))

    def wetted_area(self, batch: Batch) -> tuple[PerSpeed, Gradients]:
        """Return the wetted areas, and their gradients."""
        return self._with_gradients(batch, (), lambda table, slopes: _summed(table, slopes, measures.AREA))

    def centre_of_buoyancy(self, batch: Batch) -> tuple[Floats, Gradients]:
        """Return the x, y and z of the volumes' centres, and their gradients."""
        centres: tuple[Floats, Gradients] = self._with_gradients(batch, (3,), self._centre)
        return centres

    def add(self, batch: Batch, rule: Rule, values: Floats, gradients: Sequence[Floats]) -> None:
        """Add a rule's results to (hulls, n) `values`, and to each body's (hulls, n, ...) `gradients`, if any."""
        count = values.shape[1]

        def work(start: int, stop: int) -> None:
            grids = [batch.grids(body, start, stop) for body in range(len(self._bodies))]
            targets = [each[start:stop].reshape(stop - start, count, -1) for each in gradients]
            with np.errstate(all="ignore"):
                values[start:stop] += self._chunk(grids, rule, count, targets)

        numbers = self._offsets * (count if gradients else 1) + count * len(self._bodies) * measures.MEASURES
        in_chunks(work, batch.count, max(_CHUNK_NUMBERS // numbers, 1), self._workers)
        if not np.isfinite(values).all():
            raise batch.fault(values)

    def single(self, grid: Floats, program: Program, gradient: Floats | None) -> float:
        """Return a program's one result for the read-only grid of the only body, and add to any `gradient`."""
        target = _NO_GRADIENT if gradient is None else gradient
        return measures.measured_result(self._bodies[0].rules, program, grid, target)

    def _chunk(self, grids: list[Floats], rule: Rule, count: int, gradients: list[Floats]) -> Floats:
        table = np.empty((len(grids[0]), len(grids), measures.MEASURES))
        for index, body in enumerate(self._bodies):
            measures.measure_grids(body.rules, grids[index], index, table)
        hidden = []
        for upper, lower, joint in self._joints:
            areas, *by_wet = hidden_areas(joint, *(self._bodies[one].displacing(grids[one]) for one in (upper, lower)))
            table[:, upper, measures.AREA] -= areas[:, FOOT] + areas[:, SIDES]
            table[:, lower, measures.AREA] -= areas[:, FOOT]
            hidden.append((upper, lower, by_wet))

        slopes = np.zeros((len(table), count, *table.shape[1:])) if gradients else None
        # A rule may pass over the measures that show a bad offset.
        results = rule(table, slopes) + 0 * table.sum(axis=(1, 2))[:, None]
        if slopes is not None:
            for index, body in enumerate(self._bodies):
                measures.add_measure_gradients(body.rules, grids[index], index, slopes, gradients[index])
            for upper, lower, by_wet in hidden:
                by_area = slopes[..., measures.AREA, None, None]
                by_sides, by_foot = by_area[:, :, upper], by_area[:, :, upper] + by_area[:, :, lower]
                for index, wet in zip((upper, lower), by_wet, strict=True):
                    lost = by_foot * wet[:, None, FOOT] + by_sides * wet[:, None, SIDES]
                    gradients[index] -= self._bodies[index].by_offsets(lost)
        return np.asarray(results)

    def _with_gradients(self, batch: Batch, shape: tuple[int, ...], rule: Rule) -> tuple[PerSpeed, Gradients]:
        count, whole = math.prod(shape), batch.shape + shape
        gradients = [allocate(batch.count, count, *body.shape) for body in self._bodies]
        for each in gradients:
            each.fill(0)
        values = np.zeros((batch.count, count))
        self.add(batch, rule, values, gradients)
        shaped = tuple(each.reshape(whole + each.shape[2:]) for each in gradients)
        return values.reshape(whole) if whole else values.item(), shaped if batch.several else shaped[0]

    def _centre(self, table: Floats, slopes: Floats | None) -> Floats:
        volumes = table[..., measures.VOLUME]
        whole = volumes.sum(axis=1, keepdims=True)
        if not whole.all():
            raise InputError("half_breadths displace no water, so they have no centre of buoyancy. Give a whole hull.")
        moments = table[..., measures.MOMENT_X], volumes * self._y, table[..., measures.MOMENT_Z]
        centres = np.stack(moments, axis=1).sum(axis=2) / whole
        if slopes is not None:
            slopes[:, 0, :, measures.MOMENT_X] = slopes[:, 2, :, measures.MOMENT_Z] = 1 / whole
            slopes[:, 1, :, measures.VOLUME] = self._y / whole
            slopes[..., measures.VOLUME] -= (centres / whole)[..., None]
        return np.asarray(centres)


def _summed(table: Floats, slopes: Floats | None, column: int) -> Floats:
    if slopes is not None:
        slopes[..., column] = 1
    return np.asarray(table[..., column].sum(axis=1, keepdims=True))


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
