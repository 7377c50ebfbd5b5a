"""The report's section on the running attitude."""

import numpy as np

from michell_design.cases import calls
from michell_design.cases.case import balance_of, keys_of
from michell_design.jobs.attitude.plot import plot_attitude
from michell_design.jobs.attitude.study import AttitudeStudy, study_attitude
from michell_design.jobs.attitude.table import attitude_tables, describe_balance
from michell_design.jobs.resistance.study import Prediction
from michell_design.output.sections import Answer, Block, Paragraph, Picture, Section, Table, marked_at
from michell_design.output.speed_units import speed_unit
from michell_design.output.wording import worded
from seakeeping.attitude.result import gathered


def section(prediction: Prediction, speed: float) -> Section:
    """Return the plot and the tables. The section is empty unless the case has an ``[attitude]`` table or fins."""
    case = prediction.case
    keys = keys_of(case)
    if not (keys.get("attitude", {}).keys() - {"free"} or calls.is_free(keys) or keys.get("fins")):
        return Section([])
    study = study_attitude(case)
    basis = (
        f"Weight, buoyancy, the lift by {prediction.method.title}, each drag at its own height and the driving force "
        "are balanced on the sunk and trimmed hull."
    )
    if prediction.method.has_panels:
        basis += " The flow is solved again round that hull until the attitude settles."
    figure = marked_at(plot_attitude(study, captioned=False), speed_unit(case), speed)
    blocks: list[Block] = [
        Paragraph(" ".join([describe_balance(study), *map(worded, study.chosen.notes), basis])),
        Picture.of(figure, "Sinkage, trim and resistance of the free-running vessel."),
        *(Table.of(columns, caption) for caption, columns in attitude_tables(study)),
    ]
    warnings = [finding for finding in study.warnings if finding not in prediction.warnings]
    return Section(blocks, warnings, [_answer(study, speed)])


def _answer(study: AttitudeStudy, speed: float) -> Answer:
    """Give the trim and the sinkage at the design speed, m/s."""
    result = study.chosen
    if not np.isclose(result.speed, speed).any():
        balance = balance_of(study.case, [speed])
        result = gathered(balance, balance.solve())
    row = np.abs(result.speed - speed).argmin()
    if result.status[row] != "ok":
        return Answer("Running trim", "No result", f"There is no running attitude: {result.reason[row]}.")
    trim, sinkage = result.trim_deg[row], result.sinkage[row]
    remark = f"At mid-length the vessel {'rises' if sinkage < 0 else 'sinks'} by {abs(sinkage):.3f} m."
    if result.clearance is not None:
        remark += f" The clearance under the keel is {result.clearance[row]:.2f} m."
    figure = f"{abs(trim):.2f}° bow {'down' if trim < 0 else 'up'}"
    return Answer("Running trim", figure, f"{remark} No band is computed for the attitude.")
