"""Resistance, power and the systematic series against speed, as columns and sentences."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from empirical import SeriesEstimates, SpeedForPower
from empirical.methods import CHECKING_METHOD, DEFAULT_METHOD
from empirical.propulsion.speed_search import describe_bounds
from empirical.resistance.options import PARTS
from empirical.series.estimates import SERIES, has_result
from michell import KNOT, Finding
from michell.base import Floats
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.propeller.table import plain, working_csv
from michell_design.jobs.resistance.study import PART_NAMES, Prediction
from michell_design.output.columns import Column, alike, coverage_sentence, decimals_for, unit_for
from michell_design.output.speed_units import KNOTS, SpeedUnit, speed_column, speed_unit, with_froude, with_other_unit

TERMS = (
    "The series are for the bare hull, free to sink and trim, with the same correlation allowance. "
    "A dash marks a speed at which one does not hold."
)

_WIDE_BAND = 15  # per cent
_NESTED_COLUMNS = {
    "power": ("delivered", "installed"),
    "waves": ("transverse", "divergent", "error", "coefficient"),
    "round_bilge": ("total",),
    "flow": ("error",),
}


def by_method(case: Case) -> str:
    """Return the end of a title, such as ", by the panel method". It is empty for the default method."""
    method = calls.method(keys_of(case))
    return "" if method is DEFAULT_METHOD else f", by {method.title}"


def breakdown_columns(prediction: Prediction) -> list[Column]:
    """Return the total resistance and those of its parts that are not zero throughout."""
    curve = prediction.resistance
    parts = {PART_NAMES[part]: forces for part, forces in prediction.parts.items()}
    total, *others = alike({"Total": curve.total, **parts}, "N")
    return [
        *with_froude(speed_unit(prediction.case), curve.speed, curve.froude),
        total,
        band_column(curve.uncertainty, curve.total),
        *others,
    ]


def describe_form_factors(prediction: Prediction) -> str:
    """Return a preamble's line on the form factor: one value if all bodies share it, and else each with its kind."""
    keys, hulls = keys_of(prediction.case).get("resistance", {}), prediction.case.vessel.hulls
    if "viscous_pressure" in keys.get("overrides", {}):
        return "Form factor: not used, since the viscous pressure is given"
    factors = [f"{factor:.3f}" for factor in prediction.resistance.form_factors]
    if len(set(factors)) > 1:
        factors = [f"{factor} ({hull.kind})" for factor, hull in zip(factors, hulls, strict=True)]
    origin = "estimated" if keys.get("form_factor") is None else "as given"
    return f"Form factor: k = {', '.join(dict.fromkeys(factors))}, {origin}"


def describe_band(prediction: Prediction) -> str:
    """Say what the column of uncertainty means."""
    curve = prediction.resistance
    widest = max(band_column(curve.uncertainty, curve.total).values, default=0)
    meaning = f"+/-: the uncertainty of the total.{coverage_sentence(prediction.method)}"
    if prediction.method is not DEFAULT_METHOD or widest < _WIDE_BAND:
        return meaning
    return f"{meaning} " + Finding(
        "wide-band", "`method={method}` gives a second opinion.", method=CHECKING_METHOD.name
    )


def band_column(uncertainty: Floats, total: Floats) -> Column:
    """Return the uncertainty in per cent of a total."""
    return Column("+/-", "%", (100 * uncertainty / np.maximum(total, 1e-200)).tolist(), ".0f")


def power_columns(prediction: Prediction) -> list[Column]:
    """Return the coefficients, the interference factor of a multihull, and the powers."""
    shares, interference = coefficients(prediction), prediction.interference
    # Only the default method splits the waves by hull, so the heading names it in a table by another method.
    factor = "factor" if prediction.method is DEFAULT_METHOD else DEFAULT_METHOD.name
    return [
        *with_other_unit(speed_unit(prediction.case), prediction.resistance.speed),
        Column("Ct", "x 1000", (1000 * shares["Total"]).tolist(), ".3f"),
        Column("Cw", "x 1000", (1000 * shares["Wave"]).tolist(), ".3f"),
        *([] if interference is None else [Column("Interference", factor, interference.tolist(), ".3f")]),
        *alike(powers(prediction), "W"),
    ]


