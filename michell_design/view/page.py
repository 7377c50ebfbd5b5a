"""The page: its layout, its buttons and its messages. It is drawn from a session's state whenever that changes."""

from functools import partial
from pathlib import Path

from nicegui import ui

from michell_design.output.text import printable
from michell_design.view.downloads import DOWNLOADS
from michell_design.view.figures import panels_of
from michell_design.view.inputs import Controls, FilePicker, ReadingForm
from michell_design.view.results import Details, Headlines
from michell_design.view.session import Session
from michell_design.view.state import State
from michell_design.view.widgets import button, set_class
from michell_design.view.wording import PANELS_BUTTON

_WATCH_EVERY = 0.4  # s
_BLUE = "#0b5394"


class Page:
    """One load of the page. Files that are dropped on it are kept in `folder`."""

    def __init__(self, session: Session, folder: Path) -> None:
        self._session, self._client = session, ui.context.client
        self._drawn: object = None
        ui.colors(primary=_BLUE)
        ui.add_css(Path(__file__).with_name("page.css"))
        with ui.element().classes("page") as self._all:
            self._headlines = Headlines()
            with ui.element().classes("messages"):
                self._fault = ui.label().classes("fault").props("role=alert")
                self._notice = ui.label().classes("notice").props("role=alert").on("click", lambda: session.notify(""))
                self._status = ui.label().classes("status").props("role=status")
            with ui.element().classes("rest"):
                self._toolbar = _Toolbar(session)
                with ui.element().classes("inputs"):
                    self._inputs = FilePicker(session, folder), ReadingForm(session), Controls(session)
                self._details = Details(session)

        self._show()
        session.listeners.append(self._follow)
        self._client.on_connect(self._show)
        self._client.on_delete(lambda: session.listeners.remove(self._follow))
        ui.timer(_WATCH_EVERY, session.watch)

    def _follow(self) -> None:
        """A page that is not connected catches up when it is."""
        if self._client.has_socket_connection:
            self._show()

    def _show(self) -> None:
        state = self._session.state
        for part in (*self._inputs, self._toolbar):
            part.show(state)
        self._fault.set_text(state.fault)
        self._notice.set_text(printable(state.notice))
        self._status.set_text(_status(state))
        set_class(self._all, "empty", state.frame is None)
        set_class(self._all, "stale", bool(state.fault) or state.is_reading or state.is_late)
        if state.frame and self._drawn != (drawn := (state.frame, state.panels, state.pin)):
            self._drawn = drawn
            self._headlines.show(state, state.frame)
            self._details.show(state, state.frame)


class _Toolbar:
    """The buttons. Those that use the results are off while the file or the controls give none."""

    def __init__(self, session: Session) -> None:
        self._session = session
        with ui.element().classes("toolbar"):
            self._pin = button("Pin to compare", session.pin, is_main=True)
            self._unpin = button("Unpin", session.unpin, is_main=True)
            self._solve = button(PANELS_BUTTON, session.solve_panels, is_main=True)
            self._cancel = button("Cancel", session.cancel_panels, is_main=True)
            self._count = ui.label().classes("count")
            self._reset = button("Reset", session.reset)
            ui.space()
            self._downloads = {
                label: button(label, partial(self._download, label)).props("icon=download") for label in DOWNLOADS
            }

    def show(self, state: State) -> None:
        panels = panels_of(state)
        is_solving = panels is not None and panels.is_running
        self._pin.set_visibility(state.pin is None)
        self._unpin.set_visibility(state.pin is not None)
        self._solve.set_visibility(not is_solving)
        self._cancel.set_visibility(is_solving)
        self._count.set_text(f"Panels: {panels.done} of {len(panels.speeds)} speeds" if panels else "")
        self._reset.set_enabled(state.source is not None)
        for each in (self._pin, self._solve, *self._downloads.values()):
            each.set_enabled(state.frame is not None and not state.fault)

    async def _download(self, label: str) -> None:
        pressed = self._downloads[label].props("loading")
        frame = await self._session.settled()
        download = await self._session.attempt(DOWNLOADS[label], frame) if frame else None
        if download:
            ui.download.content(download.content, download.name)
        pressed.props(remove="loading")


def _status(state: State) -> str:
    if state.asked is None:
        return "Choose an example, or drop a hull file."
    if state.is_reading:
        return f"Reading {printable(state.asked.path.name)}…"
    return "Computing… A first use compiles for some seconds." if state.is_late else ""
