"""Form factors: k, by which a body's viscous drag (1 + k) C_F exceeds that of a flat plate."""

import math
from typing import NamedTuple


class Estimate(NamedTuple):
    """A form factor, the measure of fullness that it came from, and the most for which the formula is trusted."""

    value: float
    quantity: str
    fullness: float
    limit: float

    @property
    def too_full(self) -> bool:
        return self.fullness > self.limit

    def finding(self, subject: str) -> str:
        return (
            f"The form factor of {subject}, {self.value:.2f}, is doubtful: its {self.quantity} is "
            f"{self.fullness:.3g}, outside the range 0 to {self.limit:g}. Give form_factor if you know it."
        )


def given_findings(factors: list[float]) -> tuple[str, ...]:
    """Point out a form factor that looks like 1 + k, as towing tanks quote it."""
    if (greatest := max(factors)) < 1:
        return ()
    return (
        f"form_factor is {greatest:g}, so viscous drag is {1 + greatest:g} times a flat plate's. "
        f"It stands for k: if {greatest:g} is 1 + k, give {greatest - 1:g}.",
    )


def hull(length: float, beam: float, draft: float, volume: float) -> Estimate:
    """k = 0.017 + 20 C_B / ((L/B)² √(B/T)) (Gross & Watanabe 1972).

    >>> round(hull(100, 10, 6.25, 2778).value, 3)
    0.087
    """
    fullness = volume / length**3 * math.sqrt(beam / draft)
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
    ratio = math.sqrt(4 * greatest_section / math.pi) / length
    return Estimate(1.5 * ratio**1.5 + 7 * ratio**3, "diameter over length", ratio, 0.4)


def crowding(share: float, spacing: float) -> float:
    """How much a neighbour `spacing` lengths to the side speeds up a hull's flow, as a share of the most.

    `share` is 1 for a twin exactly abreast. Catamarans show such a rise, and it changes little over their
    usual spacings (Insel & Molland 1992). That it fades as 1/(1 + spacing²) is a judgement.

    >>> round(crowding(1, 0.3), 3)
    0.917
    """
    return share / (1 + spacing**2)
