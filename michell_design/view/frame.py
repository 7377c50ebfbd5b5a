"""All that the page shows of one state of its controls."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from empirical.methods import CHECKING_METHOD
from michell import Finding, FlowField, InputError, WavePattern
from michell.base import Floats
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of, with_keys
from michell_design.jobs.resistance.study import Prediction, predict
from michell_design.jobs.waves.study import WakeView, near_flow

_DRAWN_SPEEDS, _DRAWN_FREE_SPEEDS = 81, 15
# The water that is shown: in extents of the vessel, and in points.
_AHEAD, _ASTERN, _ABEAM, _ALONG, _ACROSS = 0.25, 2.5, 1.2, 140, 80


@dataclass(frozen=True, eq=False)
class Frame:
    """A case at one speed, with its curves. `pattern` is None if that cannot be computed, and a warning says why."""

    case: Case
    speed: float
    speed_range: tuple[float, float]
    curves: Prediction
    here: Prediction
    pattern: WavePattern | None
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]


def bare_frame(case: Case, speed: float, speed_range: tuple[float, float]) -> Frame:
    """Compute a frame's figures and its curves between two speeds, which is all that shows of a pinned one."""
    count = _DRAWN_FREE_SPEEDS if calls.is_free(keys_of(case)) else _DRAWN_SPEEDS
    curves, here = _at(case, np.linspace(*speed_range, count)), _at(case, np.array([speed]))
    return Frame(case, speed, speed_range, curves, here, None, (), ())


def frame_of(case: Case, speed: float, speed_range: tuple[float, float]) -> Frame:
    """Compute a whole frame."""
    frame = bare_frame(case, speed, speed_range)
    pattern, findings = None, frame.here.warnings
    try:
        pattern = _pattern(WakeView(case.vessel, speed, case.water))
    except InputError as error:
        findings += (Finding("waves-not-shown", "The waves are not shown. {reason}", reason=error.finding),)
    frame.curves.series  # noqa: B018 - computed here, and not on the page's thread
    return dataclasses.replace(frame, pattern=pattern, notes=(*frame.here.notes, *case.notes), warnings=findings)


def by_panels(case: Case, speed: float) -> Prediction:
    """Return the results at one speed by the panel method."""
    return _at(with_keys(case, resistance={"method": CHECKING_METHOD.name}), np.array([speed]))


def pressure_by_panels(case: Case, speed: float) -> FlowField:
    """Return the flow round the vessel as the page shows it, at rest."""
    return near_flow(with_keys(case, attitude={"free": False}), speed).field


def _pattern(wake: WakeView) -> WavePattern:
    outermost = max(abs(hull.y) for hull in wake.vessel.hulls)
    abeam = min(outermost + _ABEAM * wake.length, (wake.water.width or np.inf) / 2)
    x = np.linspace(wake.stern - _ASTERN * wake.length, wake.bow + _AHEAD * wake.length, _ALONG)
    return wake.pattern(x, np.linspace(-abeam, abeam, _ACROSS))


def _at(case: Case, speeds: Floats) -> Prediction:
    """The speed for a power takes a search of its own, and is left to the report."""
    keys = keys_of(case)
    propulsion = {name: value for name, value in keys.get("propulsion", {}).items() if name != "installed_power_kw"}
    return predict(dataclasses.replace(case, speeds=tuple(speeds.tolist()), _keys=keys | {"propulsion": propulsion}))
