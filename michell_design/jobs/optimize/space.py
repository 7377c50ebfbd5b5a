"""The designs that a case allows, each as a point of the unit cube.

A point's coordinates are the case's own variables, then the variables of slides and bulbs, and then the weights of
the changes of breadths. Each coordinate runs from 0 at the least value to 1 at the greatest.
"""

import dataclasses
import functools
import json
from typing import Any

import numpy as np

from michell import HullFile, InputError, read_file
from michell.base import Floats, unwarned
from michell.geometry import assemblies
from michell_design.cases import Keys
from michell_design.cases.building import build_case, within
from michell_design.cases.case import Case, keys_of, towed_of, with_towed, with_workers, workers_of
from michell_design.cases.schema import Settings
from michell_design.cases.schema.optimize import Optimize, Shape
from michell_design.cases.schema.paths import look_up, position
from michell_design.jobs.optimize.shapes import Forms, Reshaping, Variable


class Space:
    """The design space. It builds the case of any point, and keeps the hull files that it has read."""

    def __init__(self, parent: Case, keys: Optimize) -> None:
        self.parent, self.paths = parent, list(keys.variables)
        self._settings: Settings = parent.settings.replaced({"optimize": None})
        self._keys = self._settings.to_dict()
        names = [body["file"] for body in self._keys["bodies"] if "file" in body]
        self._files = dict(zip(reversed(names), reversed(parent.inputs), strict=False))
        self._contents = functools.lru_cache(2 * len(names))(self._read_anew)
        self._latest: tuple[bytes, Case] | None = None

        for path, ends in keys.variables.items():
            for end in ends:
                with within("optimize.variables"):
                    self._settings.replaced({path: end})
        self._check_centre_of_mass(keys)
        given: list[Any] = [look_up(self._keys, path) for path in self.paths]
        for path, value in zip(self.paths, given, strict=True):
            if isinstance(value, list):
                raise InputError(f"optimize.variables: {path} is a list. Vary its entries, such as {path}.0.")

        chosen, hulls = [(shape, self._bodies_of(shape)) for shape in keys.shapes], parent.vessel.hulls
        self.forms = Forms(hulls, [each for each in chosen if each[0].type != "breadths"])
        self.reshaping = Reshaping(hulls, [each for each in chosen if each[0].type == "breadths"])
        self.variables = [
            *(Variable(path, "", value, *keys.variables[path]) for path, value in zip(self.paths, given, strict=True)),
            *self.forms.variables,
        ]
        self.size = len(self.variables) + self.reshaping.count
        if not self.size and not self.forms.changes:
            raise InputError("Nothing may vary. Add [optimize.variables] or [[optimize.shapes]].")

    @property
    def start(self) -> Floats:
        """The point nearest the parent."""
        point = np.full(self.size, 0.5)
        point[: len(self.variables)] = [
            np.interp(each.before or 0.0, [each.least, each.most], [0, 1]) for each in self.variables
        ]
        return point

    def values(self, point: Floats) -> Floats:
        """Return the variables at a point, in their own units."""
        least, most = np.reshape([(each.least, each.most) for each in self.variables], (-1, 2)).T
        return np.asarray(np.clip(least + point[: len(least)] * (most - least), least, most))

    def weights(self, point: Floats) -> Floats:
        """Return the weights of the changes of breadths at a point, from -1 to 1."""
        return 2 * point[len(self.variables) :] - 1

    def unshaped(self, point: Floats) -> Case:
        """Build the case with a point's variables, before any change of breadths. The latest such case is kept."""
        key = point[: len(self.variables)].tobytes()
        if self._latest is None or self._latest[0] != key:
            case, values = dataclasses.replace(self.parent, _keys=self._keys), self.values(point)
            if self.paths:
                settings = self._settings.replaced(dict(zip(self.paths, values.tolist(), strict=False)))
                case = with_workers(build_case(settings.to_dict(), self._read, case.inputs), workers_of(case))
                case = with_towed(case, towed_of(self.parent))
            if len(case.vessel.hulls) != len(self.parent.vessel.hulls):
                raise InputError("The number of bodies in the water has changed. Narrow the variables' ranges.")
            if case.speeds != self.parent.speeds:  # The case gives Froude numbers, and its length has changed.
                keys = keys_of(case) | {"speeds": {"speed": list(self.parent.speeds)}}
                case = dataclasses.replace(case, speeds=self.parent.speeds, _keys=keys)
            if self.forms.changes:
                case = dataclasses.replace(case, vessel=self.forms.apply(case.vessel, values[len(self.paths) :]))
            self._latest = key, case
        return self._latest[1]

    def case(self, point: Floats) -> Case:
        """Build a point's design. Raise `InputError` if there is none, as when a strut is wider than its pontoon."""
        case, weights = self.unshaped(point), self.weights(point)
        return dataclasses.replace(case, vessel=self.reshaping.apply(case.vessel, weights)) if weights.any() else case

    def _check_centre_of_mass(self, keys: Optimize) -> None:
        """Refuse a centre of mass as a variable where it would change nothing, or contradict a constraint."""
        varied = [path for path in self.paths if path.startswith("attitude.")]
        if varied and not (self._settings.attitude.free or keys.constraints.seaway):
            raise InputError(f"{varied[0]} changes nothing while the vessel is held. Set free = true under [attitude].")
        fixed_heights = keys.constraints.centre_of_mass_z, self._settings.speed_loss.centre_of_mass_z
        if "attitude.centre_of_mass_z" in varied and fixed_heights != (None, None):
            raise InputError(
                "attitude.centre_of_mass_z cannot vary while [optimize.constraints] or [speed_loss] gives a fixed "
                "centre_of_mass_z. Remove one of them."
            )

    def _bodies_of(self, shape: Shape) -> list[int]:
        """Return the positions, among the vessel's hulls, of the bodies that a shape's `body` and `kind` pick."""
        hulls, tables = self.parent.vessel.hulls, self._keys["bodies"]
        bodies = range(len(hulls))
        if shape.body is not None:
            table = position(tables, shape.body, "optimize.shapes")
            water = self._keys.get("water", {})
            counts = [len(build_case({"bodies": [body], "water": water}, self._read).vessel.hulls) for body in tables]
            if sum(counts) != len(hulls):
                raise InputError(
                    "optimize.shapes cannot pick a body while [floating] lifts one clear. Remove that one."
                )
            bodies = bodies[sum(counts[:table]) :][: counts[table]]
        chosen = [index for index in bodies if shape.kind in (None, hulls[index].kind)]
        if not chosen and shape.kind == "hull" and any("file" in body for body in tables):
            # If the reader divided a hull into struts and pontoons, then kind = "hull" picks those parts.
            divided = [len(group) > 1 for group in assemblies(hulls) for _ in group]
            chosen = [index for index in bodies if divided[index]]
        if not chosen:
            raise InputError(f"optimize.shapes: there is no {shape.kind} to change. Give another kind, or none.")
        return chosen

    def _read(self, file: str, options: Keys) -> HullFile:
        return self._contents(file, json.dumps(options))

    def _read_anew(self, file: str, options: str) -> HullFile:
        return unwarned(read_file)(self._files[file], **json.loads(options))
