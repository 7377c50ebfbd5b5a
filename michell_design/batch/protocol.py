"""Lines in and lines out. Every line gets exactly one reply, whatever it holds."""

import codecs
import json
import warnings
from collections.abc import Iterator
from typing import Any, BinaryIO

import pydantic_core

from michell import Finding, InputError, RangeWarning
from michell.base import CompilationError
from michell_design.batch.request import checked_request
from michell_design.batch.results import requested_case, requested_result
from michell_design.cases import Keys
from michell_design.output.speed_units import speed_unit
from michell_design.output.terminal import text_of
from michell_design.output.wording import UserWording, show_speeds_in, worded, worded_for, worded_json

MAX_REQUEST_BYTES = 4_000_000

_SKIPPED_AT_ONCE = 1 << 16
_FINDING_KEYS = ("notes", "note_codes", "warnings", "warning_codes")


def replies(requests: BinaryIO) -> Iterator[bytes]:
    """Answer each line as soon as it has arrived, until the stream ends."""
    while line := requests.readline(MAX_REQUEST_BYTES + len(b"\r\n")):
        rest = line
        while len(line) > MAX_REQUEST_BYTES and rest and not rest.endswith(b"\n"):
            rest = requests.readline(_SKIPPED_AT_ONCE)
        yield reply(line)


def reply(line: bytes) -> bytes:
    """Return the line of JSON that answers one request. Findings name its keys, and use its unit of speed."""
    identifier = None
    with worded_for(UserWording()):
        try:
            keys = _parsed(line)
            identifier = _identifier(keys)
            return _encoded({"id": identifier, **worded_json(_answer(keys))})
        except InputError as error:
            fault = error.finding
        except CompilationError as error:
            fault = Finding("compilation-failed", "{reason}", reason=str(error))
        except Exception as error:
            if isinstance(error.__cause__, KeyboardInterrupt):  # As Numba reports Ctrl-C in a kernel's last moments.
                raise error.__cause__ from None
            reason = f"{type(error).__name__}: {error}"
            fault = Finding(
                "internal-error", "michell failed on this request ({reason}). Please report it.", reason=reason
            )
        return _encoded({"id": identifier, "error": worded(fault), "error_code": fault.code})


def _parsed(line: bytes) -> Keys:
    text = line.removesuffix(b"\n").removesuffix(b"\r")
    if len(text) > MAX_REQUEST_BYTES:
        raise InputError(f"The line is over the limit of {MAX_REQUEST_BYTES:,} bytes. Give so large a hull as a file.")
    text = text.removeprefix(codecs.BOM_UTF8)
    if not text.strip():
        raise InputError("The line is blank. Send one JSON object a line.")
    try:
        # Four times as fast as `json` on offsets. It lets NaN through, for the checks to refuse by its key.
        keys = pydantic_core.from_json(text)
    except ValueError as error:
        fault = str(error).replace("line 1 column", "byte")
        raise InputError(f"The line is not valid JSON: {fault}. Send one object a line, in UTF-8.") from None
    if not isinstance(keys, dict):
        raise InputError(f"The request is {keys!r:.60}, but must be a JSON object.")
    return keys


def _identifier(keys: Keys) -> Any:
    identifier = keys.pop("id", None)
    try:
        _encoded(identifier)
    except ValueError:
        raise InputError(f"id is {identifier!r:.60}, but JSON cannot echo a number that is not finite.") from None
    return identifier


def _answer(keys: Keys) -> Keys:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        request = checked_request(keys)
        case = requested_case(request)
        show_speeds_in(speed_unit(case))
        result = requested_result(request, case)
    # Whatever the result, its findings have one place in the reply.
    notes = [*case.notes, *result.get("notes", ())]
    result = {key: value for key, value in result.items() if key not in _FINDING_KEYS}
    return {"result": result, "notes": notes, "warnings": [*case.warnings, *map(text_of, caught)]}


def _encoded(value: Any) -> bytes:
    # ASCII is UTF-8 to one client and its own code page to another, and holds nothing that ends a line.
    return json.dumps(value, allow_nan=False, separators=(",", ":")).encode("ascii") + b"\n"
