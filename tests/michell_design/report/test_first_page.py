"""The report's design speed and its first page, held against the commands that give the same figures."""

import datetime
import html
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import michell
from browsing import chromium
from michell import KNOT, Finding
from michell_design import read_case
from michell_design.jobs.resistance.study import predict
from michell_design.output.speed_units import KNOTS
from michell_design.report.design_speed import design_speed
from michell_design.report.wording import ClientWording

BOAT = """format = 1
bodies = [{ shape = "wigley", length = 40, beam = 4, draft = 2 }]
speeds = { knots = [10, 14, 18, 22] }
"""
POWER = "propulsion = { propulsive_efficiency = 0.6, installed_power_kw = 400 }\n"
SCREW = """[propulsion]
installed_power_kw = 500
propeller = { diameter = 1.5, pitch_ratio = 1.1, area_ratio = 0.7, blades = 4 }
"""
SEA = "speed_loss = { knots = 15, significant_height = 1 }\n"
VOYAGE = "voyage.legs = [{ nautical_miles = 3, knots = 12 }, { nautical_miles = 4, knots = 20 }, %s]\n"
SLOW_LEG, POWERED_LEG = "{ nautical_miles = 3, knots = 12 }", "{ nautical_miles = 9, power_kw = 200 }"
OPTIMIZE = "optimize = { speeds = { knots = [13, 19] }, weights = [0.7, 0.3] }\n"


def written(command, case, flags=""):
    Path("a.toml").write_text(case, encoding="utf-8")
    command(f"report a.toml {flags}")
    return Path("a.html").read_text(encoding="utf-8")


def answers_in(page):
    rows = re.findall(r'<th scope="row">(.*?)</th><td class="figure">(.*?)</td><td class="remark">(.*?)</td>', page)
    return {question: (figure, html.unescape(remark)) for question, figure, remark in rows}


def assert_shows(text, *values):
    """The text's numbers are the values, rounded to the places that it shows."""
    shown = re.findall(r"\d+(?:\.\d+)?", text.replace(",", ""))
    assert shown == [f"{value:.{len(each.partition('.')[2])}f}" for each, value in zip(shown, values, strict=True)]


@pytest.mark.parametrize(
    ("tables", "knots", "origin"),
    [
        ("design_speed = { knots = 11 }\n" + SEA, 11, "specified"),
        (f"design_speed = {{ speed = {11 * KNOT} }}\n", 11, "specified"),
        ("design_speed = { froude = 0.4 }\n", 0.4 * (9.80665 * 40) ** 0.5 / KNOT, "specified"),
        (SEA + VOYAGE % SLOW_LEG + OPTIMIZE + POWER, 15, "waves"),
        (VOYAGE % SLOW_LEG + OPTIMIZE + POWER, 12, "voyage"),
        (VOYAGE % POWERED_LEG + OPTIMIZE + POWER, 13, "optimisation"),
        ("speed_loss = { significant_height = 1 }\n", 22, "highest"),
        ("", 22, "highest"),
    ],
)
def test_the_design_speed_is_the_most_direct_statement_of_the_service(folder, tables, knots, origin):
    Path("a.toml").write_text(BOAT + tables)
    found = design_speed(predict(read_case("a.toml")))
    assert found.speed == pytest.approx(knots * KNOT)
    assert origin in found.origin


def test_the_installed_power_or_a_single_speed_gives_the_design_speed(folder):
    Path("a.toml").write_text(BOAT + POWER)
    case = read_case("a.toml")
    assert case.power(design_speed(predict(case)).speed).installed == pytest.approx(400e3, rel=1e-3)
    Path("a.toml").write_text(BOAT.replace("10, 14, 18, 22", "17") + SEA)
    assert design_speed(predict(read_case("a.toml"))).speed == pytest.approx(17 * KNOT)


@pytest.mark.parametrize(
    ("flags", "table", "status", "words"),
    [
        ("--design-knots 12 --design-froude 0.3", "", 2, "only one of"),
        ("--design-knots 0", "", 1, "--design-knots"),
        ("--design-speed nan", "", 1, "--design-speed"),
        ("", "design_speed = { knots = -3 }", 1, "design_speed.knots"),
        ("", "design_speed = { knots = 3, speed = 2 }", 1, "design_speed"),
    ],
)
def test_a_bad_design_speed_is_refused(command, flags, table, status, words):
    Path("a.toml").write_text(BOAT + table)
    assert words in command(f"report a.toml {flags}", status=status).stderr
    assert not Path("a.html").exists()


