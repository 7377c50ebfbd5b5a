"""Speeds come back in the unit that was asked for, and forces and powers in one that suits them."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import michell
from michell_design import optimize, read_case
from michell_design.jobs.optimize.plot import plot_optimum
from michell_design.jobs.resistance.plot import plot_resistance
from michell_design.jobs.resistance.study import predict
from michell_design.output.columns import unit_for

KAYAK = 'format = 1\nbodies = [{ shape = "wigley", length = 5, beam = 0.5, draft = 0.15 }]\n'


@pytest.mark.parametrize(
    ("key", "ends", "label", "size"),
    [
        ("knots", [3, 5], "Speed, knots", michell.KNOT),
        ("speed", [1.5, 2.5], "Speed, m/s", 1),
        ("froude", [0.2, 0.4], "Froude number", math.sqrt(9.80665 * 5)),
    ],
)
def test_every_panel_runs_over_the_speeds_as_they_were_asked_for(folder, key, ends, label, size):
    Path("kayak.toml").write_text(f"{KAYAK}speeds = {{ {key} = {ends} }}")
    prediction = predict(read_case("kayak.toml"))
    assert prediction.resistance.speed == pytest.approx(np.multiply(ends, size))
    for axes in plot_resistance(prediction).axes:
        assert (axes.get_xlabel(), axes.get_xlim()) == (label, pytest.approx(ends))


def test_a_kayaks_report_has_no_knots_or_kilowatts(command):
    Path("kayak.toml").write_text(KAYAK)
    command("report kayak.toml --speed 1:3:3 --propulsive-efficiency 0.7 --installed-power-kw 0.5")
    page = Path("kayak.html").read_text(encoding="utf-8")
    assert "cannot absorb 500 W" in page
    assert [word for word in (" knots", " kW", " kN", ">kW", ">kN") if word in page] == []


@settings(derandomize=True)
@given(st.floats(1e-4, 9e9))
def test_the_largest_value_needs_no_leading_zeros_and_at_most_four_figures(largest):
    unit, size = unit_for(largest, "W")
    assert size == {"mW": 1e-3, "W": 1, "kW": 1e3, "MW": 1e6}[unit]
    assert (10 if size > 1 else 0.1) <= largest / size < 10_000


def test_an_outrigger_has_a_body_plan_of_its_own(folder):
    Path("a.toml").write_text("""format = 1
        bodies = [
            { shape = "wigley", length = 100, beam = 8, draft = 4 },
            { shape = "wigley", length = 35, beam = 2, draft = 1.8, spacing = 24 },
        ]
        optimize = { designs = 50, speeds = { froude = 0.35 }, variables = { "bodies.1.spacing" = [20, 30] } }""")
    figure = plot_optimum(optimize(read_case("a.toml"), panel_correction=False))
    plans = [axes for axes in figure.axes if axes.get_title("left").startswith("Body plan")]
    assert [axes.dataLim.width for axes in plans] == pytest.approx([8, 2], rel=0.01)
    assert "Froude number" in [axes.get_xlabel() for axes in figure.axes]
