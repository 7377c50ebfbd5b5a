"""Resistance of fast round-bilge ships from their main dimensions (Anosov 2023).

Equation and table numbers are the paper's. It sums up 53 models of Series 64 and the NPL and SSPA series.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike, NDArray

from empirical.checks import (
    checked_dimensions,
    checked_froude,
    checked_size,
    range_findings,
    within,
)
from empirical.resistance.allowance import Allowance, allowance_at
from empirical.resistance.friction import friction_coefficient
from empirical.series.form import Form
from empirical.series.method import VOLUME_FROUDE, Forces, Series, hull_friction, volume_froude_number, weight
from michell import Finding, Hull, Vessel, Water
from michell.base import Curve, Floats, PerSpeed, as_water, one_of, speed_array, warns
from michell.geometry import hulls_of

_METHOD = "The round-bilge estimate"
VOLUME_FROUDE_RANGE = (1.0, 2.8)
LOADING_RANGE = (0.001, 0.008)  # ∇/L³
LENGTH_TO_BEAM_RANGE = (4.5, math.inf)

# Table 2: Fn∇, and A and B of equation (8).
_NODES, _A, _B = np.transpose(
    [
        (1.0, -0.0187, 0.2425),
        (1.2, -0.0586, 0.6292),
        (1.4, -0.0621, 0.7150),
        (1.5, -0.0576, 0.7000),
        (1.6, -0.0563, 0.7052),
        (1.8, -0.0511, 0.6909),
        (2.0, -0.0459, 0.6752),
        (2.2, -0.0447, 0.6859),
        (2.4, -0.0461, 0.7220),
        (2.5, -0.0497, 0.7656),
        (2.6, -0.0527, 0.8055),
        (2.8, -0.0566, 0.8772),
    ]
)
_A_CUBIC = np.array([0.3444, -0.6638, 0.3531, -0.0600])  # (9)
_B_CUBIC = np.array([-3.4343, 6.5306, -3.3596, 0.5653])
_CUBIC_MISS = 0.1  # The share by which the cubics may differ from the table without a warning.

# Not the paper's: up to this Fn∇ the residuary part grows as this power of the speed, and then joins table 2.
_SLOW, _SLOW_POWER = 0.8, 4

# Equations (15) to (17): k as a polynomial in B/T, and the B/T of the models behind it (table 1).
_AREA_FORMULAS = {
    "sspa": (4 * Polynomial([0.77, -0.045, 0.01]), (3.0, 4.0)),
    "mercier-savitsky": (2.262 * Polynomial([1, 0.046, 0.0029]), (1.7, 6.9)),
    "anosov": (Polynomial([2.42, 0.0135, 0.0247]), (1.7, 6.9)),
}
_ALLOWANCE_LENGTHS, _ALLOWANCES = (12.5, 25.0, 50.0, 100.0), (6e-4, 5.5e-4, 4.5e-4, 3.5e-4)  # Table 4.


@dataclass(frozen=True, eq=False)
class RoundBilgeResistance(Curve):
    """The resistance of a bare round-bilge hull. Each field is a float for one speed, and an array for many.

    Attributes
    ----------
    speed
        The ship's speed, m/s.
    froude
        The Froude number on the length, U/√(gL).
    volume_froude
        The Froude number on the volume, U/√(g∇^⅓).
    total
        The sum of the residuary and the frictional resistance, N.
    residuary
        The residuary resistance, N.
    friction
        The frictional resistance, including the correlation allowance, N.
    effective_power
        The total resistance times the speed, W.
    wetted_area
        The wetted area that was used, m².
    correlation_allowance
        The coefficient C_A that was used. With "ittc78" it has a value for each speed.
    warnings
        The findings that were also raised as `RangeWarning`.
    """

    froude: PerSpeed
    volume_froude: PerSpeed
    total: PerSpeed
    residuary: PerSpeed
    friction: PerSpeed
    effective_power: PerSpeed
    wetted_area: float
    correlation_allowance: PerSpeed
    warnings: tuple[Finding, ...]


@warns
def round_bilge_resistance(
    speed: ArrayLike,
    *,
    length: float,
    beam: float,
    draft: float,
    volume: float,
    water: Water | None = None,
    fit: Literal["table", "cubic"] = "table",
    wetted_area: float | Literal["anosov", "mercier-savitsky", "sspa"] = "anosov",
    friction_line: str = "prandtl-schlichting",
    correlation_allowance: Allowance | Literal["by-length"] = 4e-4,
    roughness_height: float | None = None,
) -> RoundBilgeResistance:
    """Estimate the resistance of a fast round-bilge ship from its main dimensions (Anosov 2023).

    The total is R_T = ρg∇ (A + B ∇^⅓/L) + (C_F + C_A) ½ρU²S, by the paper's equations (8) and (18).
    It holds for 1 ≤ Fn∇ ≤ 2.8, L/B ≥ 4.5 and 0.001 ≤ ∇/L³ ≤ 0.008, in deep water.

    Parameters
    ----------
    speed
        One speed or an array of them, m/s.
    length, beam, draft
        The main dimensions at the waterline, m.
    volume
        The displaced volume, m³.
    water
        The water. It is sea water at 15 °C if not given.
    fit
        Where A and B come from: "table" for table 2, or "cubic" for the cubics of equation (9).
    wetted_area
        The wetted area in m², or a formula for it: "anosov" (17), "mercier-savitsky" (16) or "sspa" (15).
    friction_line
        The name of a line of `friction_coefficient`.
    correlation_allowance
        The coefficient C_A. It may also be "ittc78" for the ITTC's formula, or "by-length" for table 4.
    roughness_height
        The hull's roughness for "ittc78", m.

    Returns
    -------
    RoundBilgeResistance
        The total resistance and its two parts, N.

    Examples
    --------
    >>> ferry = round_bilge_resistance(18.79, length=86.4, beam=14.4, draft=3.6, volume=1368)
    >>> round(ferry.total / 1000, -1)
    860.0
    """
    sizes = checked_dimensions(length, beam, draft, volume)
    water = as_water(water)
    return _estimate(speed, *sizes, water, fit, wetted_area, friction_line, correlation_allowance, roughness_height)


def cross_check(
    vessel: Hull | Vessel, speeds: ArrayLike, water: Water
) -> tuple[RoundBilgeResistance, NDArray[np.bool_]] | None:
    """Return the estimate for a vessel's main dimensions, and which speeds it holds at. No warning is raised.

    The result is None unless the vessel is one surface-piercing hull in deep, open water, and is in the method's
    range at one speed or more.
    """
    if water.depth is not None or water.width is not None:
        return None
    hull, *others = hulls_of(vessel)
    one = hull.hydrostatics
    if others or hull.kind != "hull" or not one.waterplane_area or one.block_coefficient > 1:
        return None
    if _shape_findings(one.length, one.beam, one.volume):
        return None
    curve = _estimate(speeds, one.length, one.beam, one.draft, one.volume, water)
    in_range = within(curve.volume_froude, VOLUME_FROUDE_RANGE)
    return (curve, in_range) if in_range.any() else None


def speeds_up_to(design_speed: float, volume: float, water: Water, count: int) -> list[float]:
    """Return speeds from the lowest in the method's range, or from half the design speed if that is out of range."""
    lowest = VOLUME_FROUDE_RANGE[0] * math.sqrt(water.gravity * math.cbrt(volume))
    return list(np.linspace(lowest if lowest < design_speed else design_speed / 2, design_speed, count))


