"""How many runs the band of uncertainty holds, and the fit of its shares."""

from collections import Counter
from collections.abc import Callable
from unittest import mock

import numpy as np
from scipy.optimize import minimize

from empirical.methods import METHODS
from empirical.methods.protocol import Band
from tank_runs import Prediction

_HELD = 0.9  # Of the runs
_FITTED = 4  # The first fields of a `Band`


def misses_and_widths(predictions: list[Prediction]):
    """Return how far each measurement lies from the total, and the band's half-width, both over that total."""
    rows = np.hstack(
        [[each.model.runs["total"], each.computed("total"), each.computed("uncertainty")] for each in predictions]
    )
    measured, total, band = rows[:, np.isfinite(rows).all(axis=0)]
    return np.abs(measured / total - 1), band / total


def held(predictions: list[Prediction]) -> tuple[float, float]:
    """Return the share of the runs that the band holds, and its mean half-width."""
    misses, widths = misses_and_widths(predictions)
    return float(np.mean(misses <= widths)), float(widths.mean())


def fit(unseen: Callable[[], list[Prediction]]) -> Band:
    """Return the shares that best suit the core families' runs, which `unseen` computes anew. The rest stay."""
    core = unseen()
    method, misses = core[0].method, misses_and_widths(core)[0]
    families = [each.model.family for each in core for error in each.errors() if np.isfinite(error)]
    counts, shipped = Counter(families), METHODS[method].band
    weights = np.array([counts[family] ** -0.5 for family in families])

    def squares(shares):
        with mock.patch.object(METHODS[method], "band", Band(*shares, *shipped[_FITTED:])):
            return misses_and_widths(unseen())[1] ** 2

    rest = squares(np.zeros(_FITTED))
    terms = np.array([squares(unit) - rest for unit in np.eye(_FITTED)])

    def quantile_loss(shares):
        over = misses - np.sqrt(rest + shares**2 @ terms)
        return weights @ np.maximum(_HELD * over, (_HELD - 1) * over)

    shares = np.abs(minimize(quantile_loss, shipped[:_FITTED], method="Nelder-Mead").x)
    return Band(*shares.tolist(), *shipped[_FITTED:])
