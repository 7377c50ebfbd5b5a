"""``michell speed-loss``: the speed that a SWATH keeps in wind and head seas."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from michell_design.output import options
from michell_design.output.flags import BODY, RESISTANCE, WATER, Flags, flag
from michell_design.output.printing import (
    describe_method,
    describe_water,
    print_csv,
    print_json,
    print_notes,
    print_table,
)
from michell_design.output.quantities import LENGTH, lengths, series
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design import Case
    from michell_design.cases import Keys
    from michell_design.jobs.speed_loss.study import SeaStudy

_NUMBERS = {
    "knots": "Speed in calm water, knots.",
    "speed": "Speed in calm water, m/s.",
    "clearance": "Of the wet deck above the water, at the bow and at rest, m.",
    "hold_knots": "Find the clearance that holds this speed.  [default: full power]",
    "pitch_period": "The natural period, s.  [default: estimated from SOURCE]",
    "centre_of_mass_z": "For that estimate, m above the waterline.  [default: SOURCE's, or 0]",
    "peak_response": "Of the bow, over the wave amplitude. Give it for tandem struts.",
    "air_drag_area": "Frontal area times its drag coefficient, m^2.",
    "hull_length": "Of a lower hull, m.",
    "hull_radius": "Of a lower hull, m.",
    "axis_depth": "Of a lower hull's axis, m.",
    "strut_length": "At the waterline, m. Of tandem struts, the root of their summed squares.",
    "waterplane_inertia": "Longitudinal, of both sides, m^4.",
    "flotation_x": "The waterplane's centroid, forward of the lower hulls' middle, m.",
    "effective_power_kw": "In calm water, kW.",
    "resistance_exponent": "The power of the speed that resistance grows as.",
}
_LENGTHS = ("clearance", "centre_of_mass_z", "hull_length", "hull_radius", "axis_depth", "strut_length", "flotation_x")
_STUDY: Flags = {
    "h3": {"type": lengths, "help": "Heights exceeded by 3% of waves, m: 6, or 4,6,8, or start:stop:count."},
    "significant_height": {"type": lengths, "help": "Significant heights instead, m."},
    "probabilities": {"type": series, "help": "The share of the time in each sea, for the mean speed."},
    "wind_speed": {"type": series, "help": "True head wind, m/s: one, or one for each sea."},
    "slams_per_hour": {"type": series, "help": "Limits on slams of the wet deck.  [default: 20,40,60]"},
    "power_balance": {"is_flag": True, "help": "Balance the power on SOURCE's curve, or use the linear rule."},
    **{name: {"type": LENGTH if name in _LENGTHS else float, "help": words} for name, words in _NUMBERS.items()},
}
_METHOD: Flags = {
    "exact_frequency": {"is_flag": True, "help": "Take the motion's mean frequency from its spectrum."},
    "encounter_resonance": {"is_flag": True, "help": "Put the resonance at the frequency of encounter."},
    "added_resistance_scale": {"type": float, "help": "A judgement.  [default: 0.005]"},
    "sinkage_coefficient": {"type": float, "help": "A judgement.  [default: 0.0045]"},
}
# The keys of a case file that a flag replaces: the same quantity in another unit, or what belongs to the old seas.
_REPLACES = {
    "knots": ("speed",),
    "speed": ("knots",),
    "h3": ("significant_height", "probabilities"),
    "significant_height": ("h3", "probabilities"),
}
_CSV = ("h3", "significant_height", "wind_speed", "speed", "ratio", "natural", "forced", "status", "slam_rate")


@click.command("speed-loss")
@plain_messages()
@click.argument("source", type=options.PATH, required=False)
@options.format_options("csv", "json")
@options.plot_option
@options.flag_options("flags", _STUDY)
@options.flag_options("variants", _METHOD)
@options.flag_options("water", WATER)
@options.flag_options("resistance", RESISTANCE)
@options.flag_options("body", BODY)
def speed_loss(
    source: Path | None,
    output_format: str,
    plot: Path | None,
    flags: Keys,
    variants: Keys,
    water: Keys,
    resistance: Keys,
    body: Keys,
) -> None:
    """The speed that a SWATH keeps in wind and head seas.

    SOURCE is a case file or a hull file, and flags override what is measured on it. Without one, give --volume
    or --mass, and the other particulars.

    \b
    Examples:
      michell speed-loss swath.toml --plot loss.png
      michell speed-loss swath.stl --draft 5.6 --knots 18 --clearance 3 --h3 0:8:9
    """
    from michell.base import issue_warnings
    from michell_design.jobs.speed_loss.study import study_case
    from michell_design.output.source import load_case
    from michell_design.output.wording import show_speeds_in

    case = None
    if source is None:
        study = _from_particulars(_overridden({}, flags, variants), water, resistance | body)
    else:
        case = load_case(source, body, water, {}, resistance=resistance)
        options.check_plot(plot, case.inputs)
        with flow_progress(case):
            study = study_case(_with_flags(case, flags, variants))
    show_speeds_in(study.unit)
    print_notes(study.ship.notes)
    issue_warnings(study.warnings)
    if plot:
        from michell_design.jobs.speed_loss.plot import plot_speed_loss
        from michell_design.output.figures import save_figure

        save_figure(plot_speed_loss(study), plot)

    if output_format == "json":
        notes, warnings = (case.notes, case.warnings) if case else ((), ())
        print_json(study.to_dict() | {"notes": notes + study.ship.notes, "warnings": warnings + study.warnings})
    elif output_format == "csv":
        print_csv(_csv_columns(study))
    else:
        _print_tables(study, describe_method(case) if case else "")


def _overridden(stated: Keys, flags: Keys, method: Keys) -> Keys:
    for one, other in (("knots", "speed"), ("h3", "significant_height")):
        if one in flags and other in flags:
            raise click.UsageError(f"Give either {flag(one)} or {flag(other)}.")
    replaced = {key for name in flags for key in _REPLACES.get(name, ())}
    if "probabilities" in replaced and isinstance(stated.get("wind_speed"), list | dict) and "wind_speed" not in flags:
        raise click.UsageError("The case has a wind for each of its own seas. With other seas, give --wind-speed.")
    kept = {key: value for key, value in stated.items() if key not in replaced}
    return kept | flags | {"method": stated.get("method", {}) | method}


def _with_flags(case: Case, flags: Keys, method: Keys) -> Case:
    from michell_design.cases.case import keys_of

    table = _overridden(keys_of(case).get("speed_loss", {}), flags, method)
    return dataclasses.replace(case, _keys=keys_of(case) | {"speed_loss": table})


def _from_particulars(keys: Keys, water: Keys, others: Keys) -> SeaStudy:
    from michell.base import positive_number
    from michell_design.jobs.speed_loss.study import ship_keywords, study_ship
    from michell_design.output.source import load_water
    from seakeeping import SwathParticulars

    name = others.pop("name", "a SWATH")
    sea = load_water(water)
    if "mass" in others:
        if "volume" in others:
            raise click.UsageError("Give either --mass or --volume.")
        others["volume"] = positive_number("--mass", others.pop("mass")) / sea.density
    given = ship_keywords(keys) | ({"volume": others.pop("volume")} if "volume" in others else {})
    for key in (*others, *(key for key in ("power_balance", "centre_of_mass_z") if keys.get(key))):
        mend = " For the wind, give --air-drag-area." if key in ("frontal_area", "air_drag_coefficient") else ""
        raise click.UsageError(f"{flag(key)} needs a SOURCE.{mend}")
    given.pop("centre_of_mass_z", None)
    required = [field.name for field in dataclasses.fields(SwathParticulars) if field.default is dataclasses.MISSING]
    flags = {"speed": "knots", "effective_power": "effective_power_kw"}
    if missing := [flag(flags.get(key, key)) for key in required if key not in given]:
        raise click.UsageError(f"Give a SOURCE, or else these particulars too: {', '.join(missing)}.")
    return study_ship(name, SwathParticulars(**given), sea, keys)


def _csv_columns(study: SeaStudy) -> dict[str, list[Any]]:
    """Return the CSV's columns, with a row for each limit and sea."""
    limits = study.to_dict()["limits"]
    rates = [limit["slams_per_hour"] for limit in limits for _ in limit["h3"]]
    columns = {key: [value for limit in limits for value in limit[key]] for key in (*_CSV, "needed_clearance")}
    return {"slams_per_hour": rates} | columns


def _print_tables(study: SeaStudy, by_method: str) -> None:
    from michell_design.jobs.speed_loss.table import ship_lines, study_tables

    preamble = [f"Speed loss of {study.name}{by_method}", *ship_lines(study), describe_water(study.water)]
    for caption, columns in study_tables(study):
        print_table([*preamble, "", caption], columns)
        preamble = []
