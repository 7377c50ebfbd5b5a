"""The same bodies at another draft and trim.

Trim is a shear: each station moves up or down, and is then put back on level waterlines. Every measure of the result is
continuous in the trim, through level too. The waterlines are the hull's own and move with its transom, so the transom
keeps its shape. Each station keeps its wet area, and at zero trim its offsets.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, finite_number, frozen_copy, positive_number
from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.geometry.immersed import Immersed
from michell.geometry.outline import Outline
from michell.kernels.immersion import resampled, sections_below

MAX_TRIM_DEG = 15.0
VERTICAL_SIDES = Finding(
    "sides-taken-as-vertical",
    "The water stands above the highest waterline of the offsets, so the sides were taken as vertical there.",
)

# The fewest steps over the depth under water, and the most that are added over the whole height. The short waves of a
# flat, shallow forefoot ripple as trim takes it through the waterlines, by the square of their step.
_WET_STEPS, _MOST_STEPS = 80, 400
# The steps over the heights that the bottom and the top sweep through. They keep the corner of a flat one.
_SWEPT_STEPS = 24
# Waterlines closer than this share of the height are one.
_SAME = 1e-9


class Body(NamedTuple):
    """A body as it floats now, and whether it is open at the top, so that its sides may be carried up."""

    rest: Immersed
    is_open: bool

    def sunk(self, sinkage: float, slope: float, pivot: float, *, freeboard: bool = True) -> Outline | None:
        """Lower the body by `sinkage` and lift each station by `slope` (x - `pivot`). Return None if it is then dry."""
        outline = self.rest.outline
        if slope == 0:
            outline = (walled_up_to(sinkage, outline) if self.is_open else outline).placed(z=-sinkage)
            return outline if is_wet(outline) else None
        trimmed = sheared(outline, (-sinkage, slope, pivot), self.rest.depth, self.is_open, freeboard)
        return trimmed if trimmed is not None and is_wet(trimmed) else None

    def is_overtopped(self, sinkage: float, slope: float, pivot: float) -> bool:
        """Tell whether water stands above the top of a body that is open there."""
        x, z, offsets = self.rest.outline[:3]
        tops = z[-1] + slope * (x - pivot) - sinkage
        return self.is_open and bool((tops[offsets[:, -1] > 0] < -1e-9 * self.rest.draft).any())


def attitude_for(
    bodies: Sequence[Body], draft: float | None, sinkage: float | None, volume: float | None, trim_deg: float
) -> tuple[float, float, float]:
    """Return the sinkage, the slope and the x of the pivot that float bodies by a draft, a sinkage or a volume."""
    if sum(measure is not None for measure in (draft, sinkage, volume)) > 1:
        raise InputError(
            Finding(
                "floated-twice", "`draft`, `sinkage` and `volume` each fix how the hull floats. Give only one of them."
            )
        )
    trim_deg = finite_number("trim_deg", trim_deg)
    if abs(trim_deg) > MAX_TRIM_DEG:
        raise InputError(
            Finding(
                "trim-out-of-range",
                "`trim_deg` is {trim_deg:g}, but must be within {limit:g} degrees of level.",
                trim_deg=trim_deg,
                limit=MAX_TRIM_DEG,
            )
        )
    slope, pivot = math.tan(math.radians(trim_deg)), pivot_of([body.rest for body in bodies])
    if draft is not None:
        sinkage = positive_number("draft", draft) - max(body.rest.draft for body in bodies)
    elif volume is not None:
        sinkage = _sinkage_displacing(bodies, positive_number("volume", volume), slope, pivot)
    return finite_number("sinkage", 0.0 if sinkage is None else sinkage), slope, pivot


def refloated_outlines(
    bodies: Sequence[Body], draft: float | None, sinkage: float | None, volume: float | None, trim_deg: float
) -> tuple[list[Outline | None], tuple[Finding, ...]]:
    """Float bodies anew by a draft, a sinkage or a volume. A dry one becomes None. Also return the findings."""
    sinkage, slope, pivot = attitude_for(bodies, draft, sinkage, volume, trim_deg)
    outlines = [body.sunk(sinkage, slope, pivot) for body in bodies]
    if not any(outlines):
        raise InputError(f"A sinkage of {sinkage:g} m lifts the hull clear of the water. Sinkage is positive down.")
    return outlines, (VERTICAL_SIDES,) if any(body.is_overtopped(sinkage, slope, pivot) for body in bodies) else ()


def pivot_of(bodies: Sequence[Immersed]) -> float:
    """Return the x about which a vessel trims: the middle of its longest body's wetted length."""
    return max(bodies, key=lambda body: body.length).middle


