"""The integral over wave angles: a march through bands of ky, from the longest waves to the shortest.

Each band is as wide as sixteen nodes can resolve to the accuracy that it needs, so bands widen as
their share of the resistance falls. The march ends when all that is left, sampled as one last band
out to infinity, fits in the tolerance.
"""

import math
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats
from michell.kernels.amplitude import SourceFields, Sources, amplitude_scratch, body_amplitudes
from michell.kernels.band import band_nodes, integrate_band, integrate_tail
from michell.kernels.cells import Cells, cell_amplitudes, cell_nodes, interpolate, make_cells
from michell.kernels.compiler import allocator, inline, kernel
from michell.kernels.dispersion import cusp, free_waves, kx_at, ky_at
from michell.kernels.lanes import WIDTH, Lanes, align_stack, empty_rows, load, sqrt, store, total

# Shares of the tolerance: in proportion to each band, spread over the first bands, and for the tail.
_OWN_SHARE, _SPREAD_SHARE, _TAIL_SHARE = 0.1, 0.25, 0.65
# The integrand has branch points near ky = 0, so a band may end only this many times further out.
_GROWTH = 7.0
# After this many bands the rest is sampled, not resolved. It bounds the time at a very low speed.
MAX_BANDS = 30_000
_MAX_REJECTIONS = 30
# Below this Froude number the resistance is under 1e-40 of the weight, and k0² nears overflow.
AT_REST = 1e-12

MOST_EDGES = 3 * MAX_BANDS


class Workspace(NamedTuple):
    """Scratch arrays, allocated once for a whole curve."""

    scratch: tuple[Floats, Floats]
    amplitudes: Floats
    fine: Floats
    parts: Floats
    sums: Floats


@allocator
def workspace(sources: Sources) -> Workspace:
    """Allocate the scratch arrays."""
    bodies = len(sources.sheet)
    parts, sums = np.zeros((bodies, bodies + 1)), np.zeros((bodies, bodies))
    return Workspace(amplitude_scratch(sources), empty_rows(2 * bodies), empty_rows(4 * bodies), parts, sums)


@inline
def record(integrals: tuple[float, float, float], work: Workspace, weight: float, results: Floats, row: int) -> None:
    """Write one speed's integrals and `work.sums` in newtons, given ρg, and clear the sums for the next."""
    newtons, bodies = 4.0 * weight / math.pi, len(work.sums)
    for column in range(3):
        results[row, column] = newtons * integrals[column]
    for a in range(bodies):
        for b in range(a + 1):
            results[row, 3 + a * bodies + b] = results[row, 3 + b * bodies + a] = newtons * work.sums[a, b]
            work.sums[a, b] = 0.0


@inline
def weigh(amplitudes: Floats, bodies: int, weight: Lanes) -> None:
    """Scale the amplitudes so that their products carry the integral's weight."""
    scale = sqrt(weight)
    for row in range(2 * bodies):
        store(amplitudes, row, load(amplitudes, row) * scale)


@inline
def sum_of(parts: Floats) -> float:
    """Add up a symmetric matrix from its lower triangle."""
    value = 0.0
    for a in range(len(parts)):
        value += parts[a, a]
        for b in range(a):
            value += 2.0 * parts[a, b]
    return max(value, 0.0)


@inline
def accept(work: Workspace) -> None:
    """Add the last band to the sums."""
    for a in range(len(work.sums)):
        for b in range(a + 1):
            work.sums[a, b] += work.parts[a, b]


@inline
def direct_band(sources: Sources, k0: float, depth: float | None, start: float, end: float, work: Workspace) -> float:
    """Fill `work.parts` for one band, and return its error."""
    ky, stretch = band_nodes(start, end)
    kx, k, weight = free_waves(ky, k0, depth)
    body_amplitudes(sources, kx, k, depth, work.scratch, work.amplitudes)
    weigh(work.amplitudes, len(sources.sheet), weight * stretch)
    if end == math.inf:
        return integrate_tail(sources.positions, start, ky, work.amplitudes, work.parts)
    middle, half_width = 0.5 * (start + end), 0.5 * (end - start)
    return integrate_band(sources.positions, middle, half_width, work.amplitudes, work.fine, work.parts)


@inline
def shared_band(
    sources: Sources, cells: Cells, cell: int, k0: float, start: float, end: float, whole: bool, work: Workspace
) -> float:
    """Do what `direct_band` does, for a band within a cell. One that is the `whole` cell is integrated over kx."""
    bodies = len(sources.sheet)
    cell_amplitudes(sources, cells, cell, k0, work.scratch[0], work.amplitudes)
    interpolation_error = 0.0
    if whole:
        kx, stretch = cell_nodes(cells, cell)
        weight = kx * kx * (stretch / k0) / sqrt((kx - k0) * (kx + k0))
    else:
        kx, _, weight = free_waves(band_nodes(start, end)[0], k0, None)
        weight = weight * (0.5 * (end - start))
        for body in range(bodies):
            interpolation_error += interpolate(cells, cell, kx, work.amplitudes, body)
        interpolation_error *= math.sqrt(2.0 / WIDTH * total(weight))
    weigh(work.amplitudes, bodies, weight)
    middle, half_width = 0.5 * (start + end), 0.5 * (end - start)
    error = integrate_band(sources.positions, middle, half_width, work.amplitudes, work.fine, work.parts)
    return error + interpolation_error * (interpolation_error + 2.0 * math.sqrt(sum_of(work.parts)))


