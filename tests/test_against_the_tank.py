"""A few models of the towing-tank library. benchmarks/validation.py scores them all."""

from dataclasses import replace

import numpy as np
import pytest

import tank
import tank_band
import tank_pairs
import tank_runs
import tank_score
import validation
from empirical.methods import METHODS


@pytest.mark.parametrize(
    ("name", "most"),
    [
        *[("wigley-insel-fixed", 0.05), ("wigley-insel-0.3", 0.07), ("series60-kim-jenkins", 0.07)],
        *[("athena-free", 0.09), ("southampton-5b-0.3", 0.07)],
    ],
)
def test_thin_ship_theory_keeps_its_error_and_its_band_holds_it(data, name, most):
    (prediction,) = tank_runs.predict(tank.library(data, names=[name], every=3), "thin-ship")
    assert not prediction.failures
    assert tank_score.rms(prediction.errors()) <= most
    held, width = tank_band.held([prediction])
    assert held >= 0.75
    assert width < 0.14


@pytest.mark.parametrize("method", ["thin-ship", "panel"])
def test_a_larger_catamaran_is_within_seven_per_cent(data, method):
    (model,) = tank.library(data, names=["delft372"])
    model = model.only(model.runs["froude"] >= 0.299).thinned(1 if method == "thin-ship" else 4)
    assert tank_score.rms(tank_runs.predict([model], method, cache=None)[0].errors()) <= 0.07


def test_the_band_holds_the_share_that_is_printed(data):
    held, _ = tank_band.held(tank_runs.predict(tank.library(data, families=tank.CORE, every=5), "thin-ship"))
    assert held >= METHODS["thin-ship"].band.coverage


def test_the_manual_has_the_bands_of_the_code_and_the_coverage_that_was_measured():
    assert validation.shares_table() in (validation.DOCS / "total-resistance.md").read_text(encoding="utf-8")
    rows = (validation.DOCS / "validation.md").read_text(encoding="utf-8").splitlines()
    cells = next(row for row in rows if row.startswith("| **The band**")).split("|")[2:4]
    assert [int(cell.split()[0]) / 100 for cell in cells] == [METHODS[name].band.coverage for name in validation.BOTH]


def test_a_fast_transom_hull_sinks_as_in_the_tank(data):
    (prediction,) = tank_runs.predict(tank.library(data, names=["southampton-4c"], every=2), "thin-ship")
    assert (prediction.computed("sinkage")[prediction.model.runs["froude"] < 0.75] > 0).all()
    assert tank_score.rms(prediction.errors("sinkage")) < 1.8e-3


def test_moving_the_centre_of_buoyancy_costs_what_the_tank_says(data):
    models = tank.library(data, names=["series60-4215", "series60-4217"], every=2)
    ratios = tank_pairs.ratios(*tank_runs.predict(models, "thin-ship"))
    assert len(ratios.froude) > 4
    assert np.abs(ratios.computed - ratios.measured).max() < 0.05


def test_a_fit_finds_the_constants_that_made_the_runs(data):
    models = tank.library(data, names=["wigley-insel-fixed", "athena-fixed"], every=2)
    truth = tank_score.shipped() | {"height": 0.8, "running_wetted_area": 0.3}
    made = []
    for each in tank_score.with_constants(tank_runs.predict(models, "thin-ship"), truth):
        runs = each.model.runs.copy()
        runs["total"] = each.computed("total")
        made.append(replace(each, model=replace(each.model, runs=runs)))
    held = {name: value for name, value in truth.items() if name not in ("height", "running_wetted_area")}
    assert tank_score.fit({"thin-ship": made}, held=held) == pytest.approx(truth, rel=0.02)


@pytest.mark.parametrize("name", ["wigley-insel-fixed", "athena-free", "southampton-5b-0.3"])
def test_panels_are_within_nine_per_cent(data, name):
    (prediction,) = tank_runs.predict(tank.library(data, names=[name], every=6), "panel", cache=None)
    assert not prediction.failures
    assert tank_score.rms(prediction.errors()) <= 0.09


def test_families_count_alike_and_a_run_with_no_result_is_reported(data):
    def off_by(model, error):
        totals = (1 + error) * model.runs["total"] * model.unit_force
        return tank_runs.Prediction(model, [tank_runs.Flow(total=total) for total in totals])

    errors = {"wigley-ju": 0.1, "wigley-insel-fixed": -0.3, "athena-fixed": 0.4, "bui-swath": 5.0}
    predictions = [off_by(model, errors[model.name]) for model in tank.library(data, names=errors)]
    predictions[0].flows[0] = tank_runs.Flow(reason="it diverged")
    assert tank_score.score(predictions) == pytest.approx(0.3)
    assert np.isnan(tank_score.score(predictions, "sinkage"))
    assert "`athena-fixed` at Fn 0.28: it diverged" in validation.coverage({"thin-ship": predictions}, 1)
