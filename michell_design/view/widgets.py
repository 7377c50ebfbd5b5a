"""The page's own elements. Each is told what to show, sends it only if it is new, and keeps nothing of the design."""

import json
from collections.abc import Callable
from typing import Any

# These put three.js and ECharts, which come with NiceGUI, within reach of our scripts.
import nicegui.elements.echart
import nicegui.elements.scene  # noqa: F401
from nicegui import ui
from nicegui.events import GenericEventArguments


class Field(ui.element, component="field.js"):
    """An input of a `kind`: "text", "number", "switch" or "choice". `entered` is called only for what the user does."""

    def __init__(self, kind: str, label: str, entered: Callable[[Any], object], **props: Any) -> None:
        super().__init__()
        self._entered = entered
        self.show(**{"kind": kind, "label": label, "name": label, "text": "", "answered": 0} | props)
        self.on("enter", self._enter)

    def show(self, **props: Any) -> None:
        """Set some of the properties of ``field.js``."""
        if changed := {name: value for name, value in props.items() if self.props.get(name) != value}:
            self.props.update(changed)

    def _enter(self, event: GenericEventArguments) -> None:
        serial, entry = event.args
        self._entered(entry)
        self.show(answered=serial)


class _Display(ui.element):
    """Its content goes as one text, since NiceGUI and Vue would each watch every number of a structure."""

    def show(self, content: object) -> None:
        """Replace all that it shows."""
        if (text := json.dumps(content)) != self.props.get("content"):
            self.props["content"] = text


class Readout(_Display, component="readout.js"):
    """Text of a `kind`: "figures", a "list" or a "table"."""

    def __init__(self, kind: str) -> None:
        super().__init__()
        self.props["kind"] = kind


class Stage(_Display, component="stage.js", dependencies=["grids.js", "swell.js"]):
    """The picture of the vessel."""


class Curves(_Display, component="curves.js"):
    """The charts."""


def button(label: str, pressed: Callable[[], object], *, is_main: bool = False) -> ui.button:
    """Add a button in the page's style."""
    return ui.button(label, on_click=pressed).props(f"no-caps no-wrap dense {'unelevated' if is_main else 'flat'}")


def set_class(element: ui.element, name: str, is_set: bool) -> None:
    """Give an element a class, or take it away."""
    if is_set != (name in element.classes):
        element.classes(toggle=name)
