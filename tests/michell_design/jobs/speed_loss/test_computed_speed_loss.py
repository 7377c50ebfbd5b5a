"""``michell speed-loss`` from the computed motions: for any vessel, and beside the paper's answer for a SWATH."""

import csv
from pathlib import Path

import numpy as np
import pytest

import michell
import seakeeping
from michell.base import unwarned
from michell_design import read_case
from michell_design.cases.seaway import Seaway, seas_of
from michell_design.jobs.speed_loss.answers import answer_case
from michell_design.jobs.speed_loss.computed_plot import plot_held_speed, plot_operability

CREW_BOAT = next((Path(__file__).parents[3] / "inputs").rglob("crew-swath.toml"))
BOAT = """format = 1
bodies = [{ shape = "wigley", length = 30, beam = 2.5, draft = 1.5, spacing = 8, stations = 21, waterlines = 7 }]
[speed_loss]
knots = 20
"""
ROUTE = "Hs\\Tz,4,6\n0.25,50,10\n2.5,10,30\n"


@pytest.fixture
def boat(folder):
    def write(keys=""):
        (folder / "boat.toml").write_text(BOAT + keys, encoding="utf-8")
        (folder / "route.csv").write_text(ROUTE, encoding="utf-8")
        return read_case("boat.toml")

    return write


def test_a_hull_file_and_flags_reach_the_library(folder, record):
    michell.write_hull(michell.shapes.wigley(30, 2.5, 1.5, stations=21, waterlines=7), "hull.csv")
    found = record(
        "speed-loss hull.csv --spacing 8 --knots 20 --sea-state 2,3 --peak-period 5,6 --spectrum jonswap "
        "--heading-deg 160 --limits heavy-work --clearance 1.2 --wind-speed 9 --air-drag-area 30 --centre-of-mass-z 1 "
        "--probabilities 3,1 --least-knots 4 --duration-hours 0.5"
    )
    vessel = michell.Vessel.catamaran(michell.read_hull("hull.csv"), 8)
    held = unwarned(seakeeping.sustained_speed)(
        vessel,
        20 * michell.KNOT,
        [seakeeping.Sea(*each, "jonswap", 160, wind_speed=9) for each in ((0.3, 5), (0.875, 6))],
        limits=seakeeping.Limits.nordforsk("heavy-work"),
        points=[seakeeping.Point(x=0, z=1), seakeeping.Point(x=15, z=1.2, kind="slam")],
        probabilities=[3, 1],
        least_speed=4 * michell.KNOT,
        duration=1800,
        centre_of_mass=(None, 1),
        calm_water={"frontal_area": 30, "air_drag_coefficient": 1},
    )
    computed = found["computed"]
    assert "limits" not in found
    assert computed["limit"] == held.limit.tolist()
    assert [*computed["speed"], computed["mean_speed"]] == pytest.approx([*held.speed, held.mean_speed])
    assert computed["response"]["points"][0]["sickness_dose"] == pytest.approx(held.response.points[0].sickness_dose)


def test_the_crew_boat_is_promised_no_speed_at_which_its_wet_deck_is_under_water(record):
    found = record("speed-loss --significant-height 0,0.05,1.25,2.5", CREW_BOAT)
    warning = found["warnings"][found["warning_codes"].index("point-under-water")]
    assert "20 knots the point 'wet deck' is under water" in warning
    running = record("attitude --speed", ",".join(map(str, found["computed"]["speed"])), CREW_BOAT)
    assert max(running["bow_sinkage"]) < 2
    assert min(found["computed"]["response"]["points"][-1]["clearance"]) > 0
    assert found["computed"]["limit"][0] == "clearance"
    assert min(found["limits"][0]["speed"]) > 19 * michell.KNOT


def test_a_swath_with_no_computed_answer_gets_the_papers_and_the_reason(command, record):
    command("example swath")
    found = record("speed-loss swath.toml --centre-of-mass-z 40 --pitch-period 12")
    assert (found["computed"], len(found["limits"])) == (None, 3)
    assert "unstable" in found["warnings"][found["warning_codes"].index("no-computed-answer")]


