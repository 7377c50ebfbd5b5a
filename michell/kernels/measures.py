"""The hydrostatic measures of a batch of grids that share an outline, and their gradients.

A grid is taken as flat, with the lanes along it. A cell has the index of its aft lower corner.
Where a strut stands on a pontoon, `hidden_areas` gives the areas that are not wet, by the rules of `michell.geometry`.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import inline, kernel
from michell.kernels.lanes import (
    WIDTH,
    Lanes,
    align_stack,
    any_below,
    broadcast,
    empty_rows,
    if_below,
    load,
    sqrt,
    store,
    total,
)
from michell.kernels.program import Program, run_program

# The volume's moments are about x = 0 and z = 0, and the transom's is about the water's surface.
VOLUME, MOMENT_X, MOMENT_Z, AREA, BEAM, FULLEST, TRANSOM_AREA, TRANSOM_MOMENT = range(8)
MEASURES = 8

# The hidden areas: the strut's foot, and the part of its sides that is inside the pontoon.
FOOT, SIDES = range(2)


class Rules(NamedTuple):
    """The weights that the outline fixes. Those over the whole grid are padded with zeros to rows of lanes."""

    volumes: Floats  # (3, grid): for the volume and its moments
    cells: Floats  # (3, grid): half of each cell's height, half of its length, and its area as seen from the side
    flats: Floats  # (grid,): for the area of a flat bottom, a flat top and blunt ends
    is_wet: Floats  # (grid,)
    sections: Floats  # (stations or none, waterlines): for what `FULLEST` is the greatest of
    transom: Floats  # (2, waterlines): for its area and moment
    faces: Integers  # (waterlines,): the station at the transom's face
    top: int  # the waterline at or above the surface
    share: float  # of the way up to it from the one below, at which the surface lies


RuleFields: TypeAlias = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Integers, int, float]


@inline
def _fullest(rules: Rules, grid: Floats) -> tuple[float, int]:
    most, fullest, rows = 0.0, -1, len(rules.faces)
    for station in range(len(rules.sections)):
        section, offsets = 0.0, grid[station * rows :]
        for row in range(rows):
            section += rules.sections[station, row] * offsets[row]
        if section > most:
            most, fullest = section, station
    return most, fullest


@inline
def _copy(grid: Floats, wet: Floats) -> None:
    for index in range(len(grid)):
        wet[index] = grid[index]


@inline
def _immerse(rules: Rules, size: int, wet: Floats) -> float:
    """Continue a grid astern of its transom and cut it at the surface, in place. Return its greatest wet offset."""
    rows = len(rules.faces)
    for row in range(rows):
        for station in range(rules.faces[row]):
            wet[station * rows + row] = wet[rules.faces[row] * rows + row]
    if rules.share < 1.0:
        for index in range(rules.top, size, rows):
            wet[index] = (1.0 - rules.share) * wet[index - 1] + rules.share * wet[index]
    most = broadcast(0.0)
    for block in range(len(rules.flats) // WIDTH):
        offsets = load(wet, block) * load(rules.is_wet, block)
        most = if_below(most, offsets, offsets, most)
    lanes = wet[len(wet) - WIDTH :]
    store(lanes, 0, most)
    greatest = 0.0
    for lane in range(WIDTH):
        greatest = max(greatest, lanes[lane])
    return greatest


@inline
def _cells(rules: Rules, wet: Floats, block: int) -> tuple[Lanes, Lanes, Lanes]:
    """Return the areas of sixteen cells as seen from ahead and from below, and their true areas."""
    rows, blocks = len(rules.faces), len(rules.flats) // WIDTH
    rising = load(wet[rows + 1 :], block) - load(wet, block)
    falling = load(wet[rows:], block) - load(wet[1:], block)
    along = (rising + falling) * load(rules.cells, block)
    upward = (rising - falling) * load(rules.cells, blocks + block)
    side = load(rules.cells, 2 * blocks + block)
    return along, upward, sqrt(along * along + side * side + upward * upward)


@kernel
def measure_grids(fields: RuleFields, grids: Floats, body: int, table: Floats) -> None:
    """Fill one body of a (hulls, bodies, measures) `table`. The volume is not finite if any offset is not."""
    align_stack()
    rules = Rules(*fields)
    rows, blocks = len(rules.faces), len(rules.flats) // WIDTH
    wet = np.zeros(len(rules.flats) + rows + 2 * WIDTH)
    for hull in range(len(grids)):
        grid, measures = grids[hull], table[hull, body]
        _copy(grid, wet)
        volume = moment_x = moment_z = area = broadcast(0.0)
        for block in range(blocks):
            volume += load(wet, block) * load(rules.volumes, block)
        for block in range(blocks):
            moment_x += load(wet, block) * load(rules.volumes, blocks + block)
            moment_z += load(wet, block) * load(rules.volumes, 2 * blocks + block)
        measures[VOLUME], measures[MOMENT_X], measures[MOMENT_Z] = total(volume), total(moment_x), total(moment_z)
        measures[FULLEST] = _fullest(rules, grid)[0]
        measures[TRANSOM_AREA] = measures[TRANSOM_MOMENT] = 0.0
        for row in range(rows):
            measures[TRANSOM_AREA] += rules.transom[0, row] * grid[rules.faces[row] * rows + row]
            measures[TRANSOM_MOMENT] += rules.transom[1, row] * grid[rules.faces[row] * rows + row]
        measures[BEAM] = 2.0 * _immerse(rules, len(grid), wet)
        for block in range(blocks):
            area += 2.0 * _cells(rules, wet, block)[2] + load(wet, block) * load(rules.flats, block)
        measures[AREA] = total(area)


@inline
def _area_gradient(rules: Rules, wet: Floats, rising: Floats, falling: Floats, gradient: Floats) -> None:
    """Differentiate by the wet offsets. The slopes by each cell's two diagonals are kept after a station of zeros."""
    rows, blocks = len(rules.faces), len(rules.flats) // WIDTH
    for block in range(blocks):
        along, upward, area = _cells(rules, wet, block)
        scale = 2.0 / (area + 1e-300)
        along, upward = along * scale * load(rules.cells, block), upward * scale * load(rules.cells, blocks + block)
        store(rising[rows + 1 :], block, along + upward)
        store(falling[rows + 1 :], block, along - upward)
    for block in range(blocks):
        ahead = load(rising, block) + load(falling[1:], block)
        astern = load(rising[rows + 1 :], block) + load(falling[rows:], block)
        store(gradient, block, load(rules.flats, block) + ahead - astern)


