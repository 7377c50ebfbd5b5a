"""Long work: sharing it among threads, and letting a caller watch it or the compiling of kernels."""

import contextlib
import contextvars
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_WATCHER: contextvars.ContextVar[Callable[[float], None] | None] = contextvars.ContextVar(
    "michell_watcher", default=None
)
_IN_BULK = contextvars.ContextVar("michell_in_bulk", default=False)


@contextlib.contextmanager
def watching(watcher: Callable[[float], None]) -> Iterator[None]:
    """A scope in which `watcher` is called, from any thread, with the speed of each flow that panels have solved."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


@contextlib.contextmanager
def in_bulk() -> Iterator[None]:
    """A scope of so many calls that a quicker kernel repays its compilation. Results move within their tolerance."""
    token = _IN_BULK.set(True)
    try:
        yield
    finally:
        _IN_BULK.reset(token)


def is_in_bulk() -> bool:
    """Tell whether `in_bulk` is in force."""
    return _IN_BULK.get()


def report_solved(speed: float) -> None:
    """Tell the watcher, if there is one."""
    if watcher := _WATCHER.get():
        watcher(speed)


def in_threads(work: Callable[[Item], Result], items: Sequence[Item], workers: int) -> list[Result]:
    """Work on each item in the caller's context. Several workers each get one of LAPACK's threads meanwhile."""
    if workers == 1 or len(items) < 2:
        return [work(item) for item in items]
    from concurrent.futures import ThreadPoolExecutor, wait

    import scipy.linalg  # noqa: F401 - its library must be loaded to be limited
    from threadpoolctl import threadpool_limits

    pool = ThreadPoolExecutor(workers)
    with threadpool_limits(1):
        try:
            futures = [pool.submit(contextvars.copy_context().run, work, item) for item in items]
            while wait(futures, timeout=0.2).not_done:  # On Windows, a wait without end would not see Ctrl-C.
                pass
            return [future.result() for future in futures]
        finally:
            pool.shutdown(cancel_futures=True)


# For the whole process, since any thread may be the first to need a kernel.
_WATCHERS: list[tuple[Callable[[], object], Callable[[str], object]]] = []


@contextlib.contextmanager
def watching_compilation(
    *, begun: Callable[[], object] = lambda: None, unsaved: Callable[[str], object] = lambda reason: None
) -> Iterator[None]:
    """A scope that calls `begun` before each kernel is compiled or waited for, and `unsaved` if it cannot be kept."""
    _WATCHERS.append((begun, unsaved))
    try:
        yield
    finally:
        _WATCHERS.remove((begun, unsaved))


def report_begun() -> None:
    """Tell the watchers that a kernel is not in the cache."""
    for begun, _ in tuple(_WATCHERS):
        begun()


def report_unsaved(reason: str) -> None:
    """Tell the watchers that the next process will have to compile a kernel again."""
    for _, unsaved in tuple(_WATCHERS):
        unsaved(reason)
