"""The flow by panels at one speed, round a vessel as it runs."""

from dataclasses import dataclass

import numpy as np

from michell import FlowField, InputError, Vessel, panel_flow
from michell.base import Floats, positive_number, quietly
from michell_design.cases import calls
from michell_design.cases.case import Case, balance_of, keys_of
from seakeeping.attitude.result import gathered


@dataclass(frozen=True, eq=False)
class NearFlow:
    """What tables and plots show of it. `vessel` is sunk and trimmed by `attitude`, in m and degrees, if it is free."""

    case: Case
    speed: float
    froude: float
    attitude: tuple[float, float] | None
    vessel: Vessel
    field: FlowField
    warnings: tuple[str, ...]

    @property
    def profiles(self) -> list[tuple[int, Floats]]:
        """The index and the wave profile of each body that pierces the surface."""
        return [(index, profile) for index, profile in enumerate(self.field.profiles) if len(profile)]

    def region(self, astern: float | None = None, abeam: float | None = None) -> tuple[Floats, Floats]:
        """Return the least and greatest x, and y, of the water that was solved, as far as the limits given."""
        points = np.concatenate([grid.reshape(-1, 3) for grid in self.field.surface])
        least, most = points.min(axis=0), points.max(axis=0)
        if astern is not None:
            least[0] = max(least[0], self.field.corners[..., 0].min() - positive_number("--astern", astern))
        if abeam is not None:
            abeam = positive_number("--abeam", abeam)
            least[1], most[1] = max(least[1], -abeam), min(most[1], abeam)
            if least[1] >= most[1]:
                raise InputError(f"--abeam is {abeam:g}, which ends short of the water near the vessel. Give more.")
        return np.array([least[0], most[0]]), np.array([least[1], most[1]])

    def describe_attitude(self) -> str:
        """Say how the vessel sits, for a heading."""
        if self.attitude is None:
            return "held fixed"
        return f"sinkage {self.attitude[0]:z.3g} m, trim {self.attitude[1]:z.2f} degrees"


def near_flow(case: Case, speed: float) -> NearFlow:
    """Solve the flow at a speed in m/s, and leave the raising of the warnings to the caller."""
    speed, vessel, attitude = positive_number("speed", speed), case.vessel, None
    findings: tuple[str, ...] = ()
    with quietly():
        if calls.is_free(keys_of(case)):
            balance = balance_of(case, speed)
            running = gathered(balance, balance.solve())
            if running.status != "ok":
                raise InputError(f"There is no running attitude at this speed: {running.reason}. Give --no-free.")
            attitude, findings = (running.sinkage, running.trim_deg), running.warnings
            vessel = vessel.refloated(sinkage=running.sinkage, trim_deg=running.trim_deg)
        flow = panel_flow(vessel, speed, case.water, fineness=calls.fineness(keys_of(case)))
    if (field := flow.fields[0]) is None:
        raise InputError(f"At {speed:.3g} m/s the waves are too short for the panels to draw. Give a higher speed.")
    froude = speed / (case.water.gravity * case.vessel.hydrostatics.length) ** 0.5
    return NearFlow(case, speed, froude, attitude, vessel, field, tuple(dict.fromkeys(findings + flow.warnings)))
