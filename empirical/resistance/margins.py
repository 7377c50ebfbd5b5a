"""The least difference between two total resistances that a comparison can tell from error.

A band here is an uncertainty as a share of its total. The figures are those of docs/validation.md.
"""

import numpy as np

from empirical.methods.protocol import Band
from michell.base import Floats

TANK_ERROR = 0.03
"""The least relative difference that tells two towing tests apart."""


def comparison_margin(first: Floats, second: Floats, shared: Band | None) -> Floats:
    """Return the least relative difference that tells two predictions apart, given their bands u₁ and u₂.

    Independent errors add up to √(u₁² + u₂²). Two like vessels that are computed in the same way share most of their
    error, and `shared` is then the method's figures. The margin is e · max((u₁ + u₂) / 2ū, 1), where e is the RMS
    error in the ratio of two tested models' totals, and ū the mean band of those models.
    """
    if shared is None:
        return np.hypot(first, second)
    return np.asarray(shared.pair_error * np.maximum((first + second) / 2 / shared.mean, 1))
