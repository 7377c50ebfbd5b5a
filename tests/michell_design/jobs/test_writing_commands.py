"""``michell convert`` and ``michell example``: what they write, and what they leave alone."""

import os
from pathlib import Path

import pytest

import michell
from michell_design import read_case
from michell_design.cases.case import protect_files


def test_one_body_becomes_one_table(command):
    command("example monohull")
    command("convert monohull.toml hull.csv")
    assert (michell.read_hull("hull.csv"),) == read_case("monohull.toml").vessel.hulls
    command("convert monohull.toml hull.csv")  # The file that was named is replaced.


def test_several_bodies_become_tables_and_the_same_case(command):
    command("example trimaran")
    with Path("trimaran.toml").open("a") as file:
        file.write('[floating]\nsinkage = 0.2\n[water]\nkind = "fresh"\n')
    written = command("convert trimaran.toml out.csv").stdout
    assert written.split()[1::2] == ["out-1.csv", "out-2.csv", "out-3.csv", "out.toml"]
    before, after = read_case("trimaran.toml"), read_case("out.toml")
    for attribute in ("name", "vessel", "water", "speeds"):
        assert getattr(after, attribute) == getattr(before, attribute)

    assert "--force" in command("convert trimaran.toml out.csv", status=1).stderr
    command("convert trimaran.toml out.csv --force")


def test_a_mesh_holds_all_bodies(command, record):
    command("example catamaran")
    command("convert catamaran.toml both.stl")
    bodies = record("hydrostatics both.stl --waterline 0")["bodies"]
    assert [body["volume"] for body in bodies] == pytest.approx([4 / 9 * 40 * 3 * 2] * 2, rel=0.01)


@pytest.mark.parametrize("arguments", ["a.csv a.csv", "a.csv link.csv", "b.toml a.csv", "b.toml b.csv --spacing 9"])
def test_an_input_is_never_overwritten(command, folder, arguments):
    michell.write_hull(michell.shapes.wigley(40, 3, 2), "a.csv")
    os.link("a.csv", "link.csv")
    Path("b.toml").write_text('format = 1\n[[bodies]]\nfile = "a.csv"')
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert "is an input" in command(f"convert {arguments} --force", status=1).stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_an_unknown_format_is_refused(command):
    command("example catamaran")
    assert ".csv, .stl or .toml" in command("convert catamaran.toml a.obj", status=1).stderr


def test_the_examples_are_listed(command):
    names = {line.split()[0] for line in command("example").stdout.splitlines()}
    assert names >= {"monohull", "catamaran", "trimaran", "swath", "tandem-swath"}
    assert "tandem-swath" in command("example dinghy", status=2).stderr


def test_an_example_replaces_a_file_only_by_force(command):
    Path("mine.toml").write_text("mine")
    command("example swath --output mine.toml", status=1)
    assert Path("mine.toml").read_text() == "mine"
    command("example swath --output mine.toml --force")
    assert len(read_case("mine.toml").vessel.hulls) == 4


def test_a_file_that_an_input_brings_with_it_is_not_overwritten(folder):
    for name in ("in.mlt", "useroff1.csv"):
        (folder / name).write_text("0")
    with pytest.raises(michell.InputError, match="is an input"):
        protect_files([folder / "in.mlt"], folder / "useroff1.csv")
