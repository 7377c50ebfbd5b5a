"""`michell estimate` and `michell extrapolate`."""

import csv

import pytest

import empirical
import michell

FERRY = "estimate --tonnes 1402 --length 86.4 --beam 14.4 --draft 3.6 --density 1025"
SWATH = (
    "extrapolate runs.csv --scale 40 --lengths 32,32,32,32 --wetted-areas 159.3,70.5,159.3,70.5 --density 1025 "
    "--model-temperature 25 --model-friction-line prandtl-schlichting"
)


@pytest.fixture
def runs(folder):
    (folder / "runs.csv").write_text("V (m/s);RT (N);Air (N)\n2,75;5,06;0,125\n2,875;5,551;0,136\n3;6,08;0,149\n")


def test_anosovs_ferry(command, record):
    line = f"{FERRY} --speed 16.69,18.79,20.88 --propulsive-efficiency 0.676 --transmission-efficiency 1"
    result = record(line, "--installed-power-kw", 23200)
    assert result["total"] == pytest.approx([739.3e3, 856.8e3, 980.5e3], rel=0.01)
    assert result["speed_for_power"]["speed"] / michell.KNOT == pytest.approx(36.2, abs=0.2)
    assert (result["form"], result["warnings"]) == (None, [])
    rows = list(csv.DictReader(command(line, "--format", "csv").stdout.splitlines()))
    assert [float(row["power.installed"]) for row in rows] == result["power"]["installed"]


def test_a_power_that_cannot_be_absorbed_is_said_to_be_so(command):
    result = command(f"{FERRY} --knots 25:30:6 --propulsive-efficiency 0.65 --installed-power-kw 90000")
    assert "cannot absorb 90,000 kW" in result.stderr


def test_a_mass_and_a_speed_give_a_hull_and_its_curve(command, record, folder):
    result = record("estimate --mass 450000 --knots 30 --output hull.csv --plot curve.png")
    assert (result["volume_froude"][0], result["speed"][-1]) == pytest.approx((1, 30 * michell.KNOT))
    assert result["warnings"] == result["form"]["departures"] == []
    hull = record("hydrostatics hull.csv")
    assert (hull["mass"], hull["length"]) == pytest.approx((450e3, result["length"]), rel=1e-4)
    assert (folder / "curve.png").read_bytes().startswith(b"\x89PNG")
    assert "--force" in command("estimate --tonnes 450 --knots 30 --output hull.csv", status=1).stderr


@pytest.mark.usefixtures("runs")
def test_buis_swath(record):
    assert record(SWATH)["total"] == pytest.approx([209.781e3, 232.132e3, 256.739e3], rel=0.005)


@pytest.mark.usefixtures("runs")
def test_the_ship_and_its_engines_from_a_case_file(command, record, folder):
    (folder / "ship.toml").write_text(
        'format = 1\nname = "<script>$x$\\u001b"\n[propulsion]\npropulsive_efficiency = 0.5\n[[bodies]]\n'
        'shape = "swath"\nlength = 32\ndiameter = 2\ndraft = 3\nspacing = 12\nstrut_length = 32\nstrut_beam = 1\n'
    )
    result = record("extrapolate runs.csv ship.toml --scale 40 --form-factor 0.05")
    assert len(result["body_friction"][0]) == 4
    assert result["viscous_pressure"][0] == pytest.approx(0.05 * result["friction"][0])
    assert result["power"]["delivered"][0] == pytest.approx(2 * result["effective_power"][0])
    assert r"<script>$x$\x1b" in command("extrapolate runs.csv ship.toml --scale 40 --plot ship.svg").stdout
    assert "<script>" not in (folder / "ship.svg").read_text(encoding="utf-8")


@pytest.mark.usefixtures("runs")
@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("estimate --knots 30", 2, "exactly one of --tonnes"),
        ("estimate --tonnes 450", 2, "exactly one of --knots"),
        ("estimate --tonnes 450 --froude 0.5", 2, "needs --length"),
        ("estimate --tonnes -1 --knots 30", 1, "--tonnes is -1"),
        ("estimate --tonnes 450 --knots 30 --beam -2", 1, "beam is -2"),
        (f"{FERRY} --knots 30 --draft 1", 1, "cannot be more than length x beam x draft"),
        (f"{FERRY} --knots 30 --propulsive-efficiency 65", 1, "at most 1"),
        (f"{FERRY} --knots 30 --sea-margin 0.1", 1, "needs --propulsive-efficiency"),
        ("extrapolate runs.csv --scale 40", 2, "in one way"),
        (f"{SWATH} --draft 3", 2, "--draft is for reading a SOURCE"),
        (f"{SWATH} --scale 0", 1, "scale is 0"),
        (f"{SWATH} --plot runs.csv", 1, "would be overwritten"),
        (SWATH.replace("runs", "missing"), 1, "missing.csv: Cannot read"),
    ],
)
def test_bad_input(command, line, status, words):
    assert words in command(line, status=status).stderr


def test_the_series_that_suit_the_ship_come_first(command):
    ship = command("estimate --volume 37500 --length 205 --beam 32 --draft 10 --knots 15:25:6").stdout
    assert ship.index("Holtrop") < ship.index("Round-bilge") < ship.index("Do not rely") < ship.index("Residuary")
    alone = command("estimate --volume 400 --length 20 --beam 10 --draft 2.2 --knots 5").stdout
    assert "No systematic series holds" in alone
    assert alone.index("Do not rely") < alone.index("Residuary")
    fast = command("estimate --tonnes 450 --knots 10,20,30").stdout
    assert fast.index("Residuary") < fast.index("Holtrop")
    assert "Do not rely" not in fast


@pytest.mark.parametrize(("table", "times"), [("tank.csv", 1), ("other.csv", 2)])
def test_the_notes_of_the_table_that_calibrates_the_case_are_given_once(folder, command, record, table, times):
    for name in ("tank.csv", "other.csv"):
        (folder / name).write_text("speed (m/s),resistance (N)\n1.0,3.2\n1.4,7.0\n1.8,12.5\n2.2,19\n")
    body = 'format = 1\n[[bodies]]\nshape = "wigley"\nlength = 30\nbeam = 3\ndraft = 1.9\n'
    (folder / "calibrated.toml").write_text(body + '[calibration]\ntowing_test = "tank.csv"\nscale = 10\n')
    line = f"extrapolate {table} calibrated.toml --scale 10"
    notes = empirical.read_towing_test(table).notes
    assert notes
    printed, listed = command(line).stderr, " ".join(record(line)["notes"])
    assert {(printed.count(note), listed.count(note)) for note in notes} == {(times, times)}
