"""Sinkage and trim, if the case has an ``[attitude]`` table or fins."""

from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.attitude.plot import plot_attitude
from michell_design.jobs.attitude.study import study_attitude
from michell_design.jobs.attitude.table import attitude_tables, describe_balance
from michell_design.jobs.resistance.study import Prediction
from michell_design.output.sections import Paragraph, Picture, Section, Table

_TITLE = "Running attitude"
_BASIS = (
    "Weight, buoyancy, thin-ship lift, each drag at its own height and the driving force are balanced on the sunk "
    "and trimmed hull."
)
_PANEL_BASIS = (
    "Weight, buoyancy, the lift from the panels' pressure, each drag at its own height and the driving force are "
    "balanced on the sunk and trimmed hull, round which the flow is solved anew until the attitude settles."
)


def section(prediction: Prediction) -> Section:
    case = prediction.case
    keys = keys_of(case)
    if not (keys.get("attitude", {}).keys() - {"free"} or calls.is_free(keys) or keys.get("fins")):
        return Section(_TITLE, [])
    study = study_attitude(case)
    basis = _PANEL_BASIS if calls.uses_panels(keys) else _BASIS
    blocks: list[Paragraph | Table | Picture] = [
        Paragraph(" ".join([describe_balance(study), *study.chosen.notes, basis])),
        Picture.of(plot_attitude(study, remarks=False), "Sinkage, trim and resistance of the free-running vessel."),
        *(Table.of(columns, caption) for caption, columns in attitude_tables(study)),
    ]
    return Section(_TITLE, blocks, [text for text in study.warnings if text not in prediction.warnings])
