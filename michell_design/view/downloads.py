"""What the page hands out, each as the command would write it."""

import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

import tomli_w

from michell import write_hull
from michell.base import quietly
from michell_design.cases.case import Case
from michell_design.jobs.resistance.study import predict
from michell_design.jobs.resistance.table import curve_columns
from michell_design.output.text import csv_text
from michell_design.report.page import report_page
from michell_design.view.source import Source

# Matplotlib's style is global.
_DRAWING = threading.Lock()


def _case_file(source: Source, case: Case) -> bytes:
    return tomli_w.dumps(source.portable_keys(case)).encode(errors="replace")


def _table(source: Source, case: Case) -> bytes:
    with quietly():
        return (csv_text(curve_columns(predict(case).to_dict())) + "\n").encode()


def _surface(source: Source, case: Case) -> bytes:
    with tempfile.TemporaryDirectory() as folder, quietly():
        write_hull(case.vessel, path := Path(folder, "hull.stl"))
        return path.read_bytes()


def _report(source: Source, case: Case) -> bytes:
    with _DRAWING, quietly():
        return report_page(predict(case)).encode()


DOWNLOADS: dict[str, tuple[str, Callable[[Source, Case], bytes]]] = {
    "Case": (".toml", _case_file),
    "CSV": (".csv", _table),
    "STL": (".stl", _surface),
    "Report": (".html", _report),
}
"""For each button, the file's suffix and what makes its content."""
