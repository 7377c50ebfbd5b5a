"""The thin-ship pressure, integrated against the slopes of the hull.

For a weight w such as ∂Y/∂z, with T each layer's transform along the hull and K the kernel of `local_flow`,

    2 ∬ p w dx dz = (2ρU²/π²) Re ∫ i kx Σ T_w K conj(T_sources) dkx  -  Re ∫ A_w conj(A) exp(i ky |Δy|) dμ.

The second term is the free waves'. A and A_w are the transforms weighted by cosh k(z + h)/cosh kh, and dμ is the
measure of the resistance integral, which this term becomes for w = -∂Y/∂x.

A canal's walls are rows of images of each centreplane. The near images act as bodies do. From the far ones only the
long waves of Tuck (1967) arrive: with β² = 1 - U²/gh, the influence of each is π exp(-β kx Δy) / (β kx h) at every
height, and above the critical speed it is zero.
"""

import functools
import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from michell.base.checks import Floats, Integers
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.kernels.band import NODES, WEIGHTS
from michell.kernels.immersion import layer_areas
from michell.kernels.local_flow import local_potential
from michell.kernels.tables import (
    inner_products,
    inner_products_by_parts,
    layer_weights,
    mixed,
    station_factors,
    turned,
)
from michell.waves.mesh import Mesh
from michell.waves.sources import same_shape, source_body

# Sixteen nodes integrate this much phase over the vessel's extent.
_PANEL_PHASE = 28.0
# A depth Froude number whose square is this near to 1 is critical.
_CRITICAL = 1e-8

# The waves of a further image pass astern. This is in extents of the vessel, and grows to the second as the wake
# widens near the critical speed.
_NEAR, _NEAR_AT_MOST = 3.0, 24.0
# Keeps the loads finite at the critical speed, where linear theory has no meaning.
_LEAST_BETA = 0.1

LAYERS = 64


class Shape(NamedTuple):
    """One body, as (stations, layers from the surface down). A last row is for the step at its stern."""

    stations: Floats  # from the bow
    panels: tuple[Integers, Floats]
    areas: Floats  # ∫ Y dz
    rises: Floats  # ∫ ∂Y/∂z dz

    def factors(self, kx: Floats) -> Floats:
        """Return the table of each station's factor in ∫ ∂f/∂x exp(i kx x) dx, with x = 0 at the bow."""
        return station_factors(self.stations[:-1], *self.panels, kx)


class Layers:
    """A vessel cut into horizontal layers of one thickness.

    `shapes` has each distinct shape. `planes` has, for each centreplane, the shape and the bow's x of each body on it.
    Those x count from `origin`, which is the first body's bow.
    """

    def __init__(self, hulls: tuple[Hull, ...]) -> None:
        self.origin: float = source_body(hulls[0]).stations.item(-1)
        self.thickness: float = max(hull._immersed.depth for hull in hulls) / LAYERS
        self.heights: Floats = -self.thickness * (np.arange(LAYERS) + 0.5)
        self.shapes: dict[int, Shape] = {}
        self.planes: dict[float, tuple[tuple[int, float], ...]] = {}
        for index, hull in enumerate(hulls):
            shape = next((known for known in self.shapes if same_shape(hull, hulls[known])), index)
            if shape == index:
                self.shapes[shape] = self._shape(hull)
            bow = source_body(hull).stations.item(-1) - self.origin
            self.planes[hull.y] = (*self.planes.get(hull.y, ()), (shape, bow))

    def _shape(self, hull: Hull) -> Shape:
        body = source_body(hull)
        x, z, offsets = body.stations, body.waterlines.copy(), body.half_breadths
        areas, rises = np.empty((2, len(x) + 1, LAYERS))
        # The lowest layer takes what the grid's straight lines leave below the keel.
        edges = -self.thickness * np.arange(LAYERS + 1, dtype=np.float64)
        edges[-1] = min(edges[-1], z[0])
        areas[:-1] = layer_areas(z, body.continued.T.copy(), edges).T
        areas[-1] = areas[0] * (hull.transom != "open")

        # Between layers the breadth is a mean, so that a flat bottom moves smoothly from one to the next.
        between = layer_areas(z, offsets.T.copy(), self.heights).T / self.thickness
        rises[:-1, 0], rises[:-1, 1:] = offsets[:, -1] * (z[-1] == 0), between
        rises[:-1, :-1] -= between
        rises[-1] = rises[0]
        return Shape(np.concatenate([x, x[:1]]) - x[-1], body.panels, areas, rises)


