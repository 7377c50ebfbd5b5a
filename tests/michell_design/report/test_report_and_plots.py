"""The report in a real browser, and the curves that it shares with ``--plot``."""

from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.backends.backend_agg import FigureCanvasAgg

import michell
from browsing import chromium
from michell_design import read_case
from michell_design.cli import main
from michell_design.jobs.example import example_files
from michell_design.jobs.resistance.plot import plot_resistance
from michell_design.jobs.resistance.study import predict
from michell_design.output.figures import styled

NAME = "<script>alert(1)</script> =1+1 $x^$ [bold] {{ 7 * 7 }}"
TOO_FULL = f"""format = 1
name = "{NAME}"
bodies = [{{ name = "<b>$x^$", shape = "wigley", length = 30, beam = 8, draft = 2, spacing = 14 }}]
speeds = {{ knots = [0, 12, 16] }}
resistance = {{ appendages = [{{ name = "<img src=x onerror=alert(2)>", wetted_area = 2, length = 1 }}] }}
propulsion = {{ propulsive_efficiency = 0.6, installed_power_kw = 900 }}
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    case = tmp_path_factory.mktemp("report") / "case.toml"
    case.write_text(TOO_FULL)
    page = case.with_suffix(".html")
    result = CliRunner().invoke(main, ["report", str(case), "--output", str(page)], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return page


@pytest.fixture
def page():
    with chromium() as browser:
        yield browser.new_page()


def test_the_report_opens_offline_without_errors_and_fits_the_paper(report, page):
    events, requests = [], []
    for event in ("console", "pageerror", "dialog", "requestfailed"):
        page.on(event, lambda item: events.append(item))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri(), wait_until="networkidle")

    assert events == []
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
    assert page.inner_text("h1") == NAME
    assert page.locator("script, b").count() == 0
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 5
    assert "too full" in page.inner_text(".warnings")
    assert page.locator("#summary .warnings").count() == 1

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})  # A4, less its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 680


def test_names_stay_text_in_the_report(report):
    text = report.read_text(encoding="utf-8")
    assert "&lt;script&gt;alert(1)&lt;/script&gt; =1+1 $x^$ [bold] {{ 7 * 7 }}" in text
    assert not any(markup in text for markup in ("<script", "<b>", "<img src=x"))


def test_a_hull_files_report_has_its_notes_numbers_and_checks(command, record):
    michell.write_hull(michell.shapes.round_bilge(60, 8, 2.6), "hull.csv")
    options = "hull.csv --draft 2.5 --knots 24 --friction-line katsui"
    result = command(f"report {options}")
    text = Path("hull.html").read_text(encoding="utf-8")
    assert f"<td>{record(f'resistance {options}')['total'][0] / 1000:.2f}</td>" in text
    assert all(words in text for words in ("Cross-check", "Form for the speed", "Katsui"))
    assert ("Assumed in reading" in text) == ("Note: " in result.stderr)


def test_a_report_is_not_written_under_another_suffix_or_at_rest(command, folder):
    command("example catamaran")
    assert ".html" in command("report catamaran.toml --output catamaran.toml", status=2).stderr
    assert "at rest" in command("report catamaran.toml --knots 0", status=1).stderr
    assert [path.name for path in folder.iterdir()] == ["catamaran.toml"]


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_plot_takes_any_name_in_each_format(command, suffix, start):
    Path("a.toml").write_text(TOO_FULL)
    assert NAME in command(f"resistance a.toml --plot a.{suffix}").stdout
    assert Path(f"a.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize("name", ["monohull", "swath"])
def test_panels_show_the_result_and_do_not_overlap(name):
    prediction = predict(read_case(example_files()[name]))
    figure = plot_resistance(prediction)
    with styled():
        FigureCanvasAgg(figure).draw()
        boxes = [axes.get_tightbbox() for axes in figure.axes]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 4

    parts = figure.axes[0]
    assert (parts.get_xlabel(), parts.get_ylabel()) == ("Speed, knots", "Resistance, kN")
    knots, kilonewtons = parts.get_lines()[0].get_data()
    drawn = np.interp(prediction.resistance.speed / michell.KNOT, knots, kilonewtons)
    assert drawn == pytest.approx(prediction.resistance.total / 1000, rel=0.01)
    stack, band = (each.get_paths()[0].vertices[:, 1].max() for each in parts.collections[-2:])
    curve = prediction.smooth.resistance
    assert (stack, band) == pytest.approx((kilonewtons.max(), max(curve.total + curve.uncertainty) / 1000))
