"""The waves that keep pace with a ship, labelled by their transverse wavenumber ky.

With k0 = g/U², water of depth h has k² - ky² = kx² = k0 k tanh kh, and

    R = (4ρg/π) ∫ Σ_ab Re(A_a conj A_b) cos(ky (y_a - y_b)) · k / (2k - k0 D) dky,   0 < ky < ∞,

where D = tanh kh + kh sech² kh. Deep water has tanh kh = D = 1, and None for a depth, for which
Numba compiles none of the rest.
"""

import math

from michell.kernels.compiler import inline
from michell.kernels.elementary import tanh
from michell.kernels.lanes import Lanes, broadcast, first_lane, if_below, sqrt, total

DEEP = 20.0
"""Beyond this kh, tanh kh is 1 in double precision."""


@inline
def free_waves(ky: Lanes, k0: float, depth: float | None) -> tuple[Lanes, Lanes, Lanes]:
    """Return kx, k, and the weight of |A|² in the resistance integral, for ascending ky."""
    root = sqrt(0.25 * k0 * k0 + ky * ky)
    k = 0.5 * k0 + root
    if depth is not None and first_lane(k) * depth < DEEP:
        return _shallow_waves(ky, k, k0, depth)
    return sqrt(k0 * k), k, 0.5 * k / root


@inline
def _shallow_waves(ky: Lanes, k: Lanes, k0: float, depth: float) -> tuple[Lanes, Lanes, Lanes]:
    """Newton's method in k². The relation is convex in it, so from deep water's k the steps only descend."""
    change = math.inf
    for _ in range(80):
        tangent = tanh(k * depth)
        bend = k * depth * (1.0 - tangent * tangent)
        # At the critical speed the slope and the lift vanish with ky, and rounding must not take them below zero.
        slope = 1.0 - 0.5 * k0 * (tangent + bend) / k
        slope = if_below(slope, 1e-15, 1e-15, slope)
        if change < 1e-14:
            break
        lift = if_below(tangent, bend, 0.0, tangent - bend)
        better = sqrt((ky * ky + 0.5 * k0 * k * lift) / slope)
        better = if_below(better, k, better, k)
        step = 1.0 - better / k
        change, k = total(step * step), better
    return sqrt(k0 * k * tangent), k, 0.5 / slope


@inline
def kx_at(ky: float, k0: float, depth: float | None) -> float:
    """Return the longitudinal wavenumber that goes with a transverse one."""
    k = 0.5 * k0 + math.sqrt(0.25 * k0 * k0 + ky * ky)
    if depth is not None and k * depth < DEEP:
        return first_lane(_shallow_waves(broadcast(max(ky, 1e-9 * k0)), broadcast(k), k0, depth)[0])
    return math.sqrt(k0 * k)


@inline
def ky_at(kx: float, k0: float, depth: float | None) -> float:
    """Return the transverse wavenumber that goes with a longitudinal one."""
    if depth is not None and kx * kx * depth < DEEP * k0:
        return _shallow_ky(kx, k0, depth)
    return kx / k0 * math.sqrt(max((kx - k0) * (kx + k0), 0.0))


@inline
def _shallow_ky(kx: float, k0: float, depth: float) -> float:
    target = kx * kx / k0 * depth
    kh = target / math.sqrt(math.tanh(target))  # Eckart's estimate, within 5 %
    for _ in range(3):
        tangent = math.tanh(kh)
        kh -= (kh * tangent - target) / (tangent + kh * (1.0 - tangent * tangent))
    return math.sqrt(max((kh / depth) ** 2 - kx * kx, 0.0))


@inline
def cusp(k0: float, depth: float | None) -> float:
    """Return the ky that divides transverse from divergent waves, where the wake's angle dkx/dky is greatest.

    It is zero at and above the critical speed, where all waves diverge.
    """
    if depth is not None and k0 * depth < DEEP:
        return _shallow_cusp(k0 * depth) / depth
    return 0.5 * math.sqrt(3.0) * k0  # tan²θ = 1/2


@inline
def _shallow_cusp(k0h: float) -> float:
    if k0h <= 1.0:
        return 0.0
    # The root in kh is sqrt(4.5 (k0h - 1)) near the critical speed, and 1.5 k0h in deep water.
    low = math.sqrt(3.0 * (k0h - 1.0))
    high = min(1.6 * k0h, 6.0 * low)
    at_low, at_high = _past_cusp(low, k0h), _past_cusp(high, k0h)
    if not at_low < 0.0 < at_high:  # Within rounding of the critical speed.
        return 0.0
    for _ in range(60):  # False position, in the Illinois form.
        kh = (low * at_high - high * at_low) / (at_high - at_low)
        value = _past_cusp(kh, k0h)
        if value == 0.0 or abs(kh - high) < 1e-10 * kh:
            break
        low, at_low = (high, at_high) if (value > 0.0) != (at_high > 0.0) else (low, 0.5 * at_low)
        high, at_high = kh, value
    return math.sqrt(max(kh * (kh - k0h * math.tanh(kh)), 0.0))


@inline
def _past_cusp(kh: float, k0h: float) -> float:
    """Return a multiple of -d²kx/dky², from kx² and ky² as functions of k, in units of the depth."""
    tangent = math.tanh(kh)
    secant = 1.0 - tangent * tangent
    along = k0h * kh * tangent
    rate, curvature = k0h * (tangent + kh * secant), 2.0 * k0h * secant * (1.0 - kh * tangent)
    across, across_rate = kh * kh - along, 2.0 * kh - rate
    spreading = rate / along + 2.0 * (2.0 - curvature) / across_rate - 2.0 * curvature / rate
    return (across * spreading - across_rate) / kh if across > 0.0 else -abs(across_rate) / kh
