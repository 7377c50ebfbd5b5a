"""Transom-stern craft below planing speeds, with round bilge or hard chine (Mercier & Savitsky 1973)."""

import math

import numpy as np

from empirical.resistance.friction import LEAST_TURBULENT_REYNOLDS
from empirical.series.form import Form
from empirical.series.method import VOLUME_FROUDE, Forces, Series, faired, unit_force, volume_froude_number, weight
from michell import Water
from michell.base import Floats

_VOLUME_FROUDE_NUMBERS = np.linspace(1, 2, 11)
# A row for each term of `standard_shares`, and a column for each of those numbers.
_TABLE = (
    (0.06473, 0.10776, 0.09483, 0.03475, 0.03031, 0.03163, 0.03194, 0.04343, 0.05036, 0.05612, 0.05967),
    (-0.4868, -0.88787, -0.6372, 0, 0, 0, 0, 0, 0, 0, 0),
    (-0.0103, -0.01634, -0.0154, -0.00978, -0.00664, 0, 0, 0, 0, 0, 0),
    (-0.0649, -0.13444, -0.1358, -0.05097, -0.0554, -0.10543, -0.08599, -0.13289, -0.15597, -0.18661, -0.19758),
    (0, 0, -0.16046, -0.2188, -0.19359, -0.2054, -0.19442, -0.18062, -0.17813, -0.18288, -0.20152),
    (0.10628, 0.18186, 0.16803, 0.10434, 0.09612, 0.06007, 0.06191, 0.05487, 0.05099, 0.04744, 0.04645),
    (0.9731, 1.8308, 1.55972, 0.4351, 0.5182, 0.5823, 0.52049, 0.78195, 0.92859, 1.18569, 1.30026),
    (-0.00272, -0.00389, -0.00309, -0.00198, -0.00215, -0.00372, -0.0036, -0.00332, -0.00308, -0.00244, -0.00212),
    (0.01089, 0.01467, 0.03481, 0.04113, 0.03901, 0.04794, 0.04436, 0.04187, 0.04111, 0.04124, 0.04343),
    (0, 0, 0, 0, 0, 0.08317, 0.07366, 0.12147, 0.14928, 0.1809, 0.19769),
    (-1.40962, -2.46696, -2.15556, -0.92663, -0.95276, -0.70895, -0.72057, -0.95929, -1.12178, -1.38644, -1.55127),
    (0.29136, 0.47305, 1.02992, 1.06392, 0.97757, 1.19737, 1.18119, 1.01562, 0.93144, 0.78414, 0.78282),
    (0.02971, 0.05877, 0.05198, 0.02209, 0.02413, 0, 0, 0, 0, 0, 0),
    (-0.0015, -0.00356, -0.00303, -0.00105, -0.0014, 0, 0, 0, 0, 0, 0),
)
# The regression's craft: 100,000 lb in sea water at 59 °F.
_STANDARD_WATER = Water.sea(15)
_STANDARD_VOLUME = 45359.237 / _STANDARD_WATER.density
# A judgement. Resistance usually grows at most as U⁴. If it grows faster than this power, no model was like the hull.
_STEEPEST = 6


def standard_shares(form: Form) -> Floats:
    """R_T/(ρg∇) of the standard craft, from X = ∇^⅓/L, Z = ∇/B³, U = √(2 i_E) and W = A_T/A_X."""
    x, z = 1 / form.slenderness, form.volume / form.beam**3
    u, w = math.sqrt(2 * form.entrance_deg), form.transom_ratio
    terms = 1, x, u, w, x * z, x * u, x * w, z * u, z * w, w**2, x * w**2, z * x**2, u * w**2, w * u**2
    return np.asarray(np.array(terms) @ np.array(_TABLE))


def forces(form: Form, speeds: Floats, water: Water) -> Forces:
    """Subtract the standard craft's friction from its total, and add this hull's. Both are by Schoenherr's line."""
    numbers, unit = volume_froude_number(form, speeds, water), unit_force(form, speeds, water)
    shares = standard_shares(form)
    is_plausible = shares.min() > 0 and np.diff(np.log(shares / _VOLUME_FROUDE_NUMBERS**_STEEPEST)).max() < 0
    total = faired(_VOLUME_FROUDE_NUMBERS, shares, numbers) * (weight(form, water) if is_plausible else math.nan)
    size = math.cbrt(_STANDARD_VOLUME)
    standard = numbers * math.sqrt(_STANDARD_WATER.gravity * size) * size * form.slenderness / _STANDARD_WATER.viscosity
    return Forces(unit * schoenherr(speeds * form.length / water.viscosity), total - unit * schoenherr(standard))


def schoenherr(reynolds: Floats) -> Floats:
    """Solve 0.242/√C_F = log₁₀(Re C_F). Like the other lines, it levels off far below turbulent flow."""
    from scipy.special import wrightomega

    slope = 0.121 * math.log(10)
    root = wrightomega(math.log(slope) + np.log(np.maximum(reynolds, LEAST_TURBULENT_REYNOLDS / 10)) / 2)
    return np.asarray((slope / root) ** 2)


MERCIER_SAVITSKY = Series(
    "Mercier-Savitsky",
    "Transom craft below planing speeds (Mercier & Savitsky 1973)",
    forces,
    {
        VOLUME_FROUDE: (1.0, 2.0),
        "length/volume^(1/3)": (3.07, 12.4),
        "length/beam": (2.52, 18.26),
        "beam/draft": (1.7, 9.8),
        "the half-angle of entrance": (3.7, 28.6),
        # Judgements, which keep out merchant ships and canoe sterns.
        "the block coefficient": (0.3, 0.6),
        "transom/greatest section": (0.05, 1.0),
    },
)
