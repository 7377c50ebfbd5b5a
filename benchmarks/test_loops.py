"""Batches, gradients, whole curves and the reduced form, against NumPy and JAX."""

import functools
import os
import time
import timeit
import tracemalloc

import numpy as np
import pytest

import empirical
import michell
import seakeeping
from baselines import (
    ANGLES,
    UNIT_SPEED,
    WATER,
    Precomputed,
    benchmark_hull,
    error_note,
    leanest_weights,
    numpy_resistance,
    numpy_weights,
    varied_offsets,
)
from michell.geometry import reshaped

HULL, SPEED, COUNT = benchmark_hull(), 0.35 * UNIT_SPEED, 200
OFFSETS = varied_offsets(HULL, COUNT)
CURVE = np.linspace(0.15, 1, 50) * UNIT_SPEED

# Each job's method, and the hulls in one call.
JOBS = {
    "batch": ("value", COUNT),
    "batch with gradients": ("value_and_gradient", COUNT),
    "one hull": ("value", 1),
    "one hull with gradient": ("value_and_gradient", 1),
}
TARGETS = {"batch": "at least 2", "batch with gradients": "at least 2", "one hull with gradient": "at least 2"}


@functools.cache
def tight():
    hulls = [michell.Hull(HULL.stations, HULL.waterlines, offsets) for offsets in OFFSETS]
    return np.array([michell.wave_resistance(hull, SPEED, WATER, rtol=1e-8).resistance for hull in hulls])


def batch_error(values):
    return f"error {np.abs(np.asarray(values) / tight() - 1).max():.0e}"


def in_calls(function, arguments):
    def run():
        for argument in arguments:
            function(argument)

    return run


@pytest.fixture(scope="module")
def weights():
    return leanest_weights(HULL, SPEED, OFFSETS, tight())


@pytest.fixture(scope="module")
def jax():
    # XLA sizes its thread pool by these when it starts.
    os.environ.update(NPROC="1", PJRT_NPROC="1", XLA_FLAGS="--xla_cpu_multi_thread_eigen=false")
    module = pytest.importorskip("jax", reason="JAX is not installed: pip install jax")
    module.config.update("jax_platforms", "cpu")
    module.config.update("jax_enable_x64", True)
    module.config.update("jax_cpu_enable_async_dispatch", False)
    return module


def test_matrix_product(measure):
    weights, result = np.random.default_rng(0).random((21, ANGLES)), np.empty((81, ANGLES))
    measure("matrix product", lambda: [np.matmul(HULL.half_breadths, weights, out=result) for _ in range(50)], 50)


def leanest_evaluator():
    """Tune `rtol` as the baselines' angles are tuned: as loose as leaves this very batch within 1e-4."""
    evaluators = (michell.WaveEvaluator(HULL, SPEED, WATER, rtol=rtol) for rtol in np.geomspace(1e-2, 1e-4, 21))
    return next(evaluate for evaluate in evaluators if np.abs(evaluate(OFFSETS) / tight() - 1).max() <= 1e-4)


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("name", ["evaluator", "tuned evaluator"])
def test_evaluator(measure, name, job):
    evaluate = michell.WaveEvaluator(HULL, SPEED, WATER) if name == "evaluator" else leanest_evaluator()
    method, size = JOBS[job]
    run = in_calls(
        evaluate if method == "value" else evaluate.value_and_gradient, [OFFSETS] if size > 1 else [*OFFSETS]
    )
    measure(f"{name}, {job}", run, COUNT, batch_error(evaluate(OFFSETS)))


def test_building_an_evaluator(measure, compare):
    measure("new evaluator", lambda: michell.WaveEvaluator(HULL, SPEED, WATER))
    compare("A hull in a batch, in matrix products", "evaluator, batch", "matrix product", "at most 0.13")
    for both, value in [("batch with gradients", "batch"), ("one hull with gradient", "one hull")]:
        compare(f"Value and gradient over value, {value}", f"evaluator, {both}", f"evaluator, {value}", "at most 3")


