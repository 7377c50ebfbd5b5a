"""The jobs' sections, put together as a page that a client can read."""

import datetime
import functools
from collections.abc import Callable, Iterable
from importlib import metadata, resources
from typing import NamedTuple

import jinja2
import numpy as np

from michell import Finding, InputError
from michell_design.cases import Keys
from michell_design.jobs.attitude import section as attitude
from michell_design.jobs.calibrate import section as calibration
from michell_design.jobs.estimate import section as form
from michell_design.jobs.hydrostatics import section as hull
from michell_design.jobs.resistance import section as resistance
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.speed_loss import section as speed_loss
from michell_design.jobs.voyage import section as voyage
from michell_design.jobs.waves import section as waves
from michell_design.output.columns import as_text
from michell_design.output.sections import Answer, Paragraph, Picture, Section
from michell_design.output.speed_units import KNOTS, speed_column, speed_unit
from michell_design.output.text import printable, shortened
from michell_design.output.wording import worded_for, worded_once
from michell_design.report import inputs, summary
from michell_design.report.design_speed import design_speed
from michell_design.report.wording import ClientWording, in_print


class Report(NamedTuple):
    """A page, and all warnings that arose in making it."""

    html: str
    warnings: tuple[Finding, ...]


def report_page(prediction: Prediction, stated_speed: Keys | None = None) -> Report:
    """Return the report as HTML that needs no script, network or other file.

    `stated_speed` has the keys of ``[design_speed]``, and replaces the case's own table.
    """
    if not prediction.resistance.speed.any():
        raise InputError("There is nothing to report at rest. Give a speed above 0.")
    case, version, today = prediction.case, metadata.version("michell"), datetime.date.today()
    (speed, origin), unit = design_speed(prediction, stated_speed), speed_unit(case)
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(str(value)),
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["in_print"] = in_print
    template = resources.files("michell_design.report").joinpath("page.html").read_text(encoding="utf-8")
    with worded_for(ClientWording(unit)):
        sections = {title: _attempted(title, make) for title, make in _sections(prediction, speed, version).items()}
        findings = [*prediction.warnings, *(finding for each in sections.values() for finding in each.warnings)]
        froude = speed_unit(case, {"froude": None})
        other = KNOTS.text(speed) if unit == froude else froude.text(speed)
        answers = [
            Answer("Design speed", unit.text(speed), f"It is {origin}. It equals {other}."),
            *(answer for each in sections.values() for answer in each.answers),
            *summary.not_asked(case),
        ]
        (speed_heading,), ((speed_cell,),) = as_text([speed_column(unit, np.array([speed]))])
        html = environment.from_string(template).render(
            name=case.name,
            footer=_css_escaped(shortened(case.name, 70)),
            date=f"{today.day} {today:%B %Y}",
            version=version,
            vessel=summary.describe_vessel(case),
            answers=answers,
            coverage=prediction.method.band.coverage,
            warnings=worded_once(findings),
            notes=worded_once(prediction.notes),
            sections=[(title, each.blocks) for title, each in sections.items() if each.blocks],
            design_row=(speed_heading, speed_cell),
        )
    return Report(html, (*findings, *_warnings_of_pictures(sections.values())))


def _sections(prediction: Prediction, speed: float, version: str) -> dict[str, Callable[[], Section]]:
    """Return what makes each section, by its title. One that has only answers shows on the first page alone."""
    case, design = prediction.case, functools.cache(lambda: resistance.at_speed(prediction, speed))
    return {
        "Top speed": lambda: summary.speed_reached(prediction),
        "Power at the design speed": lambda: summary.calm_water(prediction, design()),
        "Resistance and power": lambda: resistance.section(prediction, speed),
        "Propulsors": lambda: resistance.propulsor_section(prediction, speed),
        "Calibration": lambda: calibration.section(case),
        "Running attitude": lambda: attitude.section(prediction, speed),
        "Flow near the hull": lambda: waves.flow_section(prediction, speed),
        "Waves and wash": lambda: waves.section(case, speed),
        "Speed and comfort in a sea": lambda: speed_loss.section(case, speed),
        "Voyage": lambda: voyage.section(case),
        "Cross-check": lambda: resistance.cross_check_section(prediction, speed),
        "Form for the speed": lambda: form.section(case, speed),
        "Particulars and lines": lambda: hull.section(case),
        "Methods": lambda: resistance.methods_section(prediction),
        "Inputs": lambda: inputs.section(case, speed, version),
    }


def _attempted(title: str, make: Callable[[], Section]) -> Section:
    """Return a section, or one that says why it could not be computed."""
    try:
        return make()
    except InputError as error:
        reason = error.finding
    except (ArithmeticError, MemoryError, np.linalg.LinAlgError) as error:
        reason = Finding("calculation-failed", "The calculation failed: {cause}.", cause=repr(error))
    warning = Finding("section-not-computed", '"{title}" could not be computed. ', title=title) + reason
    paragraph = Paragraph("This section could not be computed. " + reason)
    return Section([paragraph], [warning], [Answer(title, "Not computed", "The warnings below say why.")])


def _warnings_of_pictures(sections: Iterable[Section]) -> list[Finding]:
    pictures = [block for section in sections for block in section.blocks if isinstance(block, Picture)]
    return [finding for picture in pictures for finding in picture.warnings]


def _css_escaped(text: str) -> str:
    """Spell each character by its code, since the template's escaping does not hold inside a style sheet."""
    return "".join(f"\\{ord(character):06x}" for character in text)
