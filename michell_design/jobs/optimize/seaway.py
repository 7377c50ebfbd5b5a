"""The constraint ``seaway``: the speed that any vessel holds in one sea, and the limits that it keeps there."""

import collections
import dataclasses
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from empirical.methods import DEFAULT_METHOD
from michell import KNOT, Finding, InputError
from michell.base import Floats, merged
from michell_design.cases import calls
from michell_design.cases.building import within
from michell_design.cases.case import Case, keys_of, with_keys
from michell_design.cases.schema.optimize import Constraints, SeaLimited
from michell_design.cases.seaway import Seaway, calm_speed, one_sea, seas_of
from michell_design.jobs.optimize.constraints import Constraint, Measure
from seakeeping.motions.methods import DEFAULT_MOTION_METHOD
from seakeeping.seaway.demands import LEAST_STABILITY, Demands, Detail
from seakeeping.seaway.limits import limited_values, uses

RESERVE = 0.003
"""The search aims this far inside each limit, as a share of it, since it knows these limits only nearly."""

_UNITS = {"sickness_incidence": "%", "roll_deg": "deg"} | dict.fromkeys(
    ("vertical_acceleration", "lateral_acceleration", "bow_acceleration"), "m/s^2"
)
_SHORT = 0.005  # The share of the speed by which the final check may miss it.


class InSeaway:
    """The designs of a case in the sea of its constraint. Its `constraints` have `count` margins."""

    def __init__(self, keys: Constraints, seaway: SeaLimited, parent: Case) -> None:
        given = seaway.model_dump(exclude_none=True, exclude={"min_knots"})
        self._table = one_sea(keys_of(parent), given)
        if keys.centre_of_mass_z is not None and parent.settings.attitude.centre_of_mass_z is None:
            self._table.setdefault("centre_of_mass_z", keys.centre_of_mass_z)
        self._latest: collections.deque[tuple[Case, Detail, Demands]] = collections.deque(maxlen=2)
        with within("optimize.constraints.seaway"):
            placed = self._in_the_sea(parent)
            (self._sea,), self._top = seas_of(placed).seas, calm_speed(placed)
            self._speed = self._top if seaway.min_knots is None else seaway.min_knots * KNOT
            if seaway.min_knots is not None and self._speed >= self._top:
                raise InputError(
                    f"min_knots is {seaway.min_knots:g}, but must be under the {self._top / KNOT:.4g} knots in calm "
                    "water that set the power. Lower it, or raise knots under [speed_loss]."
                )
            self._limits, sample = Seaway(placed).limits, self._demands(parent, Detail.AT_REST).response
            names = dict.fromkeys(use.limit for use in uses(self._limits, sample))
            self._by_detail = {detail: self._constraints(parent, names, detail) for detail in Detail}
        self.constraints, self.count = self._by_detail[Detail.FULL], len(self.margins(parent, Detail.AT_REST))

    def margins(self, case: Case, detail: Detail) -> Floats:
        """Return how far a design is inside each limit."""
        return np.concatenate([each.margins(case) for each in self._by_detail[detail]])

    def findings(self, best: Case) -> tuple[Finding, ...]:
        """Find the speed held as ``michell speed-loss`` does, by the case's own methods, and warn if it falls short."""
        try:
            held = Seaway(self._in_the_sea(best)).sustained(self._sea)
        except InputError as error:
            return (Finding("seaway-check-failed", "The speed held in the sea could not be checked. ") + error.finding,)
        if held.speed >= (1 - _SHORT) * min(self._speed, held.natural_speed if self._speed == self._top else self._top):
            return held.warnings
        template = (
            "Checked over all speeds, the design holds only {held:speed} in the sea, where the limit is its {limit}. "
            "Ask for a little more than you need."
        )
        short = Finding("seaway-not-confirmed", template, held=held.speed, limit=held.limit.replace("_", " "))
        return merged([short, *held.warnings])

    def _in_the_sea(self, case: Case) -> Case:
        return dataclasses.replace(case, _keys=keys_of(case) | {"speed_loss": self._table})

    def _demands(self, case: Case, detail: Detail) -> Demands:
        """Measure a design by the quick methods. The latest two are kept, for the parent and the best design."""
        for known, known_detail, found in self._latest:
            if known is case and known_detail is detail:
                return found
        quick = with_keys(self._in_the_sea(case), motions={"method": DEFAULT_MOTION_METHOD, "fineness": 1.0})
        if calls.method(keys_of(case)).is_slow:
            quick = with_keys(quick, resistance={"method": DEFAULT_METHOD.name, "fineness": 1.0})
        found = Seaway(quick).demands(self._sea, self._speed, self._top, detail)
        self._latest.append((case, detail, found))
        return found

    def _constraints(self, parent: Case, names: Iterable[str], detail: Detail) -> list[Constraint]:
        def of(read: Callable[[Demands], ArrayLike]) -> Measure:
            return lambda case: read(self._demands(case, detail))

        def limit(name: str) -> Constraint:
            used = of(lambda found: [use.share for use in uses(self._limits, found.response) if use.limit == name])
            if name == "clearance":
                return Constraint("share of the clearance lost under way", "", used, 1.0, most=1.0)
            label, most = name.removesuffix("_deg").replace("_", " "), getattr(self._limits, name)
            values = of(lambda found: limited_values(name, found.response))
            return Constraint(f"{label} in the sea", _UNITS.get(name, ""), values, most, most=most, use=used)

        constraints = [*map(limit, names)]
        if self._speed < self._top:
            power = Constraint("share of the power needed in the sea", "", of(lambda found: found.power), 1.0, most=1.0)
            constraints.insert(0, power)
        if not constraints:
            raise InputError("There is nothing to hold. Give min_knots, or limits such as { sickness_incidence = 10 }.")
        length = parent.vessel.hydrostatics.length
        for name, measure in (
            ("metacentric height in roll", of(lambda found: found.roll_stability)),
            ("stability in pitch", of(lambda found: found.pitch_stability)),
        ):
            constraints.append(Constraint(name, "m", measure, length / 10, LEAST_STABILITY * length, extreme=np.min))
        return [dataclasses.replace(each, binding_margin=3 * RESERVE) for each in constraints]
