"""What the user has entered in the controls, kept as it was typed, and the changes to the case that it stands for."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from michell import InputError
from michell_design.cases import Keys
from michell_design.cases.case import keys_of
from michell_design.cases.seaway import HEIGHT_KEYS
from michell_design.output.speed_units import speed_unit
from michell_design.view.controls import (
    DRAFT,
    FREE,
    FROUDE,
    MASS,
    RIVALS,
    SEA,
    SPEED,
    WAVE_PERIOD,
    Number,
    controls_of,
    page_unit,
)
from michell_design.view.numbers import typed_number, written
from michell_design.view.source import Source

Entries: TypeAlias = Mapping[str, str | bool]
"""By a control's key, the text of a number or the position of a switch. The latest comes last."""

Changes: TypeAlias = tuple[tuple[str, Any], ...]
"""Paths in a case, each with its new value. None removes the key."""

_WAYS_TO_FLOAT = (DRAFT, MASS, "floating.volume", "floating.sinkage")
_OTHER_SEAS = tuple(f"speed_loss.{key}" for key in (*HEIGHT_KEYS, "scatter_period", "probabilities", "peak_period"))


class Choice(NamedTuple):
    """All that the entries say. `speed` is in `measure`, a key of ``[speeds]``. In calm water, `sea` is empty."""

    design: Changes
    measure: str
    speed: float
    sea: Changes


def entered(entries: Entries, key: str, entry: str | bool | None) -> Entries:
    """Return the entries with a new one, which takes the place of its rival's. None returns to the file's value."""
    kept = {other: each for other, each in entries.items() if other not in (key, RIVALS.get(key))}
    return kept if entry is None else kept | {key: entry}


def carried_over(entries: Entries, old: Source, new: Source) -> Entries:
    """Return the entries that outlast a new reading: those of controls for which the file says what it said before."""

    def meaning(source: Source, key: str) -> object:
        if (control := controls_of(source).get(key)) is None:
            return None
        is_stated = not isinstance(control, Number) or control.is_stated
        return control.group, control.label, control.value if is_stated else None, _shape(source, key)

    def is_unchanged(key: str) -> bool:
        return meaning(old, key) is not None and meaning(old, key) == meaning(new, key)

    def follows_its_rival(key: str) -> bool:
        """A new beam changes the file's mass but not its draft, so the file has set neither anew."""
        before, after = controls_of(old)[key], controls_of(new).get(key)
        return after is not None and after.label == before.label and is_unchanged(RIVALS[key])

    return {
        key: entry for key, entry in entries.items() if is_unchanged(key) or (key in RIVALS and follows_its_rival(key))
    }


def is_on(source: Source, entries: Entries, switch: str) -> bool:
    """Tell whether a switch is on. A control that needs no switch names none, and that counts as on."""
    return not switch or bool(entries.get(switch, controls_of(source)[switch].value))


def number_in(control: Number, text: str) -> float:
    """Return the number that was typed for a control, in the control's unit."""
    number = typed_number(control.name, text)
    if (control.rule == "positive" and number <= 0) or (control.rule == "not negative" and number < 0):
        rule = "more than 0" if control.rule == "positive" else "0 or more"
        raise InputError(f'"{control.name}" is {f"{written(number)} {control.unit}".strip()}, but must be {rule}.')
    return number


def mistyped(source: Source, entries: Entries) -> dict[str, str]:
    """Return the reason for each entry that counts and is no number that its control takes."""
    reasons = {}
    for key, entry in entries.items():
        if isinstance(control := controls_of(source)[key], Number) and is_on(source, entries, control.needs):
            try:
                number_in(control, str(entry))
            except InputError as error:
                reasons[key] = str(error)
    return reasons


def choice_of(source: Source, entries: Entries) -> Choice:
    """Return what entries stand for, if none of them is `mistyped`."""
    controls, stated = controls_of(source), keys_of(source.parent)
    numbers = {key: control for key, control in controls.items() if isinstance(control, Number)}

    def value(key: str) -> float:
        return number_in(numbers[key], str(entries[key])) if key in entries else numbers[key].value

    design: Keys = {FREE: entries[FREE]} if FREE in entries else {}
    sea: Keys = dict.fromkeys(_OTHER_SEAS)
    for key, control in numbers.items():
        is_counted = is_on(source, entries, control.needs)
        if control.needs == SEA:
            # A period that nobody has stated follows the wave height.
            if is_counted and (key != WAVE_PERIOD or key in entries or _states_period(stated)):
                sea[key] = value(key)
        elif key not in (SPEED, FROUDE) and (key in entries or control.needs in entries):
            design |= dict.fromkeys(_WAYS_TO_FLOAT if key in _WAYS_TO_FLOAT else ())
            design[key] = value(key) * control.size if is_counted else None
    if design.keys() & _WAYS_TO_FLOAT and "mass" in stated.get("attitude", {}):
        design["attitude.mass"] = design[MASS]

    own_measure = speed_unit(source.parent, stated.get("design_speed")).key
    by_froude = FROUDE in entries or (SPEED not in entries and own_measure == "froude")
    measure, speed = ("froude", value(FROUDE)) if by_froude else (page_unit(source.parent).key, value(SPEED))
    return Choice(tuple(design.items()), measure, speed, tuple(sea.items()) if is_on(source, entries, SEA) else ())


def _states_period(keys: Keys) -> bool:
    return bool(keys.get("speed_loss", {}).keys() & {"peak_period", "scatter"})


def _shape(source: Source, key: str) -> object:
    """Return the generator of the body that a control belongs to, which tells apart bodies that have no names."""
    table, _, rest = key.partition(".")
    return keys_of(source.parent)["bodies"][int(rest.split(".")[0])].get("shape") if table == "bodies" else None