def is_wet(outline: Outline) -> bool:
    """Tell whether anything ahead of the transom is under water."""
    z = outline.waterlines
    return bool(z[0] < -1e-12 * (z[-1] - z[0]) and outline.continued()[:, : np.searchsorted(z, 0.0) + 1].any())


def _sinkage_displacing(bodies: Sequence[Body], volume: float, slope: float, pivot: float) -> float:
    """Return the sinkage at which bodies displace a volume, at a given slope."""
    from scipy.optimize import brentq  # Slow to import.

    def excess(sinkage: float) -> float:
        placed = (body.sunk(sinkage, slope, pivot, freeboard=False) for body in bodies)
        return sum(Immersed(outline).volume for outline in placed if outline is not None) - volume

    outlines = [body.rest.outline for body in bodies]
    ends = [np.add.outer(one.waterlines[[0, -1]], slope * (one.stations[[0, -1]] - pivot)) for one in outlines]
    dry, drowned = float(np.min(ends)), float(np.max(ends))
    if (spare := excess(drowned)) < 0:
        raise InputError(
            Finding(
                "volume-too-large",
                "`volume` is {volume:g} m^3, but the offsets enclose only {enclosed:g} m^3. Give a smaller volume.",
                volume=volume,
                enclosed=volume + spare,
            )
        )
    return brentq(excess, dry, drowned, xtol=1e-12 * (drowned - dry))


def sheared(
    outline: Outline, pose: tuple[float, float, float], depth: float, is_open: bool, freeboard: bool
) -> Outline | None:
    """Lift each station by rise + slope (x - pivot), the three of `pose`. Return None if all is then above z = 0.

    `depth` is the scale of the wet part. Without `freeboard`, the grid ends at the water.
    """
    (rise, slope, pivot), x = pose, outline.stations
    with_face = outline.faces[~np.isnan(outline.faces)]
    # Heights are those of the hull's own station at `anchor` until the end.
    anchor = float(with_face[0]) if len(with_face) else pivot
    water, lift = -(rise + slope * (anchor - pivot)), slope * (x - anchor)
    least, most = sorted((lift.item(outline.joints[0]), lift.item(outline.joints[3])))
    own, top = outline.waterlines, outline.waterlines.item(-1) + most
    step = max(depth / _WET_STEPS, (own[-1] - own[0]) / _MOST_STEPS)
    if is_walled := is_open and own[-1] + least <= water:
        top = max(top, water)
        outline = walled_up_to(top - least + step, outline)

    rows = _rows(own, outline.half_breadths, (least, most), water, step, is_walled)
    apart = _SAME * (top - rows[0])
    wet = rows[rows < min(water, top) - apart]
    if not len(wet):
        return None
    following = rows[len(wet)] if len(wet) < len(rows) else top
    fill = min((min(water, top) - wet[-1]) / (following - wet[-1]), 1.0)
    wet = np.concatenate([wet, [min(water, top)]])
    if freeboard and top > water + apart:
        rows = np.concatenate([wet, rows[(rows > water + apart) & (rows < top - apart)], [top]])
    else:
        rows = wet

    # A waterline between two of the hull's own ends where the further aft of them does.
    z = outline.waterlines
    below, above = z.searchsorted(rows + apart) - 1, z.searchsorted(rows - apart)
    faces = np.fmin(outline.faces.take(below, mode="clip"), outline.faces.take(above, mode="clip"))
    offsets = _resampled(z, outline.half_breadths, lift, rows, len(wet), fill)
    if len(with_face) and (stop := int(outline.face_stations().max())):
        # No face may leak into the waterlines next to it as a taper.
        continued = _resampled(z, outline.continued()[:stop], lift[:stop], rows, len(wet), fill)
        offsets[:stop] = np.where(x[:stop, None] >= faces, continued, offsets[:stop])

    profile = outline.profile.copy()
    profile[:, 1] = np.minimum(profile[:, 1] + slope * (profile[:, 0] - anchor), top if is_walled else np.inf) - water
    return Outline(x, frozen_copy(rows - water), frozen_copy(offsets), profile, faces, outline.joints, outline.ruling)


