"""The parts of the resistance at the running attitude, in the form that power, tables and plots take."""

import dataclasses
from typing import Any

import numpy as np

from empirical.resistance.total import PARTS, TotalResistance
from michell import InputError
from seakeeping.attitude.curve import Balance
from seakeeping.attitude.result import findings


def free_resistance(balance: Balance) -> TotalResistance:
    """Return the resistance at each speed that has a stable equilibrium. The warnings name the others.

    Froude numbers, coefficients, wetted areas and form factors stay those of the vessel at rest.
    """
    outcomes, fixed = balance.solve(), balance.fixed
    states = [outcome.state for outcome in outcomes if outcome.state]
    if not states:
        raise InputError(f"There is no running attitude at any speed: {outcomes[0].reason}. Hold the vessel fixed.")
    shape = balance.speeds.shape if len(states) == len(outcomes) else (len(states),)
    bodies = len(balance.ship.bodies)

    def stacked(records: list[Any], *names: str) -> dict[str, Any]:
        return {name: np.reshape([getattr(record, name) for record in records], shape) for name in names}

    def by_body(records: list[Any], name: str, axes: int) -> dict[str, Any]:
        """A body that is clear of the water counts as zero."""
        table = np.zeros((len(states), *[bodies] * axes))
        for row, state, record in zip(table, states, records, strict=True):
            row[np.ix_(*[state.wet] * axes)] = getattr(record, name)
        return {name: table.reshape(*shape, *table.shape[1:])}

    totals, waves = [state.parts for state in states], [state.parts.waves for state in states]
    fields = stacked(totals, "speed", "froude", "total", "uncertainty", "effective_power", *PARTS)
    wave_fields = stacked(waves, "speed", "froude", "resistance", "transverse", "divergent", "error")
    unit = np.maximum(0.5 * balance.ship.water.density * sum(fixed.wetted_areas) * fields["speed"] ** 2, 1e-200)
    wave_fields |= by_body(waves, "components", 2) | {"coefficient": wave_fields["resistance"] / unit}
    fields |= by_body(totals, "reynolds", 1) | by_body(totals, "body_friction", 1)
    return dataclasses.replace(
        fixed,
        **fields,
        coefficient=fields["total"] / unit,
        waves=dataclasses.replace(fixed.waves, **wave_fields),
        warnings=findings(balance, outcomes),
    )
