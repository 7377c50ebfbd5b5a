"""``michell hydrostatics``: how a vessel floats, and how its file was understood."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.printing import describe_water, print_json, print_rows
from michell_design.output.terminal import plain_messages

if TYPE_CHECKING:
    from michell_design import Case


@click.command()
@plain_messages()
@options.format_options("json")
@options.plot_option
@options.case_options(speeds=False)
def hydrostatics(case: Case, plot: Path | None, output_format: str) -> None:
    """Dimensions, areas and coefficients at rest.

    SOURCE is a hull file or a case file. Use --plot to see at a glance how it was understood.

    \b
    Example:
      michell hydrostatics frigate.stl --draft 6.15 --plot lines.png
    """
    from michell.geometry import check_clearance

    options.check_plot(plot, case.inputs)
    check_clearance(case.vessel.hulls, case.water)
    if plot:
        from michell_design.jobs.hydrostatics.plot import plot_lines
        from michell_design.output.figures import save_figure

        save_figure(plot_lines(case), plot)
    if output_format == "json":
        from michell_design.jobs.hydrostatics.table import hydrostatics_record

        print_json(hydrostatics_record(case))
    else:
        _print_table(case)


def _print_table(case: Case) -> None:
    from michell_design.jobs.hydrostatics.table import particulars

    hulls = case.vessel.hulls
    bodies = [(f"Body {index + 1}\n{hull.kind}", hull) for index, hull in enumerate(hulls)]
    names = [f"Body {index + 1}: {hull.name}" for index, hull in enumerate(hulls) if hull.name and len(hulls) > 1]
    preamble = [f"Hydrostatics of {case.name}", *names, describe_water(case.water)]
    print_rows(preamble, *particulars(case, bodies), labels=2)
