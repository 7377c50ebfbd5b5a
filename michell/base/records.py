"""What all results share: read-only arrays, pickling, and export to JSON and pandas."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from michell.base.findings import Finding

if TYPE_CHECKING:
    from functools import cached_property as cached_property

    import pandas
else:

    class cached_property:
        """As in `functools`, without the lock of Python 3.11, which is slow and can hang a forked child."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self.compute = compute
            self.__doc__ = compute.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            value = instance.__dict__[self.compute.__name__] = self.compute(instance)
            return value


_Frozen = TypeVar("_Frozen")
_Value = TypeVar("_Value")


def cached_on_argument(compute: Callable[[_Frozen], _Value]) -> Callable[[_Frozen], _Value]:
    """Compute once for each frozen argument, and keep the value on it, like a `cached_property` from outside.

    A table of arguments would hash every offset of a hull on each call, and keep the hull alive.
    """
    name = f"_{compute.__module__}.{compute.__qualname__}"

    @functools.wraps(compute)
    def cached(argument: _Frozen) -> _Value:
        value: _Value | None = getattr(argument, name, None)
        if value is None:
            value = compute(argument)
            object.__setattr__(argument, name, value)
        return value

    return cached


# A float for one speed, an array for many. A union would make every typed caller narrow it.
PerSpeed: TypeAlias = Any

_NUMPY_VALUES = (np.ndarray, np.generic)
_CODE_KEYS = {"warnings": "warning_codes", "notes": "note_codes"}


class Deferred(functools.partial[Any]):
    """A call that stands for its result in a `deferred_field`. It pickles if its function and arguments do."""


class _DeferredField:
    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, record: Any, owner: type | None = None) -> Any:
        if record is None:  # This tells `dataclass` that the field has no default.
            raise AttributeError(self._name)
        value = record.__dict__[self._name]
        if isinstance(value, Deferred):
            value = record.__dict__[self._name] = value()
        return value

    def __set__(self, record: Any, value: Any) -> None:
        record.__dict__[self._name] = value


def deferred_field() -> Any:
    """Declare a record's field that may be given as a `Deferred` call, which is made when the field is first read."""
    return _DeferredField()


@dataclasses.dataclass(frozen=True, eq=False)
class Record:
    """A frozen result that owns its arrays."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, _NUMPY_VALUES):
                vars(self)[name] = _owned(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling can drop an array's read-only flag.
        vars(self).update(state)
        self.__post_init__()

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as numbers, text and lists, ready for `json.dumps`.

        Beside any `warnings` and `notes` stand their codes, as `warning_codes` and `note_codes`.
        """
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(self) if field.name[0] != "_"}
        findings = {name: fields[name] for name in _CODE_KEYS if name in fields}
        return {name: _plain(value) for name, value in fields.items()} | with_codes(**findings)


@dataclasses.dataclass(frozen=True, eq=False)
class Curve(Record):
    """A result at one speed or many."""

    speed: PerSpeed

    def to_pandas(self) -> "pandas.DataFrame":
        """Return a table with a row for each speed, and a column for each field that is one value a speed."""
        import pandas

        shape = np.shape(self.speed)
        fields = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return pandas.DataFrame(
            {
                name: np.array(value).ravel()
                for name, value in fields.items()
                if isinstance(value, float | np.ndarray) and np.shape(value) == shape
            }
        )


_AnyRecord = TypeVar("_AnyRecord", bound=Record)


def adopted(kind: type[_AnyRecord], fields: dict[str, Any]) -> _AnyRecord:
    """Build a record from fields that are already read-only and unshared, in a tenth of the time."""
    record = object.__new__(kind)
    object.__setattr__(record, "__dict__", fields)
    return record


def per_speed(values: Sequence[float | None], shape: tuple[int, ...]) -> PerSpeed:
    """Return one speed's value as it is, and those of many as an array that is masked where a value is None."""
    if not shape:
        return values[0]
    # NaN lies under the mask, so that code which drops the mask still finds no number.
    numbers = np.array(values, float).reshape(shape)
    return np.ma.MaskedArray(numbers, np.isnan(numbers), fill_value=np.nan)


def with_codes(**findings: Sequence[Finding]) -> dict[str, list[str]]:
    """Return `warnings` or `notes` for JSON: each list of texts, and beside it the list of their codes."""
    lists: dict[str, list[str]] = {}
    for name, listed in findings.items():
        lists[name], lists[_CODE_KEYS[name]] = list(listed), [finding.code for finding in listed]
    return lists


def _owned(value: Any) -> Any:
    if value.ndim == 0:
        return value.item()
    copy = value.copy()
    copy.setflags(write=False)
    return copy


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value
