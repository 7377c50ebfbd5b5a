"""Offsets between and beyond a grid's lines."""

import numpy as np

from michell.base.checks import Floats


def rows_at(places: Floats, table: Floats, wanted: Floats) -> Floats:
    """Return a table's rows at other places: linear between its own, and the end rows beyond them."""
    before = np.clip(np.searchsorted(places, wanted) - 1, 0, len(places) - 2)
    share = np.clip((wanted - places[before]) / (places[before + 1] - places[before]), 0, 1)[:, None]
    return np.asarray((1 - share) * table[before] + share * table[before + 1])


def carried_up(offsets: Floats) -> Floats:
    """Return offsets in which each section keeps its top breadth above its sheer."""
    rows = np.arange(offsets.shape[1])
    tops = (rows * (offsets > 0)).max(axis=1, keepdims=True)
    return np.take_along_axis(offsets, np.minimum(rows, tops), axis=1)
