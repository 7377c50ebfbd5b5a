"""The flow near the hull at the highest speed, if the case is solved by panels."""

from michell import InputError
from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.resistance.prediction import Prediction
from michell_design.jobs.waves.flow_plot import plot_flow
from michell_design.jobs.waves.near_flow import near_flow
from michell_design.jobs.waves.profiles import PROFILE_CAPTION, profile_columns
from michell_design.output.sections import Paragraph, Picture, Section, Table
from michell_design.output.speed_units import speed_unit

_TITLE = "Flow near the hull"


def section(prediction: Prediction) -> Section:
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
