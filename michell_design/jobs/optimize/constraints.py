"""The constraints of an optimisation. Each is a quantity that is measured on a design, with limits on it."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical import TotalEvaluator
from michell import KNOT, Finding, Hydrostatics, InputError
from michell.base import Floats, Record
from michell.geometry import (
    gaps_between,
    joined_and_separate,
    metacentric_heights,
    overall_breadths,
    strut_misfits,
    strut_overhangs,
    wet_part,
)
from michell_design.cases import calls
from michell_design.cases.case import Case, balance_of, keys_of
from michell_design.cases.schema.optimize import Constraints, Limited, Limits, Sea
from michell_design.jobs.speed_loss.calm_water import attitude_findings
from michell_design.jobs.speed_loss.study import measure_case, power_curve
from seakeeping import SpeedLossMethod
from seakeeping.attitude.porpoising import porpoising_margins_deg
from seakeeping.swath.loss import SLAMS_PER_HOUR, Passage
from seakeeping.swath.spectrum import sea_heights

Measure: TypeAlias = Callable[[Case], ArrayLike]
Gradient: TypeAlias = Callable[[TotalEvaluator, list[Floats]], list[Floats]]

TOLERANCE = 1e-6
"""A limit is met to this share of its quantity's scale."""

_BINDING = 1e-4  # A constraint binds if its margin is below this.
_JOINT_PLAY = 0.005  # How much worse a strut may fit its pontoon than in the parent, as a share of the draft.
# This exceeds `TOLERANCE`, so that a design on the limit of clearance is on the safe side of the jump in its speed.
_RESERVE = 1e-5


@dataclass(frozen=True, eq=False)
class Outcome(Record):
    """A variable or a constrained quantity of an `Optimum`, before and after the search.

    Attributes
    ----------
    name
        A variable's path in the case file, or else a description.
    unit
        The unit of the four numbers. It is empty for a ratio, and for a path, which has the unit of its key.
    before
        The value in the parent, or None if it cannot be measured there.
    after
        The value in the best design.
    min, max
        The limits, or None where there is no limit.
    binding
        Whether the best design lies on one of the limits.
    """

    name: str
    unit: str
    before: float | None
    after: float
    min: float | None
    max: float | None
    binding: bool


@dataclass(frozen=True)
class Constraint:
    """Limits on a quantity.

    `measure` may give several pieces, such as each body's length, of which the quantity is the `extreme`. Such a
    quantity has a corner where two pieces are equal, so the solver is given a smooth margin for each piece instead.
    A quantity of one piece may have an exact `gradient` by each body's offsets. `scale` is a typical size of it.
    A quantity that is far from linear has a `use`: the share of `most` that each piece takes, on a better scale.
    """

    name: str
    unit: str
    measure: Measure
    scale: float
    least: float | None = None
    most: float | None = None
    extreme: Callable[[ArrayLike], float] = np.max
    gradient: Gradient | None = None
    use: Measure | None = None
    binding_margin: float = _BINDING

    def margins(self, case: Case) -> Floats:
        """Return how far a design is inside each limit, as shares of the scale."""
        if self.use:
            return np.asarray(1 - np.ravel(self.use(case)))
        pieces, margins = np.ravel(self.measure(case)), []
        if self.least is not None:
            margins.append((pieces if self.extreme is np.min else pieces.max(keepdims=True)) - self.least)
        if self.most is not None:
            margins.append(self.most - pieces)
        return np.asarray(np.concatenate(margins) / self.scale)

    def margin_slopes(self, slopes: Floats) -> Floats:
        """Turn the slopes of a quantity of one piece into a row for each of its margins."""
        signs = [sign for sign, limit in ((1, self.least), (-1, self.most)) if limit is not None]
        return np.outer(signs, slopes / self.scale)

    def value(self, case: Case) -> float:
        """Return the quantity itself."""
        return float(self.extreme(self.measure(case)))

    def outcome(self, parent: Case, best: Case) -> Outcome:
        """Return the quantity in the parent, if it can be measured there, and in the best design."""
        try:
            before = self.value(parent)
        except InputError:
            before = None
        binding = bool(self.margins(best).min() < self.binding_margin)
        return Outcome(self.name, self.unit, before, self.value(best), self.least, self.most, binding)

    def shortfall(self, case: Case) -> str:
        """Say in words how a design misses a limit."""
        value = self.value(case)
        too_small = self.least is not None and value < self.least
        rule = "" if self.least == self.most else "at least " if too_small else "at most "
        limit = self.least if too_small else self.most
        unit = f" {self.unit}".rstrip()
        return f"{self.name} is {value:.6g}{unit}, but must be {rule}{limit:.6g}{unit}"


