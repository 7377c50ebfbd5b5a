"""The keys of a request, which are those of a case with some more, and the JSON Schemas of both."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Discriminator, Field, ValidationError, field_validator, model_validator
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from empirical.methods import DEFAULT_METHOD, METHODS
from michell import InputError
from michell.base import MAX_BODIES
from michell_design.cases import Keys
from michell_design.cases.schema import Settings
from michell_design.cases.schema.bodies import Body, _Body
from michell_design.cases.schema.section import explained, tag


class Offsets(_Body):
    """The arguments of `michell.Hull`: a row of half-breadths for each station, with z = 0 at the waterline."""

    stations: list[float]
    waterlines: list[float]
    half_breadths: list[list[float]]


def _source(body: Any) -> str:
    keys = body if isinstance(body, dict) else getattr(body, "model_fields_set", ())
    return "<offsets>" if "half_breadths" in keys or not ("file" in keys or "shape" in keys) else "<case>"


AnyBody: TypeAlias = Annotated[
    Annotated[Offsets, tag("offsets")] | Annotated[Body, tag("case")], Discriminator(_source)
]


class Request(Settings):
    """One line of input to `michell batch`: a case, and what to compute for it."""

    format: Literal[1] = 1
    id: Any = None
    result: Literal["total_resistance", "wave_resistance", "motions", "voyage", "hydrostatics", "offsets"] = (
        "total_resistance"
    )
    gradient: bool = False
    bodies: Annotated[tuple[AnyBody, ...], Field(strict=False, min_length=1, max_length=MAX_BODIES)]  # type: ignore[assignment]

    @field_validator("bodies", mode="before")
    @classmethod
    def _is_a_list_of_objects(cls, bodies: Any) -> Any:
        # A case's own messages would speak of TOML.
        if not (isinstance(bodies, list) and bodies and all(isinstance(body, dict) for body in bodies)):
            raise ValueError("Give a list of one or more objects, each with a file, a shape or half_breadths.")
        return bodies

    @model_validator(mode="after")
    def _suits_its_method(self) -> Self:
        method = METHODS[self.resistance.method or DEFAULT_METHOD.name]
        if method is not DEFAULT_METHOD and (self.gradient or self.result == "wave_resistance"):
            raise ValueError(
                f'"wave_resistance" and its gradient are by {DEFAULT_METHOD.title} alone. Leave out resistance.method, '
                f'or ask for "total_resistance" with no gradient: its "wave" is by {method.title}.'
            )
        return self

    @model_validator(mode="after")
    def _can_give_its_gradient(self) -> Self:
        if not self.gradient:
            return self
        if self.result != "wave_resistance":
            raise ValueError('Only wave resistance has a gradient. Add "result": "wave_resistance".')
        if self.resistance.angles is not None:
            raise ValueError("The gradient has its own mesh of wave angles. Leave out resistance.angles.")
        if self.floating.model_dump(exclude_none=True):
            raise ValueError(
                'floating would change the offsets that the gradient is by. Ask for "result": "offsets" first, '
                "and send those bodies without floating."
            )
        return self


def checked_request(keys: Keys) -> Request:
    """Check a request's keys, and raise `InputError` at those that are wrong."""
    try:
        return Request.model_validate(keys)
    except ValidationError as error:
        raise InputError(explained(error, is_toml=False)) from None


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False  # It would only repeat the key.

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        # None leaves a value to the function that takes it. An editor would offer it as the value.
        if isinstance(schema.get("default"), str | int | float):
            return super().default_schema(schema)
        return self.generate_inner(schema["schema"])


def json_schema(name: str) -> JsonSchemaValue:
    """Return the schema of a "case" or a "request"."""
    schema = (Settings if name == "case" else Request).model_json_schema(schema_generator=_Generator)
    return {"$schema": _Generator.schema_dialect, **schema, "title": f"michell {name}"}
