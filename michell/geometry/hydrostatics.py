"""Dimensions, volume and areas at rest."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from michell.base.checks import Floats
from michell.base.records import Record, adopted
from michell.geometry.immersed import Immersed


@dataclasses.dataclass(frozen=True, eq=False)
class Hydrostatics(Record):
    """What a hull or vessel displaces at rest, in metres and its own axes.

    Attributes
    ----------
    length
        Wetted length, m; of a vessel, that of its longest body.
    beam
        Greatest breadth under water, m; of a vessel, over all bodies.
    draft
        Depth of the keel over the middle third of the length, m; of a vessel, the greatest.
    volume
        Displaced, m³.
    wetted_area, waterplane_area, transom_area
        In m². A transom's face is not wetted area. Nor is a strut's foot, or the patch of pontoon under it.
        A face under 4 % of the beam broad is a sternpost, with no `transom_area`. From 8 % all of it counts.
    centre_of_buoyancy
        (x, y, z), m.
    centre_of_flotation
        (x, y) in m, or None if all is under water.
    longitudinal_inertia, transverse_inertia
        The waterplane's second moments about the centre of flotation, for trim and for heel, m⁴.
    block_coefficient, prismatic_coefficient, midship_coefficient, waterplane_coefficient
        On the length, beam and draft above, and the greatest section; of a vessel, those of its largest body.
        A submerged body's height stands for its draft. A vessel's waterplane coefficient is its largest waterplane's.
    entrance_half_angle_deg
        Of the waterline at the stem, degrees, or None if all is under water. A vessel's is its largest waterplane's.
    stations, sectional_areas
        The curve of immersed areas: each station's x in m, and its area in m².
    """

    length: float
    beam: float
    draft: float
    volume: float
    wetted_area: float
    waterplane_area: float
    transom_area: float
    centre_of_buoyancy: tuple[float, float, float]
    centre_of_flotation: tuple[float, float] | None
    longitudinal_inertia: float
    transverse_inertia: float
    block_coefficient: float
    prismatic_coefficient: float
    midship_coefficient: float
    waterplane_coefficient: float
    entrance_half_angle_deg: float | None
    stations: Floats = dataclasses.field(repr=False)
    sectional_areas: Floats = dataclasses.field(repr=False)


def metacentric_heights(rest: Hydrostatics, centre_of_mass_z: float) -> tuple[float, float]:
    """Return the transverse and the longitudinal metacentric height at rest, GM = z_B + I / ∇ - z_G, m."""
    buoyancy_z = rest.centre_of_buoyancy[2]
    return (
        float(buoyancy_z + rest.transverse_inertia / rest.volume - centre_of_mass_z),
        float(buoyancy_z + rest.longitudinal_inertia / rest.volume - centre_of_mass_z),
    )


def hull_hydrostatics(body: Immersed, y: float) -> Hydrostatics:
    """Measure one body whose centreplane is at `y`. Bodies that differ only in that share the work."""
    centred: Hydrostatics = vars(body).get("_centred") or vars(body).setdefault("_centred", _on_the_axis(body))
    (x, _, z), flotation = centred.centre_of_buoyancy, centred.centre_of_flotation
    centres = {"centre_of_buoyancy": (x, y, z), "centre_of_flotation": flotation and (flotation[0], y)}
    return adopted(Hydrostatics, vars(centred) | centres)


def _on_the_axis(body: Immersed) -> Hydrostatics:
    x, weights = body.stations, body.station_weights
    top = float(body.waterlines[-1])
    waterline = body.half_breadths[:, -1] if top == 0 else np.zeros_like(x)
    waterplane_area, flotation, inertia = body.waterplane
    afloat = waterplane_area > 0
    greatest_section, height = float(body.sectional_areas.max()), body.draft + top
    return Hydrostatics(
        length=body.length,
        beam=body.beam,
        draft=body.draft,
        volume=body.volume,
        wetted_area=body.wetted_area,
        waterplane_area=waterplane_area,
        transom_area=body.reported_transom_area,
        centre_of_buoyancy=(float(weights @ (x * body.sectional_areas)) / body.volume, 0.0, body.buoyancy_height),
        centre_of_flotation=(flotation, 0.0) if afloat else None,
        longitudinal_inertia=inertia,
        transverse_inertia=float(2 / 3 * weights @ waterline**3),
        block_coefficient=body.volume / (body.length * body.beam * height),
        prismatic_coefficient=body.volume / (body.length * greatest_section),
        midship_coefficient=greatest_section / (body.beam * height),
        waterplane_coefficient=waterplane_area / (body.length * body.beam),
        entrance_half_angle_deg=_entrance_half_angle(x, waterline) if afloat else None,
        stations=x,
        sectional_areas=body.sectional_areas,
    )


def combined_hydrostatics(parts: Sequence[Hydrostatics], particulars: dict[str, Any]) -> Hydrostatics:
    """Add up a vessel's bodies, but for the `particulars` that are known."""
    volumes = [part.volume for part in parts]
    x, y, z = np.average([part.centre_of_buoyancy for part in parts], axis=0, weights=volumes).tolist()

    areas = np.array([part.waterplane_area for part in parts])
    centres = np.array([part.centre_of_flotation or (0.0, 0.0) for part in parts])
    flotation = areas @ centres / (areas.sum() or 1.0)
    shift_for_trim, shift_for_heel = (areas @ (centres - flotation) ** 2).tolist()

    stations = np.unique(np.concatenate([part.stations for part in parts]))
    return dataclasses.replace(
        parts[int(np.argmax(volumes))],
        **particulars,
        transom_area=sum(part.transom_area for part in parts),
        centre_of_buoyancy=(x, y, z),
        centre_of_flotation=(float(flotation[0]), float(flotation[1])) if areas.any() else None,
        longitudinal_inertia=sum(part.longitudinal_inertia for part in parts) + shift_for_trim,
        transverse_inertia=sum(part.transverse_inertia for part in parts) + shift_for_heel,
        waterplane_coefficient=parts[int(areas.argmax())].waterplane_coefficient,
        entrance_half_angle_deg=parts[int(areas.argmax())].entrance_half_angle_deg,
        stations=stations,
        sectional_areas=np.sum([np.interp(stations, p.stations, p.sectional_areas, 0, 0) for p in parts], axis=0),
    )


def _entrance_half_angle(x: Floats, waterline: Floats) -> float:
    """The slope at the stem of a parabola through the foremost tenth, which ignores the stem's own rounding."""
    wet = np.flatnonzero(waterline)
    stern, stem = max(wet[0] - 1, 0), min(wet[-1] + 1, len(x) - 1)
    length = x[stem] - x[stern]
    astern = (x[stem] - x[stern : stem + 1][::-1]) / length
    chosen = np.flatnonzero((astern > 0.009) & (astern < 0.11))
    if len(chosen) < 3:
        chosen = np.arange(min(3, len(astern)))
    powers = np.vander(astern[chosen], min(3, len(chosen)), increasing=True)
    slope = np.linalg.lstsq(powers, waterline[stem - chosen] / length, rcond=None)[0][1]
    return math.degrees(math.atan(max(slope, 0.0)))
