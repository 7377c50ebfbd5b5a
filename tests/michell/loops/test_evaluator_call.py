"""The evaluator as a part of someone's program: shapes, array kinds, threads, processes, memory and bad input."""

import _thread
import multiprocessing
import pickle
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher
from numpy.testing import assert_allclose, assert_array_equal

from loop_cases import CASES, SPEEDS, bodies, packed, tight
from michell import InputError, Water, WaveEvaluator
from michell.loops import form

HULL, PAIR = CASES["freeboard"][0], CASES["catamaran"][0]
GRID = HULL.half_breadths
METHODS = [
    "__call__",
    "value_and_gradient",
    "hessian_product",
    "position_gradient",
    "volume_and_gradient",
    "wetted_area_and_gradient",
]


def leaves(result):
    return [leaf for part in result for leaf in leaves(part)] if isinstance(result, tuple) else [result]


def everything(evaluate, offsets):
    return leaves(tuple(getattr(evaluate, method)(offsets) for method in METHODS))


def assert_same_bits(first, second):
    for one, other in zip(first, second, strict=True):
        assert_array_equal(one, other, strict=True)


def batch_of(vessel, *shape):
    random = np.random.default_rng(0)
    grids = [hull.half_breadths * random.uniform(0.7, 1.3, (*shape, 1, 1)) for hull in bodies(vessel)]
    return packed(vessel, grids)


def compilations():
    modules = [module for name, module in sys.modules.copy().items() if name.startswith("michell.kernels.")]
    kernels = {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}
    return {kernel.__name__: len(kernel.signatures) for kernel in kernels}


@pytest.mark.parametrize("water", [None, Water(depth=0.3, width=2)])
@pytest.mark.parametrize("batch", [(), (1,), (2, 3), (0,), (2, 0)])
@pytest.mark.parametrize("speed", [1.2, 0.0, [1.2], [0.0, 1.2, 0.0], [[1.0, 0.0], [1.5, 2.0]]])
def test_shapes_and_rest(speed, batch, water):
    evaluate = WaveEvaluator(HULL, speed, water, workers=2)
    results, both = everything(evaluate, np.broadcast_to(GRID, batch + GRID.shape)), batch + np.shape(speed)
    expected = [both, both, both + GRID.shape, both + GRID.shape, (*both, 1, 2), *[batch, batch + GRID.shape] * 2]
    assert [np.shape(result) for result in results] == expected
    assert all(type(result) is float for result in results if not np.ndim(result))
    assert_allclose(results[0], np.broadcast_to(tight(HULL, speed, water), both), rtol=2e-4)
    assert_allclose((results[2] * GRID).sum(axis=(-1, -2)), 2 * results[0], rtol=1e-10)


def test_the_bodies_batches_broadcast():
    evaluate, (port, starboard) = WaveEvaluator(PAIR, SPEEDS), batch_of(PAIR, 3)
    table = evaluate([port[:, None], starboard])
    assert_array_equal(table, [[evaluate([one, other]) for other in starboard] for one in port])
    assert_same_bits(everything(evaluate, np.array([port, starboard])), everything(evaluate, (port, starboard)))


@pytest.mark.parametrize("batch", [(), (5,), (2, 3)])
def test_any_kind_of_array_gives_the_same_bits_without_compiling(batch):
    evaluate, offsets = WaveEvaluator(HULL, 1.2), batch_of(HULL, *batch).astype(np.float32).astype(float)
    expected, before = everything(evaluate, offsets), compilations()
    kinds = [
        offsets.tolist(),
        offsets.astype(np.float32),
        offsets.astype(">f8"),
        np.asfortranarray(offsets),
        np.repeat(offsets, 2, axis=-1)[..., ::2],
        np.flip(np.flip(offsets).copy()),
        np.frombuffer(offsets.tobytes()).reshape(offsets.shape),
        np.frombuffer(b" " + offsets.tobytes(), offset=1).reshape(offsets.shape),
        np.ma.array(offsets),
    ]
    for kind in kinds:
        assert_same_bits(everything(evaluate, kind), expected)
    assert evaluate(np.ones(GRID.shape, int)) == evaluate(np.ones(GRID.shape))
    assert compilations() == before
    assert offsets.flags.writeable


@pytest.mark.parametrize("case", ["raked open transom", "trimaran"])
@pytest.mark.parametrize("speed", [1.2, SPEEDS])
def test_pickles_give_the_same_bits_without_compiling(case, speed):
    vessel = CASES[case][0]
    evaluate, offsets = WaveEvaluator(vessel, speed), batch_of(vessel)
    expected, before, buffers = everything(evaluate, offsets), compilations(), []
    stream = pickle.dumps(evaluate, 5, buffer_callback=buffers.append)
    copies = [pickle.loads(pickle.dumps(evaluate, protocol)) for protocol in (4, 5)]
    for copy in [*copies, pickle.loads(stream, buffers=[bytes(buffer) for buffer in buffers])]:
        assert_same_bits(everything(copy, offsets), expected)
        assert not np.ndim(speed) or not copy.speed.flags.writeable
    assert compilations() == before


