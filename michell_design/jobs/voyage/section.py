"""The report's section on the voyage."""

from michell_design.cases.case import Case
from michell_design.jobs.voyage.plot import plot_voyage
from michell_design.jobs.voyage.study import has_voyage, study_voyage
from michell_design.jobs.voyage.table import describe_voyage, leg_rows
from michell_design.output.sections import Paragraph, Picture, Section, Table

_TITLE = "Voyage"


def section(case: Case) -> Section:
    """Return the voyage's totals, picture and legs. The section is empty unless the case has a voyage."""
    if not has_voyage(case):
        return Section(_TITLE, [])
    study = study_voyage(case)
    caption = "Each leg and stop. The speed is through the water, and the energy includes the hotel load."
    blocks: list[Paragraph | Table | Picture] = [
        Paragraph(" ".join(describe_voyage(study.voyage))),
        Picture.of(plot_voyage(study, captioned=False), "The voyage, with its band of uncertainty."),
        Table(*leg_rows(study.voyage), labels=1, caption=caption),
        *map(Paragraph, study.notes),
    ]
    return Section(_TITLE, blocks, study.voyage.warnings)
