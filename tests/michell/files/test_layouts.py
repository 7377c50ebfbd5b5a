"""Less common ways to list offsets, held against the closed-form volume of the hull that they list."""

import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from michell import InputError, read_file

INPUTS = Path(__file__).parents[2] / "inputs"
WIGLEY = 25 / 9
SIZE = {"length": 10, "draft": 0.625}
X, Z = np.linspace(0, 10, 11), np.linspace(0, 0.625, 6)
Y = 0.5 * np.outer(1 - (X / 5 - 1) ** 2, 1 - (1 - Z / 0.625) ** 2)
SECTIONS = [(x, list(zip(row.round(5), Z, strict=True))) for x, row in zip(X, Y, strict=True)]


@pytest.fixture
def read(tmp_path):
    def from_text(text, name="hull.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_file(tmp_path / name, **(options or {"draft": 0.625}))

    return from_text


def volume(file):
    return file.vessel.hydrostatics.volume


def noted(file, code):
    return "".join(finding for finding in file.notes + file.warnings if finding.code == code)


def joined(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def turned(rows):
    return list(zip(*rows, strict=True))


def blocks(heading, point):
    return "".join(heading.format(x=x) + "".join(point(y, z) + "\n" for y, z in points) for x, points in SECTIONS)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        # Faired along the hull, and straight over five steps of a parabola up it, which lose 1 / (4 * 5²).
        ("wigley_points_in_pairs.csv", {"waterline": 0}, 0.99 * WIGLEY),
        ("points_in_braces.csv", {"draft": 0.625}, WIGLEY),
        ("sections_with_knuckle_flags.txt", {"waterline": 0.615}, WIGLEY),
        ("cells_of_y_z_pairs.csv", SIZE, WIGLEY),
        ("useroff1.csv", SIZE, WIGLEY),
        ("shared_station_row.csv", SIZE, 55 / 18),
        ("three_tables.txt", {"draft": 0.625}, 0.944 * WIGLEY),  # From station 1 to station 9.
    ],
)
def test_each_file_gives_its_hull(name, options, expected):
    assert volume(read_file(INPUTS / name, **options)) == pytest.approx(expected, rel=1e-3)


ORDERS = {
    "pairs": lambda side: [(sign * y, z) for y, z in side for sign in (-1, 1)],
    "to and fro": lambda side: [(sign * (-1) ** i * y, z) for i, (y, z) in enumerate(side) for sign in (-1, 1)],
    "each side from the keel": lambda side: [(sign * y, z) for sign in (-1, 1) for y, z in side],
    "each side from the deck": lambda side: [(sign * y, z) for sign in (-1, 1) for y, z in side[::-1]],
    "by breadth": sorted,
    "one side shuffled": lambda side: random.Random(1).sample(side, len(side)),
    "both shuffled": lambda side: random.Random(2).sample([*side, *((-y, z) for y, z in side)], 2 * len(side)),
}


@pytest.mark.parametrize(
    ("order", "centre"), [*((order, 0) for order in ORDERS), ("pairs", 7), ("each side from the keel", 7)]
)
def test_points_in_any_order_give_a_section_with_a_bulb_and_flare(read, order, centre):
    side = [(0, 0), (0.1, 0), (0.5, 0.2), (0.6, 0.4), (0.3, 0.7), (0.2, 1), (0.4, 1.5), (1.2, 2)]
    area = sum((y0 + y1) * (z1 - z0) for (y0, z0), (y1, z1) in pairwise(side))
    text = "".join(f"x = {x}\n" + joined((y + centre, z) for y, z in ORDERS[order](side)) for x in (0, 4, 10))
    file = read(text, waterline=2)
    assert volume(file) == pytest.approx(10 * area, rel=2e-3)
    assert noted(file, "points-reordered")


def test_a_tall_tunnel_is_not_put_in_order_of_height(read):
    file = read("".join(f"x={x}\n0 5\n1 5\n1 0\n2 0\n2 6\n" for x in (0, 10, 20)), waterline=2)
    assert noted(file, "sections-double-back")
    assert not noted(file, "points-reordered")


