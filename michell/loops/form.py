"""A vessel's resistance as a quadratic form: building it, and running it on a chunk of hulls."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from michell.base.batches import Batch
from michell.base.checks import Complexes, Floats, Integers
from michell.base.errors import InputError
from michell.base.limits import MAX_EVALUATOR_BYTES, MIN_RTOL
from michell.base.records import cached_property
from michell.base.water import Water
from michell.geometry.hull import Hull
from michell.geometry.measures import WetGrid
from michell.geometry.vessel import Vessel, hulls_of
from michell.kernels.compressed import GUARDS, Term, compressed_gradients, compressed_values, sum_and_difference
from michell.kernels.forms import (
    CouplingFields,
    Forward,
    ForwardFields,
    form_amplitudes,
    form_gradients,
    form_single,
    form_values,
    ripple_share,
)
from michell.kernels.lanes import HALF, WIDTH
from michell.loops.compression import Amplitudes, Compressed, compressed, sample_hulls
from michell.loops.plan import Waves, aligned, backward_plan, depth_weights, forward_plan
from michell.loops.ripples import ripple_weights
from michell.waves.integral import resistance_table
from michell.waves.mesh import Mesh, probe
from michell.waves.resistance import prepare
from michell.waves.sources import amplitudes, same_shape, vessel_sources

_NO_PULLS, _NO_RIPPLES = np.empty((0, 0, 0, 2, WIDTH)), (np.empty((0, 1, WIDTH)), 0)
# A chunk's amplitudes and offsets fill about this many numbers, and take some milliseconds.
_CHUNK_NUMBERS = 1 << 19
# Of rtol, for the z weights' low rank. What that leaves out is rough in depth, so rough offsets pick up more of it.
_RANK_SHARE, _ROUGH_RANK_SHARE = 0.35, 0.15
# Compressing takes milliseconds for each speed, and grows as the square of its bands.
_MOST_COMPRESSED_SPEEDS, _MOST_COMPRESSED_BANDS = 4, 32
# The guards' estimate is this many times too low for one hull in twenty, and ten times for one in a thousand.
_GUARD_MARGIN = 3
# The ripples' estimate is this many times too high for one hull in a hundred.
_RIPPLE_MARGIN = 2
_USUAL_CHANGE = 0.15  # The root mean square of a change that reaches 30 %.


class Form:
    """The maps from offsets to amplitudes, and the couplings from amplitudes to resistance."""

    def __init__(
        self, vessel: Hull | Vessel, speeds: Floats, water: Water, rtol: float, *, rough: bool, real_fluid: bool
    ) -> None:
        hulls, prepared = hulls_of(vessel), prepare(vessel, real_fluid)
        self.grids = [hull.half_breadths.shape for hull in hulls]
        self.y = [hull.y for hull in hulls]
        sources, origin = prepared.sources, prepared.origin
        probes = vessel_sources(tuple(probe(hull, rough) for hull in hulls), real_fluid)[0]
        # Errors are to be small beside the parent's resistance, however much more the probe has.
        parent, rippled = (resistance_table(each, speeds, water, 1e-2)[:, 0] for each in (sources, probes))
        tolerances = np.maximum(rtol * np.clip(parent / np.maximum(rippled, 1e-300), 0.05, 1), MIN_RTOL)

        kinds: dict[object, tuple[int, float, float]] = {}
        pairs = [(a, b) for a in self.y for b in self.y]
        keys = [abs(a - b) if water.width is None else (min(a, b), max(a, b)) for a, b in pairs]
        kind = [kinds.setdefault(key, (len(kinds), *pair))[0] for key, pair in zip(keys, pairs, strict=True)]
        self.twin = [next(a for a, other in enumerate(hulls) if _are_twins(hull, other)) for hull in hulls]
        per_band = 8 * WIDTH * (len(kinds) * WIDTH + sum(4 * self.grids[a][0] + self.grids[a][1] for a in {*self.twin}))

        self.meshes: list[Mesh] = []
        first_band = [0]
        for speed, tolerance in zip(speeds.tolist(), tolerances.tolist(), strict=True):
            self.meshes.append(Mesh(probes, speed, water, tolerance))
            first_band.append(first_band[-1] + len(self.meshes[-1].k))
            if first_band[-1] * per_band > MAX_EVALUATOR_BYTES:
                raise InputError(
                    f"The evaluator's weights would take over {MAX_EVALUATOR_BYTES / 1e9:g} GB. "
                    "Use fewer speeds, fewer stations or a looser rtol, or leave out the lowest speeds."
                )
        self.bands = first_band[-1]
        share = rtol * (_ROUGH_RANK_SHARE if rough else _RANK_SHARE)
        waves = Waves(
            np.concatenate([mesh.kx for mesh in self.meshes]),
            np.concatenate([mesh.k for mesh in self.meshes]),
            np.concatenate([np.sqrt(mesh.weight) for mesh in self.meshes]),
            np.concatenate(
                [
                    share * _tolerance_factors(mesh, amplitudes(probes, mesh.kx.ravel(), mesh.k.ravel(), water.depth))
                    for mesh in self.meshes
                ]
            ),
        )
        self.kx = waves.kx
        plans = {a: forward_plan(hulls[a], origin, waves, water.depth, real_fluid) for a in {*self.twin}}
        self.plans: list[ForwardFields] = [(*plans[a],) for a in self.twin]
        matrices = np.stack([self._coupling(a, b) for _, a, b in kinds.values()], axis=1)
        kinds_of_pairs = np.array(kind, np.int64).reshape(len(hulls), -1)
        self.coupling: CouplingFields = (aligned(matrices), kinds_of_pairs, np.array(first_band, np.int64))
        self.own = np.arange(len(hulls), dtype=np.int64)
        numbers = sum(stations * (rows + self.bands) + 4 * WIDTH * self.bands for stations, rows in self.grids)
        self.chunk = max(_CHUNK_NUMBERS // numbers, 4)

        # Pairs of flat indices: an offset astern of a transom's face, and the one at the face.
        held = np.unique(Forward(*self.plans[0]).held, axis=0)
        self.held = np.ascontiguousarray(held[:, ::2] * self.grids[0][1] + held[:, 1:2])
        # A rough mesh resolves every ripple.
        ripples = {
            a: ripple_weights(hulls[a], plan.held, self.meshes, waves.tolerance, water.depth, real_fluid)
            for a, plan in ({} if rough else plans).items()
        }
        self.ripples = [ripples[a] for a in self.twin] if ripples else []
        # Unlike bodies that interfere, and rough offsets, leave too few combinations of amplitudes unmoved.
        self.compressed = [] if rough else self._compress(hulls[0], water, rtol)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "transposes"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Unpickled arrays may be off their cache lines, or read-only, which would compile the kernels anew.
        vars(self).update(state)
        self.plans = [_restored(plan) for plan in self.plans]
        self.coupling, self.own = _restored(self.coupling), self.own.copy()
        self.held, self.ripples = self.held.copy(), [(aligned(weights), row) for weights, row in self.ripples]
        self.compressed = [[Compressed(*_restored(each)) for each in term] for term in self.compressed]

    @cached_property
    def transposes(self) -> list[tuple[Floats, Floats]]:
        """What the adjoint needs, made on its first use."""
        made = {a: backward_plan(Forward(*self.plans[a]), self.grids[a][1]) for a in {*self.twin}}
        return [(made[a].lengths, made[a].shapes) for a in self.twin]

    def amplitudes(self, batch: Batch, start: int, stop: int) -> tuple[Floats, Integers]:
        """Return (bodies, hulls, bands, 2, 16) amplitudes, and for each body the index that holds its own."""
        table, source = np.empty((len(self.plans), stop - start, self.bands, 2, WIDTH)), self.own
        for body, twin in enumerate(self.twin):
            grids = batch.grids(body, start, stop)
            if twin != body and (
                batch.arrays[body] is batch.arrays[twin] or _equal(grids, batch.grids(twin, start, stop))
            ):
                source = source.copy()
                source[body] = twin
            else:
                form_amplitudes(self.plans[body], grids, self.grids[body][1], table[body])
        return table, source

    def evaluate(
        self, batch: Batch, start: int, stop: int, values: Floats, gradients: Sequence[Floats], limit: float
    ) -> float:
        """Fill a chunk of (hulls, speeds) `values`, and of each body's `gradients` if there are any.

        Return the greatest share of a value that is not resolved, or any number below `limit` if that share is.
        """
        if self.compressed:
            return self._evaluate_compressed(batch, start, stop, values, gradients, limit)
        table, source = self.amplitudes(batch, start, stop)
        pulls = np.empty_like(table) if gradients else _NO_PULLS
        share = form_values(self.coupling, table, source, values[start:stop], pulls)
        for body, target in enumerate(gradients):
            form_gradients(self.plans[body], self.transposes[body], self.coupling[2], pulls[body], target[start:stop])
        return max(share, self._in_ripples(batch, start, stop, values[start:stop]))

    def single(self, grid: Floats, gradient: Floats | None) -> tuple[float, float]:
        """Return the value for one body at one speed, and the most that may be unresolved. Fill any `gradient`."""
        if not self.compressed:
            transposed = None if gradient is None else self.transposes[0]
            ripples = self.ripples[0] if self.ripples else _NO_RIPPLES
            value, share, in_ripples = form_single(self.plans[0], self.coupling, ripples, grid, transposed, gradient)
            return value, max(share, in_ripples / _RIPPLE_MARGIN)
        form = self.compressed[0][0]
        grids, outputs, results = grid[None], np.empty((1, form.outputs)), np.zeros((1, 2))
        share = compressed_values(form.forward, self.held, (grids, grids, 0.0), outputs, results)
        if gradient is not None:
            compressed_gradients(form.shapes_back, form.weights_back, self.held, outputs, 0, gradient[None, None])
        return results.item(0), _GUARD_MARGIN * share

    def position_gradients(self, batch: Batch, start: int, stop: int, values: Floats, gradients: Floats) -> None:
        """Fill a chunk of `values`, and of (hulls, speeds, bodies, 2) `gradients`."""
        table, source = self.amplitudes(batch, start, stop)
        pulls = np.empty_like(table)
        form_values(self.coupling, table, source, values[start:stop], pulls)
        table, by_band = table[source], np.zeros((stop - start, self.bands + 1, len(source), 2))
        # A move forward turns an amplitude by exp(i kx dx); one sideways changes only the couplings.
        turns = (pulls[..., 1, :] * table[..., 0, :] - pulls[..., 0, :] * table[..., 1, :]) * self.kx
        by_band[:, 1:, :, 0] = turns.sum(axis=-1).transpose(1, 2, 0)
        for a, b in np.ndindex(len(source), len(source)):
            slope = self._coupling(self.y[a], self.y[b], derivative=True)
            by_band[:, 1:, a, 1] += 2 * ((table[a] @ slope) * table[b]).sum(axis=(-1, -2))
        gradients[start:stop] = np.diff(by_band.cumsum(axis=1)[:, self.coupling[2]], axis=1)

    def matrices(self, batch: Batch, limit: float) -> Floats:
        """Return the bilinear form between all hulls of a batch, (speeds, hulls, hulls).

        It is the same form that `evaluate` has, unless compression leaves one of these hulls off by over `limit`.
        """
        whole = self._whole_matrices(batch)
        if not self.compressed:
            return whole
        terms, matrices = self._terms(batch, 0, batch.count), np.zeros_like(whole)
        for term, forms in zip(terms, self.compressed, strict=False):
            for matrix, form in zip(matrices, forms, strict=True):
                outputs = np.empty((batch.count, form.outputs))
                compressed_values(form.forward, self.held, term, outputs, np.zeros((batch.count, 2)))
                matrix += outputs[:, :-GUARDS] @ outputs[:, :-GUARDS].T
        sizes = np.sqrt(np.abs(whole.diagonal(axis1=1, axis2=2)))
        # A shape that makes next to no waves is judged by the first hull, as if it were a usual change of that.
        norms = np.linalg.norm(np.hstack(terms[0][:2]), axis=(1, 2))
        sizes[:, 1:] = np.maximum(sizes[:, 1:], sizes[:, :1] * norms[1:] / (_USUAL_CHANGE * norms[0] or 1))
        return matrices if (np.abs(matrices - whole) <= limit * sizes[:, None] * sizes[..., None]).all() else whole

    def _whole_matrices(self, batch: Batch) -> Floats:
        table, source = self.amplitudes(batch, 0, batch.count)
        pulls = np.empty_like(table)
        form_values(self.coupling, table, source, np.empty((batch.count, len(self.meshes))), pulls)
        table, axes = table[source], [0, 2, 3, 4]
        bands = (slice(*self.coupling[2][speed : speed + 2]) for speed in range(len(self.meshes)))
        halves = np.array([np.tensordot(table[:, :, own], pulls[:, :, own], (axes, axes)) / 4 for own in bands])
        matrices: Floats = halves + halves.swapaxes(1, 2)
        return matrices

    def _terms(self, batch: Batch, start: int, stop: int) -> list[Term]:
        """Return what the compressed forms take: one body's grids, or the mean of twins' and half their difference."""
        first = batch.grids(0, start, stop).reshape(-1, *self.grids[0])
        if len(self.grids) == 1 or batch.arrays[0] is batch.arrays[1]:
            return [(first, first, 0.0)]
        second = batch.grids(1, start, stop).reshape(first.shape)
        return [(first, first, 0.0)] if _equal(first, second) else [(first, second, 1.0), (first, second, -1.0)]

    def _evaluate_compressed(
        self, batch: Batch, start: int, stop: int, values: Floats, gradients: Sequence[Floats], limit: float
    ) -> float:
        terms, values = self._terms(batch, start, stop), values[start:stop]
        targets, doubts = [each[start:stop] for each in gradients], []
        for speed in range(len(self.meshes)):
            results, share = np.zeros((len(values), 2)), 0.0
            for index, term in enumerate(terms):
                form = self.compressed[index][speed]
                outputs = np.empty((len(values), form.outputs))
                share = compressed_values(form.forward, self.held, term, outputs, results)
                if len(targets) > 1:  # Each twin's offsets are half of either term's.
                    outputs *= 0.5
                if targets:
                    compressed_gradients(form.shapes_back, form.weights_back, self.held, outputs, speed, targets[index])
            values[:, speed] = results[:, 0]
            if share > limit / _GUARD_MARGIN:
                doubts.append(results[:, 1] / (limit / _GUARD_MARGIN) > results[:, 0])
        if len(targets) > len(terms):
            targets[1][...] = targets[0]
        elif len(targets) > 1:
            sum_and_difference(targets[0].reshape(-1), targets[1].reshape(-1))
        if not doubts or not (inexact := np.any(doubts, axis=0)).any():
            return 0.0
        grids_of = [batch.grids(body, start, stop)[inexact].reshape(-1, *grid) for body, grid in enumerate(self.grids)]
        return self._unresolved(Batch(grids_of, self.grids, True), values[inexact])

    def _unresolved(self, batch: Batch, values: Floats) -> float:
        """Return the greatest share in short waves, or by which compressed `values` are off, by all amplitudes."""
        whole = np.empty_like(values)
        table, source = self.amplitudes(batch, 0, batch.count)
        in_tail = form_values(self.coupling, table, source, whole, _NO_PULLS)
        with np.errstate(all="ignore"):
            lost = float((np.abs(values - whole) / (whole + 1e-300)).max())
        return max(in_tail, lost, self._in_ripples(batch, 0, batch.count, whole))

    def _in_ripples(self, batch: Batch, start: int, stop: int, values: Floats) -> float:
        """Return the least that the greatest share of some `values` in the waves of short ripples is likely to be."""
        shares = (ripple_share(*each, batch.grids(body, start, stop), values) for body, each in enumerate(self.ripples))
        return sum(shares) / _RIPPLE_MARGIN

    def _compress(self, hull: Hull, water: Water, rtol: float) -> list[list[Compressed]]:
        """Return a compressed form for each term and speed, or none if they would not pay."""
        plan, (stations, rows), bands = Forward(*self.plans[0]), self.grids[0], np.diff(self.coupling[2])
        too_large = len(bands) > _MOST_COMPRESSED_SPEEDS or bands.max() > _MOST_COMPRESSED_BANDS
        if too_large or bands.min() < 2 or min(stations, rows) < HALF or stations * rows > _CHUNK_NUMBERS // 16:
            return []
        is_pair = self.twin == [0, 0] and self.grids[0] == self.grids[1]
        if len(self.grids) > 1 and not (is_pair and (water.width is None or self.y[0] == -self.y[1])):
            return []
        samples, wet = sample_hulls(hull, self.held), WetGrid.of(hull)
        # A body's coupling with itself is diagonal: it is Gauss's rule, or a canal's modes.
        roots = np.sqrt(np.maximum(self.coupling[0][:, 0].diagonal(axis1=1, axis2=2), 0))[:, None]
        sampled = Batch([samples[0]] * len(self.grids), self.grids, True)
        table = self.amplitudes(sampled, 0, sampled.count)[0][0] * roots
        blends = _twin_blends(self.coupling[0][:, self.coupling[1][0, 1]], roots) if is_pair else None
        (ripples, row), terms = self.ripples[0], [list[Compressed]() for _ in self.grids]
        for speed, own in enumerate(itertools.starmap(slice, itertools.pairwise(self.coupling[2]))):
            lengths = (plan.lengths[own, :stations] * roots[own, None]).transpose(0, 2, 3, 1).reshape(-1, stations)
            depths = wet.spread(depth_weights(hull, self.meshes[speed].k, water.depth).swapaxes(1, 2), rows)
            depths, of_samples = np.repeat(depths, 2, axis=0).reshape(-1, rows), table[:, own].reshape(len(table), -1)
            alone = Amplitudes(lengths, depths, of_samples, (ripples[speed] * len(terms) ** 0.5, row))
            each = [alone] if blends is None else [alone._replace(blend=blend[own]) for blend in blends]
            sizes = np.linalg.norm(each[0].blended(of_samples), axis=1)
            for forms, waves in zip(terms, each, strict=True):
                if (form := compressed(waves, samples, sizes, rtol)) is None:
                    return []
                forms.append(form)
        by_bands = stations * (WIDTH * (plan.ranks[:, 1] + 2).sum() + plan.shapes.size)
        cost = sum(form.multiplications + stations * form.shapes[0].size for forms in terms for form in forms)
        return terms if cost < len(terms) * by_bands else []

    def _coupling(self, first: float, second: float, *, derivative: bool = False) -> Floats:
        return np.concatenate([mesh.coupling(first, second, derivative=derivative) for mesh in self.meshes])


def _are_twins(first: Hull, second: Hull) -> bool:
    return same_shape(first, second) and first.stations[0] == second.stations[0]


def _twin_blends(between: Floats, roots: Floats) -> Floats:
    """Return the square roots of 2 (1 ± K), where K is the coupling between twins over that of each with itself."""
    scales = roots * roots.swapaxes(1, 2)
    values, vectors = np.linalg.eigh(np.divide(between, scales, out=np.zeros_like(between), where=scales > 0))
    factors = np.sqrt(np.maximum([2 + 2 * values, 2 - 2 * values], 0))
    return np.asarray(vectors * factors[:, :, None] @ vectors.swapaxes(1, 2))


def _equal(first: Floats, second: Floats) -> bool:
    """Compare two chunks of one shape. Most that differ do so at the first offset that is tried."""
    place = first[0].size * 5 // 8
    return first.item(place) == second.item(place) and np.array_equal(first, second)


def _tolerance_factors(mesh: Mesh, table: Complexes) -> Floats:
    """Return the factor on each band's tolerance: 1 / sqrt(the band's share of the resistance), at most 100."""
    energy = ((np.abs(table) ** 2).sum(axis=0).reshape(-1, WIDTH) * mesh.weight).sum(axis=1)
    shares: Floats = np.maximum(energy / max(energy.sum(), 1e-300), 1e-4)
    return 1 / np.sqrt(shares)


def _restored(arrays: Any) -> Any:
    if isinstance(arrays, tuple):
        return tuple(map(_restored, arrays))
    return aligned(arrays) if arrays.dtype.kind == "f" else arrays.copy()
