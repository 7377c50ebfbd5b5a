"""An optimisation's result in words and rows."""

import numpy as np

from michell_design.cases import calls
from michell_design.cases.case import keys_of
from michell_design.jobs.optimize.checks import unconfirmed_gain
from michell_design.jobs.optimize.optimum import Optimum, objective_of
from michell_design.output.columns import Column, decimals_for, unit_for
from michell_design.output.speed_units import SpeedUnit, speed_column, speed_unit
from michell_design.output.text import shortened

HEADINGS = ("Quantity", "Before", "After", "Min", "Max", "Binds")


def design_unit(optimum: Optimum) -> SpeedUnit:
    """Return the unit in which the design speeds were asked for."""
    return speed_unit(optimum.parent, keys_of(optimum.parent).get("optimize", {}).get("speeds"))


def _summary(optimum: Optimum) -> str:
    """Return a sentence with the objective before and after."""
    objective, count, top = objective_of(optimum), len(optimum.speeds), design_unit(optimum).text(max(optimum.speeds))
    unit, size = unit_for(optimum.before, objective.unit)
    where = f"at {top}" if count == 1 else f"as a mean of {count} speeds to {top}"
    if objective.name == "voyage":
        where = f"at up to {top}"
    share = _share(optimum.before, optimum.after)
    theory = "" if objective.real_fluid else " by plain theory"
    return (
        f"{objective.label} {where}{theory}: {optimum.before / size:.5g} {unit} before, "
        f"{optimum.after / size:.5g} {unit} after{share}"
    )


def summary_lines(optimum: Optimum) -> list[str]:
    """Return the summary and what panels found, as sentences. A warning that little of the gain is left comes first."""
    check, correction = optimum.check, optimum.panel_correction
    unit, size = unit_for(optimum.before, objective_of(optimum).unit)
    lines: list[str] = [*unconfirmed_gain(optimum.before, optimum.after, check or correction), _summary(optimum)]
    # The check's line replaces the correction's if both are for the same attitude.
    by_panels = {calls.is_free(keys_of(optimum.parent)): correction} | ({check.free: check} if check else {})
    lines += [
        f"By panels, {'free to sink and trim' if free else 'held fixed'}: {found.before / size:.5g} {unit} "
        f"before, {found.after / size:.5g} {unit} after{_share(found.before, found.after)}"
        for free, found in by_panels.items()
        if found
    ]
    if correction and correction.changed:
        lines.append(
            f"Without the panel correction, a design with {correction.uncorrected_promise / optimum.before:.1%} of it, "
            f"but {correction.uncorrected / correction.before:.1%} by panels"
        )
    if check or correction:
        change = f"a gain of {optimum.gain:.1%}" if optimum.gain >= 0 else f"a loss of {-optimum.gain:.1%}"
        lines.append(f"Expect {change}, which is the most cautious figure for this design.")
    return lines


def speed_columns(optimum: Optimum) -> list[Column]:
    """Return a row for each design speed, since a mean can hide a loss at one of them."""
    unit, size = unit_for(optimum.before, objective_of(optimum).unit)
    columns = [
        speed_column(design_unit(optimum), np.array(optimum.speeds)),
        Column("Weight", "", optimum.weights, ".2f"),
    ]
    form = f".{decimals_for(max(optimum.before_by_speed) / size)}f"
    for prefix, found in (("", optimum), ("Panels ", optimum.check)):
        if found:
            before, after = np.array([found.before_by_speed, found.after_by_speed])
            change = np.divide(100 * (after - before), before, out=np.full(len(before), np.nan), where=before > 0)
            columns += [
                Column(f"{prefix}before".capitalize(), unit, before / size, form),
                Column(f"{prefix}after".capitalize(), unit, after / size, form),
                Column(f"{prefix}change".capitalize(), "%", change.tolist(), "+z.1f"),
            ]
    return columns


def _share(before: float, after: float) -> str:
    return f", {after / before:.1%} of it" if before else ""


def outcome_rows(optimum: Optimum) -> list[tuple[str, ...]]:
    """Return a row under `HEADINGS` for each variable and constraint."""
    return [
        (
            shortened(each.name, 40) + (f", {each.unit}" if each.unit else ""),
            *map(_number, (each.before, each.after, each.min, each.max)),
            "yes" if each.binding else "",
        )
        for each in (*optimum.variables, *optimum.constraints)
    ]


def _number(value: float | None) -> str:
    return "-" if value is None else f"{round(value, 5) + 0.0:.6g}"
