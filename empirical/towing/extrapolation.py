"""From a towed model to its ship, with friction body by body (Bui, Bondarenko & Boiko 2012)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import checked_froude, checked_size, one_or_each
from empirical.resistance.allowance import CORRELATION_ALLOWANCE, Allowance, allowance_at
from empirical.resistance.form_factors import given_findings
from empirical.resistance.friction import FRICTION_LINES, laminar_findings, plate_friction
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import (
    MAX_BODIES,
    Curve,
    Floats,
    PerSpeed,
    as_water,
    one_of,
    real_array,
    speed_array,
    warns,
)
from michell.geometry import hulls_of, passed_to_parts, wetted_areas_of

# Several times what a full hull has at its worst hump.
_PLAUSIBLE_RESIDUARY_COEFFICIENT = 0.05


@dataclass(frozen=True, eq=False)
class Extrapolation(Curve):
    """A ship's resistance at the speeds that correspond to its model's.

    Attributes
    ----------
    speed
        The ship's speed, m/s.
    model_speed
        The model's speed, m/s.
    froude
        The Froude number of both, on the length of the longest body.
    total
        The ship's resistance, N. It is the sum of the next four parts, and of `spray`, `appendage` and `air`.
    friction
        The friction of flat plates with the bodies' lengths and wetted areas, N.
    viscous_pressure
        The form factor k times the friction, N.
    roughness
        The resistance from the correlation allowance, N.
    residuary
        The part that was scaled from the model by Froude's law, N.
    body_friction
        The friction of each body, along the last axis, N. It sums to `friction`.
    residuary_coefficient
        The residuary resistance over ½ρU²S, where S is the wetted area of all bodies. Ship and model share it.
    effective_power
        The total resistance times the speed, W.
    warnings
        The findings that were also raised as `RangeWarning`.
    spray, appendage, air
        As in `TotalResistance`, N. They are zero but for a test that a `michell_design.Case` has scaled.
    """

    model_speed: PerSpeed
    froude: PerSpeed
    total: PerSpeed
    friction: PerSpeed
    viscous_pressure: PerSpeed
    roughness: PerSpeed
    residuary: PerSpeed
    body_friction: Floats
    residuary_coefficient: PerSpeed
    effective_power: PerSpeed
    warnings: tuple[Finding, ...]
    spray: PerSpeed = 0.0
    appendage: PerSpeed = 0.0
    air: PerSpeed = 0.0


class Drags(NamedTuple):
    """The parts of a resistance that are computed, and not scaled by Froude's law, N."""

    body_friction: Floats
    friction: PerSpeed
    viscous_pressure: PerSpeed
    roughness: PerSpeed
    spray: PerSpeed
    appendage: PerSpeed
    air: PerSpeed


