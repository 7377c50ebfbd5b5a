"""Case files: a vessel, its water and its speeds.

A case is first plain data, laid out as in its TOML file. `schema` checks that data, and `building` makes a `Case`
of it. Only `schema` needs pydantic, so a bare hull file, whose values the engine checks, opens without it.
"""

from pathlib import Path
from typing import Any, TypeAlias

FORMAT_VERSION = 1

Keys: TypeAlias = dict[str, Any]
"""A case's data, or one table of it."""


def is_case_file(path: Path) -> bool:
    """Tell a case file from a hull file, by its name."""
    return path.suffix.lower() == ".toml"


def example_files() -> dict[str, Path]:
    """Return the example cases by name."""
    package = Path(__file__).parents[1]
    # A wheel carries the examples inside the package. In a checkout they lie beside it.
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}
