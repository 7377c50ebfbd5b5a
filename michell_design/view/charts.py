"""The curves of resistance and power, for ``curves.js``: options for Apache ECharts, and one legend for both."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from michell.base import Floats
from michell_design.jobs.resistance.study import Prediction
from michell_design.jobs.resistance.table import series_totals
from michell_design.output.columns import unit_for
from michell_design.output.figures import COLOURS
from michell_design.output.speed_units import SpeedUnit, speed_unit
from michell_design.output.text import shortened
from michell_design.view.controls import page_unit
from michell_design.view.figures import TOTAL, Quantity, power_of
from michell_design.view.frame import Frame
from michell_design.view.panels import Panels

_PINNED, _PINNED_COLOUR, _WAVES_COLOUR, _INK = "Pinned", "#6b7280", "#1f8fc9", "#374151"
_LONGEST_NAME = 40


def charts_of(frame: Frame, panels: Panels | None, pinned_name: str) -> dict[str, Any]:
    """Return both charts and their legend. The only text of the user's is in the legend, which shows it as text."""
    charts = [_chart(quantity, frame, panels) for quantity in (TOTAL, power_of(frame))]
    legend = [
        {
            "name": shortened(pinned_name, _LONGEST_NAME) if each["name"] == _PINNED else each["name"],
            "colour": each["color"],
            "style": "dotted" if each["type"] == "scatter" else each.get("lineStyle", {}).get("type", "solid"),
        }
        for each in charts[0]["series"]
        if "stack" not in each
    ]
    return {"charts": charts, "legend": legend}


def _chart(quantity: Quantity, frame: Frame, panels: Panels | None) -> dict[str, Any]:
    case, speeds = frame.design.case, frame.curves.resistance.speed
    unit, size = unit_for(float(np.nanmax(_values(quantity, frame.curves), initial=0)), quantity.unit)
    below, above = page_unit(case), speed_unit(case, {"froude": ()})
    ends = np.array([min(speeds.min(), frame.speed), max(speeds.max(), frame.speed)])
    text = {"color": _INK, "fontSize": 11}

    def axis(unit: SpeedUnit, **more: Any) -> dict[str, Any]:
        least, most = unit.of(ends).tolist()
        # The ends are no round numbers, so they have no labels.
        labels = text | {"showMinLabel": False, "showMaxLabel": False, "hideOverlap": True}
        name = {"name": unit.label, "nameLocation": "middle", "nameGap": 21, "nameTextStyle": text}
        return {"type": "value", "min": least, "max": most, "axisLabel": labels, **name, **more}

    return {
        "animation": False,
        "title": {
            "text": f"{quantity.name}, {unit}",
            "left": 0,
            "top": 0,
            "textStyle": {"color": _INK, "fontSize": 13},
        },
        "grid": {"left": 44, "right": 10, "top": 56, "bottom": 36},
        "tooltip": {"trigger": "axis", "confine": True},
        "xAxis": [axis(below), axis(above, splitLine={"show": False}, axisPointer={"show": False})],
        "yAxis": {"type": "value", "min": 0, "splitNumber": 4, "axisLabel": text},
        "series": list(_series(quantity, size, frame, panels)),
    }


def _series(quantity: Quantity, size: float, frame: Frame, panels: Panels | None) -> Iterator[dict[str, Any]]:
    """Yield the present design first, then the pinned one, the panels, the parts and estimates, and the band."""
    curves, result, unit = frame.curves, frame.curves.resistance, page_unit(frame.design.case)
    values = _values(quantity, curves)

    def line(name: str, speeds: Floats, numbers: Floats, colour: str, **style: Any) -> dict[str, Any]:
        points = zip(unit.of(speeds).round(4).tolist(), (numbers / size).tolist(), strict=True)
        data = [(speed, None if np.isnan(number) else float(f"{number:.5g}")) for speed, number in points]
        return {"id": name, "name": name, "type": "line", "data": data, "color": colour, "showSymbol": False} | style

    mark = {"silent": True, "symbol": "none", "precision": 5, "label": {"show": False}}
    mark["data"] = [{"xAxis": frame.speed / unit.size}]
    yield line("This design", result.speed, values, COLOURS[0], markLine=mark, z=4, lineStyle={"width": 2.5})
    if frame.compared and (pinned := frame.compared.curves):
        yield line(_PINNED, pinned.resistance.speed, _values(quantity, pinned), _PINNED_COLOUR)
    if panels and panels.points:
        speeds, found = np.transpose([(each.resistance.speed[0], _values(quantity, each)[0]) for each in panels.points])
        yield line("Panels", speeds, found, COLOURS[1], type="scatter", symbolSize=8, z=5)
    if quantity is TOTAL:
        yield line("Waves alone", result.speed, result.wave, _WAVES_COLOUR)

    # The series and the band are forces. This turns them into the quantity.
    per_newton = np.divide(values, result.total, out=np.zeros_like(values), where=result.total > 0)
    for index, (title, totals) in enumerate(series_totals(curves.series).items()):
        estimate = per_newton * (totals + result.total - curves.bare_hull)
        yield line(title, result.speed, estimate, COLOURS[2 + index % 4], lineStyle={"type": "dashed", "width": 1})
    band = per_newton * result.uncertainty
    lowest = np.maximum(values - band, 0)
    hidden = {"lineStyle": {"opacity": 0}, "stack": "band", "silent": True, "tooltip": {"show": False}}
    yield line("Below the band", result.speed, lowest, COLOURS[0], **hidden)
    yield line("Band", result.speed, values + band - lowest, COLOURS[0], areaStyle={"opacity": 0.12}, **hidden)


def _values(quantity: Quantity, found: Prediction) -> Floats:
    """A speed at which the propeller cannot give the thrust has no power, and leaves a gap."""
    return np.asarray(np.ma.filled(quantity.of(found), np.nan))