def _estimate(
    speed: ArrayLike,
    length: float,
    beam: float,
    draft: float,
    volume: float,
    water: Water,
    fit: str = "table",
    wetted_area: float | str = "anosov",
    friction_line: str = "prandtl-schlichting",
    correlation_allowance: Allowance | Literal["by-length"] = 4e-4,
    roughness_height: float | None = None,
) -> RoundBilgeResistance:
    one_of("fit", fit, ("table", "cubic"))
    speeds = speed_array(speed)
    froude = checked_froude(speeds, length, water)
    volume_froude = speeds / math.sqrt(water.gravity * math.cbrt(volume))
    area, area_findings = chosen_wetted_area(wetted_area, length, beam / draft, volume)
    choice, table_findings = _allowance_by_length(correlation_allowance, length)
    allowance, allowance_findings = allowance_at(choice, roughness_height, speeds, length, water)
    findings = [
        *range_findings(_METHOD, "the volume Froude number", volume_froude[speeds > 0], VOLUME_FROUDE_RANGE),
        *_shape_findings(length, beam, volume),
        *area_findings,
        *table_findings,
        *allowance_findings,
    ]
    if water.depth is not None or water.width is not None:
        template = "{method} is for deep, open water: the depth and width are not allowed for."
        findings.append(Finding("deep-water-assumed", template, method=_METHOD))

    fullness = math.cbrt(volume) / length
    share = residuary_share(volume_froude, fullness, fit)
    if fit == "cubic":
        findings += _cubic_findings(volume_froude, share, residuary_share(volume_froude, fullness, "table"))
    residuary = share * water.density * water.gravity * volume
    coefficient = friction_coefficient(speeds * length / water.viscosity, friction_line=friction_line) + allowance
    friction = coefficient * 0.5 * water.density * speeds**2 * area
    total = residuary + friction
    return RoundBilgeResistance(
        speeds, froude, volume_froude, total, residuary, friction, total * speeds, area, allowance, tuple(findings)
    )


