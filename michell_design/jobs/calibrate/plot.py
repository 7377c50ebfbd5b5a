"""A towing test, with the prediction before and after calibration."""

import numpy as np
from matplotlib.figure import Figure

from michell_design.jobs.calibrate.study import CalibrationStudy
from michell_design.output.figures import BAND, COLOURS, figure_with_footer, styled

_MARGIN = 1.6  # The factors are drawn this far past the tested Froude numbers, to show them fade.


@styled()
def plot_calibration(study: CalibrationStudy, *, captioned: bool = True) -> Figure:
    """Draw the model's resistance coefficient, the errors, and the factors. If `captioned`, with title and warnings."""
    towed, found, froude = study.towed, study.calibration, study.froude
    if captioned:
        figure = figure_with_footer(f"{towed.case.name}, calibrated to {towed.path.name}", study.warnings, ())
    else:
        figure = Figure(figsize=(8.4, 3.3), layout="constrained")
    totals, errors, factors = figure.subplots(1, 3)

    unit = study.unit_force / 1000
    low, high = ((study.after + side * study.uncertainty) / unit for side in (-1, 1))
    totals.fill_between(froude, low, high, **BAND)
    for label, total, line, colour in (
        ("Before", study.before, ".--", "0.45"),
        ("After", study.after, ".-", COLOURS[0]),
    ):
        totals.plot(froude, total / unit, line, color=colour, markersize=3, label=label)
        errors.plot(froude, 100 * (total / study.measured - 1), line, color=colour, markersize=3, label=label)
    totals.plot(froude, study.measured / unit, "o", color=COLOURS[1], markerfacecolor="none", label="Test")
    totals.set(title="Resistance of the model", ylabel="Total coefficient, in thousandths")
    errors.axhline(0, color=COLOURS[1], linewidth=0.8)
    errors.set(title="Error of the prediction", ylabel="% above the test")

    wide = np.geomspace(found.froude[0] / _MARGIN, found.froude[-1] * _MARGIN, 300)
    factors.axvspan(found.froude[0], found.froude[-1], color=COLOURS[1], alpha=0.08, linewidth=0, label="Tested")
    for label, values, colour in zip(("Viscous", "Wave"), found.factors(wide), COLOURS[2:], strict=False):
        factors.plot(wide, values, color=colour, label=label)
    factors.set(title="Factors on the parts")
    for axes in (totals, errors, factors):
        axes.set(xlabel="Froude number", axisbelow=True)
        axes.grid()
        axes.legend(fontsize=8)
    return figure
