"""The page: where a source comes from, the controls, the buttons, and the files that it hands out."""

import os
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from itertools import groupby
from pathlib import Path, PureWindowsPath

import tomli_w
from nicegui import ui
from nicegui.events import MultiUploadEventArguments

from michell import write_hull
from michell.base import MAX_SURFACE_BYTES
from michell.files import companion_files
from michell_design.cases import Keys, calls, example_files, is_case_file
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.resistance.study import predict
from michell_design.jobs.resistance.table import curve_columns
from michell_design.output.speed_units import speed_unit
from michell_design.output.text import csv_text, printable
from michell_design.report.page import report_page
from michell_design.view.controls import FREE_SWITCH, PANELS_BUTTON, Control, controls_of
from michell_design.view.results import Results
from michell_design.view.session import Session
from michell_design.view.source import Source
from michell_design.view.widgets import Slider, reading_form

_WATCH_EVERY = 0.4  # s
# Of the files that another file brings with it.
# Matplotlib's style is global.
_DRAWING = threading.Lock()


class Page:
    """One visitor's page. Files that are dropped on it are kept in `folder`."""

    def __init__(self, source: Source | None, folder: Path) -> None:
        self._session, self._folder = Session(self._show), folder
        self._sliders: dict[str, Slider] = {}
        self._was_busy = False
        ui.query(".nicegui-content").classes("p-3")
        # With no graphics card, a gliding knob takes the time that the curves need.
        ui.add_css("@layer theme { .q-slider * { transition: none !important } }")
        with ui.element().classes("w-full grid gap-4 grid-cols-1 lg:grid-cols-[21rem_minmax(0,1fr)]"):
            with ui.column().classes("gap-2 items-stretch min-w-0"):
                self._name = ui.label("michell").classes("text-xl font-bold break-all").props("role=heading")
                self._sources()
                self._reading = ui.column().classes("gap-0 items-stretch")
                self._controls = ui.column().classes("gap-0 items-stretch max-lg:max-h-72 max-lg:overflow-y-auto")
            with ui.column().classes("gap-2 items-stretch min-w-0"):
                self._error = ui.label().classes("bg-red-100 text-red-900 p-2 rounded break-words").props("role=alert")
                self._error.set_visibility(False)
                with ui.row().classes("gap-1 items-center") as self._buttons:
                    self._fill_buttons()
                self._buttons.set_visibility(False)
                self._results = Results()
        self._busy = ui.label("Computing… A first use compiles for some seconds.").props("role=status")
        self._busy.classes("fixed bottom-3 right-3 bg-amber-100 p-2 rounded shadow").set_visibility(False)
        ui.timer(_WATCH_EVERY, self._mark_waiting)
        ui.timer(_WATCH_EVERY, self._session.watch)
        if source:
            ui.timer(0, partial(self._session.open, source), once=True)

    def _sources(self) -> None:
        examples = example_files()

        async def chosen() -> None:
            if menu.value:
                await self._session.open(Source(examples[menu.value]))

        async def dropped(event: MultiUploadEventArguments) -> None:
            folder, paths = Path(tempfile.mkdtemp(dir=self._folder)), []
            try:
                for file in event.files:
                    paths.append(folder / (PureWindowsPath(printable(file.name)).name or "hull"))
                    await file.save(paths[-1])
            except (OSError, ValueError):
                self._session.error = "The file could not be kept. Give it a plainer name, or free some disk space."
                return self._show(False)
            finally:
                upload.reset()
            main = list(filter(is_case_file, paths)) or _hull_files(paths) or paths
            if len(main) > 1:
                self._session.error = "Drop one hull file. For several, drop them with one case file that names them."
                return self._show(False)
            menu.set_value(None)
            return await self._session.open(Source(main[0], dropped=True))

        menu = ui.select(list(examples), label="Example", on_change=chosen).props("dense outlined options-dense")
        upload = ui.upload(
            label="Drop a hull file or a case here",
            multiple=True,
            auto_upload=True,
            max_total_size=MAX_SURFACE_BYTES,
            on_multi_upload=dropped,
            on_rejected=lambda: ui.notify(f"Files may have {MAX_SURFACE_BYTES:,} bytes. Export a coarser model."),
        )
        upload.props("flat bordered color=blue-grey-1 text-color=black").classes("w-full")
        ui.add_css(".q-uploader__list { min-height: 0; padding: 0 } .q-uploader__subtitle { display: none }")

    def _fill_buttons(self) -> None:
        async def solve() -> None:
            panels.props("loading")
            try:
                await self._session.solve_panels()
            finally:
                panels.props(remove="loading")

        ui.switch("Pin to compare", on_change=lambda event: self._session.pin(bool(event.value))).classes("mr-2")
        panels = ui.button(PANELS_BUTTON, on_click=solve).props("no-caps unelevated")
        ui.button("Reset", on_click=self._session.reset).props("no-caps flat")
        ui.space()
        for label in DOWNLOADS:
            ui.button(label, icon="download", on_click=partial(self._download, label)).props("no-caps flat dense")

    async def _download(self, label: str) -> None:
        session, (suffix, content_of) = self._session, DOWNLOADS[label]
        if (source := session.source) and session.frame:
            if content := await session.attempt(content_of, source, session.frame.case):
                # Under a name of its own, so that it is not saved over the source.
                ui.download.content(content, f"{source.path.stem}-view{suffix}")
            self._show(False)

    def _mark_waiting(self) -> None:
        """Say that the figures are stale, if no new ones have come since the timer last fired."""
        self._busy.set_visibility(self._session.is_busy and self._was_busy)
        self._was_busy = self._session.is_busy

    def _show(self, is_new: bool) -> None:
        session = self._session
        folder = f"{session.source.path.parent}{os.sep}" if session.source and session.source.dropped else ""
        self._error.set_text(printable(session.error.replace(folder, "")))
        self._was_busy = self._busy.visible = False
        self._error.set_visibility(bool(session.error))
        self._buttons.set_visibility(session.frame is not None)
        if is_new and session.source:
            self._name.set_text(printable(session.parent.name if session.parent else session.source.path.name))
            self._fill_reading(session.source)
            self._fill_controls()
        for slider in self._sliders.values():
            slider.settle()
        if session.frame and not session.error:
            # The draft follows the mass and the reverse, and both follow a change of shape.
            for control in controls_of(session.frame.case):
                is_held = session.changes.get(control.path) is not None
                if control.path in self._sliders and (is_new or not is_held):
                    self._sliders[control.path].follow(control.value)
        self._results.show(session, is_new)

    def _fill_reading(self, source: Source) -> None:
        async def read(options: Keys) -> None:
            await self._session.open(Source(source.path, options, dropped=source.dropped))

        self._reading.clear()
        if not source.is_case:
            with self._reading:
                reading_form(source.reading, read, is_open=self._session.parent is None)

    def _fill_controls(self) -> None:
        session = self._session
        self._controls.clear()
        self._sliders = {}
        if session.parent is None:
            return
        unit = speed_unit(session.parent)
        speed = Control("", unit.label, "speed", *unit.of([session.speed, *session.speed_range]).tolist())
        with self._controls:
            self._sliders[speed.path] = Slider(speed, lambda shown: session.set_speed(shown * unit.size))
            is_free = session.changes.get("attitude.free", calls.is_free(keys_of(session.parent)))
            ui.switch(
                FREE_SWITCH,
                value=is_free,
                on_change=lambda event: session.change({"attitude.free": bool(event.value)}),
            ).props("dense").classes("mt-2")
            for group, controls in groupby(session.controls, key=lambda control: control.group):
                ui.label(printable(group)).classes("font-bold mt-2 truncate")
                for control in controls:
                    self._sliders[control.path] = Slider(control, partial(self._changed, control))

    async def _changed(self, control: Control, shown: float) -> None:
        await self._session.change(control.changes(shown))


def _hull_files(paths: list[Path]) -> list[Path]:
    """Return the dropped files that are neither side files of another nor an OBJ file's materials."""
    sides = {side for path in paths for side in companion_files(path)}
    return [path for path in paths if path not in sides and path.suffix.lower() != ".mtl"]


def _case_file(source: Source, case: Case) -> bytes:
    return tomli_w.dumps(source.portable_keys(case)).encode(errors="replace")


def _table(source: Source, case: Case) -> bytes:
    return (csv_text(curve_columns(predict(case).to_dict())) + "\n").encode()


def _surface(source: Source, case: Case) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        write_hull(case.vessel, path := Path(folder, "hull.stl"))
        return path.read_bytes()


def _report(source: Source, case: Case) -> bytes:
    with _DRAWING:
        return report_page(predict(case)).html.encode()


DOWNLOADS: dict[str, tuple[str, Callable[[Source, Case], bytes]]] = {
    "Case": (".toml", _case_file),
    "CSV": (".csv", _table),
    "STL": (".stl", _surface),
    "Report": (".html", _report),
}
"""For each button, the file's suffix and what makes its content."""
