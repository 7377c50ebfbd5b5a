"""What the command says of shallow water, the allowance and appendages."""

import pytest

from michell import KNOT
from michell_design import read_case

CRITICAL = (9.80665 * 4) ** 0.5
MICHLET = (
    "0\n0\n0\n0\n0\n1\n9.81\n999.0\n1.14\n10.0\n10000\n1.2\n14.4\n0.0\n0.0\n"
    "2.0\n6.0\n5\n0\n512\n1\n3\n1.0\n1.0\n1\n21\n9\n3\n1.0,0.0,0.0\n"
    + "7\n" * 19
    + "1, 1.0, 1.0, 0.0\n2.5\n15\n0.5\n0\n0\n3\n1.0,0.0,0.0\n"
    + "0\n0\n" * 4
)


@pytest.fixture
def wigley(folder):
    def write(length, more=""):
        body = f'shape = "wigley"\nlength = {length}\nbeam = {length / 10}\ndraft = {length / 16}'
        (folder / "a.toml").write_text(f"format = 1\n[[bodies]]\n{body}\n[speeds]\nfroude = [0.3]\n{more}")

    return write


@pytest.fixture
def monohull(command):
    command("example monohull")


@pytest.mark.usefixtures("monohull")
def test_little_water_under_the_keel_raises_the_total_and_is_pointed_out(record):
    deep, shallow = (record(f"resistance monohull.toml --knots 5 {water}") for water in ("", "--depth 2.9"))
    assert shallow["friction"][0] / deep["friction"][0] == pytest.approx(1 + 0.57 * (2.6 / 2.9) ** 1.79)
    assert "draft/depth" in " ".join(shallow["warnings"])
    squat = shallow["notes"][shallow["note_codes"].index("squat-left-out")]
    assert squat.endswith("add --free. For the sinkage and the clearance, run michell attitude.")
    assert not record("resistance monohull.toml --knots 5 --depth 25")["notes"]


@pytest.mark.usefixtures("monohull")
def test_a_power_that_stops_at_the_peak_gets_the_speeds_on_either_side(command, record, folder):
    line = "monohull.toml --depth 4 --installed-power-kw 3000"
    result = record(f"resistance {line}")
    found = result["speed_for_power"]
    assert found["speed_bounds"] == pytest.approx([0.9 * CRITICAL, found["crossings"][-1]])
    assert found["speed"] == found["crossings"][0]
    assert "is in doubt" in result["warnings"][result["warning_codes"].index("power-speed-in-critical-range")]
    assert result["speed_for_power"]["warning_codes"][-1] == "power-speed-in-critical-range"
    text = " ".join(command(f"resistance {line}").stdout.split())
    assert "at least 10.96 knots" in text
    assert "from rest" not in text
    command(f"report {line} --output a.html")
    page = (folder / "a.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("at least 10.96 knots", "Raven", "ITTC (1978)", "Holtrop and Mennen"))


@pytest.mark.usefixtures("monohull")
@pytest.mark.slow
def test_a_free_vessel_that_grounds_is_not_told_to_search_higher(record):
    result = record("resistance monohull.toml --depth 2.9 --knots 4,9 --free")
    assert 7 < result["speed_for_power"]["stopped_at"] / KNOT <= 9
    assert "Search higher" not in " ".join(result["warnings"])
    assert "michell attitude" not in " ".join(result["notes"])


@pytest.mark.parametrize(("length", "words"), [(5, "allowance 0."), (20, "more."), (100, None), (250, "less.")])
def test_a_poor_default_allowance_gets_a_note(wigley, record, length, words):
    wigley(length)
    notes = " ".join(record("resistance a.toml")["notes"])
    assert words in notes if words else "allowance" not in notes
    assert "allowance" not in " ".join(record("resistance a.toml --correlation-allowance 0.0005")["notes"])


def test_flags_and_keys_set_the_same_allowance(wigley, record):
    wigley(100)
    by_flags = record("resistance a.toml --correlation-allowance ittc78 --roughness-height 0.3mm")["roughness"]
    assert by_flags > record("resistance a.toml --correlation-allowance ittc78")["roughness"]
    wigley(100, '[resistance]\ncorrelation_allowance = "ittc78"\nroughness_height = 3e-4')
    assert read_case("a.toml").resistance().roughness.tolist() == by_flags


def test_a_sweep_mixes_numbers_and_the_formula(wigley, command, folder):
    wigley(100, '[sweep.values]\n"resistance.correlation_allowance" = [0, "ittc78"]')
    command("sweep a.toml --output a.csv --workers 1")
    heading, *rows = (line.split(",") for line in (folder / "a.csv").read_text().splitlines() if line[0] != "#")
    smooth, rough = (float(row[heading.index("roughness")]) for row in rows)
    assert smooth == 0 < rough


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('correlation_allowance = "ittc"', 'or "ittc78"'),
        ("appendages = [{ wetted_area = 3 }]", "Give its kind"),
        ('appendages = [{ wetted_area = 3, kind = "fin" }]', "stabiliser-fins"),
    ],
)
def test_bad_keys_are_refused(wigley, command, keys, message):
    wigley(100, f"[resistance]\n{keys}")
    assert message in command("resistance a.toml", status=1).stderr


def test_michlets_input_gets_no_allowance_unless_one_is_given(folder, record):
    (folder / "in.mlt").write_text(MICHLET)
    result = record("resistance in.mlt")
    assert not any(result["roughness"])
    assert "allowance is 0" in " ".join(result["notes"])
    assert all(record("resistance in.mlt --correlation-allowance 0.0004")["roughness"])
