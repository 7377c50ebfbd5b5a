"""The series that suit a vessel, and why the others do not."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from empirical.checks import checked_froude, range_findings, within
from empirical.resistance.allowance import CORRELATION_ALLOWANCE, Allowance, allowance_at
from empirical.series import holtrop
from empirical.series.delft import DELFT
from empirical.series.form import Form, measured
from empirical.series.mercier_savitsky import MERCIER_SAVITSKY
from empirical.series.method import (
    FROUDE,
    VOLUME_FROUDE,
    Limits,
    Series,
    froude_number,
    unit_force,
    volume_froude_number,
)
from empirical.series.molland import SERIES_64, SOUTHAMPTON
from empirical.series.round_bilge import ANOSOV
from michell import Finding, Hull, InputError, Vessel, Water
from michell.base import Curve, Floats, PerSpeed, as_water, speed_array, warns
from michell.geometry import check_clearance, hulls_of

SERIES = {
    "anosov": ANOSOV,
    "holtrop": holtrop.series(1984),
    "southampton": SOUTHAMPTON,
    "series-64": SERIES_64,
    "mercier-savitsky": MERCIER_SAVITSKY,
    "delft": DELFT,
}

# Limits are printed to two or three figures, and a series' own model measures a little differently from its offsets.
_FORM_MARGIN, _SPEED_MARGIN = 0.02, 0.005

# Judgements. The first keeps out a SWATH that was drawn as one body. The others ask for water like a towing tank's.
_SHARED_LIMITS = {
    "the waterplane coefficient": (0.55, 1.0),
    "depth/draft": (6.0, math.inf),
    "width/length": (2.0, math.inf),
}
_DEPTH_FROUDE = "the depth Froude number"
_DEEP_WATER_LIMITS = {_DEPTH_FROUDE: (0.0, 0.6)}  # They apply only to water that is less than a length deep.


@dataclass(frozen=True, eq=False)
class SeriesEstimate(Curve):
    """One series' resistance of the bare hull, free to sink and trim.

    Outside the series' range of speed, an array of forces is masked, and the force at a single speed is None.

    Attributes
    ----------
    speed
        The ship's speed, m/s.
    total
        The sum of `friction`, `residuary` and `roughness`, N.
    friction
        The frictional resistance by the series' own line, N. In Holtrop's method it includes his form factor.
    residuary
        The residuary resistance, N.
    roughness
        The resistance from the correlation allowance, N.
    effective_power
        The total resistance times the speed, W.
    source
        The kind of hull that the series is for, and who published it.
    """

    total: PerSpeed
    friction: PerSpeed
    residuary: PerSpeed
    roughness: PerSpeed
    effective_power: PerSpeed
    source: str


class SeriesEstimates(Mapping[str, SeriesEstimate]):
    """A read-only mapping from the name of each series that suits a vessel to its `SeriesEstimate`.

    `series_estimates` makes one. There is no need to build one yourself.

    Parameters
    ----------
    estimates
        The estimate of each series that suits the vessel, by name.
    reasons
        The limits that the vessel or its speeds passed, by the name of the series.
    warnings
        The findings about the correlation allowance.
    """

    def __init__(
        self,
        estimates: Mapping[str, SeriesEstimate],
        reasons: Mapping[str, tuple[Finding, ...]],
        warnings: tuple[Finding, ...] = (),
    ) -> None:
        self._estimates, self._reasons, self._warnings = dict(estimates), dict(reasons), warnings

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """The findings about the correlation allowance, which were also raised as `RangeWarning`."""
        return self._warnings

    @property
    def reasons(self) -> dict[str, list[Finding]]:
        """For each series that is absent or masked anywhere, a sentence on each limit that was passed."""
        return {name: list(sentences) for name, sentences in self._reasons.items()}

    def to_dict(self) -> dict[str, Any]:
        """Return each estimate's fields by its name, ready for `json.dumps`."""
        return {name: estimate.to_dict() for name, estimate in self.items()}

    def __getitem__(self, name: str) -> SeriesEstimate:
        if name not in self._estimates and name in self._reasons:
            raise KeyError(" ".join(self._reasons[name]))
        return self._estimates[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._estimates)

    def __len__(self) -> int:
        return len(self._estimates)

    def __repr__(self) -> str:
        return f"SeriesEstimates({self._estimates!r})"


