"""Hulls and vessels: their outline, what of them is wet, and how they float.

`__all__` is what the project's other packages may use besides the public names. It is not itself public.
"""

from michell.geometry.assembling import assemblies, passed_to_parts, scaled_together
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
from michell.geometry.immersed import Immersed
from michell.geometry.interpolation import carried_up
from michell.geometry.junctions import may_stand_on
from michell.geometry.measures import Measure, Measures
from michell.geometry.outline import cuts
from michell.geometry.refloating import MAX_TRIM_DEG, attitude_for
from michell.geometry.reforming import slid, with_bulb
from michell.geometry.room import check_room
from michell.geometry.running import RunningBody
from michell.geometry.skin import Skin
from michell.geometry.vessel import body_label, hulls_of, main_particulars, middle_y, wetted_areas_of

__all__ = [
    "MAX_TRIM_DEG",
    "Immersed",
    "Kind",
    "Measure",
    "Measures",
    "RunningBody",
    "Skin",
    "Transom",
    "assemblies",
    "attitude_for",
    "body_label",
    "body_of",
    "carried_up",
    "check_room",
    "cuts",
    "hulls_of",
    "keywords_of",
    "main_particulars",
    "may_stand_on",
    "mid_length",
    "middle_y",
    "outline_of",
    "passed_to_parts",
    "refloat",
    "reshaped",
    "scaled_together",
    "slid",
    "wet_part",
    "wetted_areas_of",
    "with_bulb",
]
