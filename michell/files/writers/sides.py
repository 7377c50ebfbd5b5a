"""Fit fair surfaces to a hull's side, and check them against the hull before anything is written."""

import numpy as np
from scipy.spatial import KDTree

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.files.writers.chart import charts, sampled
from michell.files.writers.fitting import Patch, fitted, slack
from michell.geometry.hull import Hull, outline_of
from michell.geometry.skin import Skin

MAX_FITTED_OFFSETS = 250_000
# As shares of the hull's size: what the fit aims at, and what all but `_OUTLYING` of the wetted area must keep to.
AIM, TOLERANCE, _OUTLYING = 0.004, 0.01, 0.005
VOLUME_TOLERANCE = 0.01


def fair_sides(hull: Hull) -> list[Patch]:
    """Return the port side of each piece of a hull, about y = 0. Raise `InputError` if it misses the tolerances."""
    if hull.half_breadths.size > MAX_FITTED_OFFSETS:
        raise InputError(f"It has {hull.half_breadths.size:,} offsets, over the limit of {MAX_FITTED_OFFSETS:,}.")
    skin = Skin(outline_of(hull))
    triangles = skin.closed_surface()
    _, beam, height = np.ptp(triangles, axis=(0, 1))
    size = float(np.sqrt(beam * height))
    sides = [fitted(chart, AIM * size) for chart in charts(skin, 0.1 * AIM * size)]

    (points, _, areas), _ = sampled(triangles, triangles[..., ::2])
    points[:, 1] = np.abs(points[:, 1])
    misses = np.min([_distances(side, points) for side in sides], axis=0)
    excess = misses / (TOLERANCE * size * slack(points))
    if (share := areas[excess > 1].sum() / areas.sum()) > _OUTLYING:
        x, _, z = points[worst := excess.argmax()]
        raise InputError(
            f"{share:.1%} of its area is missed by more than the tolerance of {TOLERANCE * size:.2g} m under water: "
            f"by {misses[worst]:.2g} m at x = {x:.4g} m, {abs(z):.3g} m {'above' if z > 0 else 'below'} the water."
        )
    if abs(error := sum(map(_displaced, sides)) / hull.hydrostatics.volume - 1) > VOLUME_TOLERANCE:
        raise InputError(f"Its volume would change by {error:+.1%}, and the tolerance is {VOLUME_TOLERANCE:.0%}.")
    return sides


def _lattice(side: Patch, counts: tuple[int, int]) -> Floats:
    """Return places (along u, along v, 2) that divide all spans about alike, and take in each knot."""
    u, v = (
        np.interp(np.linspace(0, spans, spans * -(-count // spans) + 1), np.arange(spans + 1), breaks)
        for breaks, count in zip(side.breaks, counts, strict=True)
        for spans in [len(breaks) - 1]
    )
    return np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)


def _distances(side: Patch, points: Floats) -> Floats:
    """Return how far points to port lie from a side, or from the flats between its edges and the centreplane."""
    places = _lattice(side, (600, 80)).reshape(-1, 2)
    _, nearest = KDTree(side.at(places)).query(points)
    from_side = np.linalg.norm(points - side.at(side.nearest(points, places[nearest], steps=6)), axis=1)
    rim = np.concatenate([side.edge(index)(np.linspace(0, 1, 20_000)) for index in range(4)])
    in_profile, nearest = KDTree(rim[:, ::2]).query(points[:, ::2])
    return np.asarray(np.minimum(from_side, np.hypot(in_profile, np.maximum(points[:, 1] - rim[nearest, 1], 0))))


def _displaced(side: Patch) -> float:
    """Return the volume under z = 0, as twice the integral of y over the profile."""
    lattice = _lattice(side, (300, 300))
    corners = side.at(lattice)
    x, y, z = np.moveaxis(np.stack([corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]]), -1, 0)
    z = np.minimum(z, 0)
    return float((((x[2] - x[0]) * (z[3] - z[1]) - (x[3] - x[1]) * (z[2] - z[0])) * y.mean(axis=0)).sum())
