"""Motions at rest, against the values that benchmarks/motions_capytaine.py stored. Signs and phases count."""

import functools

import numpy as np
import pytest

import motions_capytaine
from motions_capytaine import HEADINGS_DEG, MODES, RATIOS

# Strips miss these by more than 0.15 of the wave's amplitude or slope.
NEAR_ROLL_RESONANCE = pytest.mark.xfail(reason="0.17 in the shortest wave, where resonance doubles the roll")
BETWEEN_HULLS = pytest.mark.xfail(reason="0.25, since by strips a hull does not feel the other's waves")
MISSES = {("monohull", 135, "roll"): NEAR_ROLL_RESONANCE, ("swath", 90, "heave"): BETWEEN_HULLS}
# The SWATH's heave resonates at 3.1 lengths, where nothing here damps it but its own slight waves.
LONGEST = {"monohull": 3.0, "catamaran": 3.0, "swath": 2.5}


@functools.cache
def errors(vessel):
    return np.abs(motions_capytaine.by_strips(motions_capytaine.cases()[vessel]) - motions_capytaine.stored()[vessel])


@pytest.mark.parametrize(
    ("vessel", "heading_deg", "mode"),
    [
        pytest.param(vessel, heading_deg, mode, marks=MISSES.get((vessel, heading_deg, mode), ()))
        for vessel in LONGEST
        for heading_deg in HEADINGS_DEG.tolist()
        for mode in MODES
    ],
)
def test_each_motion_is_capytaines(vessel, heading_deg, mode):
    assert errors(vessel)[heading_deg == HEADINGS_DEG, LONGEST[vessel] >= RATIOS, MODES.index(mode)].max() < 0.15


def test_the_monohulls_roll_in_bow_seas_is_capytaines_further_from_resonance():
    assert errors("monohull")[HEADINGS_DEG == 135, RATIOS > 1, MODES.index("roll")].max() < 0.15


def test_the_mean_force_at_rest_has_the_size_and_sign_of_capytaines():
    """Gerritsma and Beukelman's formula is up to ten times too high here."""
    drift = np.array(
        [
            [0.80, 1.06, 0.93, 0.39, 0.02],
            [1.19, 1.05, 1.03, 0.29, 0.01],
            [1.33, 3.01, 0.49, 0.06, 0.00],
            [-0.99, -1.58, -0.92, -0.17, -0.01],
        ]
    )
    found = motions_capytaine.drift_by_strips(motions_capytaine.cases()["monohull"])
    assert np.sqrt(np.mean((found - drift) ** 2)) < 0.15 * drift.max()
    assert found.sum(axis=1) == pytest.approx(drift.sum(axis=1), rel=0.65)
