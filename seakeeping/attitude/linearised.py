"""A slow flow method's loads, as a straight line in the attitude that each round of solving corrects.

A flow by panels costs as much as fifty balances of the other forces. So those are balanced against the line, the flow
is solved at that attitude, and the line is moved through it, until the attitude stays put. Coarse flows give the slope.
"""

import math
from dataclasses import dataclass

import numpy as np

from empirical.methods.protocol import Flow
from empirical.resistance.options import Options
from michell import Finding, InputError
from michell.base import Floats
from seakeeping.attitude.ship import Ship
from seakeeping.attitude.solver import OutOfReachError

_SHORT = 3  # settled steps
_COARSE, _COARSEST = 0.55, 0.4  # A share of the fineness, and the least that there is.
# The differences for the slope, and the last step that the line alone may take: in lengths, and in radians.
_DIFFERENCES, _SETTLED = np.array([-0.002, 0.006]), np.array([3e-4, 1e-3])


@dataclass(frozen=True, eq=False)
class Line:
    """The four loads at one attitude, and their slopes by its two numbers."""

    attitude: Floats
    loads: Floats
    slopes: Floats

    def at(self, attitude: Floats) -> Floats:
        """Return the loads at another attitude."""
        return np.asarray(self.loads + self.slopes @ (attitude - self.attitude))


class LinearisedFlow:
    """The flow at one speed. It starts from the loads on the vessel `as_given`, with no slope.

    `error` estimates what the panels' size costs each load, from the first attitude that had a coarse flow too.
    """

    def __init__(self, ship: Ship, speed: float, options: Options, as_given: Floats) -> None:
        self._ship, self._speed, self._method = ship, speed, options.method
        self._options = options.flow._replace(estimate_error=False, workers=1)
        self.line = Line(np.zeros(2), as_given, np.zeros((4, 2)))
        self.findings: tuple[Finding, ...] = ()
        self.error: Floats = np.zeros(4)
        self._has_slopes = self._is_solved = False

    def at(self, attitude: Floats) -> Flow:
        """Return the flow on the line."""
        loads = self.line.at(attitude)
        return Flow(self._speed, max(loads.item(2), 0.0), loads=loads)

    def is_settled(self, attitude: Floats) -> bool:
        """Tell whether an attitude is so near the last that was solved that the line holds."""
        return self._is_solved and bool((np.abs(attitude - self.line.attitude) <= _SETTLED).all())

    def move_to(self, attitude: Floats) -> None:
        """Solve the flow at an attitude, and lay the line through it."""
        loads, findings = self._solved(attitude, self._options.fineness)
        if not self._has_slopes:
            self.sketch(attitude)
            self.error = _COARSE / (1 - _COARSE) * (loads - self.line.loads)
        slopes, step = self.line.slopes, (attitude - self.line.attitude) / _SETTLED
        if self._is_solved:  # Broyden's update, which a short step would fill with the method's noise
            slopes = slopes + np.outer(loads - self.line.at(attitude), step / _SETTLED) / (step @ step + _SHORT**2)
        self.line, self.findings, self._is_solved = Line(attitude, loads, slopes), findings, True

    def sketch(self, attitude: Floats, differences: Floats = _DIFFERENCES) -> None:
        """Lay the line through an attitude by coarse flows alone."""
        fineness = max(_COARSE * self._options.fineness, _COARSEST)
        here, *others = (self._solved(attitude + shift, fineness)[0] for shift in (0.0, *np.diag(differences)))
        self.line = Line(attitude, here, (np.column_stack(others) - here[:, None]) / differences)
        self._has_slopes = True

    def _solved(self, attitude: Floats, fineness: float) -> tuple[Floats, tuple[Finding, ...]]:
        vessel, options = self._ship.placed(attitude)[0], self._options._replace(fineness=fineness)
        try:
            flow = self._method.flow(vessel, self._speed, self._ship.water, options, loads=True)
        except InputError as error:
            raise OutOfReachError(
                "{title} has no flow at a trim of {trim_deg:.1f} degrees ({cause})",
                title=self._method.title,
                trim_deg=math.degrees(attitude[1]),
                cause=error.finding,
            ) from error
        return np.asarray(flow.loads), flow.findings
