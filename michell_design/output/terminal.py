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
    """Run a command: bad input ends it with one message, and each warning follows its results once."""
    from michell import InputError, RangeWarning
    from michell.base import CompilationError

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A legacy code page cannot hold every name.

    with warnings.catch_warnings(record=True) as caught, compilation_notice():
        warnings.simplefilter("always", RangeWarning)
        try:
            yield
        except (InputError, CompilationError) as error:
            raise click.ClickException(printable(str(error))) from error
        except KeyboardInterrupt:
            click.echo("Stopped.", err=True)
            raise click.exceptions.Exit(INTERRUPTED) from None
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        click.echo(f"Warning: {printable(message)}", err=True)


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