@pytest.mark.parametrize(
    "line", ["{i}. {{{x}, {y}, {z}}}", "({x},{y},{z})", "[{x}, {y}, {z}],", '"{{{x}, {y}, {z}}}"', "{{{x};{y};{z}}}"]
)
def test_points_in_brackets(read, line):
    path = "" if ";" in line else "{0;0;1}\n"
    text = "".join(
        path + "".join(line.format(i=i, x=f"{x:g}", y=f"{y:g}", z=f"{z:g}") + "\n" for i, (y, z) in enumerate(points))
        for x, points in SECTIONS
    )
    assert volume(read(text)) == pytest.approx(WIGLEY, rel=1e-3)


@pytest.mark.parametrize("heading", ["{x}\n6\n", "{x} 6\n", "Frame at {x}\n"])
@pytest.mark.parametrize(("knuckle", "smooth"), [(" 1", " 0"), (" 1", ""), (" K", "")])
def test_flags_after_points(read, heading, knuckle, smooth):
    text = blocks(heading, lambda y, z: f"{y} {z}{knuckle if z == 0.25 else smooth}")
    assert volume(read(text)) == pytest.approx(WIGLEY, rel=1e-3)


def test_heights_of_0_1_and_2_are_no_flags(read):
    text = "".join(f"Section\n{x} 0 0\n{x} 1 0\n{x} 1 1\n{x} 1 2\n" for x in (0, 4, 10))
    assert volume(read(text, waterline=2)) == pytest.approx(40)


def pairs(cell):
    return [[f"x = {x}", *(cell.format(y=y, z=z) for y, z in points)] for x, points in SECTIONS]


@pytest.mark.parametrize(
    "text",
    [
        joined(pairs('"{y}, {z}"')),
        joined(turned(pairs("({y};{z})")), "\t"),
        joined(turned([["No", *range(6)], *pairs("{y},{z}")]), ";"),
        "Points (z, y)\n" + joined([["", *(f"P{i}" for i in range(6))], *pairs("{z},{y}")], "\t"),
        "In mm\n" + joined([[1000 * x, *(f'"{1000 * y:.1f},{1000 * z}"' for y, z in side)] for x, side in SECTIONS]),
    ],
    ids=range(5),
)
def test_a_point_in_each_cell(read, text):
    assert volume(read(text)) == pytest.approx(WIGLEY, rel=1e-3)


@pytest.mark.parametrize(("slip", "message"), [("0.48", "is not a point"), ("48.0,0.5", "probably a typo")])
def test_a_slip_among_such_cells_is_pointed_at(read, slip, message):
    with pytest.raises(InputError, match=f"Row 6, column 6: .*{message}"):
        read(joined(pairs("{y},{z}"), "\t").replace("0.48,0.5", slip))


def test_a_station_among_such_cells_needs_points(read):
    rows = [*pairs("{y},{z}"), ["x = 11", *"------"]]
    for layout in (rows, turned(rows)):
        with pytest.raises(InputError, match="'x = 11' has no points"):
            read(joined(layout, "\t"))


@pytest.mark.parametrize("layout", ["wide", "long"])
def test_waterlines_from_1_are_asked_for_once(read, layout):
    rows = [["Station", *(f"WL {j}" for j in range(1, 6))], *([i, *row[1:]] for i, row in enumerate(Y))]
    if layout == "long":
        rows = [["Station", "Waterline", "y"], *([i, j, Y[i, j]] for i in range(11) for j in range(1, 6))]
    with pytest.raises(InputError, match="Give waterlines as a list"):
        read(joined(rows), **SIZE)
    assert volume(read(joined(rows), **SIZE, waterlines=Z[1:].tolist())) == pytest.approx(WIGLEY, rel=1e-3)


def test_a_labelled_table_under_michlets_name_is_read_by_its_labels(read):
    text = joined([["x", *Z], *np.column_stack([2 * X, Y])])
    assert volume(read(text, "useroff1.csv")) == pytest.approx(2 * WIGLEY, rel=1e-3)


SHARED = [
    line.split("\t")
    for line in (INPUTS / "shared_station_row.csv").read_text().replace('"4,5,6"', "@").replace(",", "\t").splitlines()
]


