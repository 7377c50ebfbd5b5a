"""What ``stage.js`` draws of a frame: the hulls at their attitude, and their own waves or the sea."""

import math
from typing import Any

import numpy as np

from michell import WavePattern
from michell.geometry import mid_length
from michell_design.cases.case import Case
from michell_design.view import meshes
from michell_design.view.design import ends_of, water_shown
from michell_design.view.frame import Frame
from michell_design.view.panels import Panels
from michell_design.view.sea import InSea
from michell_design.view.wording import sentences

_SEA_CAPTION = "One long-crested record of this sea, in real time, at the speed held."


class Painter:
    """Makes the pictures for one page. The waves' colours keep their scale at one speed, so that changes show."""

    def __init__(self) -> None:
        self._coloured_for: object = None
        self._highest = 1.0

    def picture(self, frame: Frame, panels: Panels | None) -> dict[str, Any]:
        """Return a picture, whose lengths are in units of the vessel's size. A new `aim` turns the camera anew."""
        case, source = frame.design.case, frame.design.source
        scale, (stern, bow) = _scale(frame), ends_of(case)
        field = panels.pressure if panels and panels.speeds[0] == frame.speed and not frame.sea else None
        vessel = [meshes.hull_grids(hull, scale, wet=field is None) for hull in case.vessel.hulls]
        water, caption = ([], _SEA_CAPTION) if frame.sea else self._calm_water(frame, scale)
        if field is not None:
            limit = float(np.quantile(np.abs(field.pressure_coefficient), 0.97)) or 1.0
            vessel.append(meshes.pressure_grids(field, limit, scale))
            caption += f' "Below" shows the pressure coefficient, held fixed: blue is -{limit:.2f}, red {limit:.2f}.'
        return {
            "aim": hash((source.path, scale, frame.sea is None)).to_bytes(8, signed=True).hex(),
            "middle": [(stern + bow) / 2 / scale, case.vessel.hydrostatics.centre_of_buoyancy[1] / scale],
            "vessel": vessel,
            "water": water,
            "pivot": mid_length(case.vessel.hulls) / scale,
            "sinkage": frame.drawn_attitude.sinkage / scale,
            "trim": math.radians(frame.drawn_attitude.trim_deg),
            "sea": frame.sea and _sea(frame.sea, scale),
            "caption": caption,
        }

    def _calm_water(self, frame: Frame, scale: float) -> tuple[list[meshes.Grids], str]:
        if not isinstance(waves := frame.waves, WavePattern):
            x, y = (each[[0, -1]] for each in water_shown(frame.design.case))
            reason = " ".join(sentences([waves] if waves else [], frame.design.source))
            return [meshes.water_grids(x, y, np.zeros((2, 2)), 1.0, scale)], f"No waves are drawn. {reason}"
        if self._coloured_for != (key := (frame.design.source, frame.speed)):
            self._coloured_for, self._highest = key, float(np.quantile(np.abs(waves.elevation), 0.995)) or 1.0
        caption = f"Thin-ship waves, true only astern. White is {self._highest:.2g} m high."
        return [meshes.water_grids(waves.x, waves.y, waves.elevation, self._highest, scale)], caption


def _size(case: Case) -> float:
    stern, bow = ends_of(case)
    return math.hypot(bow - stern, case.vessel.hydrostatics.beam)


def _scale(frame: Frame) -> float:
    """Return the size of the file's own vessel, so that one is seen to grow. It is doubled or halved to keep up."""
    own = _size(frame.design.source.parent)
    return float(own * 2.0 ** math.trunc(math.log2(_size(frame.design.case) / own)))


def _sea(sea: InSea, scale: float) -> dict[str, Any]:
    """Each complex amplitude is a pair of its size and its phase."""
    amplitudes = {"elevation": sea.elevation / scale, "heave": sea.heave / scale, "pitch": sea.pitch, "roll": sea.roll}
    return {name: np.column_stack([abs(each), np.angle(each)]).tolist() for name, each in amplitudes.items()} | {
        "wavenumbers": (sea.wavenumbers * scale).tolist(),
        "frequencies": sea.frequencies.tolist(),
        "heading": math.radians(sea.sea.heading_deg),
        "height": sea.sea.significant_height / scale,
        "centre": [each / scale for each in sea.centre],
    }
