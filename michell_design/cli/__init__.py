"""The ``michell`` command. It lists the jobs' commands, and has those that start the batch, the report and the view.

Commands import the engine inside their functions, so that help and usage errors need not wait for Numba.
"""

from __future__ import annotations

import contextlib
import gc
import io
import os
import sys
import webbrowser
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from michell_design.jobs.attitude.command import attitude
from michell_design.jobs.calibrate.command import calibrate
from michell_design.jobs.compare.command import compare
from michell_design.jobs.compile.command import compile_ahead
from michell_design.jobs.convert import convert
from michell_design.jobs.estimate.command import estimate
from michell_design.jobs.example import example
from michell_design.jobs.extrapolate import extrapolate
from michell_design.jobs.hydrostatics.command import hydrostatics
from michell_design.jobs.motions.command import motions
from michell_design.jobs.optimize.command import optimize
from michell_design.jobs.propeller.command import propeller
from michell_design.jobs.resistance.command import resistance
from michell_design.jobs.speed_loss.command import speed_loss
from michell_design.jobs.sweep.command import sweep
from michell_design.jobs.voyage.command import voyage
from michell_design.jobs.wash.command import wash
from michell_design.jobs.waves.command import waves
from michell_design.output import options
from michell_design.output.flags import BODY, PREDICTION, Flags, flag
from michell_design.output.printing import print_json
from michell_design.output.terminal import (
    INTERRUPTED,
    compilation_notice,
    flow_progress,
    plain_messages,
    report_written,
)

if TYPE_CHECKING:
    from michell_design import Case

__all__ = ["main", "run"]

_READING = ("draft", "waterline", "units", "bow", "up")
_DESIGN_SPEED: Flags = {
    "design_knots": {"type": float, "help": "The design speed in knots.  [default: from SOURCE, or the highest]"},
    "design_speed": {"type": float, "help": "The design speed in m/s."},
    "design_froude": {"type": float, "help": "The design speed as a Froude number."},
}


@click.command()
def batch() -> None:
    """Answer JSON requests from another program.

    Each line of standard input is a request, and gets one line of JSON on standard output at once. A request has the
    keys of a case file, an id to echo, and a result: total_resistance, wave_resistance, motions, voyage, hydrostatics
    or offsets. A bad line gets a reply with an error. `michell schema request` lists all keys.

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
        pass  # The client has closed its end of the pipe.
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
    from michell_design.batch.request import json_schema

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


@click.command()
@plain_messages()
@options.output_option("Where to write it.  [default: NAME.html]")
@options.workers_option
@options.flag_options("design", _DESIGN_SPEED)
@options.case_options(tables=PREDICTION)
def report(case: Case, design: dict[str, float], output: Path | None, workers: int) -> None:
    """Write a report as one HTML page.

    SOURCE is a hull file or a case file. The first page gives speed, power, comfort and energy at the design speed.
    Curves, tables, methods and inputs follow. It works offline, and prints to paper or PDF from a browser.

    \b
    Example:
      michell report ferry.toml --output ferry.html
    """
    from michell.base import issue_warnings, positive_number
    from michell.files import write_text
    from michell_design.cases.case import check_outputs, with_workers
    from michell_design.jobs.resistance.study import predict
    from michell_design.report.page import report_page

    output = output or Path(f"{case.inputs[0].stem}.html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise click.UsageError("The name of a report must end in .html. For a PDF, print the page from a browser.")
    if len(design) > 1:
        raise click.UsageError("Give only one of --design-knots, --design-speed and --design-froude.")
    stated = {name.removeprefix("design_"): positive_number(flag(name), value) for name, value in design.items()}
    check_outputs(case.inputs, output)
    with flow_progress(case):
        page = report_page(predict(with_workers(case, workers)), stated)
    issue_warnings(page.warnings)
    write_text(output, page.html)
    report_written([output])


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


_COMMANDS = [
    attitude,
    batch,
    calibrate,
    compare,
    compile_ahead,
    convert,
    estimate,
    example,
    extrapolate,
    hydrostatics,
    motions,
    optimize,
    propeller,
    report,
    resistance,
    schema,
    speed_loss,
    voyage,
    sweep,
    view,
    wash,
    waves,
]


@click.group(commands=_COMMANDS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="michell", message="%(package)s %(version)s")
def main() -> None:
    """Predict the resistance of slender ships and multihulls.

    Lengths are in m and masses in kg, unless they have a unit: 150mm, 6in, 2ft6in, 12t, 500lb.
    """


def run() -> None:
    """Run the command as a process of its own."""
    # Numba makes many long-lived objects. Searching them for cycles, on the way and at exit, is a third of the time.
    gc.set_threshold(100_000)
    try:
        # On Windows, click would expand ~, * and %NAME% in every argument, be it a ship's name or a sheet's.
        main(prog_name="michell", windows_expand_args=False)
    finally:
        gc.freeze()
