"""Workbooks by independent writers, held against the volume of the hull that they tabulate."""

import random
import struct
import zipfile
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

from michell import InputError, read_file

X, Z = np.linspace(0, 30, 11), np.linspace(0, 2.5, 6)
Y = 2 * np.outer(1 - (X / 15 - 1) ** 2, 1 - 0.4 * (1 - np.minimum(Z, 1.5) / 1.5) ** 2)
VOLUME = 104 + 80  # At a draft of 2.5, with a wall side above 1.5.
KINDS = ["xlsx", "xls", "ods"]


def cells(scale=1):
    rows = [["x", *Z.tolist()], *np.column_stack([X, scale * Y]).tolist()]
    return {(i, j): value for i, row in enumerate(rows) for j, value in enumerate(row)}


def write_xlsx(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, hidden, values, merged in sheets:
            page = book.add_worksheet(name)
            page.hide() if hidden else page.activate()
            for row, first, last in merged:
                page.merge_range(row, first, row, last, "")
            for place, value in values.items():
                page.write(*place, value)


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for name, hidden, values, merged in sheets:
        page = book.add_sheet(name, cell_overwrite_ok=True)
        page.visibility = int(hidden)
        for row, first, last in merged:
            page.merge(row, row, first, last)
        for place, value in values.items():
            page.write(*place, value)
    book.save(path)


def ods_cell(value, **attributes):
    if isinstance(value, dict):
        return table.TableCell(**value)
    typed = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
    cell = table.TableCell(**typed, **attributes)
    cell.addElement(text.P(text=str(value)))
    return cell


def write_ods(path, sheets, repeats=None):
    """Gaps are repeated rows and cells, and each sheet is padded to its full size, as LibreOffice does it."""
    book = opendocument.OpenDocumentSpreadsheet()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    for name, hidden, values, merged in sheets:
        page = table.Table(name=name, **({"stylename": unseen} if hidden else {}))
        spans, above = {(row, first): last - first + 1 for row, first, last in merged}, -1
        for i in [*sorted({i for i, _ in values}), 2**20]:
            if i > above + 1:
                page.addElement(gap := table.TableRow(numberrowsrepeated=i - above - 1))
                gap.addElement(table.TableCell(numbercolumnsrepeated=1024))
            page.addElement(row := table.TableRow(numberrowsrepeated=(repeats or {}).get(i, 1)))
            above, before = i, -1
            for j in sorted(j for at, j in values if at == i):
                if j > before + 1:
                    row.addElement(table.TableCell(numbercolumnsrepeated=j - before - 1))
                row.addElement(ods_cell(values[i, j], numbercolumnsspanned=spans.get((i, j), 1)))
                before = j
        book.spreadsheet.addElement(page)
    book.save(str(path))


@pytest.fixture
def saved(tmp_path):
    def save(kind, values=None, merged=(), before=(), **keywords):
        writer = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}[kind]
        writer(tmp_path / f"hull.{kind}", [*before, ("Hull", False, values or cells(), merged)], **keywords)
        return tmp_path / f"hull.{kind}"

    return save


def assert_right(path, scale=1, **options):
    file = read_file(path, draft=2.5, **options)
    assert file.vessel.hydrostatics.volume == pytest.approx(scale * VOLUME, rel=0.005)
    assert file.warnings == ()


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_away_from_the_corner(saved, kind):
    assert_right(saved(kind, {(0, 0): "Launch"} | {(i + 3, j + 2): value for (i, j), value in cells().items()}))


@pytest.mark.parametrize("kind", KINDS)
def test_merged_cells_hold_their_number_throughout(saved, kind):
    values = {(i, j): value for (i, j), value in cells().items() if not (3 <= i <= 8 and j > 4)}
    assert_right(saved(kind, values, merged=[(row, 4, 6) for row in range(3, 9)]))


@pytest.mark.parametrize("kind", KINDS)
def test_a_hidden_sheet_is_read_only_by_name(saved, kind):
    path = saved(kind, before=[("Old", True, cells(2), [])])
    assert_right(path)
    assert_right(path, 2, sheet="Old")


@pytest.mark.parametrize(
    ("kind", "far"), [("xlsx", (2**20 - 1, 2**14 - 1)), ("xls", (2**16 - 1, 255)), ("ods", (2**20 - 1, 1023))]
)
def test_one_far_cell_is_passed_over_or_named(saved, kind, far):
    path = saved(kind, cells() | {far: "end"})
    if kind == "xlsx":
        assert_right(path)
    else:
        with pytest.raises(InputError, match="far from the table"):
            read_file(path, draft=2.5)


