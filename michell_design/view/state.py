"""The one state of a page, from which its controls, figures and downloads are all drawn."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from michell import InputError
from michell_design.output.text import printable
from michell_design.view.controls import RIVALS, SEA, Control, Number, controls_of
from michell_design.view.design import Design
from michell_design.view.entries import Entries, is_on, number_in
from michell_design.view.frame import Frame, Request
from michell_design.view.numbers import written
from michell_design.view.panels import Panels
from michell_design.view.source import Source

_FIGURES = 5


class Pin(NamedTuple):
    """A design that is kept to compare with."""

    name: str
    design: Design


class Shown(NamedTuple):
    """What a control shows. `overruled` is the file's own value, if an entry takes its place."""

    text: str
    value: float | bool
    is_visible: bool
    refusal: str
    overruled: str


@dataclass(frozen=True, eq=False)
class State:
    """What the user has asked for, and what has been found.

    Attributes
    ----------
    asked
        The latest reading of the file that the user wants. It may be under way, or have failed with `file_fault`.
    source
        The latest reading of that file that has succeeded. The controls are its own.
    form
        The texts in the fields of a hull file's reading options.
    answered
        The request that was computed last. It gave either the `frame` or the `refusals`.
    frame
        The latest results. Unless `is_current`, they are not those of the controls.
    is_late
        Whether the computation that is under way has taken long enough to say so.
    notice
        Why the latest drop or press of a button did nothing.
    """

    asked: Source | None = None
    source: Source | None = None
    file_fault: str = ""
    form: Mapping[str, str] = field(default_factory=dict)
    entries: Entries = field(default_factory=dict)
    pin: Pin | None = None
    answered: Request | None = None
    frame: Frame | None = None
    refusals: Mapping[str, str] = field(default_factory=dict)
    is_late: bool = False
    panels: Panels | None = None
    notice: str = ""

    @property
    def is_reading(self) -> bool:
        """Whether a file is being read."""
        return self.asked is not self.source and not self.file_fault

    @property
    def request(self) -> Request | None:
        """What the results should be for. There is nothing to compute until the file, as it is now, has been read."""
        if self.source is None or self.source is not self.asked:
            return None
        return Request(self.source, self.entries, self.pin.design if self.pin else None)

    @property
    def is_busy(self) -> bool:
        """Whether an answer is on its way."""
        return self.is_reading or self.request not in (None, self.answered)

    @property
    def fault(self) -> str:
        """Why the file or the entries give no results, if they give none."""
        if self.file_fault or self.source is None:
            return self.file_fault
        controls = controls_of(self.source)
        return " ".join(
            f"{printable(controls[key].group)}: {reason}" if key.startswith("bodies.") and key in controls else reason
            for key, reason in self.refusals.items()
        )

    @property
    def is_current(self) -> bool:
        """Whether the frame is that of the file and the controls as they are."""
        return self.frame is not None and not self.is_busy and not self.fault

    def shown(self, control: Control) -> Shown:
        """Return what one of the source's controls shows."""
        assert self.source is not None
        entry, refusal = self.entries.get(control.key), self.refusals.get(control.key, "")
        if not isinstance(control, Number):
            value = is_on(self.source, self.entries, control.key)
            is_overruled = value != control.value and control.key != SEA  # No file says which view is shown.
            return Shown("", value, True, refusal, ("on" if control.value else "off") * is_overruled)

        number = control.value
        if entry is None and self.frame and self.frame.design.source is self.source:
            number = self.frame.followers.get(control.key, number * control.size) / control.size
        own, text = written(control.value, _FIGURES), written(number, _FIGURES)
        if entry is not None:
            try:
                text = written(number := number_in(control, str(entry)))
            except InputError:
                text = str(entry)
        is_set = entry is not None or RIVALS.get(control.key) in self.entries
        is_overruled = is_set and control.is_stated and text != own
        return Shown(text, number, is_on(self.source, self.entries, control.needs), refusal, own * is_overruled)
