"""The balance at each speed of a curve."""

import collections
import contextlib
import functools
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from empirical.methods import DEFAULT_METHOD
from empirical.methods.protocol import MOST_FROUDE
from empirical.resistance.options import checked_options
from empirical.resistance.total import flow_round
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import MAX_LOADS_SPEEDS, Floats, as_water, in_threads, speed_array
from seakeeping.attitude.drives import Drive, Shaft, pull_of
from seakeeping.attitude.fins import Fin, foils_of, summed_as_given
from seakeeping.attitude.forces import Forces, State
from seakeeping.attitude.given_loads import LoadFunction, check_function
from seakeeping.attitude.grounding import LAST, grounding_speed
from seakeeping.attitude.linearised import LinearisedFlow
from seakeeping.attitude.planing_curve import planing_states
from seakeeping.attitude.ship import CentreOfMass, Ship
from seakeeping.attitude.solver import (
    AgroundError,
    March,
    OutOfReachError,
    Start,
    balanced,
    stiffness_at,
    unstable_mode,
)

# A SWATH that is unstable when level may come to rest nose down, with its tail out of the water. That is no running
# attitude, so an equilibrium this many radians from rest counts only if the level one is stable too.
_FAR_TRIM = 0.05
_STEPS_SEARCHED = 5
# A trim is in doubt if the panels' size may cost it this many radians, which is about their error against the tank.
# Past a Froude number of 1 it has no result, if that is also over this share of its change from rest.
_TRIM_ERROR, _TRIM_ERROR_SHARE = math.radians(0.25), 0.5
# No squat takes up this many lengths of clearance.
_AMPLE_CLEARANCE = 0.06


