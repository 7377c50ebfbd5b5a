"""Propellers and waterjets, and the power that each takes to give a thrust."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from empirical.checks import checked_size, range_findings, refuse_unless
from empirical.propulsion.open_water import Curves, OpenWater, Table, checked_table, series_curves, table_curves
from empirical.propulsion.propeller_series import REYNOLDS_RANGE, SERIES, SeriesName, cubics
from michell import Finding, InputError
from michell.base import (
    STANDARD_GRAVITY,
    Floats,
    cached_property,
    finite_number,
    one_of,
    positive_number,
    real_array,
    warns,
    whole_number,
)

_ATMOSPHERE, _VAPOUR_PRESSURE = 101_325.0, 1700.0  # Pa. The second is that of water at 15 °C.
_IMMERSION = 0.75  # Of the diameter, if no depth is given. A judgement.
_MOST_PROPULSORS = 100
# What no propulsor is outside. A series' own range is narrower, and only warns.
_POSSIBLE = {
    "pitch_ratio": (0.2, 3.0),
    "area_ratio": (0.1, 2.0),
    "reynolds": REYNOLDS_RANGE,
    "immersion": (0.0, 1000.0),
    "wake_fraction": (-0.2, 0.7),
    "thrust_deduction": (-0.2, 0.5),
    "rotative_efficiency": (0.7, 1.2),
    "loss_coefficient": (0.0, 1.0),
    "nozzle_height": (0.0, 100.0),
}


class Working(NamedTuple):
    """One propulsor as it gives a thrust in open water. What a kind of propulsor lacks is None.

    Attributes
    ----------
    power
        At its shaft, W.
    is_able
        Where it can give the thrust. Elsewhere the numbers mean nothing.
    revolutions, torque
        1/s and N m.
    """

    power: Floats
    is_able: NDArray[np.bool_]
    revolutions: Floats | None = None
    torque: Floats | None = None
    advance_ratio: Floats | None = None
    cavitation_margin: Floats | None = None


@dataclass(frozen=True)
class Propeller:
    """An open propeller of fixed pitch, or several alike that share the thrust.

    Its curves are those of the Wageningen B series (Oosterveld & van Oossanen 1975), of Gawn's (1953), or of a table.

    Parameters
    ----------
    diameter
        m.
    pitch_ratio, area_ratio, blades
        P/D, the expanded blade area over the disc's, and the number of blades. With a `table` they may be left out,
        but the margin against cavitation needs the first two.
    count
        How many the whole vessel has.
    series
        ``"wageningen-b"`` or ``"gawn"``.
    table
        Your own open-water test, in place of a series: three lists, of J, K_T and K_Q.
    reynolds
        The blades' Reynolds number at 0.75 of the radius, from 2e6 to 2e9, to which the B series is corrected.
        By default it is the series' own, 2e6.
    immersion
        The depth of the shaft at the propeller, m. By default it is 0.75 of the diameter.
    wake_fraction, thrust_deduction, rotative_efficiency
        w, t and η_R. By default they are Holtrop's (1984) if the hull is known, and otherwise 0, 0 and 1.
    torque_limit
        The most that the engine can deliver to each propeller, N m. By default there is no limit.

    Examples
    --------
    >>> screw = Propeller(diameter=1.6, pitch_ratio=1.1, area_ratio=0.75, blades=5, count=2)
    >>> round(screw.open_water(0.7).efficiency, 2)
    0.62
    """

    diameter: float
    pitch_ratio: float | None = None
    area_ratio: float | None = None
    blades: int | None = None
    count: int = 1
    _: KW_ONLY
    series: SeriesName = "wageningen-b"
    table: Table | None = None
    reynolds: float | None = None
    immersion: float | None = None
    wake_fraction: float | None = None
    thrust_deduction: float | None = None
    rotative_efficiency: float | None = None
    torque_limit: float | None = None

    def __post_init__(self) -> None:
        fields = _checked_fields(self, "diameter")
        one_of("series", self.series, tuple(SERIES))
        if self.blades is not None:
            fields["blades"] = whole_number("blades", self.blades, 2, 12)
        if self.torque_limit is not None:
            fields["torque_limit"] = positive_number("torque_limit", self.torque_limit)
        if self.table is not None:
            fields["table"] = checked_table(self.table)
        if self.reynolds is not None and (self.table or self.series != "wageningen-b"):
            raise InputError("Only the Wageningen B series has a correction for the Reynolds number. Remove reynolds.")
        self._curves  # noqa: B018 - impossible curves are refused at once

    @warns
    def open_water(self, advance_ratio: ArrayLike) -> OpenWater:
        """Compute the thrust, the torque and the efficiency in uniform flow, without cavitation.

        `Propeller` has an example.

        Parameters
        ----------
        advance_ratio
            J = V_A / (n D), one or an array. With a table, it must lie within that table.

        Returns
        -------
        OpenWater
            K_T, K_Q and the efficiency.
        """
        advance, curves = real_array("advance_ratio", advance_ratio).astype(np.float64), self._curves
        least, most = (self.table[0][0], self.table[0][-1]) if self.table else (0, 100)
        refuse_unless((advance >= least) & (advance <= most), "advance_ratio", advance, f"from {least:g} to {most:g}")
        findings = series_findings(self)
        if not self.table:
            findings += range_findings(SERIES[self.series].title, "J", advance, (0.0, round(curves.last, 4)))
        return OpenWater(
            advance, curves.thrust(advance), curves.torque(advance), curves.efficiency(advance), tuple(findings)
        )

    @cached_property
    def _curves(self) -> Curves:
        if self.table:
            return table_curves(self.table)
        if self.pitch_ratio is None or self.area_ratio is None or self.blades is None:
            text = "A propeller of a series needs `pitch_ratio`, `area_ratio` and `blades`."
            raise InputError(Finding("propeller-incomplete", text))
        series = SERIES[self.series]
        if curves := series_curves(*cubics(series, self.pitch_ratio, self.area_ratio, self.blades, self.reynolds)):
            return curves
        refusal = Finding("impossible-propeller", "The series gives impossible curves for this propeller.")
        for finding in series_findings(self):
            refusal += " " + finding
        raise InputError(refusal + " Try a lower reynolds, or none." * bool(self.reynolds))


@dataclass(frozen=True)
class Waterjet:
    """A waterjet, or several alike that share the thrust, by momentum theory (Molland, Turnock & Hudson 2011).

    A jet of speed V_J from a nozzle of area A gives the thrust T = ρ A V_J (V_J − V_A).
    It takes the power ½ ρ A V_J [(1 + k) V_J² − V_A² + 2 g h].

    Parameters
    ----------
    nozzle_diameter
        That of the jet, m. It is not the impeller's.
    count
        How many the whole vessel has.
    loss_coefficient
        k: all losses of the inlet, the duct, the pump and the nozzle, over ½ρV_J². 0.1 to 0.2 is usual.
    nozzle_height
        h: the nozzle's height above the water, m.
    wake_fraction, thrust_deduction
        w and t. The inlet's speed is V_A = (1 − w) U.

    Examples
    --------
    >>> import empirical
    >>> jets = Waterjet(nozzle_diameter=0.35, count=2)
    >>> round(empirical.power((14.4, 33e3), propulsor=jets).efficiency, 2)
    0.63
    """

    nozzle_diameter: float
    count: int = 1
    _: KW_ONLY
    loss_coefficient: float = 0.15
    nozzle_height: float = 0.0
    wake_fraction: float = 0.0
    thrust_deduction: float = 0.0

    def __post_init__(self) -> None:
        _checked_fields(self, "nozzle_diameter")


Propulsor: TypeAlias = Propeller | Waterjet


def checked_propulsor(given: object) -> Propulsor:
    """Refuse what is no propulsor."""
    if not isinstance(given, Propeller | Waterjet):
        raise InputError(f"propulsor is {given!r:.60}, but must be an empirical.Propeller or an empirical.Waterjet.")
    return given


def open_water_curves(propeller: Propeller) -> Curves:
    """Return a propeller's curves."""
    return propeller._curves  # noqa: SLF001 - the one way in


