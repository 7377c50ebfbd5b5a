"""All the forces on a vessel at one speed and attitude."""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from empirical.methods.protocol import Flow
from empirical.resistance.components import Terms, heights
from empirical.resistance.options import Options
from empirical.resistance.total import TotalResistance, flow_round, summed, terms_of
from michell import InputError, Vessel
from michell.base import Floats
from michell.geometry import wet_part
from seakeeping.attitude.drives import Pull
from seakeeping.attitude.fins import Foil
from seakeeping.attitude.given_loads import LoadFunction, loads_from
from seakeeping.attitude.linearised import Line, LinearisedFlow
from seakeeping.attitude.ship import Pose, Ship
from seakeeping.attitude.solver import ROUGH, AgroundError, OutOfReachError, Start, balanced

_MOST_ROUNDS = 12


class State(NamedTuple):
    """The forces at an attitude, in N. `parts` is of the bodies numbered in `wet` and the fins, without extra loads."""

    pose: Pose
    imbalance: Floats
    resistance: float
    lift: float
    upward_pull: float
    parts: TotalResistance
    wet: list[int]
    clearance: float


class _Hulls(NamedTuple):
    """The costly part of a state: all but the fins and the drive. `extra_drag` is that of the user's extra loads."""

    pose: Pose
    vessel: Vessel
    wet: list[int]
    clearance: float
    afloat: Floats
    flow: Flow
    terms: Terms
    parts: TotalResistance
    lift: float
    moment: float
    extra_drag: float


@dataclasses.dataclass
class Forces:
    """The one balance of forces, whatever the flow method.

    Attributes
    ----------
    options
        Of the resistance, with any overrides as forces at this speed.
    unloading
        A fixed lift at the tow point, N.
    loads, extra_loads
        The user's functions, which replace the flow's lift and add to it.
    linearised
        Stands in for a slow flow method.
    """

    ship: Ship
    speed: float
    options: Options
    pull: Pull
    foils: tuple[Foil, ...] = ()
    unloading: float = 0.0
    loads: LoadFunction | None = None
    extra_loads: LoadFunction | None = None
    linearised: LinearisedFlow | None = None
    # A copy with other fins shares this, and so costs no new flow.
    _known: dict[tuple[float, bytes, Line | None], _Hulls] = dataclasses.field(default_factory=dict)

    def imbalance(self, attitude: Floats) -> Floats:
        """Return what is left of the upward force and the moment."""
        return self.state(attitude).imbalance

    def balanced(self, start: Floats, stiffness: Floats) -> Start:
        """Return the attitude at which the forces balance, or raise `OutOfReachError`."""
        longest_step = self.ship.longest_step
        near = self.settled(lambda last: balanced(self.imbalance, last, stiffness, longest_step, ROUGH).attitude, start)
        return balanced(self.imbalance, near, stiffness, longest_step)

    def settled(self, solve: Callable[[Floats], Floats], attitude: Floats) -> Floats:
        """Correct a linearised flow until it holds at the attitude that `solve` finds from the last, and return that.

        A flow that is computed at each attitude needs no correction, and `solve` is not called.
        """
        if self.linearised is None:
            return attitude
        for _ in range(_MOST_ROUNDS):
            attitude = solve(attitude)
            if self.linearised.is_settled(attitude):
                return attitude
            self.linearised.move_to(attitude)
        template = "the attitude did not settle in {rounds} rounds of {title}"
        raise OutOfReachError(template, rounds=_MOST_ROUNDS, title=self.options.method.title)

    def state(self, attitude: Floats) -> State:
        """Return the forces, computing the flow once for each attitude."""
        ship, pull = self.ship, self.pull
        key = self.speed, attitude.tobytes(), self.linearised.line if self.linearised else None
        if key not in self._known:
            self._known[key] = self._on_the_hulls(attitude)
        hulls = self._known[key]
        pose, lift, moment, parts, fin_drag = hulls.pose, hulls.lift, hulls.moment, hulls.parts, 0.0
        for foil in self.foils:
            up, aft = foil.forces(self.speed, pose)
            lift, fin_drag = lift + up, fin_drag + aft
            moment += pose.moment(foil.fin.x, foil.fin.z, up=up, aft=aft)
        if fin_drag:
            parts = summed(hulls.vessel, hulls.flow, hulls.terms, fin_drag)
        resistance = parts.total + hulls.extra_drag
        upward = pull.upward(resistance, pose.trim) + self.unloading
        moment += pose.moment(pull.x, pull.z, up=upward, aft=-resistance)
        imbalance = hulls.afloat + ship.scaled(lift + upward, moment)
        return State(pose, imbalance, resistance, lift, upward, parts, hulls.wet, hulls.clearance)

    def _on_the_hulls(self, attitude: Floats) -> _Hulls:
        ship, options = self.ship, self.options
        afloat, pose = ship.afloat(attitude), ship.pose(attitude)
        vessel, wet = ship.placed(attitude)
        if (clearance := ship.clearance(vessel)) <= 0:
            raise AgroundError("the keel would touch the bottom")
        if options.form_factors is not None:
            options = options._replace(form_factors=tuple(options.form_factors[body] for body in wet))

        replacing = loads_from("loads", self.loads, self.speed, pose.sinkage, pose.trim)
        extra = loads_from("extra_loads", self.extra_loads, self.speed, pose.sinkage, pose.trim)
        if drags := [load.drag for load in replacing if load.drag is not None]:
            options = options._replace(
                overrides={part: force for part, force in options.overrides.items() if part != "wave"}
            )
        try:
            flow = Flow(self.speed, sum(drags)) if drags else self._flow(vessel, attitude, options)
            terms = terms_of(vessel, self.speed, ship.water, options)
        except InputError as error:
            # The same input was sound at rest, so it is the attitude that does not fit the water.
            raise OutOfReachError("the vessel would touch a bank") from error
        parts = summed(vessel, flow, terms)

        loads = np.asarray(flow.loads) if self.loads is None else np.zeros(4)
        # The user's drags act at their own points.
        lift, moment = self._lift_and_moment(vessel, loads, 0.0 if drags else parts.wave)
        moment += sum(getattr(parts, part) * z for part, z in heights(vessel, terms).items())
        for load in replacing + extra:
            lift += load.lift
            moment += load.moment + pose.moment(load.x, load.z, up=load.lift, aft=load.drag or 0.0)
        extra_drag = sum(load.drag or 0.0 for load in extra)
        return _Hulls(pose, vessel, wet, clearance, afloat, flow, terms, parts, lift, moment, extra_drag)

    def _flow(self, vessel: Vessel, attitude: Floats, options: Options) -> Flow:
        if self.linearised:
            return self.linearised.at(attitude)
        return flow_round(vessel, self.speed, self.ship.water, options, loads=self.loads is None)

    def _lift_and_moment(self, vessel: Vessel, loads: Floats, wave_resistance: float) -> tuple[float, float]:
        """Return the flow's lift, and the moment of that lift and of the wave resistance."""
        lift, lift_moment, drag, drag_moment = loads.tolist()
        # The drag's moment holds a couple of the local flow, which has no drag, so it cannot be scaled as a whole.
        # What shallow water or a correction adds to the drag is put at the centre of buoyancy.
        bodies = [wet_part(hull) for hull in vessel.hulls]
        height = sum(body.buoyancy_height * body.volume for body in bodies) / sum(body.volume for body in bodies)
        return lift, lift_moment - self.ship.pivot * lift + drag_moment + (wave_resistance - drag) * height