def build_constraints(keys: Constraints, parent: Case, top_speed: float) -> list[Constraint]:
    """Return the constraints that a case states, and those that keep its bodies apart or together.

    `top_speed` is the highest design speed, m/s, at which the margin against porpoising is measured.
    """
    whole, mass_height = parent.vessel.hydrostatics, keys.centre_of_mass_z or 0.0

    def of(read: Callable[[Hydrostatics], float]) -> Measure:
        return lambda case: read(case.vessel.hydrostatics)

    def metacentric(axis: int) -> Measure:
        return of(lambda rest: metacentric_heights(rest, mass_height)[axis])

    def porpoising(case: Case) -> Floats:
        return porpoising_margins_deg(balance_of(case, top_speed))

    if keys.porpoising_margin_deg is not None and not calls.method(keys_of(parent)).planes:
        raise InputError('porpoising_margin_deg needs the planing method. Set method = "planing" under [resistance].')
    quantities = [
        Constraint("volume", "m^3", of(lambda rest: rest.volume), whole.volume, gradient=_volume_gradient),
        Constraint(
            "buoyancy_x", "m", of(lambda rest: rest.centre_of_buoyancy[0]), whole.length, gradient=_centre_gradient
        ),
        Constraint("prismatic_coefficient", "", of(lambda rest: rest.prismatic_coefficient), 1.0),
        Constraint("length", "m", lambda case: [wet_part(hull).length for hull in case.vessel.hulls], whole.length),
        Constraint("beam", "m", lambda case: overall_breadths(case.vessel.hulls), whole.beam),
        Constraint("draft", "m", lambda case: [wet_part(hull).draft for hull in case.vessel.hulls], whole.draft),
        Constraint("metacentric_height", "m", metacentric(0), whole.beam),
        Constraint("longitudinal_metacentric_height", "m", metacentric(1), whole.length),
        Constraint("porpoising_margin_deg", "deg", porpoising, 1.0, extreme=np.min),
    ]
    stated = [each for each in quantities if getattr(keys, each.name) is not None]
    constraints = [_limited(each, getattr(keys, each.name), parent) for each in stated]
    return constraints + _assembly(keys, parent) + (_in_a_seaway(keys.sea, parent) if keys.sea else [])


def _volume_gradient(evaluate: TotalEvaluator, grids: list[Floats]) -> list[Floats]:
    return list(evaluate.volume_and_gradient(grids)[1])


def _centre_gradient(evaluate: TotalEvaluator, grids: list[Floats]) -> list[Floats]:
    return [each[0] for each in evaluate.centre_of_buoyancy_and_gradient(grids)[1]]


def _limited(quantity: Constraint, limits: Limited, parent: Case) -> Constraint:
    ends = (limits.min, limits.max) if isinstance(limits, Limits) else (limits, limits)
    least, most = (quantity.value(parent) if isinstance(end, str) else end for end in ends)
    if least is not None and most is not None and least > most:
        raise InputError(f"optimize.constraints.{quantity.name}: min is {least:g}, but must not exceed max, {most:g}.")
    return dataclasses.replace(quantity, least=least, most=most)


