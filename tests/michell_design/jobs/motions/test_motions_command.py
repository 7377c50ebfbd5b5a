"""``michell motions`` and the batch's result, held against the library, limits and symmetries."""

import csv
import json
import math

import numpy as np
import pytest

import michell
import seakeeping
from michell.base import unwarned
from michell_design import read_case
from michell_design.batch.protocol import reply
from michell_design.cases.case import with_keys
from michell_design.cases.loading import afloat
from michell_design.jobs.motions import study
from michell_design.jobs.motions.plot import plot_polar, plot_response

WIGLEY = {"shape": "wigley", "length": 40, "beam": 3, "draft": 2}
PROA = """format = 1
speeds = { knots = 5 }
bodies = [
    { shape = "wigley", length = 40, beam = 3, draft = 2 },
    { shape = "wigley", length = 20, beam = 1.5, draft = 1, y = 9 },
]
"""


@pytest.fixture(autouse=True)
def _examples(command):
    for name in ("catamaran", "monohull", "swath"):
        command(f"example {name}")


def studied(name, **motions):
    return study.study_motions(with_keys(read_case(name), motions=motions))


def ask(**keys):
    request = {"result": "motions", "bodies": [WIGLEY | {"spacing": 10}], "speeds": {"knots": 20}} | keys
    return json.loads(reply(json.dumps(request).encode()))


def test_flags_and_keys_reach_the_library(record):
    flags = "--roll-gyradius 8 --pitch-gyradius 13 --yaw-gyradius 16 --roll-damping 0.1 --wave-amplitude 50cm"
    result = record(f"motions swath.toml --speed 0,6 --heading-deg 120 --wavelength 90,200 {flags}")
    case = read_case("swath.toml")
    direct = seakeeping.wave_response(
        case.vessel,
        [0, 6],
        [90, 200],
        heading_deg=[120],
        centre_of_mass=(None, 1),
        gyradii=(8, 13, 16),
        roll_damping=0.1,
        wave_amplitude=0.5,
        fins=[seakeeping.Fin(**fin) for fin in case.settings.to_dict()["fins"]],
    )
    for mode in ("heave", "roll", "pitch", "yaw"):
        np.testing.assert_allclose(result[mode]["amplitude"], abs(getattr(direct, mode)), rtol=1e-9)
    np.testing.assert_allclose(result["added_resistance"], direct.added_resistance, rtol=1e-9)


def test_each_csv_row_is_its_own_wave(command):
    lines = command("motions catamaran.toml --speed 0,5 --heading-deg 60,180 --wave-period 5,6,60 --format csv").stdout
    rows = [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(lines.splitlines())]
    assert len({(row["speed"], row["heading_deg"], row["wave_period"]) for row in rows}) == 12
    for row in rows:
        own, cosine = math.tau / row["wave_period"], math.cos(math.radians(row["heading_deg"]))
        assert row["wavelength"] == pytest.approx(math.tau * 9.80665 / own**2)
        assert row["encounter_frequency"] == pytest.approx(own - own**2 * row["speed"] * cosine / 9.80665)
    assert [row["heave"] for row in rows[2::3]] == pytest.approx([1] * 4, abs=0.02)


def test_the_table_shows_a_vessel_that_follows_a_long_wave(command):
    lines = command("motions catamaran.toml --knots 0 --heading-deg 120 --wavelength 40km").stdout.splitlines()
    *_, heave, roll, pitch, _, _ = map(float, lines[-1].split())
    assert (heave, roll, pitch) == pytest.approx((1, math.sqrt(0.75), 0.5), abs=0.02)


def test_many_speeds_give_their_peaks(command, record):
    lines = command("motions catamaran.toml").stdout.splitlines()
    result = record("motions catamaran.toml")
    pitch = np.degrees(result["pitch"]["amplitude"][-1][0])
    shown = [float(cell) for cell in lines[-3].split()]
    assert shown[4:6] == pytest.approx([pitch.max(), result["wavelength"][pitch.argmax()]], rel=1e-3)
    assert "--format csv" in lines[-1]


@pytest.mark.parametrize(("name", "heading_deg"), [("catamaran", 180), ("swath", 180), ("monohull", 90)])
def test_the_default_waves_span_each_resonance(record, name, heading_deg):
    result = record(f"motions {name}.toml --knots 0,18 --heading-deg {heading_deg}")
    for mode in ("heave", "pitch", "roll") if heading_deg == 90 else ("heave", "pitch"):
        for (encounter,) in result["encounter_frequency"]:
            assert min(encounter) < math.tau / result["natural_periods"][mode] < max(encounter)


def test_a_flag_replaces_the_cases_other_measure_and_the_calm_method_is_not_taken(record, folder):
    text = PROA + 'motions = { wavelength = [30, 50] }\nresistance = { method = "panel" }'
    (folder / "proa.toml").write_text(text, encoding="utf-8")
    result = record("motions proa.toml --wave-period 7")
    assert (result["wave_period"], result["method"]) == (pytest.approx([7]), "strip")


def test_a_loaded_vessel_floats_as_it_does_for_the_running_attitude(record):
    flags = "monohull.toml --knots 0 --mass 650t --centre-of-mass-x -4 --centre-of-mass-z 1"
    result, attitude = record(f"motions {flags} --wavelength 60"), record(f"attitude {flags}")
    assert result["mass"] == pytest.approx(650e3, rel=1e-3)
    assert [result["sinkage"], result["trim_deg"]] == pytest.approx(attitude["sinkage"] + attitude["trim_deg"], 1e-3)
    risen = 4 * math.tan(math.radians(result["trim_deg"]))
    assert result["centre_of_mass"] == pytest.approx([-4, 1 - result["sinkage"] - risen], abs=0.03)
    assert "refloated" in result["note_codes"]
    assert result["warnings"] == []


