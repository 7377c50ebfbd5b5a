"""The speed that a SWATH keeps in one sea, as two measures that a solver can follow.

The speed itself jumps, since slowing a little can make slamming worse. But it is kept if the power suffices for it,
and the wet deck is high enough either at that speed or at full power.
"""

import numpy as np

from michell import KNOT
from michell_design.cases.case import Case, keys_of
from michell_design.cases.schema.optimize import Sea
from michell_design.jobs.speed_loss.study import measure_case, power_curve
from seakeeping import SpeedLossMethod
from seakeeping.swath.loss import SLAMS_PER_HOUR, Passage
from seakeeping.swath.spectrum import sea_heights

# More than a constraint's tolerance, so that a design on the limit is on the right side of the jump.
_RESERVE = 1e-5


class Seaway:
    """A sea, and the ship that a case's ``[speed_loss]`` describes in it."""

    def __init__(self, sea: Sea) -> None:
        self._sea = sea
        self._h3, self._wind = sea_heights(sea.h3, sea.significant_height), np.array(sea.wind_speed or 0.0)
        self._latest: tuple[Case, Passage] | None = None

    def knots_at_full_power(self, case: Case) -> float:
        """Return the speed that the power of the calm-water speed gives."""
        passage = self.passage(case)
        return float(passage.natural(self._h3, self._wind)[0]) * passage.ship.speed / KNOT

    def needed_clearance(self, case: Case) -> float:
        """Return the height of wet deck that keeps slams to the limit, m."""
        passage, speeds = self.passage(case), KNOT * np.array([self._sea.min_knots, self.knots_at_full_power(case)])
        return (1 + _RESERVE) * float(passage.bow(speeds, np.full(2, self._h3)).clearance_for(passage.limit).min())

    def findings(self, case: Case) -> tuple[str, ...]:
        """Return what lies outside the method's range."""
        return self.passage(case).loss(self._h3, self._wind).warnings

    def passage(self, case: Case) -> Passage:
        """Measure a design, unless it was the last one."""
        if self._latest is None or self._latest[0] is not case:
            keys, ship = keys_of(case).get("speed_loss", {}), measure_case(case)
            curve = power_curve(case, ship) if keys.get("power_balance") else None
            limit, method = self._sea.slams_per_hour or SLAMS_PER_HOUR, SpeedLossMethod(**keys.get("method", {}))
            self._latest = case, Passage(ship, limit, case.water, curve, method)
        return self._latest[1]
