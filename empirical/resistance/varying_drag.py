"""All drags but the waves', as functions of the measures that a body's offsets change, with their slopes."""

import itertools
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from empirical.resistance import form_factors
from empirical.resistance.additions import climbing_share, spray_drag
from empirical.resistance.confinement import Confinement
from empirical.resistance.fitted import Constants
from empirical.resistance.friction import plate_friction
from empirical.resistance.total import TotalResistance
from empirical.resistance.transom import Face, transom_drag
from michell import Hull, Water
from michell.base import Floats, PerSpeed
from michell.geometry import Measure, wet_part

# Relative. A smooth formula of one number is differenced over this, which gives its slope to about 1e-10.
_STEP = 1e-5
_STEPS = np.array([1, 1 + _STEP, 1 - _STEP])[:, None, None]
_TINY = 1e-60
_UNIT_FACE = Face(1.0, 1.0, 1.0)


class VaryingDrag:
    """The sum in `total_resistance`, for bodies that keep their lengths and drafts.

    `parent` is its result for the hulls as they are, which has the parts that are `replaced`.
    """

    def __init__(
        self,
        hulls: tuple[Hull, ...],
        parent: TotalResistance,
        water: Water,
        constants: Constants,
        confined: Confinement | None,
        *,
        replaced: Collection[str],
        friction_line: str,
        estimate_form_factors: bool,
        allowance: PerSpeed,
        spray_coefficient: float,
    ) -> None:
        def counts(part: str) -> bool:
            return part not in replaced

        self._speeds, self._water, self._ventilation = np.ravel(parent.speed), water, constants.ventilation
        self._fixed = sum(np.ravel(getattr(parent, part)) for part in sorted({"appendage", "air", *replaced}))
        bodies, kinds = [wet_part(hull) for hull in hulls], np.array([hull.kind for hull in hulls])
        self._lengths = np.array([body.run for body in bodies])
        self._heights = np.array([body.draft + body.waterlines[-1] for body in bodies])

        # These are (speeds, bodies), in N for each m² of a body.
        speeds = self._speeds[:, None]
        pressure = 0.5 * water.density * speeds**2
        friction = pressure * plate_friction(speeds * (self._lengths / water.viscosity), friction_line)
        climbing = climbing_share(speeds / np.sqrt(water.gravity * self._lengths), constants.climbing)
        self._per_factor = friction * counts("viscous_pressure")
        self._per_area = friction * (counts("friction") + counts("spray") * climbing * (kinds == "hull"))
        roughness = counts("roughness") * np.reshape(allowance, (-1, 1)) * pressure
        self._per_area += roughness
        self._confined, self._viscous = confined, friction * counts("friction") + roughness
        # And this for each m² of a strut's thickness squared.
        self._spray = np.zeros_like(friction)
        for index in np.flatnonzero(kinds == "strut") if counts("spray") else ():
            self._spray[:, index] = spray_drag(bodies[index].run, 1.0, self._speeds, water, spray_coefficient)

        self._given = np.array(parent.form_factors) * (not estimate_form_factors)
        self._kinds = {kind: np.flatnonzero(kinds == kind) for kind in set(kinds.tolist()) if estimate_form_factors}
        self._crowding = constants.crowding * estimate_form_factors * _crowding(hulls)
        has_face = [hull.transom == "open" and hull.hydrostatics.transom_area > 0 for hull in hulls]
        self._faces = np.flatnonzero(np.array(has_face) & counts("transom"))

    def __call__(self, table: Floats, slopes: Floats | None) -> Floats:
        """Take (hulls, bodies, measures) to (hulls, speeds) in N, and fill in any slopes by those measures."""
        areas, thicknesses = table[:, None, :, Measure.AREA], table[:, None, :, Measure.FULLEST]
        by_measure = None if slopes is None else np.zeros_like(table)
        factors = self._given + self._estimates(table, by_measure)
        per_area, per_factor = self._per_area, self._per_factor
        if self._confined:
            rises, by_volume = self._rises(self._confined, table, slopes is not None)
            per_area, per_factor = per_area + rises * self._viscous, per_factor * (1 + rises)
        if self._crowding.any():
            factors = factors + self._crowded(table, slopes, areas * per_factor)
        per_area = per_area + per_factor * factors[:, None]
        drags = (per_area * areas + self._spray * thicknesses**2).sum(axis=-1) + self._fixed
        if slopes is not None and by_measure is not None:
            slopes += (areas * per_factor)[..., None] * by_measure[:, None]
            slopes[..., Measure.AREA] = per_area
            slopes[..., Measure.FULLEST] += 2 * self._spray * thicknesses
            if self._confined:
                viscous = areas * (self._viscous + self._per_factor * factors[:, None])
                slopes[..., Measure.VOLUME] += (viscous * by_volume).sum(axis=-1, keepdims=True)
        return np.asarray(drags + self._transoms(table, slopes) if len(self._faces) else drags)

    def _rises(self, confined: Confinement, table: Floats, wanted: bool) -> tuple[Floats, Floats]:
        """Return what a bottom and walls add, as (hulls, speeds, bodies), and its slope by the vessel's volume."""

        def rises(volumes: Floats) -> Floats:
            shape = (*volumes.shape[:-1], len(self._speeds))
            return np.stack([np.broadcast_to(each, shape) for each in confined.rises(self._speeds, volumes)], axis=-1)

        volumes = np.maximum(table[..., Measure.VOLUME].sum(axis=-1, keepdims=True), _TINY)
        values, growth = _with_growth(rises, volumes, wanted)
        return values, growth / volumes[..., None]

    def _estimates(self, table: Floats, slopes: Floats | None) -> Floats:
        """Return each body's own form factor, and fill in its slopes by that body's measures."""
        factors = np.zeros(table.shape[:2])
        for kind, bodies in self._kinds.items():
            volume, lengths = table[:, bodies, Measure.VOLUME], self._lengths[bodies]
            column = Measure.FULLEST if kind == "pontoon" else Measure.BEAM
            size = np.maximum(table[:, bodies, column], _TINY)
            if kind == "hull":
                fullness = volume / lengths**3 * np.sqrt(size / self._heights[bodies])
            else:
                fullness = (np.sqrt(size) if kind == "pontoon" else size) / lengths
            factors[:, bodies], growth = _with_growth(_FORM_FACTORS[kind], fullness, slopes is not None)
            if slopes is not None:
                slopes[:, bodies, column] = growth / size * (1 if kind == "strut" else 0.5)
                if kind == "hull":
                    slopes[:, bodies, Measure.VOLUME] = growth / np.where(volume == 0, 1, volume)
        return factors

    def _crowded(self, table: Floats, slopes: Floats | None, per_factor: Floats) -> Floats:
        """Return what the neighbours add to each form factor, and add that drag's slopes."""
        volumes = np.maximum(table[..., Measure.VOLUME], _TINY)
        ratios = volumes[:, None] / volumes[..., None]
        if slopes is not None:
            # A neighbour's volume counts up to the body's own. Twins sit on that corner, and take its mean slope.
            counted = np.where(np.abs(ratios - 1) < 1e-12, 0.5, ratios < 1) * ratios * self._crowding
            growth = per_factor[..., None] * counted[:, None]
            slopes[..., Measure.VOLUME] += (growth.sum(axis=-2) - growth.sum(axis=-1)) / volumes[:, None]
        return np.asarray((self._crowding * np.minimum(ratios, 1)).sum(axis=-1))

    def _transoms(self, table: Floats, slopes: Floats | None) -> Floats:
        """A face's drag is its moment of area, times that of a unit face at the same Froude number on its depth."""
        drags = np.zeros((len(table), len(self._speeds)))
        for body in self._faces:
            area, moment = table[:, body, Measure.TRANSOM_AREA, None], table[:, body, Measure.TRANSOM_MOMENT, None]
            is_wet = (area > 0) & (moment > 0)
            area, moment = np.where(is_wet, area, 1), np.where(is_wet, moment, 1)
            unit, growth = _with_growth(self._unit_drag, self._speeds * np.sqrt(area / moment), slopes is not None)
            drags += is_wet * moment * unit
            if slopes is not None:
                slopes[:, :, body, Measure.TRANSOM_AREA] = is_wet * growth / 2 * moment / area
                slopes[:, :, body, Measure.TRANSOM_MOMENT] = is_wet * (unit - growth / 2)
        return drags

    def _unit_drag(self, speeds: Floats) -> Floats:
        return np.asarray(transom_drag(_UNIT_FACE, speeds, self._water, self._ventilation))


