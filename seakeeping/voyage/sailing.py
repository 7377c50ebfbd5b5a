"""One leg: its speed, its power and their bands, or the reason that it cannot be sailed."""

import contextlib
import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from empirical import Power, TotalResistance, power
from empirical.resistance.confinement import Confinement
from empirical.resistance.options import Options
from michell import Finding, Hull, InputError, Vessel, Water, wave_wash
from michell.base import Record, unwarned
from seakeeping.seaway.calm_water import wind_drag
from seakeeping.seaway.limits import Limits, uses
from seakeeping.seaway.response import SeaResponse
from seakeeping.seaway.sea import Sea
from seakeeping.voyage.route import Leg, water_on

# The band of the resistance that waves add, as a share of it. It is a judgement: see docs/voyage.md.
ADDED_RESISTANCE_BAND = 0.5

# A power's speed is bracketed from this Froude number in steps of this ratio: where a speed is quick, and where slow.
_QUICK_SEARCH, _SLOW_SEARCH = (0.1, 1.06), (0.25, 1.2)
_SEARCHED_FROUDES = (0.01, 10.0)


class Ship(NamedTuple):
    """What a voyage needs to know of a vessel. The functions take a speed in m/s, and raise no warnings."""

    vessel: Hull | Vessel
    options: Options
    is_free: bool
    resistance: Callable[[float, Water], TotalResistance]
    response: Callable[[float, Sea, Water], SeaResponse]
    propulsion: Mapping[str, Any]
    installed_power: float | None
    limits: Limits
    has_band: bool = True


@dataclass(frozen=True, eq=False, kw_only=True)
class SailedLeg(Record):
    """What one leg or stop takes. If the leg cannot be sailed, its numbers are None, but for the distance.

    Attributes
    ----------
    name, kind, distance
        As given; "leg" or "stop"; and over the ground, m.
    speed, ground_speed
        Through the water and over the ground, m/s.
    resistance
        In all, N.
    added_resistance, wind_resistance
        The parts of it that the waves and the wind add, N.
    power, power_uncertainty
        At the engines, without the hotel load, W.
    time, time_uncertainty
        s.
    energy, energy_uncertainty
        The power and the hotel load, times the time, J.
    wash_height
        The highest wave at the leg's `wash_distance`, m, or None if it has none.
    obstacle
        Why the leg cannot be sailed, as a `michell.Finding`, or None.
    notes
        What was assumed for the motions and the propulsors.
    """

    name: str
    kind: Literal["leg", "stop"]
    distance: float
    speed: float | None = None
    ground_speed: float | None = None
    resistance: float | None = None
    added_resistance: float | None = None
    wind_resistance: float | None = None
    power: float | None = None
    power_uncertainty: float | None = None
    time: float | None = None
    time_uncertainty: float | None = None
    energy: float | None = None
    energy_uncertainty: float | None = None
    wash_height: float | None = None
    obstacle: Finding | None = None
    notes: tuple[Finding, ...] = ()


def sail(ship: Ship, leg: Leg, water: Water, hotel_load: float) -> tuple[SailedLeg, list[Finding]]:
    """Return a leg's result with the findings of its methods, or else a result that has only its obstacle."""
    try:
        return _Passage(ship, leg, water_on(leg, water)).sailed(hotel_load)
    except InputError as error:  # Such as a keel on the bottom, or a propeller that cannot give the thrust.
        return SailedLeg(name=leg.name, kind="leg", distance=leg.distance, obstacle=error.finding), []


def _check_torque(needed: Power) -> None:
    for finding in needed.warnings:
        if finding.code == "over-torque-limit":
            raise InputError(finding)


