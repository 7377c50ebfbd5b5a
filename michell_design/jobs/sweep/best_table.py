"""The best designs of a sweep in rows and words, and spacings side by side."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from michell import Finding
from michell.base import Floats
from michell_design.jobs.sweep.ranking import BEST_FEW, Level, Ranking
from michell_design.jobs.sweep.table import QUANTITIES, stored_warnings
from michell_design.output.columns import Column, alike, as_text, decimals_for, unit_for
from michell_design.output.speed_units import speed_column
from michell_design.output.text import shortened
from michell_design.output.wording import worded

_METRES = {"x", "y", "spacing", "stagger", "length", "beam", "draft", "depth", "width", "sinkage", "diameter"}
_UNITS = dict.fromkeys(_METRES, "m") | {"volume": "m^3", "mass": "kg", "area": "m^2", "significant_height": "m"}
_FEW_SPEEDS = 4
_MOST_WARNINGS = 4


def quantity_name(quantity: str) -> str:
    """Return what a column is called in a heading."""
    words = quantity.replace("_", " ").capitalize()
    return {"N": f"{words} resistance", "": "Resistance coefficient"}.get(QUANTITIES[quantity], words)


def quantity_unit(quantity: str, largest: float) -> tuple[str, float]:
    """Return a unit that suits a column, and its size in SI."""
    if (base := QUANTITIES[quantity]) in ("N", "W"):
        return unit_for(largest, base)
    return (base, 1.0) if base else ("x 1000", 1e-3)


def scaled_quantity(ranking: Ranking) -> tuple[Floats, str]:
    """Return the quantity of every row in a unit that suits the speeds that are ranked, and that unit."""
    values = ranking.table[ranking.quantity]
    largest = max(np.nanmax(values[level.rows], initial=0) for level in ranking.levels)
    unit, size = quantity_unit(ranking.quantity, largest)
    return values / size, unit


def variable_unit(path: str) -> str:
    """Return the unit of a swept path, where its last key tells it."""
    return _UNITS.get(path.rpartition(".")[2], "")


def variable_name(path: str) -> str:
    """Return a swept path, short enough for a heading."""
    return shortened(path.removeprefix("bodies."), 30) if "." in path else path.capitalize()


def written(value: Any) -> str:
    """Write one value of a swept path."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return shortened(value, 24) if isinstance(value, str) else f"{value:z.5g}"


def best_rows(ranking: Ranking, levels: Sequence[Level], paths: Sequence[str]) -> tuple[list[str], list[list[str]]]:
    """Return headings, and rows for the best few at each speed, or for the best alone if the speeds are many."""
    few = BEST_FEW if len(levels) <= _FEW_SPEEDS else 1
    places = [(level, place, row) for level in levels for place, row in enumerate(level.best[:few], start=1)]
    if not places:
        return [], []
    table, (values, unit), rows = ranking.table, scaled_quantity(ranking), [row for _, _, row in places]
    worst = {level.speed: values[level.rows][ranking.allowed[level.rows]].max(initial=0) for level in levels}
    gains = [100 * (1 - values[row] / worst[level.speed]) if worst[level.speed] else 0 for level, _, row in places]
    numbers = [
        speed_column(ranking.unit, table[ranking.unit.key][rows]),
        Column("Rank", "", [place for _, place, _ in places], "d"),
        Column("Design", "", table["design"][rows].tolist(), "d"),
        Column(quantity_name(ranking.quantity), unit, values[rows].tolist(), f".{decimals_for(values[rows].max())}f"),
        Column("Below the worst", "%", gains, ".1f"),
    ]
    headings, cells = as_text(numbers)
    headings[3:3] = [f"{variable_name(path)}\n{variable_unit(path)}" for path in paths]
    return headings, [
        [*cell[:3], *(written(table[path][row]) for path in paths), *cell[3:]]
        for cell, row in zip(cells, rows, strict=True)
    ]


def ranking_notes(ranking: Ranking) -> list[Finding]:
    """Return notes on which designs were left out of a ranking, and why."""
    table, notes = ranking.table, []
    if not table.complete:
        notes.append(Finding("sweep-unfinished", "The sweep is not finished, so better designs may be still to come."))
    if ranking.failed.any():
        first = ranking.failed.argmax()
        notes.append(
            Finding(
                "designs-failed",
                "Of {designs:,} designs, {count:,} failed. The first has {first}: {error}",
                designs=len(np.unique(table["design"])),
                count=int(ranking.failed.sum()),
                first=", ".join(f"{path} = {written(table[path][first])}" for path in table.paths[:3]),
                error=shortened(worded(table["error"][first]), 200),
            )
        )
    if ranking.limits:
        ends = [
            f"{name} {words} {end:g}"
            for name, pair in ranking.limits.items()
            for words, end in zip(("at least", "at most"), pair, strict=True)
            if end is not None
        ]
        notes.append(Finding("ranking-limits", "The limits are: {limits}.", limits=", ".join(ends)))
    if empty := [level.speed for level in ranking.levels if level.speed is not None and not len(level.best)]:
        # These speeds stay in the table's own unit: a Froude number is another speed for each length of hull.
        where = ranking.unit.text(*empty) if len(empty) <= _FEW_SPEEDS else f"{len(empty):,} of the speeds"
        notes.append(Finding("no-design-within-limits", "No design is within the limits at {where}.", where=where))
    if ranking.levels[0].speed is None:
        notes.append(Finding("no-shared-speed", "No two designs share a speed, so none is marked as the best."))
    return notes


def warnings_of_the_best(ranking: Ranking) -> list[Finding]:
    """Return the table's warnings, and the first few of its best designs, which often lie where the theory fails."""
    found: dict[str, Finding] = {}
    for row in (row for level in ranking.levels for row in level.best):
        for warning in stored_warnings(ranking.table["warnings"][row]):
            found.setdefault(warning, f"Design {ranking.table['design'][row]}: " + warning)
    return [*ranking.table.warnings, *list(found.values())[:_MOST_WARNINGS]]


def by_spacing(ranking: Ranking, quantity: str) -> tuple[Floats, dict[float, Floats]]:
    """Return the speeds of a table of layouts, and a quantity's curve for each spacing that has a result."""
    table = ranking.table
    curves = {spacing: np.full(len(ranking.levels), np.nan) for spacing in table["spacing"][~ranking.failed].tolist()}
    for index, level in enumerate(ranking.levels):
        for row in level.rows:
            curves[table["spacing"][row]][index] = table[quantity][row]
    return np.array([level.speed for level in ranking.levels]), curves


def spacing_columns(ranking: Ranking, quantity: str) -> list[Column]:
    """Return a column for each spacing, then the one with the least at each speed and what it saves."""
    speeds, curves = by_spacing(ranking, quantity)
    named, values = {f"{spacing:g} m": curve for spacing, curve in curves.items()}, np.array(list(curves.values()))
    if base := QUANTITIES[quantity]:
        columns = alike(named, base)
    else:
        columns = [Column(name, "x 1000", (1000 * curve).tolist(), ".3f") for name, curve in named.items()]
    least, most = np.nanmin(values, axis=0), np.nanmax(values, axis=0)
    best = np.where(least < most, np.array(list(curves))[np.nanargmin(values, axis=0)], np.nan)
    return [
        speed_column(ranking.unit, speeds),
        *columns,
        Column("Least at", "m", best.tolist(), "g"),
        Column("Below the worst", "%", (100 * (most - least) / np.maximum(most, 1e-200)).tolist(), ".1f"),
    ]
