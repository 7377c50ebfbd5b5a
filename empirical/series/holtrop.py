"""Merchant ships and warships: Holtrop & Mennen (1982), and Holtrop's re-analysis (1984).

The symbols are the papers'. The hull is taken on an even keel, so the draft forward is the draft.
"""

import functools
import math
from typing import Literal, TypeAlias

import numpy as np

from empirical.series.form import Form
from empirical.series.method import FROUDE, Forces, Limits, Series, froude_number, hull_friction, weight
from michell import Water
from michell.base import Floats

Year: TypeAlias = Literal[1982, 1984]

_SLOW, _FAST = 0.4, 0.55  # The Froude numbers between which 1984's two formulas are joined by a straight line.
_AT_REST = 1e-6  # A Froude number at which the wave resistance underflows to zero.
_HIGHEST_BULB = 0.6  # Of the draft. At two thirds, P_B has a pole.

# For Holtrop's container ships, cargo liners and tankers: the greatest prismatic coefficient, Froude number, and
# distance of the LCB from the bow over the length. The last is our judgement: it leaves a full ship some length of run.
_TYPES = ((0.67, 0.45, 0.57), (0.75, 0.30, 0.57), (math.inf, 0.24, 0.52))
# The re-analysis added fast hulls. These are their greatest coefficients, and a Froude number just past its example's.
_FAST_BLOCK, _FAST_PRISMATIC, FASTEST = 0.55, 0.75, 0.85


def forces(form: Form, speeds: Floats, water: Water, year: Year = 1984) -> Forces:
    """R = R_F (1 + k₁) + R_W + R_B + R_TR, which leaves out the appendages and the allowance."""
    waves = wave_share(form, froude_number(form, speeds, water), year) * weight(form, water)
    residuary = waves + bulb_drag(form, speeds, water) + transom_drag(form, speeds, water)
    return Forces(hull_friction(form, speeds, water) * form_factor(form, year), residuary)


def run_length(form: Form) -> float:
    """L_R, m."""
    prismatic = form.prismatic
    return form.length * (1 - prismatic + 6 * prismatic * form.buoyancy_centre / (4 * prismatic - 1))


def form_factor(form: Form, year: Year) -> float:
    """1 + k₁."""
    length, prismatic, run = form.length, form.prismatic, run_length(form)
    if year == 1982:
        ends = (0.95 - prismatic) ** -0.521448 * (1 - prismatic + 2.25 * form.buoyancy_centre) ** 0.6906
        return float(c13(form) * (0.93 + c12(form) * (form.beam / run) ** 0.92497 * ends))
    sizes = (form.beam / length) ** 1.06806 * (form.draft / length) ** 0.46106 * (length**3 / form.volume) ** 0.36486
    ends = (length / run) ** 0.121563 * (1 - prismatic) ** -0.604247
    return float(0.93 + 0.487118 * (1 + 0.011 * form.stern_shape) * sizes * ends)


def c12(form: Form) -> float:
    ratio = form.draft / form.length
    return float(ratio**0.2228446 if ratio > 0.05 else 48.20 * max(ratio - 0.02, 0) ** 2.078 + 0.479948)


def c13(form: Form) -> float:
    return 1 + 0.003 * form.stern_shape


def wave_terms(form: Form) -> dict[str, float]:
    """Return the coefficients of the wave resistance that do not depend on speed."""
    length, beam, draft, prismatic = form.length, form.beam, form.draft, form.prismatic
    width = beam / length
    c7 = 0.229577 * math.cbrt(width) if width < 0.11 else width if width < 0.25 else 0.5 - 0.0625 / width
    c3 = 0.56 * form.bulb_area**1.5 / (beam * draft * (0.31 * math.sqrt(form.bulb_area) + draft - _bulb_height(form)))
    c16 = 8.07981 * prismatic - 13.8673 * prismatic**2 + 6.984388 * prismatic**3
    if prismatic > 0.8:
        c16 = 1.73014 - 0.7067 * prismatic
    return {
        "c7": c7,
        "c1": 2223105 * c7**3.78613 * (draft / beam) ** 1.07961 * (90 - form.entrance_deg) ** -1.37565,
        "c3": c3,
        "c2": math.exp(-1.89 * math.sqrt(c3)),
        "c5": 1 - 0.8 * form.transom_ratio,
        "c15": min(-1.69385 + max(form.slenderness - 8, 0) / 2.36, 0.0),
        "c17": 6919.3 * form.midship**-1.3346 * (form.volume / length**3) ** 2.00977 * (1 / width - 2) ** 1.40692,
        "m1": 0.0140407 * length / draft - 1.75254 / form.slenderness - 4.79323 * width - c16,
        "m3": -7.2035 * width**0.326869 * (draft / beam) ** 0.605375,
        "lambda": 1.446 * prismatic - 0.03 * min(1 / width, 12),
    }


def hump_height(form: Form, numbers: Floats, year: Year) -> Floats:
    """m₂ of 1982, or m₄ of 1984, at some Froude numbers."""
    c15 = wave_terms(form)["c15"]
    if year == 1982:
        return np.asarray(c15 * form.prismatic**2 * np.exp(-0.1 / numbers**2))
    return np.asarray(0.4 * c15 * np.exp(-0.034 * numbers**-3.29))


