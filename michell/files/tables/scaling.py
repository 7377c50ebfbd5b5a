"""Convert a table's numbers to metres, or ask for the options that would give their scale.

The numbers of each axis are of one `Kind`: lengths, shares of a main dimension, or the numbers of the grid's lines.
"""

import dataclasses
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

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
from michell.files.tables.table import Scale, Table

_NAMES: dict[Quantity, str] = {"x": "Stations", "z": "Heights", "y": "Half-breadths"}
# No ship is longer, and no hull is so many times broader than deep, or deeper than broad.
_LONGEST = 600.0
_OUT_OF_PROPORTION = 100.0

#: Options of which any one would give a missing scale.
_Alternatives: TypeAlias = list[str]

Kind: TypeAlias = Literal["length", "share", "count"]

# A table of z/T goes no higher.
_HIGHEST_SHARE = 3.0
_STATION_COUNTS = (10, 20, 40)


class Scaled(NamedTuple):
    """A table's stations, heights and half-breadths in metres, in the file's order."""

    x: Floats
    z: Floats
    y: Floats
    #: The draft of which the heights were shares, if they were.
    draft: float | None


class _Factor(NamedTuple):
    """The metres that a 1 in the table stands for, and the words for a note on that."""

    metres: float
    reading: str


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

    kinds = _find_kinds(table, values, units, listed, {key for key, unit in stated.items() if unit}, options, findings)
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
    from_one = kinds["z"] == "count" and _first_is_unclear(z, y, options)
    if missing:
        unscaled = [name.lower() for key, name in _NAMES.items() if key not in scaled or (key == "z" and from_one)]
        raise _missing_scale(unscaled, missing, from_one)
    if from_one:
        raise _ask_for_first_waterline(scaled["z"])
    if kinds["z"] == "count" and z.min() == 1 and "z" not in listed and "waterline" not in options:
        scaled["z"] = scaled["z"] - scaled["z"].min()
    _check_proportions(scaled, kinds, any(stated.values()) or "units" in options, options, findings)
    of_draft = kinds["z"] == "share" and headings["z"].ratio != "l"
    return Scaled(scaled["x"], scaled["z"], scaled["y"], _draft(options) if of_draft else None)


def _first_is_unclear(numbers: Floats, breadths: Floats, options: ReadOptions) -> bool:
    """Tell whether waterlines count from a 1 that has breadth, which some offices put a step above the baseline."""
    if numbers.ndim > 1 or numbers.min() != 1 or "waterline" in options or _listed(options)["z"]:
        return False
    return bool(breadths[:, numbers.argmin()].max() > 0.05 * breadths.max())


def _ask_for_first_waterline(heights: Floats) -> InputError:
    on, above = ([float(f"{height:g}") for height in option[:40]] for option in (heights - heights.min(), heights))
    return InputError(
        Finding(
            "first-waterline-unclear",
            "The waterlines are numbered from 1, which may be the baseline or a step above it. In place of "
            "`waterline_spacing`, give `waterlines={on}` if it is the baseline, or else `waterlines={above}`.",
            on=on,
            above=above,
        )
    )


def _whole_breadths(table: Table) -> bool:
    if table.heading.has("full|total|half[a-z]*"):
        return not table.heading.has("half[a-z]*")
    # In a title, "full" may be the load, and "total breadth" a particular.
    titles = heading(" ".join(table.titles))
    return titles.has("(?:full|whole|total) (?:breadths|beams|widths)") and not titles.has("half[a-z]*")


def _all_over_length(table: Table, values: dict[Quantity, Floats], options: ReadOptions) -> bool:
    """Tell whether the stations span about 1 and the other offsets are shares of the length too, with no heading."""
    if table.heading.unit or table.heading.ratio or options.keys() & {"beam", "units"}:
        return False
    breadth, up = values["y"].max(), table.waterlines.heading
    is_too_thin = (options.get("length") or 0) > _OUT_OF_PROPORTION * breadth and not (up.unit or up.ratio)
    return bool(
        abs(np.ptp(values["x"]) - 1) < 0.15
        and max(breadth, np.ptp(values["z"])) < 0.3
        and (is_too_thin or up.ratio == "l")
    )


def _missing_scale(unscaled: list[str], missing: list[_Alternatives], from_one: bool) -> InputError:
    """Ask for one option out of each list in `missing`. No spacing can place waterlines that count `from_one`."""
    why = ""
    if from_one:
        missing = [*(names for names in missing if "waterline_spacing" not in names), ["waterlines"]]
        why = " Waterline 1 may be the baseline or a step above it, so list the height of each above the baseline."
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
            "The table has no scale for its {quantities}. Give {options}." + why,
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
    """Return the station intervals in the length. Stations before 0, and fractions after 10, 20 or 40, overhang it."""
    for count in _STATION_COUNTS:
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


