"""The components of resistance besides the waves, each a small function.

The same functions serve one vessel, a batch of offsets and a gradient. One speed is a plain float throughout, which
is ten times quicker than NumPy, so the bodies are taken in turn and not as an axis.
"""

import functools
import math
import operator
from collections.abc import Callable

import numpy as np

from empirical.planing.craft import Support
from empirical.resistance.allowance import allowance_at
from empirical.resistance.bodies import Bodies, Varying, measure
from empirical.resistance.confinement import Confinement
from empirical.resistance.friction import plate_friction
from empirical.resistance.options import Options
from empirical.transom import transom_drag, transom_drag_height
from michell import Hull, Vessel, Water
from michell.base import Floats, PerSpeed, at_least, at_most
from michell.geometry import hulls_of, wet_part

# Froude numbers on a strut's chord. Hoerner's coefficient is for the upper one and above; the onset is a judgement.
_SPRAY_BEGINS, _SPRAY_DEVELOPED = 1.0, 3.0
# The Froude number past which a hull's wetted area grows no more. It is a judgement, since the tests end at 1.
_WETTEST_FROUDE = 1.3
# A model counts as half small where its Reynolds number at Fn 1 is this, which is at 1.8 m in a tank.
_SMALL_MODEL_REYNOLDS = 6.5e6
# The Froude number of the main hump, where a neighbour's trough lies at the transom, and the width of that peak.
_HUMP_FROUDE, _HUMP_WIDTH = 0.53, 0.11


class Conditions:
    """All that the speed, the water and the options fix, for bodies of given lengths and drafts.

    Attributes
    ----------
    pressure
        ½ρU², Pa.
    allowance, findings
        C_A, and what is doubtful about it.
    confinement
        The effects of a bottom and walls, or None in deep, open water.
    reynolds, friction_coefficients
        For each body, on its own length.
    spray_factors
        For each body: a hull's spray over its friction, or a strut's over its thickness squared, N/m².
    smallness
        For each body: 1 for the smallest models, and 0 for a boat or a ship.
    troughs
        For each body with neighbours: the share that they add to its transom's drag, over its `closeness`.
    """

    def __init__(self, vessel: Hull | Vessel, speed: PerSpeed, water: Water, options: Options) -> None:
        bodies = measure(vessel)
        self.speed, self.water, self.options = speed, water, options
        self.pressure, self.zero = 0.5 * water.density * speed * speed, 0.0 * speed
        self.allowance, self.findings = allowance_at(
            options.correlation_allowance, options.roughness_height, speed, bodies.longest, water
        )
        self.confinement = None if water.depth is None and water.width is None else Confinement(vessel, water)
        self.reynolds: list[PerSpeed] = []
        self.friction_coefficients: list[PerSpeed] = []
        self.spray_factors: list[PerSpeed] = []
        self.smallness: list[float] = []
        self.troughs: list[PerSpeed] = []
        constants = options.constants
        for body in bodies.each:
            reynolds = speed * (body.length / water.viscosity)
            unit_speed = math.sqrt(water.gravity * body.length)
            froude, factor = speed / unit_speed, None
            small = 1 / (1 + min(unit_speed * body.length / water.viscosity / _SMALL_MODEL_REYNOLDS, 1e9) ** 6)
            self.smallness.append(small)
            if bodies.neighbours:
                peak = math.e ** -(((froude - _HUMP_FROUDE) / _HUMP_WIDTH) ** 2)
                self.troughs.append(constants.transom_interference * peak)
            if body.kind == "hull":
                coefficient = constants.running_wetted_area + small * constants.small_model_wetted_area
                factor = _running_wetted_area(froude, coefficient)
            elif body.kind == "strut":
                factor = options.spray_coefficient * self.pressure * _spray_onset(froude)
            self.reynolds.append(reynolds)
            self.friction_coefficients.append(plate_friction(reynolds, options.friction_line))
            self.spray_factors.append(factor)


def _running_wetted_area(froude: PerSpeed, coefficient: float) -> PerSpeed:
    """Return the area that the bow wave and its spray wet, over the area at rest: c Fn², levelling off."""
    return coefficient * froude**2 / (1 + (froude / _WETTEST_FROUDE) ** 8) ** 0.25


