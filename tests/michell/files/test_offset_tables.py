"""Offset tables as people keep them: each gives the hull of the clean file, or says what is missing."""

import gzip
import random

import numpy as np
import openpyxl
import pytest

from michell import InputError, read_file
from michell.files.tables import read_table
from michell.files.text import workbook
from michell.files.text.disk import read_bytes

# A lopsided hull, so that a table read backwards or upside down shows.
X = np.linspace(0, 40, 11)
Z = np.array([0, 0.5, 1, 1.5, 2, 2.5])
Y = np.round(3 * np.outer((1 - (X / 40) ** 2) * (0.3 + X / 40), 1 - (1 - Z / 2.5) ** 2), 3)


def wide(corner="x", height="{:g}", x=X, z=Z, y=Y, zero="0"):
    header = [corner, *(height.format(value) for value in z)]
    return [header, *([f"{at:g}", *(f"{v:g}" if v else zero for v in row)] for at, row in zip(x, y, strict=True))]


def long(header=("x", "z", "y"), x=X, z=Z, y=Y):
    return [list(header), *([f"{x[i]:g}", f"{z[j]:g}", f"{y[i, j]:g}"] for i, j in np.ndindex(y.shape))]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def joined(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def read(tmp_path, content, **options):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, {"fair": False} | options)


def assert_clean(contents, unused=None):
    (body,) = contents.bodies
    for found, expected in ((body.stations, X), (body.heights, Z), (body.half_breadths, Y)):
        np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-12)
    assert [unused in finding for finding in contents.findings.warnings] == [True] * bool(unused)


