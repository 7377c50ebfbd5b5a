"""Which source has the least resistance, and the speeds at which that changes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from michell.base import Floats, Record

_TIE = 1e-6


@dataclass(frozen=True, eq=False)
class Crossover(Record):
    """A speed in m/s, and the positions of the sources that are best just below and just above it."""

    speed: float
    below: int
    above: int


def best_of(totals: Floats) -> NDArray[np.intp]:
    """Return the row of the least total in each column, the first of a tie, or -1 unless some other is greater."""
    least, most = np.fmin.reduce(totals), np.fmax.reduce(totals)
    tied = least * (1 + _TIE)
    return np.where(most > tied, (totals <= tied).argmax(axis=0), -1)


def crossovers(speeds: Floats, totals: Floats) -> tuple[Crossover, ...]:
    """Find where the best row changes, between ascending speeds. A curve that starts or ends crosses nothing."""
    best, found = best_of(totals), []
    ranked = np.flatnonzero(best >= 0)
    for step in np.flatnonzero(np.diff(best[ranked])):
        ends = ranked[step : step + 2]
        below, above = best[ends]
        slow, fast = totals[above, ends] / totals[below, ends] - 1
        if np.isfinite([slow, fast]).all():
            speed = np.interp(0, [-slow, -fast], speeds[ends])
            found.append(Crossover(float(speed), int(below), int(above)))
    return tuple(found)