def test_fins_sink_with_a_heavier_swath():
    case = read_case("swath.toml")
    rest = case.vessel.hydrostatics
    added = 0.3 * rest.waterplane_area
    x = np.average([rest.centre_of_buoyancy[0], rest.centre_of_flotation[0]], weights=[rest.volume, added])
    mass = case.water.density * (rest.volume + added)
    loaded = afloat(with_keys(case, attitude={"mass": mass, "centre_of_mass_x": x}))
    assert [fin.z for fin in loaded.fins] == pytest.approx([-4.1, -4.1], abs=0.01)
    assert loaded.centre_of_mass[1] == pytest.approx(0.7, abs=0.01)


def test_a_vessel_held_upright_has_no_roll(command):
    result = command("motions monohull.toml --knots 10 --centre-of-mass-z 2 --wavelength 70 --format csv")
    (row,) = csv.DictReader(result.stdout.splitlines())
    assert (row["roll"], row["yaw_phase_deg"]) == ("", "")
    assert "held upright" in result.stderr


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--centre-of-mass-z 3 --heading-deg 90", 1, "--centre-of-mass-z below"),
        ("--centre-of-mass-z 3 --heading-deg 90 --mass 650t", 1, "m deeper"),
        ("--centre-of-mass-x 40", 1, "cannot float at rest"),
        ("--wave-period 0", 1, "Each --wave-period must"),
        ("--roll-damping 5", 1, "--roll-damping is 5"),
        ("--heading-deg 0:180:1000 --wavelength 10:90:1000", 1, "200,000"),
        ("--wavelength 50 --wave-period 5", 2, "either"),
        ("--method thin-ship", 2, "'strip', 'panel'"),
        ("--fineness 2", 2, "Add --method panel"),
        ("--against period", 2, "Add --plot"),
        ("--polar a.png --heading-deg 90", 2, "0:180:13"),
        ("--polar a.png --plot a.png", 2, "different names"),
    ],
)
def test_bad_input_gets_one_message(command, flags, status, words):
    result = command(f"motions monohull.toml --knots 10 {flags}", status=status)
    assert (result.stdout, result.stderr.count("Error:")) == ("", 1)
    assert words in result.stderr


@pytest.mark.parametrize("flags", ["--plot missing/a.png", "--polar a.jpg"])
def test_pictures_are_checked_before_the_work(command, monkeypatch, flags):
    monkeypatch.setattr(study, "study_motions", lambda case: pytest.fail("The work began."))
    assert flags.split("/")[-1].split()[-1] in command(f"motions catamaran.toml {flags}", status=1).stderr


def test_the_polar_plot_takes_both_sides_only_of_a_lopsided_vessel(record, folder):
    (folder / "proa.toml").write_text(PROA, encoding="utf-8")
    assert record("motions proa.toml --wavelength 40 --polar proa.svg")["heading_deg"][-1] == 345
    assert study.is_symmetric(read_case("swath.toml").vessel)
    assert (folder / "proa.svg").stat().st_size > 10_000


def test_the_polar_plot_mirrors_a_symmetric_vessel_with_its_bow_up():
    found = studied("catamaran.toml", heading_deg=[0, 90, 180], wavelength=60)
    axes = plot_polar(found).axes[2]
    angles, radii = axes.lines[-1].get_data()
    pitch = dict(zip(np.degrees(angles).round(), radii, strict=True))
    expected = np.degrees(abs(found.response.pitch[-1, :, 0]))
    assert [pitch[0], pitch[90], pitch[180], pitch[270]] == pytest.approx(expected[[0, 1, 2, 1]])
    centre, head, starboard = axes.transData.transform([(0, 0), (math.pi, 1), (math.pi / 2, 1)])
    assert head[1] > centre[1] + 1
    assert starboard[0] > centre[0] + 1


def test_rings_mark_the_natural_period():
    found = studied("catamaran.toml")
    (axes,) = (each for each in plot_response(found, "encounter").axes if each.get_title("left") == "Heave")
    rings = np.concatenate([line.get_xdata() for line in axes.lines if line.get_marker() == "o"])
    assert rings == pytest.approx([math.tau / found.response.natural_periods.heave] * 7)


def test_the_batch_gives_the_librarys_response_with_its_notes():
    answer = ask(motions={"wavelength": {"start": 40, "stop": 80, "count": 3}})
    boat = michell.Vessel.catamaran(michell.shapes.wigley(40, 3, 2), 10)
    direct = unwarned(seakeeping.wave_response)(boat, 20 * michell.KNOT, [40, 60, 80])
    assert answer["result"]["heave"]["amplitude"][0][0] == pytest.approx(abs(direct.heave))
    assert answer["note_codes"] == ["centre-of-mass-assumed", "gyradii-assumed"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"motions": {"roll_damping": 2}}, "motions.roll_damping is 2"),
        ({"motions": {"method": "panel", "fineness": 50}}, "motions.fineness"),
        ({"motions": {"method": "strips"}}, "Did you mean 'strip'?"),
        ({"motions": {"wavelength": 50, "wave_period": 5}}, "only one of"),
        ({"motions": {"heading_deg": []}}, "0 headings"),
        ({"attitude": {"centre_of_mass_z": 100}}, "attitude.centre_of_mass_z below"),
    ],
)
def test_the_batch_names_the_key_that_mends_a_fault(keys, words):
    assert words in ask(**keys)["error"]
