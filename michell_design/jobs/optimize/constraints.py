"""What a design must meet, as measures of its case with limits on them."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical import TotalEvaluator
from michell import Hydrostatics, InputError
from michell.base import Floats, Record
from michell.geometry import wet_part
from michell_design.cases.case import Case
from michell_design.cases.schema.optimize import Constraints, Limited, Limits, Sea
from michell_design.jobs.optimize import clearances
from michell_design.jobs.optimize.doubts import metacentric_height
from michell_design.jobs.optimize.seaway import Seaway

Measure: TypeAlias = Callable[[Case], ArrayLike]
Gradient: TypeAlias = Callable[[TotalEvaluator, list[Floats]], list[Floats]]

TOLERANCE = 1e-6
"""A limit is met to this share of its quantity's scale."""

_BINDING = 1e-4
_JOINT_PLAY = 0.005  # of the draft


@dataclass(frozen=True, eq=False)
class Outcome(Record):
    """A variable or a constrained quantity: its values, its limits if any, and whether the optimum lies on one."""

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

    A quantity that is the `extreme` of several pieces has a corner where two are equal. The solver is given each
    piece, so that it meets none. A quantity of one piece may have a `gradient` by each body's offsets.
    """

    name: str
    unit: str
    measure: Measure
    scale: float
    least: float | None = None
    most: float | None = None
    extreme: Callable[[ArrayLike], float] = np.max
    gradient: Gradient | None = None

    def margins(self, case: Case) -> Floats:
        """Return how far a design is inside each limit, as shares of the scale."""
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
        """Compare two designs. The parent need not be one that can be measured."""
        try:
            before = self.value(parent)
        except InputError:
            before = None
        binding = bool(self.margins(best).min() < _BINDING)
        return Outcome(self.name, self.unit, before, self.value(best), self.least, self.most, binding)

    def shortfall(self, case: Case) -> str:
        """Say how a design misses."""
        value = self.value(case)
        too_small = self.least is not None and value < self.least
        rule = "" if self.least == self.most else "at least " if too_small else "at most "
        limit = self.least if too_small else self.most
        return f"{self.name} is {value:.6g} {self.unit}, but must be {rule}{limit:.6g} {self.unit}".replace(
            " ,", ","
        ).strip()


def build_constraints(keys: Constraints, parent: Case) -> list[Constraint]:
    """Return the constraints that a case states, and those that keep its bodies apart or together."""
    whole, mass_height = parent.vessel.hydrostatics, keys.centre_of_mass_z or 0.0

    def of(read: Callable[[Hydrostatics], float]) -> Measure:
        return lambda case: read(case.vessel.hydrostatics)

    def metacentric(inertia: str) -> Measure:
        return of(lambda rest: metacentric_height(rest, inertia, mass_height))

    quantities = [
        Constraint("volume", "m^3", of(lambda rest: rest.volume), whole.volume, gradient=_volume_gradient),
        Constraint(
            "buoyancy_x", "m", of(lambda rest: rest.centre_of_buoyancy[0]), whole.length, gradient=_centre_gradient
        ),
        Constraint("prismatic_coefficient", "", of(lambda rest: rest.prismatic_coefficient), 1.0),
        Constraint("length", "m", lambda case: [wet_part(hull).length for hull in case.vessel.hulls], whole.length),
        Constraint("beam", "m", lambda case: clearances.breadths(case.vessel.hulls), whole.beam),
        Constraint("draft", "m", lambda case: [wet_part(hull).draft for hull in case.vessel.hulls], whole.draft),
        Constraint("metacentric_height", "m", metacentric("transverse_inertia"), whole.beam),
        Constraint("longitudinal_metacentric_height", "m", metacentric("longitudinal_inertia"), whole.length),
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
    whole, constraints = parent.vessel.hydrostatics, []
    joined, apart = clearances.sort_pairs(parent.vessel.hulls)
    if apart:
        gap = Constraint("gap", "m", lambda case: clearances.gaps(case.vessel.hulls, apart), whole.beam, extreme=np.min)
        constraints.append(dataclasses.replace(gap, least=keys.min_gap or 0.0))
    if joined:
        overhang = Constraint(
            "overhang", "m", lambda case: clearances.overhangs(case.vessel.hulls, joined), whole.length
        )
        most = max(overhang.value(parent), 0.0) if keys.max_overhang is None else keys.max_overhang
        misfit = Constraint(
            "strut misfit", "m", lambda case: clearances.misfits(case.vessel.hulls, joined), whole.draft
        )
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
