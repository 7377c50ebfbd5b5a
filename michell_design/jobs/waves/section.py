"""The report's sections on the waves at the design speed: the far pattern with the wash, and the flow by panels."""

from michell_design.cases.case import Case
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.wash.study import default_distances, far_wave_notes
from michell_design.jobs.wash.table import WASH_CAPTION, wash_columns
from michell_design.jobs.waves.flow_plot import plot_flow
from michell_design.jobs.waves.plot import pattern_to_draw, plot_pattern
from michell_design.jobs.waves.study import WakeView, near_flow
from michell_design.jobs.waves.table import PROFILE_CAPTION, profile_columns
from michell_design.output.sections import Answer, Picture, Section, Table
from michell_design.output.speed_units import speed_unit


def section(case: Case, speed: float) -> Section:
    """Return the wave pattern and the wash at the design speed, m/s."""
    wake = WakeView(case.vessel, speed, case.water)
    pattern = pattern_to_draw(wake, *wake.default_region())
    washes = [wake.wash(distance) for distance in default_distances(case.vessel, case.water)]
    caption = (
        f"The waves at the design speed, {speed_unit(case).text(speed)}, true to scale. Right of the dotted line, "
        "beside and ahead of the vessel, far-field theory does not hold."
    )
    picture = Picture.of(plot_pattern(case, wake, pattern, captioned=False), " ".join([caption, *far_wave_notes(case)]))
    # The warnings that the wake shares with the resistance are in the report already, for all speeds together.
    found = [*pattern.warnings, *(finding for wash in washes for finding in wash.warnings)]
    findings = [finding for finding in found if finding not in wake.findings]
    remark = f"The highest wave, crest to trough, {abs(washes[0].y):g} m from the track. "
    remark += "See the warnings." if washes[0].warnings else "It is by linear theory, with no band."
    answer = Answer("Wash", f"{washes[0].height:#.2g} m", remark)
    return Section([picture, Table.of(wash_columns(washes), WASH_CAPTION)], findings, [answer])


def flow_section(prediction: Prediction, speed: float) -> Section:
    """Return the waves near the hull and the pressure on it. The section is empty unless the method has panels."""
    if not prediction.method.has_panels:
        return Section([])
    flow = near_flow(prediction.case, speed)
    caption = (
        f"The flow by panels at the design speed, {speed_unit(flow.case).text(flow.speed)}. "
        "The pressure coefficient is the pressure, less the hydrostatic pressure, over the stagnation pressure."
    )
    blocks: list[Picture | Table] = [Picture.of(plot_flow(flow, warnings=False), caption)]
    if flow.profiles:
        blocks.append(Table.of(profile_columns(flow), PROFILE_CAPTION))
    return Section(blocks)
