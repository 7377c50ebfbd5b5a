"""``michell extrapolate``: a towing test scaled to its ship."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from michell_design.output import options
from michell_design.output.flags import BODY, PROPULSION, RESISTANCE, WATER, Flags, flag
from michell_design.output.printing import describe_water, print_notes
from michell_design.output.quantities import lengths, series
from michell_design.output.terminal import plain_messages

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
TANK: Flags = {
    "model_temperature": {"type": float, "help": "Of the tank's fresh water, degrees Celsius.  [default: 15]"},
    "model_density": {"type": float, "help": "Of the tank's water, kg/m^3.  [default: by temperature]"},
    "model_viscosity": {"type": float, "help": "Of the tank's water, m^2/s.  [default: by temperature]"},
}
_LINE = RESISTANCE["friction_line"]
_METHOD: Flags = {
    "friction_line": _LINE | {"help": "The friction line.  [default: ittc57]"},
    "model_friction_line": _LINE | {"help": "Another line for the model.  [default: the ship's]"},
    "form_factor": {"type": series, "help": "k of 1 + k, for all bodies or for each.  [default: 0]"},
    "correlation_allowance": RESISTANCE["correlation_allowance"] | {"help": "C_A, or ittc78.  [default: 0.0005]"},
    "roughness_height": RESISTANCE["roughness_height"] | {"help": "For ittc78, m.  [default: 0.15mm]"},
}


@click.command()
@plain_messages()
@click.argument("table", type=options.PATH)
@click.argument("source", type=options.PATH, required=False)
@click.option("--scale", type=float, required=True, help="The ship's length over the model's: 40 for 1:40.")
@options.flag_options("sizes", SIZES)
@options.flag_options("method", _METHOD)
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
    method: dict[str, Any],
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
    case file.

    \b
    Examples:
      michell extrapolate test.csv ferry.toml --scale 25 --model-temperature 18
      michell extrapolate test.xlsx --scale 40 --lengths 32,28,32,28 --wetted-areas 159,70,159,70
    """
    import empirical
    from empirical.checks import checked_size
    from empirical.resistance.allowance import default_allowance_notes
    from empirical.towing.extrapolation import ship_bodies
    from michell import InputError
    from michell.geometry import passed_to_parts
    from michell_design.cases.case import protect_inputs
    from michell_design.cases.conditions import build_water
    from michell_design.jobs.estimate.curve import EstimatedCurve
    from michell_design.output.source import load_water

    case = _ship(source, sizes, body, water_flags, propulsion)
    if plot and os.path.exists(plot) and os.path.exists(table) and plot.samefile(table):  # noqa: PTH110 - never raises
        raise InputError(f"{plot} is the table, and would be overwritten. Give the plot another name.")
    if plot and case:
        protect_inputs(case, plot)
    water = case.water if case else load_water(water_flags)
    tank_keys = {name.removeprefix("model_"): value for name, value in tank_keys.items()}
    tank = build_water({"kind": "fresh", "gravity": water.gravity, **tank_keys}, None)
    lengths, areas = ship_bodies(case.vessel if case else None, sizes.get("lengths"), sizes.get("wetted_areas"))
    scale = checked_size("scale", scale)
    if len(method.get("form_factor", ())) == 1:
        method["form_factor"] = method["form_factor"][0]
    elif case and "form_factor" in method:
        method["form_factor"] = passed_to_parts("form_factor", method["form_factor"], case.vessel.hulls)

    test = empirical.read_towing_test(
        table, length=lengths.max() / scale, wetted_area=areas.sum() / scale**2, water=tank, **reading
    )
    print_notes(test.notes)
    result = empirical.extrapolate(
        test.speed,
        test.resistance,
        model_air=test.air,
        scale=scale,
        lengths=lengths,
        wetted_areas=areas,
        water=water,
        model_water=tank,
        **method,
    )
    forces = result.speed, result.roughness, result.total
    notes = () if "correlation_allowance" in method else default_allowance_notes(*forces, lengths.max(), water)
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
        parts=("friction", "viscous_pressure", "roughness", "residuary"),
        numbers={"model_speed": ("Model", "m/s"), "froude": ("Froude", "number")},
        preamble=preamble,
        propulsion=_propulsion(case) if case else propulsion,
        more={
            "name": name,
            "notes": [*(case.notes if case else ()), *test.notes, *notes],
            "warnings": [*(case.warnings if case else ()), *test.warnings],
        },
    )
    if plot:
        curve.draw(plot)
    curve.show(output_format)


def _ship(
    source: Path | None, sizes: dict[str, Any], body: dict[str, Any], water: dict[str, Any], propulsion: dict[str, Any]
) -> Case | None:
    """Open SOURCE, unless the ship is given by its sizes."""
    from michell_design.output.source import load_case

    if len(sizes) != (0 if source else len(SIZES)):
        raise click.UsageError("Give the ship in one way: as a SOURCE file, or by both --lengths and --wetted-areas.")
    if source:
        return load_case(source, body, water, {}, propulsion=propulsion)
    for name in body:
        raise click.UsageError(f"{flag(name)} is for reading a SOURCE file, and none is given.")
    return None


def _propulsion(case: Case) -> dict[str, Any]:
    """Return SOURCE's ``[propulsion]`` table as keywords, with the flags that override it."""
    from michell_design.cases.calls import propulsion_keywords
    from michell_design.cases.case import keys_of

    keys = keys_of(case).get("propulsion")
    return keys | propulsion_keywords(keys_of(case)) if keys else {}
