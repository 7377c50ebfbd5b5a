"""The Rankine panel method, as a flow method."""

import numpy as np
from numpy.typing import ArrayLike

from empirical.methods.protocol import (
    FITTED,
    Band,
    Flow,
    FlowMethod,
    FlowOptions,
    loads_of,
)
from michell import Hull, Vessel, Water, panel_flow
from michell.base import PerSpeed, at_least, unwarned
from michell.waves import BoundaryLayer, share_of_waves_left


class Panel(FlowMethod):
    """The pressure on the real hull, from `michell.panel_flow`."""

    name = "panel"
    title = "the panel method"
    description = (
        "A Rankine panel method (Dawson 1977): the pressure on the real hull, with the interference between bodies."
    )
    caveat = "The panel method takes the flow round the real hull as inviscid, with waves that do not break."
    constants = FITTED
    boundary_layer = BoundaryLayer(height=0.945, spread=0.044)
    band = Band(
        total=0.045,
        wave=0.23,
        transom=0.46,
        viscous_interference=0.11,
        beyond=0.35,
        removed_wave=0.1,
        pair_error=0.054,
        mean=0.089,
        coverage=0.89,
    )
    is_slow = True
    has_panels = True

    def flow(
        self, vessel: Hull | Vessel, speed: ArrayLike, water: Water, options: FlowOptions, *, loads: bool = False
    ) -> Flow:
        """Return the flow. The same pressure gives the drag and the lift, so the loads are always there."""
        result = unwarned(panel_flow)(
            vessel,
            speed,
            water,
            fineness=options.fineness,
            estimate_error=options.estimate_error,
            workers=options.workers,
        )
        # Where there are next to no waves, the panels' error can leave their drag a little below zero.
        drag, loads_found = at_least(result.drag, 0.0), loads_of(result)
        if options.real_fluid:
            left = self.share_left(vessel, result.speed, water)
            drag = drag * left
            loads_found[..., 2] *= left
        return Flow(result.speed, drag, result.warnings, loads_found, result.status, result.reason, panels=result)

    def share_left(self, vessel: Hull | Vessel, speed: PerSpeed, water: Water) -> PerSpeed:
        """Return the share of the panels' wave resistance that the boundary layer leaves."""
        left = share_of_waves_left(vessel, np.ravel(speed).astype(float), water.gravity, self.boundary_layer)
        return left.reshape(np.shape(speed)) if np.ndim(speed) else left.item()
