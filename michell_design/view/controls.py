"""What the page lets the user set: the numbers and switches that suit a case, each with the case's own value."""

import functools
import inspect
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from michell import InputError, shapes
from michell.geometry import attitude_for, body_of
from michell_design.cases import Keys, calls
from michell_design.cases.case import Case, keys_of
from michell_design.cases.conditions import build_speeds, speed_scale
from michell_design.cases.seaway import calm_speed, seas_of
from michell_design.output.speed_units import KNOTS, METRES_A_SECOND, SpeedUnit, speed_unit
from michell_design.view.source import Source
from seakeeping import Sea

# The keys of controls. Any other control's key is the path of its value in the case.
SPEED, FROUDE, SEA, SHALLOW = "speed", "froude", "sea", "shallow"
FREE, DRAFT, MASS, DEPTH = "attitude.free", "floating.draft", "floating.mass", "water.depth"
WAVE_PERIOD = "speed_loss.peak_period"

RIVALS = {SPEED: FROUDE, FROUDE: SPEED, DRAFT: MASS, MASS: DRAFT}
"""Controls that set the same thing. The one that was set last holds, and the other follows it."""

FREE_SWITCH = "Free to sink and trim"

# A generator's parameters that are not lengths, with how far each may move either way.
_SHARES = {
    "block_coefficient": 0.12,
    "prismatic_coefficient": 0.1,
    "buoyancy_centre": 0.06,
    "transom_ratio": 0.5,
    "entrance": 0.2,
    "nose": 0.2,
    "tail": 0.2,
}
_DEGREES_EITHER_WAY = 10
_NOT_OFFERED = ("stations", "waterlines", "freeboard", "radii", "spacing")
_NAMES = {"draft": "Design draft", "depth": "Depth of the axis", "strut_x": "Strut forward"}


@dataclass(frozen=True)
class Switch:
    """A choice of on or off."""

    key: str
    group: str
    name: str
    value: bool

    @property
    def label(self) -> str:
        """What the page calls it."""
        return self.name


@dataclass(frozen=True)
class Number:
    """A number with the range of its slider, all in its `unit`, which is `size` in the case's own.

    It counts only while the switch that it `needs` is on. `rule` is "any", "positive" or "not negative".
    Unless the value `is_stated` by the case, it is only the page's starting point.
    """

    key: str
    group: str
    name: str
    unit: str
    value: float
    least: float
    most: float
    rule: str = "any"
    size: float = 1.0
    needs: str = ""
    is_stated: bool = True

    @property
    def label(self) -> str:
        """What the page calls it."""
        return f"{self.name}, {self.unit}" if self.unit else self.name

    @property
    def step(self) -> float:
        """A round step, of which the range has some hundreds."""
        return float(10.0 ** math.floor(math.log10((self.most - self.least) / 60)))


Control: TypeAlias = Switch | Number


@functools.lru_cache(16)
def controls_of(source: Source) -> dict[str, Control]:
    """Return the controls of a loaded source by their keys, in the order of the page."""
    case = source.parent
    controls = [*_speeds(case), *_sea(case), *_loading(source), *_water(case)]
    for index in range(len(keys_of(case)["bodies"])):
        controls += _body(case, index)
    return {control.key: control for control in controls}


def page_unit(case: Case) -> SpeedUnit:
    """Return the unit in which the page gives a case's speeds, beside their Froude numbers."""
    return METRES_A_SECOND if speed_unit(case).key == "speed" else KNOTS


def speed_range(case: Case) -> tuple[float, float]:
    """Return the ends of a case's curves, m/s."""
    moving = [speed for speed in case.speeds if speed > 0] or [1.0]
    lowest, highest = min(moving), max(moving)
    return (lowest, highest) if lowest < highest else (0.6 * lowest, 1.3 * highest)


def draft_amidships(source: Source, changes: Keys, case: Case) -> float:
    """Return the `floating.draft` at which the case with these changes floats. A trimmed keel is deeper at one end."""
    floating = keys_of(case).get("floating", {})
    if "draft" in floating:
        return float(floating["draft"])
    level = source.case(changes | {"floating": None}) if floating else case
    bodies = [body_of(hull) for hull in level.vessel.hulls]
    volume = floating["mass"] / case.water.density if "mass" in floating else floating.get("volume")
    sinkage = attitude_for(bodies, None, floating.get("sinkage"), volume, floating.get("trim_deg", 0.0))[0]
    return max(body.rest.draft for body in bodies) + sinkage


def mass_of(case: Case) -> float:
    """Return the mass that a case's resistance is for, kg."""
    keys, displaced = keys_of(case), case.water.density * case.vessel.hydrostatics.volume
    return float(keys.get("attitude", {}).get("mass", displaced) if calls.is_free(keys) else displaced)


def _stated_speed(case: Case) -> float | None:
    """Return the design speed, or else that of the study in waves, m/s."""
    if stated := keys_of(case).get("design_speed"):
        return build_speeds(stated, case.vessel, case.water)[0]
    try:
        return calm_speed(case)
    except InputError:
        return None


def _speeds(case: Case) -> Iterator[Control]:
    stated = _stated_speed(case)
    first = stated or float(np.median([speed for speed in case.speeds if speed > 0] or [1.0]))
    speeds = np.array([first, min(first, *speed_range(case)), max(first, *speed_range(case))])
    unit, froude = page_unit(case), speed_scale("froude", case.vessel, case.water)
    name = "knots" if unit is KNOTS else "m/s"
    value, least, most = unit.of(speeds).tolist()
    yield Number(SPEED, "Speed", "Speed", name, value, least, most, "not negative", unit.size, is_stated=bool(stated))
    value, least, most = (speeds / froude).tolist()
    yield Number(FROUDE, "Speed", "Froude number", "", value, least, most, "not negative", is_stated=bool(stated))
    yield Switch(FREE, "Speed", FREE_SWITCH, calls.is_free(keys_of(case)))


