"""A resistance curve as CSV."""

from typing import Any

from empirical.resistance.total import PARTS
from michell import KNOT
from michell_design.jobs.resistance.series_table import csv_columns

_NESTED_COLUMNS = {
    "power": ("delivered", "installed"),
    "waves": ("transverse", "divergent", "error", "coefficient"),
    "round_bilge": ("total",),
    "flow": ("error",),
}


def curve_columns(record: dict[str, Any]) -> dict[str, list[float | None]]:
    """The columns are the same for every case, and are named by their paths in the JSON."""
    columns = {"speed": record["speed"], "knots": [speed / KNOT for speed in record["speed"]]}
    columns |= {name: record[name] for name in ("froude", "total", *PARTS, "coefficient", "effective_power")}
    for table, names in _NESTED_COLUMNS.items():
        for name in names:
            columns[f"{table}.{name}"] = record[table][name] if record[table] else [None] * len(record["speed"])
    return columns | {"uncertainty": record["uncertainty"]} | csv_columns(record["series"], len(record["speed"]))
