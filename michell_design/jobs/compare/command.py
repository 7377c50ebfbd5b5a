"""``michell compare``: vessels and towing tests at the same speeds."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from michell_design.jobs.extrapolate import SIZES
from michell_design.output import options
from michell_design.output.flags import BODY, FREE, PROPULSION, RESISTANCE, SPEEDS, TANK, WATER, Flags, flag
from michell_design.output.printing import print_csv, print_json, print_notes, print_rows, print_sentences
from michell_design.output.quantities import lengths, series
from michell_design.output.terminal import flow_progress, plain_messages

if TYPE_CHECKING:
    from michell_design.jobs.compare.seaway import Weather
    from michell_design.jobs.compare.sources import Source
    from michell_design.jobs.compare.study import Study
    from michell_design.output.speed_units import SpeedUnit

_SCALE: Flags = {
    "scale": {"type": float, "help": "Scale a towing test to its ship: 40 for 1:40.  [default: as measured]"}
}
_GROUPS = {
    "water": WATER,
    "attitude": FREE,
    "resistance": RESISTANCE,
    "propulsion": PROPULSION,
    "test": _SCALE | SIZES | TANK,
    "body": BODY,
}
_FLAGS = {name: arguments for flags in _GROUPS.values() for name, arguments in flags.items()}
_SKIP = "-"
_SEA: Flags = {
    "significant_height": {"type": lengths, "help": "Compare in seas of these heights, m: 1,2,3 or start:stop:count."},
    "peak_period": {"type": series, "help": "s: one, or one for each sea.  [default: A's, or a developed sea's]"},
    "heading_deg": {"type": float, "help": "180 is a head sea, 90 a beam sea.  [default: A's, or 180]"},
    "wind_speed": {"type": series, "help": "True wind, with the waves, m/s.  [default: A's, or 0]"},
    "limits": {"metavar": "PRESET", "help": "NORDFORSK's limits for all, such as passengers.  [default: each one's]"},
}


class _OrSkip(click.ParamType):  # type: ignore[type-arg, unused-ignore]  # Only later releases of click are generic.
    """The type of a flag's value, which also takes a dash for a source that needs no value."""

    def __init__(self, kind: Any) -> None:
        self.kind = click.types.convert_type(kind)
        self.name = self.kind.name

    def convert(self, value: str | os.PathLike[str], param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return None if value == _SKIP else self.kind.convert(value, param, ctx)


def _repeatable(flags: Flags) -> Flags:
    """Return the same flags, changed so that one that takes a value may be given once for each source."""
    return {name: given if _is_common(given) else _repeated(given) for name, given in flags.items()}


def _share_of(values: Mapping[str, Any], flags: Flags, index: int, count: int) -> dict[str, Any]:
    """Return the values of the flags that hold for the source at `index`, of `count` sources."""
    share = {}
    for name, given in values.items():
        if _is_common(flags[name]):
            share[name] = given
        elif len(given) not in (1, count):
            raise click.UsageError(
                f"{flag(name)} is given {len(given)} times for {count} sources. Give it once for all, or once for each "
                f"in turn, with '{flag(name)} {_SKIP}' for one that needs none."
            )
        elif (value := given[index % len(given)]) is not None:
            share[name] = value
    return share


def _is_common(arguments: Mapping[str, Any]) -> bool:
    return bool(arguments.get("is_flag") or arguments.get("multiple"))


def _repeated(arguments: dict[str, Any]) -> dict[str, Any]:
    kind = _OrSkip(arguments.get("type"))
    if "metavar" not in arguments and isinstance(kind.kind, click.Choice):
        arguments = arguments | {"metavar": f"[{'|'.join(kind.kind.choices)}]"}
    return arguments | {"multiple": True, "type": kind}


@click.command()
@plain_messages()
@click.argument("paths", metavar="A B [C ...]", type=options.PATH, nargs=-1, required=True)
@click.option("--equal-displacement", is_flag=True, help="Sink or lift each vessel to the mass of the first.")
@options.format_options("csv", "json")
@options.plot_option
@options.workers_option
@options.flag_options("speeds", SPEEDS)
@options.flag_options("sea", _SEA)
@options.flag_options("values", _repeatable(_FLAGS))
def compare(
    paths: tuple[Path, ...],
    equal_displacement: bool,
    output_format: str,
    plot: Path | None,
    workers: int,
    speeds: dict[str, Any],
    sea: dict[str, Any],
    values: dict[str, Any],
) -> None:
    """Compare hulls, cases or towing tests at the same speeds.

    Each source is held against the first. A hull file takes the water and settings of the first case file. A flag
    with a value is given once for all sources, or once for each in turn, with - for one that needs none.
    With --significant-height it compares the speed held, the acceleration and the sickness in a sea.

    \b
    Examples:
      michell compare old.stl new.stl --draft 2.4 --equal-displacement --knots 10:30:11 --plot both.png
      michell compare hull.csv hull.csv --draft 1.2 --spacing 6 --spacing 9 --froude 0.3:0.8:6
      michell compare ferry.toml test.csv --scale 25 --free
      michell compare swath.toml catamaran.toml --knots 22 --significant-height 0.5:3:6 --limits passengers
    """
    import numpy as np

    from michell.base import issue_warnings
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of
    from michell_design.jobs.compare.opening import open_sources
    from michell_design.jobs.compare.sources import LETTERS, cases_among, check_count
    from michell_design.jobs.compare.study import study
    from michell_design.output.wording import show_speeds_in

    check_count(len(paths))
    shares = [_share_of(values, _FLAGS, index, len(paths)) for index in range(len(paths))]
    flags = [
        {group: {name: share[name] for name in names if name in share} for group, names in _GROUPS.items()}
        for share in shares
    ]
    sources = open_sources(paths, flags, speeds, equal_displacement=equal_displacement, workers=workers)
    cases = cases_among(sources).values()
    for note in dict.fromkeys(note for source in sources for note in source.notes):
        letters = ", ".join(letter for letter, source in zip(LETTERS, sources, strict=False) if note in source.notes)
        print_notes([f"{letters}: " + note])
    options.check_plot(plot, [*paths, *(file for case in cases for file in case.inputs)])

    sources, weather = _in_a_sea(sources, sea) if sea else (sources, None)
    asked, unit = _speeds(sources, speeds, in_a_sea=bool(sea))
    show_speeds_in(unit)
    with contextlib.ExitStack() as stack:
        if solved_slowly := next((case for case in cases if calls.method(keys_of(case)).is_slow), None):
            stack.enter_context(flow_progress(solved_slowly))
        found = study(sources, np.array(asked), unit, weather, equal_displacement=equal_displacement)
    issue_warnings(found.result.warnings)
    if plot:
        from michell_design.jobs.compare.plot import plot_comparison
        from michell_design.jobs.compare.seaway_plot import plot_in_seas
        from michell_design.output.figures import save_figure

        save_figure(plot_in_seas(found, found.in_seas) if found.in_seas else plot_comparison(found), plot)
    _show(found, output_format)


def _in_a_sea(sources: list[Source], flags: dict[str, Any]) -> tuple[list[Source], Weather]:
    """Return the sources under any preset of limits, and the seas: those of the flags, with the first case's keys."""
    from michell.base import one_of
    from michell_design.cases.case import Case, keys_of, with_keys
    from michell_design.cases.seaway import seas_at
    from michell_design.jobs.compare.seaway import checked_weather
    from seakeeping.seaway.limits import NORDFORSK_PRESETS

    if "significant_height" not in flags:
        raise click.UsageError(f"{flag(next(iter(flags)))} is for a sea. Give --significant-height too.")
    if preset := flags.get("limits"):
        one_of("--limits", preset, NORDFORSK_PRESETS)
        table = {"limits": {"preset": preset}}
        sources = [with_keys(each, speed_loss=table) if isinstance(each, Case) else each for each in sources]
    first = keys_of(sources[0]).get("speed_loss", {}) if isinstance(sources[0], Case) else {}
    return sources, checked_weather(seas_at(first | flags, flags["significant_height"]))


def _speeds(sources: Sequence[Source], flags: dict[str, Any], *, in_a_sea: bool) -> tuple[Sequence[float], SpeedUnit]:
    """Return the speeds of the flags, or else of the first source that has any, and the unit that they were in."""
    from michell_design.cases.case import Case
    from michell_design.cases.seaway import calm_speed
    from michell_design.jobs.compare.sources import cases_among
    from michell_design.output.speed_units import KNOTS, METRES_A_SECOND, speed_unit

    first = next(iter(cases_among(sources).values()), None)
    if flags and first:
        return first.speeds, speed_unit(first)
    if in_a_sea and first:
        return [calm_speed(first)], KNOTS
    if len(flags) > 1 or "froude" in flags:
        raise click.UsageError("Give the speeds of towing tests by one of --knots and --speed.")
    for key, numbers in flags.items():
        unit = KNOTS if key == "knots" else METRES_A_SECOND
        return [number * unit.size for number in numbers], unit
    for source in sources:
        if not isinstance(source, Case):
            return source.speeds, KNOTS if source.scaled else METRES_A_SECOND
        if source.speeds:
            return source.speeds, speed_unit(source)
    raise click.UsageError("Give the speeds by exactly one of --knots, --speed and --froude.")


def _show(found: Study, output_format: str) -> None:
    from michell_design.jobs.compare import table as tables
    from michell_design.jobs.compare.result import long_columns

    if output_format == "json":
        print_json(found.result.to_dict())
    elif output_format == "csv":
        columns = long_columns(found.result)
        print_csv({name: (1 * values).tolist() for name, values in columns.items()})  # True and False as 1 and 0.
        print_notes(found.result.notes)
    elif seaway := found.result.seaway:
        preamble = [*tables.describe_sources(found), tables.describe_seas(found, seaway)]
        print_rows(preamble, *tables.sea_rows(found, seaway), labels=1)
        explanation = (
            "The acceleration is vertical and RMS, and the sick vomit within two hours, where people fare worst."
        )
        print_sentences([explanation, *found.result.notes])
    else:
        print_rows(tables.describe_sources(found), *tables.comparison_rows(found))
        print_sentences(
            [
                *tables.describe_best(found),
                *tables.describe_speeds_reached(found),
                *tables.describe_columns(found),
                *found.result.notes,
            ]
        )
