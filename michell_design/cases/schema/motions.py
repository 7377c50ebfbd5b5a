"""``[motions]``. The mass and its centre are under ``[attitude]``."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from michell_design.cases.schema.conditions import Series
from michell_design.cases.schema.section import NonNegative, Positive, Section, suggestion
from seakeeping.motions.methods import MOTION_METHODS


class Motions(Section):
    """How the vessel's motions are computed, its radii of gyration in m, and the regular waves that it meets."""

    method: Annotated[str, Field(json_schema_extra={"enum": [*MOTION_METHODS]})] | None = None
    fineness: Positive | None = None
    roll_gyradius: Positive | None = None
    pitch_gyradius: Positive | None = None
    yaw_gyradius: Positive | None = None
    roll_damping: NonNegative | None = None

    heading_deg: Series | None = None
    wavelength: Series | None = None
    wave_period: Series | None = None
    wave_amplitude: NonNegative | None = None

    @field_validator("method")
    @classmethod
    def _is_a_method(cls, name: str | None) -> str | None:
        if name is not None and name not in MOTION_METHODS:
            raise ValueError(f"{name!r:.60} is no method for motions. {suggestion(name, MOTION_METHODS)}")
        return name

    @model_validator(mode="after")
    def _has_one_measure(self) -> Self:
        self._at_most_one_of("wavelength", "wave_period")
        return self
