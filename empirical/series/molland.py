"""Slender transom hulls, by the regressions of Molland, Turnock & Hudson (2011).

They cover the Southampton series (Molland, Wellicome & Couser 1994) and Series 64 (Yeh 1965). Each quantity is
a (L/∇^⅓)^n, for the volume of one hull, and friction is by the ITTC's line with no form factor.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from empirical.series.form import Form
from empirical.series.method import FROUDE, Forces, Limits, Series, faired, froude_number, hull_friction, unit_force
from michell import Water
from michell.base import Floats

_Law: TypeAlias = tuple[Sequence[float], Sequence[float]]  # a and n at each of the Froude numbers

_FROUDE_NUMBERS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)

# 1000 C_R.
_SOUTHAMPTON: _Law = (152, 2225, 1702, 896, 533, 273, 122), (-1.76, -3.00, -2.96, -2.76, -2.58, -2.31, -1.96)
# τ_R, a catamaran's C_R over a monohull's, by spacing/length.
_INTERFERENCE: Mapping[float, _Law] = {
    0.2: ((1.862, 1.489, 2.987, 0.559, 0.244, 0.183, 0.180), (-0.15, 0.04, -0.34, 0.40, 0.76, 0.89, 0.90)),
    0.3: ((0.941, 1.598, 1.042, 0.545, 0.338, 0.300, 0.393), (0.17, -0.05, 0.09, 0.39, 0.61, 0.67, 0.55)),
    0.4: ((0.730, 0.856, 0.599, 0.456, 0.368, 0.352, 0.541), (0.28, 0.20, 0.34, 0.47, 0.57, 0.60, 0.40)),
    0.5: ((0.645, 0.485, 0.555, 0.518, 0.426, 0.414, 0.533), (0.32, 0.45, 0.36, 0.41, 0.51, 0.52, 0.39)),
}
# 1000 C_R, by block coefficient.
_SERIES_64: Mapping[float, _Law] = {
    0.35: ((288, 751, 758, 279, 106, 47, 25), (-2.33, -2.76, -2.81, -2.42, -2.06, -1.74, -1.50)),
    0.45: ((36726, 55159, 42184, 29257, 27130, 20657, 11644), (-4.41, -4.61, -4.56, -4.47, -4.51, -4.46, -4.24)),
    0.55: ((926, 1775, 1642, 1106, 783, 458, 199), (-2.74, -3.05, -3.08, -2.98, -2.90, -2.73, -2.38)),
}
# The least and the greatest L/∇^⅓ that were tested at each of those block coefficients.
_LEAST_SLENDERNESS, _MOST_SLENDERNESS = (9.3, 8.6, 8.0), (12.4, 11.3, 10.5)


def southampton(form: Form, speeds: Floats, water: Water) -> Forces:
    """C_T = C_F + τ_R C_R, where τ_R is 1 for a monohull."""
    residuary = _power(_SOUTHAMPTON, form)
    if form.spacing is not None:
        residuary = residuary * _between(_INTERFERENCE, form.spacing / form.length, form)
    return _forces(residuary, form, speeds, water)


def series_64(form: Form, speeds: Floats, water: Water) -> Forces:
    """C_T = C_F + C_R, interpolated between the three block coefficients."""
    return _forces(_between(_SERIES_64, form.block, form), form, speeds, water)


def _power(law: _Law, form: Form) -> Floats:
    return np.asarray(np.array(law[0]) * form.slenderness ** np.array(law[1]))


def _between(laws: Mapping[float, _Law], key: float, form: Form) -> Floats:
    table = np.array([_power(law, form) for law in laws.values()])
    return np.array([np.interp(key, list(laws), column) for column in table.T])


def _forces(thousandths: Floats, form: Form, speeds: Floats, water: Water) -> Forces:
    coefficient = faired(_FROUDE_NUMBERS, thousandths / 1000, froude_number(form, speeds, water))
    return Forces(hull_friction(form, speeds, water), coefficient * unit_force(form, speeds, water))


def _tested_slenderness(form: Form) -> Limits:
    tested = _LEAST_SLENDERNESS, _MOST_SLENDERNESS
    least, most = (round(float(np.interp(form.block, list(_SERIES_64), ends)), 2) for ends in tested)
    return {"length/volume^(1/3)": (least, most)}


# Each series has one parent form, so the limits on its coefficients and its transom are our judgement.
SOUTHAMPTON = Series(
    "Southampton",
    "Slender transom hulls and their catamarans (Molland, Wellicome & Couser 1994)",
    southampton,
    {
        FROUDE: (0.4, 1.0),
        "length/volume^(1/3)": (6.27, 9.5),
        "length/beam": (7.0, 15.1),
        "beam/draft": (1.5, 2.5),
        "spacing/length": (0.2, 0.5),
        "the block coefficient": (0.35, 0.5),
        "the prismatic coefficient": (0.62, 0.75),
        "transom/greatest section": (0.25, 0.8),
    },
)
SERIES_64 = Series(
    "Series 64",
    "Very slender transom hulls (Yeh 1965)",
    series_64,
    {
        FROUDE: (0.4, 1.0),
        "beam/draft": (2.0, 4.0),
        "the block coefficient": (0.35, 0.55),
        "the prismatic coefficient": (0.57, 0.7),
        "transom/greatest section": (0.2, 0.65),
    },
    _tested_slenderness,
)
