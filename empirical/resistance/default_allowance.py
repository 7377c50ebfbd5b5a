"""A note for a user who left the correlation allowance at its default, where that is a poor choice."""

import numpy as np

from empirical.resistance.allowance import CORRELATION_ALLOWANCE, SHORTEST_SHIP, allowance_at
from michell import Finding, Water
from michell.base import PerSpeed

_LEAST_CHANGE_NOTED = 0.04


def default_allowance_notes(
    speed: PerSpeed, roughness: PerSpeed, total: PerSpeed, length: float, water: Water
) -> tuple[Finding, ...]:
    """Say which allowance to give instead of the default, if that would change the resistance enough to matter.

    `roughness` is the force that the default allowance gives, and `total` the whole resistance, both in N at `speed`
    in m/s. `length` is that of the longest body, m.
    """
    if not np.any(roughness):
        return ()
    moving = np.ravel(speed) > 0
    speeds, shares = np.ravel(speed)[moving], np.ravel(roughness)[moving] / np.ravel(total)[moving]
    if length < SHORTEST_SHIP:
        note = Finding(
            "ship-allowance-on-small-craft",
            "The correlation allowance is the default, {default:g}, which is a ship's, and makes up to {share:.0%} of "
            "the resistance here. For a model or a small smooth boat, add `correlation_allowance=0`.",
            default=CORRELATION_ALLOWANCE,
            share=float(shares.max()),
        )
        return (note,)
    highest = float(speeds.max())
    ittc, _ = allowance_at("ittc78", None, highest, length, water)
    change = float(shares[speeds.argmax()] * (ittc / CORRELATION_ALLOWANCE - 1))
    if abs(change) < _LEAST_CHANGE_NOTED:
        return ()
    note = Finding(
        "default-allowance",
        "The correlation allowance is the default, {default:g}. For a length of {length:.3g} m at {speed:speed} the "
        "ITTC's is {ittc:.5f}, which makes the resistance {change:.0%} {direction}. "
        "To use it, add `correlation_allowance='ittc78'`.",
        default=CORRELATION_ALLOWANCE,
        length=length,
        speed=highest,
        ittc=ittc,
        change=abs(change),
        direction="more" if change > 0 else "less",
    )
    return (note,)
