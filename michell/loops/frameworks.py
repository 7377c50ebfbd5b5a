"""Evaluators as differentiable functions of JAX and PyTorch. Neither is imported until it is asked for."""

import functools
import importlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from michell.base.batches import Batch
from michell.base.checks import Floats
from michell.base.errors import InputError
from michell.geometry.vessel import Vessel, hulls_of


class Signature(NamedTuple):
    """The shapes that an evaluator takes and gives, without the axes of a batch."""

    name: str
    inputs: Sequence[tuple[int, ...]]
    several: bool
    speeds: tuple[int, ...]


class Differentiable:
    """Gives `to_jax` and `to_torch` to a class that has `__call__` and `value_and_gradient`.

    The class has a `vessel` and a `speed`, or else its own `_signature`.
    """

    def to_jax(self) -> Callable[[Any], Any]:
        """Return this evaluator as a JAX function, for `jit`, `vmap`, `grad`, `jacfwd` and `jacrev`.

        The work is done on the CPU, in double precision. There are no second derivatives.

        Returns
        -------
        callable
            It takes what a call of the evaluator takes, as JAX arrays, and gives N in the same precision.
        """
        return _jax_function(_imported("jax", "JAX"), _Bridge(self, self._signature()))

    def to_torch(self) -> Callable[[Any], Any]:
        """Return this evaluator as a PyTorch function, for autograd and the transforms of `torch.func`.

        The work is done on the CPU, in double precision. There are no second derivatives.

        Returns
        -------
        callable
            It takes what a call of the evaluator takes, as tensors, and gives N in the same precision.
        """
        return _torch_function(_imported("torch", "PyTorch"), _Bridge(self, self._signature()))

    def _signature(self: Any) -> Signature:
        grids = [hull.half_breadths.shape for hull in hulls_of(self.vessel)]
        return Signature("half_breadths", grids, isinstance(self.vessel, Vessel), np.shape(self.speed))


class _Bridge:
    """An evaluator as a function of one array for each body, and the steps that both libraries share."""

    def __init__(self, evaluator: Any, signature: Signature) -> None:
        self._evaluator = evaluator
        self._name, self.inputs, self._several, self.speeds = signature

    def values(self, arrays: Sequence[Floats]) -> Floats:
        return np.asarray(self._evaluator(arrays if self._several else arrays[0]))

    def values_and_gradients(self, arrays: Sequence[Floats]) -> tuple[Floats, ...]:
        values, gradients = self._evaluator.value_and_gradient(arrays if self._several else arrays[0])
        return np.asarray(values), *(gradients if self._several else [gradients])

    def prepared(self, given: Any, library: Any, convert: Callable[[Any], Any]) -> list[Any]:
        """Check the shapes, and broadcast the bodies to one batch in `library`, which can differentiate that step."""
        listed = self._several and (isinstance(given, Sequence) or np.ndim(given) > 2)
        arrays = [convert(each) for each in (given if listed else [given])]
        if len(self.inputs[0]) == 2:  # Stand-ins of the same shapes draw the evaluator's own messages.
            blanks = [np.broadcast_to(0.0, tuple(each.shape)) for each in arrays]
            batch = Batch(blanks if self._several else blanks[0], self.inputs, self._several, self._name).shape
        elif (shape := tuple(arrays[0].shape))[-1:] == self.inputs[0]:
            batch = shape[:-1]
        else:
            raise InputError(f"{self._name} has the shape {shape}, but must end in {self.inputs[0][0]}.")
        return [library.broadcast_to(each, batch + shape) for each, shape in zip(arrays, self.inputs, strict=True)]

    def value_shape(self, arrays: Sequence[Any]) -> tuple[int, ...]:
        return (*arrays[0].shape[: -len(self.inputs[0])], *self.speeds)

    def pushed(self, gradients: Sequence[Any], changes: Sequence[Any]) -> Any:
        """Return the change of the values for the given changes of the inputs."""
        axes = tuple(range(-len(self.inputs[0]), 0))
        at_each_speed = (..., *[None] * len(self.speeds), *[slice(None)] * len(axes))
        return sum((each * change[at_each_speed]).sum(axes) for each, change in zip(gradients, changes, strict=True))

    def pulled(self, gradient: Any, weights: Any) -> Any:
        """Return the gradient of a weighted sum of the values."""
        rank = len(self.inputs[0])
        terms = gradient * weights[(..., *[None] * rank)]
        return terms.sum(tuple(range(-rank - len(self.speeds), -rank))) if self.speeds else terms


