"""The result of a comparison, and the ranking of its sources."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from empirical.resistance.options import PARTS
from michell import Finding
from michell.base import Floats, PerSpeed, Record
from seakeeping import Sea

if TYPE_CHECKING:
    import pandas

_BY_SOURCE = ("froude", "total", *PARTS, "effective_power", "installed_power", "change", "margin", "significant")
_TIE = 1e-6


@dataclass(frozen=True, eq=False)
class Crossover(Record):
    """A speed in m/s, and the positions of the sources that are best just below and just above it."""

    speed: float
    below: int
    above: int


@dataclass(frozen=True, eq=False)
class SeaComparison(Record):
    """Vessels in the same seas. `Comparison` describes the fields."""

    seas: tuple[Sea, ...]
    natural_speed: PerSpeed
    held_speed: PerSpeed
    limit: PerSpeed
    vertical_acceleration: PerSpeed
    sickness_incidence: PerSpeed
    held_vertical_acceleration: PerSpeed
    held_sickness_incidence: PerSpeed


@dataclass(frozen=True, eq=False)
class Comparison(Record):
    """Sources at the same speeds, each against the first. `compare` makes one.

    From `froude` to `significant`, arrays have a row for each source and a column for each speed. They are masked
    where a source has no such value: a towing test has only totals, and only between its test points.

    Attributes
    ----------
    names
        The name of each source.
    displacements
        The mass of each source, kg, or None for a towing test.
    speed
        The speeds compared, m/s.
    froude
        The Froude number on each source's own length.
    total, wave, friction, viscous_pressure, roughness, transom, spray, appendage, air
        The resistance and its parts, N, as in `empirical.TotalResistance`.
    effective_power
        The total resistance times the speed, W.
    installed_power
        The power of the engines, W. It needs a ``[propulsion]`` table.
    change
        The total over the first source's, less 1.
    margin
        The least `change`, either way, that can be told from the error of the method.
    significant
        Whether `change` exceeds `margin`.
    best
        At each speed, the position of the source with the least total. It is masked if no other total is greater.
    crossovers
        Where the best source changes. Each has a `speed` in m/s, and the positions of the best `below` and `above` it.
    notes
        What differs between the sources besides their shapes. The sources are called A, B and so on.
    warnings
        The findings that were also raised as `michell.RangeWarning`.
    seaway
        None, unless seas were given. It has the `seas`, and arrays with a row for each vessel and a column for each
        sea: `natural_speed` and `held_speed` in m/s, and the `limit` that binds; for the people who fare worst, the
        RMS `vertical_acceleration` in m/s² and the `sickness_incidence` in per cent at the speed compared; and
        `held_vertical_acceleration` and `held_sickness_incidence` at the speed held.
    """

    names: tuple[str, ...]
    displacements: tuple[float | None, ...]
    speed: PerSpeed
    froude: PerSpeed
    total: PerSpeed
    wave: PerSpeed
    friction: PerSpeed
    viscous_pressure: PerSpeed
    roughness: PerSpeed
    transom: PerSpeed
    spray: PerSpeed
    appendage: PerSpeed
    air: PerSpeed
    effective_power: PerSpeed
    installed_power: PerSpeed
    change: PerSpeed
    margin: PerSpeed
    significant: PerSpeed
    best: PerSpeed
    crossovers: tuple[Crossover, ...]
    notes: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    seaway: SeaComparison | None = None

    @property
    def change_by_part(self) -> dict[str, PerSpeed]:
        """Each part's difference from the first source's, over the first source's total. They add up to `change`."""
        return {part: (getattr(self, part) - getattr(self, part)[0]) / self.total[0] for part in PARTS}

    def to_dict(self) -> dict[str, Any]:
        """Convert the comparison to plain data, ready for `json.dumps`.

        Returns
        -------
        dict
            The fields, `change_by_part`, and the codes of the notes and warnings. A masked value is None.

        Examples
        --------
        >>> import michell, michell_design
        >>> hulls = [michell.shapes.wigley(40, 4, 2), michell.shapes.wigley(50, 3.2, 2)]
        >>> michell_design.compare(hulls, 10).to_dict()["best"]
        [1]
        """
        return super().to_dict() | {"change_by_part": {part: by.tolist() for part, by in self.change_by_part.items()}}

    def to_pandas(self) -> "pandas.DataFrame":
        """Convert the comparison to a table. This needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each source and speed, or in a sea for each source and sea. A masked value is missing.

        Examples
        --------
        >>> import michell, michell_design
        >>> hulls = [michell.shapes.wigley(40, 4, 2), michell.shapes.wigley(50, 3.2, 2)]
        >>> michell_design.compare(hulls, 10).to_pandas()["source"].tolist()
        [0, 1]
        """
        import pandas

        table = pandas.DataFrame(long_columns(self))
        table.insert(1, "name", np.take(self.names, table["source"]))
        if self.seaway:
            table["limit"] = self.seaway.limit.ravel()
        return table


def long_columns(comparison: Comparison) -> dict[str, PerSpeed]:
    """Return columns of numbers with a row for each source and speed, or sea, named as in the JSON."""
    if comparison.seaway:
        return _sea_columns(comparison, comparison.seaway)
    source, speed = np.meshgrid(np.arange(len(comparison.names)), comparison.speed, indexing="ij")
    columns = {"source": source, "speed": speed} | {name: getattr(comparison, name) for name in _BY_SOURCE}
    columns |= {f"change_by_part.{part}": change for part, change in comparison.change_by_part.items()}
    columns["best"] = comparison.best == source
    return {name: values.ravel() for name, values in columns.items()}


def _sea_columns(comparison: Comparison, seaway: SeaComparison) -> dict[str, PerSpeed]:
    columns = {"source": np.arange(len(comparison.names))[:, None], "speed": comparison.speed}
    columns["effective_power"] = comparison.effective_power.filled(np.nan)
    for name in ("significant_height", "peak_period", "heading_deg", "wind_speed"):
        columns[name] = np.array([getattr(sea, name) for sea in seaway.seas])
    columns |= {each.name: getattr(seaway, each.name) for each in fields(seaway) if each.name not in ("seas", "limit")}
    return {name: np.broadcast_to(values, seaway.limit.shape).ravel() for name, values in columns.items()}


def best_of(totals: Floats) -> NDArray[np.intp]:
    """Return for each column the row with the least total, the first in a tie, or -1 if no total is greater."""
    least, most = np.fmin.reduce(totals), np.fmax.reduce(totals)
    tied = least * (1 + _TIE)
    return np.where(most > tied, (totals <= tied).argmax(axis=0), -1)


def crossovers(speeds: Floats, totals: Floats) -> tuple[Crossover, ...]:
    """Find where the best row changes, between ascending speeds. A curve that starts or ends crosses nothing."""
    best, found = best_of(totals), []
    ranked = np.flatnonzero(best >= 0)
    for step in np.flatnonzero(np.diff(best[ranked])):
        ends = ranked[step : step + 2]
        below, above = best[ends]
        slow, fast = totals[above, ends] / totals[below, ends] - 1
        if np.isfinite([slow, fast]).all():
            speed = np.interp(0, [-slow, -fast], speeds[ends])
            found.append(Crossover(float(speed), int(below), int(above)))
    return tuple(found)
