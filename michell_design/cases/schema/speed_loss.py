"""``[speed_loss]``. Most keys are arguments in `seakeeping`, which checks the ranges."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from michell.base import MAX_POINTS
from michell_design.cases.schema.conditions import Series
from michell_design.cases.schema.section import NonNegative, Numbers, Positive, Section, suggestion, unescaped_path
from seakeeping.seaway.limits import NORDFORSK_PRESETS
from seakeeping.seaway.points import PointKind
from seakeeping.seaway.sea import Spectrum

_ADDED_POINTS = 3  # The centre of mass, the bow and the wet deck.


class Method(Section):
    """Options, and other values for the constants that are judgements."""

    exact_frequency: bool | None = None
    encounter_resonance: bool | None = None
    added_resistance_scale: float | None = None
    added_resistance_table: Annotated[tuple[Numbers, ...], Field(strict=False)] | None = None
    sinkage_coefficient: float | None = None
    frequency_cut: float | None = None
    least_response_froude: float | None = None
    greatest_response_froude: float | None = None
    greatest_pitch_factor: float | None = None
    search_step: float | None = None


class SeaLimits(Section):
    """The criteria of NORDFORSK by name, and single limits that add to them or replace them. Accelerations are m/s²."""

    preset: Annotated[str, Field(json_schema_extra={"enum": [*NORDFORSK_PRESETS]})] | None = None
    vertical_acceleration: Positive | None = None
    lateral_acceleration: Positive | None = None
    sickness_incidence: Positive | None = None
    bow_acceleration: Positive | None = None
    roll_deg: Positive | None = None
    slam_probability: Positive | None = None
    wetting_probability: Positive | None = None

    @field_validator("preset")
    @classmethod
    def _is_a_preset(cls, name: str | None) -> str | None:
        if name is not None and name not in NORDFORSK_PRESETS:
            raise ValueError(f"{name!r:.60} is no preset. {suggestion(name, NORDFORSK_PRESETS)}")
        return name


class OneSea(Section):
    """One sea, and limits that add to those of [speed_loss]. All else about it comes from that table."""

    significant_height: Positive
    peak_period: Positive | None = None
    wind_speed: NonNegative | None = None
    limits: SeaLimits | None = None


class Point(Section):
    """A place on board, in the vessel's axes, m. Its kind says which limits hold there."""

    name: str | None = None
    kind: PointKind | None = None
    x: float
    y: float | None = None
    z: float | None = None


class SpeedLoss(Section):
    """A vessel in a sea: its speed in calm water, what its lines do not tell, the seas, and the master's limits."""

    knots: Positive | None = None
    speed: Positive | None = None
    clearance: float | None = None
    pitch_period: float | None = None
    centre_of_mass_z: float | None = None
    gyradius_ratio: float | None = None
    added_inertia: float | None = None
    lower_speed_ratio: float | None = None
    peak_response: float | None = None
    resonance_sharpness: float | None = None
    air_drag_area: float | None = None

    hull_length: float | None = None
    hull_radius: float | None = None
    axis_depth: float | None = None
    strut_length: float | None = None
    waterplane_inertia: float | None = None
    flotation_x: float | None = None
    effective_power_kw: Positive | None = None
    resistance_exponent: float | None = None

    h3: Series | None = None
    significant_height: Series | None = None
    wind_speed: Series | None = None
    probabilities: Numbers | None = None
    slams_per_hour: Series | None = None
    hold_knots: Positive | None = None
    power_balance: bool | None = None
    method: Method | None = None

    sea_state: Series | None = None
    scatter: Annotated[str, Field(pattern=r"^[^\x00]+$"), AfterValidator(unescaped_path)] | None = None
    scatter_period: Literal["peak", "zero-crossing"] | None = None
    peak_period: Series | None = None
    spectrum: Spectrum | None = None
    heading_deg: float | None = None
    spreading: Positive | None = None
    least_knots: NonNegative | None = None
    duration_hours: Positive | None = None
    limits: SeaLimits | None = None
    points: Annotated[tuple[Point, ...], Field(strict=False, max_length=MAX_POINTS - _ADDED_POINTS)] | None = None

    @model_validator(mode="after")
    def _has_one_measure(self) -> Self:
        self._at_most_one_of("speed", "knots")
        self._at_most_one_of("h3", "significant_height", "sea_state", "scatter")
        self._at_most_one_of("scatter", "probabilities")
        self._at_most_one_of("scatter", "peak_period")
        return self
