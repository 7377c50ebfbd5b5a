"""The decorators that compile kernels, and the functions that kernels call.

Every function is inlined into the kernel that calls it. Otherwise kernels would share the copy that was loaded first.
Copies can fuse different multiplications and additions, so a result's last bits would depend on what had run before.
"""

import contextlib
import functools
import gc
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from michell.base.errors import CompilationError
from michell.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-add is the one liberty taken with IEEE arithmetic, so tests for NaN still work.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "forceinline": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk if any cache folder is writable."""
    if numba.config.DISABLE_JIT:
        return _interpreted(function)
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = cache = KernelCache(function)
    compile_or_load = dispatcher.compile

    def guarded(signature: Any) -> Any:
        try:
            with global_compiler_lock, cache.held, _collector_paused():
                return compile_or_load(signature)
        except Exception as error:
            reason = f"{type(error).__name__}: {' '.join(str(error).split()):.300}"
            raise CompilationError(
                f"Numba {numba.__version__} could not compile the kernel {function.__name__} ({reason}). "
                "If memory is not short, install michell afresh in a new environment."
            ) from error

    dispatcher.compile = guarded
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """Make a function callable from kernels. It may not create arrays, or call a `kernel` or an `allocator`.

    In return it counts no references to arrays, which would take longer than the sums over a band of waves.
    """
    register_jitable(_nrt=False, **_OPTIONS)(function)
    return function


def allocator(function: Function) -> Function:
    """Make a function that creates arrays callable from kernels."""
    register_jitable(_nrt=True, **_OPTIONS)(function)
    return function


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Numba makes millions of objects, and searching them for cycles on the way would only slow it."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def _interpreted(function: Function) -> Function:
    """Run a kernel as Python, which works for those that use no lanes."""

    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except (TypeError, ArithmeticError) as error:
            raise CompilationError(
                "NUMBA_DISABLE_JIT is set, but michell's flow kernels exist only as compiled code. "
                "Unset it, or set it to 0."
            ) from error

    return cast(Function, run)
