"""Wave cuts, wash and wave profiles at one speed, as columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from michell import Wash, WavePattern
from michell.base import Floats
from michell_design.jobs.waves.study import NearFlow
from michell_design.output.columns import Column, decimals_for

PROFILE_CAPTION = "The highest and lowest water along the port side of each body that pierces the surface."

_WASH_KEYS = ("height", "period", "crest", "trough", "x", "y")
_JSON_WASH_KEYS = (*_WASH_KEYS, "energy", "leading_height", "leading_period", "drawdown", "reliable")


def cut_data(cuts: Sequence[WavePattern]) -> dict[str, Any]:
    """Return columns for CSV or JSON with a row for each point, so that any set of cuts has the same columns."""
    columns = {
        name: np.concatenate([np.broadcast_to(getattr(cut, name), np.size(cut.elevation)) for cut in cuts])
        for name in ("x", "y", "elevation", "valid")
    }
    columns["valid"] = columns["valid"].astype(int)
    return {name: values.tolist() for name, values in columns.items()}


def near_cut_data(flow: NearFlow, x: Floats, y: Floats) -> dict[str, Any]:
    """Return the columns of `cut_data` for points near the vessel. Inside a hull there is no elevation."""
    elevation = flow.field.elevation_at(x, y)
    valid = (~np.ma.getmaskarray(elevation)).astype(int)
    return {"x": x.tolist(), "y": y.tolist(), "elevation": elevation.tolist(), "valid": valid.tolist()}


def wash_data(washes: Sequence[Wash], *, for_json: bool) -> dict[str, Any]:
    """Return columns for CSV or JSON with a row for each distance. JSON has more of them."""
    names = _JSON_WASH_KEYS if for_json else _WASH_KEYS
    distances = {"distance": [abs(wash.y) for wash in washes]}
    return distances | {name: [getattr(wash, name) for wash in washes] for name in names}


def profile_data(flow: NearFlow) -> dict[str, Any]:
    """Return columns for CSV or JSON with a row for each point of each body's wave profile."""
    rows = [(index, x, elevation) for index, profile in flow.profiles for x, elevation in profile.tolist()]
    return {name: [row[place] for row in rows] for place, name in enumerate(("body", "x", "elevation"))}


def profile_columns(flow: NearFlow) -> list[Column]:
    """Return a row for each body with a waterline."""
    crests = [profile[profile[:, 1].argmax()] for _, profile in flow.profiles]
    troughs = [profile[profile[:, 1].argmin()] for _, profile in flow.profiles]
    along = f"z.{max(decimals_for(flow.vessel.hydrostatics.length) - 2, 0)}f"
    up = f"z.{max(decimals_for(max((abs(z) for _, z in crests + troughs), default=0)) - 2, 0)}f"
    return [
        Column("Centreplane", "y, m", [flow.vessel.hulls[index].y for index, _ in flow.profiles], "z.4g"),
        Column("Highest crest", "m", [z for _, z in crests], up),
        Column("At", "x, m", [x for x, _ in crests], along),
        Column("Lowest trough", "m", [z for _, z in troughs], up),
        Column("At", "x, m", [x for x, _ in troughs], along),
    ]
