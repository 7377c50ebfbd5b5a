"""Point at cells that their neighbours contradict. Nothing is mended."""

import numpy as np

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.files.offsets.contents import Findings
from michell.files.tables.table import Table

# With fewer stations, an honest offset can stand far from its neighbours.
_FEWEST_STATIONS = 9
# As multiples of the greatest half-breadth that a neighbour bears out.
_IMPOSSIBLE = 2.5
_DOUBTFUL = 0.1
_MOST_FINDINGS = 5


def check_for_typos(table: Table, findings: Findings) -> None:
    """Refuse a cell that cannot be right, and report those that are unlikely to be."""
    y = table.filled
    padded = np.pad(y, 1, mode="reflect")
    around = np.stack([padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]])
    holes = np.isnan(table.breadths) & (around.min(axis=0) > 0)
    for station, line in np.argwhere(holes[1:-1, 1:-1]) + 1:
        raise InputError(f"{table.place(station, line)} is blank, with hull all round it. Fill in the half-breadth.")
    greatest = np.minimum(y, around.max(axis=0)).max()
    if len(y) < _FEWEST_STATIONS or greatest == 0:
        return

    def described(station: int, line: int) -> Finding:
        near = around[:, station, line]
        return Finding(
            "probable-typo",
            "{place}: {value:g} is probably a typo, since the offsets next to it run from {least:g} to {most:g}.",
            place=table.place(station, line),
            value=y[station, line],
            least=near.min(),
            most=near.max(),
        )

    written = table.places[..., 0] > 0
    for station, line in np.argwhere(written & (y > _IMPOSSIBLE * greatest)):
        raise InputError(described(station, line) + " Correct it in the file.")
    # A section widens upwards, so a slip shows along the waterline even where it hides in the section.
    peak = (y - around[:2].max(axis=0) > _DOUBTFUL * greatest) & (y > around[2:].max(axis=0))
    pit = (around[:2].min(axis=0) - y > _DOUBTFUL * greatest) & (y < around[2:].min(axis=0))
    pit[:, 0] = (around[:2, :, 0].min(axis=0) - y[:, 0]) > 3 * _DOUBTFUL * greatest
    suspects = np.argwhere((written & (peak | pit))[1:-1])[:_MOST_FINDINGS]
    findings.warnings += [described(station + 1, line) + " It was used as it stands." for station, line in suspects]
