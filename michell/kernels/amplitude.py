"""The wave amplitude of a body: A = ∬ ∂Y/∂x exp(k z + i kx x) dx dz (Tuck 1987).

Y is linear between waterlines and quadratic over each panel of stations, and both exponentials are
integrated exactly. This is Filon's rule, end terms included, applied to the slope and not to Y.
In water of depth h, exp(k z) becomes cosh k(z + h) / cosh kh.

The real-fluid correction stretches, blurs and lowers each source's wave. `michell.waves.sources` gives the reasons.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import allocator, inline, kernel
from michell.kernels.dispersion import DEEP
from michell.kernels.elementary import NEGLIGIBLE, cos_sin, decay, polynomial, rotate
from michell.kernels.lanes import (
    WIDTH,
    Lanes,
    align_stack,
    any_below,
    broadcast,
    empty_rows,
    first_lane,
    if_below,
    load,
    store,
)
from michell.kernels.products import BLOCK

# The columns of `Sources.fluid`: five constants, the hull's length, and how far the sheet reaches ahead of its bow.
HEIGHT, STRETCH, SPREAD, SIDE_SPREAD, SHELTER, LENGTH, OVERHANG = range(7)

# Below this argument the closed forms cancel, and Taylor series take over.
_SMALL = 0.125
_UPPER_WEIGHT = tuple((-1) ** n / math.factorial(n + 2) for n in reversed(range(9)))
_J1_OVER_X = tuple((-1) ** n * (2 * n + 2) / math.factorial(2 * n + 3) for n in reversed(range(5)))

# A wave does not feel what lies this many e-foldings below the top of a body.
_OUT_OF_REACH = 32.0
# A recurrence that has fallen below this could not rise again without overflow.
_FADED = 1e-40


class Sources(NamedTuple):
    """A vessel as kernels see it. Bodies of one shape share a sheet; sheets are padded to one size."""

    waterlines: Floats  # (sheets, waterlines); a sheet of one waterline is a slender body's axis
    half_widths: Floats  # (sheets, panels), stern to bow; zero for a step
    slopes: Floats  # (sheets, lines, waterlines): line 2p is the rise of Y over panel p, and 2p + 1 its bend
    sizes: Integers  # (sheets, 2): the panels and waterlines in use
    sheet: Integers  # (bodies,)
    positions: Floats  # (bodies, 2): x of the bow from the middle of the vessel, and y
    extent: float  # from the aftmost source to the foremost
    fluid: Floats  # (sheets, 7), for the real-fluid correction; no columns in plain theory


# Numba takes microseconds to recognise a named tuple, so kernels are passed a plain one.
SourceFields: TypeAlias = tuple[Floats, Floats, Floats, Integers, Integers, Floats, float, Floats]


@inline
def is_corrected(fluid: Floats, sheet: int) -> bool:
    """Tell whether the real-fluid correction applies to a sheet. It does not to struts and pontoons."""
    return fluid.shape[1] > 0 and bool(fluid[sheet, SPREAD] > 0.0)


@inline
def stretched(fluid: Floats, sheet: int, kx: Lanes) -> tuple[Lanes, Lanes]:
    """Return kx (1 + ε / (1 + (λ/L)⁴)), which stretches the sheet, and the phase that holds mid-length in place."""
    waves = kx * (fluid[sheet, LENGTH] / math.tau)
    fourth = (waves * waves) * (waves * waves)
    more = kx * fluid[sheet, STRETCH] * (1.0 - 1.0 / (1.0 + fourth))
    return kx + more, more * (0.5 * fluid[sheet, LENGTH] + fluid[sheet, OVERHANG])


@inline
def _from_bow(fluid: Floats, sheet: int, astern: float) -> float:
    """Return ξ, a source's distance from the bow over the length. It lies `astern` of the sheet's forward end."""
    share: float = (astern - fluid[sheet, OVERHANG]) / fluid[sheet, LENGTH]
    return max(share, 0.0)


@inline
def _breadth(share: float) -> float:
    """Return 4ξ(1 - ξ), the breadth of a typical hull over its beam."""
    return max(4.0 * share * (1.0 - share), 0.0)


@inline
def blur(fluid: Floats, sheet: int, share: float) -> float:
    """Return σ²/2, with σ the length over which a source at ξ = `share` is blurred."""
    square: float = (fluid[sheet, SPREAD] * share) ** 2 + fluid[sheet, SIDE_SPREAD] ** 2 * _breadth(share)
    half_length_squared: float = 0.5 * fluid[sheet, LENGTH] ** 2
    return half_length_squared * square


@inline
def height(fluid: Floats, sheet: int, share: float) -> float:
    """Return the height of a long wave from a source at ξ = `share`, over its height in plain theory."""
    ratio: float = fluid[sheet, HEIGHT] * (1.0 - fluid[sheet, SHELTER] * _breadth(share))
    return ratio


@inline
def trapezoid_weights(exponent: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Return ∫ t exp(-K t) dt, ∫ (1 - t) exp(-K t) dt over 0 < t < 1, and exp(-K), with K the exponent."""
    fall = decay(exponent)
    inverse = 1.0 / exponent
    series = polynomial(exponent, _UPPER_WEIGHT)
    mean = if_below(exponent, _SMALL, 1.0 - exponent * series, (1.0 - fall) * inverse)
    upper = if_below(exponent, _SMALL, series, (1.0 - mean) * inverse)
    return mean - upper, upper, fall


