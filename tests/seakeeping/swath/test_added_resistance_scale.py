"""The default scale of the added resistance, held against the paper's quick estimate and against computed motions."""

import numpy as np
import pytest

import seakeeping
from swath_example import example_ship
from swath_scale import FAMILY, SPEED, WATER, quick_scales, side_by_side


def test_the_quick_estimate_implies_a_scale_in_proportion_to_the_power():
    # By hand at h3 = 6 m: a loss of 0.00967, times 4.25 and 259.2 kN in calm water, over 0.1325 of 25.34 MN.
    assert quick_scales(example_ship())[-1] == pytest.approx(0.003173, rel=1e-3)
    assert quick_scales(example_ship(effective_power=3e6))[-1] == pytest.approx(1.5 * 0.003173, rel=1e-3)


def test_the_natural_loss_is_a_little_more_than_the_quick_estimate():
    ship, h3 = FAMILY["middle"].particulars(SPEED), np.arange(1.0, 7.0)
    loss = 1 - seakeeping.swath_speed_loss(ship, h3=h3, water=WATER).natural
    ratios = loss / (1 - seakeeping.quick_speed_loss(ship, h3=h3).swath)
    assert 1 < ratios.min() <= ratios.max() < 1.5


def test_the_regression_is_near_the_computed_motions_in_the_highest_sea_of_the_quick_estimate():
    # With no fins, since their part in the computed added resistance is the least certain.
    added, motion, _ = (paper / computed for paper, computed in side_by_side(FAMILY["no fins"], 6.0))
    assert 1 / 2 < added < 2
    assert 1 / 1.5 < motion < 1.5
