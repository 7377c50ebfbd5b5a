"""The numbers of a case that the page offers, each with a range that suits it, and how findings name the controls."""

import inspect
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from empirical.methods import CHECKING_METHOD
from michell import shapes
from michell_design.cases import Keys
from michell_design.cases.case import Case, keys_of
from michell_design.output.wording import UserWording

_MEASURES = ("floating.draft", "floating.mass", "floating.volume", "floating.sinkage")
# Parameters that are shares, with how far each may move either way.
_SHARES = {
    "block_coefficient": 0.12,
    "prismatic_coefficient": 0.1,
    "buoyancy_centre": 0.06,
    "transom_ratio": 0.5,
    "nose": 0.2,
    "tail": 0.2,
}
_NOT_OFFERED = ("stations", "waterlines", "freeboard", "radii", "spacing")

FREE_SWITCH, PANELS_BUTTON = "Free to sink and trim", "Solve by panels"
READING_NUMBERS = {
    "draft": "Draft, m",
    "waterline": "or waterline z, m",
    "mass": "or mass, kg",
    "volume": "or volume, m³",
    "length": "Length, m",
    "beam": "Beam, m",
    "station_spacing": "Station spacing, m",
    "waterline_spacing": "Waterline spacing, m",
}
READING_LISTS = {"stations": "Stations: 0 0.5 1 …", "waterlines": "Waterlines: 0 0.1 …"}
# The short label of each option that has a field or a slider.
_LABELS = {
    **{name: name.replace("_", " ").capitalize() for name in (*READING_NUMBERS, *READING_LISTS)},
    **{name: name.capitalize() for name in ("units", "bow", "up", "spacing", "depth", "speed")},
    "trim_deg": "Trim bow up",
}


class ControlWording(UserWording):
    """Writes an option as the label of its control. An option that has none is a key of the case file."""

    def option(self, name: str, value: Any = None) -> str:
        if name == "free":
            return f'the switch "{FREE_SWITCH}"' + (" off" if value is False else "")
        if name == "method" and value == CHECKING_METHOD.name:
            return f'the button "{PANELS_BUTTON}"'
        if name not in _LABELS:
            return f"a case file's {super().option(name, value)}"
        if isinstance(value, list | tuple):
            value = " ".join(map(str, value))
        return f'"{_LABELS[name]}"' + ("" if value is None or value is ... else f" = {value}")


class Control(NamedTuple):
    """A number at a path of the case. `size` is that of the unit shown. If it is `optional`, 0 leaves the key out."""

    group: str
    label: str
    path: str
    value: float
    least: float
    most: float
    size: float = 1.0
    optional: bool = False

    @property
    def step(self) -> float:
        """A round step, of which the range has some hundreds."""
        return float(10.0 ** math.floor(math.log10((self.most - self.least) / 100)))

    def changes(self, shown: float) -> dict[str, Any]:
        """Return the keys to set for a value on the page. One measure of floating takes the place of the others."""
        others = dict.fromkeys(_MEASURES) if self.path in _MEASURES else {}
        return others | {self.path: None if self.optional and not shown else shown * self.size}


def controls_of(case: Case) -> list[Control]:
    """Return the controls, with the case's present values."""
    keys, whole = keys_of(case), case.vessel.hydrostatics
    mass = case.water.density * whole.volume
    unit, size = ("t", 1000.0) if mass >= 1000 else ("kg", 1.0)
    trim, depth = keys.get("floating", {}).get("trim_deg", 0.0), case.water.depth or 0.0
    controls = [
        Control("Condition", "Draft, m", "floating.draft", whole.draft, 0.5 * whole.draft, 1.4 * whole.draft),
        Control("Condition", f"Mass, {unit}", "floating.mass", mass / size, 0.4 * mass / size, 1.6 * mass / size, size),
        Control("Condition", "Trim bow up, degrees", "floating.trim_deg", trim, min(trim, -3), max(trim, 3)),
        Control(
            "Condition", "Depth, m (0 is deep)", "water.depth", depth, 0, max(depth, whole.length / 2), optional=True
        ),
    ]
    for index, body in enumerate(keys["bodies"]):
        group, prefix = body.get("name") or f"Body {index + 1}", f"bodies.{index}"
        spacing, x = body.get("spacing", 0.0), body.get("x", 0.0)
        widest, optional = max(2 * spacing, 0.6 * whole.length), body.get("shape") != "swath"
        label = "Spacing, m (0 is single)" if optional else "Spacing, m"
        controls.append(Control(group, label, f"{prefix}.spacing", spacing, 0, widest, optional=optional))
        if len(keys["bodies"]) > 1:
            reach = max(abs(x), 0.6 * whole.length)
            controls.append(Control(group, "Stagger forward, m", f"{prefix}.x", x, -reach, reach))
        if "shape" in body:
            controls += [
                Control(group, label, f"{prefix}.{path}", value, least, most)
                for label, path, value, least, most in _parameters(body)
            ]
    return controls


def _parameters(body: Keys) -> Iterator[tuple[str, str, float, float, float]]:
    for name, parameter in inspect.signature(getattr(shapes, body["shape"])).parameters.items():
        given = body.get(name, parameter.default)
        if name in _NOT_OFFERED:
            continue
        for index, value in enumerate(given if isinstance(given, list) else [given]):
            if type(value) not in (int, float):
                continue
            path, label = name, name.replace("_", " ").capitalize()
            if isinstance(given, list):
                path, label = f"{name}.{index}", f"{label} {index + 1}"
            if name in _SHARES:
                least = value - _SHARES[name]
                yield label, path, value, least if name == "buoyancy_centre" else max(least, 0), value + _SHARES[name]
            elif name == "strut_x":
                yield f"{label}, m", path, value, -body["length"] / 2, body["length"] / 2
            elif value > 0:
                yield f"{label}, m", path, value, 0.6 * value, 1.5 * value
