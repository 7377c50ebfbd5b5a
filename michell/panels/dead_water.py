"""The dead water behind a blunt stern, which the panels cover as if it were hull.

No real flow turns round a stern that closes steeply both in plan and in profile, such as a rounded counter that has
sunk until its upright side is wet. Potential flow would, with a suction at the knuckle that pulls the stern further
down. So each section casts a shadow astern, which narrows and rises as steeply as a flow can follow, and the panels
lie on the hull or on the shadows, whichever is further out. A fair stern hides all its shadows, and stays as it is.
"""

import numpy as np

from michell.base.checks import Floats
from michell.geometry.immersed import Immersed
from michell.geometry.outline import rows_at
from michell.geometry.refloating import area_below

# The slopes at which a shadow narrows and rises. Under a flat section the flow follows the buttocks, so one that is
# shallower than its half-breadth narrows less in proportion, down to the share `_FLAT`.
_NARROWING, _RISING, _FLAT = 0.6, 0.22, 0.3
# So many sections cast shadows, over this share of the length from the stern. No shadow is longer than that.
_SECTIONS, _REACH = 24, 0.15
_HALVINGS = 16


class Afterbody:
    """A body's sections with its dead water, which reaches aft to x = `end`. A submerged body has none."""

    def __init__(self, wet: Immersed) -> None:
        self.wet, self.end = wet, wet.stern
        self._x = wet.stern + _REACH * wet.length * np.linspace(0, 1, _SECTIONS + 1)[1:] ** 2
        sections = rows_at(wet.stations, wet.continued, self._x) * (wet.waterlines[-1] == 0)
        # Only what has hull all the way above it casts a shadow. A pontoon's tail is too deep to disturb the wake.
        self._sections = np.minimum.accumulate(sections[:, ::-1], axis=1)[:, ::-1]
        self._keels = np.nan_to_num(wet.outline.keel_and_sheer(self._x)[0])
        flatness = -self._keels / (self._sections[:, -1] + 1e-9 * wet.length)
        self._narrowing = _NARROWING * np.clip(flatness, _FLAT, 1.0)[:, None, None]
        # The dead water ends where it has closed, or has shrunk to the transom.
        if self._shows_at(wet.stern):
            step = _REACH * wet.length
            for _ in range(_HALVINGS):
                step /= 2
                self.end -= step * self._shows_at(self.end - step)

    def offsets(self, x: Floats) -> Floats:
        """Return the half-breadths of some sections, at the body's waterlines."""
        return np.maximum(self._own(x), self._shadows(x))

    def keels(self, x: Floats, own: Floats) -> Floats:
        """Return the z of the lowest point of some sections, given the hull's `own`."""
        z, ahead = self.wet.waterlines, self._x[:, None] - x
        shows = self._shadows(x) > self._own(x)
        risen = np.where(ahead > 0, self._keels[:, None] + _RISING * ahead, 0.0).min(axis=0)
        lowest = np.maximum(risen, z[np.maximum(shows.argmax(axis=1) - 1, 0)])
        # Astern of a stern that closes there is only the dead water.
        own = np.where((x < self.wet.stern) & (not self.wet.transom_area), 0.0, own)
        return np.where(shows.any(axis=1), np.fmin(own, lowest), own)

    def share(self) -> float:
        """Return the volume of the dead water over that of the body."""
        x = np.linspace(self.end, self._x[-1], 2 * _SECTIONS + 1)
        extra = self.offsets(x) - self._own(x)
        volume = (extra[:, 1:] + extra[:, :-1]).sum(axis=0) @ np.diff(self.wet.waterlines) * (x[1] - x[0])
        return float(volume / self.wet.volume)

    def _own(self, x: Floats) -> Floats:
        wet = self.wet
        is_hull = (x >= wet.stern) | (wet.transom_area > 0)
        return np.asarray(rows_at(wet.stations, wet.continued, np.maximum(x, wet.stern)) * is_hull[:, None])

    def _shows_at(self, x: float) -> bool:
        return bool((self._shadows(np.array([x])) > self._own(np.array([x]))).any())

    def _shadows(self, x: Floats) -> Floats:
        z, is_aft = self.wet.waterlines, x < self._x[-1]
        ahead = (self._x[:, None] - x[is_aft])[..., None]
        levels = z - _RISING * ahead
        breadths = area_below(z, self._sections, np.clip(levels, z[0], z[-1]).reshape(_SECTIONS, -1))[1]
        is_cast = (ahead > 0) & (levels > self._keels[:, None, None])
        shadows = np.zeros((len(x), len(z)))
        shadows[is_aft] = ((breadths.reshape(levels.shape) - self._narrowing * ahead) * is_cast).max(
            axis=0, initial=0.0
        )
        return shadows
