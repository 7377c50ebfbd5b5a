"""``[optimize]``: what is minimised, what may vary, and what must hold."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Discriminator, Field, model_validator

from michell.base import MAX_BODIES
from michell.geometry import Kind
from michell_design.cases.schema.conditions import Speeds
from michell_design.cases.schema.section import NonNegative, NumberOrList, Numbers, Positive, Section, tag
from michell_design.cases.schema.speed_loss import OneSea

MAX_VARIABLES = 50
MAX_DESIGNS = 200_000
MAX_OBJECTIVES, MAX_FRONT_POINTS = 4, 50


def _is_a_level(value: Any) -> Any:
    if value != "same" and (isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e100):
        raise ValueError(f'{value!r:.60} is no limit. Give a number, "same", or a table such as {{ max = 12 }}.')
    return value


Level: TypeAlias = Annotated[float | Literal["same"], BeforeValidator(_is_a_level)]


class Limits(Section):
    """The least and greatest value of a quantity, where "same" stands for the parent's."""

    min: Level | None = None
    max: Level | None = None

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("Give min, max or both.")
        return self


def _form(value: Any) -> str:
    return "<table>" if isinstance(value, dict | Limits) else "<level>"


Limited: TypeAlias = Annotated[Annotated[Level, tag("level")] | Annotated[Limits, tag("table")], Discriminator(_form)]


class Sea(Section):
    """A head sea, and the speed that a SWATH must keep in it."""

    min_knots: Positive
    h3: NonNegative | None = None
    significant_height: NonNegative | None = None
    wind_speed: NonNegative | None = None
    slams_per_hour: Positive | None = None

    @model_validator(mode="after")
    def _has_one_height(self) -> Self:
        if (self.h3 is None) == (self.significant_height is None):
            raise ValueError("Give exactly one of h3 and significant_height.")
        return self


class SeaLimited(OneSea):
    """A sea in which any vessel must keep its limits: at min_knots, or else at its speed in calm water."""

    min_knots: Positive | None = None


class Wash(Section):
    """The highest wave at a distance from the track, m: at the design speeds, or at one speed in its own depth."""

    max_height: Positive
    distance: Positive
    knots: Positive | None = None
    depth: Positive | None = None


class Constraints(Section):
    """What must hold for the whole vessel, in m and m³. One value instead of a table holds a quantity at it."""

    volume: Limited | None = None
    buoyancy_x: Limited | None = None
    prismatic_coefficient: Limited | None = None
    length: Limited | None = None
    beam: Limited | None = None
    draft: Limited | None = None
    metacentric_height: Limited | None = None
    longitudinal_metacentric_height: Limited | None = None
    porpoising_margin_deg: Limited | None = None
    centre_of_mass_z: float | None = None
    min_gap: float | None = None
    max_overhang: float | None = None
    sea: Sea | None = None
    seaway: SeaLimited | None = None
    wash: Wash | None = None

    @model_validator(mode="after")
    def _has_a_centre_of_mass(self) -> Self:
        heights = self.metacentric_height, self.longitudinal_metacentric_height
        if heights != (None, None) and self.centre_of_mass_z is None:
            raise ValueError("A metacentric height needs centre_of_mass_z. Give it in m above the waterline.")
        return self


def _is_a_range(value: Any) -> Any:
    ends = value if isinstance(value, list | tuple) else ()
    if len(ends) != 2 or not all(type(end) in (int, float) for end in ends) or not ends[0] < ends[1]:
        raise ValueError(f"{value!r:.60} is no range. Give one from least to greatest, such as [8, 12].")
    return value


def _is_a_size(value: Any) -> Any:
    least = _is_a_range(value)[0] if isinstance(value, list | tuple) else value
    if type(least) not in (int, float) or not 1e-6 < least < 1e6:
        raise ValueError(f"{value!r:.60} is no size. Give metres above zero, or a range of them such as [2, 5].")
    return value


Range: TypeAlias = Annotated[Numbers, BeforeValidator(_is_a_range)]
Size: TypeAlias = Annotated[NumberOrList, BeforeValidator(_is_a_size)]

_MOST_SLIDE = 0.45
_IN_A_SEA = ("sickness_incidence", "vertical_acceleration")
BULB_SIZES = ("length", "height", "breadth")
_SHAPE_KEYS = {
    "breadths": ("x", "z", "along", "down", "change", "fairing"),
    "slide": ("x", "change"),
    "bulb": BULB_SIZES,
}


