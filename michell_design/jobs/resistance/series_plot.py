"""The systematic series, drawn over another curve."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from empirical.series.estimates import SERIES
from michell.base import Floats

# Each keeps its colour and dashes in every picture, and they differ in grey too.
_STYLES = dict(
    zip(
        (series.title for series in SERIES.values()),
        (
            ("#b3261e", (4, 2)),
            ("#6a1b9a", (7, 2, 1.5, 2)),
            ("#1b5e20", (8, 2)),
            ("#ad6800", (2.5, 1.5)),
            ("#00697a", (1, 1.3)),
            ("#c2185b", (5, 1.5, 1, 1.5, 1, 1.5)),
        ),
        strict=True,
    )
)


def draw_series(axes: Axes, speeds: Floats, curves: Mapping[str, Floats]) -> None:
    """Draw curves by their series' titles. One that holds at a single speed is a dot."""
    for title, values in curves.items():
        colour, dashes = _STYLES[title]
        marker = "o" if np.isfinite(values).sum() == 1 else ""
        axes.plot(speeds, values, color=colour, dashes=dashes, linewidth=1.4, marker=marker, markersize=4, label=title)
