"""The wave profile along each body, in brief."""

from michell_design.jobs.waves.study import NearFlow
from michell_design.output.columns import Column, decimals_for

PROFILE_CAPTION = "The highest and lowest water along the port side of each body that pierces the surface."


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
