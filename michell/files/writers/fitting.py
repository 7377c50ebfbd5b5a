"""One fair surface through the samples of a chart.

The surface is a stiff sheet: least squares, with a penalty on its third derivatives. It starts with few knots. Only
where it misses the samples does it get more, and is its stiffness eased, so the facets of a mesh do not show in it.
Along a crease a knot stands three times, which makes a hinge in the sheet.
"""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.interpolate import BSpline, NdBSpline
from scipy.linalg import solveh_banded

from michell.base.checks import Floats
from michell.files.writers.chart import Chart, Samples

_FIRST_SPANS, _MOST_SPANS = (8, 4), (88, 44)
# In the first rounds a miss is for want of knots, and the stiffness stays.
_ROUNDS, _STIFF_ROUNDS = 9, 2
_SHORTEST_SPAN = 1 / 1200
# Waves shorter than about six times these shares of the length and the girth are at first ironed out.
_STIFFNESS = (0.012, 0.02)
_EASING = 0.1
# Beyond the end of its crease, a hinge is as stiff as this share of the sheet.
_HINGE_WIDTH = 0.01
# However far it is eased, the stiffness keeps this share of a span, or the sheet would crumple between samples.
_LEAST_STIFFNESS = 0.15
# A miss along the surface counts for this share of one across it.
_SLIDING = 0.1
# Above the water, a miss may be this many times as large.
DRY_SLACK = 3.0

DEGREE = 3


class Patch(NamedTuple):
    """A bicubic B-spline surface on the unit square: its knots along u and v, and its poles (u, v, axis)."""

    breaks: tuple[Floats, Floats]
    poles: Floats

    def at(self, places: Floats, order: tuple[int, int] = (0, 0)) -> Floats:
        """Return the points at some places (u, v), or a derivative."""
        return np.asarray(NdBSpline(tuple(map(_clamped, self.breaks)), self.poles, DEGREE)(places, nu=order))

    def edge(self, index: int) -> BSpline:
        """Return the keel, the sheer, the stern or the stem."""
        along, level = divmod(index, 2)
        return BSpline(_clamped(self.breaks[along]), np.moveaxis(self.poles, along, 0)[:, -level].copy(), DEGREE)

    def nearest(self, points: Floats, places: Floats, steps: int = 2) -> Floats:
        """Move `places` (u, v) towards the surface's nearest points to `points`, by damped Gauss-Newton steps."""
        misses = points - self.at(places)
        reach = np.ones((len(points), 1))
        for _ in range(steps):
            along, up = self.at(places, (1, 0)), self.at(places, (0, 1))
            pairs = (along, along), (along, up), (up, up), (along, misses), (up, misses)
            uu, uv, vv, u, v = (np.einsum("na,na->n", *pair) for pair in pairs)
            # The damping keeps a step finite at a corner whose edges are in line.
            step = np.column_stack([vv * u - uv * v, uu * v - uv * u]) / (1.001 * uu * vv - uv**2 + 1e-300)[:, None]
            tried = np.clip(places + reach * step, 0, 1)
            left = points - self.at(tried)
            better = ((left**2).sum(axis=1) < (misses**2).sum(axis=1))[:, None]
            places, misses = np.where(better, tried, places), np.where(better, left, misses)
            reach = np.where(better, reach, reach / 2)
        return places


