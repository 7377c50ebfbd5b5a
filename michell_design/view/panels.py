"""Checking a design by the panel method, a speed at a time."""

from dataclasses import dataclass, replace

import numpy as np

from empirical.methods import CHECKING_METHOD
from michell import Finding, FlowField, InputError
from michell_design.cases.case import with_keys
from michell_design.jobs.resistance.study import Prediction, curves_of
from michell_design.jobs.waves.study import near_flow
from michell_design.view.controls import speed_range
from michell_design.view.design import Design
from michell_design.view.frame import Frame

_SPEEDS, _LOWEST_FROUDE = 7, 0.2


@dataclass(frozen=True, eq=False)
class Panels:
    """What the panels have found for a design so far.

    Attributes
    ----------
    speeds, done
        The speeds to solve, m/s, and how many of them have been tried. The first was the marked one.
    pressure
        The flow at that first speed, with the vessel held fixed.
    """

    design: Design
    speeds: tuple[float, ...]
    done: int = 0
    points: tuple[Prediction, ...] = ()
    pressure: FlowField | None = None
    warnings: tuple[Finding, ...] = ()
    is_running: bool = True

    def at(self, speed: float) -> Prediction | None:
        """Return the result at a speed in m/s, if there is one."""
        return next((each for each in self.points if np.isclose(each.resistance.speed[0], speed, rtol=1e-9)), None)


def planned(frame: Frame) -> Panels:
    """Choose the speeds: the marked one, and then the rest from the fastest, which takes least time."""
    if frame.design.planes:
        raise InputError("The panel method leaves out the lift of planing, so it cannot check a planing craft.")
    if frame.speed == 0:
        raise InputError('The panel method needs a moving vessel. Set "Speed" above 0.')
    lowest, highest = speed_range(frame.design.case)
    slowest = min(max(lowest, _LOWEST_FROUDE * frame.speed / frame.froude), highest)
    others = [each for each in np.linspace(highest, slowest, _SPEEDS).tolist() if not np.isclose(each, frame.speed)]
    return Panels(frame.design, (frame.speed, *dict.fromkeys(others)))


def advanced(panels: Panels) -> Panels:
    """Solve the next speed. If that has no result, a warning says why."""
    case, speed = panels.design.case, panels.speeds[panels.done]
    try:
        point = curves_of(with_keys(case, resistance={"method": CHECKING_METHOD.name}), np.array([speed]))
        panels = replace(panels, points=(*panels.points, point), warnings=panels.warnings + point.warnings)
        if not panels.done:
            panels = replace(panels, pressure=near_flow(with_keys(case, attitude={"free": False}), speed).field)
    except InputError as error:
        panels = replace(panels, warnings=(*panels.warnings, error.finding))
    return replace(panels, done=panels.done + 1, is_running=panels.done + 1 < len(panels.speeds))
