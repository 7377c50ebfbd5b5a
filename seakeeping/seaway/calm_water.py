"""What the calm water gives to a study of the sea: the resistance, the power, and the clearances under way."""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from empirical.propulsion.interaction import Installation, installed, surroundings
from empirical.propulsion.powering import propulsor_findings
from empirical.propulsion.propulsors import Propeller, Propulsor, breakdown_thrust, checked_propulsor, torque_limit_of
from empirical.resistance.options import checked_options
from empirical.resistance.total import KEYWORDS, solved_part
from michell import Finding, InputError, Vessel, panel_flow
from michell.base import Floats, PerSpeed, cosine_and_sine, known_keywords, merged, true_or_false, unwarned
from michell.geometry import hulls_of, refloat
from seakeeping.attitude.balance import Balance, Outcome
from seakeeping.attitude.fins import held_resistance
from seakeeping.attitude.ship import Pose
from seakeeping.attitude.solver import OutOfReachError, stiffness_at
from seakeeping.motions.model import MotionModel
from seakeeping.seaway.points import Point
from seakeeping.seaway.sea import Sea

ENGINE_LIMITS = ("power", "torque", "thrust")

_OFF_THE_TABLE = 2.0  # The load that stands for a thrust which an open-water table does not cover.
_OF_ATTITUDE = ("drive", "shaft")
_FURTHEST = 3  # of the solver's longest steps
_CURVE_SHARES = np.linspace(0.1, 1, 91)


def wind_drag(air_drag_factor: float, speed: PerSpeed, wind_speed: PerSpeed, heading_deg: PerSpeed) -> Floats:
    """Return the drag of the apparent wind along the course, less that of still air, N."""
    cosine, sine = cosine_and_sine(heading_deg)
    ahead = speed - wind_speed * cosine
    return np.asarray(air_drag_factor * (ahead * np.hypot(ahead, wind_speed * sine) - speed**2))


class CalmPower:
    """The power that drives a vessel at its calm-water `speed`, m/s, against its calm-water `resistance`, N.

    Without an `installation`, the propulsive efficiency is taken to stay the same.
    """

    def __init__(self, installation: Installation | None, speed: float, resistance: float) -> None:
        self._behind, self._power, self.findings = installation, speed * resistance, list[Finding]()
        if installation:
            point = np.array(speed), np.array(resistance)
            found = installation.working(*point)
            self._power, self.findings = float(found.power), propulsor_findings(installation, *point, found)
            if not found.is_able:
                raise InputError(self.findings[-1])

    def loads(self, speeds: Floats, resistance: Floats) -> Floats:
        """Return the share that is needed of each of `ENGINE_LIMITS`, on a new first axis."""
        nothing = np.zeros(np.shape(resistance))
        if not self._behind:
            return np.array([resistance * speeds / self._power, nothing, nothing])
        forces, propulsor = np.maximum(resistance, 0.0), self._behind.propulsor
        found, limit = self._behind.working(speeds, forces), torque_limit_of(propulsor)
        torque = found.torque / limit if limit and found.torque is not None else nothing
        thrust = nothing
        if isinstance(propulsor, Propeller):
            thrust = self._behind.thrust(forces) / breakdown_thrust(propulsor, self._behind.density)
            thrust = np.where(found.is_able | (thrust > 1), thrust, _OFF_THE_TABLE)
        return np.array([found.power / self._power, torque, thrust])