def fitted(chart: Chart, aim: float) -> Patch:
    """Return a surface that tries to pass within `aim` of the samples under water, in m."""
    breaks, flexibility = _first_knots(chart)
    inside, edges = chart.inside._replace(weights=chart.inside.weights * chart.emphasis**2), list(chart.edges)
    for remaining in reversed(range(_ROUNDS)):
        patch = Patch(breaks, np.zeros((len(breaks[0]) + DEGREE - 1, len(breaks[1]) + DEGREE - 1, 3)))
        edge_misses = []
        for index in range(4):
            along, level = divmod(index, 2)
            poles, edges[index], misses = _edge(
                edges[index], breaks[along], np.moveaxis(flexibility, along, 0)[:, -level], along, aim
            )
            np.moveaxis(patch.poles, along, 0)[:, -level] = poles
            edge_misses.append(misses)
        _fill(patch, inside, chart.normals, flexibility, aim)
        inside = inside._replace(places=patch.nearest(inside.points, inside.places))

        excess = _excess(patch, inside, chart.emphasis, edges, edge_misses) / aim
        if not remaining or excess.max() < 1:
            break
        if remaining < _ROUNDS - _STIFF_ROUNDS:
            flexibility = np.where(excess.max(axis=0) > 1, _EASING * flexibility, flexibility)
        halved = [_to_halve(breaks[along], excess[along].max(axis=1 - along), _MOST_SPANS[along]) for along in (0, 1)]
        flexibility = flexibility.repeat(1 + halved[0], axis=0).repeat(1 + halved[1], axis=1)
        u, v = (np.sort([*old, *(old[:-1] + old[1:])[new] / 2]) for old, new in zip(breaks, halved, strict=True))
        breaks = u, v
    return patch


def _first_knots(chart: Chart) -> tuple[tuple[Floats, Floats], Floats]:
    """Return the knots to start with, and the share of the full stiffness in each cell: none in a crease's hinge."""
    breaks = []
    for spans, creases in zip(_FIRST_SPANS, chart.creases, strict=True):
        hinges = [crease.knot for crease in creases]
        parts = [
            np.linspace(start, end, max(round(spans * (end - start)), 1) + 1)
            for start, end in itertools.pairwise([0, *hinges, 1])
        ]
        breaks.append(np.sort(np.concatenate([*parts, hinges])))
    flexibility = np.ones((len(breaks[0]) - 1, len(breaks[1]) - 1))
    for axis, creases in enumerate(chart.creases):
        own, other = breaks[axis], breaks[1 - axis]
        for crease in creases:
            is_hinge = (own[:-1] == crease.knot) & (own[1:] == crease.knot)
            is_sharp = (other[1:] >= crease.along[0]) & (other[:-1] <= crease.along[-1])
            np.moveaxis(flexibility, axis, 0)[np.ix_(is_hinge, is_sharp)] = 0
    return (breaks[0], breaks[1]), flexibility


def slack(points: Floats) -> Floats:
    """Return how many times the tolerance each point may be missed by."""
    return np.where(points[:, 2] > 0, DRY_SLACK, 1.0)


def _spans(breaks: Floats, places: Floats) -> NDArray[np.intp]:
    return np.searchsorted(breaks[1:-1], places, side="right")


def _third_derivative(breaks: Floats) -> Floats:
    """Return the rows that give each span's third derivative from the poles, weighted to integrate its square.

    The two empty spans of a hinge give the jumps in slope and in curvature, so a stiff hinge leaves the sheet smooth.
    """
    splines = BSpline(_clamped(breaks), np.eye(len(breaks) + DEGREE - 1), DEGREE)
    rows: Floats = splines((breaks[:-1] + breaks[1:]) / 2, 3) * np.sqrt(np.diff(breaks))[:, None]
    for span, order in zip(np.flatnonzero(np.diff(breaks) == 0), itertools.cycle((1, 2))):
        jump = splines(breaks[span], order) - splines(np.nextafter(breaks[span], 0), order)
        rows[span] = jump * _HINGE_WIDTH ** (order - 2.5)
    return rows


def _stiffness(breaks: Floats, along: int, flexibility: Floats) -> Floats:
    """Return the penalty's weights, as (span, row of poles)."""
    return np.maximum(flexibility * _STIFFNESS[along] ** 6, (_LEAST_STIFFNESS * np.diff(breaks)[:, None]) ** 6)


