"""From a table's numbers to metres. Where neither the file nor the options give a scale, ask for it."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.files.offsets.contents import Findings
from michell.files.offsets.options import (
    ASSUMED_MILLIMETRES,
    LONGEST_IN_FEET,
    METRES,
    ReadOptions,
    joined,
    marked,
)
from michell.files.tables.headings import Heading, Quantity, heading, stated_units
from michell.files.tables.kinds import STATION_COUNTS, Kind, find_kinds
from michell.files.tables.table import Scale, Table

_NAMES: dict[Quantity, str] = {"x": "Stations", "z": "Heights", "y": "Half-breadths"}
# No ship is longer, and no hull is so many times broader than deep, or deeper than broad.
_LONGEST = 600.0
_OUT_OF_PROPORTION = 100.0


class Scaled(NamedTuple):
    """In metres, and in the file's order."""

    x: Floats
    z: Floats
    y: Floats
    #: The draft of which the heights were shares, if they were.
    draft: float | None


class _Factor(NamedTuple):
    """The metres that a 1 in the table stands for, and the words for a note on that."""

    metres: float
    reading: str


#: Options of which any one would give a missing scale.
_Alternatives: TypeAlias = list[str]


def in_metres(table: Table, options: ReadOptions, findings: Findings) -> Scaled:
    """Scale all three quantities, or name every option that is missing."""
    y = table.filled * (1 if table.factors is None else table.factors)
    if _whole_breadths(table):
        y = y / 2
        findings.note("breadths-halved", "The cells are whole breadths, and were halved.")
    x = _labels(table.stations, options.get("stations"), len(y), "stations")
    z = _labels(table.waterlines, options.get("waterlines"), y.shape[1], "waterlines")
    values: dict[Quantity, Floats] = {"x": x, "z": z, "y": y}
    if _all_over_length(table, values, options):
        heights = Scale(table.waterlines.values, table.waterlines.heading._replace(ratio="l"))
        table = dataclasses.replace(table, waterlines=heights, heading=table.heading._replace(ratio="l"))
    headings: dict[Quantity, Heading] = {"x": table.stations.heading, "z": table.waterlines.heading, "y": table.heading}
    titled = stated_units(list(table.titles))
    stated = {quantity: name.unit or titled.get(quantity) for quantity, name in headings.items()}
    listed = {quantity for quantity, given in _listed(options).items() if given}
    stated |= dict.fromkeys(listed, "m")
    units = _units(values, stated, options.get("units"))
    if units["x"] == "mm" and not any(stated.values()) and "units" not in options:
        findings.warnings.append(ASSUMED_MILLIMETRES)

    kinds = find_kinds(table, values, units, listed, {key for key, unit in stated.items() if unit}, options, findings)
    missing: list[_Alternatives] = []
    scaled = {}
    for quantity, kind in kinds.items():
        if kind == "length":
            assumed = "" if stated[quantity] or "units" in options else " (assumed)"
            found: _Factor | _Alternatives = _Factor(METRES[units[quantity]], f"in {units[quantity]}{assumed}")
        else:
            found = _factor(quantity, kind, values[quantity], headings[quantity], table, options)
        if isinstance(found, _Factor):
            scaled[quantity] = values[quantity] * found.metres
            findings.note("table-scale", "{quantity} are {reading}.", quantity=_NAMES[quantity], reading=found.reading)
        elif found not in missing:
            missing.append(found)
    if missing:
        raise _missing_scale([name.lower() for key, name in _NAMES.items() if key not in scaled], missing)
    if kinds["z"] == "count" and z.min() == 1 and "z" not in listed and "waterline" not in options:
        scaled["z"] = _from_baseline(scaled["z"], y)
    _check_proportions(scaled, kinds, any(stated.values()) or "units" in options, options, findings)
    of_draft = kinds["z"] == "share" and headings["z"].ratio != "l"
    return Scaled(scaled["x"], scaled["z"], scaled["y"], _draft(options) if of_draft else None)


