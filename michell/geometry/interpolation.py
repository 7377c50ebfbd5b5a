"""Offsets between a grid's lines."""

import numpy as np

from michell.base.checks import Floats


def rows_at(places: Floats, table: Floats, wanted: Floats) -> Floats:
    """Return a table's rows at other places: linear between its own, and the end rows beyond them."""
    before = np.clip(np.searchsorted(places, wanted) - 1, 0, len(places) - 2)
    share = np.clip((wanted - places[before]) / (places[before + 1] - places[before]), 0, 1)[:, None]
    return np.asarray((1 - share) * table[before] + share * table[before + 1])
