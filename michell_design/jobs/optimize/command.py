"""``michell optimize``: the design of least resistance or power."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.printing import print_csv, print_json, print_rows, print_table
from michell_design.output.terminal import INTERRUPTED, flow_progress, plain_messages, refuse_existing, report_written

if TYPE_CHECKING:
    from michell_design.cases.case import Case


@click.command()
@click.argument("source", metavar="CASE", type=options.PATH)
@options.output_option("Write the best design to this .csv, .toml, .stl, .step or .iges file.")
@click.option(
    "--design", type=click.IntRange(0), metavar="N", help="Of a front, the design to write.  [default: all of them]"
)
@options.plot_option
@click.option("--check/--no-check", default=True, help="Check the gain by the panel method.  [default: check]")
@click.option(
    "--panel-correction/--no-panel-correction",
    default=None,
    help="Correct the search by the panel method.  [default: as the case says, or else correct]",
)
@options.workers_option
@options.format_options("csv", "json")
@options.force_option
def optimize(
    source: Path,
    output: Path | None,
    design: int | None,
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

    With several objectives the result is a Pareto front, whose table can also be CSV. Its designs are written as
    NAME-design0.csv and so on, unless --design picks one.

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
        if case.settings.optimize.objectives:
            if panel_correction:
                raise click.UsageError("A front has no panel correction, only --check. Remove --panel-correction.")
            return _front(with_workers(case, workers), output, design, plot, output_format, check=check, force=force)
        if design is not None or output_format == "csv":
            raise click.UsageError("--design and --format csv are for a front. Give the case [[optimize.objectives]].")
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
    return None


def _front(
    case: Case,
    output: Path | None,
    design: int | None,
    plot: Path | None,
    output_format: str,
    *,
    check: bool,
    force: bool,
) -> None:
    """Find, print and write the Pareto front of a case with several objectives."""
    from michell_design.cases.writing import output_paths
    from michell_design.jobs.optimize.front import columns_of, pareto_front
    from michell_design.jobs.optimize.front_table import front_rows, key_lines
    from michell_design.jobs.sweep.table import cell

    points, targets = case.settings.optimize.points, dict[int, Path]()
    if design is not None and not (output and design < points):
        raise click.UsageError(f"--design needs --output, and a number from 0 to {points - 1}.")
    if output:
        output_paths(case, output)
        numbered = {number: output.with_stem(f"{output.stem}-design{number}") for number in range(points)}
        targets = numbered if design is None else {design: output}
    unnamed = [path for target in targets.values() for path in output_paths(case, target) if path != output]
    if not force:
        refuse_existing(unnamed)
    options.check_plot(plot, case.inputs)

    if sys.stderr.isatty():
        click.echo("Searching. Ctrl-C keeps the designs so far.", err=True)
    with flow_progress(case, always=check):
        front = pareto_front(case, check=check)
    count = len(front.designs)
    paths = [path for number, target in targets.items() if number < count for path in front.write(number, target)]
    if plot:
        from michell_design.jobs.optimize.front_plot import plot_front
        from michell_design.output.figures import save_figure

        save_figure(plot_front(front), plot)
        paths.append(plot)
    if output_format == "json":
        print_json(front.to_dict() | {"files": list(map(str, paths))})
    elif output_format == "csv":
        print_csv({cell(name): values for name, values in columns_of(front).items()})
    else:
        print_rows([f"{case.name}: the Pareto front", *key_lines(front)], *front_rows(front), labels=1)
        report_written(paths)
    if front.interrupted:
        raise click.exceptions.Exit(INTERRUPTED)
    if design is not None and design >= count:
        raise click.ClickException(f"The front has no design {design}, so none was written. Its last is {count - 1}.")
