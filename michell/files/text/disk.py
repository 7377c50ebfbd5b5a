"""Bytes and text to and from the disk: the one place that knows about encodings, gzip and file errors."""

import codecs
import gzip
import io
import os
import shutil
import zlib
from pathlib import Path

from michell.base.errors import InputError
from michell.base.findings import Finding
from michell.base.limits import MAX_OFFSETS, MAX_PACKING, MAX_WORKBOOK_BYTES

# Enough for the largest grid at full precision, so that whatever is written can be read.
MAX_TEXT_BYTES = 64 * MAX_OFFSETS

_GZIP = b"\x1f\x8b"
_TIGHTEST = 1032  # Deflate packs no tighter.
_CHUNK = 1 << 20
_OPENING = 1 << 13
# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def read_bytes(path: Path, limit: int) -> bytes:
    """Return a file's content, unpacked if it is gzipped. Neither size may pass `limit` bytes."""
    try:
        if path.is_dir():  # Windows would report this as a lack of permission.
            raise InputError("This is a folder. Give the path of a file.")
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > limit:
                raise InputError(f"The file has {size:,} bytes and the limit is {limit:,}. Use a coarser model.")
            return _read_in_chunks(file, size, limit)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError("The gzip file is damaged or cut short. Fetch or pack it again.") from error
    except PermissionError as error:
        raise InputError(
            f"Cannot read the file ({error.strerror}). If it is open in Excel or another program, close it there."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot read the file ({error.strerror}). Check the path.") from error


def _read_in_chunks(file: io.BufferedReader, size: int, limit: int) -> bytes:
    """Read the file in chunks, since a gzipped file may hold more bytes than it states."""
    packed = file.peek(2).startswith(_GZIP)
    if packed and size > limit // _TIGHTEST:
        file.seek(-4, os.SEEK_END)
        if limit < (stated := int.from_bytes(file.read(), "little")) <= _TIGHTEST * size:
            raise InputError(
                f"Unpacked, the file has {stated:,} bytes, unless it is cut short, and the limit is {limit:,}. "
                "Use a coarser model."
            )
        file.seek(0)
    stream, content = gzip.GzipFile(fileobj=file) if packed else file, io.BytesIO()
    while chunk := stream.read(_CHUNK):
        check_unpacked(content.tell() + len(chunk), file.tell() if size else limit, limit)  # A pipe has no size.
        content.write(chunk)
    return content.getvalue()


def check_unpacked(size: int, packed: int, limit: int) -> None:
    """Refuse unpacked content that is over `limit`, or far larger than the `packed` size of a real hull file allows."""
    limit = min(limit, max(MAX_WORKBOOK_BYTES, MAX_PACKING * packed))
    if size > limit:
        raise InputError(f"Unpacked, the file is over the limit of {limit:,} bytes for its size. Use a coarser model.")


def read_text(path: Path, encoding: str | None = None) -> str:
    """Return a file's text, as `decode` finds it."""
    return decode(read_bytes(path, MAX_TEXT_BYTES), encoding)


def read_opening(path: Path) -> str:
    """Return a file's first lines, by which to tell its format. Its reader will say what is wrong with it."""
    try:
        with path.open("rb") as file:
            start = (gzip.GzipFile(fileobj=file) if file.peek(2).startswith(_GZIP) else file).read(_OPENING)
        return "\n".join(decode(start).splitlines())
    except (OSError, EOFError, zlib.error, InputError):
        return ""


def decode(content: bytes, encoding: str | None = None) -> str:
    """Decode as `encoding`, else by the byte-order mark, else as UTF-8, else as Windows-1252."""
    if encoding is not None:
        try:
            text = content.decode(encoding)
        except (LookupError, ValueError) as error:
            raise InputError(
                Finding(
                    "wrong-encoding",
                    "Cannot read the file with the encoding {encoding!r:.60}. "
                    "Give another `encoding`, such as 'cp1251', or none.",
                    encoding=encoding,
                )
            ) from error
    elif wide := _wide_encoding(content):
        text = content.decode(wide, errors="replace")
    else:
        try:
            text = content.decode()
        except UnicodeDecodeError:
            text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("This is not a text file. Check its format, or save it as CSV.")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z.


def _wide_encoding(content: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if content.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in that every second byte of its digits is NUL.
    even, odd = content[0:4096:2], content[1:4096:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if 2 * high.count(0) > len(high) and 20 * low.count(0) < len(low):
            return encoding
    return None


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 atomically."""
    write_bytes(path, text.encode())


def write_bytes(path: Path, data: bytes) -> None:
    """Write atomically: after any failure, the file is as it was before."""
    target = path.resolve()  # Replace the file that a link points to, not the link.
    temporary = _temporary_beside(target)
    try:
        file = temporary.open("xb")
        try:
            with file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            _replace(target, temporary, path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error.strerror) from error


def check_writable(path: Path) -> None:
    """Refuse a file that `write_bytes` could not write, before any long work for it. Nothing is left on the disk."""
    target = Path(os.path.realpath(path))  # Unlike `Path.resolve`, it never raises.
    try:
        if target.is_dir():
            raise _cannot_write(path, "it is a folder")
        if not target.parent.is_dir():
            raise _cannot_write(path, "there is no such folder")
        # Only a trial tells: the permissions say nothing of a read-only disk, or of a name that it does not allow.
        trial = _temporary_beside(target) if target.exists() else target
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise _cannot_write(path, error.strerror) from error
    if os.name == "nt" and target.exists():  # Windows replaces no file that is open or read-only.
        try:
            target.open("r+b").close()
        except OSError as error:
            raise _cannot_replace(path) from error


def _temporary_beside(target: Path) -> Path:
    # Not from `tempfile`, whose files only their owner can read.
    return target.parent / f".michell-{os.urandom(8).hex()}.tmp"


def _cannot_write(path: Path, reason: str | None) -> InputError:
    return InputError(f"{path}: Cannot write the file ({reason}). Give a file name in a writable folder.")


def _cannot_replace(path: Path) -> InputError:
    return InputError(
        f"{path}: Cannot replace the file. It is open in Excel or another program, or is read-only. "
        "Close it there, or give another name."
    )


def _replace(target: Path, temporary: Path, name: Path) -> None:
    try:
        temporary.replace(target)
    except PermissionError as error:  # The folder is writable, so the fault is the file's. Windows locks an open one.
        if target.is_dir():
            raise
        temporary.chmod(0o600)  # It has the target's mode, and Windows deletes no read-only file.
        raise _cannot_replace(name) from error
