"""All the forces on a vessel at one speed and attitude."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from empirical.resistance import fitted
from empirical.resistance.beam_loads import beam_loads
from empirical.resistance.heights import drag_heights
from empirical.resistance.squat import squeezing
from empirical.resistance.total import TotalResistance, total_resistance
from michell import InputError, Vessel, hydrodynamic_loads
from michell.base import Floats, quietly
from michell.geometry import wet_part
from seakeeping.attitude.drives import Pull
from seakeeping.attitude.fins import Foil, with_fin_drag
from seakeeping.attitude.given_loads import LoadFunction, loads_from
from seakeeping.attitude.rounds import PanelLoads, loads_of
from seakeeping.attitude.ship import Pose, Ship
from seakeeping.attitude.solver import AgroundError, OutOfReachError

_AT_THE_BANK = "the vessel would touch a bank"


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


class _Sums(NamedTuple):
    """The costly part of a state: all but the fins and the drive."""

    pose: Pose
    afloat: Floats
    lift: float
    moment: float
    resistance: float
    parts: TotalResistance
    wet: list[int]
    clearance: float


@dataclasses.dataclass
class Forces:
    """`keywords` are those of `total_resistance`, for this speed. `unloading` is a fixed lift at the tow point.

    `panels` gives the lift, the drag and their moments at an attitude, in place of thin-ship theory.
    A copy with other `foils` may share the `_sums`.
    """

    ship: Ship
    speed: float
    pull: Pull
    unloading: float
    loads: LoadFunction | None
    extra_loads: LoadFunction | None
    keywords: dict[str, Any]
    foils: tuple[Foil, ...] = ()
    panels: PanelLoads | None = None
    _sums: dict[bytes, _Sums] = dataclasses.field(default_factory=dict)

    def imbalance(self, attitude: Floats) -> Floats:
        """Return what is left of the upward force and the moment."""
        return self.state(attitude).imbalance

    def state(self, attitude: Floats) -> State:
        """Return the forces, computing the flow once for each attitude."""
        ship, pull, key = self.ship, self.pull, attitude.tobytes()
        if key not in self._sums:
            self._sums[key] = self._summed(attitude)
        pose, afloat, lift, moment, resistance, parts, wet, clearance = self._sums[key]
        fin_drag = 0.0
        for foil in self.foils:
            up, aft = foil.forces(self.speed, pose)
            lift, fin_drag = lift + up, fin_drag + aft
            moment += pose.moment(foil.fin.x, foil.fin.z, up=up, aft=aft)
        if fin_drag:
            resistance, parts = resistance + fin_drag, with_fin_drag(parts, fin_drag, ship.water)
        upward = pull.upward(resistance, pose.trim) + self.unloading
        moment += pose.moment(pull.x, pull.z, up=upward, aft=-resistance)
        return State(pose, afloat + ship.scaled(lift + upward, moment), resistance, lift, upward, parts, wet, clearance)

    def _summed(self, attitude: Floats) -> _Sums:
        ship = self.ship
        afloat, pose = ship.afloat(attitude), ship.pose(attitude)
        vessel, wet = ship.placed(attitude)
        if (clearance := ship.clearance(vessel)) <= 0:
            raise AgroundError("the keel would touch the bottom")

        replacing = loads_from("loads", self.loads, self.speed, pose.sinkage, pose.trim)
        extra = loads_from("extra_loads", self.extra_loads, self.speed, pose.sinkage, pose.trim)
        drags = [load.drag for load in replacing if load.drag is not None]
        flow = self._thin_ship_loads(vessel) if self.panels is None else self.panels(attitude)
        waves = {"wave": 0.0} if drags else {}
        if self.panels and "wave" not in self.keywords["overrides"]:
            waves.setdefault("wave", max(flow.item(2), 0.0))
        parts = self._resistance(vessel, wet, waves)
        lift, moment = self._lift_and_moment(vessel, flow if self.loads is None else np.zeros(4), parts.wave)
        constants = fitted.constants(self.keywords.get("method", "thin-ship"), self.keywords.get("real_fluid", True))
        heights = drag_heights(vessel, parts, ship.water, constants.ventilation)
        moment += sum(getattr(parts, part) * z for part, z in heights.items())
        resistance = parts.total
        for load in replacing + extra:
            lift, resistance = lift + load.lift, resistance + (load.drag or 0.0)
            moment += load.moment + pose.moment(load.x, load.z, up=load.lift, aft=load.drag or 0.0)
        if drags:
            parts = dataclasses.replace(parts, wave=sum(drags), total=parts.total + sum(drags))
        return _Sums(pose, afloat, lift, moment, resistance, parts, wet, clearance)

    def _resistance(self, vessel: Vessel, wet: list[int], overrides: dict[str, float]) -> TotalResistance:
        keywords = self.keywords | {"overrides": self.keywords["overrides"] | overrides}
        if np.ndim(keywords.get("form_factor", 0.0)):
            keywords["form_factor"] = np.asarray(keywords["form_factor"])[wet]
        try:
            with quietly():
                return total_resistance(vessel, self.speed, self.ship.water, **keywords)
        except InputError as error:
            # The same input was sound at rest, so it is the attitude that does not fit the water.
            raise OutOfReachError(_AT_THE_BANK) from error

    def _thin_ship_loads(self, vessel: Vessel) -> Floats:
        if self.loads is not None:
            return np.zeros(4)
        water = self.ship.water
        try:
            with quietly():  # The resistance has the same findings.
                flow = hydrodynamic_loads(vessel, self.speed, water)
                if not self.keywords.get("real_fluid", True):
                    return loads_of(flow)
                deep = dataclasses.replace(water, depth=None, width=None)
                free = flow if deep == water else hydrodynamic_loads(vessel, self.speed, deep)
                # The beam's correction is to the flow close round the hull, and so the same in any water.
                loads = loads_of(flow)
                loads[:2] += beam_loads(vessel, free, deep)
        except InputError as error:
            raise OutOfReachError(_AT_THE_BANK) from error
        if free is not flow:
            loads[:2] += (squeezing(vessel, water) - 1) * (loads_of(flow) - loads_of(free))[:2]
        return loads

    def _lift_and_moment(self, vessel: Vessel, flow: Floats, wave_resistance: float) -> tuple[float, float]:
        """Return the flow's lift, and the moment of that lift and of the wave resistance."""
        lift, lift_moment, drag, drag_moment = flow.tolist()
        # The drag's moment holds a couple of the local flow, which has no drag, so it cannot be scaled as a whole.
        # What shallow water or a correction adds to the drag is put at the centre of buoyancy.
        bodies = [wet_part(hull) for hull in vessel.hulls]
        height = sum(body.buoyancy_height * body.volume for body in bodies) / sum(body.volume for body in bodies)
        return lift, lift_moment - self.ship.pivot * lift + drag_moment + (wave_resistance - drag) * height
