"""``michell convert``: any source to the plain CSV layout, STL, STEP or IGES."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.terminal import plain_messages, refuse_existing, report_written

if TYPE_CHECKING:
    from michell_design import Case


@click.command()
@plain_messages()
@click.option("--source-axes", is_flag=True, help="Keep the origin, axes and units of the hull file in a surface.")
@options.force_option
@options.case_options(speeds=False)
@click.argument("output", type=options.PATH)
def convert(case: Case, output: Path, source_axes: bool, force: bool) -> None:
    """Write a vessel as plain CSV, STL, STEP or IGES.

    SOURCE is a hull file or a case file. OUTPUT ends in .csv, .toml, .stl, .step or .iges. Without
    --source-axes, it is in metres with the waterline at z = 0. A CSV file holds one body, so several become
    NAME-1.csv, NAME-2.csv and so on, with the case file NAME.toml that joins them.

    \b
    Example:
      michell convert frigate.iges frigate.csv --draft 6.15
    """
    from michell.files import SURFACES
    from michell_design.cases.writing import output_paths, write_design

    paths = output_paths(case, output)
    if source_axes and output.suffix.lower() not in SURFACES:
        raise click.UsageError("A table always has the water at z = 0. Leave out --source-axes, or write a .stl file.")
    if not force:
        refuse_existing(path for path in paths if path != output)  # The user did not name these.
    report_written(write_design(case, output, source_axes=source_axes))
