"""The one place where a case becomes the arguments of `sustained_speed` and `sea_response`.

The seas, the limits and the points are under ``[speed_loss]``. Nothing here raises a warning.
"""

import copy
import dataclasses
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from empirical.checks import one_or_each
from michell import KNOT, Finding, InputError
from michell.base import MAX_SEA_STATES, Floats, merged, positive_number, unwarned
from michell.geometry import wet_part
from michell_design.cases import Keys, calls
from michell_design.cases.building import within
from michell_design.cases.case import Case, keys_of, resistance_keywords_of, scatter_path, with_keys, workers_of
from michell_design.cases.conditions import series_values
from michell_design.cases.loading import Afloat, afloat
from michell_design.cases.scatter import read_scatter
from seakeeping import Limits, Point, Sea, SeaResponse, SustainedSpeed, sea_response, sustained_speed
from seakeeping.seaway.demands import Demands, Detail, demands
from seakeeping.seaway.limits import limited_values, unchecked
from seakeeping.seaway.sea import Spectrum
from seakeeping.swath.spectrum import H3_PER_SIGNIFICANT

HEIGHT_KEYS = ("h3", "significant_height", "sea_state", "scatter")
"""The keys that give the seas. A case has at most one."""

_SLAMS_PER_HOUR = 20.0
_STEEP_SEA = 0.1  # m/s²: the highest sea that is chosen for a peak period, over the square of that period
_NO_LIMITS = Finding(
    "no-comfort-limits",
    "No limit is set on acceleration or sickness, so the master does not slow down for them. "
    "Give `limits`, such as the preset 'passengers' or 'fast-craft'.",
)


class Seas(NamedTuple):
    """Some seas, and how often each occurs if that is known."""

    seas: tuple[Sea, ...]
    probabilities: tuple[float, ...] | None = None
    notes: tuple[Finding, ...] = ()


class Seaway:
    """A case's vessel, loaded and ready for any sea.

    Attributes
    ----------
    points
        The case's own; then people at the centre of mass, and the bow, unless it has points of those kinds; then the
        wet deck at the bow, if it gives a ``clearance``. Their heights are from the waterline of the loaded vessel.
    limits
        Those of the case. A preset's limits that have no point to hold at are left out.
    """

    def __init__(self, case: Case) -> None:
        self._table = table = keys_of(case).get("speed_loss", {})
        if "centre_of_mass_z" in table:
            case = with_keys(case, attitude={"centre_of_mass_z": table["centre_of_mass_z"]})
        self._case, self._afloat = case, afloat(case)
        self.points = _points(table, self._afloat)
        self.limits, self._limit_notes = _limits(table, self.points, self._afloat.vessel.hydrostatics.length)

    def sustained(
        self, seas: Sea | Sequence[Sea], probabilities: ArrayLike | None = None, speed: float | None = None
    ) -> SustainedSpeed:
        """Find the speed held on the power of a calm-water `speed`, m/s. By default that is the case's own."""
        least = self._table.get("least_knots")
        held = unwarned(sustained_speed)(
            self._afloat.vessel,
            calm_speed(self._case) if speed is None else speed,
            seas,
            self._case.water,
            limits=self.limits,
            probabilities=probabilities,
            propulsor=calls.propulsor(keys_of(self._case)),
            least_speed=None if least is None else least * KNOT,
            **self._keywords(),
        )
        notes, warnings = (*self._afloat.notes, *held.notes, *self._limit_notes), self._afloat.warnings + held.warnings
        return dataclasses.replace(held, notes=notes, warnings=merged(warnings))

    def without_limits(self) -> Self:
        """Return the same vessel with a master who never slows down. Only its people's points are kept."""
        other = copy.copy(self)
        other.limits, other.points = Limits(), tuple(point for point in self.points if point.kind == "people")
        return other

    def response(self, sea: Sea, speed: ArrayLike) -> SeaResponse:
        """Compute the statistics at one speed or several, m/s."""
        found = unwarned(sea_response)(self._afloat.vessel, speed, sea, self._case.water, **self._keywords())
        notes, warnings = self._afloat.notes + found.notes, self._afloat.warnings + found.warnings
        return dataclasses.replace(found, notes=notes, warnings=merged(warnings))

    def demands(self, sea: Sea, speed: float, top: float, detail: Detail) -> Demands:
        """Measure what a `speed` asks of the vessel, stable or not, on the power of the calm-water speed `top`, m/s."""
        keywords: Keys = self._keywords() | {"propulsor": calls.propulsor(keys_of(self._case))}
        return demands(self._afloat.vessel, speed, top, sea, self._case.water, detail=detail, **keywords)

    def _keywords(self) -> Keys:
        keys, workers = keys_of(self._case), workers_of(self._case)
        if shaft := calls.shaft(keys):
            pose = self._afloat.pose
            angle_deg = shaft.angle_deg + math.degrees(pose.trim)
            shaft = dataclasses.replace(shaft, z=shaft.z - pose.sinkage_at(shaft.x), angle_deg=angle_deg)
        calm_water = resistance_keywords_of(self._case) | {"workers": workers, "free": calls.is_free(keys)}
        calm_water |= {"drive": keys.get("attitude", {}).get("drive"), "shaft": shaft}
        if "air_drag_area" in self._table:
            calm_water |= {"frontal_area": self._table["air_drag_area"], "air_drag_coefficient": 1.0}
        return calls.motion_keywords(keys) | {
            "points": self.points,
            "duration": 3600 * positive_number("duration_hours", self._table.get("duration_hours", 2.0)),
            "centre_of_mass": self._afloat.centre_of_mass,
            "fins": self._afloat.fins,
            "workers": workers,
            "calm_water": calm_water,
        }