def coefficients(prediction: Prediction) -> dict[str, Floats]:
    """Return the chief parts and the total over ½ρU²S, by name."""
    curve = prediction.resistance
    per_newton = curve.coefficient / np.maximum(curve.total, 1e-200)
    return {"Wave": curve.wave * per_newton, "Friction": curve.friction * per_newton, "Total": curve.coefficient}


def powers(prediction: Prediction) -> dict[str, Floats]:
    """Return the powers that are known, by name, W. They are NaN where the propeller cannot give the thrust."""
    power = prediction.power
    engines = {"Delivered": plain(power.delivered), "Installed": plain(power.installed)} if power else {}
    return {"Effective": prediction.resistance.effective_power} | engines


def quantity(value: float, si_unit: str) -> str:
    """Write a force or power for running text."""
    unit, size = unit_for(value, si_unit)
    return f"{value / size:,.{max(decimals_for(value / size) - 1, 0) if value else 0}f} {unit}"


def describe_panel_error(prediction: Prediction) -> str:
    """Say how much the size of the panels may matter."""
    curve = prediction.resistance
    share = np.max((curve.flow.error if curve.flow else 0.0) / np.maximum(curve.total, 1e-200))
    held = ", as found with the vessel held fixed" if curve.flow and curve.flow.drag is None else ""
    return f"The estimated error from the panels' size is at most {share:.1%} of the total resistance{held}."


def describe_speed_reached(found: SpeedForPower, unit: SpeedUnit = KNOTS) -> str:
    """Say which speed the installed power gives."""
    power = f"An installed power of {quantity(found.installed_power, 'W')}"
    if found.speed_bounds:
        bounds = describe_bounds(found.speed_bounds, unit.text)
        return f"{power} takes the vessel close to the critical speed, where the theory fails. {bounds}"
    if found.stopped_at:
        return f"{power} cannot be used: by {unit.text(found.stopped_at)} the vessel grounds or is unstable."
    if found.limit == "thrust":
        return f"{power} cannot be used: the propeller fails to give the thrust before it absorbs that much."
    if found.speed is None:
        return f"{power} is more than any of these speeds needs."
    if found.limit == "torque":
        return f"{power} cannot be used in full: the engine reaches its limit of torque at {unit.text(found.speed)}."
    others = found.crossings[1:].tolist()
    beyond = f" Beyond a hump, the same power is needed at {unit.text(*others)}." if others else ""
    return f"{power} reaches {unit.text(found.speed)} from rest.{beyond}"


def curve_columns(record: dict[str, Any]) -> dict[str, list[float | None]]:
    """Return columns for CSV from a prediction's JSON. They are the same for every case, and named by their paths."""
    columns = {"speed": record["speed"], "knots": [speed / KNOT for speed in record["speed"]]}
    columns |= {name: record[name] for name in ("froude", "total", *PARTS, "coefficient", "effective_power")}
    for table, names in _NESTED_COLUMNS.items():
        for name in names:
            columns[f"{table}.{name}"] = record[table][name] if record[table] else [None] * len(record["speed"])
    columns |= {"uncertainty": record["uncertainty"]} | csv_columns(record["series"], len(record["speed"]))
    return columns | working_csv(record["power"], len(record["speed"]))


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
    """Say which limits of the series the vessel or its speeds lie outside."""
    return [sentence for sentences in found.reasons.values() for sentence in sentences]


def describe_series(found: SeriesEstimates, with_limits: bool) -> list[str]:
    """Return the sentences on the series that stand under a command's tables."""
    sources = describe_sources(found)
    if with_limits:
        return [TERMS] * bool(sources) + sources + describe_limits(found)
    return [f"{TERMS if sources else 'No systematic series holds here.'} --series-limits says why.", *sources]


def describe_differences(prediction: Prediction) -> list[str]:
    """Say where each series lies outside the uncertainty band, and by how much at worst."""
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
