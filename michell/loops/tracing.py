"""Turn a formula that is written for NumPy's arrays into a program for `michell.kernels.program`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from michell.base.checks import Floats
from michell.kernels import program
from michell.kernels.program import Program, run_program

_OPERATIONS: dict[np.ufunc, int] = {
    np.add: program.ADD,
    np.subtract: program.SUBTRACT,
    np.multiply: program.MULTIPLY,
    np.divide: program.DIVIDE,
    np.power: program.POWER,
    np.minimum: program.LESSER,
    np.maximum: program.GREATER,
    np.sin: program.SINE,
    np.arcsin: program.ARCSINE,
}
_NO_SLOPES = np.empty((0, 0, 0))


class _Symbol(NDArrayOperatorsMixin):
    """An input, or an operation on symbols and constants. It has no value, so a formula cannot branch on it."""

    ndim = 1

    def __init__(self, operation: int | None = None, operands: tuple[Any, ...] = ()) -> None:
        self.operation, self.operands = operation, operands

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **keywords: Any) -> Any:
        varying_exponent = ufunc is np.power and isinstance(operands[1], _Symbol)
        if ufunc not in _OPERATIONS or method != "__call__" or keywords or varying_exponent:
            return NotImplemented
        return _Symbol(_OPERATIONS[ufunc], (operands[0], operands[-1]))

    def __array_function__(self, function: Any, _types: Any, arguments: Any, keywords: Any) -> Any:
        if function is np.clip and not keywords:
            return np.minimum(np.maximum(arguments[0], arguments[1]), arguments[2])
        return self.ndim if function is np.ndim else NotImplemented

    def __bool__(self) -> bool:
        raise TypeError("A traced formula cannot branch on its inputs.")


class Formula:
    """A function of a table of measures, run once on symbols and from then on by a kernel. It is a `Rule`.

    `function` takes a list of measures for each body, and returns a number or `count` of them. All else that it reads
    is taken as constant.
    """

    def __init__(self, function: Callable[[list[list[Any]]], Any], shape: tuple[int, int], count: int) -> None:
        inputs = [[_Symbol() for _ in range(shape[1])] for _ in range(shape[0])]
        steps, constants = _in_order(_Symbol(program.ADD, (function(inputs), 0.0)))
        registers = [*(symbol for row in inputs for symbol in row), *constants, *steps]
        number = {id(each): index for index, each in enumerate(registers)}
        self.program: Program = (
            np.array([(step.operation, *(number[id(each)] for each in step.operands)) for step in steps], np.int64),
            np.column_stack([np.broadcast_to(each, count) for each in constants]).astype(np.float64, order="C"),
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Unpickled arrays may be read-only, which would compile the kernels anew.
        self.program = (state["program"][0].copy(), state["program"][1].copy())

    def __call__(self, table: Floats, slopes: Floats | None) -> Floats:
        """Take (hulls, bodies, measures) to (hulls, count), and fill any (hulls, count, bodies, measures) `slopes`."""
        inputs = np.require(table, np.float64, ["C", "W"]).reshape(len(table), table.shape[1] * table.shape[2])
        results = np.empty((len(table), len(self.program[1])))
        found = _NO_SLOPES if slopes is None else np.empty((*results.shape, inputs.shape[1]))
        run_program(self.program, inputs, results, found)
        if slopes is not None:
            slopes[...] = found.reshape(slopes.shape)
        return results


def _in_order(result: _Symbol) -> tuple[list[_Symbol], list[Any]]:
    """Return the steps that a result needs, each after its operands, and the constants that they read."""
    steps, constants, seen = [], [], set()
    waiting: list[tuple[Any, bool]] = [(result, False)]
    while waiting:  # A long sum is too deep for recursion.
        each, is_ready = waiting.pop()
        if is_ready:
            steps.append(each)
        elif id(each) not in seen:
            seen.add(id(each))
            if not isinstance(each, _Symbol):
                constants.append(each)
            elif each.operands:
                waiting += [(each, True), *((operand, False) for operand in each.operands)]
    return steps, constants