def _from_baseline(heights: Floats, breadths: Floats) -> Floats:
    """Waterlines that are numbered from 1 start on the baseline in some offices, and a step above it in others."""
    step = heights.min()
    if heights.ndim == 1 and breadths[:, heights.argmin()].max() > 0.05 * breadths.max():
        on, above = ([float(f"{height:g}") for height in option[:40]] for option in (heights - step, heights))
        raise InputError(
            Finding(
                "first-waterline-unclear",
                "The waterlines are numbered from 1, which may be the baseline or a step above it. In place of "
                "`waterline_spacing`, give `waterlines={on}` if it is the baseline, or else `waterlines={above}`.",
                on=on,
                above=above,
            )
        )
    return np.asarray(heights - step)


def _whole_breadths(table: Table) -> bool:
    if table.heading.has("full|total|half[a-z]*"):
        return not table.heading.has("half[a-z]*")
    # In a title, "full" may be the load, and "total breadth" a particular.
    titles = heading(" ".join(table.titles))
    return titles.has("(?:full|whole|total) (?:breadths|beams|widths)") and not titles.has("half[a-z]*")


def _all_over_length(table: Table, values: dict[Quantity, Floats], options: ReadOptions) -> bool:
    """Whether a hull of unit length has its other offsets on the same scale, though no heading says so."""
    if table.heading.unit or table.heading.ratio or options.keys() & {"beam", "units"}:
        return False
    breadth, up = values["y"].max(), table.waterlines.heading
    needle = (options.get("length") or 0) > _OUT_OF_PROPORTION * breadth and not (up.unit or up.ratio)
    return bool(
        abs(np.ptp(values["x"]) - 1) < 0.15 and max(breadth, np.ptp(values["z"])) < 0.3 and (needle or up.ratio == "l")
    )


def _missing_scale(unscaled: list[str], missing: list[_Alternatives]) -> InputError:
    """Ask for one option out of each list in `missing`."""
    requests = []
    for names in missing:
        first, *others = (marked(name) + " as a list" * (name in ("stations", "waterlines")) for name in names)
        rest = joined(others, " or ") if others else ""
        requests.append(
            first if not rest else first + " or " + rest if len(missing) == 1 else first + " (or " + rest + ")"
        )
    return InputError(
        Finding(
            "scale-needed",
            "The table has no scale for its {quantities}. Give {options}.",
            quantities=joined(unscaled),
            options=joined(requests),
        )
    )


def _listed(options: ReadOptions) -> dict[Quantity, bool]:
    return {"x": np.ndim(options.get("stations") or 0) > 0, "z": np.ndim(options.get("waterlines") or 0) > 0}


def _draft(options: ReadOptions) -> float | None:
    return options.get("design_draft") or options.get("draft")


def _labels(scale: Scale, given: int | Sequence[float] | None, count: int, option: str) -> Floats:
    if given is None or isinstance(given, int):
        return np.arange(float(count)) if scale.values is None else scale.values
    values = np.array(given, float)
    if len(values) != count:
        raise InputError(
            marked(option) + f" has {len(values)} positions, but the table has {count} {option}. Give one for each."
        )
    return values


def _units(
    values: dict[Quantity, Floats], stated: dict[Quantity, str | None], option: str | None
) -> dict[Quantity, str]:
    """Each quantity's unit: as stated, as given, as stated for the others, or else metres."""
    others = {unit for unit in stated.values() if unit}
    usual = option or (others.pop() if len(others) == 1 else "m")
    units = {quantity: unit or usual for quantity, unit in stated.items()}
    # Drawing offices give half-breadths in millimetres at heights in metres, and rarely say so.
    breadth, depth = values["y"].max(), np.ptp(values["z"])
    if min(breadth, depth) > _OUT_OF_PROPORTION and usual == "m" and not option:
        if not any(stated.values()) and np.ptp(values["x"]) > LONGEST_IN_FEET:
            return dict.fromkeys(units, "mm")
        if np.ptp(values["x"]) < min(breadth, depth, _LONGEST):
            return {quantity: unit or ("m" if quantity == "x" else "mm") for quantity, unit in stated.items()}
    for large, small, ratio in (("y", "z", breadth / depth), ("z", "y", depth / breadth / 3)):
        if ratio > _OUT_OF_PROPORTION and max(breadth, depth) > _OUT_OF_PROPORTION and usual in ("m", "mm"):
            guessed = {large: "mm", small: "m", "x": "mm" if np.ptp(values["x"]) > _LONGEST else "m"}
            units = {quantity: unit or guessed[quantity] for quantity, unit in stated.items()}
    return units


