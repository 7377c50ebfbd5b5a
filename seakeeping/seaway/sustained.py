"""The speed that a vessel can hold in a sea, divided as Solomentsev & Gofman (2013) divide it.

The natural loss is what waves and wind cost at constant power. The forced loss is what the master gives up besides, to
keep within the limits. The statistics are computed at a few speeds and wave heights, and interpolated between them.
"""

import functools
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from empirical import Propeller, Waterjet
from empirical.checks import one_or_each
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import (
    MAX_SEA_STATES,
    Floats,
    PerSpeed,
    Record,
    known_keywords,
    merged,
    non_negative_number,
    positive_number,
    warns,
)
from seakeeping.motions.model import MotionModel
from seakeeping.seaway import statistics
from seakeeping.seaway.calm_water import ENGINE_LIMITS, CalmPower, CalmWater
from seakeeping.seaway.impacts import Impacts
from seakeeping.seaway.limits import Limits, Use, unused_findings, uses
from seakeeping.seaway.points import Point
from seakeeping.seaway.response import (
    COARSE_STEP,
    TWO_HOURS,
    SeaResponse,
    checked_seas,
    clearance_findings,
    clearances_of,
    gathered,
    points_for,
)
from seakeeping.seaway.sea import Sea

_MOTION_KEYWORDS = tuple(MotionModel.__init__.__kwdefaults__ or ())
# Shares of the calm-water speed: where the motions are computed, and where the speed that can be held is looked for.
_COMPUTED, _SEARCHED = np.linspace(0, 1, 9), np.linspace(0, 1, 101)
_MOST_HEADINGS = 100
# The speed held is sensitive if this error in the motions would move it by that share of the calm-water speed.
_MOTION_ERROR, _SENSITIVE = 0.1, 0.25


@dataclass(frozen=True, eq=False)
class SustainedSpeed(Record):
    """The speed that a vessel holds: floats for one sea, and arrays with a value for each of many.

    Attributes
    ----------
    seas
        As given, in a tuple.
    calm_speed
        m/s.
    natural_speed
        What the power of the calm-water speed gives against the waves and the wind, m/s.
    speed
        The highest speed, up to that, at which all limits hold, m/s. It is 0 if they hold at none.
    limit, limit_point
        What keeps the speed from being higher: "power", or the name of one of the `Limits`; and the name of its point.
        It is "clearance" where sinkage and trim alone would take a point that has a limit through the surface.
        With a propeller it may be "torque", the engine's limit, or "thrust", if the propeller can give no more.
    utilisation
        How much of the worst limit is used at the natural speed. Over 1, the master slows down. Unlike `speed`, which
        can jump, it is smooth enough for an optimiser.
    wind_resistance
        What the wind adds to the drag in still air, at `speed`, N.
    response
        The statistics at `speed`.
    is_operable
        Whether the limits hold at `speed`, and that is at least `least_speed`.
    least_speed
        As used, m/s.
    operability
        The share of the time in which the service can run.
    mean_speed
        The mean of `speed` over that time, m/s, or None if there is none.
    notes, warnings
        What was assumed, and what was also raised as `RangeWarning`.
    """

    seas: tuple[Sea, ...]
    calm_speed: float
    natural_speed: PerSpeed
    speed: PerSpeed
    limit: PerSpeed
    limit_point: PerSpeed
    utilisation: PerSpeed
    wind_resistance: PerSpeed
    response: SeaResponse
    is_operable: PerSpeed
    least_speed: float
    operability: float
    mean_speed: float | None
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]