def _imported(module: str, library: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        message = f"to_{module}() needs {library}, which is not installed. Install it with: pip install {module}"
        raise ModuleNotFoundError(message, name=module) from None


def _refuse_second_derivatives(*_: Any) -> NoReturn:
    raise NotImplementedError(
        "An evaluator gives JAX and PyTorch first derivatives only. For the second derivatives of the wave "
        "resistance, use WaveEvaluator.hessian_product or ReducedForm.matrix."
    )


def _jax_function(jax: Any, bridge: _Bridge) -> Callable[[Any], Any]:
    def on_host(work: Callable[[Sequence[Floats]], Any], shapes: list[tuple[int, ...]], arrays: Sequence[Any]) -> Any:
        # A resistance in N would overflow half precision.
        dtype = functools.reduce(jax.numpy.promote_types, [each.dtype for each in arrays], np.float32)

        def callback(*given: Any) -> list[Floats]:
            return [each.astype(dtype, copy=False) for each in work([np.asarray(each) for each in given])]

        results = [jax.ShapeDtypeStruct(shape, dtype) for shape in shapes]
        # The evaluator broadcasts leading axes itself, so all of a vmap is one call.
        return jax.pure_callback(callback, results, *arrays, vmap_method="expand_dims")

    def values(*arrays: Any) -> Any:
        return on_host(lambda given: [bridge.values(given)], [bridge.value_shape(arrays)], arrays)[0]

    def values_and_gradients(*arrays: Any) -> Any:
        shapes = [bridge.value_shape(arrays) + shape for shape in [(), *bridge.inputs]]
        return on_host(bridge.values_and_gradients, shapes, arrays)

    def values_and_changes(arrays: Sequence[Any], changes: Sequence[Any]) -> tuple[Any, Any]:
        value, *gradients = first_order(*arrays)
        return value, bridge.pushed(gradients, changes)

    def as_floats(given: Any) -> Any:
        array = jax.numpy.asarray(given)
        if jax.numpy.iscomplexobj(array):
            raise InputError(f"An evaluator takes real numbers, but was given values of type {array.dtype}.")
        return array if jax.numpy.issubdtype(array.dtype, np.floating) else array.astype(float)

    differentiable, first_order = jax.custom_jvp(values), jax.custom_jvp(values_and_gradients)
    differentiable.defjvp(values_and_changes)
    first_order.defjvp(_refuse_second_derivatives)
    return lambda given: differentiable(*bridge.prepared(given, jax.numpy, as_floats))


def _torch_function(torch: Any, bridge: _Bridge) -> Callable[[Any], Any]:
    def on_host(work: Callable[[Sequence[Floats]], Any], tensors: Sequence[Any]) -> tuple[Any, ...]:
        dtype = functools.reduce(torch.promote_types, [each.dtype for each in tensors])
        results = work([each.detach().cpu().numpy() for each in tensors])
        return tuple(torch.as_tensor(each, dtype=dtype, device=tensors[0].device) for each in results)

    def batch_first(axes: Sequence[int | None], tensors: Sequence[Any]) -> list[Any]:
        return [each[None] if axis is None else each.movedim(axis, 0) for each, axis in zip(tensors, axes, strict=True)]

    # The gradients are a function of their own, so that a second derivative is refused and not taken for zero.
    class Gradients(torch.autograd.Function):  # type: ignore[misc]
        backward = jvp = staticmethod(_refuse_second_derivatives)

        @staticmethod
        def forward(*tensors: Any) -> tuple[Any, ...]:
            return on_host(lambda given: bridge.values_and_gradients(given)[1:], tensors)

        @staticmethod
        def setup_context(*_: Any) -> None:
            """Keep nothing."""

        @staticmethod
        def vmap(_: Any, axes: Sequence[int | None], *tensors: Any) -> tuple[Any, int]:
            return Gradients.apply(*batch_first(axes, tensors)), 0

    class Resistance(torch.autograd.Function):  # type: ignore[misc]
        @staticmethod
        def forward(*tensors: Any) -> Any:
            return on_host(lambda given: [bridge.values(given)], tensors)[0]

        @staticmethod
        def setup_context(context: Any, tensors: Sequence[Any], _: Any) -> None:
            context.save_for_backward(*tensors)
            context.save_for_forward(*tensors)

        @staticmethod
        def backward(context: Any, weights: Any) -> tuple[Any, ...]:
            return tuple(bridge.pulled(each, weights) for each in Gradients.apply(*context.saved_tensors))

        @staticmethod
        def jvp(context: Any, *changes: Any) -> Any:
            return bridge.pushed(Gradients.apply(*context.saved_tensors), changes)

        @staticmethod
        def vmap(_: Any, axes: Sequence[int | None], *tensors: Any) -> tuple[Any, int]:
            return Resistance.apply(*batch_first(axes, tensors)), 0

    def as_floats(given: Any) -> Any:
        if isinstance(given, list | tuple) and any(map(torch.is_tensor, given)):
            given = torch.stack([as_floats(each) for each in given])
        # A hull's own offsets are read-only, which a tensor cannot be.
        tensor = given if torch.is_tensor(given) else torch.as_tensor(np.array(given))
        if tensor.is_complex():
            raise InputError(f"An evaluator takes real numbers, but was given values of type {tensor.dtype}.")
        return tensor.to(torch.promote_types(tensor.dtype, torch.float32))

    return lambda given: Resistance.apply(*bridge.prepared(given, torch, as_floats))
