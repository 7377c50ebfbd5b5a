"""A SWATH's speed against the height of the sea."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from michell.base import unwarned
from michell_design.jobs.speed_loss.study import SeaStudy
from michell_design.output.figures import COLOURS, figure_with_footer, styled
from seakeeping.swath.design import wind_in
from seakeeping.swath.natural import quick_speed_loss
from seakeeping.swath.spectrum import H3_PER_SIGNIFICANT

_DRAWN_SEAS = 401
_BEYOND_ONSET = 1.25


@styled()
def plot_speed_loss(study: SeaStudy, *, footer: bool = True) -> Figure:
    """Draw the speed under each limit on slams, beside the quick estimates for a SWATH and an ordinary ship."""
    if footer:
        figure = figure_with_footer(study.name, study.warnings, study.ship.notes)
    else:
        figure = Figure(figsize=(8.4, 3.2), layout="constrained")
    draw_speed_loss(figure.subplots(), study)
    return figure


def draw_speed_loss(axes: Axes, study: SeaStudy) -> Legend:
    """Draw the curves of `plot_speed_loss`, and return their legend, which stands to the right."""
    ship, first, calm = study.ship, study.limits[0].loss, float(study.unit.of(study.ship.speed))
    onsets = [_BEYOND_ONSET * limit.onset.h3 for limit in study.limits if limit.onset]
    h3 = np.linspace(0, max([first.h3.max(), *onsets]) or ship.clearance, _DRAWN_SEAS)

    losses = [limit.passage.loss(h3, wind_in(first, h3)) for limit in study.limits]
    for limit, loss, colour, marker in zip(study.limits, losses, COLOURS, "os^vDP", strict=False):
        # From the last free sea, so that each curve branches off the one for full power.
        slowed = loss.status != "free"
        shown = slowed | np.append(slowed[1:], False)
        label = f"At most {loss.slams_per_hour:g} slams an hour"
        speeds = np.where(shown, study.unit.of(loss.speed), np.nan)
        # The marker shows in the legend and at the onset, and tells the curves apart in grey print.
        axes.plot(h3, speeds, color=colour, marker=marker, markersize=4, markevery=[], label=label, zorder=3)
        if limit.onset:
            axes.plot(limit.onset.h3, study.unit.of(limit.onset.speed), marker, color=colour, markersize=4, zorder=4)
    axes.plot(h3, calm * losses[0].natural, color="black", label="At full power")
    quick = unwarned(quick_speed_loss)(ship, h3=h3)
    axes.plot(h3[quick.valid], calm * quick.swath[quick.valid], "--", color="0.45", label="SWATH, quick estimate")
    axes.plot(h3, calm * quick.conventional, ":", color="0.45", label="Ordinary ship, quick estimate")

    wind = " and wind" if first.wind_speed.any() else ""
    axes.set_title(f"Speed in head seas{wind}, by the paper's method")
    axes.set(xlabel="Height exceeded by 3% of waves, h3, m", ylabel=study.unit.label)
    axes.set(xlim=(0, h3[-1]), ylim=(-0.01 * calm, 1.05 * calm), axisbelow=True)
    scale = (
        lambda height: np.divide(height, H3_PER_SIGNIFICANT),
        lambda height: np.multiply(height, H3_PER_SIGNIFICANT),
    )
    axes.secondary_xaxis("top", functions=scale).set_xlabel("Significant height, m")
    axes.grid()
    return axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