class Images(NamedTuple):
    """The distances of a plane and its `near` images, and of the first `far` image in each row."""

    near: tuple[float, ...]
    far: tuple[float, ...] = ()


class Pressure:
    """The pressure at one speed.

    Its wavenumbers `kx` are first those of the local flow, up to `shortest`, and then those of the free waves' `mesh`.
    """

    def __init__(
        self, layers: Layers, speed: float, water: Water, extent: float, shortest: float, mesh: Mesh | None
    ) -> None:
        self.layers, self.mesh, self.k0 = layers, mesh, water.gravity / speed**2
        self.speed, self.water, self.reach = speed, water, near_reach(extent, speed, water)
        is_confined = water.depth is not None or water.width is not None
        self.local, weights = _wavenumbers(_longest_wave(self.k0, water.depth), extent, shortest, graded=is_confined)
        self.weights = 2 * water.density * speed**2 / math.pi**2 * self.local * weights
        self.kx = self.local if mesh is None else np.concatenate([self.local, mesh.kx])
        if mesh is not None:
            across = mesh.k * layers.thickness
            image = None if water.depth is None else 2 * water.depth / layers.thickness
            self.depths = layer_weights(across, -np.expm1(-across) / across * np.sqrt(mesh.weight), LAYERS, image)

    def loads(self) -> Floats:
        """Return the lift, its moment about the layers' origin, the drag and its moment, in N and N m."""
        layers, kx = self.layers, self.kx
        factors = {index: shape.factors(kx) for index, shape in layers.shapes.items()}
        own = {index: mixed(shape.areas.T.copy(), factors[index]) for index, shape in layers.shapes.items()}

        def placed(index: int, bow: float) -> Floats:
            return turned(own[index], np.cos(bow * kx), np.sin(bow * kx)) if bow else own[index]

        # Planes with like bodies, as a catamaran's are, share their sources and what those cause.
        sources = {bodies: _total([placed(*body) for body in bodies]) for bodies in layers.planes.values()}
        response = functools.cache(lambda planes, bodies: self._response(sources[bodies], planes))
        loads = np.zeros(4)
        for y, bodies in layers.planes.items():
            felt = _total(
                [
                    response(images(y, other, self.water.width, self.reach), causes)
                    for other, causes in layers.planes.items()
                ]
            )
            drags = -inner_products(sources[bodies], felt)
            loads[2:] += drags.sum(), drags @ layers.heights
            for index, bow in bodies:
                # The factors are for slopes along the hull, so those for the flare follow by parts.
                lifts = inner_products_by_parts(factors[index], layers.shapes[index].rises, felt, kx, bow)
                loads[:2] += lifts.sum(), lifts @ (layers.shapes[index].stations + bow)
        return loads

    def _response(self, sources: Floats, planes: Images) -> Floats:
        """Return the conjugate of what multiplies T_w in the sum over layers and waves."""
        count, thickness, aparts = len(self.local), self.layers.thickness, np.array(planes.near)
        response = local_potential(self.local, self.k0, thickness, self.water.depth, aparts, self.weights, sources)
        if planes.far:
            scale = self.weights * far_influence(self.local, planes.far, self.speed, self.water)
            whole = sources[:count].sum(axis=2) * scale[:, None]
            response[:count] += np.stack([whole[:, 1], -whole[:, 0]], axis=1)[:, :, None]
        if self.mesh is not None:
            amplitudes = -np.einsum("bplw,blw->bpw", sources[count:], self.depths)
            if aparts.any():
                coupling = _total([self._coupling(self.mesh, *each) for each in Counter(planes.near).items()])
                coupled = np.einsum("bvw,bw->bv", coupling, amplitudes[:, 0] + 1j * amplitudes[:, 1])
                amplitudes = np.stack([coupled.real, coupled.imag], axis=1)
            else:
                amplitudes *= WEIGHTS
            np.multiply(self.depths[:, None], amplitudes[:, :, None], out=response[count:])
        return response

    @staticmethod
    def _coupling(mesh: Mesh, apart: float, count: int) -> Floats:
        return count * (mesh.coupling(0.0, apart) - 1j * mesh.sine_coupling(apart))


