"""The page's inputs: a number to drag or to type, and the form that asks for what a hull file does not say."""

import re
from collections.abc import Awaitable, Callable
from typing import Any

from nicegui import ui
from nicegui.events import GenericEventArguments

from michell.files import METRES
from michell_design.cases import Keys
from michell_design.view.controls import READING_LISTS, READING_NUMBERS, Control

_AXES = ["+x", "-x", "+y", "-y", "+z", "-z"]
_CHOICES = {"units": list(METRES), "bow": _AXES, "up": _AXES}


class _Knob(ui.slider):
    LOOPBACK = None  # It moves by itself. An echo would redraw the whole page while the curves are being computed.


class Slider:
    """`changed` is called only for what the user does."""

    def __init__(self, control: Control, changed: Callable[[float], Awaitable[None]]) -> None:
        self._step, self._changed = control.step, changed
        self._is_edited = self._is_moved = self._is_following = False
        with ui.element().classes("grid grid-cols-[1fr_4.5rem] gap-x-4 items-center pl-2"):
            with ui.element().classes("min-w-0"):
                ui.label(control.label).classes("text-xs text-gray-700 -ml-2")
                least, most = (_rounded(end, control.step) for end in (control.least, control.most))
                self._slider = _Knob(min=least, max=most, step=control.step, value=control.value).props("dense label")
            self._number = ui.number(step=control.step).props("dense")
        self._slider.props["aria-label"] = control.label
        self._number.props["aria-label"] = f"{control.group} {control.label}".strip()
        self._slider.on_value_change(self._moved)
        # The browser keeps what was typed and sends it once, since a `follow` under way may overwrite the field.
        typed = f"window.typed{self._number.id}"
        keep = f"(text) => {{ {typed} = String(text ?? ''); emit(); }}"
        send = f"() => {{ if ({typed} != null) emit({typed}); delete {typed}; }}"
        self._number.on("update:model-value", self._edited, js_handler=keep)
        for event in ("change", "keydown.enter", "blur"):
            self._number.on(event, self._typed, js_handler=send)
        self.follow(control.value)

    def follow(self, value: float) -> None:
        """Show a value that the user did not set here, unless they are typing one."""
        if not self._is_edited:
            self._show(_rounded(value, self._step / 10))

    def settle(self) -> None:
        """Put the knob's value into the number, if it has been moved."""
        if self._is_moved:
            self._is_moved, self._number.value = False, self._slider.value
            self._slider.update()

    def _show(self, value: float) -> None:
        self._is_following = True
        self._slider.value = self._number.value = value
        self._is_following = False

    def _edited(self) -> None:
        self._is_edited = True

    def _moved(self) -> Awaitable[None] | None:
        if self._is_following or (value := self._slider.value) is None:
            return None
        self._is_moved = True
        return self._changed(float(value))

    async def _typed(self, event: GenericEventArguments) -> None:
        self._is_edited = False
        if event.args:
            self._show(value := float(event.args))
            await self._changed(value)


def _rounded(value: float, step: float) -> float:
    return float(f"{round(value / step) * step:.12g}")


def reading_form(reading: Keys, read: Callable[[Keys], Awaitable[None]], *, is_open: bool) -> None:
    """Show a file's reading options, and call `read` with new ones."""

    async def submit() -> None:
        given = {name: _listed(field.value) if name in READING_LISTS else field.value for name, field in fields.items()}
        await read({name: value for name, value in (reading | given).items() if value is not None})

    fields: dict[str, ui.number | ui.input | ui.select] = {}
    with ui.expansion("How the file is read", value=is_open).props("dense"):
        with ui.grid(columns=2).classes("gap-x-3 gap-y-0 w-full"):
            for name, label in READING_NUMBERS.items():
                fields[name] = ui.number(label, value=reading.get(name)).on("keydown.enter", submit)
            for name, label in READING_LISTS.items():
                fields[name] = ui.input(label, value=_written(reading.get(name))).on("keydown.enter", submit)
            for name, choices in _CHOICES.items():
                fields[name] = ui.select(choices, label=name.title(), value=reading.get(name), clearable=True)
        for field in fields.values():
            field.props("dense")
        ui.button("Read", on_click=submit).props("no-caps unelevated")
        ui.label("Any other option needs a case file.").classes("text-xs text-gray-600")


def _listed(text: Any) -> Any:
    """Return a count or a list. Other text is passed on, for the case's own check to refuse."""
    words = re.findall(r"[^\s,;]+", text or "")
    try:
        return int(words[0]) if len(words) == 1 else [float(word) for word in words] or None
    except ValueError:
        return text


def _written(value: Any) -> str:
    return " ".join(map(str, value)) if isinstance(value, list) else str(value or "")
