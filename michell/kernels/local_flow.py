"""The local part of the flow about sheets of sources: all but the free waves.

For each kx, with k² = kx² + ky² and κ = kx²/k0, a source at the height ζ acts at z and Δy through

    Re ∫ exp(i ky Δy) [exp(-k|z - ζ|) + (k + κ)/(k - κ) exp(k (z + ζ))] dky / k.

A bottom at the depth h adds, with R for that fraction, E = exp(-2kh) and Q = RE/(1 - RE),

    2Q cosh k(z - ζ) + RQ exp(k (z + ζ)) + (1 + Q) E exp(-k (z + ζ)).

The path is turned from the real axis on to the ray ky = t exp(iπ/4). There the integrand has no pole and
hardly oscillates; the pole's residue is the free wave. Sources are uniform over layers of one thickness,
so each term depends only on the difference or the sum of two layers' numbers.
"""

import math
from typing import TypeAlias

from michell.base.checks import Floats
from michell.kernels.compiler import inline, kernel
from michell.kernels.elementary import cos_sin, decay, rotate
from michell.kernels.lanes import (
    WIDTH,
    Lanes,
    align_stack,
    broadcast,
    empty_rows,
    first_lane,
    if_below,
    load,
    sqrt,
    store,
)

# The trapezoid rule in log t. Poles and branch points lie π/4 from the ray, so it errs by exp(-π²/(2 step)).
_STEP = 0.5
_NEAREST, _FURTHEST = 2e-4, 2e4  # t over kx, and t times the layers' thickness
_SPENT = 1e-10  # of a series' first term
_ROOT_HALF = math.sqrt(0.5)

Complex: TypeAlias = tuple[Lanes, Lanes]


@inline
def _times(first: Complex, second: Complex) -> Complex:
    return rotate(first[0], first[1], second[0], second[1])


@inline
def _over(real: Lanes, imaginary: Lanes, by_real: Lanes, by_imaginary: Lanes) -> Complex:
    inverse = 1.0 / (by_real * by_real + by_imaginary * by_imaginary)
    return rotate(real, imaginary, by_real * inverse, -by_imaginary * inverse)


@inline
def _falling(real: Lanes, imaginary: Lanes) -> Complex:
    """Return exp(-(real + i imaginary))."""
    cos, sin = cos_sin(imaginary)
    size = decay(real)
    return size * cos, -size * sin


@inline
def _fallen(k: Complex, distance: float) -> Complex:
    return _falling(k[0] * distance, k[1] * distance)


@inline
def _add_powers(table: Floats, rows: range, term: Complex, ratio: Complex) -> None:
    """Add the real parts of a geometric series to an even number of a table's rows.

    With r the ratio, they obey a[n + 2] = 2 Re r a[n + 1] - |r|² a[n].
    """
    trace, size = 2.0 * ratio[0], ratio[0] * ratio[0] + ratio[1] * ratio[1]
    first, second = term[0], term[0] * ratio[0] - term[1] * ratio[1]
    # The first lane is the last to be spent. The others' kx are so near that they do not get subnormal meanwhile.
    left, fall = 1.0, first_lane(size)
    for row in range(rows.start, rows.stop, 2 * rows.step):
        store(table, row, load(table, row) + first)
        store(table, row + rows.step, load(table, row + rows.step) + second)
        left *= fall * fall
        if left < _SPENT * _SPENT:
            break
        first = trace * second - size * first
        second = trace * first - size * second


@inline
def _add_bottom(
    table: Floats, layers: int, thickness: float, depth: float, k: Complex, surface: Complex, weight: Complex
) -> None:
    """Add what the bottom does. Each series starts at its greatest term, so that no exponential grows."""
    ratio, draft = _fallen(k, thickness), layers * thickness
    echo = _times(surface, _fallen(k, 2.0 * depth))
    repeated = _over(weight[0], weight[1], 1.0 - echo[0], -echo[1])  # times 1 + Q
    reflected = _times(repeated, surface)
    _add_powers(table, range(layers), _times(reflected, _fallen(k, 2.0 * depth - thickness)), ratio)
    _add_powers(table, range(layers - 1, -1, -1), _times(reflected, _fallen(k, 2.0 * depth - draft)), ratio)
    _add_powers(table, range(layers + 2, 3 * layers + 2), _times(reflected, echo), ratio)
    _add_powers(
        table, range(3 * layers, layers, -1), _times(repeated, _fallen(k, 2.0 * max(depth - draft, 0.0))), ratio
    )


