"""Where the default correlation allowance is a poor choice."""

import numpy as np

from empirical import Extrapolation, TotalResistance
from empirical.resistance.allowance import CORRELATION_ALLOWANCE, SHORTEST_SHIP, allowance_at
from michell import Water
from michell_design.output.speed_units import KNOTS, SpeedUnit

_WORTH_SAYING = 0.04


def allowance_note(
    curve: TotalResistance | Extrapolation,
    length: float,
    water: Water,
    unit: SpeedUnit = KNOTS,
    to_set: str = "add --correlation-allowance",
) -> str | None:
    """Say what to give instead, if that would matter. The curve is one with the default allowance."""
    if not np.any(curve.roughness):
        return None
    speeds = np.ravel(curve.speed)
    shares = np.ravel(curve.roughness)[speeds > 0] / np.ravel(curve.total)[speeds > 0]
    speeds = speeds[speeds > 0]
    default = f"The correlation allowance is the default, {CORRELATION_ALLOWANCE:g}"
    if length < SHORTEST_SHIP:
        return (
            f"{default}, which is a ship's, and makes up to {shares.max():.0%} of the resistance here. "
            f"For a model or a small smooth boat, {to_set} 0."
        )
    fastest = speeds.argmax()
    better, _ = allowance_at("ittc78", None, float(speeds[fastest]), length, water)
    change = shares[fastest] * (better / CORRELATION_ALLOWANCE - 1)
    if abs(change) < _WORTH_SAYING:
        return None
    return (
        f"{default}. For a length of {length:.3g} m at {unit.text(speeds[fastest])} the ITTC's is {better:.5f}, "
        f"which makes the resistance {abs(change):.0%} {'more' if change > 0 else 'less'}. "
        f"To use it, {to_set} ittc78."
    )
