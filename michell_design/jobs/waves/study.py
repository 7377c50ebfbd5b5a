"""A vessel's waves at one speed: far behind it by the default method, or near the hull by panels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from empirical.methods import DEFAULT_METHOD
from michell import (
    Finding,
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
from michell.base import Floats, merged, positive_number, unwarned
from michell.geometry import refloat, wet_part
from michell_design.cases import calls
from michell_design.cases.case import Case, balance_of, keys_of
from seakeeping.attitude.result import gathered

_CUT_POINTS, _NEAR_CUT_POINTS = 2001, 501


class WakeView:
    """The far waves of a vessel at one speed in m/s. Each result lists its own warnings, and none is raised.

    `stern` and `bow` are the x of the whole vessel's wet ends, m. `findings` are the warnings that all results share.
    """

    def __init__(self, vessel: Vessel, speed: float, water: Water) -> None:
        self.vessel, self.speed, self.water = vessel, positive_number("speed", speed), water
        waves = unwarned(wave_resistance)(vessel, self.speed, water, rtol=1e-3)  # The pattern's own tolerance.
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
        return unwarned(wave_pattern)(self.vessel, self.speed, x, y, self.water)

    def cuts(self, cut_x: Sequence[float], cut_y: Sequence[float], astern: float, abeam: float) -> list[WavePattern]:
        """Compute a cut along the track at each y, as far as `astern`, then one across it at each x, to `abeam`."""
        along, across = np.linspace(self.stern - astern, self.bow, _CUT_POINTS), np.linspace(-abeam, abeam, _CUT_POINTS)
        return [self.pattern(along, y) for y in cut_y] + [self.pattern(x, across) for x in cut_x]

    def wash(self, distance: float) -> Wash:
        """Find the highest wave at a distance from the track, in m."""
        return unwarned(wave_wash)(self.vessel, self.speed, distance, self.water)

    def default_region(self) -> tuple[float, float]:
        """Return how far astern and abeam to look, m: about four wavelengths, and as wide as the waves spread there."""
        wavelength = math.tau * self.speed**2 / self.water.gravity
        astern = min(max(4 * wavelength, 3 * self.length), 7 * self.length)
        # In shallow water the wedge opens, up to a right angle at the critical speed.
        spread = 0.5 if 1 / 1.6 < self.depth_froude**2 < 1 / 0.15 else 0.36
        abeam = self._outermost + spread * (astern + self.length)
        if self.water.width is not None and self.water.width < 3 * abeam:
            return astern, self.water.width / 2
        return astern, abeam


@dataclass(frozen=True, eq=False)
class NearFlow:
    """The flow near the hull by panels, at one speed in m/s.

    `attitude` is the sinkage in m and the trim in degrees, or None if the vessel is held fixed. `vessel` is at that
    attitude.
    """

    case: Case
    speed: float
    froude: float
    attitude: tuple[float, float] | None
    vessel: Vessel
    field: FlowField
    warnings: tuple[Finding, ...]

    @property
    def profiles(self) -> list[tuple[int, Floats]]:
        """The index and the wave profile of each body that pierces the surface."""
        return [(index, profile) for index, profile in enumerate(self.field.profiles) if len(profile)]

    def region(self, astern: float | None = None, abeam: float | None = None) -> tuple[Floats, Floats]:
        """Return the ranges of x and of y that the panels cover, cut to `astern` and `abeam` in m if they are given."""
        points = np.concatenate([grid.reshape(-1, 3) for grid in self.field.surface])
        least, most = points.min(axis=0), points.max(axis=0)
        if astern is not None:
            least[0] = max(least[0], self.field.corners[..., 0].min() - astern)
        if abeam is not None:
            least[1], most[1] = max(least[1], -abeam), min(most[1], abeam)
            if least[1] >= most[1]:
                template = "`abeam` is {abeam:g}, which ends short of the water near the vessel. Give more."
                raise InputError(Finding("region-too-narrow", template, abeam=abeam))
        return np.array([least[0], most[0]]), np.array([least[1], most[1]])

    def cut_points(
        self, cut_x: Sequence[float], cut_y: Sequence[float], astern: float | None, abeam: float | None
    ) -> Floats:
        """Return the x and the y of the points of a cut along the track at each y, then of one across it at each x."""
        along, across = (np.linspace(least, most, _NEAR_CUT_POINTS) for least, most in self.region(astern, abeam))
        for axis, places, (least, most) in zip("xy", (cut_x, cut_y), self.region(), strict=True):
            for place in places:
                if not least <= place <= most:
                    raise InputError(_cut_outside_panels(axis, place, least, most))
        lines = [np.broadcast_arrays(along, y) for y in cut_y] + [np.broadcast_arrays(x, across) for x in cut_x]
        return np.concatenate(lines, axis=1)

    def describe(self) -> str:
        """Name the method and say how the vessel sits, for a heading."""
        how = f"By {calls.method(keys_of(self.case)).title}"
        if self.attitude is None:
            return f"{how}, held fixed"
        return f"{how}, sinkage {self.attitude[0]:z.3g} m, trim {self.attitude[1]:z.2f} degrees"


def near_flow(case: Case, speed: float) -> NearFlow:
    """Solve the flow by panels at a speed in m/s. The warnings are in the result, and are not raised."""
    speed, vessel, attitude = positive_number("speed", speed), case.vessel, None
    findings: tuple[Finding, ...] = ()
    if calls.is_free(keys_of(case)):
        balance = balance_of(case, speed)
        running = gathered(balance, balance.solve())
        if running.status != "ok":
            template = "There is no running attitude at this speed: {reason}. Give `free=False`."
            raise InputError(Finding("no-attitude-for-flow", template, reason=running.reason))
        attitude, findings = (running.sinkage, running.trim_deg), running.warnings
        # Any warning on refloating is among those of the running attitude.
        vessel = Vessel(refloat(vessel.hulls, None, running.sinkage, None, running.trim_deg)[0])
    flow = unwarned(panel_flow)(vessel, speed, case.water, fineness=calls.fineness(keys_of(case)))
    if (field := flow.fields[0]) is None:
        template = "At {speed:speed} the waves are too short for the panels to draw. Give a higher speed."
        raise InputError(Finding("waves-too-short-to-draw", template, speed=speed))
    froude = speed / (case.water.gravity * case.vessel.hydrostatics.length) ** 0.5
    return NearFlow(case, speed, froude, attitude, vessel, field, merged(findings + flow.warnings))


def _cut_outside_panels(axis: str, place: float, least: float, most: float) -> Finding:
    template = {"x": "`cut_x`", "y": "`cut_y`"}[axis] + (
        " is {place:g}, but the panels cover {axis} from {least:.4g} to {most:.4g} m. "
        "For waves further off, give `method={method}`."
    )
    return Finding(
        "cut-outside-panels", template, axis=axis, place=place, least=least, most=most, method=DEFAULT_METHOD.name
    )
