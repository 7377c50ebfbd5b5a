"""A source as the controls have changed it, and its results in calm water.

Results are remembered for the last few designs, so that moving one control computes only what depends on it.
"""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from michell import Finding, InputError, Vessel, WavePattern
from michell.base import Floats
from michell.geometry import wet_part
from michell_design.cases import calls
from michell_design.cases.case import Case, balance_of, keys_of
from michell_design.cases.loading import afloat
from michell_design.jobs.resistance.study import Prediction, curves_of
from michell_design.jobs.waves.study import WakeView
from michell_design.view.controls import draft_amidships
from michell_design.view.entries import Changes
from michell_design.view.source import Source

_REMEMBERED = 8
_DRAWN_SPEEDS, _DRAWN_FREE_SPEEDS = 81, 15
# The water that is shown: in extents of the vessel, and in points.
_AHEAD, _ASTERN, _ABEAM, _ALONG, _ACROSS = 0.5, 2.5, 1.2, 150, 80


@dataclass(frozen=True, eq=False)
class Design:
    """The case that some changes make of a source.

    Attributes
    ----------
    draft
        Amidships, m.
    at_rest
        The case's vessel. If it is free, it has found the draft and the trim of any stated mass and centre of mass.
    notes
        What was assumed in building it.
    """

    source: Source
    changes: Changes
    case: Case
    draft: float
    at_rest: Vessel
    notes: tuple[Finding, ...]

    @property
    def is_free(self) -> bool:
        """Whether the vessel sinks and trims."""
        return calls.is_free(keys_of(self.case))

    @property
    def planes(self) -> bool:
        """Whether it is computed as a planing craft, for which there are neither waves to show nor panels."""
        return calls.method(keys_of(self.case)).planes


class Attitude(NamedTuple):
    """The sinkage at mid-length, m, and the trim bow up."""

    sinkage: float = 0.0
    trim_deg: float = 0.0


@functools.lru_cache(_REMEMBERED)
def design_of(source: Source, changes: Changes) -> Design:
    """Build a design."""
    case = source.case(dict(changes)) if changes else source.parent
    at_rest, notes = _loaded(case)
    return Design(source, changes, case, draft_amidships(source, dict(changes), case), at_rest, notes + case.notes)


def _loaded(case: Case) -> tuple[Vessel, tuple[Finding, ...]]:
    """Return a case's vessel at rest, with a note on what any stated mass and centre of mass have done to it."""
    keys = keys_of(case)
    if not calls.is_free(keys):
        template = (
            "Held fixed, the vessel keeps its draft and its trim in calm water, whatever mass and centre of mass the "
            "case states. To count them, add `free=True`."
        )
        is_stated = keys.get("attitude", {}).keys() & {"mass", "centre_of_mass_x"}
        return case.vessel, (Finding("loading-left-out", template),) if is_stated else ()
    if (resting := afloat(case)).vessel is case.vessel:
        return case.vessel, ()
    template = (
        "As it is loaded, the vessel has a sinkage of {sinkage:z.3f} m and a trim of {trim_deg:z.2f}° even at rest. "
        "The sinkage and the trim under way include these."
    )
    pose = resting.pose
    note = Finding("loaded-at-rest", template, sinkage=float(pose.sinkage), trim_deg=math.degrees(pose.trim))
    return resting.vessel, (note,)


@functools.lru_cache(_REMEMBERED)
def curves_between(design: Design, lowest: float, highest: float) -> Prediction:
    """Compute the curves between two speeds in m/s, with the series' estimates."""
    curves = curves_of(
        design.case, np.linspace(lowest, highest, _DRAWN_FREE_SPEEDS if design.is_free else _DRAWN_SPEEDS)
    )
    curves.series  # noqa: B018 - computed here, and not on the page's thread
    return curves


@functools.lru_cache(_REMEMBERED)
def results_at(design: Design, speed: float) -> Prediction:
    """Compute the resistance and the power at one speed in m/s."""
    return curves_of(design.case, np.array([speed]))


@functools.lru_cache(_REMEMBERED)
def attitude_at(design: Design, speed: float) -> Attitude | None:
    """Compute the running attitude at a speed in m/s. It is None if the vessel is held fixed, or has none."""
    state = balance_of(design.case, [speed]).solve()[0].state if design.is_free else None
    return Attitude(float(state.pose.sinkage), math.degrees(state.pose.trim)) if state else None


def ends_of(case: Case) -> tuple[float, float]:
    """Return the x of a vessel's aftmost and foremost wet points, m."""
    parts = [wet_part(hull) for hull in case.vessel.hulls]
    return min(part.stern for part in parts), max(part.bow for part in parts)


def water_shown(case: Case) -> tuple[Floats, Floats]:
    """Return the x and the y of the grid on which the surface is drawn, m."""
    stern, bow = ends_of(case)
    outermost, length = max(abs(hull.y) for hull in case.vessel.hulls), bow - stern
    abeam = min(outermost + _ABEAM * length, (case.water.width or np.inf) / 2)
    return np.linspace(stern - _ASTERN * length, bow + _AHEAD * length, _ALONG), np.linspace(-abeam, abeam, _ACROSS)


@functools.lru_cache(_REMEMBERED)
def waves_at(design: Design, speed: float) -> WavePattern:
    """Compute the vessel's own waves at a speed in m/s."""
    if design.planes:
        raise InputError("The planing method gives no wave pattern.")
    if speed == 0:
        raise InputError("A vessel at rest makes no waves.")
    return WakeView(design.case.vessel, speed, design.case.water).pattern(*water_shown(design.case))