@warns
def sustained_speed(
    vessel: Hull | Vessel,
    speed: float,
    sea: Sea | Iterable[Sea],
    water: Water | None = None,
    *,
    limits: Limits | None = None,
    points: Iterable[Point] | None = None,
    probabilities: ArrayLike | None = None,
    least_speed: float | None = None,
    duration: float = TWO_HOURS,
    calm_water: Mapping[str, Any] | None = None,
    propulsor: Propeller | Waterjet | None = None,
    **keywords: Any,
) -> SustainedSpeed:
    """Find the speed that a vessel can hold in some seas, the limit that binds, and how often its service can run.

    The natural speed U is the highest at which (R + R_waves + R_wind) U is within the effective power of the
    calm-water speed. The master then slows down, if need be, until all the limits hold. For a SWATH,
    `swath_speed_loss` is a second estimate, which can differ widely where slams set the speed.

    Parameters
    ----------
    vessel
        A hull, or any number of bodies.
    speed
        In calm water, m/s. It sets the power.
    sea
        One `Sea`, or several, such as the cells of a scatter diagram.
    water
        Sea water at 15 °C if not given.
    limits
        On slamming, acceleration and sickness. Without them there is only the natural loss.
    points
        Where the limits hold. By default there are two: people at the centre of mass, and the bow.
    probabilities
        How often each sea occurs, in any unit. By default all are equally likely.
    least_speed
        Below this the service does not run, m/s. By default it is half the calm-water speed.
    duration
        Of the passage, for the dose of seasickness, s.
    calm_water
        Keywords of `empirical.total_resistance`, such as the `frontal_area` on which the wind acts; `drive` and `shaft`
        for the running attitude; and ``free=True`` for the resistance at that attitude.
    propulsor
        With one, the delivered power is held in place of the effective power, so the efficiency falls as the load
        rises. A propeller's `torque_limit` holds too. The wake stays that of the calm-water speed.
    **keywords
        Those of `wave_response`: `method`, `centre_of_mass`, `gyradii`, `fins`, `roll_damping`, `fineness`, `workers`.

    Returns
    -------
    SustainedSpeed
        The speeds in each sea, with the statistics there.

    Examples
    --------
    >>> import michell
    >>> ferry = michell.Vessel.catamaran(michell.shapes.round_bilge(24, 2.4, 1.1), spacing=6.5)
    >>> held = sustained_speed(ferry, 11.3, [Sea(0.1, 5), Sea(1, 5)], limits=Limits(vertical_acceleration=1.0))
    >>> held.limit.tolist()
    ['power', 'vertical_acceleration']
    """
    known_keywords(keywords, _MOTION_KEYWORDS, "an argument of sustained_speed")
    top, duration = positive_number("speed", speed), positive_number("duration", duration)
    least_speed = top / 2 if least_speed is None else non_negative_number("least_speed", least_speed)
    if not isinstance(limits, Limits | None):
        raise InputError(
            f"limits is {limits!r:.60}, but must be a seakeeping.Limits, such as Limits.nordforsk('naval')."
        )
    seas = tuple(itertools.islice(sea, MAX_SEA_STATES + 1)) if isinstance(sea, Iterable) else (sea,)
    if not 0 < len(seas) <= MAX_SEA_STATES:
        raise InputError(f"A call takes from 1 to {MAX_SEA_STATES:,} seas.")
    weights = one_or_each("probabilities", 1.0 if probabilities is None else probabilities, (len(seas),), "sea")
    if not weights.any():
        raise InputError("The probabilities are all zero. Give how often each sea occurs.")

    model, limits = MotionModel(vessel, water, **keywords), limits or Limits()
    places, calm = points_for(model, points), CalmWater(model, top * _COMPUTED, calm_water)
    findings = [*checked_seas(model, seas), *model.check_speeds(np.array([top])), *unused_findings(limits, places)]
    curves = _Curves(model, calm, seas, places, top, propulsor, findings)

    # Each search has a row for each share of the speed, and a column for each sea.
    grid = np.repeat(_SEARCHED[:, None], len(seas), axis=1)
    loads = curves.engine_loads(grid)
    natural = _highest_within(grid, loads.max(axis=0))
    beyond = (grid <= natural).sum(axis=0).clip(max=len(grid) - 1)
    of_engine = np.array(ENGINE_LIMITS)[loads[:, beyond, np.arange(len(seas))].argmax(axis=0)]
    slowed = grid * natural
    used = list(
        uses(limits, gathered(model, top * slowed, curves.table(slowed), places, curves.clearances(slowed), duration))
    )
    shares = np.array([np.zeros(grid.shape), *(use.share for use in used)])
    worst = shares.max(axis=0)
    held = _highest_within(slowed, worst)
    # The limit that binds is the worst just above the speed that is held, or at the natural speed if none will do.
    is_within = (worst <= 1).any(axis=0)
    above = np.where(is_within, (slowed <= held).sum(axis=0), len(grid)).clip(max=len(grid) - 1)
    binding = np.where(worst[-1] <= 1, 0, shares[:, above, np.arange(len(seas))].argmax(axis=0))
    names = np.array([("power", ""), *((use.limit, use.point) for use in used)])[binding]
    # A clearance can fall too steeply to interpolate, so the last speed that was dry is held.
    held = np.where(is_within & (names[:, 0] == "clearance"), np.max(slowed, 0, where=slowed <= held, initial=0), held)

    is_operable = is_within & (top * held >= least_speed)
    running = weights * is_operable
    warnings = merged([*findings, *_sensitivity_findings(seas, top * slowed, used, top)])

    def own(values: Any) -> Any:
        return values if isinstance(sea, Iterable) else values[0]

    return SustainedSpeed(
        seas=seas,
        calm_speed=top,
        natural_speed=own(top * natural),
        speed=own(top * held),
        limit=own(np.where(binding, names[:, 0], of_engine)),
        limit_point=own(names[:, 1]),
        utilisation=own(worst[-1]),
        wind_resistance=own(curves.wind_resistance(top * held)),
        response=gathered(
            model, own(top * held), own(curves.table(held)), places, own(curves.clearances(held)), duration, warnings
        ),
        is_operable=own(is_operable),
        least_speed=least_speed,
        operability=float(running.sum() / weights.sum()),
        mean_speed=float(top * (running @ held) / running.sum()) if running.any() else None,
        notes=model.notes + curves.impacts.notes,
        warnings=warnings,
    )


