"""The public calls for the running attitude."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from empirical.resistance.total import KEYWORDS
from michell import Hull, Vessel, Water
from michell.base import issue_warnings, known_keywords, merged, warns, whole_number
from seakeeping.attitude.balance import Balance
from seakeeping.attitude.drives import Drive, Shaft, unloading_force
from seakeeping.attitude.fins import Fin
from seakeeping.attitude.given_loads import LoadFunction
from seakeeping.attitude.result import RunningAttitude, solved
from seakeeping.attitude.ship import CentreOfMass

_MOST_RUNS = 50
_SHARED_KEYWORDS = ("mass", "centre_of_mass", "shaft", "fins", "loads", "extra_loads", *KEYWORDS)


@warns
def running_attitude(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    *,
    mass: float | None = None,
    centre_of_mass: CentreOfMass | None = None,
    drive: Drive | None = None,
    shaft: Shaft | None = None,
    fins: Iterable[Fin] = (),
    loads: LoadFunction | None = None,
    extra_loads: LoadFunction | None = None,
    **keywords: Any,
) -> RunningAttitude:
    """Find the sinkage, trim and thrust at which all forces and moments balance, to 1e-6 of the weight.

    Buoyancy, lift and resistance are all those of the sunk and trimmed vessel, which is held upright.
    On a rare small step in the loads, `imbalance` may reach 5e-4. With a slow method, the flow is solved anew
    until the attitude moves by under 0.0003 lengths and 0.06 degrees.
    A speed with no stable equilibrium has a `status` that says so, and no values.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies, as it floats at rest.
    speed
        m/s, one or an array.
    water
        Deep, open sea water at 15 °C if not given. A depth or a width brings squat.
    mass
        kg. By default, what the vessel displaces as given.
    centre_of_mass
        (x, z) in m. Either may be None: x is then that of the centre of buoyancy, and z the waterline.
    drive
        "self_propelled", "towed_on_shaft_line", "towed_at_centre_of_mass" or "towed_and_unloaded".
        By default the first if there is a `shaft`, and otherwise the third, which needs none.
    shaft
        The line of thrust.
    fins
        Any number of `Fin`. The result then tells what each does, and at which speed the vessel turns unstable.
    loads, extra_loads
        Functions of speed, sinkage and trim_deg that return a `Load` or a list of them. `extra_loads` are added.
        `loads` replace the flow's lift and moment, and the wave resistance too if they have a drag.
    **keywords
        Those of `empirical.total_resistance`, such as `method` and `calibration`.

    Returns
    -------
    RunningAttitude
        The sinkage, trim, resistance and thrust at each speed.

    Examples
    --------
    >>> import michell
    >>> result = running_attitude(michell.shapes.wigley(length=100, beam=10, draft=6.25), 15.66)
    >>> result.status, round(result.sinkage, 1), round(result.trim_deg)
    ('ok', 0.6, 2)
    """
    known_keywords(keywords, ("drive", *_SHARED_KEYWORDS), "an argument of running_attitude")
    balance = Balance(
        vessel,
        speed,
        water,
        mass=mass,
        centre_of_mass=centre_of_mass,
        drive=drive,
        shaft=shaft,
        fins=fins,
        loads=loads,
        extra_loads=extra_loads,
        **keywords,
    )
    return solved(balance)


def unloading_runs(
    vessel: Hull | Vessel, speed: ArrayLike, water: Water | None = None, *, shaft: Shaft, runs: int = 4, **keywords: Any
) -> tuple[RunningAttitude, ...]:
    """Simulate a towing test in which the model is towed on the shaft line, and unloaded step by step.

    The first step has no unloading. Each later one has the `unloading_force` of the last result at its speed,
    and the steps converge on self-propulsion.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies, as it floats at rest.
    speed
        m/s, one or an array.
    water
        Deep, open sea water at 15 °C if not given. A depth or a width brings squat.
    shaft
        The line of thrust.
    runs
        The number of steps.
    **keywords
        Those of `running_attitude`, but for `drive`.

    Returns
    -------
    tuple of RunningAttitude
        One for each step.

    Examples
    --------
    >>> import michell
    >>> hull, shaft = michell.shapes.wigley(length=30, beam=3, draft=1.8), Shaft(x=-12, z=-1.5, angle_deg=8)
    >>> [step.unloading > 0 for step in unloading_runs(hull, 7.0, shaft=shaft, runs=2)]
    [False, True]
    """
    known_keywords(keywords, ("runs", *_SHARED_KEYWORDS), "an argument of unloading_runs")
    runs = whole_number("runs", runs, 1, _MOST_RUNS)
    balance = Balance(vessel, speed, water, drive="towed_on_shaft_line", shaft=shaft, **keywords)
    unloading, results = np.zeros(balance.speeds.shape), []
    for _ in range(runs):
        results.append(result := solved(balance, unloading))
        for index in np.flatnonzero(np.ravel(result.status) == "ok").tolist():
            resistance, trim_deg = (np.ravel(values)[index] for values in (result.resistance, result.trim_deg))
            unloading.flat[index] = unloading_force(max(resistance, 0.0), trim_deg, shaft.angle_deg)
    issue_warnings(merged(finding for result in results for finding in result.warnings))
    return tuple(results)
