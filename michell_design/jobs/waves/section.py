"""The wave pattern and the wash at the highest speed."""

from michell import InputError
from michell_design.cases import calls
from michell_design.cases.calls import uses_panels
from michell_design.cases.case import keys_of
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.wash.table import WASH_CAPTION, wash_columns
from michell_design.jobs.waves.flow_plot import plot_flow
from michell_design.jobs.waves.plot import pattern_to_draw, plot_pattern
from michell_design.jobs.waves.study import WakeView, default_distances, near_flow
from michell_design.jobs.waves.table import PROFILE_CAPTION, profile_columns
from michell_design.output.sections import Paragraph, Picture, Section, Table
from michell_design.output.speed_units import speed_unit


def section(prediction: Prediction) -> Section:
    case = prediction.case
    try:
        wake = WakeView(case.vessel, max(case.speeds), case.water)
        pattern = pattern_to_draw(wake, *wake.default_region())
        washes = [wake.wash(distance) for distance in default_distances(case.vessel, case.water)]
    except InputError as error:  # Past a limit of the pattern's own, the rest of the report still stands.
        return Section("Waves", [Paragraph(f"The waves were not computed. {error}")])
    caption = f"The waves at the highest speed, {speed_unit(case).text(wake.speed)}, true to scale."
    if uses_panels(keys_of(case)):
        caption += (
            " These, and the wash, are by thin-ship theory with the vessel fixed: the panels do not reach so far."
        )
    # What the wake shares with the resistance has been said already, for all speeds together.
    found = [*pattern.warnings, *(text for wash in washes for text in wash.warnings)]
    findings = [text for text in found if text not in wake.findings]
    picture = Picture.of(plot_pattern(case, wake, pattern, remarks=False), caption)
    return Section("Waves", [picture, Table.of(wash_columns(washes), WASH_CAPTION)], findings)


_TITLE = "Flow near the hull"


def flow_section(prediction: Prediction) -> Section:
    if not calls.uses_panels(keys_of(prediction.case)):
        return Section(_TITLE, [])
    try:
        flow = near_flow(prediction.case, prediction.resistance.speed.max())
    except InputError as error:  # The rest of the report still stands.
        return Section(_TITLE, [Paragraph(f"The flow was not computed. {error}")])
    caption = (
        f"The flow by panels at the highest speed with a result, {speed_unit(flow.case).text(flow.speed)}. "
        "The pressure coefficient is the pressure, less the hydrostatic, over that of stagnation."
    )
    blocks: list[Picture | Table] = [Picture.of(plot_flow(flow, remarks=False), caption)]
    if flow.profiles:
        blocks.append(Table.of(profile_columns(flow), PROFILE_CAPTION))
    return Section(_TITLE, blocks)
