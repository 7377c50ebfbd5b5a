"""A case's ``[[fins]]`` in each command, and the centre of mass of the speed loss."""

import csv
import json
import tomllib

import numpy as np
import pytest
import tomli_w

import michell
import seakeeping
from michell_design import read_case
from michell_design.batch import protocol
from michell_design.cases.writing import write_case


@pytest.fixture
def keys(command, folder):
    command("example swath")
    return tomllib.loads((folder / "swath.toml").read_text(encoding="utf-8"))


@pytest.fixture
def save(folder):
    return lambda keys: (folder / "a.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")


def test_the_example_runs_nearly_level_at_all_its_speeds(keys, command):
    result = command("attitude swath.toml --format csv")
    rows = list(csv.DictReader(result.stdout.splitlines()))
    assert [row["status"] for row in rows] == ["ok"] * 17
    assert "Warning" not in result.stderr
    for row in rows:
        assert abs(float(row["trim_deg"])) < 1.5
        assert float(row["fin_1_attack_deg"]) == pytest.approx(float(row["trim_deg"]) - 1.5)
        assert float(row["fin_2_stability"]) < 0 < float(row["pitch_stability"]) < float(row["fin_1_stability"])
        assert row["unstable_speed"] == ""
        assert float(row["unstable_speed_without_fins"]) < 10 * michell.KNOT


def test_the_fins_drag_counts_held_and_free(keys, save, record):
    save(keys | {"fins": []})
    bare, held, free = (
        record(f"resistance {name} --knots 10") for name in ("a.toml", "swath.toml", "swath.toml --free")
    )
    fins = [seakeeping.Fin(**fin) for fin in keys["fins"]]
    direct = seakeeping.running_attitude(
        read_case("a.toml").vessel, 10 * michell.KNOT, fins=fins, centre_of_mass=(None, 1)
    )
    assert held["total"] + free["total"] == pytest.approx([direct.fixed_resistance, direct.resistance])
    assert free["appendage"] == pytest.approx([sum(fin.drag for fin in direct.fins)])
    growth = 1 + held["appendage"][0] / bare["total"][0]
    assert growth > 1.03
    for name in ("total", "coefficient", "effective_power"):
        assert held[name] == pytest.approx([growth * bare[name][0]])
    assert held["power"]["installed"] == pytest.approx([growth * bare["power"]["installed"][0]])


def test_a_sweep_a_request_and_a_written_case_have_the_fins(keys, save, command, folder):
    keys["speeds"] = {"knots": 20}
    save(keys | {"sweep": {"values": {"fins.stabilisers.angle_deg": [-1.5, 6]}}})
    expected = read_case("a.toml").resistance().total[0]
    command("sweep a.toml --workers 1 --output rows.csv")
    given, steep = csv.DictReader((folder / "rows.csv").read_text(encoding="utf-8").splitlines())
    assert float(given["total"]) == pytest.approx(expected)
    assert float(steep["appendage"]) > 1.5 * float(given["appendage"])
    assert json.loads(protocol.reply(json.dumps(keys).encode()))["result"]["total"] == pytest.approx([expected])
    write_case(read_case("a.toml"), folder / "b.toml")
    assert read_case("b.toml").resistance().total == pytest.approx([expected])


def test_the_report_has_the_fins_and_their_names_as_text(keys, save, command, folder):
    keys["fins"][0]["name"] = "<b>aft"
    save({name: table for name, table in keys.items() if name not in ("attitude", "speed_loss")})
    command("report a.toml --knots 5")
    page = (folder / "a.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("&lt;b&gt;aft", "Level angle", "Whicker"))
    assert "<b>aft" not in page


def test_a_held_fin_that_stalls_brings_a_warning_and_single_brackets_an_error(keys, save, command):
    save(keys | {"fins": [keys["fins"][0] | {"angle_deg": 25}]})
    assert "may stall" in command("resistance a.toml --knots 10").stderr
    save(keys | {"fins": keys["fins"][0]})
    assert "[[fins]]" in command("resistance a.toml", status=1).stderr


@pytest.mark.parametrize(("own", "height"), [({}, 1), ({"centre_of_mass_z": 0}, 0)])
def test_the_speed_loss_takes_the_attitudes_centre_of_mass_unless_it_has_its_own(keys, save, record, own, height):
    save(keys | {"speed_loss": keys["speed_loss"] | own})
    rest = read_case("a.toml").vessel.hydrostatics
    metacentric = rest.centre_of_buoyancy[2] + rest.longitudinal_inertia / rest.volume - height
    period = 2 * np.pi * 0.275 * 50 * np.sqrt(1.75 / (9.80665 * metacentric))
    assert record("speed-loss a.toml --h3 2")["ship"]["pitch_period"] == pytest.approx(period, rel=1e-3)