def test_repeated_rows_are_counted_before_they_are_unfolded(saved):
    with pytest.raises(InputError, match="over the limit"):
        read_file(saved("ods", repeats={5: 10**9}), draft=2.5)


def test_a_formula_that_gives_empty_text_is_no_hull(saved):
    path = saved("xlsx", cells() | {(1, j): '=IF(A2>0,1,"")' for j in range(1, 7)})
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:  # As Excel saves it.
        for name, part in parts.items():
            archive.writestr(name, part.replace(b'"><f>', b'" t="str"><f>').replace(b"</f><v>0</v>", b"</f><v></v>"))
    assert_right(path)
    assert_right(saved("xls", cells() | {(1, j): xlwt.Formula('""') for j in range(1, 7)}))
    empty = {"formula": 'of:=""', "valuetype": "string", "stringvalue": ""}
    assert_right(saved("ods", cells() | {(1, j): empty for j in range(1, 7)}))


def test_a_formula_that_was_never_calculated_is_no_blank(saved):
    with pytest.raises(InputError, match=r"Row 4, column 7: 'of:=1\+1'"):
        read_file(saved("ods", cells() | {(3, 6): {"formula": "of:=1+1"}}), draft=2.5)


def write_xlsb(path, values):
    """The fewest records that make a workbook. An error is given as the type of its record and its code."""

    def record(kind, data=b""):
        return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + bytes([len(data)]) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(0x81) + record(0x94, struct.pack("<4I", 0, len(X), 0, len(Z))) + record(0x91)
    for (i, j), value in sorted(values.items()):
        sheet += record(0, struct.pack("<I", i) + bytes(21)) if j == 0 else b""
        place = struct.pack("<2I", j, 0)
        if isinstance(value, tuple):
            sheet += record(value[0], place + bytes([value[1]]) + bytes(10 * (value[0] == 11)))
        else:
            sheet += record(6, place + wide(value)) if value == "x" else record(5, place + struct.pack("<d", value))
    with zipfile.ZipFile(path, "w") as archive:
        listed = record(0x9C, struct.pack("<2I", 0, 1) + wide("rId1") + wide("Hull"))
        archive.writestr("xl/workbook.bin", listed + record(0x90) + record(0x84))
        link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
        archive.writestr("xl/_rels/workbook.bin.rels", link)
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(0x92) + record(0x82))
    return path


@pytest.mark.parametrize("kind", [3, 11], ids=["constant", "formula"])
def test_an_error_in_xlsb_is_no_blank(tmp_path, kind):
    assert_right(write_xlsb(tmp_path / "hull.xlsb", cells()))
    with pytest.raises(InputError, match="Row 3, column 7: '#DIV/0!' is not a finite number"):
        read_file(write_xlsb(tmp_path / "hull.xlsb", cells() | {(2, 6): (kind, 7)}), draft=2.5)


def test_an_error_in_xls_is_no_blank():
    with pytest.raises(InputError, match="Row 7, column 3: '#REF!' is not a finite number"):
        read_file(Path(__file__).parents[2] / "inputs" / "error_cell.xls")


@pytest.mark.parametrize("kind", KINDS)
def test_only_an_input_error_comes_of_a_damaged_workbook(saved, kind, capfd):
    path, dice = saved(kind), random.Random(1)
    if kind == "xls":
        parts = {"": path.read_bytes()}
    else:
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    name = {"xls": "", "xlsx": "xl/worksheets/sheet1.xml", "ods": "content.xml"}[kind]
    for _ in range(15):
        data = bytearray(parts[name])
        places = [index for index, byte in enumerate(data) if kind == "xls" or chr(byte).isdigit()]
        for index in dice.sample(places, 3):
            data[index] = dice.randrange(256) if kind == "xls" else dice.choice(b"0123456789-e<")
        if kind == "xls":
            path.write_bytes(data)
        else:
            with zipfile.ZipFile(path, "w") as archive:
                for member, part in (parts | {name: bytes(data)}).items():
                    archive.writestr(member, part)
        try:
            assert np.isfinite(read_file(path, draft=2).vessel.hydrostatics.volume)
        except InputError:
            continue
    assert capfd.readouterr().err == ""
