"""Blocks of sections, held against the Wigley hull's closed-form volume and against boxes."""

import numpy as np
import pytest

import michell
from michell.files.sections.reader import read_sections

LENGTH, BEAM, DRAFT = 20.0, 2.0, 1.25
VOLUME = 4 / 9 * LENGTH * BEAM * DRAFT


def wigley_sections():
    """Each with its own number of points."""
    for index, x in enumerate(np.linspace(0, LENGTH, 21)):
        z = np.linspace(0, DRAFT, 18 + index % 5)
        y = BEAM / 2 * (1 - (2 * x / LENGTH - 1) ** 2) * (1 - (1 - z / DRAFT) ** 2)
        yield index, x, list(zip(y, z, strict=True))


def blocks(heading, point, title=""):
    return title + "".join(
        heading.format(index=index, x=x, count=len(points))
        + "".join(point.format(x=x, y=y, z=z, port=-y) + "\n" for y, z in points)
        for index, x, points in wigley_sections()
    )


def read(tmp_path, text, **options):
    path = tmp_path / "hull.txt"
    path.write_text(text, encoding="utf-8")
    return michell.read_hull(path, **{"bow": "+x", "waterline": DRAFT} | options)


LAYOUTS = {
    "x, count, name": blocks("{x},{count},sec{index}\n", "{y:.5f},{z:.5f}"),
    "x, count": blocks("{x} {count}\n", "{y:.5f} {z:.5f}", "Hull 7\n21\n"),
    "count, x": blocks("{count} {x} frame\n", "{y:.5f} {z:.5f}"),
    "labelled": blocks("\nStation {index}  x = {x} m\ny z\n", "{y:.5f}\t{z:.5f}"),
    "z first": blocks("Station {index} at {x}\nheight, half-breadth\n", "{z:.5f}, {y:.5f}"),
    "comments": blocks("# x={x}\n", "{y:.5f} {z:.5f}"),
    "lone x": blocks("{x}\n", "{port:.5f} {z:.5f}", "Lines of 1987\n21\n"),
    "x and count on two lines": blocks("{x}\n{count}\n", "{y:.5f} {z:.5f}"),
    "decimal commas": blocks("{x};{count};s\n", "{y:.5f};{z:.5f}").replace(".", ","),
    "decimal commas and blanks": blocks("{x}\n", "{y:.5f} {z:.5f}").replace(".", ","),
    "triples": blocks("\n", "{x} {y:.5f} {z:.5f}", "0\n") + "EOF\n",
    "triples in one run": blocks("", "{z:.5f},{x},{y:.5f}", "z,x,y\n"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_wigley_hull(tmp_path, layout):
    hydrostatics = read(tmp_path, LAYOUTS[layout]).hydrostatics
    assert hydrostatics.volume == pytest.approx(VOLUME, rel=2e-3)
    assert hydrostatics.wetted_area == pytest.approx(0.14879 * LENGTH**2, rel=3e-3)


@pytest.mark.parametrize("heading", ["Station {index}\n", "\n"])
def test_missing_positions_are_asked_for(tmp_path, heading):
    text = blocks(heading, "{y:.5f} {z:.5f}")
    with pytest.raises(michell.InputError, match="station_spacing"):
        read(tmp_path, text)
    assert read(tmp_path, text, station_spacing=2).hydrostatics.volume == pytest.approx(2 * VOLUME, rel=2e-3)


def test_units_come_from_the_file_or_are_asked_for(tmp_path):
    text = "".join(f"x = {x}\n0 0\n1000 0\n1000 2000\n" for x in (0, 4000, 10000))
    with pytest.warns(michell.RangeWarning, match="millimetres"):
        assert read(tmp_path, text).hydrostatics.volume == pytest.approx(25)
    with pytest.raises(michell.InputError, match="units"):
        read(tmp_path, text.replace("0000", "000").replace("4000", "400"))
    assert read(tmp_path, "All in mm\n" + text).hydrostatics.volume == pytest.approx(25)
    assert read(tmp_path, text, units="mm").hydrostatics.volume == pytest.approx(25)


def test_whole_sections_keep_their_centreplane_and_flat_bottom(tmp_path):
    hull = read(tmp_path, "".join(f"x={x}\n4 2\n4 0\n6 0\n6 2\n" for x in (0, 3, 10)))
    assert hull.y == 5
    assert hull.hydrostatics.volume == pytest.approx(25)
    assert hull.hydrostatics.wetted_area == pytest.approx(20 + 25 + 2.5)  # Bottom, sides and bow.


def test_a_flat_above_the_keel_stays_flat(tmp_path):
    text = "".join(f"x={x}\n0 0\n0.1 0\n0.1 0.7\n2 0.7\n2 3\n" for x in (0, 3, 10))
    assert read(tmp_path, text).hydrostatics.volume == pytest.approx(20 * (0.07 + 2 * 0.55), rel=1e-4)


def test_a_tunnel_is_pointed_out(tmp_path):
    with pytest.warns(michell.RangeWarning, match="tunnel"):
        read(tmp_path, "".join(f"x={x}\n0 2\n2 2\n2 0\n3 0\n3 3\n" for x in (0, 10, 20)))


@pytest.mark.parametrize("layout", ["x, count, name", "x, count", "labelled", "lone x", "triples"])
@pytest.mark.parametrize("typo", ["0.5O {}", "0.5", "{} O.5"])
def test_a_mistyped_point_is_pointed_out(tmp_path, layout, typo):
    lines = LAYOUTS[layout].splitlines()
    lines[210] = ("9.0 " if layout == "triples" else "") + typo.format(0.5)
    with pytest.raises(michell.InputError, match=r"[Ll]ine \d+"):
        read(tmp_path, "\n".join(lines))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "x,0,1\n0,0,0\n1,1,2\n2,1,2\n3,0,0\n",
        "x,y,z\n" + "".join(f"{x},{x * z / 7},{z}\n" for x in range(5) for z in range(x % 2, 6)),
        "".join(f"{x} {z} {x * z / 7}\n" + "\n" * (z == 5) for x in range(5) for z in range(6)),
        "x,y,z\n" + "".join(f"{x},{x * z / 7},{z}\n" for z in range(6) for x in range(5)),
    ],
)
def test_tables_are_left_to_the_table_reader(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    assert read_sections(tmp_path / "table.csv", {}) is None


def test_a_real_ship(data):
    hull = michell.read_hull(data / "hulls/SecLine.dat", waterline=5)
    assert hull.hydrostatics.volume == pytest.approx(7231, rel=0.03)


def test_rounding_in_the_heights_of_a_long_table_does_not_move_the_keel(data, tmp_path):
    hull = michell.read_hull(data / "hulls" / "dtmb5415_offsets.csv", waterline=6.15)
    x, z = np.meshgrid(hull.stations, hull.waterlines + 6.15, indexing="ij")
    noisy = z.ravel() + 1e-4 * np.random.default_rng(0).integers(-1, 2, z.size)
    points = np.column_stack([x.ravel(), hull.half_breadths.ravel(), noisy])
    np.savetxt(tmp_path / "points.csv", points, fmt="%.4f", delimiter=",", header="x,y,z", comments="")
    volume = michell.read_hull(tmp_path / "points.csv", draft=6.15).hydrostatics.volume
    assert volume == pytest.approx(hull.hydrostatics.volume, rel=1e-4)