def calm_speed(case: Case) -> float:
    """Return the speed in calm water, m/s: that of ``[speed_loss]``, or else the case's only speed."""
    table = keys_of(case).get("speed_loss", {})
    if "knots" in table:
        return positive_number("knots", table["knots"]) * KNOT
    if "speed" in table or len(case.speeds) == 1:
        return positive_number("speed", table["speed"] if "speed" in table else case.speeds[0])
    raise InputError(Finding("speed-loss-key-missing", "Speed loss needs one speed in calm water. Give `knots`."))


def seas_of(case: Case) -> Seas:
    """Return the seas of ``[speed_loss]``, or else some round heights that suit the vessel's length."""
    table = keys_of(case).get("speed_loss", {})
    if path := scatter_path(case):
        return _scattered(path, table)
    if (heights := stated_heights(table)) is None:
        if "probabilities" in table or any(len(_values(table, key)) > 1 for key in ("wind_speed", "peak_period")):
            text = "Probabilities, or several winds or periods, need their seas. Give `h3` or `significant_height`."
            raise InputError(Finding("sea-not-defined", text))
        length = case.vessel.hydrostatics.length
        highest = min([length / 9, 0.6 * math.sqrt(length), *_STEEP_SEA * _values(table, "peak_period") ** 2])
        heights = round_heights(highest or length)[1:]
    shares = table.get("probabilities")
    return Seas(seas_at(table, heights), None if shares is None else tuple(shares))


def with_seas(keys: Keys, given: Keys) -> Keys:
    """Return a case's ``[speed_loss]`` with the `given` keys, whose heights replace the table's own seas."""
    own = keys.get("speed_loss", {})
    dropped = (*HEIGHT_KEYS, "scatter_period", "probabilities") if given.keys() & HEIGHT_KEYS else ()
    table = {key: value for key, value in own.items() if key not in dropped} | given
    return table | ({"limits": own.get("limits", {}) | given["limits"]} if "limits" in given else {})


def one_sea(keys: Keys, given: Keys) -> Keys:
    """Return a case's ``[speed_loss]`` for the one sea of a ``seaway`` table."""
    table = with_seas(keys, given)
    for key in ("peak_period", "wind_speed"):
        if len(_values(table, key)) > 1:
            raise InputError(f"[speed_loss] has several values of {key}. Give seaway its own {key}.")
    return table


def worst_for_people(response: SeaResponse) -> tuple[Floats, Floats]:
    """Return the greatest vertical acceleration, m/s², and the greatest sickness, per cent, of the people's points."""
    acceleration, sickness = (
        np.max(limited_values(name, response), axis=0) for name in ("vertical_acceleration", "sickness_incidence")
    )
    return acceleration, sickness


def _scattered(path: Path, table: Keys) -> Seas:
    if len(_values(table, "wind_speed")) > 1:
        raise InputError(Finding("invalid-input", "With a scatter diagram, `wind_speed` must be one number."))
    with within(path.name):
        scatter = read_scatter(path, table.get("scatter_period"))
        periods = scatter.periods
        if scatter.period == "zero-crossing":
            periods = periods * _peak_over_zero_crossing(table.get("spectrum", "bretschneider"))
        seas = seas_at(table | {"peak_period": periods}, scatter.heights)
    return Seas(seas, tuple(scatter.shares.tolist()), scatter.notes)


