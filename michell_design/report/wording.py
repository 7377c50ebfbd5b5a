"""Text as a client reads it, who has no flags, case file or commands."""

import re
from typing import Any

from empirical.methods import METHODS
from michell import Finding
from michell_design.output.wording import UserWording, worded

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z]|the )")
# A sentence that tells the program's operator what to type. The terminal still shows it.
_INSTRUCTION = re.compile(
    r"(Give|Use|Add|Leave out|(Raise|Lower|Loosen) the) |(If|For|To) .*, (give|use|add) |.*\b(run|see) michell [a-z]"
)
_NAMED_TWICE = re.compile(r"\b([a-z-]+ theory), \1,", re.IGNORECASE)
_POWERS = {"^2": "²", "^3": "³", "^4": "⁴", "^1.5": "¹·⁵"}
_UNIT_POWER = re.compile(r"(?:(?<=\bm)|(?<=\bm/s))\^(?:[234]|1\.5)")


class ClientWording(UserWording):
    """Describes an option in plain words, and leaves out the advice on how to run the program."""

    def speed(self, speed: float) -> str:
        return f"{speed / self.unit.size:.3g}"

    def option(self, name: str, value: Any = None) -> str:
        if name == "free":
            return 'the condition "held fixed"' if value is False else 'the condition "free to sink and trim"'
        if name == "method" and isinstance(value, str) and value in METHODS:
            return METHODS[value].title
        words = name.replace("_", " ")
        if value is None or value is ...:
            return f"the {words}"
        if isinstance(value, bool):
            return f'the option "{words}" switched {"on" if value else "off"}'
        return f"{value} as the {words}"

    def reword(self, finding: Finding) -> Finding:
        first, *others = _SENTENCE_END.split(super().reword(finding))
        kept = [first, *(re.sub("^the ", "The ", each) for each in others if not _INSTRUCTION.match(each))]
        # The option's own article repeats that of a sentence such as "The `sea_margin` is added".
        text = re.sub(r"\b([Tt]he) the ", r"\1 ", _NAMED_TWICE.sub(r"\1", " ".join(kept)))
        return Finding(finding.code, "{text}", text=text)


def in_print(text: str) -> str:
    """Word a text, and replace the signs that stand in for others in a terminal."""
    text = _UNIT_POWER.sub(lambda power: _POWERS[power[0]], worded(text)).replace("+/-", "±")
    return re.sub(r"(?<=\d) %", "%", re.sub("^the ", "The ", text))
