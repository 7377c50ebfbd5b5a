"""Findings in the words of the user who is being served.

A job never words a finding. It hands over `Finding` objects, with options marked by keyword or case key, and the way in
opens a `worded_for` scope. Inside that scope:

- `print_notes`, `print_sentences`, a table's preamble, a figure's small print and the report word their texts.
- `print_json` words every finding at any depth. It merges each list of ``warnings`` or ``notes``, and puts
  ``warning_codes`` or ``note_codes`` beside it.
- A command words each `InputError`, and merges and words the warnings that it got from `issue_warnings`.

Join text to a finding with ``+``, which keeps its marks. An f-string or `str.join` loses them, so call `worded` first.
Speeds follow the case that a command opened. A command that has no case calls `show_speeds_in`.
"""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from typing import Any

import click

from michell import Finding
from michell.base import Wording, merged, with_codes
from michell_design.cases.wording import KEY_OF_KEYWORD, KeyWording
from michell_design.output.flags import flag
from michell_design.output.speed_units import KNOTS, METRES_A_SECOND, SpeedUnit

_FINDING_LISTS = ("warnings", "notes")


class UserWording(KeyWording):
    """Writes speeds in the unit that the user asked in, and options as case keys. Each way in builds on it."""

    def __init__(self, unit: SpeedUnit = METRES_A_SECOND) -> None:
        self.unit = unit

    def speed(self, speed: float) -> str:
        # Four figures give back a speed such as 12.25 knots as it was typed.
        return f"{speed / self.unit.size:.{4 if self.unit.key == 'knots' else 3}g}"

    def rough_speed(self, speed: float) -> str:
        return f"{speed / self.unit.size:.1f}" if self.unit.key == "knots" else self.speed(speed)

    def with_speed_unit(self, numbers: str) -> str:
        return self.unit.named(numbers)


class FlagWording(UserWording):
    """Writes an option as its flag if the running command has that flag, and otherwise as its case key."""

    def __init__(self, context: click.Context) -> None:
        # A Froude number has no size until the vessel is known.
        in_si = any(context.params.get(key) is not None for key in ("speed", "froude"))
        super().__init__(METRES_A_SECOND if in_si else KNOTS)
        options = [option for option in context.command.params if isinstance(option, click.Option)]
        self._options = {spelling: option for option in options for spelling in option.opts}

    def option(self, name: str, value: Any = None) -> str:
        spelling = flag(self.unit.key if name == "speed" and value is None else KEY_OF_KEYWORD.get(name, name))
        option = self._options.get(spelling)
        if option is None:
            return super().option(name, value)
        if value is False and option.is_flag:
            return option.secondary_opts[0] if option.secondary_opts else f"no {spelling}"
        if value is None or option.is_flag:
            return spelling
        values = ["..."] if value is ... else list(value) if isinstance(value, list | tuple) else [value]
        if option.multiple:  # One flag for each, and in quotes, since a layer's name may hold blanks.
            return " ".join(f'{spelling} "{each}"' for each in values)
        text = ",".join(map(str, values))
        return f'{spelling} "{text}"' if " " in text else f"{spelling} {text}"


_WORDING: ContextVar[Wording | None] = ContextVar("michell_wording", default=None)


@contextlib.contextmanager
def worded_for(wording: Wording) -> Iterator[None]:
    """Word findings in this way while the scope lasts. Outside any scope, they read as they do in Python."""
    token = _WORDING.set(wording)
    try:
        yield
    finally:
        _WORDING.reset(token)


def show_speeds_in(unit: SpeedUnit) -> None:
    """Set the unit of speeds for the rest of the present scope."""
    if isinstance(wording := _WORDING.get(), UserWording):
        wording.unit = unit


def name_keys_in(table: str) -> None:
    """For the rest of the present scope, take a key that several tables have to be this table's."""
    if isinstance(wording := _WORDING.get(), UserWording):
        wording.first_table = table


def worded(text: str) -> str:
    """Return a finding in the present wording, and any other text as it is."""
    wording = _WORDING.get()
    return wording.reword(text) if wording and isinstance(text, Finding) else text


def worded_once(texts: Iterable[str]) -> list[Finding]:
    """Merge findings that differ only in the speed, and word them. Another library's text gets the code "other"."""
    findings = merged(text if isinstance(text, Finding) else Finding("other", "{text}", text=text) for text in texts)
    wording = _WORDING.get()
    return list(dict.fromkeys(wording.reword(finding) if wording else finding for finding in findings))


def worded_json(value: Any) -> Any:
    """Return data for JSON with its findings worded, and with the codes beside each list of warnings or notes."""
    if isinstance(value, str):
        return worded(value)
    if isinstance(value, list | tuple):
        return value if value and isinstance(value[0], float | int) else [worded_json(item) for item in value]
    if not isinstance(value, dict):
        return value
    lists = {key: worded_once(value[key]) for key in _FINDING_LISTS if _is_list_of_texts(value.get(key))}
    return {key: item if key in lists else worded_json(item) for key, item in value.items()} | with_codes(**lists)


def _is_list_of_texts(value: Any) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(item, str) for item in value)
