"""``michell extrapolate``: a towing test scaled to its ship."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from michell_design.output import options
from michell_design.output.flags import BODY, FREE, PROPULSION, RESISTANCE, TANK, WATER, Flags, flag
from michell_design.output.printing import describe_water, print_notes
from michell_design.output.quantities import lengths, series
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design import Case

_TABLE: Flags = {
    "encoding": {"help": "TABLE's encoding, such as cp1251."},
    "sheet": {"help": "The sheet of TABLE that holds the test points."},
}
_BODY = {name: arguments for name, arguments in BODY.items() if name not in _TABLE}
SIZES: Flags = {
    "lengths": {"type": lengths, "help": "Instead of a hull: the length of each of the ship's bodies, m, as 32,28."},
    "wetted_areas": {"type": series, "help": "Their wetted areas, m^2, in the same order."},
}
_LINE = RESISTANCE["friction_line"]
_SCALING: Flags = {
    "friction_line": _LINE | {"help": "The friction line.  [default: SOURCE's, or ittc57]"},
    "model_friction_line": _LINE | {"help": "Another line for the model.  [default: the ship's]"},
    "form_factor": {"type": series, "help": "k of 1 + k, for all bodies or for each.  [default: SOURCE's, or 0]"},
    "correlation_allowance": RESISTANCE["correlation_allowance"]
    | {"help": "C_A, or ittc78.  [default: SOURCE's, or 0.0005]"},
    "roughness_height": RESISTANCE["roughness_height"] | {"help": "For ittc78, m.  [default: 0.15mm]"},
}
_PREDICTION: Flags = {name: RESISTANCE[name] for name in ("method", "real_fluid")} | FREE
_PLATES = ("friction", "viscous_pressure", "roughness", "residuary")


@click.command()
@plain_messages()
@click.argument("table", type=options.PATH)
@click.argument("source", type=options.PATH, required=False)
@click.option("--scale", type=float, required=True, help="The ship's length over the model's: 40 for 1:40.")
@options.flag_options("sizes", SIZES)
@options.flag_options("scaling", _SCALING)
@options.flag_options("prediction", _PREDICTION)
@options.flag_options("propulsion", PROPULSION)
@options.flag_options("tank_keys", TANK)
@options.flag_options("water_flags", WATER)
@options.flag_options("reading", _TABLE)
@options.plot_option
@options.format_options("csv", "json")
@options.flag_options("body", _BODY)
def extrapolate(
    table: Path,
    source: Path | None,
    scale: float,
    sizes: dict[str, Any],
    scaling: dict[str, Any],
    prediction: dict[str, Any],
    propulsion: dict[str, Any],
    tank_keys: dict[str, float],
    water_flags: dict[str, Any],
    reading: dict[str, Any],
    plot: Path | None,
    output_format: str,
    body: dict[str, Any],
) -> None:
    """A ship's resistance from a towing test of its model.

    TABLE has columns of the model's speed and resistance. SOURCE is the ship, at full size, as a hull file or a
    case file. The viscous drag of model and ship is then that of michell resistance, with SOURCE's settings.

    \b
    Examples:
      michell extrapolate test.csv ferry.toml --scale 25 --model-temperature 18
      michell extrapolate test.xlsx --scale 40 --lengths 32,28,32,28 --wetted-areas 159,70,159,70
    """
    import empirical
    from empirical.checks import checked_size
    from empirical.resistance.allowance import default_allowance_notes
    from empirical.towing.extrapolation import ship_bodies
    from michell import Finding
    from michell.base import issue_warnings, unwarned
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of, with_keys
    from michell_design.cases.conditions import build_water
    from michell_design.jobs.estimate.curve import EstimatedCurve
    from michell_design.output.source import load_water, propulsion_under

    case = _ship(source, sizes, body, prediction, water_flags, propulsion)
    options.check_plot(plot, [table, *(case.inputs if case else ())])
    water = case.water if case else load_water(water_flags)
    tank_keys = {name.removeprefix("model_"): value for name, value in tank_keys.items()}
    tank = build_water({"kind": "fresh", "gravity": water.gravity, **tank_keys}, None)
    lengths, areas = ship_bodies(case.vessel if case else None, sizes.get("lengths"), sizes.get("wetted_areas"))
    scale = checked_size("scale", scale)
    if len(scaling.get("form_factor", ())) == 1:
        scaling["form_factor"] = scaling["form_factor"][0]

    test = unwarned(empirical.read_towing_test)(
        table, length=lengths.max() / scale, wetted_area=areas.sum() / scale**2, water=tank, **reading
    )
    # A case that is calibrated to this table has given the table's findings already, under its name.
    told = (*case.notes, *case.warnings) if case else ()
    table_notes, table_warnings = (
        [finding for finding in findings if f"{table.name}: {finding}" not in told]
        for findings in (test.notes, test.warnings)
    )
    print_notes(table_notes)
    issue_warnings(table_warnings)
    notes: tuple[Finding, ...] = ()
    if case:
        line = scaling.pop("model_friction_line", None)
        case = with_keys(case, resistance=scaling)
        with flow_progress(case):
            result = case.extrapolate(test, scale, tank, line)
        text = (
            "The viscous drag is that of the prediction, and the model is taken to have any appendages, fins and "
            "frontal area of the ship. For flat plates alone, give `lengths` and `wetted_areas` in place of SOURCE."
        )
        notes += (Finding("scaled-as-predicted", text),)
    else:
        ship: dict[str, Any] = {"scale": scale, "lengths": lengths, "wetted_areas": areas, "water": water}
        result = empirical.extrapolate(
            test.speed, test.resistance, model_air=test.air, model_water=tank, **ship, **scaling
        )
    if not calls.states_allowance(keys_of(case) if case else {"resistance": scaling}):
        notes += default_allowance_notes(result.speed, result.roughness, result.total, lengths.max(), water)
    print_notes(notes)

    name = case.name if case else "Ship"
    preamble = [
        f"{name}, from the towing test {table.name} at 1:{scale:g}",
        f"Ship: length {lengths.max():.4g} m, wetted area {areas.sum():.5g} m^2, bodies {len(lengths)}",
        f"Model: length {lengths.max() / scale:.4g} m, in water of {tank.density:.1f} kg/m^3 "
        f"and {tank.viscosity:.4g} m^2/s",
        describe_water(water),
    ]
    curve = EstimatedCurve(
        result,
        parts=(*_PLATES, "spray", "appendage", "air") if case else _PLATES,
        numbers={"model_speed": ("Model", "m/s"), "froude": ("Froude", "number")},
        preamble=preamble,
        propulsion=keys_of(case).get("propulsion", {}) if case else propulsion_under({}, propulsion),
        water=water,
        more={
            "name": name,
            "notes": [*(case.notes if case else ()), *table_notes, *notes],
            "warnings": [*(case.warnings if case else ()), *table_warnings],
        },
    )
    if plot:
        curve.draw(plot)
    curve.show(output_format)


def _ship(
    source: Path | None,
    sizes: dict[str, Any],
    body: dict[str, Any],
    prediction: dict[str, Any],
    water: dict[str, Any],
    propulsion: dict[str, Any],
) -> Case | None:
    """Open SOURCE, unless the ship is given by its sizes."""
    from michell_design.output.source import load_case

    if len(sizes) != (0 if source else len(SIZES)):
        raise click.UsageError("Give the ship in one way: as a SOURCE file, or by both --lengths and --wetted-areas.")
    if source:
        resistance = {name: value for name, value in prediction.items() if name not in FREE}
        attitude = {name: value for name, value in prediction.items() if name in FREE}
        return load_case(source, body, water, {}, propulsion=propulsion, resistance=resistance, attitude=attitude)
    for name in body | prediction:
        raise click.UsageError(f"{flag(name)} is for reading a SOURCE file, and none is given.")
    return None
