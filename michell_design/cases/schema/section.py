"""What all tables of a case file share: their checks, and how a fault in them is explained."""

import difflib
import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, TypeAlias

from pydantic import BaseModel, ConfigDict, Discriminator, Field, Tag, ValidationError, model_validator

Positive: TypeAlias = Annotated[float, Field(gt=0)]
NonNegative: TypeAlias = Annotated[float, Field(ge=0)]


_SHOWN = 3
_ENTRIES = {"bodies": "body", "fins": "fin", "speed_loss.points": "point", "voyage.legs": "leg"}
_RULES = {
    "model_type": "must be a table of keys",
    "tuple_type": "must be a list",
    "float_type": "must be a number, without quotes or a unit",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
    "string_pattern_mismatch": "must be the path of a file",
}


class Section(BaseModel):
    """One table. An optional key defaults to None, which leaves its value to the function that takes it."""

    model_config = ConfigDict(frozen=True, strict=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _has_known_keys(cls, keys: Any) -> Any:
        # Before the fields, so that a misspelt key is not reported as missing too.
        if isinstance(keys, dict):
            known = cls.model_fields
            for key in keys:
                if key not in known:
                    # Suggest a key that the table already has only if it is very close: step does not mean stop.
                    close = difflib.get_close_matches(str(key)[:60], known, cutoff=0.8)
                    unused = [name for name in known if name not in keys]
                    raise ValueError(f"{key!r:.60} is not a key here. {suggestion(key, close or unused or known)}")
        return keys

    def _at_most_one_of(self, *keys: str) -> None:
        if len(given := [key for key in keys if getattr(self, key) is not None]) > 1:
            raise ValueError(f"Give only one of {' and '.join(given)}.")


def suggestion(word: object, choices: Collection[str]) -> str:
    """Offer the choice that a mistaken word is close to, or else all of them."""
    for match in difflib.get_close_matches(str(word).lower()[:60], choices, n=1, cutoff=0.65):
        return f"Did you mean {match!r}?"
    return f"Use one of: {', '.join(choices)}."


def unescaped_path(path: str) -> str:
    r"""Refuse a Windows path whose backslash was taken for an escape, as in "hulls\new.csv"."""
    if any(character in path for character in "\b\t\n\f\r\x1b"):
        raise ValueError(
            f"{path!r:.60} holds a control character, since a backslash in double quotes starts an escape. "
            "Write a path with forward slashes."
        )
    return path


def tag(label: str) -> Tag:
    """Label one member of a union. The brackets let `explained` tell the label from a key."""
    return Tag(f"<{label}>")


def by_form(*, tables: bool = False) -> Discriminator:
    """Choose the member of a union by how the value is written, so that a fault is reported once."""

    def form(value: Any) -> str:
        if tables and isinstance(value, dict | Section):
            return "<table>"
        return "<list>" if isinstance(value, list | tuple) else "<number>"

    return Discriminator(form)


Numbers: TypeAlias = Annotated[tuple[float, ...], Field(strict=False)]
NumberOrList: TypeAlias = Annotated[Annotated[float, tag("number")] | Annotated[Numbers, tag("list")], by_form()]


def explained(error: ValidationError, *, is_toml: bool = True) -> str:
    """Describe the first few faults, each by the dotted path of its key."""
    found = [details for details in error.errors(include_url=False) if not _is_echo(details)]
    faults = [_fault(details, is_toml) for details in found[:_SHOWN]]
    more = len(found) - len(faults)
    return " ".join(faults) + (f" There are {more} more faults." if more > 1 else "")


def needs_no_quotes(text: str) -> bool:
    """Tell whether text spells a number, true or false."""
    return bool(re.fullmatch(r"[-+]?\d+(\.\d+)?([eE][-+]?\d+)?|true|false", text.strip()))


def _is_echo(details: Mapping[str, Any]) -> bool:
    """Tell whether a list is too short only because pydantic has dropped the entries that have faults of their own."""
    return bool(details["type"] == "too_short" and len(details["input"]) >= details["ctx"]["min_length"])


def _fault(details: Mapping[str, Any], is_toml: bool) -> str:
    path = ".".join(step for step in map(str, details["loc"]) if not step.startswith("<"))
    kind = details["type"]
    if kind == "value_error":
        return f"{path}: {details['ctx']['error']}" if path else str(details["ctx"]["error"])
    if kind == "missing":
        return f"{path} is missing. Add it."
    if kind == "too_long":
        return f"{path} is over the limit of {details['ctx']['max_length']:,} entries."
    if is_toml and (entry := _ENTRIES.get(path)):
        return f"Start each {entry} with the line [[{path}]], in double brackets."
    rule = _RULES.get(kind) or details["msg"].replace("Input should", "must")
    given = details["input"]
    quoted = kind in ("float_type", "int_type", "bool_type") and isinstance(given, str) and needs_no_quotes(given)
    return f"{path} is {given!r:.60}, but {rule}." + (" Remove the quotes." if quoted else "")
