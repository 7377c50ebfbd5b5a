"""A towing test scaled with the same viscous drag as the vessel's prediction, so that the two can be compared."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from empirical import Extrapolation, TotalResistance
from empirical.methods.protocol import Flow
from empirical.towing.extrapolation import Drags, Scaling
from michell import Finding, InputError, Vessel, Water
from michell.base import Floats
from seakeeping.attitude.fins import Fin, held_resistance

# The attitude only adjusts a correction, so a test with more speeds than this is interpolated.
_MOST_ATTITUDES = 16
_FOLLOW_THE_ATTITUDE = ("friction", "viscous_pressure", "roughness", "spray")
# The other warnings of a prediction are about its waves and its uncertainty, which a test does not share.
_ABOUT_THE_DRAGS = ("form-factor-large", "form-factor-out-of-range", "roughness-height-unused", "allowance-for-ships")


def scaled_as_predicted(
    scaling: Scaling,
    vessel: Vessel,
    fins: Sequence[Fin],
    keywords: dict[str, Any],
    model_friction_line: str | None = None,
    running: Callable[[Floats], TotalResistance] | None = None,
) -> Extrapolation:
    """Take the model's predicted drags off its resistance, scale the rest by Froude's law, and add the ship's.

    `keywords` are those of `empirical.total_resistance`. If the vessel is free to sink and trim, `running` gives its
    resistance at some speeds. The model is then taken to run at the ship's attitude.
    """
    keywords = keywords | {"overrides": keywords.get("overrides", {}) | {"wave": 0.0}}

    def held(speeds: Floats, water: Water, **changes: Any) -> TotalResistance:
        return held_resistance(vessel, speeds, water, fins, Flow(speeds, drag=None), **keywords | changes)

    ship = held(scaling.speeds, scaling.sea)
    line = {"friction_line": model_friction_line} if model_friction_line else {}
    model = held(scaling.speeds, dataclasses.replace(scaling.sea, viscosity=scaling.model_viscosity), **line)
    findings = tuple(finding for finding in ship.warnings if finding.code in _ABOUT_THE_DRAGS)
    growth = dict.fromkeys(_FOLLOW_THE_ATTITUDE, np.ones_like(scaling.speeds))
    if running and scaling.speeds.any():
        try:
            free = running(_attitude_speeds(scaling.speeds))
        except InputError as error:
            text = "The test is scaled with the wetted area at rest. "
            findings += (Finding("test-scaled-at-rest", text) + error.finding,)
        else:
            fixed = held(free.speed, scaling.sea)
            growth = {name: _growth(scaling.speeds, free, fixed, name) for name in growth}

    def drags(result: TotalResistance) -> Drags:
        grown = {name: getattr(result, name) * growth[name] for name in growth}
        bodies = result.body_friction * growth["friction"][..., None]
        return Drags(bodies, **grown, appendage=result.appendage, air=result.air)

    return scaling.result(drags(ship), drags(model), findings)


def _attitude_speeds(speeds: Floats) -> Floats:
    distinct = np.unique(speeds[speeds > 0])
    return distinct if len(distinct) <= _MOST_ATTITUDES else np.linspace(distinct[0], distinct[-1], _MOST_ATTITUDES)


def _growth(speeds: Floats, free: TotalResistance, fixed: TotalResistance, part: str) -> Floats:
    """Return a part at the running attitude over the same at rest, interpolated where no attitude was found."""
    at_rest = getattr(fixed, part)
    ratios = np.divide(getattr(free, part), at_rest, out=np.ones_like(at_rest), where=at_rest != 0)
    return np.asarray(np.interp(speeds, free.speed, ratios))
