"""How the present design differs from the pinned one, in the page's labels."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from michell_design.cases.case import keys_of
from michell_design.output.text import shortened
from michell_design.view.controls import (
    DEPTH,
    DRAFT,
    FREE,
    FROUDE,
    MASS,
    SEA,
    SHALLOW,
    SPEED,
    Number,
    controls_of,
    mass_of,
)
from michell_design.view.design import Design
from michell_design.view.numbers import written

# These tables do not bear on what is compared, or bear on it only through the draft and the mass.
_NOT_COMPARED = ("name", "speeds", "design_speed", "speed_loss", "motions", "voyage", "floating", "attitude.mass")
_LONGEST = 120


def differences(pinned: Design, present: Design) -> list[str]:
    """Return a line for each value that differs, with the pinned design's value first."""
    old, new = _values(pinned), _values(present)
    paths = [path for path in new | old if old.get(path, ("", None))[1] != new.get(path, ("", None))[1]]
    lines = []
    if pinned.source.path != present.source.path:  # Two files' bodies cannot be matched.
        lines.append(f"File: {pinned.source.path.name} → {present.source.path.name}")
        paths = [path for path in paths if not path.startswith("bodies.") and path in old and path in new]
    elif any(present.source.stamps.get(file, was) != was for file, was in _hull_stamps(pinned)):
        lines.append("A file that the hull is read from has been saved anew.")
    for path in paths:
        was, now = (values.get(path, ("", "none"))[1] for values in (old, new))
        lines.append(f"{(new | old)[path][0]}: {was} → {now}")
    return [shortened(line, _LONGEST) for line in lines]


def _hull_stamps(design: Design) -> Iterator[tuple[Path, object]]:
    source = design.source
    return ((file, stamp) for file, stamp in source.stamps.items() if file != source.path or not source.is_case)


def _values(design: Design) -> dict[str, tuple[str, str]]:
    """Return the label and the value of each control, and of each other key of the case, by path."""
    stated, values = dict(_flattened(keys_of(design.case), "")), {}
    derived = {DRAFT: design.draft, MASS: mass_of(design.case)}
    for key, control in controls_of(design.source).items():
        if key == FREE:
            values[key] = control.name, "yes" if design.is_free else "no"
        elif isinstance(control, Number) and key not in (SPEED, FROUDE) and control.needs != SEA:
            value = derived.get(key, stated.get(key, None if control.needs else control.value * control.size))
            is_of_body = key.startswith("bodies.") and len(keys_of(design.case)["bodies"]) > 1
            name = f"{control.group}, {control.name.lower()}" if is_of_body else control.name
            absent = "deep" if (key, control.needs) == (DEPTH, SHALLOW) else "single"
            text = absent if value is None else f"{written(value / control.size, 5)} {control.unit}".strip()
            values[key] = name, text
    others = {
        path: value for path, value in stated.items() if path not in values and not path.startswith(_NOT_COMPARED)
    }
    return values | {
        path: (path, written(value) if type(value) is float else str(value)) for path, value in others.items()
    }


def _flattened(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flattened(item, f"{path}.{key}" if path else str(key))
    else:
        yield path, value
