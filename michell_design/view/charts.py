"""The curves of resistance and power, as options for Apache ECharts. No text of the user's goes into them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from michell.base import Floats, PerSpeed
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.resistance.table import series_totals
from michell_design.output.columns import unit_for
from michell_design.output.figures import COLOURS
from michell_design.output.speed_units import SpeedUnit
from michell_design.view.frame import Frame

_GREY = "#9e9e9e"


class Quantity(NamedTuple):
    """What a chart or a figure on the page shows."""

    name: str
    unit: str
    of: Callable[[Prediction], PerSpeed]


TOTAL = Quantity("Total resistance", "N", lambda found: found.resistance.total)
WAVES = Quantity("Wave resistance", "N", lambda found: found.resistance.wave)


def power_of(frame: Frame, pinned: Frame | None) -> Quantity:
    """Return the installed power if both cases have it at every speed, and else the effective power."""
    shown = [each.power for state in (frame, pinned or frame) for each in (state.here, state.curves)]
    if all(power and not np.ma.is_masked(power.installed) for power in shown):
        return Quantity("Installed power", "W", lambda found: found.power and found.power.installed)
    return Quantity("Effective power", "W", lambda found: found.resistance.effective_power)


def reading(quantity: Quantity, frame: Frame, pinned: Frame | None) -> str:
    """Write a quantity at the frame's speed, and how it differs from the pinned state's."""
    value = float(quantity.of(frame.here)[0])
    unit, size = unit_for(value, quantity.unit)
    old = float(quantity.of(pinned.here)[0]) if pinned else 0.0
    return f"{value / size:,.{max(3 - len(str(int(value / size))), 0) + 1}f} {unit}" + (
        f" ({100 * (value / old - 1):+z.1f} %)" if old else ""
    )


def chart(
    quantity: Quantity, frame: Frame, pinned: Frame | None, panels: Sequence[Prediction], speed_unit: SpeedUnit
) -> dict[str, Any]:
    """Return a quantity with its band, the series' estimates, the pinned state and the points by panels."""
    curves, result = frame.curves, frame.curves.resistance
    values = quantity.of(curves)
    unit, size = unit_for(float(values.max()), quantity.unit)
    # The band and the series are forces. This turns them into the quantity.
    per_newton = np.divide(values, result.total, out=np.zeros_like(values), where=result.total > 0)

    def line(name: str, speeds: Floats, numbers: Floats, colour: str, **style: Any) -> dict[str, Any]:
        points = zip(speed_unit.of(speeds).round(4).tolist(), (numbers / size).tolist(), strict=True)
        data = [(speed, None if np.isnan(number) else float(f"{number:.5g}")) for speed, number in points]
        return {"name": name, "type": "line", "data": data, "color": colour, "showSymbol": False} | style

    band, hidden = per_newton * result.uncertainty, {"lineStyle": {"opacity": 0}, "stack": "band", "silent": True}
    lowest = np.maximum(values - band, 0)
    series = [
        line("Band", result.speed, lowest, COLOURS[0], tooltip={"show": False}, **hidden),
        line("Band", result.speed, values + band - lowest, COLOURS[0], tooltip={"show": False}, **hidden)
        | {"areaStyle": {"opacity": 0.12}},
    ]
    if pinned:
        series.append(line("Pinned", pinned.curves.resistance.speed, quantity.of(pinned.curves), _GREY))
    for index, (title, totals) in enumerate(series_totals(curves.series).items()):
        estimate = per_newton * (totals + result.total - curves.bare_hull)
        series.append(
            line(title, result.speed, estimate, COLOURS[2 + index % 4], lineStyle={"type": "dashed", "width": 1})
        )
    if quantity is TOTAL:
        series.append(line("Waves", result.speed, result.wave, "#2b9fd9"))
    now = {
        "silent": True,
        "symbol": "none",
        "precision": 5,
        "label": {"show": False},
        "data": [{"xAxis": frame.speed / speed_unit.size}],
    }
    series.append(line("Thin-ship", result.speed, values, COLOURS[0], markLine=now))
    if panels:
        speeds, found = np.transpose([(each.resistance.speed[0], quantity.of(each)[0]) for each in panels])
        series.append(line("Panels", speeds, found, COLOURS[1], type="scatter"))
    return {
        "animation": False,
        "title": {"text": f"{quantity.name}, {unit}", "left": 8, "top": 4, "textStyle": {"fontSize": 14}},
        "grid": {"left": 56, "right": 16, "top": 36, "bottom": 70},
        "legend": {"bottom": 0, "type": "scroll", "data": [each["name"] for each in series[2:]]},
        "tooltip": {"trigger": "axis"},
        "xAxis": {"type": "value", "name": speed_unit.label, "nameLocation": "middle", "nameGap": 24, "scale": True},
        "yAxis": {"type": "value", "min": 0},
        "series": series,
    }
