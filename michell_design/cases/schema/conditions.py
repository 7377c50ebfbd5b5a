"""``[floating]``, ``[water]``, ``[speeds]`` and ``[design_speed]``."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from michell.base import MAX_SPEEDS
from michell_design.cases.schema.section import NonNegative, Positive, Section, by_form, tag


class Floating(Section):
    """How the whole vessel floats, if not as its bodies were given."""

    draft: Positive | None = None
    sinkage: float | None = None
    volume: Positive | None = None
    mass: Positive | None = None
    trim_deg: float | None = None

    @model_validator(mode="after")
    def _has_one_measure(self) -> Self:
        self._at_most_one_of("draft", "sinkage", "volume", "mass")
        return self


class Water(Section):
    """Standard water at a temperature in °C, with any of its properties given in SI units instead."""

    kind: Literal["sea", "fresh"] | None = None
    temperature: float | None = None
    density: Positive | None = None
    viscosity: Positive | None = None
    depth: Positive | None = None
    width: Positive | None = None
    gravity: Positive | None = None


class Span(Section):
    """Evenly spaced values, with both ends included."""

    start: NonNegative
    stop: NonNegative
    count: Annotated[int, Field(ge=2, le=MAX_SPEEDS)]


Series: TypeAlias = Annotated[
    Annotated[NonNegative, tag("number")]
    | Annotated[tuple[NonNegative, ...], Field(strict=False, max_length=MAX_SPEEDS), tag("list")]
    | Annotated[Span, tag("table")],
    by_form(tables=True),
]


class Speeds(Section):
    """Speeds in m/s, in knots, or as Froude numbers on the wetted length."""

    speed: Series | None = None
    knots: Series | None = None
    froude: Series | None = None

    @model_validator(mode="after")
    def _has_one_measure(self) -> Self:
        self._at_most_one_of("speed", "knots", "froude")
        return self


class DesignSpeed(Section):
    """The speed that a report is about: in m/s, in knots, or as a Froude number on the wetted length."""

    speed: Positive | None = None
    knots: Positive | None = None
    froude: Positive | None = None

    @model_validator(mode="after")
    def _has_one_measure(self) -> Self:
        self._at_most_one_of("speed", "knots", "froude")
        return self
