"""Pictures of propulsors at work."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from empirical import Power, PropellerChoice
from empirical.propulsion.propulsors import open_water_curves
from michell_design.jobs.propeller.table import describe_propulsor, plain
from michell_design.output.figures import COLOURS, figure_with_footer, styled
from michell_design.output.speed_units import SpeedUnit


@styled()
def plot_choice(choice: PropellerChoice, title: str) -> Figure:
    """Draw the open-water curves of a chosen propeller, with its design point."""
    figure = figure_with_footer(title, choice.warnings, [describe_propulsor(choice.propeller), *choice.notes])
    axes, curves = figure.subplots(), open_water_curves(choice.propeller)
    advance, design = np.linspace(curves.first, curves.last, 200), choice.power.advance_ratio
    lines = {"Thrust, KT": curves.thrust(advance), "Torque, 10 KQ": 10 * curves.torque(advance)}
    for colour, (label, values) in zip(
        COLOURS, (lines | {"Efficiency": curves.efficiency(advance)}).items(), strict=False
    ):
        axes.plot(advance, values, color=colour, label=label)
        axes.plot(design, np.interp(design, advance, values), "o", color=colour)
    axes.axvline(design, color="0.3", linewidth=0.9, linestyle=":", label="Design point")
    axes.set(title="In open water", xlabel="Advance ratio, J", ylabel="Coefficient, or efficiency", ylim=(0, None))
    _finish(axes)
    return figure


def draw_efficiency(axes: Axes, power: Power, unit: SpeedUnit) -> None:
    """Draw the propulsor's efficiency alone, and behind the hull."""
    axes.plot(unit.of(power.speed), plain(power.efficiency), color=COLOURS[0], label="In all")
    axes.plot(unit.of(power.speed), plain(power.open_water_efficiency), "--", color=COLOURS[1], label="Alone")
    axes.set(title="Propulsive efficiency", xlabel=unit.label, ylabel="Efficiency", ylim=(0, None))
    axes.set_ylim(top=max(1, axes.get_ylim()[1]))
    _finish(axes)


def draw_load(axes: Axes, power: Power, unit: SpeedUnit) -> None:
    """Draw a propeller's revolutions, thick where it cavitates, or else a waterjet's thrust."""
    speeds = unit.of(power.speed)
    if power.revolutions is None:
        axes.plot(speeds, power.thrust / 1000, color=COLOURS[0], label="Each waterjet")
        axes.set(title="Thrust", ylabel="Thrust, kN")
    else:
        rpm = 60 * plain(power.revolutions)
        axes.plot(speeds, rpm, color=COLOURS[0], label="Propeller")
        if power.cavitation_margin is not None and (cavitates := plain(power.cavitation_margin) < 0).any():
            axes.plot(speeds, np.where(cavitates, rpm, np.nan), color=COLOURS[1], linewidth=3.5, label="Cavitating")
        axes.set(title="Revolutions", ylabel="Revolutions, rpm")
    axes.set(xlabel=unit.label, ylim=(0, None))
    _finish(axes)


def _finish(axes: Axes) -> None:
    axes.margins(x=0)
    axes.grid()
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=4, fontsize=8)
