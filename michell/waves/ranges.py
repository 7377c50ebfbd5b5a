"""Where thin-ship theory, and a given grid of offsets, can be trusted."""

import functools
import itertools
import math

from michell.base.checks import Floats
from michell.base.findings import Finding
from michell.base.water import NEAR_CRITICAL, Water, choked_range
from michell.geometry.hull import Hull
from michell.geometry.junctions import may_stand_on, shared_volume
from michell.geometry.vessel import Vessel, body_label, hulls_of

MIN_LENGTH_TO_BEAM = 5.0
# A full body must be more slender: its ends are blunt however long it is.
FULL_BLOCK, MIN_LENGTH_TO_BEAM_WHEN_FULL = 0.75, 8.0
SHIP_BLOCK = 0.5  # Above this block coefficient, a hull is more like a merchant ship than a boat.
MAX_SHARED_VOLUME = 0.005  # of the smaller body
MAX_BLOCKAGE = 0.05  # the greatest section, over the canal's
MIN_STATIONS_PER_WAVE = 8
MIN_WATERLINES_PER_WAVE = 12

_COARSE_GRID = (
    "The offset grid of {body} is too coarse below {lowest_speed:speed}: at {speeds:least speed} the waves are "
    "{wavelengths:least .3g} m long, and a wavelength needs "
    f"{MIN_STATIONS_PER_WAVE} station steps and {MIN_WATERLINES_PER_WAVE} waterline steps. "
    "Use a finer grid, or treat those speeds as rough."
)


def shape_findings(hulls: tuple[Hull, ...]) -> tuple[Finding, ...]:
    """Return the findings that hold at any speed: bodies that are too full, or that overlap."""
    findings = []
    for index, hull in enumerate(hulls):
        body = hull._immersed
        slenderness = body.length / body.beam
        if slenderness >= MIN_LENGTH_TO_BEAM_WHEN_FULL:
            continue
        block = body.volume / (body.length * body.beam * body.draft)
        least = MIN_LENGTH_TO_BEAM_WHEN_FULL if block > FULL_BLOCK else MIN_LENGTH_TO_BEAM
        if slenderness < least * (1 - 1e-9):
            label, check = body_label(hulls, index), _series_check(hull, block)
            findings.append(_too_full(label, round(slenderness, 2), round(block, 2), least, check))
    for (one, first), (other, second) in itertools.combinations(enumerate(hulls), 2) if len(hulls) > 1 else ():
        if may_stand_on(first, second) or may_stand_on(second, first):
            continue
        shared = shared_volume(first, second)
        if shared and (share := shared / min(first._immersed.volume, second._immersed.volume)) > MAX_SHARED_VOLUME:
            findings.append(
                Finding(
                    "bodies-overlap",
                    "Two bodies cut through each other: {first} and {second} overlap by {share:.0%} of the smaller "
                    "one, which is counted twice. Move them apart.",
                    first=body_label(hulls, one),
                    second=body_label(hulls, other),
                    share=share,
                )
            )
    return tuple(findings)


@functools.lru_cache(maxsize=1024)  # An optimiser's hulls repeat the rounded values, and a finding is slow to build.
def _too_full(body: str, length_to_beam: float, block: float, least: float, check: str) -> Finding:
    return Finding(
        "too-full",
        "Thin-ship theory does not suit {body}, which is too full: its length is {length_to_beam:.2f} beams, and at a "
        "block coefficient of {block_coefficient:.2f} should be {least:g} or more. Expect the wave resistance to be "
        "overstated. Use `method='panel'`{check}.",
        body=body,
        length_to_beam=length_to_beam,
        block_coefficient=block,
        least=least,
        check=check,
    )


def _series_check(hull: Hull, block: float) -> str:
    """Return the end of a sentence that names the systematic series by which to check a full hull."""
    if hull.kind != "hull":
        return ""
    if block > SHIP_BLOCK:
        return ", and check it by Holtrop's method"
    return ", and check it by the Delft series for a yacht, or Mercier-Savitsky for a fast craft"


