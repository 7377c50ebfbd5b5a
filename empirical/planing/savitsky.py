"""Savitsky's (1964) formulas for a prismatic planing surface. Each takes floats or arrays, and checks nothing.

The beam b is that between the chines. λ is the mean wetted length over b, C_V is U/√(gb), and a lift coefficient is on
½ρU²b². The trim τ and the deadrise β are in degrees, as in the paper.
"""

import math

from michell.base import PerSpeed, at_least

TRIM_DEG = (2.0, 15.0)
BEAM_FROUDE = (0.6, 13.0)
LENGTH_RATIO = (0.0, 4.0)
DEADRISE_DEG = (0.0, 30.0)

# From the starts below, Newton's method reaches the last digit in fewer.
_NEWTON_STEPS = 6


def flat_lift(trim_deg: PerSpeed, length_ratio: PerSpeed, beam_froude: PerSpeed) -> PerSpeed:
    """Return C_L0 = τ^1.1 (0.0120 λ^0.5 + 0.0055 λ^2.5 / C_V²), the lift of a flat plate with its buoyancy."""
    return trim_deg**1.1 * length_ratio**0.5 * (0.012 + 0.0055 * (length_ratio / beam_froude) ** 2)


def with_deadrise(flat: PerSpeed, deadrise_deg: float) -> PerSpeed:
    """Return C_Lβ = C_L0 − 0.0065 β C_L0^0.6."""
    return flat - 0.0065 * deadrise_deg * flat**0.6


def centre_of_pressure(length_ratio: PerSpeed, beam_froude: PerSpeed) -> PerSpeed:
    """Return its distance from the transom, in beams: λ (0.75 − 1 / (5.21 C_V²/λ² + 2.39))."""
    square = length_ratio * length_ratio
    return length_ratio * (0.75 - square / (5.21 * beam_froude * beam_froude + 2.39 * square))


def bottom_speed_ratio(trim_deg: PerSpeed, length_ratio: PerSpeed, deadrise_deg: float) -> PerSpeed:
    """Return the mean speed of the water along the bottom over U, by Bernoulli's law from the dynamic lift."""
    dynamic = at_least(with_deadrise(0.012 * trim_deg**1.1 * length_ratio**0.5, deadrise_deg), 0.0)
    secant = 1 + 0.5 * (trim_deg * math.pi / 180) ** 2
    return at_least(1 - dynamic * secant / length_ratio, 0.25) ** 0.5


def dry_chine_ratio(trim_tangent: PerSpeed, deadrise_deg: float) -> PerSpeed:
    """Return how many beams more of the keel are wet than of the chine: tan β / (π tan τ)."""
    return math.tan(math.radians(deadrise_deg)) / (math.pi * trim_tangent)


def carrying(lift: PerSpeed, centre: float, beam_froude: PerSpeed, deadrise_deg: float) -> tuple[PerSpeed, PerSpeed]:
    """Return the τ and the λ at which a lift coefficient acts `centre` beams ahead of the transom.

    This is the paper's short form, in which all forces pass through the centre of mass.
    """
    ratio, loss, speed_term = centre / 0.6, 0.0065 * deadrise_deg, 5.21 * beam_froude * beam_froude
    flat = lift + loss * (lift + loss) ** 0.6
    for _ in range(_NEWTON_STEPS):
        square = ratio * ratio
        slope = 0.75 - square * (3 * speed_term + 2.39 * square) / (speed_term + 2.39 * square) ** 2
        ratio = ratio - (centre_of_pressure(ratio, beam_froude) - centre) / slope
        flat = flat - (with_deadrise(flat, deadrise_deg) - lift) / (1 - 0.6 * loss * flat**-0.4)
    return (flat / flat_lift(1.0, ratio, beam_froude)) ** (1 / 1.1), ratio


def porpoising_trim_deg(lift: PerSpeed, deadrise_deg: float) -> PerSpeed:
    """Return the trim above which a surface porpoises, by a fit to the paper's chart of Day & Haag's tests.

    The chart spans √(C_L/2) from 0.13 to 0.3, and β up to 20°.
    """
    root = (lift / 2) ** 0.5
    return -1.87 + root * (12.54 + 80.87 * root) + deadrise_deg * (0.193 - 0.0017 * deadrise_deg - 0.3125 * root)