class Scaling:
    """A checked towing test and its ship's bodies. Every `Extrapolation` comes from here.

    Attributes
    ----------
    sea, speeds
        The ship's water, and its speeds at the model's Froude numbers, m/s.
    model_viscosity
        The viscosity in which the ship would have its model's Reynolds numbers, m²/s. The ship's drags in such water
        are the model's, scaled by Froude's law.
    """

    def __init__(
        self,
        model_speed: ArrayLike,
        model_resistance: ArrayLike,
        model_air: ArrayLike,
        scale: float,
        bodies: tuple[Floats, Floats],
        water: Water | None,
        model_water: Water | None,
    ) -> None:
        self.sea, self._tank = as_water(water), Water.fresh() if model_water is None else as_water(model_water)
        self._scale, (self._lengths, self._areas) = checked_size("scale", scale), bodies
        self._slow = speed_array(model_speed)
        self._measured = one_or_each("model_resistance", model_resistance, self._slow.shape, "speed")
        self._air = one_or_each("model_air", model_air, self._slow.shape, "speed")
        self._froude = checked_froude(self._slow, self._lengths.max() / self._scale, self._tank)
        self._speed_ratio = math.sqrt(self._scale * self.sea.gravity / self._tank.gravity)
        self.speeds = np.asarray(self._slow * self._speed_ratio)
        self.model_viscosity = self._tank.viscosity * self._scale * self._speed_ratio

    def result(self, ship: Drags, model: Drags, findings: tuple[Finding, ...]) -> Extrapolation:
        """Scale the test, given the ship's drags in its own water and in water of the `model_viscosity`."""
        sea, tank, scale, slow, speeds = self.sea, self._tank, self._scale, self._slow, self.speeds
        force_ratio = sea.density / tank.density * (scale * self._speed_ratio) ** 2
        # A model is smooth, and its air is no thinner for the tank's fresh water.
        air = self._air * force_ratio if self._air.any() else model.air * sea.density / tank.density
        computed = model.friction + model.viscous_pressure + model.spray + model.appendage + air
        force = np.asarray(0.5 * sea.density * speeds**2 * self._areas.sum())
        moving = force > 0
        coefficient = np.divide(self._measured * force_ratio - computed, force, out=np.zeros_like(slow), where=moving)
        findings += _findings(slow, coefficient, scale)
        if moving.any():
            findings += laminar_findings(speeds[moving].min() * self._lengths.min() / self.model_viscosity, "the model")
        if not (_scaled(sea.depth, tank.depth, scale) and _scaled(sea.width, tank.width, scale)):
            text = (
                "The ship's water has a depth or width that is not allowed for: "
                "the result holds for the tank's, to scale."
            )
            findings += (Finding("water-unlike-tank", text),)

        coefficient = np.maximum(coefficient, 0)
        total = sum(ship[1:]) + coefficient * force
        return Extrapolation(
            speed=speeds,
            model_speed=slow,
            froude=self._froude,
            total=total,
            residuary=coefficient * force,
            residuary_coefficient=coefficient,
            effective_power=total * speeds,
            warnings=findings,
            **ship._asdict(),
        )


@warns
def extrapolate(
    model_speed: ArrayLike,
    model_resistance: ArrayLike,
    *,
    scale: float,
    vessel: Hull | Vessel | None = None,
    lengths: ArrayLike | None = None,
    wetted_areas: ArrayLike | None = None,
    water: Water | None = None,
    model_water: Water | None = None,
    model_air: ArrayLike = 0.0,
    form_factor: ArrayLike = 0.0,
    friction_line: str = "ittc57",
    model_friction_line: str | None = None,
    correlation_allowance: Allowance = CORRELATION_ALLOWANCE,
    roughness_height: float | None = None,
) -> Extrapolation:
    """Scale a towed model's resistance to its ship, with friction body by body (Bui, Bondarenko & Boiko 2012).

    The model's viscous and air drag are subtracted from its resistance. The rest is scaled by Froude's law, and the
    ship's viscous drag and correlation allowance are added. The drags are those of flat plates and the options here.
    To hold a test against a prediction, use `michell_design.Case.extrapolate`, which takes the prediction's own.

    Parameters
    ----------
    model_speed
        The speed of one test point, or an array of them, m/s.
    model_resistance
        The measured resistance at each speed, N.
    scale
        The ship's length over the model's.
    vessel
        The ship, at full size.
    lengths, wetted_areas
        Instead of `vessel`: the length in m and the wetted area in m² of each of the ship's bodies.
        List both sides of a catamaran.
    water
        The ship's water. It is sea water at 15 °C if not given.
    model_water
        The tank's water. It is fresh water at 15 °C if not given.
    model_air
        The air drag that the measured resistance includes, N. No air drag is added to the ship.
    form_factor
        The k of (1 + k) C_F: one for all bodies, or one for each.
    friction_line
        The name of the ship's line of `friction_coefficient`.
    model_friction_line
        The name of the model's line. It is the ship's if not given.
    correlation_allowance
        The coefficient C_A, or "ittc78" for the ITTC's formula.
    roughness_height
        The ship's roughness for "ittc78", m.

    Returns
    -------
    Extrapolation
        The ship's speeds in m/s, and its resistance and the parts of it in N.

    Examples
    --------
    >>> ship = extrapolate(2.0, 40.0, scale=25, lengths=100, wetted_areas=1500)
    >>> ship.speed, ship.total < 40.0 * 25**3  # A ship has less friction for its size than its model.
    (10.0, True)
    """
    model_friction_line = friction_line if model_friction_line is None else model_friction_line
    one_of("friction_line", friction_line, FRICTION_LINES)
    one_of("model_friction_line", model_friction_line, FRICTION_LINES)
    lengths, areas = ship_bodies(vessel, lengths, wetted_areas)
    if vessel is not None:
        form_factor = passed_to_parts("form_factor", form_factor, hulls_of(vessel))
    factors = one_or_each("form_factor", form_factor, lengths.shape, "body")
    scaling = Scaling(model_speed, model_resistance, model_air, scale, (lengths, areas), water, model_water)
    sea, speeds = scaling.sea, scaling.speeds
    allowance, findings = allowance_at(correlation_allowance, roughness_height, speeds, float(lengths.max()), sea)
    forces, nothing = 0.5 * sea.density * speeds[..., None] ** 2 * areas, np.zeros_like(speeds)

    def plates(viscosity: float, line: str) -> Drags:
        bodies = forces * plate_friction(speeds[..., None] * lengths / viscosity, line)
        roughness = allowance * forces.sum(axis=-1)
        return Drags(bodies, bodies.sum(axis=-1), bodies @ factors, roughness, nothing, nothing, nothing)

    ship, model = plates(sea.viscosity, friction_line), plates(scaling.model_viscosity, model_friction_line)
    return scaling.result(ship, model, findings + given_findings(factors.ravel().tolist()))