def _assembly(keys: Constraints, parent: Case) -> list[Constraint]:
    """Return the constraints that keep separate bodies apart, and each strut on its pontoon."""
    whole, constraints = parent.vessel.hydrostatics, []
    joined, apart = joined_and_separate(parent.vessel.hulls)
    if apart:
        gap = Constraint("gap", "m", lambda case: gaps_between(case.vessel.hulls, apart), whole.beam, extreme=np.min)
        constraints.append(dataclasses.replace(gap, least=keys.min_gap or 0.0))
    if joined:
        overhang = Constraint("overhang", "m", lambda case: strut_overhangs(case.vessel.hulls, joined), whole.length)
        most = max(overhang.value(parent), 0.0) if keys.max_overhang is None else keys.max_overhang
        misfit = Constraint("strut misfit", "m", lambda case: strut_misfits(case.vessel.hulls, joined), whole.draft)
        constraints.append(dataclasses.replace(overhang, most=most))
        constraints.append(dataclasses.replace(misfit, most=misfit.value(parent) + _JOINT_PLAY * whole.draft))
    return constraints


def _in_a_seaway(sea: Sea, parent: Case) -> list[Constraint]:
    seaway, knots = Seaway(sea), sea.min_knots
    clearance = parent.settings.speed_loss.clearance
    if clearance is None or not (parent.settings.speed_loss.knots or parent.settings.speed_loss.speed):
        raise InputError("optimize.constraints.sea needs knots, in calm water, and clearance under [speed_loss].")
    return [
        Constraint("speed at full power in the sea", "knots", seaway.knots_at_full_power, knots, least=knots),
        Constraint("clearance needed in the sea", "m", seaway.needed_clearance, clearance or 1.0, most=clearance),
    ]


class Seaway:
    """The speed that a SWATH keeps in one sea, as two smooth measures. The ship is that of ``[speed_loss]``.

    The speed kept jumps as the design changes, since slowing a little can make slamming worse. But a speed is kept if
    the power suffices for it, and the wet deck is high enough either at that speed or at full power.
    """

    def __init__(self, sea: Sea) -> None:
        self._sea = sea
        self._h3, self._wind = sea_heights(sea.h3, sea.significant_height), np.array(sea.wind_speed or 0.0)
        self._latest: tuple[Case, Passage] | None = None

    def knots_at_full_power(self, case: Case) -> float:
        """Return the speed in the sea, in knots, at the power that gives the ship's speed in calm water."""
        passage = self.passage(case)
        return float(passage.natural(self._h3, self._wind)[0]) * passage.ship.speed / KNOT

    def needed_clearance(self, case: Case) -> float:
        """Return the height of wet deck that keeps slams to the limit, m."""
        passage, speeds = self.passage(case), KNOT * np.array([self._sea.min_knots, self.knots_at_full_power(case)])
        return (1 + _RESERVE) * float(passage.bow(speeds, np.full(2, self._h3)).clearance_for(passage.limit).min())

    def findings(self, case: Case) -> tuple[Finding, ...]:
        """Return the warnings of the speed-loss method for a design."""
        passage = self.passage(case)
        in_calm_water = attitude_findings(case, passage.ship, self._sea.min_knots * KNOT)
        return (*in_calm_water, *passage.loss(self._h3, self._wind).warnings)

    def passage(self, case: Case) -> Passage:
        """Return a design's ship, ready for a sea. The latest one is kept."""
        if self._latest is None or self._latest[0] is not case:
            keys, ship = keys_of(case).get("speed_loss", {}), measure_case(case)
            curve = power_curve(case, ship) if keys.get("power_balance") else None
            limit, method = self._sea.slams_per_hour or SLAMS_PER_HOUR, SpeedLossMethod(**keys.get("method", {}))
            self._latest = case, Passage(ship, limit, case.water, curve, method)
        return self._latest[1]
