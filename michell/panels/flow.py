"""The public call for the flow by panels."""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, finite_number, speed_array, true_or_false, whole_number
from michell.base.errors import InputError, warns
from michell.base.findings import Finding, merged
from michell.base.limits import MAX_PANEL_SPEEDS, MAX_PANELS, MAX_WORKERS
from michell.base.records import Curve, PerSpeed, per_speed
from michell.base.water import NEAR_CRITICAL, Water, as_water
from michell.base.work import in_threads, report_solved
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel, body_label, check_clearance, hulls_of, wetted_areas_of
from michell.panels.dead_water import Afterbody
from michell.panels.differences import patch_of
from michell.panels.field import FlowField, field_of
from michell.panels.mesh import check_bodies, is_awash
from michell.panels.slow import slow_loads
from michell.panels.steady import fewest_unknowns, lay_out, loads, pressure_coefficients, solve

MIN_FINENESS, MAX_FINENESS = 0.4, 4.0
MAX_FROUDE = 3.0
# Past this Froude number the suction at the root of the bow's spray grows with the fineness, and has no limit.
_SPRAY_FROUDE = 1.001
# Depth Froude numbers: the flow is never steady between these.
CRITICAL = (0.95, 1.05)

# The Froude number that needs about the fewest panels.
_CHEAPEST_FROUDE = 0.35
# In water under a length deep, the waves are left out below the first Froude number, and below the second if they need
# too many panels.
_SLOW, _SLOW_IF_NEED_BE = 0.1, 0.15
# The second discretisation has this share of the fineness, and so half the panels.
_COARSER = 0.7
# The drag converges with the first power of the panels' size, so its error is this many times the change.
_ERROR_FACTOR = _COARSER / (1 - _COARSER)
# Two solutions can agree by chance. At fineness 1 no drag is surer than this share, or twice it for hulls abreast.
_LEAST_ERROR = 0.03
# Errors count against the drag and this typical friction coefficient together. Past the first share there is a
# warning, and past the second no result.
_FRICTION, _WARNING_ERROR, _DIVERGED_ERROR = 3e-3, 0.1, 0.5
# No physical flow has a greater mean pressure coefficient on its hulls, or a higher wave over their length.
_MOST_PRESSURE, _HIGHEST_WAVE = 1.0, 1.0
# Past this share of a body's volume, the shape taken for the dead water behind a blunt stern decides the drag.
_MOST_DEAD_WATER = 0.003

# Each of these ends a sentence that starts with the speeds.
_DIVERGES = Finding(
    "panels-diverged", "the panels' flow does not converge. Try another `fineness`, or `method='thin-ship'`"
)
_LARGE_ERROR = Finding(
    "panels-too-coarse",
    "the panels' drag may be off by over {share:.0%} of the total resistance. Raise `fineness`",
    share=_WARNING_ERROR,
)
_NEAR_CRITICAL = Finding(
    "near-critical-speed",
    "the depth Froude number is near 1, where the flow may be unsteady. Treat the result as rough",
)
_SPRAY = Finding(
    "spray-not-resolved",
    "the Froude number is over 1, where the panels miss the sheet of spray at the bow. "
    "Their drag and their bow-up moment are too low, and fall further as `fineness` rises",
)
_MUCH_DEAD_WATER = Finding(
    "much-dead-water",
    "the stern is so blunt that the dead water behind it is over {share:.1%} of the hull's volume, and the panels' "
    "drag may be far too high. If the water leaves the stern as it leaves a transom, give `transom_x`",
    share=_MOST_DEAD_WATER,
)
_NO_WAVES = Finding(
    "waves-too-short-for-panels",
    "the waves are too short for the panels, so the flow has its squat but no waves, and no drag",
)
_NO_STEADY_FLOW = Finding(
    "no-steady-flow",
    "the depth Froude number is from {low:g} to {high:g}, where there is no steady flow. "
    "Give a speed on either side of that",
    low=CRITICAL[0],
    high=CRITICAL[1],
)
_TOO_FAST = Finding(
    "too-fast-for-panels",
    "the Froude number is over the panel method's limit of {limit:g}. "
    "Thin-ship theory, `method='thin-ship'`, has no such limit",
    limit=MAX_FROUDE,
)
_TOO_MANY_PANELS = Finding(
    "too-many-panels",
    "the panel method would need more than its limit of {limit:,} panels. Lower `fineness`. "
    "Thin-ship theory, `method='thin-ship'`, has no such limit",
    limit=MAX_PANELS,
)