def _factor(
    quantity: Quantity, kind: Kind, values: Floats, name: Heading, table: Table, options: ReadOptions
) -> _Factor | _Alternatives:
    """Return the scale of a quantity that is written as shares or line numbers, or the options that would give it."""
    length, beam, draft = options.get("length"), options.get("beam"), _draft(options)
    percent = 100 if np.abs(values).max() > 40 else 1
    if kind == "share" and (name.ratio == "l" or quantity == "x"):
        # From -1 to 1 are shares of half the length.
        whole = 2 if quantity == "x" and np.isclose(np.ptp(values), 2, atol=0.3) else percent
        return _Factor(length / whole, f"shares of the length, {length:g} m") if length else ["length"]
    if quantity == "y":
        whole = percent * (1 if values.max() / percent <= 0.55 else 2)
        return _Factor(beam / whole, f"shares of {beam / whole * percent:g} m") if beam else ["beam"]
    if kind == "share":
        return _Factor(draft / percent, f"shares of the draft, {draft:g} m") if draft else ["draft", "design_draft"]
    if quantity == "z":
        if spacing := options.get("waterline_spacing"):
            return _Factor(spacing, f"numbered, {spacing:g} m apart")
        return ["waterline_spacing", "waterlines"] if table.waterlines.values is None else ["waterline_spacing"]

    unlabelled = table.stations.values is None and not _listed(options)["x"]
    spacing = options.get("station_spacing") or (length and length / _intervals(values, unlabelled))
    if spacing:
        return _Factor(spacing, f"{'taken as evenly spaced' if unlabelled else 'numbered'}, {spacing:.6g} m apart")
    return ["station_spacing", "length", "stations"] if unlabelled else ["station_spacing", "length"]


def _intervals(numbers: Floats, unlabelled: bool) -> float:
    """The steps in the length. Stations before 0, and fractions after 10, 20 or 40, are overhangs."""
    for count in STATION_COUNTS:
        if not unlabelled and 0 in numbers and count in numbers and numbers.max() < count + 1:
            return count
    return float(np.ptp(numbers))


def _check_proportions(
    scaled: dict[Quantity, Floats],
    kinds: dict[Quantity, Kind],
    has_units: bool,
    options: ReadOptions,
    findings: Findings,
) -> None:
    length, depth, beam = np.ptp(scaled["x"]), np.ptp(scaled["z"]), 2 * scaled["y"].max()
    size = f"The hull would be {length:g} m long, {beam:g} m wide and {depth:g} m deep."
    if max(length, depth, beam) > _LONGEST and not has_units:
        raise InputError(
            Finding("units-needed", "{size} Give `units`: one of {known}.", size=size, known=", ".join(METRES))
        )
    if beam > length:
        raise InputError(
            Finding(
                "broader-than-long",
                "{size} {verb} `station_spacing` or `length` if the stations are numbers, "
                "or state each unit in the header.",
                size=size,
                verb="Give" if kinds["x"] == "length" else "Check",
            )
        )
    if max(length / beam, length / depth) > 5 * _OUT_OF_PROPORTION:
        findings.warn(
            "table-too-slender",
            "{size} Check `units`, and give `beam` and `design_draft` if the table holds shares.",
            size=size,
        )
    for option, given, found in (("length", options.get("length"), length), ("beam", options.get("beam"), beam)):
        if given and abs(found / given - 1) > 0.1:
            findings.warn(
                "size-differs",
                "{option} is {given:g} m, but the table gives {found:g} m, which was used.",
                option=marked(option),
                given=given,
                found=found,
            )
    unused = [
        marked(option)
        for option, used in (
            ("station_spacing", kinds["x"] == "count"),
            ("waterline_spacing", kinds["z"] == "count"),
            ("design_draft", kinds["z"] == "share"),
        )
        if option in options and not used
    ]
    if unused:
        findings.warn(
            "unused-scale", "The table has its own scale, so it does not use {options}.", options=joined(unused, " or ")
        )
