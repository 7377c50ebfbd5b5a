"""A command's SOURCE, a hull file or a case file, under the flags that override it."""

import dataclasses
from pathlib import Path

import click

from empirical.methods import METHODS
from michell import InputError, Water, read_file
from michell.base import issue_warnings, unwarned
from michell_design.cases import FORMAT_VERSION, Keys, calls, is_case_file
from michell_design.cases.building import build_case
from michell_design.cases.case import Case, keys_of
from michell_design.cases.conditions import build_water, density_findings
from michell_design.cases.reading import calibrated, open_case, read_keys
from michell_design.output.flags import PROPELLER_KEYS, PROPULSOR, flag
from michell_design.output.printing import print_notes
from michell_design.output.speed_units import speed_unit
from michell_design.output.wording import show_speeds_in

# The keys of [floating] that a flag stands for. A case's z = 0 is its waterline, so water at z sinks it by z.
FLOATING = {"draft": "draft", "waterline": "sinkage", "volume": "volume", "mass": "mass"}
_FOR_EVERY_BODY = ("transom", "slender")
_DRIVE_OF_FLAG = dict(
    zip(("propulsive_efficiency", "propeller_diameter", "nozzle_diameter"), calls.DRIVES, strict=True)
)
_OF_WATERJETS = ("nozzle_diameter", "propulsors", "wake_fraction", "thrust_deduction")
_FILES = ("towing_test", "tested_hull")


def load_case(path: Path, body: Keys, water: Keys, speeds: Keys, **tables: Keys) -> Case:
    """Open SOURCE, show what was assumed, and raise what looked wrong as warnings. `tables` override key by key."""
    return _announced(open_source(path, body, water, speeds, **tables))


def load_multihull(path: Path, body: Keys, water: Keys, speeds: Keys, **tables: Keys) -> Case:
    """As `load_case`, but a spacing doubles only a vessel that is no multihull yet."""
    if "spacing" in body and (not is_case_file(path) or len(read_keys(path)["bodies"]) == 1):
        case = open_source(path, dict(body), water, speeds, **tables)
        if len({hull.y for hull in case.vessel.hulls}) == 2:
            return _announced(case)
    return load_case(path, _without(body, "spacing"), water, speeds, **tables)


def open_source(path: Path, body: Keys, water: Keys, speeds: Keys, **tables: Keys) -> Case:
    """Open SOURCE, and leave its notes and warnings to the caller."""
    if len(speeds) > 1:
        raise click.UsageError("Give the speeds by exactly one of --knots, --speed and --froude.")
    water = _water_keys(water)
    if given := tables.pop("calibration", None):  # A flag's file is found from the working folder, not from SOURCE's.
        files = {key: str(Path(given[key]).absolute()) for key in _FILES if key in given}
        tables["calibration"] = given | files
    case = (_case_file if is_case_file(path) else _hull_file)(path, body, water, speeds, tables)
    if case.speeds:
        show_speeds_in(speed_unit(case))
    if "fineness" in tables.get("resistance", {}) and not calls.method(keys_of(case)).has_panels:
        names = " or ".join(name for name, method in METHODS.items() if method.has_panels)
        raise click.UsageError(f"--fineness is that of the panels. Add --method {names}.")
    return case


def _announced(case: Case) -> Case:
    print_notes(case.notes)
    issue_warnings(case.warnings)
    return case


def load_water(flags: Keys) -> Water:
    """Return the water of a command that has no SOURCE, and raise what looks wrong as warnings."""
    water = build_water(_water_keys(flags), None)
    issue_warnings(density_findings(water))
    return water


def water_under(stated: Keys, flags: Keys) -> Keys:
    """Return the keys of a case's ``[water]`` as the water's flags change them."""
    changes = _water_keys(flags)
    outdated = ("density", "viscosity") if "kind" in changes or "temperature" in changes else ()
    return _without(stated, *outdated) | changes


def propulsion_under(stated: Keys, flags: Keys) -> Keys:
    """Return the keys of a case's ``[propulsion]`` as flags change them. A drive that they name replaces its own."""
    named = [name for name in _DRIVE_OF_FLAG if name in flags]
    if len(named) > 1:
        raise click.UsageError(f"Give only one of {' and '.join(map(flag, named))}.")
    table = stated | _without(flags, *PROPULSOR)
    drive = _DRIVE_OF_FLAG[named[0]] if named else next((name for name in calls.DRIVES if name in table), None)
    table = _without(table, *(name for name in calls.DRIVES if name != drive))
    for name in (name for name in PROPULSOR if name in flags):
        if drive != "propeller" and not (drive == "waterjet" and name in _OF_WATERJETS):
            raise click.UsageError(f"{flag(name)} describes a propeller. Add --propeller-diameter.")
        table[drive] = table.get(drive, {}) | {PROPELLER_KEYS.get(name, name): flags[name]}
    return table


def _water_keys(flags: Keys) -> Keys:
    """Return the keys of ``[water]`` that the water's flags stand for."""
    kind = {"kind": "fresh" if flags["fresh"] else "sea"} if "fresh" in flags else {}
    return _without(flags, "fresh") | kind


def _hull_file(path: Path, body: Keys, water: Keys, speeds: Keys, tables: Keys) -> Case:
    if "propulsion" in tables:
        tables = tables | {"propulsion": propulsion_under({}, tables["propulsion"])}

    def built(body: Keys) -> Case:
        if "mass" in body and "spacing" in body:  # The flag is the pair's mass, and the key is one hull's.
            body = body | {"mass": body["mass"] / 2}
        keys = {"format": FORMAT_VERSION, "bodies": [{"file": str(path), **body}], "water": water, "speeds": speeds}
        return build_case(keys | tables, lambda _, options: unwarned(read_file)(path, **options), [path])

    try:
        case = built(body)
    except InputError:
        # The mass for the running attitude also floats a hull that nothing else does.
        if "mass" not in tables.get("attitude", {}) or body.keys() & FLOATING:
            raise
        case = built(body | {"mass": tables["attitude"]["mass"]})
    name = case.name if case.name and len(case.vessel.hulls) == 1 else body.get("name", path.name)
    case = dataclasses.replace(case, name=name)
    if "calibration" in tables and not {"towing_test", "scale"} <= tables["calibration"].keys():
        raise click.UsageError("To calibrate, give both --towing-test and --scale.")
    return calibrated(case, path.parent, lambda: case)


def _case_file(path: Path, body: Keys, water: Keys, speeds: Keys, tables: Keys) -> Case:
    from michell_design.cases.schema import validated

    keys = read_keys(path)
    if "name" in body:
        keys["name"] = body.pop("name")
    if floating := {key: body.pop(name) for name, key in FLOATING.items() if name in body}:
        keys["floating"] = _without(keys.get("floating", {}), *FLOATING.values()) | floating
    if len(keys["bodies"]) > 1:
        for name in _without(body, *_FOR_EVERY_BODY):
            raise InputError(
                f"{path} has several bodies. Instead of {flag(name)}, set {name} in the one that you mean."
            )
    keys["bodies"] = [stated | body for stated in keys["bodies"]]

    keys["water"] = water_under(keys.get("water", {}), water)
    keys["speeds"] = speeds or keys.get("speeds", {})
    if "propulsion" in tables:
        keys["propulsion"] = propulsion_under(keys.get("propulsion", {}), tables["propulsion"])
    keys |= {table: keys.get(table, {}) | given for table, given in _without(tables, "propulsion").items()}
    return open_case(path, validated(keys).to_dict())


def _without(keys: Keys, *names: str) -> Keys:
    return {key: value for key, value in keys.items() if key not in names}
