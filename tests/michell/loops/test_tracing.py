"""A traced formula against NumPy, and its slopes against closed forms."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from michell.loops import Formula

SCALES = np.array([0.5, 2.0, 3.0])


def run(function, a, b):
    formula = pickle.loads(pickle.dumps(Formula(lambda rows: function(*rows[0]), (1, 2), len(SCALES))))
    slopes = np.empty((1, len(SCALES), 1, 2))
    return formula(np.array([[[a, b]]], float), slopes)[0], slopes[0, :, 0].T


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(0.05, 0.95), st.floats(0.1, 10))
def test_values_and_slopes(a, b):
    def function(a, b):
        return SCALES * np.sin(a * b) - np.arcsin(a) / b + (1 + b) ** 0.5 * a**2.5 + np.clip(b, SCALES / 100, 20)

    values, slopes = run(function, a, b)
    by_a = SCALES * b * np.cos(a * b) - 1 / (b * (1 - a * a) ** 0.5) + 2.5 * (1 + b) ** 0.5 * a**1.5
    by_b = SCALES * a * np.cos(a * b) + np.arcsin(a) / b**2 + 0.5 * a**2.5 / (1 + b) ** 0.5 + 1
    assert_allclose([values, *slopes], [function(a, b), by_a, by_b], rtol=1e-12, atol=1e-12)


def test_a_corner_has_the_mean_slope():
    values, slopes = run(lambda a, b: np.minimum(a, SCALES) + np.maximum(b, SCALES), 2, 2)
    assert_allclose([values, *slopes], [[2.5, 4, 5], [0, 0.5, 1], [1, 0.5, 0]])


def test_a_formula_that_reads_no_input():
    values, slopes = run(lambda a, b: SCALES, 1, 1)
    assert_allclose([values, *slopes], [SCALES, [0] * 3, [0] * 3])


@pytest.mark.parametrize("function", [lambda a, b: a or b, lambda a, b: a > b, lambda a, b: a**b, np.hypot])
def test_what_cannot_be_traced_is_refused(function):
    with pytest.raises(TypeError):
        run(function, 1, 1)
