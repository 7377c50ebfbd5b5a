"""The computed answer in pictures: speed and sickness against the height of the sea, and where the vessel can run."""

import itertools
from collections.abc import Sequence
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.patches import Patch
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from michell import Finding
from michell.base import Floats
from michell.geometry import middle_y
from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.motions.study import is_symmetric
from michell_design.jobs.speed_loss.answers import Answers, Computed
from michell_design.jobs.speed_loss.computed_table import (
    basis_lines,
    closing_sentences,
    describe_seas,
    limit_names,
    worst_at,
)
from michell_design.jobs.speed_loss.plot import draw_speed_loss
from michell_design.output.figures import COLOURS, WARNING, colours_for, figure_of_height, styled
from michell_design.output.text import shortened
from seakeeping import SustainedSpeed

_DRAWN_HEIGHTS, _POLAR_HEIGHTS = 80, 30
_BARE_HEIGHTS, _BARE_POLAR_HEIGHTS = 40, 16  # A report's pictures are smaller.
_MOST_LABELS = 8
_DASHES = ("-", (0, (1, 0.7)), (0, (4, 1, 1, 1)), (0, (3, 1)))
_CHORDS = 6  # In each heading's sector, since a mesh has straight edges.
# Light and dark take turns, so that the limits differ in grey print.
_LIMIT_FILLS = ("#c9ddf0", "#a8480b", "#7fbf83", "#3a1247", "#fdf6dd", "#00939f")


@styled()
def plot_held_speed(answers: Answers, computed: Computed, *, footer: bool = True) -> Figure:
    """Draw the speed held, coloured by the limit that binds, and beside it the sickness where there are people."""
    heights = np.union1d(_heights(computed, _DRAWN_HEIGHTS if footer else _BARE_HEIGHTS), [0.0])
    seas = computed.seas_like(heights)
    curve = computed.seaway.sustained(seas)
    is_slowed = (curve.speed < curve.natural_speed).any()
    unslowed = computed.seaway.without_limits().sustained(seas) if is_slowed and footer else None
    lines = [*closing_sentences(answers, computed), *basis_lines(answers, computed)]
    paper = answers.paper if footer else None  # The report has the paper's picture further down.
    figure = _figure(answers, 8.0 if paper else 4.6, lines, footer=footer)
    grid = figure.add_gridspec(2, 2, height_ratios=(1.2, 1)) if paper else figure.add_gridspec(1, 2)
    speed, sickness = (figure.add_subplot(grid[0, column]) for column in (0, 1))
    if paper:
        draw_speed_loss(figure.add_subplot(grid[1, 0]), paper).set_in_layout(False)
    _draw_speed(speed, answers, computed, heights, curve)
    _draw_sickness(sickness, computed, heights, curve, unslowed)
    for axes in (speed, sickness):
        axes.set(xlabel="Significant wave height, m", xlim=(0, heights[-1]), axisbelow=True)
        axes.grid()
        axes.legend(loc="upper left", bbox_to_anchor=(0, -0.15), fontsize=8)
    return figure


