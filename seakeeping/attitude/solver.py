"""Broyden's method for two unknowns, the test of stability, and the march from one speed to the next.

An attitude is (rise / length, trim in radians), and its imbalance (upward force / weight, moment / (weight × length)).
The stiffness is minus the slope of the one against the other.
"""

import contextlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from michell import Finding
from michell.base import Floats

Imbalance: TypeAlias = Callable[[Floats], Floats]

TOLERANCE = 1e-6
ROUGH = 2e-4
"""Enough for a balance that only leads the way to another."""
AIM = 1e-7
ENOUGH = TOLERANCE / 2
"""The aim where each step is costly. With half, the moment is within the tolerance about any point of the hull."""
# The loads take a small step where the water passes the foot of a transom. A balance that lies on one is within this.
_ON_A_STEP = 5e-4
# A search that stalls this near a balance has met ripples in the loads. Brackets of these longest steps get past them.
_NEAR, _BRACKETS = 1e-2, (0.05, 0.15, 0.4, 1.0)
_MOST_STEPS = 40
_SHARES = (1.0, 0.5, 0.2, 0.05)
# As a share of the longest step: wide enough to see past the ripples that a grid of offsets leaves in the loads.
_DIFFERENCE = 0.02


class Start(NamedTuple):
    """An attitude, and an estimate of the stiffness there."""

    attitude: Floats
    stiffness: Floats


class OutOfReachError(Exception):
    """No balance was found. The `cause` is a clause that completes "no equilibrium was found, since ..."."""

    def __init__(
        self, template: str = "the forces and moments could not be brought to balance", /, **values: Any
    ) -> None:
        self.cause = Finding("no-equilibrium", template, **values)
        super().__init__(self.cause)


class AgroundError(OutOfReachError):
    """The keel meets the bottom on the way to a balance."""


def balanced(imbalance: Imbalance, start: Floats, stiffness: Floats, longest_step: Floats, aim: float = AIM) -> Start:
    """Return an attitude whose imbalance is within `aim`, or as near as the loads allow, or raise `OutOfReachError`."""
    attitude, left, is_fresh = start, imbalance(start), False
    obstacle = OutOfReachError()
    for _ in range(_MOST_STEPS):
        if np.abs(left).max() <= aim:
            break
        # Progress is measured in steps still to go, which weighs force and moment alike.
        compliance = _inverse(stiffness) / longest_step[:, None]
        to_go = float(np.linalg.norm(compliance @ left))
        for share in _SHARES if is_fresh else _SHARES[:1]:
            step = share * longest_step * (compliance @ left) / max(to_go, 1.0)
            try:
                after = imbalance(attitude + step)
            except OutOfReachError as error:
                obstacle = error
                continue
            if np.linalg.norm(compliance @ after) < to_go * (1 - 0.1 * share / max(to_go, 1.0)):
                direction = step / longest_step**2
                stiffness = stiffness + np.outer(left - after - stiffness @ step, direction) / (direction @ step)
                attitude, left, is_fresh = attitude + step, after, False
                break
        else:
            if is_fresh or np.abs(left).max() <= ENOUGH:
                break
            stiffness, is_fresh = stiffness_at(imbalance, attitude, longest_step), True
    if aim < ROUGH and _ON_A_STEP < np.abs(left).max() < _NEAR:
        with contextlib.suppress(OutOfReachError):
            attitude = _bracketed(imbalance, attitude, longest_step)
            left = imbalance(attitude)
    if np.abs(left).max() > max(_ON_A_STEP, aim):
        raise obstacle
    return Start(attitude, stiffness)


def _inverse(stiffness: Floats) -> Floats:
    """Invert a stiffness, in a twentieth of NumPy's time unless it is singular."""
    (a, b), (c, d) = stiffness.tolist()
    if abs(determinant := a * d - b * c) <= 1e-12 * (a * a + b * b + c * c + d * d):
        return np.asarray(np.linalg.pinv(stiffness), np.float64)
    return np.asarray(np.array([[d, -b], [-c, a]]) / determinant)


def _bracketed(imbalance: Imbalance, near: Floats, longest_step: Floats) -> Floats:
    """Find the trim at which the moment vanishes, with the heave balanced at each. It is slow, but needs no slopes."""
    from scipy.optimize import brentq  # Slow to import, and seldom needed.

    def zero(push: Callable[[float], float], axis: int) -> float:
        """Follow a force or a moment from `near` to where it changes sign."""
        start = near.item(axis)
        sign = np.copysign(1.0, push(start))
        for end in (start + sign * share * longest_step[axis] for share in _BRACKETS):
            if sign * push(end) <= 0:
                return brentq(push, start, end, xtol=AIM * longest_step[axis])
        raise OutOfReachError

    def afloat(trim: float) -> Floats:
        return np.array([zero(lambda rise: imbalance(np.array([rise, trim])).item(0), 0), trim])

    return afloat(zero(lambda trim: imbalance(afloat(trim)).item(1), 1))


