"""A vessel's waves at one speed, and where to look at them when nobody says."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from michell import (
    FlowField,
    InputError,
    Vessel,
    Wash,
    Water,
    WavePattern,
    panel_flow,
    wave_pattern,
    wave_resistance,
    wave_wash,
)
from michell.base import Floats, positive_number, quietly
from michell.geometry import wet_part
from michell_design.cases import calls
from michell_design.cases.case import Case, balance_of, keys_of
from seakeeping.attitude.result import gathered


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


@dataclass(frozen=True, eq=False)
class NearFlow:
    """What tables and plots show of it. `vessel` is sunk and trimmed by `attitude`, in m and degrees, if it is free."""

    case: Case
    speed: float
    froude: float
    attitude: tuple[float, float] | None
    vessel: Vessel
    field: FlowField
    warnings: tuple[str, ...]

    @property
    def profiles(self) -> list[tuple[int, Floats]]:
        """The index and the wave profile of each body that pierces the surface."""
        return [(index, profile) for index, profile in enumerate(self.field.profiles) if len(profile)]

    def region(self, astern: float | None = None, abeam: float | None = None) -> tuple[Floats, Floats]:
        """Return the least and greatest x, and y, of the water that was solved, as far as the limits given."""
        points = np.concatenate([grid.reshape(-1, 3) for grid in self.field.surface])
        least, most = points.min(axis=0), points.max(axis=0)
        if astern is not None:
            least[0] = max(least[0], self.field.corners[..., 0].min() - positive_number("--astern", astern))
        if abeam is not None:
            abeam = positive_number("--abeam", abeam)
            least[1], most[1] = max(least[1], -abeam), min(most[1], abeam)
            if least[1] >= most[1]:
                raise InputError(f"--abeam is {abeam:g}, which ends short of the water near the vessel. Give more.")
        return np.array([least[0], most[0]]), np.array([least[1], most[1]])

    def describe_attitude(self) -> str:
        """Say how the vessel sits, for a heading."""
        if self.attitude is None:
            return "held fixed"
        return f"sinkage {self.attitude[0]:z.3g} m, trim {self.attitude[1]:z.2f} degrees"


def near_flow(case: Case, speed: float) -> NearFlow:
    """Solve the flow at a speed in m/s, and leave the raising of the warnings to the caller."""
    speed, vessel, attitude = positive_number("speed", speed), case.vessel, None
    findings: tuple[str, ...] = ()
    with quietly():
        if calls.is_free(keys_of(case)):
            balance = balance_of(case, speed)
            running = gathered(balance, balance.solve())
            if running.status != "ok":
                raise InputError(f"There is no running attitude at this speed: {running.reason}. Give --no-free.")
            attitude, findings = (running.sinkage, running.trim_deg), running.warnings
            vessel = vessel.refloated(sinkage=running.sinkage, trim_deg=running.trim_deg)
        flow = panel_flow(vessel, speed, case.water, fineness=calls.fineness(keys_of(case)))
    if (field := flow.fields[0]) is None:
        raise InputError(f"At {speed:.3g} m/s the waves are too short for the panels to draw. Give a higher speed.")
    froude = speed / (case.water.gravity * case.vessel.hydrostatics.length) ** 0.5
    return NearFlow(case, speed, froude, attitude, vessel, field, tuple(dict.fromkeys(findings + flow.warnings)))
