"""A Pareto front in words and rows."""

import numpy as np

from michell_design.jobs.optimize.front import ParetoFront
from michell_design.output.columns import Column, as_text, decimals_for, unit_for
from michell_design.output.text import shortened


def unit_of(front: ParetoFront, place: int) -> tuple[str, float]:
    """Return a unit that suits an objective, and its size in SI. Only a force, a power or an energy takes a prefix."""
    unit = front.units[place]
    return unit_for(front.values[:, place].max(), unit) if unit.isalpha() else (unit, 1.0)


def key_lines(front: ParetoFront) -> list[str]:
    """Return what each objective is, and what the check is."""
    lines = [f"Objective {number}: {words}" for number, words in enumerate(front.objectives, 1)]
    if front.panels is not None:
        is_held = any(finding.code == "check-held-fixed" for finding in front.warnings)
        attitude = "held fixed" if is_held else "free to sink and trim"
        lines.append(f"Panels: the same by the panel method, {attitude}. They check the front, and did not shape it.")
    return lines


def front_rows(front: ParetoFront) -> tuple[list[str], list[tuple[str, ...]]]:
    """Return the headings, a row for the parent, and one for each design."""
    columns = []
    for name, before, table in (
        ("Objective", front.before, front.values),
        ("Panels", front.panels_before, front.panels),
    ):
        for place, values in enumerate(() if before is None or table is None else np.vstack([before, table]).T):
            if not np.isnan(values).all():
                unit, size = unit_of(front, place)
                form = f".{min(decimals_for(values.max() / size), 4)}f"
                columns.append(Column(f"{name} {place + 1}", unit, (values / size).tolist(), form))
    columns += [Column(shortened(name, 30), "", [np.nan, *values], ".4g") for name, values in front.variables.items()]
    headings, rows = as_text(columns)
    names = ["Parent", *map(str, range(len(front.designs)))]
    return ["Design\n", *headings], [(name, *row) for name, row in zip(names, rows, strict=True)]
