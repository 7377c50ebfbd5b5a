"""``[resistance]``, ``[propulsion]``, ``[attitude]`` and ``[[fins]]``.

The keys are arguments of functions in `empirical` and `seakeeping`, which check their ranges.
"""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Discriminator, Field, model_validator
from pydantic_core import PydanticKnownError

from empirical.methods import METHODS
from empirical.propulsion.propeller_series import SeriesName
from empirical.resistance.appendages import AppendageKind
from empirical.resistance.friction import FrictionLine
from michell_design.cases.schema.section import NonNegative, NumberOrList, Numbers, Positive, Section, by_form, tag
from seakeeping.attitude.drives import Drive

MAX_APPENDAGES = 1000


class Appendage(Section):
    """A rudder, fin, shaft or bracket."""

    name: str | None = None
    wetted_area: float
    kind: AppendageKind | None = None
    length: float | None = None
    form_factor: float | None = None

    @model_validator(mode="after")
    def _has_a_kind_or_a_length(self) -> Self:
        if self.kind is None and self.length is None:
            raise ValueError('Give its kind, such as "twin-rudders", or its length.')
        return self


class Overrides(Section):
    """Forces in N that replace parts of the resistance at every speed above zero."""

    wave: NonNegative | None = None
    friction: NonNegative | None = None
    viscous_pressure: NonNegative | None = None
    roughness: NonNegative | None = None
    transom: NonNegative | None = None
    spray: NonNegative | None = None
    appendage: NonNegative | None = None
    air: NonNegative | None = None


def _is_no_other_name(value: Any) -> Any:
    if isinstance(value, str) and value != "ittc78":
        raise ValueError(f'{value!r:.60} must be a number without quotes, or "ittc78".')
    return value


Allowance: TypeAlias = Annotated[
    Annotated[float, tag("number")] | Annotated[Literal["ittc78"], tag("name")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<number>"),
    BeforeValidator(_is_no_other_name),
]


def _is_a_method(name: Any) -> Any:
    if not isinstance(name, str) or name not in METHODS:
        raise PydanticKnownError("literal_error", {"expected": " or ".join(map(repr, METHODS))})
    return name


class _MethodNames:
    """Lists the table of flow methods in a JSON Schema, as the table stands when the schema is made."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"enum": list(METHODS), "type": "string"}


Method: TypeAlias = Annotated[str, BeforeValidator(_is_a_method), _MethodNames()]


class Resistance(Section):
    """How the parts of the resistance are computed."""

    method: Method | None = None
    fineness: float | None = None
    chine_beam: float | None = None
    deadrise_deg: float | None = None
    real_fluid: bool | None = None
    friction_line: FrictionLine | None = None
    form_factor: NumberOrList | None = None
    correlation_allowance: Allowance | None = None
    roughness_height: float | None = None
    spray_coefficient: float | None = None
    frontal_area: float | None = None
    air_drag_coefficient: float | None = None
    air_density: float | None = None
    appendages: Annotated[tuple[Appendage, ...], Field(strict=False, max_length=MAX_APPENDAGES)] | None = None
    overrides: Overrides | None = None
    rtol: float | None = None
    angles: int | None = None


class BySpeed(Section):
    """Values at some speeds, which are in m/s or in knots."""

    speed: Numbers | None = None
    knots: Numbers | None = None
    values: Numbers

    @model_validator(mode="after")
    def _has_a_speed_for_each_value(self) -> Self:
        self._at_most_one_of("speed", "knots")
        speeds = self.speed or self.knots or ()
        if not len(self.values) == len(speeds) == len(set(speeds)):
            raise ValueError("Give speed or knots as a list with a different speed for each of the values.")
        return self


def _is_no_list(value: Any) -> Any:
    if isinstance(value, list | tuple):
        raise ValueError("A list needs its speeds. Write it as { knots = [10, 20], values = [0.6, 0.65] }.")
    return value


Efficiency: TypeAlias = Annotated[
    Annotated[float, tag("number")] | Annotated[BySpeed, tag("table")],
    by_form(tables=True),
    BeforeValidator(_is_no_list),
]


class OpenWaterTable(Section):
    """A propeller's own curves: J, and K_T and K_Q at each."""

    advance_ratio: Numbers
    thrust_coefficient: Numbers
    torque_coefficient: Numbers


class Propeller(Section):
    """Propellers that are alike, of a series or with their own open-water table."""

    diameter: Positive
    pitch_ratio: Positive | None = None
    area_ratio: Positive | None = None
    blades: int | None = None
    count: int | None = None
    series: SeriesName | None = None
    table: OpenWaterTable | None = None
    reynolds: Positive | None = None
    immersion: NonNegative | None = None
    wake_fraction: float | None = None
    thrust_deduction: float | None = None
    rotative_efficiency: Positive | None = None
    torque_limit: Positive | None = None


class Waterjet(Section):
    """Waterjets that are alike."""

    nozzle_diameter: Positive
    count: int | None = None
    loss_coefficient: NonNegative | None = None
    nozzle_height: NonNegative | None = None
    wake_fraction: float | None = None
    thrust_deduction: float | None = None


class Propulsion(Section):
    """From effective power to the engines."""

    propulsive_efficiency: Efficiency | None = None
    transmission_efficiency: Efficiency | None = None
    sea_margin: float | None = None
    installed_power_kw: NonNegative | None = None
    propeller: Propeller | None = None
    waterjet: Waterjet | None = None

    @model_validator(mode="after")
    def _has_one_drive(self) -> Self:
        self._at_most_one_of("propulsive_efficiency", "propeller", "waterjet")
        return self


class Attitude(Section):
    """The mass and the drive, from which sinkage and trim follow."""

    free: bool | None = None
    mass: Positive | None = None
    centre_of_mass_x: float | None = None
    centre_of_mass_z: float | None = None
    drive: Drive | None = None
    shaft_x: float | None = None
    shaft_z: float | None = None
    shaft_angle_deg: float | None = None


class Fin(Section):
    """A horizontal fin, or several alike: the area of one, its effective aspect ratio, and where its lift acts."""

    name: str | None = None
    area: Positive
    aspect_ratio: Positive
    x: float
    z: float
    angle_deg: float | None = None
    count: int | None = None