@pytest.mark.parametrize("job", JOBS)
def test_total_evaluator(measure, compare, job):
    evaluate, (method, size) = empirical.TotalEvaluator(HULL, SPEED, WATER), JOBS[job]
    run = in_calls(
        evaluate if method == "value" else evaluate.value_and_gradient, [OFFSETS] if size > 1 else [*OFFSETS]
    )
    hulls = (reshaped(HULL, offsets / np.maximum(HULL.half_breadths, 1e-300)) for offsets in OFFSETS)
    totals = [empirical.total_resistance(hull, SPEED, WATER, rtol=1e-8).total for hull in hulls]
    measure(f"total evaluator, {job}", run, COUNT, f"error {np.abs(evaluate(OFFSETS) / totals - 1).max():.0e}")
    target = "at most 3" if job == "one hull with gradient" else ""
    compare(f"The total, {job}, in matrix products a hull", f"total evaluator, {job}", "matrix product", target)


@pytest.mark.filterwarnings("ignore::michell.RangeWarning")
@pytest.mark.parametrize("froude", [0.35, 0.7])
def test_running_evaluator(measure, record, compare, froude):
    speed, name = froude * UNIT_SPEED, f"free hull, Fn {froude}"
    start = time.perf_counter()
    evaluate = seakeeping.RunningEvaluator(HULL, speed, WATER)
    built, offsets = time.perf_counter() - start, HULL.half_breadths + (OFFSETS - HULL.half_breadths) / 3
    hulls = (reshaped(HULL, each / np.maximum(HULL.half_breadths, 1e-300)) for each in offsets)
    totals = [seakeeping.running_attitude(hull, speed, WATER).resistance for hull in hulls]
    note = f"error {np.abs(evaluate(offsets) / totals - 1).max():.1e}, built in {built:.1f} s"
    measure(name, lambda: evaluate(offsets), COUNT, note)
    compare(f"A {name}, in matrix products", name, "matrix product", "at most 2; aim for 0.5")
    for job, run in {
        "with its gradient": lambda: evaluate.value_and_gradient(offsets),
        "one a call": in_calls(evaluate, [*offsets]),
    }.items():
        record(f"{name}, {job}", min(timeit.repeat(run, number=1, repeat=30)) / COUNT)
        compare(f"    {job}, over that", f"{name}, {job}", name, "at most 3" if "gradient" in job else "")


