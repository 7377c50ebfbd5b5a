"""Options that commands share. Each group of them reaches a command as one argument."""

import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import click

from michell_design.output.flags import BODY, SPACINGS, SPEEDS, WATER, Flags, HomePath, flag, negation

Command: TypeAlias = Callable[..., None]
Decorator: TypeAlias = Callable[[Command], Command]


PATH = HomePath(readable=False, path_type=Path)  # Whatever opens the file checks it.


def case_options(
    *, speeds: bool = True, spacings: bool = False, tables: Mapping[str, Flags] | None = None
) -> Decorator:
    """Give a command SOURCE with the flags that read and override it, and pass it the `Case` as ``case``.

    With `spacings`, ``--spacing`` may be a list. The command then gets that, or None, as ``spacings``, and must have
    an option ``--stagger``.
    """
    # A flag that one of the tables has keeps that meaning: the mass, for the running attitude.
    body = {name: given for name, given in BODY.items() if not any(name in flags for flags in (tables or {}).values())}
    body |= SPACINGS if spacings else {}
    groups = {"body": body, "water": WATER, "speeds": SPEEDS if speeds else {}, **(tables or {})}

    def load(values: dict[str, Any]) -> object:
        from michell_design.output.source import load_case, load_multihull

        given = {table: _taken(values, flags) for table, flags in groups.items()}
        opener = load_case
        if spacings:
            spacing = given["body"].get("spacing")
            values["spacings"] = None
            if isinstance(spacing, tuple) or values["stagger"]:
                opener, values["spacings"] = load_multihull, (spacing,) if isinstance(spacing, float) else spacing
                given["body"] |= {"spacing": max(values["spacings"])} if values["spacings"] else {}
        case = opener(values.pop("source"), **given)
        if speeds and not case.speeds:
            raise click.UsageError("Give the speeds by exactly one of --knots, --speed and --froude.")
        return case

    ordered = [groups[table] for table in ("speeds", "water", *(tables or ()), "body")]  # As the help lists them.
    options = [_option(name, arguments) for flags in ordered for name, arguments in flags.items()]
    return _group("case", load, [click.argument("source", type=PATH), *options])


def flag_options(argument: str, flags: Flags) -> Decorator:
    """Give a command some flags, and pass it those that were set as the dictionary `argument`."""
    options = [_option(name, arguments) for name, arguments in flags.items()]
    return _group(argument, lambda values: _taken(values, flags), options)


def format_options(*formats: str) -> Decorator:
    """Offer formats besides the table, JSON among them, and pass the one chosen as ``output_format``."""

    def choose(values: dict[str, Any]) -> object:
        chosen, short = values.pop("output_format"), values.pop("json")
        if short and chosen not in (None, "json"):
            raise click.UsageError(f"Give either --json or --format {chosen}.")
        return "json" if short else chosen or "table"

    options = [
        click.option(
            "--format",
            "output_format",
            type=click.Choice(["table", *formats]),
            help="A table to read, or data in SI units at full precision.  [default: table]",
        ),
        click.option("--json", is_flag=True, help="Short for --format json."),
    ]
    return _group("output_format", choose, options)


series_limits_option = click.option(
    "--series-limits", is_flag=True, help="Say under the tables which limits of the systematic series were passed."
)
plot_option = click.option("--plot", type=PATH, metavar="FILE", help="Draw a picture to this .png, .svg or .pdf file.")
workers_option = click.option(
    "--workers", type=click.IntRange(1), default=1, metavar="N", help="Threads for the panel method.  [default: 1]"
)
quantity_option = click.option(
    "--quantity",
    metavar="COLUMN",
    help="What to rank and draw, such as wave or installed_power. Least is best.  [default: total]",
)
force_option = click.option("--force", is_flag=True, help="Replace hull and case files that would otherwise be kept.")


def check_plot(plot: Path | None, inputs: Sequence[Path]) -> None:
    """Refuse a ``--plot`` that could not be saved, or is one of the inputs, before the work that it is to show."""
    if plot:
        from michell_design.cases.case import check_outputs
        from michell_design.output.figures import figure_kind

        check_outputs(inputs, plot)
        figure_kind(plot)


def output_option(words: str) -> Decorator:
    """Give a command the flag that names the file it writes."""
    return click.option("-o", "--output", type=PATH, metavar="FILE", help=words)


def _taken(values: dict[str, Any], flags: Flags) -> dict[str, Any]:
    """Take some flags out of a command's values, and return those that were set."""
    return {name: value for name in flags if (value := values.pop(name)) not in (None, ())}


def _option(name: str, arguments: dict[str, Any]) -> Decorator:
    declaration = f"{flag(name)}/{negation(name)}" if arguments.get("is_flag") else flag(name)
    return click.option(declaration, name, default=None, **arguments)


def _group(argument: str, build: Callable[[dict[str, Any]], object], options: Sequence[Decorator]) -> Decorator:
    """A decorator that adds `options` to a command. `build` takes their values out, and makes `argument` of them."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_argument(**values: Any) -> None:
            built = build(values)
            command(**values, **{argument: built})

        decorated: Command = with_argument
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate
