"""From a case's keys to its vessel, water and speeds. Only the `read` function touches a disk."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

from michell import Finding, Hull, HullFile, InputError, Vessel, Water, shapes
from michell.base import MAX_OFFSETS, check_vessel_size
from michell.files import Placement, placement_of
from michell.geometry import assemblies, attitude_for, body_of, hulls_of, middle_y, refloat, scaled_together
from michell_design.cases import Keys
from michell_design.cases.calls import states_allowance
from michell_design.cases.case import Case
from michell_design.cases.conditions import build_speeds, build_water, density_findings

Read: TypeAlias = Callable[[str, Keys], HullFile]
"""Gives the contents of a body's ``file`` under its reading options, from a disk or from memory.

It raises no warnings: the case lists the findings.
"""

PLACING = ("x", "y", "spacing", "scaled")
_HULL_KEYWORDS = ("name", "kind", "transom", "transom_x", "slender")
_GRID = ("stations", "waterlines")
# What decides the grid that a file gives, besides where it floats.
_SOURCE = ("file", "sheet", "layers", "fair", *_GRID)
_STRUT_WATERLINES = 3


def build_case(keys: Keys, read: Read, inputs: Sequence[Path] = ()) -> Case:
    """Build a case from keys that are laid out as `Settings.to_dict` lays them out."""
    bodies = keys["bodies"]
    water = build_water(keys.get("water", {}), None)
    hulls, files = _built(bodies, read, water)
    if stated := next((file.water for _, file in files if file.water), None):
        assumed, water = water, build_water(keys.get("water", {}), stated)
        if water.density != assumed.density and any("mass" in body for body in bodies):
            hulls, files = _built(bodies, read, water)

    vessel = Vessel(hulls)
    findings = [label + finding for label, file in files for finding in file.warnings]
    placement = _placement(bodies, files[0][1]) if files else None
    if floating := keys.get("floating"):
        draft, sinkage, volume = map(floating.get, ("draft", "sinkage", "volume"))
        if "mass" in floating:
            volume = floating["mass"] / water.density
        trim_deg = floating.get("trim_deg", 0.0)
        sinkage, slope, pivot = attitude_for(list(map(body_of, hulls)), draft, sinkage, volume, trim_deg)
        afloat, refloating = refloat(vessel.hulls, None, sinkage, None, trim_deg)
        if placement:
            shear = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (slope, 0.0, 1.0)
            placement = placement.undoing(shear, (0.0, 0.0, -sinkage - slope * pivot))
        vessel = Vessel(afloat)
        findings += refloating
    findings += density_findings(water)
    notes = [label + note for label, file in files for note in file.notes]
    # Of all hull files only Michlet's input has speeds, and Michlet computes a smooth hull.
    if (stated_speeds := next((file.speeds for _, file in files if file.speeds), ())) and not states_allowance(keys):
        keys = keys | {"resistance": keys.get("resistance", {}) | {"correlation_allowance": 0.0}}
        notes.append(Finding("no-allowance", "The correlation allowance is 0, since Michlet's input asks for none."))
    return Case(
        name=keys.get("name") or hulls[0].name,
        vessel=vessel,
        water=water,
        speeds=build_speeds(keys["speeds"], vessel, water) if keys.get("speeds") else stated_speeds,
        notes=tuple(dict.fromkeys(notes)),
        warnings=tuple(dict.fromkeys(findings)),
        inputs=tuple(inputs),
        _keys=keys,
        _placement=placement,
    )


@contextlib.contextmanager
def within(place: str) -> Iterator[None]:
    """Open the message of an `InputError` with the place where it arose, if there is one to name."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(f"{place}: " + error.finding) from error.__cause__


def in_water(options: Keys, water: Water) -> Keys:
    """Return a file's reading options, with the density that bears its mass if it has one."""
    return options | {"density": water.density} if "mass" in options else options


