"""A flow method that is added to the table works everywhere, with no other edit."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

import empirical
import michell
import seakeeping
from empirical.methods import METHODS
from empirical.methods.protocol import Band, Constants, Flow, FlowMethod
from michell.base import speed_array
from michell_design.cli import main

WATER = michell.Water(density=1000)
BOX = michell.Hull([-10, 10], [-1, 2], np.full((2, 2), 1.0))


class Suction(FlowMethod):
    name, title, description, caveat = "suction", "plain suction", "Drag and suction go as U².", "It is made up."
    constants, band = Constants(), Band(total=0.1, wave=0, transom=0, viscous_interference=0, beyond=0)

    def flow(self, vessel, speed, water, options, *, loads=False):
        speed = speed_array(speed)[()]
        return Flow(speed, 30 * speed**2, loads=np.multiply.outer(speed**2, [-1000.0, 0, 30, 0]))


@pytest.fixture(autouse=True, params=["quick", "slow"])
def _registered(request, monkeypatch):
    monkeypatch.setitem(METHODS, "suction", Suction())
    METHODS["suction"].is_slow = request.param == "slow"


@pytest.mark.parametrize("speed", [5.0, np.array([2.0, 5.0])])
def test_in_the_total(speed):
    result = empirical.total_resistance(BOX, speed, WATER, method="suction")
    assert result.wave == pytest.approx(30 * speed**2)
    assert result.uncertainty == pytest.approx(0.1 * result.total)
    assert result.waves.resistance == pytest.approx(empirical.total_resistance(BOX, speed, WATER).wave)


def test_in_the_running_attitude():
    result = seakeeping.running_attitude(BOX, [2.0, 5.0], WATER, method="suction")
    assert result.sinkage.tolist() == pytest.approx(1000 * result.speed**2 / (1000 * WATER.gravity * 40), rel=1e-3)
    assert result.wave_resistance.tolist() == pytest.approx([120, 750])


@pytest.mark.parametrize(
    ("command", "key"), [("resistance", "wave"), ("resistance --free", "wave"), ("attitude", "wave_resistance")]
)
def test_in_the_command(tmp_path, command, key):
    michell.write_hull(BOX, tmp_path / "box.csv")
    flags = ["--speed", "2,5", "--method", "suction", "--json"]
    result = CliRunner().invoke(main, [*command.split(), str(tmp_path / "box.csv"), *flags], catch_exceptions=False)
    record = json.loads(result.stdout)
    assert (record["method"], record[key]) == ("suction", pytest.approx([120, 750]))


def test_thin_ship_theory_is_not_run_for_another_method(monkeypatch):
    monkeypatch.setattr("empirical.methods.thin_ship._wave_resistance", None)
    assert empirical.total_resistance(BOX, 5.0, WATER, method="suction").total > 0
    assert seakeeping.running_attitude(BOX, 5.0, WATER, method="suction").status == "ok"
