"""A number to drag or to type."""

from collections.abc import Awaitable, Callable

from nicegui import ui
from nicegui.events import GenericEventArguments

from michell_design.view.controls import Control


class Slider:
    """`changed` is called only for what the user does."""

    def __init__(self, control: Control, changed: Callable[[float], Awaitable[None]]) -> None:
        self._step, self._changed, self._is_edited = control.step, changed, False
        with ui.element().classes("grid grid-cols-[1fr_4.5rem] gap-x-4 items-center pl-2"):
            with ui.element().classes("min-w-0"):
                ui.label(control.label).classes("text-xs text-gray-700 -ml-2")
                least, most = (_rounded(end, control.step) for end in (control.least, control.most))
                self._slider = ui.slider(min=least, max=most, step=control.step, value=control.value).props("dense")
            self._number = ui.number(step=control.step).props("dense")
        self._slider.props["aria-label"] = control.label
        self._number.props["aria-label"] = f"{control.group} {control.label}".strip()
        self._slider.on("update:model-value", self._dragged, throttle=0.05)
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
            for element in (self._slider, self._number):
                element.set_value(_rounded(value, self._step / 10))

    def _edited(self) -> None:
        self._is_edited = True

    async def _dragged(self, event: GenericEventArguments) -> None:
        self._number.set_value(event.args)
        await self._changed(float(event.args))

    async def _typed(self, event: GenericEventArguments) -> None:
        self._is_edited = False
        if event.args:
            self._slider.set_value(value := float(event.args))
            self._number.set_value(value)
            await self._changed(value)


def _rounded(value: float, step: float) -> float:
    return float(f"{round(value / step) * step:.12g}")
