"""Findings: sentences for the user that also carry a code and the values that they are about.

A finding is written once, as a template. It reads as a Python caller needs it, in m/s and with keyword arguments.
A command, a case file or a page words it anew for its own user, with a `Wording`. The template's marks are:

- ``{length:.3g}``, a value, as in `str.format`. A value may itself be a finding. Users' text always goes in as a value.
- ``{speed:speed}``, a speed in m/s, which is shown with its unit. ``{speed:rough speed}`` is one that is uncertain.
- ``{speeds:each speed}``, ``{froude:span .2f}``, ``{reynolds:least .2g}`` or ``{error:most .1e}``: one or more numbers
  that vary along a curve. Findings that differ only in these are `merged` into one.
- `` `draft` ``, `` `method='panel'` `` or `` `draft={draft:.3g}` ``, an option that the user can set.
"""

import ast
import functools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

_MARKS = re.compile(
    r"`(?P<option>\w+)(?:=(?:\{(?P<setting>\w+)(?::(?P<rounding>[^}]*))?\}|(?P<literal>[^`]+)))?`"
    r"|\{(?P<field>\w+)(?P<quoted>!r)?(?::(?:(?P<summary>each|span|least|most) )?(?P<format>[^}]*))?\}"
)
_MOST_LISTED = 3


class Wording:
    """How speeds and options are written. This one is for a caller in Python, and each other way in overrides it."""

    def speed(self, speed: float) -> str:
        """Write the number of a speed that is given in m/s."""
        return f"{speed:.3g}"

    def rough_speed(self, speed: float) -> str:
        """Write the number of a speed in m/s that is only an estimate."""
        return self.speed(speed)

    def with_speed_unit(self, numbers: str) -> str:
        """Add the unit to one or more numbers that `speed` wrote."""
        return f"{numbers} m/s"

    def option(self, name: str, value: Any = None) -> str:
        """Write an option. `value` is None if only its name is wanted, and an ellipsis for any value."""
        return name if value is None else f"{name}={'...' if value is ... else repr(value)}"

    def reword(self, finding: "Finding") -> "Finding":
        """Return the same finding, with its speeds and options as this wording writes them."""
        return Finding._of(finding.code, finding._pieces, finding._values, _text(finding._pieces, self))


class _Field(NamedTuple):
    """A value in a sentence. With a `summary`, the value is a sorted tuple of numbers."""

    name: str
    format: str
    summary: str
    quoted: bool
    value: Any = None

    def text(self, wording: Wording) -> str:
        if isinstance(self.value, Finding):
            return format(wording.reword(self.value), self.format)
        is_speed = self.format in ("speed", "rough speed")
        if not self.summary and not is_speed:
            return format(repr(self.value) if self.quoted else self.value, self.format)
        numbers = self.value if self.summary else (self.value,)
        speed = wording.speed if self.format == "speed" else wording.rough_speed
        shown = [speed(number) if is_speed else format(number, self.format) for number in numbers]
        count = ""
        if self.summary in ("least", "most"):
            text = shown[0 if self.summary == "least" else -1]
        elif self.summary == "span" or len(shown) > _MOST_LISTED:
            text = " to ".join(dict.fromkeys((shown[0], shown[-1])))
            count = f"{len(shown)} {'speeds' if is_speed else 'values'} from " if self.summary == "each" else ""
        else:
            text = ", ".join(dict.fromkeys(shown))
        return count + (wording.with_speed_unit(text) if is_speed else text)


class _Option(NamedTuple):
    """An option in a sentence. Its value is a literal, or comes from the finding's value named `setting`."""

    name: str
    setting: str | None
    rounding: str | None
    value: Any = None

    def text(self, wording: Wording) -> str:
        value = ast.literal_eval(format(self.value, self.rounding)) if self.rounding else self.value
        return wording.option(self.name, value)


_Piece: TypeAlias = str | _Field | _Option
_PYTHON = Wording()