@styled()
def plot_operability(
    answers: Answers, computed: Computed, *, footer: bool = True
) -> tuple[Figure, tuple[Finding, ...]]:
    """Draw the speed held and the limit that binds by heading and wave height, and give the warnings of those seas."""
    case, unit = computed.case, answers.unit
    step = 45 if calls.motion_method(keys_of(case)).is_slow else 15 if footer else 30
    headings, heights = np.arange(0, 360, step), _heights(computed, _POLAR_HEIGHTS if footer else _BARE_POLAR_HEIGHTS)
    middle = middle_y(case.vessel.hulls)
    is_mirrored = is_symmetric(case.vessel) and all(abs(point.y - middle) < 1e-6 for point in computed.seaway.points)
    solved, row = np.unique(np.minimum(headings, 360 - headings) if is_mirrored else headings, return_inverse=True)
    held = computed.seaway.sustained(
        [sea for heading in solved.tolist() for sea in computed.seas_like(heights, heading_deg=heading)]
    )

    def by_heading(values: Sequence[float] | Floats) -> Floats:
        return np.reshape(values, (len(solved), -1))[row.repeat(_CHORDS)].T

    lines = [
        f"On the power of {unit.text(held.calm_speed)} in calm water, in {describe_seas(computed, heading=False)}. "
        "The rings are significant wave heights.",
        basis_lines(answers, computed)[1],
    ]
    # So many seas always straddle a limit, and the picture itself shows where the speed falls away.
    known = {*computed.held.warnings}
    warnings = tuple(
        "Among the seas from every side: " + finding
        for finding in held.warnings
        if finding.code != "speed-sensitive" and finding not in known
    )
    figure = _figure(answers, 5.0, lines, footer=footer, warnings=warnings)
    angles = np.radians(np.linspace(0, 360, _CHORDS * len(headings) + 1) - step / 2)
    radii = np.concatenate([[0], (heights[1:] + heights[:-1]) / 2, heights[-1:]])
    grid = figure.add_gridspec(2, 2, height_ratios=(6, 1))
    left, right = (_polar_axes(figure, grid[0, column], heights[-1]) for column in (0, 1))
    under_left, under_right = (figure.add_subplot(grid[1, column]) for column in (0, 1))
    under_left.set_axis_off()
    under_right.set_axis_off()

    speeds = np.ma.masked_where(by_heading(held.is_operable) == 0, by_heading(unit.of(held.speed)))
    least, most = unit.of([min(held.least_speed, 0.9 * held.calm_speed), held.calm_speed])
    mesh = left.pcolormesh(angles, radii, speeds, cmap="viridis", vmin=least, vmax=most, rasterized=True)
    figure.colorbar(mesh, cax=under_left.inset_axes((0.15, 0.7, 0.7, 0.25)), orientation="horizontal", label=unit.label)
    left.set_title("Speed held. Where hatched, the service cannot run.", loc="center")

    names = limit_names(held)
    colours = _limit_colours(names)
    if len(colours) <= len(_LIMIT_FILLS):
        colours = dict(zip(colours, _LIMIT_FILLS, strict=False))
    indices = by_heading([list(colours).index(name) for name in names])
    palette = ListedColormap(list(colours.values()))
    right.pcolormesh(angles, radii, indices, cmap=palette, vmin=-0.5, vmax=len(colours) - 0.5, rasterized=True)
    patches = [
        Patch(facecolor=colour, edgecolor="0.4", label=name.capitalize())
        for name, colour in colours.items()
        if name in names
    ]
    under_right.legend(handles=patches, loc="upper center", ncols=2, fontsize=8).set_in_layout(False)
    right.set_title("The limit that binds", loc="center")
    for axes in (left, right):
        axes.set_ylim(0, heights[-1])
        axes.grid(color="white", alpha=0.5, linewidth=0.6)
        for label in axes.get_yticklabels():
            label.set(fontsize=7, bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1})
    return figure, warnings


def _figure(answers: Answers, height: float, lines: list[str], *, footer: bool, warnings: Sequence[str] = ()) -> Figure:
    if not footer:
        return Figure(figsize=(9, 0.85 * height), layout="constrained")
    return figure_of_height(answers.name, [*answers.warnings, *warnings], answers.notes, height, lines)


def _heights(computed: Computed, count: int) -> Floats:
    """Return even heights to a little past the case's own, or to twice a single one. The first is above zero."""
    own, length = computed.heights, computed.case.vessel.hydrostatics.length
    top = max(own.max() * (2 if len(np.unique(own)) == 1 else 1.1), length / 100)
    # A lower sea has waves that are too short to compute.
    return np.linspace(max(top / count, length / 1500), top, count)


def _limit_colours(names: Sequence[str]) -> dict[str, str]:
    """Return a colour for each limit. That of power is always the first."""
    limits = list(dict.fromkeys(["power", *names]))
    return dict(zip(limits, colours_for(len(limits)), strict=False))


