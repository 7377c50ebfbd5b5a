"""The jobs' sections, put together as a page that a client can read."""

from collections.abc import Callable
from importlib import metadata, resources
from typing import Any, NamedTuple

import jinja2

from empirical.methods import METHODS
from michell import Finding
from michell_design.jobs.attitude import section as attitude
from michell_design.jobs.calibrate import section as calibration
from michell_design.jobs.estimate import section as form
from michell_design.jobs.hydrostatics import section as hull
from michell_design.jobs.resistance import section as resistance
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.speed_loss import section as speed_loss
from michell_design.jobs.voyage import section as voyage
from michell_design.jobs.waves import section as waves
from michell_design.output.sections import Picture, Section
from michell_design.output.speed_units import speed_unit
from michell_design.output.text import printable
from michell_design.output.wording import UserWording, worded, worded_for, worded_once

SECTIONS: tuple[Callable[[Prediction], Section], ...] = (
    resistance.summary_section,
    hull.section,
    resistance.curves_section,
    resistance.results_section,
    resistance.propulsor_section,
    lambda prediction: calibration.section(prediction.case),
    attitude.section,
    waves.flow_section,
    waves.section,
    speed_loss.section,
    lambda prediction: voyage.section(prediction.case),
    resistance.cross_check_section,
    form.section,
    resistance.methods_section,
)


class Report(NamedTuple):
    """A page, and all warnings that arose in making it."""

    html: str
    warnings: tuple[Finding, ...]


class ClientWording(UserWording):
    """Describes an option in plain words, since the reader of a report has neither flags nor a case file."""

    def option(self, name: str, value: Any = None) -> str:
        if name == "free":
            return 'the condition "held fixed"' if value is False else 'the condition "free to sink and trim"'
        if name == "method" and isinstance(value, str) and value in METHODS:
            return METHODS[value].title
        words = name.replace("_", " ")
        if value is None or value is ...:
            return f"the {words}"
        if isinstance(value, bool):
            return f'the option "{words}" switched {"on" if value else "off"}'
        return f"{value} as the {words}"


def report_page(prediction: Prediction) -> Report:
    """Return the report as HTML that needs no script, network or other file."""
    case = prediction.case
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(str(worded(value))),
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    template = resources.files("michell_design.report").joinpath("page.html").read_text(encoding="utf-8")
    with worded_for(ClientWording(speed_unit(case))):
        sections = [section_of(prediction) for section_of in SECTIONS]
        findings = [*prediction.warnings, *(finding for section in sections for finding in section.warnings)]
        html = environment.from_string(template).render(
            name=case.name,
            version=metadata.version("michell"),
            inputs=", ".join(dict.fromkeys(path.name for path in case.inputs)),
            warnings=worded_once(findings),
            notes=case.notes,
            sections=sections,
        )
    pictures = [block for section in sections for block in section.blocks if isinstance(block, Picture)]
    return Report(html, (*findings, *(finding for picture in pictures for finding in picture.warnings)))