def torque_limit_of(propulsor: Propulsor | None) -> float | None:
    """Return the most torque that each shaft can have, N m, if there is a limit."""
    return propulsor.torque_limit if isinstance(propulsor, Propeller) else None


def series_findings(propulsor: Propulsor) -> list[Finding]:
    """Say where a propeller lies outside its series."""
    if isinstance(propulsor, Waterjet) or propulsor.table:
        return []
    series = SERIES[propulsor.series]
    names = {"pitch_ratio": "the pitch ratio", "area_ratio": "the area ratio", "blades": "the number of blades"}
    return [
        finding
        for name, words in names.items()
        for finding in range_findings(series.title, words, getattr(propulsor, name), getattr(series, name))
    ]


def working(propulsor: Propulsor, inflow: Floats, thrust: Floats, density: float) -> Working:
    """Find how one propulsor gives a thrust, N, in a uniform inflow, m/s."""
    if isinstance(propulsor, Waterjet):
        return _jet_working(propulsor, inflow, thrust, density)
    curves, diameter = open_water_curves(propulsor), propulsor.diameter
    scale = np.sqrt(inflow**2 + thrust / (density * diameter**2))
    advance, is_covered = curves.advance_for(inflow / np.maximum(scale, 1e-200))
    revolutions = scale / (diameter * np.sqrt(advance**2 + np.maximum(curves.thrust(advance), 0.0)))
    torque = curves.torque(advance) * density * revolutions**2 * diameter**5
    is_able = (is_covered | (scale == 0)) & (thrust <= breakdown_thrust(propulsor, density))
    margin = None
    if area := _projected_area(propulsor):
        # Burrill's line of 5 % back cavitation is τ = 0.3 σ^0.57, both on the dynamic pressure at 0.7 of the radius.
        dynamic = 0.5 * density * (inflow**2 + (0.7 * math.pi * revolutions * diameter) ** 2)
        allowed = 0.3 * area * _pressure(propulsor, density) ** 0.57 * dynamic**0.43
        margin = 1 - thrust / np.maximum(allowed, 1e-200)
    return Working(math.tau * revolutions * torque, is_able, revolutions, torque, advance, margin)


