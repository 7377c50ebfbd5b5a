"""What thin-ship theory leaves out of the lift and the moment: a hull's beam, and its blockage of shallow water.

The beam's part is what the panel method finds on generated hulls. ``benchmarks/fit_loads.py`` makes that sample, and
fits the coefficients. No towing test enters the fit.
"""

import math

import numpy as np

from empirical.methods.protocol import FITTED
from empirical.transom import open_face, ventilation
from michell import Hull, HydrodynamicLoads, Vessel, Water, hydrodynamic_loads
from michell.base import Floats, unwarned
from michell.geometry import hulls_of, wet_part

_WIDEST = 0.25  # Beam over length, about where the sample ends.
_HUMP_FROUDE = 0.5
# The formula for blockage has a pole at 1, and no ship makes way at half of that.
_MOST_BLOCKAGE = 0.6
# Above the hump the panels take trim away, but towed hulls trim more than either method gives. Those have up to 2.5
# drafts of beam, so that part of the correction starts there, and is whole at 4.
_FLAT = (2.5, 4.0)

# For each of the four `_forces`: the share that lifts the hull level, and the share that trims it about mid-length.
_BELOW_THE_HUMP = [[-0.491, -0.055], [-0.36, -0.572], [-0.113, -0.055], [-0.2, 0.273]]
_ABOVE_THE_HUMP = [[-0.952, 0.187], [-1.2, -0.147], [-2.579, 0.105], [0.248, -0.261]]
COEFFICIENTS = np.array([_BELOW_THE_HUMP, _ABOVE_THE_HUMP])


def blockage_factor(vessel: Hull | Vessel, water: Water) -> float:
    """Return the factor on what a bottom and walls add to the thin-ship loads. It is 1 for a thin hull.

    Past a section that blocks the share m of a channel, the water gains u/U = m/(1 - m), and the pressure falls by
    u/U + (u/U)²/2, where linear theory has m. Open water acts as a channel about as wide as the ship is long.
    """
    if water.depth is None:
        return 1.0
    bodies = [wet_part(hull) for hull in hulls_of(vessel)]
    section, length = sum(float(body.sectional_areas.max()) for body in bodies), max(body.run for body in bodies)
    blockage = min(section / water.depth * math.hypot(1 / length, 1 / (water.width or math.inf)), _MOST_BLOCKAGE)
    return (1 - blockage / 2) / (1 - blockage) ** 2


def beam_loads(vessel: Hull | Vessel, loads: HydrodynamicLoads, water: Water) -> Floats:
    """Return the lift and the moment about x = 0 to add to a vessel's thin-ship `loads`, N and N m.

    The loads are at one speed, and the water is deep. Only hulls that cut the surface add anything.
    """
    added: Floats = influence(vessel, loads, water) @ COEFFICIENTS.ravel()
    return added


def influence(vessel: Hull | Vessel, loads: HydrodynamicLoads, water: Water, *, whole: bool = False) -> Floats:
    """Return what each coefficient adds to that lift and moment. The `whole` correction is the one that is fitted."""
    hulls, table = hulls_of(vessel), np.zeros((2, *COEFFICIENTS.shape))
    twins: dict[tuple[float, ...], Floats] = {}
    for hull in hulls:
        body = wet_part(hull)
        if hull.kind == "hull" and body.waterplane[2] > 0:
            shape = body.waterplane[1], body.volume, body.wetted_area
            if shape not in twins:
                own = loads if len(hulls) == 1 else unwarned(hydrodynamic_loads)(hull, loads.speed, water)
                twins[shape] = _own_influence(hull, own, water)
                twins[shape][:, 1, :, 1] *= 1.0 if whole else _flat_share(body.beam / body.draft)
            table += twins[shape]
    return table.reshape(2, -1)


def _flat_share(beam_over_draft: float) -> float:
    along = min(max((beam_over_draft - _FLAT[0]) / (_FLAT[1] - _FLAT[0]), 0.0), 1.0)
    return along * along * (3 - 2 * along)


def _own_influence(hull: Hull, own: HydrodynamicLoads, water: Water) -> Floats:
    body = wet_part(hull)
    area, centre, inertia = body.waterplane
    square = own.speed**2 / (water.gravity * body.run * _HUMP_FROUDE**2)
    above = square**2 / (1 + square**2)
    forces = np.outer([1 - above, above], _forces(hull, centre, own, square, water))
    # A moment alone would trim the hull about its centre of flotation, and so raise or sink its middle.
    ahead = body.entrance - 0.5 * body.run - centre
    holding = -body.run * ahead * area / inertia
    return np.array([forces[..., None] * each for each in ([1, holding], [centre, body.run + centre * holding])])


def _forces(hull: Hull, centre: float, own: HydrodynamicLoads, square: float, water: Water) -> list[float]:
    """Return parts of the hull's `own` lift and moment, the suction under it, and the loss ahead of a dry transom.

    Each is of third order in the beam, where the thin-ship loads are of second.
    """
    body, face, weight = wet_part(hull), open_face(hull), water.density * water.gravity
    beam, length = 2 * float(body.half_breadths[:, -1].max()), body.run
    flatness = beam / (beam + 2 * body.draft)
    width = beam / length / (1 + (beam / length / _WIDEST) ** 4) ** 0.25
    moment = own.lift_moment - centre * own.lift + own.drag_moment - own.drag * body.buoyancy_height
    dry = face.area * float(ventilation(face, own.speed, water.gravity, FITTED.ventilation)) if face else 0.0
    return [
        flatness * own.lift,
        flatness * moment / length,
        flatness * width * weight * body.volume * square / (1 + square),
        flatness * width * weight * length * dry,
    ]
