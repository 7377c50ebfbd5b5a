"""Tables with the faults and habits of real ones, held against the hull that they tabulate."""

import random
from pathlib import Path

import numpy as np
import pytest

import empirical
from michell import Hull, InputError, read_file, wave_resistance
from michell.files.text import cells
from michell.files.text.numerals import parse_number

INPUTS = Path(__file__).parents[2] / "inputs"
CONTROL = (INPUTS / "a2_control.csv").read_text()
ROWS = [line.split(",") for line in CONTROL.splitlines()]
AFLOAT = {"draft": 1.5}
NUMBERED = AFLOAT | {"length": 30}


def joined(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def with_cells(form, header=ROWS[0]):
    return [header, *([row[0], *(form(float(cell)) for cell in row[1:])] for row in ROWS[1:])]


@pytest.fixture
def read(tmp_path):
    def from_text(content, saved_as="utf-8", **options):
        (tmp_path / "hull.csv").write_text(content, encoding=saved_as)
        return read_file(tmp_path / "hull.csv", **(options or AFLOAT))

    return from_text


def assert_right(file, warning=None, volume=104):
    assert file.vessel.hydrostatics.volume == pytest.approx(volume, rel=0.005)
    expected = warning if isinstance(warning, tuple) else (warning,) * bool(warning)
    assert len(file.warnings) == len(expected)
    assert all(words in finding for words, finding in zip(expected, file.warnings, strict=True))


FILES = [
    ("a2_control.csv", AFLOAT, 104, None),
    ("a2_no_baseline_column.csv", AFLOAT, 104, "bottom is not in the table"),
    ("a3_waterlines_from_1.csv", NUMBERED | {"waterlines": [0, 0.5, 1, 1.5, 2]}, 104, None),
    ("a10_merged_cells.xlsx", {"draft": 1.25}, 34.67, None),
    ("b5_thousands_points.csv", AFLOAT, 104, "'1.052' was read as 1052"),
    ("c2_chine_table.csv", {"draft": 0.15}, 0.249, ("straight from station to station", "only 5 stations")),
    ("c4_dwl_column.csv", AFLOAT, 104, "DWL was placed at 1.5"),
    ("c5_chinese_labels.csv", NUMBERED, 104, None),
    ("c5_two_row_header.csv", NUMBERED, 104, "'1000 BUTT'"),
    ("c6_feet_and_inches.tsv", AFLOAT, 104, None),
    ("c6_inch_fractions.csv", AFLOAT, 104, None),
    ("c6_sixteenths.csv", AFLOAT, 104, None),
    ("c6_x_for_no_hull.csv", AFLOAT, 104, None),
]


@pytest.mark.parametrize(("name", "options", "volume", "warning"), FILES)
def test_each_file_gives_its_hull(name, options, volume, warning):
    file = read_file(INPUTS / name, **options)
    assert_right(file, warning, volume)
    assert file.vessel.hydrostatics.draft == pytest.approx(options["draft"], rel=0.005)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        (
            "a3_waterlines_from_1.csv",
            NUMBERED | {"waterline_spacing": 0.5},
            r"waterlines=\[0.0, 0.5, 1.0, 1.5, 2.0\] if it is the baseline",
        ),
        ("a3_bare_waterline_numbers.csv", NUMBERED, "Give waterlines as a list. Waterline 1 may be the baseline"),
        ("a3_waterlines_from_1.csv", AFLOAT, r"Give station_spacing \(or length\) and waterlines as a list"),
        ("a7_transom_and_stem_rows.csv", {"draft": 1.6, "length": 40}, "Row 2, column 1: 'Transom' labels offsets"),
        ("c9_empty_column.csv", {"draft": 1}, "The half-breadth column is empty"),
    ],
)
def test_each_file_gets_its_question(name, options, message):
    with pytest.raises(InputError, match=message):
        read_file(INPUTS / name, **options)


def test_a_header_of_two_rows_may_stand_down_the_side(read):
    rows = [line.split(",") for line in (INPUTS / "c5_two_row_header.csv").read_text().splitlines()]
    assert_right(read(joined(turned(rows)), **NUMBERED), "'1000 BUTT'")


def test_a_column_of_negative_drag_is_turned():
    test = empirical.read_towing_test(INPUTS / "c8_negative_drag.csv")
    assert test.resistance.tolist() == [8.25, 17.35, 29.75]
    assert "whole column 'Fx (N)' is negative" in test.warnings[0]


