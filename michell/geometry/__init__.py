"""Hulls and vessels: their outline, what of them is wet, and how they float.

`__all__` is what the project's other packages may use besides the public names. It is not itself public.
"""

from michell.geometry.arrangement import (
    Arrangement,
    arrangement_of,
    gaps_between,
    joined_and_separate,
    overall_breadths,
    plan_outline,
    strut_misfits,
    strut_overhangs,
)
from michell.geometry.hull import (
    Kind,
    Transom,
    body_of,
    keywords_of,
    mid_length,
    outline_of,
    refloat,
    reshaped,
    wet_part,
)
from michell.geometry.hydrostatics import metacentric_heights
from michell.geometry.immersed import Immersed
from michell.geometry.junctions import assemblies, may_stand_on, passed_to_parts, scaled_together
from michell.geometry.measures import Measure, Measures
from michell.geometry.outline import carried_up, cuts
from michell.geometry.refloating import MAX_TRIM_DEG, attitude_for
from michell.geometry.reforming import slid, with_bulb
from michell.geometry.running import RunningBody
from michell.geometry.skin import Skin
from michell.geometry.vessel import body_label, check_clearance, hulls_of, main_particulars, middle_y, wetted_areas_of

__all__ = [
    "MAX_TRIM_DEG",
    "Arrangement",
    "Immersed",
    "Kind",
    "Measure",
    "Measures",
    "RunningBody",
    "Skin",
    "Transom",
    "arrangement_of",
    "assemblies",
    "attitude_for",
    "body_label",
    "body_of",
    "carried_up",
    "check_clearance",
    "cuts",
    "gaps_between",
    "hulls_of",
    "joined_and_separate",
    "keywords_of",
    "main_particulars",
    "may_stand_on",
    "metacentric_heights",
    "mid_length",
    "middle_y",
    "outline_of",
    "overall_breadths",
    "passed_to_parts",
    "plan_outline",
    "refloat",
    "reshaped",
    "scaled_together",
    "slid",
    "strut_misfits",
    "strut_overhangs",
    "wet_part",
    "wetted_areas_of",
    "with_bulb",
]
