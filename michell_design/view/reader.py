"""Reading a hull file without stopping the server, or making the next file wait."""

import contextlib
import multiprocessing
import signal
import threading
from pathlib import Path
from typing import Any

from michell import HullFile, InputError, read_file
from michell.base import unwarned
from michell_design.cases import Keys

# The CAD libraries hold Python's lock while they work, so no other thread could answer the browser.
_CAD = (".step", ".stp", ".iges", ".igs", ".3dm", ".3dmbak")
_LARGE = 20_000_000  # bytes: such a file takes longer to read than a process takes to start
_POLL = 0.1  # s


def read_hull_file(path: Path, options: Keys, abandoned: threading.Event) -> HullFile:
    """Read a hull file. CAD and large files are read in a process, which is ended once `abandoned` is set."""
    is_cad = path.name.lower().removesuffix(".gz").endswith(_CAD)
    if not (path.is_file() and (is_cad or path.stat().st_size > _LARGE)):
        return unwarned(read_file)(path, **options)

    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_read_and_send, args=(path, options, sender), daemon=True)
    with sender:
        process.start()
    try:
        while not receiver.poll(_POLL):
            if abandoned.is_set():
                raise InputError(f"{path}: The reading was stopped.")
        found: HullFile | InputError = receiver.recv()
    except (EOFError, BrokenPipeError):
        raise InputError(f"{path}: The reader crashed. Export the hull's surfaces alone, or export an STL.") from None
    finally:
        process.kill()
        process.join()
        receiver.close()
    if isinstance(found, InputError):
        raise found
    return found


def _read_and_send(path: Path, options: Keys, sender: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and is the server's to handle.
    with contextlib.suppress(BrokenPipeError):  # The server has ended.
        try:
            sender.send(unwarned(read_file)(path, **options))
        except InputError as error:
            sender.send(error)