def test_the_papers_columns_keep_their_places_beside_a_scatter_diagram(boat, command):
    boat()
    command("example swath")
    lines = command("speed-loss swath.toml --scatter route.csv --slams-per-hour 20,40 --format csv").stdout.splitlines()
    paper = (
        "slams_per_hour,h3,significant_height,wind_speed,speed,ratio,natural,forced,status,slam_rate,needed_clearance"
    )
    assert lines[0].startswith(f"{paper},peak_period,")
    rows = list(csv.DictReader(lines))
    assert [float(row["significant_height"]) for row in rows] == pytest.approx([0.25, 0.25, 2.5, 2.5] * 2)
    assert [float(row["probability"]) for row in rows] == pytest.approx([0.5, 0.1, 0.1, 0.3] * 2)


@pytest.mark.parametrize(("spectrum", "ratio"), [("bretschneider", (1.25 * np.pi) ** 0.25), ("jonswap", 1.286)])
def test_zero_crossing_periods_become_peak_periods(boat, spectrum, ratio):
    seas = seas_of(boat(f'scatter = "route.csv"\nspectrum = "{spectrum}"')).seas
    assert [sea.peak_period for sea in seas] == pytest.approx(ratio * np.array([4, 6, 4, 6]), rel=1e-3)


def test_a_scatter_diagram_gives_the_share_of_the_time_and_travels_with_its_case(boat, command, folder):
    boat('scatter = "route.csv"\nlimits = { vertical_acceleration = 0.8 }')
    (folder / "copy").mkdir()
    command("convert boat.toml copy/boat.toml")
    assert "for 60.0 % of the time" in command("speed-loss copy/boat.toml").stdout


def test_points_sink_with_a_heavier_vessel(boat):
    rest = boat().vessel.hydrostatics
    mass = michell.Water().density * (rest.volume + 0.1 * rest.waterplane_area)
    points = Seaway(boat(f"clearance = 1.5\n[attitude]\nmass = {mass}")).points
    assert points[-1].z == pytest.approx(1.4, abs=0.002)


def test_the_heights_that_are_chosen_suit_the_length_and_the_period(boat):
    assert [sea.significant_height for sea in seas_of(boat()).seas] == pytest.approx(0.5 * np.arange(1, 7))
    assert max(sea.significant_height for sea in seas_of(boat("peak_period = 3")).seas) < 1


def test_the_pictures_show_the_speed_of_the_table(boat):
    answers = answer_case(boat("significant_height = 1\npeak_period = 5\nlimits = { vertical_acceleration = 1.2 }"))
    knots = answers.computed.held.speed[0] / michell.KNOT
    speed, sickness = plot_held_speed(answers, answers.computed).axes
    lines = {line.get_label(): line.get_data() for line in (*speed.lines, *sickness.lines)}
    assert np.interp(1, *lines["Limited by vertical acceleration (centre of mass)"]) == pytest.approx(knots, rel=0.01)
    incidence = answers.computed.held.response.points[0].sickness_incidence[0]
    assert np.interp(1, *lines["At centre of mass"]) == pytest.approx(incidence, rel=0.01)
    figure, warnings = plot_operability(answers, answers.computed, footer=False)
    # The case's own sea is from ahead, so a warning of surf-riding must say which seas it is about.
    by_code = {finding.code: finding for finding in warnings}
    assert by_code["slow-encounter"].startswith("Among the seas from every side")
    assert "speed-sensitive" not in by_code
    by_heading = figure.axes[0].collections[0].get_array()
    # The service runs in higher seas from astern than from ahead, and alike on both sides.
    following, starboard, head, port = by_heading.count(axis=0).reshape(4, -1)[:, 0]
    assert (head < following, starboard) == (True, port)


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("--sea-state 3", 2, "--sea-state needs a SOURCE"),
        ("boat.toml --sea-state 3 --h3 2", 2, "either --h3 or --sea-state"),
        ("boat.toml --sea-state 2.5", 1, "sea state"),
        ("boat.toml --peak-period 5,6", 1, "need their seas"),
        ("boat.toml --sea-state 2,3,4 --peak-period 5,6", 1, "one a sea"),
        ("boat.toml --scatter missing.csv", 1, "missing.csv"),
        ("boat.toml --scatter route.csv --scatter-period peak", 1, "--scatter-period says peak"),
        ("boat.toml --scatter route.csv --wind-speed 1,2", 1, "one number"),
        ("boat.toml --clearance 0", 1, "clearance is 0"),
        ("boat.toml --plot a.png --polar a.png", 2, "different names"),
    ],
)
def test_bad_input_ends_in_one_message(boat, command, line, status, words):
    boat()
    assert words in command(f"speed-loss {line}", status=status).stderr
