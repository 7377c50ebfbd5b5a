"""A body that sinks and trims, as a solver for the running attitude needs it."""

import numpy as np

from michell.base.checks import Floats
from michell.geometry.hull import Hull, body_of, with_outline
from michell.geometry.refloating import area_below


class RunningBody:
    """One body, lowered by a sinkage and sheared by a slope about x = `pivot`, as `Hull.refloated` does it."""

    def __init__(self, hull: Hull, pivot: float) -> None:
        self.hull, self.pivot, self._body = hull, pivot, body_of(hull)
        self.rest = self._body.rest
        outline = self.rest.outline
        self._weights, ahead, astern = outline.volume_weights()
        self._offsets = ahead * outline.continued() + astern * hull.half_breadths
        self._sheer = outline.keel_and_sheer(hull.stations)[1]

    def displaced(self, sinkage: float, slope: float) -> Floats:
        """Return the volume under water, and its first moments about x = 0 and z = 0 in the body's own axes."""
        x, z, weights, offsets = self.hull.stations, self.hull.waterlines, self._weights, self._offsets
        if len(x) == 2:  # The moments are quadratic in x, so a box needs a middle station and Simpson's rule.
            x, weights = np.linspace(x[0], x[1], 3), np.array([1, 4, 1]) * (weights.sum() / 6)
            offsets = np.linspace(offsets[0], offsets[1], 3)
        levels = sinkage - slope * (x - self.pivot)
        if self._body.is_open and z[-1] < levels.max():
            z, offsets = np.concatenate([z, [levels.max()]]), np.concatenate([offsets, offsets[:, -1:]], axis=1)
        sections = area_below(z, offsets, levels[:, None])[..., 0]
        sections[1] = x * sections[0]
        return np.asarray(2 * (sections @ weights))

    def capacity(self) -> float:
        """Return the volume that the offsets enclose, m³."""
        return float(self._weights @ (self._offsets[:, 1:] + self._offsets[:, :-1]) @ np.diff(self.hull.waterlines))

    def is_overtopped(self, sinkage: float, slope: float) -> bool:
        """Tell whether water stands above the highest waterline, or above the sheer where the deck is broad."""
        levels = sinkage - slope * (self.hull.stations - self.pivot)
        plan = self._offsets.max(axis=1)
        decked = self._body.is_open & (self._sheer >= 0) & (plan > 0.25 * plan.max())
        awash = (levels > self._sheer + 1e-6 * self.rest.draft)[decked].any()
        return bool(awash) or self._body.is_overtopped(sinkage, slope, self.pivot)

    def placed(self, sinkage: float, slope: float) -> Hull | None:
        """Return the body for the flow and the drags, or None if it is clear of the water."""
        outline = self._body.sunk(sinkage, slope, self.pivot, freeboard=False)
        return None if outline is None else with_outline(self.hull, outline)
