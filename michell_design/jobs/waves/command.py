"""``michell waves``: a vessel's wave pattern, wave cuts and wash."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.flags import FREE, METHOD
from michell_design.output.number_lists import lengths
from michell_design.output.printing import describe_water, print_csv, print_json, print_notes, print_table
from michell_design.output.quantities import LENGTH
from michell_design.output.terminal import plain_messages

if TYPE_CHECKING:
    from michell import Wash, WavePattern
    from michell_design import Case
    from michell_design.jobs.waves.study import WakeView

_CUT_POINTS = 2001
_WASH_KEYS = ("height", "period", "crest", "trough", "x", "y")
_JSON_KEYS = ("energy", "leading_height", "leading_period", "drawdown", "reliable")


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
    from michell.base import issue_warnings, positive_number
    from michell_design.cases.calls import uses_panels
    from michell_design.cases.case import keys_of, protect_inputs
    from michell_design.jobs.waves.study import WakeView, default_distances

    if distance and (cut_x or cut_y):
        raise click.UsageError("Give either --distance, for the wash, or cuts.")
    if len(case.speeds) > 1:
        print_notes([f"Of {len(case.speeds)} speeds, the highest is taken: {max(case.speeds):.4g} m/s."])
    if uses_panels(keys_of(case)):
        from michell_design.jobs.waves.near_command import show_near_waves

        if distance:
            raise click.UsageError(
                "The panels cover only the water near the hull. For the wash, give --method thin-ship."
            )
        show_near_waves(case, plot, output_format, (cut_x, cut_y), (astern, abeam))
        return
    if click.get_current_context().params["free"]:
        raise click.UsageError("Thin-ship waves are those of the vessel held fixed. With --free, give --method panel.")
    wake = WakeView(case.vessel, max(case.speeds), case.water)
    region = wake.default_region()
    astern = region[0] if astern is None else positive_number("--astern", astern)
    abeam = region[1] if abeam is None else positive_number("--abeam", abeam)

    cuts = _cuts(wake, cut_x, cut_y, astern, abeam)
    washes = [] if cuts else [wake.wash(each) for each in distance or default_distances(case.vessel, case.water)]
    findings = [text for cut in cuts for text in cut.warnings] + [text for wash in washes for text in wash.warnings]
    if plot:
        from michell_design.jobs.waves.plot import pattern_to_draw, plot_pattern
        from michell_design.output.figures import save_figure

        protect_inputs(case, plot)
        pattern = pattern_to_draw(wake, astern, abeam)
        save_figure(plot_pattern(case, wake, pattern), plot)
        findings += pattern.warnings
    issue_warnings(findings)

    columns = _cut_columns(cuts) if cuts else _wash_columns(washes)
    if output_format == "json":
        columns |= {name: [getattr(wash, name) for wash in washes] for name in _JSON_KEYS if washes}
        remarks = {"notes": list(case.notes), "warnings": list(dict.fromkeys([*case.warnings, *findings]))}
        print_json({"name": case.name, "method": "thin-ship", "speed": wake.speed, **columns, **remarks})
    elif output_format == "csv" or cuts:
        print_csv(columns)
    else:
        _print_wash(case, wake, washes)


def _cuts(
    wake: WakeView, cut_x: tuple[float, ...], cut_y: tuple[float, ...], astern: float, abeam: float
) -> list[WavePattern]:
    import numpy as np

    along, across = np.linspace(wake.stern - astern, wake.bow, _CUT_POINTS), np.linspace(-abeam, abeam, _CUT_POINTS)
    return [wake.pattern(along, y) for y in cut_y] + [wake.pattern(x, across) for x in cut_x]


def _cut_columns(cuts: list[WavePattern]) -> dict[str, list[float]]:
    """A row for each point, so that any set of cuts has the same columns."""
    import numpy as np

    columns = {
        name: np.concatenate([np.broadcast_to(getattr(cut, name), _CUT_POINTS) for cut in cuts])
        for name in ("x", "y", "elevation", "valid")
    }
    columns["valid"] = columns["valid"].astype(int)
    return {name: values.tolist() for name, values in columns.items()}


def _wash_columns(washes: list[Wash]) -> dict[str, list[float]]:
    distances = {"distance": [abs(wash.y) for wash in washes]}
    return distances | {name: [getattr(wash, name) for wash in washes] for name in _WASH_KEYS}


def _print_wash(case: Case, wake: WakeView, washes: list[Wash]) -> None:
    from michell_design.jobs.wash.table import WASH_CAPTION, wash_columns
    from michell_design.output.speed_units import speed_unit

    title = f"Wash of {case.name} at {speed_unit(case).beside_froude(wake.speed, wake.froude)}"
    print_table([title, describe_water(case.water), WASH_CAPTION], wash_columns(washes))