class Shape(Section):
    """A change of some bodies: smoothly of their half-breadths, by sliding their sections, or by adding a bulb."""

    type: Literal["breadths", "slide", "bulb"] = "breadths"
    body: str | None = None
    kind: Kind | None = None
    x: Range | None = None
    z: Range | None = None
    along: Annotated[int, Field(ge=1, le=12)] = 6
    down: Annotated[int, Field(ge=1, le=6)] = 4
    change: Annotated[float, Field(gt=0, le=0.9)] = 0.2
    fairing: Annotated[float, Field(ge=0, le=1000)] = 1.0
    length: Size | None = None
    height: Size | None = None
    breadth: Size | None = None

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> Self:
        own = _SHAPE_KEYS[self.type]
        for name, field in Shape.model_fields.items():
            if name not in ("type", "body", "kind", *own) and getattr(self, name) != field.default:
                raise ValueError(f'{name} is no key of type = "{self.type}", which takes {", ".join(own)}.')
        if self.type == "slide" and self.change > _MOST_SLIDE:
            raise ValueError(f"A slide's change may be at most {_MOST_SLIDE:g}, or sections could pass each other.")
        if self.type == "bulb" and None in (self.length, self.height, self.breadth):
            raise ValueError("A bulb needs length, height and breadth. Give each in m, as a number or a range.")
        return self


def _as_ranges(table: Any, prefix: str = "") -> Any:
    """Check the variables. Without quotes, TOML reads a dotted path as tables within tables."""
    if not isinstance(table, dict):
        raise ValueError('Give a table of paths and ranges, such as "bodies.0.length" = [90, 110].')
    ranges: dict[str, Any] = {}
    for key, value in table.items():
        path = f"{prefix}{key}"
        if isinstance(value, dict) and value and not value.keys() & {"min", "max"}:
            ranges |= _as_ranges(value, f"{path}.")
            continue
        if not path.startswith(("bodies.", "fins.", "floating.", "attitude.centre_of_mass_")):
            raise ValueError(
                f"{path!r:.60} cannot vary. A path must start with bodies, fins or floating, or be that of the "
                "centre of mass under attitude."
            )
        ends = value if isinstance(value, list | tuple) else ()
        if len(ends) != 2 or not all(isinstance(end, int | float) for end in ends) or not ends[0] < ends[1]:
            raise ValueError(f"{path} is {value!r:.60}, but must be a range from least to greatest, such as [8, 12].")
        ranges[path] = value
    return ranges


class Goal(Section):
    """One of several objectives. One in a sea is for the people who fare worst."""

    objective: Literal["wave", "total", "power", "voyage", "sickness_incidence", "vertical_acceleration"] = "total"
    speeds: Speeds | None = None
    weights: Annotated[tuple[NonNegative, ...], Field(strict=False)] | None = None

    @model_validator(mode="after")
    def _has_no_speeds_in_a_sea(self) -> Self:
        if self.objective in _IN_A_SEA and (self.speeds or self.weights):
            raise ValueError(f"{self.objective} is at the speed of [speed_loss]. Remove speeds and weights.")
        return self


class Optimize(Section):
    """A search for the design of least resistance, power or energy."""

    objective: Literal["wave", "total", "power", "voyage"] = "total"
    speeds: Speeds | None = None
    weights: Annotated[tuple[NonNegative, ...], Field(strict=False)] | None = None
    variables: Annotated[dict[str, Numbers], Field(max_length=MAX_VARIABLES), BeforeValidator(_as_ranges)] = {}  # noqa: RUF012
    shapes: Annotated[tuple[Shape, ...], Field(strict=False, max_length=MAX_BODIES)] = ()
    constraints: Constraints = Constraints()
    seed: Annotated[int, Field(ge=0)] = 0
    designs: Annotated[int, Field(ge=50, le=MAX_DESIGNS)] | None = None
    panel_correction: bool = True
    objectives: Annotated[tuple[Goal, ...], Field(strict=False, max_length=MAX_OBJECTIVES)] = ()
    points: Annotated[int, Field(ge=2, le=MAX_FRONT_POINTS)] = 7

    @model_validator(mode="after")
    def _has_one_objective_or_several(self) -> Self:
        if not self.objectives:
            if "points" in self.model_fields_set:
                raise ValueError("points counts the designs of a front. Remove it, or give [[optimize.objectives]].")
            return self
        if len(self.objectives) < 2 or any(self.objectives.count(goal) > 1 for goal in self.objectives):
            raise ValueError("A front needs two or more objectives that differ. For one, use the key objective.")
        if all(goal.objective in _IN_A_SEA for goal in self.objectives):
            raise ValueError('One of the objectives must be "wave", "total", "power" or "voyage". Add one.')
        if self.points < len(self.objectives):
            raise ValueError(f"points is {self.points}, but each objective has its own best design. Raise it.")
        for name in sorted(self.model_fields_set & Goal.model_fields.keys()):
            raise ValueError(f"Each of several objectives has its own {name}. Move it to [[optimize.objectives]].")
        if self.panel_correction and "panel_correction" in self.model_fields_set:
            raise ValueError("A front has no panel correction, only the check by panels. Remove panel_correction.")
        return self
