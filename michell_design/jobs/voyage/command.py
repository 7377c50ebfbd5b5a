"""``michell voyage``: the time, the energy, and the battery or the fuel."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.flags import PREDICTION
from michell_design.output.printing import (
    describe_method,
    print_csv,
    print_json,
    print_notes,
    print_rows,
    print_sentences,
)
from michell_design.output.terminal import plain_messages

if TYPE_CHECKING:
    from michell_design import Case


@click.command()
@plain_messages()
@options.format_options("csv", "json")
@options.plot_option
@options.workers_option
@options.case_options(speeds=False, tables=PREDICTION)
def voyage(case: Case, plot: Path | None, output_format: str, workers: int) -> None:
    """Time, energy, and battery or fuel on a route.

    SOURCE is a case file with [[voyage.legs]]. Flags override what it says. A leg that cannot be sailed says why, and
    the voyage then has no total.

    \b
    Example:
      michell example electric-ferry
      michell voyage electric-ferry.toml --plot voyage.png
    """
    from michell.base import issue_warnings
    from michell_design.cases.case import with_workers
    from michell_design.jobs.voyage import table
    from michell_design.jobs.voyage.study import study_voyage

    options.check_plot(plot, case.inputs)
    study = study_voyage(with_workers(case, workers))
    print_notes(study.notes)
    issue_warnings(study.voyage.warnings)
    if plot:
        from michell_design.jobs.voyage.plot import plot_voyage
        from michell_design.output.figures import save_figure

        save_figure(plot_voyage(study), plot)

    if output_format == "json":
        print_json(study.to_dict())
    elif output_format == "csv":
        print_csv(table.csv_columns(study.voyage))
    else:
        print_rows([f"Voyage of {case.name}{describe_method(case)}"], *table.leg_rows(study.voyage), labels=1)
        print_sentences(table.describe_voyage(study.voyage))
