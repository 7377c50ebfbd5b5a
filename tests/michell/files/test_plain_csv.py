"""The plain CSV layout: what is written comes back, and what is wrong is pointed at."""

import csv
import errno
import io
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import michell
from michell import Hull, InputError, read_hull, write_hull
from michell.files.text import cells

TABLE = """\
x \\ z,-2,-1,0
0,0,0.1,0.2
10,0.5,0.8,1
20,0,0,0
"""
FORMAT = "# michell hull format 1\n"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """One scratch file, which Hypothesis's examples can share."""
    return tmp_path_factory.mktemp("tables") / "hull.csv"


def table_hull(**keywords):
    return Hull([0, 10, 20], [-2, -1, 0], [[0, 0.1, 0.2], [0.5, 0.8, 1], [0, 0, 0]], **keywords)


@given(
    seed=st.integers(0, 2**32 - 1),
    name=st.text(st.characters()),
    kind=st.sampled_from(["hull", "strut", "pontoon"]),
    y=st.floats(-1e3, 1e3),
    transom=st.sampled_from(["open", "closed"]),
    slender=st.booleans(),
    top=st.sampled_from([-3.0, 0.0, 0.05]),
)
def test_a_hull_round_trips_exactly(path, seed, top, **keywords):
    random = np.random.default_rng(seed)
    stations = np.cumsum(random.uniform(0.1, 9, 7)) - 20
    waterlines = np.cumsum(random.uniform(0.1, 1, 4))
    hull = Hull(stations, waterlines - waterlines[-1] + top, random.random((7, 4)), **keywords)
    write_hull(hull, path)
    assert read_hull(path) == hull


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(TABLE.encode(), id="clean"),
        pytest.param(TABLE.encode("utf-8-sig"), id="byte-order mark"),
        pytest.param(TABLE.encode("utf-16"), id="UTF-16"),
        pytest.param(("# Frégate\n" + TABLE).encode("cp1252"), id="code page"),
        pytest.param(TABLE.replace("\n", "\r\n").encode(), id="CRLF"),
        pytest.param(TABLE.replace("\n", "\r").encode(), id="CR"),
        pytest.param(TABLE.replace("\n", ",,\n,,,,,\n\n").encode(), id="padding"),
        pytest.param(TABLE.replace(",", " , ").encode(), id="spaces"),
        pytest.param(('# y = half-breadth,"in m\n' + TABLE).encode(), id="prose comment"),
    ],
)
def test_the_way_a_file_was_saved_does_not_matter(path, content):
    path.write_bytes(content)
    assert read_hull(path) == table_hull()


def test_keywords_override_the_file(path):
    write_hull(table_hull(name="Kept", y=3, slender=True, transom="closed"), path)
    hull = read_hull(str(path), y=0, slender=False, transom="open", kind="strut")
    assert hull == table_hull(name="Kept", kind="strut")


@pytest.mark.parametrize("name", ["=1+1", "a,=1+1", "a;=1+1", "a\t=1+1", 'a"\n=1+1'])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_name_cannot_become_a_spreadsheet_formula(path, name, separator):
    write_hull(table_hull(name=name), path)
    rows = csv.reader(io.StringIO(path.read_text()), delimiter=separator)
    (cell,) = [cell for row in rows for cell in row if "1+1" in cell]
    assert cell.startswith("# name")


