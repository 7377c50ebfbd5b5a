"""The cache of compiled kernels, in place of Numba's. Whatever goes wrong with it costs a compilation, and no more.

Each kernel and signature has one file, which carries its own checksum, so there is no index for processes to share.
A lock lets one process compile a kernel while the others wait for it. This only saves work: no result relies on it.
"""

import contextlib
import errno
import functools
import hashlib
import os
import pickle
import sys
import tempfile
import time
import uuid
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import compiler, config, serialize, sigutils

from michell.base.work import report_begun, report_unsaved

_SETTINGS = ("OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "USING_SVML")

_FOLDER, _SUFFIX, _UNFINISHED = "michell-kernels", ".kernel", ".unfinished"
_OWN_FOLDER = Path(__file__).parent / "__pycache__" / _FOLDER
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_STALE_SECONDS = 30 * 24 * 3600

# Any edit starts afresh, since a kernel holds code and constants from the other files.
_SOURCES = [source.read_bytes() for source in sorted(Path(__file__).parent.glob("*.py"))]
_EDITION = hashlib.sha256(b"".join(_SOURCES)).hexdigest()[:16]

# How long to wait for a lock, whose holder may be suspended. A process that dies loses its lock at once.
_PATIENCE_SECONDS = 60.0
_PAUSE_SECONDS = 0.05


class KernelCache:
    """What a Numba dispatcher asks of its cache. `held` must be closed when each compilation ends, to end its turn."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module, self._name = function.__module__, function.__name__
        self.held = contextlib.ExitStack()

    @property
    def cache_path(self) -> str | None:
        """The folder that takes new files."""
        folder = writable_folder()
        return str(folder) if folder else None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled kernel, or None when it is this process's turn to compile it."""
        context.refresh()
        if (loaded := self._load(signature, context)) is not None:
            return loaded
        report_begun()
        with contextlib.suppress(Exception):
            self.held.enter_context(_turn(self._name, self._key(signature, context)))
        return self._load(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep a compiled kernel, if that can be done."""
        try:
            if compiled.library.has_dynamic_globals:
                raise ValueError(f"{self._name} holds addresses in this process")
            key = self._key(signature, compiled.target_context)
            bare = compiled._replace(type_annotation=None)  # a listing that is slow to write, and never read
            _write(self._name, key, serialize.dumps(bare._reduce()))
        except Exception as error:
            report_unsaved(str(error))

    def flush(self) -> None:
        """Keep the files, which never go out of date."""

    def _load(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(Exception):
            if content := _read(self._name, self._key(signature, context)):
                return compiler.CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def _key(self, signature: Any, context: Any) -> str:
        """Name all that the machine code depends on, besides the sources. NumPy computes some of its constants."""
        versions = sys.implementation.cache_tag, getattr(sys, "abiflags", ""), numba.__version__, llvmlite.__version__
        settings = [getattr(config, name, None) for name in _SETTINGS]
        processor = context.codegen().magic_tuple()
        arguments = [kind.name for kind in sigutils.normalize_signature(signature)[0]]
        return repr((self._module, self._name, arguments, processor, versions, np.__version__, settings))


def _candidates() -> list[Path]:
    from numba.misc.appdirs import user_cache_dir

    named = [Path(config.CACHE_DIR, _FOLDER).absolute()] if config.CACHE_DIR else []
    # Without the sources, nothing would tell one release's kernels from another's.
    return [*named, _OWN_FOLDER, Path(user_cache_dir("numba", False), _FOLDER)] if _SOURCES else []


@functools.cache
def _folders() -> tuple[list[Path], Path | None]:
    """Return the folders to read and the one to write. One that was filled and then made read-only still serves."""
    readable = []
    for folder in _candidates():
        readable.append(folder)
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            _probe(folder)
            return readable, folder
    return readable, None


def _probe(folder: Path) -> None:
    if os.name == "nt":  # There `tempfile` takes a refusal for a name in use, and tries two billion others.
        trial = folder / f"{uuid.uuid4().hex[:16]}{_UNFINISHED}"
        trial.touch()
        trial.unlink()
    else:
        tempfile.TemporaryFile(dir=folder).close()


def writable_folder() -> Path | None:
    """Return the folder that takes new files, if any does."""
    return _folders()[1]


def _file_name(name: str, key: str) -> str:
    return f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}-{_EDITION}{_SUFFIX}"


def _checksum(key: str, content: bytes) -> bytes:
    # It covers the key, so a sound file under another's name fails too.
    return hashlib.sha256(f"{_EDITION}{key}\0".encode() + content).digest()


def _read(name: str, key: str) -> bytes | None:
    """Return exactly what was written for this key, or None."""
    for folder in _folders()[0]:
        with contextlib.suppress(OSError):
            stored = (folder / _file_name(name, key)).read_bytes()
            if stored[:_CHECKSUM_BYTES] == _checksum(key, content := stored[_CHECKSUM_BYTES:]):
                return content
    return None


def _write(name: str, key: str, content: bytes) -> None:
    """Store content under a key, all at once, or else store nothing and raise `OSError`."""
    if (folder := writable_folder()) is None:
        raise OSError("no cache folder can be written")
    # Not a file of `tempfile`'s, which other users could not read.
    unfinished = folder / f"{uuid.uuid4().hex[:16]}{_UNFINISHED}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _prune(folder)
        unfinished.write_bytes(_checksum(key, content) + content)
        unfinished.replace(folder / _file_name(name, key))
    finally:
        unfinished.unlink(missing_ok=True)


@functools.cache
def _prune(folder: Path) -> None:
    """Remove what other releases and killed processes have left. In a shared folder, those may still be in use."""
    for file in folder.iterdir():
        outdated = file.suffix == _SUFFIX and not file.stem.endswith(_EDITION)
        with contextlib.suppress(OSError):
            old = time.time() - file.stat().st_mtime > _STALE_SECONDS
            if (outdated and (old or folder == _OWN_FOLDER)) or (file.suffix == _UNFINISHED and old):
                file.unlink()


@contextlib.contextmanager
def _turn(name: str, key: str) -> Iterator[None]:
    """A scope that one process at a time enters for a key, wherever the folder has locks."""
    with contextlib.ExitStack() as stack:
        if (folder := writable_folder()) is not None:
            with contextlib.suppress(OSError):
                # A file for each kernel: closing it ends all of this process's locks on it, and compilations nest.
                descriptor = os.open(folder / f"{name}.lock", os.O_RDWR | os.O_CREAT, 0o666)
                stack.callback(os.close, descriptor)
                _wait_for(descriptor, zlib.crc32(key.encode()) >> 2)
        yield


def _wait_for(descriptor: int, byte: int) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            _lock(descriptor, byte)
            return
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EAGAIN):
                raise
        time.sleep(_PAUSE_SECONDS)


def _lock(descriptor: int, byte: int) -> None:
    """Lock one byte, which may lie beyond the file's end, until the file is closed."""
    if sys.platform == "win32":
        import msvcrt

        os.lseek(descriptor, byte, os.SEEK_SET)
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, byte)
