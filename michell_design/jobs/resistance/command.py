"""``michell resistance``: a vessel's resistance and power."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.flags import PREDICTION
from michell_design.output.printing import (
    describe_method,
    describe_water,
    print_csv,
    print_json,
    print_notes,
    print_sentences,
    print_table,
)
from michell_design.output.quantities import positions
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design import Case
    from michell_design.jobs.resistance.study import Prediction


@click.command()
@plain_messages()
@options.format_options("csv", "json")
@options.plot_option
@options.workers_option
@options.series_limits_option
@click.option("--stagger", type=positions, help="Compare these places of the outriggers, m ahead of amidships.")
@options.quantity_option
@options.case_options(spacings=True, tables=PREDICTION)
def resistance(
    case: Case,
    spacings: tuple[float, ...] | None,
    stagger: tuple[float, ...] | None,
    quantity: str | None,
    plot: Path | None,
    output_format: str,
    workers: int,
    series_limits: bool,
) -> None:
    """Total resistance, its parts, and power against speed.

    SOURCE is a hull file or a case file. Flags override what it says.

    \b
    Example:
      michell resistance frigate.csv --draft 6.15 --knots 10:30:21 --propulsive-efficiency 0.65
      michell resistance demihull.csv --draft 2 --knots 15:30:16 --spacing 8,10,12 --plot spacings.png
    """
    from michell.base import issue_warnings
    from michell_design.cases.case import with_workers
    from michell_design.jobs.resistance.study import predict
    from michell_design.jobs.resistance.table import curve_columns

    options.check_plot(plot, case.inputs)
    if spacings or stagger:
        from michell_design.jobs.sweep.layouts_command import show_layouts

        show_layouts(with_workers(case, workers), spacings, stagger, quantity or "total", plot, output_format)
        return
    if quantity:
        raise click.UsageError("--quantity ranks layouts. Give several values of --spacing or --stagger.")
    with flow_progress(case):
        prediction = predict(with_workers(case, workers))
        issue_warnings(prediction.warnings)
        if plot:
            from michell_design.jobs.resistance.plot import plot_resistance
            from michell_design.output.figures import save_figure

            save_figure(plot_resistance(prediction), plot)
    if output_format == "json":
        print_json(prediction.to_dict())
    elif output_format == "csv":
        print_csv(curve_columns(prediction.to_dict()))
        print_notes(prediction.notes)
    else:
        _print_tables(prediction, series_limits)


def _print_tables(prediction: Prediction, series_limits: bool) -> None:
    from michell_design.cases.calls import propulsor
    from michell_design.cases.case import keys_of
    from michell_design.jobs.calibrate.table import describe_calibration
    from michell_design.jobs.propeller.table import describe_propulsor, describe_working, working_columns
    from michell_design.jobs.resistance import table as tables
    from michell_design.output.speed_units import speed_unit

    breakdown = tables.breakdown_columns(prediction)
    narrow = [column._replace(heading=column.heading.replace(" ", "\n")) for column in breakdown]
    print_table([*_preamble(prediction.case), tables.describe_form_factors(prediction)], narrow)
    print_table([], tables.power_columns(prediction))
    if driven := propulsor(keys_of(prediction.case)):
        print_table(["", describe_propulsor(driven)], working_columns(prediction.power, speed_unit(prediction.case)))
    if comparison := tables.comparison_columns(prediction):
        print_table([], comparison)

    sentences = [tables.describe_band(prediction), *describe_calibration(prediction.case), *prediction.notes]
    if prediction.method.has_panels:
        sentences.append(tables.describe_panel_error(prediction))
    sentences += tables.describe_series(prediction.series, series_limits) + tables.describe_differences(prediction)
    sentences += describe_working(prediction.power)
    if prediction.speed_for_power:
        sentences.append(tables.describe_speed_reached(prediction.speed_for_power, speed_unit(prediction.case)))
    if not prediction.power:
        sentences.append("For delivered and installed power, give --propulsive-efficiency.")
    print_sentences(sentences)


def _preamble(case: Case) -> list[str]:
    """Return the lines that say what was computed, so that a misread file shows at once."""
    from michell.geometry import wet_part
    from michell_design.cases.calls import is_free
    from michell_design.cases.case import keys_of

    free = ", free to sink and trim" if is_free(keys_of(case)) else ""
    lines = [f"Resistance of {case.name}{free}{describe_method(case)}"]
    for hull in case.vessel.hulls:
        one = hull.hydrostatics
        stern = f"transom {hull.transom}" if hull.transom == "closed" or wet_part(hull).transom_share else "no transom"
        place = f", at y = {hull.y:.4g} m" if len(case.vessel.hulls) > 1 else ""
        lines.append(
            f"{hull.kind.capitalize()}: length {one.length:.4g} m, beam {one.beam:.4g} m, draft {one.draft:.4g} m, "
            f"{stern}{place}"
        )
    whole = case.vessel.hydrostatics
    totals = f"Vessel: volume {whole.volume:.6g} m^3, wetted area {whole.wetted_area:.6g} m^2"
    return [*lines, totals, describe_water(case.water)]
