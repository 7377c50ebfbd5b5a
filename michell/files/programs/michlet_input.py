"""The settings in a Michlet input file.

Michlet reads them by position, and positions differ between its versions. So the customary comment above
each value is trusted first, and the position only where those comments are gone.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from michell.base.checks import check_vessel_size
from michell.base.errors import InputError
from michell.base.limits import MAX_BODIES, MAX_OFFSETS, MAX_SPEEDS
from michell.base.water import Water
from michell.files.offsets.contents import Findings
from michell.files.text.lines import Cursor, Line

_DEEP = 10_000.0  # m
_WAVE_SETTINGS = 19  # Lines between the ship's loading and the first hull.
_VERSION_9_3 = 28  # Lines before the ship's loading formula. Earlier versions have one fewer.
_METHOD = "form factor method"
# The position in version 9.3, and the comment.
_SETTINGS = {
    "course particulars": (4, r"course particulars"),
    "number of hulls": (5, r"number of (hulls|vessels)"),
    "gravity": (6, r"gravit"),
    "water density": (7, r"(water )?density"),
    "water viscosity": (8, r"(water )?kin\S* viscosity"),
    "water depth": (10, r"(water )?depth"),
    "wind speed": (13, r"wind speed"),
    "minimum speed": (15, r"min\S* speed"),
    "maximum speed": (16, r"max\S* speed"),
    "number of speeds": (17, r"number of speeds"),
    "leeway": (18, r"leeway"),
    "skin friction method": (20, r"skin friction"),
    _METHOD: (21, r"(viscous )?form factor (method|type)"),
    "viscous form factor": (22, r"viscous (drag )?form factor(?! method| type)"),
    "wave form factor": (23, r"wave (drag )?form factor"),
    "number of stations": (25, r"number of (offset )?stations"),
    "number of waterlines": (26, r"number of (offset )?waterlines"),
    "width": (None, r"(water|tank|canal|channel) width"),
    "sea state": (None, r"sea state"),
}
# Settings that are not honoured, and the value at which that makes no difference.
_NEUTRAL = {
    "course particulars": 0,
    "wind speed": 0,
    "leeway": 0,
    "sea state": 0,
    "skin friction method": 1,
    "viscous form factor": 1,
    "wave form factor": 1,
}
_INSTEAD = {
    "skin friction method": "the result is that for 1, the ITTC 1957 line",
    "viscous form factor": "the form factor is michell's own estimate, unless you give one",
}
_REQUIRED = [name for name in _SETTINGS if name not in (*_NEUTRAL, _METHOD, "width")]


@dataclass(frozen=True)
class HullEntry:
    """One hull as the file states it."""

    #: The rows of a table, or one line: a series, or -1.
    offsets: list[Line]
    #: The numbers of stations and waterlines that the file announces.
    shape: tuple[int, int]
    volume: float
    length: float
    draft: float
    astern: float
    starboard: float


@dataclass(frozen=True)
class Input:
    """The settings that bear on the resistance."""

    hulls: list[HullEntry]
    water: Water
    speeds: tuple[float, ...]


def parse_input(lines: list[Line], findings: Findings) -> Input:
    """Read the file up to the end of its last hull, and warn of each setting that is not honoured."""
    first = next(index for index, line in enumerate(lines) if line.values)
    values = [line for line in lines[first:] if not line.text.startswith("#")]
    comments = {
        below.number: above.text.lstrip("# ").lower() for above, below in pairwise(lines) if above.text.startswith("#")
    }
    labels = [comments.get(line.number, "") for line in values]
    starts = [index for index, label in enumerate(labels) if re.match(r"(hull )?offsets", label)]
    settings, start = _settings(values, labels, starts)
    for name, neutral in _NEUTRAL.items():
        if name in settings and (value := _value(settings[name], f"the {name}")) != neutral:
            findings.warn(
                "michlet-setting-ignored",
                "Michlet's {setting} is {value:g}, which is not honoured: {instead}.",
                setting=name,
                value=value,
                instead=_INSTEAD.get(name, f"the result is that for {neutral}"),
            )
    rows, columns = (
        settings[name].whole(f"the {name}", 2, MAX_OFFSETS) for name in ("number of stations", "number of waterlines")
    )
    count = settings["number of hulls"].whole("the number of hulls", 1, MAX_BODIES)
    check_vessel_size(count * rows * columns)
    cursor, hulls = Cursor(values, start), []
    for index in range(count):
        if index < len(starts):
            cursor.position = starts[index]
        hulls.append(_hull(cursor, f"hull {index + 1}", (rows, columns), findings))
    if count == 1 and hulls[0].starboard:
        findings.warn(
            "michlet-single-hull-moved",
            "The only hull has a lateral separation. It is moved by that much, and given no twin.",
        )
    return Input(hulls, _water(settings), _speeds(settings))


def _settings(values: list[Line], labels: list[str], starts: list[int]) -> tuple[dict[str, Line], int]:
    """The line of each general setting, and the index of the first hull's."""
    formula = next((index for index, line in enumerate(values) if len(line.values) > 1), None)
    if formula is None:
        raise InputError("The file ends before its first hull. It is cut short, or is not Michlet input.")
    start = starts[0] if starts else formula + 1 + _WAVE_SETTINGS
    labelled = {
        name: line
        for line, label in reversed(list(zip(values[:start], labels, strict=False)))
        for name, (_, comment) in _SETTINGS.items()
        if re.match(comment, label)
    }
    missing = [name for name in _REQUIRED if name not in labelled]
    if not missing:
        return labelled, start
    absent = _VERSION_9_3 - formula
    places = {name: place for name, (place, _) in _SETTINGS.items() if place is not None}
    if absent in (0, 1):
        placed = {name: values[place - absent * (place > places[_METHOD])] for name, place in places.items()}
        if all(placed.get(name, line) is line for name, line in labelled.items()):
            return placed, start
    raise InputError(
        f"Cannot find the {missing[0]}: no comment names it, and the {formula} values before line "
        f"{values[formula].number} fit no known version of Michlet. Look for a missing or extra line."
    )