class Outcome(NamedTuple):
    """What was found at one speed: a state, or else why there is none."""

    status: str
    state: State | None = None
    reason: str = ""
    findings: tuple[Finding, ...] = ()

    @classmethod
    def failed(cls, status: str, speed: float, reason: Finding) -> "Outcome":
        """Return the outcome of a speed that has no attitude, with a finding that says so."""
        opening = Finding(reason.code, "At {speeds:each speed} there is no result: ", speeds=speed)
        return cls(status, None, reason, (opening + reason + ".",))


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
        options = checked_options(vessel, **keywords)
        self.foils = foils_of(fins, ship.water, options)
        # A slow method's flow round the vessel as given is also where its search for the attitude starts.
        is_slow = options.method.is_slow
        self._flow = flow_round(vessel, self.speeds, ship.water, options, loads=is_slow and loads is None)
        # The planing surfaces are judged at the attitude that is found, and not as they were given.
        self.craft, self._flow = self._flow.craft, self._flow._replace(craft=None)
        if self.craft and loads:
            raise InputError(
                "loads cannot replace the lift of a planing hull, which holds its buoyancy. Give extra_loads."
            )
        self.notes = ship.notes + (self.craft.notes if self.craft else ())
        self.is_linearised = is_slow and self._flow.loads is not None
        self.options = options._replace(overrides=options.overridden(self._flow.speed))
        self.fixed = summed_as_given(vessel, self._flow, ship.water, self.options, self.foils)
        self.is_swath = any(body.hull.kind == "pontoon" or body.rest.waterlines[-1] < 0 for body in ship.bodies)

        self.clearance_at_rest = math.inf if ship.water.depth is None else ship.clearance(ship.placed(self.at_rest)[0])
        if ship.water.depth is not None and self.clearance_at_rest <= 0:
            raise InputError(
                f"The water's depth is {ship.water.depth:g} m, but with its mass and centre of mass the vessel reaches "
                f"{ship.water.depth - self.clearance_at_rest:.4g} m down at rest. Give deeper water or a smaller mass."
            )

    @functools.cached_property
    def at_rest(self) -> Floats:
        """The attitude at which the vessel floats with its mass."""
        ship, as_given = self.ship, np.zeros(2)
        with contextlib.suppress(OutOfReachError):  # Each speed then reports it, unless other loads make up for it.
            stiffness = stiffness_at(ship.afloat, as_given, ship.longest_step)
            return balanced(ship.afloat, as_given, stiffness, ship.longest_step).attitude
        return as_given

    @functools.cached_property
    def grounding_speed(self) -> float | None:
        """The speed at which the keel touches, by a quick method. A user's loads are not asked for other speeds."""
        ship, depth = self.ship, self.ship.water.depth
        if depth is None or self.loads or self.extra_loads or self.clearance_at_rest > _AMPLE_CLEARANCE * ship.length:
            return None
        options = self.options.with_method(DEFAULT_METHOD) if self.options.method.is_slow else self.options
        return grounding_speed(
            lambda speed: Forces(ship, speed, options._replace(overrides={}), self.pull, self.foils, craft=self.craft),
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
        reason = Finding(
            "aground",
            "squat takes up the {clearance:.3g} m under the keel, which touches the bottom at {grounding_speed:speed}",
            clearance=self.clearance_at_rest,
            grounding_speed=touching,
        )
        return [
            Outcome.failed("aground", speed, reason)
            if outcome.status == "aground" or (is_doubted and speed >= touching)
            else outcome
            for speed, outcome, is_doubted in zip(speeds, outcomes, doubted, strict=True)
        ]

    def forces(self, unloading: ArrayLike) -> list[Forces]:
        """Return the forces at each speed."""
        lifts, forces = np.broadcast_to(unloading, self.speeds.shape).ravel().tolist(), []
        for index, speed in enumerate(self.speeds.ravel().tolist()):
            overrides = {part: np.ravel(getattr(self.fixed, part)).item(index) for part in self.options.overrides}
            options, line = self.options._replace(overrides=overrides), None
            if self.is_linearised:
                line = LinearisedFlow(self.ship, speed, options, np.asarray(self._flow.loads).reshape(-1, 4)[index])
            given = self.loads, self.extra_loads
            forces.append(
                Forces(self.ship, speed, options, self.pull, self.foils, lifts[index], *given, line, self.craft)
            )
        return forces

    def _solved(self, unloading: ArrayLike) -> list[Outcome]:
        forces = self.forces(unloading)
        statuses, reasons = (
            np.broadcast_to(each, self.speeds.shape).ravel().tolist() for each in (self._flow.status, self._flow.reason)
        )

        planing = self._planing_at_once(forces)
        if len(planing) == len(forces):
            return [self._judged(forces[index], each[0].attitude, each[1]) for index, each in planing.items()]
        rest = Start(self.at_rest, self._hydrostatic_stiffness())

        def marched(indices: list[int]) -> dict[int, Outcome]:
            march, outcomes = March(rest, self.ship.longest_step), {}
            for index in indices:
                if statuses[index] != "ok":  # The findings of `fixed` say that the vessel as given has no flow.
                    outcomes[index] = Outcome(statuses[index], None, reasons[index])
                elif found := planing.get(index):
                    march.add(self._march_froude(forces[index]), found[0])
                    outcomes[index] = self._judged(forces[index], found[0].attitude, found[1])
                else:
                    outcomes[index] = self._outcome(forces[index], march)
            return outcomes

        # Quick speeds each start from the last. Slow ones start from rest, so that threads can share them.
        rising = np.argsort(self.speeds.ravel()).tolist()
        marches = [[index] for index in rising] if self.is_linearised else [rising]
        outcomes = collections.ChainMap(*in_threads(marched, marches, self.options.flow.workers))
        return [outcomes[index] for index in range(len(forces))]

    def _planing_at_once(self, forces: list[Forces]) -> dict[int, tuple[Start, State]]:
        """Solve together the speeds at which nothing but the planing surfaces carries the vessel."""
        if not self.craft or self.is_swath or self.foils or self.extra_loads or self.options.overrides:
            return {}
        ship, chosen = self.ship, {index: each for index, each in enumerate(forces) if each.planing_share == 1}
        if len(chosen) < 2:
            return {}
        speeds, lifts = np.transpose([(each.speed, each.unloading) for each in chosen.values()])
        sinkage, trim = self.craft.estimate(speeds, ship.weight, ship.centre_of_mass[0], ship.pivot)
        together = Forces(ship, speeds, self.options, self.pull, unloading=lifts, craft=self.craft)
        states = planing_states(together, np.array([-sinkage / ship.length, trim]))
        return {index: found for index, found in zip(chosen, states, strict=True) if found}

    def _hydrostatic_stiffness(self) -> Floats:
        return stiffness_at(self.ship.afloat, self.at_rest, self.ship.longest_step)

    def _march_froude(self, forces: Forces) -> float:
        return float(forces.speed / math.sqrt(self.ship.water.gravity * self.ship.length))

    def _outcome(self, forces: Forces, march: March) -> Outcome:
        """Try each start in turn, and add what is found to the march."""
        longest_step, mode, obstacle = self.ship.longest_step, None, OutOfReachError()
        froude = self._march_froude(forces)
        # A user's loads may change at any speed, and a SWATH is never amply stable.
        is_plain = not (self.is_swath or self.foils or self.loads or self.extra_loads)
        for start, stiffness in self._starts(forces, march, froude):
            try:
                found = forces.balanced(start, stiffness)
                if measured := not (is_plain and march.vouches_for(froude, found)):
                    found = found._replace(stiffness=stiffness_at(forces.imbalance, found.attitude, longest_step))
            except OutOfReachError as error:
                obstacle = error
                continue
            is_far = self.is_swath and abs(found.attitude[1] - self.at_rest[1]) > _FAR_TRIM
            if not (mode := unstable_mode(found.stiffness) or (self._mode_near_rest(forces) if is_far else None)):
                march.add(froude, found, measured=measured)
                return self._judged(forces, found.attitude, forces.state(found.attitude))
        march.add(froude, None)
        if 0 < forces.planing_share < 1 and not isinstance(obstacle, AgroundError):
            # Thin-ship theory's lift can upset a flat, shallow hull that would run steadily.
            outcome = self._outcome(forces.planing_alone(), march)
            template = (
                "At {speeds:each speed} the blend with thin-ship theory has no stable attitude, so the result is by "
                "Savitsky's formulas alone. Near the hump their resistance is up to 20% too low."
            )
            alone = (Finding("planing-unblended", template, speeds=forces.speed),) if outcome.state else ()
            return outcome._replace(findings=outcome.findings + alone)
        # At such a speed the panels' false suction at the bow is enough to upset a hull, so no other cause is named.
        is_too_fast = forces.linearised and self._froude(forces) > MOST_FROUDE and not self.is_swath
        if is_too_fast and not isinstance(obstacle, AgroundError):
            return self._unconverged(forces)
        return self._failure(forces, mode, obstacle)

    def _starts(self, forces: Forces, march: March, froude: float) -> Iterator[Start]:
        """Yield where to start from, the likeliest first. A hull that planes is far from its attitude of rest."""
        ship = self.ship
        if self.craft and forces.planing_share:
            sinkage, trim = self.craft.estimate(forces.speed, ship.weight, ship.centre_of_mass[0], ship.pivot)
            start = self.at_rest + forces.planing_share * (np.array([-sinkage / ship.length, trim]) - self.at_rest)
            with contextlib.suppress(OutOfReachError):
                yield Start(start, stiffness_at(forces.imbalance, start, ship.longest_step))
        yield from march.starts(froude)

    def _judged(self, forces: Forces, attitude: Floats, state: State) -> Outcome:
        """Return the outcome of a stable attitude. A trim that depends on the panels has a warning, or no result."""
        findings = self._findings(forces, state)
        if {"much-dead-water", "above-the-sheer"} <= {finding.code for finding in findings}:
            reason = Finding(
                "topsides-needed",
                "the stern sinks so far past the top of the offsets that the result would depend on the missing "
                "topsides. Give offsets with freeboard, or use `method='thin-ship'`",
            )
            return Outcome.failed("out_of_range", forces.speed, reason)
        if forces.linearised:
            lift, moment = forces.linearised.error[:2].tolist()
            imbalance = self.ship.scaled(lift, moment - self.ship.pivot * lift)
            error = abs((np.linalg.pinv(self._hydrostatic_stiffness()) @ imbalance)[1])
            if error > _TRIM_ERROR:
                change = abs(attitude[1] - self.at_rest[1])
                if self._froude(forces) > MOST_FROUDE and error > _TRIM_ERROR_SHARE * change:
                    return self._unconverged(forces)
                template = (
                    "At {speeds:each speed} the trim depends on the panels' size, by about {error_deg:span .1f} "
                    "degrees. Check it with another `fineness`, and against `method='thin-ship'`."
                )
                findings += (Finding("trim-in-doubt", template, speeds=forces.speed, error_deg=math.degrees(error)),)
        return Outcome("ok", state, findings=findings)

    def _unconverged(self, forces: Forces) -> Outcome:
        template = (
            "the Froude number is over 1, where {title} misses the lift of the spray at the bow, and its trim does "
            "not converge. Use `method='thin-ship'`, or give `loads`"
        )
        reason = Finding("trim-diverged", template, title=self.options.method.title)
        return Outcome.failed("diverged", forces.speed, reason)

    def _froude(self, forces: Forces) -> float:
        """Return the Froude number on the longest body."""
        length = max(body.rest.length for body in self.ship.bodies)
        return float(forces.speed / math.sqrt(self.ship.water.gravity * length))

    def _findings(self, forces: Forces, state: State) -> tuple[Finding, ...]:
        """Say what is doubtful about an attitude that was found."""
        speed, findings = forces.speed, list(forces.linearised.findings if forces.linearised else ())
        pose = state.pose
        if self.craft and state.support:
            findings += self.craft.findings(speed, state.support)
        if forces.planing_share < 1 and any(
            body.is_overtopped(pose.sinkage, math.tan(pose.trim)) for body in self.ship.bodies
        ):
            template = (
                "At {speeds:each speed} the water stands above the sheer, or above the offsets, whose sides were taken "
                "as vertical."
            )
            findings.append(Finding("above-the-sheer", template, speeds=speed))
        if self.loads is None:
            findings += self.options.method.attitude_findings(speed, self._froude(forces), math.degrees(pose.trim))
        for clause in (clause for foil in self.foils for clause in foil.findings(pose) if speed):
            findings.append(Finding(clause.code, "At {speeds:each speed} ", speeds=speed) + clause)
        return tuple(findings)

    def _failure(self, forces: Forces, mode: str | None, obstacle: OutOfReachError) -> Outcome:
        if isinstance(obstacle, AgroundError):
            return Outcome.failed("aground", forces.speed, Finding("aground", "{cause}", cause=obstacle.cause))
        if mode := mode or self._mode_near_rest(forces, _STEPS_SEARCHED):
            reason = Finding("unstable", "the vessel is unstable in {mode}", mode=mode)
            if mode == "pitch" and not self._mode_near_rest(forces):
                way = "up" if forces.imbalance(self.at_rest)[1] > 0 else "down"
                template = "the vessel is stable when level, but trims bow {way} until it is unstable in {mode}"
                reason = Finding("unstable", template, way=way, mode=mode)
            if mode == "pitch" and forces.speed and self.foils:
                reason += ", and needs more fin aft, another angle of its fins, or a lower centre of mass"
            elif mode == "pitch" and forces.speed and self.is_swath:
                reason += ", as a SWATH without fins is at speed"
            return Outcome.failed("unstable", forces.speed, reason)
        return Outcome.failed("no_equilibrium", forces.speed, "no equilibrium was found, since " + obstacle.cause)

    def _mode_near_rest(self, forces: Forces, steps: int = 0) -> str | None:
        """Seek an unstable mode when level, and up to `steps` steps of trim the way that the moment turns the bow."""
        longest_step = self.ship.longest_step
        with contextlib.suppress(OutOfReachError):
            turn = np.array([0.0, np.copysign(longest_step[1], forces.imbalance(self.at_rest)[1])])
            for step in range(steps + 1):
                if mode := unstable_mode(stiffness_at(forces.imbalance, self.at_rest + step * turn, longest_step)):
                    return mode
        return None
