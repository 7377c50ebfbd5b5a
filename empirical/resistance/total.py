"""Total resistance: the engine's waves, and the correlations for all else."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import one_or_each
from empirical.resistance import fitted
from empirical.resistance.additions import Appendage, appendage_drag, checked_appendages, climbing_share, spray_drag
from empirical.resistance.allowance import CORRELATION_ALLOWANCE, Allowance, allowance_at
from empirical.resistance.bodies import Bodies, measure
from empirical.resistance.confinement import confinement
from empirical.resistance.fitted import Method
from empirical.resistance.form_factors import given_findings
from empirical.resistance.friction import FRICTION_LINES, LEAST_TURBULENT_REYNOLDS, laminar_findings, plate_friction
from empirical.resistance.transom import transom_drag
from empirical.resistance.uncertainty import uncertainty
from michell import Hull, InputError, PanelFlow, Vessel, Water, WaveResistance, panel_flow, wave_resistance
from michell.base import (
    Curve,
    Floats,
    PerSpeed,
    adopted,
    aloud,
    as_water,
    at_least,
    non_negative_number,
    one_of,
    positive_number,
    quietly,
    true_or_false,
    warns,
)
from michell.geometry import body_label, passed_to_parts

PARTS = ("wave", "friction", "viscous_pressure", "roughness", "transom", "spray", "appendage", "air")

SPRAY_COEFFICIENT = 0.24  # Hoerner 1965
AIR_DRAG_COEFFICIENT = 0.8  # ITTC 7.5-02-03-01.4
AIR_DENSITY = 1.225  # kg/m³, at sea level and 15 °C

_PLANING_FROUDE = 1.2

Overrides: TypeAlias = Mapping[str, ArrayLike | Callable[[PerSpeed], ArrayLike]]


@dataclass(frozen=True, eq=False)
class TotalResistance(Curve):
    """Resistance in calm water: floats for one speed, arrays of the speeds' shape for many.

    Attributes
    ----------
    speed, froude
        m/s, and the Froude number on the wetted length of the longest body.
    total
        The sum of the eight parts, N.
    uncertainty
        N either way of the total, which holds nine in ten towing tests of the vessel at this attitude.
    wave, friction, viscous_pressure, roughness, transom, spray, appendage, air
        The parts, N. `viscous_pressure` is k times each body's friction; `roughness` is the correlation allowance.
        These two and the friction include the rise that a bottom and walls cause.
    effective_power
        Total resistance times speed, W.
    coefficient
        The total over ½ρU² times the whole wetted area at rest; zero at rest.
    wetted_areas, form_factors
        One for each body: m², and k.
    reynolds, body_friction
        (..., n) for n bodies: each body's Reynolds number, and its friction in N before any override.
    waves
        Thin-ship theory's result, by either method, with the interference between bodies.
    flow
        The panel method's result, or None.
    critical_range
        The two speeds between which the theory fails, near the critical speed or in a choked canal, m/s.
        None in deep water.
    warnings
        What was also raised as `RangeWarning`.
    """

    froude: PerSpeed
    total: PerSpeed
    wave: PerSpeed
    friction: PerSpeed
    viscous_pressure: PerSpeed
    roughness: PerSpeed
    transom: PerSpeed
    spray: PerSpeed
    appendage: PerSpeed
    air: PerSpeed
    effective_power: PerSpeed
    coefficient: PerSpeed
    wetted_areas: tuple[float, ...]
    form_factors: tuple[float, ...]
    reynolds: Floats
    body_friction: Floats
    waves: WaveResistance
    warnings: tuple[str, ...]
    flow: PanelFlow | None = None
    uncertainty: PerSpeed = None
    critical_range: tuple[float, float] | None = None


@warns
def total_resistance(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    *,
    method: Method = "thin-ship",
    real_fluid: bool = True,
    friction_line: str = "ittc57",
    form_factor: ArrayLike | None = None,
    correlation_allowance: Allowance = CORRELATION_ALLOWANCE,
    roughness_height: float | None = None,
    appendages: Iterable[Appendage] = (),
    spray_coefficient: float = SPRAY_COEFFICIENT,
    frontal_area: float = 0.0,
    air_drag_coefficient: float = AIR_DRAG_COEFFICIENT,
    air_density: float = AIR_DENSITY,
    overrides: Overrides | None = None,
    rtol: float = 1e-4,
    angles: int | None = None,
    fineness: float = 1.0,
    workers: int = 1,
) -> TotalResistance:
    """Compute the resistance of a vessel as it floats (after Bui, Bondarenko & Boiko 2012).

    R = Σ ½ρU² S [(1 + k) C_F + C_A] over the bodies, plus waves, transom, spray, appendages and air.

    Parameters
    ----------
    vessel, speed, water, rtol, angles
        As for `michell.wave_resistance`.
    method
        "thin-ship" takes microseconds. "panel" takes the waves from `michell.panel_flow`, with its `fineness` and
        `workers`. The values of many speeds are then masked arrays, since a speed may have no result.
    real_fluid
        Whether to correct the theory as towing tests suggest: a higher estimated form factor for hulls side by side,
        the water that climbs a fast hull, a transom that is slower to run dry, and weaker waves from a thin ship.
    friction_line
        See `friction_coefficient`. Each body has the Reynolds number of its own length.
    form_factor
        k, not 1 + k: one number, or one for each body. If not given, it is estimated to suit each body's kind.
        A pontoon with its struts may count as one body.
    correlation_allowance
        C_A, for roughness. Use 0 for a model or a small smooth boat. For a ship, "ittc78" takes the ITTC's formula
        of the greatest length, its Reynolds number and the roughness height.
    roughness_height
        For "ittc78", m. It is 150e-6 if not given.
    appendages
        Any number of `Appendage`.
    spray_coefficient
        The spray drag of each strut at high speed, over ½ρU² times its thickness squared.
    frontal_area, air_drag_coefficient, air_density
        For the drag in still air of all that is above water: m², on that area, and kg/m³.
    overrides
        Parts to replace, by name. Each is in N: one number, one for each speed, or a function of the speeds.
        The other parts stay as they are, and every part is zero at rest.

    Examples
    --------
    >>> import michell
    >>> hull = michell.shapes.wigley(length=100, beam=10, draft=6.25)
    >>> result = total_resistance(hull, 9.4)
    >>> round(result.total / 1000), round(result.friction / 1000)
    (206, 106)
    """
    water, bodies = as_water(water), measure(vessel)
    one_of("method", method, fitted.METHODS)
    constants = fitted.constants(method, true_or_false("real_fluid", real_fluid))
    one_of("friction_line", friction_line, FRICTION_LINES)
    appendages = checked_appendages(appendages)
    spray_coefficient = non_negative_number("spray_coefficient", spray_coefficient)
    air_drag_area = non_negative_number("frontal_area", frontal_area)
    air_drag_area *= non_negative_number("air_drag_coefficient", air_drag_coefficient)
    air_density = positive_number("air_density", air_density)
    factors, findings = _form_factors(bodies, constants, form_factor)

    with quietly():
        waves = wave_resistance(vessel, speed, water, real_fluid=real_fluid, rtol=rtol, angles=angles)
    # One speed is a plain float throughout, so the bodies are taken in turn and not as an axis.
    speeds = waves.speed
    allowance, doubts = allowance_at(correlation_allowance, roughness_height, speeds, bodies.longest, water)
    findings += doubts
    pressure = 0.5 * water.density * speeds * speeds
    friction = viscous_pressure = crowded = transom = spray = appendage = added = added_roughness = 0.0 * speeds
    confined = confinement(vessel, water)
    rises = confined and confined.rises(speeds)
    reynolds, frictions = [], []
    for body, length in enumerate(bodies.lengths):
        number = speeds * (length / water.viscosity)
        own = pressure * bodies.wetted_areas[body] * plate_friction(number, friction_line)
        if bodies.is_hull[body]:
            spray = spray + own * climbing_share(speeds / math.sqrt(water.gravity * length), constants.climbing)
        if rises:
            rough = rises[body] * allowance * pressure * bodies.wetted_areas[body]
            added_roughness, added = added_roughness + rough, added + rough + rises[body] * (1 + factors[body]) * own
            own = own * (1 + rises[body])
        friction, viscous_pressure = friction + own, viscous_pressure + factors[body] * own
        crowded = crowded + bodies.crowding[body] * own
        reynolds.append(number)
        frictions.append(own)
    for face in bodies.faces:
        transom = transom + transom_drag(face, speeds, water, constants.ventilation)
    for chord, thickness in bodies.struts:
        spray = spray + spray_drag(chord, thickness, speeds, water, spray_coefficient)
    for item in appendages:
        appendage = appendage + appendage_drag(item, speeds, bodies.longest, water, friction_line)
    reference = pressure * sum(bodies.wetted_areas)
    parts = {
        "wave": waves.resistance,
        "friction": friction,
        "viscous_pressure": viscous_pressure,
        "roughness": allowance * reference + added_roughness if rises else allowance * reference,
        "transom": transom,
        "spray": spray,
        "appendage": appendage,
        "air": 0.5 * air_density * air_drag_area * speeds * speeds,
    }
    if overrides is not None:
        parts |= _replacements(overrides, speeds)
    flow = None
    if method == "thin-ship":
        findings = waves.warnings + bodies.doubts.findings + findings
    elif "wave" not in (overrides or ()):
        with quietly():
            flow = panel_flow(vessel, speeds, water, fineness=fineness, workers=workers)
        # Where there are next to no waves, the panels' error can leave their drag a little below zero.
        parts["wave"], findings = at_least(flow.drag, 0.0), flow.warnings + findings
    findings += _speed_findings(bodies, appendages, waves, water)
    if confined:
        findings += confined.findings(speeds)

    total, by_body = sum(parts.values()), np.array((reynolds, frictions))
    by_body.setflags(write=False)
    forces = total, parts["wave"], parts["transom"], crowded
    shoaling = confined.shoaling(speeds, added) if confined else None
    fields = {
        "speed": speeds,
        "froude": waves.froude,
        "total": total,
        **parts,
        "effective_power": total * speeds,
        "coefficient": total / at_least(reference, 1e-200),
        "wetted_areas": bodies.wetted_areas,
        "form_factors": tuple(factors),
        "reynolds": by_body[0],
        "body_friction": by_body[1],
        "waves": waves,
        "warnings": findings,
        "flow": flow,
        "uncertainty": uncertainty(forces, waves, shoaling, bodies.doubts, method, real_fluid),
        "critical_range": confined and confined.critical_range,
    }
    if type(total) is float:
        return adopted(TotalResistance, fields)
    fields["reynolds"], fields["body_friction"] = by_body.transpose(0, *range(2, by_body.ndim), 1)
    return TotalResistance(**fields)


KEYWORDS = tuple(total_resistance.__kwdefaults__ or ())
"""What other calls may pass on to `total_resistance`."""


def _form_factors(
    bodies: Bodies, constants: fitted.Constants, given: ArrayLike | None
) -> tuple[list[float], tuple[str, ...]]:
    if given is not None:
        given = passed_to_parts("form_factor", given, bodies.hulls)
        factors = one_or_each("form_factor", given, (len(bodies.hulls),), "body").tolist()
        return factors, given_findings(factors)
    factors = bodies.form_factors
    if constants.slimming or len(factors) > 1:
        factors = [
            factor * (1 - constants.slimming * is_hull) + constants.crowding * crowding
            for factor, is_hull, crowding in zip(factors, bodies.is_hull, bodies.crowding, strict=True)
        ]
    return factors, bodies.form_findings


def _replacements(overrides: Overrides, speed: PerSpeed) -> dict[str, PerSpeed]:
    if not isinstance(overrides, Mapping):
        raise InputError(f"overrides is {overrides!r:.60}, but must map parts to forces, as {{'transom': 0}} does.")
    parts = {}
    for name, given in overrides.items():
        one_of("A key of overrides", name, PARTS)
        with aloud():
            forces = given(speed) if callable(given) else given
        checked = one_or_each(f"overrides[{name!r}]", forces, np.shape(speed), "speed") * (speed > 0)
        parts[name] = checked if checked.ndim else checked.item()
    return parts


def _speed_findings(
    bodies: Bodies, appendages: tuple[Appendage, ...], waves: WaveResistance, water: Water
) -> tuple[str, ...]:
    if type(waves.speed) is float:
        slowest, froude = waves.speed or math.inf, waves.froude
    else:
        slowest, froude = waves.speed.min(where=waves.speed > 0, initial=math.inf), waves.froude.max()
    findings: tuple[str, ...] = ()
    if bodies.faces and froude > _PLANING_FROUDE:
        findings = (
            f"The Froude number reaches {froude:.2f}, and above {_PLANING_FROUDE:g} a hull with a transom may plane. "
            "Planing lift and spray are left out, so treat those speeds as rough.",
        )
    per_metre, shortest = slowest / water.viscosity, min(bodies.lengths)
    if per_metre * shortest < LEAST_TURBULENT_REYNOLDS:
        findings += laminar_findings(per_metre * shortest, body_label(bodies.hulls, bodies.lengths.index(shortest)))
    if appendages and (lengths := [item.length for item in appendages if item.length and not item.kind]):
        findings += laminar_findings(per_metre * min(lengths), "the shortest appendage")
    return findings
