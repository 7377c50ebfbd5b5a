"""What a hull's surface has under water that half-breadths cannot hold: holes, tunnels and plates."""

import numpy as np

from michell.base.checks import Floats
from michell.files.offsets.contents import Findings
from michell.files.surfaces.bodies import Body
from michell.files.surfaces.openings import loose_ends
from michell.files.surfaces.rays import bounds, cast, midpoints, reach

_STATIONS, _BUTTOCKS, _ROWS = 96, 200, 48
# As shares of the greatest half-breadth: the widest gap that is only a crack, the half-siding of a keel or a stem,
# which may be left open, and the thickness of a plate.
_CRACK, _SIDING, _NO_THICKNESS = 0.02, 0.08, 1e-4
# An opening within this share of the length from an end is a face that was not drawn, as a transom's often is not.
_END = 0.06
# What is worth a warning: the cuts that a hole must cross, and shares of the volume and of the side.
_LEAST_CUTS, _HOLLOW, _PLATED = 3, 0.01, 0.02


def check_for_defects(body: Body, level: float, findings: Findings) -> tuple[bool, bool]:
    """Warn of holes, tunnels and plates below z = `level`. Return whether the ends at -x and at +x are open."""
    low, high = bounds(body.triangles)
    aft, forward = reach(body.triangles, 0, where=2, between=(low[2], level))
    x, z = midpoints(aft, forward, _STATIONS), midpoints(low[2], min(level, high[2]), _ROWS)
    breadths = body.half_breadths(x, z)
    widest = float(np.nan_to_num(breadths).max())
    if widest <= 0:
        return False, False

    edges = [_open_edges(body, axis, places, widest, z[-1]) for axis, places in ((0, x), (2, z))]
    shares = [(points[:, 0] - aft) / (forward - aft) for points in edges]
    holes = [points[np.abs(share - 0.5) < 0.5 - _END] for points, share in zip(edges, shares, strict=True)]
    open_aft, open_forward = (
        len(np.unique(edges[1][end, 2])) >= _LEAST_CUTS for end in (shares[1] <= _END, shares[1] >= 1 - _END)
    )

    if len(np.unique(holes[0][:, 0])) + len(np.unique(holes[1][:, 2])) >= _LEAST_CUTS:
        start, end = bounds(np.concatenate(holes))
        findings.warn(
            "holes-under-water",
            "The hull at y = {y:.5g} m has holes under water, from about x = {aft:.3g} to {forward:.3g} m and "
            "z = {low:.3g} to {high:.3g} m. Where both sides are missing, it was read as having no breadth. Export the "
            "missing patches too, and leave out any plates of no thickness.",
            y=body.centreplane,
            aft=start[0],
            forward=end[0],
            low=start[2],
            high=end[2],
        )
    elif (body.symmetric or body.side) and (hollow := _hollow_share(body, x, z, breadths, widest)) > _HOLLOW:
        findings.warn(
            "tunnels-filled",
            "The hull at y = {y:.5g} m has tunnels or appendages that half-breadths cannot hold. The water between "
            "them, about {share:.0%} of the volume, was read as hull. Remove appendages, or model each skeg as a body.",
            y=body.centreplane,
            share=hollow,
        )
    if (plated := np.count_nonzero(breadths < _NO_THICKNESS * widest)) > _PLATED * np.isfinite(breadths).sum():
        findings.warn(
            "plate-left-out",
            "The hull at y = {y:.5g} m has a plate of no thickness, such as a keel or a rudder. Its wetted area, about "
            "{area:.2g} m^2, was left out. Give the plate a thickness, or add that area as an appendage.",
            y=body.centreplane,
            area=2 * plated * (x[1] - x[0]) * (z[1] - z[0]),
        )
    return open_aft, open_forward


def _open_edges(body: Body, axis: int, places: Floats, widest: float, top: float) -> Floats:
    points = loose_ends(body.triangles, axis, places, body.centreplane, _CRACK * widest)
    _, y, z = points.T
    ours = (body.window[0] < y) & (y < body.window[1])
    return np.asarray(points[ours & (z <= top) & (np.abs(y - body.centreplane) > _SIDING * widest)])


def _hollow_share(body: Body, x: Floats, z: Floats, breadths: Floats, widest: float) -> float:
    """The share of the volume within the outermost skin that lies below the surface's floor."""
    y = midpoints(body.centreplane - widest, body.centreplane + widest, _BUTTOCKS)
    inside = np.abs(y - body.centreplane)[:, None] < breadths[:, None, :]
    under = z < cast(body.triangles, x, y, along=2)[0][..., None]
    return float((inside & under).sum() / max(inside.sum(), 1))
