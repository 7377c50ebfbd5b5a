"""All the forces on a vessel at one speed and attitude."""

import dataclasses
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from empirical.methods.protocol import Flow
from empirical.planing.craft import Craft, Support
from empirical.resistance.components import Terms, heights
from empirical.resistance.options import Options
from empirical.resistance.total import TotalResistance, flow_round, parts_of, summed, terms_of
from michell import Hull, InputError, Vessel
from michell.base import Floats, PerSpeed, at_least
from michell.geometry import wet_part
from seakeeping.attitude.drives import Pull
from seakeeping.attitude.fins import Foil
from seakeeping.attitude.given_loads import Load, LoadFunction, loads_from
from seakeeping.attitude.linearised import Line, LinearisedFlow
from seakeeping.attitude.ship import Pose, Ship
from seakeeping.attitude.solver import AIM, ENOUGH, ROUGH, AgroundError, OutOfReachError, Start, balanced

_MOST_ROUNDS = 12
_TOUCHING = "the keel would touch the bottom"


class State(NamedTuple):
    """The forces at an attitude, in N. `parts` is of the bodies numbered in `wet` and the fins, without extra loads."""

    pose: Pose
    imbalance: Floats
    resistance: float
    lift: float
    upward_pull: float
    parts: TotalResistance
    wet: list[int]
    clearance: PerSpeed
    support: Support | None


class _Hulls(NamedTuple):
    """The costly part of a state: all but the fins and the drive. `extra_drag` is that of the user's extra loads."""

    pose: Pose
    vessel: Hull | Vessel
    wet: list[int]
    clearance: float
    afloat: Floats
    flow: Flow
    terms: Terms
    drag: float
    lift: float
    moment: float
    extra_drag: float


