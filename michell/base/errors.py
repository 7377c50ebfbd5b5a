"""The exceptions and the one warning that the library raises.

A public call lists its findings in its result, and `warns` raises them. Our own code makes such a call `unwarned`
and passes on `result.warnings`, so that each finding is raised once, at the user's own line.
"""

import functools
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar, cast

from michell.base.findings import Finding

_Call = TypeVar("_Call", bound=Callable[..., Any])

# Each thread has its own. A pool's workers do not inherit it, so work that is handed to them opens its own scope.
_QUIET = ContextVar("michell_quiet", default=False)


class InputError(ValueError):
    """Input that cannot be computed. The message names the value, the rule and the mend."""

    @property
    def finding(self) -> Finding:
        """The message as a `Finding`. Its code is "invalid-input" unless the fault has a code of its own."""
        message = self.args[0] if len(self.args) == 1 else str(self)
        return message if isinstance(message, Finding) else Finding("invalid-input", "{message}", message=message)


class CompilationError(RuntimeError):
    """A kernel could not be compiled. The fault is the machine's or the installation's, never the input's."""


class RangeWarning(UserWarning):
    """Input that was computed, but lies outside the range in which a method can be trusted."""


class quietly:
    """A scope in which `issue_warnings` does nothing. Keep it to the calls whose findings are passed on."""

    # A class, since a generator's scope costs several times as much, and `total_resistance` opens one on each call.
    __slots__ = ("_token",)
    _quiet = True

    def __enter__(self) -> None:
        self._token = _QUIET.set(self._quiet)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        _QUIET.reset(self._token)


class aloud(quietly):
    """A scope for a user's function. Nothing passes on the findings of its calls, so they are always raised."""

    __slots__ = ()
    _quiet = False


def listed_speeds(speeds: Sequence[float]) -> str:
    """Name the speeds that a finding is about."""
    if len(speeds) > 3:
        return f"{len(speeds)} speeds from {min(speeds):.3g} to {max(speeds):.3g} m/s"
    return ", ".join(f"{speed:.3g}" for speed in speeds) + " m/s"


def issue_warnings(findings: Iterable[str]) -> None:
    """Raise each finding as a `RangeWarning` at the line that called the calling function, unless `quietly`."""
    if findings and not _QUIET.get():
        for finding in findings:
            warnings.warn(finding, RangeWarning, stacklevel=3)


def warns(call: _Call) -> _Call:
    """Make a public call of a function whose result has `warnings`: each is raised as a `RangeWarning`."""

    @functools.wraps(call)
    def public(*arguments: Any, **keywords: Any) -> Any:
        result = call(*arguments, **keywords)
        if result.warnings:
            issue_warnings(result.warnings)
        return result

    decorated = cast(_Call, public)
    decorated.__kwdefaults__ = call.__kwdefaults__  # `wraps` leaves these out, and callers read them.
    return decorated


def unwarned(call: _Call) -> _Call:
    """Return the function inside a call that `warns`. It leaves its findings in its result, for us to pass on."""
    return cast(_Call, call.__wrapped__)  # type: ignore[attr-defined]
