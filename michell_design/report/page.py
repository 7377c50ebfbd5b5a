"""Sections, put together as a page."""

from importlib import metadata, resources

import jinja2

from michell.base import issue_warnings
from michell_design.jobs.attitude import section as attitude
from michell_design.jobs.estimate import section as form
from michell_design.jobs.hydrostatics import section as hull
from michell_design.jobs.resistance import section as resistance
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.speed_loss import section as speed_loss
from michell_design.jobs.waves import section as waves
from michell_design.output.text import printable

SECTIONS = (
    resistance.summary_section,
    hull.section,
    resistance.curves_section,
    resistance.results_section,
    attitude.section,
    waves.flow_section,
    waves.section,
    speed_loss.section,
    resistance.cross_check_section,
    form.section,
    resistance.methods_section,
)


def report_page(prediction: Prediction) -> str:
    """Return the report as HTML that needs no script, network or other file. Its warnings are raised."""
    case = prediction.case
    sections = [section_of(prediction) for section_of in SECTIONS]
    findings = [finding for section in sections for finding in section.warnings]
    issue_warnings([*prediction.warnings, *findings])

    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(str(value)),
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    template = resources.files("michell_design.report").joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        name=case.name,
        version=metadata.version("michell"),
        inputs=", ".join(dict.fromkeys(path.name for path in case.inputs)),
        warnings=dict.fromkeys([*prediction.warnings, *findings]),
        notes=case.notes,
        sections=sections,
    )
