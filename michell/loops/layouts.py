"""Wave resistance over many layouts of the same bodies."""

import math

import numpy as np
from numpy.typing import ArrayLike

from michell.base.batches import MAX_WORKERS, in_chunks
from michell.base.checks import Floats, place, speed_array, whole_number
from michell.base.errors import InputError, issue_warnings, unwarned
from michell.base.findings import Finding
from michell.base.limits import MAX_LAYOUTS, MAX_LENGTH, MIN_RTOL
from michell.base.records import PerSpeed
from michell.base.water import Water, as_water
from michell.geometry.hull import Hull
from michell.geometry.junctions import passed_to_parts
from michell.geometry.vessel import Vessel, hulls_of
from michell.kernels.amplitude import Sources, amplitude_table
from michell.kernels.lanes import WIDTH
from michell.kernels.layouts import layout_sums
from michell.waves.mesh import Mesh
from michell.waves.resistance import checked_rtol, prepare, wave_resistance

_CHUNK_TERMS = 100_000
_REFINEMENTS = 4


def layout_resistance(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    *,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    real_fluid: bool = False,
    rtol: float = 1e-4,
    workers: int = 1,
) -> PerSpeed:
    """Compute the wave resistance of many layouts of the same bodies, by thin-ship theory (Michell 1898).

    Each body's amplitude is computed once, since a move changes only its phase. Moved bodies are not checked
    for overlap.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies.
    speed
        m/s, one or an array.
    water
        Deep, open sea water at 15 °C if not given. It may have a depth, and a canal's width.
    x, y
        Each body's move forward and to port, in m. They broadcast to (*layouts, bodies).
        A pontoon with its struts may count as one body.
    real_fluid
        Whether to let the boundary layer weaken a hull's short stern waves.
    rtol
        Relative tolerance of the integral over wave angles.
    workers
        The number of threads that share the layouts. Results do not depend on it.

    Returns
    -------
    float or ndarray
        The wave resistance in N, of shape (*layouts, *speeds).

    Examples
    --------
    >>> import michell
    >>> pair = michell.Vessel.catamaran(michell.shapes.wigley(length=40, beam=3, draft=2), spacing=8)
    >>> wider = np.linspace(0, 12, 7)[:, None] * [0.5, -0.5]
    >>> stagger = np.linspace(0, 20, 11)[:, None, None] * [1, 0]
    >>> michell.layout_resistance(pair, 8.0, x=stagger, y=wider).shape
    (11, 7)
    """
    resistance, findings = layout_resistance_and_findings(
        vessel, speed, water, x=x, y=y, real_fluid=real_fluid, rtol=rtol, workers=workers
    )
    issue_warnings(findings)
    return resistance


def layout_resistance_and_findings(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    *,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    real_fluid: bool = False,
    rtol: float = 1e-4,
    workers: int = 1,
) -> tuple[PerSpeed, tuple[Finding, ...]]:
    """Return the result of `layout_resistance`, and its warnings without raising them."""
    hulls, water, rtol = hulls_of(vessel), as_water(water), checked_rtol(rtol)
    speeds, workers = speed_array(speed), whole_number("workers", workers, 1, MAX_WORKERS)
    layouts = _layouts(hulls, x, y, speeds.size)
    flat = layouts.reshape(-1, len(hulls), 2)
    findings = unwarned(wave_resistance)(vessel, speeds, water, rtol=rtol, real_fluid=real_fluid).warnings
    _check_walls(hulls, flat, water)

    sources = prepare(vessel, real_fluid).sources
    results = np.zeros((len(flat), speeds.size))
    for index, value in enumerate(speeds.ravel().tolist() if len(flat) else []):
        results[:, index] = _scan(sources, flat, value, water, rtol, workers)
    shape = layouts.shape[:-2] + speeds.shape
    return results.reshape(shape) if shape else results.item(), findings


