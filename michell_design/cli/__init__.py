"""The ``michell`` command, with one module for each subcommand.

These modules import the engine inside their functions, so that help and usage errors need not wait for Numba.
"""

import gc

import click

from michell_design.cli.batch import batch, schema
from michell_design.cli.report import report
from michell_design.cli.view import view
from michell_design.jobs.attitude.command import attitude
from michell_design.jobs.compare.command import compare
from michell_design.jobs.compile.command import compile_ahead
from michell_design.jobs.convert import convert
from michell_design.jobs.estimate.command import estimate
from michell_design.jobs.example import example
from michell_design.jobs.extrapolate import extrapolate
from michell_design.jobs.hydrostatics.command import hydrostatics
from michell_design.jobs.optimize.command import optimize
from michell_design.jobs.resistance.command import resistance
from michell_design.jobs.speed_loss.command import speed_loss
from michell_design.jobs.sweep.command import sweep
from michell_design.jobs.wash.command import wash
from michell_design.jobs.waves.command import waves

__all__ = ["main", "run"]


_COMMANDS = [
    attitude,
    batch,
    compare,
    compile_ahead,
    convert,
    estimate,
    example,
    extrapolate,
    hydrostatics,
    optimize,
    report,
    resistance,
    schema,
    speed_loss,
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
    # Numba makes many long-lived objects. Searching them for cycles, on the way and at exit, is a third of a run.
    gc.set_threshold(100_000)
    try:
        # On Windows, click would expand ~, * and %NAME% in every argument, be it a ship's name or a sheet's.
        main(prog_name="michell", windows_expand_args=False)
    finally:
        gc.freeze()
