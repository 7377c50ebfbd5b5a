"""The side of the page where the user chooses a file, says how it is read, and sets the controls."""

import asyncio
import tempfile
from functools import partial
from itertools import groupby
from pathlib import Path

from nicegui import ui
from nicegui.events import MultiUploadEventArguments

from michell import InputError
from michell.base import MAX_SURFACE_BYTES
from michell_design.cases import example_files
from michell_design.output.text import printable
from michell_design.view import reading_form
from michell_design.view.controls import Control, Number, controls_of
from michell_design.view.dropped import kept_paths, main_file, unpacked
from michell_design.view.session import Session
from michell_design.view.source import Source
from michell_design.view.state import State
from michell_design.view.widgets import Field, button

# A browser would otherwise leave the page to show a file that is dropped beside the box.
_DROP_ANYWHERE = """<script>
for (const kind of ["dragover", "drop"]) addEventListener(kind, event => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (kind === "drop") runMethod(%d, "addFiles", [[...event.dataTransfer.files]]);
});
</script>"""


class FilePicker:
    """The name of what is open, the examples, and the place to drop files. Those are kept in `folder`."""

    def __init__(self, session: Session, folder: Path) -> None:
        self._session, self._folder, self._examples = session, folder, example_files()
        self._name = ui.label().classes("title").props("role=heading aria-level=1")
        self._files = ui.label().classes("files")
        self._menu = Field("choice", "Example", self._choose, choices=["", *self._examples])
        self._upload = ui.upload(
            label="Drop a hull file or a case here",
            multiple=True,
            auto_upload=True,
            max_total_size=MAX_SURFACE_BYTES,
            on_multi_upload=self._take,
            on_rejected=lambda: session.notify(
                f"Drop files of at most {MAX_SURFACE_BYTES / 1e6:.0f} MB. Export a coarser model."
            ),
        ).props("flat color=blue-grey-1 text-color=black")
        # The same file may then be dropped again. One that is still on its way is left alone.
        self._upload.on("uploaded", js_handler=f"() => runMethod({self._upload.id}, 'removeUploadedFiles', [])")
        ui.add_body_html(_DROP_ANYWHERE % self._upload.id)

    def show(self, state: State) -> None:
        """Show which file is open."""
        asked = state.asked
        name = state.source.parent.name if state.source else asked.path.name if asked else "michell"
        files = ", ".join(path.name for path in asked.stamps) if asked else ""
        self._name.set_text(printable(name))
        self._files.set_text("" if files == name else printable(files))
        self._menu.show(text=asked.path.stem if asked and asked.path in self._examples.values() else "")

    def _choose(self, name: str) -> None:
        if name in self._examples:
            self._session.open(Source(self._examples[name]))

    async def _take(self, event: MultiUploadEventArguments) -> None:
        try:
            paths = kept_paths(Path(tempfile.mkdtemp(dir=self._folder)), [file.name for file in event.files])
            for file, path in zip(event.files, paths, strict=True):
                await file.save(path)
            self._session.open(Source(main_file(await asyncio.to_thread(unpacked, paths)), dropped=True))
        except InputError as error:
            self._session.notify(str(error))
        except (OSError, ValueError):
            self._session.notify("The file could not be kept. Give it a plainer name, or free some disk space.")


class ReadingForm:
    """The options for a hull file. The form opens when the file cannot be read, and closes once it has been."""

    def __init__(self, session: Session) -> None:
        self._fields: dict[str, Field] = {}
        self._opened_for: Source | None = None
        with ui.expansion("How the file is read").props("dense duration=0").classes("reading") as self._all:
            with ui.element().classes("reading-fields"):
                for option, label in (reading_form.NUMBERS | reading_form.LISTS).items():
                    field = self._fields[option] = Field("text", label, partial(session.fill_in, option))
                    field.on("submit", session.read_again)
                for option, choices in reading_form.CHOICES.items():
                    label, fill_in = reading_form.NAMES[option], partial(session.fill_in, option)
                    self._fields[option] = Field("choice", label, fill_in, choices=["", *choices])
                button("Read", session.read_again, is_main=True)
            ui.label("Any other option needs a case file.").classes("hint")

    def show(self, state: State) -> None:
        """Show the options of the file that was asked for."""
        self._all.set_visibility(state.asked is not None and not state.asked.is_case)
        if state.file_fault and self._opened_for is not state.asked:
            self._opened_for = state.asked
            self._all.open()
        elif self._opened_for and state.asked is state.source:
            self._opened_for = None
            self._all.close()
        for option, field in self._fields.items():
            text = state.form.get(option, "")
            is_blamed = state.file_fault.startswith(f'"{reading_form.NAMES[option]}" is')
            field.show(text=text, refusal=reading_form.refusal_of(option, text) or state.file_fault * is_blamed)


class Controls:
    """The controls of the source, under the headings of their groups."""

    def __init__(self, session: Session) -> None:
        self._session, self._all = session, ui.element().classes("controls")
        self._fields: dict[str, Field] = {}
        self._layout: list[tuple[str, str, str]] = []

    def show(self, state: State) -> None:
        """Show each control's value. The fields are made anew only for other controls, so that typing goes on."""
        controls = list(controls_of(state.source).values()) if state.source else []
        if (layout := [(each.key, each.group, each.label) for each in controls]) != self._layout:
            self._layout = layout
            self._lay_out(controls)
        for control in controls:
            field, shown = self._fields[control.key], state.shown(control)
            field.set_visibility(shown.is_visible)
            field.show(text=shown.text, value=shown.value, refusal=shown.refusal, overruled=shown.overruled)
            if isinstance(control, Number):
                field.show(least=control.least, most=control.most, step=control.step)

    def _lay_out(self, controls: list[Control]) -> None:
        self._all.clear()
        self._fields = {}
        for group, members in groupby(controls, key=lambda control: printable(control.group)):
            with self._all, ui.element("section"):
                ui.label(group).classes("heading").props("role=heading aria-level=2")
                for control in members:
                    kind = "number" if isinstance(control, Number) else "switch"
                    name = f"{group}, {control.label}" if control.key.startswith("bodies.") else control.label
                    enter = partial(self._session.enter, control.key)
                    self._fields[control.key] = Field(kind, control.label, enter, name=name)
