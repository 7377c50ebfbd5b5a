"""The answer, before the working."""

from michell import Water
from michell_design.jobs.resistance.prediction import Prediction
from michell_design.jobs.resistance.table import describe_speed_reached, quantity
from michell_design.output.sections import Paragraph, Section
from michell_design.output.speed_units import speed_unit


def section(prediction: Prediction) -> Section:
    curve, power = prediction.resistance, prediction.power
    top, unit = curve.speed.argmax(), speed_unit(prediction.case)
    share = f", of which {curve.wave[top] / curve.total[top]:.0%} is wave resistance" if curve.total[top] else ""
    engines = (
        f"The engines must give {quantity(power.installed[top], 'W')}."
        if power
        else "No propulsive efficiency was given, so the power of the engines is not estimated."
    )
    method = " The waves are by the panel method." if curve.flow else ""
    paragraphs = [
        f"At the highest speed computed, {unit.beside_froude(curve.speed[top], curve.froude[top])}, "
        f"the resistance in calm water{_extent(prediction.case.water)} is {quantity(curve.total[top], 'N')}{share}. "
        f"Nine towing tests in ten would lie within {quantity(curve.uncertainty[top], 'N')} of that. "
        f"The effective power is {quantity(curve.effective_power[top], 'W')}. {engines}{method}",
        *prediction.advice,
    ]
    if prediction.speed_for_power:
        paragraphs.append(describe_speed_reached(prediction.speed_for_power, unit))
    return Section("Summary", [Paragraph(text) for text in paragraphs])


def _extent(water: Water) -> str:
    sizes = ((water.depth, "deep"), (water.width, "wide"))
    return " and".join(f" {size:g} m {word}" for size, word in sizes if size is not None)
