"""A check of what the speed-loss method assumes: that the SWATH runs nearly level in calm water."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from michell import Finding, InputError
from michell_design.cases.case import Case, balance_of, keys_of, with_keys
from seakeeping import SwathParticulars
from seakeeping.attitude.result import gathered

# The method's own allowance for sinkage and trim is up to about this share of a usual clearance.
_NOTABLE = 1 / 3
_MOST_SPEEDS = 5


def attitude_findings(case: Case, ship: SwathParticulars, promised: ArrayLike) -> Iterator[Finding]:
    """Warn where the running attitude takes much of the clearance, or has no solution.

    It is found at the ship's speed in calm water, and over the range of the speeds that are `promised`, m/s.
    """
    speeds = np.union1d(promised, ship.speed)
    speeds = speeds[speeds > 0]
    # Speeds this close share an attitude, and by panels each takes seconds.
    count = min(1 + int(20 * (1 - speeds[0] / speeds[-1])), _MOST_SPEEDS)
    speeds = np.linspace(speeds[-1], speeds[0], count)
    if (height := keys_of(case).get("speed_loss", {}).get("centre_of_mass_z")) is not None:
        case = with_keys(case, attitude={"centre_of_mass_z": height})
    unknown = Finding(
        "speed-loss-without-attitude",
        "The paper's method assumes a ship that runs nearly level, which its running attitude does not confirm. ",
    )
    try:
        balance = balance_of(case, speeds)
        running = gathered(balance, balance.solve())
    except InputError as error:
        yield unknown + error.finding
        return
    for reason in dict.fromkeys(running.reason[running.status != "ok"].tolist()):
        template = "At {speeds:each speed} in calm water there is none: {reason}."
        yield unknown + Finding(unknown.code, template, speeds=speeds[running.reason == reason], reason=reason)

    lost = np.ma.maximum(running.bow_sinkage, running.stern_sinkage).filled(0.0)
    if lost[worst := int(lost.argmax())] > _NOTABLE * ship.clearance:
        yield Finding(
            "attitude-takes-clearance",
            "At {speed:speed} in calm water the {end} sinks by {sinkage:.2f} m, with a trim of {trim_deg:.1f} degrees, "
            "and the clearance is {clearance:g} m{consequence}. The paper's method assumes a ship that runs "
            "nearly level, so do not rely on it. Level it with its fins or its centre of mass: see michell attitude.",
            speed=float(speeds[worst]),
            end="bow" if running.trim_deg[worst] < 0 else "stern",
            sinkage=float(lost[worst]),
            trim_deg=float(running.trim_deg[worst]),
            clearance=ship.clearance,
            consequence=", so the wet deck is under water" if lost[worst] >= ship.clearance else "",
        )
