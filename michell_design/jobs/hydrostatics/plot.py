"""A lines plan that shows at a glance how a file was understood."""

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from michell import Hull
from michell_design.cases.case import Case
from michell_design.output.body_views import draw_plan, draw_profile, draw_sections, extent
from michell_design.output.figures import COLOURS, WATER, foot_height, footer_lines, styled, write_footer
from michell_design.output.text import shortened

# The page is laid out by hand, in inches, so that the three long views share one true scale.
_PAGE, _LEFT, _WIDTH = 10.0, 0.85, 8.8
_HEAD, _BARE_HEAD, _GAP = 1.1, 0.3, 0.75
_AREAS, _SHORTEST, _TALLEST = 1.4, 0.8, 3.4
_BODY_PLAN = (3.2, 5.0)  # the least and the most height
_BARE_BODY_PLAN = 2.8  # In a report, where a taller figure would shrink its lettering to fit the page.
_MOST_BODY_PLANS = 3

Span = tuple[float, float]


@styled()
def plot_lines(case: Case, *, captioned: bool = True) -> Figure:
    """Draw the body plan, profile, plan and sectional areas: if `captioned`, with a heading, warnings and notes."""
    hulls = case.vessel.hulls
    kinds = like_bodies(hulls)
    colours = {id(hull): colour for like, colour in zip(kinds, itertools.cycle(COLOURS)) for hull in like}
    grids = [extent(hull) for hull in hulls]
    along = _span([x for x, _, _ in grids], 0.03)
    up = _span([*(z for _, z, _ in grids), [0.0]], 0.12)
    across = _span([hull.y + hull.half_breadths.max() * np.array([-1, 1]) for hull in hulls], 0.08)
    scale = min(_WIDTH / np.ptp(along), _TALLEST / np.ptp(up), _TALLEST / np.ptp(across))  # inches a metre

    small_print = footer_lines(case.warnings, case.notes) if captioned else []
    groups = body_plan_groups(hulls)
    share = (_WIDTH + _GAP) / len(groups)
    heights = [
        body_plan_height(groups, share - _GAP) if captioned else _BARE_BODY_PLAN,
        *(max(scale * np.ptp(span), _SHORTEST) for span in (up, across)),
        _AREAS,
    ]
    tops = (_HEAD if captioned else _BARE_HEAD) + np.cumsum([0, *(height + _GAP for height in heights)])
    figure = Figure(figsize=(_PAGE, tops[-1] - 0.2 + foot_height(small_print)))
    if captioned:
        _write_heading(figure, case)
    write_footer(figure, small_print)

    for column, group in enumerate(groups):
        axes = _add_axes(figure, _LEFT + column * share, tops[0], share - _GAP, heights[0])
        for hull in group:
            draw_sections(axes, hull, colours[id(hull)])
        finish_body_plan(axes, group, alone=len(groups) == 1)

    profile, plan, areas = (_add_axes(figure, _LEFT, tops[row], _WIDTH, heights[row]) for row in (1, 2, 3))
    for hull in hulls:
        draw_plan(plan, hull, colours[id(hull)])
    for like in kinds:
        draw_profile(profile, like[0], colours[id(like[0])])
        _draw_areas(areas, like, colours[id(like[0])])
    _draw_waterline(profile)
    profile.set(title="Profile, with buttocks", ylabel="z, m", ylim=_widened(up, heights[1] / scale))
    profile.set_title("bow →", loc="right")
    plan.set(title="Plan, with the waterplane filled", ylabel="y to port, m", ylim=_widened(across, heights[2] / scale))
    areas.set(title="Sectional area under water", ylabel="m²", ylim=(0, None))
    areas.grid()
    if len(hulls) > 1:
        handles = areas.get_lines()[: len(COLOURS)]
        labels = [_label(like) for like in kinds[: len(COLOURS)]]
        areas.legend(handles, labels, loc="lower right", bbox_to_anchor=(1, 0.97), ncols=3, fontsize=8)
    for axes in (profile, plan, areas):
        axes.set(xlabel="x, m", xlim=_widened(along, _WIDTH / scale))
    return figure


