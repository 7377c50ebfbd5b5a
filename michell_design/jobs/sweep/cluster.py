"""Workers on a Dask cluster."""

import asyncio
import contextlib
from collections.abc import Iterator
from concurrent.futures import Executor

from michell import InputError

_CONNECT_SECONDS = 4


@contextlib.contextmanager
def connected(address: str) -> Iterator[tuple[Executor, int]]:
    """Give an executor on a running scheduler, and the number of threads that its workers have now."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install it with: python -m pip install distributed") from None
    try:
        asyncio.run(_greet(address))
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


async def _greet(address: str) -> None:
    """A client would wait for ever on a port that accepts a connection and then says nothing."""
    from distributed import Security
    from distributed.comm import connect

    async with asyncio.timeout(_CONNECT_SECONDS):
        connection = await connect(address, **Security().get_connection_args("client"))
        await connection.close()
