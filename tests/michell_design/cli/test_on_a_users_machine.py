"""Windows' arguments and locks, the fonts that are installed, slips in case files, and too large a vessel."""

import json
import re
import types
from pathlib import Path

import click
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import michell
from michell.base import warns
from michell_design import cli, read_case
from michell_design.batch.protocol import reply
from michell_design.output import fonts

ROOT = Path(__file__).parents[3]
WIGLEY = '[[bodies]]\nshape = "wigley"\nlength = 10\nbeam = 1\ndraft = 0.6\n'


@pytest.fixture
def case(folder):
    Path("case.toml").write_text("format = 1\n" + WIGLEY)


def test_windows_leaves_a_name_as_it_is(case, monkeypatch, capsys):
    monkeypatch.setattr(click.core, "os", types.SimpleNamespace(**vars(click.core.os) | {"name": "nt"}))
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    monkeypatch.setattr("sys.argv", ["michell", "hydrostatics", "case.toml", "--name", "c*"])
    with pytest.raises(SystemExit):
        cli.run()
    assert "Hydrostatics of c*" in capsys.readouterr().out


def test_a_path_may_start_at_home(case, command, folder, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(folder))
    command("convert ~/case.toml ~old.csv")
    assert (folder / "~old.csv").exists()


def test_saving_over_a_file_that_is_open_says_so(case, command, folder, monkeypatch):
    def locked(self, target):
        raise PermissionError(13, "Access is denied")

    Path("hull.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    assert "open in Excel" in command("convert case.toml hull.csv", status=1).stderr
    assert Path("hull.csv").read_text() == "old"
    assert {path.name for path in folder.iterdir()} == {"case.toml", "hull.csv"}


def test_nothing_advises_installing_by_the_bare_name():
    bare = re.compile(r"""(?:pip3?|pipx|uv) (?:install|add)(?: +-\S+)* +\\?["']?michell\b(?!(?:\[[\w,]*\])? *@)""")
    folders = ("michell", "michell_design", "empirical", "seakeeping", "docs", "examples", "benchmarks", "tests")
    paths = [path for name in folders for suffix in ("py", "md", "html") for path in (ROOT / name).rglob(f"*.{suffix}")]
    assert [path for path in (ROOT / "README.md", *paths) if bare.search(path.read_text(encoding="utf-8"))] == []


@pytest.fixture
def installed(monkeypatch):
    """The paths of the system's fonts: none so far, besides matplotlib's own."""
    paths = []
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    fonts._fonts_with.cache_clear()
    yield paths
    fonts._fonts_with.cache_clear()


def test_letters_that_no_font_has_get_one_note(command, installed):
    body = '{ name = "大和丸", shape = "wigley", length = 10, beam = 1, draft = 0.6, spacing = 4 }'
    Path("pair.toml").write_text(f"format = 1\nbodies = [{body}]", encoding="utf-8")
    result = command("report pair.toml --knots 6 --output page.html")
    assert result.stderr.count(fonts.NO_FONT) == 1
    assert "Glyph" not in result.stderr
    assert "大和丸" in Path("page.html").read_text(encoding="utf-8")


def test_an_installed_font_is_found(case, command, installed, folder, caplog):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((500, 700)), pen.lineTo((900, 0)), pen.closePath()
    glyphs = dict.fromkeys([".notdef", "ship"], pen.glyph())
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord("丸"): "ship"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Maru", "styleName": "Regular", "psName": "Maru"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(folder / "maru.ttf")
    installed.append(str(folder / "maru.ttf"))
    assert command("hydrostatics case.toml --name 丸 --plot lines.svg").stderr == ""
    assert 'id="Maru-' in Path("lines.svg").read_text(encoding="utf-8")
    assert not caplog.records


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ((ROOT / "tests/inputs/c9_format_as_text.toml").read_text(), "Remove the quotes"),
        ((ROOT / "tests/inputs/c9_backslash_path.toml").read_text(), "forward slashes"),
        ("format = 1.0\n" + WIGLEY, "whole number"),
        ("format = 1\n" + WIGLEY + 'stations = "41"', "Remove the quotes"),
        ("format = 1\n" + WIGLEY + 'slender = "true"', "Remove the quotes"),
        ("format = 1\n" + WIGLEY + '[speeds]\nknots = ["5.5"]', "Remove the quotes"),
        *((f'format = 1\n[[bodies]]\nfile = "hulls\\{letter}.csv"', "forward slashes") for letter in "btfrxU"),
        ("format = 1\n" + WIGLEY + '[sweep.values]\n"bodies.0.file" = ["a\\b.csv"]', "forward slashes"),
    ],
)
def test_slips_of_quoting(folder, text, message):
    Path("case.toml").write_text(text)
    with pytest.raises(michell.InputError, match=message):
        read_case("case.toml")


def test_too_many_offsets_are_refused_before_a_body_is_built(folder, monkeypatch):
    monkeypatch.setattr("michell_design.cases.building._generated", None)
    Path("case.toml").write_text("format = 1\n" + (WIGLEY + "stations = 2000\nwaterlines = 1900\n") * 100)
    with pytest.raises(michell.InputError, match=r"380,000,000 offsets.*20,000,000"):
        read_case("case.toml")
    body = {"shape": "spheroid", "length": 9, "diameter": 1, "depth": 1, "stations": 9000, "spacing": 3}
    assert "vessel's limit" in json.loads(reply(json.dumps({"bodies": [body] * 50}).encode()))["error"]


def test_a_file_that_many_bodies_share_is_read_once_before_the_refusal(folder, monkeypatch):
    hull = michell.Hull(np.arange(1000), np.arange(300) - 200, np.ones((1000, 300)))
    files = iter([michell.HullFile(michell.Vessel([hull]), None, (), (), ())])
    monkeypatch.setattr("michell_design.cases.reading.read_file", warns(lambda *_, **__: next(files)))
    Path("case.toml").write_text("format = 1\n" + '[[bodies]]\nfile = "hull.csv"\n' * 100)
    with pytest.raises(michell.InputError, match="vessel's limit"):
        read_case("case.toml")

    hulls = iter([hull] * 100)
    with pytest.raises(michell.InputError, match="vessel's limit"):
        michell.Vessel(hulls)
    assert len(list(hulls)) == 33
