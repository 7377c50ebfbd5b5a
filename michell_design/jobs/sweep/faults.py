"""Tell a fault of the machine from a design's own failure. Only the second belongs in a table."""

import errno

from michell.base import CompilationError

# A damaged hull file can raise `OSError` too, but never one of these.
_EXHAUSTED = {errno.ENOSPC, errno.EDQUOT, errno.EIO, errno.ENOMEM, errno.EMFILE, errno.ENFILE}


def machine_fault(error: BaseException) -> BaseException | None:
    """Return the fault or the Ctrl-C that an error is or comes from. Readers and Numba wrap them in their own."""
    if isinstance(error, OSError | ImportError):
        return error
    link: BaseException | None = error
    seen = set()
    while link is not None and id(link) not in seen:
        if isinstance(link, CompilationError | MemoryError | KeyboardInterrupt):
            return link
        if isinstance(link, OSError) and link.errno in _EXHAUSTED:
            return link
        seen.add(id(link))
        link = link.__cause__ or link.__context__
    return None
