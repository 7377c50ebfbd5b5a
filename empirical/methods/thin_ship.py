"""Michell's thin-ship theory, as a flow method."""

import dataclasses

from numpy.typing import ArrayLike

from empirical.methods.lift_corrections import beam_loads, blockage_factor
from empirical.methods.protocol import (
    FITTED,
    Band,
    Flow,
    FlowMethod,
    FlowOptions,
    loads_of,
)
from michell import Hull, Vessel, Water, WaveResistance, hydrodynamic_loads, wave_resistance
from michell.base import Floats, unwarned
from michell.loads import loads_beside

_wave_resistance, _hydrodynamic_loads = unwarned(wave_resistance), unwarned(hydrodynamic_loads)


class ThinShip(FlowMethod):
    """The waves of `michell.wave_resistance`, and the lift of `michell.hydrodynamic_loads`."""

    name = "thin-ship"
    title = "thin-ship theory"
    description = "Michell's (1898) thin-ship integral over the offsets, with the interference between bodies."
    caveat = "Thin-ship theory suits slender hulls, and is least sure of the humps and hollows at low speed."
    constants = FITTED
    band = Band(
        total=0.076,
        wave=0.13,
        transom=0.48,
        viscous_interference=0.12,
        beyond=1.0,
        removed_wave=0.2,
        uncorrected_wave=0.6,
        pair_error=0.054,
        mean=0.108,
        coverage=0.89,
    )

    def flow(
        self, vessel: Hull | Vessel, speed: ArrayLike, water: Water, options: FlowOptions, *, loads: bool = False
    ) -> Flow:
        """Return the flow. The loads take a hundred times as long as the waves."""
        waves = thin_ship_waves(vessel, speed, water, options)
        found = _loads(vessel, waves, water, options.real_fluid) if loads else None
        return Flow(waves.speed, waves.resistance, waves.warnings, found, "ok", "", waves)


def thin_ship_waves(vessel: Hull | Vessel, speed: ArrayLike, water: Water, options: FlowOptions) -> WaveResistance:
    """Return the wave resistance, and leave its findings in it."""
    return _wave_resistance(
        vessel, speed, water, real_fluid=options.real_fluid, rtol=options.rtol, angles=options.angles
    )


def _loads(vessel: Hull | Vessel, waves: WaveResistance, water: Water, corrected: bool) -> Floats:
    """Return the loads, `corrected` or not for the hulls' beam and for their blockage of shallow water."""
    plain = loads_beside(waves, vessel, water)
    loads = loads_of(plain)
    if not corrected:
        return loads
    deep, deep_water = plain, water
    if water.depth is not None or water.width is not None:
        deep_water = dataclasses.replace(water, depth=None, width=None)
        deep = _hydrodynamic_loads(vessel, waves.speed, deep_water)
    # The beam's correction is to the flow close round the hull, and so the same in any water.
    loads[:2] += beam_loads(vessel, deep, deep_water)
    if deep is not plain:
        loads[:2] += (blockage_factor(vessel, water) - 1) * (loads_of(plain) - loads_of(deep))[:2]
    return loads
