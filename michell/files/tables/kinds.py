"""Whether a table's numbers are lengths, shares of a main dimension, or the numbers of its lines."""

from typing import Literal, TypeAlias

import numpy as np

from michell.base.checks import Floats
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import METRES, ReadOptions
from michell.files.tables.headings import Quantity
from michell.files.tables.table import Table

Kind: TypeAlias = Literal["length", "share", "count"]

# A table of z/T goes no higher.
_HIGHEST_SHARE = 3.0
STATION_COUNTS = (10, 20, 40)


def _whole_steps(values: Floats) -> bool:
    """Whether labels go as station numbers do: by ones, with fractions towards the ends."""
    steps = np.abs(np.diff(values))
    return bool(steps.max() == 1 and values.min() <= 1 and np.ptp(values) <= 50)


def find_kinds(
    table: Table,
    values: dict[Quantity, Floats],
    units: dict[Quantity, str],
    listed: set[Quantity],
    stated: set[Quantity],
    options: ReadOptions,
    findings: Findings,
) -> dict[Quantity, Kind]:
    """Judge by the headings, the options and the proportions.

    `listed` are the quantities that the caller gave, and `stated` those whose unit the file states.
    """
    x, z, y = values["x"], values["z"], values["y"]
    along, up, across = table.stations.heading, table.waterlines.heading, table.heading
    no_x, no_z = (
        table.stations.values is None and "x" not in listed,
        table.waterlines.values is None and "z" not in listed,
    )
    extent, beam = np.ptp(x) * METRES[units["x"]], 2 * y.max() * METRES[units["y"]]
    length = options.get("length")

    counted = _whole_steps(x) and (
        length or along.line or 2 * beam > extent or (y.max() == 1 and "units" not in options)
    )
    frames = along.line and along.has("frames?|fr") and (x % 1 == 0).all()
    # Stations 0 to 10 or 20, by halves or by twos.
    decimal = along.line and "units" not in options and x.min() == 0 and x.max() in STATION_COUNTS[:2]
    stations: Kind = "length"
    if no_x or (options.get("station_spacing") and not along.unit):
        stations = "count"
    elif along.unit or ("x" in listed and not length):
        pass
    elif along.ratio or (np.isclose(np.ptp(x), 1, atol=0.15) and (length or beam > extent)):
        stations = "share"
    elif counted or frames or (decimal and 3 * beam > extent) or (length and abs(extent / length - 1) > 0.2):
        stations = "count"
    elif (decimal and not length) or (_whole_steps(x) and np.ptp(x) in STATION_COUNTS and not along.quantity):
        findings.warn(
            "stations-may-be-numbers",
            "The stations run from {first:g} to {last:g}, and were taken as lengths. "
            "If they are station numbers, give `station_spacing` or `length`.",
            first=x.min(),
            last=x.max(),
        )

    at_most_one = not across.unit and 0.9 <= y.max() <= 1.1
    topped = not across.unit and y.max() == 1 and stations != "length"
    shares = across.ratio or topped or (options.get("beam") and (at_most_one or y.max() in (0.5, 100)))
    breadths: Kind = "share" if shares else "length"
    if not shares and y.max() == 1 and not (across.unit or "units" in options) and extent > 15 * beam:
        findings.warn(
            "breadths-may-be-shares",
            "The greatest half-breadth is exactly 1, and was taken as a length. "
            "If the table holds shares, give `beam`.",
        )

    heights: Kind = "length"
    by_ones = not up.unit and "z" not in listed and (np.abs(np.diff(z)) == 1).all() and z.min() in (0, 1)
    # Heights start at the baseline, so bare labels from 1 are most likely numbers. From 0 they may well be either.
    bare = by_ones and not (up.quantity or up.ratio or "z" in stated or "units" in options)
    numbered = by_ones and (up.line or (bare and z.min() == 1))
    reaches_one = not up.unit and np.abs(z).max() <= _HIGHEST_SHARE and 1 in np.abs(z)
    too_low = shares and not up.unit and 0 < z.max() < min(_HIGHEST_SHARE, options.get("draft") or 0)
    if no_z or (options.get("waterline_spacing") and not up.unit) or (numbered and stations == "count"):
        heights = "count"
    elif "z" in listed:
        heights = "share" if reaches_one and (options.get("design_draft") or (shares and length)) else "length"
        heights = "share" if reaches_one and (options.get("draft") or 0) > z.max() else heights
    elif up.ratio or too_low or (reaches_one and (shares or options.get("design_draft"))):
        heights = "share"
    elif numbered or (bare and stations == "count"):
        findings.warn(
            "waterlines-may-be-numbers",
            "The waterlines run from {first:g} to {last:g}, and were taken as heights. "
            "If they are only numbered, give `waterline_spacing`.",
            first=z.min(),
            last=z.max(),
        )
    return {"x": stations, "z": heights, "y": breadths}