def wave_share(form: Form, numbers: Floats, year: Year) -> Floats:
    """R_W/(ρg∇) at some Froude numbers."""
    terms = wave_terms(form)

    def share(scale: str, decay: str, at: Floats) -> Floats:
        humps = hump_height(form, at, year) * np.cos(terms["lambda"] / at**2)
        return np.asarray(terms[scale] * terms["c2"] * terms["c5"] * np.exp(terms[decay] * at**-0.9 + humps))

    if year == 1982:
        return share("c1", "m1", np.maximum(numbers, _AT_REST))
    slow, fast = share("c1", "m1", np.clip(numbers, _AT_REST, _SLOW)), share("c17", "m3", np.maximum(numbers, _FAST))
    return slow + (fast - slow) * np.clip((numbers - _SLOW) / (_FAST - _SLOW), 0, 1)


def bulb_emergence(form: Form) -> float:
    """P_B."""
    return 0.56 * math.sqrt(form.bulb_area) / (form.draft - 1.5 * _bulb_height(form))


def bulb_froude(form: Form, speeds: Floats, water: Water) -> Floats:
    """Fn_i, on the bulb's immersion."""
    # The floor only matters to a bulb too large for its draft, where the root would be imaginary.
    immersion = max(form.draft - _bulb_height(form) - 0.25 * math.sqrt(form.bulb_area), 1e-3 * form.draft)
    return np.asarray(speeds / np.sqrt(water.gravity * immersion + 0.15 * speeds**2))


def bulb_drag(form: Form, speeds: Floats, water: Water) -> Floats:
    """R_B, N."""
    if not form.bulb_area:
        return np.zeros_like(speeds)
    number = bulb_froude(form, speeds, water)
    scale = 0.11 * math.exp(-3 / bulb_emergence(form) ** 2) * form.bulb_area**1.5 * water.density * water.gravity
    return np.asarray(scale * number**3 / (1 + number**2))


def transom_froude(form: Form, speeds: Floats, water: Water) -> Floats:
    """Fn_T, on the transom's immersion."""
    return speeds / math.sqrt(2 * water.gravity * form.transom_area / (form.beam * (1 + form.waterplane)))


def transom_drag(form: Form, speeds: Floats, water: Water) -> Floats:
    """R_TR, N."""
    if not form.transom_area:
        return np.zeros_like(speeds)
    c6 = 0.2 * np.maximum(1 - 0.2 * transom_froude(form, speeds, water), 0)
    return np.asarray(0.5 * water.density * speeds**2 * form.transom_area * c6)


def correlation_allowance(form: Form) -> float:
    """The papers' own C_A, for a new ship."""
    c4 = min(form.draft / form.length, 0.04)
    shallow_bow = 0.003 * math.sqrt(form.length / 7.5) * form.block**4 * wave_terms(form)["c2"] * (0.04 - c4)
    return float(0.006 * (form.length + 100) ** -0.16 - 0.00205 + shallow_bow)


def wetted_area(form: Form) -> float:
    """S in m², for a hull that has no lines yet."""
    block, midship = form.block, form.midship
    shape = 0.453 + 0.4425 * block - 0.2862 * midship - 0.003467 * form.beam / form.draft + 0.3696 * form.waterplane
    return form.length * (2 * form.draft + form.beam) * math.sqrt(midship) * shape + 2.38 * form.bulb_area / block


def entrance_deg(form: Form) -> float:
    """i_E, for a hull that has no lines yet. It is 90° if the form leaves no length for an entrance or a run."""
    exponent = (
        (form.length / form.beam) ** 0.80856
        * max(1 - form.waterplane, 0) ** 0.30484
        * max(1 - form.prismatic - 2.25 * form.buoyancy_centre, 0) ** 0.6367
        * max(run_length(form) / form.beam, 0) ** 0.34574
        * (100 / form.slenderness**3) ** 0.16302
    )
    return 1 + 89 * math.exp(-exponent)


def _bulb_height(form: Form) -> float:
    return min(form.bulb_height, _HIGHEST_BULB * form.draft)


def _form_limits(form: Form, year: Year) -> Limits:
    fastest, aftmost = next(limits for prismatic, *limits in _TYPES if form.prismatic <= prismatic)
    if year == 1984 and form.block <= _FAST_BLOCK and form.prismatic <= _FAST_PRISMATIC:
        fastest = FASTEST
    return {FROUDE: (0.0, fastest), "LCB from the bow/length": (0.45, aftmost)}


LIMITS = {
    "length/beam": (3.9, 15.0),
    "beam/draft": (2.0, 4.0),
    "the prismatic coefficient": (0.55, 0.85),
    # These two are judgements.
    "the midship coefficient": (0.5, 1.0),
    "the half-angle of entrance": (0.0, 70.0),
}


def series(year: Year) -> Series:
    """Return the method of either paper."""
    source = "Holtrop & Mennen 1982" if year == 1982 else "Holtrop 1984"
    return Series(
        "Holtrop",
        f"Merchant ships and warships ({source})",
        functools.partial(forces, year=year),
        LIMITS,
        functools.partial(_form_limits, year=year),
    )
