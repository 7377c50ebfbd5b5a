"""The balance at each speed of a curve."""

import contextlib
import dataclasses
import functools
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from empirical.resistance.additions import checked_appendages
from empirical.resistance.total import total_resistance
from michell import KNOT, Hull, InputError, Vessel, Water, panel_flow
from michell.base import MAX_LOADS_SPEEDS, Floats, as_water, in_threads, quietly, speed_array
from seakeeping.attitude.drives import Drive, Shaft, pull_of
from seakeeping.attitude.fins import Fin, foils_of, with_held_fins
from seakeeping.attitude.forces import Forces, State
from seakeeping.attitude.given_loads import LoadFunction, check_function
from seakeeping.attitude.grounding import LAST, grounding_speed
from seakeeping.attitude.marching import March
from seakeeping.attitude.rounds import MOST_ROUNDS, PanelLoads, loads_of
from seakeeping.attitude.ship import CentreOfMass, Ship
from seakeeping.attitude.solver import AgroundError, OutOfReachError, Start, balanced, stiffness_at, unstable_mode

# A SWATH that is unstable when level may come to rest nose down, with its tail out of the water. That is no running
# attitude, so an equilibrium this many radians from rest counts only if the level one is stable too.
_FAR_TRIM = 0.05
_STEPS_SEARCHED = 5
# No squat takes up this many lengths of clearance.
_AMPLE_CLEARANCE = 0.06


class Outcome(NamedTuple):
    """What was found at one speed: a state, or else why there is none."""

    status: str
    state: State | None = None
    reason: str = ""
    findings: tuple[str, ...] = ()


