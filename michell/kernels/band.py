"""The resistance of one band of wavenumbers, from the amplitudes at its sixteen Gauss nodes.

The nodes fix a polynomial of degree 15 for each amplitude. Gauss's rule integrates the product of two
such polynomials exactly, and their two highest Legendre modes show how well they fit. Bodies on
different centreplanes add a factor cos(ky Δy), which is integrated exactly as well (Filon's idea), so
a wide spacing costs no more nodes than a narrow one.
"""

import math

import numpy as np
from numpy.polynomial import legendre

from michell.base.checks import Floats
from michell.kernels.compiler import inline
from michell.kernels.elementary import cos_sin, decay
from michell.kernels.lanes import WIDTH, Lanes, broadcast, load, store, total

NODES, WEIGHTS = (np.array(values) for values in legendre.leggauss(WIDTH))
_ODD = 2 * np.arange(2 * WIDTH) + 1.0
# Row n takes values at the nodes to the coefficient of the Legendre polynomial P_n.
TO_MODES = np.ascontiguousarray((legendre.legvander(NODES, WIDTH - 1) * WEIGHTS[:, None] * _ODD[:WIDTH] / 2).T)
_TOP_MODES = TO_MODES[-2:] * np.sqrt(2 / _ODD[WIDTH - 2 : WIDTH, None])