def _total(tables: list[Floats]) -> Floats:
    return sum(tables[1:], tables[0])


def _longest_wave(k0: float, depth: float | None) -> float:
    """Return the kx of the transverse wave. Above the critical speed there is none, and this is the flow's scale."""
    if depth is None:
        return k0
    if k0 * depth < 1 + _CRITICAL:
        return math.sqrt(3 * max(1 - k0 * depth, _CRITICAL)) / depth
    from scipy.optimize import brentq

    return brentq(lambda k: k - k0 * math.tanh(k * depth), math.sqrt(_CRITICAL) / depth, 2 * k0, xtol=1e-14 * k0)


def _wavenumbers(k0: float, extent: float, shortest: float, *, graded: bool) -> tuple[Floats, Floats]:
    """Return Gauss nodes in kx and their weights, (panels, 16). At kx = k0 the integrand has an inverse square root.

    They are `graded` towards zero for a bottom or walls, which may be many lengths away.
    """
    widest, turn = _PANEL_PHASE / extent, min(k0, shortest)
    edges = np.linspace(0, turn, math.ceil(1.5 * turn / widest) + 1).tolist()
    if graded:
        edges[1:1] = edges[1] / 64, edges[1] / 8
    # Steps double at first, since a fast ship's k0 is small.
    while edges[-1] < shortest:
        edges.append(min(edges[-1] + min(edges[-1], widest / 1.5 if edges[-1] == k0 else widest), shortest))
    t, ends = (1 + NODES) / 2, np.array(edges)[:, None]
    starts, widths = ends[:-1], ends[1:] - ends[:-1]
    nodes, weights = starts + widths * t, widths * (0.5 * WEIGHTS)
    if k0 in edges:
        panel = edges.index(k0)
        nodes[panel - 1], weights[panel - 1] = (
            starts[panel - 1] + widths[panel - 1] * t * (2 - t),
            widths[panel - 1] * (1 - t) * WEIGHTS,
        )
        if panel < len(nodes):
            nodes[panel], weights[panel] = k0 + widths[panel] * t * t, widths[panel] * t * WEIGHTS
    return nodes, weights


def near_reach(extent: float, speed: float, water: Water) -> float:
    """Return the distance within which an image is near, m."""
    square = abs(1 - speed**2 / (water.gravity * (water.depth or math.inf)))
    return extent * _NEAR / min(max(square, _NEAR / _NEAR_AT_MOST), 1.0)


def images(y: float, source: float, width: float | None, reach: float) -> Images:
    """Return how far from the plane at `y` the plane at `source` and its images lie."""
    if width is None:
        return Images((abs(y - source),))
    near, far = [abs(y - source)], []
    for first in (2 * width - (y - source), 2 * width + (y - source), width - (y + source), width + (y + source)):
        count = max(math.ceil((reach - first) / (2 * width)), 0)
        near += [first + 2 * width * step for step in range(count)]
        far.append(first + 2 * width * count)
    return Images(tuple(sorted(near)), tuple(sorted(far)))


def far_influence(kx: Floats, far: tuple[float, ...], speed: float, water: Water) -> Floats:
    """Return the sum over the rows of far images."""
    if water.depth is None or water.width is None or not (beta := _beta(speed, water.depth, water.gravity)):
        return np.zeros_like(kx)
    rate = beta * kx
    rows = np.exp(-rate[..., None] * far).sum(axis=-1) / -np.expm1(-2 * water.width * rate)
    return np.asarray(math.pi * rows / (rate * water.depth))


def outflow_pressure(transom_area: float, speed: float, water: Water) -> float:
    """Return the even pressure that leaves the water far ahead at rest, Pa.

    An open transom leaves a net source, and the images alone would send half of its flow each way along the canal.
    """
    if water.depth is None or water.width is None or not (beta := _beta(speed, water.depth, water.gravity)):
        return 0.0
    return -0.5 * water.density * (speed / beta) ** 2 * transom_area / (water.depth * water.width)


def _beta(speed: float, depth: float, gravity: float) -> float:
    """Return β = √(1 - U²/gh), or zero above the critical speed."""
    square = 1 - speed**2 / (gravity * depth)
    return max(math.sqrt(square), _LEAST_BETA) if square > 0 else 0.0
