"""`Lanes`: sixteen doubles that kernels treat as one number.

Each lane holds one wave angle, so a formula written for one angle runs on sixteen. The type is an
LLVM vector, which the compiler splits into whatever registers the processor has (AVX-512, AVX2,
SSE or NEON). Lanes mix with plain numbers in `+ - * /`, and exist only inside compiled code.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from michell.base.checks import Floats
from michell.kernels.compiler import Function, allocator

WIDTH = 16
HALF = WIDTH // 2

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_HALF_VECTOR = ir.VectorType(ir.DoubleType(), HALF)
_INDEX = ir.IntType(32)


class Lanes:
    """The name under which annotations know the compiled type."""

    if TYPE_CHECKING:

        def __add__(self, other: "Lanes | float") -> "Lanes": ...
        def __neg__(self) -> "Lanes": ...

        __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __add__


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="michell.Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, len(order)), order))


def _as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _LANES:
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    return _shuffle(builder, builder.insert_element(_VECTOR(ir.Undefined), number, _INDEX(0)), [0] * WIDTH)


def _elementwise(function: Callable[..., Any], arity: int, emit: Callable[..., Any], result: Any) -> None:
    """Teach Numba `function` of lanes and numbers. `emit` takes a builder and LLVM vectors."""
    overloads_python = function.__module__ != __name__

    def typer(*arguments: Any) -> Any:
        numeric = all(isinstance(kind, _LanesType | types.Float | types.Integer) for kind in arguments)
        return result if numeric and (_LANES in arguments or not overloads_python) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_vector(context, builder, value, kind) for value, kind in pairs))

    # Numba reads a typer's parameter list, so it cannot be variadic.
    typers = {
        1: lambda first: typer(first),
        2: lambda first, second: typer(first, second),
        4: lambda first, second, third, fourth: typer(first, second, third, fourth),
    }
    type_callable(function)(lambda _context: typers[arity])
    if not overloads_python:
        lower_builtin(function, *[types.Any] * arity)(lower)
        return
    lower_builtin(function, *[_LanesType] * arity)(lower)
    if arity == 2:
        lower_builtin(function, _LanesType, types.Number)(lower)
        lower_builtin(function, types.Number, _LanesType)(lower)


def _primitive(emit: Callable[..., Any], result: Any = _LANES) -> Callable[[Function], Function]:
    """Give a declared function its body in LLVM instructions."""

    def register(declaration: Function) -> Function:
        _elementwise(declaration, declaration.__code__.co_argcount, emit, result)
        return declaration

    return register


def _instruction(name: str) -> Callable[..., Any]:
    return lambda builder, *operands: getattr(builder, name)(*operands, flags=("contract",))


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        signature = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, [vector])

    return emit


for _name, _operators in {
    "fadd": (operator.add, operator.iadd),
    "fsub": (operator.sub, operator.isub),
    "fmul": (operator.mul, operator.imul),
    "fdiv": (operator.truediv, operator.itruediv),
}.items():
    for _operator in _operators:
        _elementwise(_operator, 2, _instruction(_name), _LANES)
_elementwise(operator.neg, 1, _instruction("fneg"), _LANES)


def _emit_total(builder: Any, vector: Any) -> Any:
    half = WIDTH // 2
    while half:
        lower, upper = list(range(half)), list(range(half, 2 * half))
        vector = builder.fadd(_shuffle(builder, vector, lower), _shuffle(builder, vector, upper))
        half //= 2
    return builder.extract_element(vector, _INDEX(0))


def _emit_power_of_two(builder: Any, exponent: Any) -> Any:
    # Adding 2^52 leaves the biased exponent in the low bits, from where a shift moves it into place.
    integers = ir.VectorType(ir.IntType(64), WIDTH)
    biased = builder.bitcast(builder.fadd(exponent, _VECTOR([2.0**52 + 1023] * WIDTH)), integers)
    return builder.bitcast(builder.shl(biased, integers([52] * WIDTH)), _VECTOR)


def _emit_binary_exponent(builder: Any, value: Any) -> Any:
    # The reverse of the above: the biased exponent becomes the low bits of 2^52.
    integers = ir.VectorType(ir.IntType(64), WIDTH)
    biased = builder.lshr(builder.bitcast(value, integers), integers([52] * WIDTH))
    placed = builder.bitcast(builder.or_(biased, integers([0x433 << 52] * WIDTH)), _VECTOR)
    return builder.fsub(placed, _VECTOR([2.0**52 + 1023] * WIDTH))


def _emit_any_below(builder: Any, value: Any, limit: Any) -> Any:
    mask = builder.bitcast(builder.fcmp_ordered("<", value, limit), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


def _emit_if_below(builder: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", value, limit), then, otherwise)


def _emit_halves(builder: Any, first: Any, second: Any) -> Any:
    order = [*range(HALF), *range(WIDTH, WIDTH + HALF)]
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INDEX, WIDTH), order))


@_primitive(lambda _builder, vector: vector)
def broadcast(value: float) -> Lanes:
    """Put one number in every lane."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(_emit_halves)
def halves(first: float, second: float) -> Lanes:
    """Put one number in the first eight lanes, and another in the rest."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(_llvm_function("sqrt"))
def sqrt(value: Lanes) -> Lanes:
    """Take each lane's square root."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(_llvm_function("rint"))