@pytest.mark.parametrize("label", ["4-6", "4 to 6", "St 4, 5 and 6", "4 & 5 & 6", "4/5/6", "4.0, 4.5, 5.0, 6.0"])
@pytest.mark.parametrize("rows", [SHARED, turned(SHARED), SHARED[:1] + SHARED[:0:-1]], ids=["rows", "columns", "aft"])
def test_one_line_for_several_stations(read, label, rows):
    assert volume(read(joined(rows, "\t").replace("@", label), **SIZE)) == pytest.approx(55 / 18, rel=1e-3)


def test_a_shared_label_that_is_out_of_order_or_also_a_number(read):
    with pytest.raises(InputError, match="'4-8' labels offsets"):
        read(joined(SHARED).replace("@", "4-8"), **SIZE)
    rows = [*SHARED[:6], ["6", *SHARED[5][1:]], *SHARED[6:]]
    assert "write '4 to 5'" in noted(read(joined(rows).replace("@", '"4,5"'), **SIZE), "label-may-be-several")


@pytest.mark.parametrize("title", ["Diagonals", "Stem profile", "Moulds for the ends"])
@pytest.mark.parametrize("separator", ["  ", ","])
def test_other_tables_are_named_and_place_the_stations(read, title, separator):
    header = ["Station", *range(11)]
    rows = [["Heights"], header, ["Position", *(2 * X)], ["Sheer", *[1] * 11], ["Half-breadths"], header]
    rows += [*np.column_stack([Z, Y.T]).round(5), [title], ["Station", 0, 10], [0.5, 1, 1], [0.25, 0.8, 0.8]]
    file = read(joined(rows, separator))
    assert volume(file) == pytest.approx(2 * WIGLEY, rel=1e-3)
    assert f"'Heights' (row 1, column 1), '{title}' (row 13" in noted(file, "unused-numbers")


def test_a_table_goes_on_under_a_subtitle(read):
    header, body = ["x", *Z], np.column_stack([X, Y]).tolist()
    file = read(joined([["Half-breadths"], header, *body[:6], ["Forebody"], header, *body[6:]]))
    assert volume(file) == pytest.approx(WIGLEY, rel=1e-3)


def test_only_an_input_error_comes_of_damage(read):
    dice = random.Random(1)
    pieces = [*'019.,;-"\n\t #{}K', "", "1e300", "Heights\n", "\n\n", "4-6"]
    names = "cells_of_y_z_pairs.csv sections_with_knuckle_flags.txt three_tables.txt shared_station_row.csv"
    for name in [*names.split(), "points_in_braces.csv", "useroff1.csv", "wigley_points_in_pairs.csv"] * 15:
        text = (INPUTS / name).read_text()
        for _ in range(dice.randint(1, 3)):
            start = dice.randint(0, len(text) // dice.choice([1, 6]))
            text = text[:start] + dice.choice(pieces) + text[start + dice.choice([0, 1, 1, 5, 40, 900]) :]
        try:
            assert np.isfinite(
                volume(read(text, name, draft=0.5, fair=False, **{"length": 10} if dice.random() < 0.5 else {}))
            )
        except InputError:
            continue


COMMENTABLE = {
    "wide.csv": (joined([["x", *Z], *np.column_stack([X, Y])]), 4, {}),
    "long.csv": ("x,y,z\n" + joined((x, *point) for x, points in SECTIONS for point in points), 2, {}),
    "braces.csv": ((INPUTS / "points_in_braces.csv").read_text(), 9, {}),
    "blocks.txt": (blocks("x = {x}\n", "{} {}".format), 11, {}),
    "spaced.txt": (blocks("\n", "{} {}".format), 11, {"station_spacing": 1}),
    "useroff1.csv": (joined(Y), 4, SIZE),
}


@pytest.mark.parametrize("name", COMMENTABLE)
def test_a_row_that_is_commented_out_is_noted(read, name):
    text, row, options = COMMENTABLE[name]
    options, lines = options | {"draft": 0.625}, text.splitlines(keepends=True)
    assert not noted(read("# Hull 7, of 1987\n" + text, name, **options), "rows-commented-out")
    file = read("".join([*lines[: row - 1], "# ", *lines[row - 1 :]]), name, **options)
    assert f"row {row} " in noted(file, "rows-commented-out")
    assert volume(file) == volume(read("".join(lines[: row - 1] + lines[row:]), name, **options))