# A product of two amplitudes needs 32 nodes: these sixteen, and their mirror images.
FINE_NODES, _FINE_WEIGHTS = (values[WIDTH:].copy() for values in legendre.leggauss(2 * WIDTH))
TO_FINE = np.ascontiguousarray((legendre.legvander(FINE_NODES, WIDTH - 1) @ TO_MODES).T)
# exp(i ω t) = Σ iⁿ (2n + 1) j_n(ω) P_n(t). Even rows make the cosine, odd rows the sine.
_PLANE_WAVE = np.ascontiguousarray(
    (legendre.legvander(FINE_NODES, 2 * WIDTH - 1) * _ODD * (-1.0) ** (np.arange(2 * WIDTH) // 2)).T
)


@inline
def band_nodes(start: float, end: float) -> tuple[Lanes, Lanes]:
    """Return ky at a band's nodes, and dky/dt. An infinite end maps to t = 1."""
    t = load(NODES, 0)
    if end < math.inf:
        return 0.5 * (start + end) + 0.5 * (end - start) * t, 0.0 * t + 0.5 * (end - start)
    # In this variable a blunt bow's tail is a straight line, and a sharp bow's a cubic.
    inverse = 2.0 / (1.0 - t)
    ky = start * inverse * inverse
    return ky, ky * inverse


@inline
def misfit(real: Lanes, imaginary: Lanes) -> float:
    """Return ∫ |top two Legendre modes|² dt over -1 < t < 1."""
    energy = 0.0
    for mode in range(2):
        projection = load(_TOP_MODES, mode)
        energy += total(projection * real) ** 2 + total(projection * imaginary) ** 2
    return energy


@inline
def oscillator_weights(middle: float, swing: float) -> tuple[Lanes, Lanes]:
    """Return the weights, at the fine nodes -t and t, of ∫ f(t) cos(middle + swing t) dt."""
    if swing < 14.0:
        # The fine nodes resolve this much by themselves, and the recurrence below would be unstable.
        even, odd = cos_sin(load(FINE_NODES, 0) * swing)
    else:
        even = odd = broadcast(0.0)
        inverse = 1.0 / swing
        previous, bessel = math.cos(swing) * inverse, math.sin(swing) * inverse
        for order in range(0, 2 * WIDTH, 2):
            even += load(_PLANE_WAVE, order) * bessel
            previous = (2 * order + 1) * inverse * bessel - previous
            odd += load(_PLANE_WAVE, order + 1) * previous
            bessel = (2 * order + 3) * inverse * previous - bessel
    weights = load(_FINE_WEIGHTS, 0)
    even, odd = weights * even * math.cos(middle), weights * odd * math.sin(middle)
    return even + odd, even - odd


@inline
def refine(amplitudes: Floats, row: int, fine: Floats) -> None:
    """Interpolate a row of values at the nodes to the fine nodes -t and t: rows 2·row and 2·row + 1."""
    left = right = broadcast(0.0)
    for node in range(WIDTH):
        column = load(TO_FINE, node)
        left += column * amplitudes[WIDTH * row + WIDTH - 1 - node]
        right += column * amplitudes[WIDTH * row + node]
    store(fine, 2 * row, left)
    store(fine, 2 * row + 1, right)


@inline
def product(rows: Floats, first: int, second: int, imaginary: int) -> Lanes:
    """Return Re(a conj b), with the real parts in two rows and the imaginary parts that many rows on."""
    return load(rows, first) * load(rows, second) + load(rows, first + imaginary) * load(rows, second + imaginary)


@inline
def integrate_band(
    positions: Floats, middle: float, half_width: float, amplitudes: Floats, fine: Floats, parts: Floats
) -> float:
    """Fill the lower triangle of `parts` with ∫ Re(A_a conj A_b) cos(ky Δy) dt, and return its error.

    ky = middle + half_width · t. The upper triangle and the last column are used for scratch.
    """
    bodies = len(positions)
    weights = load(WEIGHTS, 0)
    abreast = False
    for body in range(bodies):
        parts[body, body] = total(weights * product(amplitudes, 2 * body, 2 * body, 1))
        parts[body, bodies] = math.sqrt(misfit(load(amplitudes, 2 * body), load(amplitudes, 2 * body + 1)))
        abreast |= positions[body, 1] != positions[0, 1]
    if abreast:
        for row in range(2 * bodies):
            refine(amplitudes, row, fine)

    error = 0.0
    spacing = 0.0
    left = right = weights
    for a in range(bodies):
        misfit_a = parts[a, bodies]
        error += 0.25 * misfit_a**2
        for b in range(a):
            misfit_b = parts[b, bodies]
            apart = abs(positions[a, 1] - positions[b, 1])
            error += 0.5 * misfit_a * misfit_b
            if apart == 0.0:
                parts[a, b] = total(weights * product(amplitudes, 2 * a, 2 * b, 1))
                continue
            swing = half_width * apart
            if apart != spacing:
                spacing = apart
                left, right = oscillator_weights(middle * apart, swing)
            parts[a, b] = total(left * product(fine, 4 * a, 4 * b, 2) + right * product(fine, 4 * a + 1, 4 * b + 1, 2))
            # The cosine can beat with the modes that the fit lacks, which makes this error first-order.
            beat = min(0.5, 0.1 * swing, 12.0 / swing)
            error += beat * (misfit_a * math.sqrt(parts[b, b]) + misfit_b * math.sqrt(parts[a, a]))
    return error


@inline
def coherence(ky: Lanes, apart: float) -> Lanes:
    """Return what is left of cos(ky Δy) when it is averaged over ky: 1 on one centreplane, 0 far apart."""
    phase = ky * apart
    return decay(0.5 * phase * phase)


@inline
def integrate_tail(positions: Floats, start: float, ky: Lanes, amplitudes: Floats, parts: Floats) -> float:
    """Fill `parts` as `integrate_band` does, for waves too short to resolve, and return its error.

    The nodes only sample the oscillations there, and can miss a peak, so the error is taken as twice the result.
    """
    weights = load(WEIGHTS, 0)
    error = 0.0
    for a in range(len(positions)):
        parts[a, a] = total(weights * product(amplitudes, 2 * a, 2 * a, 1))
        error += parts[a, a]
        for b in range(a):
            apart = abs(positions[a, 1] - positions[b, 1])
            parts[a, b] = total(weights * coherence(ky, apart) * product(amplitudes, 2 * a, 2 * b, 1))
            error += 2.0 * math.sqrt(parts[a, a] * parts[b, b]) / (1.0 + 0.25 * start * apart)
    return 2.0 * error
