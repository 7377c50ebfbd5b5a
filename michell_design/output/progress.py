"""A sign of life while a slow flow method works, and a prompt end at Ctrl-C."""

from __future__ import annotations

import contextlib
import itertools
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from michell_design import Case


@contextlib.contextmanager
def flow_progress(case: Case, *, always: bool = False) -> Iterator[None]:
    """Count the solved flows on standard error, if that is a terminal. The line is gone when the scope ends.

    The count is shown if the case's flow method is slow, or `always` for work that uses the checking method anyway.
    """
    from empirical.methods import CHECKING_METHOD
    from michell import KNOT
    from michell.base import watching
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of

    method = calls.method(keys_of(case))
    if not (always or method.is_slow):
        yield
        return
    counts = itertools.count(1)
    heading = f"Solving by {(method if method.is_slow else CHECKING_METHOD).title}"
    with _interruption() as interrupted, _status_line(heading) as show:

        def solved(speed: float) -> None:
            # Only the main thread sees Ctrl-C, and it would wait for the others to finish all iterations at a speed.
            if interrupted.is_set():
                raise KeyboardInterrupt
            show(f"{heading}: flow {next(counts):,} done, at {speed / KNOT:.1f} knots")

        with watching(solved):
            yield


@contextlib.contextmanager
def _interruption() -> Iterator[threading.Event]:
    """Give an event that Ctrl-C sets, besides raising `KeyboardInterrupt`."""
    event, usual = threading.Event(), signal.default_int_handler
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
        yield event
        return

    def interrupt(*_: object) -> None:
        event.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield event
    except Exception:
        if event.is_set():  # Numba reports Ctrl-C in a kernel's last moments as an error of its own.
            raise KeyboardInterrupt from None
        raise
    finally:
        signal.signal(signal.SIGINT, usual)


@contextlib.contextmanager
def _status_line(heading: str) -> Iterator[Callable[[str], None]]:
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich import progress
    from rich.console import Console

    # There is no bar, since the iterations that an attitude needs are not known beforehand.
    columns = (progress.SpinnerColumn("line"), progress.TimeElapsedColumn(), "{task.description}")
    with progress.Progress(*columns, console=Console(file=sys.stderr), transient=True, redirect_stdout=False) as line:
        task = line.add_task(heading, total=None)
        yield lambda text: line.update(task, description=text)
