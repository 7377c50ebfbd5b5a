"""``michell estimate``: a ship's curve before there are any lines."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from michell_design.output import options
from michell_design.output.flags import PROPULSION, RESISTANCE, SPEEDS, WATER, Flags, flag
from michell_design.output.printing import describe_water
from michell_design.output.quantities import LENGTH, MASS, number_or_name
from michell_design.output.terminal import plain_messages, refuse_existing
from michell_design.output.text import printable

if TYPE_CHECKING:
    from empirical import FormCheck
    from michell import Hull, Water
    from michell_design.output.speed_units import SpeedUnit

_CURVE_SPEEDS = 11


def _without_source(flags: Flags) -> Flags:
    """Take the mention of SOURCE out of shared flags' help, since this command has none."""
    return {name: given | {"help": given["help"].replace("SOURCE's, or ", "")} for name, given in flags.items()}


_DIMENSIONS: Flags = {
    name: {"type": LENGTH, "help": f"{words}, m.  [default: as advised]"}
    for name, words in (("length", "Waterline length"), ("beam", "Waterline beam"), ("draft", "Draft"))
}
_DISPLACEMENT: Flags = {
    "tonnes": {"type": float, "help": "Displacement, t."},
    "mass": {"type": MASS, "help": "Displacement, kg."},
    "volume": {"type": float, "help": "Displacement, m^3."},
}
_FORM: Flags = {
    name: {"type": float, "help": f"For the other series: {words}.  [default: to suit the block coefficient]"}
    for name, words in (
        ("prismatic_coefficient", "C_P"),
        ("buoyancy_centre", "the LCB forward of mid-length, over the length"),
        ("transom_ratio", "the transom's share of the greatest section"),
    )
}
_OPEN_WATER = {name: given for name, given in WATER.items() if name not in ("depth", "width")}
_METHOD: Flags = {
    "fit": {"type": click.Choice(["table", "cubic"]), "help": "The form of the residuary data.  [default: table]"},
    "wetted_area": {
        "type": number_or_name,
        "metavar": "AREA",
        "help": "m^2, or a formula: anosov, mercier-savitsky or sspa.  [default: anosov]",
    },
    "friction_line": RESISTANCE["friction_line"] | {"help": "[default: prandtl-schlichting]"},
    "correlation_allowance": RESISTANCE["correlation_allowance"]
    | {"help": "C_A, by-length or ittc78.  [default: 0.0004]"},
    "roughness_height": RESISTANCE["roughness_height"] | {"help": "For ittc78, m.  [default: 0.15mm]"},
}


