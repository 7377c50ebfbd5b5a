"""Read a table file, in any layout, as offsets in metres."""

import contextlib
import dataclasses
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_LENGTH, MAX_OFFSETS
from michell.files.offsets.coarseness import check_coarseness, check_stations, check_straight_curves
from michell.files.offsets.contents import Contents, Findings, Offsets
from michell.files.offsets.fairing import faired, is_coarse, lofted
from michell.files.offsets.options import Bow, ReadOptions
from michell.files.tables.checks import check_for_empty_lines, check_for_typos, check_tops, with_bottom
from michell.files.tables.chines import read_chines
from michell.files.tables.headings import find_code_page
from michell.files.tables.long import read_long
from michell.files.tables.pairs import read_pairs
from michell.files.tables.plain_csv import parse_plain_csv
from michell.files.tables.scaling import Scaled, in_metres
from michell.files.tables.stacked import half_breadths_only
from michell.files.tables.table import Table
from michell.files.tables.wide import read_wide
from michell.files.text.cells import Sheet, read_cells
from michell.files.text.disk import MAX_TEXT_BYTES, read_bytes

_FORWARD = re.compile(
    r"\b(?:(?:forward|fwd) (?:of|from)|from (?:the )?(?:ap|aft|stern|transom)|positive (?:forward|fwd))\b"
)
_AFT = re.compile(r"\b(?:aft (?:of|from)|from (?:the )?(?:fp|bow|stem|forward)|positive aft)\b")
# Two lines closer than this share of their axis cannot be told apart once it is refined.
_CLOSEST = 1e-9


def read_table(path: Path, options: ReadOptions) -> Contents:
    """Read offsets from delimited text or a workbook."""
    sheet = read_cells(path, options.get("encoding"), options.get("sheet"))
    code_page = None
    foreign = not all(cell.text.isascii() for row in sheet.rows[:20] for cell in row[:50])
    may_be_misread = foreign and sheet.separator and "encoding" not in options
    if may_be_misread and (code_page := find_code_page(read_bytes(path, MAX_TEXT_BYTES)[:4096])):
        sheet = read_cells(path, code_page)
    findings = Findings(list(sheet.notes), list(sheet.warnings))
    if code_page:
        findings.note("code-page", "The labels are in the code page {encoding}.", encoding=code_page)
    fair = options.get("fair")
    if plain := parse_plain_csv(sheet, findings):
        offsets = plain
        findings.note("plain-table", "The plain layout: metres, bow last, and the water at z = 0.")
        check_for_empty_lines(offsets, findings)
    elif table := read_chines(sheet, findings, fair=bool(fair)):
        offsets, fair = _of_chines(table, options, findings), False
    else:
        with _within_range():
            offsets = with_bottom(_of_waterlines(sheet, options, findings), findings)
            check_for_empty_lines(offsets, findings)
            check_tops(offsets, options, findings)
            check_coarseness(offsets, options, findings)
        fair = is_coarse(offsets) if fair is None else fair
    if fair:
        offsets = faired(offsets)
        findings.note(
            "table-faired",
            "Faired to {stations} stations by {waterlines} waterlines, through its offsets.",
            stations=len(offsets.stations),
            waterlines=len(offsets.heights),
        )
    return Contents((offsets,), findings, is_sized=plain is not None)


@contextlib.contextmanager
def _within_range() -> Iterator[None]:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            yield
    except FloatingPointError:
        raise InputError("The table holds a number too large or too small for a hull. Check its exponents.") from None


def _scaled(table: Table, options: ReadOptions, findings: Findings) -> Scaled:
    if table.breadths.size > MAX_OFFSETS:
        raise InputError(f"The table is over the limit of {MAX_OFFSETS:,} offsets. Use a coarser grid.")
    if not table.filled.any():
        raise InputError("Every half-breadth is zero, so there is no hull. Check that this is the right file.")
    check_for_typos(table, findings)
    x, z, _, _ = scaled = in_metres(table, options, findings)
    for name, axis in (("stations", x), ("heights", z if z.ndim == 1 else np.array([z.min(), z.max()]))):
        if np.abs(axis).max() > MAX_LENGTH or np.abs(np.diff(axis)).min() <= _CLOSEST * np.abs(axis).max():
            raise InputError(
                f"The {name}, from {axis.min():g} to {axis.max():g} m, are too far out or too close. Check them."
            )
    return scaled


def _of_chines(table: Table, options: ReadOptions, findings: Findings) -> Offsets:
    if options.keys() & {"waterlines", "waterline_spacing"}:
        raise InputError(
            Finding(
                "chines-have-heights",
                "A table of chines has its own heights. Leave out `waterlines` and `waterline_spacing`.",
            )
        )
    with _within_range():
        x, z, y, draft = _scaled(table, options, findings)
        forward = np.argsort(x)
        curves = x[forward], z[forward], y[forward]
        offsets = lofted(*curves, fair=bool(options.get("fair")))
        if "fair" not in options:
            check_straight_curves(offsets, lofted(*curves, fair=True), options, findings)
        check_stations(offsets, x, options, findings)
    return dataclasses.replace(offsets, waterline=draft, bow=table.bow or _stated_bow(table))


def _of_waterlines(sheet: Sheet, options: ReadOptions, findings: Findings) -> Offsets:
    sheet = half_breadths_only(sheet, options, findings)
    table = read_pairs(sheet, findings) or read_long(sheet, findings) or read_wide(sheet, options, findings)
    x, z, y, draft = _scaled(table, options, findings)
    # A waterline that is blank at every station is above the deck, not a place where the hull closes.
    blank = np.asarray(np.isnan(table.breadths).all(axis=0))
    order = np.argsort(z)
    if _runs_down(table, y[:, order[~blank[order]]], z, options, findings):
        unlabelled = table.waterlines.values is None and "waterlines" not in options
        z, order = (z.max() - z if unlabelled else 0.0 - z), order[::-1]
    while len(order) > 2 and blank[order[-1]]:
        findings.note(
            "blank-waterline", "The waterline at {z:g} m is blank throughout, and was left out.", z=z[order[-1]]
        )
        order = order[:-1]
    z, y = z[order], y[:, order]
    waterline = None if draft is None else draft if z[0] >= 0 or z[-1] >= draft else 0.0
    forward = np.argsort(x)
    return Offsets(x[forward], z, y[forward], waterline=waterline, bow=table.bow or _stated_bow(table))


def _runs_down(table: Table, breadths: Floats, z: Floats, options: ReadOptions, findings: Findings) -> bool:
    """Tell whether the table's heights are really depths. The columns of `breadths` are in ascending order of `z`."""
    if options.get("up") == "+z":
        return False
    areas = breadths.sum(axis=0)
    # No hull is broadest at its keel and narrows all the way up.
    by_shape = areas[0] >= 0.99 * areas.max() and areas[-1] < 0.9 * areas[0]
    by_name = table.waterlines.heading.has("depths?|below|down") and z.min() >= 0 and areas[-1] <= areas[0]
    if by_shape or by_name:
        is_unclear = not by_name and areas[-1] > 0.5 * areas[0]
        (findings.warn if is_unclear else findings.note)(
            "heights-downwards",
            "The heights were taken to run downwards, since the hull narrows that way. If not, give `up='+z'`.",
        )
    return bool(by_shape or by_name)


def _stated_bow(table: Table) -> Bow | None:
    """The bow's end by a heading such as "x from AP"."""
    words = table.stations.heading.words
    forward, aft = bool(_FORWARD.search(words)), bool(_AFT.search(words))
    if forward == aft:
        return None
    return "+x" if forward else "-x"
