"""A command's dealings with the terminal: plain messages with no tracebacks, a sign of progress, and Ctrl-C."""

from __future__ import annotations

import contextlib
import functools
import io
import itertools
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output.text import printable

if TYPE_CHECKING:
    from michell_design.cases.case import Case

INTERRUPTED = 130
"""The exit status after Ctrl-C, as shells report it."""


@contextlib.contextmanager
def plain_messages() -> Iterator[None]:
    """Run a command: bad input ends it with one message, and each warning follows its results once.

    Findings are worded with the command's own flags, and in the unit of speed that it was given.
    """
    from michell import InputError, RangeWarning
    from michell.base import CompilationError
    from michell_design.output.wording import FlagWording, worded, worded_for, worded_once

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A legacy code page cannot hold every name.

    with worded_for(FlagWording(click.get_current_context())):
        with warnings.catch_warnings(record=True) as caught, compilation_notice():
            warnings.simplefilter("always", RangeWarning)
            try:
                yield
            except InputError as error:
                raise click.ClickException(printable(worded(error.finding))) from error
            except CompilationError as error:
                raise click.ClickException(printable(str(error))) from error
            except KeyboardInterrupt:
                click.echo("Stopped.", err=True)
                raise click.exceptions.Exit(INTERRUPTED) from None
        for message in worded_once(map(text_of, caught)):
            click.echo(f"Warning: {printable(message)}", err=True)


def text_of(warning: warnings.WarningMessage) -> str:
    """Return the text of a caught warning, which is still a `Finding` if it was raised as one."""
    given = warning.message.args if isinstance(warning.message, Warning) else (warning.message,)
    return given[0] if len(given) == 1 and isinstance(given[0], str) else str(warning.message)


def compilation_notice() -> contextlib.AbstractContextManager[None]:
    """Return a scope that says once, on standard error, that kernels are compiling."""
    from michell.base import watching_compilation

    return watching_compilation(begun=functools.cache(_announce_compilation))


def _announce_compilation() -> None:
    with contextlib.suppress(OSError):  # Standard error may be a file on the disk that is too full for the cache.
        click.echo("Note: michell is compiling kernels for their first use here. This takes some seconds.", err=True)


def refuse_existing(paths: Iterable[Path]) -> None:
    """Stop before replacing a hull or case file. Unlike a plot or a report, it may hold work that cannot be redone."""
    for path in filter(os.path.lexists, paths):
        raise click.ClickException(printable(f"{path} exists. Choose another name, or add --force to replace it."))


def report_written(paths: Iterable[Path]) -> None:
    """Say which files a command wrote."""
    for path in paths:
        click.echo(printable(f"Wrote {path}"))


def flow_progress(case: Case, *, always: bool = False) -> contextlib.AbstractContextManager[None]:
    """Show `solving_progress` if the case's flow method is slow, or `always` for work that uses the checking method."""
    from empirical.methods import CHECKING_METHOD
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of

    method = calls.method(keys_of(case))
    if not (always or method.is_slow):
        return contextlib.nullcontext()
    return solving_progress((method if method.is_slow else CHECKING_METHOD).title)


@contextlib.contextmanager
def solving_progress(method_title: str) -> Iterator[None]:
    """Count the solved flows on standard error, if that is a terminal. The line is gone when the scope ends."""
    from michell import KNOT
    from michell.base import watching

    counts, heading = itertools.count(1), f"Solving by {method_title}"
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
