"""The exceptions and the one warning that the library raises.

A public call lists its findings in its result, and `warns` raises them. Our own code makes such a call `unwarned`
and passes on `result.warnings`, so that each finding is raised once, at the user's own line.
"""

import functools
import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from michell.base.findings import Finding

_Call = TypeVar("_Call", bound=Callable[..., Any])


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


def issue_warnings(findings: Iterable[Finding]) -> None:
    """Raise each finding as a `RangeWarning` at the line that called the calling function."""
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