@pytest.mark.parametrize(
    ("title", "station", "waterline", "encoding"),
    [
        ("半宽 (毫米)", "站号", "{}水线", "gbk"),
        ("半寬 (毫米)", "站號", "{}水線", "cp950"),
        ("半幅 (ミリ)", "ステーション", "{}水線", "cp932"),
        ("반폭 (mm)", "스테이션", "{}수선", "cp949"),
        ("Полушироты, мм", "Шпангоут", "{} ВЛ", "cp1251"),
        ("Halbe Breiten in mm", "Spant", "Wasserlinie {}", "cp1252"),
        ("Demi-largeurs (mm)", "Couple", "Ligne d'eau {}", "cp1252"),
        ("Semimangas (mm)", "Sección", "Línea de agua {}", "cp1252"),
        ("Semilarghezze (mm)", "Ordinata", "Linea d'acqua {}", "cp1252"),
        ("Meias bocas (mm)", "Baliza", "Linha d'água {}", "cp1252"),
        ("Halve breedten (mm)", "Spant", "Waterlijn {}", "cp1252"),
        ("Halvbredder (mm)", "Spant", "{}VL", "cp1252"),
    ],
)
def test_labels_in_other_languages(read, title, station, waterline, encoding):
    rows = with_cells(lambda y: f"{1000 * y:.0f}", [station, *(waterline.format(500 * j) for j in range(5))])
    rows[1:] = [[str(i), *row[1:]] for i, row in enumerate(rows[1:])]
    assert_right(read(f"{title}\n{joined(rows, ';')}", "utf-8", **NUMBERED))
    assert_right(read(f"{title}\n{joined(turned(rows), ';')}", encoding, **NUMBERED))
    names = [station, waterline.format("").strip(), title]
    points = [
        [row[1][0], z, y] for row in enumerate(ROWS[1:]) for z, y in zip(ROWS[0][1:], rows[row[0] + 1][1:], strict=True)
    ]
    assert_right(
        read(joined([[names[2], f"{names[1]} (m)", f"{names[0]} (m)"], *(p[::-1] for p in points)], ";"), encoding)
    )


def feet(metres, marks="{}' {}\""):
    whole, inches = divmod(round(metres / 0.0254 * 16), 192)
    inches = f"{inches // 16} {inches % 16}/16"
    return marks.format(whole, inches) if whole else f'{inches}"'


