"""The evaluators' centre of buoyancy and metacentric heights, against a box, `Hydrostatics` and finite differences."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import empirical
import michell
from michell.geometry import hulls_of, metacentric_heights, reshaped
from michell_design import read_case

MAIN = michell.shapes.round_bilge(length=40, beam=5, draft=1.5)
SIDE = michell.shapes.wigley(length=15, beam=1, draft=1).moved(x=-9, y=7)
VESSELS = {
    "transom": MAIN,
    "proa": michell.Vessel([MAIN, SIDE]),
    "swath": read_case(__file__.rpartition("tests")[0] + "examples/swath.toml").vessel,
}


def test_a_box_has_the_heights_of_the_textbook():
    box = michell.Hull([0, 30], [-2, 0], np.full((2, 2), 4.0))
    heights, _ = michell.WaveEvaluator(box, 5.0).metacentric_heights_and_gradient(box.half_breadths, 0.5)
    assert heights == pytest.approx([-1 + 8**2 / 24 - 0.5, -1 + 30**2 / 24 - 0.5])


@pytest.mark.parametrize("kind", [michell.WaveEvaluator, empirical.TotalEvaluator])
@pytest.mark.parametrize("name", VESSELS)
@settings(max_examples=3, deadline=None, derandomize=True)
@given(seed=st.integers(0, 1000))
def test_values_are_those_of_a_new_vessel_and_gradients_those_of_differences(kind, name, seed):
    vessel, random = VESSELS[name], np.random.default_rng(seed)
    evaluate, hulls = kind(vessel, 8.0), hulls_of(vessel)
    factors = [1 + 0.05 * np.sin(hull.stations / 9 + random.uniform(0, 6))[:, None] for hull in hulls]
    grids = [hull.half_breadths * factor for hull, factor in zip(hulls, factors, strict=True)]
    changes = [1e-5 * grid * random.uniform(0, 1, grid.shape) for grid in grids]
    batches = [np.array([grid, grid + change, grid - change]) for grid, change in zip(grids, changes, strict=True)]
    rest = michell.Vessel(list(map(reshaped, hulls, factors))).hydrostatics
    offsets = batches if len(hulls) > 1 else batches[0]
    for (values, gradients), expected in (
        (evaluate.centre_of_buoyancy_and_gradient(offsets), rest.centre_of_buoyancy),
        (evaluate.metacentric_heights_and_gradient(offsets, 1.0), metacentric_heights(rest, 1.0)),
    ):
        assert values[0] == pytest.approx(expected, rel=1e-9, abs=1e-9)
        pairs = zip(gradients if len(hulls) > 1 else [gradients], changes, strict=True)
        found = sum(np.tensordot(gradient[0], change) for gradient, change in pairs)
        assert found == pytest.approx((values[1] - values[2]) / 2, rel=1e-6, abs=1e-12)


def test_a_submerged_body_has_its_metacentres_at_its_centre_of_buoyancy():
    pontoon = next(hull for hull in VESSELS["swath"].hulls if hull.kind == "pontoon")
    heights, _ = michell.WaveEvaluator(pontoon, 8.0).metacentric_heights_and_gradient(pontoon.half_breadths, -9)
    assert heights == pytest.approx([pontoon.hydrostatics.centre_of_buoyancy[2] + 9] * 2)


def test_bad_input_is_named_and_a_used_evaluator_pickles():
    evaluate = michell.WaveEvaluator(MAIN, 8.0)
    batch = np.repeat(MAIN.half_breadths[None], 500, axis=0)
    heights = evaluate.metacentric_heights_and_gradient(batch, 0)[0]
    assert pickle.loads(pickle.dumps(evaluate)).metacentric_heights_and_gradient(batch[0], 0)[0] == pytest.approx(
        heights[-1]
    )
    batch[490, 3, 2] = np.nan
    for offsets, height, message in (
        (batch, 0, r"half_breadths\[490, 3, 2\] is nan"),
        (0 * batch[0], 0, "displace no water"),
        (batch[0], None, "centre_of_mass_z is None"),
    ):
        with pytest.raises(michell.InputError, match=message):
            evaluate.metacentric_heights_and_gradient(offsets, height)
