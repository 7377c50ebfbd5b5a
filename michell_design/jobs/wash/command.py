"""``michell wash``: wave height, period, energy and drawdown against speed and distance."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.printing import describe_water, print_csv, print_json, print_notes, print_rows
from michell_design.output.quantities import LENGTH, lengths
from michell_design.output.terminal import plain_messages

if TYPE_CHECKING:
    from michell_design import Case


@click.command()
@plain_messages()
@options.format_options("csv", "json")
@options.plot_option
@click.option("--distance", type=lengths, help="From the track, m: 50, or 50,100,200.  [default: 1, 2 and 4 lengths]")
@click.option("--max-height", type=LENGTH, help="Give the speeds at which no wave is higher than this, m.")
@options.case_options()
def wash(
    case: Case, plot: Path | None, output_format: str, distance: tuple[float, ...] | None, max_height: float | None
) -> None:
    """Wash and drawdown against speed and distance.

    SOURCE is a hull file or a case file. Flags override what it says. The wash is by thin-ship theory, with the vessel
    held fixed. A speed at which that fails is marked, and never counts as under --max-height.

    \b
    Example:
      michell wash ferry.toml --knots 6:35:30 --depth 8 --distance 100,300 --max-height 30cm --plot wash.png
    """
    from michell.base import issue_warnings, positive_number
    from michell_design.jobs.wash import table
    from michell_design.jobs.wash.study import far_wave_notes, study_wash

    options.check_plot(plot, case.inputs)
    limit = None if max_height is None else positive_number("--max-height", max_height)
    print_notes(far_wave_notes(case))
    study = study_wash(case, distance, limit)
    issue_warnings(study.curve.warnings)
    if plot:
        from michell_design.jobs.wash.plot import plot_wash
        from michell_design.output.figures import save_figure

        save_figure(plot_wash(study), plot)

    if output_format == "json":
        print_json(study.to_dict())
        return
    if output_format == "csv":
        print_csv(table.csv_columns(study.curve))
    else:
        lines = [f"Wash of {case.name}", describe_water(case.water), table.WASH_CAPTION]
        for index, each in enumerate(study.curve.distance):
            print_rows([*lines, "", f"At {each:g} m from the track"], *table.curve_rows(study, index))
            lines = []
    if sentences := table.describe_speeds_under(study):
        click.echo("\n".join(["", *sentences]), err=output_format == "csv")
