"""``michell speed-loss``: the speed that a vessel holds in a sea, and the comfort on board."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.flags import BODY, CALIBRATION, RESISTANCE, WATER, Flags, LateChoice, flag
from michell_design.output.printing import (
    describe_method,
    describe_water,
    print_csv,
    print_json,
    print_notes,
    print_rows,
    print_sentences,
    print_table,
)
from michell_design.output.quantities import LENGTH, lengths, series
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design import Case
    from michell_design.cases import Keys
    from michell_design.jobs.speed_loss.answers import Answers
    from michell_design.jobs.speed_loss.study import SeaStudy


def _presets() -> Iterable[str]:
    from seakeeping.seaway.limits import NORDFORSK_PRESETS

    return NORDFORSK_PRESETS


_SHARED = {
    "knots": "Speed in calm water, knots.",
    "speed": "Speed in calm water, m/s.",
    "clearance": "Of the wet deck above the water, at the bow and at rest, m.",
    "centre_of_mass_z": "Above the waterline, m.  [default: SOURCE's, or 0]",
    "air_drag_area": "Frontal area times its drag coefficient, m^2.",
}
_OF_PAPER = {
    "hold_knots": "Find the clearance that holds this speed.  [default: full power]",
    "pitch_period": "The natural period, s.  [default: estimated from SOURCE]",
    "peak_response": "Of the bow, over the wave amplitude. Give it for tandem struts.",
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


def _numbers(helps: dict[str, str]) -> Flags:
    return {name: {"type": LENGTH if name in _LENGTHS else float, "help": words} for name, words in helps.items()}


_STUDY: Flags = {
    **_numbers(_SHARED),
    "h3": {"type": lengths, "help": "Heights exceeded by 3% of waves, m: 6, or 4,6,8, or start:stop:count."},
    "significant_height": {"type": lengths, "help": "Significant heights instead, m."},
    "sea_state": {"type": series, "help": "Or sea states by number, from 0 to 8."},
    "scatter": {"type": options.PATH, "metavar": "FILE", "help": "Or a scatter diagram, as CSV or a workbook."},
    "scatter_period": {
        "type": click.Choice(["peak", "zero-crossing"]),
        "help": "Which period the diagram has, if its headings do not say.",
    },
    "peak_period": {"type": series, "help": "s: one, or one for each sea.  [default: that of a developed sea]"},
    "spectrum": {"type": click.Choice(["bretschneider", "jonswap"]), "help": "[default: bretschneider]"},
    "heading_deg": {"type": float, "help": "180 is a head sea, 90 a beam sea, 0 a following sea.  [default: 180]"},
    "spreading": {"type": float, "help": "The power of a cosine, such as 2.  [default: long crests]"},
    "limits": {
        "type": LateChoice(_presets),
        "metavar": "PRESET",
        "help": "NORDFORSK's limits, such as passengers, light-work, fast-craft or merchant.  [default: SOURCE's]",
    },
    "least_knots": {"type": float, "help": "The service does not run below this.  [default: half the speed]"},
    "duration_hours": {"type": float, "help": "Of the passage, for the dose of seasickness.  [default: 2]"},
    "probabilities": {"type": series, "help": "The share of the time in each sea, for the mean speed."},
    "wind_speed": {"type": series, "help": "True wind, with the waves, m/s: one, or one for each sea."},
    "slams_per_hour": {"type": series, "help": "Limits on slams. The motions take the least.  [default: 20,40,60]"},
    "power_balance": {"is_flag": True, "help": "Balance the power on SOURCE's curve, or use the linear rule."},
    **_numbers(_OF_PAPER),
}
_METHOD: Flags = {
    "exact_frequency": {"is_flag": True, "help": "Take the motion's mean frequency from its spectrum."},
    "encounter_resonance": {"is_flag": True, "help": "Put the resonance at the frequency of encounter."},
    "added_resistance_scale": {"type": float, "help": "A judgement.  [default: 0.005]"},
    "sinkage_coefficient": {"type": float, "help": "A judgement.  [default: 0.0045]"},
}
_SEAS = ("h3", "significant_height", "sea_state", "scatter")
# The keys of a case file that a flag replaces: the same quantity in another unit, or what belongs to the old seas.
_REPLACES = {
    "knots": ("speed",),
    "speed": ("knots",),
    **dict.fromkeys(_SEAS, (*_SEAS, "probabilities", "scatter_period")),
    "scatter": (*_SEAS, "probabilities", "scatter_period", "peak_period"),
}
_EXCLUSIVE = (("knots", "speed"), _SEAS, ("scatter", "probabilities"), ("scatter", "peak_period"))


@click.command("speed-loss")
@plain_messages()
@click.argument("source", type=options.PATH, required=False)
@options.format_options("csv", "json")
@options.plot_option
@click.option("--polar", type=options.PATH, metavar="FILE", help="Draw where the vessel can run, by heading.")
@options.flag_options("flags", _STUDY)
@options.flag_options("variants", _METHOD)
@options.flag_options("water", WATER)
@options.flag_options("resistance", RESISTANCE)
@options.flag_options("calibration", CALIBRATION)
@options.flag_options("body", BODY)
def speed_loss(
    source: Path | None,
    output_format: str,
    plot: Path | None,
    polar: Path | None,
    flags: Keys,
    variants: Keys,
    water: Keys,
    resistance: Keys,
    calibration: Keys,
    body: Keys,
) -> None:
    """The speed that a vessel holds in a sea, and the comfort on board.

    SOURCE is a case file or a hull file. Its motions give the speed, the limit that binds, the accelerations, the
    seasickness and the slams. A SWATH also gets the answer of Solomentsev and Gofman's paper, to which the flags from
    --power-balance to --sinkage-coefficient belong. For that answer alone, give no SOURCE, but --volume or --mass and
    the other particulars.

    \b
    Examples:
      michell speed-loss ferry.toml --plot speed.png --polar headings.png
      michell speed-loss hull.stl --draft 1.2 --knots 22 --limits passengers --scatter route.csv
      michell speed-loss swath.stl --draft 5.6 --knots 18 --clearance 3 --h3 0:8:9
    """
    from michell.base import issue_warnings
    from michell_design.jobs.speed_loss.answers import COMPUTED_KEYS, Answers, answer_case
    from michell_design.jobs.speed_loss.computed_table import csv_columns
    from michell_design.output.source import load_case
    from michell_design.output.wording import show_speeds_in

    if plot and polar and plot.resolve() == polar.resolve():
        raise click.UsageError("--plot and --polar draw two pictures. Give them different names.")
    case = None
    if source is None:
        for key in (*(key for key in COMPUTED_KEYS if key in flags), *(["polar"] if polar else [])):
            raise click.UsageError(f"{flag(key)} needs a SOURCE.")
        answers = Answers.of_paper(
            _from_particulars(_overridden({}, flags, variants), water, resistance | calibration | body)
        )
    else:
        case = _with_flags(
            load_case(source, body, water, {}, resistance=resistance, calibration=calibration), flags, variants
        )
        for path in (plot, polar):
            options.check_plot(path, case.inputs)
        with flow_progress(case):
            answers = answer_case(case)
    show_speeds_in(answers.unit)
    print_notes(answers.notes)
    issue_warnings(answers.warnings)
    if plot or polar:
        _draw(answers, plot, polar)

    if output_format == "json":
        notes, warnings = (case.notes, case.warnings) if case else ((), ())
        print_json(answers.to_dict() | {"notes": notes + answers.notes, "warnings": warnings + answers.warnings})
    elif output_format == "csv":
        print_csv(csv_columns(answers))
    else:
        _print_tables(answers, case)


def _draw(answers: Answers, plot: Path | None, polar: Path | None) -> None:
    from michell.base import issue_warnings
    from michell_design.jobs.speed_loss.computed_plot import plot_held_speed, plot_operability
    from michell_design.jobs.speed_loss.plot import plot_speed_loss
    from michell_design.output.figures import save_figure

    if answers.computed:
        if plot:
            save_figure(plot_held_speed(answers, answers.computed), plot)
        if polar:
            figure, warnings = plot_operability(answers, answers.computed)
            issue_warnings(warnings)
            save_figure(figure, polar)
    elif polar:
        raise click.ClickException("--polar needs the computed motions, which have no result.")
    elif plot and answers.paper:
        save_figure(plot_speed_loss(dataclasses.replace(answers.paper, warnings=answers.warnings)), plot)


def _overridden(stated: Keys, flags: Keys, method: Keys) -> Keys:
    for keys in _EXCLUSIVE:
        if len(given := [key for key in keys if key in flags]) > 1:
            raise click.UsageError(f"Give either {flag(given[0])} or {flag(given[1])}.")
    replaced = {key for name in flags for key in _REPLACES.get(name, ())}
    kept = {key: value for key, value in stated.items() if key not in replaced}
    for key, what in (("wind_speed", "wind"), ("peak_period", "period")):
        if "probabilities" in replaced and isinstance(kept.get(key), list | dict) and key not in flags:
            raise click.UsageError(f"The case has a {what} for each of its own seas. For other seas, give {flag(key)}.")
    table = kept | flags | {"method": stated.get("method", {}) | method}
    if "scatter" in table and (clashing := table.keys() & {"probabilities", "peak_period"}):
        raise click.UsageError(f"{flag(min(clashing))} needs heights in place of the case's scatter diagram.")
    if "scatter_period" in flags and "scatter" not in table:
        raise click.UsageError("--scatter-period is that of a scatter diagram. Add --scatter FILE.")
    if "limits" in flags:
        table["limits"] = stated.get("limits", {}) | {"preset": flags["limits"]}
    return table


def _with_flags(case: Case, flags: Keys, method: Keys) -> Case:
    from michell_design.cases.case import keys_of

    table, inputs = _overridden(keys_of(case).get("speed_loss", {}), flags, method), case.inputs
    if "scatter" in flags:  # A flag's path starts from the working folder, and a key's from the case file.
        table["scatter"], inputs = str(flags["scatter"].absolute()), (*inputs, flags["scatter"])
    return dataclasses.replace(case, inputs=inputs, _keys=keys_of(case) | {"speed_loss": table})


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


def _print_tables(answers: Answers, case: Case | None) -> None:
    from michell_design.jobs.speed_loss.computed_table import basis_lines, closing_sentences, computed_tables
    from michell_design.jobs.speed_loss.table import ship_lines, study_tables

    computed, paper = answers.computed, answers.paper
    preamble = [f"Speed loss of {answers.name}{describe_method(case) if case else ''}"]
    if computed:
        preamble += [*basis_lines(answers, computed), describe_water(computed.case.water)]
        for caption, headings, rows in computed_tables(answers, computed):
            print_rows([*preamble, "", caption], headings, rows)
            preamble = []
        if sentences := closing_sentences(answers, computed):
            print_sentences(sentences)
        preamble = ["", "By the paper's method"]
    if paper:
        preamble += [*ship_lines(paper), *([] if computed else [describe_water(paper.water)])]
        for caption, columns in study_tables(paper):
            print_table([*preamble, "", caption], columns)
            preamble = []
