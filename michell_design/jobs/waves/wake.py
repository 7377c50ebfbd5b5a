"""A vessel's waves at one speed, and where to look at them when nobody says."""

import math

from numpy.typing import ArrayLike

from michell import Vessel, Wash, Water, WavePattern, wave_pattern, wave_resistance, wave_wash
from michell.base import positive_number, quietly
from michell.geometry import wet_part


class WakeView:
    """What tables and plots show of a wake. Nothing here raises a warning: each result lists its own.

    `stern` and `bow` are the x of the whole vessel's wet ends. `findings` are those that every result shares.
    """

    def __init__(self, vessel: Vessel, speed: float, water: Water) -> None:
        self.vessel, self.speed, self.water = vessel, positive_number("speed", speed), water
        with quietly():
            waves = wave_resistance(vessel, self.speed, water, rtol=1e-3)  # The pattern's own tolerance.
        self.froude: float = waves.froude
        self.findings = waves.warnings
        self.stern: float = min(wet_part(hull).stern for hull in vessel.hulls)
        self.bow: float = max(wet_part(hull).bow for hull in vessel.hulls)
        self.length = self.bow - self.stern
        self._outermost = max(abs(hull.y) for hull in vessel.hulls)

    @property
    def depth_froude(self) -> float:
        """The speed over the critical speed, and zero in deep water."""
        return self.speed / math.sqrt(self.water.gravity * (self.water.depth or math.inf))

    def pattern(self, x: ArrayLike, y: ArrayLike) -> WavePattern:
        """Compute the elevation on a grid or along a cut."""
        with quietly():
            return wave_pattern(self.vessel, self.speed, x, y, self.water)

    def wash(self, distance: float) -> Wash:
        """Find the highest wave at a distance from the track."""
        with quietly():
            return wave_wash(self.vessel, self.speed, distance, self.water)

    def default_region(self) -> tuple[float, float]:
        """Return how far astern and abeam to look: some wavelengths, and as wide as the waves spread in them."""
        wavelength = math.tau * self.speed**2 / self.water.gravity
        astern = min(max(4 * wavelength, 3 * self.length), 7 * self.length)
        # In shallow water the wedge opens, up to a right angle at the critical speed.
        spread = 0.5 if 1 / 1.6 < self.depth_froude**2 < 1 / 0.15 else 0.36
        abeam = self._outermost + spread * (astern + self.length)
        if self.water.width is not None and self.water.width < 3 * abeam:
            return astern, self.water.width / 2
        return astern, abeam


def default_distances(vessel: Vessel, water: Water) -> list[float]:
    """Return about one, two and four lengths beyond the outermost centreplane, as far as a canal's walls."""
    parts, outermost = [wet_part(hull) for hull in vessel.hulls], max(abs(hull.y) for hull in vessel.hulls)
    length = max(part.bow for part in parts) - min(part.stern for part in parts)
    rounded = (float(f"{outermost + lengths * length:.2g}") for lengths in (1, 2, 4))
    return sorted({min(distance, (water.width or math.inf) / 2) for distance in rounded})
