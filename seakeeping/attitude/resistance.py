"""The parts of the resistance at the running attitude, in the form that power, tables and plots take."""

import dataclasses
from typing import Any

import numpy as np

from empirical.resistance.options import PARTS
from empirical.resistance.total import TotalResistance, at_speeds, basis_of
from michell import Finding, InputError, PanelFlow, WaveResistance
from michell.base import Deferred, Floats
from seakeeping.attitude.balance import Balance
from seakeeping.attitude.forces import State
from seakeeping.attitude.result import findings


def free_resistance(balance: Balance) -> TotalResistance:
    """Return the resistance at each speed that has a stable equilibrium. The warnings name the others.

    Froude numbers, coefficients, wetted areas and form factors stay those of the vessel at rest.
    """
    outcomes, fixed = balance.solve(), balance.fixed
    states = [outcome.state for outcome in outcomes if outcome.state]
    if not states:
        template = "There is no running attitude at any speed. At {speed:speed}, {reason}. It can only be held fixed."
        speed = balance.speeds.item(0)
        raise InputError(Finding("no-running-attitude", template, speed=speed, reason=outcomes[0].reason))
    is_solved = np.reshape([outcome.state is not None for outcome in outcomes], balance.speeds.shape)
    stack = _Stack(states, balance.speeds.shape if is_solved.all() else (len(states),), len(balance.ship.bodies))
    totals = [state.parts for state in states]
    fields = stack.of(totals, "speed", "total", "uncertainty", "effective_power", *PARTS)
    unit = np.maximum(0.5 * balance.ship.water.density * sum(fixed.wetted_areas) * fields["speed"] ** 2, 1e-200)
    froude = np.asarray(fixed.froude)[is_solved].reshape(stack.shape)
    waves: Any = Deferred(_stacked_waves, stack, froude, unit, fixed)
    return TotalResistance(
        **fields,
        froude=froude,
        coefficient=fields["total"] / unit,
        wetted_areas=fixed.wetted_areas,
        form_factors=fixed.form_factors,
        reynolds=stack.by_body(totals, "reynolds", 1),
        body_friction=stack.by_body(totals, "body_friction", 1),
        waves=waves if balance.options.method.is_slow else waves(),
        warnings=findings(balance, outcomes),
        notes=balance.craft.notes if balance.craft else (),
        flow=fixed.flow and _error_only(at_speeds(fixed.flow, is_solved)),
        critical_range=fixed.critical_range,
        _basis=basis_of(fixed),
    )


@dataclasses.dataclass(frozen=True)
class _Stack:
    """Puts the results of single speeds together, as arrays of `shape`."""

    states: list[State]
    shape: tuple[int, ...]
    bodies: int

    def of(self, records: list[Any], *names: str) -> dict[str, Any]:
        return {name: np.reshape([getattr(record, name) for record in records], self.shape) for name in names}

    def by_body(self, records: list[Any], name: str, axes: int) -> Floats:
        """A body that is clear of the water counts as zero."""
        table = np.zeros((len(records), *[self.bodies] * axes))
        for row, state, record in zip(table, self.states, records, strict=True):
            row[np.ix_(*[state.wet] * axes)] = getattr(record, name)
        return table.reshape(*self.shape, *table.shape[1:])


def _stacked_waves(stack: _Stack, froude: Floats, unit_force: Floats, fixed: TotalResistance) -> WaveResistance:
    waves = [state.parts.waves for state in stack.states]
    fields = stack.of(waves, "speed", "resistance", "transverse", "divergent", "error") | {"froude": froude}
    components, coefficient = stack.by_body(waves, "components", 2), fields["resistance"] / unit_force
    return WaveResistance(**fields, coefficient=coefficient, components=components, warnings=fixed.waves.warnings)


def _error_only(at_rest: PanelFlow) -> PanelFlow:
    """The error of the flow at rest is a fair guide to the running flow's, but its loads and waves are not."""
    nothing: dict[str, Any] = dict.fromkeys(("drag", "lift", "lift_moment", "drag_moment"))
    return dataclasses.replace(at_rest, fields=(None,) * len(at_rest.fields), **nothing)
