"""A voyage in rows and sentences."""

import math
from typing import NamedTuple

from michell import KNOT
from michell_design.jobs.voyage.study import NAUTICAL_MILE
from michell_design.output.columns import Column, as_text, decimals_for
from michell_design.output.text import shortened
from seakeeping import Voyage
from seakeeping.voyage.stores import KILOWATT_HOUR, StoreUse

_CSV_FIELDS = (
    *("distance", "speed", "ground_speed", "resistance", "added_resistance", "wind_resistance", "power"),
    *("power_uncertainty", "time", "time_uncertainty", "energy", "energy_uncertainty", "wash_height"),
)


class ShownStore(NamedTuple):
    """A battery or fuel, with the unit that it is shown in and the size of that unit."""

    name: str
    unit: str
    size: float
    use: StoreUse


def shown_store(voyage: Voyage) -> ShownStore | None:
    """Return the voyage's store, if it has a result for one."""
    if voyage.battery:
        return ShownStore("battery", "kWh", KILOWATT_HOUR, voyage.battery)
    return ShownStore("fuel", "kg", 1.0, voyage.fuel) if voyage.fuel else None


def time_unit(time: float) -> tuple[str, float]:
    """Return the unit that suits a time in s, and its size."""
    return ("minutes", 60) if time < 3 * 3600 else ("hours", 3600)


def leg_rows(voyage: Voyage) -> tuple[list[str], list[tuple[str, ...]]]:
    """Return the headings, and a row for each leg and stop, whose first cell is its name."""

    def column(heading: str, unit: str, field: str, size: float, decimals: int | None = None) -> Column:
        given = (getattr(leg, field) for leg in voyage.legs)
        return _column(heading, unit, [math.nan if value is None else value / size for value in given], decimals)

    columns = [
        column("Distance", "n miles", "distance", NAUTICAL_MILE, 2),
        column("Speed", "knots", "speed", KNOT, 1),
        column("Over ground", "knots", "ground_speed", KNOT, 1),
        column("Time", "min", "time", 60, 1),
        column("Power", "kW", "power", 1000),
        energy := column("Energy", "kWh", "energy", KILOWATT_HOUR),
        column("+/-", "kWh", "energy_uncertainty", KILOWATT_HOUR)._replace(specification=energy.specification),
    ]
    if any(leg.wash_height is not None for leg in voyage.legs):
        columns.append(column("Wash", "m", "wash_height", 1, 2))
    if store := shown_store(voyage):
        columns.append(_column(f"{store.name.capitalize()} left", store.unit, (store.use.left / store.size).tolist()))
    headings, rows = as_text(columns)
    return ["Leg\n", *headings], [(name, *row) for name, row in zip(leg_names(voyage), rows, strict=True)]


def leg_names(voyage: Voyage) -> list[str]:
    """Return the number and the name of each leg and stop."""
    return [f"{number} {shortened(leg.name or leg.kind, 28)}" for number, leg in enumerate(voyage.legs, 1)]


def csv_columns(voyage: Voyage) -> dict[str, list[float | None]]:
    """Return columns in SI units, with a row for each leg and stop."""
    columns: dict[str, list[float | None]] = {"leg": [*range(1, len(voyage.legs) + 1)]}
    columns |= {name: [getattr(leg, name) for leg in voyage.legs] for name in _CSV_FIELDS}
    if store := shown_store(voyage):
        columns[f"{store.name}_left"] = store.use.left.tolist()
        columns[f"{store.name}_left_uncertainty"] = store.use.left_uncertainty.tolist()
    return columns


def describe_voyage(voyage: Voyage) -> list[str]:
    """Return the totals as sentences, or say why there are none."""
    if voyage.time is None or voyage.energy is None:
        stopped = [str(number) for number, leg in enumerate(voyage.legs, 1) if leg.obstacle]
        return [f"There is no total, since {'legs' if stopped[1:] else 'leg'} {', '.join(stopped)} cannot be sailed."]
    unit, size = time_unit(voyage.time)
    sentences = [
        f"The voyage of {voyage.distance / NAUTICAL_MILE:,.5g} nautical miles takes "
        f"{_with_band(voyage.time, voyage.time_uncertainty, unit, size)} and "
        f"{_with_band(voyage.energy, voyage.energy_uncertainty, 'kWh', KILOWATT_HOUR)}."
    ]
    if store := shown_store(voyage):
        name, unit, size, use = store
        verdict = "is kept" if use.keeps_reserve else "may not be kept" if use.lowest >= use.reserve else "is NOT kept"
        sentences += [
            f"It uses {_with_band(use.used, use.used_uncertainty, unit, size)} of {name}. The least that is left is "
            f"{_with_band(use.lowest, use.lowest_uncertainty, unit, size)}, or {use.lowest / use.capacity:.0%}.",
            f"The reserve of {use.reserve / size:,.6g} {unit} {verdict}.",
        ]
    return sentences


def _column(heading: str, unit: str, values: list[float], decimals: int | None = None) -> Column:
    if decimals is None:
        decimals = max(decimals_for(max((abs(each) for each in values if not math.isnan(each)), default=0)) - 1, 0)
    return Column(heading, unit, values, f"z.{decimals}f")


def _with_band(value: float, uncertainty: float | None, unit: str, size: float) -> str:
    form = f"z,.{max(decimals_for(max(abs(value), uncertainty or 0) / size) - 2, 0)}f"
    band = f" +/- {uncertainty / size:{form}}" if uncertainty else ""
    return f"{value / size:{form}}{band} {unit}"
