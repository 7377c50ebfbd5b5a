"""Where each drag acts, for a balance of moments."""

import numpy as np

from empirical.resistance.bodies import measure
from empirical.resistance.total import TotalResistance
from empirical.resistance.transom import transom_drag, transom_drag_height
from michell import Hull, Vessel, Water
from michell.base import Floats, PerSpeed
from michell.geometry import wet_part


def drag_heights(
    vessel: Hull | Vessel, result: TotalResistance, water: Water, ventilation: float
) -> dict[str, PerSpeed]:
    """Return the z in m at which each part of `result` acts, but for the waves, whose moment the engine gives.

    Viscous drag acts at the centroid of the wetted surface. Nothing says where appendages and superstructure
    are, so the former are put at that centroid too, and air drag, like spray, at the waterline.
    """
    bodies, speeds = measure(vessel), np.asarray(result.speed)
    centroids = np.array([wet_part(hull).wetted_height for hull in bodies.hulls])
    whole = float(centroids @ bodies.wetted_areas / sum(bodies.wetted_areas))
    transom: PerSpeed = 0.0
    if bodies.faces:
        drags = np.stack([transom_drag(face, speeds, water, ventilation) for face in bodies.faces], axis=-1)
        heights = np.stack(
            [transom_drag_height(face, speeds, water.gravity, ventilation) for face in bodies.faces], axis=-1
        )
        transom = _mean(heights, drags)
    return {
        "friction": _mean(centroids, result.body_friction),
        "viscous_pressure": _mean(centroids, result.body_friction * result.form_factors),
        "roughness": whole,
        "transom": transom,
        "spray": 0.0,
        "appendage": whole,
        "air": 0.0,
    }


def _mean(heights: Floats, forces: Floats) -> PerSpeed:
    """The height of the sum of some forces, or their plain mean where all are zero."""
    weights = forces + 1e-200
    return (heights * weights).sum(axis=-1) / weights.sum(axis=-1)