CLEAN = joined(wide())
SHARES = {"x": X / 40, "z": Z / 2, "y": Y / Y.max()}
MAIN = {"length": 40, "beam": 2 * Y.max(), "design_draft": 2}
BARE = [row[1:] for row in wide()[1:]]
NUMBERED = wide("Station", "WL-{:g}", np.arange(11), np.arange(6))
HEIGHTS = "Heights above base\nx,Keel,Sheer\n" + "".join(f"{x:g},0.1,3\n" for x in X)
FORMS = {
    "clean": (CLEAN, {}),
    "UTF-16 without a mark": (CLEAN.encode("utf-16-le"), {}),
    "named encoding": (("Судно\n" + CLEAN).encode("cp1251"), {"encoding": "cp1251"}),
    "gzip": (gzip.compress(CLEAN.encode()), {}),
    "decimal commas": ("sep=;\n" + joined(wide(), ";").replace(".", ","), {}),
    "quoted decimal commas": (joined([[f'"{c.replace(".", ",")}"' for c in row] for row in wide()]), {}),
    "tabs": (joined(wide(""), "\t"), {}),
    "spaces": (joined(wide("x (m)", "WL {:g}"), " "), {}),
    "spaces, no corner": (joined(wide(""), "  "), {}),
    "spaces, wordy corner": (joined(wide("x \\ z"), "  "), {}),
    "fixed columns": (joined([[c.rjust(8) for c in row] for row in wide(zero="")], ""), {}),
    "header in a comment": ("# " + joined(wide(), " "), {}),
    "titles": ("Hull 25, rev. 3\nLpp,40,B,6,T,2\nDraft 2000 mm\n\n" + CLEAN + "\nDrawn in 1998\n", {}),
    "dashes": (joined(wide(zero="\u2013")), {}),
    "blanks": (joined(wide(height="wl_{:g}", zero="")).replace("\n", ",,\n"), {}),
    "exponents": (joined(wide(height="{:.2E}")), {}),
    "stations last": (joined([row[::-1] for row in wide()]), {}),
    "corner of zero": (joined(wide("0")), {}),
    "transposed": (joined(turned(wide(""))), {}),
    "transposed with labels": (joined(turned(wide("x (m)", "WL {:g}"))), {}),
    "descending": (joined(wide(x=X[::-1], z=Z[::-1], y=Y[::-1, ::-1])), {}),
    "extra columns": (
        joined(
            [[a, *r, b] for a, r, b in zip(["St", *"0123456789", "10"], wide("x_m"), ["Area", *"7" * 11], strict=True)]
        ),
        {},
    ),
    "two headers": (joined([["", *(f"WL{n}" for n in range(6))], *wide("z (m)")]), {}),
    "millimetres by option": (joined(wide(x=X * 1e3, z=Z * 1e3, y=Y * 1e3)), {"units": "mm"}),
    "millimetres by title": ("All dimensions in mm\n" + joined(wide(x=X * 1e3, z=Z * 1e3, y=Y * 1e3)), {}),
    "only cells in millimetres": (joined(wide(y=Y * 1e3)), {}),
    "feet by header": (joined(wide("x [ft]", "{:g} ft", X / 0.3048, Z / 0.3048, Y / 0.3048)), {}),
    "feet by their mark": (joined(wide("x", "{:g}' WL", X / 0.3048, Z / 0.3048, Y / 0.3048)), {}),
    "a length in feet in the title": ("The 131' cutter\n" + CLEAN, {}),
    "only stations in metres": (joined(wide("x [m]", "WL {:g}", X, Z * 1e3, Y * 1e3)), {}),
    "whole breadths": ("Full breadths\n" + joined(wide(y=2 * Y)), {}),
    "heights below": ("Half-breadths\n" + CLEAN + HEIGHTS, {}),
    "heights above": (HEIGHTS + "Half-breadths\n" + CLEAN, {}),
    "a remark on heights": ("Heights in m\n" + CLEAN, {}),
    "percentages": (joined(wide("%L", "{:g}%", X * 2.5, Z * 50, 100 * Y / Y.max())), MAIN),
    "all over the length": (joined(wide("x", "{:g}", X / 40, Z / 40, Y / 40)), {"length": 40}),
    "shares": (joined(wide("", **SHARES)), MAIN),
    "shares transposed": (joined(turned(wide("", **SHARES))), MAIN),
    "numbered": (joined(NUMBERED), {"length": 40, "waterline_spacing": 0.5}),
    "bare": (joined(BARE), {"station_spacing": 4, "waterline_spacing": 0.5}),
    "bare transposed": (joined(turned(BARE)), {"stations": tuple(X), "waterlines": tuple(Z)}),
    "no header": (joined(wide()[1:]), {"waterline_spacing": 0.5}),
    "no stations": (joined([row[1:] for row in wide(height="WL {:g}")]), {"length": 40}),
    "long": (joined(long()), {}),
    "long reversed": (joined(long(("Station", "Waterline", "Half-breadth"))[:1] + long()[:0:-1], ";"), {}),
    "long with units": (joined([["X", "Z", "Y"], *long(("m", "cm", "mm"), X, Z * 100, Y * 1e3)]), {}),
    "long shares": (joined(long(("x/L", "z/T", "y/(B/2)"), **SHARES)), MAIN),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_hull(tmp_path, form):
    content, options = FORMS[form]
    unused = {"extra columns": "'Area'", "heights below": "'Heights above", "heights above": "'Heights above"}
    assert_clean(read(tmp_path, content, **options), unused.get(form))


def test_a_workbook_gives_the_clean_hull_from_the_sheet_that_holds_it(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    page = book.create_sheet("Offsets")
    for row in [["Offsets"], [], [None, None, *Z], *([None, x, *y] for x, y in zip(X, Y, strict=True))]:
        page.append(row)
    path = tmp_path / "table.xlsx"
    book.save(path)
    assert_clean(read_table(path, {"fair": False}))
    with pytest.raises(InputError, match=r"no sheet 'Lines'.*'Offsets'"):
        read_table(path, {"sheet": "Lines"})
    page["E6"] = "=1+1"
    book.save(path)
    with pytest.raises(InputError, match="Row 6, column 5: '=1"):
        read_table(path, {})
    monkeypatch.setattr(workbook, "MAX_WORKBOOK_BYTES", 100)
    with pytest.raises(InputError, match="limit is 100"):
        read_table(path, {})


def test_a_table_too_large_for_any_other_unit_is_in_millimetres(tmp_path):
    contents = read(tmp_path, joined(wide(x=X * 1e3, z=Z * 1e3, y=Y * 1e3)))
    np.testing.assert_allclose(contents.bodies[0].half_breadths, Y)
    assert "millimetres" in contents.findings.warnings[0]


def test_feet_inches_and_eighths(tmp_path):
    text = "x,0-0-0,1-0-0,2-6-0\n0-0-0,0-0-0,1-6-0,2-0-4\n10-0-0,0-3-0,2-11-7+,3-0-0\n20-0-0,-,-,0-1-0\n"
    (body,) = read(tmp_path, text).bodies
    np.testing.assert_allclose(body.heights, 0.0254 * np.array([0, 12, 30]))
    np.testing.assert_allclose(body.half_breadths / 0.0254, [[0, 18, 24.5], [3, 35.9375, 36], [0, 0, 1]])


def test_a_long_table_may_write_each_station_once(tmp_path):
    rows = [[x if z in ("z", "0") else "", z, y] for x, z, y in long()]
    (tmp_path / "table.csv").write_text(joined(rows))
    (hull,) = read_file(tmp_path / "table.csv", draft=2, fair=False, bow="+x").vessel.hulls
    np.testing.assert_allclose(hull.half_breadths, Y)


def test_a_long_table_without_its_zeros_is_warned_of(tmp_path):
    assert "ends bluntly" in read(tmp_path, joined([row for row in long() if row[2] != "0"])).findings.warnings[0]


def test_draft_counts_from_a_bottom_that_is_all_but_closed_whatever_the_datum(tmp_path):
    y = np.column_stack([0 * X, 1e-4 * Y[:, 1], Y[:, 1:]])
    (tmp_path / "table.csv").write_text(joined(wide(z=np.r_[-0.5, Z] + 10, y=y)))
    (hull,) = read_file(tmp_path / "table.csv", draft=2, fair=False).vessel.hulls
    assert hull.waterlines[-1] == pytest.approx(0.5, abs=1e-3)


def test_unpacking_stops_at_the_limit(tmp_path):
    path = tmp_path / "table.csv.gz"
    path.write_bytes(gzip.compress(bytes(100_000)))
    with pytest.raises(InputError, match=r"100,000 bytes.* limit is 1,000"):
        read_bytes(path, 1000)


def changed(row, column, text):
    rows = wide()
    rows[row - 1][column - 1] = text
    return joined(rows)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (joined(NUMBERED), r"Give station_spacing \(or length\) and waterline_spacing.$"),
        (
            joined(wide("", **SHARES)),
            r"stations, heights and half-breadths. Give length, draft \(or design_draft\) and beam.$",
        ),
        (joined(wide(x=X * 20, z=Z * 20, y=Y * 20)), "Give units"),
        (joined(wide("Station", x=X / 2, y=2 * Y)), "Give station_spacing or length"),
        (changed(5, 4, "16.4"), "Row 5, column 4: 16.4 is probably a typo"),
        (changed(5, 4, ""), "Row 5, column 4 is blank"),
        (changed(5, 1, "l2"), "Row 5, column 1"),
        (changed(5, 1, "21"), "Row 6, column 1: station 16 follows 21"),
        (changed(12, 1, "4O"), "Row 12, column 1"),
        (changed(1, 2, ""), "Row 1, column 2"),
        (changed(2, 1, "#REF!"), "Row 2, column 1"),
        (changed(1, 7, "DWL"), "Row 1, column 7"),
        (CLEAN[:-5], "Row 12 has 4 half-breadths"),
        (joined([*long(), ["8", "1", "9"]]), "Rows 16 and 68"),
    ],
    ids=lambda value: value[-25:],
)
def test_what_is_missing_or_wrong_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_a_lesser_typo_is_reported_and_kept(tmp_path):
    contents = read(tmp_path, changed(5, 4, "0.105"))
    assert contents.findings.warnings[0].startswith("Row 5, column 4: 0.105 is probably a typo")
    assert contents.bodies[0].half_breadths[3, 2] == 0.105


