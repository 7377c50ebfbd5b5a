"""The parts of the page that show a frame: figures, the picture, curves, warnings, the pinned design and notes."""

from nicegui import ui

from michell_design.view import figures
from michell_design.view.charts import charts_of
from michell_design.view.differences import differences
from michell_design.view.frame import Frame
from michell_design.view.picture import Painter
from michell_design.view.session import Session
from michell_design.view.state import State
from michell_design.view.widgets import Curves, Field, Readout, Stage, set_class


class Headlines:
    """What stays in sight in any window: the figures, the picture, and the warnings with the notes below them."""

    def __init__(self) -> None:
        self._painter = Painter()
        self._painted: object = None
        with ui.element().classes("figures result"):
            self._figures, self._sea = Readout("figures"), Readout("figures").classes("in-sea")
        self._stage = Stage().classes("result")
        with ui.element("section").classes("warnings result").props("tabindex=0 aria-label=Warnings") as self._box:
            self._heading = ui.label().classes("heading")
            self._warnings = Readout("list")
            self._notes = Readout("list").classes("notes")

    def show(self, state: State, frame: Frame) -> None:
        """Show a state's frame."""
        panels, warnings = figures.panels_of(state), figures.warnings_of(state)
        self._figures.show(figures.figures_of(frame, panels))
        self._sea.show(figures.sea_figures(frame))
        self._warnings.show(warnings)
        self._notes.show([f"Note: {note}" for note in figures.notes_of(frame)])
        count = f"{len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else "No warnings"
        self._heading.set_text(f"{count} for these curves")
        set_class(self._box, "has-some", bool(warnings))
        if self._painted != (painted := (frame, id(panels.pressure) if panels and panels.pressure else None)):
            self._painted = painted
            self._stage.show(self._painter.picture(frame, panels))


class Details:
    """The curves, the pinned design and the hydrostatics."""

    def __init__(self, session: Session) -> None:
        self._curves = Curves().classes("result")
        with ui.element().classes("details result").props("tabindex=0"):
            with ui.element("section").classes("pinned") as self._pinned:
                self._name = Field("text", "Name of the pinned design", session.name_pin)
                self._differences = Readout("list").classes("differences")
            self._table = Readout("table").classes("hydrostatics")

    def show(self, state: State, frame: Frame) -> None:
        """Show a state's frame."""
        name = state.pin.name if state.pin else ""
        self._curves.show(charts_of(frame, figures.panels_of(state), name))
        self._table.show(figures.hydrostatics_of(frame))
        self._pinned.set_visibility(state.pin is not None)
        if state.pin:
            self._name.show(text=name)
            self._differences.show(differences(state.pin.design, frame.design) or ["Nothing differs yet."])
