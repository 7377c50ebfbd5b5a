"""A voyage against time: its power, and its battery, fuel or energy."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from michell.base import Floats
from michell_design.jobs.voyage.study import VoyageStudy
from michell_design.jobs.voyage.table import describe_voyage, leg_names, shown_store, time_unit
from michell_design.output.figures import BAND, COLOURS, WARNING, figure_of_height, styled
from seakeeping import Voyage
from seakeeping.voyage.stores import KILOWATT_HOUR

_MOST_NAMED = 24


@styled()
def plot_voyage(study: VoyageStudy, *, captioned: bool = True) -> Figure:
    """Draw the power above and the store below. A voyage that has no total gets the energy of each leg instead."""
    case, voyage = study.case, study.voyage
    if captioned:
        warnings = case.warnings + voyage.warnings
        figure = figure_of_height(f"Voyage of {case.name}", warnings, (), 6, describe_voyage(voyage))
    else:
        figure = Figure(figsize=(8.4, 4.2), layout="constrained")
    if voyage.time is None:
        _draw_legs(figure.subplots(), voyage)
        return figure
    unit, size = time_unit(voyage.time)
    ends = np.r_[0, np.cumsum(_values(voyage, "time"))] / size
    above, below = figure.subplots(2, sharex=True)
    _draw_power(above, voyage, ends)
    _draw_store(below, voyage, ends)
    below.set(xlabel=f"Time, {unit}", xlim=(0, ends[-1] or 1))
    for axes in (above, below):
        axes.grid(axis="y")
        axes.set_axisbelow(True)
        for end in ends[1:-1] if len(ends) <= _MOST_NAMED else ():
            axes.axvline(end, color="0.85", linewidth=0.6, zorder=0)
    return figure


def _values(voyage: Voyage, field: str) -> Floats:
    return np.array([getattr(leg, field) for leg in voyage.legs], float)


def _draw_power(axes: Axes, voyage: Voyage, ends: Floats) -> None:
    power, band = _values(voyage, "power") / 1000, _values(voyage, "power_uncertainty") / 1000
    axes.stairs(power + band, ends, baseline=power - band, fill=True, **BAND)
    axes.stairs(power, ends, baseline=None, color=COLOURS[0], linewidth=1.6)
    axes.set(ylabel="Power at the engines, kW", ylim=(0, None))
    if len(voyage.legs) <= _MOST_NAMED:
        top = axes.secondary_xaxis("top")
        middles = (ends[1:] + ends[:-1]) / 2
        top.set_xticks(middles, leg_names(voyage), rotation=25, ha="left", rotation_mode="anchor", fontsize=8)


def _draw_store(axes: Axes, voyage: Voyage, ends: Floats) -> None:
    if store := shown_store(voyage):
        name, unit, size, use = store
        level, band = np.r_[use.capacity, use.left] / size, np.r_[0, use.left_uncertainty] / size
        axes.axhline(use.reserve / size, color=WARNING, linestyle="--", linewidth=1, label="Reserve")
        title, most = f"{name.capitalize()} left, {unit}", use.capacity / size
    else:
        level, band = (
            np.r_[0, np.cumsum(_values(voyage, field))] / KILOWATT_HOUR for field in ("energy", "energy_uncertainty")
        )
        title, most = "Energy so far, kWh", np.inf
    axes.fill_between(ends, level - band, np.minimum(level + band, most), **BAND)
    axes.plot(ends, level, color=COLOURS[0])
    axes.set(ylabel=title, ylim=(min((level - band).min(), 0), None))
    axes.legend()


def _draw_legs(axes: Axes, voyage: Voyage) -> None:
    energy, band = (np.nan_to_num(_values(voyage, field)) / KILOWATT_HOUR for field in ("energy", "energy_uncertainty"))
    numbers = np.arange(1, len(energy) + 1)
    axes.barh(numbers, energy, xerr=band, color=COLOURS[0], ecolor="0.3")
    if len(numbers) <= _MOST_NAMED:
        axes.set_yticks(numbers, leg_names(voyage))
    for number, leg in enumerate(voyage.legs, 1):
        if leg.obstacle:
            axes.text(0, number, " Cannot be sailed", color=WARNING, va="center")
    axes.set(xlabel="Energy, kWh", xlim=(0, None), ylim=(len(numbers) + 0.6, 0.4))
