"""Reading a hull file without stopping the server, or making the next file wait."""

import contextlib
import multiprocessing
import signal
import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from michell import HullFile, InputError, read_file
from michell.base import unwarned
from michell_design.cases import Keys

_Result = TypeVar("_Result")

# The CAD libraries hold Python's lock while they work, so no other thread could answer the browser.
_CAD = (".step", ".stp", ".iges", ".igs", ".3dm", ".3dmbak")
_LARGE = 20_000_000  # bytes: such a file takes longer to read than a process takes to start
_POLL = 0.1  # s


def read_hull_file(path: Path, options: Keys, abandoned: threading.Event) -> HullFile:
    """Read a hull file, unless `abandoned` is set meanwhile."""
    return read_aside(partial(_read_file, path, options), [path], abandoned)


def read_aside(read: Callable[[], _Result], files: Sequence[Path], abandoned: threading.Event) -> _Result:
    """Call what reads some hull files. If one is CAD or large, do so in a process that ends once `abandoned` is set."""
    if (path := next(filter(_is_slow, files), None)) is None:
        return read()

    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_read_and_send, args=(read, sender), daemon=True)
    with sender:
        process.start()
    try:
        while not receiver.poll(_POLL):
            if abandoned.is_set():
                raise InputError(f"{path}: The reading was stopped.")
        found: _Result | InputError = receiver.recv()
    except (EOFError, BrokenPipeError):
        raise InputError(f"{path}: The reader crashed. Export the hull's surfaces alone, or export an STL.") from None
    finally:
        process.kill()
        process.join()
        receiver.close()
    if isinstance(found, InputError):
        raise found
    return found


def _is_slow(path: Path) -> bool:
    is_cad = path.name.lower().removesuffix(".gz").endswith(_CAD)
    return path.is_file() and (is_cad or path.stat().st_size > _LARGE)


def _read_file(path: Path, options: Keys) -> HullFile:
    return unwarned(read_file)(path, **options)


def _read_and_send(read: Callable[[], object], sender: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and is the server's to handle.
    with contextlib.suppress(BrokenPipeError):  # The server has ended.
        try:
            sender.send(read())
        except InputError as error:
            sender.send(error)
