"""Bare yacht hulls, upright: the Delft Systematic Yacht Hull Series (Keuning & Katgert 2008)."""

import numpy as np

from empirical.series.form import Form
from empirical.series.method import FROUDE, Forces, Series, faired, froude_number, hull_friction, weight
from michell import Water
from michell.base import Floats

# Fn, and a0 to a7.
_TABLE = np.array(
    [
        (0.15, -0.0005, 0.0023, -0.0086, -0.0015, 0.0061, 0.001, 0.0001, 0.0052),
        (0.2, -0.0003, 0.0059, -0.0064, 0.007, 0.0014, 0.0013, 0.0005, -0.002),
        (0.25, -0.0002, -0.0156, 0.0031, -0.0021, -0.007, 0.0148, 0.001, -0.0043),
        (0.3, -0.0009, 0.0016, 0.0337, -0.0285, -0.0367, 0.0218, 0.0015, -0.0172),
        (0.35, -0.0026, -0.0567, 0.0446, -0.1091, -0.0707, 0.0914, 0.0021, -0.0078),
        (0.4, -0.0064, -0.4034, -0.125, 0.0273, -0.1341, 0.3578, 0.0045, 0.1115),
        (0.45, -0.0218, -0.5261, -0.2945, 0.2485, -0.2428, 0.6293, 0.0081, 0.2086),
        (0.5, -0.0388, -0.5986, -0.3038, 0.6033, -0.043, 0.8332, 0.0106, 0.1336),
        (0.55, -0.0347, -0.4764, -0.2361, 0.8726, 0.4219, 0.899, 0.0096, -0.2272),
        (0.6, -0.0361, 0.0037, -0.296, 0.9661, 0.6123, 0.7534, 0.01, -0.3352),
        (0.65, 0.0008, 0.3728, -0.3667, 1.3957, 1.0343, 0.323, 0.0072, -0.4632),
        (0.7, 0.0108, -0.1238, -0.2026, 1.1282, 1.1836, 0.4973, 0.0038, -0.4477),
        (0.75, 0.1023, 0.7726, 0.504, 1.7867, 2.1934, -1.5479, -0.0115, -0.0977),
    ]
)
_SLOW, _LEAST_SHARE = _TABLE[:, 0] <= 0.25, 1e-6
_LENGTH_SHARE = 0.7  # The share of the length in the series' Reynolds number.


def forces(form: Form, speeds: Floats, water: Water) -> Forces:
    """R_R/(ρg∇) = a0 + (a1 LCB/L + a2 C_P + a3 ∇^⅔/A_W + a4 B/L + a5 LCB/LCF + a6 B/T + a7 C_M) ∇^⅓/L.

    LCB and LCF are from the bow. Friction is by the ITTC's line, with no form factor.
    """
    buoyancy, flotation = 0.5 - form.buoyancy_centre, 0.5 - form.flotation_centre
    terms = (
        buoyancy,
        form.prismatic,
        form.volume ** (2 / 3) / (form.waterplane * form.length * form.beam),
        form.beam / form.length,
        buoyancy / flotation,
        form.beam / form.draft,
        form.midship,
    )
    shares = _TABLE[:, 1] + _TABLE[:, 2:] @ terms / form.slenderness
    # At the lowest speeds the residuary resistance is tiny, and some of the series' own hulls come out below zero.
    shares[_SLOW] = np.maximum(shares[_SLOW], _LEAST_SHARE)
    share = faired(_TABLE[:, 0], shares, froude_number(form, speeds, water))
    return Forces(hull_friction(form, speeds, water, length_share=_LENGTH_SHARE), share * weight(form, water))


DELFT = Series(
    "Delft",
    "Sailing yachts, without keel or rudder (Keuning & Katgert 2008)",
    forces,
    {
        FROUDE: (0.15, 0.75),
        "length/volume^(1/3)": (4.34, 8.5),
        "length/beam": (2.73, 5.88),
        "beam/draft": (2.46, 19.38),
        "the prismatic coefficient": (0.52, 0.6),
        "the midship coefficient": (0.646, 0.79),
        "waterplane/volume^(2/3)": (3.78, 12.67),
        "LCB from the bow/length": (0.5, 0.582),
        "LCF from the bow/length": (0.518, 0.595),
        "transom/greatest section": (0.0, 0.1),  # A judgement: the models' sterns are clear of the water.
    },
)
