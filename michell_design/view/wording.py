"""Findings in the words of the page: options are its controls, and speeds and masses are in their units."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from empirical.methods import CHECKING_METHOD
from michell import Finding
from michell_design.output.speed_units import KNOTS, SpeedUnit
from michell_design.output.text import printable
from michell_design.output.wording import UserWording, worded_for, worded_once
from michell_design.view import reading_form
from michell_design.view.controls import FREE_SWITCH, MASS, Control, Number, controls_of, page_unit
from michell_design.view.numbers import rounded
from michell_design.view.source import Source

PANELS_BUTTON = "Solve by panels"

# The generators name their arguments in plain text: as a message's first word, or with an underscore.
_ARGUMENT = re.compile(r"^[a-z_]+|(?<![.\w])[a-z]+_\w+")
# The engine's verbs suit a keyword or a flag. A switch is switched.
_SWITCHED = re.compile(r'\b(add|give|set|use) the switch ("[^"]+")( off)?', re.IGNORECASE)
_SEE_COMMAND = re.compile(r" For [^.]+, run michell [-\w]+\.")
_KILOGRAMS = re.compile(r"(\d[\d.]*(?:e[-+]\d+)?) kg\b(?!/)")


class ControlWording(UserWording):
    """Writes an option as the name of its field, one of `names`. An option that has none is a key of a case file."""

    def __init__(self, unit: SpeedUnit = KNOTS, names: Mapping[str, str] = reading_form.NAMES) -> None:
        super().__init__(unit)
        self._names = names

    def option(self, name: str, value: Any = None) -> str:
        if name == "free":
            return f'the switch "{FREE_SWITCH}"' + (" off" if value is False else "")
        if name == "method" and value == CHECKING_METHOD.name:
            return f'the button "{PANELS_BUTTON}"'
        if name not in self._names:
            return f"a case file's {super().option(name, value)}"
        if isinstance(value, list | tuple):
            value = " ".join(map(str, value))
        return f'"{self._names[name]}"' + ("" if value is None or value is ... else f" = {value}")


def sentences(findings: Iterable[Finding], source: Source) -> list[str]:
    """Word the warnings or notes of a loaded source, each once."""
    names = _names(source) | ({} if source.is_case else reading_form.NAMES)
    with worded_for(ControlWording(page_unit(source.parent), names)):
        return [_plain(text, source) for text in worded_once(findings)]


def file_fault_text(finding: Finding, source: Source) -> str:
    """Word the reason why a source cannot be loaded. A case file is mended by its keys, and a hull file by the form."""
    if source.is_case:
        return _plain(UserWording(KNOTS).reword(finding), source)
    text = ControlWording().reword(finding)
    return _plain(
        re.sub(r"\bbodies\.0\.(\w+)", lambda key: f'"{reading_form.NAMES.get(key[1], key[1])}"', text), source
    )


def refusal_text(finding: Finding, source: Source, blamed: Control | None) -> str:
    """Word the reason why the entries give no result."""
    mass = controls_of(source)[MASS]
    assert isinstance(mass, Number)
    if finding.code == "volume-too-large":
        most = finding.values["enclosed"] * source.parent.water.density / mass.size
        return f'"{mass.name}" is more than the {rounded(most)} {mass.unit} that the hull can float. Lower it.'
    text = re.sub(r"^bodies\.\d+: ", "", ControlWording(page_unit(source.parent), _names(source)).reword(finding))
    text = _KILOGRAMS.sub(lambda found: f"{float(found[1]) / mass.size:.5g} {mass.unit}", text)
    names = _names(source, blamed.group if blamed else "")
    return _plain(_ARGUMENT.sub(lambda word: f'"{names[word[0]]}"' if word[0] in names else word[0], text), source)


def _names(source: Source, group: str = "") -> dict[str, str]:
    """Return the names of the whole vessel's controls by the engine's, and those of the body of one `group`."""
    names = {
        re.sub(r"\.\d+$", "", key).split(".")[-1]: control.name
        for key, control in controls_of(source).items()
        if isinstance(control, Number) and (control.group == group or not key.startswith("bodies."))
    }
    return names | {"knots": names["speed"]}


def _plain(text: str, source: Source) -> str:
    """Suit a text to the page, where commands and the folder of a dropped file mean nothing to the user."""
    text = text.replace(f"{source.path.parent}{os.sep}", "") if source.path.parent.name else text
    text = _SWITCHED.sub(_switched, _SEE_COMMAND.sub("", text))
    return printable(text.replace("m^2", "m²").replace("m^3", "m³").replace("m/s^2", "m/s²"))


def _switched(advice: re.Match[str]) -> str:
    verb, switch, off = advice.groups()
    return f"{'Switch' if verb[0].isupper() else 'switch'}{off or ' on'} {switch}"
