"""Friction lines: the mean skin friction of a smooth plate in turbulent flow."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from michell import Finding, InputError
from michell.base import Floats, PerSpeed, at_most, log10, one_of, place, real_array

FrictionLine: TypeAlias = Literal["ittc57", "prandtl-schlichting", "katsui"]

# Below this, a hull's boundary layer is largely laminar, and no turbulent line holds.
LEAST_TURBULENT_REYNOLDS = 5e5

# Each formula has a pole at a Reynolds number below 25,000, so the number is eased onto this floor.
_FLOOR = 5e4


def _ittc57(log_reynolds: Floats) -> Floats:
    return 0.075 / (log_reynolds - 2) ** 2


def _prandtl_schlichting(log_reynolds: Floats) -> Floats:
    return 0.455 / log_reynolds**2.58


def _katsui(log_reynolds: Floats) -> Floats:
    return 0.0066577 / (log_reynolds - 4.3762) ** (0.042612 * log_reynolds + 0.56725)


_FORMULAS: dict[str, Callable[[Floats], Floats]] = {
    "ittc57": _ittc57,
    "prandtl-schlichting": _prandtl_schlichting,
    "katsui": _katsui,
}
FRICTION_LINES = tuple(_FORMULAS)


def friction_coefficient(reynolds: ArrayLike, *, friction_line: str = "ittc57") -> PerSpeed:
    """Return C_F, the friction over ½ρU²S, at one Reynolds number or an array.

    Parameters
    ----------
    reynolds
        UL/ν. Below 1e5 the coefficient levels off smoothly, so that it is finite at rest.
    friction_line
        "ittc57": 0.075/(log Re − 2)², a correlation line that holds some form drag at model scale.
        "prandtl-schlichting": 0.455/(log Re)^2.58.
        "katsui": 0.0066577/(log Re − 4.3762)^(0.042612 log Re + 0.56725), a true flat-plate line
        for Re from 1e6 to 7e9 (Katsui, Asai, Himeno & Tahara 2005).

    Returns
    -------
    float or array
        C_F, of the shape of `reynolds`.

    Examples
    --------
    >>> round(friction_coefficient(1e7), 6)
    0.003
    """
    one_of("friction_line", friction_line, FRICTION_LINES)
    numbers = real_array("reynolds", reynolds).astype(np.float64)
    for index in np.argwhere(~(np.isfinite(numbers) & (numbers >= 0))):
        name = place("reynolds", tuple(index))
        raise InputError(f"{name} is {numbers[tuple(index)]:g}, but must be finite and zero or more.")
    coefficient = plate_friction(numbers, friction_line)
    return coefficient if numbers.ndim else float(coefficient)


def plate_friction(reynolds: PerSpeed, line: str) -> PerSpeed:
    """Do the work of `friction_coefficient` on values that are already checked."""
    # (Re⁸ + floor⁸)^⅛, which is Re to 1e-9 in turbulent flow. The cap only keeps the power finite.
    eased = at_most(reynolds, 1e30) ** 8 + _FLOOR**8
    return _FORMULAS[line](log10(eased) / 8)


def laminar_findings(reynolds: float, subject: str) -> tuple[Finding, ...]:
    """Return the finding, if any, for the least Reynolds number of a body in motion."""
    if reynolds >= LEAST_TURBULENT_REYNOLDS:
        return ()
    finding = Finding(
        "laminar-flow",
        "The Reynolds number of {body} is as low as {reynolds:least .2g}, but the friction lines hold for turbulent "
        "flow, from {limit:.0e} up. Friction at the lowest speeds may be overestimated.",
        body=subject,
        reynolds=reynolds,
        limit=LEAST_TURBULENT_REYNOLDS,
    )
    return (finding,)