class CalmWater:
    """A vessel at some speeds. `keywords` are those of `running_attitude`, and ``free`` for its resistance.

    Attributes
    ----------
    options
        Of the resistance.
    is_free
        Whether `resistance_curve` is at the running attitude.
    findings
        Of all that has been computed so far.
    """

    def __init__(self, model: MotionModel, speeds: Floats, keywords: Mapping[str, Any] | None) -> None:
        if not isinstance(keywords, Mapping | None):
            raise InputError(f"calm_water is {keywords!r:.60}, but must map keywords to values.")
        keywords = dict(keywords or {})
        known_keywords(keywords, ("free", *_OF_ATTITUDE, *KEYWORDS), "a key of calm_water")
        self._model, self._speeds, self.is_free = model, speeds, true_or_false("free", keywords.pop("free", False))
        self._of_attitude = {name: keywords.pop(name) for name in _OF_ATTITUDE if name in keywords}
        self.options = checked_options(model.vessel, **keywords)
        self._keywords: dict[str, Any] = keywords | {"appendages": self.options.appendages}
        self.findings: list[Finding] = []

    def at(self, speeds: Floats) -> "CalmWater":
        """Return the same vessel at other speeds, with findings of its own."""
        return CalmWater(self._model, speeds, self._keywords | self._of_attitude)

    def resistance_curve(self) -> tuple[Floats, Floats]:
        """Return some speeds up to the highest, above zero, and the resistance at each, N."""
        if self.is_free:
            found = [(speed, each.state) for speed, each in zip(self._speeds, self._outcomes, strict=True) if speed]
            speeds, forces = np.transpose([(speed, state.resistance) for speed, state in found if state])
            return speeds, forces
        model, top = self._model, self._speeds.max()
        speeds = self._speeds[self._speeds > 0] if self.options.method.is_slow else top * _CURVE_SHARES
        curve = solved_part(held_resistance(model.vessel, speeds, model.water, model.fins, **self._keywords))
        # The lowest speeds are out of most methods' ranges, and hardly ever matter here.
        self.findings += held_resistance(model.vessel, top, model.water, model.fins, **self._keywords).warnings
        return curve.speed, curve.total

    def held_resistance(self) -> Floats:
        """Return the resistance at each speed with the vessel held fixed, N."""
        model = self._model
        return np.asarray(held_resistance(model.vessel, self._speeds, model.water, model.fins, **self._keywords).total)

    def installation(self, propulsor: Propulsor) -> Installation:
        """Return propulsors behind this vessel, with the wake that it has at the highest speed."""
        model = self._model
        keywords: dict[str, Any] = self._keywords | {"overrides": {"wave": 0.0}}  # The wake needs no costly waves.
        curve = held_resistance(model.vessel, self._speeds.max(), model.water, model.fins, **keywords)
        return installed(checked_propulsor(propulsor), *surroundings(curve, model.water))

    def wind_resistance(self, seas: Sequence[Sea], speeds: Floats) -> Floats:
        """Return the drag of the apparent wind along the course, less that of still air, N. The last axis is by sea."""
        wind, heading = np.transpose([(sea.wind_speed, sea.heading_deg) for sea in seas])
        return wind_drag(self.options.air_drag_factor, speeds, wind, heading)

    def trimming_lever(self) -> float:
        """Return the greatest moment that would trim the vessel from its attitude at rest, over its weight, m."""
        balance = self._balance
        return balance.ship.length * max(abs(each.imbalance(balance.at_rest).item(1)) for each in balance.forces(0.0))

    def linear_attitude(self, points: Sequence[Point]) -> tuple[float, Floats]:
        """Return the metacentric height in pitch at the first speed, and the clearances after a step of Newton's, m."""
        balance = self._balance
        ship, imbalance = balance.ship, balance.forces(0.0)[0].imbalance
        try:
            stiffness = stiffness_at(imbalance, balance.at_rest, ship.longest_step)
        except OutOfReachError as error:
            raise InputError(error.cause) from None
        step = np.linalg.pinv(stiffness) @ imbalance(balance.at_rest)
        pose = ship.pose(balance.at_rest + np.clip(step, -_FURTHEST * ship.longest_step, _FURTHEST * ship.longest_step))
        height = ship.length * np.linalg.det(stiffness) / stiffness[0, 0]
        return float(height), self._heights(points, self._speeds.item(0), pose)

    def clearances(self, points: Sequence[Point], *, bridging: bool = False) -> Floats:
        """Return each point's height above the water, as (speeds, points), m.

        A speed that has no running attitude is refused. With `bridging`, any but the highest is interpolated instead.
        """
        rows = {}
        for speed, outcome in zip(self._speeds.tolist(), self._outcomes, strict=True):
            if outcome.state:
                rows[speed] = self._heights(points, speed, outcome.state.pose)
            elif not bridging:
                raise self._failure(speed, outcome)
        known = sorted(rows)
        columns = np.transpose([rows[speed] for speed in known])
        return np.transpose([np.interp(self._speeds, known, column) for column in columns])

    def trims_deg(self) -> tuple[Floats, Floats]:
        """Return the speeds that have a running attitude, in rising order, and the trim at each."""
        found = zip(self._speeds.tolist(), self._outcomes, strict=True)
        speeds, trims = np.transpose(sorted((speed, each.state.pose.trim) for speed, each in found if each.state))
        return speeds, np.degrees(trims)

    @functools.cached_property
    def _balance(self) -> Balance:
        model = self._model
        keywords: dict[str, Any] = self._keywords | self._of_attitude | {"centre_of_mass": model.given_centre_of_mass}
        return Balance(model.vessel, self._speeds, model.water, fins=model.fins, **keywords)

    @functools.cached_property
    def _outcomes(self) -> list[Outcome]:
        outcomes = self._balance.solve()
        top = int(self._speeds.argmax())
        if not outcomes[top].state:
            raise self._failure(self._speeds.item(top), outcomes[top])
        self.findings += merged(finding for outcome in outcomes if outcome.state for finding in outcome.findings)
        return outcomes

    @staticmethod
    def _failure(speed: float, outcome: Outcome) -> InputError:
        template = "At {speed:speed} the vessel has no running attitude in calm water: {reason}."
        return InputError(Finding("no-running-attitude", template, speed=speed, reason=outcome.reason))

    def _heights(self, points: Sequence[Point], speed: float, pose: Pose) -> Floats:
        heights = np.array([(point.z - pose.sinkage_at(point.x)) * np.cos(pose.trim) for point in points])
        if not (self.options.method.has_panels and speed):
            return heights
        running = Vessel(refloat(hulls_of(self._model.vessel), None, pose.sinkage, None, math.degrees(pose.trim))[0])
        flow = unwarned(panel_flow)(
            running, speed, self._model.water, fineness=self.options.flow.fineness, estimate_error=False
        )
        if (field := flow.fields[0]) is None:
            return heights
        # The wave is known on the open water, and not inside a hull's waterline.
        wave = field.elevation_at([point.x for point in points], [point.y for point in points])
        return np.asarray(heights - np.ma.filled(wave, 0.0))
