"""``michell view``: a live page in the browser."""

import contextlib
import webbrowser
from pathlib import Path
from typing import Any

import click

from michell_design.output import options
from michell_design.output.flags import BODY, flag
from michell_design.output.terminal import plain_messages

_READING = ("draft", "waterline", "units", "bow", "up")


def _reading_options(command: Any) -> Any:
    for name in reversed(_READING):
        command = click.option(flag(name), name, **BODY[name])(command)
    return command


@click.command()
@plain_messages()
@click.argument("source", type=options.PATH, required=False)
@_reading_options
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any that is free]")
@click.option("--browser/--no-browser", default=True, help="Open the page.  [default: browser]")
def view(source: Path | None, port: int, browser: bool, **given: Any) -> None:
    """See waves and curves follow your changes, in the browser.

    SOURCE is a hull file or a case file, and is read anew whenever it is saved. Without one, the page offers the
    examples and takes a dropped file. It asks for what a hull file does not say. Ctrl-C ends it.

    \b
    Example:
      michell view frigate.stl --draft 6.15
    """
    from michell import InputError
    from michell_design.view.source import Source

    reading = {name: value for name, value in given.items() if value is not None}
    if source and not source.is_file():
        raise InputError(f"{source}: There is no such file. Check the path.")
    opened = Source(source.absolute(), reading) if source else None
    if reading and (not opened or opened.is_case):
        raise click.UsageError(f"{flag(next(iter(reading)))} is for a SOURCE that is a hull file. Leave it out.")
    try:
        from michell_design.view.server import serve
    except ImportError as error:
        raise InputError(f"The view needs NiceGUI ({error}). Install it with: pip install --upgrade nicegui") from error

    def started(address: str) -> None:
        click.echo(f"The view is at {address} until Ctrl-C.")
        if browser:
            webbrowser.open(address)

    with contextlib.suppress(KeyboardInterrupt):
        serve(opened, port, started)
