"""The balance at all the planing speeds of a curve at once.

The forces on planing surfaces are closed forms, so an array of speeds costs little more than one. A speed that does
not come straight to a stable attitude is left to the general solver, which can say why.
"""

import numpy as np

from empirical.methods.thin_ship import thin_ship_waves
from empirical.planing.craft import Support, Wetted
from empirical.resistance.total import TotalResistance
from michell.base import Deferred, Floats, adopted
from michell.geometry import MAX_TRIM_DEG
from seakeeping.attitude.forces import Forces, State
from seakeeping.attitude.ship import Pose
from seakeeping.attitude.solver import AIM, OutOfReachError, Start

_MOST_STEPS = 8
_DIFFERENCE = 1e-5  # longest steps: these forces have no ripples


def planing_states(forces: Forces, starts: Floats) -> list[tuple[Start, State] | None]:
    """Apply Newton's method to `forces` at an array of speeds, from attitudes of (2, speeds)."""
    ship, attitudes, before = forces.ship, starts, np.zeros(len(forces.speed))
    longest = ship.longest_step[:, None]
    shifts = (_DIFFERENCE * longest * np.eye(2, 3, 1))[..., None]

    def pose(rise: Floats, trim: Floats) -> Pose:
        return Pose(0.0 - rise * ship.length, trim, ship.pivot)

    with np.errstate(all="ignore"):
        try:
            for _ in range(_MOST_STEPS):
                imbalances = forces.planing_imbalance(pose(*(attitudes[:, None] + shifts)))
                left = imbalances[:, 0]
                (a, b), (c, d) = stiffness = (left[:, None] - imbalances[:, 1:]) / (_DIFFERENCE * longest)
                steps = np.array([d * left[0] - b * left[1], a * left[1] - c * left[0]]) / (a * d - b * c)
                attitudes = attitudes + steps / np.maximum(np.hypot(*(steps / longest)), 1.0)
                # Each step squares the imbalance. The state shows whether this one left as little as that foretells.
                size = np.abs(left).max(axis=0)
                if not ((size > AIM) & (size**3 > 0.1 * AIM * before**2)).any():
                    break
                before = size
            state = forces.planing_state(pose(*attitudes))
        except OutOfReachError:
            return [None] * len(forces.speed)
        is_found = (np.abs(state.imbalance).max(axis=0) <= AIM) & (state.clearance > 0)
        is_found &= (a > 0) & (a * d > b * c) & (np.abs(attitudes[1]) <= np.radians(MAX_TRIM_DEG))
    found = zip(map(Start, attitudes.T, stiffness.transpose(2, 0, 1)), _at_each_speed(state, forces), strict=True)
    return [each if is_kept else None for each, is_kept in zip(found, is_found.tolist(), strict=True)]


def _at_each_speed(state: State, forces: Forces) -> list[State]:
    """Split a state of arrays into states of floats."""
    assert state.support is not None
    ship, whole, zero = forces.ship, vars(state.parts), np.zeros(len(forces.speed))
    columns = {
        name: value.tolist() if value.ndim == 1 else value
        for name, value in whole.items()
        if isinstance(value, np.ndarray)
    }
    surfaces = [
        [Wetted(each.surface, *row) for row in np.transpose(each[1:]).tolist()] for each in state.support.wetted
    ]
    numbers = [*state.pose[:2], state.resistance, state.lift, state.upward_pull + zero, state.clearance]
    states = []
    for (sinkage, trim, resistance, lift, upward, clearance), imbalance, row, wetted in zip(
        np.array(numbers).T.tolist(),
        state.imbalance.T,
        zip(*columns.values(), strict=True),
        zip(*surfaces, strict=True),
        strict=True,
    ):
        fields = whole | dict(zip(columns, row, strict=True))
        fields["waves"] = Deferred(thin_ship_waves, ship.vessel, fields["speed"], ship.water, forces.options.flow)
        pose, parts, support = Pose(sinkage, trim, ship.pivot), adopted(TotalResistance, fields), Support(1.0, wetted)
        states.append(State(pose, imbalance, resistance, lift, upward, parts, state.wet, clearance, support))
    return states