@pytest.mark.parametrize("case", ["plain", "catamaran", "canal, off the axis"])
@pytest.mark.parametrize("workers", [2, 7])
def test_workers_give_the_same_bits(case, workers):
    vessel, water = CASES[case]
    serial, shared = (WaveEvaluator(vessel, SPEEDS, water, workers=count) for count in (1, workers))
    for count in (3, 301):
        assert_same_bits(everything(shared, batch_of(vessel, count)), everything(serial, batch_of(vessel, count)))


def test_threads_share_an_evaluator():
    evaluate, offsets = WaveEvaluator(HULL, 1.2), batch_of(HULL, 200)
    with ThreadPoolExecutor(4) as pool:
        values, gradients = zip(*pool.map(evaluate.value_and_gradient, offsets), strict=True)
    assert_same_bits([np.array(values), np.array(gradients)], evaluate.value_and_gradient(offsets))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning", "ignore:os.fork:RuntimeWarning")
@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()}))
def test_processes(method):
    evaluate, offsets = WaveEvaluator(HULL, SPEEDS, workers=2), batch_of(HULL, 6)
    expected = evaluate.value_and_gradient(offsets)
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert_same_bits(pool.submit(evaluate.value_and_gradient, offsets).result(), expected)


def test_memory_is_flat_over_many_calls():
    hull = CASES["smallest grid"][0]
    evaluate, grid = WaveEvaluator(hull, 1.2), hull.half_breadths
    calls = [(evaluate, grid)] * 5 + [(evaluate.value_and_gradient, grid)] * 4
    calls.append((evaluate.value_and_gradient, grid[None]))
    for call, offsets in calls:
        call(offsets)
    tracemalloc.start()  # It sees the kernels' allocations too.
    for call, offsets in calls * 2_000:
        call(offsets)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 10_000


def test_a_large_batch_takes_bounded_memory():
    evaluate = WaveEvaluator(HULL, 1.2)
    offsets = np.broadcast_to(GRID.astype(np.float32), (100, 200, *GRID.shape))  # 216 MB as doubles
    evaluate(offsets[0])
    tracemalloc.start()
    evaluate(offsets)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 15e6


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_a_long_batch(monkeypatch, workers):
    evaluate, done, original = WaveEvaluator(HULL, 1.2, workers=workers), [], form.Form.evaluate

    def interrupting(self, batch, start, stop, *rest):
        done.append(stop - start)
        if done[2:3] == done[2:] == [stop - start]:
            _thread.interrupt_main()
        return original(self, batch, start, stop, *rest)

    monkeypatch.setattr(form.Form, "evaluate", interrupting)
    with pytest.raises(KeyboardInterrupt):
        evaluate(np.broadcast_to(GRID, (1_000_000, *GRID.shape)))
    assert sum(done) < 100_000


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("speed", [1.2, 0.0, [0.0, 1.2]])
@pytest.mark.parametrize(("bad", "row"), [(np.nan, 3), (np.inf, 3), (-np.inf, 32)])
def test_offsets_that_are_not_finite(method, speed, bad, row):
    call, offsets = getattr(WaveEvaluator(HULL, speed, workers=2), method), batch_of(HULL, 2, 5)
    offsets[1, 2, 40, row], name = bad, "direction" if method == "hessian_product" else "half_breadths"
    with pytest.raises(InputError, match=rf"Hull 1, 2 of the batch: {name}\[1, 2, 40, {row}\] is {bad}"):
        call(offsets)
    with pytest.raises(InputError, match=rf"^{name}\[40, {row}\] is {bad}"):
        call(offsets[1, 2])


@pytest.mark.parametrize(
    ("offsets", "message"),
    [
        (GRID.T, r"shape \(33, 41\), but must end in \(41, 33\)"),
        (GRID.ravel(), "must end in"),
        (1.0, "must end in"),
        (None, "half_breadths"),
        ([GRID, GRID[1:]], "Hull 1 of the batch"),
        ([GRID.tolist(), GRID[1:].tolist()], "Hull 1 of the batch"),
        (GRID + 0j, "real numbers"),
        ("hull", "real numbers"),
        (HULL, "numbers only"),
        (np.ma.masked_equal(GRID, 0), "masked"),
        (GRID * 1e200, "overflows"),
        (np.broadcast_to(GRID, (2_000_000_000, *GRID.shape)), "fewer hulls"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("method", ["__call__", "value_and_gradient", "wetted_area_and_gradient"])
def test_bad_offsets(method, offsets, message):
    with pytest.raises(InputError, match=message):
        getattr(WaveEvaluator(HULL, 1.2), method)(offsets)


def test_bad_offsets_of_a_vessel():
    evaluate, (port, starboard) = WaveEvaluator(PAIR, 1.2), batch_of(PAIR, 3)
    starboard[2, 4, 5] = np.nan
    for offsets, message in [
        ([port, starboard], r"Hull 2 of the batch: half_breadths\[1\]\[2, 4, 5\] is nan"),
        ([port, starboard[:2]], "broadcast"),
        (port[0], "the vessel has 2 bodies"),
        (1.0, "list of grids"),
    ]:
        with pytest.raises(InputError, match=message):
            evaluate(offsets)


@pytest.mark.parametrize(
    "arguments",
    [{"vessel": GRID}, {"speed": -1}, {"speed": []}, {"water": 1025}, {"rtol": 0}, {"workers": 0}, {"rough": "no"}],
    ids=lambda arguments: next(iter(arguments)),
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        WaveEvaluator(**{"vessel": HULL, "speed": 1.2} | arguments)
