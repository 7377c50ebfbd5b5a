"""Turn a file's triangles into the offsets of its hulls."""

import dataclasses
import math
from functools import partial

import numpy as np

from michell.base.checks import check_vessel_size
from michell.base.errors import InputError
from michell.base.limits import MAX_LENGTH
from michell.files.offsets.contents import Contents, Findings, Offsets, Placement
from michell.files.offsets.options import Bow, ReadOptions
from michell.files.surfaces.axes import rotation, scale_and_unit, transformed
from michell.files.surfaces.bodies import Body, find_bodies, is_submersible
from michell.files.surfaces.defects import check_for_defects, check_stated_waterline
from michell.files.surfaces.rays import bounds
from michell.files.surfaces.sampling import WET_ROWS, WET_STATIONS, Sampler
from michell.files.surfaces.struts import pontoon_and_struts
from michell.files.surfaces.surface import Surface

_FLAT = 1e-6


def surface_contents(surface: Surface, options: ReadOptions, kind: str) -> Contents:
    """Turn, scale, divide and sample a surface. `kind` names the file's format for messages."""
    triangles, afloat = surface.triangles, surface.afloat
    if not len(triangles):
        raise InputError(f"The {kind} file holds no surface. Export the hull's faces, not only points or curves.")
    low, high = bounds(triangles)
    if not np.abs([low, high]).max() <= MAX_LENGTH:
        raise InputError(f"A coordinate is not a finite number within {MAX_LENGTH:g} of zero. Export the file again.")
    if (high - low).min() <= _FLAT * max((high - low).max(), _FLAT):
        raise InputError("The surface is flat, so it encloses no hull. Check that the whole hull was exported.")

    findings = Findings()
    findings.note("surface-read", "{format} surface of {triangles:,} triangles.", format=kind, triangles=len(triangles))
    findings.notes += surface.notes
    known: ReadOptions = {"bow": surface.bow, "up": "+z" if afloat else surface.up if surface.is_up_certain else None}
    turning = rotation(triangles, known | options, surface.up, findings)
    triangles = transformed(triangles, turning)
    scale, unit = scale_and_unit(float(np.ptp(triangles[..., 0])), options, surface.unit, findings)
    triangles = triangles * scale
    bodies, level = find_bodies(
        triangles, (ReadOptions(waterline=0.0) if afloat else ReadOptions()) | options, findings
    )
    open_ends = [check_for_defects(body, level, findings) for body in bodies]
    if afloat and not options.keys() & {"draft", "waterline", "volume"}:
        check_stated_waterline(bodies, findings)
    stations = "as given" if "stations" in options else f"{WET_STATIONS} in the water, closer at the ends"
    rows = "as given" if "waterlines" in options else f"up to {WET_ROWS} in the water, placed by the shape"
    findings.note("surface-grid", "Stations: {stations}. Waterlines: {waterlines}.", stations=stations, waterlines=rows)

    counts = [options.get("stations") or 2 * WET_STATIONS, options.get("waterlines") or WET_ROWS]
    check_vessel_size(len(bodies) * math.prod(count if isinstance(count, int) else len(count) for count in counts))
    heading = options.get("bow") or surface.bow
    bow: Bow | None = None if heading is None else "-x" if heading == "-x" else "+x"  # Any other is now along +x.
    offsets = tuple(
        dataclasses.replace(
            Sampler(body, options, bow, 0.0 if afloat else None)(np.inf),
            divide=partial(_parts, body, options),
            is_submersible=partial(is_submersible, body),
            open_ends=ends,
        )
        for body, ends in zip(bodies, open_ends, strict=True)
    )
    return Contents(offsets, findings, placement=Placement(unit=unit).undoing(scale * turning))


def _parts(body: Body, options: ReadOptions, level: float) -> list[Offsets]:
    parts = pontoon_and_struts(body, level)
    try:
        return [Sampler(part, options, None, None)(level) for part in parts]
    except InputError:  # The user's own grid misses a part, but does for the whole.
        return []
