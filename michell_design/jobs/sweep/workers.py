"""The workers of a sweep: processes on this machine, or a Dask cluster.

A new process imports this module before it limits its threads, so the module loads no numerical library.
"""

import contextlib
import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor

import threadpoolctl

_WINDOWS_LIMIT = 61  # The most processes that Python allows a pool there.
_CONNECT_SECONDS = 4
_LARGE_BLOCK = 16_000_000
_WORKER_SCOPE = contextlib.ExitStack()  # Open for as long as a worker lives.


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def local_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    """Give a pool of spawned processes, which behave alike on every system. Work left at the end is cancelled."""
    workers = min(workers, _WINDOWS_LIMIT) if sys.platform == "win32" else workers
    context = multiprocessing.get_context("spawn")
    ended = context.RawValue(ctypes.c_bool)
    pool = ProcessPoolExecutor(workers, context, _start_worker, (ended,))
    try:
        yield pool
    finally:
        ended.value = True
        pool.shutdown(cancel_futures=True)


def _start_worker(ended: ctypes.c_bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and is the parent's to handle.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # One thread each, for the libraries that are loaded already and for those still to come.
    threadpoolctl.threadpool_limits(1)
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
        os.environ[f"{library}_THREADS"] = "1"

    # Once a large block is freed, glibc stops mapping fresh pages for each design's arrays.
    bytes(_LARGE_BLOCK)

    from michell.base import watching

    def stop_if_ended(_speed: float) -> None:
        if ended.value:
            raise KeyboardInterrupt

    # One design by panels can take minutes, which Ctrl-C must not wait for.
    _WORKER_SCOPE.enter_context(watching(stop_if_ended))


def _end_with_parent() -> None:
    """End this worker when its parent ends. It would otherwise wait for ever after the parent was killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextlib.contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """Give an executor on a running scheduler, and the number of threads that its workers have now."""
    import asyncio

    from michell import InputError

    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install it with: python -m pip install distributed") from None
    try:
        asyncio.run(_try_connection(address))
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # A bad address, or another program's answer, can raise almost anything.
        raise InputError(
            f"No Dask scheduler answers at {address!r:.100} ({str(error) or 'timed out':.200}). "
            "Start one with 'dask scheduler', and give the address that it prints, such as tcp://host:8786."
        ) from error
    try:
        yield client.get_executor(pure=False), sum(client.nthreads().values())
    finally:
        with contextlib.suppress(OSError):  # The scheduler may be gone.
            client.close()


async def _try_connection(address: str) -> None:
    """Connect once, with a timeout. A client would wait for ever on a port that accepts and then stays silent."""
    import asyncio

    from distributed import Security
    from distributed.comm import connect

    async with asyncio.timeout(_CONNECT_SECONDS):
        connection = await connect(address, **Security().get_connection_args("client"))
        await connection.close()
