"""``michell calibrate``: the fit of a prediction to a towing test."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.flags import CALIBRATION, FREE, RESISTANCE
from michell_design.output.printing import describe_method, print_csv, print_json, print_sentences, print_table
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design import Case

_THEORY = {name: RESISTANCE[name] for name in ("method", "fineness", "real_fluid", "friction_line", "form_factor")}


@click.command()
@plain_messages()
@options.format_options("csv", "json")
@options.plot_option
@options.workers_option
@options.case_options(speeds=False, tables={"calibration": CALIBRATION, "attitude": FREE, "resistance": _THEORY})
def calibrate(case: Case, plot: Path | None, output_format: str, workers: int) -> None:
    """A towing test, and the prediction before and after calibration.

    SOURCE is the ship, at full size: a case file with a [calibration] table, or a hull file. Other commands apply
    the same calibration, from that table or from these flags. This one shows how well it fits.

    \b
    Examples:
      michell calibrate ferry.toml --plot fit.png
      michell calibrate ferry.stl --draft 2.6 --towing-test test.csv --scale 20 --json
    """
    from michell.base import issue_warnings
    from michell_design.cases.case import towed_of, with_workers
    from michell_design.jobs.calibrate.study import study_calibration
    from michell_design.jobs.calibrate.table import describe_calibration, point_columns

    options.check_plot(plot, case.inputs)
    if not (towed := towed_of(case)):
        raise click.UsageError("Give --towing-test and --scale, or a case file with a [calibration] table.")
    with flow_progress(case):
        study = study_calibration(with_workers(case, workers), towed)
    issue_warnings(study.warnings)
    if plot:
        from michell_design.jobs.calibrate.plot import plot_calibration
        from michell_design.output.figures import save_figure

        save_figure(plot_calibration(study), plot)
    if output_format == "json":
        print_json(study.to_dict())
    elif output_format == "csv":
        print_csv(study.columns())
    else:
        print_table([f"The model of {towed.case.name}{describe_method(case)}"], point_columns(study))
        print_sentences(describe_calibration(case))