def residuary_share(volume_froude: Floats, fullness: float, fit: str) -> Floats:
    """Return R_R/(ρg∇) of a hull whose ∇^⅓/L is `fullness`. It is positive and smooth at every speed."""
    from scipy.interpolate import CubicHermiteSpline, PchipInterpolator  # Slow to import.

    # The paper's straight lines go negative just below its most slender hull, so a parabola through zero takes over.
    fitted = max(fullness, math.cbrt(LOADING_RANGE[0]))
    cubic = Polynomial(_A_CUBIC + _B_CUBIC * fitted)
    # A and B nearly cancel, so it is their sum that is interpolated.
    values = _A + _B * fitted if fit == "table" else cubic(_NODES)
    nodes, values = np.append(_SLOW, _NODES), np.append(values[0] * _SLOW**_SLOW_POWER, values)
    slopes = PchipInterpolator(nodes, values)(nodes, 1) if fit == "table" else cubic.deriv()(nodes)
    slopes[0] = _SLOW_POWER * values[0] / _SLOW

    inside = np.clip(volume_froude, nodes[0], nodes[-1])
    share = CubicHermiteSpline(nodes, values, slopes)(inside) * np.minimum(volume_froude / _SLOW, 1) ** _SLOW_POWER
    return np.asarray((share + slopes[-1] * np.maximum(volume_froude - inside, 0)) * (fullness / fitted) ** 2)


def chosen_wetted_area(
    choice: float | str, length: float, beam_to_draft: float, volume: float
) -> tuple[float, list[Finding]]:
    """Return the wetted area as given, or by S = k √(∇L), equation (14), with the findings of the formula for k."""
    if not isinstance(choice, str):
        return checked_size("wetted_area", choice, 2), []
    one_of("wetted_area", choice, tuple(_AREA_FORMULAS))
    factor, limits = _AREA_FORMULAS[choice]
    findings = range_findings(f"The wetted-area formula {choice!r}", "beam/draft", beam_to_draft, limits)
    return float(factor(beam_to_draft)) * math.sqrt(volume * length), findings


def _allowance_by_length(choice: Allowance | Literal["by-length"], length: float) -> tuple[Allowance, list[Finding]]:
    if not isinstance(choice, str) or choice == "ittc78":
        return choice, []
    one_of("correlation_allowance", choice, ("by-length", "ittc78"))
    limits = _ALLOWANCE_LENGTHS[0], _ALLOWANCE_LENGTHS[-1]
    findings = range_findings("The table of correlation allowances", "the length in m", length, limits)
    return float(np.interp(length, _ALLOWANCE_LENGTHS, _ALLOWANCES)), findings


def _shape_findings(length: float, beam: float, volume: float) -> list[Finding]:
    return [
        *range_findings(_METHOD, "length/beam", length / beam, LENGTH_TO_BEAM_RANGE),
        *range_findings(_METHOD, "volume/length^3", volume / length**3, LOADING_RANGE),
    ]


def _cubic_findings(volume_froude: Floats, cubic: Floats, table: Floats) -> list[Finding]:
    misses = np.divide(cubic - table, table, out=np.zeros_like(table), where=table > 0)
    worst = np.abs(misses).argmax()
    if abs(misses.flat[worst]) <= _CUBIC_MISS:
        return []
    return [
        Finding(
            "cubic-fit-poor",
            "For this hull the cubics miss the measured residuary resistance by {miss:+.0%} at a volume Froude number "
            "of {volume_froude:.3g}. It is safer to use `fit='table'`.",
            miss=float(misses.flat[worst]),
            volume_froude=float(volume_froude.flat[worst]),
        )
    ]


def _series_forces(form: Form, speeds: Floats, water: Water) -> Forces:
    """R_R = ρg∇ (A + B ∇^⅓/L), with Prandtl and Schlichting's friction on the hull's own wetted area."""
    share = residuary_share(volume_froude_number(form, speeds, water), 1 / form.slenderness, "table")
    return Forces(hull_friction(form, speeds, water, line="prandtl-schlichting"), share * weight(form, water))


_LIGHTEST, _HEAVIEST = LOADING_RANGE

ANOSOV = Series(
    "Anosov",
    "Round bilge, at high speed (Anosov 2023)",
    _series_forces,
    {
        VOLUME_FROUDE: VOLUME_FROUDE_RANGE,
        "length/volume^(1/3)": (1 / math.cbrt(_HEAVIEST), 1 / math.cbrt(_LIGHTEST)),
        "length/beam": LENGTH_TO_BEAM_RANGE,
        "the block coefficient": (0.3, 0.55),  # From his worked example to the fullest of his models.
    },
)
