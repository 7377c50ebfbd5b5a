"""The report's section on the speed and the comfort in a sea, if the case has a ``[speed_loss]`` table."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from michell import KNOT, InputError
from michell.base import Floats
from michell_design.cases import calls
from michell_design.cases.case import Case, keys_of, with_keys
from michell_design.jobs.speed_loss.answers import Answers, Computed, answer_case
from michell_design.jobs.speed_loss.computed_plot import plot_held_speed, plot_operability
from michell_design.jobs.speed_loss.computed_table import (
    basis_lines,
    closing_sentences,
    computed_tables,
    describe_seas,
    limit_names,
    worst_at,
)
from michell_design.jobs.speed_loss.plot import plot_speed_loss
from michell_design.jobs.speed_loss.study import SeaStudy
from michell_design.jobs.speed_loss.table import ship_lines, study_tables
from michell_design.output.figures import typeset
from michell_design.output.sections import Answer, Block, Paragraph, Picture, Section, Table
from michell_design.output.speed_units import speed_unit
from michell_design.output.wording import worded_once
from seakeeping import SpeedLossMethod

_PAPER = 'For a SWATH there is a second answer, by Solomentsev and Gofman (2013). It is marked "paper" below.'


def section(case: Case, speed: float) -> Section:
    """Return the section. The design speed, m/s, sets the power unless the table has a speed of its own."""
    if not (table := keys_of(case).get("speed_loss")):
        return Section([])
    if not table.keys() & {"knots", "speed"}:
        in_si = speed_unit(case).key == "speed"
        case = with_keys(case, speed_loss={"speed": speed} if in_si else {"knots": speed / KNOT})
    answers = answer_case(case)
    blocks = [
        *(_computed_blocks(answers, answers.computed) if answers.computed else ()),
        *(_paper_blocks(answers.paper) if answers.paper else ()),
    ]
    if not answers.computed:
        remark = "The motions have no result. Only the speed by Solomentsev and Gofman's method is given."
        return Section(blocks, answers.warnings, [Answer("Comfort", "Not computed", remark)])
    return Section(
        blocks, answers.warnings, [_speed_answer(answers, answers.computed), _comfort_answer(answers.computed)]
    )


def _span(values: Floats, form: str) -> str:
    return " to ".join(dict.fromkeys(format(value, form) for value in (values.min(), values.max())))


def _speed_answer(answers: Answers, computed: Computed) -> Answer:
    held, unit = computed.held, answers.unit
    sails = held.speed > 0
    remark = (
        f"On the power of {unit.text(held.calm_speed)} in calm water, in {describe_seas(computed)}, of significant "
        f"height {_span(computed.heights, '.3g')} m. Limited by {' or '.join(dict.fromkeys(limit_names(held)))}."
    )
    if sails.any() and not sails.all():
        remark += f" In {np.sum(~sails)} of the {len(sails)} seas no speed keeps within the limits."
    if len(sails) > 1:
        remark = " ".join([remark, *closing_sentences(answers, computed)])
    if any(finding.code == "speed-sensitive" for finding in held.warnings):
        remark += " This speed is sensitive to small errors: see the warnings."
    figure = unit.named(_span(unit.of(held.speed[sails]), ".1f")) if sails.any() else "None"
    return Answer("Speed in a sea", figure, remark)


def _comfort_answer(computed: Computed) -> Answer:
    held, limit = computed.held, computed.seaway.limits.vertical_acceleration
    sails = held.speed > 0
    acceleration, sickness = (
        worst_at(held, "people", name) for name in ("vertical_acceleration", "sickness_incidence")
    )
    if acceleration is None or sickness is None or not sails.any():
        return Answer("Comfort", "Limits not met", "No speed keeps within the limits in any of these seas.")
    remark = (
        f"Vertical acceleration (RMS) at that speed, at the worst place for people. "
        f"{f'The limit is {limit:.3g} m/s²' if limit else 'No limit was set on it'}. "
        f"Seasick within two hours: {_span(sickness[sails], '.0f')} % of people. "
    )
    if any(note.code == "planing-in-waves" for note in held.notes):
        remark += "When planing, the acceleration is the mean peak of the impacts, and the sickness is a rough guide."
    else:
        remark += "The motions are by linear theory, with no band."
    return Answer("Comfort", f"{_span(acceleration[sails], '.2f')} m/s²", remark)


def _computed_blocks(answers: Answers, computed: Computed) -> Iterator[Block]:
    method = calls.motion_method(keys_of(computed.case))
    if sentences := closing_sentences(answers, computed):
        yield Paragraph(" ".join(sentences))
    basis = (
        f"The motions are linear, by {method.title}, and are summed over the spectrum of the sea. Waves and wind slow "
        "the vessel at constant power, and the master slows it further to keep within the limits. The share of people "
        "who are sick follows O'Hanlon and McCauley (1974), the dose ISO 2631-1, and a slam Ochi (1964)."
    )
    yield Paragraph(" ".join(map(typeset, [basis, *basis_lines(answers, computed), *computed.held.notes])))
    if answers.paper:
        yield Paragraph(_PAPER)
    caption = "Speed and seasickness against the height of the sea. The dots are the seas of the tables."
    yield Picture.of(plot_held_speed(answers, computed, footer=False), caption)
    if not method.is_slow and "spreading" not in keys_of(computed.case)["speed_loss"]:  # Else it takes minutes.
        try:
            figure, of_headings = plot_operability(answers, computed, footer=False)
        except InputError as error:  # A vessel that is held upright in head seas may capsize in others.
            yield Paragraph(f"Other headings have no result. {typeset(error.finding)}")
        else:
            # These warnings are about this picture alone, so they stand under it and not on the first page.
            caption = "Seas from every side, with the bow up. The rings are significant wave heights."
            picture = Picture.of(figure, caption)
            yield replace(picture, warnings=(*picture.warnings, *of_headings))
            yield from map(Paragraph, worded_once(of_headings))
    for caption, headings, rows in computed_tables(answers, computed):
        yield Table([each.replace("Significant\n", "Significant height\n") for each in headings], rows, caption=caption)


def _paper_blocks(study: SeaStudy) -> Iterator[Block]:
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
