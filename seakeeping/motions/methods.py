"""The two ways to find the potential flow's forces in waves, in one table by name."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from michell import Finding, Hull, Vessel, Water
from michell.base import MAX_PANEL_WAVES, MAX_WAVES, Complexes, Floats, RegularWaves, WaveForces
from michell.panels import panel_forces, panel_shares
from michell.strips import strip_forces

Origin: TypeAlias = tuple[float, float, float]


class Problem(NamedTuple):
    """A vessel in its water, the origin of its motions, and the options that only the panels read."""

    vessel: Hull | Vessel
    water: Water
    origin: Origin
    fineness: float = 1.0
    workers: int = 1


class MotionMethod(NamedTuple):
    """A method's name for a sentence, whether it takes seconds, the most waves of a call, and its forces."""

    title: str
    is_slow: bool
    most_waves: int
    forces: Callable[[Problem, RegularWaves], tuple[WaveForces, tuple[Finding, ...]]]


def _by_strips(problem: Problem, waves: RegularWaves) -> tuple[WaveForces, tuple[Finding, ...]]:
    return strip_forces(problem.vessel, waves, problem.water, problem.origin), ()


def _by_panels(problem: Problem, waves: RegularWaves) -> tuple[WaveForces, tuple[Finding, ...]]:
    """Where the panels do not hold, their forces give way smoothly to those of the strips."""
    vessel, water, origin, fineness, workers = problem
    shares = panel_shares(vessel, waves, fineness)
    strips, solved = strip_forces(vessel, waves, water, origin), shares > 0
    findings = _strip_findings(waves, shares < 1)
    if not solved.any():
        return strips, findings
    panels, share = panel_forces(vessel, waves.only(solved), water, origin, fineness, workers), shares[solved]

    def blended(of_strips: Complexes, of_panels: Complexes) -> Complexes:
        result = of_strips.copy()
        result[solved] += ((of_panels - of_strips[solved]).T * share).T
        return result

    def added_resistance(motions: Complexes) -> Floats:
        resistance = strips.added_resistance(motions)
        resistance[solved] += share * (panels.added_resistance(motions[solved]) - resistance[solved])
        return resistance

    radiation, exciting = blended(strips.radiation, panels.radiation), blended(strips.exciting, panels.exciting)
    return WaveForces(radiation, exciting, added_resistance), findings


def _strip_findings(waves: RegularWaves, by_strips: NDArray[np.bool_]) -> tuple[Finding, ...]:
    if not by_strips.any():
        return ()
    finding = Finding(
        "passed-to-strips",
        "At {speeds:each speed}, strip theory takes over, in whole or in part, for {share:span .0%} of the waves. They "
        "are among those {wavelengths:span .4g} m long, at headings of {headings_deg:span .0f} degrees. The panels "
        "need the vessel to leave behind all the waves that it makes, and need waves that are not too short for them. "
        "By strips, hulls do not feel each other.",
        share=float(by_strips.mean()),
        speeds=waves.speed,
        wavelengths=2 * np.pi / waves.wave_number[by_strips],
        headings_deg=np.degrees(np.arctan2(waves.sine[by_strips], waves.cosine[by_strips])) % 360,
    )
    return (finding,)


MOTION_METHODS = {
    "strip": MotionMethod("strip theory", False, MAX_WAVES, _by_strips),
    "panel": MotionMethod("the panel method", True, MAX_PANEL_WAVES, _by_panels),
}
DEFAULT_MOTION_METHOD = "strip"
