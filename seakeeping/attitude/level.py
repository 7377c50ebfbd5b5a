"""A vessel with fins when it is level: its stability in pitch, the speed at which that ends, and the fins' angles.

All are found whether or not the vessel has a stable attitude, since they tell how to give it one.
"""

import contextlib
import copy
import dataclasses
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from michell.base import Floats, in_threads
from seakeeping.attitude.balance import Balance
from seakeeping.attitude.fins import STALL_DEG, Foil
from seakeeping.attitude.forces import Forces
from seakeeping.attitude.linearised import LinearisedFlow
from seakeeping.attitude.solver import TOLERANCE, OutOfReachError, balanced, stiffness_at

_LONGEST_TURN = 0.5  # radians
# The search for instability: its widest step and the first speed that it adds, as Froude numbers, and how nearly it
# closes in, as a share of the speed.
_FINE_SEARCH, _COARSE_SEARCH = (0.025, 0.1, 1e-4), (0.05, 0.2, 1e-2)
_MOST_CUTS = 30
# A slow method's slopes, in lengths and radians: across the attitude of rest, and wide enough to see past its noise.
_ACROSS = np.array([-0.004, 0.024])


class Level(NamedTuple):
    """At one speed: the metacentric height in pitch, m, each fin's part of it, and each one's angle in degrees."""

    stability: float | None
    shares: list[float | None]
    angles: list[float | None]


class LevelStudy:
    """The stability and the fins' angles of a balance, with a fixed `unloading` at each of its speeds."""

    def __init__(self, balance: Balance, unloading: ArrayLike) -> None:
        self._balance, self._ship = balance, balance.ship
        self._own = balance.forces(unloading)
        self._ready = functools.cache(self._made_ready)

    def levels(self) -> list[Level]:
        """Return what holds at each of the balance's speeds."""
        workers = self._balance.options.flow.workers if self._balance.is_linearised else 1
        return in_threads(self._level, [each.speed for each in self._own], workers)

    def unstable_speed(self, foils: tuple[Foil, ...]) -> float | None:
        """Return the lowest speed, up to the balance's highest, at which these fins leave no stability."""

        def stability(speed: float) -> float | None:
            return self.stability(speed, foils)

        step, first, tolerance = _COARSE_SEARCH if self._balance.is_linearised else _FINE_SEARCH
        unit = math.sqrt(self._ship.water.gravity * self._ship.length)
        speeds = [0.0]
        for own in np.unique(self._balance.speeds).tolist():
            start = min(max(speeds[-1], first * unit), own)
            speeds += np.linspace(start, own, math.ceil((own - start) / (step * unit)) + 1).tolist()
        stable = None
        for speed in dict.fromkeys(speeds):
            if (height := stability(speed)) is None:
                continue
            if height <= 0:
                return speed if stable is None else _crossing(stability, stable, (speed, height), tolerance)
            stable = speed, height
        return None

    def _made_ready(self, speed: float) -> Forces | None:
        """Return the forces at any speed. They keep each flow, so that other fins cost next to nothing."""
        own = min(self._own, key=lambda forces: abs(forces.speed - speed))
        forces = own if own.speed == speed else self._at_another(own, speed)
        if not (self._balance.is_linearised and speed):
            return forces
        flow = LinearisedFlow(self._ship, speed, forces.options, np.zeros(4))
        try:
            flow.sketch(self._balance.at_rest - _ACROSS / 2, _ACROSS)
        except OutOfReachError:
            return None
        return dataclasses.replace(forces, linearised=flow)

    def _at_another(self, nearest: Forces, speed: float) -> Forces:
        """Overrides are known at the balance's speeds alone, and go from the nearest as the speed squared."""
        ratio = (speed / nearest.speed) ** 2 if nearest.speed else 0.0
        overrides = {part: ratio * force for part, force in nearest.options.overridden(nearest.speed).items()}
        return dataclasses.replace(nearest, speed=speed, options=nearest.options._replace(overrides=overrides))

    def stability(self, speed: float, foils: tuple[Foil, ...]) -> float | None:
        """Return the moment that resists trim over the weight, with the heave free to follow, in m a radian."""
        ship, forces = self._ship, self._ready(speed)
        if forces is None:
            return None
        imbalance = dataclasses.replace(forces, foils=foils).imbalance if speed else ship.afloat
        try:
            stiffness = stiffness_at(imbalance, self._balance.at_rest, ship.longest_step)
        except OutOfReachError:
            return None
        return float(ship.length * np.linalg.det(stiffness) / stiffness[0, 0]) if stiffness[0, 0] > 0 else None

    def _level(self, speed: float) -> Level:
        foils = self._balance.foils
        whole, shares = self.stability(speed, foils), []
        for number in range(len(foils)):
            without = self.stability(speed, foils[:number] + foils[number + 1 :])
            shares.append(None if whole is None or without is None else whole - without)
        angles: list[float | None] = [None] * len(foils)
        if speed and (forces := self._ready(speed)):
            # Full flows correct the sketch for each fin in turn, but the stability stays that of the sketch.
            forces = dataclasses.replace(forces, linearised=copy.copy(forces.linearised))
            for number in range(len(foils)):
                with contextlib.suppress(OutOfReachError):
                    angles[number] = self._angle(forces, number)
        return Level(whole, shares, angles)

    def _angle(self, forces: Forces, number: int) -> float:
        """Return the angle of one fin that leaves no trim, in degrees, while the others stay as set."""
        forces.settled(lambda _: np.array([self._levelled(forces, number)[0], 0.0]), self._balance.at_rest)
        return math.degrees(self._levelled(forces, number)[1])

    def _levelled(self, forces: Forces, number: int) -> list[float]:
        """Return the rise and the fin's angle at which the forces balance with no trim, unless it stalls."""
        foils = list(forces.foils)

        def imbalance(unknowns: Floats) -> Floats:
            foils[number] = foils[number]._replace(angle=unknowns.item(1))
            return dataclasses.replace(forces, foils=tuple(foils)).imbalance(np.array([unknowns[0], 0.0]))

        start, longest = (
            np.array([self._balance.at_rest[0], 0.0]),
            np.array([self._ship.longest_step[0], _LONGEST_TURN]),
        )
        found = balanced(imbalance, start, stiffness_at(imbalance, start, longest), longest).attitude
        if np.abs(imbalance(found)).max() > TOLERANCE or abs(found[1]) > math.radians(STALL_DEG):
            raise OutOfReachError
        return [found.item(0), found.item(1)]


def _crossing(
    height_at: Callable[[float], float | None],
    stable: tuple[float, float],
    unstable: tuple[float, float],
    tolerance: float,
) -> float:
    """Close in on the zero between two (speed, height), by false position: the height is nearly straight in speed².

    Unlike SciPy's methods, this stops at a speed that has no flow, and still has an estimate.
    """
    speed = math.inf
    for _ in range(_MOST_CUTS):
        (low, above), (high, below), last = stable, unstable, speed
        speed = math.sqrt(low**2 + (high**2 - low**2) * above / (above - below))
        if abs(speed - last) <= tolerance * speed or (height := height_at(speed)) is None:
            break
        stable, unstable = ((speed, height), unstable) if height > 0 else (stable, (speed, height))
    return speed
