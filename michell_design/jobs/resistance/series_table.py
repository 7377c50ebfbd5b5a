"""The systematic series, beside our own resistance."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from empirical import SeriesEstimates
from empirical.series.estimates import SERIES, has_result
from michell.base import Floats
from michell_design.jobs.resistance.prediction import Prediction
from michell_design.jobs.resistance.table import alike, band_column
from michell_design.output.columns import Column
from michell_design.output.speed_columns import speed_column
from michell_design.output.speed_units import speed_unit

TERMS = (
    "The series are for the bare hull, free to sink and trim, with the same correlation allowance. "
    "A dash marks a speed at which one does not hold."
)


def series_totals(found: SeriesEstimates) -> dict[str, Floats]:
    """Return the total of each series that holds at some speed, by its title, with NaN at the other speeds."""
    return {SERIES[name].title: one.total.filled(np.nan) for name, one in found.items() if has_result(one).any()}


def series_columns(totals: Mapping[str, Floats]) -> list[Column]:
    """Return named forces, with their headings narrow enough for a terminal."""
    return [column._replace(heading=column.heading.replace("-", "-\n")) for column in alike(totals, "N")]


def comparison_columns(prediction: Prediction) -> list[Column]:
    """Return the bare hull's total and band beside each series, or nothing if none holds."""
    if not (totals := series_totals(prediction.series)):
        return []
    bare, *others = series_columns({"Bare hull": prediction.bare_hull, **totals})
    return [
        speed_column(speed_unit(prediction.case), prediction.resistance.speed),
        bare,
        band_column(prediction.resistance.uncertainty, prediction.bare_hull),
        *others,
    ]


def csv_columns(record: Mapping[str, Any], speeds: int) -> dict[str, list[float | None]]:
    """Return a column for every series from the JSON of those that suit, so that all cases have the same columns."""
    return {f"series.{name}.total": record[name]["total"] if name in record else [None] * speeds for name in SERIES}


def describe_sources(found: SeriesEstimates) -> list[str]:
    """Say what each series that is shown is for."""
    return [f"{SERIES[name].title}: {one.source}." for name, one in found.items() if has_result(one).any()]


def describe_limits(found: SeriesEstimates) -> list[str]:
    """Say which limits were passed."""
    return [sentence for sentences in found.reasons.values() for sentence in sentences]


def describe_series(found: SeriesEstimates, with_limits: bool) -> list[str]:
    """Return the remarks under a command's tables."""
    sources = describe_sources(found)
    if with_limits:
        return [TERMS] * bool(sources) + sources + describe_limits(found)
    return [f"{TERMS if sources else 'No systematic series holds here.'} --series-limits says why.", *sources]


def describe_differences(prediction: Prediction) -> list[str]:
    """Say of each series that leaves the band, where it does so and by how much at worst."""
    sentences = []
    for name, outside in prediction.outside_band.items():
        if not outside.any():
            continue
        estimate = prediction.series[name]
        shares = estimate.total.data[outside] / prediction.bare_hull[outside] - 1
        worst = np.abs(shares).argmax()
        speeds = has_result(estimate).sum()
        where = "wherever it holds" if outside.sum() == speeds else f"at {outside.sum()} of its {speeds} speeds"
        sentences.append(
            f"{SERIES[name].title} differs from the bare hull's total by more than the band {where}: it is "
            f"{abs(shares[worst]):.0%} {'higher' if shares[worst] > 0 else 'lower'} "
            f"at {speed_unit(prediction.case).text(estimate.speed[outside][worst])}."
        )
    return sentences
