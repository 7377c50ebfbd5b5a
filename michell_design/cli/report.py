"""``michell report``: one page to hand in."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from michell_design.output import options
from michell_design.output.flags import PREDICTION
from michell_design.output.progress import flow_progress
from michell_design.output.terminal import plain_messages, report_written

if TYPE_CHECKING:
    from michell_design import Case


@click.command()
@plain_messages()
@options.output_option("Where to write it.  [default: NAME.html]")
@options.workers_option
@options.case_options(tables=PREDICTION)
def report(case: Case, output: Path | None, workers: int) -> None:
    """Write a report as one HTML page.

    SOURCE is a hull file or a case file. The page has the hull's lines and particulars, curves, tables, methods
    and warnings. It works offline, and prints to paper or PDF from a browser.

    \b
    Example:
      michell report ferry.toml --output ferry.html
    """
    from michell.files import write_text
    from michell_design.cases.case import protect_inputs, with_workers
    from michell_design.jobs.resistance.study import predict
    from michell_design.report.page import report_page

    output = output or Path(f"{case.inputs[0].stem}.html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise click.UsageError("The name of a report must end in .html. For a PDF, print the page from a browser.")
    protect_inputs(case, output)
    with flow_progress(case):
        page = report_page(predict(with_workers(case, workers)))
    write_text(output, page)
    report_written([output])