@dataclass(frozen=True, eq=False)
class PanelFlow(Curve):
    """The flow round a vessel as it floats: floats for one speed, masked arrays for many.

    Attributes
    ----------
    speed, froude
        m/s, and the Froude number on the wetted length of the longest body.
    status, reason
        For each speed "ok", "out_of_range" or "diverged", and in words why it is not "ok". The values are then masked.
    drag, lift
        Aft and upward, N, from the flow's pressure. They leave out buoyancy, and a dry transom's hydrostatic drag.
    lift_moment, drag_moment
        The moment of each about x = z = 0, positive bow up, N m.
    error
        Estimated error of the drag from the size of the panels, N; or None, if it was not asked for.
    fields
        For each speed in turn its `FlowField`, or None at rest, where there is no result, and where it has no waves.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    froude: PerSpeed
    status: PerSpeed
    reason: PerSpeed
    drag: PerSpeed
    lift: PerSpeed
    lift_moment: PerSpeed
    drag_moment: PerSpeed
    error: PerSpeed
    fields: tuple[FlowField | None, ...]
    warnings: tuple[Finding, ...]


class _Outcome(NamedTuple):
    """What became of one speed. The `finding` ends a sentence: why there are no loads, or a warning about them."""

    status: str
    finding: Finding | None = None
    loads: Floats | None = None  # lift, its moment, drag, its moment, and the drag's error
    field: FlowField | None = None

    @property
    def reason(self) -> str:
        return "" if self.status == "ok" else str(self.finding)


@warns
def panel_flow(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    *,
    fineness: float = 1.0,
    estimate_error: bool = True,
    workers: int = 1,
) -> PanelFlow:
    """Compute the flow round the real hull by a Rankine panel method (Dawson 1977, with Raven's raised panels).

    Parameters
    ----------
    vessel
        A hull, or a vessel of any number of bodies.
    speed
        Through the water, m/s: one number, or an array.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.
    fineness
        From 0.4 to 4. Twice the fineness halves the panels' size, and takes some 25 times as long.
    estimate_error
        Whether to solve again with half the panels, for `error`. That takes about a third longer.
    workers
        The number of threads, each of which takes whole speeds.

    Returns
    -------
    PanelFlow
        The forces in N, their moments in N m, and the pressure and waves near the hulls, at each speed.

    Raises
    ------
    InputError
        If bodies touch each other or the bottom, or no speed has a result.

    Examples
    --------
    >>> import michell
    >>> flow = michell.panel_flow(michell.shapes.wigley(length=100, beam=10, draft=6.25), 15.66)
    >>> round(flow.drag / 1e5), round(flow.lift / 1e6)
    (7, -4)
    """
    hulls, water, speeds = hulls_of(vessel), as_water(water), speed_array(speed)
    fineness, workers = checked_fineness(fineness), whole_number("workers", workers, 1, MAX_WORKERS)
    estimate_error = true_or_false("estimate_error", estimate_error)
    if speeds.size > MAX_PANEL_SPEEDS:
        raise InputError(f"The panel method takes at most {MAX_PANEL_SPEEDS:,} speeds a call. Pass fewer.")
    check_clearance(hulls, water)
    check_bodies(hulls)
    problem = _Problem(hulls, water, fineness, estimate_error, sum(wetted_areas_of(vessel)))
    outcomes = in_threads(problem.outcome, speeds.ravel().tolist(), workers)

    findings = _findings(speeds, outcomes)
    if all(outcome.loads is None for outcome in outcomes):
        raise InputError(findings[0])
    lift, lift_moment, drag, drag_moment, error = (
        per_speed([None if outcome.loads is None else outcome.loads.item(index) for outcome in outcomes], speeds.shape)
        for index in range(5)
    )
    return PanelFlow(
        speed=speeds,
        froude=speeds / problem.unit_speed,
        status=np.reshape([outcome.status for outcome in outcomes], speeds.shape),
        reason=np.reshape([outcome.reason for outcome in outcomes], speeds.shape),
        drag=drag,
        lift=lift,
        lift_moment=lift_moment,
        drag_moment=drag_moment,
        error=error if estimate_error else None,
        fields=tuple(outcome.field for outcome in outcomes),
        warnings=findings,
    )


def checked_fineness(fineness: float) -> float:
    """Return a fineness as a float within the limits."""
    fineness = finite_number("fineness", fineness)
    if not MIN_FINENESS <= fineness <= MAX_FINENESS:
        raise InputError(
            Finding(
                "fineness-out-of-range",
                "`fineness` is {fineness:g}, but must be from {least:g} to {most:g}.",
                fineness=fineness,
                least=MIN_FINENESS,
                most=MAX_FINENESS,
            )
        )
    return fineness


class _Problem:
    """Checked bodies in their water."""

    def __init__(
        self, hulls: tuple[Hull, ...], water: Water, fineness: float, estimate_error: bool, area: float
    ) -> None:
        self.hulls, self.water, self.area = hulls, water, area
        self.fineness, self.estimate_error = fineness, estimate_error
        self.length = max(hull._immersed.length for hull in hulls)
        self.unit_speed = math.sqrt(water.gravity * self.length)
        # A speed is laid out to see whether it fits, and at once again to be solved.
        self._laid_out = functools.lru_cache(maxsize=8)(
            lambda froude, fineness: lay_out(hulls, froude, water, fineness)
        )
        self.unsuitable = _unsuitable(hulls, fineness)
        self.dead_water = max(Afterbody(hull._immersed).share() for hull in hulls)

    def outcome(self, speed: float) -> _Outcome:
        """Solve one speed in m/s, and judge the result."""
        if speed == 0:
            return _Outcome("ok", loads=np.zeros(5))
        if self.unsuitable:
            return _Outcome("out_of_range", self.unsuitable)
        froude = speed / self.unit_speed
        depth_froude = speed / math.sqrt(self.water.gravity * (self.water.depth or math.inf))
        if depth_froude < NEAR_CRITICAL[0] and (slow := self._slow(speed, froude)):
            return slow
        if reason := self._obstacle(froude, depth_froude):
            return _Outcome("out_of_range", reason)
        found, field = self._solved(froude, self.fineness)
        error = self._error(froude, found) if self.estimate_error else 0.0
        report_solved(speed)

        error = max(error, -found[2])  # No true drag is negative.
        share = error / (max(found[2], 0.0) + 0.5 * _FRICTION * self.area / self.length**2)
        if not (np.isfinite(found).all() and share <= _DIVERGED_ERROR):
            return _Outcome("diverged", _DIVERGES)
        finding = None
        if self.dead_water > _MOST_DEAD_WATER:
            finding = _MUCH_DEAD_WATER
        elif froude > _SPRAY_FROUDE and any(hull._immersed.waterlines[-1] == 0 for hull in self.hulls):
            finding = _SPRAY
        elif share > _WARNING_ERROR:
            finding = _LARGE_ERROR
        elif NEAR_CRITICAL[0] <= depth_froude <= NEAR_CRITICAL[1]:
            finding = _NEAR_CRITICAL
        return _Outcome("ok", finding, self._in_newtons(speed, np.append(found[:4], error)), field)

    def _error(self, froude: float, found: Floats) -> float:
        """Estimate the error of the drag that was `found`, from a coarser solution."""
        coarse = self._solved(froude, _COARSER * self.fineness)[0]
        # The false drag should shrink with the panels. If it stalls, as on a chine, the drag has yet to start moving.
        stalled = max(abs(found[4]) - _COARSER * abs(coarse[4]), 0.0)
        tracks = min(len({round(hull.y / self.length, 3) for hull in self.hulls}), 2)
        least = _LEAST_ERROR * tracks * found[2] / self.fineness
        return math.hypot(_ERROR_FACTOR * (abs(found[2] - coarse[2]) + stalled), least)

    def _slow(self, speed: float, froude: float) -> _Outcome | None:
        """Return the flow under a rigid surface, or None if the speed and the depth call for the waves."""
        depth = (self.water.depth or math.inf) / self.length
        if depth > 1 or froude >= _SLOW_IF_NEED_BE or (froude >= _SLOW and self._fits(froude)):
            return None
        mesh = self._laid_out(_CHEAPEST_FROUDE, self.fineness).mesh
        # The velocities of these panels take several times the memory of one matrix.
        if mesh.sources > MAX_PANELS / 2:
            return None
        found = slow_loads(mesh, depth, froude)
        report_solved(speed)
        return _Outcome("ok", _NO_WAVES, self._in_newtons(speed, np.append(found, 0.0)))

    def _in_newtons(self, speed: float, found: Floats) -> Floats:
        return self.water.density * (speed * self.length) ** 2 * found * (1, self.length, 1, self.length, 1)

    def _solved(self, froude: float, fineness: float) -> tuple[Floats, FlowField]:
        """Return the loads, which are NaN if the flow is not physical, and the field."""
        mesh, blocks = self._laid_out(froude, fineness)
        patch = patch_of(blocks)
        with np.errstate(all="ignore"):
            solution = solve(mesh, patch, froude)
            areas = np.concatenate([body.panels.areas for body in mesh.bodies])[solution.collocation.panel]
            is_physical = (
                np.average(np.abs(pressure_coefficients(solution.velocities)), weights=areas) <= _MOST_PRESSURE
            )
            is_physical &= np.abs(solution.elevations).max() <= _HIGHEST_WAVE
            found = loads(mesh, solution) if is_physical else np.full(5, np.nan)
            return found, field_of(self.hulls, mesh, patch, solution)

    def _obstacle(self, froude: float, depth_froude: float) -> Finding | None:
        """Return why a speed is outside the method's range, or None if it can be solved."""
        if CRITICAL[0] <= depth_froude <= CRITICAL[1]:
            return _NO_STEADY_FLOW
        if froude > MAX_FROUDE:
            return _TOO_FAST
        if self._fits(froude):
            return None
        low, high = froude, _CHEAPEST_FROUDE
        if low >= high or not self._fits(high):
            return _TOO_MANY_PANELS
        while high - low > 0.002:
            middle = (low + high) / 2
            low, high = (low, middle) if self._fits(middle) else (middle, high)
        return Finding(
            "too-slow-for-panels",
            "the panel method would need more than its limit of {limit:,} panels. The lowest speed that fits is "
            "{lowest_speed:most speed}, or less at a lower `fineness`. "
            "Thin-ship theory, `method='thin-ship'`, has no such limit",
            limit=MAX_PANELS,
            lowest_speed=1.01 * high * self.unit_speed,
        )

    def _fits(self, froude: float) -> bool:
        """Tell whether a Froude number needs no more panels than the limit."""
        # Laying out panels that could never fit would itself take long.
        return (
            froude > 0.04 * math.sqrt(self.fineness)
            and fewest_unknowns(self.hulls, froude, self.fineness) <= MAX_PANELS
            and self._laid_out(froude, self.fineness).unknowns <= MAX_PANELS
        )


def _unsuitable(hulls: tuple[Hull, ...], fineness: float) -> Finding | None:
    """Return why the bodies have no flow at any speed, if that is so."""
    if fewest_unknowns(hulls, _CHEAPEST_FROUDE, fineness) > MAX_PANELS:
        return Finding(
            "too-many-panels",
            "the bodies are so many, or so far apart, that the panel method would need more than its limit of "
            "{limit:,} panels. Check their positions, lower `fineness`, or use `method='thin-ship'`",
            limit=MAX_PANELS,
        )
    for index, hull in enumerate(hulls):
        if is_awash(hull):
            return Finding(
                "body-awash",
                "the back of {body} is awash, and the panel method cannot follow the film of water over it. "
                "Float it deeper or higher, or use `method='thin-ship'`",
                body=body_label(hulls, index),
            )
    return None


def _findings(speeds: Floats, outcomes: list[_Outcome]) -> tuple[Finding, ...]:
    """Return one finding for each cause, with the speeds at which it holds."""
    findings = []
    for speed, (status, cause, _, _) in zip(speeds.ravel().tolist(), outcomes, strict=True):
        if cause is not None:
            start = "At {speeds:each speed} " if status == "ok" else "At {speeds:each speed} there is no result: "
            findings.append(Finding(cause.code, start, speeds=speed) + cause + ".")
    return merged(findings)