def _sea(case: Case) -> Iterator[Control]:
    try:
        seas = [sea for sea in seas_of(case).seas if sea.significant_height > 0]
    except InputError:  # The seas of the file are only a starting point here.
        seas = []
    length = case.vessel.hydrostatics.length
    sea = seas[len(seas) // 3] if seas else Sea(length / 40)
    height, period, heading = sea.significant_height, sea.peak_period, sea.heading_deg

    def number(key: str, name: str, unit: str, value: float, least: float, most: float, rule: str) -> Number:
        is_stated = key in keys_of(case).get("speed_loss", {})
        return Number(f"speed_loss.{key}", "Sea", name, unit, value, least, most, rule, needs=SEA, is_stated=is_stated)

    yield Switch(SEA, "Sea", "In a sea", False)
    yield number("significant_height", "Significant wave height", "m", height, height / 5, 3 * height, "positive")
    yield number("peak_period", "Peak period", "s", period, period / 2, 2.5 * period, "positive")
    yield number("heading_deg", "Heading (180 is a head sea)", "degrees", heading, 0, 180, "any")
    yield number("wind_speed", "Wind speed", "m/s", sea.wind_speed, 0, 25, "not negative")


def _loading(source: Source) -> Iterator[Control]:
    case, group = source.parent, "Loading at rest"
    keys, length, mass = keys_of(case), case.vessel.hydrostatics.length, mass_of(case)
    # A free vessel whose mass or centre of mass is stated finds its own draft or trim.
    stated = keys.get("attitude", {}) if calls.is_free(keys) else {}
    if "mass" not in stated:
        draft = draft_amidships(source, {}, case)
        yield Number(DRAFT, group, "Draft amidships", "m", draft, 0.5 * draft, 1.4 * draft, "positive")
    unit, size = ("t", 1000.0) if mass >= 1000 else ("kg", 1.0)
    yield Number(MASS, group, "Mass", unit, mass / size, 0.4 * mass / size, 1.6 * mass / size, "positive", size)
    if (x := stated.get("centre_of_mass_x")) is None:
        trim = keys.get("floating", {}).get("trim_deg", 0.0)
        yield Number("floating.trim_deg", group, "Trim bow up", "degrees", trim, min(trim, -3), max(trim, 3))
    else:
        yield Number(
            "attitude.centre_of_mass_x", group, "Centre of mass forward", "m", x, x - length / 10, x + length / 10
        )


def _water(case: Case) -> Iterator[Control]:
    whole = case.vessel.hydrostatics
    depth = case.water.depth or float(f"{max(whole.length / 4, 3 * whole.draft):.2g}")
    least, most = min(1.2 * whole.draft, depth), max(2 * depth, whole.length / 2)
    is_shallow = case.water.depth is not None
    yield Switch(SHALLOW, "Water", "Shallow water", is_shallow)
    yield Number(
        DEPTH, "Water", "Water depth", "m", depth, least, most, "positive", needs=SHALLOW, is_stated=is_shallow
    )


def _body(case: Case, index: int) -> Iterator[Control]:
    bodies, whole = keys_of(case)["bodies"], case.vessel.hydrostatics
    body, prefix = bodies[index], f"bodies.{index}"
    group = f"Body {index + 1}" if len(bodies) > 1 else "Hull"
    group += f": {name}" if (name := body.get("name") or body.get("file")) else ""

    pair = "" if body.get("shape") == "swath" else f"{prefix}.pair"  # That shape is always a pair.
    spacing = body.get("spacing") or float(f"{max(0.3 * whole.length, 1.5 * whole.beam):.2g}")
    is_pair = "spacing" in body
    if pair:
        yield Switch(pair, group, "Two of these, side by side", is_pair)
    name, least, most = "Spacing of centreplanes", 0.3 * spacing, max(2 * spacing, 0.6 * whole.length)
    yield Number(f"{prefix}.spacing", group, name, "m", spacing, least, most, "positive", needs=pair, is_stated=is_pair)
    if len(bodies) > 1:
        reach = max(abs(x := body.get("x", 0.0)), 0.6 * whole.length)
        yield Number(f"{prefix}.x", group, "Stagger forward", "m", x, -reach, reach)
    if "shape" in body:
        yield from _parameters(body, prefix, group)


def _parameters(body: Keys, prefix: str, group: str) -> Iterator[Number]:
    for parameter in inspect.signature(getattr(shapes, body["shape"])).parameters.values():
        key, given = parameter.name, body.get(parameter.name, parameter.default)
        for index, value in enumerate(given if isinstance(given, list) else [given]):
            if key in _NOT_OFFERED or type(value) not in (int, float):
                continue
            path, name = f"{prefix}.{key}", _NAMES.get(key, key.removesuffix("_deg").replace("_", " ").capitalize())
            if isinstance(given, list):
                path, name = f"{path}.{index}", f"{name} {index + 1}"
            if reach := _SHARES.get(key, _DEGREES_EITHER_WAY * key.endswith("_deg")):
                least = value - reach if key == "buoyancy_centre" else max(value - reach, 0)
                yield Number(path, group, name, "" if key in _SHARES else "degrees", value, least, value + reach)
            elif key == "strut_x":
                yield Number(path, group, name, "m", value, -body["length"] / 2, body["length"] / 2)
            elif value > 0:
                yield Number(path, group, name, "m", value, 0.6 * value, 1.5 * value, "positive")
