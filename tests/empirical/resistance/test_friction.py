"""Friction lines, against published values and an independent line."""

import numpy as np
import pytest
from scipy.optimize import brentq

from empirical import friction_coefficient
from empirical.resistance.friction import FRICTION_LINES
from michell import InputError


@pytest.mark.parametrize(
    ("line", "reynolds", "expected"),
    [("ittc57", 1e6, 4.688e-3), ("ittc57", 1e9, 1.531e-3), ("prandtl-schlichting", 1e7, 3.004e-3)],
)
def test_tabulated_values(line, reynolds, expected):
    assert friction_coefficient(reynolds, friction_line=line) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("reynolds", [1e6, 1e7, 1e8, 1e9])
def test_the_flat_plate_line_is_near_schoenherrs(reynolds):
    schoenherr = brentq(lambda value: 0.242 / np.sqrt(value) - np.log10(reynolds * value), 1e-4, 1e-2)
    assert friction_coefficient(reynolds, friction_line="katsui") == pytest.approx(schoenherr, rel=0.02)


@pytest.mark.parametrize("line", FRICTION_LINES)
def test_there_is_no_pole_on_the_way_to_rest(line):
    reynolds = np.concatenate([[0], np.geomspace(1, 1e12, 2000)])
    coefficient = friction_coefficient(reynolds, friction_line=line)
    assert coefficient[0] < 0.02
    assert (np.diff(coefficient) < 1e-15).all()
    assert (np.diff(coefficient * reynolds**2) > 0).all()


@pytest.mark.parametrize(
    ("reynolds", "line"), [(-1.0, "ittc57"), ([1e6, np.nan], "ittc57"), ("1e6", "ittc57"), (1e6, "blasius")]
)
def test_bad_input(reynolds, line):
    with pytest.raises(InputError):
        friction_coefficient(reynolds, friction_line=line)