@inline
def filon_weights(phase: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return cos K, sin K and the spherical Bessel functions j0(K), j1(K), with K the phase.

    Over -1 < t < 1, the mean of exp(i K t) is j0, and the mean of t exp(i K t) is i j1.
    """
    cos, sin = cos_sin(phase)
    inverse = 1.0 / phase
    j0 = if_below(phase, NEGLIGIBLE, 1.0, sin * inverse)
    j1 = if_below(phase, _SMALL, phase * polynomial(phase * phase, _J1_OVER_X), (j0 - cos) * inverse)
    return cos, sin, j0, j1


@inline
def _deep_weights(z: Floats, sheet: int, rows: int, k: Lanes, weights: Floats) -> int:
    top = rows - 1
    level = decay(k * -z[sheet, top])
    if top == 0:
        store(weights, 0, level)
        return 0
    reach = z[sheet, top] - _OUT_OF_REACH / first_lane(k)
    lower = upper = fall = from_above = broadcast(0.0)
    step = 0.0
    row = top
    while row > 0 and z[sheet, row] >= reach:
        gap = z[sheet, row] - z[sheet, row - 1]
        if abs(gap - step) > 1e-12 * gap:  # an even grid gets here once
            step = gap
            lower, upper, fall = trapezoid_weights(k * step)
            lower, upper = lower * step, upper * step
        store(weights, row, from_above + level * upper)
        from_above = level * lower
        level = level * fall
        level = if_below(level, NEGLIGIBLE, 0.0, level)
        row -= 1
    store(weights, row, from_above)
    return row


@inline
def _add_bottom(z: Floats, sheet: int, rows: range, k: Lanes, depth: float, weights: Floats) -> None:
    """Add the image in the bottom: cosh k(z + h) / cosh kh = (exp(k z) + exp(-k (z + 2h))) / (1 + exp(-2kh))."""
    scale = 1.0 / (1.0 + decay(k * (2.0 * depth)))
    level = decay(k * (z[sheet, rows.start] + 2.0 * depth))
    far = near = fall = broadcast(0.0)
    from_below = level if rows.stop == 1 else far
    step = 0.0
    for row in range(rows.start, rows.stop - 1):
        gap = z[sheet, row + 1] - z[sheet, row]
        if abs(gap - step) > 1e-12 * gap:
            step = gap
            far, near, fall = trapezoid_weights(k * step)
        store(weights, row, (load(weights, row) + from_below + level * near * step) * scale)
        from_below = level * far * step
        level = level * fall
        level = if_below(level, NEGLIGIBLE, 0.0, level)
    store(weights, rows.stop - 1, (load(weights, rows.stop - 1) + from_below) * scale)


@inline
def depth_weights(z: Floats, sheet: int, rows: int, k: Lanes, depth: float | None, weights: Floats) -> int:
    """Fill `weights` so that ∫ Y exp(k z) dz = Σ Y_j weights_j, and return the lowest j that counts.

    The first lane holds the longest wave.
    """
    lowest = _deep_weights(z, sheet, rows, k, weights)
    if depth is not None and first_lane(k) * (depth + z[sheet, rows - 1]) < 2.0 * DEEP:
        _add_bottom(z, sheet, range(lowest, rows), k, depth, weights)
    return lowest


@inline
def depth_sums(slopes: Floats, sheet: int, lines: range, rows: range, weights: Floats, sums: Floats) -> None:
    """Fill `sums` with Σ_j slopes[sheet, line, j] weights_j. Nearly all the arithmetic is here."""
    for line in range(lines.start, lines.stop, BLOCK):
        # Four sums at once keep the multipliers busy while each waits for its last result.
        first = second = third = fourth = broadcast(0.0)
        for row in rows:
            weight, column = load(weights, row), np.uint64(row)
            first += weight * slopes[sheet, line, column]
            second += weight * slopes[sheet, line + 1, column]
            third += weight * slopes[sheet, line + 2, column]
            fourth += weight * slopes[sheet, line + 3, column]
        store(sums, line, first)
        store(sums, line + 1, second)
        store(sums, line + 2, third)
        store(sums, line + 3, fourth)


@inline
def length_sum(half_widths: Floats, sheet: int, panels: range, kx: Lanes, sums: Floats) -> tuple[Lanes, Lanes]:
    """Return Σ (rise j0 + i bend j1) exp(i kx x) over the panels' middles, with x = 0 at the bow."""
    real = imaginary = j1 = sin = turn_sin = broadcast(0.0)
    cos = j0 = turn_cos = broadcast(1.0)
    half_width = 0.0
    for panel in panels:
        if half_widths[sheet, panel] != half_width:  # an even grid gets here once
            half_width = half_widths[sheet, panel]
            # Take the sum to where the last panel's middle would be, had it the new width.
            real, imaginary = rotate(real, imaginary, cos, -sin)
            cos, sin, j0, j1 = filon_weights(kx * half_width)
            real, imaginary = rotate(real, imaginary, cos, sin)
            turn_cos, turn_sin = rotate(cos, sin, cos, sin)
        # Horner's rule: carry the sum forward by one panel, and add that panel.
        real, imaginary = (
            load(sums, 2 * panel) * j0 + real * turn_cos + imaginary * turn_sin,
            load(sums, 2 * panel + 1) * j1 + imaginary * turn_cos - real * turn_sin,
        )
    return rotate(real, imaginary, cos, -sin)


@inline
def line_weights(half_widths: Floats, fluid: Floats, sheet: int, panels: int, kx: Lanes, weights: Floats) -> None:
    """Fill `weights` with each line's factor in a sheet's amplitude: all the real parts, then the imaginary."""
    imaginary = sin = j1 = broadcast(0.0)
    real = cos = j0 = broadcast(1.0)
    corrected, along = is_corrected(fluid, sheet), kx
    if corrected:
        along, phase = stretched(fluid, sheet, kx)
        real, imaginary = cos_sin(phase)
    half_width = astern = 0.0
    for panel in range(panels - 1, -1, -1):
        if half_widths[sheet, panel] != half_width:
            half_width = half_widths[sheet, panel]
            cos, sin, j0, j1 = filon_weights(along * half_width)
        real, imaginary = rotate(real, imaginary, cos, -sin)
        rise, bend = j0, j1
        if corrected:
            share = _from_bow(fluid, sheet, astern + half_width)
            left = decay(kx * kx * blur(fluid, sheet, share)) * height(fluid, sheet, share)
            rise, bend = left * j0, left * j1
        astern += 2.0 * half_width
        store(weights, 2 * panel, real * rise)
        store(weights, 2 * panel + 1, -imaginary * bend)
        store(weights, 2 * (panels + panel), imaginary * rise)
        store(weights, 2 * (panels + panel) + 1, real * bend)
        real, imaginary = rotate(real, imaginary, cos, -sin)


@allocator
def amplitude_scratch(sources: Sources) -> tuple[Floats, Floats]:
    """Allocate the depth weights and depth sums of `body_amplitudes`."""
    return empty_rows(sources.slopes.shape[2]), empty_rows(sources.slopes.shape[1])


@inline
def place_sheet(
    sources: Sources, sheet: int, kx: Lanes, phase: Lanes, amplitude: tuple[Lanes, Lanes], amplitudes: Floats
) -> None:
    """Give a sheet's amplitude, taken from its bow and turned by `phase`, to each body that has its shape."""
    for body in range(len(sources.sheet)):
        if sources.sheet[body] == sheet:
            cos, sin = cos_sin(kx * sources.positions[body, 0] + phase)
            moved = rotate(amplitude[0], amplitude[1], cos, sin)
            store(amplitudes, 2 * body, moved[0])
            store(amplitudes, 2 * body + 1, moved[1])


@inline
def _first_felt(sources: Sources, sheet: int, panels: int, kx: Lanes) -> int:
    """Return the aftmost panel whose waves are not blurred away, at the start of a block of lines."""
    most, first, astern = _OUT_OF_REACH / first_lane(kx) ** 2, panels - 1, 0.0
    if blur(sources.fluid, sheet, 1.0) <= most:  # The blur is greatest near mid-length, so the stern may be felt.
        return 0
    while first > 0 and blur(sources.fluid, sheet, _from_bow(sources.fluid, sheet, astern)) <= most:
        astern += 2.0 * sources.half_widths[sheet, first]
        first -= 1
    return first - first % (BLOCK // 2)


@inline
def _weaken(sources: Sources, sheet: int, panels: range, kx: Lanes, sums: Floats) -> None:
    """Multiply each panel's sums by the share of its wave that a real fluid leaves: height × exp(-kx² σ²/2)."""
    fluid, square = sources.fluid, kx * kx
    astern, step, last_share, even = 0.0, -1.0, 0.0, False
    left = fall = steepening = broadcast(0.0)
    for panel in range(panels.stop - 1, panels.start - 1, -1):
        width = 2.0 * sources.half_widths[sheet, panel]
        share = _from_bow(fluid, sheet, astern + 0.5 * width)
        if width != step or last_share <= 0.0 or share >= 1.0 or any_below(left, _FADED):
            left, step, even = decay(square * blur(fluid, sheet, share)), width, False
        else:
            # Between bow and stern σ² is a quadratic. So along even steps, each exponential is the last times a ratio
            # that itself changes geometrically.
            if not even:
                curvature = fluid[sheet, SPREAD] ** 2 - 4.0 * fluid[sheet, SIDE_SPREAD] ** 2
                fall = decay(square * (blur(fluid, sheet, share) - blur(fluid, sheet, last_share)))
                steepening = decay(square * (curvature * width * width))
            left, fall, even = left * fall, fall * steepening, True
        factor = left * height(fluid, sheet, share)
        store(sums, 2 * panel, factor * load(sums, 2 * panel))
        store(sums, 2 * panel + 1, factor * load(sums, 2 * panel + 1))
        astern, last_share = astern + width, share


@inline
def body_amplitudes(
    sources: Sources, kx: Lanes, k: Lanes, depth: float | None, scratch: tuple[Floats, Floats], amplitudes: Floats
) -> None:
    """Fill rows 2b and 2b + 1 with body b's amplitude, with x = 0 in the middle of the vessel."""
    weights, sums = scratch
    for sheet in range(len(sources.sizes)):
        panels, rows = sources.sizes[sheet, 0], sources.sizes[sheet, 1]
        lowest = depth_weights(sources.waterlines, sheet, rows, k, depth, weights)
        corrected = is_corrected(sources.fluid, sheet)
        first = _first_felt(sources, sheet, panels, kx) if corrected else 0
        depth_sums(sources.slopes, sheet, range(2 * first, 2 * panels), range(lowest, rows), weights, sums)
        along, phase = kx, broadcast(0.0)
        if corrected:
            _weaken(sources, sheet, range(first, panels), kx, sums)
            along, phase = stretched(sources.fluid, sheet, kx)
        amplitude = length_sum(sources.half_widths, sheet, range(first, panels), along, sums)
        place_sheet(sources, sheet, kx, phase, amplitude, amplitudes)


@kernel
def amplitude_table(fields: SourceFields, kx: Floats, k: Floats, depth: float | None) -> Floats:
    """Return (blocks, bodies, 2, 16) amplitudes, flattened, for (blocks, 16) ascending wavenumbers."""
    align_stack()
    sources = Sources(*fields)
    size = 2 * len(sources.sheet) * WIDTH
    table = np.empty(len(k) * size)
    scratch = amplitude_scratch(sources)
    for block in range(len(k)):
        body_amplitudes(sources, load(kx, block), load(k, block), depth, scratch, table[block * size :])
    return table
