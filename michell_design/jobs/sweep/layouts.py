"""A multihull at several spacings and staggers, as a sweep's table."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from empirical.methods import DEFAULT_METHOD
from empirical.methods.protocol import Flow
from michell import Finding, InputError, Vessel
from michell.base import MAX_LENGTH, Floats, issue_warnings, merged, real_array
from michell.geometry import Arrangement, arrangement_of, gaps_between, main_particulars
from michell.loops import layout_resistance_and_findings
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of, resistance_keywords_of, resistance_of
from michell_design.jobs.sweep.rows import speed_columns
from michell_design.jobs.sweep.table import BETWEEN_WARNINGS, BY_SPEED, PARTICULARS, SweepTable
from seakeeping.attitude.fins import held_resistance

MAX_LAYOUTS, MAX_ROWS = 10_000, 1_000_000
_OVERLAP = Finding("hulls-overlap", "The hulls overlap.")


def sweep_layouts(case: Case, spacing: ArrayLike | None = None, stagger: ArrayLike | None = None) -> SweepTable:
    """Compute a catamaran or trimaran at every combination of some spacings and staggers, at the case's speeds.

    The table has a sweep's columns, with ``spacing`` and ``stagger`` for its paths. A layout in which hulls overlap
    is a failed design.

    Parameters
    ----------
    case
        A multihull with speeds. A spacing or stagger that is not given stays as it is in this case.
    spacing
        The distances between the outer hulls' centreplanes, m.
    stagger
        How far the middle of the outriggers lies ahead of the main hull's, or a catamaran's port hull ahead of the
        other, m.

    Returns
    -------
    SweepTable
        A row for each layout and speed, in SI units. The stagger varies fastest.

    Raises
    ------
    michell.InputError
        If the vessel is no multihull, there are over 10,000 layouts, or none has a result.

    Examples
    --------
    >>> import pathlib, tempfile, michell_design
    >>> text = '''
    ... format = 1
    ... bodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2, spacing = 10 }]
    ... speeds = { knots = 15 }
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "case.toml")
    ...     _ = path.write_text(text)
    ...     catamaran = michell_design.read_case(path)
    >>> sweep_layouts(catamaran, spacing=[10, 14])["beam"].round(1).tolist()
    [14.0, 18.0]
    """
    table, findings = layouts_and_findings(case, spacing, stagger)
    issue_warnings(findings)
    return table


def layouts_and_findings(
    case: Case, spacing: ArrayLike | None, stagger: ArrayLike | None
) -> tuple[SweepTable, tuple[Finding, ...]]:
    """Return the table of `sweep_layouts`, and its warnings without raising them."""
    if not isinstance(case, Case) or not case.speeds:
        raise InputError("case must be a michell_design.Case with speeds. Open one with read_case.")
    own = arrangement_of(case.vessel.hulls)
    spacings = _distances("spacing", own.spacing if spacing is None else spacing, 0)
    staggers = _distances("stagger", round(own.stagger, 9) if stagger is None else stagger, -MAX_LENGTH)
    if (count := len(spacings) * len(staggers)) > MAX_LAYOUTS or count * len(case.speeds) > MAX_ROWS:
        raise InputError(
            f"There are {count:,} layouts at {len(case.speeds):,} speeds, and the limits are {MAX_LAYOUTS:,} layouts "
            f"and {MAX_ROWS:,} results. Give fewer."
        )
    layouts = np.array(list(itertools.product(spacings, staggers)))
    x, y = (layouts[:, 1:] - own.stagger) * own.staggered, (layouts[:, :1] - own.spacing) / 2 * own.sides
    designs = list(_designs(case, own, x, y, quick=len(staggers) > 1 and _can_be_quick(case)))
    if all(design["error"] for design in designs):
        raise InputError("No layout has a result. " + designs[-1]["error"])
    findings = dict.fromkeys(finding for design in designs for finding in design["warnings"])
    return _table(layouts, designs), merged(findings)


def _distances(name: str, given: ArrayLike, least: float) -> list[float]:
    values = real_array(name, given).astype(float).ravel()
    if not len(values) or not ((least < values) & (values < MAX_LENGTH)).all():
        raise InputError(f"{name} must be one or more distances between {least:g} and {MAX_LENGTH:g} m.")
    return list(dict.fromkeys(values.tolist()))


def _designs(case: Case, own: Arrangement, x: Floats, y: Floats, *, quick: bool) -> Iterator[dict[str, Any]]:
    """Yield each layout's cells by column. If `quick`, one scan gives the waves of all layouts but the first."""
    keys, hulls = keys_of(case), case.vessel.hulls
    if quick:
        stated = {"real_fluid": True} | keys.get("resistance", {})
        theory = {name: stated[name] for name in ("real_fluid", "rtol") if name in stated}
        waves = layout_resistance_and_findings(case.vessel, case.speeds, case.water, x=x, y=y, **theory)[0]
    fins, keywords = calls.fins(keys), resistance_keywords_of(case)
    apart = [(a, b) for a, b in itertools.combinations(range(len(hulls)), 2) if own.sides[a] != own.sides[b]]
    first = None
    for index, moves in enumerate(zip(x, y, strict=True)):
        vessel = Vessel(hull.moved(x=ahead, y=out) for hull, ahead, out in zip(hulls, *moves, strict=True))
        if gaps_between(vessel.hulls, apart).min() < 0:
            yield {"error": _OVERLAP, "warnings": ()}
            continue
        try:
            if quick and first:
                flow = Flow(first.speed, waves[index], first.waves.warnings)
                curve = held_resistance(vessel, flow.speed, case.water, fins, flow, **keywords)
            else:
                first = curve = resistance_of(dataclasses.replace(case, vessel=vessel))
            columns, findings = speed_columns(keys, curve)
        except InputError as error:
            yield {"error": error.finding, "warnings": ()}
        else:
            results = dict(zip(BY_SPEED, columns, strict=False)) | main_particulars(vessel)
            yield results | {"error": "", "warnings": findings}


def _can_be_quick(case: Case) -> bool:
    """Tell whether a layout can take its waves from a scan by the default method."""
    keys, confined = keys_of(case), case.water.depth is not None or case.water.width is not None
    special = keys.get("resistance", {}).keys() & {"overrides", "angles"}
    return calls.method(keys) is DEFAULT_METHOD and not (confined or special or calls.is_free(keys))


def _table(layouts: Floats, designs: Sequence[dict[str, Any]]) -> SweepTable:
    rows = [np.size(design.get("speed", 0)) for design in designs]
    columns = {"design": np.arange(len(designs)), "spacing": layouts[:, 0], "stagger": layouts[:, 1]}
    columns = {name: np.repeat(values, rows) for name, values in columns.items()}
    for name in (*BY_SPEED, *PARTICULARS):
        cells = (np.full(count, design.get(name, np.nan)) for design, count in zip(designs, rows, strict=True))
        columns[name] = np.concatenate(list(cells))
    errors, warnings = zip(*((each["error"], BETWEEN_WARNINGS.join(each["warnings"])) for each in designs), strict=True)
    for name, texts in (("error", errors), ("warnings", warnings)):
        columns[name] = np.repeat(np.array(texts, dtype=object), rows)
    for column in columns.values():
        column.flags.writeable = False
    return SweepTable(columns, ("spacing", "stagger"), complete=True)
