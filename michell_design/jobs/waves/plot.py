"""The wave pattern from above, true to scale."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from michell import Hull, WavePattern
from michell.base import Floats
from michell_design.cases.case import Case
from michell_design.jobs.waves.study import WakeView
from michell_design.output.body_views import extent
from michell_design.output.columns import unit_for
from michell_design.output.figures import foot_height, footer_lines, styled, write_footer
from michell_design.output.speed_units import speed_unit
from michell_design.output.text import shortened

WAVE_COLOURS = LinearSegmentedColormap.from_list(
    "waves", ["#06254d", "#1565a8", "#7db9de", "#fcfcfa", "#f4b183", "#cf4f26", "#67100f"]
)
_INK = "#20262e"
_COLUMNS, _FEWEST_ROWS = 1100, 200
_WIDTH, _TALLEST = 8.1, 5.9  # inches, of the pattern on a page of ten
_TALLEST_BARE = 4.2


def pattern_to_draw(wake: WakeView, astern: float, abeam: float) -> WavePattern:
    """Compute a pattern with about one point for each pixel, as far as `astern` and `abeam` in m."""
    abeam = min(abeam, (wake.water.width or math.inf) / 2)
    aft, forward = wake.stern - astern, wake.bow + 0.04 * (astern + wake.length)
    rows = int(np.clip(_COLUMNS * 2 * abeam / (forward - aft), _FEWEST_ROWS, _COLUMNS))
    return wake.pattern(np.linspace(aft, forward, _COLUMNS), np.linspace(-abeam, abeam, rows))


@styled()
def plot_pattern(case: Case, wake: WakeView, pattern: WavePattern, *, captioned: bool = True) -> Figure:
    """Draw a pattern on an even grid, with the vessel, a canal's walls, and the region where it does not hold.

    If `captioned`, the figure has a title, warnings and notes.
    """
    x, y = pattern.x, pattern.y
    scale = min(_WIDTH / np.ptp(x), (_TALLEST if captioned else _TALLEST_BARE) / np.ptp(y))
    width, height = scale * np.ptp(x), scale * np.ptp(y)
    notes = ["Right of the dotted line, beside and ahead of the vessel, far-field theory does not hold."]
    lines = footer_lines(case.warnings + pattern.warnings, notes) if captioned else []
    foot, band = 0.55 + foot_height(lines), max(height, 1.4)
    page = foot + band + (0.75 if captioned else 0.15)
    figure = Figure(figsize=(10, page))
    left = 0.075 if captioned else 0.075 + (_WIDTH - width) / 20
    axes = figure.add_axes((left, (foot + (band - height) / 2) / page, width / 10, height / page))
    bar = figure.add_axes((left + 0.015 + width / 10, foot / page, 0.013, band / page))

    # A few steep waves on the track must not wash out the rest.
    limit = float(np.quantile(np.abs(pattern.elevation[pattern.valid]), 0.998)) or 1.0
    unit, size = unit_for(limit, "m")
    half_x, half_y = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    image = axes.imshow(
        pattern.elevation / size,
        cmap=WAVE_COLOURS,
        vmin=-limit / size,
        vmax=limit / size,
        origin="lower",
        extent=(x[0] - half_x, x[-1] + half_x, y[0] - half_y, y[-1] + half_y),
        interpolation="bilinear",
    )
    figure.colorbar(image, cax=bar, extend="both", label=f"Elevation, {unit}").outline.set_visible(False)
    axes.axvspan(wake.stern, x[-1], color="0.88", alpha=0.35, linewidth=0)
    axes.axvline(wake.stern, color="0.45", linewidth=0.7, linestyle=":")
    for hull in case.vessel.hulls:
        draw_hull(axes, hull)
    if wake.water.width is not None and y[-1] >= wake.water.width / 2:
        axes.hlines(y[[0, -1]], x[0], x[-1], color=_INK, linewidth=2.5, clip_on=False)
    axes.set(xlim=x[[0, -1]], ylim=y[[0, -1]], xlabel="x, m", ylabel="y, m")

    if not captioned:
        return figure
    figure.text(0.075, 1 - 0.33 / page, shortened(case.name, 70), size=13, weight="bold")
    figure.text(0.075, 1 - 0.57 / page, conditions(case, wake.speed, wake.froude))
    write_footer(figure, lines)
    return figure


def draw_hull(axes: Axes, hull: Hull) -> None:
    """Fill a hull's waterplane, and shade its outline where it is wider under water."""
    x, z, offsets = extent(hull)
    waterline: Floats = np.array([np.interp(0, z, section, right=0) for section in offsets])
    for breadths, alpha in ((offsets[:, z <= 0].max(axis=1), 0.35), (waterline, 1.0)):
        axes.fill_between(x, hull.y - breadths, hull.y + breadths, color=_INK, alpha=alpha, linewidth=0, zorder=3)


def conditions(case: Case, speed: float, froude: float) -> str:
    """Return the speed and the water in one line, to stand under a picture's title."""
    water, parts = case.water, [speed_unit(case).beside_froude(speed, froude)]
    if water.depth is None:
        parts.append("deep water")
    else:
        parts.append(
            f"{water.depth:g} m deep, depth Froude number {speed / math.sqrt(water.gravity * water.depth):.2f}"
        )
    if water.width is not None:
        parts.append(f"canal {water.width:g} m wide")
    return "   ·   ".join(parts)
