"""The API reference: it is current, and the docstrings that it is made from describe everything public."""

import runpy
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pytest

DOCS = Path(__file__).parents[1] / "docs"
API = SimpleNamespace(**runpy.run_path(str(DOCS / "write_api.py")))


def test_the_pages_are_current():
    files = [DOCS / "api.md", *DOCS.glob("api/*.md")]
    stored = {file.relative_to(DOCS).as_posix(): file.read_text(encoding="utf-8") for file in files}
    made = API.pages()
    outdated = [path for path in stored.keys() | made.keys() if stored.get(path) != made.get(path)]
    assert not outdated, "Run: python docs/write_api.py"


@pytest.mark.parametrize("package", API.PACKAGES)
def test_every_public_argument_field_and_result_is_described(package):
    gaps = [gap for name, value in API.public_names(package).items() for gap in API.undocumented(name, value)]
    assert not gaps, "\n".join(gaps)


def test_what_a_docstring_lacks_is_found():
    @dataclass
    class Tank:
        """A towing tank.

        Attributes
        ----------
        length, width
            Of the water, m.
        depth
        """

        __module__ = "michell"
        length: float
        width: float
        depth: float

        def blockage(self, area, *, speed=0.0) -> float:
            """Compute the blockage.

            Parameters
            ----------
            area
                Of the model's section, m².
            """

        @property
        def volume(self):
            pass

    assert list(API.undocumented("Tank", Tank)) == [
        "Tank does not describe depth.",
        "Tank.blockage does not describe speed.",
        "Tank.blockage does not say what it returns.",
        "Tank.volume has no docstring.",
    ]
