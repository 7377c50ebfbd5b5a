"""``michell resistance`` with several spacings, or with staggers."""

import dataclasses
from pathlib import Path
from typing import Any

import click
import numpy as np

from michell import Finding
from michell.base import issue_warnings, merged
from michell.geometry import arrangement_of
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.sweep import best_table as tables
from michell_design.jobs.sweep.layouts import layouts_and_findings
from michell_design.jobs.sweep.ranking import Ranking, rank
from michell_design.jobs.sweep.table import BY_SPEED
from michell_design.output.printing import (
    describe_method,
    describe_water,
    print_csv,
    print_json,
    print_notes,
    print_rows,
    print_sentences,
    print_table,
)
from michell_design.output.speed_units import speed_unit
from michell_design.output.terminal import flow_progress

_SIDE_BY_SIDE = 8  # More spacings fit neither a terminal nor a legend.
_DRAWN_SPEEDS = 151

Distances = tuple[float, ...] | None


def show_layouts(
    case: Case, spacings: Distances, staggers: Distances, quantity: str, plot: Path | None, output_format: str
) -> None:
    """Compute the layouts, draw them if asked, and print them."""
    if len(set(spacings or [0])) * len(set(staggers or [0])) == 1:
        raise click.UsageError("Give several spacings or several staggers to compare, as in --stagger -20,0,20.")
    with flow_progress(case):
        table, findings = layouts_and_findings(case, spacings, staggers)
    issue_warnings(findings)
    ranking = rank(table, quantity, speed_key=speed_unit(case).key)
    warnings = merged(case.warnings + findings)
    few = ranking.variables == ("spacing",) and len(set(table["spacing"])) <= _SIDE_BY_SIDE
    if plot:
        _draw(
            case, ranking, warnings, plot, side_by_side=few and sum(bool(level.speed) for level in ranking.levels) > 1
        )
    notes = tables.ranking_notes(ranking)
    if output_format == "table":
        _print_tables(case, ranking, notes, side_by_side=few)
        return
    columns: dict[str, Any] = {
        name: np.ma.masked_invalid(table[name]).tolist() for name in (*table.paths, *BY_SPEED, "beam")
    }
    if output_format == "json":
        about = {"error": table["error"].tolist(), "notes": [*case.notes, *notes], "warnings": warnings}
        print_json({"name": case.name, **columns, **about})
    else:
        print_csv(columns)
        print_notes(notes)


def _draw(case: Case, ranking: Ranking, warnings: tuple[Finding, ...], path: Path, *, side_by_side: bool) -> None:
    from michell_design.jobs.sweep.plot import plot_ranking, plot_spacings
    from michell_design.output.figures import save_figure

    if not side_by_side:
        save_figure(plot_ranking(ranking, case.name, warnings), path)
        return
    smooth, table = ranking, ranking.table
    if not (calls.method(keys_of(case)).is_slow or calls.is_free(keys_of(case))):
        speeds = np.geomspace(min(filter(None, case.speeds)), max(case.speeds), _DRAWN_SPEEDS)
        dense = dataclasses.replace(case, speeds=tuple(speeds))
        close, _ = layouts_and_findings(dense, table["spacing"], table["stagger"])
        smooth = rank(close, ranking.quantity, speed_key=ranking.unit.key)
    save_figure(plot_spacings(case.name, ranking, smooth, warnings), path)


def _print_tables(case: Case, ranking: Ranking, notes: list[Finding], *, side_by_side: bool) -> None:
    own, free = arrangement_of(case.vessel.hulls), ", free to sink and trim" if calls.is_free(keys_of(case)) else ""
    moved = (
        "port hull lies ahead of the other" if own.sides.all() else "outriggers' middle lies ahead of the main hull's"
    )
    lines = [f"Layouts of {case.name}{free}{describe_method(case)}", describe_water(case.water)]
    legend = ["Spacing is between the outer hulls' centreplanes."]
    if "stagger" in ranking.variables or not own.sides.all():
        legend[-1] += f" Stagger is how far the {moved}."
    if "stagger" not in ranking.variables and not own.sides.all():
        reach = case.vessel.hydrostatics.length * 0.4
        legend[-1] += f" Here it is {ranking.table['stagger'][0]:z.4g} m."
        legend.append(f"For a map of both, add --stagger {-reach:.3g}:{reach:.3g}:41 and --plot.")
    if side_by_side:
        for quantity in dict.fromkeys([ranking.quantity, "wave"]):
            heading = f"{tables.quantity_name(quantity)} at each spacing"
            print_table([*lines, "", heading], tables.spacing_columns(ranking, quantity))
            lines = []
    else:
        print_rows(lines, *tables.best_rows(ranking, ranking.levels, ranking.variables))
    print_sentences([*notes, *legend])