@inline
def _emerge(rules: Rules, size: int, gradient: Floats) -> None:
    """The transpose of `_immerse`."""
    rows = len(rules.faces)
    if rules.share < 1.0:
        for index in range(rules.top, size, rows):
            gradient[index - 1] += (1.0 - rules.share) * gradient[index]
            gradient[index] *= rules.share
    for row in range(rows):
        for station in range(rules.faces[row]):
            gradient[rules.faces[row] * rows + row] += gradient[station * rows + row]
            gradient[station * rows + row] = 0.0


@inline
def _first_wet(rules: Rules, wet: Floats, size: int, half_breadth: float) -> int:
    """Return the index of the first wet offset that has this half-breadth, or `size` if none has."""
    for block in range(len(rules.flats) // WIDTH):
        if any_below(-load(wet, block) * load(rules.is_wet, block), -0.999999 * half_breadth):
            for index in range(block * WIDTH, min((block + 1) * WIDTH, size)):
                if wet[index] == half_breadth and rules.is_wet[index]:
                    return index
    return size


@kernel
def add_measure_gradients(fields: RuleFields, grids: Floats, body: int, slopes: Floats, gradients: Floats) -> None:
    """Add to (hulls, n, offsets) `gradients` those of n results with (hulls, n, bodies, measures) `slopes`."""
    align_stack()
    rules, size = Rules(*fields), grids.shape[1]
    rows, blocks = len(rules.faces), len(rules.flats) // WIDTH
    padded = len(rules.flats) + rows + 2 * WIDTH
    wet, rising, falling = np.zeros(padded), np.zeros(padded), np.zeros(padded)
    by_area, gradient = empty_rows(blocks), empty_rows(blocks)
    for hull in range(len(grids)):
        _copy(grids[hull], wet)
        widest = _first_wet(rules, wet, size, _immerse(rules, size, wet))
        fullest = _fullest(rules, grids[hull])[1]
        _area_gradient(rules, wet, rising, falling, by_area)
        for result in range(slopes.shape[1]):
            by, target = slopes[hull, result, body], gradients[hull, result]
            for block in range(blocks):
                store(gradient, block, by[AREA] * load(by_area, block))
            if widest < size:
                gradient[widest] += 2.0 * by[BEAM]
            _emerge(rules, size, gradient)
            for measure in (VOLUME, MOMENT_X, MOMENT_Z):
                for block in range(blocks if by[measure] else 0):
                    weights = load(rules.volumes, measure * blocks + block)
                    store(gradient, block, load(gradient, block) + by[measure] * weights)
            for row in range(rows):
                face = by[TRANSOM_AREA] * rules.transom[0, row] + by[TRANSOM_MOMENT] * rules.transom[1, row]
                gradient[rules.faces[row] * rows + row] += face
                if fullest >= 0:
                    gradient[fullest * rows + row] += by[FULLEST] * rules.sections[fullest, row]
            for index in range(size):
                target[index] += gradient[index]


@kernel
def measured_result(fields: RuleFields, program: Program, grid: Floats, gradient: Floats) -> float:
    """Return a program's one result from one body's measures, and add to its `gradient` unless that is empty.

    This takes all the steps, since each call from Python costs as much as a step.
    """
    align_stack()
    grids, table, result = grid.reshape(1, grid.size), np.empty((1, 1, MEASURES)), np.empty((1, 1))
    slopes = np.empty((1, 1, MEASURES))
    measure_grids(fields, grids, 0, table)
    run_program(program, table[0], result, slopes)
    if gradient.size:
        add_measure_gradients(fields, grids, 0, slopes.reshape(1, 1, 1, MEASURES), gradient.reshape(1, 1, grid.size))
    # A program may pass over the measures that show a bad offset.
    return float(result[0, 0] + 0.0 * (table[0, 0, VOLUME] + table[0, 0, AREA]))


class Joint(NamedTuple):
    """Where the two bodies are sampled, for each of the strut's stations.

    A place is an index into a wet grid, with a fraction. It is negative outside the grid.
    """

    weights: Floats  # (2, stations): for a breadth of the foot, and for a step up the sides
    along: Floats  # (stations,): the place among the pontoon's stations
    soles: Floats  # (stations,): the place of the foot among the strut's waterlines
    levels: Floats  # (2, stations, levels): places among the strut's waterlines, and among the pontoon's
    apart: float  # between the centreplanes


JointFields: TypeAlias = tuple[Floats, Floats, Floats, Floats, float]


@inline
def _at(line: Floats, place: float) -> float:
    """Interpolate linearly at a place, or return 0 outside the grid."""
    index = min(int(place), len(line) - 2)
    return 0.0 if place < 0.0 else float(line[index] + (place - index) * (line[index + 1] - line[index]))


@inline
def _add_at(line: Floats, place: float, slope: float) -> None:
    """The transpose of `_at`."""
    if place >= 0.0:
        index = min(int(place), len(line) - 2)
        line[index] += slope * (1.0 - (place - index))
        line[index + 1] += slope * (place - index)


@inline
def _widest(section: Floats) -> int:
    widest = 0
    for row in range(len(section)):
        widest = row if section[row] > section[widest] else widest
    return widest


@inline
def _foot(joint: Joint, station: int, strut: Floats, pontoon: Floats, by_strut: Floats, by_pontoon: Floats) -> float:
    """Return a station's part of the foot that lies over the pontoon, and add its gradients."""
    aft, weight = min(int(joint.along[station]), len(pontoon) - 2), joint.weights[FOOT, station]
    share, one, other = joint.along[station] - aft, _widest(pontoon[aft]), _widest(pontoon[aft + 1])
    plan = (1.0 - share) * pontoon[aft, one] + share * pontoon[aft + 1, other]
    sole = _at(strut[station], joint.soles[station])
    if plan < joint.apart - abs(sole):
        return 0.0
    # This carries on below zero, so that a strut's sharp ends make no corner.
    covered = min(plan, joint.apart + sole) + min(plan, sole - joint.apart)
    # Each edge is the strut's or the pontoon's.
    own_edges = (joint.apart + sole <= plan) + (sole - joint.apart <= plan)
    _add_at(by_strut[station], joint.soles[station], weight * own_edges)
    by_pontoon[aft, one] += weight * (2 - own_edges) * (1.0 - share)
    by_pontoon[aft + 1, other] += weight * (2 - own_edges) * share
    return float(weight * covered)


@inline
def _sides(joint: Joint, station: int, strut: Floats, pontoon: Floats, by_strut: Floats, by_pontoon: Floats) -> float:
    """Return a station's part of the sides that lies inside the pontoon, and add its gradients."""
    aft, weight = min(int(joint.along[station]), len(pontoon) - 2), joint.weights[SIDES, station]
    share, own, other = joint.along[station] - aft, joint.levels[0, station], joint.levels[1, station]
    inside = below = 0.0
    for level in range(len(own) if weight else 0):
        clearance = (1.0 - share) * _at(pontoon[aft], other[level]) + share * _at(pontoon[aft + 1], other[level])
        clearance -= joint.apart + _at(strut[station], own[level])
        size = abs(clearance) + abs(below)
        if level and size > 1e-150:
            inside += (max(clearance, 0.0) + max(below, 0.0)) / size
            if clearance * below < 0.0:  # The strut leaves the pontoon within this step.
                for end, slope in (
                    (level, weight * abs(below) / size**2),
                    (level - 1, weight * abs(clearance) / size**2),
                ):
                    _add_at(by_strut[station], own[end], -slope)
                    _add_at(by_pontoon[aft], other[end], slope * (1.0 - share))
                    _add_at(by_pontoon[aft + 1], other[end], slope * share)
        below = clearance
    return float(weight * inside)


@kernel
def hidden_areas(fields: JointFields, struts: Floats, pontoons: Floats) -> tuple[Floats, Floats, Floats]:
    """Return (hulls, 2) areas of foot and sides, and their gradients by the wet grids of each of the two bodies."""
    joint, hulls = Joint(*fields), len(struts)
    areas = np.zeros((hulls, 2))
    by_struts = np.zeros((hulls, 2, struts.shape[1], struts.shape[2]))
    by_pontoons = np.zeros((hulls, 2, pontoons.shape[1], pontoons.shape[2]))
    for hull in range(hulls):
        strut, pontoon, by_strut, by_pontoon = struts[hull], pontoons[hull], by_struts[hull], by_pontoons[hull]
        for station in range(len(strut)):
            if joint.along[station] >= 0.0:
                areas[hull, FOOT] += _foot(joint, station, strut, pontoon, by_strut[FOOT], by_pontoon[FOOT])
                areas[hull, SIDES] += _sides(joint, station, strut, pontoon, by_strut[SIDES], by_pontoon[SIDES])
    return areas, by_struts, by_pontoons
