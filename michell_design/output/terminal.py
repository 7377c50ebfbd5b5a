"""Keep a command's dealings with the terminal plain: no tracebacks, repeats or control characters."""

import contextlib
import functools
import io
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from michell_design.output.text import printable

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
