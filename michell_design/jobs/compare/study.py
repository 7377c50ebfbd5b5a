"""Compute the sources of a comparison, and note what differs between them besides their shapes."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from empirical.resistance.options import PARTS
from empirical.resistance.uncertainty import TANK_ERROR, comparison_margin
from michell import Finding, InputError
from michell.base import Floats, PerSpeed, merged
from michell_design.cases import Keys, calls
from michell_design.cases.building import within
from michell_design.cases.case import Case, calibration_of, keys_of
from michell_design.jobs.compare.result import Comparison, best_of, crossovers
from michell_design.jobs.compare.seaway import InSeas, Weather, in_seas
from michell_design.jobs.compare.sources import (
    LETTERS,
    QUANTITIES,
    Evaluation,
    MeasuredCurve,
    Source,
    at_displacement,
    cases_among,
    displacement,
    evaluate,
)
from michell_design.output.speed_units import SpeedUnit, speed_unit

_SMOOTH_SPEEDS, _SMOOTH_FREE_SPEEDS = 201, 25
_LEAST_DIFFERENCE_NOTED = 0.01
_KEYS_OF_THE_HULL = ("form_factor", "appendages", "frontal_area")  # These differ between hulls as a matter of course.


@dataclass(frozen=True, eq=False)
class Study:
    """A comparison with what its tables and plots need. `smooth` repeats it at enough speeds to draw the humps."""

    sources: tuple[Source, ...]
    unit: SpeedUnit
    result: Comparison
    smooth: Comparison
    in_seas: InSeas | None = None


def study(
    sources: Sequence[Source],
    speeds: Floats,
    unit: SpeedUnit,
    weather: Weather | None = None,
    *,
    equal_displacement: bool,
) -> Study:
    """Compare sources at some speeds in m/s. The findings are in the result, and are not raised."""
    if not speeds.any():
        raise InputError("There is nothing to compare at rest. Give a speed above 0.")
    given = sources
    if equal_displacement:
        sources = _at_equal_displacement(sources)
    mass = displacement(next(iter(cases_among(given).values()))) if equal_displacement else None
    # The sources as given, since their points and fins must sink with them.
    at_sea = weather and in_seas(given, speeds, weather, mass)
    asked, rows = np.unique(speeds, return_inverse=True)
    evaluations = _evaluated(sources, asked)
    table = {name: values[:, rows] for name, values in _stacked(evaluations).items()}
    _check_overlap(sources, speeds, table["total"])
    # The speeds in between are computed apart, so that the findings are only about the speeds that were asked for.
    smooth = np.union1d(asked, _between(sources, asked[asked > 0]))
    smooth_table = _stacked(_evaluated(sources, smooth) if len(smooth) > len(asked) else evaluations)

    lettered = list(zip(LETTERS, sources, evaluations, strict=False))
    findings = [f"{letter}: " + one for letter, source, each in lettered for one in source.warnings + each.warnings]
    # The notes on defaults are nearly the same for all sources, so only those of the first are given.
    defaults = next(([f"{letter}: " + note for note in each.notes] for letter, _, each in lettered if each.notes), [])
    if at_sea:
        findings, defaults = [*findings, *at_sea.warnings], [*defaults, *at_sea.notes]
    common: dict[str, Any] = {
        "names": tuple(source.name for source in sources),
        "displacements": tuple(displacement(source) if isinstance(source, Case) else None for source in sources),
        "crossovers": crossovers(smooth, smooth_table["total"]),
        "notes": (*_differences(sources, unit), *_missing_speeds(sources, table["total"]), *defaults),
        "warnings": merged([*_unscaled_test(sources), *findings]),
    }
    result = Comparison(**common, **_arrays(sources, speeds, table), seaway=at_sea and at_sea.result)
    return Study(tuple(sources), unit, result, Comparison(**common, **_arrays(sources, smooth, smooth_table)), at_sea)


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
        raise InputError("Equal displacement needs two hulls, since a towing test cannot be refloated. Leave it out.")
    first, *others = cases
    floated, mass = list(sources), displacement(cases[first])
    for letter in others:
        with within(f"{letter} ({cases[letter].name}) cannot float at the displacement of {first}"):
            floated[LETTERS.index(letter)] = at_displacement(cases[letter], mass)
    return floated


def _between(sources: Sequence[Source], speeds: Floats) -> Floats:
    """Return the speeds to add for smooth curves, with those of the test points. A slow method gets none."""
    keys = [keys_of(case) for case in cases_among(sources).values()]
    count = _SMOOTH_FREE_SPEEDS if any(map(calls.is_free, keys)) else _SMOOTH_SPEEDS
    if any(calls.method(each).is_slow for each in keys) or not 1 < len(speeds) < count:
        return np.empty(0)
    tested = [speed for source in sources if isinstance(source, MeasuredCurve) for speed in source.speeds[:count]]
    # The steps grow with the speed, since the humps lie closest at low speed.
    return np.append(np.geomspace(speeds[0], speeds[-1], count), np.clip(tested, speeds[0], speeds[-1]))


def _check_overlap(sources: Sequence[Source], speeds: Floats, totals: Floats) -> None:
    for letter, source, total in zip(LETTERS, sources, totals, strict=False):
        if isinstance(source, MeasuredCurve) and np.isnan(total).all():
            template = (
                "{letter} ({name}) has test points at {tested:span speed}, and none of the speeds, "
                "{speeds:span speed}, lies among them. Give other speeds, or the test's scale."
            )
            values = {"letter": letter, "name": source.name, "tested": source.speeds, "speeds": speeds}
            raise InputError(Finding("no-speed-in-test", template, **values))
    if not np.isfinite(totals[0] * totals[1:]).any():
        raise InputError("At none of the speeds has A a result together with another source. Give other speeds.")


def _arrays(sources: Sequence[Source], speeds: Floats, table: dict[str, Floats]) -> dict[str, PerSpeed]:
    """Return the fields of a `Comparison` that vary with speed."""
    total = table["total"]
    moving = np.where(total > 0, total, np.nan)
    change, bands = total / moving[0] - 1, table["uncertainty"] / moving
    margins = np.array([_margin(sources[0], each, bands[0], band) for each, band in zip(sources, bands, strict=True)])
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
    """Return the speed of Froude number 1, m/s. A towing test has no length, and so no such speed."""
    return math.sqrt(source.water.gravity * source.vessel.hydrostatics.length) if isinstance(source, Case) else math.nan


def _margin(first: Source, second: Source, first_band: Floats, second_band: Floats) -> Floats:
    """Return the least relative difference that tells two sources apart. A band is an uncertainty over its total."""
    if isinstance(first, MeasuredCurve):
        return np.full_like(first_band, TANK_ERROR) if isinstance(second, MeasuredCurve) else second_band
    if isinstance(second, MeasuredCurve):
        return first_band
    alike = _treatment(first) == _treatment(second)
    return comparison_margin(first_band, second_band, calls.method(keys_of(first)).band if alike else None)


def _treatment(case: Case) -> tuple[object, ...]:
    """Return what two cases must have in common for their errors to be alike."""
    keys = keys_of(case)
    corrected = keys.get("resistance", {}).get("real_fluid", True)
    kinds = sorted(hull.kind for hull in case.vessel.hulls)
    return calls.method(keys).name, calls.is_free(keys), corrected, kinds, _factors(case)


def _factors(case: Case) -> tuple[float, ...] | None:
    """Return what tells one calibration from another."""
    found = calibration_of(case)
    return (found.viscous_factor, *found.wave_factors.tolist()) if found else None


def _differences(sources: Sequence[Source], unit: SpeedUnit) -> Iterator[Finding]:
    """Yield a note wherever a vessel differs from the first in its conditions, its displacement or its length."""
    cases = cases_among(sources)
    for first, letter in itertools.product(list(cases)[:1], list(cases)[1:]):
        one, other = _conditions(cases[first]), _conditions(cases[letter])
        if unlike := [name.replace("_", " ") for name in one | other if one.get(name) != other.get(name)]:
            template = "{first} and {letter} differ in more than their hulls: in {unlike}."
            yield Finding("conditions-differ", template, first=first, letter=letter, unlike=", ".join(unlike))
        excess = displacement(cases[letter]) / displacement(cases[first]) - 1
        if abs(excess) > _LEAST_DIFFERENCE_NOTED:
            yield Finding(
                "displacements-differ",
                "{letter} displaces {share:.1%} {direction} than {first}.",
                letter=letter,
                share=abs(excess),
                direction="more" if excess > 0 else "less",
                first=first,
            )
    if unit.key == "froude":
        misfits = {letter: abs(speed_unit(case, {"froude": 1}).size / unit.size - 1) for letter, case in cases.items()}
        if max(misfits.values()) > _LEAST_DIFFERENCE_NOTED / 2:
            template = "All run equally fast, though their lengths differ. The Froude numbers are {letter}'s."
            yield Finding("lengths-differ", template, letter=min(misfits, key=misfits.__getitem__))


def _conditions(case: Case) -> Keys:
    keys, water = keys_of(case), case.water
    stated = keys.get("resistance", {})
    return {
        "the water": (water.density, water.viscosity, water.gravity),
        "the depth": water.depth,
        "the width": water.width,
        "the calibration": _factors(case),
        "freedom to sink and trim": calls.is_free(keys),
        **{key: value for key, value in stated.items() if key not in _KEYS_OF_THE_HULL},
        "method": calls.method(keys).name,
        "real_fluid": stated.get("real_fluid", True),
    }


def _missing_speeds(sources: Sequence[Source], totals: Floats) -> Iterator[Finding]:
    """Yield a note for each source that has no result at some of the speeds."""
    for letter, source, total in zip(LETTERS, sources, totals, strict=False):
        if not (missing := int(np.isnan(total).sum())):
            continue
        opening = "{letter} has no result at {missing} of the {count} speeds. "
        values = {"letter": letter, "missing": missing, "count": len(total)}
        if isinstance(source, MeasuredCurve):
            template = opening + "Its test points cover {tested:span speed}."
            yield Finding("speeds-outside-test", template, tested=source.speeds, **values)
        else:
            yield Finding("speeds-without-result", opening + "See the warnings.", **values)


def _unscaled_test(sources: Sequence[Source]) -> Iterator[Finding]:
    """Yield a warning if a model's measured resistance stands against one computed with a ship's allowance."""
    with_allowance = [
        letter
        for letter, case in cases_among(sources).items()
        if keys_of(case).get("resistance", {}).get("correlation_allowance") != 0
    ]
    if with_allowance and any(isinstance(source, MeasuredCurve) and not source.scaled for source in sources):
        yield Finding(
            "test-not-scaled",
            "A towing test is taken as measured, but {letter} has a ship's correlation allowance. For a model, set "
            "that to 0 and give the tank's water. For a ship, give the test's scale.",
            letter=with_allowance[0],
        )