def _built(bodies: Sequence[Keys], read: Read, water: Water) -> tuple[list[Hull], list[tuple[str, HullFile]]]:
    """Return the hulls in their places, and the files that were read, each with its label for messages."""
    sizes = SizeCheck(bodies)
    hulls: list[Hull] = []
    files: list[tuple[str, HullFile]] = []
    for index, body in enumerate(bodies):
        own = ("spacing",) if body.get("shape") == "swath" else ()  # That shape is a pair already.
        placing = {key: body[key] for key in PLACING if key in body and key not in own}
        options = {key: value for key, value in body.items() if key not in (*placing, "file", "shape")}
        with within(f"bodies.{index}" if len(bodies) > 1 else ""):
            if "file" in body:
                file = read(body["file"], in_water(options, water))
                sizes.learn(body, file)
                if "spacing" in placing:
                    kept = tuple(finding for finding in file.warnings if finding.code != "single-demihull")
                    file = dataclasses.replace(file, warnings=kept)
                files.append((f"{body['file']}: " if len(bodies) > 1 else "", file))
                hulls += _placed(file.vessel.hulls, placing)
            else:
                hulls += _placed(_generated(body["shape"], options), placing)
    return hulls, files


def _placement(bodies: Sequence[Keys], file: HullFile) -> Placement:
    """Return the way back to the first file, which undoes its body's move. A pair stays about its middle."""
    body = next(body for body in bodies if "file" in body)
    middle = 0.0 if "spacing" in body else middle_y(file.vessel.hulls)
    return placement_of(file).undoing(shift=(body.get("x", 0.0), body.get("y", middle) - middle, 0.0))


def _generated(shape: str, options: Keys) -> Sequence[Hull]:
    generate = getattr(shapes, shape)
    # What the generator does not take itself is set on each of its bodies.
    keywords = {key: options[key] for key in _HULL_KEYWORDS if key in options and key not in generate.__kwdefaults__}
    hulls = hulls_of(generate(**{key: value for key, value in options.items() if key not in keywords}))
    return [dataclasses.replace(hull, **keywords) for hull in hulls] if keywords else hulls


def _placed(hulls: Sequence[Hull], body: Keys) -> Sequence[Hull]:
    if "scaled" in body:
        if (count := len(assemblies(hulls))) > 1:
            raise InputError(f"scaled applies to one hull, but the file holds {count}. Give each its own file.")
        hulls = scaled_together(hulls, **body["scaled"])
    if "spacing" in body:
        hulls = Vessel.catamaran(Vessel(hulls), body["spacing"]).hulls
    middle = middle_y(hulls)
    x, y = body.get("x", 0.0), body.get("y", middle) - middle
    return [hull.moved(x=x, y=y) for hull in hulls] if x or y else hulls


class SizeCheck:
    """Refuses a vessel with too many offsets before it is built.

    A body's count of offsets is first estimated from its keys, and then corrected when its file has been read.
    """

    def __init__(self, bodies: Sequence[Keys]) -> None:
        self._bodies = bodies
        self._sizes = [_stated_size(body) for body in bodies]
        self._check()

    def learn(self, body: Keys, file: HullFile) -> None:
        """Count a file that was read for one body, for each body that takes the same from it."""
        size = sum(hull.half_breadths.size for hull in file.vessel.hulls)
        for index, other in enumerate(self._bodies):
            if other is body or (body["file"] and all(other.get(key) == body.get(key) for key in _SOURCE)):
                self._sizes[index] = size
        self._check()

    def _check(self) -> None:
        check_vessel_size(
            sum(size * (1 + ("spacing" in body)) for size, body in zip(self._sizes, self._bodies, strict=True))
        )


def _stated_size(body: Keys) -> int:
    """The offsets of a body, or of one of a pair. A file has none until it is read, unless its grid is given."""
    shape = body.get("shape")
    defaults = getattr(shapes, shape).__kwdefaults__ if isinstance(shape, str) else {}
    stations, waterlines = (_count(body.get(key, defaults.get(key))) for key in _GRID)
    size = stations * (_STRUT_WATERLINES if shape == "strut" else waterlines)
    return size if size <= MAX_OFFSETS else 0  # Its generator or reader has the better message.


def _count(grid: object) -> int:
    return len(grid) if isinstance(grid, list | tuple) else max(grid, 0) if isinstance(grid, int) else 0
