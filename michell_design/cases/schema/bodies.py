"""``[[bodies]]``. A shape's keys are the arguments of its function in `michell.shapes`, which checks their ranges."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field

from michell.files import Axis
from michell.geometry import Kind, Transom
from michell_design.cases.schema.section import (
    NumberOrList,
    Numbers,
    Positive,
    Section,
    by_form,
    suggestion,
    tag,
    unescaped_path,
)

Grid: TypeAlias = Annotated[Annotated[int, tag("number")] | Annotated[Numbers, tag("list")], by_form()]
Names: TypeAlias = Annotated[
    Annotated[str, tag("number")] | Annotated[tuple[str, ...], Field(strict=False), tag("list")], by_form()
]


class _Body(Section):
    name: str | None = None
    x: float | None = None
    y: float | None = None
    spacing: Positive | None = None
    kind: Kind | None = None
    transom: Transom | None = None
    transom_x: float | None = None
    slender: bool | None = None


class Scaled(Section):
    """Main dimensions to stretch a hull to, m."""

    length: Positive | None = None
    beam: Positive | None = None
    draft: Positive | None = None


class File(_Body):
    """The bodies in a hull file, with the options of `michell.read_hull`."""

    file: Annotated[str, Field(pattern=r"^[^\x00]+$"), AfterValidator(unescaped_path)]
    draft: Positive | None = None
    waterline: float | None = None
    volume: Positive | None = None
    mass: Positive | None = None
    units: str | None = None
    length: Positive | None = None
    beam: Positive | None = None
    design_draft: Positive | None = None
    station_spacing: Positive | None = None
    waterline_spacing: Positive | None = None
    stations: Grid | None = None
    waterlines: Grid | None = None
    bow: Axis | None = None
    up: Axis | None = None
    fair: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    layers: Names | None = None
    half: bool | None = None
    scaled: Scaled | None = None


class _Upright(_Body):
    length: Positive
    beam: Positive
    draft: Positive
    freeboard: float | None = None
    stations: int | None = None


class Strut(_Upright):
    """A wall-sided strut with parabolic waterlines."""

    shape: Literal["strut"]


class Wigley(_Upright):
    """Wigley's parabolic hull."""

    shape: Literal["wigley"]
    waterlines: int | None = None


class RoundBilge(_Upright):
    """A round-bilge hull with a transom."""

    shape: Literal["round_bilge"]
    block_coefficient: float | None = None
    prismatic_coefficient: float | None = None
    buoyancy_centre: float | None = None
    transom_ratio: float | None = None
    waterlines: int | None = None


class HardChine(_Upright):
    """A planing hull with a V bottom and one chine."""

    shape: Literal["hard_chine"]
    deadrise_deg: float | None = None
    warp_deg: float | None = None
    flare_deg: float | None = None
    entrance: float | None = None
    waterlines: int | None = None


class _Round(_Body):
    length: Positive
    diameter: Positive
    stations: int | None = None
    waterlines: int | None = None


class Spheroid(_Round):
    """A prolate spheroid."""

    shape: Literal["spheroid"]
    depth: float


class Pontoon(_Round):
    """A cylinder with an elliptical nose and a parabolic tail."""

    shape: Literal["pontoon"]
    depth: float
    nose: float | None = None
    tail: float | None = None


class Swath(_Round):
    """Two pontoons, each with one strut or several in tandem."""

    shape: Literal["swath"]
    draft: Positive
    spacing: Positive
    strut_length: NumberOrList
    strut_beam: NumberOrList
    strut_x: NumberOrList | None = None
    nose: float | None = None
    tail: float | None = None
    freeboard: float | None = None


class BodyOfRevolution(_Body):
    """A pontoon with a given radius at each station."""

    shape: Literal["body_of_revolution"]
    stations: Numbers
    radii: Numbers
    depth: float
    waterlines: int | None = None


_SHAPES = ("wigley", "round_bilge", "hard_chine", "strut", "pontoon", "spheroid", "body_of_revolution", "swath")


def _has_one_source(body: Any) -> Any:
    if not isinstance(body, dict | Section):
        raise ValueError("A body must be a table. Start each with the line [[bodies]].")
    if isinstance(body, dict):
        if ("file" in body) == ("shape" in body):
            typos = [f" {key!r} is not a key. {hint}" for key in body if (hint := _source_like(key))]
            raise ValueError("A body needs exactly one of the keys file and shape." + "".join(typos))
        if "shape" in body and body["shape"] not in _SHAPES:
            raise ValueError(f"{body['shape']!r:.60} is not a shape. {suggestion(body['shape'], _SHAPES)}")
    return body


def _source_like(key: str) -> str:
    hint = suggestion(key, ("file", "shape"))
    return hint if hint.endswith("?") and key not in ("file", "shape") else ""


def _source(body: Any) -> str:
    return f"<{body.get('shape', 'file') if isinstance(body, dict) else getattr(body, 'shape', 'file')}>"


Body: TypeAlias = Annotated[
    Annotated[File, tag("file")]
    | Annotated[Wigley, tag("wigley")]
    | Annotated[RoundBilge, tag("round_bilge")]
    | Annotated[HardChine, tag("hard_chine")]
    | Annotated[Strut, tag("strut")]
    | Annotated[Pontoon, tag("pontoon")]
    | Annotated[Spheroid, tag("spheroid")]
    | Annotated[BodyOfRevolution, tag("body_of_revolution")]
    | Annotated[Swath, tag("swath")],
    Discriminator(_source),
    BeforeValidator(_has_one_source),
]
