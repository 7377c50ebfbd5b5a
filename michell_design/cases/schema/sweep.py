"""``[sweep]``."""

import math
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from michell.base import MAX_DESIGNS, MAX_SWEEP_COUNT, MAX_SWEEP_PATHS
from michell_design.cases.schema.section import Section, by_form, tag, unescaped_path
from michell_design.cases.schema.speed_loss import OneSea


class Interval(Section):
    """All values from start to stop, or `count` evenly spaced ones with both ends included."""

    start: float
    stop: float
    count: Annotated[int, Field(ge=2, le=MAX_SWEEP_COUNT)] | None = None


def _is_number(value: Any) -> bool:
    return type(value) is int or (isinstance(value, float) and math.isfinite(value))


def _is_list_or_interval(values: Any) -> Any:
    if isinstance(values, dict | Interval):
        return values
    if not isinstance(values, list | tuple) or not values:
        raise ValueError("Give a list such as [8, 9, 10], or a table such as { start = 8, stop = 10, count = 3 }.")
    for value in values:
        if not (isinstance(value, str | bool) or all(map(_is_number, value if isinstance(value, list) else [value]))):
            raise ValueError(f"{value!r:.60} must be a finite number, text, true, false or a list of numbers.")
    return values


def _holds_paths(table: dict[str, Any]) -> bool:
    """Tell a step of a path from an interval. A path, too, may end in start or stop."""
    has_no_bounds = bool(table) and table.keys().isdisjoint(Interval.model_fields)
    return has_no_bounds or any(isinstance(inner, dict | list) for inner in table.values())


def _by_path(table: Any, prefix: str = "") -> Any:
    """Undo the nesting that TOML makes of a path without quotes."""
    if not isinstance(table, dict):
        raise ValueError("This must be a table of paths. Start it with the line [sweep.values].")
    paths: dict[str, Any] = {}
    for key, value in table.items():
        nested = isinstance(value, dict) and _holds_paths(value)
        for path, values in (_by_path(value, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value}).items():
            if path in paths:
                raise ValueError(f"{path} is given twice. Remove one.")
            for file in values if path.endswith(".file") and isinstance(values, list) else ():
                unescaped_path(str(file))
            paths[path] = values
    return paths


Values: TypeAlias = Annotated[
    Annotated[tuple[bool | int | float | str | list[float], ...], Field(strict=False), tag("list")]
    | Annotated[Interval, tag("table")],
    by_form(tables=True),
    BeforeValidator(_is_list_or_interval),
]

ExtraColumn: TypeAlias = Literal[
    "uncertainty", "buoyancy_x", "buoyancy_y", "buoyancy_z", "metacentric_height", "longitudinal_metacentric_height"
]


class Sweep(Section):
    """Designs to compute: every combination of the values at some paths, or a Sobol sample of them."""

    values: Annotated[dict[str, Values], Field(max_length=MAX_SWEEP_PATHS), BeforeValidator(_by_path)] = Field(
        default={}
    )
    samples: Annotated[int, Field(ge=1, le=MAX_DESIGNS)] | None = None
    seed: int | None = None
    seaway: OneSea | None = None
    columns: Annotated[tuple[ExtraColumn, ...], Field(strict=False)] = ()

    @model_validator(mode="after")
    def _is_grid_or_sample(self) -> Self:
        if self.samples is None:
            if self.seed is not None:
                raise ValueError("A grid has no seed. Remove it, or give samples for a Sobol sample.")
            for path, values in self.values.items():
                if isinstance(values, Interval) and values.count is None:
                    raise ValueError(f"{path} needs a count for a grid. Add one, or give samples for a Sobol sample.")
        return self
