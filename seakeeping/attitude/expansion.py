"""The balance of forces at one speed, as a Taylor series about a parent's offsets and running attitude.

There are three quantities: what is left of the upward force, what is left of the moment, and the resistance that is
added to that of the same offsets held fixed. Each is quadratic in the offsets, and has slopes by the rise and the
trim that are linear in them. The coefficients are differences of the forces that `running_attitude` balances, over
smooth changes of one body at a time. So no force has a second formula here.

A hull's lift also depends on its greatest breadth at the surface. That has corners, which no series can follow, so it
is taken out of the series and has a linear term of its own.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial.legendre import legvander

from michell import Hull
from michell.base import Floats, Integers
from michell.geometry import hulls_of, middle_y, reshaped
from seakeeping.attitude.forces import Forces, State
from seakeeping.attitude.ship import Pose

# A smooth change is the offsets times two Legendre polynomials. For each degree down the body, this is the number of
# degrees along it: of the changes that have first derivatives, and of the main ones, which have second ones too.
_ALONG, _MAIN_ALONG = (16, 12, 6, 6), (14, 6, 0, 0)
# The differences: a share of each offset, and of the solver's longest step. Both see past the ripples in the loads.
_CHANGE, _MOVE = 0.04, 0.05
# The degrees along a hull whose changes show the effect of the beam, and the ratio of the two steps taken.
_BEAM_DEGREES, _LONGER = slice(3, 7), 3
# A station narrower than this share of the beam does not become the broadest.
_NEVER_BROADEST = 0.5
# Where a body has next to no breadth, the changes say nothing. This damps what is inferred there.
_RIDGE = 1e-5
# Of the parent's. The determinant of the stiffness is held above this, so that an unstable hull has a finite result.
_LEAST_DETERMINANT = 0.2
# The series is in doubt past this root mean square of a change, or if its second order is this share of the resistance.
_MOST_CHANGE, _MOST_CURVED = 0.2, 0.2
_BLOCK_NUMBERS = 1 << 15  # So many gradients stay in the cache.

Quantities: TypeAlias = Callable[[Sequence[Hull], Floats], Floats]
"""Takes a vessel's bodies and (n, 2) attitudes, scaled as in `solver`, to the three quantities as (3, n)."""


class _Beam(NamedTuple):
    """The offsets that may give a body's beam under way: their flat indices, and their factors to a share of it."""

    places: Integers
    factors: Floats

    @classmethod
    def of(cls, hull: Hull, pose: Pose) -> "_Beam":
        z, offsets = hull.waterlines, hull.half_breadths
        levels = [pose.sinkage_at(x) for x in hull.stations.tolist()]
        breadths = np.array([np.interp(level, z, section) for level, section in zip(levels, offsets, strict=True)])
        places = np.arange(len(levels)) * len(z) + np.abs(np.subtract.outer(levels, z)).argmin(axis=1)
        kept = (breadths > _NEVER_BROADEST * breadths.max()) & (offsets.flat[places] > 0) & (hull.kind == "hull")
        if not kept.any():
            return cls(np.zeros(1, np.int64), np.zeros(1))
        return cls(places[kept], breadths[kept] / breadths.max() / offsets.flat[places[kept]])

    def widest(self, grids: Floats) -> tuple[Floats, Integers]:
        """Return the beams of (hulls, offsets) `grids` over the parent's, and which of the places gives each."""
        shares = grids.take(self.places, axis=1) * self.factors
        which = shares.argmax(axis=1)
        return shares[np.arange(len(which)), which], which


class _Body(NamedTuple):
    """One body's terms. The sizes of its m main changes are scaled so that their norm is the root mean square."""

    weights: Floats  # (3 + m, offsets): the first derivatives of the quantities, and then the map to the sizes
    origin: Floats  # (3 + m, 1): what the weights give for the parent
    curvatures: Floats  # (3 m, m): the second derivatives by the sizes
    couplings: Floats  # (3 × 2, m): the derivatives of the slopes by the sizes
    beam: _Beam
    by_beam: Floats  # (3, 1): the derivatives of the quantities by the beam over the parent's


