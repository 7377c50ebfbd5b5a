"""The hydrostatic pressure that an open transom loses as the water leaves it."""

from typing import NamedTuple

from michell import Hull, Water
from michell.base import PerSpeed, dry_share
from michell.geometry import wet_part


class Face(NamedTuple):
    """A transom's immersed face: its area in m², and the depths in m of its centroid and centre of pressure."""

    area: float
    centroid_depth: float
    pressure_depth: float


def open_face(hull: Hull) -> Face | None:
    """Measure a body's transom, if it has one that is open and immersed."""
    body = wet_part(hull)
    if hull.transom != "open" or body.transom_area <= 0:
        return None
    first, second = body.transom_moments
    return Face(body.transom_area, first / body.transom_area, second / first) if first > 0 else None


def ventilation(face: Face, speed: PerSpeed, gravity: float, factor: float) -> PerSpeed:
    """Return the share of a transom's draft that is dry.

    That draft is twice the centroid's depth, as of a rectangle with the same area and the same hydrostatic force.
    """
    return dry_share(speed / (2 * gravity * face.centroid_depth) ** 0.5, factor)


def transom_drag(face: Face, speed: PerSpeed, water: Water, factor: float) -> PerSpeed:
    """Return ρg A h (1 - (1 - η)²) in N, for an area A whose centroid is at a depth h, and a ventilation η."""
    dry = ventilation(face, speed, water.gravity, factor)
    return water.density * water.gravity * face.area * face.centroid_depth * dry * (2 - dry)


def transom_drag_height(face: Face, speed: PerSpeed, gravity: float, factor: float) -> PerSpeed:
    """Return the z at which the drag acts: from the centroid at rest to the centre of pressure when dry."""
    dry = ventilation(face, speed, gravity, factor)
    travel = dry * (3 - 2 * dry) / (2 - dry)  # Exact for a rectangle.
    return -(face.centroid_depth + travel * (face.pressure_depth - face.centroid_depth))
