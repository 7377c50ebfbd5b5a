"""Fast round-bilge monohulls (Anosov 2023), with the hull's own wetted area in place of his formula."""

import math

from empirical.series import round_bilge
from empirical.series.form import Form
from empirical.series.method import VOLUME_FROUDE, Forces, Series, friction, volume_froude, weight
from michell import Water
from michell.base import Floats


def forces(form: Form, speeds: Floats, water: Water) -> Forces:
    """R_R = ρg∇ (A + B ∇^⅓/L), with Prandtl and Schlichting's friction."""
    share = round_bilge.residuary_share(volume_froude(form, speeds, water), 1 / form.slenderness, "table")
    return Forces(friction(form, speeds, water, line="prandtl-schlichting"), share * weight(form, water))


_LIGHTEST, _HEAVIEST = round_bilge.LOADING_RANGE

ANOSOV = Series(
    "Anosov",
    "Round bilge, at high speed (Anosov 2023)",
    forces,
    {
        VOLUME_FROUDE: round_bilge.VOLUME_FROUDE_RANGE,
        "length/volume^(1/3)": (1 / math.cbrt(_HEAVIEST), 1 / math.cbrt(_LIGHTEST)),
        "length/beam": round_bilge.LENGTH_TO_BEAM_RANGE,
        "the block coefficient": (0.3, 0.55),  # From his worked example to the fullest of his models.
    },
)