class Finding(str):
    """The text of a warning, a note or an error, with a code by which a program can know it.

    The text may change between releases, so test the code. Joining a finding to other text with ``+`` keeps the code.

    Parameters
    ----------
    code
        Lower-case words joined by hyphens, such as "too-full".
    template
        The text, with each of the `values` named in braces.

    Attributes
    ----------
    values
        What the finding is about, by name, in SI units. Numbers that vary along a curve are a sorted tuple.

    Examples
    --------
    >>> finding = Finding("too-slow", "At {speeds:each speed} the waves are too short.", speeds=[1.0, 1.5])
    >>> finding, finding.code, finding.values["speeds"]
    ('At 1, 1.5 m/s the waves are too short.', 'too-slow', (1.0, 1.5))
    """

    code: str
    _pieces: tuple[_Piece, ...]
    _values: dict[str, Any]

    def __new__(cls, code: str, template: str, /, **values: Any) -> Self:
        pieces: list[_Piece] = []
        for piece in _parsed(template):
            if isinstance(piece, _Field):
                value = _sorted_numbers(values[piece.name]) if piece.summary else values[piece.name]
                piece = _Field(piece.name, piece.format, piece.summary, piece.quoted, value)
            elif isinstance(piece, _Option) and piece.setting:
                piece = piece._replace(value=values[piece.setting])
            pieces.append(piece)
        return cls._of(code, tuple(pieces), values)

    @classmethod
    def _of(cls, code: str, pieces: tuple[_Piece, ...], values: dict[str, Any], text: str | None = None) -> Self:
        finding = str.__new__(cls, _text(pieces, _PYTHON) if text is None else text)
        finding.code, finding._pieces, finding._values = code, pieces, values
        return finding

    @property
    def values(self) -> Mapping[str, Any]:
        shown = {piece.name: piece.value for piece in self._pieces if isinstance(piece, _Field)}
        return MappingProxyType(self._values | shown)

    def __add__(self, after: str) -> Self:
        if isinstance(after, Finding):
            pieces, values = self._pieces + after._pieces, after._values | self._values
            return self._of(self.code, pieces, values, str.__add__(self, after))
        return self._of(self.code, (*self._pieces, after), self._values, str.__add__(self, after))

    def __radd__(self, before: str) -> Self:
        return self._of(self.code, (before, *self._pieces), self._values, str.__add__(before, self))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self.code, self._pieces, self._values, str(self))


def merged(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Return each finding once, in order. Those that differ only in what varies along a curve become one."""
    groups: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.code, "".join(_fixed_text(finding))), []).append(finding)
    return tuple(_joined(group) for group in groups.values())


def _fixed_text(finding: Finding) -> Iterator[str]:
    """Yield the parts of a finding's text that do not vary along a curve."""
    for piece in finding._pieces:
        if isinstance(piece, _Field) and isinstance(piece.value, Finding):
            yield from _fixed_text(piece.value)
        elif isinstance(piece, _Field) and piece.summary:
            yield "\0"
        else:
            yield piece if isinstance(piece, str) else piece.text(_PYTHON)


def _joined(group: Sequence[Finding]) -> Finding:
    first = group[0]
    if len(group) == 1 or any(len(other._pieces) != len(first._pieces) for other in group):
        return first
    pieces = list(first._pieces)
    for index, piece in enumerate(pieces):
        if isinstance(piece, _Field):
            values = [getattr(other._pieces[index], "value", piece.value) for other in group]
            if piece.summary:
                pieces[index] = piece._replace(value=_sorted_numbers(np.concatenate(values)))
            elif all(isinstance(value, Finding) for value in values):
                pieces[index] = piece._replace(value=_joined(values))
    return Finding._of(first.code, tuple(pieces), first._values)


def _sorted_numbers(numbers: Any) -> tuple[float, ...]:
    return (numbers,) if type(numbers) is float else tuple(sorted(set(np.ravel(numbers).tolist())))


def _text(pieces: Iterable[_Piece], wording: Wording) -> str:
    return "".join([piece if isinstance(piece, str) else piece.text(wording) for piece in pieces])


@functools.lru_cache(maxsize=1024)
def _parsed(template: str) -> tuple[_Piece, ...]:
    pieces: list[_Piece] = []
    end = 0
    for mark in _MARKS.finditer(template):
        pieces.append(template[end : mark.start()])
        if mark["field"]:
            pieces.append(_Field(mark["field"], mark["format"] or "", mark["summary"] or "", bool(mark["quoted"])))
        else:
            literal = ast.literal_eval(mark["literal"]) if mark["literal"] else None
            pieces.append(_Option(mark["option"], mark["setting"], mark["rounding"], literal))
        end = mark.end()
    return (*pieces, template[end:])
