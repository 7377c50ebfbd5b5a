"""The report's sections on the waves at the highest speed: the far pattern with the wash, and the flow by panels."""

from michell import InputError
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.wash.study import default_distances, far_wave_notes
from michell_design.jobs.wash.table import WASH_CAPTION, wash_columns
from michell_design.jobs.waves.flow_plot import plot_flow
from michell_design.jobs.waves.plot import pattern_to_draw, plot_pattern
from michell_design.jobs.waves.study import WakeView, near_flow
from michell_design.jobs.waves.table import PROFILE_CAPTION, profile_columns
from michell_design.output.sections import Paragraph, Picture, Section, Table
from michell_design.output.speed_units import speed_unit


def section(prediction: Prediction) -> Section:
    """Return the wave pattern and the wash."""
    case, title = prediction.case, "Waves"
    try:
        wake = WakeView(case.vessel, max(case.speeds), case.water)
        pattern = pattern_to_draw(wake, *wake.default_region())
        washes = [wake.wash(distance) for distance in default_distances(case.vessel, case.water)]
    except InputError as error:  # The pattern has limits of its own, and the rest of the report still holds.
        return Section(title, [Paragraph("The waves were not computed. " + error.finding)])
    caption = f"The waves at the highest speed, {speed_unit(case).text(wake.speed)}, true to scale."
    picture = Picture.of(plot_pattern(case, wake, pattern, warnings=False), " ".join([caption, *far_wave_notes(case)]))
    # The warnings that the wake shares with the resistance are in the report already, for all speeds together.
    found = [*pattern.warnings, *(finding for wash in washes for finding in wash.warnings)]
    findings = [finding for finding in found if finding not in wake.findings]
    return Section(title, [picture, Table.of(wash_columns(washes), WASH_CAPTION)], findings)


def flow_section(prediction: Prediction) -> Section:
    """Return the waves near the hull and the pressure on it. The section is empty unless the method has panels."""
    title = "Flow near the hull"
    if not prediction.method.has_panels:
        return Section(title, [])
    try:
        flow = near_flow(prediction.case, prediction.resistance.speed.max())
    except InputError as error:  # The rest of the report still holds.
        return Section(title, [Paragraph("The flow was not computed. " + error.finding)])
    caption = (
        f"The flow by panels at the highest speed with a result, {speed_unit(flow.case).text(flow.speed)}. "
        "The pressure coefficient is the pressure, less the hydrostatic pressure, over the stagnation pressure."
    )
    blocks: list[Picture | Table] = [Picture.of(plot_flow(flow, warnings=False), caption)]
    if flow.profiles:
        blocks.append(Table.of(profile_columns(flow), PROFILE_CAPTION))
    return Section(title, blocks)