class Expansion:
    """The series about the `state` in which a parent's `forces` balance.

    `at_balance` is what a change of each quantity adds to the resistance, once the attitude has followed.
    """

    def __init__(self, forces: Forces, state: State, quantities: Quantities) -> None:
        hulls, pose, self.resistance = hulls_of(forces.ship.vessel), state.pose, state.resistance
        self.attitude = np.array([-pose.sinkage / forces.ship.length, pose.trim])
        spans = _MOVE * forces.ship.longest_step
        attitudes = self.attitude + np.vstack([np.zeros(2), np.diag(spans)])
        parent = quantities(hulls, attitudes)
        self.values = parent[:, 0]
        self.slopes = (parent[:, 1:] - quantities(hulls, self.attitude - np.diag(spans))) / (2 * spans)
        self.at_balance = np.append(-np.linalg.solve(self.slopes[:2].T, self.slopes[2]), 1)
        bodies: dict[int, _Body] = {}
        for group in _mirror_images(forces):

            def gains(change: Floats, count: int, group: tuple[int, ...] = group) -> Floats:
                """Return what one body's change adds to the quantities, at the first `count` attitudes."""
                factors = 1 + _CHANGE * change
                changed = [reshaped(hull, factors) if body in group else hull for body, hull in enumerate(hulls)]
                return (quantities(changed, attitudes[:count]) - parent[:, :count]) / len(group)

            bodies |= dict.fromkeys(group, _measured(hulls[group[0]], pose, gains, spans))
        self.bodies = [bodies[body] for body in range(len(hulls))]