# Each kind's form factor by its fullness alone. The formulas take an array for the one measure that has no root.
_FORM_FACTORS: dict[str, Callable[[Any], Any]] = {
    "hull": lambda fullness: form_factors.hull(1.0, 1.0, 1.0, fullness).value,
    "strut": lambda fullness: form_factors.strut(1.0, fullness).value,
    "pontoon": lambda fullness: form_factors.body_of_revolution(1 / fullness, 1.0).value,
}


def _with_growth(formula: Callable[[Floats], Floats], x: Floats, wanted: bool) -> tuple[Floats, Floats]:
    """Return a formula's values on two axes, and if `wanted` x times their slopes."""
    values = formula(x * (_STEPS if wanted else _STEPS[:1]))
    return values[0], (values[1] - values[2]) / (2 * _STEP) if wanted else values[0]


def _crowding(hulls: tuple[Hull, ...]) -> Floats:
    """Return how much each hull is crowded by each other, if that is at least as large."""
    shares = np.zeros((len(hulls), len(hulls)))
    ships = [(index, hull.y, wet_part(hull)) for index, hull in enumerate(hulls) if hull.kind == "hull"]
    for (index, y, body), (other_index, other_y, other) in itertools.permutations(ships, 2):
        abreast = max(min(body.bow, other.bow) - max(body.stern, other.stern), 0.0)
        share, longer = min(abreast / min(body.length, other.length), 1.0), max(body.length, other.length)
        shares[index, other_index] = form_factors.crowding(share, abs(y - other_y) / longer)
    return shares
