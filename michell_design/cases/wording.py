"""Findings as the author of a case file or of a batch request reads them: options are keys."""

import functools
import json
from typing import Any

from michell import Finding
from michell.base import Wording

# The tables in which a keyword is looked for, in this order. A body's keys come first, and are written without a table.
_TABLES = ("resistance", "attitude", "propulsion", "water", "speed_loss", "floating", "motions", "calibration")
# Keywords that a case splits into several keys. A finding that names the centre of mass is about its height.
KEY_OF_KEYWORD = {"centre_of_mass": "centre_of_mass_z"}


class KeyWording(Wording):
    """Writes an option as its key, such as ``resistance.method = "panel"``. The value is valid TOML and JSON."""

    first_table: str | None = None
    """The table that is looked in before the others, since a key such as ``method`` is in several."""

    def option(self, name: str, value: Any = None) -> str:
        key = _dotted_keys(self.first_table).get(KEY_OF_KEYWORD.get(name, name), name)
        if value is None:
            return key
        return f"{key} = {'...' if value is ... else json.dumps(value, ensure_ascii=False, default=_plain)}"


def in_keys(finding: Finding) -> Finding:
    """Word a finding in keys for good. It is for a fault in a case file's own text, which no flag can mend."""
    return Finding(finding.code, "{text}", **{**finding.values, "text": str(KeyWording().reword(finding))})


@functools.cache
def _dotted_keys(first_table: str | None) -> dict[str, str]:
    from michell_design.cases.schema import Settings
    from michell_design.cases.schema.bodies import File

    order = (first_table, *_TABLES) if first_table else _TABLES
    tables = [(table, type(Settings.model_fields[table].default)) for table in reversed(order)]
    keys = {name: f"{table}.{name}" for table, model in tables for name in model.model_fields}
    return {name: key for name, key in keys.items() if name not in File.model_fields}


def _plain(value: Any) -> Any:
    """Convert a NumPy number or array for `json`."""
    return value.tolist()
