"""What a bottom and walls add to the viscous drag, and the speeds at which they defeat the theory."""

import math
from typing import NamedTuple

import numpy as np

from empirical.checks import range_findings
from empirical.resistance.bodies import measure
from michell import Finding, Hull, Vessel, Water
from michell.base import NEAR_CRITICAL, PerSpeed, choked_range
from michell.geometry import check_clearance, hulls_of

RAVEN_RANGES = {"draft/depth": (0.0, 0.5), "the depth Froude number": (0.0, 0.65)}
RETURN_FLOW_BLOCKAGE = (0.0, 0.3)  # Of the greatest section, and a judgement.

_WORTH_A_WARNING = 0.01  # A smaller rise does no harm by being out of range.
_MEAN_BLOCKAGE = (1e-12, 0.8)  # At 0 and 1 the formula divides by zero.
_LEVELS_OFF = 0.98  # Of the speed that chokes the canal, where the return flow's slope is infinite.
_SHALLOW = 0.3  # Depth over length. In deeper water the critical speed has less and less effect.


def bottom_rise(draft: float, depth: float) -> float:
    """Return the share that shallow water adds to viscous drag (Raven 2016, in ITTC 7.5-04-01-01.1).

    >>> round(bottom_rise(5, 10), 3)
    0.165
    """
    return float(0.57 * (draft / depth) ** 1.79)


def canal_rise(blockage: PerSpeed, depth_froude: PerSpeed) -> PerSpeed:
    """Return v² − 1, where v is the speed of the water past a ship in a canal over the ship's own (Schijf 1949).

    Continuity and Bernoulli's law give v [1 − m − F² (v² − 1)/2] = 1 at a blockage m. That has no root in a choked
    canal, so the rise levels off just before, and fades out across the choked speeds. Above them it is zero.
    """
    blockage = np.clip(blockage, *_MEAN_BLOCKAGE)
    low, high = choked_range(blockage)
    froude = np.clip(depth_froude, 1e-9, high)
    froude = froude / (1 + (froude / (_LEVELS_OFF * low)) ** 32) ** (1 / 32)
    head = 1 - blockage + froude**2 / 2
    sine = froude * (1.5 / head) ** 1.5
    passing = 3 * np.sin(np.arcsin(np.minimum(sine, 1.0)) / 3) / (head * sine)
    left = np.clip((high - depth_froude) / (high - low), 0.0, 1.0)
    return (passing**2 - 1) * left**3 * (10 + left * (6 * left - 15))


class Shoaling(NamedTuple):
    """What the band of uncertainty needs to know of a bottom and walls.

    Attributes
    ----------
    draft_ratio
        Draft over depth.
    nearness
        To the critical speed: 1 there, a half at either end of the range in which the theory fails, and 0 far away.
    shallowness
        From 0 in water that is deep beside the vessel's length, to 1.
    """

    draft_ratio: float
    nearness: PerSpeed
    shallowness: float


class Confinement:
    """A vessel in water that has a depth, a width or both.

    `critical_range` has the speeds between which the theory fails, m/s, or is None if the water has no bottom.
    """

    def __init__(self, vessel: Hull | Vessel, water: Water) -> None:
        check_clearance(hulls_of(vessel), water)
        bodies, depth = measure(vessel), water.depth or math.inf
        drafts = [body.draft for body in bodies.each]
        self._critical, self._longest = math.sqrt(water.gravity * depth), bodies.longest
        self._draft_ratio, self._depth_ratio = max(drafts) / depth, depth / bodies.longest
        self._bottom = [bottom_rise(draft, depth) for draft in drafts]
        self._canal, self._blockage = math.inf, 0.0
        low, high = NEAR_CRITICAL
        self._choked = (1.0, 1.0)
        if water.width is not None:
            # The return flow of a narrow, deep canal does not reach the bottom.
            self._canal = water.width * min(depth, water.width + max(drafts))
            section = float(vessel.hydrostatics.sectional_areas.max())
            self._blockage = section / self._canal
            self._choked = choked_range(section / (water.width * depth))
            low, high = min(low, float(self._choked[0])), max(high, float(self._choked[1]))
        self._failing = low, high
        self.critical_range = None if water.depth is None else (low * self._critical, high * self._critical)

    def rises(self, speed: PerSpeed, volume: PerSpeed) -> list[PerSpeed]:
        """Return the share that is added to each body's viscous drag, for a vessel that displaces `volume`."""
        if self._canal == math.inf:
            return self._bottom
        # Friction acts all along the hull, so it is the mean section that counts.
        canal = canal_rise(volume / (self._longest * self._canal), speed / self._critical)
        canal = canal if np.ndim(canal) else float(canal)
        # Each holds the bottom's effect, so they are not added: the greater one takes over.
        return [(bottom**2 + canal**2) ** 0.5 for bottom in self._bottom]

    def shoaling(self, speed: PerSpeed) -> Shoaling:
        """Return what widens the band of uncertainty."""
        low, high = self._failing
        away = (2 * speed / self._critical - low - high) / (high - low)
        shallowness = math.hypot(1, self._depth_ratio / _SHALLOW) ** -2
        return Shoaling(self._draft_ratio, 0.5 ** (away**4) if self.critical_range else 0.0, shallowness)

    def findings(self, speed: PerSpeed) -> tuple[Finding, ...]:
        """Say where a rise that matters is outside its method's range."""
        findings: list[Finding] = []
        froudes = np.ravel(speed) / self._critical
        if max(self._bottom) >= _WORTH_A_WARNING:
            for (quantity, limits), values in zip(RAVEN_RANGES.items(), (self._draft_ratio, froudes), strict=True):
                findings += range_findings("Raven's rise of viscous drag in shallow water", quantity, values, limits)
        if self._blockage >= _WORTH_A_WARNING:
            method = "Schijf's return flow in a canal"
            findings += range_findings(method, "the blockage", self._blockage, RETURN_FLOW_BLOCKAGE)
            findings += range_findings(method, "the depth Froude number", froudes, (0, round(self._choked[0], 3)))
        return tuple(findings)
