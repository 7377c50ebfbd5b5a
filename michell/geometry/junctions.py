"""Where the bodies of a vessel meet: overlaps, the areas that a joint hides, and a pontoon with its struts as one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from michell.base.checks import Floats, positive_number, real_array
from michell.geometry.hull import Hull, keywords_of, outline_of, wet_part
from michell.geometry.refloating import area_below

_SAMPLES = 48
_STEPS = np.linspace(0, 1, _SAMPLES + 1)
# A gap under a strut of less than this share of the pontoon's height is no gap.
_TOUCHING = 0.05
_SOLE = 0.05  # of the depth of a strut's foot

# As shares of the size: the least step between merged stations, and the height of the step at a flat top or foot.
_LEAST_STEP, _FLAT = 5e-4, 1e-4


def half_breadths_at(hull: Hull, x: Floats, z: Floats) -> Floats:
    """Return the wet half-breadths on another grid, by straight lines, and zero outside the body."""
    body = hull._immersed
    columns = np.array([np.interp(x, body.stations, column, 0, 0) for column in body.half_breadths.T])
    return np.array([np.interp(z, body.waterlines, section, 0, 0) for section in columns.T])


def shared_volume(first: Hull, second: Hull, margin: float = 0.0) -> float:
    """Estimate the volume under water that lies inside both bodies, m³, if they were closer by the share `margin`."""
    one, other = first._immersed, second._immersed
    apart = abs(first.y - second.y) * (1 - margin)
    aft, forward = max(one.stations[0], other.stations[0]), min(one.stations[-1], other.stations[-1])
    low, high = max(one.waterlines[0], other.waterlines[0]), min(one.waterlines[-1], other.waterlines[-1])
    if 2 * apart >= one.beam + other.beam or forward <= aft or high <= low:
        return 0.0
    middles = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    x, z = aft + (forward - aft) * middles, low + (high - low) * middles
    near, far = half_breadths_at(first, x, z), half_breadths_at(second, x, z)
    overlap = np.minimum(near, apart + far) - np.maximum(-near, apart - far)
    return float(np.maximum(overlap, 0).mean() * (forward - aft) * (high - low))


def may_stand_on(upper: Hull, lower: Hull) -> bool:
    """Tell whether one body may be a strut on the other: thinner, and not reaching through it."""
    strut, pontoon = upper._immersed, lower._immersed
    return bool(
        (upper.kind == "strut" or strut.waterlines[-1] == 0)
        and (lower.kind == "pontoon" or pontoon.waterlines[-1] < 0)
        and upper.kind != "pontoon"
        and strut.beam <= pontoon.beam
        and strut.waterlines[0] > pontoon.waterlines[0]
    )


def wetted_areas(hulls: tuple[Hull, ...]) -> list[float]:
    """Return each body's wetted area, less what is hidden where a strut stands on a pontoon, m²."""
    areas = [hull._immersed.wetted_area for hull in hulls]
    joints: dict[tuple[object, ...], tuple[float, float]] = {}  # The two sides are usually twins.
    for upper, lower in standing_pairs(hulls):
        strut, pontoon = hulls[upper], hulls[lower]
        pair = strut._immersed, pontoon._immersed, abs(strut.y - pontoon.y)
        foot, sides = joints[pair] = joints.get(pair) or _joint(strut, pontoon)
        areas[upper] = max(areas[upper] - foot - sides, 0.0)
        areas[lower] = max(areas[lower] - foot, 0.0)
    return areas


def standing_pairs(hulls: tuple[Hull, ...]) -> list[tuple[int, int]]:
    """Return the index of each body that may stand on another, and the other's."""
    return [
        (upper, lower)
        for lower, pontoon in enumerate(hulls)
        if pontoon.kind == "pontoon" or pontoon._immersed.waterlines[-1] != 0
        for upper, strut in enumerate(hulls)
        if 2 * abs(strut.y - pontoon.y) < pontoon._immersed.beam and may_stand_on(strut, pontoon)
    ]


def joint_heights(upper: Hull, lower: Hull) -> tuple[Floats, Floats, Floats] | None:
    """Return three arrays over a strut's wet stations, or None if the strut does not touch the pontoon.

    They are the z of its sole, how far it reaches down into the pontoon, and evenly spaced z over that reach.
    """
    strut, pontoon = upper._immersed, lower._immersed
    feet, crowns = strut.outline.keel_and_sheer(strut.stations)[0], pontoon.outline.keel_and_sheer(strut.stations)[1]
    height = pontoon.waterlines[-1] - pontoon.waterlines[0]
    if not (feet - crowns <= _TOUCHING * height).any():
        return None
    reach, feet = np.fmax(np.minimum(crowns, 0) - feet, 0), np.nan_to_num(feet)
    if reach.max() <= 1e-9 * strut.length:
        reach[:] = 0
    # A little above the foot, since a trimmed strut's offsets take a row or two to widen.
    return feet + _SOLE * np.abs(feet), reach, feet[:, None] + reach[:, None] * _STEPS