def stiffness_at(imbalance: Imbalance, attitude: Floats, longest_step: Floats) -> Floats:
    """Return the stiffness by one-sided differences, taken on whichever side can be reached."""
    here = imbalance(attitude)

    def column(step: Floats) -> Floats:
        # Just above the bottom, a long step of trim touches it either way.
        for share in (1, -1, 0.1, -0.1, 0.01):
            with contextlib.suppress(OutOfReachError):
                return np.asarray((here - imbalance(attitude + share * step)) / (share * step.sum()))
        return np.asarray((imbalance(attitude - 0.01 * step) - here) / (0.01 * step.sum()))

    return np.column_stack([column(step) for step in np.diag(_DIFFERENCE * longest_step)])


def unstable_mode(stiffness: Floats) -> str | None:
    """Name the motion that a small disturbance would start: heave, or pitch with the heave free to follow."""
    if stiffness[0, 0] <= 0:
        return "heave"
    return "pitch" if np.linalg.det(stiffness) <= 0 else None


# A stiffness measured this few Froude numbers and longest steps away still shows stability, if it kept this share of
# the hydrostatic one in heave and in pitch.
_NEAR_FROUDE, _NEAR_STEPS, _AMPLE = 0.1, 1.0, 0.6
# The attitudes at up to this many speeds foretell the next.
_MOST_POINTS = 7


def _extrapolated(froudes: Floats, attitudes: Floats, froude: float) -> Floats:
    """Sum Newton's series from the last attitude back: up to a parabola, and beyond while its terms shrink."""
    guess, differences, factor, size = attitudes[-1], attitudes, 1.0, np.inf
    for order in range(1, len(froudes)):
        differences = (differences[1:] - differences[:-1]) / (froudes[order:] - froudes[:-order])[:, None]
        factor *= froude - froudes[-order]
        term, last_size = factor * differences[-1], size
        if (size := float(np.hypot(*term))) > last_size and order > 2:
            break
        guess = guess + term
    return np.asarray(guess)


class March:
    """The stable attitudes found so far, at rising Froude numbers, from which each next speed starts."""

    def __init__(self, rest: Start, longest_step: Floats) -> None:
        self._rest, self._longest_step = rest, longest_step
        self._found: list[tuple[float, Start]] = []
        self._ample: tuple[float, Floats] | None = None

    def starts(self, froude: float) -> list[Start]:
        """Return where to start from, the likeliest first."""
        if not self._found:
            return [self._rest]
        last = self._found[-1][1]
        known = dict(self._found[-_MOST_POINTS:])
        if len(known) < 2 or froude - max(known) > _NEAR_FROUDE:
            return [last, self._rest]
        guess = _extrapolated(np.array(list(known)), np.array([each.attitude for each in known.values()]), froude)
        change = np.clip(guess - last.attitude, -self._longest_step, self._longest_step)
        return [Start(last.attitude + change, last.stiffness), last, self._rest]

    def vouches_for(self, froude: float, found: Start) -> bool:
        """Tell whether an equilibrium is so plainly stable that its stiffness need not be measured anew."""
        if self._ample is None or froude - self._ample[0] > _NEAR_FROUDE:
            return False
        is_near = (np.abs(found.attitude - self._ample[1]) < _NEAR_STEPS * self._longest_step).all()
        return bool(is_near) and self._is_ample(found.stiffness)

    def add(self, froude: float, found: Start | None, *, measured: bool = False) -> None:
        """Record a stable attitude, whose stiffness was `measured` or is the solver's estimate. None ends the line."""
        if found is None:
            self._found, self._ample = [], None
            return
        self._found.append((froude, found))
        if measured:
            self._ample = (froude, found.attitude) if self._is_ample(found.stiffness) else None

    def _is_ample(self, stiffness: Floats) -> bool:
        rest = self._rest.stiffness
        if not stiffness[0, 0] > _AMPLE * rest[0, 0] > 0:
            return False
        return bool(np.linalg.det(stiffness) / stiffness[0, 0] > _AMPLE * np.linalg.det(rest) / rest[0, 0] > 0)