def breakdown_thrust(propeller: Propeller, density: float) -> float:
    """Return the thrust in N that would need vapour pressure over the whole back of the blades, or else of the disc."""
    return _pressure(propeller, density) * (_projected_area(propeller) or math.pi / 4 * propeller.diameter**2)


def keller_area_ratio(propeller: Propeller, thrust: float, density: float, allowance: float) -> float:
    """Return Keller's (1966) least A_E/A_0 = (1.3 + 0.3 Z) T / ((p₀ − p_v) D²) + K, for a thrust in N."""
    loading = thrust / (_pressure(propeller, density) * propeller.diameter**2)
    return (1.3 + 0.3 * (propeller.blades or 0)) * loading + allowance


def immersion_of(propeller: Propeller) -> float:
    """Return the depth of the shaft, m."""
    return _IMMERSION * propeller.diameter if propeller.immersion is None else propeller.immersion


def _pressure(propeller: Propeller, density: float) -> float:
    """Return the static pressure at the shaft less the vapour pressure, Pa."""
    return _ATMOSPHERE - _VAPOUR_PRESSURE + density * STANDARD_GRAVITY * immersion_of(propeller)


def _projected_area(propeller: Propeller) -> float | None:
    """Return the blades' area as it is seen from astern, by Burrill's rule, m²."""
    if propeller.area_ratio is None or propeller.pitch_ratio is None:
        return None
    return math.pi / 4 * propeller.diameter**2 * propeller.area_ratio * (1.067 - 0.229 * propeller.pitch_ratio)


def _jet_working(jet: Waterjet, inflow: Floats, thrust: Floats, density: float) -> Working:
    per_speed = density * math.pi / 4 * jet.nozzle_diameter**2
    speed = inflow / 2 + np.sqrt(inflow**2 / 4 + thrust / per_speed)
    losses = jet.loss_coefficient * speed**2 + 2 * STANDARD_GRAVITY * jet.nozzle_height
    # The gain in kinetic energy is written with the thrust, since V_J² − V_A² loses its digits under a light load.
    power = thrust * (speed + inflow) / 2 + per_speed * speed * losses / 2
    return Working(power, np.ones(np.shape(power), bool))


def _checked_fields(propulsor: Propulsor, size: str) -> dict[str, Any]:
    """Check the numbers of a new propulsor, and return its fields for further changes."""
    fields = vars(propulsor)
    fields[size] = checked_size(size, fields[size])
    fields["count"] = whole_number("count", propulsor.count, 1, _MOST_PROPULSORS)
    for name, (least, most) in _POSSIBLE.items():
        if name in fields and (fields[name] is not None or isinstance(propulsor, Waterjet)):
            fields[name] = value = finite_number(name, fields[name])
            if not least <= value <= most:
                template = "`" + name + "` is {value:g}, but must be from {least:g} to {most:g}."
                raise InputError(Finding("invalid-input", template, value=value, least=least, most=most))
    return fields
