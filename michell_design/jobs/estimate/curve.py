"""The output that ``estimate`` and ``extrapolate`` share: a resistance with its parts and its power."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from empirical import RoundBilgeResistance, SeriesEstimates, power, speed_for_power
from empirical.propulsion.powering import whole
from empirical.towing.extrapolation import Extrapolation
from michell import KNOT, InputError, Water
from michell.base import issue_warnings, merged, non_negative_number, unwarned
from michell_design.cases import calls
from michell_design.jobs.propeller.table import describe_propulsor, describe_working, working_columns, working_csv
from michell_design.jobs.resistance import table as series_tables
from michell_design.jobs.resistance.table import describe_speed_reached
from michell_design.output.columns import Column, alike
from michell_design.output.printing import print_csv, print_json, print_sentences, print_table
from michell_design.output.speed_units import KNOTS, SpeedUnit, with_other_unit


class EstimatedCurve:
    """A resistance curve with its power, ready to be printed or drawn.

    Parameters
    ----------
    result, parts
        The curve, and the names of its forces that sum to the total.
    numbers
        Further fields to show before the forces, with their headings and units.
    preamble
        The title, and then the lines that describe the ship and the water.
    propulsion
        The keys of a ``[propulsion]`` table. It may be empty.
    water
        The ship's.
    more
        Further keys of the JSON object. Its `warnings` come before the result's.
    series
        Other estimates, to stand beside the result.
    unit
        The unit in which the speeds were asked for.
    misfits
        Why the round-bilge result holds at none of the speeds. Its table then follows these, and any other series.
    """

    def __init__(
        self,
        result: RoundBilgeResistance | Extrapolation,
        *,
        parts: Sequence[str],
        numbers: Mapping[str, tuple[str, str]],
        preamble: Sequence[str],
        propulsion: Mapping[str, Any],
        water: Water,
        more: Mapping[str, Any],
        series: SeriesEstimates | None = None,
        unit: SpeedUnit = KNOTS,
        misfits: Sequence[str] = (),
    ) -> None:
        self.unit, self.misfits = unit, misfits
        self.result, self.parts, self.numbers, self.preamble, self.more = result, parts, numbers, preamble, more
        self.series, self.others = series, series_tables.series_totals(series) if series else {}
        if propulsion and not propulsion.keys() & calls.DRIVES:
            raise InputError("Power at the engines needs --propulsive-efficiency, which is often 0.6 to 0.7.")
        keywords: dict[str, Any] = {}
        if propulsion:
            keywords = calls.propulsion_keywords({"propulsion": propulsion}) | {"water": water}
        kilowatts, self.propulsor = propulsion.get("installed_power_kw"), keywords.get("propulsor")
        self.power = whole(unwarned(power)(result, **keywords)) if keywords else None
        issue_warnings(self.power.warnings if self.power else ())
        self.reached = None
        if kilowatts is not None:
            watts = 1000 * non_negative_number("--installed-power-kw", kilowatts)
            self.reached = speed_for_power(result, watts, **keywords)
        findings = [finding for one in (result, self.power, self.reached) if one for finding in one.warnings]
        self.warnings = merged([*more.get("warnings", ()), *findings])

    def draw(self, path: Path) -> None:
        """Save a picture."""
        from michell_design.jobs.estimate.plot import plot_estimate
        from michell_design.output.figures import save_figure

        if not np.any(self.result.total):
            raise InputError("There is no curve to draw at rest. Give a speed above 0.")
        title, *notes = *self.preamble, *self._speed_reached()
        curves = self.unit, self.result.speed, self._parts(), self._powers()
        save_figure(plot_estimate(title, *curves, self.warnings, notes, self.others), path)

    def show(self, output_format: str, series_limits: bool = False) -> None:
        """Print a table, CSV or JSON."""
        result = self.result
        if output_format == "json":
            engines = {"power": self.power, "speed_for_power": self.reached}
            nested: dict[str, Any] = {key: one and one.to_dict() for key, one in engines.items()}
            if self.series is not None:
                nested |= {"series": self.series.to_dict(), "series_limits": self.series.reasons}
            print_json({**result.to_dict(), **nested, **self.more, "warnings": self.warnings})
        elif output_format == "csv":
            columns = {"speed": result.speed.tolist(), "knots": (result.speed / KNOT).tolist()}
            for name in (*self.numbers, "total", *self.parts, "effective_power"):
                columns[name] = getattr(result, name).tolist()
            for name in ("delivered", "installed"):
                columns[f"power.{name}"] = (
                    getattr(self.power, name).tolist() if self.power else [None] * len(result.speed)
                )
            if self.series is not None:
                columns |= series_tables.csv_columns(self.series.to_dict(), len(result.speed))
            print_csv(columns | working_csv(self.power.to_dict() if self.power else None, len(result.speed)))
        else:
            self._print_tables(series_limits)

    def _print_tables(self, series_limits: bool) -> None:
        result = self.result
        unit = KNOTS if self.unit.key == "froude" else self.unit  # The Froude number has a column of its own.
        table = with_other_unit(unit, result.speed)
        table += [Column(*heading, getattr(result, name), ".3f") for name, heading in self.numbers.items()]
        table += alike({"Total": result.total, **self._parts()}, "N") + alike(self._powers(), "W")
        others = [table[0], *series_tables.series_columns(self.others)] if self.others else []
        preamble = list(self.preamble)
        if self.misfits and others:
            title, *description = preamble
            print_table(["Estimate by the series that suit this ship, bare hull", *description], others)
            preamble, others = ["", title], []
        if self.misfits:
            preamble += ["Do not rely on the table below: it is out of its range at every speed.", *self.misfits]
        print_table([*preamble, *self._speed_reached()], table)
        if self.propulsor:
            print_table(["", describe_propulsor(self.propulsor)], working_columns(self.power, unit))
            print_sentences(describe_working(self.power))
        if others:
            print_table([], others)
        if self.series is not None:
            print_sentences(series_tables.describe_series(self.series, series_limits))

    def _parts(self) -> dict[str, Any]:
        forces = {name.replace("_", " ").capitalize(): getattr(self.result, name) for name in self.parts}
        return {label: values for label, values in forces.items() if values.any()}

    def _powers(self) -> dict[str, Any]:
        engines = {"Delivered": self.power.delivered, "Installed": self.power.installed} if self.power else {}
        return {"Effective": self.result.effective_power} | engines

    def _speed_reached(self) -> list[str]:
        """Return the line on the speed that the power reaches. If there is no such speed, a warning says why."""
        found = self.reached
        return [describe_speed_reached(found, self.unit)] if found and found.speed is not None else []
