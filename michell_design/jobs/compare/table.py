"""A comparison as one table, and in words."""

from dataclasses import replace

import numpy as np

from michell.base import PerSpeed
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of, speed_for_power_of
from michell_design.jobs.compare.result import Comparison, SeaComparison
from michell_design.jobs.compare.sources import LETTERS, MeasuredCurve, cases_among, displacement
from michell_design.jobs.compare.study import Study
from michell_design.jobs.resistance.study import PART_NAMES
from michell_design.jobs.resistance.table import by_method, describe_speed_reached
from michell_design.output.columns import Column, alike, as_text
from michell_design.output.speed_units import KNOTS, SpeedUnit, speed_column

_MOST_CROSSOVERS = 6
_LEAST_SHOWN = 0.0005


def describe_sources(study: Study) -> list[str]:
    """Return a line on each source, so that a misread file shows at once."""
    return [
        f"{letter}: {source.name}: {_describe_case(source) if isinstance(source, Case) else _describe_test(source)}"
        for letter, source in zip(LETTERS, study.sources, strict=False)
    ]


def comparison_rows(study: Study) -> tuple[list[str], list[tuple[str, ...]]]:
    """Return the headings, and a row for each speed of each source but the first."""
    result = study.result
    others, count = LETTERS[1 : len(result.names)], len(result.speed)
    totals = result.total.filled(np.nan)
    columns = [
        speed_column(study.unit, np.tile(result.speed, len(others))),
        *alike(
            {"A": np.tile(totals[0], len(others)), others if len(others) == 1 else "Total": totals[1:].ravel()}, "N"
        ),
        _per_cent("Change", result.change),
        _per_cent("+/-", result.margin, ".0f"),
        *(_per_cent(PART_NAMES[part].replace(" ", "\n"), change) for part, change in changed_parts(result).items()),
    ]
    engines = result.installed_power / result.installed_power[0] - 1
    if (abs(engines - result.change) > _LEAST_SHOWN).filled(False).any():
        columns.append(_per_cent("Installed\npower", engines))
    headings, rows = as_text(columns)
    letters = np.repeat(list(others), count).tolist()
    better = map(_better, letters, result.change[1:].ravel().tolist(), result.significant[1:].ravel().tolist())
    rows = [(*row, verdict) for row, verdict in zip(rows, better, strict=True)]
    if len(others) == 1:
        return [*headings, "Better\n"], rows
    return ["Source\n", *headings, "Better\n"], [(letter, *row) for letter, row in zip(letters, rows, strict=True)]


def changed_parts(result: Comparison) -> dict[str, PerSpeed]:
    """Return the change in each part of the resistance that differs enough to show."""
    return {part: by for part, by in result.change_by_part.items() if (abs(by) >= _LEAST_SHOWN).filled(False).any()}


def describe_best(study: Study) -> list[str]:
    """Say which source is best at which speeds, and whether the method can tell."""
    result, best = study.result, study.smooth.best.compressed()
    if not best.size:
        return ["The totals are the same at every speed."]
    found = result.crossovers
    if found:
        turns = [f"{LETTERS[each.above]} from {study.unit.text(each.speed)}" for each in found[-_MOST_CROSSOVERS:]]
        opening = f"{LETTERS[found[0].below]} at first" if len(turns) == len(found) else "they take turns at first"
        lines = [f"Least resistance: {', then '.join([opening, *turns])}."]
    else:
        letters = " or ".join(LETTERS[index] for index in np.unique(best))
        where = (
            "where there are results to compare" if result.total.mask.any() or len(letters) > 1 else "at every speed"
        )
        lines = [f"Least resistance: {letters}, {where}."]
    if not result.significant.filled(False).any():
        lines.append("No difference in the table is larger than the method can tell.")
    return lines


def describe_speeds_reached(study: Study) -> list[str]:
    """Say what each vessel's installed power gives, up to the highest speed compared."""
    lines = []
    for letter, case in cases_among(study.sources).items():
        if calls.installed_power(keys_of(case)) is not None:
            found = speed_for_power_of(replace(case, speeds=tuple(study.result.speed.tolist())))
            lines.append(f"{letter}: {describe_speed_reached(found, study.unit)}")
    return lines


