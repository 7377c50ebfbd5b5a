"""``michell batch`` and ``michell schema``: the interface for programs in other languages."""

import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import BinaryIO

import click

from michell_design.output.printing import print_json
from michell_design.output.terminal import INTERRUPTED, compilation_notice


@click.command()
def batch() -> None:
    """Answer JSON requests from another program.

    Each line of standard input is a request, and gets one line of JSON on standard output at once. A request has the
    keys of a case file, an id to echo, and a result: total_resistance, wave_resistance, hydrostatics or offsets.
    A bad line gets a reply with an error. `michell schema request` lists all keys.

    \b
    Example of a request:
      {"id": 1, "bodies": [{"file": "hull.csv", "draft": 6}], "speeds": {"knots": 20}}
    """
    from michell_design.batch.protocol import replies

    try:
        with _reserved_stdout() as output, compilation_notice():
            for reply in replies(sys.stdin.buffer):
                output.write(reply)
                output.flush()
    except KeyboardInterrupt:
        raise click.exceptions.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        pass  # The client has heard enough.
    except OSError as error:
        raise click.ClickException(f"Cannot read requests or write replies ({error.strerror}).") from error


@click.command()
@click.argument("name", type=click.Choice(["case", "request"]))
def schema(name: str) -> None:
    """Print the JSON Schema of cases or requests.

    \b
    Example:
      michell schema case > case.schema.json
    """
    from michell_design.batch.schemas import json_schema

    print_json(json_schema(name))


@contextlib.contextmanager
def _reserved_stdout() -> Iterator[BinaryIO]:
    """Keep standard output for replies. What a library prints, from Python or from C, goes to standard error."""
    try:
        descriptor = sys.stdout.fileno()
    except io.UnsupportedOperation:  # Captured in memory, where no C library can reach it.
        yield sys.stdout.buffer
        return
    with os.fdopen(os.dup(descriptor), "wb") as output:
        os.dup2(sys.stderr.fileno(), descriptor)  # For good, since C empties its buffers only at exit.
        yield output