@warns
def series_estimates(
    vessel: Hull | Vessel,
    speed: ArrayLike,
    water: Water | None = None,
    correlation_allowance: Allowance = CORRELATION_ALLOWANCE,
    *,
    roughness_height: float | None = None,
    holtrop_year: holtrop.Year = 1984,
) -> SeriesEstimates:
    """Estimate the bare hull's resistance by each systematic series that suits a vessel.

    The keys are those of "anosov", "holtrop", "southampton", "series-64", "mercier-savitsky" and "delft" whose range
    holds the vessel's form. A limit that is passed raises no warning: the result's `reasons` name it.

    Parameters
    ----------
    vessel
        A monohull, or a catamaran of two like hulls abreast. No series suits any other vessel.
    speed
        One speed or an array of them, m/s.
    water
        The water. It is deep, open sea water at 15 °C if not given.
    correlation_allowance
        The coefficient C_A, or "ittc78" for the ITTC's formula. It replaces each series' own allowance.
    roughness_height
        The hull's roughness for "ittc78", m.
    holtrop_year
        1984 for Holtrop's re-analysis, or 1982 for Holtrop and Mennen's first formulas.

    Returns
    -------
    SeriesEstimates
        A mapping from the name of each series that suits the vessel to its resistance, N.

    Examples
    --------
    >>> import michell
    >>> found = series_estimates(michell.shapes.round_bilge(60, 8, 2.6), 12)
    >>> list(found)
    ['anosov', 'holtrop', 'mercier-savitsky']
    >>> found.reasons["southampton"]
    ['Southampton is outside its range: beam/draft is 3.077, and should be from 1.5 to 2.5.']
    """
    water, speeds = as_water(water), speed_array(speed)
    if not isinstance(holtrop_year, int) or holtrop_year not in (1982, 1984):
        raise InputError(f"holtrop_year is {holtrop_year!r:.60}, but must be 1982 or 1984.")
    check_clearance(hulls_of(vessel), water)
    length = vessel.hydrostatics.length
    checked_froude(speeds, length, water)
    allowance, findings = allowance_at(correlation_allowance, roughness_height, speeds, length, water)
    if (form := measured(vessel)) is None:
        return SeriesEstimates({}, {name: (_wrong_kind(series),) for name, series in SERIES.items()}, tuple(findings))
    offered = SERIES | {"holtrop": holtrop.series(holtrop_year)}
    return estimates_for(form, speeds, water, allowance, offered, tuple(findings))


def estimates_for(
    form: Form,
    speeds: Floats,
    water: Water,
    allowance: PerSpeed,
    offered: Mapping[str, Series],
    warnings: tuple[Finding, ...] = (),
) -> SeriesEstimates:
    """Estimate by each of the `offered` series that suits a form. All the arguments are already checked."""
    ratios, numbers = form.ratios(), {FROUDE: froude_number(form, speeds, water)}
    numbers[VOLUME_FROUDE] = volume_froude_number(form, speeds, water)
    if water.width is not None:
        ratios["width/length"] = water.width / form.length
    if water.depth is not None:
        ratios["depth/draft"] = water.depth / form.draft
        if water.depth < form.length:
            numbers[_DEPTH_FROUDE] = speeds / math.sqrt(water.gravity * water.depth)
    roughness = allowance * unit_force(form, speeds, water)

    estimates, reasons = {}, {}
    for name, series in offered.items():
        limits = {**series.limits, **series.form_limits(form), **_SHARED_LIMITS, **_DEEP_WATER_LIMITS}
        suits, findings = _inside(series.title, ratios, limits, _FORM_MARGIN)
        if form.spacing is not None and not _takes_catamarans(series):
            findings = [_wrong_kind(series)]
        elif suits:
            in_range, findings = _inside(series.title, numbers, limits, _SPEED_MARGIN)
            estimates[name] = estimate = _estimate(series, form, speeds, water, roughness, in_range)
            if np.any(in_range & ~has_result(estimate)):
                template = "{method} gives this hull a negative or erratic residuary resistance."
                findings.append(Finding("series-erratic", template, method=series.title))
        if findings:
            reasons[name] = tuple(findings)
    return SeriesEstimates(estimates, reasons, warnings)


def has_result(estimate: SeriesEstimate) -> NDArray[np.bool_]:
    """Tell at which speeds an estimate holds."""
    return np.asarray(estimate.total is not None and ~np.ma.getmaskarray(estimate.total))


def _takes_catamarans(series: Series) -> bool:
    return "spacing/length" in series.limits


def _wrong_kind(series: Series) -> Finding:
    twins = ", or two like hulls abreast" if _takes_catamarans(series) else ""
    template = "{method} is outside its range: it is for one hull that pierces the surface{twins}."
    return Finding("series-other-kind-of-vessel", template, method=series.title, twins=twins)


def _inside(
    title: str, values: Mapping[str, PerSpeed], limits: Limits, margin: float
) -> tuple[NDArray[np.bool_], list[Finding]]:
    """Return where all quantities are within their limits, and a finding for each quantity that is outside."""
    everywhere, findings = np.asarray(True), []
    for quantity in filter(values.__contains__, limits):
        least, most = limits[quantity]
        inside = within(values[quantity], (least * (1 - margin), most * (1 + margin)))
        findings += range_findings(title, quantity, np.asarray(values[quantity])[~inside], (least, most))
        everywhere = np.asarray(everywhere & inside)
    return everywhere, findings


def _estimate(
    series: Series, form: Form, speeds: Floats, water: Water, roughness: Floats, in_range: NDArray[np.bool_]
) -> SeriesEstimate:
    friction, residuary = np.full((2, speeds.size), np.nan)
    if (chosen := in_range.ravel()).any():
        friction[chosen], residuary[chosen] = series.forces(form, speeds.ravel()[chosen], water)
    # A regression can fail in a corner of its range that no model filled.
    missing, hulls = ~(residuary >= 0), 1 if form.spacing is None else 2

    def shown(values: Floats) -> PerSpeed:
        if not speeds.ndim:
            return None if missing[0] else hulls * values.item()
        return np.ma.masked_invalid(np.where(missing, np.nan, hulls * values).reshape(speeds.shape))

    rough = np.ravel(roughness)
    total = friction + residuary + rough
    power = total * speeds.ravel()
    return SeriesEstimate(
        speeds, shown(total), shown(friction), shown(residuary), shown(rough), shown(power), series.subject
    )
