"""``michell optimize``: the design of least resistance or power."""

import sys
from pathlib import Path

import click

from michell_design.output import options
from michell_design.output.printing import print_json, print_rows, print_table
from michell_design.output.terminal import INTERRUPTED, flow_progress, plain_messages, refuse_existing, report_written


@click.command()
@click.argument("source", metavar="CASE", type=options.PATH)
@options.output_option("Write the best design to this .csv, .toml, .stl, .step or .iges file.")
@options.plot_option
@click.option("--check/--no-check", default=True, help="Check the gain by the panel method.  [default: check]")
@click.option(
    "--panel-correction/--no-panel-correction",
    default=None,
    help="Correct the search by the panel method.  [default: as the case says, or else correct]",
)
@options.workers_option
@options.format_options("json")
@options.force_option
def optimize(
    source: Path,
    output: Path | None,
    plot: Path | None,
    check: bool,
    panel_correction: bool | None,
    workers: int,
    output_format: str,
    force: bool,
) -> None:
    """Find the design of least resistance or power.

    CASE is a case file with an [optimize] table. A surface lies over the parent's hull file. As tables, several
    bodies become NAME-1.csv, NAME-2.csv and so on, with the case file NAME.toml that joins them. Ctrl-C keeps
    the best feasible design so far.

    \b
    Example:
      michell example optimize-wigley
      michell optimize optimize-wigley.toml --output best.csv --plot best.png
    """
    with plain_messages():
        from michell_design.cases import is_case_file
        from michell_design.cases.case import with_workers
        from michell_design.cases.writing import output_paths
        from michell_design.jobs.optimize import optimum as optimisation
        from michell_design.jobs.optimize.table import HEADINGS, outcome_rows, speed_columns, summary_lines
        from michell_design.output.source import load_case

        if not is_case_file(source):
            raise click.UsageError("CASE must be a case file, ending in .toml. Name a hull file in its [[bodies]].")
        case = load_case(source, {}, {}, {})
        paths = output_paths(case, output) if output else []
        if not force:
            refuse_existing(path for path in paths if path != output)  # The user did not name these.
        options.check_plot(plot, case.inputs)

        if sys.stderr.isatty():
            click.echo("Searching. Ctrl-C keeps the best design so far.", err=True)
        corrects = case.settings.optimize.panel_correction if panel_correction is None else panel_correction
        with flow_progress(case, always=check or corrects):
            optimum = optimisation.optimize(with_workers(case, workers), check=check, panel_correction=corrects)
        if output:
            optimum.write(output)
        if plot:
            from michell_design.jobs.optimize.plot import plot_optimum
            from michell_design.output.figures import save_figure

            save_figure(plot_optimum(optimum), plot)
            paths.append(plot)
        if output_format == "json":
            print_json(optimum.to_dict() | {"files": list(map(str, paths))})
        else:
            heading = f"{case.name}: the best of {optimum.designs:,} designs"
            print_table([heading, *summary_lines(optimum)], speed_columns(optimum))
            if rows := outcome_rows(optimum):
                print_rows([], HEADINGS, rows, labels=1)
            report_written(paths)
    if optimum.interrupted:
        raise click.exceptions.Exit(INTERRUPTED)