class Solution:
    """The balance of some hulls, whose `grids` are (hulls, offsets) for each body.

    Attributes
    ----------
    results
        (3, hulls): the rise over the length, the trim in radians, and the added resistance in N.
    is_near
        Whether all hulls are near enough to the parent for the series to hold.
    is_stable
        Whether all hulls keep enough of the parent's stiffness for the series to hold.
    """

    def __init__(self, series: Expansion, grids: Sequence[Floats]) -> None:
        self._bodies, self._tangents, self._widest, self.is_near = series.bodies, [], [], True
        values, slopes, curved = series.values[:, None], series.slopes[..., None], np.zeros((3, 1))
        for body, offsets in zip(series.bodies, grids, strict=True):
            moments = body.weights @ offsets.T - body.origin
            sizes = moments[3:]
            tangents = (body.curvatures @ sizes).reshape(3, *sizes.shape)
            beams, widest = body.beam.widest(offsets)
            values = values + moments[:3] + body.by_beam * beams
            curved = curved + 0.5 * np.einsum("qmh,mh->qh", tangents, sizes)
            slopes = slopes + (body.couplings @ sizes).reshape(3, 2, -1)
            self._tangents.append(tangents)
            self._widest.append(widest)
            self.is_near &= bool(np.einsum("mh,mh->h", sizes, sizes).max() <= _MOST_CHANGE**2)
        self.is_near &= bool(np.abs(series.at_balance @ curved).max() <= _MOST_CURVED * series.resistance)
        values = values + curved

        (a, b), (c, d) = series.slopes[:2].tolist()
        least = _LEAST_DETERMINANT * (a * d - b * c)
        (a, b), (c, d), self._by_attitude = slopes
        determinant = a * d - b * c
        self._is_held = determinant < least
        self.is_stable = not self._is_held.any()
        self._determinant, self._imbalance = np.maximum(determinant, least), values[:2]
        self._inverse = np.array([[d, -b], [-c, a]]) / self._determinant
        self._step = -(self._inverse * values[:2]).sum(axis=1)
        added = values[2] + (self._by_attitude * self._step).sum(axis=0)
        self.results: Floats = np.vstack([series.attitude[:, None] + self._step, added])

    def differentiate(self, result: int, unit: float, gradients: Sequence[Floats]) -> None:
        """Add the derivatives of `unit` times one of the results to each body's (hulls, offsets) `gradients`."""
        by_values, by_slopes = (unit * each for each in self._derivatives(result))
        for body, tangents, widest, target in zip(self._bodies, self._tangents, self._widest, gradients, strict=True):
            by_sizes = np.einsum("qmh,qh->mh", tangents, by_values) + body.couplings.T @ by_slopes
            pulls, size = np.vstack([by_values, by_sizes]).T.copy(), max(_BLOCK_NUMBERS // target.shape[1], 1)
            for start in range(0, len(target), size):
                target[start : start + size] += pulls[start : start + size] @ body.weights
            by_beam = (body.by_beam * by_values).sum(axis=0) * body.beam.factors[widest]
            target[np.arange(len(target)), body.beam.places[widest]] += by_beam

    def _derivatives(self, result: int) -> tuple[Floats, Floats]:
        """Return a result's derivatives by the three quantities and by their six slopes, with the balance kept."""
        step, inverse, (force, moment) = self._step, self._inverse, self._imbalance
        by_values, by_slopes = np.zeros((3, len(force))), np.zeros((3, *step.shape))
        by_step = self._by_attitude if result == 2 else np.eye(2)[result, :, None]
        if result == 2:
            by_values[2], by_slopes[2] = 1, step
        by_values[:2] = -(inverse * by_step[:, None]).sum(axis=0)
        # The step is by Cramer's rule: first through its numerators, and then through the determinant.
        by_slopes[:2, ::-1] = np.array([moment, -force])[:, None] * (by_step * [[1], [-1]] / self._determinant)
        by_slopes[:2] -= inverse.swapaxes(0, 1) * ((by_step * step).sum(axis=0) * ~self._is_held)
        return by_values, by_slopes.reshape(6, -1)


def _measured(hull: Hull, pose: Pose, gains: Callable[[Floats, int], Floats], spans: Floats) -> _Body:
    """Take differences of the `gains` over a body's smooth changes. `spans` are the steps in the attitude."""
    changes, is_main, areas = _smooth_changes(hull, pose)
    beam = _Beam.of(hull, pose)

    def beam_at(change: Floats) -> float:
        return float(beam.widest((hull.half_breadths * (1 + _CHANGE * change)).reshape(1, -1))[0][0])

    own_beam, by_beam = beam_at(0 * changes[0]), np.zeros((3, 1))
    if own_beam:
        by_beam = _beam_effect(lambda change: np.append(gains(change, 1), beam_at(change) - own_beam), changes)

    def smooth(change: Floats, count: int = 1) -> Floats:
        return gains(change, count) - by_beam * (beam_at(change) - own_beam)

    wider = [smooth(change, 3 if main else 1) for change, main in zip(changes, is_main, strict=True)]
    ahead, behind = np.array([each[:, 0] for each in wider]).T, np.hstack([smooth(-change) for change in changes])
    main = np.flatnonzero(is_main).tolist()
    couplings = np.stack([(wider[index][:, 1:] - wider[index][:, :1]) / spans for index in main], axis=-1)
    curvatures = (ahead + behind)[:, main, None] * np.eye(len(main))
    for (row, one), (column, other) in itertools.combinations(enumerate(main), 2):
        together = smooth(changes[one] + changes[other])[:, 0]
        curvatures[:, row, column] = curvatures[:, column, row] = together - ahead[:, one] - ahead[:, other]

    # Any change of the offsets counts as the smooth one that has the same moments.
    moments = (changes * areas).reshape(len(changes), -1) / (areas * hull.half_breadths).sum()
    overlaps = moments @ (changes * hull.half_breadths).reshape(len(changes), -1).T + _RIDGE * np.eye(len(changes))
    to_sizes = np.linalg.inv(np.linalg.cholesky(overlaps[np.ix_(main, main)]))
    first = (ahead - behind) / (2 * _CHANGE) @ np.linalg.solve(overlaps, moments)
    weights, steps = np.vstack([first, to_sizes @ moments[main]]), to_sizes.T / _CHANGE
    origin = weights @ hull.half_breadths.reshape(-1, 1)
    origin[:3] += by_beam * own_beam
    return _Body(
        weights,
        origin,
        (steps.T @ curvatures @ steps).reshape(-1, len(main)),
        (couplings @ steps).reshape(-1, len(main)),
        beam,
        by_beam,
    )


def _beam_effect(gains: Callable[[Floats], Floats], changes: Floats) -> Floats:
    """Return the quantities' derivatives by the beam, (3, 1). The `gains` are theirs, and last the beam's.

    The combination of differences below is zero for any cubic. What is left of it comes from the beam's corners.
    """
    left = np.reshape(
        [
            (gains(_LONGER * change) + gains(-_LONGER * change)) / _LONGER**2 - gains(change) - gains(-change)
            for change in changes[_BEAM_DEGREES]
        ],
        (-1, 4),
    )
    return np.asarray(left[:, :3].T @ left[:, 3:] / (left[:, 3] @ left[:, 3] + _RIDGE * _CHANGE))


def _smooth_changes(hull: Hull, pose: Pose) -> tuple[Floats, list[bool], Floats]:
    """Return (n, nx, nz) shares of the offsets, which of them are main ones, and the area that each offset stands for.

    That area is zero unless the offset is wet, at rest or under way.
    """
    x, z = hull.stations, hull.waterlines
    levels = np.array([max(pose.sinkage_at(each), 0.0) for each in x.tolist()])
    # A waterline counts if the strip below it is wet.
    is_wet = np.append(-np.inf, z[:-1]) < levels[:, None]
    is_hull, polynomials = is_wet & (hull.half_breadths > 0), []
    for axis, is_used, most in ((x, is_hull.any(axis=1), _ALONG[0]), (z, is_hull.any(axis=0), len(_ALONG))):
        places = np.interp(axis, axis[is_used][[0, -1]], [-1, 1])
        polynomials.append(legvander(places, min(most, int(is_used.sum())) - 1).T)
    along, down = polynomials
    degrees = [(i, j) for j in range(len(down)) for i in range(min(len(along), _ALONG[j]))]
    changes = np.array([np.outer(along[i], down[j]) for i, j in degrees])
    areas = is_wet * np.outer(*(np.convolve(np.diff(axis), [0.5, 0.5]) for axis in (x, z)))
    return changes, [i < _MAIN_ALONG[j] for i, j in degrees], areas


def _mirror_images(forces: Forces) -> list[tuple[int, ...]]:
    """Pair the bodies of a symmetric vessel, which then need changing only once. Any other body stands alone."""
    hulls = hulls_of(forces.ship.vessel)
    middle = 0.0 if forces.ship.water.width else middle_y(hulls)
    factors = forces.options.form_factors or (None,) * len(hulls)
    marks = [
        (hull.kind, hull.transom, hull.slender, factor, *(each.tobytes() for each in _grid(hull)))
        for hull, factor in zip(hulls, factors, strict=True)
    ]
    pairs = [
        (one, other)
        for one, other in itertools.combinations_with_replacement(range(len(hulls)), 2)
        if marks[one] == marks[other] and abs(hulls[one].y + hulls[other].y - 2 * middle) < 1e-9 * forces.ship.length
    ]
    groups = [tuple(sorted({*pair})) for pair in pairs]
    is_symmetric = sorted(itertools.chain(*groups)) == list(range(len(hulls)))
    return groups if is_symmetric else [(body,) for body in range(len(hulls))]


def _grid(hull: Hull) -> tuple[Floats, Floats, Floats]:
    return hull.stations, hull.waterlines, hull.half_breadths
