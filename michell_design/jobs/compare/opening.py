"""Open the sources of ``michell compare``: hull files, case files and towing tests."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

import empirical
from empirical.checks import checked_size
from empirical.towing.extrapolation import ship_bodies
from empirical.towing.table import holds_towing_test
from michell import Finding
from michell.base import unwarned
from michell_design.cases import Keys, calls, is_case_file
from michell_design.cases.building import within
from michell_design.cases.case import Case, keys_of, towed_of, with_keys, with_towed, with_workers
from michell_design.cases.conditions import build_water
from michell_design.cases.reading import read_keys
from michell_design.jobs.compare.sources import (
    LETTERS,
    MeasuredCurve,
    Source,
    displacement,
    measured_curve,
    shared_limits,
    shared_settings,
)
from michell_design.output.source import FLOATING, load_water, open_source, propulsion_under, water_under
from michell_design.output.terminal import flow_progress

_SCALING_KEYS = ("friction_line", "form_factor", "correlation_allowance", "roughness_height")


def open_sources(
    paths: Sequence[Path], flags: Sequence[Keys], speeds: Keys, *, equal_displacement: bool, workers: int
) -> list[Source]:
    """Open each path under its own groups of flags. Only a vessel's speeds are set by `speeds`."""
    first_case = next((read_keys(path) for path in paths if is_case_file(path)), {})
    cases: dict[int, Case] = {}
    for index, (path, given) in enumerate(zip(paths, flags, strict=True)):
        if is_case_file(path) or not holds_towing_test(path, **_reading(given)):
            first = next(iter(cases.values()), None)
            mass = displacement(first) if first and equal_displacement else None
            with within(LETTERS[index]):
                cases[index] = with_workers(_vessel(path, given, speeds, first_case, mass), workers)
    # Hull files take the calibration of the first case, as they do its other settings.
    towed = next((towed_of(case) for index, case in cases.items() if is_case_file(paths[index])), None)
    cases |= {index: with_towed(case, towed) for index, case in cases.items() if not is_case_file(paths[index])}
    if len(cases) == len(paths) and any(given["test"] for given in flags):
        raise click.UsageError("The scale, and the model's sizes and water, are for a towing test, and none is given.")
    ship = next(iter(cases.values()), None)
    return [cases.get(index) or _test(path, flags[index], ship) for index, path in enumerate(paths)]


def _reading(given: Keys) -> Keys:
    return {name: value for name, value in given["body"].items() if name in ("encoding", "sheet")}


def _vessel(path: Path, given: Keys, speeds: Keys, first_case: Keys, mass: float | None) -> Case:
    """Open a case file, or a hull file with the water and settings in the keys of `first_case`, at `mass` in kg."""
    body, water = given["body"], given["water"]
    tables = {table: given[table] for table in shared_settings({})}
    if is_case_file(path):
        return open_source(path, body, water, speeds, **tables)
    if mass:  # So the file needs no draft of its own.
        body = {name: value for name, value in body.items() if name not in FLOATING} | {"mass": mass}
    shared = shared_settings(first_case)
    if "method" in tables["resistance"] and not calls.method(tables).has_panels:
        shared["resistance"].pop("fineness", None)
    propulsion = propulsion_under(shared["propulsion"], tables["propulsion"])
    tables = {table: shared[table] | tables[table] for table in tables} | {"propulsion": propulsion}
    case = open_source(path, body, water_under(first_case.get("water", {}), water), speeds, **tables)
    if limits := shared_limits(first_case):
        case = with_keys(case, speed_loss=limits)
    template = "It takes the water and the settings of the case {name}."
    notes = (Finding("settings-from-case", template, name=first_case["name"]),) if first_case else ()
    # Variants of one design often carry one name inside their files.
    return dataclasses.replace(case, name=body.get("name", path.name), notes=case.notes + notes)


def _test(path: Path, given: Keys, ship: Case | None) -> MeasuredCurve:
    """Read a test as measured, or with a scale as ``michell extrapolate`` would for the first vessel."""
    test = dict(given["test"])
    scale = checked_size("scale", test.pop("scale")) if "scale" in test else None
    sizes = test.pop("lengths", None), test.pop("wetted_areas", None)
    water = ship.water if ship else load_water(given["water"])
    tank_keys = {name.removeprefix("model_"): value for name, value in test.items()}
    tank = build_water({"kind": "fresh", "gravity": water.gravity, **tank_keys}, None)
    model = {}
    if any(sizes) or ship:
        lengths, areas = ship_bodies(ship.vessel if ship and not any(sizes) else None, *sizes)
        model = {"length": lengths.max() / (scale or 1), "wetted_area": areas.sum() / (scale or 1) ** 2}
    elif scale:
        raise click.UsageError("To scale a test, give its ship: as another source, or by --lengths and --wetted-areas.")

    name = given["body"].get("name", path.name)
    points = unwarned(empirical.read_towing_test)(path, water=tank, **model, **_reading(given))
    if not scale:
        return measured_curve(
            name, points.speed, points.resistance, scaled=False, notes=points.notes, warnings=points.warnings
        )
    if ship and not any(sizes):
        ship = with_keys(ship, resistance=given["resistance"], attitude=given["attitude"])
        with flow_progress(ship):
            full = unwarned(Case.extrapolate)(ship, points, scale, tank)
    else:
        stated = (keys_of(ship).get("resistance", {}) if ship else {}) | given["resistance"]
        stated = shared_settings({"resistance": stated})["resistance"]
        keywords: Keys = {key: stated[key] for key in _SCALING_KEYS if key in stated}
        keywords |= {"lengths": lengths, "wetted_areas": areas, "water": water, "model_water": tank, "scale": scale}
        full = unwarned(empirical.extrapolate)(points.speed, points.resistance, model_air=points.air, **keywords)
    notes, warnings = points.notes, points.warnings + full.warnings
    if np.any(full.appendage + full.air):
        notes += (
            Finding("model-fitted-out", "The model is taken to have the ship's appendages, fins and frontal area."),
        )
    return measured_curve(name, full.speed, full.total, scaled=True, notes=notes, warnings=warnings)
