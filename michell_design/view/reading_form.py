"""The fields that ask for what a hull file does not say, and the reading options that their texts stand for."""

from collections.abc import Mapping
from typing import Any

from michell import InputError
from michell.files import METRES
from michell_design.cases import Keys
from michell_design.view.numbers import typed_number, typed_numbers, written

_AXES = ["+x", "-x", "+y", "-y", "+z", "-z"]

NUMBERS = {
    "draft": "Draft, m",
    "waterline": "or waterline z, m",
    "mass": "or mass, kg",
    "volume": "or volume, m³",
    "length": "Length, m",
    "beam": "Beam, m",
    "station_spacing": "Station spacing, m",
    "waterline_spacing": "Waterline spacing, m",
}
LISTS = {"stations": "Stations: 0 0.5 1 …", "waterlines": "Waterlines: 0 0.1 …"}
CHOICES = {"units": list(METRES), "bow": _AXES, "up": _AXES}

NAMES = {option: option.replace("_", " ").capitalize() for option in (*NUMBERS, *LISTS, *CHOICES)}
"""What a message calls the field of each option."""


def option_in(option: str, text: str) -> Any:
    """Return the value of an option from its field's text, or None if that is empty."""
    if not text.strip() or option in CHOICES:
        return text.strip() or None
    if option in NUMBERS:
        return typed_number(NAMES[option], text)
    numbers = typed_numbers(NAMES[option], text)
    return int(numbers[0]) if len(numbers) == 1 and numbers[0].is_integer() else numbers  # One number is a count.


def options_in(texts: Mapping[str, str]) -> Keys:
    """Return the reading options of all fields."""
    return {option: value for option, text in texts.items() if (value := option_in(option, text)) is not None}


def text_of(value: Any) -> str:
    """Write an option for its field."""
    if isinstance(value, list):
        return " ".join(map(written, value))
    return written(value) if isinstance(value, int | float) else value or ""


def refusal_of(option: str, text: str) -> str:
    """Return why a field's text is no value, if it is none."""
    try:
        option_in(option, text)
    except InputError as error:
        return str(error)
    return ""
