"""Asking for what a hull file does not say."""

import re
from collections.abc import Awaitable, Callable
from typing import Any

from nicegui import ui

from michell.files import METRES
from michell_design.cases import Keys

_NUMBERS = {
    "draft": "Draft, m",
    "waterline": "or waterline z, m",
    "mass": "or mass, kg",
    "volume": "or volume, m³",
    "length": "Length, m",
    "beam": "Beam, m",
    "station_spacing": "Station spacing, m",
    "waterline_spacing": "Waterline spacing, m",
}
_LISTS = {"stations": "Stations: 0 0.5 1 …", "waterlines": "Waterlines: 0 0.1 …"}
_AXES = ["+x", "-x", "+y", "-y", "+z", "-z"]
_CHOICES = {"units": list(METRES), "bow": _AXES, "up": _AXES}


def reading_form(reading: Keys, read: Callable[[Keys], Awaitable[None]], *, is_open: bool) -> None:
    """Show a file's reading options, and call `read` with new ones."""

    async def submit() -> None:
        given = {name: _listed(field.value) if name in _LISTS else field.value for name, field in fields.items()}
        await read({name: value for name, value in (reading | given).items() if value is not None})

    fields: dict[str, ui.number | ui.input | ui.select] = {}
    with ui.expansion("How the file is read", value=is_open).props("dense"):
        with ui.grid(columns=2).classes("gap-x-3 gap-y-0 w-full"):
            for name, label in _NUMBERS.items():
                fields[name] = ui.number(label, value=reading.get(name)).on("keydown.enter", submit)
            for name, label in _LISTS.items():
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
