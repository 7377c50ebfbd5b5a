"""``michell propeller``: the best propeller for a design speed."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from michell_design.output import options
from michell_design.output.flags import PREDICTION, PROPELLER_KEYS, PROPULSOR
from michell_design.output.printing import describe_method, print_json, print_sentences, print_table
from michell_design.output.quantities import LENGTH
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design import Case

_GIVEN = {
    name: PROPULSOR[name] for name in ("propulsors", "blades", "propeller_series", "wake_fraction", "thrust_deduction")
}
_TABLES = {table: flags for table, flags in PREDICTION.items() if table != "propulsion"}


@click.command()
@plain_messages()
@options.format_options("json")
@options.plot_option
@options.workers_option
@click.option("--greatest-diameter", type=LENGTH, help="m.  [default: that of SOURCE's propeller, unless --rpm]")
@click.option("--rpm", type=float, help="The revolutions that the propeller must have, a minute.")
@click.option("--keller-allowance", type=float, help="Added to the area ratio.  [default: 0.2, or 0.1 for several]")
@options.flag_options("given", _GIVEN)
@options.case_options(tables=_TABLES)
def propeller(
    case: Case,
    given: dict[str, Any],
    greatest_diameter: float | None,
    rpm: float | None,
    keller_allowance: float | None,
    plot: Path | None,
    output_format: str,
    workers: int,
) -> None:
    """Choose the best propeller for a design speed.

    SOURCE is a hull file or a case file, and the highest of its speeds is the design speed. The diameter and the
    pitch are those that need the least power. The blade area is Keller's least.

    \b
    Examples:
      michell propeller ferry.toml --knots 22 --greatest-diameter 1.6 --propulsors 2
      michell propeller ship.csv --draft 6 --knots 16 --rpm 140 --blades 5 --plot screw.png
    """
    from michell.base import issue_warnings
    from michell_design.cases.case import with_workers
    from michell_design.jobs.propeller import table
    from michell_design.jobs.propeller.study import choose
    from michell_design.output.columns import alike
    from michell_design.output.speed_units import speed_unit

    options.check_plot(plot, case.inputs)
    keys = {PROPELLER_KEYS.get(name, name): value for name, value in given.items()}
    with flow_progress(case):
        choice = choose(with_workers(case, workers), keys, greatest_diameter, rpm, keller_allowance)
    issue_warnings(choice.warnings)
    power, unit = choice.power, speed_unit(case)
    title = f"The best propeller for {case.name} at {unit.text(power.speed)}{describe_method(case)}"
    if plot:
        from michell_design.jobs.propeller.plot import plot_choice
        from michell_design.output.figures import save_figure

        save_figure(plot_choice(choice, title), plot)
    if output_format == "json":
        print_json({"name": case.name, **choice.to_dict()})
        return
    working = table.working_columns(power, unit)
    print_table([title, table.describe_propulsor(choice.propeller)], working)
    powers = {name.capitalize(): table.plain(getattr(power, name)) for name in ("effective", "delivered", "installed")}
    print_table([], [working[0], *alike(powers, "W")])
    keller = f"Keller's least area ratio is {choice.least_area_ratio:.3f}."
    sentences = dict.fromkeys([*table.describe_working(power), *choice.notes, keller])
    print_sentences([*sentences, "To use this propeller, put it in the case file:"])
    click.echo("\n" + table.case_text(choice))
