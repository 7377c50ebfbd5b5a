"""The reduced form against `wave_resistance` and the evaluator."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from loop_cases import CASES, SPEEDS, bodies, changed, packed, rebuilt, tight
from michell import InputError, WaveEvaluator

HULL = CASES["plain"][0]
GRID = HULL.half_breadths
BASIS = GRID * np.cos(np.outer([2, 5, 9], HULL.stations + 0.2))[..., None]


@pytest.mark.parametrize("case", CASES)
def test_against_wave_resistance(case):
    (vessel, water), random = CASES[case], np.random.default_rng(0)
    parents, variants = [hull.half_breadths for hull in bodies(vessel)], [changed(vessel, random) for _ in range(3)]
    basis = [np.array([grids[body] for grids in variants]) - parent for body, parent in enumerate(parents)]
    evaluate, weights = WaveEvaluator(vessel, SPEEDS, water), np.array([0.6, -0.3, 0.1])
    grids = [parent + np.tensordot(weights, shapes, 1) for parent, shapes in zip(parents, basis, strict=True)]
    values = evaluate.reduced(packed(vessel, basis))(weights)
    assert_allclose(values, evaluate(packed(vessel, grids)), rtol=1e-11)
    assert_allclose(values, tight(rebuilt(vessel, grids), SPEEDS, water), rtol=2e-4)


@pytest.mark.parametrize("batch", [(), (4, 2), (0,), (20_000,)])
@pytest.mark.parametrize("speed", [1.2, 0.0, [[1.0, 0.0], [1.5, 2.0]]])
def test_shapes_matrix_and_gradient(speed, batch):
    form, weights = WaveEvaluator(HULL, speed).reduced(BASIS), np.random.default_rng(0).normal(size=(*batch, 3))
    values, gradients = form.value_and_gradient(weights)
    assert np.shape(values) == batch + np.shape(speed) == gradients.shape[:-1]
    assert_array_equal(form.matrix, form.matrix.swapaxes(-1, -2))
    vectors = np.insert(weights, 0, 1, axis=-1).reshape(-1, 4)
    assert_allclose(np.ravel(values), np.einsum("hi,...ij,hj->h...", vectors, form.matrix, vectors).ravel(), rtol=1e-9)
    differences = [(form(weights + step) - form(weights - step)) / 2 for step in np.eye(3)]
    assert_allclose(gradients, np.stack(differences, axis=-1), rtol=1e-6, atol=1e-12)


def test_another_parent():
    evaluate = WaveEvaluator(HULL, 1.2)
    assert evaluate.reduced(BASIS, 0 * GRID)([0, 2, 0]) == pytest.approx(4 * evaluate(BASIS[1]), rel=1e-12)


def test_it_pickles():
    form = WaveEvaluator(HULL, 1.2).reduced(BASIS)
    copy = pickle.loads(pickle.dumps(form))
    assert copy([1, 2, 3]) == form([1, 2, 3])
    assert not copy.matrix.flags.writeable


@pytest.mark.parametrize(
    ("basis", "parent", "message"),
    [
        (GRID, None, "basis is a batch"),
        (BASIS[:0], None, "basis is a batch"),
        (BASIS[:, 1:], None, "basis has the shape"),
        (BASIS * [[[1]], [[np.nan]], [[1]]], None, r"basis\[1, 0, 0\] is nan"),
        (BASIS, BASIS, "parent is a batch"),
        (BASIS, GRID * np.nan, r"parent\[0, 0\] is nan"),
        (np.broadcast_to(GRID, (2000, *GRID.shape)), None, "fewer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_shapes(basis, parent, message):
    with pytest.raises(InputError, match=message):
        WaveEvaluator(HULL, np.linspace(1, 2, 300 if message == "fewer" else 1)).reduced(basis, parent)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 2], "must end in 3"),
        (1.0, "must end in 3"),
        ([[0, 0, 0], [0, np.inf, 0]], r"weights\[1\]"),
        (np.broadcast_to(0.0, (2_000_000_000, 3)), "fewer hulls"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(InputError, match=message):
        WaveEvaluator(HULL, 1.2).reduced(BASIS)(weights)
