"""PDStrip's, FreeShip's and DELFTship's files, held against the Wigley hull's closed-form volume."""

import gzip
from pathlib import Path

import numpy as np
import pytest

import michell
from exports import BEAM, DRAFT, LENGTH, VOLUME, WRITERS, delftship, freeship, pdstrip
from michell import InputError, read_file

INPUTS = Path(__file__).parents[2] / "inputs"


def read(tmp_path, content, **options):
    path = tmp_path / "hull.txt"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_file(path, **options)


def test_the_pdstrip_input():
    # A Wigley hull of 10 by 1 by 0.625 m.
    assert michell.read_hull(INPUTS / "c7_pdstrip.out").hydrostatics.volume == pytest.approx(25 / 9, rel=0.005)
    shallower = michell.read_hull(INPUTS / "c7_pdstrip.out", draft=0.5)
    assert shallower.hydrostatics.volume == pytest.approx(20 / 3 * (0.5 - 0.625 * 0.992 / 3), rel=0.005)


def test_the_freeship_input_says_that_it_lacks_its_ends():
    file = read_file(INPUTS / "c3_freeship_offsets.txt", draft=1.5)
    assert file.vessel.hydrostatics.volume == pytest.approx(104 * 1.5 * (0.8 - 0.8**3 / 3), rel=0.005)
    assert any("from x = 0 to 30, but its stations only from 3 to 27" in warning for warning in file.warnings)


SAVED = {
    "as written": lambda text: text,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "utf-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "lower case": str.lower,
    "upper case": str.upper,
    "decimal commas": lambda text: text.replace(".", ","),
    **{
        name: lambda text, mark=mark: "\n".join(mark.join(line.split()) for line in text.splitlines())
        for name, mark in {"tabs": "\t", "commas": ",", "semicolons": ";"}.items()
    },
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("writer", WRITERS)
def test_the_wigley_hull_comes_back(tmp_path, writer, saved):
    file = read(tmp_path, SAVED[saved](WRITERS[writer]()), draft=DRAFT)
    rest = file.vessel.hydrostatics
    assert (rest.volume, rest.length, rest.beam) == pytest.approx((VOLUME, LENGTH, BEAM), rel=0.005)
    assert writer.split()[0] in file.notes[0]
    assert not file.warnings


@pytest.mark.parametrize("writer", WRITERS)
def test_x_runs_forward_and_units_count(tmp_path, writer):
    rest = read(tmp_path, WRITERS[writer](), draft=DRAFT * 0.3048, units="ft").vessel.hydrostatics
    assert rest.volume == pytest.approx(VOLUME * 0.3048**3, rel=0.005)
    assert rest.centre_of_buoyancy[0] == pytest.approx(LENGTH * 0.3048 / 2, rel=0.001)


@pytest.mark.parametrize("half", [True, False])
def test_pdstrip_floats_at_the_ends_of_its_sections(tmp_path, half):
    assert read(tmp_path, pdstrip(half=half)).vessel.hydrostatics.draft == pytest.approx(DRAFT)


@pytest.mark.parametrize(
    "text", [pdstrip(half=True, apart=3), pdstrip(half=False, apart=3), freeship(apart=3)], ids="TFS"
)
def test_a_catamaran_is_two_hulls(tmp_path, text):
    vessel = read(tmp_path, text, draft=DRAFT).vessel
    assert [hull.y for hull in vessel.hulls] == pytest.approx([3, -3], abs=0.001)
    assert vessel.hydrostatics.volume == pytest.approx(2 * VOLUME, rel=0.005)


def test_pdstrip_with_one_side_narrower_keeps_its_volume_and_warns(tmp_path):
    file = read(tmp_path, pdstrip(half=False, starboard=0.4))
    assert file.vessel.hydrostatics.volume == pytest.approx(0.7 * VOLUME, rel=0.005)
    assert file.vessel.hulls[0].y > 0
    assert "not symmetric" in file.warnings[0]


def test_pdstrip_is_read_as_fortran_reads_it(tmp_path):
    sections = "".join(f"{x} 3 0  a remark\n0 2*1.5D0 2*-1\n0.\n" for x in (0, 5, 10))
    assert read(tmp_path, "3, .TRUE., 1\n" + sections).vessel.hydrostatics.volume == pytest.approx(30)


def test_freeship_in_another_language_and_without_knuckles(tmp_path):
    text = freeship().replace("Station", "Шпангоут").replace("Waterline", "Ватерлиния").replace("    KNUCKLE", "")
    volume = read(tmp_path, text.encode("cp1251"), draft=DRAFT).vessel.hydrostatics.volume
    assert volume == pytest.approx(VOLUME, rel=0.005)


def test_freeship_adds_no_breadth_between_the_pieces_of_a_station(tmp_path):
    pieces = {1: [(0, 3), (1, 3), (1, 2), (0, 2)], 2: [(0, 0), (1, 0), (1, 1), (0, 1)]}
    text = "".join(
        f"Station {x:.3f}\n2 segments.\n"
        + "".join(f"SEGMENT {n}\n" + "".join(f"{x} {y} {z} KNUCKLE\n" for y, z in pieces[n]) for n in pieces)
        for x in (0, 10, 20)
    )
    assert read(tmp_path, text, draft=2.5).vessel.hydrostatics.volume == pytest.approx(2 * 1.5 * 20, rel=0.005)


@pytest.mark.parametrize(
    "text",
    [
        "".join(
            f"x = {x}.000\n          0.0000 0.0000\n          1.0000 0.0000\n          1.0000 1.0000\n" for x in (0, 9)
        ),
        "# Waterline 1, knuckle\nx,0,0.5,1\n0,1,1,1\n4,1,1,1\n9,1,1,1\n",
    ],
    ids=["indented blocks", "a table that speaks of a knuckle"],
)
def test_other_layouts_are_not_taken_for_freeship(tmp_path, text):
    assert read(tmp_path, text, draft=1).vessel.hydrostatics.volume == pytest.approx(18)


def test_delftship_with_a_rising_keel(tmp_path):
    # A prism of triangles, 2 m wide at the deck, whose keel lies between two waterlines.
    heights = np.arange(5) / 2
    row = " ".join(f"{y:g}" for y in np.maximum(heights - 0.25, 0) / 2)
    text = "5\n3\n1\n1\n0\n0\n0\n20\n2\n1\n0 0.5 1 1.5 2\n" + "".join(f"{x} {row} 2.25 1 0.25\n" for x in (0, 10, 20))
    assert read(tmp_path, text, waterline=2.25).vessel.hydrostatics.volume == pytest.approx(40, rel=0.005)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (pdstrip()[:2000], "cut short"),
        (pdstrip().replace("21 T", "20 T"), "announces 20 sections"),
        (pdstrip().replace(" 0.0000\n", "\n", 1), "Line"),
        (pdstrip().replace("21 T", "2001 T"), "from 2 to 2,000"),
        (freeship().replace("  5.0000", "  5.O000", 1), "a point x, y, z"),
        (freeship().replace("Station 5", "Staton 5"), "under a station's heading"),
        ("Waterline" + freeship().partition("Waterline")[2], "add stations"),
        (delftship().replace("0 // Read flat", "1 // Read flat"), "flat of bottom"),
        (delftship().replace("1 // Read deck", "0 // Read deck"), "a station's row"),
    ],
    ids=range(9),
)
def test_a_fault_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, draft=1)