def _whole_steps(values: Floats) -> bool:
    """Tell whether labels look like station numbers: steps of one, with fractions towards the ends."""
    steps = np.abs(np.diff(values))
    return bool(steps.max() == 1 and values.min() <= 1 and np.ptp(values) <= 50)


def _find_kinds(
    table: Table,
    values: dict[Quantity, Floats],
    units: dict[Quantity, str],
    listed: set[Quantity],
    stated: set[Quantity],
    options: ReadOptions,
    findings: Findings,
) -> dict[Quantity, Kind]:
    """Tell the `Kind` of each axis's numbers, by the headings, the options and the proportions.

    `listed` are the quantities that the caller gave, and `stated` those whose unit the file states.
    """
    x, z, y = values["x"], values["z"], values["y"]
    along, up, across = table.stations.heading, table.waterlines.heading, table.heading
    no_x, no_z = (
        table.stations.values is None and "x" not in listed,
        table.waterlines.values is None and "z" not in listed,
    )
    extent, beam = np.ptp(x) * METRES[units["x"]], 2 * y.max() * METRES[units["y"]]
    length = options.get("length")

    counted = _whole_steps(x) and (
        length or along.line or 2 * beam > extent or (y.max() == 1 and "units" not in options)
    )
    frames = along.line and along.has("frames?|fr") and (x % 1 == 0).all()
    # Stations 0 to 10 or 20, by halves or by twos.
    decimal = along.line and "units" not in options and x.min() == 0 and x.max() in _STATION_COUNTS[:2]
    stations: Kind = "length"
    if no_x or (options.get("station_spacing") and not along.unit):
        stations = "count"
    elif along.unit or ("x" in listed and not length):
        pass
    elif along.ratio or (np.isclose(np.ptp(x), 1, atol=0.15) and (length or beam > extent)):
        stations = "share"
    elif counted or frames or (decimal and 3 * beam > extent) or (length and abs(extent / length - 1) > 0.2):
        stations = "count"
    elif (decimal and not length) or (_whole_steps(x) and np.ptp(x) in _STATION_COUNTS and not along.quantity):
        findings.warn(
            "stations-may-be-numbers",
            "The stations run from {first:g} to {last:g}, and were taken as lengths. "
            "If they are station numbers, give `station_spacing` or `length`.",
            first=x.min(),
            last=x.max(),
        )

    at_most_one = not across.unit and 0.9 <= y.max() <= 1.1
    peaks_at_one = not across.unit and y.max() == 1 and stations != "length"
    shares = across.ratio or peaks_at_one or (options.get("beam") and (at_most_one or y.max() in (0.5, 100)))
    breadths: Kind = "share" if shares else "length"
    if not shares and y.max() == 1 and not (across.unit or "units" in options) and extent > 15 * beam:
        findings.warn(
            "breadths-may-be-shares",
            "The greatest half-breadth is exactly 1, and was taken as a length. "
            "If the table holds shares, give `beam`.",
        )

    heights: Kind = "length"
    by_ones = not up.unit and "z" not in listed and (np.abs(np.diff(z)) == 1).all() and z.min() in (0, 1)
    # Heights start at the baseline, so bare labels from 1 are most likely numbers. From 0 they may well be either.
    bare = by_ones and not (up.quantity or up.ratio or "z" in stated or "units" in options)
    numbered = by_ones and (up.line or (bare and z.min() == 1))
    reaches_one = not up.unit and np.abs(z).max() <= _HIGHEST_SHARE and 1 in np.abs(z)
    too_low = shares and not up.unit and 0 < z.max() < min(_HIGHEST_SHARE, options.get("draft") or 0)
    if no_z or (options.get("waterline_spacing") and not up.unit) or (numbered and stations == "count"):
        heights = "count"
    elif "z" in listed:
        heights = "share" if reaches_one and (options.get("design_draft") or (shares and length)) else "length"
        heights = "share" if reaches_one and (options.get("draft") or 0) > z.max() else heights
    elif up.ratio or too_low or (reaches_one and (shares or options.get("design_draft"))):
        heights = "share"
    elif numbered or (bare and stations == "count"):
        findings.warn(
            "waterlines-may-be-numbers",
            "The waterlines run from {first:g} to {last:g}, and were taken as heights. "
            "If they are only numbered, give {option}.",
            first=z.min(),
            last=z.max(),
            option=marked("waterlines") + " as a list"
            if _first_is_unclear(z, y, options)
            else marked("waterline_spacing"),
        )
    return {"x": stations, "z": heights, "y": breadths}