def test_keywords_survive_a_spreadsheet(path):
    hull = table_hull(name='The "Tern", mark 2', transom="closed")
    write_hull(hull, path)
    rows = list(csv.reader(io.StringIO(path.read_text())))
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(row + [""] * (4 - len(row)) for row in rows)
    assert read_hull(path) == hull


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "has no offsets"),
        ("PK\3\4\0\0", "not a (text file|sound xlsx)"),
        ("x" * 200_000, "has no offsets"),
        ("x,-1,0\n0,1,1\n", "fewer than two stations"),
        (TABLE[:-3], "Row 4 has 2 half-breadths for 3 columns"),
        (TABLE.replace("0.8", "O.8"), "Row 3, column 3: 'O.8' is not a finite number"),
        (TABLE.replace("0.8", "0_8"), "Row 3, column 3: '0_8'"),
        (FORMAT + TABLE.replace("0.8", "nan"), "Row 4, column 3: 'nan'"),
        (FORMAT + TABLE.replace("0.8", ""), "Row 4, column 3: ''"),
        (TABLE.replace("0.8", "-0.8"), "Row 3, column 3: half-breadth -0.8 is negative"),
        ("# A comment\n\n" + TABLE.replace("20,", "10,"), "Row 6, column 1: station 10 follows 10"),
        (FORMAT + TABLE.replace("-2,-1", "-1,-2"), "Row 2, column 3: height -2 follows -1"),
        (TABLE.replace("0.8", "80"), "20 m long, 160 m wide.*station_spacing"),
        ("x,-1,0\n0,0,0\n1,0,0\n", "Every half-breadth is zero"),
        ("# michell hull format 3\nanything", "format 3.*Upgrade michell"),
        (FORMAT + '# trasnom = "open"\n' + TABLE, "Row 2: 'trasnom' is not a setting.*transom"),
        (FORMAT + "# transom = open\n" + TABLE, "Row 2: cannot read 'open'.*double quotes"),
        (FORMAT + '# transom = "ajar"\n' + TABLE, "transom.*ajar"),
        (FORMAT + '# slender = "no"\n' + TABLE, "slender"),
        (FORMAT + "# name = 5415\n" + TABLE, "name"),
        (FORMAT + "# y = [1, 2]\n" + TABLE, r"\by\b"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_a_fault_is_named_with_its_place(path, content, message):
    path.write_text(content)
    with pytest.raises(InputError, match=message) as caught:
        read_hull(path)
    assert str(caught.value).startswith(f"{path}: ")


@given(start=st.integers(0, 110), length=st.integers(0, 8), patch=st.text('0123456789.,-e#="\n x', max_size=6))
def test_a_damaged_file_gives_a_sound_hull_or_an_input_error(path, start, length, patch):
    content = FORMAT + '# y = 1.5\n# kind = "strut"\n' + TABLE
    path.write_text(content[:start] + patch + content[start + length :])
    try:
        hull = read_hull(path)
    except InputError:
        return
    assert hull.hydrostatics.volume > 0


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: Cannot read"):
        read_hull(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_hull(tmp_path)


@pytest.mark.parametrize(("module", "limit"), [(cells, "MAX_TEXT_BYTES"), (cells, "MAX_CELLS")])
def test_a_table_past_a_limit_is_refused(path, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 8)
    path.write_text(TABLE)
    with pytest.raises(InputError, match=r"limit (is|of) 8\b"):
        read_hull(path)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "hull.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_hull(table_hull(), path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and permissions")
def test_rewriting_keeps_links_and_permissions(tmp_path):
    path, link = tmp_path / "hull.csv", tmp_path / "link.csv"
    path.touch(mode=0o600)
    link.symlink_to(path)
    write_hull(table_hull(), link)
    assert read_hull(path) == table_hull()
    assert path.stat().st_mode & 0o777 == 0o600


def test_the_writer_refuses_a_vessel_and_a_missing_folder(tmp_path):
    with pytest.raises(InputError, match="one body"):
        write_hull(michell.Vessel.catamaran(table_hull(), spacing=9), tmp_path / "hull.csv")
    with pytest.raises(InputError, match="Cannot write"):
        write_hull(table_hull(), tmp_path / "absent" / "hull.csv")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *((name, 3) for name in ("length", "beam", "design_draft", "station_spacing", "waterline_spacing")),
        ("stations", [0, 1, 2]),
        ("waterlines", 5),
        ("units", "ft"),
    ],
)
def test_an_option_that_would_size_the_table_is_said_to_be_ignored(path, name, value):
    path.write_text(FORMAT + TABLE, encoding="utf-8")
    with pytest.warns(michell.RangeWarning, match=f"{name} does not apply to this kind of file"):
        assert read_hull(path, **{name: value}) == table_hull()


def test_metres_may_be_stated_again(path):
    path.write_text(FORMAT + TABLE, encoding="utf-8")
    assert michell.read_file(path, units="m").warnings == ()