def ship_bodies(
    vessel: Hull | Vessel | None, lengths: ArrayLike | None, wetted_areas: ArrayLike | None
) -> tuple[Floats, Floats]:
    """Return each body's length and wetted area, from whichever form the ship was given in."""
    if vessel is not None and lengths is None and wetted_areas is None:
        hulls = hulls_of(vessel)
        return np.array([hull.hydrostatics.length for hull in hulls]), np.array(wetted_areas_of(vessel))
    if vessel is not None or lengths is None or wetted_areas is None:
        text = "Give the ship in one way: as `vessel`, or by both `lengths` and `wetted_areas`."
        raise InputError(Finding("ship-not-defined", text))
    along, areas = real_array("lengths", lengths).ravel(), real_array("wetted_areas", wetted_areas).ravel()
    if len(along) != len(areas) or not 0 < len(along) <= MAX_BODIES:
        raise InputError(
            f"There are {len(along):,} lengths and {len(areas):,} wetted areas. "
            f"Give one of each for every body, of which there are from 1 to {MAX_BODIES}."
        )
    return (
        np.array([checked_size("A body's length", length) for length in along]),
        np.array([checked_size("A body's wetted area", area, 2) for area in areas]),
    )


def _scaled(ship: float | None, model: float | None, scale: float) -> bool:
    """Tell whether a depth or width of the ship's water is unbounded, or is the tank's at full scale."""
    return ship is None or (model is not None and abs(model * scale / ship - 1) < 0.05)


def _findings(model_speeds: Floats, coefficient: Floats, scale: float) -> tuple[Finding, ...]:
    findings = []
    if scale < 1:
        template = "The scale is {scale:g}, so the ship is smaller than its model. For 1:40, give 40."
        findings.append(Finding("scale-below-one", template, scale=scale))
    if (negative := coefficient < 0).any():
        findings.append(
            Finding(
                "negative-residuary",
                # A model's speed is in m/s, whichever unit the ship's is shown in.
                "At {count} of {total} test points, the fastest at {fastest:.3g} m/s, the model's resistance is less "
                "than its viscous and air drag, so the residuary part was taken as zero. "
                "The flow may have been laminar; or check the units, the scale and the form factor.",
                count=int(negative.sum()),
                total=negative.size,
                fastest=float(model_speeds[negative].max()),
            )
        )
    if coefficient.max() > _PLAUSIBLE_RESIDUARY_COEFFICIENT:
        findings.append(
            Finding(
                "implausible-residuary",
                "The residuary coefficient reaches {coefficient:.3g}, and a ship's is below {most:g}. Check the units "
                "and the scale, and that the resistance is the model's and the dimensions are the ship's.",
                coefficient=float(coefficient.max()),
                most=_PLAUSIBLE_RESIDUARY_COEFFICIENT,
            )
        )
    return tuple(findings)
