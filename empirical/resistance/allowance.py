"""The correlation allowance: what a real ship's surface adds to a smooth plate's friction."""

from typing import Literal, TypeAlias

import numpy as np

from empirical.checks import checked_allowance
from michell import Finding, InputError, Water
from michell.base import PerSpeed, at_least, at_most, log10, non_negative_number

Allowance: TypeAlias = float | Literal["ittc78"]

CORRELATION_ALLOWANCE = 5e-4
ROUGHNESS_HEIGHT = 150e-6  # m, the ITTC's for a new ship
SHORTEST_SHIP = 15.0  # m, and a judgement: the ITTC's formula comes from the trials of ships.

_ROUGHEST = 0.01  # m, a hull covered in barnacles
_ROUNDED = 2e-5  # The corner at zero is rounded off over this much either way.


def allowance_at(
    choice: Allowance, roughness_height: float | None, speed: PerSpeed, length: float, water: Water
) -> tuple[PerSpeed, tuple[Finding, ...]]:
    """Check a public call's two keywords, and return C_A with any findings. A given number stays one number."""
    if choice is CORRELATION_ALLOWANCE and roughness_height is None:  # Loops take this way, and it needs no check.
        return choice, ()
    if not isinstance(choice, str):
        if roughness_height is None:
            return checked_allowance(choice), ()
        unused = Finding(
            "roughness-height-unused",
            "The roughness height of {height:g} m is not used, since the correlation allowance is a number. "
            "To use it, give `correlation_allowance='ittc78'`.",
            height=_checked_height(roughness_height),
        )
        return checked_allowance(choice), (unused,)
    if choice != "ittc78":
        raise InputError(f"correlation_allowance is {choice!r:.60}, but must be a number, such as 0.0004, or 'ittc78'.")
    height = ROUGHNESS_HEIGHT if roughness_height is None else _checked_height(roughness_height)
    findings: tuple[Finding, ...] = ()
    if length < SHORTEST_SHIP:
        too_short = Finding(
            "allowance-for-ships",
            "The ITTC-78 allowance is for ships, of {shortest:g} m or more, and the length is {length:.3g} m. "
            "For a model or a small smooth boat, give `correlation_allowance=0`.",
            shortest=SHORTEST_SHIP,
            length=length,
        )
        findings = (too_short,)
    return ittc78(speed * (length / water.viscosity), height / length), findings


def ittc78(reynolds: PerSpeed, relative_roughness: float) -> PerSpeed:
    """Return ΔC_F + C_A of ITTC 7.5-02-03-01.4, for a roughness height over the length of k/L.

    ΔC_F = 0.044 [(k/L)^⅓ − 10 Re^−⅓] + 0.000125, and C_A = (5.68 − 0.6 log Re) / 1000. Their sum turns negative
    near rest and for the very largest ships. Unlike the ITTC's, this one is eased onto zero there.

    >>> round(ittc78(1e9, 1e-6), 6)
    0.000405
    """
    reynolds = at_least(reynolds, 1.0)
    roughness = 0.044 * (relative_roughness ** (1 / 3) - 10 * reynolds ** (-1 / 3)) + 0.000125
    published = roughness + (5.68 - 0.6 * log10(reynolds)) / 1000
    # This ramp's slope is a smooth step, so its curvature has no jump either.
    step = at_most(at_least((published + _ROUNDED) / (2 * _ROUNDED), 0.0), 1.0)
    return _ROUNDED * step**3 * (2 - step) + at_least(published - _ROUNDED, 0.0)


def _checked_height(given: float) -> float:
    height = non_negative_number("roughness_height", given)
    if height > _ROUGHEST:
        raise InputError(
            f"roughness_height is {height:g} m, but must be at most {_ROUGHEST:g}. For 150 microns, give 0.00015."
        )
    return height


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
