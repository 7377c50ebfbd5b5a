"""``michell attitude``: sinkage, trim and thrust."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.flags import CALIBRATION, LOADING, RESISTANCE, Flags
from michell_design.output.printing import describe_method, describe_water, print_csv, print_json, print_table
from michell_design.output.quantities import LENGTH
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design import Case

_DRIVES = ["self_propelled", "towed_on_shaft_line", "towed_at_centre_of_mass", "towed_and_unloaded"]
_ATTITUDE: Flags = {
    **LOADING,
    "drive": {
        "type": click.Choice(_DRIVES),
        "metavar": "DRIVE",
        "help": f"One of {', '.join(_DRIVES)}.  [default: SOURCE's, or with a shaft the first, or the third]",
    },
    "shaft_x": {"type": LENGTH, "help": "Of the propeller's centre, m."},
    "shaft_z": {"type": LENGTH, "help": "Of the propeller's centre, above the waterline, m."},
    "shaft_angle_deg": {"type": float, "help": "Positive when the thrust lifts.  [default: SOURCE's, or 0]"},
}


@click.command()
@plain_messages()
@options.format_options("csv", "json")
@options.plot_option
@options.workers_option
@options.case_options(tables={"attitude": _ATTITUDE, "resistance": RESISTANCE, "calibration": CALIBRATION})
def attitude(case: Case, plot: Path | None, output_format: str, workers: int) -> None:
    """Sinkage, trim and thrust against speed.

    SOURCE is a hull file or a case file. Flags override what it says. With a shaft, the four drives are compared.
    With a depth, squat and the clearance under the keel are given too. With a case's fins, so are their
    forces, the angles that hold the vessel level, and the speed at which it turns unstable.

    \b
    Example:
      michell attitude hull.csv --draft 2.6 --knots 15:35:11 --shaft-x 3 --shaft-z -2 --shaft-angle-deg 8
    """
    from michell.base import issue_warnings
    from michell_design.cases.case import with_workers
    from michell_design.jobs.attitude.study import study_attitude
    from michell_design.jobs.attitude.table import attitude_tables, csv_columns, describe_balance

    options.check_plot(plot, case.inputs)
    with flow_progress(case):
        study = study_attitude(with_workers(case, workers))
    issue_warnings(study.warnings)
    if plot:
        from michell_design.jobs.attitude.plot import plot_attitude
        from michell_design.output.figures import save_figure

        save_figure(plot_attitude(study), plot)
    if output_format == "json":
        print_json(study.to_dict())
    elif output_format == "csv":
        print_csv(csv_columns(study))
    else:
        title = f"Running attitude of {case.name}{describe_method(case)}"
        lines = [title, describe_balance(study), *study.chosen.notes, describe_water(case.water)]
        for caption, columns in attitude_tables(study):
            print_table([*lines, "", caption], columns)
            lines = []