def _edge(edge: Samples, breaks: Floats, flexibility: Floats, along: int, aim: float) -> tuple[Floats, Samples, Floats]:
    """Return the poles of an edge, its samples at their nearest places, and how far each is missed."""
    shares, third = _basis(breaks, edge.places).toarray(), _third_derivative(breaks)
    matrix = shares.T @ shares / len(shares) + third.T @ (third * _stiffness(breaks, along, flexibility[:, None]))
    loads = shares.T @ edge.points / len(shares)
    poles = np.zeros((len(matrix), 3))
    poles[[0, -1]] = edge.points[[0, -1]]
    # An edge lies exactly on the centreplane wherever it mostly does, so that the two sides can share it.
    is_central = np.zeros(len(poles), bool)
    is_central[1:-1] = (shares.T @ (edge.points[:, 1] > 0.1 * aim) <= 0.1 * shares.sum(axis=0))[1:-1]
    poles[poles[:, 1] < 0.1 * aim, 1] = 0
    for axis in range(3):
        is_free = ~is_central if axis == 1 else np.ones(len(poles), bool)
        is_free[[0, -1]] = False
        while True:
            poles[is_free, axis] = 0
            poles[is_free, axis] = np.linalg.solve(
                matrix[np.ix_(is_free, is_free)], (loads[:, axis] - matrix @ poles[:, axis])[is_free]
            )
            if axis != 1 or not (is_crossing := is_free & (poles[:, 1] < 0.1 * aim)).any():
                break
            poles[is_crossing, 1], is_free[is_crossing] = 0, False

    curve = BSpline(_clamped(breaks), poles, DEGREE)
    tangents, misses = curve(edge.places, 1), edge.points - curve(edge.places)
    steps = (tangents * misses).sum(axis=1) / np.maximum((tangents**2).sum(axis=1), edge.weights.sum() ** 2 / 4)
    places = np.sort(np.clip(edge.places + steps, 0, 1))
    return poles, edge._replace(places=places), np.linalg.norm(edge.points - curve(places), axis=1)


def _fill(patch: Patch, inside: Samples, normals: Floats, flexibility: Floats, aim: float) -> None:
    """Set the inner poles of a patch that has its edges."""
    shape = patch.poles.shape
    along, up = (_basis(patch.breaks[axis], inside.places[:, axis]) for axis in (0, 1))
    width = DEGREE + 1
    values = along.data.reshape(-1, width, 1) * up.data.reshape(-1, 1, width)
    columns = along.indices.reshape(-1, width, 1) * shape[1] + up.indices.reshape(-1, 1, width)
    weights = inside.weights / inside.weights.sum()
    values = values * np.sqrt(weights)[:, None, None]
    rows = np.arange(len(weights) + 1) * width**2
    shares = sparse.csr_array((values.ravel(), columns.ravel(), rows), shape=(len(weights), shape[0] * shape[1]))
    across = sparse.csr_array(
        (
            (values[..., None] * normals[:, None, None]).ravel(),
            (3 * columns[..., None] + np.arange(3)).ravel(),
            3 * rows,
        ),
        shape=(len(weights), patch.poles.size),
    )
    alike = _SLIDING * (shares.T @ shares) + _bending(patch, flexibility)
    matrix = sparse.csr_array(across.T @ across + sparse.kron(alike, sparse.eye_array(3)))
    targets = inside.points * np.sqrt(weights)[:, None]
    loads = across.T @ (targets * normals).sum(axis=1) + _SLIDING * (shares.T @ targets).ravel()

    # Poles within these bounds keep the side off the centreplane, and from sagging through a flat bottom.
    rim = np.concatenate([patch.edge(index).c for index in range(4)])
    low, high = rim.min(axis=0), rim.max(axis=0)
    low[1], high[1] = 0.02 * aim, np.inf
    is_free = np.zeros(shape, bool)
    is_free[1:-1, 1:-1] = True
    for _ in range(3):
        free = np.flatnonzero(is_free)
        patch.poles[is_free] = 0
        patch.poles[is_free] = _solved(matrix[free][:, free], (loads - matrix @ patch.poles.ravel())[free])
        is_out = is_free & ((patch.poles < low) | (patch.poles > high))
        if not is_out.any():
            break
        patch.poles[is_out] = patch.poles.clip(low, high)[is_out]
        is_free &= ~is_out


