"""What a canal adds to a source's near images: its far images, and the flux along the canal.

The walls give a source an endless row of images. A row that stopped would let water out through the walls.

The patch stops too, and beyond it nothing covers the water. So the ship drives water out under one end of the patch,
back over the top, and in under the other. An even current along the canal meets every condition, and is therefore one
more unknown. Its equation says that no water passes a section ahead of the ship, since the water far ahead is still.
"""

import math

import numpy as np

from michell.base.checks import Floats
from michell.panels.sources import WALL_IMAGES, Panels, induced

# In widths of the canal: where the rows of images end.
_ENDLESS = 1e4


class Sources:
    """Some panels with all their images. The `images` are the near ones, and a `width` adds a canal's far ones.

    Each row of far images is spread evenly over a level strip, which is as long in x as the panel.
    """

    def __init__(self, panels: Panels, images: Floats, width: float | None) -> None:
        self._panels, self._images, self._strips = panels, images, None
        if width is not None:
            self._upright = np.unique(images[:, 2:], axis=0)
            # The flow out of each panel and its copies between the walls.
            self._outflows = panels.areas * len(images) / len(self._upright) / (2 * WALL_IMAGES + 1)
            lengths = np.maximum(np.ptp(panels.corners[..., 0], axis=1), np.sqrt(panels.areas) / 10)
            self._ends = panels.points[0] + np.outer([-0.5, 0.5], lengths)
            y = width * np.repeat([WALL_IMAGES + 0.5, _ENDLESS], 2)
            corners = np.broadcast_arrays(self._ends[[0, 1, 1, 0]].T, y, panels.points[2, :, None])
            self._strips, self._densities = Panels.of(np.dstack(corners)).table, self._outflows / (lengths * width)
            self._far_images = np.array([(side, 0.0, *up) for side in (1.0, -1.0) for up in self._upright])

    def velocities(self, points: Floats, which: slice = slice(None)) -> Floats:
        """Return the velocities, (panels, 3, points), of some of the unit sources at points that fill the lanes."""
        velocities = induced(self._panels.table[which], self._images, points)
        if self._strips is not None:
            velocities += self._densities[which, None, None] * induced(self._strips[which], self._far_images, points)
        return velocities

    def flux(self, x: float, depth: float) -> Floats:
        """Return the flow of each unit source forward through the canal's section at `x`, from the bottom to z = 0.

        Across the canal, a row of images acts as a plane source, whose flux is in proportion to the angle that it sees.
        """
        signs, shifts = self._upright.T[..., None]
        heights = np.array([0, -depth])[:, None, None] - signs * (self._panels.points[2] - shifts)
        ahead = (x - self._ends)[:, None, None]
        # The integral of atan(height / ahead) along the panel.
        angles = np.abs(ahead) * np.arctan2(heights, np.abs(ahead)) + heights * np.log(np.hypot(ahead, heights))
        seen = (angles[0, 0] - angles[0, 1] - angles[1, 0] + angles[1, 1]).sum(axis=0)
        return np.asarray(self._outflows * seen / (2 * math.pi * np.ptp(self._ends, axis=0)))
