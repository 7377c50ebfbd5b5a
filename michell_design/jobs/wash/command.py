"""``michell wash``: wave height, period, energy and drawdown against speed and distance."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.number_lists import lengths
from michell_design.output.printing import describe_water, print_csv, print_json, print_notes, print_rows
from michell_design.output.quantities import LENGTH
from michell_design.output.terminal import plain_messages

if TYPE_CHECKING:
    from michell import WashCurve
    from michell_design import Case

_COLUMNS = ("height", "period", "energy", "leading_height", "leading_period", "drawdown", "crest", "trough")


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
    from michell import wash_curve
    from michell.base import issue_warnings, positive_number, quietly
    from michell_design.cases.calls import uses_panels
    from michell_design.cases.case import keys_of, protect_inputs
    from michell_design.jobs.wash.table import describe_ranges
    from michell_design.jobs.waves.study import default_distances
    from michell_design.output.speed_units import speed_unit

    limit = None if max_height is None else positive_number("--max-height", max_height)
    distances = distance or default_distances(case.vessel, case.water)
    notes = list(case.notes)
    if uses_panels(keys_of(case)):
        notes.append("The wash is by thin-ship theory with the vessel fixed: the panels do not reach so far.")
        print_notes(notes[-1:])
    with quietly():
        curve = wash_curve(case.vessel, case.speeds, distances, case.water)
        ranges = [curve.speeds_under(limit, each) for each in distances] if limit else []
    issue_warnings(curve.warnings)
    unit = speed_unit(case)
    verdicts = [describe_ranges(found, limit, at, unit) for found, at in zip(ranges, distances, strict=False) if limit]
    if verdicts and not curve.reliable.all():
        verdicts.append("Speeds that are not reliable do not count.")
    if plot:
        from michell_design.jobs.wash.plot import plot_wash
        from michell_design.output.figures import save_figure

        protect_inputs(case, plot)
        save_figure(plot_wash(case, curve, limit, verdicts), plot)

    if output_format == "json":
        remarks = {"notes": notes, "warnings": list(dict.fromkeys([*case.warnings, *curve.warnings]))}
        print_json(
            {"name": case.name, **curve.to_dict(), "max_height": limit, "speeds_under": ranges or None, **remarks}
        )
        return
    if output_format == "csv":
        print_csv(_csv_columns(curve))
    else:
        _print_tables(case, curve)
    if verdicts:
        click.echo("\n".join(["", *verdicts]), err=output_format == "csv")


def _csv_columns(curve: WashCurve) -> dict[str, list[float]]:
    """A row for each speed and distance."""
    import numpy as np

    from michell import KNOT

    speed = curve.speed[:, None]
    columns = {"speed": speed, "knots": speed / KNOT, "froude": curve.froude[:, None], "distance": curve.distance}
    columns |= {name: getattr(curve, name) for name in _COLUMNS} | {"reliable": curve.reliable.astype(int)}
    return {name: np.broadcast_to(values, curve.height.shape).ravel().tolist() for name, values in columns.items()}


def _print_tables(case: Case, curve: WashCurve) -> None:
    from michell_design.jobs.wash.table import WASH_CAPTION, curve_columns
    from michell_design.output.columns import as_text
    from michell_design.output.speed_units import speed_unit

    lines = [f"Wash of {case.name}", describe_water(case.water), WASH_CAPTION]
    for column, distance in enumerate(curve.distance):
        headings, rows = as_text(curve_columns(curve, column, speed_unit(case)))
        marked = [(*row, "yes" if sound else "NO") for row, sound in zip(rows, curve.reliable[:, column], strict=True)]
        print_rows([*lines, "", f"At {distance:g} m from the track"], [*headings, "Reliable\n"], marked)
        lines = []
