"""Flags that are given once for all sources, or once for each in turn."""

import os
from collections.abc import Mapping
from typing import Any

import click

from michell_design.output.flags import Flags, flag

_SKIP = "-"


class _OrSkip(click.ParamType):  # type: ignore[type-arg, unused-ignore]  # Only later releases of click are generic.
    """Another type, or a dash for a source that is to stay as it is."""

    def __init__(self, kind: Any) -> None:
        self.kind = click.types.convert_type(kind)
        self.name = "|".join(self.kind.choices) if isinstance(self.kind, click.Choice) else self.kind.name

    def convert(self, value: str | os.PathLike[str], param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return None if value == _SKIP else self.kind.convert(value, param, ctx)


def repeatable(flags: Flags) -> Flags:
    """Return flags of which each that takes one value may be repeated."""
    return {name: given if _is_common(given) else _repeated(given) for name, given in flags.items()}


def share_of(values: Mapping[str, Any], flags: Flags, index: int, count: int) -> dict[str, Any]:
    """Return the values of `repeatable` flags that hold for one of `count` sources."""
    share = {}
    for name, given in values.items():
        if _is_common(flags[name]):
            share[name] = given
        elif len(given) not in (1, count):
            raise click.UsageError(
                f"{flag(name)} is given {len(given)} times for {count} sources. Give it once for all, or once for each "
                f"in turn, with '{flag(name)} {_SKIP}' for one that needs none."
            )
        elif (value := given[index % len(given)]) is not None:
            share[name] = value
    return share


def _is_common(arguments: Mapping[str, Any]) -> bool:
    return bool(arguments.get("is_flag") or arguments.get("multiple"))


def _repeated(arguments: dict[str, Any]) -> dict[str, Any]:
    kind = _OrSkip(arguments.get("type"))
    choices = {"metavar": f"[{kind.name}]"} if "|" in kind.name else {}
    return choices | arguments | {"multiple": True, "type": kind}