def _value(line: Line, meaning: str) -> float:
    if len(line.values) != 1:
        raise line.fault(f"{meaning}, as one number with a decimal point")
    return line.values[0]


def _positive(line: Line, meaning: str) -> float:
    if (value := _value(line, meaning)) < 1e-9:
        raise line.fault(f"{meaning}, above zero")
    return value


def _water(settings: dict[str, Line]) -> Water:
    gravity, density, viscosity, depth = (
        _positive(settings[name], f"the {name}")
        for name in ("gravity", "water density", "water viscosity", "water depth")
    )
    width = _positive(settings["width"], "the width") if "width" in settings else _DEEP
    return Water(
        gravity=gravity,
        density=density,
        viscosity=viscosity / 1e6,
        depth=depth if depth < _DEEP else None,
        width=width if width < _DEEP else None,
    )


def _speeds(settings: dict[str, Line]) -> tuple[float, ...]:
    slowest, fastest = (_value(settings[name], f"the {name}") for name in ("minimum speed", "maximum speed"))
    if not 0 <= slowest <= fastest:
        raise settings["minimum speed"].fault(f"the minimum speed, from 0 to the maximum of {fastest:g} m/s")
    count = settings["number of speeds"].whole("the number of speeds", 1, MAX_SPEEDS)
    return tuple(np.linspace(slowest, fastest, count).tolist())


def _hull(cursor: Cursor, hull: str, shape: tuple[int, int], findings: Findings) -> HullEntry:
    offsets = [cursor.take(f"the offsets of {hull}")]
    while len(offsets[0].fields) > 1 and (line := cursor.peek()) and len(line.fields) > 1 and not _is_annotated(line):
        offsets.append(cursor.take("a row of offsets"))
    volume, length, draft = (
        _positive(cursor.take(f"the {name} of {hull}"), f"the {name} of {hull}")
        for name in ("volume", "length", "draft")
    )
    astern, starboard = (
        _value(cursor.take(f"the position of {hull}"), f"the {name} separation") for name in ("longitudinal", "lateral")
    )
    if len(cursor.take(f"the loading of {hull}").values) > 1:
        # FreeShip omits the second hull's lateral separation, so what was read as that is the loading type.
        starboard = 0.0
        findings.warn(
            "michlet-separation-missing",
            "One separation of {hull} is missing, as in FreeShip's exports. Its lateral one is taken as 0.",
            hull=hull,
        )
    else:
        cursor.take(f"the loading formula of {hull}")
    for motion in ("trim", "sinkage", "heel"):
        method = cursor.whole(f"the {motion} method of {hull}", 0, 99)
        count = cursor.whole(f"the number of speeds for the {motion} of {hull}", 0, MAX_SPEEDS)
        amounts = [cursor.numbers(2, f"a speed and the {motion} of {hull}")[1] for _ in range(count)]
        if method or any(amounts):
            findings.warn(
                "michlet-attitude-ignored",
                "Michlet's {motion} for {hull} is not honoured: the hull stays as it floats at rest.",
                motion=motion,
                hull=hull,
            )
    for extra in ("appendages", "other particulars"):
        if cursor.peek() and cursor.numbers(1, f"the {extra} of {hull}")[0]:
            findings.warn(
                "michlet-extras-ignored",
                "Michlet's {extra} for {hull}, and any that follow them, are not honoured.",
                extra=extra,
                hull=hull,
            )
            break
    return HullEntry(offsets, shape, volume, length, draft, astern, starboard)


def _is_annotated(line: Line) -> bool:
    """Whether this is one value with a comment after it."""
    return len(line.values) == 1 and line.fields[1][0].isalpha()