def describe_columns(study: Study) -> list[str]:
    """Say how to read the table."""
    parts = " The parts are in per cent of A's total, and add up to the change." if changed_parts(study.result) else ""
    return [f"+/-: the least change that the method can tell. Within it, the better one has a question mark.{parts}"]


def sea_unit(study: Study) -> SpeedUnit:
    """Return the unit of the speeds in a sea. A Froude number would be another speed for each vessel."""
    return KNOTS if study.unit.key == "froude" else study.unit


def describe_seas(study: Study, seaway: SeaComparison) -> str:
    """Say what the seas have in common, and what power the vessels have."""
    sea, speed = seaway.seas[0], sea_unit(study).text(study.result.speed.item())
    course = {180.0: "Head seas", 0.0: "Following seas"}.get(
        sea.heading_deg % 360, f"Seas at {sea.heading_deg:g} degrees"
    )
    powers = alike({"": study.result.effective_power.filled(np.nan).ravel()}, "W")[0]
    each = ", ".join(f"{letter} {power:.4g}" for letter, power in zip(LETTERS, powers.values, strict=False))
    return f"{course}, on the effective power that gives each {speed} in calm water: {each} {powers.unit}."


def sea_rows(study: Study, seaway: SeaComparison) -> tuple[list[str], list[tuple[str, ...]]]:
    """Return the headings, and a row for each vessel in each sea."""
    unit, count = sea_unit(study), len(study.sources)
    speed = unit.text(study.result.speed.item())

    def of_seas(heading: str, field: str, label: str) -> Column:
        return Column(heading, label, np.repeat([getattr(sea, field) for sea in seaway.seas], count).tolist(), ".2f")

    def comfort(prefix: str, where: str) -> list[Column]:
        acceleration, sickness = (
            getattr(seaway, prefix + name).T.ravel().tolist()
            for name in ("vertical_acceleration", "sickness_incidence")
        )
        return [Column(f"{where}\nAcceleration", "m/s^2", acceleration, ".2f"), Column("Sick", "%", sickness, ".1f")]

    symbol = "knots" if unit.key == "knots" else "m/s"
    headings, rows = as_text(
        [
            of_seas("Height", "significant_height", "m"),
            of_seas("Period", "peak_period", "s"),
            *comfort("", f"At {speed}:"),
            Column("Full\npower", symbol, unit.of(seaway.natural_speed.T.ravel()).tolist(), ".1f"),
            Column("Speed\nheld", symbol, unit.of(seaway.held_speed.T.ravel()).tolist(), ".1f"),
            *comfort("held_", "As held:"),
        ]
    )
    letters = LETTERS[:count] * len(seaway.seas)
    limits = [limit.removesuffix("_deg").replace("_", " ") for limit in seaway.limit.T.ravel().tolist()]
    return ["Source\n", *headings, "Limit\n"], [
        (letter, *row, limit) for letter, row, limit in zip(letters, rows, limits, strict=True)
    ]


def _better(letter: str, change: float | None, significant: bool | None) -> str:
    if change is None:
        return "-"
    if abs(change) < _LEAST_SHOWN:
        return "same"
    return (letter if change < 0 else "A") + ("" if significant else "?")


def _per_cent(heading: str, shares: PerSpeed, specification: str = "+z.1f") -> Column:
    return Column(heading, "%", (100 * shares[1:].filled(np.nan)).ravel().tolist(), specification)


def _describe_case(case: Case) -> str:
    whole, keys, mass = case.vessel.hydrostatics, keys_of(case), displacement(case)
    weight = f"{mass / 1000:,.{1 if mass >= 1e5 else 2}f} t" if mass >= 1e4 else f"{mass:.4g} kg"
    how = ("free" if calls.is_free(keys) else "held fixed") + by_method(case)
    water = f"{case.water.density:.0f} kg/m^3" + (f", {case.water.depth:g} m deep" if case.water.depth else "")
    return f"{whole.length:.4g} x {whole.beam:.4g} x {whole.draft:.4g} m, {weight}, {how}, in water of {water}"


def _describe_test(test: MeasuredCurve) -> str:
    return f"a towing test at {len(test.speeds)} speeds, {'scaled to the ship' if test.scaled else 'as measured'}"