def confinement_findings(vessel: Hull | Vessel, speeds: Floats, water: Water) -> tuple[Finding, ...]:
    """Return where shallow water or a narrow canal takes the flow beyond linear theory."""
    findings: tuple[Finding, ...] = ()
    if water.depth is not None and (near := _between(speeds, math.sqrt(water.gravity * water.depth), *NEAR_CRITICAL)):
        finding = Finding(
            "near-critical-speed",
            "The depth Froude number is {depth_froude:span .2f} at {speeds:span speed}. From {low:g} to {high:g} the "
            "flow is nonlinear and may be unsteady, so treat the result as rough.",
            **near,
            low=NEAR_CRITICAL[0],
            high=NEAR_CRITICAL[1],
        )
        if any(hull.transom == "open" and hull.hydrostatics.transom_area > 0 for hull in hulls_of(vessel)):
            finding += (
                " With an open transom, linear theory grows without bound towards 1: do not use the peak, "
                "or close the transom."
            )
        findings = (finding,)
    if water.width is not None:
        findings += _blockage_findings(vessel, speeds, water.width, water.depth or math.inf, water.gravity)
    return findings


def _blockage_findings(
    vessel: Hull | Vessel, speeds: Floats, width: float, depth: float, gravity: float
) -> tuple[Finding, ...]:
    area = float(vessel.hydrostatics.sectional_areas.max())
    # The return flow of a narrow, deep canal does not reach the bottom.
    reach = min(depth, width + vessel.hydrostatics.draft)
    if (blockage := area / width / reach) > MAX_BLOCKAGE:
        section = "section" if reach == depth else f"section down to {reach:.3g} m"
        return (
            Finding(
                "high-blockage",
                "The blockage is {blockage:.1%} of the canal's {section}, and should be under {limit:.0%}. "
                "The waves leave out the return flow and the fall of the water, so treat the result as rough.",
                blockage=blockage,
                section=section,
                limit=MAX_BLOCKAGE,
            ),
        )
    blockage, critical = area / width / depth, math.sqrt(gravity * depth)
    low, high = choked_range(blockage)
    if low < NEAR_CRITICAL[0] or high > NEAR_CRITICAL[1]:
        others = speeds[(speeds < NEAR_CRITICAL[0] * critical) | (speeds > NEAR_CRITICAL[1] * critical)]
        if choked := _between(others, critical, low, high):
            return (
                Finding(
                    "canal-choked",
                    "The depth Froude number is {depth_froude:span .2f} at {speeds:span speed}. With a blockage of "
                    "{blockage:.1%}, the canal has no steady flow from {low:.2f} to {high:.2f}, so treat the result "
                    "as rough.",
                    **choked,
                    blockage=blockage,
                    low=float(low),
                    high=float(high),
                ),
            )
    return ()


def _between(speeds: Floats, critical: float, low: float, high: float) -> dict[str, list[float]]:
    """Return the speeds whose depth Froude number is from `low` to `high`, and those numbers. Empty if none is."""
    inside = [
        speed for speed in speeds.tolist() if low * critical <= speed * (1 + 1e-12) <= high * critical * (1 + 2e-12)
    ]
    return {"speeds": inside, "depth_froude": [speed / critical for speed in inside]} if inside else {}


def shortest_resolved_wave(hull: Hull) -> float:
    """Return the length of the shortest transverse wave that a hull's grid is fine enough for, m."""
    body = hull._immersed
    # An interval over which nothing changes, as on a wall-sided strut or a parallel body, is exact.
    wavelength = MIN_STATIONS_PER_WAVE * body.longest_step
    if body.flared and not hull.slender:
        wavelength = max(wavelength, MIN_WATERLINES_PER_WAVE * (body.waterlines.item(-1) - body.waterlines.item(-2)))
    return wavelength


def coarse_grid_finding(hulls: tuple[Hull, ...], speed: float, gravity: float) -> Finding:
    """Return the finding that the coarsest body's grid cannot resolve the waves of a speed."""
    shortest = [shortest_resolved_wave(hull) for hull in hulls]
    return Finding(
        "coarse-grid",
        _COARSE_GRID,
        body=body_label(hulls, shortest.index(max(shortest))),
        lowest_speed=math.sqrt(gravity * max(shortest) / math.tau),
        speeds=speed,
        wavelengths=math.tau * speed**2 / gravity,
    )