def _peak_over_zero_crossing(spectrum: Spectrum) -> float:
    """Return Tp/Tz, where Tz = 2π √(m₀/m₂) in the moments of the spectrum."""
    frequencies = np.geomspace(0.2, 1e3, 2000)  # In steps that are a share of the frequency, with the peak at 1.
    energies = Sea(1, math.tau, spectrum).density(frequencies) * frequencies
    return math.sqrt(np.average(frequencies**2, weights=energies))


def seas_at(table: Keys, heights: ArrayLike) -> tuple[Sea, ...]:
    """Return a sea of each significant height, m, with the other keys of a ``[speed_loss]`` table."""
    heights = np.ravel(heights)
    if not 0 < len(heights) <= MAX_SEA_STATES:
        raise InputError(f"There are {len(heights):,} seas, but there must be from 1 to {MAX_SEA_STATES:,}.")
    common = {key: table[key] for key in ("spectrum", "heading_deg", "spreading") if key in table}
    columns = {"significant_height": heights}
    for key in ("peak_period", "wind_speed"):
        if key in table:
            values = _values(table, key)
            columns[key] = one_or_each(key, values[0] if len(values) == 1 else values, heights.shape, "sea")
    return tuple(Sea(**common, **dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True))


def stated_heights(table: Keys) -> Floats | None:
    """Return the significant heights that a ``[speed_loss]`` table lists in any measure, m."""
    if "sea_state" in table:
        states = [int(state) if state.is_integer() else state for state in _values(table, "sea_state").tolist()]
        return np.array([Sea.of_state(state).significant_height for state in states])
    if "h3" in table:
        return _values(table, "h3") / H3_PER_SIGNIFICANT
    return _values(table, "significant_height") if "significant_height" in table else None


def round_heights(top: float) -> Floats:
    """Return round heights from 0 up to `top`, in at least six steps."""
    decade = 10.0 ** math.floor(math.log10(top / 6))
    step = max(size * decade for size in (1, 2, 5) if size * decade <= top / 5.99)
    return np.asarray(step * np.arange(math.floor(top / step) + 1), np.float64)


def _values(table: Keys, key: str) -> Floats:
    return series_values(table.get(key, ()))


def _points(table: Keys, loaded: Afloat) -> tuple[Point, ...]:
    def moved(point: Point) -> Point:
        return dataclasses.replace(point, z=point.z - loaded.pose.sinkage_at(point.x))

    points = [moved(Point(**given)) for given in table.get("points", ())]
    kinds, (x, z) = {point.kind for point in points}, loaded.centre_of_mass
    above_x, y, _ = loaded.vessel.hydrostatics.centre_of_buoyancy
    bow = max(wet_part(hull).bow for hull in loaded.vessel.hulls)
    if "people" not in kinds:
        points.append(Point(x=above_x if x is None else x, y=y, z=z or 0.0, name="centre of mass"))
    if "bow" not in kinds:
        points.append(Point(x=bow, y=y, kind="bow"))
    if "clearance" in table:
        height = positive_number("clearance", table["clearance"])
        points.append(moved(Point(x=bow, y=y, z=height, kind="slam", name="wet deck")))
        if points[-1].z <= 0:
            text = "As the vessel is loaded, its wet deck is under water at rest. Check `clearance` and `mass`."
            raise InputError(Finding("wet-deck-under-water", text))
    return tuple(points)


def _limits(table: Keys, points: Sequence[Point], length: float) -> tuple[Limits, tuple[Finding, ...]]:
    """Return the limits, with notes on what they leave unchecked."""
    given, notes = dict(table.get("limits", {})), []
    if not given:
        notes.append(_NO_LIMITS)
    if preset := given.pop("preset", None):
        usual = Limits.nordforsk(preset, length)
        if dropped := {name: kind for name, kind in unchecked(usual, points).items() if name not in given}:
            template = "The preset's limits on {limits} are not checked, since no point is of the kind {kinds}."
            limits, kinds = " and ".join(dropped).replace("_", " "), " or ".join(map(repr, dropped.values()))
            notes.append(Finding("preset-without-point", template, limits=limits, kinds=kinds))
        given = dataclasses.asdict(usual) | dict.fromkeys(dropped) | given
    if any(point.kind == "slam" for point in points) and not given.get("slam_probability"):
        given["slams_per_hour"] = _SLAMS_PER_HOUR
    if len(rates := _values(table, "slams_per_hour")):
        given["slams_per_hour"] = rates.min()
    return Limits(**given), tuple(notes)
