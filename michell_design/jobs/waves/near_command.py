"""``michell waves --method panel``: the waves near a vessel, and the pressure on it."""

from pathlib import Path
from typing import Any

import numpy as np

from michell import InputError
from michell.base import Floats, issue_warnings
from michell_design.cases.case import Case, protect_inputs
from michell_design.jobs.waves.study import NearFlow, near_flow
from michell_design.jobs.waves.table import PROFILE_CAPTION, profile_columns
from michell_design.output.printing import describe_water, print_csv, print_json, print_table
from michell_design.output.progress import flow_progress
from michell_design.output.speed_units import speed_unit

_CUT_POINTS = 501


def show_near_waves(
    case: Case,
    plot: Path | None,
    output_format: str,
    cuts: tuple[tuple[float, ...], tuple[float, ...]],
    limits: tuple[float | None, float | None],
) -> None:
    """Print the wave profiles, or else the cuts at some x and y. `limits` are how far astern and abeam to look."""
    with flow_progress(case):
        flow = near_flow(case, max(case.speeds))
    issue_warnings(flow.warnings)
    region, has_cuts = flow.region(*limits), any(map(len, cuts))
    columns = _cut_columns(flow, cuts, region) if has_cuts else _profile_points(flow)
    if plot:
        from michell_design.jobs.waves.flow_plot import plot_flow
        from michell_design.output.figures import save_figure

        protect_inputs(case, plot)
        save_figure(plot_flow(flow, *limits), plot)
    if output_format == "json":
        sinkage, trim_deg = flow.attitude or (0.0, 0.0)
        about = {"name": case.name, "method": "panel", "speed": flow.speed, "sinkage": sinkage, "trim_deg": trim_deg}
        print_json(about | columns | {"notes": list(case.notes), "warnings": [*case.warnings, *flow.warnings]})
    elif output_format == "csv" or has_cuts:
        print_csv(columns)
    else:
        title = f"Waves of {case.name} at {speed_unit(case).beside_froude(flow.speed, flow.froude)}"
        lines = [title, f"By the panel method, {flow.describe_attitude()}", describe_water(case.water), PROFILE_CAPTION]
        print_table(lines, profile_columns(flow))


def _profile_points(flow: NearFlow) -> dict[str, Any]:
    rows = [(index, x, elevation) for index, profile in flow.profiles for x, elevation in profile.tolist()]
    return {name: [row[place] for row in rows] for place, name in enumerate(("body", "x", "elevation"))}


def _cut_columns(
    flow: NearFlow, cuts: tuple[tuple[float, ...], tuple[float, ...]], region: tuple[Floats, Floats]
) -> dict[str, Any]:
    """The columns of a thin-ship cut. Inside a hull there is no elevation."""
    for axis, places, (least, most) in zip("xy", cuts, flow.region(), strict=True):
        for place in places:
            if not least <= place <= most:
                raise InputError(
                    f"--cut-{axis} is {place:g}, but the panels cover {axis} from {least:.4g} to {most:.4g} m. "
                    "For waves further off, give --method thin-ship."
                )
    along, across = (np.linspace(least, most, _CUT_POINTS) for least, most in region)
    lines = [np.broadcast_arrays(along, y) for y in cuts[1]] + [np.broadcast_arrays(x, across) for x in cuts[0]]
    x, y = np.concatenate(lines, axis=1)
    elevation = flow.field.elevation_at(x, y)
    valid = (~np.ma.getmaskarray(elevation)).astype(int)
    return {"x": x.tolist(), "y": y.tolist(), "elevation": elevation.tolist(), "valid": valid.tolist()}
