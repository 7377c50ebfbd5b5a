"""The report's section on the calibration."""

from michell_design.cases.case import Case, towed_of
from michell_design.jobs.calibrate.plot import plot_calibration
from michell_design.jobs.calibrate.study import study_calibration
from michell_design.jobs.calibrate.table import describe_calibration, point_columns
from michell_design.output.sections import Paragraph, Picture, Section, Table


def section(case: Case) -> Section:
    """Return the test beside the model's prediction. The section is empty unless the case is calibrated."""
    if not (towed := towed_of(case)):
        return Section([])
    study = study_calibration(case, towed)
    return Section(
        [
            *map(Paragraph, describe_calibration(case)),
            Picture.of(plot_calibration(study, captioned=False), "The test, and the prediction before and after."),
            Table.of(point_columns(study), "The model's resistance at each test point."),
        ],
    )