@inline
def _influences(
    kx: Lanes, k0: float, thickness: float, depth: float | None, aparts: Floats, layers: int, table: Floats
) -> None:
    """Fill `table` with the direct term for each difference of layers, and after two rows the surface's by sum."""
    for row in range(3 * layers + 2):
        store(table, row, broadcast(0.0))
    kappa = kx * kx / k0
    t = _NEAREST * kx
    step = _STEP / (1.0 - math.exp(-_STEP))  # The first node stands for all nearer ones too.
    while first_lane(t) * thickness < _FURTHEST:
        real = sqrt(0.5 * (sqrt(kx * kx * kx * kx + t * t * t * t) + kx * kx))
        imaginary = 0.5 * t * t / real
        ky = _ROOT_HALF * t
        weight = _over(ky * step, ky * step, real, imaginary)
        across = broadcast(0.0), broadcast(0.0)
        for apart in aparts:
            wave = _falling(ky * apart, -ky * apart) if apart else (broadcast(1.0), broadcast(0.0))
            across = across[0] + wave[0], across[1] + wave[1]
        weight = _times(weight, across)

        # The means of exp(-k depth) over a layer, and of exp(-k|z - ζ|) over a layer and itself.
        x, y = real * thickness, imaginary * thickness
        ratio = _falling(x, y)
        mean = _over(1.0 - ratio[0], -ratio[1], x, y)
        own = _over(2.0 - 2.0 * mean[0], -2.0 * mean[1], x, y)
        mean = if_below(x, 1e-4, 1.0 - 0.5 * x, mean[0]), if_below(x, 1e-4, -0.5 * y, mean[1])
        own = if_below(x, 1e-4, 1.0 - x / 3.0, own[0]), if_below(x, 1e-4, -y / 3.0, own[1])
        store(table, 0, load(table, 0) + weight[0] * own[0] - weight[1] * own[1])

        direct = _times(weight, _times(mean, mean))
        surface = _over(real + kappa, imaginary, real - kappa, imaginary)
        _add_powers(table, range(1, layers + 1), direct, ratio)
        _add_powers(table, range(layers + 2, 3 * layers + 2), _times(direct, surface), ratio)
        if depth is not None:
            _add_bottom(table, layers, thickness, depth, (real, imaginary), surface, direct)
        t, step = t * math.exp(_STEP), _STEP


@kernel
def local_potential(
    kx: Floats, k0: float, thickness: float, depth: float | None, aparts: Floats, scale: Floats, sources: Floats
) -> Floats:
    """Return -i `scale` times the influence, averaged over each layer, of sources on planes `aparts` metres away.

    `kx` and `scale` are (blocks, 16), and `kx` ascends. `sources` and the result are (blocks, real and imaginary, an
    even number of layers from the surface down, 16). Any more blocks than `kx` has are left unset.
    """
    align_stack()
    layers = sources.shape[2]
    potential, table = empty_rows(sources.size // WIDTH).reshape(sources.shape), empty_rows(3 * layers + 2)
    for block in range(len(kx)):
        _influences(load(kx, block), k0, thickness, depth, aparts, layers, table)
        first, factor = 2 * block * layers, load(scale, block)
        for layer in range(layers):
            real = imaginary = broadcast(0.0)
            for other in range(layers):
                influence = load(table, abs(layer - other)) + load(table, layers + 2 + layer + other)
                real += influence * load(sources, first + other)
                imaginary += influence * load(sources, first + layers + other)
            store(potential, first + layer, imaginary * factor)
            store(potential, first + layers + layer, -real * factor)
    return potential
