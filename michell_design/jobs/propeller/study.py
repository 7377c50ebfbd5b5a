"""The best propeller for a case at its highest speed."""

import dataclasses

from empirical import PropellerChoice, best_propeller
from michell import Finding, InputError
from michell.base import merged, positive_number, unwarned
from michell_design.cases import Keys, calls
from michell_design.cases.case import Case, keys_of, resistance_of

_CHOSEN = ("diameter", "pitch_ratio", "area_ratio", "table")


def choose(
    case: Case, given: Keys, greatest_diameter: float | None, rpm: float | None, keller_allowance: float | None
) -> PropellerChoice:
    """Choose a propeller. The case's own, under the `given` keys, sets all that is not chosen, and bounds the size."""
    propulsion = keys_of(case).get("propulsion", {})
    own = propulsion.get("propeller", {}) | given
    if greatest_diameter is None and rpm is None and (greatest_diameter := own.get("diameter")) is None:
        raise InputError(Finding("no-propeller-bound", "Give `greatest_diameter`, `rpm`, or both."))
    resistance = resistance_of(case, max(case.speeds))
    choice = unwarned(best_propeller)(
        resistance,
        greatest_diameter=greatest_diameter,
        revolutions=None if rpm is None else positive_number("--rpm", rpm) / 60,
        keller_allowance=keller_allowance,
        **{name: value for name, value in own.items() if name not in _CHOSEN},
    )
    driven = keys_of(case) | {"propulsion": calls.with_propeller(propulsion, choice.propeller)}
    needed = calls.power_for(driven, resistance)  # With the case's gears and its sea margin.
    return dataclasses.replace(choice, power=needed, warnings=merged(needed.warnings))