def _bending(patch: Patch, flexibility: Floats) -> sparse.csr_array:
    """Return the penalty's matrix. Each row of poles takes the least stiffness of the spans that it mainly shapes."""
    terms = []
    for along in (0, 1):
        other = _clamped(patch.breaks[1 - along])
        widths = (other[DEGREE + 1 :] - other[: -DEGREE - 1]) / (DEGREE + 1)
        padded = np.pad(np.moveaxis(flexibility, along, 0), ((0, 0), (2, 2)), mode="edge")
        weights = _stiffness(patch.breaks[along], along, np.minimum(padded[:, 1:], padded[:, :-1])) * widths
        third, each = sparse.csr_array(_third_derivative(patch.breaks[along])), sparse.csr_array(np.eye(len(widths)))
        rows = sparse.csr_array(sparse.kron(each, third, "csr") if along else sparse.kron(third, each, "csr"))
        terms.append(rows.T @ sparse.diags_array(np.moveaxis(weights, 0, along).ravel()) @ rows)
    return sparse.csr_array(terms[0] + terms[1])


def _solved(matrix: sparse.csr_array, loads: Floats) -> Floats:
    lower = sparse.tril(matrix, format="coo")
    bands = np.zeros((int((lower.row - lower.col).max()) + 1, len(loads)), order="F")
    bands[lower.row - lower.col, lower.col] = lower.data
    return np.asarray(solveh_banded(bands, loads, lower=True, overwrite_ab=True))


def _excess(patch: Patch, inside: Samples, emphasis: Floats, edges: list[Samples], edge_misses: list[Floats]) -> Floats:
    """Return the greatest miss in each cell between knots, twice: as more knots along u could mend it, and along v."""
    shape = len(patch.breaks[0]) - 1, len(patch.breaks[1]) - 1
    cells = _spans(patch.breaks[0], inside.places[:, 0]), _spans(patch.breaks[1], inside.places[:, 1])
    worst = np.zeros(shape)
    misses = np.linalg.norm(inside.points - patch.at(inside.places), axis=1)
    np.maximum.at(worst, cells, emphasis * misses / slack(inside.points))
    # The direction in which a cell bends more is the one that lacks knots.
    middles = np.array(list(itertools.product(*((breaks[:-1] + breaks[1:]) / 2 for breaks in patch.breaks))))
    bends = np.array(
        [
            np.linalg.norm(patch.at(middles, order), axis=1).reshape(shape)
            * np.expand_dims(np.diff(breaks), 1 - along) ** 3
            for along, (order, breaks) in enumerate(zip(((3, 0), (0, 3)), patch.breaks, strict=True))
        ]
    )
    excess: Floats = worst * (bends >= 0.5 * bends.max(axis=0))
    for index, (edge, misses) in enumerate(zip(edges, edge_misses, strict=True)):
        along, level = divmod(index, 2)
        row = np.moveaxis(excess[along], along, 0)[:, -level]
        np.maximum.at(row, _spans(patch.breaks[along], edge.places), misses / slack(edge.points))
    return excess


def _to_halve(breaks: Floats, excess: Floats, most: int) -> NDArray[np.bool_]:
    """Choose the spans to halve: those that miss most, up to a third of the spans that may still be added."""
    excess = np.where(np.diff(breaks) > 2 * _SHORTEST_SPAN, excess, 0)
    chosen = np.zeros(len(excess), bool)
    chosen[np.argsort(-excess)[: (most - len(excess) + 2) // 3]] = True
    return chosen & (excess > 1)


def _clamped(breaks: Floats) -> Floats:
    """Return the knots of a spline that ends on its first and last poles."""
    return np.pad(breaks, DEGREE, mode="edge")


def _basis(breaks: Floats, places: Floats) -> sparse.csr_array:
    """Return each pole's share in each place of a curve."""
    return sparse.csr_array(BSpline.design_matrix(places, _clamped(breaks), DEGREE, extrapolate=True))
