"""How far a planing craft is from porpoising, as a measure that is smooth in its design."""

import numpy as np

from empirical.planing.savitsky import porpoising_trim_deg
from michell import Finding, InputError
from michell.base import Floats
from seakeeping.attitude.balance import Balance


def porpoising_margins_deg(balance: Balance) -> Floats:
    """Return Savitsky's limit of trim less the running trim, for each surface at each speed. All speeds must plane."""
    margins, density = [], balance.ship.water.density
    for speed, outcome in zip(balance.speeds.ravel().tolist(), balance.solve(), strict=True):
        if not (outcome.state and outcome.state.support):
            template = "At {speed:speed} the vessel does not plane, or has no attitude, so it has no porpoising margin."
            raise InputError(Finding("no-porpoising-margin", template, speed=speed))
        for each in outcome.state.support.wetted:
            lift = each.lift / (0.5 * density * (speed * each.surface.chine_beam) ** 2)
            margins.append(porpoising_trim_deg(lift, each.surface.deadrise_deg) - each.trim_deg)
    return np.array(margins)
