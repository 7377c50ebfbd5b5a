"""What can be compared: a case, which is computed, or the measured curve of a towing test."""

import string
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from empirical.resistance.options import PARTS
from michell import Finding, InputError, Vessel
from michell.base import Floats
from michell.geometry import refloat
from michell_design.cases import Keys, calls
from michell_design.cases.case import Case, keys_of
from michell_design.jobs.resistance.study import curves_of

LETTERS = string.ascii_uppercase[:12]
"""What the sources are called in tables and messages."""

QUANTITIES = ("total", *PARTS, "uncertainty", "installed_power")

_SAME_SPEED = 1e-3  # A towing carriage holds its speed to three figures.


@dataclass(frozen=True, eq=False)
class MeasuredCurve:
    """A towing test's totals in N, at distinct ascending speeds in m/s. `scaled` tells if they are scaled to a ship."""

    name: str
    speeds: tuple[float, ...]
    total: Floats
    scaled: bool
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]


Source: TypeAlias = Case | MeasuredCurve


class Evaluation(NamedTuple):
    """Each of `QUANTITIES` by speed, with NaN where a source has none, and the findings of the calculation."""

    values: dict[str, Floats]
    warnings: tuple[Finding, ...]
    notes: tuple[Finding, ...]


def measured_curve(
    name: str,
    speed: Floats,
    total: Floats,
    *,
    scaled: bool,
    notes: Sequence[Finding] = (),
    warnings: Sequence[Finding] = (),
) -> MeasuredCurve:
    """Sort a test's points by speed. Repeated points give their mean, and points at rest are left out."""
    speed, total = np.ravel(speed), np.ravel(total)
    speeds, index = np.unique(speed[speed > 0], return_inverse=True)
    if not speeds.size:
        raise InputError(f"{name} has no test point at a speed above 0. Give a test with one.")
    means = np.bincount(index, total[speed > 0]) / np.bincount(index)
    return MeasuredCurve(name, tuple(speeds.tolist()), means, scaled, tuple(notes), tuple(warnings))


def check_count(count: int) -> None:
    """Refuse too few sources, or too many."""
    if not 2 <= count <= len(LETTERS):
        raise InputError(f"A comparison takes from 2 to {len(LETTERS)} sources, not {count}. For more, use a sweep.")


def cases_among(sources: Sequence[Source]) -> dict[str, Case]:
    """Return the sources that are computed, by their letters."""
    return {letter: source for letter, source in zip(LETTERS, sources, strict=False) if isinstance(source, Case)}


def evaluate(source: Source, speeds: Floats) -> Evaluation:
    """Compute a case, or interpolate between a test's points, at ascending speeds."""
    values = {name: np.full(len(speeds), np.nan) for name in QUANTITIES}
    if isinstance(source, MeasuredCurve):
        own = np.array(source.speeds)
        covered = (speeds >= own[0] * (1 - _SAME_SPEED)) & (speeds <= own[-1] * (1 + _SAME_SPEED))
        # The coefficient is far nearer to a straight line between two test points than the force is.
        values["total"][covered] = np.interp(speeds[covered], own, source.total / own**2) * speeds[covered] ** 2
        return Evaluation(values, (), ())
    curves = curves_of(source, speeds)
    solved = np.isin(speeds, curves.resistance.speed)
    for name in ("total", *PARTS, "uncertainty"):
        values[name][solved] = getattr(curves.resistance, name)
    if curves.power:
        values["installed_power"][solved] = np.ma.filled(curves.power.installed, np.nan)
    return Evaluation(values, curves.warnings, curves.notes)


def shared_settings(keys: Keys) -> Keys:
    """Return the tables of a case that also suit another hull, for a source that has no settings of its own."""
    resistance = {
        key: value
        for key, value in keys.get("resistance", {}).items()
        if key != "overrides" and not (key == "form_factor" and np.ndim(value))
    }
    attitude = {"free": True} if calls.is_free(keys) else {}
    return {"resistance": resistance, "attitude": attitude, "propulsion": keys.get("propulsion", {})}


def shared_limits(keys: Keys) -> Keys:
    """Return the keys of ``[speed_loss]`` that also suit another vessel."""
    return {key: value for key, value in keys.get("speed_loss", {}).items() if key == "limits"}


def displacement(case: Case) -> float:
    """Return the mass of a case's vessel under way, kg."""
    keys = keys_of(case)
    balanced = keys["attitude"].get("mass") if calls.is_free(keys) else None
    return float(balanced or case.vessel.hydrostatics.volume * case.water.density)


def at_displacement(case: Case, mass: float) -> Case:
    """Return a case that is sunk or lifted, with no change of trim, to a mass in kg."""
    keys, volume = keys_of(case), mass / case.water.density
    attitude = {key: value for key, value in keys.get("attitude", {}).items() if key != "mass"}
    case = replace(case, _keys=keys | {"attitude": attitude})
    if np.isclose(case.vessel.hydrostatics.volume, volume, rtol=1e-9, atol=0):
        return case
    hulls, findings = refloat(case.vessel.hulls, None, None, volume, 0.0)
    return replace(case, vessel=Vessel(hulls), warnings=case.warnings + findings)
