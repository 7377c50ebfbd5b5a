"""Results on standard output, as a table, CSV or JSON. Findings among them are worded for the command's user."""

from __future__ import annotations

import json
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import click

from michell_design.output.columns import Column as Column
from michell_design.output.columns import as_text
from michell_design.output.columns import decimals_for as decimals_for
from michell_design.output.text import csv_text, printable

if TYPE_CHECKING:
    from michell import Water
    from michell_design.cases.case import Case


def describe_water(water: Water) -> str:
    """Return a preamble's line on the water."""
    depth = "deep" if water.depth is None else f"{water.depth:g} m deep"
    width = "" if water.width is None else f", {water.width:g} m wide"
    return f"Water: {depth}{width}, {water.density:.1f} kg/m^3"


def describe_method(case: Case) -> str:
    """Return the end of a heading, which names the method unless it is the default, and any calibration."""
    from empirical.methods import DEFAULT_METHOD
    from michell_design.cases import calls
    from michell_design.cases.case import keys_of, towed_of

    method = calls.method(keys_of(case))
    calibrated = f", calibrated to {towed.path.name}" if (towed := towed_of(case)) else ""
    if method is DEFAULT_METHOD:
        return calibrated
    fineness = f" at fineness {calls.fineness(keys_of(case)):g}" if method.has_panels else ""
    return f", by {method.title}{fineness}{calibrated}"


def print_table(preamble: Sequence[str], columns: Sequence[Column]) -> None:
    """Print some lines of plain text, then the columns."""
    print_rows(preamble, *as_text(columns))


def print_rows(
    preamble: Sequence[str], headings: Sequence[str], rows: Iterable[Sequence[str]], *, labels: int = 0
) -> None:
    """Print some lines of plain text, then rows whose first `labels` cells are words and the rest numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from michell_design.output.wording import worded

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="left" if index < labels else "right")
    for row in rows:
        table.add_row(*row)

    for line in preamble:
        click.echo(printable(worded(line)))
    click.echo()
    # Given the terminal's true width, rich would drop digits to make the table fit.
    Console(file=sys.stdout, width=10_000, markup=False, emoji=False, highlight=False).print(table)


def print_sentences(sentences: Iterable[str]) -> None:
    """Print sentences under a table."""
    from michell_design.output.wording import worded

    lines = (textwrap.fill(worded(sentence), 100, break_on_hyphens=False) for sentence in sentences)
    click.echo("\n".join(["", *lines]))


def print_notes(notes: Iterable[str]) -> None:
    """Print notes on standard error, where they leave CSV and JSON as they are."""
    from michell_design.output.wording import worded_once

    for note in worded_once(notes):
        click.echo(f"Note: {printable(note)}", err=True)


def print_csv(columns: Mapping[str, Sequence[float | None]]) -> None:
    """Print columns of numbers as CSV."""
    click.echo(csv_text(columns))


def print_json(record: Mapping[str, object]) -> None:
    """Print one object of strict JSON, in ASCII."""
    from michell_design.output.wording import worded_json

    click.echo(json.dumps(worded_json(record), indent=2, allow_nan=False))
