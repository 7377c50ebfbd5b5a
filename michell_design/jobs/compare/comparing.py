"""The comparison as a Python call."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from empirical import Extrapolation, TowingTest
from michell import Hull, InputError, Vessel, Water
from michell.base import as_water, speed_array, true_or_false, unwarned, warns
from michell.geometry import hulls_of
from michell_design.cases import FORMAT_VERSION, Keys, is_case_file
from michell_design.cases.case import Case, keys_of, towed_of
from michell_design.cases.reading import read_case
from michell_design.cases.seaway import calm_speed
from michell_design.jobs.compare.result import Comparison
from michell_design.jobs.compare.seaway import checked_weather
from michell_design.jobs.compare.sources import (
    LETTERS,
    Source,
    check_count,
    measured_curve,
    shared_limits,
    shared_settings,
)
from michell_design.jobs.compare.study import study
from michell_design.output.speed_units import METRES_A_SECOND
from seakeeping import Limits, Sea

Comparable: TypeAlias = Case | Hull | Vessel | TowingTest | Extrapolation | str | os.PathLike[str]


@warns
def compare(
    sources: Sequence[Comparable],
    speed: ArrayLike | None = None,
    water: Water | None = None,
    *,
    equal_displacement: bool = False,
    free: bool | None = None,
    sea: Sea | Iterable[Sea] | None = None,
    limits: Limits | None = None,
    **resistance: Any,
) -> Comparison:
    """Compare the resistance of vessels and towing tests at the same speeds, each against the first.

    A vessel's resistance is computed as by `Case.resistance`. A towing test is interpolated between its test points,
    linearly in the resistance over the speed squared.

    Parameters
    ----------
    sources
        From 2 to 12 cases, paths of case files, hulls, vessels, or results of `empirical.read_towing_test`,
        `Case.extrapolate` and `empirical.extrapolate`. A hull or vessel takes the water and settings of the first case.
    speed
        One speed or many, m/s. The default is the speeds of the first source that has any. The result has an axis of
        speeds even for one.
    water
        The water of every vessel. By default each case keeps its own.
    equal_displacement
        Whether to sink or lift each vessel to the mass of the first.
    free
        Whether every vessel may sink and trim. By default each case keeps its own setting.
    sea
        A `seakeeping.Sea`, or up to 100. Each vessel then meets them on the power that gives it one `speed` in calm
        water, by default that of the first case's ``[speed_loss]``. The result's `seaway` has what it holds.
    limits
        The `seakeeping.Limits` of every vessel in those seas. By default each case keeps its own.
    **resistance
        Keys of ``[resistance]`` for every vessel, such as ``method="panel"``.

    Returns
    -------
    Comparison
        The resistance and power of each source, its change from the first, and whether that change is significant.

    Examples
    --------
    >>> import michell
    >>> short, long = michell.shapes.wigley(40, 4, 2), michell.shapes.wigley(50, 3.2, 2)
    >>> compare([short, long], [6, 10]).best.tolist()
    [1, 1]
    >>> import seakeeping
    >>> rough = compare([short, long], 10, sea=[seakeeping.Sea(1), seakeeping.Sea(2)]).seaway
    >>> bool((rough.held_speed[:, 1] < rough.held_speed[:, 0]).all())
    True
    """
    if isinstance(sources, str) or not isinstance(sources, Sequence):
        raise InputError("Give the sources in a list, as in compare([first, second], speed).")
    check_count(len(sources))
    changes = {"resistance": _checked(resistance)}
    if free is not None:
        changes["attitude"] = {"free": true_or_false("free", free)}
    given = [_read(source) if isinstance(source, str | os.PathLike) else source for source in sources]
    first_case = next((source for source in given if isinstance(source, Case)), None)
    ready = [
        _changed(_source(letter, source, first_case), water, changes)
        for letter, source in zip(LETTERS, given, strict=False)
    ]
    if sea is None and limits is not None:
        raise InputError("The limits hold in a sea. Give sea too.")
    weather = None if sea is None else checked_weather(sea, limits)
    if weather and speed is None and first_case:
        speed = calm_speed(first_case)
    if speed is None and not (speed := next((source.speeds for source in ready if source.speeds), None)):
        raise InputError("None of the sources has speeds. Give speed, in m/s.")
    equal = true_or_false("equal_displacement", equal_displacement)
    return study(ready, speed_array(speed).ravel(), METRES_A_SECOND, weather, equal_displacement=equal).result


def _checked(resistance: Keys) -> Keys:
    if not resistance:
        return {}
    from michell_design.cases.schema import validated

    keys = {"format": FORMAT_VERSION, "bodies": [{"file": "any"}], "resistance": resistance}
    return dict(validated(keys).to_dict()["resistance"])


def _read(path: str | os.PathLike[str]) -> Case:
    if not is_case_file(Path(path)):
        raise InputError(f"{path} is no case file. Read it with michell.read_vessel or empirical.read_towing_test.")
    return unwarned(read_case)(path)


def _source(letter: str, given: object, first_case: Case | None) -> Source:
    if isinstance(given, Case):
        return given
    if isinstance(given, TowingTest):
        return measured_curve("towing test", given.speed, given.resistance, scaled=False, warnings=given.warnings)
    if isinstance(given, Extrapolation):
        return measured_curve("towing test", given.speed, given.total, scaled=True, warnings=given.warnings)
    if not isinstance(given, Hull | Vessel):
        raise InputError(f"Source {letter} is a {type(given).__name__}. Give a case, hull, vessel or towing test.")
    hulls, keys = hulls_of(given), keys_of(first_case) if first_case else {}
    return Case(
        name=hulls[0].name or letter,
        vessel=Vessel(hulls),
        water=first_case.water if first_case else Water(),
        speeds=(),
        notes=(),
        warnings=(),
        inputs=(),
        _keys=shared_settings(keys) | {"speed_loss": shared_limits(keys)} if keys else {},
        _towed=towed_of(first_case) if first_case else None,
    )


def _changed(source: Source, water: Water | None, changes: Keys) -> Source:
    if not isinstance(source, Case):
        return source
    keys = keys_of(source)
    keys = keys | {table: keys.get(table, {}) | given for table, given in changes.items()}
    return replace(source, water=source.water if water is None else as_water(water), _keys=keys)