class Balance:
    """A checked problem. `fixed` is the resistance of the vessel held as it was given."""

    def __init__(
        self,
        vessel: Hull | Vessel,
        speed: ArrayLike,
        water: Water | None = None,
        *,
        mass: float | None = None,
        centre_of_mass: CentreOfMass | None = None,
        drive: Drive | None = None,
        shaft: Shaft | None = None,
        fins: Iterable[Fin] = (),
        loads: LoadFunction | None = None,
        extra_loads: LoadFunction | None = None,
        **keywords: Any,
    ) -> None:
        self.speeds = speed_array(speed)
        if self.speeds.size > MAX_LOADS_SPEEDS:
            raise InputError(f"The attitude is found for at most {MAX_LOADS_SPEEDS:,} speeds a call. Pass fewer.")
        check_function("loads", loads)
        check_function("extra_loads", extra_loads)
        self.loads, self.extra_loads = loads, extra_loads
        self.ship = ship = Ship(vessel, as_water(water), mass, centre_of_mass)
        self.pull = pull_of(drive, shaft, ship.centre_of_mass)
        self.keywords: dict[str, Any] = keywords | {"appendages": checked_appendages(keywords.get("appendages", ()))}
        with quietly():
            bare = total_resistance(vessel, self.speeds, ship.water, **self.keywords)
        self.foils = foils_of(fins, ship.water, keywords)
        self.fixed = with_held_fins(bare, vessel, self.foils)
        if np.ndim(keywords.get("form_factor", 0.0)):  # One for each body, so that those left dry can be dropped.
            self.keywords["form_factor"] = self.fixed.form_factors
        self.flow = self.fixed.flow
        if self.flow is None and keywords.get("method") == "panel" and loads is None:  # Its waves are overridden.
            with quietly():
                given = {name: keywords[name] for name in ("fineness", "workers") if name in keywords}
                self.flow = panel_flow(vessel, self.speeds, ship.water, **given)
        self.is_swath = any(body.hull.kind == "pontoon" or body.rest.waterlines[-1] < 0 for body in ship.bodies)

        self.at_rest: Floats = np.zeros(2)
        with contextlib.suppress(OutOfReachError):  # Each speed then reports it, unless other loads make up for it.
            self.at_rest = balanced(ship.afloat, self.at_rest, self._hydrostatic_stiffness(), ship.longest_step)[0]
        self.clearance_at_rest = math.inf if ship.water.depth is None else ship.clearance(ship.placed(self.at_rest)[0])
        if ship.water.depth is not None and self.clearance_at_rest <= 0:
            raise InputError(
                f"The water's depth is {ship.water.depth:g} m, but with its mass and centre of mass the vessel reaches "
                f"{ship.water.depth - self.clearance_at_rest:.4g} m down at rest. Give deeper water or a smaller mass."
            )

    @functools.cached_property
    def grounding_speed(self) -> float | None:
        """The speed at which the keel touches, by thin-ship theory. A user's loads are not asked for other speeds."""
        ship, depth = self.ship, self.ship.water.depth
        if depth is None or self.loads or self.extra_loads or self.clearance_at_rest > _AMPLE_CLEARANCE * ship.length:
            return None
        keywords = self.keywords | {"method": "thin-ship", "overrides": {}}
        return grounding_speed(
            lambda speed: Forces(ship, speed, self.pull, 0.0, None, None, keywords, self.foils),
            Start(self.at_rest, self._hydrostatic_stiffness()),
            self.clearance_at_rest,
            math.sqrt(ship.water.gravity * depth),
        )

    def solve(self, unloading: ArrayLike = 0.0) -> list[Outcome]:
        """Return an outcome for each speed. None lies past the grounding, even where the ship would rise again."""
        outcomes, speeds, water = self._solved(unloading), self.speeds.ravel().tolist(), self.ship.water
        critical = math.sqrt(water.gravity * (water.depth or math.inf))
        doubted = [
            not outcome.state or speed > LAST * critical for speed, outcome in zip(speeds, outcomes, strict=True)
        ]
        if not any(doubted) or (touching := self.grounding_speed) is None:
            return outcomes
        reason = (
            f"squat takes up the {self.clearance_at_rest:.3g} m under the keel, which touches the bottom at "
            f"{touching:.3g} m/s ({touching / KNOT:.3g} knots)"
        )
        return [
            Outcome("aground", reason=reason)
            if outcome.status == "aground" or (is_doubted and speed >= touching)
            else outcome
            for speed, outcome, is_doubted in zip(speeds, outcomes, doubted, strict=True)
        ]

    def forces(self, unloading: ArrayLike) -> list[Forces]:
        """Return the forces at each speed."""
        speeds, lifts = self.speeds.ravel(), np.broadcast_to(unloading, self.speeds.shape).ravel()
        overrides = {part: np.ravel(getattr(self.fixed, part)) for part in self.keywords.get("overrides") or ()}
        forces = []
        for index, speed in enumerate(speeds.tolist()):
            keywords = self.keywords | {"overrides": {part: values[index] for part, values in overrides.items()}}
            given = self.loads, self.extra_loads
            forces.append(Forces(self.ship, speed, self.pull, lifts.item(index), *given, keywords, self.foils))
        return forces

    def _solved(self, unloading: ArrayLike) -> list[Outcome]:
        speeds, forces = self.speeds.ravel(), self.forces(unloading)
        rest = Start(self.at_rest, self._hydrostatic_stiffness())
        if self.flow is not None:
            # Each speed starts from rest, so that its result depends on no other's, nor on the workers.
            held = loads_of(self.flow).reshape(-1, 4)
            statuses, reasons = np.ravel(self.flow.status).tolist(), np.ravel(self.flow.reason).tolist()
            return in_threads(
                lambda at: (
                    Outcome(statuses[at], reason=reasons[at])
                    if reasons[at]
                    else self._by_panels(forces[at], held[at], rest)
                ),
                range(len(speeds)),
                self.keywords.get("workers", 1),
            )
        outcomes, march = {}, March(rest, self.ship.longest_step)
        for index in np.argsort(speeds).tolist():
            outcomes[index] = self._outcome(forces[index], march)
        return [outcomes[index] for index in range(len(speeds))]

    def _by_panels(self, forces: Forces, held: Floats, rest: Start) -> Outcome:
        line = PanelLoads(self.ship, forces.speed, self.keywords.get("fineness", 1.0), held)
        attitude, stiffness = rest
        try:
            for _ in range(MOST_ROUNDS):
                forces = dataclasses.replace(forces, panels=line, _sums={})
                attitude = line.next_attitude(forces.imbalance, attitude, stiffness)
                if line.is_settled(attitude):
                    outcome = self._outcome(forces, March(Start(attitude, stiffness), self.ship.longest_step))
                    return outcome._replace(findings=line.findings)
                line.move_to(attitude)
            obstacle = OutOfReachError(f"the attitude did not settle in {MOST_ROUNDS} rounds of the panel method")
        except OutOfReachError as error:
            obstacle = error
        return self._failure(forces, None, obstacle)

    def _hydrostatic_stiffness(self) -> Floats:
        return stiffness_at(self.ship.afloat, self.at_rest, self.ship.longest_step)

    def _outcome(self, forces: Forces, march: March) -> Outcome:
        """Try each start in turn, and add what is found to the march."""
        longest_step, mode, obstacle = self.ship.longest_step, None, OutOfReachError()
        froude = forces.speed / math.sqrt(self.ship.water.gravity * self.ship.length)
        # A user's loads may change at any speed, and a SWATH is never amply stable.
        is_plain = not (self.is_swath or self.foils or self.loads or self.extra_loads)
        for start in march.starts(froude):
            try:
                found = balanced(forces.imbalance, *start, longest_step)
                if measured := not (is_plain and march.vouches_for(froude, found)):
                    found = found._replace(stiffness=stiffness_at(forces.imbalance, found.attitude, longest_step))
            except OutOfReachError as error:
                obstacle = error
                continue
            is_far = self.is_swath and abs(found.attitude[1] - self.at_rest[1]) > _FAR_TRIM
            if not (mode := unstable_mode(found.stiffness) or (self._mode_near_rest(forces) if is_far else None)):
                march.add(froude, found, measured=measured)
                return Outcome("ok", forces.state(found.attitude))
        march.add(froude, None)
        return self._failure(forces, mode, obstacle)

    def _failure(self, forces: Forces, mode: str | None, obstacle: OutOfReachError) -> Outcome:
        if isinstance(obstacle, AgroundError):
            return Outcome("aground", reason=str(obstacle))
        if mode := mode or self._mode_near_rest(forces, _STEPS_SEARCHED):
            hint = ""
            if mode == "pitch" and forces.speed and self.foils:
                hint = ", and needs more fin aft, another angle of its fins, or a lower centre of mass"
            elif mode == "pitch" and forces.speed and self.is_swath:
                hint = ", as a SWATH without fins is at speed"
            return Outcome("unstable", reason=f"the vessel is unstable in {mode}{hint}")
        return Outcome("no_equilibrium", reason=f"no equilibrium was found, since {obstacle}")

    def _mode_near_rest(self, forces: Forces, steps: int = 0) -> str | None:
        """Seek an unstable mode when level, and up to `steps` steps of trim the way that the moment turns the bow."""
        longest_step = self.ship.longest_step
        with contextlib.suppress(OutOfReachError):
            turn = np.array([0.0, np.copysign(longest_step[1], forces.imbalance(self.at_rest)[1])])
            for step in range(steps + 1):
                if mode := unstable_mode(stiffness_at(forces.imbalance, self.at_rest + step * turn, longest_step)):
                    return mode
        return None