@pytest.mark.parametrize(("first", "last", "bow"), [("AP", "FP", "+x"), ("F.P.", "A.P.", "-x"), ("0", "10", None)])
def test_the_bow_is_set_only_by_a_label(tmp_path, first, last, bow):
    rows = wide("Station", x=np.arange(11))
    rows[1][0], rows[-1][0] = first, last
    contents = read(tmp_path, joined(rows), station_spacing=4)
    assert_clean(contents)
    assert contents.bodies[0].bow == bow


def test_only_an_input_error_comes_of_a_damaged_table(tmp_path):
    dice = random.Random(1)
    pieces = [*b'0123456789.,;-e#"\n\t /\0\xff', b"1e300", b"1e-320", b"WL", b"AP", b"mm", b"\n\n", b",,,"]
    for content, options in list(FORMS.values()) * 12:
        data = bytearray(content if isinstance(content, bytes) else content.encode())
        for _ in range(dice.randint(1, 4)):
            start, piece = dice.randint(0, len(data) // dice.choice([1, 8])), dice.choice(pieces)
            data[start : start + dice.choice([0, 1, 5, 40, 9999])] = piece if isinstance(piece, bytes) else [piece]
        try:
            (body,) = read(tmp_path, bytes(data), **options, fair=dice.random() < 0.2).bodies
        except InputError:
            continue
        assert np.isfinite(body.half_breadths).all()
        assert body.half_breadths.min() >= 0
        assert min(np.diff(body.stations).min(), np.diff(body.heights).min()) > 0


SERIES_60 = {"length": 121.92, "beam": 16.25, "draft": 6.5}
BOX = 121.92 * 16.25 * 6.5
POSITIONS = {"stations": [0, 0.5, *range(1, 10), 9.5, 10], "waterlines": [0, 0.075, 0.25, 0.5, 0.75, 1, 1.25, 1.5]}


@pytest.mark.parametrize(
    ("name", "options", "volume", "area", "tolerance"),
    [
        ("dtmb5415_offsets.csv", {"draft": 6.15}, 8386, None, 0.005),
        ("series60_cb70_bare_matrix.txt", SERIES_60 | POSITIONS, 0.7 * BOX, None, 0.01),
        ("dsyhs25_offsets.csv", {"draft": 0.464}, 4.623, 18.86, 0.01),
        ("delftship_motorboat_Cotas.xlsx", {"draft": 1.25}, 43.05, 68.3, 0.03),
        ("wigley_long_format.csv", {"length": 100, "beam": 10, "draft": 6.25}, 4 / 9 * 6250, 1487.9, 0.001),
    ],
)
def test_real_tables_give_their_published_figures(data, name, options, volume, area, tolerance):
    hydrostatics = read_file(data / "hulls" / name, **options).vessel.hulls[0].hydrostatics
    assert hydrostatics.volume == pytest.approx(volume, rel=tolerance)
    assert area is None or hydrostatics.wetted_area == pytest.approx(area, rel=max(tolerance, 0.02))


def test_series_60_has_its_typo_pointed_at_and_then_its_block_coefficient(data, tmp_path):
    original, mended = data / "hulls" / "series60_cb0p6.csv", tmp_path / "mended.csv"
    with pytest.raises(InputError, match="Row 2, column 4: 10 is probably a typo"):
        read_file(original, **SERIES_60)
    mended.write_text(original.read_text().replace("0,0,0,10,", "0,0,0,0,"))
    assert read_file(mended, **SERIES_60).vessel.hydrostatics.volume / BOX == pytest.approx(0.6, rel=0.01)


def test_real_tables_without_spacings_ask_for_them(data):
    with pytest.raises(InputError, match=r"Give station_spacing \(or length\) and waterline_spacing\.$"):
        read_table(data / "hulls" / "cargo_OffsetTable.txt", {})
    with pytest.raises(InputError, match=r"Give station_spacing or length\.$"):
        read_table(data / "hulls" / "vlcc_roh2017.csv", {})
    (body,) = read_table(data / "hulls" / "vlcc_roh2017.csv", {"length": 320}).bodies
    assert (body.half_breadths.max(), body.heights[-1], body.stations[-1]) == pytest.approx((30, 30, 20.43 * 16))