@pytest.mark.parametrize("knots", [14, 15.5], ids=["in the table", "between its rows"])
def test_the_first_page_has_the_commands_figures(command, record, knots):
    leg = f"voyage = {{ battery.capacity_kwh = 900, legs = [{{ nautical_miles = 9, knots = {knots} }}] }}\n"
    case = BOAT + SEA + leg + "design_speed.froude = 0.3\nattitude.centre_of_mass_z = -0.5\n" + SCREW
    page = written(command, case, f"--design-knots {knots}")
    shown = {question: figure for question, (figure, _) in answers_in(page).items()}
    calm, attitude, waves = (record(f"{job} a.toml --knots {knots}") for job in ("resistance", "attitude", "waves"))
    sea, voyage = record("speed-loss a.toml")["computed"], record("voyage a.toml")

    assert shown["Design speed"] == f"{knots} knots"
    assert_shows(shown["Top speed"], record("resistance a.toml")["speed_for_power"]["speed"] / KNOT)
    assert_shows(shown["Resistance"], calm["total"][0] / 1e3, calm["uncertainty"][0] / 1e3)
    assert_shows(
        shown["Engine power"], calm["power"]["installed"][0] / 1e3, voyage["legs"][0]["power_uncertainty"] / 1e3
    )
    assert_shows(shown["Running trim"], abs(attitude["trim_deg"][0]))
    assert ("bow up" in shown["Running trim"]) == (attitude["trim_deg"][0] > 0)
    assert_shows(shown["Wash"], waves["height"][0])
    assert_shows(shown["Speed in a sea"], sea["speed"][0] / KNOT)
    assert_shows(shown["Comfort"], sea["response"]["points"][0]["vertical_acceleration"][0])
    assert_shows(shown["Energy"], voyage["energy"] / 3.6e6, voyage["energy_uncertainty"] / 3.6e6)
    assert_shows(shown["Battery left"], *(voyage["battery"][key] / 3.6e6 for key in ("lowest", "lowest_uncertainty")))
    assert f"The waves at the design speed, {knots} knots" in page
    assert ('<tr class="design"><td>14.00</td>' in page) == (knots == 14)
    assert f"{datetime.date.today():%B %Y}" in page


def test_the_top_speeds_caveat_and_the_energy_per_mile_follow_the_curve(command, record):
    answers = answers_in(written(command, BOAT + POWER, "--design-knots 14"))
    knots = re.search(r"about ([\d.]+) knots", answers["Top speed"][1])[1]
    there = record(f"resistance a.toml --knots {knots},14")
    power, band = (
        there["power"]["installed"],
        [u / total for u, total in zip(*map(there.get, ("uncertainty", "total")), strict=True)],
    )
    assert power[0] * (1 + band[0]) == pytest.approx(400e3, rel=0.02)
    assert_shows(answers["Energy per nautical mile"][0], power[1] / 14e3, band[1] * power[1] / 14e3)


def test_a_section_that_fails_says_why_and_leaves_the_rest(command):
    Path("a.toml").write_text(BOAT + VOYAGE % SLOW_LEG + "speed_loss = { knots = 15, power_balance = true }")
    assert '"Voyage" could not be computed' in command("report a.toml").stderr
    page = Path("a.html").read_text(encoding="utf-8")
    answers = answers_in(page)
    assert answers["Voyage"][0] == answers["Speed and comfort in a sea"][0] == "Not computed"
    assert "kN" in answers["Resistance"][0]
    assert all(words in page for words in ("needs the propulsive efficiency", "no SWATH", "Methods"))
    assert "propulsive_efficiency" not in page


def test_the_listed_inputs_give_the_same_result_and_hide_the_folders(command, record, folder):
    (folder / "private").mkdir()
    michell.write_hull(michell.shapes.round_bilge(60, 8, 2.6), "private/hull.csv")
    options = "private/hull.csv --draft 2.4 --spacing 20 --knots 15,24 --fresh --depth 40 --propulsive-efficiency 0.6"
    command(f"report {options}")
    page = Path("hull.html").read_text(encoding="utf-8")
    assert "private" not in page
    Path("private/again.toml").write_text(html.unescape(re.search("<pre>(.*)</pre>", page, re.DOTALL)[1]))
    assert record("resistance private/again.toml")["power"] == record(f"resistance {options}")["power"]


@pytest.mark.parametrize(
    ("template", "expected"),
    [
        ("It is held fixed. To count it, add `free=True`.", "It is held fixed."),
        ("It is too full. Use `method='panel'`. It may be high.", "It is too full. It may be high."),
        ("Squat is left out. For the clearance, run michell attitude.", "Squat is left out."),
        ("The `sea_margin` is added.", "The sea margin is added."),
        ("It fails. Thin-ship theory, `method='thin-ship'`, has no limit.", "It fails. Thin-ship theory has no limit."),
        ("It is odd. Lower hulls are short.", "It is odd. Lower hulls are short."),
    ],
)
def test_a_client_reads_the_finding_without_the_operators_instructions(template, expected):
    assert ClientWording(KNOTS).reword(Finding("any", template)) == expected


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="Reading a PDF needs Poppler's pdftotext.")
@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_printed_pages_are_numbered_and_a_long_table_repeats_its_head(command, folder, paper):
    name = 'A "</style> \\\\ boat'
    written(command, f"name = '{name}'\n" + BOAT + POWER, "--knots 10:22:90")
    with chromium() as browser:
        page = browser.new_page()
        page.goto((folder / "a.html").as_uri())
        page.pdf(path="a.pdf", format=paper)
    text = subprocess.run(["pdftotext", "-layout", "a.pdf", "-"], capture_output=True, encoding="utf-8", check=True)
    *pages, _ = text.stdout.split("\f")
    assert all(words in pages[0] for words in ("Design speed", "Top speed", "Engine power", "Comfort", "Energy"))
    for number, page in enumerate(pages, 1):
        *_, last, foot = filter(str.strip, page.splitlines())
        assert name in foot
        assert f"Page {number} of {len(pages)}" in foot
        assert not re.match(r"\s*\d+\. [A-Z][a-z ]+$", last) or number == 1, "A heading is stranded."
        if re.search(r"^ *\d\d\.\d\d +\d+\.\d{3} ", page, re.MULTILINE):
            assert re.search(r"^ *Speed +\w+", page, re.MULTILINE)