def _spray_onset(froude: PerSpeed) -> PerSpeed:
    """Return the share of a strut's spray that has developed, with no kink in slope or curvature at either end."""
    onset = at_most(at_least(froude - _SPRAY_BEGINS, 0.0) / (_SPRAY_DEVELOPED - _SPRAY_BEGINS), 1.0)
    return onset**3 * (10 + onset * (6 * onset - 15))


class Terms:
    """Bodies under way, with the terms that several components share. Each list has an entry for each body.

    Attributes
    ----------
    form_factors
        k.
    open_frictions, frictions
        ½ρU² S C_F in deep, open water, and in this water, N.
    rises
        The share that a bottom and walls add to the viscous drag. The list is empty in deep, open water.
    """

    def __init__(self, bodies: Bodies, conditions: Conditions) -> None:
        self.bodies, self.conditions = bodies, conditions
        options = conditions.options
        given, interfere = options.form_factors, bool(bodies.neighbours) and options.flow.real_fluid
        self.form_factors: list[Varying] = []
        self.open_frictions: list[PerSpeed] = []
        for index, body in enumerate(bodies.each):
            factor = bodies.estimates[index].value if given is None else given[index]
            if given is None and interfere:
                unexplained = options.constants.small_model_interference * conditions.smallness[index]
                factor = factor + 2 * bodies.speed_ups[index] + unexplained * bodies.abreast[index]
            self.form_factors.append(factor)
            self.open_frictions.append(conditions.pressure * body.wetted_area * conditions.friction_coefficients[index])
        self.frictions = self.open_frictions
        self.rises: list[PerSpeed] = []
        if conditions.confinement:
            self.rises = conditions.confinement.rises(conditions.speed, bodies.volume)
            self.frictions = [force * (1 + rise) for force, rise in zip(self.open_frictions, self.rises, strict=True)]

    def weighted_friction(self, weights: list[Varying]) -> PerSpeed:
        """Return the sum of each body's friction times its weight, N."""
        return functools.reduce(operator.add, map(operator.mul, weights, self.frictions))

    def added_by_confinement(self) -> PerSpeed:
        """Return all the viscous drag that a bottom and walls add, N."""
        per_area = self.conditions.allowance * self.conditions.pressure
        by_body = zip(self.bodies.each, self.rises, self.form_factors, self.open_frictions, strict=True)
        return sum(rise * (per_area * body.wetted_area + (1 + k) * force) for body, rise, k, force in by_body)


def friction(terms: Terms) -> PerSpeed:
    """Σ ½ρU² S C_F, with each body's own Reynolds number."""
    return functools.reduce(operator.add, terms.frictions)


def viscous_pressure(terms: Terms) -> PerSpeed:
    """Σ k times each body's friction."""
    return terms.weighted_friction(terms.form_factors)


def roughness(terms: Terms) -> PerSpeed:
    """½ρU² S C_A, which a bottom and walls raise as they do the friction."""
    area = terms.bodies.wetted_area
    if terms.rises:
        area = area + sum(map(operator.mul, terms.rises, terms.bodies.wetted_areas))
    return terms.conditions.allowance * (terms.conditions.pressure * area)


def transom(terms: Terms) -> PerSpeed:
    """The hydrostatic force that each open transom loses as it runs dry, and more in a neighbour's trough."""
    conditions = terms.conditions
    force, ventilation = conditions.zero, conditions.options.constants.ventilation
    for index, body in enumerate(terms.bodies.each):
        if body.transom:
            drag = transom_drag(body.transom, conditions.speed, conditions.water, ventilation)
            if conditions.troughs:
                drag = drag * (1 + conditions.troughs[index] * terms.bodies.closeness[index])
            force = force + drag
    return force


def spray(terms: Terms) -> PerSpeed:
    """The friction on a hull's running wetted area, and C ½ρU² t² for a strut of thickness t (Hoerner 1965)."""
    force, factors = terms.conditions.zero, terms.conditions.spray_factors
    for index, body in enumerate(terms.bodies.each):
        if body.kind == "hull":
            force = force + terms.open_frictions[index] * factors[index]
        elif body.kind == "strut":
            force = force + body.fullest * body.fullest * factors[index]
    return force


