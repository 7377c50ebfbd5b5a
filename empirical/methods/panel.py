"""The Rankine panel method, as a flow method."""

from numpy.typing import ArrayLike

from empirical.methods.protocol import (
    VENTILATION,
    VISCOUS_INTERFERENCE,
    Band,
    Constants,
    Flow,
    FlowMethod,
    FlowOptions,
    loads_of,
)
from michell import Hull, Vessel, Water, panel_flow
from michell.base import at_least, unwarned


class Panel(FlowMethod):
    """The pressure on the real hull, from `michell.panel_flow`."""

    name = "panel"
    title = "the panel method"
    description = (
        "A Rankine panel method (Dawson 1977): the pressure on the real hull, with the interference between bodies. "
        "The waves are not weakened for the boundary layer."
    )
    caveat = "The panel method takes the flow round the real hull as inviscid, with waves that do not break."
    constants = Constants(VISCOUS_INTERFERENCE, 0.238, VENTILATION, form_factor_reduction=0.632)
    band = Band(0.054, wave=0.223, transom=0.462, viscous_interference=0.112, beyond=0.35, pair_error=0.063, mean=0.095)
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
        drag = at_least(result.drag, 0.0)
        return Flow(result.speed, drag, result.warnings, loads_of(result), result.status, result.reason, panels=result)
