"""The options of a sum of resistance, checked and held in one frozen record."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import one_or_each
from empirical.methods import DEFAULT_METHOD, FlowMethod, flow_method
from empirical.methods.protocol import Constants, FlowOptions
from empirical.resistance.allowance import CORRELATION_ALLOWANCE, Allowance
from empirical.resistance.appendages import Appendage, checked_appendages
from empirical.resistance.correction import Calibration, Correction, Theory
from empirical.resistance.friction import FRICTION_LINES
from michell import Hull, InputError, Vessel
from michell.base import PerSpeed, non_negative_number, one_of, positive_number, true_or_false
from michell.geometry import hulls_of, passed_to_parts

PARTS = ("wave", "friction", "viscous_pressure", "roughness", "transom", "spray", "appendage", "air")

SPRAY_COEFFICIENT = 0.24  # Hoerner 1965
AIR_DRAG_COEFFICIENT = 0.8  # ITTC 7.5-02-03-01.4
AIR_DENSITY = 1.225  # kg/m³, at sea level and 15 °C

Overrides: TypeAlias = Mapping[str, ArrayLike | Callable[[PerSpeed], ArrayLike]]

_UNFITTED = Constants()


class Options(NamedTuple):
    """The keywords of `total_resistance`, for one vessel.

    `form_factors` has a k for each body, or is None if they are to be estimated. `air_drag_factor` is the air's drag
    over the speed squared, kg/m.
    """

    method: FlowMethod
    constants: Constants
    flow: FlowOptions
    friction_line: str
    form_factors: tuple[float, ...] | None
    correlation_allowance: Allowance
    roughness_height: float | None
    appendages: tuple[Appendage, ...]
    spray_coefficient: float
    air_drag_factor: float
    overrides: Overrides
    correction: Correction | None = None

    def with_method(self, method: FlowMethod) -> "Options":
        """Return the same options for another flow method, with that method's constants."""
        return self._replace(method=method, constants=method.constants if self.flow.real_fluid else _UNFITTED)

    def overridden(self, speed: PerSpeed) -> dict[str, PerSpeed]:
        """Return the forces that the user gives in place of components, N. Each is zero at rest."""
        forces = {}
        for name, given in self.overrides.items():
            values = given(speed) if callable(given) else given
            checked = one_or_each(f"overrides[{name!r}]", values, np.shape(speed), "speed") * (speed > 0)
            forces[name] = checked if checked.ndim else checked.item()
        return forces


def checked_options(
    vessel: Hull | Vessel,
    method: str = DEFAULT_METHOD.name,
    real_fluid: bool = True,
    friction_line: str = "ittc57",
    form_factor: ArrayLike | None = None,
    correlation_allowance: Allowance = CORRELATION_ALLOWANCE,
    roughness_height: float | None = None,
    appendages: Iterable[Appendage] = (),
    spray_coefficient: float = SPRAY_COEFFICIENT,
    frontal_area: float = 0.0,
    air_drag_coefficient: float = AIR_DRAG_COEFFICIENT,
    air_density: float = AIR_DENSITY,
    overrides: Overrides | None = None,
    rtol: float = 1e-4,
    angles: int | None = None,
    fineness: float = 1.0,
    workers: int = 1,
    calibration: Calibration | None = None,
    chine_beam: float | None = None,
    deadrise_deg: float | None = None,
) -> Options:
    """Check the keywords of `total_resistance`. The flow method and the allowance check their own when used."""
    chosen, real_fluid = flow_method(method), true_or_false("real_fluid", real_fluid)
    one_of("friction_line", friction_line, FRICTION_LINES)
    air_drag_area = non_negative_number("frontal_area", frontal_area)
    air_drag_area *= non_negative_number("air_drag_coefficient", air_drag_coefficient)
    return Options(
        chosen,
        chosen.constants if real_fluid else _UNFITTED,
        FlowOptions(real_fluid, rtol, angles, fineness, workers, True, chine_beam, deadrise_deg),
        friction_line,
        None if form_factor is None else _checked_form_factors(form_factor, hulls_of(vessel)),
        correlation_allowance,
        roughness_height,
        checked_appendages(appendages),
        non_negative_number("spray_coefficient", spray_coefficient),
        0.5 * positive_number("air_density", air_density) * air_drag_area,
        {} if overrides is None else _checked_overrides(overrides),
        None if calibration is None else Correction(calibration, vessel, Theory(method, real_fluid, friction_line)),
    )


def _checked_form_factors(given: ArrayLike, hulls: tuple[Hull, ...]) -> tuple[float, ...]:
    given = passed_to_parts("form_factor", given, hulls)
    return tuple(one_or_each("form_factor", given, (len(hulls),), "body").tolist())


def _checked_overrides(overrides: Overrides) -> Overrides:
    if not isinstance(overrides, Mapping):
        raise InputError(f"overrides is {overrides!r:.60}, but must map parts to forces, as {{'transom': 0}} does.")
    for name in overrides:
        one_of("A key of overrides", name, PARTS)
    return dict(overrides)
