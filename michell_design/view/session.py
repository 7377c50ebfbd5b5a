"""What the user can do, as steps from one state to the next. Work is done off the page's thread."""

import asyncio
import dataclasses
import logging
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

from michell import InputError
from michell_design.view import reading_form
from michell_design.view.controls import FROUDE, SEA, SPEED, controls_of
from michell_design.view.entries import carried_over, entered
from michell_design.view.frame import Frame, Refusal, answer
from michell_design.view.panels import Panels, advanced, planned
from michell_design.view.source import Source, Stamps
from michell_design.view.state import Pin, State
from michell_design.view.wording import file_fault_text, refusal_text

_Result = TypeVar("_Result")

_LATE = 0.5  # s


class Session:
    """Holds a state, and calls its `listeners` whenever that is replaced. It outlives any one load of the page."""

    def __init__(self) -> None:
        self.state = State()
        self.listeners: list[Callable[[], None]] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._is_computing = False
        self._changed = asyncio.Event()
        self._seen: Stamps = {}

    def open(self, source: Source) -> None:
        """Start from another file. What was pinned stays, to be compared with it."""
        form = {option: reading_form.text_of(value) for option, value in source.reading.items()}
        self.close()
        self.state = State(pin=self.state.pin, form=form)
        self._read(source)

    def fill_in(self, option: str, text: str) -> None:
        """Keep the text of one field of the reading options."""
        self._set(form={**self.state.form, option: text})

    def read_again(self) -> None:
        """Read the hull file that was asked for last, with the options in the form."""
        if (asked := self.state.asked) is None:
            return None
        try:
            options = reading_form.options_in(self.state.form)
        except InputError as error:
            asked.abandon()
            return self._set(asked=asked.anew(), file_fault=file_fault_text(error.finding, asked), notice="")
        if not (self.state.is_reading and options == asked.reading):
            self._read(asked.anew(options))
        return None

    def watch(self) -> None:
        """Read the files anew if they have changed, and have then stayed the same since the previous call."""
        if (asked := self.state.asked) and not self.state.is_reading:
            seen, self._seen = self._seen, asked.stamps_now()
            if seen == self._seen != asked.stamps:
                self._read(asked.anew())

    def enter(self, key: str, entry: str | bool | None) -> None:
        """Set a control to a text, or a switch to a position. None returns it to the file's value."""
        if self.state.source and key in controls_of(self.state.source):
            self._set(entries=entered(self.state.entries, key, entry), notice="")

    def reset(self) -> None:
        """Return to the file's design. The speed stays if it is valid, and so does the view of the sea."""
        kept = {SPEED, FROUDE, SEA} - self.state.refusals.keys()
        self._set(entries={key: entry for key, entry in self.state.entries.items() if key in kept}, notice="")

    async def pin(self) -> None:
        """Keep the present design to compare with."""
        if frame := await self.settled():
            self._set(pin=Pin(f"Pinned {frame.design.case.name}", frame.design))

    def name_pin(self, name: str) -> None:
        """Rename the pinned design."""
        if pin := self.state.pin:
            self._set(pin=pin._replace(name=name.strip() or pin.name))

    def unpin(self) -> None:
        """Let the pinned design go."""
        self._set(pin=None)

    async def solve_panels(self) -> None:
        """Solve the present design by panels, until all speeds are done, it is cancelled or the design changes."""
        frame = await self.settled()
        panels = await self.attempt(planned, frame) if frame else None
        while panels:
            self._set(panels=panels)
            following: Panels | None = await self.attempt(advanced, panels) if panels.is_running else None
            if self.state.panels is not panels:
                return
            panels = following
        self.cancel_panels()

    def cancel_panels(self) -> None:
        """Solve no more speeds by panels, and keep those that are done."""
        if (panels := self.state.panels) and panels.is_running:
            self._set(panels=dataclasses.replace(panels, is_running=False))

    def notify(self, notice: str) -> None:
        """Say why an action did nothing."""
        self._set(notice=notice)

    async def settled(self) -> Frame | None:
        """Wait for the frame of the files and the controls as they are now. It is None if they give none."""
        if (asked := self.state.asked) and not self.state.is_reading and asked.stamps_now() != asked.stamps:
            self._read(asked.anew())
        while self.state.is_busy:
            await self._changed.wait()
        return self.state.frame if self.state.is_current else None

    async def attempt(self, work: Callable[..., _Result], *arguments: Any) -> _Result | None:
        """Return what some work gives, or else None with the reason as the notice."""
        source = self.state.source
        try:
            return await _in_thread(work, *arguments)
        except InputError as error:
            self.notify(refusal_text(error.finding, source, None) if source else str(error))
            return None

    def close(self) -> None:
        """Stop any long work."""
        self.cancel_panels()
        if self.state.asked:
            self.state.asked.abandon()

    def _set(self, **changes: Any) -> None:
        self.state = dataclasses.replace(self.state, **changes)
        if self.state.request not in (None, self.state.answered) and not self._is_computing:
            self._is_computing = True
            self._start(self._compute())
        self._changed.set()
        self._changed = asyncio.Event()
        for listener in tuple(self.listeners):
            listener()

    def _start(self, work: Coroutine[None, None, None]) -> None:
        self._tasks.add(task := asyncio.create_task(work))  # The loop alone would not keep it alive.
        task.add_done_callback(self._tasks.discard)

    def _read(self, source: Source) -> None:
        self.close()
        self._start(self._load(source))
        self._set(asked=source, file_fault="", notice="")

    async def _load(self, source: Source) -> None:
        try:
            await _in_thread(source.load)
            await _in_thread(controls_of, source)
        except InputError as error:
            if source is self.state.asked:
                self._set(file_fault=file_fault_text(error.finding, source))
            return
        if source is self.state.asked:
            old = self.state.source
            self._set(source=source, entries=carried_over(self.state.entries, old, source) if old else {}, refusals={})

    async def _compute(self) -> None:
        """Answer only the latest request, so that a fast drag queues nothing."""
        try:
            while (request := self.state.request) and request != self.state.answered:
                late = asyncio.get_running_loop().call_later(_LATE, lambda: self._set(is_late=True))
                try:
                    found = await _in_thread(answer, request)
                except InputError as error:
                    found = Refusal({"": str(error)})
                late.cancel()
                if request.source is not self.state.source:
                    self._set(is_late=False)
                elif isinstance(found, Refusal):
                    self._set(answered=request, refusals=found.reasons, is_late=False)
                else:
                    panels = self.state.panels
                    panels = panels if panels and panels.design is found.design else None
                    self._set(answered=request, frame=found, refusals={}, panels=panels, is_late=False)
        finally:
            self._is_computing = False


async def _in_thread(work: Callable[..., _Result], *arguments: Any) -> _Result:
    """Do some work in a thread. Any failure is an `InputError`, so that the page says so and goes on."""
    try:
        return await asyncio.to_thread(work, *arguments)
    except InputError:
        raise
    except Exception as error:
        logging.getLogger(__name__).exception("A computation failed.")
        raise InputError(
            f"michell has failed, by a fault of its own: {error!r}. The terminal has the details."
        ) from None
