"""The part of the page that shows results: figures, the scene, curves, hydrostatics, warnings and notes."""

import numpy as np
from nicegui import ui
from nicegui.elements.scene.scene_object3d import Object3D

from michell.geometry import mid_length
from michell_design.jobs.hydrostatics.table import particulars
from michell_design.output.speed_units import speed_unit
from michell_design.output.text import printable
from michell_design.output.wording import worded_for, worded_once
from michell_design.view import meshes
from michell_design.view.charts import TOTAL, WAVES, chart, power_of, reading
from michell_design.view.frame import Frame
from michell_design.view.session import Session

_HINT = "Drag to turn, and scroll to zoom."


class Grids(Object3D, component="grids.js"):
    """Coloured grids in a scene."""

    def __init__(self) -> None:
        super().__init__([])

    def show(self, parts: list[meshes.Grids]) -> None:
        """Replace all that it shows."""
        self.args[0] = parts
        self.run_method("show", parts)


class Results:
    """Follows a session. All text goes into labels and tables, which never take it for markup."""

    def __init__(self) -> None:
        self._drawn: tuple[object, object] = (None, None)
        self._scale, self._colour_range = 1.0, (0.0, 0.0)
        self._welcome = ui.label("Choose an example, or drop a hull file.").classes("text-gray-600 p-4")
        with ui.column().classes("gap-2 items-stretch") as self._all:
            with ui.row().classes("gap-x-8 gap-y-1"):
                self._figures = [self._figure(name) for name in ("total", "waves", "power")]
            camera = ui.scene.perspective_camera(fov=26, near=0.05, far=100)
            with ui.scene(grid=False, camera=camera, background_color="#f3f6f9", click_events=[], fps=3) as self._scene:
                self._grids = Grids()
            self._scene.classes("w-full h-[22rem] max-sm:h-60")
            self._caption = ui.label().classes("text-xs text-gray-600")
            with ui.element().classes("grid gap-2 grid-cols-1 md:grid-cols-2"):
                self._charts = [ui.echart({}).classes("h-72 min-w-0") for _ in range(2)]
            with ui.element().classes("grid gap-4 grid-cols-1 md:grid-cols-2 items-start"):
                self._warnings = ui.label().classes("whitespace-pre-line text-orange-900 break-words md:col-span-2")
                self._table = ui.label().classes("whitespace-pre font-mono text-xs overflow-x-auto")
                self._notes = ui.label().classes("whitespace-pre-line text-gray-600 break-words")
        self._all.set_visibility(False)

    @staticmethod
    def _figure(name: str) -> tuple[ui.label, ui.label]:
        with ui.element():
            return ui.label().classes("text-xs text-gray-600"), ui.label().classes(f"text-lg font-bold figure-{name}")

    def show(self, session: Session, is_new: bool) -> None:
        """Show the session's frame, and after a new source turn the camera to it."""
        frame, pinned = session.frame, session.pinned
        self._all.set_visibility(frame is not None)
        self._welcome.set_visibility(session.source is None)
        if frame is None or session.parent is None:
            self._drawn = (None, None)
            return
        if self._drawn[0] is None:
            self._aim_at(frame)
        if self._drawn != (frame, session.pressure):
            self._draw(frame, session, is_new)
        for (title, figure), quantity in zip(self._figures, (TOTAL, WAVES, power_of(frame, pinned)), strict=True):
            title.set_text(quantity.name)
            figure.set_text(reading(quantity, frame, pinned))
        for element, quantity in zip(self._charts, (TOTAL, power_of(frame, pinned)), strict=True):
            element.options.clear()
            element.options.update(chart(quantity, frame, pinned, session.panels, speed_unit(session.parent)))
        with worded_for(session.wording):
            findings = worded_once([*frame.warnings, *(text for found in session.panels for text in found.warnings)])
            notes = worded_once(frame.notes)
        self._warnings.set_text("\n".join(f"Warning: {printable(text)}" for text in findings))
        self._notes.set_text("\n".join(map(printable, notes)))
        self._table.set_text(_hydrostatics(frame, pinned))

    def _aim_at(self, frame: Frame) -> None:
        self._scale = frame.case.vessel.hydrostatics.length
        x = mid_length(frame.case.vessel.hulls) / self._scale
        self._scene.move_camera(x + 0.75, -1.9, 1.25, x - 0.4, 0.0, 0.0, duration=0)

    def _draw(self, frame: Frame, session: Session, is_new: bool) -> None:
        field, captions = session.pressure, []
        parts = [meshes.hull_grids(hull, self._scale, wet=field is None) for hull in frame.case.vessel.hulls]
        if frame.pattern is not None:
            # The colours keep their scale at one speed, so that waves can be seen to cancel.
            if is_new or self._colour_range[0] != frame.speed:
                self._colour_range = frame.speed, float(np.quantile(np.abs(frame.pattern.elevation), 0.995)) or 1.0
            parts.append(meshes.wave_grids(frame.pattern, self._colour_range[1], self._scale))
            captions.append(f"Thin-ship waves, true only astern: white is {self._colour_range[1]:.2g} m high.")
        if field is not None:
            limit = float(np.quantile(np.abs(field.pressure_coefficient), 0.97)) or 1.0
            parts.append(meshes.pressure_grids(field, limit, self._scale))
            captions.append(f"Look from below for the pressure coefficient: blue is -{limit:.2f}, red {limit:.2f}.")
        self._grids.show(parts)
        self._caption.set_text(" ".join([*captions, _HINT]))
        self._drawn = frame, field


def _hydrostatics(frame: Frame, pinned: Frame | None) -> str:
    """The whole vessel's, as lines of even width: a table's many cells would take longer to update than the scene."""
    rows = [row[:3] for row in particulars(frame.case, ())[1]]
    old = [row[:3] for row in particulars(pinned.case, ())[1]] if pinned else [[*row[:2], ""] for row in rows]
    lines = [("Hydrostatics", "", "Now", "Pinned" if pinned else "")]
    for (label, unit, value), (_, old_unit, was) in zip(rows, old, strict=True):
        lines.append((label, unit, value, was if old_unit == unit else f"{was} {old_unit}"))
    return "\n".join(f"{label:24}{unit:4}{value:>11}{was:>11}".rstrip() for label, unit, value, was in lines)
