"""The public call for lift and pitching moment."""

import dataclasses
import math

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats
from michell.base.errors import InputError, unwarned, warns
from michell.base.findings import Finding
from michell.base.limits import MAX_LOADS_EXTENT, MAX_LOADS_SPEEDS
from michell.base.records import Curve, PerSpeed
from michell.base.water import Water, as_water
from michell.geometry.hull import Hull
from michell.geometry.vessel import Vessel, hulls_of
from michell.loads.pressure import Layers, Pressure, outflow_pressure
from michell.waves.mesh import Mesh
from michell.waves.resistance import WaveResistance, prepare, wave_resistance

# The local flow is taken to this kx times the length, a wave of L/64. At a blunt bow it has no limit.
_FINEST = 400.0
# Tight, so that the steps of the adaptive rule do not disturb a solver that balances these loads.
_RTOL = 1e-5
# Tighter, since the waves of many images must cancel between the canal's modes.
_CANAL_RTOL = 1e-6
# Below this Froude number the waves are shorter than L/400, and their loads are a millionth of the lift.
_WAVELESS = 0.02


@dataclasses.dataclass(frozen=True, eq=False)
class HydrodynamicLoads(Curve):
    """The force and moment of the flow, without buoyancy: floats for one speed, arrays for many.

    Attributes
    ----------
    speed, froude
        m/s, and the Froude number on the wetted length of the longest body.
    lift, drag
        Upward and aft, N. The drag is the wave resistance.
    lift_moment, drag_moment
        The moment of each about x = z = 0, positive bow up, N m.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    froude: PerSpeed
    lift: PerSpeed
    lift_moment: PerSpeed
    drag: PerSpeed
    drag_moment: PerSpeed
    warnings: tuple[Finding, ...]


@warns
def hydrodynamic_loads(vessel: Hull | Vessel, speed: ArrayLike, water: Water | None = None) -> HydrodynamicLoads:
    """Compute lift and pitching moment by thin-ship theory, with the local flow, in any depth and in canals.

    Each body feels the flow of all. Every body is taken as sources on its centreplane, even if it is `slender`.

    Parameters
    ----------
    vessel
        A hull, or a vessel of any number of bodies.
    speed
        Through the water, m/s: one number, or an array.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.

    Returns
    -------
    HydrodynamicLoads
        The forces in N and their moments in N m, at each speed. They leave out buoyancy.

    Examples
    --------
    >>> import michell
    >>> loads = michell.hydrodynamic_loads(michell.shapes.wigley(length=100, beam=10, draft=6.25), 15.66)
    >>> round(loads.lift / 1e6, 1), round(loads.lift_moment / 1e6)
    (-4.1, 107)
    """
    water = as_water(water)
    if np.size(np.asarray(speed, object)) > MAX_LOADS_SPEEDS:
        raise InputError(f"The loads are computed for at most {MAX_LOADS_SPEEDS:,} speeds a call. Pass fewer.")
    return loads_beside(unwarned(wave_resistance)(vessel, speed, water), vessel, water)


def loads_beside(waves: WaveResistance, vessel: Hull | Vessel, water: Water) -> HydrodynamicLoads:
    """Return the loads at the speeds of a vessel's `waves`, which have checked the input, with their warnings."""
    speeds = np.asarray(waves.speed)
    lift, lift_moment, drag, drag_moment = _loads_table(vessel, speeds.ravel(), water).T.reshape(4, *speeds.shape)
    return HydrodynamicLoads(speeds, waves.froude, lift, lift_moment, drag, drag_moment, waves.warnings)


def _loads_table(vessel: Hull | Vessel, speeds: Floats, water: Water) -> Floats:
    """Return a row of lift, lift moment, drag and drag moment for each of some checked speeds."""
    prepared = prepare(vessel)
    extent = prepared.sources.extent
    if extent > MAX_LOADS_EXTENT * prepared.length:
        raise InputError(
            f"The bodies spread over {extent / prepared.length:.0f} lengths, and loads are computed for up to "
            f"{MAX_LOADS_EXTENT}. Take bodies so far apart one at a time."
        )
    hulls = hulls_of(vessel)
    layers, open_water = Layers(hulls), dataclasses.replace(water, width=None) if water.width else water
    rtol = _CANAL_RTOL if water.width else _RTOL
    table = np.zeros((len(speeds), 4))
    for row, speed in zip(table, speeds.tolist(), strict=True):
        froude = speed / math.sqrt(water.gravity * prepared.length)
        if froude > 1e-12:
            mesh = Mesh(prepared.sources, speed, open_water, rtol) if froude > _WAVELESS else None
            row += Pressure(layers, speed, water, extent, _FINEST / prepared.length, mesh).loads()
    table[:, 1] += layers.origin * table[:, 0]
    if water.width and (transoms := sum(hull._immersed.transom_area for hull in hulls if hull.transom == "open")):
        areas, centres, _ = np.transpose([hull._immersed.waterplane for hull in hulls])
        pressures = [outflow_pressure(transoms, speed, water) for speed in speeds.tolist()]
        table[:, :2] += np.outer(pressures, (areas.sum(), areas @ centres))
    return table
