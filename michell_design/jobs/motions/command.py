"""``michell motions``: motions and added resistance in regular waves."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.flags import LOADING, Flags, LateChoice
from michell_design.output.printing import (
    describe_water,
    print_csv,
    print_json,
    print_notes,
    print_sentences,
    print_table,
)
from michell_design.output.quantities import LENGTH, lengths, series
from michell_design.output.terminal import plain_messages, solving_progress

if TYPE_CHECKING:
    from michell_design import Case
    from michell_design.cases import Keys
    from michell_design.jobs.motions.study import MotionStudy


def _method_names() -> Iterable[str]:
    from seakeeping.motions.methods import MOTION_METHODS

    return MOTION_METHODS


_MEASURES: Flags = {
    "wavelength": {
        "type": lengths,
        "help": "Wavelengths, m, written as speeds are.  [default: SOURCE's, or enough to show each resonance]",
    },
    "wave_period": {"type": series, "help": "Or the waves' own periods, s."},
}
_MOTIONS: Flags = {
    "heading_deg": {
        "type": series,
        "help": "180 is a head sea, 90 a beam sea from starboard, 0 a following sea.  [default: SOURCE's, or 180]",
    },
    "wave_amplitude": {"type": LENGTH, "help": "Sets the level of viscous damping, m.  [default: SOURCE's, or 1]"},
    "method": {
        "type": LateChoice(_method_names),
        "metavar": "NAME",
        "help": "strip, or panel, which is slower and lets hulls feel each other.  [default: SOURCE's, or strip]",
    },
    "fineness": {"type": float, "help": "Of the panels.  [default: SOURCE's, or 1]"},
    "roll_gyradius": {"type": LENGTH, "help": "Radius of gyration, m.  [default: SOURCE's, or by beam and spacing]"},
    "pitch_gyradius": {"type": LENGTH, "help": "Likewise.  [default: SOURCE's, or a quarter of the length]"},
    "yaw_gyradius": {"type": LENGTH, "help": "Likewise.  [default: SOURCE's, or by length and spacing]"},
    "roll_damping": {
        "type": float,
        "help": "Added, as a share of the critical.  [default: SOURCE's, or 0.05, or 0 for a multihull]",
    },
}
_POLAR_STEP_DEG, _FEWEST_POLAR_HEADINGS = 15, 3


@click.command()
@plain_messages()
@options.format_options("csv", "json")
@options.plot_option
@click.option(
    "--against",
    type=click.Choice(["wavelength", "period", "frequency", "encounter"]),
    metavar="AXIS",
    help="What --plot draws across: wavelength, period, frequency or encounter.  [default: as the waves were given]",
)
@click.option(
    "--polar", type=options.PATH, metavar="FILE", help="Draw the peaks by heading. The default headings are then all."
)
@options.workers_option
@options.flag_options("measures", _MEASURES)
@options.case_options(tables={"motions": _MOTIONS, "attitude": LOADING})
def motions(
    case: Case,
    measures: Keys,
    plot: Path | None,
    against: str | None,
    polar: Path | None,
    output_format: str,
    workers: int,
) -> None:
    """Motions and added resistance in regular waves.

    SOURCE is a hull file or a case file. Flags override what it says. Every speed, which may be 0, is taken with
    every heading and every wavelength. A case's fins act, and the vessel is first floated at its mass.

    \b
    Examples:
      michell motions hull.stl --draft 2.6 --knots 20 --centre-of-mass-z 0.5 --plot response.png
      michell motions ferry.toml --knots 0,25 --wave-period 4:12:17 --polar headings.png
    """
    from michell.base import issue_warnings
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of, with_keys, with_workers
    from michell_design.jobs.motions.study import study_motions

    _check_flags(case, measures, plot, against, polar)
    if measures:  # Either flag replaces whichever of the two keys the case has.
        case = with_keys(case, motions=dict.fromkeys(_MEASURES) | measures)
    if polar:
        case = _with_polar_headings(case)
    with solving_progress(calls.motion_method(keys_of(case)).title):
        study = study_motions(with_workers(case, workers))
    print_notes(study.notes)
    issue_warnings(study.warnings)
    if plot or polar:
        from michell_design.jobs.motions.plot import plot_polar, plot_response
        from michell_design.output.figures import save_figure

        if plot:
            by_period = keys_of(case)["motions"].get("wave_period") is not None
            save_figure(plot_response(study, against or ("period" if by_period else "wavelength")), plot)
        if polar:
            save_figure(plot_polar(study), polar)
    _print(study, output_format)


def _check_flags(case: Case, measures: Keys, plot: Path | None, against: str | None, polar: Path | None) -> None:
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of
    from seakeeping.motions.methods import MOTION_METHODS

    if len(measures) > 1:
        raise click.UsageError("Give the waves by either --wavelength or --wave-period.")
    if against and not plot:
        raise click.UsageError("--against chooses the axis of a plot. Add --plot FILE.")
    is_fineness_given = click.get_current_context().params["fineness"] is not None
    if is_fineness_given and not calls.motion_method(keys_of(case)).is_slow:
        names = " or ".join(name for name, method in MOTION_METHODS.items() if method.is_slow)
        raise click.UsageError(f"--fineness is that of the panels. Add --method {names}.")
    for path in (plot, polar):
        options.check_plot(path, case.inputs)
    if plot and polar and plot.resolve() == polar.resolve():
        raise click.UsageError("--plot and --polar draw two pictures. Give them different names.")


def _with_polar_headings(case: Case) -> Case:
    """Return the case with headings all round, unless it has enough of its own."""
    from michell_design.cases.case import keys_of, with_keys
    from michell_design.jobs.motions.study import headings_of, is_symmetric

    if "heading_deg" not in keys_of(case)["motions"]:
        end = 180 + _POLAR_STEP_DEG if is_symmetric(case.vessel) else 360
        return with_keys(case, motions={"heading_deg": list(range(0, end, _POLAR_STEP_DEG))})
    if len(set(headings_of(case) % 360)) < _FEWEST_POLAR_HEADINGS:
        raise click.UsageError(
            f"--polar needs {_FEWEST_POLAR_HEADINGS} headings or more. Give such as --heading-deg 0:180:13."
        )
    return case


def _print(study: MotionStudy, output_format: str) -> None:
    from michell_design.jobs.motions.table import (
        SCALES,
        closing_sentences,
        csv_columns,
        describe_loading,
        motion_tables,
        title_of,
    )

    if output_format == "json":
        print_json(study.to_dict())
    elif output_format == "csv":
        print_csv(csv_columns(study))
    else:
        drag = f"Viscous drag: as in waves of amplitude {study.wave_amplitude:g} m"
        lines = [title_of(study), *describe_loading(study), describe_water(study.case.water), drag, SCALES]
        for caption, columns in motion_tables(study):
            print_table([*lines, "", caption], columns)
            lines = []
        if sentences := closing_sentences(study):
            print_sentences(sentences)