def appendage(terms: Terms) -> PerSpeed:
    """Σ ½ρU² S (1 + k) C_F. An appendage of a named kind takes the ship's C_F, as Holtrop & Mennen (1982) have it."""
    conditions = terms.conditions
    force, speed, water, line = conditions.zero, conditions.speed, conditions.water, conditions.options.friction_line
    for item in conditions.options.appendages:
        length = item.length if item.length and not item.kind else terms.bodies.longest
        coefficient = plate_friction(speed * (length / water.viscosity), line)
        force = force + 0.5 * water.density * item.wetted_area * (1 + item.form_factor) * speed**2 * coefficient
    return force


def air(terms: Terms) -> PerSpeed:
    """½ρU² A C_D of all that is above water, in still air."""
    return terms.conditions.options.air_drag_factor * terms.conditions.speed * terms.conditions.speed


COMPONENTS: dict[str, Callable[[Terms], PerSpeed]] = {
    component.__name__: component
    for component in (friction, viscous_pressure, roughness, transom, spray, appendage, air)
}
INDEPENDENT_OF_OFFSETS = ("appendage", "air")


class Bottoms:
    """What takes the place of the hulls' components as they plane, N, and each one's Reynolds number and friction.

    The pressure on a planing surface holds the drag of its form, its transom and its spray. So only a form factor that
    the user gives adds to the friction.
    """

    def __init__(self, support: Support, conditions: Conditions) -> None:
        options, zero = conditions.options, conditions.zero
        self.reynolds: list[PerSpeed] = []
        self.frictions: list[PerSpeed] = []
        allowed = zero
        for each in support.wetted:
            ratio = each.speed_ratio
            reynolds = ratio * conditions.speed * each.length / conditions.water.viscosity
            unit = conditions.pressure * ratio * ratio * each.area
            self.reynolds.append(reynolds)
            self.frictions.append(unit * plate_friction(reynolds, options.friction_line))
            allowed = allowed + unit * conditions.allowance
        self.parts: dict[str, PerSpeed] = {
            "friction": sum(self.frictions),
            "viscous_pressure": sum(map(operator.mul, options.form_factors or (), self.frictions), zero),
            "roughness": allowed,
            "transom": zero,
            "spray": zero,
        }


def heights(vessel: Hull | Vessel, terms: Terms) -> dict[str, PerSpeed]:
    """Return the z at which each component acts, m, for a balance of moments.

    Viscous drag acts at the centroid of the wetted surface. Nothing says where appendages and superstructure
    are, so the former are put at that centroid too, and air drag, like spray, at the waterline.
    """
    bodies, speed, water = terms.bodies, np.asarray(terms.conditions.speed), terms.conditions.water
    centroids = np.array([wet_part(hull).wetted_height for hull in hulls_of(vessel)])
    whole = float(centroids @ bodies.wetted_areas / bodies.wetted_area)
    frictions, ventilation = np.stack(terms.frictions, axis=-1), terms.conditions.options.constants.ventilation
    of_transoms: PerSpeed = 0.0
    if faces := [body.transom for body in bodies.each if body.transom]:
        of_transoms = _mean_height(
            np.stack([transom_drag_height(face, speed, water.gravity, ventilation) for face in faces], axis=-1),
            np.stack([transom_drag(face, speed, water, ventilation) for face in faces], axis=-1),
        )
    return {
        "friction": _mean_height(centroids, frictions),
        "viscous_pressure": _mean_height(centroids, frictions * terms.form_factors),
        "roughness": whole,
        "transom": of_transoms,
        "spray": 0.0,
        "appendage": whole,
        "air": 0.0,
    }


def _mean_height(levels: Floats, drags: Floats) -> PerSpeed:
    """Return the height of the sum of some drags, or their plain mean where all are zero."""
    weights = drags + 1e-200
    return (levels * weights).sum(axis=-1) / weights.sum(axis=-1)
