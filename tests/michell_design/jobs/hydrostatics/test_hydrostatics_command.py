"""``michell hydrostatics`` and its picture, held against Wigley's hull in closed form."""

import dataclasses
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import michell
from michell_design import read_case
from michell_design.jobs.hydrostatics.plot import plot_lines

VOLUME = 4 / 9 * 40 * 3 * 2


@pytest.fixture(autouse=True)
def _catamaran(command):
    command("example catamaran")


def test_json_has_the_vessel_and_each_body(record):
    result = record("hydrostatics catamaran.toml --density 1000")
    assert (result["volume"], result["mass"]) == pytest.approx((2 * VOLUME, 2000 * VOLUME), rel=1e-3)
    assert [body["centre_of_buoyancy"][1] for body in result["bodies"]] == [5, -5]
    assert result["bodies"][0]["block_coefficient"] == pytest.approx(4 / 9, rel=1e-3)


def test_the_table_has_a_column_for_each_body(command):
    volumes = re.search(r"Volume +m\^3(.*)", command("hydrostatics catamaran.toml").stdout)[1].split()
    assert list(map(float, volumes)) == pytest.approx([2 * VOLUME, VOLUME, VOLUME], rel=1e-3)


def test_a_submerged_body_has_no_waterplane(command):
    michell.write_hull(michell.shapes.spheroid(20, 2, 3), "a.csv")
    assert re.search(r"Centre of flotation, x +m +-", command("hydrostatics a.csv --plot a.svg").stdout)


@pytest.mark.parametrize(("name", "signature"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_suffix_chooses_the_format(command, name, signature):
    command(f"hydrostatics catamaran.toml --plot {name}")
    assert Path(name).read_bytes().startswith(signature)


def test_a_name_stays_text(command):
    name = "<script>$\\frac{$ \x1b"
    michell.write_hull(dataclasses.replace(michell.shapes.wigley(40, 3, 2), name=name), "a.csv")
    command("hydrostatics a.csv --spacing 9 --plot a.svg")
    assert not [element for element in ElementTree.parse("a.svg").iter() if element.tag.endswith("script")]


def test_the_long_views_are_true_to_scale_and_the_notes_are_shown():
    figure = plot_lines(dataclasses.replace(read_case("catamaran.toml"), notes=("Taken as feet.",)))
    assert "Taken as feet." in [text.get_text() for text in figure.texts]
    for axes in figure.axes[1:3]:
        (left, bottom), (right, top) = axes.transData.transform([(0, 0), (1, 1)])
        assert right - left == pytest.approx(top - bottom)


@pytest.mark.parametrize(("name", "message"), [("a.doc", ".png"), ("no/a.png", "write"), ("catamaran.toml", "input")])
def test_a_plot_that_cannot_be_written_leaves_nothing(command, folder, name, message):
    assert message in command(f"hydrostatics catamaran.toml --plot {name}", status=1).stderr
    assert [path.name for path in folder.iterdir()] == ["catamaran.toml"]
