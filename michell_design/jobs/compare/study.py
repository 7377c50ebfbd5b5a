"""Compute the sources of a comparison, at the speeds asked for and between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from empirical.resistance.total import PARTS
from michell import InputError
from michell.base import Floats, PerSpeed
from michell_design.cases import calls
from michell_design.cases.building import within
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.compare import remarks
from michell_design.jobs.compare.margins import margin
from michell_design.jobs.compare.result import Comparison, best_of, crossovers
from michell_design.jobs.compare.sources import (
    LETTERS,
    QUANTITIES,
    Evaluation,
    Runs,
    Source,
    cases_among,
    displacement,
    displacing,
    evaluate,
)
from michell_design.output.speed_units import SpeedUnit

_CLOSE_SPEEDS, _CLOSE_FREE_SPEEDS = 201, 25


@dataclass(frozen=True, eq=False)
class Study:
    """A comparison with what its tables and plots need. `close` is the same one at speeds that resolve the humps."""

    sources: tuple[Source, ...]
    unit: SpeedUnit
    result: Comparison
    close: Comparison


def study(sources: Sequence[Source], speeds: Floats, unit: SpeedUnit, *, equal_displacement: bool) -> Study:
    """Compare sources at some speeds in m/s. The findings are in the result, and are not raised."""
    if not speeds.any():
        raise InputError("There is nothing to compare at rest. Give a speed above 0.")
    if equal_displacement:
        sources = _at_equal_displacement(sources)
    asked, rows = np.unique(speeds, return_inverse=True)
    evaluations = _evaluated(sources, asked)
    table = {name: values[:, rows] for name, values in _stacked(evaluations).items()}
    _check_overlap(sources, speeds, table["total"], unit)
    # The findings are those of the speeds that were asked for, so these are computed apart.
    close = np.union1d(asked, _between(sources, asked[asked > 0]))
    close_table = _stacked(_evaluated(sources, close) if len(close) > len(asked) else evaluations)

    lettered = list(zip(LETTERS, sources, evaluations, strict=False))
    findings = [f"{letter}: {text}" for letter, source, each in lettered for text in source.warnings + each.warnings]
    # One source's advice holds nearly word for word of the others.
    advice = next(([f"{letter}: {text}" for text in each.advice] for letter, _, each in lettered if each.advice), [])
    common: dict[str, Any] = {
        "names": tuple(source.name for source in sources),
        "displacements": tuple(displacement(source) if isinstance(source, Case) else None for source in sources),
        "crossovers": crossovers(close, close_table["total"]),
        "notes": (*remarks.notes_on(sources, speeds, table["total"], unit), *advice),
        "warnings": tuple(dict.fromkeys([*remarks.doubts_on(sources), *findings])),
    }
    result = Comparison(**common, **_arrays(sources, speeds, table))
    return Study(tuple(sources), unit, result, Comparison(**common, **_arrays(sources, close, close_table)))


def _evaluated(sources: Sequence[Source], speeds: Floats) -> list[Evaluation]:
    evaluations = []
    for letter, source in zip(LETTERS, sources, strict=False):
        with within(f"{letter} ({source.name})"):
            evaluations.append(evaluate(source, speeds))
    return evaluations


def _stacked(evaluations: Sequence[Evaluation]) -> dict[str, Floats]:
    return {name: np.array([each.values[name] for each in evaluations]) for name in QUANTITIES}


def _at_equal_displacement(sources: Sequence[Source]) -> list[Source]:
    cases = cases_among(sources)
    if len(cases) < 2:
        raise InputError(
            "Equal displacement needs two hulls, since a towing test cannot be floated anew. Leave it out."
        )
    first, *others = cases
    floated, mass = list(sources), displacement(cases[first])
    for letter in others:
        with within(f"{letter} ({cases[letter].name}) cannot float at the displacement of {first}"):
            floated[LETTERS.index(letter)] = displacing(cases[letter], mass)
    return floated


def _between(sources: Sequence[Source], speeds: Floats) -> Floats:
    """Return as many more speeds as the slowest method can afford, with those of the tests' own runs."""
    keys = [keys_of(case) for case in cases_among(sources).values()]
    count = _CLOSE_FREE_SPEEDS if any(map(calls.is_free, keys)) else _CLOSE_SPEEDS
    if any(map(calls.uses_panels, keys)) or not 1 < len(speeds) < count:
        return np.empty(0)
    runs = [speed for source in sources if isinstance(source, Runs) for speed in source.speeds[:count]]
    # Humps crowd together at low speed.
    return np.append(np.geomspace(speeds[0], speeds[-1], count), np.clip(runs, speeds[0], speeds[-1]))


def _check_overlap(sources: Sequence[Source], speeds: Floats, totals: Floats, unit: SpeedUnit) -> None:
    for letter, source, total in zip(LETTERS, sources, totals, strict=False):
        if isinstance(source, Runs) and np.isnan(total).all():
            raise InputError(
                f"{letter} ({source.name}) has runs at {remarks.span(source.speeds, unit)}, and none of the speeds, "
                f"{remarks.span(speeds.tolist(), unit)}, lies among them. Give other speeds, or the test's scale."
            )
    if not np.isfinite(totals[0] * totals[1:]).any():
        raise InputError("At none of the speeds has A a result together with another source. Give other speeds.")


def _arrays(sources: Sequence[Source], speeds: Floats, table: dict[str, Floats]) -> dict[str, PerSpeed]:
    """Return the fields of a `Comparison` that vary with speed."""
    total = table["total"]
    moving = np.where(total > 0, total, np.nan)
    change, bands = total / moving[0] - 1, table["uncertainty"] / moving
    margins = np.array([margin(sources[0], each, bands[0], band) for each, band in zip(sources, bands, strict=True)])
    margins[0] = 0
    margins[np.isnan(change)] = np.nan
    numbers = {name: table[name] for name in ("total", *PARTS, "installed_power")} | {
        "froude": speeds / np.array([[_unit_speed(source)] for source in sources]),
        "effective_power": total * speeds,
        "change": change,
        "margin": margins,
    }
    return {
        name: np.ma.MaskedArray(values, np.isnan(values), fill_value=np.nan) for name, values in numbers.items()
    } | {
        "speed": speeds,
        "significant": np.ma.MaskedArray(np.abs(change) > margins, np.isnan(margins)),
        "best": np.ma.masked_less(best_of(total), 0),
    }


def _unit_speed(source: Source) -> float:
    return math.sqrt(source.water.gravity * source.vessel.hydrostatics.length) if isinstance(source, Case) else math.nan
