"""The state of one page. All work is done off the page's thread, and only ever for the latest state."""

import asyncio
import logging
from collections.abc import Callable
from typing import Any

import numpy as np

from michell import FlowField, InputError
from michell_design.cases.case import Case
from michell_design.jobs.resistance.study import Prediction
from michell_design.output.speed_units import KNOTS, speed_unit
from michell_design.view.controls import Control, ControlWording, controls_of
from michell_design.view.frame import Frame, bare_frame, by_panels, frame_of, pressure_by_panels
from michell_design.view.source import Source

_PANEL_SPEEDS, _LOWEST_PANEL_FROUDE = 7, 0.2


class Session:
    """Calls `show` whenever there is something new, with whether the controls are new too.

    Attributes
    ----------
    parent, controls
        The source's own case and its controls, once it has been read.
    frame, pinned
        The latest state that could be computed, and the one to compare it with.
    panels, pressure
        What the panel method has found for that frame.
    error
        Why the latest state has no frame, or why the panel method stopped.
    is_busy
        Whether a newer frame is on its way.
    """

    def __init__(self, show: Callable[[bool], None]) -> None:
        self.source: Source | None = None
        self.parent: Case | None = None
        self.controls: list[Control] = []
        self.changes: dict[str, Any] = {}
        self.speed, self.speed_range, self.error = 0.0, (0.0, 0.0), ""
        self.frame: Frame | None = None
        self.pinned: Frame | None = None
        self.panels: list[Prediction] = []
        self.pressure: FlowField | None = None
        self._show, self.is_busy, self._is_stale, self._must_load = show, False, False, False
        self._read: object = None
        self._seen: object = None
        self._built: dict[str, Any] | None = None

    @property
    def wording(self) -> ControlWording:
        """How this page words findings: by its controls, and in the unit of its speed slider."""
        return ControlWording(speed_unit(self.parent) if self.parent else KNOTS)

    async def open(self, source: Source) -> None:
        """Start from another source. What was pinned stays, to be compared with it."""
        self.source, self.parent, self.frame, self.controls = source, None, None, []
        self.changes, self.speed, self._must_load = {}, 0.0, True
        await self._refresh()

    async def change(self, changes: dict[str, Any]) -> None:
        """Set some values of the case by their paths."""
        self.changes = self.changes | changes
        await self._refresh()

    async def set_speed(self, speed: float) -> None:
        """Set the speed of the waves and of the figures, m/s."""
        self.speed = speed
        await self._refresh()

    async def reset(self) -> None:
        """Return to the source's own values."""
        self.changes, self._must_load = {}, True
        await self._refresh()

    def pin(self, pinned: bool) -> None:
        """Keep the present state to compare with, or let it go."""
        self.pinned = self.frame if pinned else None
        self._show(False)

    async def watch(self) -> None:
        """Read the source anew if it has changed, and has then stayed the same since the previous call."""
        if self.source and not self.is_busy:
            stamp, seen = self.source.stamp(), self._seen
            self._seen = stamp
            if stamp == seen != self._read:
                self._must_load = True
                await self._refresh()

    async def solve_panels(self) -> None:
        """Add the pressure and then the points by panels, for as long as the case stays as it is."""
        if (frame := self.frame) is None:
            return
        lowest, highest = self.speed_range
        slowest = _LOWEST_PANEL_FROUDE * frame.speed / float(frame.here.resistance.froude[0])
        # The fastest first, since they take least time.
        speeds = [frame.speed, *np.linspace(highest, min(max(lowest, slowest), highest), _PANEL_SPEEDS).tolist()]
        self.panels = []
        for index, speed in enumerate([frame.speed, *dict.fromkeys(speeds)]):
            found = await self.attempt(by_panels if index else pressure_by_panels, frame.case, speed)
            if self.frame is None or self.frame.case is not frame.case:
                return
            if isinstance(found, Prediction):
                self.panels = [*self.panels, found]
            elif self.frame is frame:
                self.pressure = found or self.pressure
            self._show(False)

    async def attempt(self, work: Callable[..., Any], *arguments: Any) -> Any:
        """Return what some work gives, or None with the reason in `error`. The page goes on, whatever happens."""
        try:
            return await asyncio.to_thread(work, *arguments)
        except InputError as error:
            self.error = self.wording.reword(error.finding)
        except Exception as error:
            logging.getLogger(__name__).exception("A computation failed.")
            self.error = f"michell has failed, by a fault of its own: {error!r}. The terminal has the details."
        return None

    async def _refresh(self) -> None:
        """A call that finds work under way only marks it stale, so a fast drag queues nothing."""
        self._is_stale = True
        if self.is_busy:
            return
        self.is_busy = True
        try:
            while self._is_stale and (source := self.source):
                self._is_stale, self.error, loading, self._must_load = False, "", self._must_load, False
                if not loading or await self._load(source):
                    await self._compute(source)
                if source is self.source:
                    self._show(loading)
        finally:
            self.is_busy = False

    async def _load(self, source: Source) -> bool:
        before = source.stamp()
        parent = await self.attempt(source.load)
        # A case's hull files are known only once it has been read.
        self._read = before if len(before) == len(after := source.stamp()) else after
        if parent is None or source is not self.source:
            return False
        moving = [speed for speed in parent.speeds if speed > 0] or [1.0]
        lowest, highest = min(moving), max(moving)
        self.speed_range = (lowest, highest) if lowest < highest else (0.6 * lowest, 1.3 * highest)
        self.speed = float(np.clip(self.speed or np.median(moving), *self.speed_range))
        self.parent, self.controls, self._built = parent, controls_of(parent), None
        return True

    async def _compute(self, source: Source) -> None:
        if self.parent is None:
            return
        changes, speed, old, pinned = self.changes, self.speed, self.frame, self.pinned
        case = old.case if old and self._built is changes else await self.attempt(source.case, changes)
        frame = await self.attempt(frame_of, case, speed, self.speed_range) if case else None
        if frame is None or source is not self.source:
            return
        if pinned and (pinned.speed, pinned.speed_range) != (speed, frame.speed_range):
            moved = await self.attempt(bare_frame, pinned.case, speed, self.speed_range)
            self.pinned = (moved or pinned) if self.pinned is pinned else self.pinned
        self.frame, self._built, self.pressure = frame, changes, None
        if old is None or case is not old.case:
            self.panels = []