def test_rough_evaluator(measure, compare):
    evaluate = michell.WaveEvaluator(HULL, SPEED, WATER, rough=True)
    measure("rough evaluator, batch", lambda: evaluate(OFFSETS), COUNT, batch_error(evaluate(OFFSETS)))
    compare("rough=True, over the default", "rough evaluator, batch", "evaluator, batch", "")


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("library", ["NumPy", "JAX"])
@pytest.mark.parametrize("mesh", ["256 angles", "fitted mesh"])
def test_precomputed_baseline(request, measure, compare, mesh, library, job):
    """Time the quickest order of the sums: on the usual mesh, and on the fewest angles that suit this very batch."""
    weights = request.getfixturevalue("weights") if mesh == "fitted mesh" else numpy_weights(HULL, SPEED)
    (method, size), candidates = JOBS[job], {}
    jax = request.getfixturevalue("jax") if library == "JAX" else None
    arrays = jax.numpy if jax else np
    arguments = [arrays.asarray(part) for part in np.split(OFFSETS, COUNT // size)]
    for order in Precomputed.ORDERS:
        baseline = Precomputed(weights, order, arrays)
        # Asynchronous dispatch is off, so a call returns when its work is done.
        function = jax.jit(getattr(baseline, method)) if jax else getattr(baseline, method)
        candidates[order] = in_calls(function, arguments)
        values, gradients = baseline.value_and_gradient(arrays.asarray(OFFSETS))
        np.testing.assert_allclose((gradients * OFFSETS).sum(axis=(1, 2)), 2 * tight(), rtol=1.01e-4)
    order = min(candidates, key=lambda order: min(timeit.repeat(candidates[order], number=1, repeat=15)))
    processor = time.process_time()
    wall = timeit.timeit(candidates[order], number=30)
    note = f"{baseline.angles} angles, {order}, {(time.process_time() - processor) / wall:.1f} cores"
    name = f"{library}, {mesh}, {job}"
    measure(name, candidates[order], COUNT, f"{batch_error(values)}, {note}")
    compare(f"Times faster than {name}", name, f"evaluator, {job}", TARGETS.get(job, ""))
    if mesh == "fitted mesh":
        compare("    with rtol fitted to the batch too", name, f"tuned evaluator, {job}", "")


def test_numpy_curve(measure):
    def run():
        return [numpy_resistance(HULL, speed) for speed in CURVE]

    measure("NumPy, 50 speeds", run, note=error_note(run(), HULL, CURVE))


def test_curve(measure, compare):
    def run():
        return michell.wave_resistance(HULL, CURVE, WATER).resistance

    measure("50 speeds", run, note=error_note(run(), HULL, CURVE))
    compare("50 speeds, times faster than NumPy", "NumPy, 50 speeds", "50 speeds", "at least 40; aim for 100")


def test_reduced_form(measure):
    basis, weights = OFFSETS[:24] - HULL.half_breadths, np.random.default_rng(0).uniform(-0.1, 0.1, (10_000, 24))
    form = michell.WaveEvaluator(HULL, SPEED, WATER).reduced(basis)
    first = michell.Hull(HULL.stations, HULL.waterlines, HULL.half_breadths + np.tensordot(weights[0], basis, 1))
    note = f"{error_note(form(weights[0]), first, SPEED)}; at most 1 us"
    measure("reduced form, 24 weights", lambda: form(weights), len(weights), note)


@pytest.mark.parametrize("spacing", [0.12, 0.25, 0.5])
def test_catamaran(measure, compare, spacing):
    vessel, name = michell.Vessel.catamaran(HULL, spacing * 100), f"catamaran batch, spacing {spacing} L"
    evaluate = michell.WaveEvaluator(vessel, SPEED, WATER)
    note = error_note(evaluate([HULL.half_breadths] * 2), vessel, SPEED)
    measure(name, lambda: evaluate([OFFSETS, OFFSETS]), COUNT, note)
    compare(f"A {name}, in matrix products", name, "matrix product", "at most 0.3")


def test_catamaran_of_unlike_hulls(measure, compare):
    evaluate, others = michell.WaveEvaluator(michell.Vessel.catamaran(HULL, 25), SPEED, WATER), OFFSETS[::-1].copy()
    name = "catamaran batch of unlike hulls"
    measure(name, lambda: evaluate([OFFSETS, others]), COUNT)
    compare(f"A {name}, in matrix products", name, "matrix product", "")


def test_layout_scan(measure):
    vessel, steps = michell.Vessel.catamaran(HULL, 15), np.linspace(0, 50, 50)[:, None] * [1, 0]
    measure("a layout, of 2,500", lambda: michell.layout_resistance(vessel, SPEED, x=steps[:, None], y=steps), 2500)


@pytest.mark.parametrize("workers", [1, 2])
def test_threads(measure, compare, workers):
    evaluate, offsets = michell.WaveEvaluator(HULL, SPEED, WATER, workers=workers), np.tile(OFFSETS, (100, 1, 1))
    measure(f"20,000 hulls, workers={workers}", lambda: evaluate(offsets), len(offsets))
    if workers == 2:
        compare("Two threads, times faster", "20,000 hulls, workers=1", "20,000 hulls, workers=2", "at least 1.7")


@pytest.mark.parametrize("more", ["base", "offsets", "hulls", "speeds"])
def test_scaling(measure, compare, more):
    hull = benchmark_hull(257, 66) if more == "offsets" else HULL
    offsets = varied_offsets(hull, COUNT * (10 if more == "hulls" else 1))
    speeds = np.linspace(0.3, 0.4, 20 if more == "speeds" else 2) * UNIT_SPEED
    michell.WaveEvaluator(hull, speeds, WATER)(offsets)
    tracemalloc.start()
    evaluate = michell.WaveEvaluator(hull, speeds, WATER)
    evaluate(offsets)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    measure(f"scaling, {more}", lambda: evaluate(offsets), note=f"peak memory {peak / 1e6:.1f} MB, with building")
    if more != "base":
        compare(f"Ten times the {more}", f"scaling, {more}", "scaling, base", "at most about 10")
