"""The report's section on a SWATH's speed in head seas, if the case has a ``[speed_loss]`` table."""

from michell_design.cases.case import keys_of
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.speed_loss.plot import plot_speed_loss
from michell_design.jobs.speed_loss.study import study_case
from michell_design.jobs.speed_loss.table import ship_lines, study_tables
from michell_design.output.sections import Paragraph, Picture, Section, Table
from michell_design.output.wording import worded
from seakeeping import SpeedLossMethod

_TITLE = "Speed in waves"


def section(prediction: Prediction) -> Section:
    if not keys_of(prediction.case).get("speed_loss"):
        return Section(_TITLE, [])
    study = study_case(prediction.case)
    method, usual = study.limits[0].passage.method.to_dict(), SpeedLossMethod().to_dict()
    changes = "; ".join(f"{name} = {value}" for name, value in method.items() if value != usual[name])
    basis = (
        "The estimate follows Solomentsev and Gofman (2013), with corrections, for long-crested head seas in deep "
        "water. Wind and waves slow the ship at full power, and the master slows it further to limit slams on the "
        "wet deck. The sizes of the added resistance and of the sinkage are judgements. The method agrees with the "
        "paper's example, but is not validated against trials."
    )
    blocks: list[Paragraph | Table | Picture] = [
        Paragraph(f"{basis} Changed here: {changes}." if changes else basis),
        Paragraph(" ".join([*ship_lines(study), *map(worded, study.ship.notes)]).replace("m^3", "m³")),
        Picture.of(plot_speed_loss(study, footer=False), "A dot marks where the master starts to slow down."),
        *(Table.of(columns, caption) for caption, columns in study_tables(study)),
    ]
    return Section(_TITLE, blocks, study.warnings)
