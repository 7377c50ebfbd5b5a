"""Findings as the author of a case file or of a batch request reads them: options are keys."""

import functools
import json
from typing import Any

from michell import Finding
from michell.base import Wording

# The tables in which a keyword is looked for, in this order. A body's keys come first, and are written without a table.
_TABLES = ("resistance", "attitude", "propulsion", "water", "speed_loss", "floating")


class KeyWording(Wording):
    """Writes an option as its key, such as ``resistance.method = "panel"``. The value is valid TOML and JSON."""

    def option(self, name: str, value: Any = None) -> str:
        key = _dotted_keys().get(name, name)
        if value is None:
            return key
        return f"{key} = {'...' if value is ... else json.dumps(value, ensure_ascii=False, default=_plain)}"


def in_keys(finding: Finding) -> Finding:
    """Word a finding in keys for good. It is for a fault in a case file's own text, which no flag can mend."""
    return Finding(finding.code, "{text}", **{**finding.values, "text": str(KeyWording().reword(finding))})


@functools.cache
def _dotted_keys() -> dict[str, str]:
    from michell_design.cases.schema import Settings
    from michell_design.cases.schema.bodies import File

    tables = {table: type(Settings.model_fields[table].default) for table in reversed(_TABLES)}
    keys = {name: f"{table}.{name}" for table, model in tables.items() for name in model.model_fields}
    return {name: key for name, key in keys.items() if name not in File.model_fields}


def _plain(value: Any) -> Any:
    """Convert a NumPy number or array for `json`."""
    return value.tolist()
