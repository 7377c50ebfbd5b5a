"""The report's section on the running attitude."""

from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.attitude.plot import plot_attitude
from michell_design.jobs.attitude.study import study_attitude
from michell_design.jobs.attitude.table import attitude_tables, describe_balance
from michell_design.jobs.resistance.study import Prediction
from michell_design.output.sections import Paragraph, Picture, Section, Table
from michell_design.output.wording import worded

_TITLE = "Running attitude"


def section(prediction: Prediction) -> Section:
    """Return the plot and the tables. The section is empty unless the case has an ``[attitude]`` table or fins."""
    case = prediction.case
    keys = keys_of(case)
    if not (keys.get("attitude", {}).keys() - {"free"} or calls.is_free(keys) or keys.get("fins")):
        return Section(_TITLE, [])
    study = study_attitude(case)
    basis = (
        f"Weight, buoyancy, the lift by {prediction.method.title}, each drag at its own height and the driving force "
        "are balanced on the sunk and trimmed hull."
    )
    if prediction.method.has_panels:
        basis += " The flow is solved again round that hull until the attitude settles."
    blocks: list[Paragraph | Table | Picture] = [
        Paragraph(" ".join([describe_balance(study), *map(worded, study.chosen.notes), basis])),
        Picture.of(plot_attitude(study, captioned=False), "Sinkage, trim and resistance of the free-running vessel."),
        *(Table.of(columns, caption) for caption, columns in attitude_tables(study)),
    ]
    return Section(_TITLE, blocks, [finding for finding in study.warnings if finding not in prediction.warnings])