def _draw_speed(axes: Axes, answers: Answers, computed: Computed, heights: Floats, curve: SustainedSpeed) -> None:
    unit = answers.unit
    names = [name if speed else "" for name, speed in zip(limit_names(curve), curve.speed, strict=True)]
    speeds, colours = unit.of(curve.speed), _limit_colours(list(filter(None, names))) | {"": "0.3"}
    axes.plot(heights, unit.of(curve.natural_speed), "--", color="0.45", linewidth=1, label="At full power")
    for name, dashes in zip(dict.fromkeys(names), itertools.cycle(_DASHES)):
        binds = np.array(names) == name
        shown = binds | np.append(binds[1:], False)  # From the sea before, so that the pieces join.
        label = f"Limited by {name}" if name else "No speed keeps within the limits"
        axes.plot(
            heights, np.where(shown, speeds, np.nan), color=colours[name], linestyle=dashes, linewidth=2.2, label=label
        )
    if answers.paper:
        loss = answers.paper.limits[0].loss
        label = f"The paper's method, at {loss.slams_per_hour:g} slams an hour"
        axes.plot(loss.significant_height, unit.of(loss.speed), "x", color="0.3", label=label)
    axes.axhspan(
        0, float(unit.of(curve.least_speed)), color="0.5", alpha=0.1, linewidth=0, label="Too slow for the service"
    )
    _mark(axes, computed.heights, unit.of(computed.held.speed), "{:.1f}", "left")
    top = float(unit.of(curve.calm_speed))
    axes.set(title="Speed held", ylabel=unit.label, ylim=(-0.02 * top, 1.12 * top))


def _draw_sickness(
    axes: Axes, computed: Computed, heights: Floats, curve: SustainedSpeed, unslowed: SustainedSpeed | None
) -> None:
    people = [each for each in curve.response.points if each.point.kind == "people"]
    for each, colour, dashes in zip(people, itertools.cycle(COLOURS[3:] + COLOURS[:3]), itertools.cycle(_DASHES)):
        # Where no speed is held, nobody sails.
        values = np.where(curve.speed > 0, each.sickness_incidence, np.nan)
        label = f"At {shortened(each.point.name, 40)}"
        axes.plot(heights, values, color=colour, linestyle=dashes, linewidth=2.2, label=label)
    if unslowed and (worst := worst_at(unslowed, "people", "sickness_incidence")) is not None:
        axes.plot(heights, worst, "--", color="0.45", linewidth=1, label="The worst place, at full power")
    if limit := computed.seaway.limits.sickness_incidence:
        axes.axhline(limit, color=WARNING, linewidth=1, linestyle=":", label="The limit")
    if (own := worst_at(computed.held, "people", "sickness_incidence")) is not None:
        sails = computed.held.speed > 0
        _mark(axes, computed.heights[sails], own[sails], "{:.0f} %", "right")
    axes.set(title="People sick within two hours, at that speed", ylabel="Per cent")
    axes.set_ylim(0, max(1.08 * axes.get_ylim()[1], 5))


def _mark(axes: Axes, heights: Floats, values: Floats, template: str, align: str) -> None:
    """Put a dot at each of the case's own seas, with its value if they are few. `align` is that of the text."""
    is_few = len(heights) <= _MOST_LABELS
    axes.plot(heights, values, "o", color="black", markersize=4.5 if is_few else 2.5, zorder=4, clip_on=False)
    for height, value in zip(heights, values, strict=True) if is_few else ():
        offset = (4 if align == "left" else -4, 6)
        box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
        axes.annotate(template.format(value), (height, value), offset, textcoords="offset points", ha=align, bbox=box)


def _polar_axes(figure: Figure, place: SubplotSpec, top: float) -> PolarAxes:
    """Return axes on which each sea lies on the side that it comes from."""
    axes = cast("PolarAxes", figure.add_subplot(place, projection="polar"))
    axes.patch.set(hatch="xxx", edgecolor="0.7")
    axes.set_theta_zero_location("S")
    labels = ["Following", "45°", "Starboard", "135°", "Head", "225°", "Port", "315°"]
    axes.set_thetagrids(range(0, 360, 45), labels)
    axes.tick_params(axis="x", pad=14)
    axes.yaxis.set_major_formatter("{x:g} m")
    axes.set_yticks([tick for tick in MaxNLocator(5, steps=[1, 2, 5]).tick_values(0, top) if 0 < tick <= top])
    return axes