def like_bodies(hulls: Sequence[Hull]) -> list[list[Hull]]:
    """Gather the bodies that differ only in their centreplanes, so that a pair is drawn once."""
    kinds: dict[tuple[bytes, ...], list[Hull]] = {}
    for hull in hulls:
        kinds.setdefault(tuple(array.tobytes() for array in extent(hull)), []).append(hull)
    return list(kinds.values())


def body_plan_groups(hulls: Sequence[Hull]) -> list[list[Hull]]:
    """Return the bodies of each body plan: those that share a centreplane, with a pair drawn once."""
    unlike = [like[0] for like in like_bodies(hulls)]
    planes = list(dict.fromkeys(hull.y for hull in unlike))[:_MOST_BODY_PLANS]
    return [[hull for hull in unlike if hull.y == y] for y in planes]


def body_plan_height(groups: Sequence[Sequence[Hull]], width: float) -> float:
    """Return the height at which body plans fill `width`, both in inches, as far as a page allows."""
    shapes = [
        np.ptp(np.concatenate([[0.0], *(extent(hull)[1] for hull in group)]))
        / max(2 * hull.half_breadths.max() for hull in group)
        for group in groups
    ]
    return float(np.clip(width * min(shapes), *_BODY_PLAN))


def finish_body_plan(axes: Axes, hulls: Sequence[Hull], *, alone: bool) -> None:
    """Add the centreplane, the waterline and the labels to some sections, and make them true to scale."""
    axes.axvline(0, color="0.6", linewidth=0.6, linestyle="-.")
    _draw_waterline(axes)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_xmargin(0.08)  # Space for the waterline's label.
    title = "Body plan" if alone else f"Body plan at y = {hulls[0].y:z.4g} m"
    axes.set(title=title, xlabel="← after body      half-breadth, m      fore body →", ylabel="z, m")


def _draw_waterline(axes: Axes) -> None:
    axes.axhline(0, color=WATER, linewidth=1.2)
    axes.text(0.005, 0, "WL", color=WATER, size=8, va="bottom", transform=axes.get_yaxis_transform())


def _draw_areas(axes: Axes, like: Sequence[Hull], colour: str) -> None:
    particulars = like[0].hydrostatics
    x, areas = particulars.stations, particulars.sectional_areas
    axes.plot([x[0], *x, x[-1]], [0, *areas, 0], color=colour)


def _label(like: Sequence[Hull]) -> str:
    hull = like[0]
    name = shortened(hull.name, 20) if hull.kind == "hull" else f"{shortened(hull.name, 12)} {hull.kind}"
    name = name.strip() or hull.kind
    return name if len(like) == 1 else f"{name}, each of {len(like)}"


def _write_heading(figure: Figure, case: Case) -> None:
    whole, count = case.vessel.hydrostatics, len(case.vessel.hulls)
    _write(figure, 0.35, shortened(case.name, 70), size=13, weight="bold")
    _write(
        figure,
        0.6,
        f"{count} {'body' if count == 1 else 'bodies'}   ·   length {whole.length:.4g} m   ·   "
        f"beam {whole.beam:.4g} m   ·   draft {whole.draft:.4g} m   ·   volume {_written(whole.volume)} m³   ·   "
        f"wetted area {_written(whole.wetted_area)} m²",
    )


def _written(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _write(figure: Figure, top: float, text: str, **style: object) -> None:
    figure.text(_LEFT / _PAGE, 1 - top / figure.get_figheight(), text, fontdict=style)


def _add_axes(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    page = figure.get_figheight()
    return figure.add_axes((left / _PAGE, 1 - (top + height) / page, width / _PAGE, height / page))


def _span(values: Sequence[ArrayLike], margin: float) -> Span:
    joined = np.concatenate(values)
    return _widened((joined.min(), joined.max()), (1 + 2 * margin) * np.ptp(joined))


def _widened(span: Span, size: float) -> Span:
    middle = (span[0] + span[1]) / 2
    return middle - size / 2, middle + size / 2
