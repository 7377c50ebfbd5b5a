"""The result of a balance, and its findings."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from empirical.resistance.correction import VISCOUS_PARTS, WAVE_PARTS, Basis
from empirical.resistance.total import basis_of
from michell import Finding
from michell.base import Curve, PerSpeed, merged, per_speed
from seakeeping.attitude.balance import Balance, Outcome
from seakeeping.attitude.drives import Drive
from seakeeping.attitude.forces import State
from seakeeping.attitude.level import LevelStudy


@dataclass(frozen=True, eq=False)
class FinEffect(Curve):
    """What one `Fin` does, with all of its count.

    Attributes
    ----------
    speed, name
        m/s, and the fin's.
    lift, drag, attack_deg
        At the running attitude: N, and the angle at which it meets the flow.
    stability
        What it adds to the vessel's `pitch_stability`, m.
    level_angle_deg
        The `angle_deg` that leaves no trim, while other fins stay as set. There is none if it would stall.
    """

    name: str
    lift: PerSpeed
    drag: PerSpeed
    attack_deg: PerSpeed
    stability: PerSpeed
    level_angle_deg: PerSpeed


@dataclass(frozen=True, eq=False)
class RunningAttitude(Curve):
    """How a vessel runs: floats for one speed, masked arrays for many.

    Where `status` is not "ok" there is no answer: the values are masked, or None for one speed.

    Attributes
    ----------
    speed, froude
        m/s, and the Froude number on the wetted length at rest.
    status, reason
        For each speed "ok", "unstable", "aground", "no_equilibrium" or one of `michell.PanelFlow`'s, and in words why.
    sinkage, trim_deg
        From the vessel as given: m down at mid-length, and bow up.
    bow_sinkage, stern_sinkage
        At the ends of the wetted length at rest, m down.
    clearance, grounding_speed
        The least water under the keel, m, and the speed at which thin-ship theory leaves none, m/s. Both are None in
        deep water. So is the speed if it is over 0.9 of the critical one, or if loads are given.
    resistance, fixed_resistance
        N: at that attitude with any fins and extra drag, and of the vessel held as given.
    uncertainty
        N either way of the resistance, within which most towing tests would lie.
    wave_resistance, wetted_area
        At that attitude: N and m².
    lift
        Of the flow, the fins and any given loads, without buoyancy, N. A planing surface's holds its buoyancy.
    thrust
        Along the shaft if self-propelled, and otherwise the horizontal tow force, N.
    unloading
        The upward part of the drive's force, N.
    imbalance
        What is left of the force over the weight, or of the moment over weight times length: the greater.
    fins
        A `FinEffect` for each fin. Without fins, the next three are None.
    pitch_stability
        The longitudinal metacentric height under way, m, at the attitude of rest, whatever the status.
    unstable_speed, unstable_speed_without_fins
        The lowest speed at which that height is zero, m/s. None if there is none up to the highest speed.
    drive, mass, centre_of_mass
        As used: kg, and (x, z) in m.
    notes, warnings
        What was assumed, and what was also raised as `RangeWarning`.
    """

    froude: PerSpeed
    status: PerSpeed
    reason: PerSpeed
    sinkage: PerSpeed
    trim_deg: PerSpeed
    resistance: PerSpeed
    fixed_resistance: PerSpeed
    wave_resistance: PerSpeed
    wetted_area: PerSpeed
    lift: PerSpeed
    thrust: PerSpeed
    unloading: PerSpeed
    imbalance: PerSpeed
    drive: Drive
    mass: float
    centre_of_mass: tuple[float, float]
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    uncertainty: PerSpeed = None
    bow_sinkage: PerSpeed = None
    stern_sinkage: PerSpeed = None
    clearance: PerSpeed = None
    grounding_speed: float | None = None
    fins: tuple[FinEffect, ...] = ()
    pitch_stability: PerSpeed = None
    unstable_speed: float | None = None
    unstable_speed_without_fins: float | None = None
    _basis: Basis | None = field(default=None, repr=False)


def gathered(balance: Balance, outcomes: list[Outcome]) -> RunningAttitude:
    """Put the outcomes of all speeds together, without the study of any fins."""
    shape, ship, drive = balance.speeds.shape, balance.ship, balance.pull.drive

    def column(value: Callable[[State], float]) -> PerSpeed:
        return per_speed([value(outcome.state) if outcome.state else None for outcome in outcomes], shape)

    parts = {name: column(operator.attrgetter(f"parts.{name}")) for name in (*VISCOUS_PARTS, *WAVE_PARTS)}
    return RunningAttitude(
        speed=balance.speeds,
        froude=balance.fixed.froude,
        status=np.reshape([outcome.status for outcome in outcomes], shape),
        reason=np.reshape([outcome.reason for outcome in outcomes], shape),
        sinkage=column(lambda state: state.pose.sinkage),
        trim_deg=column(lambda state: math.degrees(state.pose.trim)),
        bow_sinkage=column(lambda state: state.pose.sinkage_at(ship.ends[1])),
        stern_sinkage=column(lambda state: state.pose.sinkage_at(ship.ends[0])),
        clearance=None if ship.water.depth is None else column(lambda state: state.clearance),
        grounding_speed=balance.grounding_speed,
        resistance=column(lambda state: state.resistance),
        uncertainty=column(lambda state: state.parts.uncertainty),
        fixed_resistance=balance.fixed.total,
        wave_resistance=column(lambda state: state.parts.wave),
        wetted_area=column(_wetted_area),
        lift=column(lambda state: state.lift),
        thrust=column(
            lambda state: (
                math.hypot(state.resistance, state.upward_pull) if drive == "self_propelled" else state.resistance
            )
        ),
        unloading=column(lambda state: state.upward_pull),
        imbalance=column(lambda state: float(np.abs(state.imbalance).max())),
        drive=drive,
        mass=ship.mass,
        centre_of_mass=ship.centre_of_mass,
        notes=balance.notes,
        warnings=findings(balance, outcomes),
        _basis=basis_of(balance.fixed)._replace(parts=parts),
    )


def _wetted_area(state: State) -> float:
    area, support = sum(state.parts.wetted_areas), state.support
    return float(support.blended(area, sum(each.area for each in support.wetted))) if support else area


def solved(balance: Balance, unloading: ArrayLike = 0.0) -> RunningAttitude:
    """Solve a balance, and find what its fins do."""
    outcomes = balance.solve(unloading)
    result = gathered(balance, outcomes)
    if not balance.foils:
        return result
    study = LevelStudy(balance, unloading)
    shape, levels, effects = balance.speeds.shape, study.levels(), []
    poses = [outcome.state and outcome.state.pose for outcome in outcomes]
    for number, foil in enumerate(balance.foils):
        forces = [pose and foil.forces(speed, pose) for speed, pose in zip(balance.speeds.flat, poses, strict=True)]
        effects.append(
            FinEffect(
                speed=balance.speeds,
                name=foil.fin.name,
                lift=per_speed([each and each[0] for each in forces], shape),
                drag=per_speed([each and each[1] for each in forces], shape),
                attack_deg=per_speed([pose and math.degrees(foil.angle + pose.trim) for pose in poses], shape),
                stability=per_speed([level.shares[number] for level in levels], shape),
                level_angle_deg=per_speed([level.angles[number] for level in levels], shape),
            )
        )
    return replace(
        result,
        fins=tuple(effects),
        pitch_stability=per_speed([level.stability for level in levels], shape),
        unstable_speed=study.unstable_speed(balance.foils),
        unstable_speed_without_fins=study.unstable_speed(()),
    )


def findings(balance: Balance, outcomes: list[Outcome]) -> tuple[Finding, ...]:
    """Return the warnings of the resistance at rest, and those of the outcomes."""
    return merged([*balance.fixed.warnings, *(finding for outcome in outcomes for finding in outcome.findings)])