def _layouts(hulls: tuple[Hull, ...], x: ArrayLike, y: ArrayLike, speeds: int) -> Floats:
    """Return (*layouts, bodies, 2): each body's move in x, and its y."""
    moves = {"x": passed_to_parts("x", x, hulls), "y": passed_to_parts("y", y, hulls)}
    try:
        shape = np.broadcast_shapes(moves["x"].shape, moves["y"].shape, (len(hulls),))
    except ValueError:
        shape = ()
    if shape[-1:] != (len(hulls),):
        raise InputError(
            f"x and y have the shapes {moves['x'].shape} and {moves['y'].shape}, but must broadcast together, "
            f"with a last axis of {len(hulls)}: a move for each body."
        )
    if math.prod(shape) * speeds > MAX_LAYOUTS:
        raise InputError(f"Layouts times bodies times speeds is over the limit of {MAX_LAYOUTS:,}. Scan in parts.")
    for name, move in moves.items():
        for index in map(tuple, np.argwhere(~(np.abs(move) <= MAX_LENGTH))):
            raise InputError(f"{place(name, index)} is {move[index]:g}, but must be a finite distance in metres.")
    layouts = np.empty((*shape, 2))
    layouts[..., 0], layouts[..., 1] = moves["x"], moves["y"] + np.array([hull.y for hull in hulls])
    return layouts


def _check_walls(hulls: tuple[Hull, ...], layouts: Floats, water: Water) -> None:
    reach = np.abs(layouts[..., 1]) + [hull._immersed.beam / 2 for hull in hulls]
    if water.width is not None and reach.max(initial=0) >= water.width / 2:
        raise InputError(
            f"A layout reaches {reach.max():g} m from the axis of a canal whose walls are at {water.width / 2:g} m. "
            "Move the bodies less far."
        )


def _scan(sources: Sources, layouts: Floats, speed: float, water: Water, rtol: float, workers: int) -> Floats:
    """Use the mesh that the most staggered layout needs. Repeat on a finer one for the layouts that miss `rtol`."""
    # Only the moves relative to one another count, and phases are smallest about their middle.
    layouts = layouts.copy()
    layouts[..., 0] -= (layouts[..., 0].max(axis=1, keepdims=True) + layouts[..., 0].min(axis=1, keepdims=True)) / 2
    results, left = np.empty(len(layouts)), np.arange(len(layouts))
    for refinement in range(_REFINEMENTS):
        sums = _on_one_mesh(sources, layouts[left], speed, water, max(rtol * 0.2 * 0.1**refinement, MIN_RTOL), workers)
        results[left] = sums[:, 0]
        left = left[sums[:, 1] > rtol * sums[:, 0]]
        if not len(left):
            return results
    for index in left:
        results[index] = Mesh(_placed(sources, layouts[index]), speed, water, rtol).resistance
    return results


def _placed(sources: Sources, layout: Floats) -> Sources:
    positions = np.column_stack([sources.positions[:, 0] + layout[:, 0], layout[:, 1]])
    return sources._replace(positions=positions, extent=sources.extent + float(np.ptp(layout[:, 0])))


def _on_one_mesh(sources: Sources, layouts: Floats, speed: float, water: Water, rtol: float, workers: int) -> Floats:
    hardest = layouts[np.ptp(layouts[..., 0], axis=1).argmax()].copy()
    hardest[:, 1] = layouts[np.abs(layouts[..., 1]).max(axis=1).argmax(), :, 1]
    mesh = Mesh(_placed(sources, hardest), speed, water, rtol)
    table = amplitude_table((*sources,), mesh.kx, mesh.k, water.depth).reshape(-1, len(hardest), 2, WIDTH)
    table *= np.sqrt(mesh.weight)[:, None, None]
    sums = np.empty((len(layouts), 2))

    def work(start: int, stop: int) -> None:
        sums[start:stop] = layout_sums(
            mesh.edges, mesh.waves, table, layouts[start:stop], (mesh.width, mesh.step, mesh.modes)
        )

    in_chunks(work, len(layouts), max(_CHUNK_TERMS // ((len(table) + 1) * len(hardest) ** 2), 1), workers)
    return sums
