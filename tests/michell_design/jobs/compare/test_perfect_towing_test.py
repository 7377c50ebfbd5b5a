"""The prediction for a model, which is built at its own size, must scale up to the prediction for its ship."""

from pathlib import Path

import numpy as np
import pytest
import tomli_w

import empirical
import michell
from michell_design import compare, read_case

pytestmark = pytest.mark.usefixtures("folder")

SCALE = 10
POWERS = dict.fromkeys(("length", "beam", "draft", "freeboard", "spacing", "x", "z", "depth"), 1)
POWERS |= dict.fromkeys(("diameter", "strut_length", "strut_beam", "centre_of_mass_z"), 1)
POWERS |= dict.fromkeys(("area", "wetted_area", "frontal_area"), 2)

FERRY = {"shape": "round_bilge", "length": 24, "beam": 2.2, "draft": 1.25, "freeboard": 1.6, "transom_ratio": 0.55}
CATAMARAN = {"bodies": [FERRY | {"spacing": 6.5}], "resistance": {"correlation_allowance": "ittc78"}}
WIGLEY = {"shape": "wigley", "length": 30, "beam": 3, "draft": 1.9, "freeboard": 1.5}
FITTINGS = {"frontal_area": 30, "appendages": [{"wetted_area": 4, "length": 0.8}], "friction_line": "katsui"}
SWATH = {"shape": "swath", "length": 28, "diameter": 2.1, "draft": 3.2, "spacing": 11}
SHIPS = {
    "catamaran": CATAMARAN,
    "free catamaran": CATAMARAN | {"attitude": {"free": True, "centre_of_mass_z": 1.5}},
    "fitted out": {"bodies": [FERRY], "resistance": FITTINGS | {"form_factor": 0.2}},
    "shallow": {"bodies": [WIGLEY], "water": {"depth": 25}, "resistance": {"real_fluid": False}},
    "swath": {
        "bodies": [SWATH | {"strut_length": 23, "strut_beam": 0.9}],
        "fins": [{"count": 2, "area": 4.5, "aspect_ratio": 3.5, "x": -11, "z": -2.15, "angle_deg": -2}],
    },
    "panels": {"bodies": [WIGLEY], "resistance": {"method": "panel", "fineness": 0.5}},
    "free panels": {"bodies": [WIGLEY], "resistance": {"method": "panel", "fineness": 0.5}, "attitude": {"free": True}},
}


def shrunk(value, key=None):
    if isinstance(value, dict):
        return {name: shrunk(each, name) for name, each in value.items()}
    if isinstance(value, list):
        return [shrunk(each) for each in value]
    return value / SCALE ** POWERS[key] if key in POWERS else value


def tow(ship, with_air=False):
    """Write the ship's case and its model's predicted test, and return the ship's speeds."""
    model = shrunk(ship)
    model["water"] = model.get("water", {}) | {"kind": "fresh", "temperature": 20}
    model["resistance"] = model.get("resistance", {}) | {"correlation_allowance": 0}
    for name, keys in ("ship", ship), ("model", model):
        Path(f"{name}.toml").write_text(tomli_w.dumps({"format": 1, **keys}))
    curve = read_case("model.toml").resistance([2.0, 3.5])
    columns = np.transpose([curve.speed, curve.total, curve.air * with_air])
    np.savetxt("runs.csv", columns, delimiter=",", header="Speed (m/s),RT (N),Air (N)", comments="")
    return curve.speed * SCALE**0.5


@pytest.mark.parametrize("name", SHIPS)
def test_both_commands_give_back_the_prediction(record, name):
    tow(SHIPS[name])
    compared = record(f"compare ship.toml runs.csv --scale {SCALE} --model-temperature 20")
    # A free model has more friction for its size, and so a slightly different trim.
    assert compared["change"][1] == pytest.approx([0, 0], abs=3e-3 if "free" in name else 1e-5)
    ship = record(f"extrapolate runs.csv ship.toml --scale {SCALE} --model-temperature 20")
    assert ship["total"] == pytest.approx(compared["total"][1], rel=1e-9)
    parts = ("friction", "viscous_pressure", "roughness", "residuary", "spray", "appendage", "air")
    assert np.sum([ship[part] for part in parts], axis=0) == pytest.approx(ship["total"])


def test_so_does_python_with_a_measured_air_drag():
    speeds = tow(SHIPS["fitted out"], with_air=True)
    case = read_case("ship.toml")
    ship = case.extrapolate(empirical.read_towing_test("runs.csv"), SCALE, michell.Water.fresh(20))
    assert compare([case, ship], speeds).change[1].tolist() == pytest.approx([0, 0], abs=1e-5)


def test_a_test_that_differs_keeps_its_difference_by_froudes_law(record):
    tow(CATAMARAN)
    line = f"extrapolate runs.csv ship.toml --scale {SCALE} --model-temperature 20"
    before = np.array(record(line)["total"])
    runs = np.loadtxt("runs.csv", delimiter=",", skiprows=1)[:, :2] + [0, 1]
    np.savetxt("runs.csv", runs, delimiter=",", header="Speed (m/s),RT (N)", comments="")
    one_newton = SCALE**3 * michell.Water().density / michell.Water.fresh(20).density
    assert record(line)["total"] == pytest.approx(before + one_newton)


def test_a_ship_that_cannot_run_free_is_scaled_at_rest(record):
    tow(SHIPS["swath"] | {"fins": []})
    line = f"extrapolate runs.csv ship.toml --scale {SCALE}"
    free = record(line + " --free")
    assert "test-scaled-at-rest" in free["warning_codes"]
    assert free["total"] == record(line)["total"]