@click.command()
@plain_messages()
@options.flag_options("displacement", _DISPLACEMENT)
@options.flag_options("dimensions", _DIMENSIONS)
@options.flag_options("shape", _FORM)
@options.flag_options("speeds", SPEEDS)
@options.flag_options("water_flags", _without_source(_OPEN_WATER))
@options.flag_options("method", _METHOD)
@options.flag_options("propulsion", _without_source(PROPULSION))
@options.output_option("Write a first hull to this .csv or .stl file.")
@options.force_option
@options.plot_option
@options.series_limits_option
@options.format_options("csv", "json")
def estimate(
    displacement: dict[str, float],
    dimensions: dict[str, Any],
    shape: dict[str, float],
    speeds: dict[str, tuple[float, ...]],
    water_flags: dict[str, Any],
    method: dict[str, Any],
    propulsion: dict[str, Any],
    output: Path | None,
    force: bool,
    plot: Path | None,
    series_limits: bool,
    output_format: str,
) -> None:
    """Resistance from main dimensions, by each systematic series that suits them.

    The curve with parts and powers is that of a fast round-bilge ship. It comes first if it suits the ship. Dimensions
    that are left out are chosen to suit such a ship's displacement and highest speed. One speed then gives the curve
    up to it.

    \b
    Examples:
      michell estimate --tonnes 1402 --length 86.4 --beam 14.4 --draft 3.6 --knots 25:40:16
      michell estimate --tonnes 450 --knots 30 --output hull.csv
    """
    from empirical import check_form, first_hull, round_bilge_resistance
    from empirical.series.assumed import assumed
    from empirical.series.estimates import SERIES, estimates_for, has_result
    from empirical.series.round_bilge import speeds_up_to
    from michell import write_hull
    from michell.files import check_writable
    from michell_design.jobs.estimate.curve import EstimatedCurve
    from michell_design.output.source import load_water, propulsion_under
    from michell_design.output.wording import show_speeds_in

    if output and not force:
        refuse_existing([output])
    options.check_plot(plot, ())
    if output:
        check_writable(output)
    water = load_water(water_flags)
    volume = _volume(displacement, water)
    values, unit = _speeds(speeds, dimensions.get("length"), water)
    show_speeds_in(unit)

    hull, advised = None, len(dimensions) < len(_DIMENSIONS)
    if advised or output:
        hull = first_hull(max(values), volume=volume, water=water, **dimensions)
        dimensions = {name: dimensions.get(name, getattr(hull.hydrostatics, name)) for name in _DIMENSIONS}
    if advised and len(values) == 1:
        values = speeds_up_to(values[0], volume, water, _CURVE_SPEEDS)
    result = round_bilge_resistance(values, volume=volume, water=water, **dimensions, **method)
    form = assumed(**dimensions, volume=volume, wetted_area=method.get("wetted_area"), **shape)
    others = {name: series for name, series in SERIES.items() if name != "anosov"}
    found = estimates_for(form, result.speed, water, result.correlation_allowance, others)
    own = estimates_for(form, result.speed, water, result.correlation_allowance, {"anosov": SERIES["anosov"]})
    misfits = () if any(has_result(one).any() for one in own.values()) else own.reasons.get("anosov", ())

    mass = volume * water.density
    more: dict[str, Any] = {"name": "Round-bilge estimate", **dimensions, "volume": volume, "mass": mass}
    more |= {"form": None, "notes": []}
    preamble = [
        "Round-bilge estimate (Anosov 2023), bare hull",
        "Hull: " + ", ".join(f"{name} {dimensions[name]:.4g} m" for name in _DIMENSIONS),
        f"Mass {f'{mass / 1000:.6g} t' if mass >= 1000 else f'{mass:.4g} kg'}, "
        f"volume {volume:.6g} m^3, wetted area {result.wetted_area:.5g} m^2",
        describe_water(water),
    ]
    if hull is not None:
        check = check_form(hull, max(values), water)
        more |= {"form": check.to_dict(), "warnings": check.warnings}
        preamble += _describe_form(hull, check)
    preamble += [
        f"All but Anosov take: prismatic coefficient {form.prismatic:.3g}, buoyancy centre "
        f"{form.buoyancy_centre:+.3f}, transom ratio {form.transom_ratio:.2g},",
        f"  wetted area {form.wetted_area:.5g} m^2",
    ]
    numbers = {"froude": ("Froude", "number"), "volume_froude": ("Volume", "Froude")}
    curve = EstimatedCurve(
        result,
        parts=("friction", "residuary"),
        numbers=numbers,
        preamble=preamble,
        propulsion=propulsion_under({}, propulsion),
        water=water,
        more=more,
        series=found,
        unit=unit,
        misfits=misfits,
    )
    if plot:
        curve.draw(plot)
    if output and hull is not None:
        write_hull(hull, output)
        click.echo(printable(f"Wrote {output}"), err=True)
    curve.show(output_format, series_limits)


def _volume(displacement: dict[str, float], water: Water) -> float:
    from empirical.checks import checked_size

    if len(displacement) != 1:
        raise click.UsageError("Give the displacement by exactly one of --tonnes, --mass and --volume.")
    ((name, value),) = displacement.items()
    cubic_metres = {"tonnes": 1000 / water.density, "mass": 1 / water.density, "volume": 1.0}[name]
    return checked_size(flag(name), value, 3) * cubic_metres


def _speeds(speeds: dict[str, tuple[float, ...]], length: float | None, water: Water) -> tuple[list[float], SpeedUnit]:
    from empirical.checks import checked_size
    from michell import KNOT
    from michell_design.output.speed_units import SpeedUnit

    if len(speeds) != 1:
        raise click.UsageError("Give the speeds by exactly one of --knots, --speed and --froude.")
    ((name, values),) = speeds.items()
    unit = KNOT if name == "knots" else 1.0
    if name == "froude":
        if length is None:
            raise click.UsageError("--froude needs --length. Give that, or the speeds by --knots or --speed.")
        unit = math.sqrt(water.gravity * checked_size("length", length))
    return [value * unit for value in values], SpeedUnit(name, unit)


def _describe_form(hull: Hull, check: FormCheck) -> list[str]:
    from empirical.series.form_coefficients import COMPARED
    from michell import KNOT

    lines = [f"First hull for {check.advice.speed / KNOT:.4g} knots, by Kanifolskyi & Konotopets (2014):"]
    for field, words, range_field in COMPARED:
        least, most = getattr(check.advice, range_field)
        unit = " deg" if field.endswith("_deg") else ""
        lines.append(f"  {words} {getattr(hull.hydrostatics, field):.3g}{unit}, advised {least:.3g} to {most:.3g}")
    return lines