def _joint(upper: Hull, lower: Hull) -> tuple[float, float]:
    """Return the area of a strut's foot that lies over a pontoon, and that of its sides inside the pontoon."""
    strut, pontoon = upper._immersed, lower._immersed
    x, apart = strut.stations, abs(upper.y - lower.y)
    if (heights := joint_heights(upper, lower)) is None:
        return 0.0, 0.0
    soles, reach, levels = heights
    sole = area_below(strut.waterlines, strut.half_breadths, soles[:, None])[1][:, 0]
    plan = np.interp(x, pontoon.stations, pontoon.half_breadths.max(axis=1), 0, 0)
    covered = np.maximum(np.minimum(plan, apart + sole) - np.maximum(-plan, apart - sole), 0)
    buried = np.zeros_like(x)
    if reach.any():
        sides = area_below(strut.waterlines, strut.half_breadths, levels)[1]
        cover = (
            area_below(pontoon.waterlines, half_breadths_at(lower, x, pontoon.waterlines), levels)[1] - apart - sides
        )
        # The share of each step that lies inside the pontoon, so that the area does not jump with the attitude.
        sizes = np.abs(cover[:, 1:]) + np.abs(cover[:, :-1])
        inside = (np.maximum(cover[:, 1:], 0) + np.maximum(cover[:, :-1], 0)) / np.maximum(sizes, 1e-300)
        buried = 2 * reach * inside.mean(axis=1)
    return float(strut.station_weights @ covered), float(strut.station_weights @ buried)


def assemblies(hulls: Sequence[Hull]) -> list[list[Hull]]:
    """Gather each pontoon with the struts that follow it and stand over it. Any other body is by itself."""
    groups: list[list[Hull]] = []
    for hull in hulls:
        if groups and _stands_over(hull, groups[-1][0]):
            groups[-1].append(hull)
        else:
            groups.append([hull])
    return groups


def _stands_over(strut: Hull, pontoon: Hull) -> bool:
    if (strut.kind, pontoon.kind) != ("strut", "pontoon") or strut.y != pontoon.y:
        return False
    upper, lower = wet_part(strut), wet_part(pontoon)
    return upper.stern < lower.bow and lower.stern < upper.bow


def passed_to_parts(name: str, values: ArrayLike, hulls: Sequence[Hull]) -> Floats:
    """Repeat values whose last axis has one for each assembly, so that each body has one. Leave others as they are."""
    array = real_array(name, values)
    if array.ndim and array.shape[-1] < len(hulls):
        counts = [len(group) for group in assemblies(hulls)]
        if array.shape[-1] == len(counts):
            return np.repeat(array, counts, axis=-1)
    return array


def scaled_together(parts: Sequence[Hull], factor: float = 1.0, **wanted: float | None) -> list[Hull]:
    """As `Hull.scaled`, where the `length`, `beam` and `draft` are those over all the parts."""
    bodies = [wet_part(part) for part in parts]
    sizes = {name: max(getattr(body, name) for body in bodies) for name in ("beam", "draft")}
    sizes["length"] = max(body.bow for body in bodies) - min(body.stern for body in bodies)
    given = {name: positive_number(name, size) for name, size in wanted.items() if size is not None}
    return [
        part.scaled(factor, **{name: size * (getattr(body, name) / sizes[name]) for name, size in given.items()})
        for part, body in zip(parts, bodies, strict=True)
    ]


def fused(parts: Sequence[Hull]) -> Hull:
    """Return an assembly as one body of the kind "hull", on a grid that has the lines of all its parts."""
    x = np.unique(np.concatenate([part.stations for part in parts]))
    # Two grids laid over each other have stations that all but coincide, which no parabola should pass through.
    ends = np.concatenate([part.stations[[0, -1]] for part in parts])
    others = x[np.abs(x[:, None] - ends).min(axis=1) > _LEAST_STEP * np.ptp(x)]
    _, spaced = np.unique(np.floor(others / (_LEAST_STEP * np.ptp(x))), return_index=True)
    x = np.union1d(ends, others[spaced])
    z = np.unique(np.concatenate([part.waterlines for part in parts]))
    flats = np.concatenate([part.waterlines[[0, -1]] + _FLAT * np.ptp(z) * np.array([-1, 1]) for part in parts])
    z = np.union1d(z, flats[(z[0] < flats) & (flats < z[-1])])

    offsets = np.zeros((len(x), len(z)))
    for part in parts:
        columns = np.array([np.interp(x, part.stations, column, 0, 0) for column in part.half_breadths.T])
        sections = np.array([np.interp(z, part.waterlines, section, 0, 0) for section in columns.T])
        # Interpolation spreads a part to the next of its own grid's lines, beyond its edge.
        keel, sheer = outline_of(part).keel_and_sheer(x)
        offsets = np.maximum(offsets, sections * ((keel[:, None] <= z) & (z <= sheer[:, None])))
    keywords = keywords_of(parts[0])
    del keywords["kind"]
    return Hull(x, z, offsets, **keywords)
