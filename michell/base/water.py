"""The water that a vessel moves through."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from michell.base.checks import finite_number, positive_number
from michell.base.elementwise import at_most
from michell.base.errors import InputError
from michell.base.records import PerSpeed

KNOT = 1852 / 3600
"""One knot in m/s."""

STANDARD_GRAVITY = 9.80665

# Polynomials in (temperature / 10 °C), lowest power first, fitted to the tables of ITTC procedure
# 7.5-02-01-03. They meet the tables to 3e-7 in density and 4e-5 in viscosity, its rounding.
_TEMPERATURES = (0.0, 40.0)
_FRESH_DENSITY = (999.84365, 0.672510137, -0.897855796, 0.0933491734, -0.00959752993, 0.000518719718)
_SEA_DENSITY = (1028.15607, -0.552744833, -0.658244636, 0.062025069, -0.00761053155, 0.000566278823)
# Fluidity, 1e-6 m²/s over the viscosity, is nearly a straight line.
_FRESH_FLUIDITY = (0.558013376, 0.194894006, 0.0130283951, -0.000421591714, 4.07761001e-06)
_SEA_FLUIDITY = (0.539272586, 0.184630789, 0.0115639739, -0.000404894566, 7.34687128e-06)

# Wide enough for any fluid, and for calculations in units where density and gravity are 1.
_RANGES = {
    "density": (1e-3, 1e6, "kg/m^3"),
    "viscosity": (1e-12, 1e-1, "m^2/s (kinematic: water has about 1e-6)"),
    "gravity": (1e-3, 1e4, "m/s^2"),
}


def _at_temperature(coefficients: tuple[float, ...], temperature: float) -> float:
    temperature = finite_number("temperature", temperature)
    coldest, warmest = _TEMPERATURES
    if not coldest <= temperature <= warmest:
        raise InputError(
            f"temperature is {temperature:g}, but must be from {coldest:g} to {warmest:g} degrees Celsius. "
            "For other water, give its density and viscosity."
        )
    return sum(value * (temperature / 10) ** power for power, value in enumerate(coefficients))


@dataclass(frozen=True, kw_only=True)
class Water:
    """Calm water. The default is deep, open sea water at 15 °C.

    Attributes
    ----------
    density
        kg/m³.
    viscosity
        Kinematic, m²/s.
    depth
        m, or None for deep water.
    width
        m, between the walls of a canal whose axis is y = 0, or None for open water.
    gravity
        m/s².
    """

    density: float = _at_temperature(_SEA_DENSITY, 15)
    viscosity: float = 1e-6 / _at_temperature(_SEA_FLUIDITY, 15)
    depth: float | None = None
    width: float | None = None
    gravity: float = STANDARD_GRAVITY

    def __post_init__(self) -> None:
        for name, (least, most, unit) in _RANGES.items():
            value = positive_number(name, getattr(self, name))
            if not least <= value <= most:
                raise InputError(f"{name} is {value:g}, but must be from {least:g} to {most:g} {unit}.")
            object.__setattr__(self, name, value)
        for name in ("depth", "width"):
            value = getattr(self, name)
            unbounded = value is None or (isinstance(value, float) and value == float("inf"))
            object.__setattr__(self, name, None if unbounded else positive_number(name, value))

    @classmethod
    def sea(
        cls,
        temperature: float = 15,
        *,
        depth: float | None = None,
        width: float | None = None,
        gravity: float = STANDARD_GRAVITY,
    ) -> Self:
        """Return the ITTC's standard sea water.

        Parameters
        ----------
        temperature
            From 0 to 40 °C.
        depth, width
            m, or None for deep and for open water.
        gravity
            m/s².

        Returns
        -------
        Water
            With the density and viscosity of ITTC procedure 7.5-02-01-03.

        Examples
        --------
        >>> round(Water.sea(15).density, 1)
        1026.0
        """
        density = _at_temperature(_SEA_DENSITY, temperature)
        viscosity = 1e-6 / _at_temperature(_SEA_FLUIDITY, temperature)
        return cls(density=density, viscosity=viscosity, depth=depth, width=width, gravity=gravity)

    @classmethod
    def fresh(
        cls,
        temperature: float = 15,
        *,
        depth: float | None = None,
        width: float | None = None,
        gravity: float = STANDARD_GRAVITY,
    ) -> Self:
        """Return fresh water.

        Parameters
        ----------
        temperature
            From 0 to 40 °C.
        depth, width
            m, or None for deep and for open water.
        gravity
            m/s².

        Returns
        -------
        Water
            With the density and viscosity of ITTC procedure 7.5-02-01-03.

        Examples
        --------
        >>> round(Water.fresh(20, depth=2).density, 1)
        998.2
        """
        density = _at_temperature(_FRESH_DENSITY, temperature)
        viscosity = 1e-6 / _at_temperature(_FRESH_FLUIDITY, temperature)
        return cls(density=density, viscosity=viscosity, depth=depth, width=width, gravity=gravity)


_DEFAULT = Water()


def as_water(water: Water | None) -> Water:
    """Return the water that a public call was given, or the default."""
    if water is None:
        return _DEFAULT
    if not isinstance(water, Water):
        raise InputError(f"water is {water!r:.60}, but must be a michell.Water, such as Water.sea(15).")
    return water


def dry_share(froude: PerSpeed, factor: float) -> PerSpeed:
    """Return the share of a transom's draft T that is dry, from U/√(gT): 0 at rest, and tending to 1.

    It is `factor` (U/√(gT))^2.831, where Doctors (2007) has 0.08057, but rounded off where that law is cut at 1.
    """
    share = factor * at_most(froude, 1e3) ** 2.831
    return share / (1 + share**4) ** 0.25


NEAR_CRITICAL = (0.9, 1.1)


def choked_range(blockage: PerSpeed) -> tuple[PerSpeed, PerSpeed]:
    """Return the depth Froude numbers between which a canal cannot pass a ship steadily (Schijf 1949).

    They are the roots of 1 - blockage + F²/2 = 3/2 F^(2/3).
    """
    third = np.arcsin(np.maximum(1 - blockage, 0.0)) / 3
    return (2 * np.sin(third)) ** 1.5, (2 * np.sin(np.pi / 3 - third)) ** 1.5