def nearest_integer(value: Lanes) -> Lanes:
    """Round each lane."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(_emit_power_of_two)
def power_of_two(exponent: Lanes) -> Lanes:
    """Raise 2 to whole exponents from -1022 to 1023."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(_emit_binary_exponent)
def binary_exponent(value: Lanes) -> Lanes:
    """Return the whole part of each positive lane's logarithm to base 2."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(_emit_any_below, types.boolean)
def any_below(value: Lanes, limit: Lanes | float) -> bool:
    """Tell whether `value < limit` in any lane."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(_emit_if_below)
def if_below(value: Lanes, limit: Lanes | float, then: Lanes | float, otherwise: Lanes | float) -> Lanes:
    """Choose `then` in the lanes where `value < limit`, and `otherwise` in the rest."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(_emit_total, types.float64)
def total(value: Lanes) -> float:
    """Add up the lanes, always in the same order."""
    raise TypeError("Lanes exist only in compiled code.")


@_primitive(lambda builder, vector: builder.extract_element(vector, _INDEX(0)), types.float64)
def first_lane(value: Lanes) -> float:
    """Return the number in the first lane."""
    raise TypeError("Lanes exist only in compiled code.")


def load(array: Floats, row: int) -> Lanes:
    """Read a row of a C-ordered array, taken as rows of sixteen."""
    raise TypeError("Lanes exist only in compiled code.")


def store(array: Floats, row: int, value: Lanes) -> None:
    """Write a row of a C-ordered array, taken as rows of sixteen."""
    raise TypeError("Lanes exist only in compiled code.")


def load_twice(array: Floats, start: int) -> Lanes:
    """Read eight numbers of a C-ordered array, taken as flat, into both halves."""
    raise TypeError("Lanes exist only in compiled code.")


def store_halves(array: Floats, starts: tuple[int, int], value: Lanes) -> None:
    """Write each half to its own place in a C-ordered array, taken as flat."""
    raise TypeError("Lanes exist only in compiled code.")


def has_wide_registers() -> bool:
    """Tell whether the processor's registers hold sixteen rows of lanes, as with AVX-512, or four at most."""
    raise TypeError("Lanes exist only in compiled code.")


def align_stack() -> None:
    """Start the calling kernel's stack on a cache line. Each kernel that computes with lanes calls this first.

    Lanes that overflow the registers go to the stack, where a load across two cache lines costs double.
    """
    raise TypeError("Lanes exist only in compiled code.")


def _holds_rows(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float64 and array.layout == "C"


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.data_model_manager[signature.args[0]].get(builder, values[0], "data")
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [builder.mul(row, row.type(WIDTH))]), _VECTOR.as_pointer())


def _lower_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_row_pointer(context, builder, signature, values), align=8)


def _lower_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _row_pointer(context, builder, signature, values), align=8)
    return context.get_dummy_value()


def _half_pointer(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), _HALF_VECTOR.as_pointer())


def _lower_load_twice(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    half = builder.load(_half_pointer(context, builder, signature.args[0], *values), align=8)
    return _shuffle(builder, half, [*range(HALF)] * 2)


def _lower_store_halves(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    for index, start in enumerate(cgutils.unpack_tuple(builder, values[1])):
        half = _shuffle(builder, values[2], [*range(index * HALF, (index + 1) * HALF)])
        builder.store(half, _half_pointer(context, builder, signature.args[0], values[0], start), align=8)
    return context.get_dummy_value()


def _lower_has_wide_registers(context: Any, _builder: Any, _signature: Any, _values: Any) -> Any:
    # These are the features that Numba compiles for, and by which it keeps cached code apart.
    return context.get_constant(types.boolean, "+avx512f" in context.codegen().magic_tuple()[2])


def _lower_align_stack(context: Any, builder: Any, _signature: Any, _values: Any) -> Any:
    builder.function.attributes.alignstack = 64
    return context.get_dummy_value()


type_callable(load)(lambda _context: lambda array, _row: _LANES if _holds_rows(array) else None)
type_callable(store)(lambda _context: lambda array, _row, _value: types.none if _holds_rows(array) else None)
lower_builtin(load, types.Array, types.Integer)(_lower_load)
lower_builtin(store, types.Array, types.Integer, _LanesType)(_lower_store)
type_callable(load_twice)(lambda _context: lambda array, _start: _LANES if _holds_rows(array) else None)
type_callable(store_halves)(lambda _context: lambda array, _starts, _value: types.none if _holds_rows(array) else None)
type_callable(has_wide_registers)(lambda _context: lambda: types.boolean)
type_callable(align_stack)(lambda _context: lambda: types.none)
lower_builtin(load_twice, types.Array, types.Integer)(_lower_load_twice)
lower_builtin(store_halves, types.Array, types.UniTuple, _LanesType)(_lower_store_halves)
lower_builtin(has_wide_registers)(_lower_has_wide_registers)
lower_builtin(align_stack)(_lower_align_stack)


@allocator
def empty_rows(count: int) -> Floats:
    """Allocate rows of lanes that start on a cache line, since a load across two lines costs double."""
    memory = np.empty(count * WIDTH + 8)
    start = (8 - np.int64(memory.ctypes.data) // 8 % 8) % 8
    return memory[start : start + count * WIDTH]
