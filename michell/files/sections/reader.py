"""Read a file of sections: find its unit and its centreplane, and put the sections on one grid."""

import re
from pathlib import Path

import numpy as np

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.files.offsets.coarseness import check_stations
from michell.files.offsets.contents import Contents, Findings
from michell.files.offsets.options import ASSUMED_MILLIMETRES, LONGEST_IN_FEET, METRES, ReadOptions, joined, marked
from michell.files.sections.blocks import SectionList, find_sections
from michell.files.sections.gridding import Section, in_girth_order, is_hollow, is_tangled, outermost_body
from michell.files.text.cells import load

_LONGEST_SHIP = 600.0  # m
_HIGHEST_SHARE = 4.0  # of the draft
_UNITS = {
    "mm": r"mm|millimet(?:re|er)s?",
    "cm": r"cm|centimet(?:re|er)s?",
    "m": r"(?<=[(\[_ 0-9])m(?![.^/0-9²³])|met(?:re|er)s?",
    "ft": r"ft|feet",
    "in": r"(?<=[(\[_])in|inch(?:es)?",
}


def read_sections(path: Path, options: ReadOptions) -> Contents | None:
    """Read blocks of sections, or return None if the file is laid out in another way."""
    content = load(path, options.get("encoding"))
    blocks = find_sections(content, options) if isinstance(content, str) else None
    if blocks is None:
        return None
    findings = Findings(list(blocks.notes), list(blocks.warnings))
    findings.note(
        "section-blocks",
        "Read as {count} sections, {layout}, with z up.",
        count=len(blocks.sections),
        layout=blocks.layout,
    )
    sections = _in_metres(blocks, options, findings)
    sections = _on_common_heights(sections)
    sections, centre = _about_centreplane(sorted(sections, key=lambda section: section.x), findings)
    ordered = [in_girth_order(section) for section in sections]
    if count := sum(new is not old for new, old in zip(ordered, sections, strict=True)):
        findings.note(
            "points-reordered",
            "The points of {count} sections are not in order round the girth, and were joined by height on each side.",
            count=count,
        )
    sections = ordered
    offsets = outermost_body(sections, options, centre)
    check_stations(offsets, np.array([section.x for section in sections]), options, findings)
    if is_hollow(sections, offsets.heights):
        findings.warn(
            "sections-double-back",
            "The sections double back, as round a tunnel or between two hulls, and were filled to their outermost "
            "breadth. Check the order of the points. For a catamaran, give one hull about its own centreplane.",
        )
    return Contents((offsets,), findings)


def _in_metres(blocks: SectionList, options: ReadOptions, findings: Findings) -> list[Section]:
    span = float(np.ptp([section.x for section in blocks.sections]))
    broadest = max(float(np.abs(section.y).max()) for section in blocks.sections)
    length, beam, draft = options.get("length"), options.get("beam"), options.get("design_draft")
    if length or beam or draft or re.search(r"\b(?:x/l|y/\(?b|z/[td])", blocks.words):
        draft = draft or options.get("draft")
        if not (length and beam and draft):
            dimensions = {"length": length, "beam": beam, "design_draft": draft}
            raise InputError(
                Finding(
                    "scale-needed",
                    "Non-dimensional sections need `length`, `beam` and `design_draft`. Give {options}; "
                    "or none of the three, if the file is at full size.",
                    options=joined([marked(name) for name, value in dimensions.items() if not value]),
                )
            )
        highest = max(float(np.abs(section.z).max()) for section in blocks.sections)
        if highest > _HIGHEST_SHARE:
            raise InputError(
                Finding(
                    "heights-not-shares",
                    "The heights reach {highest:g}, so they are not shares of the draft. "
                    "Leave out `length`, `beam` and `design_draft`.",
                    highest=highest,
                )
            )
        along, across, up = length / (span or 1), beam / 2 / (broadest or 1), draft
        findings.note(
            "sections-scaled", "Scaled to the length and beam given, with heights as shares of the design draft."
        )
    else:
        if unit := options.get("units") or _named_unit(blocks.words):
            reason = "as given" if "units" in options else "as the file says"
            findings.note("length-unit", "Lengths are in {unit}, {reason}.", unit=unit, reason=reason)
        else:
            unit = "mm" if span > LONGEST_IN_FEET or (blocks.x_in_metres and broadest > _LONGEST_SHIP) else "m"
            findings.note("unit-assumed", "The file names no unit, so lengths are taken to be in {unit}.", unit=unit)
            if unit == "mm":
                findings.warnings.append(ASSUMED_MILLIMETRES)
        across = up = METRES[unit]
        along = 1.0 if blocks.x_in_metres else across
        if "units" not in options and (span * along > _LONGEST_SHIP or broadest * across > span * along > 0):
            raise InputError(
                Finding(
                    "units-needed",
                    "In {unit}, the hull would be {length:g} m long and {beam:g} m wide. "
                    "Give `units`, such as 'mm'. Positions and points must share one unit.",
                    unit=unit,
                    length=span * along,
                    beam=2 * broadest * across,
                )
            )
    return [Section(x * along, y * across, z * up) for x, y, z in blocks.sections]


def _on_common_heights(sections: list[Section]) -> list[Section]:
    """Give all sections the same heights if theirs differ only by rounding, as in the rows of a table."""
    if len({len(section.z) for section in sections}) > 1 or len(sections[0].z) < 3:
        return sections
    heights = np.array([section.z for section in sections])
    common = np.median(heights, axis=0)
    if np.abs(heights - common).max() >= 0.02 * np.abs(np.diff(common)).min():
        return sections
    return [section._replace(z=common) for section in sections]


def _named_unit(words: str) -> str | None:
    named = [unit for unit, pattern in _UNITS.items() if re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", words)]
    if len(named) > 1:
        raise InputError(
            Finding(
                "units-needed",
                "The file mentions {named}. Give the `units` in which all its sections are.",
                named=" and ".join(named),
            )
        )
    return named[0] if named else None


def _about_centreplane(sections: list[Section], findings: Findings) -> tuple[list[Section], float]:
    """Measure y from the centreplane, which is y = 0 unless whole sections stand symmetrically about another."""
    least = np.array([section.y.min() for section in sections])
    most = np.array([section.y.max() for section in sections])
    centre, beam = float(least.min() + most.max()) / 2, most.max() - least.min()
    slack = 0.01 * beam
    # Half sections of one breadth, as in a barge, share a middle too. But they end on y = 0, or only ever rise.
    returns = any(np.diff(z).min(initial=0) < 0 < np.diff(z).max(initial=0) for _, _, z in sections)
    returns = returns or any(
        is_tangled(section) and 2 * len(set(section.z)) <= len(section.z) + 1 for section in sections
    )
    off_axis = min(abs(least.min()), abs(most.max()), abs(centre)) > slack
    tapers = np.ptp(most - least) > 10 * slack
    if np.abs((least + most) / 2 - centre).max() <= slack < abs(centre) and returns and (off_axis or tapers):
        findings.note(
            "sections-off-centre", "The sections show both sides, about a centreplane at y = {y:g} m.", y=centre
        )
        return [section._replace(y=section.y - centre) for section in sections], centre
    if min(-least.min(), most.max()) > 0.1 * beam:
        findings.note("both-sides-given", "The sections show both sides of y = 0. The broader counts at each height.")
    else:
        findings.note("one-side-given", "The sections show one side, which is mirrored about y = 0.")
    return sections, 0.0
