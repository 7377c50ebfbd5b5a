"""The report's section on the voyage."""

from collections.abc import Iterator

from michell_design.cases.case import Case
from michell_design.jobs.voyage.plot import plot_voyage
from michell_design.jobs.voyage.study import NAUTICAL_MILE, has_voyage, study_voyage
from michell_design.jobs.voyage.table import describe_voyage, leg_rows, shown_store, time_unit
from michell_design.output.sections import Answer, Block, Paragraph, Picture, Section, Table, rounded
from michell_design.output.wording import worded
from seakeeping import Voyage
from seakeeping.voyage.stores import KILOWATT_HOUR


def section(case: Case) -> Section:
    """Return the voyage's totals, picture and legs. The section is empty unless the case has a voyage."""
    if not has_voyage(case):
        return Section([])
    study = study_voyage(case)
    caption = "Each leg and stop. The speed is through the water, and the energy includes the hotel load."
    blocks: list[Block] = [
        Paragraph(" ".join(describe_voyage(study.voyage))),
        Picture.of(plot_voyage(study, captioned=False), "The voyage, with its band of uncertainty."),
        Table(*leg_rows(study.voyage), labels=1, caption=caption),
    ]
    if study.notes:
        blocks.append(Paragraph(" ".join(map(worded, study.notes))))
    return Section(blocks, study.voyage.warnings, list(_answers(study.voyage)))


def _answers(voyage: Voyage) -> Iterator[Answer]:
    totals, *of_store = describe_voyage(voyage)
    if voyage.time is None or voyage.energy is None:
        yield Answer("Energy", "No total", totals)
        return

    def shown(value: float, uncertainty: float | None, unit: str, size: float) -> str:
        return rounded(value / size, unit, (uncertainty or 0) / size)

    time = shown(voyage.time, voyage.time_uncertainty, *time_unit(voyage.time))
    remark = (
        f"For the voyage of {voyage.distance / NAUTICAL_MILE:,.5g} nautical miles, which takes {time} at its own "
        "speeds. It includes the hotel load."
    )
    yield Answer("Energy", shown(voyage.energy, voyage.energy_uncertainty, "kWh", KILOWATT_HOUR), remark)
    if store := shown_store(voyage):
        name, unit, size, use = store
        remark = f"At the lowest point of the voyage, of {rounded(use.capacity / size, unit)}. {of_store[-1]}"
        yield Answer(f"{name.capitalize()} left", shown(use.lowest, use.lowest_uncertainty, unit, size), remark)