class _Curves:
    """A vessel's statistics and resistance in some seas, against the share of its calm-water speed.

    The methods take shares whose last axis has one for each sea. The findings are added to the list that is given.
    """

    def __init__(
        self,
        model: MotionModel,
        calm: CalmWater,
        seas: Sequence[Sea],
        points: Sequence[Point],
        top: float,
        propulsor: Propeller | Waterjet | None,
        findings: list[Finding],
    ) -> None:
        from scipy.interpolate import CubicSpline, PchipInterpolator  # Slow to import.

        self._top, self._weights = top, CubicSpline(_COMPUTED, np.eye(len(_COMPUTED)))
        self._table = statistics_of(model, seas, points, top * _COMPUTED, findings)
        self.impacts = Impacts(model, calm, seas, points, np.array([top]))
        clearances = clearances_of(calm, points, len(_COMPUTED), bridging=True)
        self.clearances = _clearance_curve(calm, points, top, clearances)
        speeds, forces = calm.resistance_curve()
        if len(speeds) < 2 or speeds[-1] < top:
            template = "The calm-water resistance has no result at {speed:speed}, or at none below it."
            raise InputError(Finding("no-calm-resistance", template, speed=top))
        # Interpolating R / U² leaves only the humps to follow. Below the curve it is held.
        self._coefficient, self._lowest = PchipInterpolator(speeds, forces / speeds**2), speeds[0]
        self._power = CalmPower(None if propulsor is None else calm.installation(propulsor), top, forces[-1])
        self.wind_resistance = functools.partial(calm.wind_resistance, seas)
        findings += self.impacts.findings
        findings += [*calm.findings, *self._power.findings, *clearance_findings(points, top * _COMPUTED, clearances)]
        if any(sea.wind_speed for sea in seas) and not calm.options.air_drag_factor:
            findings.append(Finding("wind-without-area", "The wind has nothing to act on. Give `frontal_area`."))

    def table(self, shares: Floats) -> Floats:
        """Return the statistics, with their columns on a new last axis."""
        table: Floats = np.einsum("...sk,ksc->...sc", self._weights(shares), self._table)
        np.maximum(table[..., 1:], 0.0, out=table[..., 1:])  # A spline can dip below a small RMS.
        return self.impacts.applied(table, self._top * shares)

    def engine_loads(self, shares: Floats) -> Floats:
        """Return what is needed of each of `ENGINE_LIMITS`, on a new first axis."""
        speeds = self._top * shares
        waves = self.table(shares)[..., statistics.ADDED_RESISTANCE]
        calm = self._coefficient(np.maximum(speeds, self._lowest)) * speeds**2
        return self._power.loads(speeds, calm + waves + self.wind_resistance(speeds))


