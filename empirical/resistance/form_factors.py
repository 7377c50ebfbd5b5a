"""Form factors: k, by which a body's viscous drag (1 + k) C_F exceeds that of a flat plate."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from michell import Finding


class Estimate(NamedTuple):
    """A form factor, the measure of fullness that it came from, and the most for which the formula is trusted."""

    value: float
    quantity: str
    fullness: float
    limit: float

    def finding(self, body: str) -> Finding:
        """Say that the body is too full for the formula."""
        return Finding(
            "form-factor-out-of-range",
            "The form factor of {body}, {form_factor:.2f}, is doubtful: its {quantity} is {fullness:.3g}, outside the "
            "range 0 to {limit:g}. Give `form_factor` if you know it.",
            body=body,
            form_factor=self.value,
            quantity=self.quantity,
            fullness=self.fullness,
            limit=self.limit,
        )


def given_findings(factors: Sequence[float]) -> tuple[Finding, ...]:
    """Point out a form factor that looks like 1 + k, as towing tanks quote it."""
    if (greatest := max(factors)) < 1:
        return ()
    finding = Finding(
        "form-factor-large",
        "`form_factor` is {given:g}, so viscous drag is {ratio:g} times a flat plate's. "
        "It stands for k: if {given:g} is 1 + k, give {meant:g}.",
        given=greatest,
        ratio=1 + greatest,
        meant=greatest - 1,
    )
    return (finding,)


def hull(length: float, beam: float, draft: float, volume: float) -> Estimate:
    """k = 0.017 + 20 C_B / ((L/B)² √(B/T)) (Gross & Watanabe 1972).

    >>> round(hull(100, 10, 6.25, 2778).value, 3)
    0.087
    """
    fullness = volume / length**3 * (beam / draft) ** 0.5
    return Estimate(0.017 + 20 * fullness, "C_B (B/L)^2 (T/B)^0.5", fullness, 0.02)


def strut(chord: float, thickness: float) -> Estimate:
    """k = 2 t/c + 60 (t/c)⁴ (Hoerner 1965, chapter 6).

    >>> round(strut(10, 1).value, 3)
    0.206
    """
    ratio = thickness / chord
    return Estimate(2 * ratio + 60 * ratio**4, "thickness over chord", ratio, 0.3)


def body_of_revolution(length: float, greatest_section: float) -> Estimate:
    """k = 1.5 (d/L)^1.5 + 7 (d/L)³ (Hoerner 1965, chapter 6), where a circle of diameter d has the section's area.

    >>> round(body_of_revolution(20, math.pi).value, 3)
    0.054
    """
    ratio = (4 * greatest_section / math.pi) ** 0.5 / length
    return Estimate(1.5 * ratio**1.5 + 7 * ratio**3, "diameter over length", ratio, 0.4)


def speed_up(volume: float, length: float, spacing: float) -> float:
    """Return u/U, the mean gain in the water's speed along a line `spacing` metres beside a hull.

    The hull and its image in the surface are taken as a Rankine ovoid: a source at the bow, and a sink at the stern.
    The friction rises by 2u/U, which is under 2 % for a usual catamaran.

    >>> round(speed_up(2, 10, 2.5), 4)
    0.0019
    """
    return volume / (math.pi * length**2) * (1 / spacing - 1 / math.hypot(length, spacing))
