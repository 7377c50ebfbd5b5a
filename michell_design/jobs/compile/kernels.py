"""Compile every kernel ahead of its use, by making each kind of call once on a small hull."""

import numpy as np

import empirical
import michell
import seakeeping
from michell import Hull, Vessel, Water
from michell.base import unwarned
from michell.loops import layout_resistance_and_findings, unwarned_evaluator

_SPEED = 8.0
_WATERS = (Water(), Water(depth=5), Water(width=30), Water(depth=5, width=30))


def compile_kernels() -> None:
    """Compile all kernels that the cache lacks, so that no later call waits for one.

    This takes a minute or two, once. Use it to build a container, or before a cluster's jobs start.

    Raises
    ------
    RuntimeError
        If a kernel cannot be compiled, as when ``NUMBA_DISABLE_JIT`` is set.

    Examples
    --------
    >>> import michell_design
    >>> michell_design.compile_kernels()
    """
    hull = michell.shapes.wigley(30, 3, 1.5, stations=21, waterlines=7, freeboard=1)
    _geometry()
    for water in _WATERS:
        _thin_ship(hull, water)
    # The speeds of a long curve share work, in a kernel of their own.
    unwarned(michell.wave_resistance)(hull, np.linspace(0.5, 1.5, 100) * _SPEED)
    _totals()
    unwarned(michell.panel_flow)(hull, _SPEED, fineness=0.5, estimate_error=False)
    unwarned(seakeeping.wave_response)(hull, _SPEED, 30.0, method="panel", fineness=0.5)


def _geometry() -> None:
    """Trace the outline of bare offsets that have a transom and a rising keel, and refloat them."""
    drawn = michell.shapes.round_bilge(30, 4, 1.5, stations=21, waterlines=9, freeboard=1)
    hull = Hull(drawn.stations, drawn.waterlines, drawn.half_breadths)
    Hull(drawn.stations, drawn.waterlines, drawn.half_breadths, transom_x=-12).hydrostatics.to_dict()
    hull.refloated(trim_deg=0.5).hydrostatics.to_dict()


def _totals() -> None:
    """Evaluate twins fine enough to be compressed, and a strut sunk into its pontoon, which hides wetted area."""
    pontoon = michell.shapes.pontoon(30, 3, 3, stations=21, waterlines=9)
    swath = Vessel([pontoon, michell.shapes.strut(10, 1, 2, stations=21)])
    twins = Vessel.catamaran(michell.shapes.wigley(30, 3, 1.5, stations=81, waterlines=21), spacing=10)
    for vessel in (twins, swath):
        evaluate = empirical.TotalEvaluator(vessel, _SPEED)
        evaluate.value_and_gradient([vessel.hulls[0].half_breadths, 0.9 * vessel.hulls[1].half_breadths])
    empirical.TotalEvaluator(pontoon, _SPEED)(pontoon.half_breadths)


def _thin_ship(hull: Hull, water: Water) -> None:
    pair = Vessel.catamaran(hull, spacing=10)
    unwarned(empirical.total_resistance)(pair, _SPEED, water)
    unwarned(michell.hydrodynamic_loads)(Vessel([hull, hull.moved(x=5, y=10)]), _SPEED, water)
    layout_resistance_and_findings(pair, _SPEED, water)
    unwarned(michell.wave_pattern)(hull, _SPEED, [-60.0, -50.0], [0.0, 5.0], water)
    for rough in (False, True):  # Only an evaluator that is not rough can be compressed.
        evaluate = unwarned_evaluator(hull, _SPEED, water, rough=rough)
        for offsets in (hull.half_breadths, np.stack([hull.half_breadths] * 2)):
            evaluate(offsets)
            evaluate.value_and_gradient(offsets)
            evaluate.wetted_area_and_gradient(offsets)
