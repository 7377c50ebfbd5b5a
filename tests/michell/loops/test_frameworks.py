"""The evaluators as functions of JAX and PyTorch, against their own calls and finite differences."""

import functools
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import empirical
import michell
import seakeeping

HULL = michell.shapes.wigley(length=40, beam=4, draft=2, stations=11, waterlines=5)
SIDE = michell.shapes.wigley(length=15, beam=1, draft=1, stations=9, waterlines=4).moved(y=7)
GRID, PAIR = np.array(HULL.half_breadths), michell.Vessel([HULL, SIDE])
SHAPES = GRID * np.cos(np.outer([0, 1, 2], HULL.stations / 9))[:, :, None]
# Each is an evaluator, and a linear map from three weights to what it takes.
CASES = {
    "waves": lambda: (michell.WaveEvaluator(HULL, 7.0), offsets),
    "speeds": lambda: (michell.WaveEvaluator(HULL, [[6.0, 7.0], [8.0, 9.0]]), offsets),
    "total of two bodies": lambda: (empirical.TotalEvaluator(PAIR, [6.0, 8.0]), bodies),
    "running": lambda: (seakeeping.RunningEvaluator(HULL, 8.0), offsets),
    "reduced": lambda: (michell.WaveEvaluator(HULL, [6.0, 8.0]).reduced(SHAPES), lambda weights, _: weights),
}
WEIGHTS = np.random.default_rng(0).uniform(-0.1, 0.1, (4, 3))


def offsets(weights, array):
    return array(GRID) + (weights[..., None, None] * array(SHAPES)).sum(-3)


def bodies(weights, array):
    return [offsets(weights, array), (1 + weights[..., 1, None, None]) * array(np.array(SIDE.half_breadths))]


@functools.cache
def case(name):
    return CASES[name]()


@pytest.fixture(params=["jax", "torch"])
def library(request):
    """The transforms of either library, by the same names."""
    name = request.param
    module = pytest.importorskip(name, reason=f"{name} is not installed: pip install {name}")
    if name == "jax":
        module.config.update("jax_enable_x64", True)
    transforms = module if name == "jax" else module.func
    return SimpleNamespace(
        name=name,
        array=module.numpy.asarray if name == "jax" else module.as_tensor,
        function=lambda evaluator: getattr(evaluator, f"to_{name}")(),
        jit=module.jit if name == "jax" else lambda function: function,
        **{each: getattr(transforms, each) for each in ("grad", "vmap", "jacfwd", "jacrev")},
    )


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("dtype", "rtol"), [(np.float64, 1e-6), (np.float32, 1e-4)])
def test_values_and_derivatives_under_every_transform(library, name, dtype, rtol):
    evaluator, shaped = case(name)
    function, weights = library.function(evaluator), library.array(WEIGHTS.astype(dtype))

    def plain(weights):
        return evaluator(shaped(weights, np.asarray))

    def traced(weights):
        return function(shaped(weights, lambda each: library.array(each.astype(dtype))))

    def transformed(weights):
        return (
            traced(weights),
            library.vmap(traced)(weights),
            library.vmap(library.jacrev(traced))(weights),
            library.vmap(library.jacfwd(traced))(weights),
            library.grad(lambda weights: traced(weights).sum())(weights),
        )

    values = plain(WEIGHTS)
    slopes = np.stack([(plain(WEIGHTS + step) - plain(WEIGHTS - step)) / 2e-4 for step in 1e-4 * np.eye(3)], -1)
    expected = values, values, slopes, slopes, slopes.reshape(4, -1, 3).sum(1)
    for found, right in zip(map(np.asarray, library.jit(transformed)(weights)), expected, strict=True):
        assert (found.dtype, found.shape) == (dtype, right.shape)
        np.testing.assert_allclose(found, right, atol=rtol * np.abs(right).max())


def test_a_body_that_a_batch_shares_gets_the_sum_of_its_gradients(library):
    evaluator = case("total of two bodies")[0]
    function, mains, side = library.function(evaluator), offsets(WEIGHTS, np.asarray), np.array(SIDE.half_breadths)
    expected = evaluator.value_and_gradient([mains, side])[1][1].sum((0, 1))
    for total in (
        lambda side: function([mains, side]).sum(),
        lambda side: library.vmap(lambda main: function([main, side]))(library.array(mains)).sum(),
    ):
        np.testing.assert_allclose(library.grad(total)(library.array(side)), expected, rtol=1e-9, atol=1e-6)


def test_autograd_finds_that_the_waves_are_quadratic():
    torch = pytest.importorskip("torch", reason="torch is not installed: pip install torch")
    scale = torch.ones((), dtype=torch.float64, requires_grad=True)
    value = case("waves")[0].to_torch()(scale * torch.tensor(GRID))
    value.backward()
    assert scale.grad.item() == pytest.approx(2 * value.item())


@pytest.mark.parametrize("outer", ["jacfwd", "jacrev"])
@pytest.mark.parametrize("inner", ["jacfwd", "jacrev"])
def test_a_second_derivative_is_refused_and_never_zero(library, outer, inner):
    function = library.function(case("reduced")[0])
    with pytest.raises(NotImplementedError, match="first derivatives only"):
        getattr(library, outer)(getattr(library, inner)(function))(library.array(WEIGHTS[0]))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("transform", ["jacrev", "vmap"])
def test_a_traced_array_given_to_the_evaluator_itself_names_the_mend(library, name, transform):
    evaluator, shaped = case(name)
    with pytest.raises(michell.InputError, match=rf"(JAX tracer|PyTorch tensor).*evaluator\.to_{library.name}\(\)"):
        getattr(library, transform)(lambda weights: evaluator(shaped(weights, library.array)))(library.array(WEIGHTS))


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("waves", GRID.T, r"must end in \(11, 6\)"),
        ("waves", GRID + 0j, "real numbers"),
        ("reduced", GRID, "weights .* must end in 3"),
        ("total of two bodies", GRID, "the vessel has 2 bodies"),
    ],
)
def test_wrong_input_is_explained(library, name, given, message):
    with pytest.raises(michell.InputError, match=message):
        library.jit(library.function(case(name)[0]))(library.array(given))


@pytest.mark.parametrize("name", ["jax", "torch"])
def test_a_missing_library_is_named(monkeypatch, name):
    monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match=f"not installed.*pip install {name}"):
        getattr(case("waves")[0], f"to_{name}")()


def test_neither_library_is_imported_unasked():
    code = "import sys, seakeeping, michell.loops; sys.exit(bool({'jax', 'torch'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
