"""``michell waves``: a vessel's wave pattern, wave cuts and wash."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from michell_design.output import options
from michell_design.output.flags import FREE, METHOD
from michell_design.output.printing import describe_water, print_csv, print_json, print_notes, print_table
from michell_design.output.quantities import LENGTH, lengths
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design import Case


class _Request(NamedTuple):
    """The flags that hold for far and near waves alike. Lengths are in m."""

    cut_x: tuple[float, ...]
    cut_y: tuple[float, ...]
    astern: float | None
    abeam: float | None
    plot: Path | None
    output_format: str


@click.command()
@plain_messages()
@options.format_options("csv", "json")
@options.plot_option
@click.option("--distance", type=lengths, help="Find the wash this far from the track, m: 50, or 50,100,200.")
@click.option("--cut-y", type=LENGTH, multiple=True, help="Give a cut along the track at this y, m. May be repeated.")
@click.option("--cut-x", type=LENGTH, multiple=True, help="Give a cut across the track at this x, m. May be repeated.")
@click.option("--astern", type=LENGTH, help="How far behind the stern the picture and cuts reach, m.")
@click.option("--abeam", type=LENGTH, help="How far to either side they reach, m.")
@options.case_options(tables={"resistance": METHOD, "attitude": FREE})
def waves(
    case: Case,
    plot: Path | None,
    output_format: str,
    distance: tuple[float, ...] | None,
    cut_y: tuple[float, ...],
    cut_x: tuple[float, ...],
    astern: float | None,
    abeam: float | None,
) -> None:
    """The wave pattern, wave cuts and wash at one speed.

    SOURCE is a hull file or a case file. Of several speeds, the highest is taken. The command prints the wash,
    or else the cuts that were asked for, as CSV. With --method panel it gives the waves near the hull and the
    pressure on it, and prints the wave profile in place of the wash. For many speeds, see michell wash.

    \b
    Examples:
      michell waves ferry.toml --knots 24 --plot waves.png
      michell waves ferry.toml --knots 24 --cut-y 30 --cut-y 60 > cuts.csv
      michell waves ferry.toml --knots 24 --method panel --free --plot flow.png
    """
    from empirical.methods import CHECKING_METHOD, DEFAULT_METHOD
    from michell import Finding
    from michell.base import positive_number
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of

    if distance and (cut_x or cut_y):
        raise click.UsageError("Give either --distance, for the wash, or cuts.")
    if len(case.speeds) > 1:
        template = "Of {count} speeds, the highest is taken: {speed:speed}."
        print_notes([Finding("highest-speed-taken", template, count=len(case.speeds), speed=max(case.speeds))])
    request = _Request(
        cut_x,
        cut_y,
        None if astern is None else positive_number("--astern", astern),
        None if abeam is None else positive_number("--abeam", abeam),
        plot,
        output_format,
    )
    options.check_plot(plot, case.inputs)
    if calls.method(keys_of(case)).has_panels:
        if distance:
            raise click.UsageError(
                f"The panels cover only the water near the hull. For the wash, give --method {DEFAULT_METHOD.name}."
            )
        _show_near_waves(case, request)
    elif click.get_current_context().params["free"]:
        raise click.UsageError(
            f"The waves by {DEFAULT_METHOD.title} are those of the vessel held fixed. "
            f"With --free, give --method {CHECKING_METHOD.name}."
        )
    else:
        _show_far_waves(case, request, distance)


def _show_far_waves(case: Case, request: _Request, distances: tuple[float, ...] | None) -> None:
    """Print the cuts that were asked for, or else the wash at `distances` from the track."""
    from empirical.methods import DEFAULT_METHOD
    from michell.base import issue_warnings
    from michell_design.jobs.wash.study import default_distances, far_wave_notes
    from michell_design.jobs.wash.table import WASH_CAPTION, wash_columns
    from michell_design.jobs.waves import table
    from michell_design.jobs.waves.study import WakeView
    from michell_design.output.speed_units import speed_unit

    print_notes(notes := far_wave_notes(case))
    wake = WakeView(case.vessel, max(case.speeds), case.water)
    default_astern, default_abeam = wake.default_region()
    region = request.astern or default_astern, request.abeam or default_abeam
    cuts = wake.cuts(request.cut_x, request.cut_y, *region)
    washes = [] if cuts else [wake.wash(each) for each in distances or default_distances(case.vessel, case.water)]
    findings = [finding for cut in cuts for finding in cut.warnings]
    findings += [finding for wash in washes for finding in wash.warnings]
    if request.plot:
        from michell_design.jobs.waves.plot import pattern_to_draw, plot_pattern
        from michell_design.output.figures import save_figure

        pattern = pattern_to_draw(wake, *region)
        save_figure(plot_pattern(case, wake, pattern), request.plot)
        findings += pattern.warnings
    issue_warnings(findings)

    data = table.cut_data(cuts) if cuts else table.wash_data(washes, for_json=request.output_format == "json")
    if request.output_format == "json":
        about = {"name": case.name, "method": DEFAULT_METHOD.name, "speed": wake.speed}
        print_json(about | data | {"notes": case.notes + notes, "warnings": [*case.warnings, *findings]})
    elif request.output_format == "csv" or cuts:
        print_csv(data)
    else:
        title = f"Wash of {case.name} at {speed_unit(case).beside_froude(wake.speed, wake.froude)}"
        print_table([title, describe_water(case.water), WASH_CAPTION], wash_columns(washes))


def _show_near_waves(case: Case, request: _Request) -> None:
    """Print the cuts that were asked for, or else the wave profile along each body."""
    from michell.base import issue_warnings
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of
    from michell_design.jobs.waves import table
    from michell_design.jobs.waves.study import near_flow
    from michell_design.output.speed_units import speed_unit

    with flow_progress(case):
        flow = near_flow(case, max(case.speeds))
    issue_warnings(flow.warnings)
    if has_cuts := bool(request.cut_x or request.cut_y):
        data = table.near_cut_data(flow, *flow.cut_points(request.cut_x, request.cut_y, request.astern, request.abeam))
    else:
        data = table.profile_data(flow)
    if request.plot:
        from michell_design.jobs.waves.flow_plot import plot_flow
        from michell_design.output.figures import save_figure

        save_figure(plot_flow(flow, request.astern, request.abeam), request.plot)

    if request.output_format == "json":
        method, (sinkage, trim_deg) = calls.method(keys_of(case)).name, flow.attitude or (0.0, 0.0)
        about = {"name": case.name, "method": method, "speed": flow.speed, "sinkage": sinkage, "trim_deg": trim_deg}
        print_json(about | data | {"notes": case.notes, "warnings": case.warnings + flow.warnings})
    elif request.output_format == "csv" or has_cuts:
        print_csv(data)
    else:
        title = f"Waves of {case.name} at {speed_unit(case).beside_froude(flow.speed, flow.froude)}"
        lines = [title, flow.describe(), describe_water(case.water), table.PROFILE_CAPTION]
        print_table(lines, table.profile_columns(flow))