def walled_up_to(level: float, outline: Outline) -> Outline:
    """Carry a body straight up from its highest waterline to `level`, if it ends below that."""
    x, z, offsets, profile = outline[:4]
    if z[-1] >= level:
        return outline
    at_top = np.flatnonzero((profile[:-1, 1] == z[-1]) & (profile[1:, 1] == z[-1]))
    at_top = at_top[np.interp((profile[at_top, 0] + profile[at_top + 1, 0]) / 2, x, offsets[:, -1]) > 0]
    # Each end of such an edge is doubled, and the inner two of the four points are raised.
    counts, points = np.ones(len(profile), int), at_top + 2 * np.arange(len(at_top))
    counts[at_top] += 1
    counts[at_top + 1] += 1
    raised = profile.repeat(counts, axis=0)
    raised[points + 1, 1] = raised[points + 2, 1] = level
    return outline._replace(
        waterlines=frozen_copy(np.concatenate([z, [level]])),
        half_breadths=frozen_copy(np.concatenate([offsets, offsets[:, -1:]], axis=1)),
        profile=raised,
        faces=np.concatenate([outline.faces, outline.faces[-1:]]),
    )


def area_below(z: Floats, offsets: Floats, levels: Floats) -> Floats:
    """Return each station's half-area below its row of `levels`, its half-breadth at them, and the area's moment."""
    # Copies, since each mix of read-only and strided arrays would be compiled anew.
    return sections_below(z.astype(np.float64), offsets.astype(np.float64, "C"), levels.astype(np.float64, "C"))


def _rows(z: Floats, offsets: Floats, swept: tuple[float, float], water: float, step: float, is_walled: bool) -> Floats:
    """Return the hull's own waterlines with the long steps divided, and more where the bottom and the top pass."""
    least, most = swept
    z = z[max(int(offsets.any(axis=0).argmax()) - 1, 0) :]
    gaps = z[1:] - z[:-1]
    parts = np.maximum((z[:-1] < water + most - least) * np.ceil(gaps / step - 1e-6), 1).astype(int)
    places = np.arange(parts.sum()) - (parts.cumsum() - parts).repeat(parts)
    divided = z[:-1].repeat(parts) + places * (gaps / parts).repeat(parts)
    band = least + (most - least) / _SWEPT_STEPS * np.arange(_SWEPT_STEPS + 2)
    # Walls are straight, so they need waterlines only as far up as the hull's own reach.
    top = z[-1] + (np.arange(0, most + step, max(step, most / _MOST_STEPS)) if is_walled else np.append(band, 0))
    rows: Floats = np.sort(np.concatenate([divided, z[0] + band, top]))
    return np.concatenate([rows[:1], rows[1:][rows[1:] - rows[:-1] > _SAME * (rows[-1] - rows[0])]])


def _resampled(z: Floats, offsets: Floats, lift: Floats, rows: Floats, wet: int, fill: float) -> Floats:
    least = 1e-9 * float(offsets.max())
    return resampled(z.astype(np.float64), offsets.astype(np.float64, "C"), lift, rows, wet, float(fill), least)
