"""The metacentric heights of a vessel whose offsets vary, with their gradients."""

import numpy as np

from michell.base.batches import Batch, Gradients, allocate, in_chunks
from michell.base.checks import Floats
from michell.geometry.hull import Hull
from michell.geometry.measures import Measures, VaryingBody
from michell.geometry.vessel import Vessel, hulls_of

_CHUNK_NUMBERS = 1 << 19


class Metacentres:
    """The heights of the metacentres for heel and for trim, z_B + I / ∇, by the same rules as `Hydrostatics`."""

    def __init__(self, vessel: Hull | Vessel, measures: Measures) -> None:
        hulls, self._measures = hulls_of(vessel), measures
        self._planes = {index: _Waterplane(hull) for index, hull in enumerate(hulls) if hull._immersed.waterplane[0]}
        self._chunk = max(_CHUNK_NUMBERS // sum(hull.half_breadths.size for hull in hulls), 1)

    def __call__(self, batch: Batch) -> tuple[Floats, Gradients]:
        """Return the two heights as (*batch, 2), and their gradients."""
        heights = allocate(batch.count, 2)
        shapes = [array.shape[-2:] for array in batch.arrays]
        gradients = [allocate(batch.count, 2, *shape) for shape in shapes]

        def work(start: int, stop: int) -> None:
            grids = [batch.grids(body, start, stop).reshape(-1, *shape) for body, shape in enumerate(shapes)]
            heights[start:stop] = np.sum([each.sum(axis=(1, 2)) for each in grids], axis=0)[:, None]
            if not np.isfinite(heights[start:stop]).all():  # The fault is named below, by its place in the whole batch.
                return
            part = Batch(grids, shapes, several=True)
            centres, by_centre = self._measures.centre_of_buoyancy(part)
            volumes, by_volume = self._measures.volume(part)
            inertias, by_inertia = self._inertias(grids)
            volumes = np.reshape(volumes, (-1, 1))
            radii = inertias / volumes
            heights[start:stop] = centres[:, 2:] + radii
            for body, target in enumerate(gradients):
                by_radius = by_inertia.get(body, 0.0) - radii[..., None, None] * by_volume[body][:, None]
                target[start:stop] = by_centre[body][:, 2:] + by_radius / volumes[..., None, None]

        with np.errstate(invalid="ignore", over="ignore"):
            in_chunks(work, batch.count, self._chunk, 1)
        if not np.isfinite(heights).all():
            raise batch.fault(heights)
        shaped = tuple(each.reshape(batch.shape + each.shape[1:]) for each in gradients)
        return heights.reshape(*batch.shape, 2), shaped if batch.several else shaped[0]

    def _inertias(self, grids: list[Floats]) -> tuple[Floats, dict[int, Floats]]:
        """Return the whole waterplane's two second moments, and their gradients for each body that has a part in it."""
        breadths = {body: plane.breadths(grids[body]) for body, plane in self._planes.items()}
        moments = np.zeros((3, len(grids[0]), 1))
        for body, plane in self._planes.items():
            moments += plane.moments(breadths[body])
        inertias, gradients = np.zeros((len(grids[0]), 2)), {}
        for body, plane in self._planes.items():
            # A second moment is least about the centre of flotation, so that centre's own move changes nothing.
            own, gradients[body] = plane.inertias(breadths[body], *_over(moments[1:], moments[0]))
            inertias += own
        return inertias, gradients


class _Waterplane:
    """One body's waterplane, as a function of its breadths at the stations."""

    def __init__(self, hull: Hull) -> None:
        wet = hull._immersed
        self._body, self._shape = VaryingBody(hull), wet.half_breadths.shape
        self._x, self._y, self._weights = wet.stations, hull.y, wet.station_weights

    def breadths(self, grids: Floats) -> Floats:
        return 2 * self._body.displacing(grids)[..., -1]

    def moments(self, breadths: Floats) -> Floats:
        """Return the area, and its moments in x and in y, as (3, hulls, 1)."""
        area = breadths @ self._weights
        return np.array([area, breadths @ (self._weights * self._x), area * self._y])[..., None]

    def inertias(self, breadths: Floats, flotation_x: Floats, flotation_y: Floats) -> tuple[Floats, Floats]:
        """Return the second moments for heel and for trim about the vessel's centre of flotation, and gradients."""
        area, moment, _ = self.moments(breadths)
        centre, weights = _over(moment, area), self._weights
        x, ahead, abreast = self._x - centre, centre - flotation_x, self._y - flotation_y
        # Simpson's rule on each interval is exact for a breadth that is straight between stations.
        middles = (x[:, 1:] + x[:, :-1]) / 2
        squares, levers = self._simpson(x**2, middles**2), self._simpson(x, middles)
        heel = weights * (breadths**2 / 12 + abreast**2)
        trim = squares + weights * ahead**2
        by_centre = 2 * ahead - 2 * _over((levers * breadths).sum(axis=1, keepdims=True), area)
        by_half_breadths = np.zeros((len(breadths), 2, *self._shape))
        by_half_breadths[:, 0, :, -1] = 2 * (heel + weights * breadths**2 / 6)
        by_half_breadths[:, 1, :, -1] = 2 * (trim + by_centre * weights * x)
        gradients = self._body.by_offsets(by_half_breadths).reshape(-1, 2, *self._body.shape)
        return (np.array([heel, trim]) * breadths).sum(axis=2).T, gradients

    def _simpson(self, at_stations: Floats, at_middles: Floats) -> Floats:
        """Return each breadth's weight in the integral of the breadth times a factor."""
        weights, sixths = np.zeros(at_stations.shape), np.diff(self._x) / 6
        weights[:, :-1] += sixths * (at_stations[:, :-1] + 2 * at_middles)
        weights[:, 1:] += sixths * (at_stations[:, 1:] + 2 * at_middles)
        return weights


def _over(moment: Floats, area: Floats) -> Floats:
    """Divide by an area. Offsets may close a waterplane, which then has no moment either."""
    return np.asarray(moment / np.where(area == 0, 1.0, area))