METRIC = ["x (m)", *(f"{z} m" for z in ROWS[0][1:])]
FORMS = {
    "feet and inches": joined(with_cells(feet, METRIC), "\t"),
    "between spaces": joined(with_cells(feet, ["x(m)", *(f"{z}m" for z in ROWS[0][1:])]), "  "),
    "primes": joined(with_cells(lambda y: feet(y, "{}\u2032-{}\u2033"), METRIC), ";"),
    "inches alone": joined(with_cells(lambda y: f'{y / 0.0254:.2f}"', METRIC)),
    "labels in feet": joined(with_cells(feet, ["x (m)", *(f"WL {feet(z / 2 + 1e-4)}" for z in range(5))]), "\t"),
    "labels in an unknown language": joined([["x", *(f"{z}WO" for z in ROWS[0][1:])], *ROWS[1:]]),
    "three rows of header": "Station (m),Half-breadths,,,,Heights\n,WL,WL,WL,WL,WL\n" + CONTROL[1:],
    "a vanishing offset": CONTROL.replace("0,0.000,0.000", "0,0.000,1e-320", 1),
    "labels in two units": joined([["x (m)", "0", "500 mm", "1 m", "1.5 m", "2 m"], *ROWS[1:]]),
    "crosses, turned": joined(turned(with_cells(lambda y: f"{y}" if y else "X"))),
    "crosses between spaces": joined(with_cells(lambda y: f"{y}" if y else "x"), " "),
    "a group over the waterlines": "Station (m),Half-breadths (m),,,,\n" + CONTROL[1:],
    "blank points first": "x,z,y\n"
    + joined([[r[0], z, y if float(y) else ""] for r in ROWS[1:] for z, y in zip(ROWS[0][1:], r[1:], strict=True)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_hull(read, form):
    assert_right(read(FORMS[form]))


@pytest.mark.parametrize(
    ("text", "value"),
    [("23-3/8", 23.375), ("5/16", 0.3125), ("2'6", 2.5), ("-1'-6\"", -1.5), ("9/8", None), ("1-2-9", None)],
)
def test_numbers_off_a_rule(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (CONTROL + "Skeg,1,2,1,2,1\n", "'Skeg' (row 13"),
        (CONTROL + "A long remark on it,,1,,,\n", "'A long remark on it'"),
        (joined([[*row, "2.1" if i else "Deck"] for i, row in enumerate(ROWS)]), "'Deck' (row 1, column 7"),
        (
            joined([[*ROWS[0], "Keel z", "Deck z", "Deck y"], *([*row, "0", "2", row[-1]] for row in ROWS[1:])]),
            "'Deck y'",
        ),
        (CONTROL.replace("1.920\n", "1.920,,,7\n", 1), "column 9"),
        (FORMS["blank points first"].replace("\n", ",5\n").replace("y,5", "y,girth"), "'girth'"),
        (
            "Station,Half-breadths,,,,,Heights,\n"
            + joined([[*row, *(("0.2", "0.4") if i else ("1", "2"))] for i, row in enumerate(ROWS)]),
            "'1' (row 2, column 7)",
        ),
    ],
    ids=range(7),
)
def test_numbers_that_are_not_used_are_named(read, content, name):
    assert_right(read(content), name)


@pytest.mark.parametrize("nothing", ["", "0"])
def test_an_emptied_line_is_named(read, nothing):
    rows = [ROWS[0], *([*row[:2], nothing, *row[3:]] for row in ROWS[1:])]
    assert any("waterline at z = 0.5 m is empty" in warning for warning in read(joined(rows)).warnings)
    rows = [[row[0], *[nothing] * 5] if row[0] == "12" else row for row in ROWS]
    assert any("station at x = 12 m is empty" in warning for warning in read(joined(rows)).warnings)


def test_blanks_over_the_broadest_part_are_warned_of_only_under_water(read):
    content = joined([[*row[:-1], ""] if row[0] in ("12", "15", "18") else row for row in ROWS])
    assert_right(read(content))
    assert "z = 2 m is empty at x = 12 m" in read(content, draft=1.8).warnings[0]


def test_a_station_of_crosses_needs_its_position(read):
    with pytest.raises(InputError, match="'Stem' labels offsets"):
        read((INPUTS / "c6_x_for_no_hull.csv").read_text().replace("30,", "Stem,"))


def test_a_table_that_starts_far_above_the_baseline_is_warned_of(read):
    assert "cut off flat" in read(joined([[row[0], *row[3:]] for row in ROWS]), waterline=2).warnings[0]


@pytest.mark.parametrize(("stations", "waterlines", "stated"), [(4, 6, 40), (6, 6, 15), (21, 2, 60), (21, 6, None)])
def test_a_table_is_called_coarse_only_where_its_waves_are_wrong(read, stations, waterlines, stated):
    def grid(stations, waterlines):
        x, z = np.linspace(0, 30, stations), np.linspace(-1.5, 0, waterlines)
        return x, z, 1.5 * np.outer(np.sin(np.pi * x / 30).round(9) ** 1.5, np.cos(np.pi * z / 3).round(9))

    x, z, y = grid(stations, waterlines)
    file = read(joined([["x", *map(str, z)], *np.column_stack([x, y]).astype(str)]), waterline=0)
    speeds = np.array([0.3, 0.35, 0.4, 0.5]) * (9.81 * 30) ** 0.5
    found, exact = (wave_resistance(hull, speeds).resistance for hull in (file.vessel, Hull(*grid(121, 41))))
    error = 100 * np.abs(found / exact - 1).max()
    assert [f"typically by {stated} %" in warning for warning in file.warnings] == [True] * bool(stated)
    assert error > stated / 2 if stated else error < 5


@pytest.mark.parametrize("separator", ",\t ")
def test_too_many_offsets_are_refused_before_a_cell_is_made(read, monkeypatch, separator):
    monkeypatch.setattr(cells, "_sheet", None)
    with pytest.raises(InputError, match="limit of 4,000,000 offsets"):
        read((separator.join(["1"] * 2100) + "\n") * 2100)


def test_only_an_input_error_comes_of_a_damaged_table(read, tmp_path):
    dice = random.Random(1)
    pieces = [*"0123456789.,;-'\"\n\t /x", "", "1e300", "1e-320", "DWL", "水线", "1/0", "mm", ",,,"]
    texts = [(INPUTS / name).read_text("utf-8") for name, *_ in FILES if "xlsx" not in name] + list(FORMS.values())
    for content in texts * 10 + [(INPUTS / "c8_negative_drag.csv").read_text()] * 100:
        towed = "Fx" in content
        for _ in range(dice.randint(1, 3)):
            start = dice.randint(0, len(content) // dice.choice([1, 6]))
            content = content[:start] + dice.choice(pieces) + content[start + dice.choice([0, 1, 1, 5, 40]) :]
        try:
            if towed:
                (tmp_path / "runs.csv").write_text(content, encoding="utf-8")
                assert np.isfinite(empirical.read_towing_test(tmp_path / "runs.csv").resistance).all()
            else:
                assert np.isfinite(read(content, **NUMBERED, fair=False).vessel.hydrostatics.volume)
        except InputError:
            continue