class _Passage:
    """A vessel on one leg. An `edge` of 1 or -1 puts the resistance at the top or the bottom of its band."""

    def __init__(self, ship: Ship, leg: Leg, water: Water) -> None:
        self._ship, self._leg, self._water = ship, leg, water
        self._critical = Confinement(ship.vessel, water).critical_range or (math.inf, math.inf)
        self._calm = functools.cache(lambda speed: ship.resistance(speed, water))
        sea = leg.sea if leg.sea and leg.sea.significant_height else None
        self._response = functools.cache(lambda speed: sea and ship.response(speed, sea, water))
        self._unit_speed = math.sqrt(water.gravity * ship.vessel.hydrostatics.length)
        is_slow = ship.options.method.is_slow or ship.is_free
        self._first_froude, self._step = _SLOW_SEARCH if is_slow else _QUICK_SEARCH

    def sailed(self, hotel_load: float) -> tuple[SailedLeg, list[Finding]]:
        """Return the result and the findings, or raise the obstacle as an `InputError`."""
        leg = self._leg
        if leg.power:
            self._check_power(leg.power)
        speed = leg.speed or self._speed_reached()
        self._check_speed(speed)
        added = self._added(speed)
        needed = self._power(speed, added)
        engines, time = leg.power or needed.installed, self._time(speed)
        self._check_power(engines)
        _check_torque(needed)
        self._check_comfort(speed)
        wash_height, of_wash = self._wash(speed)

        edges, doubts = self._edges(speed, added) if self._ship.has_band else ([], [])
        energy, response = (engines + hotel_load) * time, self._response(speed)
        result = SailedLeg(
            name=leg.name,
            kind="leg",
            distance=leg.distance,
            speed=speed,
            ground_speed=speed + leg.current,
            resistance=self._resistance(speed, added),
            added_resistance=added,
            wind_resistance=self._wind(speed),
            power=engines,
            power_uncertainty=max((abs(other - engines) for other, _ in edges), default=0.0),
            time=time,
            time_uncertainty=max((abs(other - time) for _, other in edges), default=0.0),
            energy=energy,
            energy_uncertainty=max((abs((watts + hotel_load) * span - energy) for watts, span in edges), default=0.0),
            wash_height=wash_height,
            notes=(*(response.notes if response else ()), *needed.notes),
        )
        findings = [*self._calm(speed).warnings, *(response.warnings if response else ()), *needed.warnings]
        return result, [*findings, *of_wash, *doubts, *self._own_findings(speed)]

    def _added(self, speed: float) -> float:
        return float(response.added_resistance) if (response := self._response(speed)) else 0.0

    def _wind(self, speed: float) -> float:
        leg = self._leg
        return float(wind_drag(self._ship.options.air_drag_factor, speed, leg.wind_speed, leg.wind_heading_deg))

    def _resistance(self, speed: float, added: float, edge: int = 0) -> float:
        """A following wind or sea may push harder than the water resists, but the engines gain nothing by that."""
        calm = self._calm(speed)
        band = math.hypot(calm.uncertainty, ADDED_RESISTANCE_BAND * added) if edge else 0.0
        return max(float(calm.total + added + self._wind(speed) + edge * band), 0.0)

    def _power(self, speed: float, added: float, edge: int = 0) -> Power:
        calm = self._calm(speed)  # It tells a propeller of the hull ahead.
        extra = self._resistance(speed, added, edge) - calm.total
        return unwarned(power)(calm, added_resistance=extra, **self._ship.propulsion)

    def _time(self, speed: float) -> float:
        if speed + self._leg.current <= 0:
            template = "At {speed:speed} the vessel makes no headway against a current of {current:speed}."
            raise InputError(Finding("no-headway", template, speed=speed, current=-self._leg.current))
        return self._leg.distance / (speed + self._leg.current)

    def _speed_reached(self) -> float:
        """Return the speed that the leg's power reaches from rest in calm water, less what the waves then cost."""
        speed = self._crossing(lambda speed: self._power(speed, 0.0), self._first_froude * self._unit_speed)
        if not self._added(speed):
            return speed
        return self._crossing(lambda speed: self._power(speed, self._added(speed)), speed)

    def _crossing(self, power_at: Callable[[float], Power], start: float, rtol: float = 1e-6) -> float:
        """Return the speed nearest to `start` that needs the leg's power."""
        from scipy.optimize import brentq  # Slow to import.

        @functools.cache
        def excess(speed: float) -> float:
            """Power goes nearly as the cube of speed, so its cube root is nearly straight."""
            return math.cbrt(power_at(speed).installed) - math.cbrt(self._leg.power or 0.0)

        least, most = (froude * self._unit_speed for froude in _SEARCHED_FROUDES)
        near, step = start, self._step if excess(start) < 0 else 1 / self._step
        while least < (far := near * step) < most:
            try:
                if excess(near) * excess(far) <= 0:
                    return float(brentq(excess, near, far, rtol=rtol))
                near = far
            except InputError:
                if abs(step - 1) < 0.01:
                    self._check_speed(far)
                    raise
                step = math.sqrt(step)  # The answer may lie just short of a speed that has no result.
        if step < 1:
            raise InputError(Finding("too-little-power", "Its power is too little to move the vessel."))
        raise InputError(Finding("power-not-absorbed", "No speed absorbs its power. Check the unit."))

    def _edges(self, speed: float, added: float) -> tuple[list[tuple[float, float]], list[Finding]]:
        """Return the power and the time at the edges of the band, and a warning if the upper one cannot be sailed."""

        def at(edge: int) -> tuple[float, float]:
            if not self._leg.power:
                return self._power(speed, added, edge).installed, self._time(speed)
            reached = self._crossing(lambda other: self._power(other, added, edge), speed, rtol=1e-4)
            return self._leg.power, self._time(reached)

        edges = []
        with contextlib.suppress(InputError):  # The upper edge then gives the band.
            edges.append(at(-1))
        try:
            edges.append(at(1))
            self._check_power(edges[-1][0])
        except InputError as error:
            doubt = Finding("leg-in-doubt", "At the top of the resistance's band, it cannot be sailed. ")
            return edges, [doubt + error.finding]
        return edges, []

    def _check_speed(self, speed: float) -> None:
        if self._critical[0] < speed < self._critical[1]:
            template = (
                "At {speed:speed} the vessel is near the critical speed of this water. No method holds from "
                "{critical:span speed}. Sail slower or faster."
            )
            raise InputError(Finding("critical-speed", template, speed=speed, critical=self._critical))

    def _check_power(self, needed: float) -> None:
        if (installed := self._ship.installed_power) is not None and needed > installed * (1 + 1e-9):
            template = "Too little power: it needs {needed_kw:,.5g} kW, and {installed_kw:,.5g} kW is installed."
            raise InputError(
                Finding("too-little-power", template, needed_kw=needed / 1000, installed_kw=installed / 1000)
            )

    def _check_comfort(self, speed: float) -> None:
        if not (response := self._response(speed)):
            return
        worst = max(uses(self._ship.limits, response), key=lambda use: float(np.max(use.share)), default=None)
        if worst and worst.share > 1:
            template = "At {speed:speed} in this sea the vessel is past its limit on {limit}{place}."
            limit, place = worst.limit.removesuffix("_deg").replace("_", " "), worst.point and f" ({worst.point})"
            raise InputError(Finding("comfort-limit", template, speed=speed, limit=limit, place=place))

    def _wash(self, speed: float) -> tuple[float | None, tuple[Finding, ...]]:
        distance, most = self._leg.wash_distance, self._leg.max_wash_height
        if distance is None:
            return None, ()
        wash = unwarned(wave_wash)(self._ship.vessel, speed, distance, self._water)
        if most is not None and wash.height > most:
            template = (
                "At {speed:speed} the wash is {height:.3g} m high at {distance:g} m from the track, and the limit "
                "is {most:g} m."
            )
            values = {"speed": speed, "height": wash.height, "distance": distance, "most": most}
            raise InputError(Finding("wash-limit", template, **values))
        if most is not None and not wash.reliable:
            raise InputError(Finding("wash-limit", "Its limit on wash cannot be checked. ") + wash.warnings[-1])
        return wash.height, wash.warnings

    def _own_findings(self, speed: float) -> list[Finding]:
        findings = []
        if self._leg.wind_speed and not self._ship.options.air_drag_factor:
            findings.append(Finding("wind-without-area", "The wind has nothing to act on. Give `frontal_area`."))
        if speed >= self._critical[1]:
            template = (
                "To reach {speed:speed} in this water the vessel must pass the critical speed, from "
                "{critical:span speed}. The power for that is not known."
            )
            findings.append(Finding("passes-critical-speed", template, speed=speed, critical=self._critical))
        return findings