def _loaded(hulls: _Hulls, loads: list[Load]) -> _Hulls:
    """Add some of the user's loads."""
    for load in loads:
        moment = load.moment + hulls.pose.moment(load.x, load.z, up=load.lift, aft=load.drag or 0.0)
        hulls = hulls._replace(
            lift=hulls.lift + load.lift, moment=hulls.moment + moment, extra_drag=hulls.extra_drag + (load.drag or 0.0)
        )
    return hulls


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
    craft
        The planing surfaces, if the method has any.
    """

    ship: Ship
    speed: PerSpeed
    options: Options
    pull: Pull
    foils: tuple[Foil, ...] = ()
    unloading: PerSpeed = 0.0
    loads: LoadFunction | None = None
    extra_loads: LoadFunction | None = None
    linearised: LinearisedFlow | None = None
    craft: Craft | None = None
    # A copy with other fins shares this, and so costs no new flow.
    _known: dict[tuple[float, bytes, Line | None], _Hulls] = dataclasses.field(default_factory=dict)

    def imbalance(self, attitude: Floats) -> Floats:
        """Return what is left of the upward force and the moment."""
        return self._driven(self._hulls(attitude))[0]

    def balanced(self, start: Floats, stiffness: Floats) -> Start:
        """Return the attitude at which the forces balance, or raise `OutOfReachError`."""
        longest_step = self.ship.longest_step
        near = self.settled(lambda last: balanced(self.imbalance, last, stiffness, longest_step, ROUGH).attitude, start)
        is_costly = not (self.loads or self.linearised or self.planing_share)
        return balanced(self.imbalance, near, stiffness, longest_step, ENOUGH if is_costly else AIM)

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

    @functools.cached_property
    def planing_share(self) -> float:
        """How far planing surfaces take the place of the displacing hull, from 0 to 1."""
        return self.craft.share(self.speed) if self.craft else 0.0

    def planing_alone(self) -> "Forces":
        """Return the forces with no share for the displacing hull."""
        forces = dataclasses.replace(self, _known={})
        forces.planing_share = 1.0
        return forces

    def state(self, attitude: Floats) -> State:
        """Return the forces, with the parts of the resistance."""
        return self._state(self._hulls(attitude))

    def planing_imbalance(self, pose: Pose) -> Floats:
        """Return the imbalance on the planing surfaces alone. The pose may be of arrays, with a last axis of speeds."""
        return self._driven(self._planing(pose, None))[0]

    def planing_state(self, pose: Pose) -> State:
        """Return the forces on the planing surfaces alone, as arrays if the speed and the pose are."""
        return self._state(self._planing(pose, None))

    def _state(self, hulls: _Hulls) -> State:
        imbalance, resistance, lift, upward, fin_drag = self._driven(hulls)
        parts = summed(hulls.vessel, hulls.flow, hulls.terms, fin_drag or None)
        support = hulls.flow.support
        return State(hulls.pose, imbalance, resistance, lift, upward, parts, hulls.wet, hulls.clearance, support)

    def _driven(self, hulls: _Hulls) -> tuple[Floats, float, float, float, float]:
        """Add the fins and the drive. Return the imbalance, resistance, lift, upward pull and fins' drag."""
        pull, pose, lift, moment, fin_drag = self.pull, hulls.pose, hulls.lift, hulls.moment, 0.0
        for foil in self.foils:
            up, aft = foil.forces(self.speed, pose)
            lift, fin_drag = lift + up, fin_drag + aft
            moment += pose.moment(foil.fin.x, foil.fin.z, up=up, aft=aft)
        resistance = hulls.drag + fin_drag + hulls.extra_drag
        upward = pull.upward(resistance, pose.trim) + self.unloading
        moment += pose.moment(pull.x, pull.z, up=upward, aft=-resistance)
        return hulls.afloat + self.ship.scaled(lift + upward, moment), resistance, lift, upward, fin_drag

    def _hulls(self, attitude: Floats) -> _Hulls:
        """Return the forces on the hulls, computing the flow once for each attitude."""
        key = self.speed, attitude.tobytes(), self.linearised.line if self.linearised else None
        if key not in self._known:
            pose = self.ship.pose(attitude)
            hulls = self._displacing(attitude, pose) if self.planing_share < 1 else None
            if hulls is None or self.planing_share:
                hulls = self._planing(pose, hulls)
            if hulls.clearance <= 0:
                raise AgroundError(_TOUCHING)
            self._known[key] = _loaded(hulls, loads_from("extra_loads", self.extra_loads, self.speed, *pose[:2]))
        return self._known[key]

    def _displacing(self, attitude: Floats, pose: Pose) -> _Hulls:
        ship, options = self.ship, self.options
        afloat = ship.afloat(attitude)
        vessel, wet = ship.placed(attitude)
        if (clearance := ship.clearance(vessel)) <= 0:
            raise AgroundError(_TOUCHING)
        if options.form_factors is not None:
            options = options._replace(form_factors=tuple(options.form_factors[body] for body in wet))

        replacing = loads_from("loads", self.loads, self.speed, pose.sinkage, pose.trim)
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
        parts = parts_of(flow, terms, options.overridden(self.speed))

        loads = np.asarray(flow.loads) if self.loads is None else np.zeros(4)
        # The user's drags act at their own points.
        lift, moment = self._lift_and_moment(vessel, loads, 0.0 if drags else parts["wave"])
        moment += sum(parts[part] * z for part, z in heights(vessel, terms).items())
        hulls = _Hulls(pose, vessel, wet, clearance, afloat, flow, terms, sum(parts.values()), lift, moment, 0.0)
        return _loaded(hulls, replacing)._replace(extra_drag=0.0)

    def _planing(self, pose: Pose, displacing: _Hulls | None) -> _Hulls:
        """Return the forces on the planing surfaces, blended with any of the displacing hull. Nothing is refloated."""
        ship, speed, craft = self.ship, self.speed, self.craft
        assert craft is not None
        support = craft.at(speed, *pose)
        flow, terms = Flow(speed, support.drag, support=Support(1.0, support.wetted)), self._terms_at_rest
        parts = parts_of(flow, terms, self.options.overridden(speed))
        drag, lift, moment, area, draft = sum(parts.values()), 0.0, 0.0, 0.0, 0.0
        for each in support.wetted:
            lift, area = lift + each.lift, area + each.area
            moment += pose.moment(*craft.centre_of_pressure(each, speed), up=each.lift, aft=each.drag)
            draft = at_least(pose.sinkage_at(each.surface.transom_x) - each.surface.keel_z, draft)
        if not displacing and not np.count_nonzero(lift):
            raise OutOfReachError("the vessel would leave the water")
        # As on a displacing hull, the air's drag acts at the surface, and the rest at the wet bottom's centroid.
        along_bottom = (drag - flow.drag - parts["air"]) / area
        moment += sum(pose.moment(*each.centroid, aft=along_bottom * each.area) for each in support.wetted)
        weight, clearance = ship.unsupported(pose), (ship.water.depth or math.inf) - draft
        if displacing is None:
            wet = list(range(len(ship.bodies)))
            return _Hulls(pose, ship.vessel, wet, clearance, weight, flow, terms, drag, lift, moment, 0.0)
        blended, in_water = support.blended, tuple(support.wetted[body] for body in displacing.wet)
        flow = Flow(speed, blended(displacing.flow.drag, flow.drag), support=Support(support.share, in_water))
        return displacing._replace(
            afloat=blended(displacing.afloat, weight),
            flow=flow,
            drag=sum(parts_of(flow, displacing.terms, self.options.overridden(speed)).values()),
            lift=blended(displacing.lift, lift),
            moment=blended(displacing.moment, moment),
        )

    @functools.cached_property
    def _terms_at_rest(self) -> Terms:
        return terms_of(self.ship.vessel, self.speed, self.ship.water, self.options)

    def _flow(self, vessel: Vessel, attitude: Floats, options: Options) -> Flow:
        if self.linearised:
            return self.linearised.at(attitude)
        options = options._replace(method=options.method.afloat)
        return flow_round(vessel, self.speed, self.ship.water, options, loads=self.loads is None)

    def _lift_and_moment(self, vessel: Vessel, loads: Floats, wave_resistance: float) -> tuple[float, float]:
        """Return the flow's lift, and the moment of that lift and of the wave resistance."""
        lift, lift_moment, drag, drag_moment = loads.tolist()
        # The drag's moment holds a couple of the local flow, which has no drag, so it cannot be scaled as a whole.
        # What shallow water or a correction adds to the drag is put at the centre of buoyancy.
        bodies = [wet_part(hull) for hull in vessel.hulls]
        height = sum(body.buoyancy_height * body.volume for body in bodies) / sum(body.volume for body in bodies)
        return lift, lift_moment - self.ship.pivot * lift + drag_moment + (wave_resistance - drag) * height