def statistics_of(
    model: MotionModel, seas: Sequence[Sea], points: Sequence[Point], speeds: Floats, findings: list[Finding]
) -> Floats:
    """Return the table of statistics, as (speeds, seas, columns). Seas of one heading and spread share their flows.

    The viscous drag is made linear at amplitudes that are powers of two, and each sea lies between two of those.
    """
    groups: dict[tuple[float, float | None], list[int]] = {}
    for index, sea in enumerate(seas):
        groups.setdefault((sea.heading_deg % 360, sea.spreading), []).append(index)
    if len(groups) > (most := _MOST_HEADINGS // (10 if model.method.is_slow else 1)):
        raise InputError(f"The seas have {len(groups)} headings, but {model.method.title} takes at most {most}.")
    gravity, columns = model.water.gravity, statistics.OF_VESSEL + len(points) * statistics.OF_POINT
    integrals = np.zeros((len(speeds), len(seas), columns))
    for members in groups.values():
        own = [seas[index] for index in members]
        components = statistics.components_of(own, model.loading.length, gravity, COARSE_STEP)
        steps = np.log2(np.maximum([sea.significant_height / 2 for sea in own], 1e-4 * model.loading.length))
        levels = np.unique(np.concatenate([np.floor(steps), np.ceil(steps)]))
        nearness = np.maximum(1 - np.abs(steps - levels[:, None]), 0.0)
        for row, speed in zip(integrals, speeds.tolist(), strict=True):
            met = model.meet(components.at(speed, gravity))
            for level, shares in zip(levels.tolist(), nearness, strict=True):
                squares = statistics.squared_responses(model, met, 2**level, points)
                row[members] += shares[:, None] * (components.energies @ squares)
        # `met` is at the highest speed, which is the one that a warning should be about.
        findings += statistics.notable_findings(model, met, components.energies)
    return statistics.rooted(integrals)


def _clearance_curve(calm: CalmWater, points: Sequence[Point], top: float, known: Floats) -> Callable[[Floats], Floats]:
    """Return a function from shares of the speed to the points' heights above the water, on a new last axis, m.

    The attitude has humps between the speeds at which it is `known`. They matter where half a clearance is gone.
    """
    from scipy.interpolate import CubicSpline, PchipInterpolator  # Slow to import.

    left = np.min(
        [np.ones(len(known)), *(row / each.z for each, row in zip(points, known.T, strict=True) if each.z)], 0
    )
    is_tight = (np.minimum(left[:-1], left[1:]) < 0.5) & (np.maximum(left[:-1], left[1:]) > 0)
    if not is_tight.any():
        return cast("Callable[[Floats], Floats]", CubicSpline(_COMPUTED, known))
    shares = np.union1d(_COMPUTED, np.linspace(_COMPUTED[:-1][is_tight], _COMPUTED[1:][is_tight], 9))
    heights = calm.at(top * shares).clearances(points, bridging=True)
    # A vessel that dives so far can have two attitudes at one speed, so the step before a wet speed counts as wet too.
    is_next_wet = (heights[1:] <= 0) & (heights[:-1] > 0) & np.array([point.z > 0 for point in points])
    heights[:-1] = np.where(is_next_wet, heights[1:], heights[:-1])
    return cast("Callable[[Floats], Floats]", PchipInterpolator(shares, heights))


def _sensitivity_findings(seas: Sequence[Sea], speeds: Floats, used: Sequence[Use], top: float) -> list[Finding]:
    """Point out the seas in which a limit's use is so flat against the `speeds` that a small error moves them far."""

    def held(factor: float) -> Floats:
        # A clearance is that of calm water, and owes nothing to the motions.
        shares = [use.share * (1.0 if use.limit == "clearance" else factor) for use in used]
        return _highest_within(speeds, np.max([np.zeros(speeds.shape), *shares], axis=0))

    slowest, found, fastest = held(1 + _MOTION_ERROR), held(1.0), held(1 - _MOTION_ERROR)
    is_sensitive = np.maximum(found - slowest, fastest - found) > _SENSITIVE * top
    if not is_sensitive.any():
        return []
    finding = Finding(
        "speed-sensitive",
        "In seas {heights:span .3g} m high the speed held is sensitive: the motions are near a limit, and slowing "
        "down does little to ease them. If they were {error:.0%} greater or smaller, it could be as low as "
        "{slowest:least rough speed} or as high as {fastest:most rough speed}.",
        heights=np.array([sea.significant_height for sea in seas])[is_sensitive],
        error=_MOTION_ERROR,
        slowest=slowest[is_sensitive],
        fastest=fastest[is_sensitive],
    )
    return [finding]


def _highest_within(shares: Floats, loads: Floats) -> Floats:
    """Return, for each column, the highest of the rising `shares` at which `loads` is at most 1, or else 0."""
    is_within, columns = loads <= 1 + 1e-12, np.arange(loads.shape[1])
    last = len(loads) - 1 - is_within[::-1].argmax(axis=0)
    beyond = np.minimum(last + 1, len(loads) - 1)
    low, high = loads[last, columns], loads[beyond, columns]
    along = np.clip((1 - low) / np.maximum(high - low, 1e-300), 0.0, 1.0)
    return np.asarray(
        is_within.any(axis=0) * (shares[last, columns] + along * (shares[beyond, columns] - shares[last, columns]))
    )