@inline
def _resolved_phase(accuracy: float, abreast: bool) -> float:
    """Return the largest ω at which a band integrates amplitudes like exp(i ω t) to a relative accuracy."""
    # Fits to the error estimates of `integrate_band`. They set the work done, not the accuracy.
    if abreast:
        return min(12.0, 12.0 * math.pow(accuracy, 1 / 13))
    return min(12.0, 14.0 * math.pow(accuracy, 1 / 24))


@inline
def _next_tail(start: float, error: float, allowed: float) -> float:
    """Return where a tail that was too large may be small enough. None falls faster than a sharp bow's, ky^-2."""
    return start * min(max(math.sqrt(error / allowed), 1.1), _GROWTH)


@inline
def _tail_may_fit(value: float, start: float, end: float, allowed: float) -> bool:
    """Judge by what a sharp bow would leave beyond a band."""
    return 2.0 * value * start * start <= allowed * (end - start) * (end + start)


@inline
def march(
    sources: Sources,
    cells: Cells | None,
    k0: float,
    depth: float | None,
    rtol: float,
    work: Workspace,
    ends: Floats,
    done: tuple[float, float],
) -> tuple[float, float, float]:
    """Add every band to `work.sums`. Return the total, its transverse part and its error.

    `done` is the ky to start from, and the integral up to there.
    """
    abreast = False
    for body in range(len(sources.sheet)):
        abreast |= sources.positions[body, 1] != sources.positions[0, 1]
    divide = cusp(k0, depth)
    first_end = divide
    if depth is not None and divide == 0.0:
        # The branch points lie about this far from ky = 0, as they lie a cusp away below the critical speed.
        first_end = max(1.5 * (1.0 - k0 * depth), 1e-9) / depth
    start, resistance = done
    transverse = total_error = next_try = 0.0
    accuracy = 0.25 * rtol
    caution = 1.0
    accepted = rejected = 0
    try_tail = alone = False
    cell, cell_start, cell_end = -2, 0.0, 0.0
    for attempt in range(2 * MAX_BANDS):
        while cells is not None and cell_end <= start and cell + 1 < len(cells.edges):
            cell += 1
            cell_start = cell_end
            cell_end = ky_at(cells.edges[cell + 1], k0, None) if cell + 1 < len(cells.edges) else math.inf
        resolving = attempt < MAX_BANDS
        shared = cell >= 0 and cell_end < math.inf and not (alone or try_tail)
        end = first_end if start < first_end else _GROWTH * start
        if divide == 0.0 and start > 0.0:
            end = min(end, _GROWTH * start)
        if try_tail or attempt > MAX_BANDS + 40:
            end = math.inf
        elif shared:
            end = min(end, cell_end)
        elif resolving:
            span = 4.0 * caution * _resolved_phase(accuracy, abreast) / sources.extent
            reach = ky_at(kx_at(start, k0, depth) + span, k0, depth)
            end = min(end, reach if reach > start else end, cell_end if cell_end > start else end)
            end = start + (end - start) * 0.6 ** float(rejected)
        if cells is not None and shared:
            whole = start == cell_start and end == cell_end and start >= divide and not abreast
            error = shared_band(sources, cells, cell, k0, start, end, whole, work)
        else:
            error = direct_band(sources, k0, depth, start, end, work)
        value = sum_of(work.parts)

        if end == math.inf:
            allowed = _TAIL_SHARE * rtol * (resistance + value)
            if error > allowed and resolving:
                next_try, try_tail = _next_tail(start, error, allowed), False
                continue
        elif resolving:
            spread = _SPREAD_SHARE * 3.0 / ((accepted + 3) * (accepted + 4))
            if error > rtol * (_OWN_SHARE * value + spread * (resistance + value)) and rejected < _MAX_REJECTIONS:
                if not shared:
                    rejected += 1
                    caution = max(0.9 * caution, 0.5)
                alone = True
                continue
            accepted += 1
            rejected, alone = 0, False
            caution = min(1.02 * caution, 1.0)
            # The next band is taken to hold half as much as this one.
            accuracy = rtol * (_OWN_SHARE + spread * (1.0 + 2.0 * resistance / max(value, 1e-300)))
        else:
            error = max(error, value)
            accepted += 1

        accept(work)
        resistance += value
        total_error += error
        if end <= divide:
            transverse = resistance
        if end == math.inf:
            break
        if len(ends):
            ends[accepted - 1] = end
        try_tail = end > max(divide, next_try) and _tail_may_fit(value, start, end, _TAIL_SHARE * rtol * resistance)
        start = end
    return resistance, transverse, total_error


@kernel
def resistance_curve(
    fields: SourceFields,
    speeds: Floats,
    gravity: float,
    density: float,
    depth: float | None,
    rtol: float,
    edges: Floats | None,
    ends: Floats,
) -> Floats:
    """Return a row for each speed: resistance, transverse part, error, then the interference matrix.

    With the `edges` of cells, the speeds share their work, which needs deep water. Unless `ends` is empty it
    is `MOST_EDGES` long, and gets the upper edge of each band but the tail.
    """
    align_stack()
    sources = Sources(*fields)
    work, results = workspace(sources), np.zeros((len(speeds), 3 + len(sources.sheet) ** 2))
    cells = None if edges is None else make_cells(sources, edges)
    for index in range(len(speeds)):
        if speeds[index] > AT_REST * math.sqrt(gravity * sources.extent):
            integrals = march(sources, cells, gravity / speeds[index] ** 2, depth, rtol, work, ends, (0.0, 0.0))
            record(integrals, work, gravity * density, results, index)
    return results
