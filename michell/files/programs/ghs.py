"""GHS geometry files: shapes, placed as components, gathered in parts (Creative Systems, 1999).

Lengths are always feet, with x aft and y to starboard.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from michell.base.errors import InputError
from michell.base.limits import MAX_SECTION_POINTS, MAX_SECTIONS
from michell.files.offsets.contents import Contents, Findings
from michell.files.offsets.options import METRES, ReadOptions
from michell.files.programs.solids import Solid, bodies_of, closed, closed_half
from michell.files.sections.gridding import Section, check_point_lines, check_sections, check_size
from michell.files.text.disk import read_text
from michell.files.text.lines import Cursor, each_line

_DISPLACER = 1


@dataclass(frozen=True)
class _Component:
    name: str
    shape: list[Section]
    side: int
    effectiveness: float
    shift: tuple[float, ...]

    def solids(self, metres: float) -> list[Solid]:
        """Placed and in metres, with closed outlines. A side factor of 0 adds the mirror image."""
        aft, starboard, up = self.shift
        close = closed if self.side else closed_half
        outlines = [close(section) for section in sorted(self.shape, key=lambda section: section.x)]
        return [
            Solid(
                [
                    Section((x + aft) * metres, (side * y + starboard) * metres, (z + up) * metres)
                    for x, y, z in outlines
                ],
                self.effectiveness,
            )
            for side in ((self.side,) if self.side else (1, -1))
        ]


@dataclass
class _Model:
    shapes: dict[str, list[Section]] = field(default_factory=dict)
    components: dict[str, _Component] = field(default_factory=dict)
    displacing: list[_Component] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    parts: int = 0


def read_ghs(path: Path, options: ReadOptions) -> Contents:
    """Read the displacing parts of a geometry file, as one body for each hull."""
    text = read_text(path, options.get("encoding"))
    check_point_lines(text)
    model = _parse(text)
    components = model.displacing if model.parts else list(model.components.values())
    if not components:
        raise InputError("The file has no displacing part, only tanks, sails or loose shapes. Export the hull too.")
    check_size(sum(len(component.shape) for component in components), 0)
    check_sections([section for component in components for section in component.shape])
    unit = options.get("units") or "ft"
    solids = [solid for item in components for solid in item.solids(METRES[unit])]
    findings = Findings()
    bodies = bodies_of(solids, options, "-x", findings, panelled=True)
    findings.note("ghs-geometry", "Read as GHS geometry in {unit}, with x aft and y to starboard.", unit=unit)
    findings.note(
        "ghs-components", "The displacing components are {names}.", names=_listed([item.name for item in components])
    )
    header = text.partition("*")[0].lower()
    if "units" not in options and "free!ship" in header and "p:m" in header.split():
        findings.warn(
            "ghs-may-be-metres",
            "Some versions of FreeShip write metres in place of feet. Check the length, and give `units`.",
        )
    if model.ignored:
        findings.note("ghs-parts-left-out", "Tanks and sails are left out: {names}.", names=_listed(model.ignored))
    for item in components:
        if item.effectiveness != 1:
            findings.warn(
                "ghs-effectiveness",
                "The component {name!r:.40} has an effectiveness of {effectiveness:g}, which scales its breadth. "
                "That keeps the volume, but not the shape.",
                name=item.name,
                effectiveness=item.effectiveness,
            )
    return Contents(tuple(bodies), findings)


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - 8} more" if len(names) > 8 else ""
    return ", ".join(f"{name!r:.40}" for name in names[:8]) + more


def _parse(text: str) -> _Model:
    if not any(line.fields == ("*",) for line in each_line(text)):
        raise InputError("This is not GHS geometry: no line holds the lone * that begins a shape. Check the format.")
    cursor, model = Cursor(line for line in each_line(text) if not line.text.startswith("\\")), _Model()
    # What lies between records is of no use here: titles, shell thicknesses, sounding tubes, critical points.
    while (mark := cursor.take("its closing line ****").fields) != ("****",):
        if mark == ("*",):
            name = cursor.take("a shape's name").fields[0]
            model.shapes[name] = _shape(cursor)
        elif mark == ("**",):
            component = _component(cursor, model)
            model.components[component.name] = component
        elif mark == ("***",):
            _add_part(cursor, model)
    return model


def _shape(cursor: Cursor) -> list[Section]:
    sections = []
    for _ in range(cursor.whole("the number of sections", 2, MAX_SECTIONS)):
        heading = cursor.take("a section's position and number of points")
        count = heading.whole("a section's position and number of points", 1, MAX_SECTION_POINTS, position=1)
        y, z = np.array([cursor.numbers(2, "a point y, z") for _ in range(count)]).T
        sections.append(Section(heading.values[0], y, z))
    if (after := cursor.peek()) and len(after.values) == 2:
        raise after.fault("the end of the shape, by its counts of sections and points")
    return sections


def _component(cursor: Cursor, model: _Model) -> _Component:
    name = cursor.take("a component's name").fields[0]
    side = cursor.whole("the side factor", -1, 1)
    (effectiveness,) = cursor.numbers(1, "the effectiveness")
    shift = cursor.numbers(3, "the three numbers of the origin's shift")
    shape = cursor.take("a shape's name")
    if shape.fields[0] not in model.shapes:
        raise shape.fault("the name of a shape above it")
    return _Component(name, model.shapes[shape.fields[0]], side, effectiveness, shift)


def _add_part(cursor: Cursor, model: _Model) -> None:
    title = cursor.take("a part's name")
    fluid = cursor.peek()
    if fluid and (fluid.number == title.number + 1 or not fluid.is_numeric):  # Its line may be blank.
        cursor.take("the part's fluid")
    kind = cursor.whole("the type of the part", 0, 99)
    cursor.numbers(1, "the specific gravity")
    cursor.numbers(3, "the three numbers of the reference point")
    model.parts += 1
    if kind != _DISPLACER:
        model.ignored.append(title.text.partition("\\")[0].strip())
        return
    for _ in range(cursor.whole("the number of components", 1, MAX_SECTIONS)):
        line = cursor.take("a component's name")
        if line.fields[0] not in model.components:
            raise line.fault("the name of a component above it")
        model.displacing.append(model.components[line.fields[0]])
