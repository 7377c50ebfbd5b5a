"""Resistance and power, drawn."""

from michell_design.jobs.resistance.plot import draw_coefficients, draw_parts, draw_power, draw_waves, plot_panels
from michell_design.jobs.resistance.prediction import Prediction
from michell_design.output.sections import Picture, Section


def section(prediction: Prediction) -> Section:
    waves = (
        "the wave resistance by wave system"
        if prediction.interference is None
        else "the interference factor, which is below 1 where the hulls' waves cancel"
    )
    if prediction.resistance.flow:
        waves = "the wave resistance by panels beside that of thin-ship theory"
    pictures = {
        "The parts of the resistance, stacked.": [draw_parts],
        "Power against speed.": [draw_power],
        f"Coefficients on the wetted area at rest, and {waves}.": [draw_coefficients, draw_waves],
    }
    return Section("Curves", [Picture.of(plot_panels(prediction, *row), caption) for caption, row in pictures.items()])
