"""The report's section on the speed and the comfort in a sea, if the case has a ``[speed_loss]`` table."""

from collections.abc import Iterator
from typing import TypeAlias

from michell import Finding, InputError
from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.speed_loss.answers import Answers, Computed, answer_case
from michell_design.jobs.speed_loss.computed_plot import plot_held_speed, plot_operability
from michell_design.jobs.speed_loss.computed_table import basis_lines, closing_sentences, computed_tables
from michell_design.jobs.speed_loss.plot import plot_speed_loss
from michell_design.jobs.speed_loss.study import SeaStudy
from michell_design.jobs.speed_loss.table import ship_lines, study_tables
from michell_design.output.figures import typeset
from michell_design.output.sections import Paragraph, Picture, Section, Table
from seakeeping import SpeedLossMethod

_TITLE = "Speed in waves"
_Block: TypeAlias = Paragraph | Table | Picture


def section(prediction: Prediction) -> Section:
    if not keys_of(prediction.case).get("speed_loss"):
        return Section(_TITLE, [])
    answers = answer_case(prediction.case)
    warnings = list(answers.warnings)
    blocks = [
        *(_computed_blocks(answers, answers.computed, warnings) if answers.computed else ()),
        *(_paper_blocks(answers.paper) if answers.paper else ()),
    ]
    return Section(_TITLE, blocks, warnings)


def _computed_blocks(answers: Answers, computed: Computed, warnings: list[Finding]) -> Iterator[_Block]:
    """Yield the computed answer, and add the warnings of the other headings to the list."""
    method = calls.motion_method(keys_of(computed.case))
    if sentences := closing_sentences(answers, computed):
        yield Paragraph(" ".join(sentences))
    basis = (
        f"The motions are linear, by {method.title}, and are summed over the spectrum of the sea. Waves and wind slow "
        "the vessel at constant power, and the master slows it further to keep within the limits. The share of people "
        "who are sick follows O'Hanlon and McCauley (1974), the dose ISO 2631-1, and a slam Ochi (1964)."
    )
    yield Paragraph(" ".join(map(typeset, [basis, *basis_lines(answers, computed), *computed.held.notes])))
    yield Picture.of(plot_held_speed(answers, computed, footer=False), "The dots are the seas of the tables.")
    if not method.is_slow and "spreading" not in keys_of(computed.case)["speed_loss"]:  # Else it takes minutes.
        try:
            figure, of_headings = plot_operability(answers, computed, footer=False)
        except InputError as error:  # A vessel that is held upright in head seas may capsize in others.
            yield Paragraph(f"Other headings have no result. {typeset(error.finding)}")
        else:
            warnings += of_headings
            yield Picture.of(figure, "Seas from every side, with the bow up. The rings are significant wave heights.")
    for caption, headings, rows in computed_tables(answers, computed):
        yield Table([heading.replace("s^2", "s²") for heading in headings], rows, caption=caption)


def _paper_blocks(study: SeaStudy) -> Iterator[_Block]:
    method, usual = study.limits[0].passage.method.to_dict(), SpeedLossMethod().to_dict()
    changes = "; ".join(f"{name} = {value}" for name, value in method.items() if value != usual[name])
    basis = (
        "The paper's method for a SWATH follows Solomentsev and Gofman (2013), with corrections, for long-crested "
        "head seas in deep water. Wind and waves slow the ship at full power, and the master slows it further to "
        "limit slams on the wet deck. The sizes of the added resistance and of the sinkage are judgements. The method "
        "agrees with the paper's example, but is not validated against trials."
    )
    yield Paragraph(f"{basis} Changed here: {changes}." if changes else basis)
    yield Paragraph(" ".join(map(typeset, [*ship_lines(study), *study.ship.notes])))
    yield Picture.of(plot_speed_loss(study, footer=False), "A dot marks where the master starts to slow down.")
    yield from (Table.of(columns, caption) for caption, columns in study_tables(study))
